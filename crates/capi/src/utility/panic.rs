//! `Tcl_Panic`: the end of the process after a broken promise.

use std::ffi::c_char;
use std::io::Write;
use std::sync::atomic::{AtomicPtr, Ordering};

use crate::boundary::{Pointer, VaList, with_terminator};

type PanicProc = unsafe extern "C" fn(*const c_char, ...);

static PANIC_PROC: AtomicPtr<std::ffi::c_void> = AtomicPtr::new(std::ptr::null_mut());

unsafe extern "C" {
    fn vsnprintf(buffer: *mut u8, size: usize, format: *const c_char, arguments: *mut VaList) -> i32;
}

#[cold]
pub fn fail(message: &str) -> ! {
    // SAFETY: only `Tcl_SetPanicProc` stores the pointer, and the format takes the one string that follows it.
    unsafe {
        match std::mem::transmute::<Pointer, Option<PanicProc>>(PANIC_PROC.load(Ordering::Acquire)) {
            Some(report) => report(c"%s".as_ptr(), with_terminator(message.as_bytes()).as_ptr()),
            None => _ = writeln!(std::io::stderr(), "{message}"),
        }
    }
    std::process::abort()
}

pub fn Tcl_SetPanicProc(report: Pointer) {
    PANIC_PROC.store(report, Ordering::Release);
}

pub unsafe fn Tcl_Panic(format: *const c_char, arguments: &mut VaList) {
    let mut message = [0; 4096];
    // SAFETY: the arguments suit the format, and the size is the buffer's.
    let length = unsafe { vsnprintf(message.as_mut_ptr(), message.len(), format, arguments) };
    fail(&String::from_utf8_lossy(&message[..length.clamp(0, 4095) as usize]))
}

pub unsafe fn Tcl_PanicVA(format: *const c_char, arguments: &mut VaList) {
    // SAFETY: the two functions ask the same of their callers.
    unsafe { Tcl_Panic(format, arguments) }
}
