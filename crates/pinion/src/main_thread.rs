//! Spares the main thread the destructors of its thread-locals. They would only free memory as the process ends, and
//! registering them would start the C library's allocator, which a short script has no other use for.

use std::cell::Cell;
use std::ffi::{c_int, c_void};

thread_local!(static IS_MAIN: Cell<bool> = const { Cell::new(false) });

/// Call this in the main thread, before it uses any other thread-local.
pub fn skip_destructors() {
    IS_MAIN.set(true);
}

unsafe extern "C" {
    fn __real___cxa_thread_atexit_impl(destructor: *mut c_void, object: *mut c_void, library: *mut c_void) -> c_int;
}

/// The build script has the linker send the shell's own registrations here. Those of loaded libraries do not come.
// SAFETY: nothing else has this name.
#[unsafe(no_mangle)]
unsafe extern "C" fn __wrap___cxa_thread_atexit_impl(
    destructor: *mut c_void,
    object: *mut c_void,
    library: *mut c_void,
) -> c_int {
    // SAFETY: the caller's promises are passed on.
    if IS_MAIN.get() { 0 } else { unsafe { __real___cxa_thread_atexit_impl(destructor, object, library) } }
}
