//! Raises a thread's attention at a given time, so that code under a time limit runs at full speed until then.
//!
//! The thread and its watcher share one word: the earliest deadline asked for since the alarm last rang. Later deadlines
//! are forgotten, because the check that follows a ring asks for them again.

use std::cell::RefCell;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire};
use std::sync::{Arc, Once};
use std::thread::{self, Thread};
use std::time::{Duration, SystemTime};

use pinion_value::interrupt::{self, Attention};

use crate::background;

/// The system's clock may be set while the watcher sleeps.
const LONGEST_NAP: Duration = Duration::from_millis(250);
const NEVER: u64 = u64::MAX;
const DISMISSED: u64 = 0;

/// A thread that watches the clock. It ends when this is dropped.
struct Watcher {
    /// In microseconds since the epoch, or one of the constants above.
    due: Arc<AtomicU64>,
    thread: Thread,
}

thread_local!(static WATCHER: RefCell<Option<Watcher>> = const { RefCell::new(None) });

/// The time in the unit of deadlines: microseconds since the epoch.
pub(super) fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_micros() as u64)
}

/// Sees to it that [`Attention::LIMITS`] is raised by `deadline`, which is after [`now`]. It may be raised earlier.
pub(super) fn set(deadline: u64) {
    let is_set = WATCHER.try_with(|watcher| {
        let mut watcher = watcher.borrow_mut();
        if watcher.is_none() {
            *watcher = Watcher::start();
        }
        watcher.as_ref().inspect(|watcher| watcher.wake_by(deadline)).is_some()
    });
    if is_set != Ok(true) {
        interrupt::raise(Attention::LIMITS);
    }
}

impl Watcher {
    fn start() -> Option<Self> {
        static FOLLOW_FORKS: Once = Once::new();
        // SAFETY: the handler takes no lock, and touches only the state of the thread that forked.
        FOLLOW_FORKS.call_once(|| _ = unsafe { libc::pthread_atfork(None, None, Some(forget_watcher)) });
        let due = Arc::new(AtomicU64::new(NEVER));
        let (shared, attention) = (Arc::clone(&due), interrupt::attention());
        let thread = background::spawn("pinion-alarm", background::SMALL_STACK, move || watch(&shared, &attention));
        Some(Self { due, thread: thread.ok()?.thread().clone() })
    }

    fn wake_by(&self, deadline: u64) {
        if self.due.fetch_min(deadline, AcqRel) > deadline {
            self.thread.unpark();
        }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.wake_by(DISMISSED);
    }
}

/// The child of a `fork` has lost the watcher's thread. Its next check starts another.
extern "C" fn forget_watcher() {
    if let Ok(Some(_)) = WATCHER.try_with(RefCell::take) {
        interrupt::raise(Attention::LIMITS);
    }
}

fn watch(due: &AtomicU64, attention: &Attention) {
    loop {
        match due.load(Acquire) {
            DISMISSED => return,
            NEVER => thread::park(),
            deadline => match deadline.checked_sub(now()) {
                Some(left @ 1..) => thread::park_timeout(Duration::from_micros(left).min(LONGEST_NAP)),
                _ if due.compare_exchange(deadline, NEVER, AcqRel, Acquire).is_ok() => {
                    attention.raise(Attention::LIMITS)
                }
                _ => {}
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;

    /// Each deadline is asked for just as the one before passes, while the watcher is waking up for that.
    #[test]
    fn no_deadline_is_lost_to_the_one_before() {
        let attention = interrupt::attention();
        for _ in 0..200 {
            let first = now() + 200;
            set(first);
            while now() < first {}
            let (second, start) = (now() + 500, Instant::now());
            set(second);
            loop {
                while !attention.take(Attention::LIMITS) {
                    assert!(start.elapsed() < Duration::from_secs(60), "the alarm never rang");
                    thread::yield_now();
                }
                if now() >= second {
                    break;
                }
                set(second);
            }
        }
    }
}
