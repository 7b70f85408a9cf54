//! File names as text: taking them apart, putting them together and expanding `~`.
//!
//! A name that begins with `~` is absolute, so a later component of that form is written `./~name`
//! whenever it stands alone.

use std::borrow::Cow;

use pinion_value::search;
use pinion_value::{Error, Value};

use super::{accounts, registry};
use crate::env;

/// The length of the `/`, or of the virtual volume, that begins the name.
fn root_length(name: &[u8]) -> usize {
    registry::volume_length(name).unwrap_or(usize::from(name.first() == Some(&b'/')))
}

pub fn is_absolute(name: &[u8]) -> bool {
    name.first() == Some(&b'~') || root_length(name) > 0
}

/// The root, which may be empty, and the components after it.
pub(super) fn components(name: &[u8]) -> (&[u8], impl DoubleEndedIterator<Item = &[u8]>) {
    let (root, rest) = name.split_at(root_length(name));
    (root, rest.split(|&byte| byte == b'/').filter(|component| !component.is_empty()))
}

/// Adds a component, with a separator if one is needed.
pub(super) fn push(name: &mut Vec<u8>, component: &[u8]) {
    if name.last().is_some_and(|&last| last != b'/') {
        name.push(b'/');
    }
    name.extend_from_slice(component);
}

/// The name of an entry in a directory. The entry is taken literally, even if it begins with `~`.
pub fn child(directory: &[u8], entry: &[u8]) -> Value {
    let mut name = Vec::with_capacity(directory.len() + entry.len() + 1);
    name.extend_from_slice(directory);
    push(&mut name, entry);
    name.into()
}

pub fn split(name: &[u8]) -> Vec<Value> {
    let (root, components) = components(name);
    let mut parts = Vec::from_iter((!root.is_empty()).then(|| Value::from(root)));
    for component in components {
        let needs_guard = component[0] == b'~' && !parts.is_empty();
        parts.push(if needs_guard { child(b".", component) } else { component.into() });
    }
    parts
}

pub fn join<'a>(names: impl IntoIterator<Item = &'a [u8]>) -> Value {
    let mut joined = Vec::with_capacity(128);
    for mut name in names {
        if is_absolute(name) {
            joined.clear();
        } else if name.starts_with(b"./~") && !joined.is_empty() {
            name = &name[2..];
        }
        let (root, components) = components(name);
        joined.extend_from_slice(root);
        components.for_each(|component| push(&mut joined, component));
    }
    joined.into()
}

/// Like [`split`], but a lone `~user` is replaced by the directory that it stands for.
fn split_expanded(name: &[u8]) -> Result<Vec<Value>, Error> {
    let parts = split(name);
    Ok(if parts.len() == 1 && name[0] == b'~' { split(&translate(name)?) } else { parts })
}

pub fn dirname(name: &[u8]) -> Result<Value, Error> {
    Ok(match &split_expanded(name)?[..] {
        [only] if is_absolute(only.bytes()) => only.clone(),
        [] | [_] => ".".into(),
        [leading @ .., _] => join(leading.iter().map(Value::bytes)),
    })
}

pub fn tail(name: &[u8]) -> Result<Value, Error> {
    Ok(split_expanded(name)?.pop().filter(|last| !is_absolute(last.bytes())).unwrap_or_default())
}

/// Splits before the last dot of the last component.
pub(crate) fn split_extension(name: &[u8]) -> (&[u8], &[u8]) {
    let dot = memchr::memrchr2(b'.', b'/', name).filter(|&position| name[position] == b'.');
    name.split_at(dot.unwrap_or(name.len()))
}

/// The home directory of a user, or of the process if `user` is empty.
pub(super) fn home(user: &[u8]) -> Result<Vec<u8>, Error> {
    if user.is_empty() {
        return env::get(b"HOME").ok_or_else(|| {
            Error::new("couldn't find HOME environment variable to expand path")
                .with_code(["TCL", "VALUE", "PATH", "HOMELESS"])
        });
    }
    accounts::user_named(user).map(|account| account.home).ok_or_else(|| {
        Error::new(format!("user \"{}\" doesn't exist", Value::from(user)))
            .with_code(["TCL", "VALUE", "PATH", "NOUSER"])
    })
}

/// Expands a leading `~`, and drops repeated and trailing separators.
pub fn translate(name: &[u8]) -> Result<Cow<'_, [u8]>, Error> {
    let expanded = match name.strip_prefix(b"~") {
        Some(rest) => {
            let (user, rest) = rest.split_at(search::memchr(b'/', rest).unwrap_or(rest.len()));
            Cow::Owned([&home(user)?, rest].concat())
        }
        None if name.ends_with(b"/") || name.windows(2).any(|pair| pair == b"//") => name.into(),
        None => return Ok(name.into()),
    };
    Ok(join([&*expanded]).bytes().to_vec().into())
}
