//! Operations on files, in whichever file system holds them.

use std::ptr;
use std::rc::Rc;

use pinion_interp::Interp;
use pinion_system::fs::{self, Failure, Filesystem, Filter, LinkKind, transfer};
use pinion_system::posix::Errno;
use pinion_value::{Error, Value};

use super::posix::{Syscall, Tcl_SetErrno};
use super::stat::{self, StatBuffer};
use crate::boundary::{CLayout, Held, Object, Out, TCL_ERROR, TCL_OK, Target};
use crate::values::list::change_list;

pub const MOUNT_KIND: u32 = 1 << 7;
pub const SYMBOLIC_LINK: i32 = 1;
pub const HARD_LINK: i32 = 2;

/// `Tcl_GlobTypeData`.
#[repr(C)]
pub struct GlobTypes {
    kinds: u32,
    properties: u32,
    macintosh: [Held; 2],
}

impl CLayout for GlobTypes {}
impl CLayout for libc::utimbuf {}

impl From<Filter> for GlobTypes {
    fn from(filter: Filter) -> GlobTypes {
        GlobTypes { kinds: filter.kinds, properties: filter.properties, macintosh: [Held::NULL; 2] }
    }
}

fn with_owner<T>(name: &Value, operation: impl FnOnce(&dyn Filesystem) -> Result<T, Errno>) -> Syscall<T> {
    Syscall(fs::owner(name).map_err(|_| Errno::ENOENT).and_then(|owner| operation(&*owner)))
}

/// The functions that change files give `TCL_ERROR` for a failure, and -1 only if no one file system can do it.
fn changed(outcome: Syscall<()>) -> i32 {
    let Err(errno) = outcome.0 else { return TCL_OK };
    Tcl_SetErrno(errno.0);
    if errno == Errno::EXDEV { -1 } else { TCL_ERROR }
}

/// An operation on two names works only within one file system.
fn with_common_owner(
    source: &Value,
    target: &Value,
    operation: impl FnOnce(&dyn Filesystem) -> Result<(), Errno>,
) -> Syscall<()> {
    with_owner(source, |owner| match fs::owner(target) {
        Ok(other) if ptr::addr_eq(Rc::as_ptr(&other), owner) => operation(owner),
        _ => Err(Errno::EXDEV),
    })
}

fn blame(failure: Failure, name: &Value, culprit: &Out<Held>) -> Errno {
    if culprit.is_wanted() {
        culprit.set(Held::counted(failure.culprit.unwrap_or_else(|| name.clone())));
    }
    failure.errno
}

pub fn Tcl_FSStat(name: Object, buffer: Out<StatBuffer>) -> Syscall<()> {
    with_owner(&name, |owner| owner.stat(&name).map(|stat| buffer.set(stat::to_c(stat))))
}

pub fn Tcl_FSLstat(name: Object, buffer: Out<StatBuffer>) -> Syscall<()> {
    with_owner(&name, |owner| owner.link_stat(&name).map(|stat| buffer.set(stat::to_c(stat))))
}

pub fn Tcl_FSAccess(name: Object, mode: i32) -> Syscall<()> {
    with_owner(&name, |owner| owner.access(&name, mode))
}

pub fn Tcl_FSChdir(name: Object) -> Syscall<()> {
    Syscall(fs::change_directory(&name))
}

pub fn Tcl_Stat(name: &[u8], buffer: Out<StatBuffer>) -> Syscall<()> {
    Tcl_FSStat(Object::new(&Value::boxed_text(name)), buffer)
}

pub fn Tcl_Access(name: &[u8], mode: i32) -> Syscall<()> {
    Tcl_FSAccess(Object::new(&Value::boxed_text(name)), mode)
}

pub fn Tcl_Chdir(name: &[u8]) -> Syscall<()> {
    Syscall(fs::change_directory(&name.into()))
}

