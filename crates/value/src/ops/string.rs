//! Indexing and comparing text. Binary data that has no text is handled without making any.

use std::cmp::Ordering;
use std::ops::Range;

use crate::{Digits, Error, Value, text};

#[inline]
pub fn string_index(string: &Value, index: &Value) -> Result<Value, Error> {
    let index = index.as_index()?;
    let length = string.char_len();
    let Some(at) = index.within(length) else { return Ok(Value::empty()) };
    Ok(match string.existing_bytes() {
        Some(bytes) if bytes.len() == length && bytes[at].is_ascii() => Value::from_ascii(bytes[at]),
        _ => character(string, at),
    })
}

fn character(string: &Value, at: usize) -> Value {
    let Some(bytes) = string.existing_bytes().filter(|_| string.exact_byte_array().is_none()) else {
        return substring(string, at..at + 1);
    };
    let rest = &bytes[string.byte_offset(at)..];
    Value::from(&rest[..text::decode(rest).1])
}

#[inline]
pub fn string_range(string: &Value, first: &Value, last: &Value) -> Result<Value, Error> {
    let (first, last) = (first.as_index()?, last.as_index()?);
    Ok(substring(string, first.through(last, string.char_len())))
}

/// The characters in `range`, which must lie within the string.
pub fn substring(string: &Value, range: Range<usize>) -> Value {
    let length = string.char_len();
    if range.is_empty() {
        return Value::empty();
    } else if range.len() == length {
        return string.clone();
    } else if let Some(bytes) = string.exact_byte_array()
        && string.existing_bytes().is_none_or(|text| text.len() != length)
    {
        return Value::byte_array(bytes[range].to_vec());
    }
    let mut digits = Digits::new();
    let bytes = string.text(&mut digits);
    if bytes.len() == length {
        return Value::from(&bytes[range]);
    }
    Value::from(&bytes[string.byte_offset(range.start)..string.byte_offset(range.end)])
}

#[inline]
pub fn string_equal(left: &Value, right: &Value) -> bool {
    if let Some(left) = left.pure_byte_array()
        && let Some(right) = right.pure_byte_array()
    {
        return left == right;
    }
    left == right
}

#[inline]
pub fn string_compare(left: &Value, right: &Value) -> Ordering {
    if let Some(left) = left.pure_byte_array()
        && let Some(right) = right.pure_byte_array()
    {
        return left.cmp(&right);
    }
    text::compare(left.text(&mut Digits::new()), right.text(&mut Digits::new()))
}
