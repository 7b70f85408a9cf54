//! File systems written in C. Each belongs to the thread that registers it.

use std::cell::{Cell, RefCell};
use std::ptr;
use std::rc::Rc;

use pinion_interp::Interp;
use pinion_system::channel::file::OpenMode;
use pinion_system::channel::{Channel, IoError, IoResult};
use pinion_system::fs::{self, Failure, Filesystem, Filter, LinkKind, Stat, path};
use pinion_system::posix::Errno;
use pinion_value::{Error, Value};

use super::files::{GlobTypes, HARD_LINK, MOUNT_KIND, SYMBOLIC_LINK};
use super::paths::{Loans, Tcl_FSGetNativePath};
use super::stat::{self, StatBuffer};
use super::{call_c, call_with_interp};
use crate::boundary::{
    CLayout, ClientData, FromC, Held, Ignored, Object, Pointer, TCL_ERROR, TCL_OK, c_text, with_terminator,
};

type StatProc = extern "C" fn(Held, *mut StatBuffer) -> i32;
type NameProc<Outcome> = extern "C" fn(Held) -> Outcome;
type PairProc = extern "C" fn(Held, Held) -> i32;

/// `Tcl_Filesystem`. The fields that are plain pointers are procedures that Pinion has no need to call.
#[repr(C)]
pub struct Procedures {
    name: *const u8,
    size: i32,
    version: usize,
    claims: Option<extern "C" fn(Held, *mut ClientData) -> i32>,
    duplicate_internal: Pointer,
    free_internal: Option<extern "C" fn(ClientData)>,
    internal_to_name: Option<extern "C" fn(ClientData) -> Held>,
    create_internal: Option<NameProc<ClientData>>,
    normalize: Pointer,
    kind: Option<NameProc<Held>>,
    separator: Option<NameProc<Held>>,
    stat: Option<StatProc>,
    access: Option<extern "C" fn(Held, i32) -> i32>,
    open: Option<extern "C" fn(Pointer, Held, i32, i32) -> Pointer>,
    list: Option<extern "C" fn(Pointer, Held, Held, *const u8, *const GlobTypes) -> i32>,
    set_times: Option<extern "C" fn(Held, *mut libc::utimbuf) -> i32>,
    link: Option<extern "C" fn(Held, Held, i32) -> Held>,
    volumes: Option<extern "C" fn() -> Held>,
    attribute_names: Option<extern "C" fn(Held, *mut Held) -> *const *const u8>,
    attribute: Option<extern "C" fn(Pointer, i32, Held, *mut Held) -> i32>,
    set_attribute: Option<extern "C" fn(Pointer, i32, Held, Held) -> i32>,
    create_directory: Option<NameProc<i32>>,
    remove_directory: Option<extern "C" fn(Held, i32, *mut Held) -> i32>,
    delete_file: Option<NameProc<i32>>,
    copy_file: Option<PairProc>,
    rename: Option<PairProc>,
    copy_directory: Option<extern "C" fn(Held, Held, *mut Held) -> i32>,
    link_stat: Option<StatProc>,
    load_file: Pointer,
    working_directory: Pointer,
    change_directory: Option<NameProc<i32>>,
}

// SAFETY: the structure is never written, and points only at static things.
unsafe impl Sync for Procedures {}

impl CLayout for Procedures {}

/// It has a name to be known by, and no procedures: the `Tcl_FS` functions do that work.
static NATIVE: Procedures = Procedures {
    name: c"native".as_ptr().cast(),
    size: size_of::<Procedures>() as i32,
    version: 1,
    // SAFETY: every field may be zero.
    ..unsafe { std::mem::zeroed() }
};

/// What a file system keeps for one of its names.
pub struct InternalRep {
    owner: &'static Procedures,
    data: ClientData,
    /// The mounts, and for a relative name the working directory, that it was made for.
    context: (u64, Option<Value>),
}

impl Drop for InternalRep {
    fn drop(&mut self) {
        self.owner.free_internal.filter(|_| !self.data.is_null()).inspect(|free| free(self.data));
    }
}

struct CFilesystem {
    procedures: &'static Procedures,
    data: ClientData,
}

thread_local! {
    static REGISTERED: RefCell<Vec<Rc<CFilesystem>>> = const { RefCell::new(Vec::new()) };
    static MOUNT_CHANGES: Cell<u64> = const { Cell::new(0) };
}

