//! The memory that an interpreter and its descendants hold.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

use pinion_value::meter::{self, Arena};

use super::alarm;
use crate::Interp;

/// Even close to its limit, a sandbox may allocate this fraction of the limit between two measurements.
const SLACK_DIVISOR: usize = 64;
const MICROSECONDS_BETWEEN_MEASUREMENTS: u64 = 2000;

#[derive(Default)]
pub(super) struct Account {
    own: OnceCell<Rc<Arena>>,
    /// The arenas of descendants with limits of their own. Values from one can outlive its interpreter.
    inner: RefCell<Vec<(Weak<Interp>, Rc<Arena>)>>,
    /// The limit cannot be passed by much until [`meter::allocated`] reaches this.
    next_measurement: Cell<usize>,
    /// When the next measurement by the clock is due.
    due: Cell<u64>,
}

impl Account {
    /// Starts counting for `owner`, or makes a new limit take effect.
    pub fn open(&self, owner: &Interp) {
        self.next_measurement.set(0);
        self.own.get_or_init(|| {
            let arena = Arena::new();
            let may_be_limited = |ancestor: &Rc<Interp>| ancestor.parent().is_some() || ancestor.limits.get().is_some();
            for ancestor in owner.lineage().skip(1).filter(may_be_limited) {
                ancestor.limits().memory.add_inner(owner, &arena);
            }
            arena
        });
    }

    fn add_inner(&self, descendant: &Interp, arena: &Rc<Arena>) {
        self.forget_spent_arenas();
        self.inner.borrow_mut().push((descendant.downgrade(), Rc::clone(arena)));
    }

    fn forget_spent_arenas(&self) {
        let is_counted = self.own.get().is_some();
        self.inner.borrow_mut().retain(|(owner, arena)| owner.strong_count() > 0 || is_counted && arena.measure() > 0);
    }

    pub fn arena(&self) -> Option<Rc<Arena>> {
        self.own.get().cloned()
    }

    pub fn next_measurement(&self) -> usize {
        self.next_measurement.get()
    }

    /// Whether `wanted` bytes more would take the memory in use past `bound`.
    pub fn passes(&self, bound: u64, wanted: usize) -> bool {
        if !meter::sees_collections() {
            // Nothing counts what collections take, so it is measured by the clock.
            let now = alarm::now();
            if !(now + 1..=now + MICROSECONDS_BETWEEN_MEASUREMENTS).contains(&self.due.get()) {
                self.next_measurement.set(0);
                self.due.set(now + MICROSECONDS_BETWEEN_MEASUREMENTS);
            }
            alarm::set(self.due.get());
        }
        if meter::allocated().saturating_add(wanted) < self.next_measurement.get() {
            return false;
        }
        self.forget_spent_arenas();
        let inner = self.inner.borrow();
        let arenas = self.own.get().into_iter().chain(inner.iter().map(|(_, arena)| arena));
        let (used, bound) = (arenas.map(|arena| arena.measure()).sum::<usize>(), bound as usize);
        let Some(room) = bound.checked_sub(used).filter(|&room| room >= wanted) else {
            self.next_measurement.set(0);
            return true;
        };
        self.next_measurement.set(meter::allocated().saturating_add(room.max(bound / SLACK_DIVISOR)));
        false
    }
}
