//! The namespaces that absolute paths have lately led to. Object systems written in Tcl name one on every call.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use pinion_value::{Key, Value};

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
    /// One more, known by the very value that spelt its path.
    latest: RefCell<Option<(Value, Rc<Namespace>)>>,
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

    /// The identity of the namespace at `path`, if that is the latest.
    #[inline(always)]
    pub(crate) fn id_of_latest(&self, path: &Value) -> Option<u64> {
        self.with_latest(path, |namespace| namespace.id.get())
    }

    #[inline(always)]
    fn with_latest<T>(&self, path: &Value, visit: impl FnOnce(&Rc<Namespace>) -> T) -> Option<T> {
        self.latest.borrow().as_ref().filter(|(known, _)| known.word() == path.word()).map(|(_, found)| visit(found))
    }

    #[inline]
    pub(crate) fn find_as_latest(
        &self,
        path: &Value,
        find: impl FnOnce() -> Option<Rc<Namespace>>,
    ) -> Option<Rc<Namespace>> {
        self.with_latest(path, Rc::clone).or_else(|| {
            let namespace = find()?;
            if path.bytes().starts_with(b"::") {
                self.latest.replace(Some((path.clone(), Rc::clone(&namespace))));
            }
            Some(namespace)
        })
    }

    pub(crate) fn forget(&self) {
        self.latest.take();
        self.epoch.set(self.epoch.get() + 1);
    }
}