fn context_of(name: &Value) -> (u64, Option<Value>) {
    (MOUNT_CHANGES.get(), (!path::is_absolute(name.bytes())).then(|| fs::working_directory().ok()).flatten())
}

/// Lends C a value as an object.
fn lend<T>(value: &Value, work: impl FnOnce(Held) -> T) -> T {
    call_c(|| work(Held::by(&mut value.clone())))
}

/// Calls a procedure that works like a system call. `absent` is the error if there is none.
fn attempt<P>(
    procedure: Option<P>,
    absent: Errno,
    name: &Value,
    call: impl FnOnce(P, Held) -> i32,
) -> Result<(), Errno> {
    let procedure = procedure.ok_or(absent)?;
    lend(name, |name| if call(procedure, name) == 0 { Ok(()) } else { Err(Errno::last()) })
}

fn attempt_on_tree<P>(
    procedure: Option<P>,
    absent: Errno,
    name: &Value,
    call: impl FnOnce(P, Held, *mut Held) -> i32,
) -> Result<(), Failure> {
    let mut culprit = Held::NULL;
    attempt(procedure, absent, name, |procedure, name| call(procedure, name, &raw mut culprit))
        .map_err(|errno| Failure { errno, culprit: culprit.adopt() })
}

fn describe_file(procedure: Option<StatProc>, name: &Value) -> Result<Stat, Errno> {
    let mut buffer = stat::empty();
    attempt(procedure, Errno::ENOENT, name, |describe, name| describe(name, &raw mut buffer))
        .map(|()| stat::from_c(&buffer))
}

impl Procedures {
    /// The data that this file system has for `name`, if it claims that. `name` must be a heap object.
    fn claim(&'static self, name: &Value) -> Option<ClientData> {
        let context = context_of(name);
        let is_current = |known: &&InternalRep| ptr::eq(known.owner, self) && known.context == context;
        if let Some(data) = name
            .cached::<Loans>()
            .and_then(|loans| loans.internal.borrow().as_ref().filter(is_current).map(|known| known.data))
        {
            return Some(data);
        }
        let (claims, mut data) = (self.claims?, ptr::null_mut());
        if call_c(|| claims(Held::of(name), &raw mut data)) == -1 {
            return None;
        }
        Loans::of(name).internal.replace(Some(InternalRep { owner: self, data, context }));
        Some(data)
    }
}

impl CFilesystem {
    fn matches(
        &self,
        interp: Option<&Interp>,
        folder: &Value,
        pattern: Option<&[u8]>,
        filter: Filter,
    ) -> Result<Vec<Value>, Error> {
        let Some(list) = self.procedures.list else { return Ok(Vec::new()) };
        let (mut found, pattern, types) = (Value::empty(), pattern.map(with_terminator), GlobTypes::from(filter));
        let pattern = pattern.as_ref().map_or(ptr::null(), |pattern| pattern.as_ptr());
        let types = if filter.kinds | filter.properties == 0 { ptr::null() } else { &raw const types };
        call_with_interp(interp, |interp| {
            lend(folder, |folder| list(interp, Held::by(&mut found), folder, pattern, types))
        })?;
        Ok(found.as_list()?.to_vec())
    }
}

impl Filesystem for CFilesystem {
    fn describe(&self, name: &Value) -> Value {
        // SAFETY: a file system's name is a C string.
        let own_name = Value::from(unsafe { c_text(self.procedures.name) });
        Value::list(
            [own_name].into_iter().chain(self.procedures.kind.and_then(|kind| lend(name, |name| kind(name).retain()))),
        )
    }

    fn claims(&self, name: &Value) -> bool {
        let mut name = name.clone();
        name.box_in_place();
        self.procedures.claim(&name).is_some()
    }

    fn separator(&self, name: &Value) -> Value {
        self.procedures
            .separator
            .and_then(|separator| lend(name, |name| separator(name).retain()))
            .unwrap_or_else(|| "/".into())
    }

    fn volumes(&self) -> Vec<Value> {
        self.procedures.volumes.and_then(|volumes| volumes().adopt()?.as_list().ok()).unwrap_or_default().to_vec()
    }

    fn stat(&self, name: &Value) -> Result<Stat, Errno> {
        describe_file(self.procedures.stat, name)
    }

    fn link_stat(&self, name: &Value) -> Result<Stat, Errno> {
        describe_file(self.procedures.link_stat.or(self.procedures.stat), name)
    }

    fn access(&self, name: &Value, mode: i32) -> Result<(), Errno> {
        attempt(self.procedures.access, Errno::ENOENT, name, |access, name| access(name, mode))
    }

