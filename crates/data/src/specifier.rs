//! What the format strings of `format`, `scan` and `binary` have in common.

use std::cell::RefCell;
use std::rc::Rc;

use pinion_value::{Error, Value, text};

pub(crate) const HEX_DIGITS: &[u8; 16] = b"0123456789abcdef";
const SHORT_FORMAT_BITS: u32 = 6;

thread_local! {
    /// A short word such as `%d` cannot keep its parsed form, so the recent ones have a stand-in on the heap.
    static SHORT_FORMATS: RefCell<[(u64, Value); 1 << SHORT_FORMAT_BITS]> =
        const { RefCell::new([const { (0, Value::empty()) }; _]) };
}

/// The parsed form of `format`: the one kept from an earlier use if it `suits`, or else a new one.
pub(crate) fn parsed<T: 'static>(
    format: &Value,
    suits: impl FnOnce(&T) -> bool,
    parse: impl FnOnce(&[u8]) -> Result<T, Error>,
) -> Result<Rc<T>, Error> {
    let keeper = stand_in(format).unwrap_or_else(|| format.clone());
    if let Some(kept) = keeper.cached::<T>().filter(|kept| suits(kept)) {
        return Ok(kept);
    }
    let fresh = Rc::new(parse(format.bytes())?);
    keeper.cache(Rc::clone(&fresh));
    Ok(fresh)
}

fn stand_in(format: &Value) -> Option<Value> {
    let text = format.short_text()?;
    let hash = format.word().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SHORT_FORMAT_BITS);
    let find = |formats: &RefCell<[(u64, Value); _]>| {
        let entry = &mut formats.borrow_mut()[hash as usize];
        if entry.0 != format.word() {
            *entry = (format.word(), Value::boxed_text(text));
        }
        entry.1.clone()
    };
    SHORT_FORMATS.try_with(find).ok()
}

/// Steps over `byte` if it comes next.
pub(crate) fn accept(rest: &mut &[u8], byte: u8) -> bool {
    let found = rest.first() == Some(&byte);
    *rest = &rest[usize::from(found)..];
    found
}

/// Reads a decimal count, if one comes next. A count too large for any value is cut to one that is still too large.
pub(crate) fn take_count(rest: &mut &[u8]) -> Option<usize> {
    let length = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let digits = rest.split_off(..length)?;
    let count = digits.iter().fold(0, |sum, digit| (sum * 10 + usize::from(digit - b'0')).min(u32::MAX as usize));
    (length > 0).then_some(count)
}

/// Reads the `2$` of `%2$d`, if it comes next.
pub(crate) fn take_position(rest: &mut &[u8]) -> Option<usize> {
    let mut after = *rest;
    let position = take_count(&mut after).filter(|_| accept(&mut after, b'$'))?;
    *rest = after;
    Some(position)
}

/// An error with the code `TCL FORMAT kind`.
pub(crate) fn format_error(kind: &'static str, message: impl Into<Value>) -> Error {
    Error::new(message).with_code(["TCL", "FORMAT", kind])
}

pub(crate) fn mixed_positions() -> Error {
    format_error("MIXEDSPECTYPES", "cannot mix \"%\" and \"%n$\" conversion specifiers")
}

pub(crate) fn position_out_of_range() -> Error {
    format_error("INDEXRANGE", "\"%n$\" argument index out of range")
}

pub(crate) const TOO_FEW_ARGUMENTS: &str = "not enough arguments for all format specifiers";

/// A message that ends with one character in quotes.
pub(crate) fn quoting_character(start: &str, unit: u16) -> Vec<u8> {
    let mut message = format!("{start} \"").into_bytes();
    text::push(&mut message, unit);
    message.push(b'"');
    message
}
