//! Commands on variables.

use pinion_value::{Error, Value, arith, check_size, interrupt, list};

use crate::namespace::split_qualified;
use crate::variable::{IfUnset, Scope};
use crate::{Builtin, Exception, Interp, TclResult, VarName};

const UPVAR_USAGE: &str = "?level? otherVar localVar ?otherVar localVar ...?";

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::new("append", "varName ?value ...?", append),
    Builtin::new("global", "?varName ...?", global),
    Builtin::new("incr", "varName ?increment?", incr),
    Builtin::new("lappend", "varName ?value ...?", lappend),
    Builtin::new("set", "varName ?newValue?", set),
    Builtin::new("unset", "?-nocomplain? ?--? ?name ...?", unset),
    Builtin::new("upvar", UPVAR_USAGE, upvar),
    Builtin::new("variable", "?name value...? name ?value?", variable).unchecked(),
];

fn set(interp: &Interp, words: &[Value]) -> TclResult {
    match words.get(2) {
        Some(value) => interp.set_var(&words[1], value),
        None => interp.get_var(&words[1]),
    }
}

fn incr(interp: &Interp, words: &[Value]) -> TclResult {
    let amount = words.get(2).cloned().unwrap_or_else(|| 1.into());
    interp
        .update_var(&words[1], IfUnset::Zero, |value| increment(value, &amount))
        .map_err(|error| blame_increment(error, &amount))
}

#[inline]
pub(crate) fn increment(value: &mut Value, amount: &Value) -> Result<(), Error> {
    *value = arith::increment(value, amount)?;
    Ok(())
}

/// Says so in `errorInfo` if it was the amount that `incr` could not use.
#[cold]
pub fn blame_increment(error: Exception, amount: &Value) -> Exception {
    match arith::increment(&0.into(), amount) {
        Err(fault) if fault.message() == error.value() => error.add_info("\n    (reading increment)"),
        _ => error,
    }
}

fn append(interp: &Interp, words: &[Value]) -> TclResult {
    let name = VarName::from(&words[1]);
    let Some((last, others)) = words[2..].split_last() else { return interp.read(&name) };
    let add = |suffix| interp.update_var(&name, IfUnset::EmptyUnread, |text| text.append_value(suffix));
    check_size(words[2..].iter().filter_map(Value::existing_bytes).map(<[u8]>::len).sum())?;
    others.iter().try_for_each(|suffix| add(suffix).map(drop))?;
    add(last)
}

fn lappend(interp: &Interp, words: &[Value]) -> TclResult {
    let name = VarName::from(&words[1]);
    if words.len() == 2 {
        return match interp.read(&name) {
            Ok(list) => Ok(list.list_len().map(|_| list)?),
            Err(_) => interp.write(&name, Value::empty()),
        };
    }
    interp.update_var(name, IfUnset::Empty, |list| append_elements(list, &words[2..]))
}

#[inline(always)]
pub(crate) fn append_elements(list: &mut Value, items: &[Value]) -> Result<(), Error> {
    let list = list.list_mut()?;
    list::check_length(list.len() + items.len())?;
    items.iter().for_each(|item| list.push(item.clone()));
    Ok(())
}

fn unset(interp: &Interp, words: &[Value]) -> TclResult {
    let is_quiet = words.get(1).is_some_and(|word| word == "-nocomplain");
    let names = &words[1 + usize::from(is_quiet)..];
    let names = &names[usize::from(names.first().is_some_and(|word| word == "--"))..];
    for name in names {
        interrupt::poll()?;
        interp.unset_var(name).or_else(|error| if is_quiet { Ok(()) } else { Err(error) })?;
    }
    Ok(Value::empty())
}

/// The local name that `global` and `variable` give to a namespace's variable.
pub(crate) fn local_name(name: &Value) -> Value {
    split_qualified(name.bytes()).1.into()
}

pub(crate) fn link_global(interp: &Interp, name: &Value) -> TclResult<()> {
    let target = interp.link_target(interp.global_frame(), &name.into())?;
    interp.link_var(&local_name(name), Scope::Frame, target)
}

/// One pair of `namespace upvar`.
pub(crate) fn link_from_namespace(
    interp: &Interp,
    namespace: &crate::Namespace,
    other: &Value,
    local: &Value,
) -> TclResult<()> {
    let frame = crate::Frame::new(interp, namespace, &[]);
    interp.link_var(local, Scope::Frame, interp.link_target(&frame, &VarName::from(other).in_scope(Scope::Namespace))?)
}

fn global(interp: &Interp, words: &[Value]) -> TclResult {
    if interp.frame().is_procedure() {
        words[1..].iter().try_for_each(|name| link_global(interp, name))?;
    }
    Ok(Value::empty())
}

pub(crate) fn declare_variable(interp: &Interp, name: &Value, value: Option<&Value>) -> TclResult<()> {
    let parsed = VarName::from(name).in_scope(Scope::Namespace);
    if parsed.index.is_some() {
        let message = parsed.cannot("define", "name refers to an element in an array");
        return Err(Exception::error(message).with_code(["TCL", "UPVAR", "LOCAL_ELEMENT"]));
    }
    let verb = if interp.frame().is_procedure() { "access" } else { "define" };
    let var = interp.namespace_var(interp.namespace(), name, verb)?;
    var.declare();
    if let Some(value) = value {
        interp.write(&parsed, value.clone())?;
    }
    if interp.frame().is_procedure() { interp.link_var(&local_name(name), Scope::Frame, var) } else { Ok(()) }
}

fn variable(interp: &Interp, words: &[Value]) -> TclResult {
    words[1..].chunks(2).try_for_each(|pair| declare_variable(interp, &pair[0], pair.get(1)))?;
    Ok(Value::empty())
}

/// The frame that `upvar` means by its level word.
#[inline]
pub(crate) fn upvar_frame<'a>(interp: &'a Interp, level: &Value) -> TclResult<&'a crate::Frame> {
    interp.frame_named(level)?.ok_or_else(|| crate::frame::bad_level(level))
}

fn upvar(interp: &Interp, words: &[Value]) -> TclResult {
    let has_level = words.len().is_multiple_of(2);
    let frame = if has_level { upvar_frame(interp, &words[1])? } else { interp.calling_frame()? };
    for [other, local] in words[1 + usize::from(has_level)..].as_chunks().0 {
        interp.link_var(local, Scope::Frame, interp.link_target(frame, &other.into())?)?;
    }
    Ok(Value::empty())
}
