//! Shared libraries as files: opening one, finding its symbols, and closing it.

use std::ffi::{CStr, CString, c_void};
use std::fs::File;
use std::io::Write;
use std::os::fd::IntoRawFd;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::ptr::NonNull;

use pinion_interp::{Exception, Interp, TclResult, message};
use pinion_system::encoding::{from_system, to_system};
use pinion_system::fs;
use pinion_value::Value;

use crate::boundary::{CLayout, Ignored, Object, Out, Pointer, c_text};

pub const GLOBAL: i32 = 1;
pub const LAZY: i32 = 2;

/// An open library, which is also a `Tcl_LoadHandle`. Dropping it leaves its code in place, since that may be in use.
pub struct Library(NonNull<c_void>);

// SAFETY: the loader's handles are process-wide.
unsafe impl Send for Library {}

impl CLayout for Library {}

fn loader_error() -> Value {
    // SAFETY: the message is null or a C string, and is copied at once.
    from_system(unsafe { c_text(libc::dlerror().cast()) }).into()
}

/// A name by which the loader can read the file. One in a virtual file system is copied into memory.
fn native_file(interp: Option<&Interp>, path: &Value) -> Option<PathBuf> {
    let Some(filesystem) = fs::virtual_owner(path) else {
        return std::path::absolute(fs::native_path(path).ok()?).ok();
    };
    let contents = filesystem.read(interp, path).ok()?;
    let mut copy = File::from(rustix::fs::memfd_create("extension", rustix::fs::MemfdFlags::CLOEXEC).ok()?);
    copy.write_all(&contents).ok()?;
    // The loader knows libraries by name, so the descriptor stays open to keep this name from being used again.
    Some(format!("/proc/self/fd/{}", copy.into_raw_fd()).into())
}

/// Makes the functions of C's mathematical library visible to the whole process.
fn open_math_library() -> Option<NonNull<c_void>> {
    // SAFETY: the name is a C string, and the library is the system's own.
    NonNull::new(unsafe { libc::dlopen(c"libm.so.6".as_ptr(), libc::RTLD_LAZY | libc::RTLD_GLOBAL) })
}

pub fn math_function(name: &CStr) -> Option<NonNull<c_void>> {
    // SAFETY: the library is open, and the name is a C string.
    NonNull::new(unsafe { libc::dlsym(open_math_library()?.as_ptr(), name.as_ptr()) })
}

impl Library {
    /// Opens the file at `path`, or else has the loader search for that name.
    pub fn open(interp: Option<&Interp>, path: &Value, flags: i32) -> TclResult<Library> {
        // Tcl is linked to it, so some extensions use it without saying so.
        open_math_library();
        let mode = if flags & GLOBAL != 0 { libc::RTLD_GLOBAL } else { libc::RTLD_LOCAL }
            | if flags & LAZY != 0 { libc::RTLD_LAZY } else { libc::RTLD_NOW };
        let open = |name: Vec<u8>| {
            // SAFETY: the name is a C string. Running the library's code is what the caller asks for.
            NonNull::new(unsafe { libc::dlopen(CString::new(name).ok()?.as_ptr(), mode) }).map(Library)
        };
        native_file(interp, path)
            .and_then(|file| open(file.into_os_string().into_vec()))
            .or_else(|| open(to_system(path.bytes()).to_vec()))
            .ok_or_else(|| Exception::error(message!("couldn't load file \"", path, "\": ", loader_error())))
    }

    pub fn symbol(&self, name: &[u8]) -> TclResult<Pointer> {
        let find = |name: &[u8]| {
            // SAFETY: the library is open, and the name is a C string.
            NonNull::new(unsafe { libc::dlsym(self.0.as_ptr(), CString::new(name).ok()?.as_ptr()) })
        };
        let address = find(name).or_else(|| find(&[b"_", name].concat())).map(NonNull::as_ptr);
        address.ok_or_else(|| {
            Exception::lookup(
                message!("cannot find symbol \"", name, "\": ", loader_error()),
                "LOAD_SYMBOL",
                &name.into(),
            )
        })
    }

    /// Gives the library to C, or closes it if the symbols that C wanted were not `found`.
    fn hand_over(self, found: TclResult<()>, result: Out<*mut Library>) -> TclResult<()> {
        match found {
            Ok(()) => result.set(Box::into_raw(Box::new(self))),
            Err(_) => self.close(),
        }
        found
    }

    /// The caller must know that none of the library's code is in use.
    pub fn close(self) {
        // SAFETY: the library is open, and this gives it up.
        unsafe { libc::dlclose(self.0.as_ptr()) };
    }
}

pub unsafe fn Tcl_LoadFile(
    interp: Option<&Interp>,
    path: Object,
    names: *const *const u8,
    flags: i32,
    addresses: *mut Pointer,
    result: Out<*mut Library>,
) -> TclResult<()> {
    let library = Library::open(interp, &path, flags)?;
    // SAFETY: the names are null or end with a null pointer, and there is room for as many addresses.
    let found = unsafe {
        let mut indices = (0..).take_while(|&index| !names.is_null() && !(*names.add(index)).is_null());
        indices.try_for_each(|index| {
            library.symbol(c_text(*names.add(index))).map(|address| addresses.add(index).write(address))
        })
    };
    library.hand_over(found, result)
}

pub fn Tcl_FSLoadFile(
    interp: Option<&Interp>,
    path: Object,
    first_name: Option<&[u8]>,
    second_name: Option<&[u8]>,
    first: Out<Pointer>,
    second: Out<Pointer>,
    result: Out<*mut Library>,
    unload: Out<extern "C" fn(Box<Library>)>,
) -> TclResult<()> {
    extern "C" fn close(library: Box<Library>) {
        library.close();
    }
    let library = Library::open(interp, &path, 0)?;
    let found = [(first_name, first), (second_name, second)].into_iter().try_for_each(|(name, place)| {
        name.map_or(Ok(std::ptr::null_mut()), |name| library.symbol(name)).map(|address| place.set(address))
    });
    unload.set(close);
    library.hand_over(found, result)
}

pub fn Tcl_FindSymbol(_interp: Ignored, library: &Library, name: &[u8]) -> TclResult<Pointer> {
    library.symbol(name)
}

#[allow(clippy::boxed_local, reason = "C gives up the box")]
pub fn Tcl_FSUnloadFile(_interp: Ignored, library: Box<Library>) {
    library.close();
}
