//! `namespace` and `rename`.

use std::rc::Rc;

use pinion_value::text::glob;
use pinion_value::{Value, ops};
use smallvec::SmallVec;

use super::{ensembles, joined};
use crate::namespace::{matching, split_qualified};
use crate::{Builtin, Exception, Interp, Namespace, TclResult, message};

const UPVAR_USAGE: &str = "ns ?otherVar myVar ...?";
const WHICH_USAGE: &str = "?-command? ?-variable? name";
/// A namespace's name is cut to this many bytes in `errorInfo`.
const SHOWN_NAME_LENGTH: usize = 200;

pub(super) static COMMANDS: &[Builtin] = &[Builtin::new("rename", "oldName newName", |interp, words| {
    interp.rename_command(&words[1], &words[2]).map(Value::from)
})];

pub(super) static SUBCOMMANDS: &[Builtin] = &[
    Builtin::new("children", "?name? ?pattern?", children),
    Builtin::new("code", "arg", code),
    Builtin::new("current", "", |interp, _| Ok(interp.namespace().full_name.clone())),
    Builtin::new("delete", "?name name...?", delete),
    Builtin::new("ensemble", "subcommand ?arg ...?", ensembles::ensemble),
    Builtin::new("eval", "name arg ?arg...?", eval),
    Builtin::new("exists", "name", |interp, words| Ok(live(interp, &words[1]).is_some().into())),
    Builtin::new("export", "?-clear? ?pattern pattern...?", export),
    Builtin::new("forget", "?pattern pattern...?", forget),
    Builtin::new("import", "?-force? ?pattern pattern...?", import),
    Builtin::new("inscope", "name arg ?arg...?", inscope),
    Builtin::new("origin", "name", origin),
    Builtin::new("parent", "?name?", parent),
    Builtin::new("path", "?pathList?", path),
    Builtin::new("qualifiers", "string", qualifiers),
    Builtin::new("tail", "string", |_, words| Ok(split_qualified(words[1].bytes()).1.into())),
    Builtin::new("unknown", "?script?", unknown),
    Builtin::new("upvar", UPVAR_USAGE, upvar),
    Builtin::new("which", WHICH_USAGE, which).taking(1, 2),
];

fn live(interp: &Interp, name: &Value) -> Option<Rc<Namespace>> {
    interp.find_namespace(name).filter(|namespace| !namespace.is_deleted())
}

impl Interp {
    /// The namespace that `name` means here, which must exist.
    pub fn existing_namespace(&self, name: &Value) -> TclResult<Rc<Namespace>> {
        live(self, name).ok_or_else(|| {
            if name.bytes().starts_with(b"::") {
                return Exception::unknown_namespace(name);
            }
            let message = message!("namespace \"", name, "\" not found in \"", &self.namespace().full_name, "\"");
            Exception::lookup(message, "NAMESPACE", name)
        })
    }
}

fn named_or_current(interp: &Interp, name: Option<&Value>) -> TclResult<Rc<Namespace>> {
    name.map_or_else(|| Ok(interp.namespace().shared()), |name| interp.existing_namespace(name))
}

fn children(interp: &Interp, words: &[Value]) -> TclResult {
    let namespace = named_or_current(interp, words.get(1))?;
    let pattern = words
        .get(2)
        .map(|given| if given.bytes().starts_with(b"::") { given.clone() } else { namespace.qualify(given) });
    let pattern = pattern.as_ref().map(Value::bytes);
    let only = pattern.filter(|pattern| glob::is_literal(pattern)).map(|name| split_qualified(name).1);
    let children = namespace.children();
    let names = matching(&children, only).into_iter().map(|(_, child)| &child.full_name);
    Ok(Value::list(names.filter(|name| pattern.is_none_or(|pattern| glob::matches(pattern, name.bytes(), false)))))
}

fn code(interp: &Interp, words: &[Value]) -> TclResult {
    if words[1].bytes().strip_prefix(b"::namespace inscope ").is_some_and(|rest| !rest.is_empty()) {
        return Ok(words[1].clone());
    }
    Ok(Value::list(["::namespace".into(), "inscope".into(), interp.namespace().full_name.clone(), words[1].clone()]))
}

fn delete(interp: &Interp, words: &[Value]) -> TclResult {
    if let Some(name) = words[1..].iter().find(|name| live(interp, name).is_none()) {
        let message = message!("unknown namespace \"", name, "\" in namespace delete command");
        return Err(Exception::lookup(message, "NAMESPACE", name));
    }
    // Deleting one may delete another, so each is looked up again.
    for namespace in words[1..].iter().filter_map(|name| interp.find_namespace(name)) {
        interp.delete_namespace(&namespace);
    }
    Ok(Value::empty())
}