    fn open(&self, interp: Option<&Interp>, name: &Value, mode: OpenMode, permissions: u32) -> IoResult<Rc<Channel>> {
        let (open, mut opened) = (self.procedures.open.ok_or(Errno::ENOENT)?, Err(Errno::ENOENT));
        let completion = call_with_interp(interp, |interp| {
            // SAFETY: the procedure returns null or a channel.
            opened = unsafe {
                Option::<Rc<Channel>>::from_c(lend(name, |name| open(interp, name, mode.flags, permissions as i32)))
            }
            .ok_or_else(Errno::last);
            opened.is_err().into()
        });
        opened.map_err(|errno| {
            completion.err().filter(|error| !error.value().is_empty()).map_or(IoError::Posix(errno), IoError::Raised)
        })
    }

    fn list(
        &self,
        interp: Option<&Interp>,
        folder: &Value,
        pattern: &[u8],
        filter: Filter,
    ) -> Result<Vec<Value>, Error> {
        self.matches(interp, folder, Some(pattern), filter)
    }

    fn exists(&self, interp: Option<&Interp>, name: &Value, filter: Filter) -> Result<bool, Error> {
        self.matches(interp, name, None, filter).map(|found| !found.is_empty())
    }

    fn mounts(&self, folder: &Value, pattern: &[u8]) -> Vec<Value> {
        self.matches(None, folder, Some(pattern), Filter { kinds: MOUNT_KIND, properties: 0 }).unwrap_or_default()
    }

    fn set_times(&self, name: &Value, actime: i64, modtime: i64) -> Result<(), Errno> {
        attempt(self.procedures.set_times, Errno::ENOENT, name, |set, name| {
            set(name, &mut libc::utimbuf { actime, modtime })
        })
    }

    fn read_link(&self, name: &Value) -> Result<Value, Errno> {
        let link = self.procedures.link.ok_or(Errno::ENOENT)?;
        lend(name, |name| link(name, Held::NULL, 0).adopt().ok_or_else(Errno::last))
    }

    fn create_link(&self, name: &Value, target: &Value, kind: LinkKind) -> Result<(), Errno> {
        let kind = if matches!(kind, LinkKind::Symbolic) { SYMBOLIC_LINK } else { HARD_LINK };
        attempt(self.procedures.link, Errno::ENOENT, name, |link, name| {
            (lend(target, |target| link(name, target, kind)) == Held::NULL).into()
        })
    }

    fn attribute_names(&self, name: &Value) -> Result<Vec<Value>, Errno> {
        let (Some(names), mut list) = (self.procedures.attribute_names, Held::NULL) else {
            return Ok(Vec::new());
        };
        let table = lend(name, |name| names(name, &raw mut list));
        if table.is_null() {
            return Ok(list.retain().ok_or_else(Errno::last)?.as_list().unwrap_or_default().to_vec());
        }
        // SAFETY: a table is C strings, up to a null pointer.
        Ok(unsafe {
            (0..)
                .map(|index| *table.add(index))
                .take_while(|name| !name.is_null())
                .map(|name| c_text(name).into())
                .collect()
        })
    }

    fn attribute(&self, interp: Option<&Interp>, name: &Value, index: usize) -> Result<Value, Error> {
        let (get, mut value) =
            (self.procedures.attribute.ok_or_else(|| Errno::ENOENT.error("could not read attribute"))?, None);
        call_with_interp(interp, |interp| {
            let mut found = Held::NULL;
            let code = lend(name, |name| get(interp, index as i32, name, &raw mut found));
            value = found.retain();
            code
        })?;
        Ok(value.unwrap_or_default())
    }

    fn set_attribute(&self, interp: Option<&Interp>, name: &Value, index: usize, value: &Value) -> Result<(), Error> {
        let set = self.procedures.set_attribute.ok_or_else(|| Errno::ENOENT.error("could not set attribute"))?;
        call_with_interp(interp, |interp| {
            lend(name, |name| lend(value, |value| set(interp, index as i32, name, value)))
        })?;
        Ok(())
    }

    fn create_directory(&self, name: &Value) -> Result<(), Errno> {
        attempt(self.procedures.create_directory, Errno::ENOENT, name, |create, name| create(name))
    }

    fn remove_directory(&self, name: &Value, is_recursive: bool) -> Result<(), Failure> {
        attempt_on_tree(self.procedures.remove_directory, Errno::ENOENT, name, |remove, name, culprit| {
            remove(name, is_recursive.into(), culprit)
        })
    }

