//! The two halves of `dict with` and `dict update`, for the commands and their inline forms alike.
//!
//! Opening a scope sets the variables, and returns a list that says what closing it must store: the dict's variable,
//! the length of the path, the path, and then each key and the name of its variable.

use pinion_value::{List, Value, ops};
use smallvec::SmallVec;

use crate::{IfUnset, Interp, TclResult};

/// `words` are those of `dict with`, without the script.
pub fn open_with(interp: &Interp, words: &[Value]) -> TclResult {
    let (outer, path) = (interp.get_var(&words[1])?, &words[2..]);
    let dict = if path.is_empty() { outer.as_dict() } else { ops::dict_get(&outer, path)?.as_dict() }?;
    let mut scope = new_scope(&words[1], path, 2 * dict.len());
    for (key, value) in dict.iter() {
        interp.set_var(key, value)?;
        scope.push(key.clone());
        scope.push(key.clone());
    }
    Ok(scope.into())
}

/// `words` are those of `dict update`, without the script.
pub fn open_update(interp: &Interp, words: &[Value]) -> TclResult {
    let (dict, bindings) = (interp.get_var(&words[1])?.as_dict()?, &words[2..]);
    for [key, name] in bindings.as_chunks().0 {
        match dict.get(key) {
            Some(value) => drop(interp.set_var(name, value)?),
            None => drop(interp.unset_var(name)),
        }
    }
    let mut scope = new_scope(&words[1], &[], bindings.len());
    scope.extend_from_slice(bindings);
    Ok(scope.into())
}

fn new_scope(variable: &Value, path: &[Value], room: usize) -> List {
    let mut scope = List::with_capacity(2 + path.len() + room);
    scope.push(variable.clone());
    scope.push(path.len().into());
    scope.extend_from_slice(path);
    scope
}

/// Stores each variable under its key, unless the script has unset the dict's own variable.
pub fn close(interp: &Interp, scope: &Value) -> TclResult {
    let scope = scope.as_list()?;
    let (path, bindings) = scope[2..].split_at(scope[1].as_int()? as usize);
    let bindings = bindings.as_chunks().0;
    let mut values: SmallVec<[_; 8]> = bindings.iter().map(|[_, name]| interp.get_var(name).ok()).collect();
    let mut was_readable = false;
    let outcome = interp.update_var(&scope[0], IfUnset::Fail, |dict| {
        was_readable = true;
        let entries = bindings.iter().zip(&mut values).map(|([key, _], value)| (key, value.take()));
        ops::dict_write_back(dict, path, entries)
    });
    if was_readable { outcome } else { Ok(Value::empty()) }
}
