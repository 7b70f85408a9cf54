//! A variable that has outgrown its slot.
//!
//! `plain` holds a value only while the variable is a scalar with no traces, so finding one there is all that a reader
//! has to check. A variable that leaves its frame, namespace or array is emptied and marked dead, which is how the
//! sites that cache it find out.

use std::cell::{Cell, RefCell, UnsafeCell};
use std::rc::Rc;

use pinion_value::Value;

use super::trace::VarTrace;
use super::{Array, Slot};

#[repr(C)]
#[derive(Default)]
pub struct Var {
    pub(crate) plain: Slot,
    pub(crate) flags: Cell<u32>,
    /// How many slots are links to this.
    pub(crate) links: Cell<u32>,
    pub(crate) array: UnsafeCell<Option<Rc<Array>>>,
    rare: RefCell<Option<Box<Rare>>>,
}

#[derive(Default)]
struct Rare {
    /// The value of a traced scalar.
    value: Option<Value>,
    /// Oldest first.
    traces: Vec<Rc<VarTrace>>,
    /// Where this leads, if it was made a link while other links led to it.
    forward: Slot,
}

impl From<Slot> for Var {
    fn from(plain: Slot) -> Self {
        Self { plain, ..Self::default() }
    }
}

impl Var {
    pub const ARRAY: u32 = 1;
    pub const TRACED: u32 = 1 << 1;
    pub(crate) const DEAD: u32 = 1 << 2;
    pub(crate) const FORWARDED: u32 = 1 << 3;
    /// Any of these keeps a value out of `plain`.
    pub const COMPLEX: u32 = Self::ARRAY | Self::TRACED | Self::DEAD | Self::FORWARDED;
    /// Its traces are running, and must not start again.
    pub(crate) const TRACING: u32 = 1 << 4;
    /// Named by `variable`, so it exists in its namespace even without a value.
    pub(crate) const DECLARED: u32 = 1 << 5;
    pub(crate) const ELEMENT: u32 = 1 << 6;
    /// It belongs to a procedure's frame, or to an array that does.
    pub(crate) const LOCAL: u32 = 1 << 7;
    /// A namespace has a link to it.
    pub(crate) const ALIASED: u32 = 1 << 8;

    #[inline(always)]
    pub(crate) fn has(&self, flags: u32) -> bool {
        self.flags.get() & flags != 0
    }

    #[inline]
    pub(crate) fn mark(&self, flags: u32, is_set: bool) {
        self.flags.set(if is_set { self.flags.get() | flags } else { self.flags.get() & !flags });
    }

    #[inline(always)]
    pub(crate) fn is_simple(&self) -> bool {
        !self.has(Self::COMPLEX)
    }

    /// Whether the variable has left its namespace, array or frame.
    #[inline]
    pub fn is_dead(&self) -> bool {
        self.has(Self::DEAD)
    }

    pub fn is_defined(&self) -> bool {
        match self.forward() {
            Some(target) => target.is_defined(),
            None => self.has(Self::ARRAY) || self.value().is_some(),
        }
    }

    pub fn is_declared(&self) -> bool {
        self.has(Self::DECLARED)
    }

    /// Keeps a namespace's variable in existence while it has no value, as `variable` does.
    #[inline]
    pub fn declare(&self) {
        self.mark(Self::DECLARED, true);
    }

    pub(crate) fn is_vacant(&self) -> bool {
        let keeps = Self::ARRAY | Self::TRACED | Self::FORWARDED | Self::TRACING | Self::DECLARED;
        self.plain.is_unset() && !self.has(keeps) && self.links.get() == 0
    }

    /// The value of a scalar, without calling its traces.
    pub fn value(&self) -> Option<Value> {
        self.plain.plain().or_else(|| self.rare.borrow().as_ref()?.value.clone())
    }

    pub fn take_value(&self) -> Option<Value> {
        self.plain.take_plain().or_else(|| self.rare.borrow_mut().as_mut()?.value.take())
    }

    /// The same as [`Var::value`], made a heap object first.
    pub(crate) fn boxed_value(&self) -> Option<Value> {
        let mut value = self.take_value()?;
        value.box_in_place();
        self.put_value(value.clone());
        Some(value)
    }

    pub fn put_value(&self, value: Value) {
        if self.has(Self::TRACED) {
            self.rare.borrow_mut().get_or_insert_default().value = Some(value);
        } else {
            self.plain.overwrite(value);
        }
    }

    /// The reference must be dropped before the variable can be unset.
    #[inline(always)]
    pub(crate) fn untraced_array(&self) -> Option<&Array> {
        // SAFETY: only `make_array` and `take_array` write the field, and neither runs while this is borrowed.
        if self.has(Self::TRACED) { None } else { unsafe { &*self.array.get() }.as_deref() }
    }

    pub fn array(&self) -> Option<Rc<Array>> {
        // SAFETY: the borrow ends here.
        unsafe { &*self.array.get() }.clone().inspect(|array| array.furnish())
    }

    /// The elements, unless the variable is a scalar or cannot become an array.
    pub(crate) fn make_array(&self) -> Option<Rc<Array>> {
        if !self.is_defined() && !self.has(Self::ELEMENT | Self::DEAD) {
            // SAFETY: there was no array, so nothing borrows one.
            unsafe { *self.array.get() = Some(Rc::default()) };
            self.mark(Self::ARRAY, true);
        }
        self.array()
    }

    pub(crate) fn take_array(&self) -> Option<Rc<Array>> {
        self.mark(Self::ARRAY, false);
        // SAFETY: borrows of the array are never held across an unset.
        unsafe { &mut *self.array.get() }.take()
    }

    /// The traces, oldest first.
    pub fn traces(&self) -> Vec<Rc<VarTrace>> {
        self.rare.borrow().as_ref().map_or_else(Vec::new, |rare| rare.traces.clone())
    }

    /// Changes the traces, and moves the value to suit.
    pub(crate) fn edit_traces<T>(&self, edit: impl FnOnce(&mut Vec<Rc<VarTrace>>) -> T) -> T {
        let value = self.take_value();
        let mut traces = std::mem::take(&mut self.rare.borrow_mut().get_or_insert_default().traces);
        let outcome = edit(&mut traces);
        self.mark(Self::TRACED, !traces.is_empty());
        self.rare.borrow_mut().get_or_insert_default().traces = traces;
        if let Some(value) = value {
            self.put_value(value);
        }
        outcome
    }

    pub(crate) fn forward(&self) -> Option<Rc<Self>> {
        if self.has(Self::FORWARDED) { self.rare.borrow().as_ref()?.forward.shared_var() } else { None }
    }

    pub(crate) fn forward_to(&self, target: Rc<Self>) {
        self.mark(Self::FORWARDED, true);
        self.rare.borrow_mut().get_or_insert_default().forward = Slot::linked_to(target);
    }

    /// The variable at the end of any chain of links.
    #[inline]
    pub(crate) fn resolved(mut self: Rc<Self>) -> Rc<Self> {
        while let Some(target) = self.forward() {
            self = target;
        }
        self
    }
}
