//! One word per thread that says "stop and look": for limits, cancellation, signals and the profiler.
//!
//! Anything may raise a bit, from any thread or a signal handler. Loops and calls test the whole word, and only when
//! it is not zero ask what the matter is.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::{Arc, OnceLock};

use crate::Error;

/// The reasons for attention, one bit each.
#[derive(Default)]
#[repr(transparent)]
pub struct Attention(AtomicU32);

impl Attention {
    /// An operation that cannot return an error has left one in [`defer`].
    pub const DEFERRED_ERROR: u32 = 1;
    /// A limit is in force or a cancellation is pending.
    pub const LIMITS: u32 = 2;
    /// An asynchronous handler is ready.
    pub const ASYNC: u32 = 4;
    /// The profiler wants a sample.
    pub const SAMPLE: u32 = 8;
    /// The user has pressed Control-C. Every poll fails until the prompt lowers this, so `catch` cannot ignore it.
    pub const INTERRUPT: u32 = 16;
    /// Another thread has left a request for [`REQUEST_TAKER`].
    pub const REQUEST: u32 = 32;

    #[inline(always)]
    pub fn reasons(&self) -> u32 {
        self.0.load(Relaxed)
    }

    pub fn raise(&self, reason: u32) {
        self.0.fetch_or(reason, Release);
    }

    /// Lowers `reason`, and says whether it was raised. If so, what was done before it was raised can be seen.
    pub fn take(&self, reason: u32) -> bool {
        self.reasons() & reason != 0 && self.0.fetch_and(!reason, Acquire) & reason != 0
    }
}

/// Decides whether a long operation on values must stop.
pub type Check = Rc<dyn Fn() -> Result<(), Error>>;

thread_local! {
    static ATTENTION: Arc<Attention> = Arc::default();
    static CHECK: RefCell<Option<Check>> = const { RefCell::new(None) };
    static DEFERRED: RefCell<Option<Error>> = const { RefCell::new(None) };
}

/// Takes up what other threads have asked of the calling one, such as a cancellation from C. It runs no script.
pub static REQUEST_TAKER: OnceLock<fn()> = OnceLock::new();

pub fn take_up_requests() {
    if ATTENTION.with(|word| word.take(Attention::REQUEST)) {
        REQUEST_TAKER.get().inspect(|take| take());
    }
}

/// This thread's word.
pub fn attention() -> Arc<Attention> {
    ATTENTION.with(Arc::clone)
}

/// Raises `reason` in this thread's word.
pub fn raise(reason: u32) {
    _ = ATTENTION.try_with(|word| word.raise(reason));
}

/// Installs the running interpreter's check, and returns the one that it replaces.
pub fn replace_check(check: Option<Check>) -> Option<Check> {
    CHECK.replace(check)
}

/// Call this now and then in a long loop that has no interpreter at hand.
#[inline]
pub fn poll() -> Result<(), Error> {
    if ATTENTION.try_with(|word| word.reasons()).unwrap_or(0) == 0 { Ok(()) } else { attend() }
}

#[cold]
fn attend() -> Result<(), Error> {
    take_deferred()?;
    take_up_requests();
    CHECK.with_borrow(Clone::clone).map_or(Ok(()), |check| check())
}

/// Like [`poll`], for a loop over names, which takes long only if they are.
#[inline]
pub fn poll_if_long(name: &[u8]) -> Result<(), Error> {
    if name.len() > 256 { poll() } else { Ok(()) }
}

/// How many quick steps, such as bytes read or elements made, a loop may take between polls.
pub const STRETCH: usize = 1 << 12;

/// Like [`poll`], for a loop of quick steps. `position` must move by no more than one character's bytes at a time.
#[inline(always)]
pub fn poll_at(position: usize) -> Result<(), Error> {
    const LONGEST_STEP: usize = 8;
    if position % STRETCH < STRETCH - LONGEST_STEP { Ok(()) } else { poll_out_of_line() }
}

#[cold]
fn poll_out_of_line() -> Result<(), Error> {
    poll()
}

/// Like [`poll`], for a loop that cannot return an error. The loop must end, and its outcome must not be kept.
#[inline]
pub fn is_stopped() -> bool {
    poll().map_err(defer).is_err()
}

/// The same for [`poll_at`].
#[inline(always)]
pub fn is_stopped_at(position: usize) -> bool {
    poll_at(position).map_err(defer).is_err()
}

/// Leaves `error` to be raised when the running command ends.
#[cold]
pub fn defer(error: Error) {
    DEFERRED.set(Some(error));
    attention().raise(Attention::DEFERRED_ERROR);
}

/// Defers an error that is also returned, for callers that take any error for a plain "no".
#[cold]
pub(crate) fn defer_copy(error: &Error) {
    defer(error.clone());
}

pub fn take_deferred() -> Result<(), Error> {
    if ATTENTION.with(|word| word.reasons()) & Attention::INTERRUPT != 0 {
        return Err(Error::new("interrupted").with_code(["TCL", "CANCEL", "INTERRUPT"]));
    }
    if ATTENTION.with(|word| word.take(Attention::DEFERRED_ERROR)) {
        DEFERRED.take().map_or(Ok(()), Err)
    } else {
        Ok(())
    }
}
