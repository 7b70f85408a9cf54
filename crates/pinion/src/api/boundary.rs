//! Keeps panics out of the evaluator.
//!
//! Its frames are linked through the native stack and are not unlinked by unwinding, so no panic may pass through it:
//! one from the host's code is caught before it gets there, and one of its own ends the process.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::{mem, process, thread};

/// Runs the evaluator's code.
pub(super) fn without_unwinding<T>(work: impl FnOnce() -> T) -> T {
    catch(work).unwrap_or_else(|_fault| process::abort())
}

/// Runs the host's code.
pub(super) fn catch<T>(work: impl FnOnce() -> T) -> thread::Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work))
}

/// Drops what may panic in being dropped.
pub(super) fn discard<T>(thing: T) {
    if let Err(payload) = catch(|| drop(thing)) {
        // Dropping this could panic again, without end.
        mem::forget(payload);
    }
}

pub(super) fn message_of(payload: Box<dyn Any + Send>) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let message = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message").to_owned();
    discard(payload);
    message
}
