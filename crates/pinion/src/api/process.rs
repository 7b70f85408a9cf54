//! Choices that a program makes once, for all its interpreters.

use std::alloc::{GlobalAlloc, Layout};

/// The allocator that Pinion uses for values, offered for the rest of the program.
///
/// Everything works without it. With it, scripts run faster, and a
/// [memory limit](crate::Interp::set_memory_limit) counts exactly what its interpreter holds.
///
/// ```standalone_crate
/// #[global_allocator]
/// static ALLOCATOR: pinion::Allocator = pinion::Allocator;
///
/// fn main() {
///     let tcl = pinion::Interp::sandbox();
///     tcl.set_memory_limit(Some(1 << 20));
///     let error = tcl.eval::<()>("while 1 {dict set squares [incr i] 0}").unwrap_err();
///     assert_eq!(error.code(), ["TCL", "LIMIT", "MEMORY"]);
/// }
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Allocator;

// SAFETY: every call, with its caller's promises, goes to one other allocator.
#[allow(unsafe_op_in_unsafe_fn, reason = "each function is that one call")]
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        pinion_value::Allocator.alloc(layout)
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        pinion_value::Allocator.alloc_zeroed(layout)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        pinion_value::Allocator.dealloc(block, layout)
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        pinion_value::Allocator.realloc(block, layout, size)
    }
}

/// Gives the `load` command to the interpreters that are made from now on, sandboxes excepted, so that they can use
/// packages written in C. This needs the `extensions` feature.
///
/// # Safety
/// A script can then run any machine code in this process. Everything that scripts load must be sound.
///
/// ```
/// // SAFETY: the script loads nothing.
/// unsafe { pinion::allow_extensions() };
/// assert_eq!(pinion::Interp::new().eval::<String>("info commands load")?, "load");
/// # Ok::<(), pinion::Error>(())
/// ```
#[cfg(feature = "extensions")]
pub unsafe fn allow_extensions() {
    pinion_capi::prepare_process();
}
