//! The file systems of a thread, and which of them a name belongs to.

use std::cell::RefCell;
use std::rc::Rc;

use pinion_value::{Error, Value};

use super::native::Native;
use super::{Filesystem, path};

thread_local! {
    static NATIVE: Rc<dyn Filesystem> = Rc::new(Native);
    /// The newest first.
    static VIRTUAL: RefCell<Vec<Rc<dyn Filesystem>>> = const { RefCell::new(Vec::new()) };
}

/// Adds a file system, which is then asked about each name before any older one.
pub fn register(filesystem: Rc<dyn Filesystem>) {
    VIRTUAL.with_borrow_mut(|all| all.insert(0, filesystem));
}

pub fn unregister(filesystem: &Rc<dyn Filesystem>) {
    let _ = VIRTUAL.try_with(|all| all.borrow_mut().retain(|other| !Rc::ptr_eq(other, filesystem)));
}

/// A copy of the list, since a file system may run a script that changes it.
pub(super) fn virtual_filesystems() -> Vec<Rc<dyn Filesystem>> {
    VIRTUAL.try_with(|all| all.borrow().clone()).unwrap_or_default()
}

/// The file system that holds `name`, unless that is the native one.
pub fn virtual_owner(name: &Value) -> Option<Rc<dyn Filesystem>> {
    virtual_filesystems().into_iter().find(|filesystem| filesystem.claims(name))
}

/// The file system that holds `name`. Fails if the name begins with a `~` that cannot be expanded.
pub fn owner(name: &Value) -> Result<Rc<dyn Filesystem>, Error> {
    if name.bytes().starts_with(b"~") {
        path::translate(name.bytes())?;
    }
    Ok(virtual_owner(name).unwrap_or_else(native))
}

pub(super) fn native() -> Rc<dyn Filesystem> {
    NATIVE.try_with(Rc::clone).unwrap_or_else(|_| Rc::new(Native))
}

/// The roots of all file systems.
pub fn volumes() -> Vec<Value> {
    virtual_filesystems().iter().flat_map(|filesystem| filesystem.volumes()).chain(["/".into()]).collect()
}

/// The length of the virtual volume, such as `ftp://`, that begins the name.
pub(super) fn volume_length(name: &[u8]) -> Option<usize> {
    let mut volumes = virtual_filesystems().into_iter().flat_map(|filesystem| filesystem.volumes());
    volumes.find(|volume| name.starts_with(volume.bytes())).map(|volume| volume.bytes().len())
}
