//! The way into a thread's event loop from other threads and from signal handlers.

use std::cell::RefCell;
use std::mem::{self, ManuallyDrop};
use std::os::fd::OwnedFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rustix::event::{EventfdFlags, eventfd};

use super::{Event, Kinds, Position, notifier, poller, queue_event};

pub struct Mailbox {
    events: Mutex<Vec<(Box<dyn Event + Send>, Position)>>,
    has_events: AtomicBool,
    /// Readable once the thread should wake. Absent only if the process had no descriptor left.
    pub(super) bell: Option<OwnedFd>,
}

thread_local! {
    static CURRENT: ManuallyDrop<RefCell<Option<Arc<Mailbox>>>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

pub(super) fn new_bell() -> Option<OwnedFd> {
    eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK).and_then(poller::above_standard).ok()
}

impl Mailbox {
    /// The mailbox of the calling thread.
    pub fn current() -> Arc<Mailbox> {
        existing().unwrap_or_else(|| {
            let mailbox =
                Arc::new(Mailbox { events: Mutex::default(), has_events: AtomicBool::new(false), bell: new_bell() });
            poller::clean_up_at_thread_exit();
            CURRENT.with(|current| current.replace(Some(mailbox.clone())));
            mailbox
        })
    }

    /// Queues an event on the mailbox's thread, which may sleep on until [`Mailbox::alert`].
    pub fn post(&self, event: Box<dyn Event + Send>, position: Position) {
        self.events.lock().unwrap_or_else(PoisonError::into_inner).push((event, position));
        self.has_events.store(true, Ordering::Release);
    }

    /// Makes the thread's event loop return, as if it had served an event.
    pub fn nudge(&self) {
        struct Nudge;

        impl Event for Nudge {
            fn service(&mut self, _: Kinds) -> bool {
                true
            }
        }
        self.post(Box::new(Nudge), Position::Tail);
        self.alert();
    }

    /// Wakes the thread if it waits for events. A signal handler may call this.
    pub fn alert(&self) {
        if let Some(bell) = &self.bell {
            // The only failure is a full counter, which wakes the thread as well.
            let _ = rustix::io::write(bell, &1u64.to_ne_bytes());
        }
        if let Some(notifier) = notifier::replacement() {
            notifier.alert(self);
        }
    }
}

/// The thread's mailbox, if anyone has asked for it.
pub(super) fn existing() -> Option<Arc<Mailbox>> {
    CURRENT.with(|current| current.borrow().clone())
}

pub(super) fn release() {
    CURRENT.with(|current| current.take());
}

/// Moves posted events to the thread's queue.
pub(super) fn collect() {
    if let Some(mailbox) = existing()
        && mailbox.has_events.swap(false, Ordering::Acquire)
    {
        let events = mem::take(&mut *mailbox.events.lock().unwrap_or_else(PoisonError::into_inner));
        for (event, position) in events {
            queue_event(event, position);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::event::do_one_event;

    struct Raise(Arc<AtomicBool>);

    impl Event for Raise {
        fn service(&mut self, _: Kinds) -> bool {
            self.0.store(true, Ordering::Relaxed);
            true
        }
    }

    #[test]
    fn another_thread_wakes_the_loop() {
        let mailbox = Mailbox::current();
        let flag = Arc::new(AtomicBool::new(false));
        let event = Box::new(Raise(flag.clone()));
        std::thread::spawn(move || {
            mailbox.post(event, Position::Tail);
            mailbox.alert();
        });
        assert!(do_one_event(Kinds::ALL));
        assert!(flag.load(Ordering::Relaxed));
    }
}
