//! Instructions on lists, strings and dicts. They call the same functions as the commands do.

use std::mem::ManuallyDrop;
use std::slice;

use pinion_value::list::{LIST, check_length};
use pinion_value::{List, Value, ops};

use super::control::jump_if;
use super::{Flow, Machine, Step};
use crate::TclResult;
use crate::bytecode::instruction::{
    Advance, Collect, Cursor, Extension, Indexing, Many, More, Pair, Position, Transfer,
};
use crate::bytecode::operand::{Ins, Register};
use crate::commands::variables::append_elements;
use crate::variable::Slot;

#[inline(never)]
pub(crate) fn concatenate(machine: &Machine, &Many { to, operands }: &Many) -> Step {
    #[inline(never)]
    fn any(machine: &Machine, operands: Ins) -> TclResult {
        machine.with_values(operands, |parts| Ok(Value::concatenate_any(parts)?))
    }
    let parts = machine.code().operands(operands);
    let Some(whole) = Value::concatenate_small(parts.iter().map(|&part| machine.peek_through(part))) else {
        return machine.put(to, any(machine, operands)?);
    };
    parts.iter().for_each(|&part| machine.release(part));
    machine.put(to, whole)
}

/// Appends in place, so that building text with `set x "$x more"` is not quadratic.
#[inline(never)]
pub(crate) fn extend(machine: &Machine, &Extension { to, variable, operands }: &Extension) -> Step {
    let first = machine.code().operands(operands)[0];
    if machine.peek_through(first).obj().is_none() {
        return concatenate(machine, &Many { to, operands });
    }
    let (old, rest) = (machine.value(first)?, Ins { start: operands.start + 1, count: operands.count - 1 });
    let suffix = machine.with_values(rest, |parts| match parts {
        [only] => Ok(only.clone()),
        _ => Ok(Value::concatenate(parts)?),
    })?;
    let whole = match machine.slot(variable).and_then(Slot::writable).filter(|place| place.word() == old.word()) {
        Some(place) => {
            drop(old);
            place.change(|text| text.append_value(&suffix).map(|()| text.clone()))?
        }
        None => Value::concatenate(&[old, suffix])?,
    };
    machine.put(to, whole)
}

#[inline(never)]
pub(crate) fn make_list(machine: &Machine, &Many { to, operands }: &Many) -> Step {
    let operands = machine.code().operands(operands);
    let mut list = List::with_capacity(operands.len());
    for operand in operands {
        list.push(machine.value(*operand)?);
    }
    machine.put(to, list.into())
}

#[inline(always)]
pub(crate) fn list_length(machine: &Machine, &Transfer { to, from }: &Transfer) -> Step {
    let length = machine.value(from)?.list_len()?;
    machine.put(to, (length as u32).into())
}

#[inline(always)]
pub(crate) fn list_index(machine: &Machine, operands: &Indexing) -> Step {
    #[inline(never)]
    fn any(machine: &Machine, &Indexing { is_step, container, index, .. }: &Indexing) -> TclResult {
        let (list, index) = (machine.value(container)?, machine.value(index)?);
        if is_step {
            list.list_len()?;
            index.as_index()?;
        }
        Ok(ops::lindex(&list, slice::from_ref(&index))?)
    }
    let position = machine.peek(operands.index).small_int();
    let element = match position.and_then(|position| machine.peek(operands.container).known_element(position as usize))
    {
        Some(element) => {
            machine.release(operands.container);
            element
        }
        None => any(machine, operands)?,
    };
    machine.put(operands.to, element)
}

#[inline(never)]
pub(crate) fn element(machine: &Machine, &Position { to, list, position }: &Position) -> Step {
    let element = match machine.peek(list.into()).known_element(position as usize) {
        Some(element) => element,
        None => ops::lindex(&machine.register(list).plain().unwrap_or_default(), &[position.into()])?,
    };
    machine.put(to, element)
}

/// Indices are 32 bits wide, and their sums wrap around; below this bound they cannot.
pub const INDEX_BOUND: i64 = 1 << 30;

#[inline(always)]
pub(crate) fn index_offset<const SIGN: u8>(machine: &Machine, &Pair { to, left, right }: &Pair) -> Step {
    let (left, right) = (machine.value(left)?, machine.value(right)?);
    let modest = |value: &Value| value.small_int().filter(|int| (0..INDEX_BOUND).contains(int));
    let index = match modest(&left).zip(modest(&right)) {
        Some((left, right)) => Value::from(if SIGN == b'+' { left + right } else { left - right }),
        None => Value::concatenate(&[left, Value::from_ascii(SIGN), right])?,
    };
    machine.put(to, index)
}

