//! The subcommands of `info` that list the names of commands and variables.

use std::rc::Rc;

use pinion_value::text::glob;
use pinion_value::{List, Value};

use crate::namespace::{is_qualified, matching, split_qualified};
use crate::variable::Slot;
use crate::{Command, Interp, Namespace, TclResult};

type Pattern<'a> = Option<&'a [u8]>;

/// What a search finds in one namespace.
type Lister = fn(&Namespace, Pattern) -> Vec<Value>;

fn command_names(namespace: &Namespace, pattern: Pattern, is_wanted: fn(&Command) -> bool) -> Vec<Value> {
    let commands = namespace.commands();
    matching(&commands, pattern).into_iter().filter(|(_, it)| is_wanted(it)).map(|(name, _)| name.clone()).collect()
}

fn all_commands(namespace: &Namespace, pattern: Pattern) -> Vec<Value> {
    command_names(namespace, pattern, |_| true)
}

fn variable_names(namespace: &Namespace, pattern: Pattern, is_wanted: fn(&Slot) -> bool) -> Vec<Value> {
    let slots = namespace.variables.slots();
    matching(&slots, pattern).into_iter().filter(|(_, slot)| is_wanted(slot)).map(|(name, _)| name.clone()).collect()
}

fn is_set(slot: &Slot) -> bool {
    slot.is_link() || slot.is_defined()
}

/// The names in each of the `namespaces` in turn, but for those that an earlier one hides.
fn merged(namespaces: &[Rc<Namespace>], pattern: Pattern, list: Lister) -> Value {
    if let [only] = namespaces {
        return list(only, pattern).into();
    }
    let mut seen = pinion_value::Table::new();
    let names = namespaces.iter().flat_map(|namespace| list(namespace, pattern));
    names.filter(|name| seen.insert(name, ()).is_none()).collect()
}

/// A qualified pattern gives the full names in its namespace; any other, the names visible in `scope`.
fn search(interp: &Interp, words: &[Value], scope: &[Rc<Namespace>], list: Lister) -> TclResult {
    let Some(pattern) = words.get(1).filter(|pattern| is_qualified(pattern)) else {
        return Ok(merged(scope, words.get(1).map(Value::bytes), list));
    };
    let (path, tail) = split_qualified(pattern.bytes());
    let Some(namespace) = interp.find_namespace_from(interp.namespace(), path) else {
        return Ok(Value::empty());
    };
    Ok(list(&namespace, Some(tail)).iter().map(|name| namespace.qualify(name)).collect())
}

pub(super) fn commands(interp: &Interp, words: &[Value]) -> TclResult {
    let mut scope = vec![interp.namespace().shared()];
    scope.extend(interp.namespace().path().iter().cloned());
    scope.push(Rc::clone(interp.global_namespace()));
    scope.dedup_by(|left, right| Rc::ptr_eq(left, right));
    search(interp, words, &scope, all_commands)
}

pub(super) fn procs(interp: &Interp, words: &[Value]) -> TclResult {
    search(interp, words, &[interp.namespace().shared()], |namespace, pattern| {
        command_names(namespace, pattern, |command| command.procedure().is_some())
    })
}

pub(super) fn functions(interp: &Interp, words: &[Value]) -> TclResult {
    let homes =
        [&b"::tcl::mathfunc"[..], b"tcl::mathfunc"].map(|path| interp.find_namespace_from(interp.namespace(), path));
    Ok(merged(&homes.into_iter().flatten().collect::<Vec<_>>(), words.get(1).map(Value::bytes), all_commands))
}

pub(super) fn vars(interp: &Interp, words: &[Value]) -> TclResult {
    if interp.frame().is_procedure() && !words.get(1).is_some_and(is_qualified) {
        return Ok(local_names(interp, words, true).into());
    }
    let mut scope = vec![interp.namespace().shared(), Rc::clone(interp.global_namespace())];
    scope.dedup_by(|left, right| Rc::ptr_eq(left, right));
    search(interp, words, &scope, |namespace, pattern| {
        variable_names(namespace, pattern, |slot| is_set(slot) || slot.var().is_some_and(|var| var.is_declared()))
    })
}

pub(super) fn globals(interp: &Interp, words: &[Value]) -> TclResult {
    let pattern = words.get(1).map(Value::bytes).map(|pattern| {
        let colons = pattern.iter().take_while(|&&byte| byte == b':').count();
        if colons >= 2 { &pattern[colons..] } else { pattern }
    });
    Ok(variable_names(interp.global_namespace(), pattern, is_set).into())
}

pub(super) fn locals(interp: &Interp, words: &[Value]) -> TclResult {
    Ok(local_names(interp, words, false).into())
}

fn local_names(interp: &Interp, words: &[Value], includes_links: bool) -> List {
    let matches = |name: &Value| words.get(1).is_none_or(|pattern| glob::matches(pattern.bytes(), name.bytes(), false));
    let locals = interp.frame().local_names().into_iter();
    locals.filter(|(name, is_link)| (includes_links || !is_link) && matches(name)).map(|(name, _)| name).collect()
}