/// Evaluates `script` in a frame that `info level` shows as `command` followed by the arguments in `words`.
fn eval_in(interp: &Interp, namespace: &Namespace, command: [&str; 2], words: &[Value], script: &Value) -> TclResult {
    let shown: SmallVec<[Value; 8]> = command.into_iter().map(Value::from).chain(words[1..].iter().cloned()).collect();
    interp.in_namespace(namespace, &shown, None, || interp.eval(script))
}

fn eval(interp: &Interp, words: &[Value]) -> TclResult {
    let namespace = live(interp, &words[1]).map_or_else(|| interp.create_namespace(&words[1]), Ok)?;
    eval_in(interp, &namespace, ["namespace", "eval"], words, &joined(&words[2..])?).map_err(|exception| {
        exception.in_script("in namespace eval \"", &namespace.full_name, SHOWN_NAME_LENGTH, "\" script")
    })
}

fn inscope(interp: &Interp, words: &[Value]) -> TclResult {
    let namespace = interp.existing_namespace(&words[1])?;
    let script = if words.len() == 3 { words[2].clone() } else { ops::concat(&[words[2].clone(), words[3..].into()])? };
    eval_in(interp, &namespace, ["namespace", "inscope"], words, &script).map_err(|exception| {
        exception.in_script("in namespace inscope \"", &namespace.full_name, SHOWN_NAME_LENGTH, "\" script")
    })
}

fn export(interp: &Interp, words: &[Value]) -> TclResult {
    let namespace = interp.namespace();
    let Some(first) = words.get(1) else { return Ok(namespace.exports.borrow()[..].into()) };
    let clears = first == "-clear";
    if clears {
        namespace.clear_exports();
    }
    words[1 + usize::from(clears)..].iter().try_for_each(|pattern| namespace.export(pattern)).map(Value::from)
}

fn forget(interp: &Interp, words: &[Value]) -> TclResult {
    words[1..].iter().try_for_each(|pattern| interp.forget_import(interp.namespace(), pattern)).map(Value::from)
}

fn import(interp: &Interp, words: &[Value]) -> TclResult {
    let namespace = interp.namespace();
    let Some(first) = words.get(1) else {
        let commands = namespace.commands();
        return Ok(Value::list(commands.ordered().filter(|(_, it)| it.imported().is_some()).map(|(name, _)| name)));
    };
    let force = first == "-force";
    words[1 + usize::from(force)..]
        .iter()
        .try_for_each(|pattern| interp.import(namespace, pattern, force))
        .map(Value::from)
}

fn origin(interp: &Interp, words: &[Value]) -> TclResult {
    Ok(interp.find_command(&words[1]).ok_or_else(|| Exception::unknown_command(&words[1]))?.origin().full_name())
}

fn parent(interp: &Interp, words: &[Value]) -> TclResult {
    Ok(named_or_current(interp, words.get(1))?.parent().map(|parent| parent.full_name.clone()).unwrap_or_default())
}

fn path(interp: &Interp, words: &[Value]) -> TclResult {
    let namespace = interp.namespace();
    let Some(names) = words.get(1) else {
        return Ok(Value::list(namespace.path().iter().filter(|it| !it.is_torn_down()).map(|it| &it.full_name)));
    };
    let path = names.as_list()?.iter().map(|name| interp.existing_namespace(name)).collect::<TclResult<_>>()?;
    interp.set_namespace_path(namespace, path);
    Ok(Value::empty())
}

fn qualifiers(_: &Interp, words: &[Value]) -> TclResult {
    let (path, _) = split_qualified(words[1].bytes());
    Ok(path[..path.iter().rposition(|&byte| byte != b':').map_or(0, |last| last + 1)].into())
}

fn unknown(interp: &Interp, words: &[Value]) -> TclResult {
    let namespace = interp.namespace();
    let Some(handler) = words.get(1) else {
        let default = || if namespace.is_global() { "::unknown".into() } else { Value::empty() };
        return Ok(namespace.unknown_handler.borrow().clone().unwrap_or_else(default));
    };
    namespace.unknown_handler.replace((handler.list_len()? > 0).then(|| handler.clone()));
    Ok(handler.clone())
}

fn upvar(interp: &Interp, words: &[Value]) -> TclResult {
    let (pairs, []) = words[2..].as_chunks() else {
        return Err(Exception::usage(&words[..1], UPVAR_USAGE));
    };
    let namespace = interp.existing_namespace(&words[1])?;
    pairs
        .iter()
        .try_for_each(|[other, local]| super::variables::link_from_namespace(interp, &namespace, other, local))?;
    Ok(Value::empty())
}

fn which(interp: &Interp, words: &[Value]) -> TclResult {
    let is_variable = words.len() == 3
        && words[1]
            .as_option(&[("-command", false), ("-variable", true)], "option")
            .map_err(|_| Exception::usage(&words[..1], WHICH_USAGE))?;
    let name = &words[words.len() - 1];
    let full_name =
        if is_variable { interp.qualified_var_name(name) } else { interp.find_command(name).map(|it| it.full_name()) };
    Ok(full_name.unwrap_or_default())
}
