//! Error numbers, signals, the environment and child processes.

use std::collections::BTreeSet;
use std::ffi::{CStr, CString};
use std::sync::Mutex;

use pinion_interp::{Exception, TclResult};
use pinion_system::posix::{self, Errno};
use pinion_system::{encoding, env, process};
use pinion_value::Value;

use crate::boundary::{CLayout, IntoC, Pointer};
use crate::interp::Handle;
use crate::interp::result::Tcl_SetObjErrorCode;
use crate::utility::sync::locked;

/// A C string that lasts for ever. Use it only for texts of which there are few.
pub fn permanent(text: impl AsRef<[u8]>) -> &'static CStr {
    static TEXTS: Mutex<BTreeSet<&CStr>> = Mutex::new(BTreeSet::new());
    let (text, mut texts) = (CString::new(text.as_ref()).unwrap_or_default(), locked(&TEXTS));
    texts.get(&*text).copied().unwrap_or_else(|| {
        let kept = &*Box::leak(text.into_boxed_c_str());
        texts.insert(kept);
        kept
    })
}

/// A result in the manner of a system call: on failure, `errno` is set and C gets -1 or a null pointer.
pub struct Syscall<T>(pub Result<T, Errno>);

impl<T> Syscall<T> {
    fn settle(self) -> Option<T> {
        self.0.map_err(|errno| Tcl_SetErrno(errno.0)).ok()
    }
}

macro_rules! failing_with {
    ($($raw:ty: $failure:expr),*) => {$(
        impl<T: IntoC<$raw>> IntoC<$raw> for Syscall<T> {
            unsafe fn into_c(self, interp: Pointer) -> $raw {
                // SAFETY: the caller's promise is passed on.
                self.settle().map_or($failure, |item| unsafe { item.into_c(interp) })
            }
        }
    )*};
}

failing_with!(i32: -1, i64: -1, Pointer: std::ptr::null_mut());

/// Leaves the reason for a failure in `errno` too: the one in its `errorCode`, or else `EINVAL`.
pub fn with_errno<T>(outcome: Result<T, impl Into<Exception>>) -> TclResult<T> {
    outcome.map_err(Into::into).inspect_err(|error| {
        let words = error.error_code().as_list().unwrap_or_default();
        let name = words.get(1).filter(|_| words[0] == "POSIX");
        let number = name.and_then(|name| (1..=libc::EHWPOISON).find(|&number| name == Errno(number).name()));
        Tcl_SetErrno(number.unwrap_or(libc::EINVAL));
    })
}

pub fn Tcl_GetErrno() -> i32 {
    Errno::last().0
}

pub fn Tcl_SetErrno(number: i32) {
    // SAFETY: the location is this thread's own.
    unsafe { *libc::__errno_location() = number }
}

pub fn Tcl_ErrnoId() -> &'static CStr {
    permanent(Errno::last().name())
}

pub fn Tcl_ErrnoMsg(number: i32) -> &'static CStr {
    permanent(&*Errno(number).message())
}

pub fn Tcl_PosixError(handle: Option<&Handle>) -> &'static CStr {
    let errno = Errno::last();
    handle.inspect(|handle| Tcl_SetObjErrorCode(handle, Value::list(errno.code())));
    let message = Tcl_ErrnoMsg(errno.0);
    Tcl_SetErrno(errno.0);
    message
}

pub fn Tcl_SignalId(signal: i32) -> &'static CStr {
    permanent(posix::signal_name(signal))
}

pub fn Tcl_SignalMsg(signal: i32) -> &'static CStr {
    permanent(posix::signal_message(signal))
}

pub fn Tcl_GetHostName() -> &'static CStr {
    permanent(rustix::system::uname().nodename().to_bytes())
}

pub fn Tcl_PutEnv(assignment: &[u8]) {
    let assignment = encoding::from_system(assignment);
    if let Some(equals @ 1..) = assignment.iter().position(|&byte| byte == b'=') {
        env::set(&assignment[..equals], &assignment[equals + 1..]);
    }
}

/// `Tcl_Pid`: a process's number in the place of a pointer.
#[repr(transparent)]
pub struct Pid(isize);

impl CLayout for Pid {}

pub fn Tcl_DetachPids(processes: &[Pid]) {
    process::detach(processes.iter().map(|process| process.0 as i32));
}

pub fn Tcl_ReapDetachedProcs() {
    process::reap_detached();
}

pub unsafe fn Tcl_WaitPid(process: Pointer, status: *mut i32, options: i32) -> Pointer {
    loop {
        // SAFETY: the status is null or a place for one.
        match unsafe { libc::waitpid(process.addr() as i32, status, options) } {
            -1 if Errno::last().0 == libc::EINTR => {}
            ended => return ended as isize as Pointer,
        }
    }
}
