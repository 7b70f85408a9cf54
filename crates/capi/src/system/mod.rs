//! Channels, events, encodings, files, processes and compression.

pub mod channel_driver;
pub mod channel_open;
pub mod channel_type;
pub mod channels;
pub mod encodings;
pub mod events;
pub mod file_driver;
pub mod files;
pub mod notifier;
pub mod paths;
pub mod posix;
pub mod stat;
pub mod time;
pub mod zlib;

use pinion_interp::stack::{C_HEADROOM, with_stack};
use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::Value;

use crate::boundary::{Pointer, TCL_OK};
use crate::interp::Handle;

/// Calls C with the stack that it may expect, which a coroutine's may not have.
#[inline]
fn call_c<T>(function: impl FnOnce() -> T) -> T {
    with_stack(C_HEADROOM, function).unwrap_or_else(|_| crate::utility::panic::fail("unable to alloc a stack"))
}

/// Calls a driver's function that takes an interpreter, or null, in which to leave its error.
fn call_with_interp(interp: Option<&Interp>, function: impl FnOnce(Pointer) -> i32) -> TclResult {
    match interp.map(Handle::of) {
        Some(handle) => handle.call(|| function(handle.pointer())),
        None if call_c(|| function(std::ptr::null_mut())) == TCL_OK => Ok(Value::empty()),
        None => Err(Exception::error(())),
    }
}
