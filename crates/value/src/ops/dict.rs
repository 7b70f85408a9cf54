//! Reading and changing dicts by key.

use smallvec::SmallVec;

use crate::list::check_length;
use crate::obj::Obj;
use crate::{Dict, Error, Value, arith, interrupt};

#[cold]
fn unknown_key(key: &Value) -> Error {
    Error::new([b"key \"", key.bytes(), b"\" not known in dictionary"].concat()).with_code([
        &b"TCL"[..],
        b"LOOKUP",
        b"DICT",
        key.bytes(),
    ])
}

/// The value that `keys` lead to. With no keys, that is the keys and values as a list.
#[inline]
pub fn dict_get(dict: &Value, keys: &[Value]) -> Result<Value, Error> {
    let get = |dict: &Value, key| dict.as_dict()?.get(key).cloned().ok_or_else(|| unknown_key(key));
    let [first, rest @ ..] = keys else { return Ok(dict.as_dict()?.to_list().into()) };
    rest.iter().try_fold(get(dict, first)?, |inner, key| get(&inner, key))
}

/// Whether `keys` lead to a value. Something on the way that is not a dict is no error.
#[inline]
pub fn dict_exists(dict: &Value, keys: &[Value]) -> bool {
    let get = |dict: &Value, key| dict.as_dict().ok()?.get(key).cloned();
    let [first, rest @ ..] = keys else { return true };
    get(dict, first).is_some_and(|value| rest.iter().try_fold(value, |inner, key| get(&inner, key)).is_some())
}

/// Whether `dict` has no text to lose, so that it may be readied for a change before a step that can fail.
#[inline]
fn is_pure_dict(dict: &Value) -> bool {
    dict.existing_bytes().is_none() && dict.known_dict().is_some()
}

/// The dict that `path` leads to, ready for a change. A missing key is an error unless `create` is set.
#[inline]
fn dict_path_mut<'a>(dict: &'a mut Value, path: &[Value], create: bool) -> Result<&'a mut Dict, Error> {
    let mut place = dict;
    let mut is_checked = false;
    for (depth, key) in path.iter().enumerate() {
        poll_at_key(depth, key)?;
        if !is_checked && !is_pure_dict(place) {
            check_path(place, &path[depth..], create)?;
            is_checked = true;
        }
        let entries = place.dict_mut()?;
        place = if create {
            entries.get_or_insert_with(key, Value::empty)
        } else {
            entries.get_mut(key).ok_or_else(|| unknown_key(key))?
        };
    }
    place.dict_mut()
}

/// Finds any fault in a path of keys before something is changed, so that a failure leaves the text as it was.
#[inline]
pub fn check_path(dict: &Value, path: &[Value], create: bool) -> Result<(), Error> {
    let mut entries = dict.as_dict()?;
    for key in path {
        entries = match entries.get(key) {
            Some(inner) => inner.as_dict()?,
            None if create => break,
            None => return Err(unknown_key(key)),
        };
    }
    Ok(())
}

#[inline]
pub fn dict_set(dict: &mut Value, keys: &[Value], value: Value) -> Result<(), Error> {
    match keys {
        [] => *dict = value,
        [path @ .., key] => drop(dict_path_mut(dict, path, true)?.insert(key.clone(), value)),
    }
    Ok(())
}

#[inline]
pub fn dict_unset(dict: &mut Value, keys: &[Value]) -> Result<(), Error> {
    if let [path @ .., key] = keys {
        dict_path_mut(dict, path, false)?.remove(key);
    }
    Ok(())
}

/// Polls in a loop that looks up many keys, or long ones.
#[inline(always)]
fn poll_at_key(position: usize, key: &Value) -> Result<(), Error> {
    interrupt::poll_at(position)?;
    key.obj().and_then(Obj::existing_text).map_or(Ok(()), interrupt::poll_if_long)
}

#[inline]
fn insert_all<'a>(dict: &mut Dict, entries: impl Iterator<Item = (&'a Value, &'a Value)>) -> Result<(), Error> {
    for (position, (key, value)) in entries.enumerate() {
        poll_at_key(position, key)?;
        dict.insert(key.clone(), value.clone());
    }
    Ok(())
}

