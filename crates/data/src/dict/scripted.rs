//! The subcommands of `dict` that run a script.

use pinion_interp::commands::Pass;
use pinion_interp::{Code, Exception, IfUnset, Interp, TclResult, VarName};
use pinion_value::{Dict, Value, ops};
use smallvec::SmallVec;

use super::UPDATE_USAGE;

/// The variables for a key and a value.
fn loop_variables(names: &Value, subcommand: &str) -> TclResult<(VarName, VarName)> {
    match &names.as_list()?[..] {
        [key, value] => Ok((key.into(), value.into())),
        _ => Err(Exception::error("must have exactly two variable names").with_code(["TCL", "SYNTAX", "dict", subcommand])),
    }
}

pub(super) fn for_each(interp: &Interp, words: &[Value]) -> TclResult {
    let (key_name, value_name) = loop_variables(&words[1], "for")?;
    for (key, value) in words[2].as_dict()?.iter() {
        interp.set_var(&key_name, key)?;
        interp.set_var(&value_name, value)?;
        if let Pass::Broken = interp.run_loop_body(&words[3], "dict for")? {
            break;
        }
    }
    Ok(Value::empty())
}

pub(super) fn map(interp: &Interp, words: &[Value]) -> TclResult {
    let (key_name, value_name) = loop_variables(&words[1], "map")?;
    let mut mapped = Dict::new();
    for (key, value) in words[2].as_dict()?.iter() {
        interp.set_var(&key_name, key)?;
        interp.set_var(&value_name, value)?;
        match interp.run_loop_body(&words[3], "dict map")? {
            Pass::Finished(result) => drop(mapped.insert(interp.get_var(&key_name)?, result)),
            Pass::Continued => {}
            Pass::Broken => break,
        }
    }
    Ok(mapped.into())
}

pub(super) fn filter(interp: &Interp, words: &[Value]) -> TclResult {
    let [_, dict, _, names, script] = words else {
        return Err(Exception::usage(&words[..1], "dictionary script {keyVarName valueVarName} filterScript"));
    };
    let (key_name, value_name) = loop_variables(names, "filter")?;
    let set = |name: &VarName, value: &Value, role: &str| {
        let blame = |error: Exception| error.add_info(format!("\n    (\"dict filter\" filter script {role} variable)"));
        interp.set_var(name, value).map_err(blame)
    };
    let mut kept = Dict::new();
    for (key, value) in dict.as_dict()?.iter() {
        interp.poll()?;
        set(&key_name, key, "key")?;
        set(&value_name, value, "value")?;
        match interp.eval(script) {
            Ok(verdict) if verdict.as_bool()? => drop(kept.insert(key.clone(), value.clone())),
            Err(exception) if exception.code() == Code::BREAK => break,
            Err(exception) if exception.code() != Code::CONTINUE => {
 return Err(exception.in_script("\"", &"dict filter".into(), usize::MAX, "\" script"));
}
            _ => {}
        }
    }
    Ok(kept.into())
}

pub(super) fn update(interp: &Interp, words: &[Value]) -> TclResult {
    let (bindings, [script]) = words[2..].as_chunks::<2>() else { return Err(Exception::usage(&words[..1], UPDATE_USAGE)) };
    let dict = interp.get_var(&words[1])?.as_dict()?;
    for [key, name] in bindings {
        match dict.get(key) {
            Some(value) => drop(interp.set_var(name, value)?),
            None => drop(interp.unset_var(name)),
        }
    }
    drop(dict);
    let outcome = interp.eval(script).map_err(|exception| exception.add_info("\n    (body of \"dict update\")"));
    write_back(interp, &words[1], &[], bindings.iter().map(|[key, name]| (key, name)))?;
    outcome
}

pub(super) fn with(interp: &Interp, words: &[Value]) -> TclResult {
    let (path, script) = (&words[2..words.len() - 1], &words[words.len() - 1]);
    let outer = interp.get_var(&words[1])?;
    let dict = if path.is_empty() { outer.as_dict() } else { ops::dict_get(&outer, path)?.as_dict() }?;
    let mut keys = SmallVec::<[Value; 8]>::with_capacity(dict.len());
    for (key, value) in dict.iter() {
        interp.set_var(key, value)?;
        keys.push(key.clone());
    }
    // While these live, a change to the variable would copy the dict.
    drop((outer, dict));
    let outcome = interp.eval(script).map_err(|exception| exception.add_info("\n    (body of \"dict with\")"));
    write_back(interp, &words[1], path, keys.iter().map(|key| (key, key)))?;
    outcome
}

/// Stores each named variable under its key, unless the script has unset the dict's own variable.
fn write_back<'a>(
    interp: &Interp,
    variable: &Value,
    path: &[Value],
    bindings: impl Iterator<Item = (&'a Value, &'a Value)>,
) -> TclResult<()> {
    let entries: SmallVec<[_; 8]> = bindings.map(|(key, name)| (key, interp.get_var(name).ok())).collect();
    let mut was_readable = false;
    let outcome = interp.update_var(variable, IfUnset::Fail, |dict| {
        was_readable = true;
        ops::dict_write_back(dict, path, entries.iter().map(|(key, value)| (*key, value.clone())))
    });
    if was_readable { outcome.map(drop) } else { Ok(()) }
}
