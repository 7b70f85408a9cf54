//! Functions that native code calls. None of them can run a script, or change the representation of a value.
//!
//! Values are passed as words that stay the caller's, and returned as words that are the caller's to release.

use std::mem::ManuallyDrop;

use pinion_interp::variable::{Slot, VarSite};
use pinion_value::{Dict, Value, ops};

/// # Safety
/// The word is a value.
unsafe fn lent(word: u64) -> Value {
    // SAFETY: the caller's promise; its count is not released.
    Value::clone(&ManuallyDrop::new(unsafe { Value::from_word(word) }))
}

/// Takes no count, because raising and lowering one costs more than a lookup.
///
/// # Safety
/// The word is a value, and the result is not used after the calling function returns.
#[inline(always)]
unsafe fn lent_dict<'a>(word: u64) -> Option<&'a Dict> {
    // SAFETY: the caller's promise, and no function here changes a representation.
    unsafe { ManuallyDrop::new(Value::from_word(word)).dict_address().map(|dict| dict.as_ref()) }
}

pub extern "C" fn box_int(int: i64) -> u64 {
    Value::from(int).into_word()
}

pub extern "C" fn box_unsigned(int: u64) -> u64 {
    Value::from(int).into_word()
}

pub extern "C" fn box_double(bits: u64) -> u64 {
    Value::from(f64::from_bits(bits)).into_word()
}

/// Halves go away from zero, which no instruction of the processor does.
pub extern "C" fn round(double: f64) -> f64 {
    double.round()
}

pub unsafe extern "C" fn same_text(left: u64, right: u64) -> u64 {
    // SAFETY: native code has checked that both are values.
    unsafe { ops::string_equal(&lent(left), &lent(right)).into() }
}

/// The three texts end to end, if the whole is small.
pub unsafe extern "C" fn concatenate(first: u64, second: u64, third: u64) -> Answer {
    // SAFETY: native code has checked that they are values.
    let parts =
        ManuallyDrop::new(unsafe { [Value::from_word(first), Value::from_word(second), Value::from_word(third)] });
    Value::concatenate_small(parts.iter()).map(Value::into_word).into()
}

/// Comes back in two registers.
#[repr(C)]
pub struct Answer {
    word: u64,
    is_known: u64,
}

impl From<Option<u64>> for Answer {
    fn from(word: Option<u64>) -> Self {
        Self { word: word.unwrap_or(0), is_known: word.is_some().into() }
    }
}

/// Nothing is known unless the value is an integer already.
pub unsafe extern "C" fn low_bits(word: u64) -> Answer {
    // SAFETY: native code has checked that it is a value.
    let value = ManuallyDrop::new(unsafe { Value::from_word(word) });
    value.known_low_bits().map(|bits| bits as u64).into()
}

/// The entry's word stays the dict's. Nothing is known unless the value is a dict already.
pub unsafe extern "C" fn dict_entry(dict: u64, key: u64) -> Answer {
    // SAFETY: native code has checked that both are values.
    let (dict, key) = unsafe { (lent_dict(dict), lent(key)) };
    dict.map(|dict| dict.get(&key).map_or(0, Value::word)).into()
}

/// See [`Dict::key_address_from`]. Past the end, this is zero.
pub unsafe extern "C" fn next_key(dict: u64, address: usize) -> usize {
    // SAFETY: a cursor holds a value.
    unsafe { lent_dict(dict) }.and_then(|dict| dict.key_address_from(address)).unwrap_or(0)
}

/// The element's word stays the array's.
pub unsafe extern "C" fn element(slot: &Slot, key: u64) -> Answer {
    // SAFETY: native code has checked that it is a value.
    slot.get_element(&unsafe { lent(key) }).map(|element| element.word()).into()
}

pub extern "C" fn exists(slot: &Slot) -> Answer {
    slot.exists(None).map(u64::from).into()
}

pub unsafe extern "C" fn element_exists(slot: &Slot, key: u64) -> Answer {
    // SAFETY: native code has checked that it is a value.
    slot.exists(Some(&unsafe { lent(key) })).map(u64::from).into()
}

/// Says whether it did.
pub unsafe extern "C" fn set_element(slot: &Slot, key: u64, value: u64) -> u64 {
    // SAFETY: native code has checked that both are values.
    unsafe { slot.set_element(&lent(key), lent(value)) }.is_ok().into()
}

/// Says whether it did.
pub unsafe extern "C" fn unset_element(slot: &Slot, key: u64) -> u64 {
    // SAFETY: native code has checked that it is a value.
    slot.unset(Some(&unsafe { lent(key) })).into()
}

/// The new value of an element that is a small integer, and stays one.
pub unsafe extern "C" fn increment_element(slot: &Slot, key: u64, amount: i64) -> Answer {
    // SAFETY: native code has checked that it is a value.
    slot.increment_element(&unsafe { lent(key) }, amount).map(|sum| sum as u64).into()
}

/// Says whether it did.
pub extern "C" fn link<const DECLARES: bool>(site: &VarSite, slot: &Slot, namespace_id: u64) -> u64 {
    site.link(slot, namespace_id, DECLARES).into()
}
