//! Changing a variable's value in place, as `incr`, `append`, `lset` and `dict set` do.

use pinion_value::{Error, Value};

use super::{Create, Found, Slot, VarName};
use crate::{Interp, TclResult};

/// What an update does about a variable that has no value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IfUnset {
    Fail,
    /// Start from the empty value, as `lappend` and `dict set` do.
    Empty,
    /// The same, and call no read trace, as `append` does.
    EmptyUnread,
    /// Start from zero, as `incr` does.
    Zero,
}

impl IfUnset {
    #[inline(always)]
    fn start(self) -> Option<Value> {
        match self {
            Self::Fail => None,
            Self::Empty | Self::EmptyUnread => Some(Value::empty()),
            Self::Zero => Some(0.into()),
        }
    }
}

impl Slot {
    /// Adds to the small integer in this very word, unless the sum is not small.
    #[inline(always)]
    pub fn increment(&self, amount: i64) -> Option<i64> {
        let sum = self.small_int()?.checked_add(amount)?;
        self.0.set(Value::try_small_int(sum)?.into_word());
        Some(sum)
    }

    /// The same for an element that exists.
    #[inline(always)]
    pub fn increment_element(&self, index: &Value, amount: i64) -> Option<i64> {
        self.array()?.elements.with_slot(index, |element| element.increment(amount))?
    }

    /// Updates an untraced scalar, and returns its new value. `None` means that `change` has not been called.
    #[inline(always)]
    pub(crate) fn update(
        &self,
        if_unset: IfUnset,
        change: &mut impl FnMut(&mut Value) -> Result<(), Error>,
    ) -> Option<Result<Value, Error>> {
        let place = self.writable()?;
        let was_unset = place.is_unset();
        if was_unset {
            place.overwrite(if_unset.start()?);
        }
        let outcome = place.change(|value| change(value).map(|()| value.clone()));
        if was_unset && outcome.is_err() {
            place.take();
        }
        Some(outcome)
    }

    /// The same for an element.
    #[inline(always)]
    pub(crate) fn update_element(
        &self,
        index: &Value,
        if_unset: IfUnset,
        change: &mut impl FnMut(&mut Value) -> Result<(), Error>,
    ) -> Option<Result<Value, Error>> {
        let elements = &self.array()?.elements;
        elements.with_slot(index, |slot| slot.update(if_unset, change)).unwrap_or_else(|| {
            let mut value = if_unset.start()?;
            Some(change(&mut value).map(|()| {
                _ = elements.set(index, value.clone());
                value
            }))
        })
    }
}

impl Interp {
    /// Calls `change` once on the variable's own value, which is not copied if nothing else holds it, and returns the
    /// value afterwards. `change` must not use variables, and must leave the value as it was if it fails.
    #[inline]
    pub fn update_var(
        &self,
        name: impl Into<VarName>,
        if_unset: IfUnset,
        mut change: impl FnMut(&mut Value) -> Result<(), Error>,
    ) -> TclResult {
        self.update(&name.into(), if_unset, &mut change)
    }

    pub(crate) fn update(
        &self,
        name: &VarName,
        if_unset: IfUnset,
        mut change: &mut dyn FnMut(&mut Value) -> Result<(), Error>,
    ) -> TclResult {
        let direct = |slot: &Slot| match &name.index {
            None => slot.update(if_unset, &mut change),
            Some(index) => slot.update_element(index, if_unset, &mut change),
        };
        if let Some(outcome) = self.with_slot(name, direct) {
            return Ok(outcome?);
        }
        let found = match if_unset {
            IfUnset::Fail => self.find(self.frame(), name, "read", Create::Element)?,
            IfUnset::Zero => (self.find(self.frame(), name, "read", Create::Everything))
                .map_err(|error| error.add_info("\n    (reading value of variable to increment)"))?,
            IfUnset::Empty | IfUnset::EmptyUnread => self.find(self.frame(), name, "set", Create::Everything)?,
        };
        let result = self.update_found(name, &found, if_unset, change);
        self.release(name, found);
        result
    }

    fn update_found(
        &self,
        name: &VarName,
        found: &Found,
        if_unset: IfUnset,
        change: &mut dyn FnMut(&mut Value) -> Result<(), Error>,
    ) -> TclResult {
        let is_readable = match if_unset {
            IfUnset::Fail => self.read_found(name, found).map(|_| true)?,
            IfUnset::EmptyUnread => true,
            IfUnset::Empty | IfUnset::Zero => self.call_traces(name, found, super::VarOps::READ).is_ok(),
        };
        let old = if is_readable { found.var.take_value() } else { None };
        let was_set = old.is_some();
        let mut value = old.or_else(|| if_unset.start()).unwrap_or_default();
        if let Err(error) = change(&mut value) {
            if was_set {
                found.var.put_value(value);
            }
            return Err(error.into());
        }
        self.write_found(name, found, value)
    }
}
