//! Instructions on variables. Each tries the variable's slot, and otherwise goes the general way, by name.

use pinion_value::{Error, Value, ops};

use super::{Flow, Machine, Step};
use crate::bytecode::instruction::{Access, Assign, Change, Modify, Remove};
use crate::bytecode::operand::{In, Variable};
use crate::commands::variables::{self as commands, append_elements, blame_increment};
use crate::variable::Slot;
use crate::{IfUnset, TclResult};

#[inline(always)]
pub(crate) fn load(machine: &Machine, &Access { to, variable, .. }: &Access) -> Step {
    machine.offer(to, value_of(machine, variable)?)
}

#[inline(always)]
pub(super) fn value_of(machine: &Machine, variable: Variable) -> TclResult {
    machine.slot(variable).and_then(Slot::get).map_or_else(|| read(machine, variable, None), Ok)
}

#[inline(never)]
fn read(machine: &Machine, variable: Variable, index: Option<Value>) -> TclResult {
    machine.interp.read(&machine.name_of(variable, index))
}

#[inline(never)]
pub(crate) fn load_element(machine: &Machine, &Access { to, variable, index }: &Access) -> Step {
    let index = machine.element_name(index)?;
    let value = machine.slot(variable).and_then(|slot| slot.get_element(&index));
    machine.offer(to, value.map_or_else(|| read(machine, variable, Some(index)), Ok)?)
}

#[inline(always)]
pub(crate) fn store(machine: &Machine, &Assign { to, variable, from, .. }: &Assign) -> Step {
    let value = machine.value(from)?;
    match machine.slot(variable).and_then(Slot::writable) {
        Some(place) if to.present().is_none() => place.overwrite(value),
        Some(place) => {
            place.overwrite(value.clone());
            return machine.offer(to, value);
        }
        None => return machine.offer(to, write(machine, variable, None, value)?),
    }
    Ok(Flow::NEXT)
}

#[inline(never)]
fn write(machine: &Machine, variable: Variable, index: Option<Value>, value: Value) -> TclResult {
    machine.interp.write(&machine.name_of(variable, index), value)
}

#[inline(never)]
pub(crate) fn store_element(machine: &Machine, &Assign { to, variable, index, from }: &Assign) -> Step {
    let (index, value) = (machine.element_name(index)?, machine.value(from)?);
    let is_done = machine.slot(variable).is_some_and(|slot| slot.set_element(&index, value.clone()).is_ok());
    machine.offer(to, if is_done { value } else { write(machine, variable, Some(index), value)? })
}

/// Changes a variable or an element in place, and returns its new value.
#[inline(always)]
fn update(
    machine: &Machine,
    variable: Variable,
    index: Option<Value>,
    if_unset: IfUnset,
    mut change: impl FnMut(&mut Value) -> Result<(), Error>,
) -> TclResult {
    let outcome = machine.slot(variable).and_then(|slot| match &index {
        None => {
            if let (Ok(local), Some(_)) = (variable.local(), slot.var()) {
                machine.note_indirect(local);
            }
            slot.update(if_unset, &mut change)
        }
        Some(index) => slot.update_element(index, if_unset, &mut change),
    });
    match outcome {
        Some(outcome) => Ok(outcome?),
        None => machine.interp.update(&machine.name_of(variable, index), if_unset, &mut change),
    }
}

#[inline(always)]
pub(crate) fn increment(machine: &Machine, operands: &Assign) -> Step {
    #[inline(never)]
    fn any(machine: &Machine, &Assign { variable, index, from, .. }: &Assign) -> TclResult {
        let (index, amount) = (machine.optional_element_name(index)?, machine.value(from)?);
        update(machine, variable, index, IfUnset::Zero, |value| commands::increment(value, &amount))
            .map_err(|error| blame_increment(error, &amount))
    }
    if operands.index == In::NONE
        && let Some(place) = machine.plain_slot(operands.variable)
        && let Some((old, amount)) = place.small_int().zip(machine.peek(operands.from).small_int())
        && let Some(sum) = Value::try_small_int(old + amount)
    {
        place.0.set(sum.word());
        return machine.offer(operands.to, sum);
    }
    machine.offer(operands.to, any(machine, operands)?)
}

