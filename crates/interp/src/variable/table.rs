//! Variables by name: those of a namespace, the elements of an array, and the locals that have no slot.
//!
//! An entry can be left vacant, when the last link to an unset variable goes. Vacant entries count as absent, and are
//! swept out whenever their number may have doubled.

use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;

use pinion_value::{DenseLayout, Table, Value};

use super::{Slot, Var};

#[derive(Default)]
pub struct VarTable {
    slots: RefCell<Table<Slot>>,
    /// At least the number of entries that are not plain values.
    promotions: Cell<usize>,
    /// How many promotions survived the last sweep.
    survivors: Cell<usize>,
    changes: Cell<u64>,
}

impl VarTable {
    /// `visit` must not touch the table.
    #[inline(always)]
    pub(crate) fn with_slot<T>(&self, name: &Value, visit: impl FnOnce(&Slot) -> T) -> Option<T> {
        self.slots.borrow().get(name).map(visit)
    }

    /// Sets an untraced scalar, making it if need be, or hands the value back.
    #[inline]
    pub fn set(&self, name: &Value, value: Value) -> Result<(), Value> {
        self.slots.borrow_mut().get_or_insert_with(name, || self.new_slot()).set(value)
    }

    #[inline]
    fn new_slot(&self) -> Slot {
        self.changes.set(self.changes.get() + 1);
        Slot::default()
    }

    pub fn reserve(&self, extra: usize) {
        self.slots.borrow_mut().reserve(extra);
    }

    /// Whether the variable exists, even without a value.
    #[inline]
    pub fn contains(&self, name: &Value) -> bool {
        self.with_slot(name, |slot| !slot.is_vacant()) == Some(true)
    }

    /// Visits the slot, making it if need be, on the understanding that it will not be left plain.
    pub(crate) fn with_promoted_slot<T>(&self, name: &Value, visit: impl FnOnce(&Slot) -> T) -> T {
        if self.promotions.get() > 2 * self.survivors.get() + self.slots.borrow().len() / 2 + 8 {
            self.sweep();
        }
        let mut slots = self.slots.borrow_mut();
        let slot = slots.get_or_insert_with(name, || self.new_slot());
        self.promotions.set(self.promotions.get() + usize::from(slot.var().is_none()));
        visit(slot)
    }

    /// The variable of that name, or the one that it is a link to. It is made, unset, if need be.
    #[inline]
    pub fn var(&self, name: &Value) -> Rc<Var> {
        let existing = self.with_slot(name, Slot::shared_var).flatten();
        existing.unwrap_or_else(|| self.with_promoted_slot(name, Slot::promote)).resolved()
    }

    /// Like [`VarTable::var`], for a variable that exists.
    pub fn existing_var(&self, name: &Value) -> Option<Rc<Var>> {
        self.contains(name).then(|| self.var(name))
    }

    fn sweep(&self) {
        let mut survivors = 0;
        self.slots.borrow_mut().retain(|_, slot| {
            let is_kept = !forsake_if_vacant(slot);
            survivors += usize::from(is_kept && slot.var().is_some());
            is_kept
        });
        self.promotions.set(survivors);
        self.survivors.set(survivors);
    }

    pub(crate) fn remove_if_vacant(&self, name: &Value) {
        self.slots.borrow_mut().remove_if(name, forsake_if_vacant);
    }

    /// Removes a variable that is no more than a value in its slot, and says whether it did.
    #[inline]
    pub fn remove_plain(&self, name: &Value) -> bool {
        let removed = self.slots.borrow_mut().remove_if(name, |slot| super::slot::is_plain(slot.word()));
        removed.inspect(|_| self.note_change()).is_some()
    }

    pub(crate) fn remove(&self, name: &Value) -> Option<Slot> {
        self.slots.borrow_mut().remove(name)
    }

    #[inline]
    pub(crate) fn note_change(&self) {
        self.changes.set(self.changes.get() + 1);
    }

    /// Changes whenever an entry is added or unset.
    pub fn changes(&self) -> u64 {
        self.changes.get()
    }

    /// Whether every entry is just a value: none is traced, linked or unset.
    pub fn is_plain(&self) -> bool {
        self.promotions.get() == 0
    }

    pub(crate) fn clear(&self) {
        self.slots.take();
    }

    /// The entries. Use [`Slot::is_defined`] to skip unset ones, and run no script meanwhile.
    pub fn slots(&self) -> Ref<'_, Table<Slot>> {
        self.slots.borrow()
    }

    /// How many variables have a value.
    pub fn defined_count(&self) -> usize {
        let slots = self.slots();
        if self.is_plain() { slots.len() } else { slots.unordered().filter(|(_, slot)| slot.is_defined()).count() }
    }

    /// The names of the variables that have a value, in tclsh's order.
    pub fn defined_names(&self) -> Vec<Value> {
        self.slots().ordered().filter(|(_, slot)| slot.is_defined()).map(|(name, _)| name.clone()).collect()
    }
}

fn forsake_if_vacant(slot: &Slot) -> bool {
    let is_vacant = slot.is_vacant();
    if let Some(var) = slot.var().filter(|_| is_vacant) {
        var.mark(Var::DEAD, true);
    }
    is_vacant
}

#[derive(Default)]
pub struct Array {
    pub elements: VarTable,
    /// The state of `array startsearch`, for that command to keep.
    pub searches: RefCell<Option<Box<dyn std::any::Any>>>,
    furnish: Cell<Option<fn(&Array)>>,
}

impl Array {
    /// The layout of the elements' dense part, from the address that a variable holds.
    pub fn dense_layout() -> DenseLayout {
        let (sample, layout) = (Rc::new(Self::default()), Table::<Slot>::DENSE_LAYOUT);
        // SAFETY: an `Rc` is one address.
        let held: usize = unsafe { std::mem::transmute_copy(&sample) };
        DenseLayout { part: sample.elements.slots.as_ptr().addr() - held + layout.part, ..layout }
    }

    /// Puts off making the elements until one is wanted. The array must keep a trace, or quick operations would not ask.
    pub fn furnish_on_first_use(&self, furnish: fn(&Array)) {
        self.furnish.set(Some(furnish));
    }

    #[inline]
    pub(crate) fn furnish(&self) {
        if let Some(furnish) = self.furnish.take() {
            furnish(self);
        }
    }
}
