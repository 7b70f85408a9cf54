//! The thread's queue of events.
//!
//! An event keeps its place while it is served, because it may decline, and a nested loop passes over it.

use std::any::Any;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::mem::ManuallyDrop;

use super::{Kinds, asynchronous, mailbox};

pub trait Event: Any {
    /// Handles the event, or returns false to stay queued because `kinds` excludes it.
    fn service(&mut self, kinds: Kinds) -> bool;
}

/// Where an event enters the queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Tail,
    Head,
    /// At the head, but after the other events that were queued at the mark.
    Mark,
}

struct Entry {
    id: u64,
    /// Absent while the event is being served or examined.
    event: Option<Box<dyn Event>>,
}

struct Queue {
    entries: VecDeque<Entry>,
    mark: Option<u64>,
    next_id: u64,
}

thread_local! {
    static QUEUE: ManuallyDrop<RefCell<Queue>> = const {
        ManuallyDrop::new(RefCell::new(Queue { entries: VecDeque::new(), mark: None, next_id: 0 }))
    };
}

fn with_queue<T>(action: impl FnOnce(&mut Queue) -> T) -> T {
    QUEUE.with(|queue| action(&mut queue.borrow_mut()))
}

impl Queue {
    fn index_of(&self, id: u64) -> Option<usize> {
        self.entries.iter().position(|entry| entry.id == id)
    }

    /// Borrows the first free event at or after `index`.
    fn lend(&mut self, index: usize) -> Option<(u64, Box<dyn Event>)> {
        let mut rest = self.entries.iter_mut().skip(index);
        rest.find_map(|entry| Some((entry.id, entry.event.take()?)))
    }

    /// Takes back a lent event, or forgets it. Returns the index of the entry that follows.
    fn settle(&mut self, id: u64, event: Option<Box<dyn Event>>) -> usize {
        let Some(index) = self.index_of(id) else { return 0 };
        if event.is_some() {
            self.entries[index].event = event;
            return index + 1;
        }
        if self.mark == Some(id) {
            self.mark = index.checked_sub(1).map(|before| self.entries[before].id);
        }
        self.entries.remove(index);
        index
    }
}

pub(super) fn shrink() {
    with_queue(|queue| queue.entries.shrink_to_fit());
}

pub fn queue_event(event: Box<dyn Event>, position: Position) {
    with_queue(|queue| {
        let entry = Entry { id: queue.next_id, event: Some(event) };
        queue.next_id += 1;
        match position {
            Position::Tail => queue.entries.push_back(entry),
            Position::Head => queue.entries.push_front(entry),
            Position::Mark => {
                let previous = queue.mark.replace(entry.id).and_then(|id| queue.index_of(id));
                queue.entries.insert(previous.map_or(0, |index| index + 1), entry);
            }
        }
    });
}

/// Serves the first queued event that accepts `kinds`. Returns whether there was one.
pub fn service_event(kinds: Kinds) -> bool {
    if asynchronous::run_if_ready() {
        return true;
    }
    let kinds = if kinds.intersects(Kinds::ALL) { kinds } else { kinds | Kinds::ALL };
    mailbox::collect();
    let mut index = 0;
    while let Some((id, mut event)) = with_queue(|queue| queue.lend(index)) {
        if event.service(kinds) {
            with_queue(|queue| queue.settle(id, None));
            return true;
        }
        index = with_queue(|queue| queue.settle(id, Some(event)));
    }
    false
}

/// Removes the waiting events that `is_unwanted` picks.
pub fn delete_events(mut is_unwanted: impl FnMut(&dyn Event) -> bool) {
    mailbox::collect();
    let mut index = 0;
    while let Some((id, event)) = with_queue(|queue| queue.lend(index)) {
        let kept = (!is_unwanted(&*event)).then_some(event);
        index = with_queue(|queue| queue.settle(id, kept));
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;

    struct Note(char, Kinds, Rc<RefCell<String>>);

    impl Event for Note {
        fn service(&mut self, kinds: Kinds) -> bool {
            if kinds.contains(self.1) {
                self.2.borrow_mut().push(self.0);
            }
            kinds.contains(self.1)
        }
    }

    #[test]
    fn positions_and_kinds_decide_the_order() {
        let log = Rc::new(RefCell::new(String::new()));
        let queue = |name, kind, position| queue_event(Box::new(Note(name, kind, log.clone())), position);
        queue('a', Kinds::FILE, Position::Tail);
        queue('b', Kinds::FILE, Position::Mark);
        queue('c', Kinds::FILE, Position::Mark);
        queue('d', Kinds::FILE, Position::Head);
        queue('e', Kinds::WINDOW, Position::Tail);
        queue('f', Kinds::FILE, Position::Tail);
        delete_events(|event| (event as &dyn Any).downcast_ref::<Note>().is_some_and(|note| note.0 == 'f'));
        assert!(service_event(Kinds::WINDOW));
        assert!(!service_event(Kinds::WINDOW));
        while service_event(Kinds::ALL) {}
        assert_eq!(*log.borrow(), "edbca");
    }
}
