//! Where a name leads: the working directory, normalised names, and names for the operating system.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pinion_value::search;
use pinion_value::{Error, Value};

use super::{path, registry};
use crate::encoding::{from_system, to_system};
use crate::posix::Errno;

/// What the last `cd` chose. Its name may end in a link, or lie in a virtual file system, and holds for
/// as long as the process stays where it then was.
struct Chosen {
    name: Vec<u8>,
    is_virtual: bool,
    process_directory: Option<PathBuf>,
}

fn chosen() -> MutexGuard<'static, Option<Chosen>> {
    static CHOSEN: Mutex<Option<Chosen>> = Mutex::new(None);
    CHOSEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Converts a name from the operating system.
pub fn from_native(name: &Path) -> Value {
    from_system(name.as_os_str().as_bytes()).into()
}

fn encode(name: &[u8]) -> PathBuf {
    OsString::from_vec(to_system(name).into_owned()).into()
}

/// The name to give to the operating system.
pub fn native_path(name: &Value) -> Result<PathBuf, Error> {
    if chosen().as_ref().is_some_and(|chosen| chosen.is_virtual) {
        return Ok(encode(normalize(name)?.bytes()));
    }
    Ok(encode(&path::translate(name.bytes())?))
}

pub fn working_directory() -> Result<Value, Error> {
    let actual = std::env::current_dir();
    if let Some(chosen) = &*chosen()
        && chosen.process_directory.as_ref() == actual.as_ref().ok()
    {
        return Ok(chosen.name[..].into());
    }
    Ok(from_native(&actual.map_err(|error| Errno::from(error).error("error getting working directory name"))?))
}

pub fn change_directory(name: &Value) -> Result<(), Errno> {
    let normalized = normalize(name).ok();
    registry::owner(name).map_err(|_| Errno::ENOENT)?.change_directory(name)?;
    let is_virtual = registry::virtual_owner(name).is_some();
    let process_directory = std::env::current_dir().ok();
    *chosen() = normalized.map(|name| Chosen { name: name.bytes().into(), is_virtual, process_directory });
    Ok(())
}

/// The absolute name, with no `.` or `..`, and no link before its last component.
pub fn normalize(name: &Value) -> Result<Value, Error> {
    let name = path::translate(name.bytes())?;
    if name.is_empty() {
        return Ok(Value::empty());
    }
    let (root, components) = path::components(&name);
    let mut absolute = if root.is_empty() { working_directory()?.bytes().into() } else { root.to_vec() };
    for component in components.filter(|&component| component != b".") {
        if component == b".." {
            absolute = without_links(&absolute).unwrap_or(absolute);
            absolute.truncate(parent_length(&absolute));
        } else {
            path::push(&mut absolute, component);
        }
    }
    let mut length = parent_length(&absolute);
    while length > 1 && absolute[0] == b'/' {
        if let Some(mut resolved) = without_links(&absolute[..length]) {
            path::push(&mut resolved, &absolute[length + 1..]);
            return Ok(resolved.into());
        }
        length = parent_length(&absolute[..length]);
    }
    Ok(absolute.into())
}

/// The length of an absolute name without its last component. A root is its own parent.
fn parent_length(name: &[u8]) -> usize {
    search::memrchr(b'/', name).unwrap_or(0).max(path::components(name).0.len())
}

fn without_links(name: &[u8]) -> Option<Vec<u8>> {
    // Asking about each prefix of a name that is too long to exist would take quadratic time.
    if !name.starts_with(b"/") || name.len() > libc::PATH_MAX as usize {
        return None;
    }
    let resolved = std::fs::canonicalize(encode(name)).ok()?;
    Some(from_native(&resolved).bytes().into())
}