    fn delete_file(&self, name: &Value) -> Result<(), Errno> {
        attempt(self.procedures.delete_file, Errno::ENOENT, name, |delete, name| delete(name))
    }

    fn copy_file(&self, source: &Value, target: &Value) -> Result<(), Errno> {
        attempt(self.procedures.copy_file, Errno::EXDEV, source, |copy, source| {
            lend(target, |target| copy(source, target))
        })
    }

    fn copy_directory(&self, source: &Value, target: &Value) -> Result<(), Failure> {
        attempt_on_tree(self.procedures.copy_directory, Errno::EXDEV, source, |copy, source, culprit| {
            lend(target, |target| copy(source, target, culprit))
        })
    }

    fn rename(&self, source: &Value, target: &Value) -> Result<(), Errno> {
        attempt(self.procedures.rename, Errno::EXDEV, source, |rename, source| {
            lend(target, |target| rename(source, target))
        })
    }

    fn change_directory(&self, name: &Value) -> Result<(), Errno> {
        match self.procedures.change_directory {
            Some(change) => attempt(Some(change), Errno::ENOENT, name, |change, name| change(name)),
            None if self.stat(name)?.is_directory() => self.access(name, libc::R_OK),
            None => Err(Errno::ENOTDIR),
        }
    }
}

fn registered(is_wanted: impl Fn(&CFilesystem) -> bool) -> Option<Rc<CFilesystem>> {
    REGISTERED.try_with(|all| all.borrow().iter().rfind(|own| is_wanted(own)).cloned()).ok()?
}

pub fn Tcl_FSRegister(data: ClientData, procedures: Option<&'static Procedures>) -> i32 {
    let Some(procedures) = procedures else { return TCL_ERROR };
    let own = Rc::new(CFilesystem { procedures, data });
    REGISTERED.with_borrow_mut(|all| all.push(Rc::clone(&own)));
    fs::register(own);
    Tcl_FSMountsChanged(Ignored);
    TCL_OK
}

pub fn Tcl_FSUnregister(procedures: *const Procedures) -> i32 {
    let Some(own) = registered(|own| ptr::eq(own.procedures, procedures)) else { return TCL_ERROR };
    REGISTERED.with_borrow_mut(|all| all.retain(|other| !Rc::ptr_eq(other, &own)));
    fs::unregister(&(own as Rc<dyn Filesystem>));
    Tcl_FSMountsChanged(Ignored);
    TCL_OK
}

pub fn Tcl_FSData(procedures: *const Procedures) -> Option<ClientData> {
    registered(|own| ptr::eq(own.procedures, procedures)).map(|own| own.data)
}

pub fn Tcl_FSMountsChanged(_procedures: Ignored) {
    MOUNT_CHANGES.set(MOUNT_CHANGES.get() + 1);
}

pub fn Tcl_FSGetFileSystemForPath(name: Object) -> Option<&'static Procedures> {
    let owner = fs::owner(&name).ok()?;
    Some(registered(|own| ptr::addr_eq(own, Rc::as_ptr(&owner))).map_or(&NATIVE, |own| own.procedures))
}

pub fn Tcl_FSGetInternalRep(name: Object, procedures: &'static Procedures) -> Option<ClientData> {
    if ptr::eq(procedures, &NATIVE) {
        return Tcl_FSGetNativePath(name).map(|native| native.cast_mut().cast());
    }
    Some(procedures.claim(&name)?).filter(|data| !data.is_null()).or_else(|| {
        let data = procedures.create_internal?(Held::of(&name));
        Loans::of(&name).internal.replace(Some(InternalRep { owner: procedures, data, context: context_of(&name) }));
        Some(data)
    })
}

pub unsafe fn Tcl_FSNewNativePath(procedures: &'static Procedures, data: ClientData) -> Option<Value> {
    if ptr::eq(procedures, &NATIVE) {
        // SAFETY: a native name is a C string from `Tcl_Alloc`, which the caller gives up.
        let name = Value::from(pinion_system::encoding::from_system(unsafe { c_text(data.cast()) }));
        crate::utility::memory::Disposal::Dynamic.dispose(data.cast());
        return Some(name);
    }
    let name = procedures.internal_to_name?(data).retain()?;
    Loans::of(&name).internal.replace(Some(InternalRep { owner: procedures, data, context: context_of(&name) }));
    Some(name)
}