pub fn Tcl_FSUtime(name: Object, times: &libc::utimbuf) -> Syscall<()> {
    with_owner(&name, |owner| owner.set_times(&name, times.actime, times.modtime))
}

pub fn Tcl_FSCreateDirectory(name: Object) -> i32 {
    changed(with_owner(&name, |owner| owner.create_directory(&name)))
}

pub fn Tcl_FSDeleteFile(name: Object) -> i32 {
    changed(with_owner(&name, |owner| owner.delete_file(&name)))
}

pub fn Tcl_FSRemoveDirectory(name: Object, is_recursive: bool, culprit: Out<Held>) -> i32 {
    changed(with_owner(&name, |owner| {
        transfer::remove_directory(owner, &name, is_recursive).map_err(|failure| blame(failure, &name, &culprit))
    }))
}

pub fn Tcl_FSCopyFile(source: Object, target: Object) -> i32 {
    changed(with_common_owner(&source, &target, |owner| owner.copy_file(&source, &target)))
}

pub fn Tcl_FSCopyDirectory(source: Object, target: Object, culprit: Out<Held>) -> i32 {
    changed(with_common_owner(&source, &target, |owner| {
        owner.copy_directory(&source, &target).map_err(|failure| blame(failure, &source, &culprit))
    }))
}

pub fn Tcl_FSRenameFile(source: Object, target: Object) -> i32 {
    changed(with_common_owner(&source, &target, |owner| owner.rename(&source, &target)))
}

/// Reading a link gives a reference to the caller. Making one gives back the target as it is.
pub fn Tcl_FSLink(name: Object, target: Option<Object>, kinds: i32) -> Syscall<Held> {
    let kind = if kinds & SYMBOLIC_LINK != 0 { LinkKind::Symbolic } else { LinkKind::Hard };
    with_owner(&name, |owner| match target {
        Some(target) => owner.create_link(&name, &target, kind).map(|()| Held::of(&target)),
        None => owner.read_link(&name).map(Held::counted),
    })
}

pub fn Tcl_FSMatchInDirectory(
    interp: Option<&Interp>,
    list: Target,
    folder: Option<Object>,
    pattern: &[u8],
    types: Option<&GlobTypes>,
) -> Result<(), Error> {
    let folder = folder.map_or_else(Value::empty, |folder| Value::boxed_text(folder.bytes()));
    let filter =
        types.map_or_else(Filter::default, |types| Filter { kinds: types.kinds, properties: types.properties });
    let found = match pattern {
        _ if filter.kinds == MOUNT_KIND => fs::owner(&folder)?.mounts(&folder, pattern),
        b"" => Vec::from_iter(fs::owner(&folder)?.exists(interp, &folder, filter)?.then_some(folder)),
        _ => fs::glob::list(interp, &folder, pattern, filter)?,
    };
    change_list(list, "Tcl_ListObjAppendElement", |list| list.extend(found))
}

/// The names are always given as a list, which the manual allows.
pub fn Tcl_FSFileAttrStrings(name: Object, list: Out<Held>) -> Syscall<*const u8> {
    with_owner(&name, |owner| {
        owner.attribute_names(&name).map(|names| list.set(Held::floating(names.into()))).map(|()| ptr::null())
    })
}

pub fn Tcl_FSFileAttrsGet(interp: Option<&Interp>, index: i32, name: Object, value: Out<Held>) -> Result<(), Error> {
    fs::owner(&name)?.attribute(interp, &name, index as usize).map(|found| value.set(Held::floating(found)))
}

pub fn Tcl_FSFileAttrsSet(interp: Option<&Interp>, index: i32, name: Object, value: Object) -> Result<(), Error> {
    fs::owner(&name)?.set_attribute(interp, &name, index as usize, &value)
}

pub fn Tcl_FSFileSystemInfo(name: Object) -> Option<Value> {
    fs::owner(&name).ok().map(|owner| owner.describe(&name))
}

pub fn Tcl_FSListVolumes() -> Value {
    fs::volumes().into()
}
