//! Finding substrings and the ends of words.

use memchr::memmem;
use pinion_interp::{Interp, TclResult};
use pinion_value::text::{self, unicode};
use pinion_value::{Digits, Value, interrupt, search};

/// How many places that start like the needle are tried before it pays to prepare a full search.
const QUICK_TRIES: usize = 8;

#[inline]
fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    let mut from = 0;
    for _ in 0..QUICK_TRIES {
        from += search::memchr(*needle.first()?, &haystack[from..])?;
        if text::starts_with(&haystack[from..], needle) {
            return Some(from);
        }
        from += 1;
    }
    memmem::find(&haystack[from..], needle).map(|at| from + at)
}

#[inline]
fn find_last(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    let mut before = (haystack.len() + 1).checked_sub(needle.len())?;
    for _ in 0..QUICK_TRIES {
        before = search::memrchr(*needle.first()?, &haystack[..before])?;
        if text::starts_with(&haystack[before..], needle) {
            return Some(before);
        }
    }
    memmem::rfind(&haystack[..before + needle.len() - 1], needle)
}

/// A needle for binary data, which has no character above 255.
fn as_binary(needle: &Value) -> Option<Vec<u8>> {
    match needle.pure_byte_array() {
        Some(bytes) => Some(bytes.to_vec()),
        None => text::units(needle.text(&mut Digits::new())).map(|unit| u8::try_from(unit).ok()).collect(),
    }
}

fn position_or_none(position: Option<usize>) -> Value {
    position.map_or_else(|| (-1).into(), Value::from)
}

pub(super) fn first(_: &Interp, words: &[Value]) -> TclResult {
    let (needle, haystack) = (&words[1], &words[2]);
    let mut start = 0;
    if let Some(index) = words.get(3) {
        let length = haystack.char_len() as i64;
        start = index.as_index()?.resolve(length - 1).clamp(0, length) as usize;
    }
    let distance = if let Some(bytes) = haystack.exact_byte_array() {
        as_binary(needle).and_then(|needle| find(&bytes[start..], &needle))
    } else {
        let rest = &haystack.bytes()[if start == 0 { 0 } else { haystack.byte_offset(start) }..];
        find(rest, needle.text(&mut Digits::new())).map(|at| text::count(&rest[..at]))
    };
    Ok(position_or_none(distance.map(|distance| start + distance)))
}

pub(super) fn last(_: &Interp, words: &[Value]) -> TclResult {
    let (needle, haystack) = (&words[1], &words[2]);
    let mut end = haystack.char_len();
    if let Some(index) = words.get(3) {
        end = (index.as_index()?.resolve(end as i64 - 1) + 1).clamp(0, end as i64) as usize;
    }
    Ok(position_or_none(if let Some(bytes) = haystack.exact_byte_array() {
        as_binary(needle).and_then(|needle| find_last(&bytes[..end], &needle))
    } else {
        let part = &haystack.bytes()[..haystack.byte_offset(end)];
        find_last(part, needle.text(&mut Digits::new())).map(|at| end.saturating_sub(text::count(&part[at..])))
    }))
}

/// The length of the word that `units` start with. Any other character is a word by itself.
fn word_length(units: impl Iterator<Item = u16>) -> TclResult<usize> {
    let mut word = units.take_while(|&unit| unicode::is_word(unit));
    Ok(word.try_fold(0, |length, _| interrupt::poll_at(length).map(|()| length + 1))?.max(1))
}

pub(super) fn word_end(_: &Interp, words: &[Value]) -> TclResult {
    let (string, length) = (&words[1], words[1].char_len());
    let start = words[2].as_index()?.resolve(length as i64 - 1).max(0) as usize;
    let forwards = text::units(&string.bytes()[string.byte_offset(start)..]);
    Ok((start + word_length(forwards)?).min(length).into())
}

pub(super) fn word_start(_: &Interp, words: &[Value]) -> TclResult {
    let (string, last) = (&words[1], words[1].char_len() as i64 - 1);
    let position = words[2].as_index()?.resolve(last).min(last).max(0) as usize;
    let mut before = &string.bytes()[..string.byte_offset(position + 1)];
    let backwards = std::iter::from_fn(|| {
        let (unit, width) = (!before.is_empty()).then(|| text::decode_last(before))?;
        before = &before[..before.len() - width];
        Some(unit)
    });
    Ok((position + 1).saturating_sub(word_length(backwards)?).into())
}
