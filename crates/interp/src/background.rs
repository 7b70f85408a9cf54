//! The threads that Pinion starts for itself, which a host should never notice.

use std::thread::{Builder, Thread};
use std::{io, mem, ptr};

/// Enough for a thread that only keeps time.
pub(crate) const SMALL_STACK: usize = 64 << 10;

/// Runs `work` in a thread that blocks every signal, so that those meant for the host's threads never land on it.
pub fn spawn(name: &str, stack_size: usize, work: impl FnOnce() + Send + 'static) -> io::Result<Thread> {
    // SAFETY: the signal sets are valid. A new thread inherits the mask.
    unsafe {
        let (mut all, mut usual) = (mem::zeroed(), mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut usual);
        let started = Builder::new().name(name.into()).stack_size(stack_size).spawn(work);
        libc::pthread_sigmask(libc::SIG_SETMASK, &usual, ptr::null_mut());
        started.map(|handle| handle.thread().clone())
    }
}