#[inline(never)]
pub(crate) fn append(machine: &Machine, &Assign { to, variable, index, from }: &Assign) -> Step {
    let (index, suffix) = (machine.optional(index)?, machine.value(from)?);
    machine.offer(to, update(machine, variable, index, IfUnset::EmptyUnread, |text| text.append_value(&suffix))?)
}

#[inline(never)]
pub(crate) fn push(machine: &Machine, &Assign { to, variable, index, from }: &Assign) -> Step {
    let (index, item) = (machine.optional(index)?, [machine.value(from)?]);
    machine.offer(to, update(machine, variable, index, IfUnset::Empty, |list| append_elements(list, &item))?)
}

impl Change {
    /// Whether it stands for `set x [COMMAND $x ...]`, which reads the variable before the other arguments.
    pub(crate) fn reads_first(self) -> bool {
        matches!(self, Self::ListReplace | Self::ListInsert | Self::Concat)
            || matches!(self, Self::DictReplace | Self::DictRemove | Self::DictMerge)
    }

    fn if_unset(self) -> IfUnset {
        if self == Self::ListSet || self.reads_first() { IfUnset::Fail } else { IfUnset::Empty }
    }

    /// The compiler has checked the number of arguments.
    #[inline(always)]
    fn apply(self, value: &mut Value, arguments: &[Value]) -> Result<(), Error> {
        let (all_but_last, last) = (&arguments[..arguments.len() - 1], &arguments[arguments.len() - 1]);
        match self {
            Self::ListAppend => append_elements(value, arguments),
            Self::ListSet => ops::lset(value, all_but_last, last.clone()),
            Self::ListReplace => ops::lreplace(value, &arguments[0], &arguments[1], &arguments[2..]),
            Self::ListInsert => ops::linsert(value, &arguments[0], &arguments[1..]),
            Self::Concat => ops::concat_onto(value, arguments),
            Self::DictReplace => ops::dict_replace(value, arguments),
            Self::DictRemove => ops::dict_remove(value, arguments),
            Self::DictMerge => ops::dict_merge(value, arguments),
            Self::DictSet => ops::dict_set(value, all_but_last, last.clone()),
            Self::DictUnset => ops::dict_unset(value, arguments),
            Self::DictIncrement => ops::dict_incr(value, &arguments[0], last),
            Self::DictAppend => ops::dict_append(value, &arguments[0], &arguments[1..]),
            Self::DictListAppend => ops::dict_lappend(value, &arguments[0], &arguments[1..]),
        }
    }
}

#[inline(never)]
pub(crate) fn modify(machine: &Machine, &Modify { change, to, variable, index, arguments }: &Modify) -> Step {
    let index = machine.optional(index)?;
    let result = machine.with_values(arguments, |arguments| {
        update(machine, variable, index, change.if_unset(), |value| change.apply(value, arguments)).map_err(|error| {
            match (change, arguments) {
                (Change::DictIncrement, [_, amount]) => blame_increment(error, amount),
                _ => error,
            }
        })
    })?;
    machine.offer(to, result)
}

#[inline(never)]
pub(crate) fn exists(machine: &Machine, &Access { to, variable, index }: &Access) -> Step {
    let index = machine.optional_element_name(index)?;
    let known = machine.slot(variable).and_then(|slot| slot.exists(index.as_ref()));
    machine.offer(to, known.unwrap_or_else(|| machine.interp.var_exists(machine.name_of(variable, index))).into())
}

#[inline(never)]
pub(crate) fn unset(machine: &Machine, &Remove { is_quiet, variable, index }: &Remove) -> Step {
    let index = machine.optional(index)?;
    if !machine.slot(variable).is_some_and(|slot| slot.unset(index.as_ref()) || is_quiet && slot.is_unset()) {
        machine
            .interp
            .unset_var(machine.name_of(variable, index))
            .or_else(|error| if is_quiet { Ok(()) } else { Err(error) })?;
    }
    Ok(Flow::NEXT)
}
