//! The word that holds a variable: in a frame, a namespace or an array.
//!
//! A slot holds a plain value, or [`UNSET`], or a counted pointer to a [`Var`] for everything else: an array, a traced
//! variable, or one that is linked to or cached. The last two use the tag that no value has, so the common case is one
//! test. Nothing here can run a script.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use pinion_value::{Error, Value, tag};

use super::{Array, Var};

pub const UNSET: u64 = tag::RESERVED;
/// Set when the variable lives elsewhere, and this slot is only a link to it.
const LINK: u64 = 1 << 4;
/// How far a variable's address is shifted left to make room for the tag.
pub const VAR_SHIFT: u32 = 8;

#[repr(transparent)]
pub struct Slot(pub(crate) Cell<u64>);

#[inline(always)]
pub(crate) fn is_plain(word: u64) -> bool {
    word & tag::SHORT_MASK != tag::RESERVED
}

impl Default for Slot {
    fn default() -> Self {
        Self(Cell::new(UNSET))
    }
}

impl From<Value> for Slot {
    #[inline(always)]
    fn from(value: Value) -> Self {
        Self(Cell::new(value.into_word()))
    }
}

impl Slot {
    #[inline]
    pub(crate) fn holding(var: Rc<Var>) -> Self {
        Self(Cell::new((Rc::into_raw(var) as u64) << VAR_SHIFT | tag::RESERVED))
    }

    #[inline]
    pub(crate) fn linked_to(var: Rc<Var>) -> Self {
        var.links.set(var.links.get() + 1);
        let slot = Self::holding(var);
        slot.0.set(slot.word() | LINK);
        slot
    }

    #[inline(always)]
    pub fn word(&self) -> u64 {
        self.0.get()
    }

    #[inline(always)]
    pub(crate) fn into_word(self) -> u64 {
        ManuallyDrop::new(self).word()
    }

    #[inline(always)]
    pub fn is_unset(&self) -> bool {
        self.word() == UNSET
    }

    #[inline(always)]
    pub fn is_link(&self) -> bool {
        self.word() & (tag::SHORT_MASK | LINK) == tag::RESERVED | LINK
    }

    #[inline(always)]
    pub(crate) fn replace(&self, other: Self) -> Self {
        self.0.swap(&other.0);
        other
    }

    #[inline(always)]
    pub(crate) fn take(&self) -> Self {
        Self(Cell::new(self.0.replace(UNSET)))
    }

    /// The reference must be dropped before the slot changes.
    #[inline(always)]
    pub(crate) fn var(&self) -> Option<&Var> {
        if is_plain(self.word()) {
            return None;
        }
        // SAFETY: a reserved word holds a count on the variable at that address, unless the address is null.
        unsafe { ((self.word() >> VAR_SHIFT) as *const Var).as_ref() }
    }

    #[inline]
    pub(crate) fn shared_var(&self) -> Option<Rc<Var>> {
        // SAFETY: the slot holds a count, which is not released.
        self.var().map(|var| Rc::clone(&ManuallyDrop::new(unsafe { Rc::from_raw(var) })))
    }

    /// The variable, moved out to the heap if it was in the slot itself.
    #[inline]
    pub(crate) fn promote(&self) -> Rc<Var> {
        self.shared_var().unwrap_or_else(|| {
            let var = Rc::new(Var::from(self.take()));
            self.replace(Self::holding(Rc::clone(&var)));
            var
        })
    }

    /// The same for a slot that belongs to a procedure's frame.
    #[inline]
    pub(crate) fn promote_local(&self) -> Rc<Var> {
        let var = self.promote();
        if !self.is_link() {
            var.mark(Var::LOCAL, true);
        }
        var
    }

    /// Makes an unset slot a link to `var`.
    #[inline]
    pub fn link_if_unset(&self, var: &Rc<Var>) {
        if self.is_unset() {
            self.0.set(Self::linked_to(Rc::clone(var)).into_word());
        }
    }

