//! The subcommands of `dict` that run a script.

use pinion_interp::commands::{Pass, dict_scope};
use pinion_interp::{Code, Exception, Interp, TclResult, VarName};
use pinion_value::{Dict, Value};

use super::UPDATE_USAGE;

/// The variables for a key and a value.
fn loop_variables(names: &Value, subcommand: &str) -> TclResult<(VarName, VarName)> {
    match &names.as_list()?[..] {
        [key, value] => Ok((key.into(), value.into())),
        _ => {
            Err(Exception::error("must have exactly two variable names")
                .with_code(["TCL", "SYNTAX", "dict", subcommand]))
        }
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
    if words.len().is_multiple_of(2) {
        return Err(Exception::usage(&words[..1], UPDATE_USAGE));
    }
    in_scope(interp, words, dict_scope::open_update, "\n    (body of \"dict update\")")
}

pub(super) fn with(interp: &Interp, words: &[Value]) -> TclResult {
    in_scope(interp, words, dict_scope::open_with, "\n    (body of \"dict with\")")
}

/// Runs the last word between opening a scope with the others and closing it. An error from it gains `info`.
fn in_scope(interp: &Interp, words: &[Value], open: fn(&Interp, &[Value]) -> TclResult, info: &str) -> TclResult {
    let scope = open(interp, &words[..words.len() - 1])?;
    let outcome = interp.eval(&words[words.len() - 1]).map_err(|exception| exception.add_info(info));
    dict_scope::close(interp, &scope)?;
    outcome
}
