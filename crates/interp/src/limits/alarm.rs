//! Raises a thread's attention at a given time, so that code under a time limit runs at full speed until then.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, SystemTime};

use pinion_value::interrupt::{self, Attention};

/// The system's clock may be set while the watcher sleeps.
const LONGEST_NAP: Duration = Duration::from_millis(250);

/// A thread that watches the clock. It ends when this is dropped.
struct Watcher {
    requests: Sender<SystemTime>,
    due: SystemTime,
}

thread_local!(static WATCHER: RefCell<Option<Watcher>> = const { RefCell::new(None) });

/// Sees to it that [`Attention::LIMITS`] is raised by `deadline`, which is after `now`. It may be raised earlier.
pub(super) fn set(deadline: SystemTime, now: SystemTime) {
    let is_set = WATCHER.try_with(|watcher| {
        let mut watcher = watcher.borrow_mut();
        if watcher.is_none() {
            *watcher = start();
        }
        watcher.as_mut().is_some_and(|watcher| {
            if now < watcher.due && watcher.due <= deadline {
                return true;
            }
            watcher.due = deadline;
            watcher.requests.send(deadline).is_ok()
        })
    });
    if is_set != Ok(true) {
        interrupt::raise(Attention::LIMITS);
    }
}

fn start() -> Option<Watcher> {
    let (requests, inbox) = mpsc::channel();
    let attention = interrupt::attention();
    let thread = std::thread::Builder::new().name("pinion-alarm".into()).stack_size(64 << 10);
    thread.spawn(move || watch(&inbox, &attention)).ok()?;
    Some(Watcher { requests, due: SystemTime::UNIX_EPOCH })
}

fn watch(inbox: &Receiver<SystemTime>, attention: &Arc<Attention>) {
    while let Ok(mut due) = inbox.recv() {
        while let Ok(remaining) = due.duration_since(SystemTime::now()) {
            match inbox.recv_timeout(remaining.min(LONGEST_NAP)) {
                Ok(request) => due = due.min(request),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
        attention.raise(Attention::LIMITS);
    }
}
