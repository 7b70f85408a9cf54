//! The process's environment, and the `env` array that mirrors it in each interpreter.
//!
//! The environment is the truth: a trace writes each change through, and refreshes whatever is read.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::rc::{Rc, Weak};

use pinion_interp::variable::{Array, VarEvent, VarOps, VarWatcher};
use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::search;
use pinion_value::{Dict, Value};

use crate::encoding::{self, from_system, to_system};

pub fn get(name: &[u8]) -> Option<Vec<u8>> {
    Some(from_system(std::env::var_os(OsStr::from_bytes(&to_system(name)))?.as_bytes()).into_owned())
}

/// As in C, the entry `name=value` ends at a NUL, and its name at the first `=`.
pub fn set(name: &[u8], value: &[u8]) {
    let entry = to_system(&[name, b"=", value].concat()).into_owned();
    let entry = &entry[..search::memchr(0, &entry).unwrap_or(entry.len())];
    if let Some(end @ 1..) = search::memchr(b'=', entry) {
        // SAFETY: Rust's own readers take a lock. C code in other threads is as exposed as under tclsh.
        unsafe { std::env::set_var(OsStr::from_bytes(&entry[..end]), OsStr::from_bytes(&entry[end + 1..])) };
    }
}

pub fn remove(name: &[u8]) {
    let name = to_system(name);
    if !name.is_empty() && search::memchr2(b'=', 0, &name).is_none() {
        // SAFETY: as in `set`.
        unsafe { std::env::remove_var(OsStr::from_bytes(&name)) };
    }
}

fn entries() -> impl Iterator<Item = (Value, Value)> {
    let system = encoding::system();
    let text = move |bytes: &OsStr| Value::from(system.decode_all(bytes.as_bytes()));
    std::env::vars_os().map(move |(name, value)| (text(&name), text(&value)))
}

struct Mirror(Weak<Array>);

/// Changes an element without calling its traces.
fn store(array: &Array, name: &Value, value: Option<Value>) {
    match value {
        Some(value) => {
            array.elements.set(name, value).unwrap_or_else(|value| array.elements.var(name).put_value(value))
        }
        None if array.elements.remove_plain(name) => {}
        None => drop(array.elements.existing_var(name).map(|element| element.take_value())),
    }
}

impl VarWatcher for Mirror {
    fn notify(&self, _: &Interp, event: &VarEvent) -> TclResult<()> {
        let Some(array) = self.0.upgrade() else { return Ok(()) };
        match (event.op, &event.name.index) {
            (VarOps::ARRAY, _) => {
                let current: Dict = entries().collect();
                let stale = array.elements.defined_names().into_iter().filter(|name| !current.contains(name));
                stale.for_each(|name| store(&array, &name, None));
                current.iter().for_each(|(name, value)| store(&array, name, Some(value.clone())));
            }
            (VarOps::READ, Some(name)) => {
                let value = get(name.bytes()).map(Value::from);
                store(&array, name, value.clone());
                value.ok_or_else(|| Exception::error("no such variable"))?;
            }
            (VarOps::WRITE, Some(name)) => {
                if let Some(value) = array.elements.existing_var(name).and_then(|element| element.value()) {
                    set(name.bytes(), value.bytes());
                }
            }
            (VarOps::UNSET, Some(name)) => remove(name.bytes()),
            _ => {}
        }
        Ok(())
    }
}

pub(crate) fn install(interp: &Interp) {
    let Ok(Some(array)) = interp.make_array("::env", "set") else { return };
    let everything = VarOps::READ | VarOps::WRITE | VarOps::UNSET | VarOps::ARRAY;
    _ = interp.trace_var("::env", everything, Mirror(Rc::downgrade(&array)));
    array.furnish_on_first_use(|array| {
        let entries = entries();
        array.elements.reserve(entries.size_hint().0);
        entries.for_each(|(name, value)| store(array, &name, Some(value)));
    });
}