fn insert_pairs(dict: &mut Dict, pairs: &[Value]) -> Result<(), Error> {
    insert_all(dict, pairs.as_chunks().0.iter().map(|[key, value]| (key, value)))
}

/// [`Dict::from_pairs`], for as many keys and values as a script chooses.
pub fn dict_create(pairs: &[Value]) -> Result<Dict, Error> {
    let mut dict = Dict::with_capacity(pairs.len() / 2);
    insert_pairs(&mut dict, pairs).map(|()| dict)
}

/// Sets each of the keys and values in turn.
pub fn dict_replace(dict: &mut Value, pairs: &[Value]) -> Result<(), Error> {
    insert_pairs(dict.dict_mut()?, pairs)
}

pub fn dict_remove(dict: &mut Value, keys: &[Value]) -> Result<(), Error> {
    let entries = dict.dict_mut()?;
    for (position, key) in keys.iter().enumerate() {
        poll_at_key(position, key)?;
        entries.remove(key);
    }
    Ok(())
}

/// Adds the entries of the `others`. If they have none, even the text stays as it is.
pub fn dict_merge(dict: &mut Value, others: &[Value]) -> Result<(), Error> {
    dict.as_dict()?;
    let others: SmallVec<[_; 4]> = others.iter().map(Value::as_dict).collect::<Result<_, _>>()?;
    for other in others.into_iter().filter(|other| !other.is_empty()) {
        interrupt::poll()?;
        if dict.is_empty() {
            *dict = other.into();
        } else {
            insert_all(dict.dict_mut()?, other.iter())?;
        }
    }
    Ok(())
}

/// Applies `change`, which must alter nothing if it fails, to the value of `key`, or to `initial` if there is none.
#[inline]
fn change_entry(
    dict: &mut Value,
    key: &Value,
    initial: Value,
    change: impl FnOnce(&mut Value) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut value = if is_pure_dict(dict) {
        match dict.dict_mut()?.get_mut(key) {
            Some(value) => return change(value),
            None => initial,
        }
    } else {
        dict.as_dict()?.get(key).cloned().unwrap_or(initial)
    };
    change(&mut value)?;
    dict.dict_mut()?.insert(key.clone(), value);
    Ok(())
}

#[inline]
pub fn dict_incr(dict: &mut Value, key: &Value, amount: &Value) -> Result<(), Error> {
    change_entry(dict, key, Value::from(0), |value| {
        *value = arith::increment(value, amount)?;
        Ok(())
    })
}

pub fn dict_append(dict: &mut Value, key: &Value, suffixes: &[Value]) -> Result<(), Error> {
    change_entry(dict, key, Value::empty(), |value| match suffixes {
        [only] => value.append_value(only),
        _ => value.append_value(&Value::concatenate(suffixes)?),
    })
}

pub fn dict_lappend(dict: &mut Value, key: &Value, elements: &[Value]) -> Result<(), Error> {
    change_entry(dict, key, Value::empty(), |value| {
        if !elements.is_empty() {
            check_length(value.list_len()? + elements.len())?;
            value.list_mut()?.extend(elements.iter().cloned());
        }
        Ok(())
    })
}

/// Ends `dict with` or `dict update`: sets or removes each entry of the dict at `path`, if that is still there.
pub fn dict_write_back<'a>(
    dict: &mut Value,
    path: &[Value],
    entries: impl Iterator<Item = (&'a Value, Option<Value>)>,
) -> Result<(), Error> {
    let mut inner = dict.clone();
    for key in path {
        let Some(value) = inner.as_dict()?.get(key).cloned() else { return Ok(()) };
        inner = value;
    }
    drop(inner);
    let target = dict_path_mut(dict, path, false)?;
    for (key, value) in entries {
        match value {
            Some(value) => target.insert(key.clone(), value),
            None => target.remove(key),
        };
    }
    Ok(())
}
