//! What the format strings of `format`, `scan` and `binary` have in common.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

use pinion_value::{Error, Value, text};

pub(crate) const HEX_DIGITS: &[u8; 16] = b"0123456789abcdef";
const SHORT_FORMAT_BITS: u32 = 5;

/// The parsed forms of a few short words, the newest first. One word can have several: `%c` serves `format` and `scan`.
type RecentForms = [Option<(u64, Rc<dyn Any>)>; 4];

thread_local! {
    /// A short word such as `%d` cannot keep its parsed form, so the recent ones are kept here.
    static SHORT_FORMATS: RefCell<[RecentForms; 1 << SHORT_FORMAT_BITS]> =
        const { RefCell::new([const { [const { None }; _] }; _]) };
}

/// The parsed form of `format`: the one kept from an earlier use if it `suits`, or else a new one.
#[inline]
pub(crate) fn parsed<T: 'static>(
    format: &Value,
    suits: impl Fn(&T) -> bool,
    parse: impl FnOnce(&[u8]) -> Result<T, Error>,
) -> Result<Rc<T>, Error> {
    let find = |forms: &mut RecentForms| {
        let mut own = forms.iter().flatten().filter(|(word, _)| *word == format.word());
        own.find_map(|(_, form)| Rc::clone(form).downcast().ok().filter(|form| suits(form)))
    };
    let kept = with_recent_forms(format, find).unwrap_or_else(|| format.cached().filter(|form| suits(form)));
    if let Some(kept) = kept {
        return Ok(kept);
    }
    let fresh = Rc::new(parse(format.bytes())?);
    let keep = |forms: &mut RecentForms| {
        forms.rotate_right(1);
        forms[0] = Some((format.word(), fresh.clone()));
    };
    with_recent_forms(format, keep).unwrap_or_else(|| format.cache(Rc::clone(&fresh)));
    Ok(fresh)
}

/// Visits the forms among which a short word's are kept.
#[inline]
fn with_recent_forms<T>(format: &Value, visit: impl FnOnce(&mut RecentForms) -> T) -> Option<T> {
    format.short_text()?;
    let hash = format.word().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SHORT_FORMAT_BITS);
    SHORT_FORMATS.try_with(|formats| visit(&mut formats.borrow_mut()[hash as usize])).ok()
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
