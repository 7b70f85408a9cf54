//! The threads that Pinion starts for itself, which a host should never notice.

use std::os::unix::thread::JoinHandleExt;
use std::thread::{Builder, JoinHandle};
use std::{io, mem, ptr};

/// Enough for a thread that only keeps time.
pub(crate) const SMALL_STACK: usize = 64 << 10;

/// Runs `work` in a thread that blocks every signal, so that those meant for the host's threads never land on it.
pub fn spawn(name: &str, stack_size: usize, work: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    // SAFETY: the signal sets are valid. A new thread inherits the mask.
    unsafe {
        let (mut all, mut usual) = (mem::zeroed(), mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut usual);
        let started = Builder::new().name(name.into()).stack_size(stack_size).spawn(work);
        libc::pthread_sigmask(libc::SIG_SETMASK, &usual, ptr::null_mut());
        started
    }
}

/// Keeps `helper` off the caller's processor, if the caller may use others. A scheduler that saves power would wake it
/// there, and its work would then delay the caller's.
pub fn keep_apart(helper: &JoinHandle<()>) {
    // SAFETY: an empty set is all zeros, each call is given the set's size, and the handle keeps the thread's name valid.
    unsafe {
        let mut others: libc::cpu_set_t = mem::zeroed();
        let Ok(own) = usize::try_from(libc::sched_getcpu()) else { return };
        if libc::sched_getaffinity(0, size_of_val(&others), &mut others) == 0 && libc::CPU_COUNT(&others) > 1 {
            libc::CPU_CLR(own, &mut others);
            libc::pthread_setaffinity_np(helper.as_pthread_t(), size_of_val(&others), &others);
        }
    }
}