    #[inline(always)]
    pub(crate) fn small_int(&self) -> Option<i64> {
        // SAFETY: only the word's tag is examined.
        ManuallyDrop::new(unsafe { Value::from_word(self.word()) }).small_int()
    }

    /// The value in this very word.
    #[inline(always)]
    pub(crate) fn plain(&self) -> Option<Value> {
        // SAFETY: a plain word is a value that the slot owns, and its count is not released.
        is_plain(self.word()).then(|| Value::clone(&ManuallyDrop::new(unsafe { Value::from_word(self.word()) })))
    }

    #[inline(always)]
    pub(crate) fn take_plain(&self) -> Option<Value> {
        // SAFETY: a plain word is a value that the slot owns, and it gives it up.
        is_plain(self.word()).then(|| unsafe { Value::from_word(self.0.replace(UNSET)) })
    }

    /// The value of a scalar that has no traces.
    #[inline(always)]
    pub fn get(&self) -> Option<Value> {
        self.plain().or_else(|| self.var()?.plain.plain())
    }

    /// The word of that value, or else a reserved one.
    #[inline(always)]
    pub(crate) fn scalar_word(&self) -> u64 {
        self.var().map_or(self, |var| &var.plain).word()
    }

    /// The word that may be written freely, if this is an untraced scalar or is unset.
    #[inline(always)]
    pub(crate) fn writable(&self) -> Option<&Self> {
        match self.var() {
            None => Some(self),
            Some(var) => var.is_simple().then_some(&var.plain),
        }
    }

    /// Overwrites a word that is plain or unset.
    #[inline(always)]
    pub fn overwrite(&self, value: Value) {
        debug_assert!(self.var().is_none());
        // SAFETY: the old word was the slot's value, or is reserved and so dropped without effect.
        drop(unsafe { Value::from_word(self.0.replace(value.into_word())) });
    }

    /// Sets an untraced scalar, or hands the value back.
    #[inline(always)]
    pub(crate) fn set(&self, value: Value) -> Result<(), Value> {
        let Some(place) = self.writable() else { return Err(value) };
        place.overwrite(value);
        Ok(())
    }

    /// Changes a word that is plain in place. If the change fails, what it leaves is kept.
    #[inline(always)]
    pub(crate) fn change<T>(&self, change: impl FnOnce(&mut Value) -> Result<T, Error>) -> Result<T, Error> {
        let mut value = self.take_plain().unwrap_or_default();
        let outcome = change(&mut value);
        self.0.set(value.into_word());
        outcome
    }

    /// The elements, if this is an array with no traces of its own.
    #[inline(always)]
    pub(crate) fn array(&self) -> Option<&Array> {
        self.var()?.untraced_array()
    }

    /// Like [`Slot::array`], but makes an unset variable an array.
    #[inline(always)]
    pub(crate) fn array_or_create(&self) -> Option<&Array> {
        self.array().or_else(|| {
            self.writable()?.is_unset().then(|| self.promote().make_array())??;
            self.array()
        })
    }

    /// Whether the variable has a value or is an array, without asking its traces.
    #[inline]
    pub fn is_defined(&self) -> bool {
        self.var().map_or(!self.is_unset(), Var::is_defined)
    }

    /// Whether nothing would be lost by forgetting the variable.
    #[inline]
    pub(crate) fn is_vacant(&self) -> bool {
        self.var().map_or(self.is_unset(), |var| !self.is_link() && var.is_vacant())
    }

    #[inline(always)]
    fn release_var(&mut self) {
        let Some(var) = self.var() else { return };
        if self.is_link() {
            var.links.set(var.links.get() - 1);
        }
        // SAFETY: this releases the slot's count.
        drop(unsafe { Rc::from_raw(var) });
    }
}

impl Drop for Slot {
    #[inline(always)]
    fn drop(&mut self) {
        if is_plain(self.word()) {
            drop(self.take_plain());
        } else if !self.is_unset() {
            self.release_var();
        }
    }
}
