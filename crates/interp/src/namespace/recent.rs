//! The namespaces that absolute paths have lately led to. Object systems written in Tcl name one on every call.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use pinion_value::Key;

use super::Namespace;

const SIZE: usize = 64;

#[derive(Clone, Default)]
struct Entry {
    path: Vec<u8>,
    namespace: Weak<Namespace>,
    epoch: u64,
}

#[derive(Default)]
pub(crate) struct RecentPaths {
    entries: RefCell<Vec<Entry>>,
    /// Advances whenever a namespace leaves the tree, since only that changes where a path leads.
    epoch: Cell<u64>,
}

impl RecentPaths {
    #[inline]
    pub(crate) fn find(&self, path: &[u8], walk: impl FnOnce() -> Option<Rc<Namespace>>) -> Option<Rc<Namespace>> {
        let place = path.key_hash() as usize % SIZE;
        if let Some(entry) = self.entries.borrow().get(place)
            && entry.epoch == self.epoch.get()
            && entry.path == path
        {
            return entry.namespace.upgrade();
        }
        let namespace = walk()?;
        let mut entries = self.entries.borrow_mut();
        entries.resize_with(SIZE, Entry::default);
        let entry = &mut entries[place];
        path.clone_into(&mut entry.path);
        (entry.namespace, entry.epoch) = (Rc::downgrade(&namespace), self.epoch.get());
        Some(namespace)
    }

    pub(crate) fn forget(&self) {
        self.epoch.set(self.epoch.get() + 1);
    }
}