#[inline(always)]
pub(crate) fn string_length(machine: &Machine, &Transfer { to, from }: &Transfer) -> Step {
    let length = machine.value(from)?.char_len();
    machine.put(to, (length as u32).into())
}

#[inline(never)]
pub(crate) fn string_index(machine: &Machine, &Indexing { to, container, index, .. }: &Indexing) -> Step {
    let character = ops::string_index(&machine.value(container)?, &machine.value(index)?)?;
    machine.put(to, character)
}

#[inline(never)]
pub(crate) fn dict_get(machine: &Machine, &Indexing { to, container, index, .. }: &Indexing) -> Step {
    let value = ops::dict_get(&machine.value(container)?, &[machine.value(index)?])?;
    machine.put(to, value)
}

#[inline(never)]
pub(crate) fn dict_exists(machine: &Machine, &Indexing { to, container, index, .. }: &Indexing) -> Step {
    let exists = ops::dict_exists(&machine.value(container)?, &[machine.value(index)?]);
    machine.put(to, exists.into())
}

/// The cursor's list is its own, or empty, so nothing can change its representation while the loop runs.
fn open(machine: &Machine, cursor: Register, list: Value) -> Step {
    machine.register(cursor).overwrite(list);
    machine.register(cursor.next()).overwrite(0.into());
    Ok(Flow::NEXT)
}

#[inline(never)]
pub(crate) fn open_list(machine: &Machine, &Cursor { cursor, from }: &Cursor) -> Step {
    let value = machine.value(from)?;
    let is_own = value.obj_of(&LIST).is_some_and(|obj| !obj.is_shared());
    open(machine, cursor, if is_own { value } else { value.as_list()?.into() })
}

#[inline(never)]
pub(crate) fn open_dict(machine: &Machine, &Cursor { cursor, from }: &Cursor) -> Step {
    open(machine, cursor, machine.value(from)?.as_dict()?.into())
}

/// A cursor's container, and its position: an index in a list, or the address of a key or a value in a dict.
#[inline(always)]
fn cursor_of(machine: &Machine, cursor: Register) -> (ManuallyDrop<Value>, usize) {
    (machine.peek(cursor.into()), machine.peek(cursor.next().into()).word() as usize >> 1)
}

#[inline(always)]
fn move_cursor(machine: &Machine, cursor: Register, position: usize) {
    machine.register(cursor.next()).overwrite(Value::from(position));
}

#[inline(always)]
pub(crate) fn take(machine: &Machine, &Advance { to, cursor }: &Advance) -> Step {
    #[inline(never)]
    fn from_dict(dict: &Value, address: usize) -> Option<(Value, usize)> {
        Some((dict.known_dict()?.item_at(address)?.clone(), size_of::<Value>()))
    }
    let (items, position) = cursor_of(machine, cursor);
    let item = items.known_element(position).map(|item| (item, 1)).or_else(|| from_dict(&items, position));
    let (item, step) = item.unwrap_or_default();
    move_cursor(machine, cursor, position + step);
    machine.put(to, item)
}

#[inline(always)]
pub(crate) fn has_more(machine: &Machine, &More { cursor, target }: &More) -> Step {
    #[inline(never)]
    fn next_key(dict: &Value, address: usize) -> Option<usize> {
        dict.known_dict()?.key_address_from(address)
    }
    let (items, position) = cursor_of(machine, cursor);
    let has_more = match items.obj_of(&LIST) {
        Some(_) => items.list_len().is_ok_and(|length| position < length),
        None => next_key(&items, position).inspect(|&key| move_cursor(machine, cursor, key)).is_some(),
    };
    jump_if(has_more, target)
}

#[inline(never)]
pub(crate) fn collect(machine: &Machine, &Collect { list, from }: &Collect) -> Step {
    let item = [machine.value(from)?];
    machine.register(list).change(|list| append_elements(list, &item))?;
    Ok(Flow::NEXT)
}

#[inline(never)]
pub(crate) fn expand(machine: &Machine, &Collect { list, from }: &Collect) -> Step {
    let items = machine.value(from)?.as_list()?;
    machine.register(list).change(|list| {
        let list = list.list_mut()?;
        check_length(list.len() + items.len()).map(|()| list.extend_from_slice(&items))
    })?;
    Ok(Flow::NEXT)
}
