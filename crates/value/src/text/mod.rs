//! Text in Tcl's modified UTF-8.
//!
//! Text is a sequence of UTF-16 units, each written as UTF-8 would write that code. So a character above U+FFFF is
//! two surrogates of three bytes each, and counts as two. NUL is written `C0 80`, which keeps zero bytes out.
//!
//! C code may hand over any bytes, so every sequence has a meaning: a true four-byte character reads as two
//! surrogates, of one byte and three, and any other stray byte as the character with its code.

pub mod glob;
pub mod unicode;

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::interrupt;

/// Whether `byte` separates the elements of a list.
#[inline]
pub const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Whether `byte` can only continue a character.
#[inline]
pub const fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

#[inline]
const fn is_high_surrogate(unit: u16) -> bool {
    unit & 0xfc00 == 0xd800
}

#[inline]
const fn is_low_surrogate(unit: u16) -> bool {
    unit & 0xfc00 == 0xdc00
}

/// The first unit of `text`, which must not be empty, and its width in bytes.
#[inline]
pub fn decode(text: &[u8]) -> (u16, usize) {
    match text[0] {
        byte @ ..0x80 => (byte.into(), 1),
        _ => decode_wide(text),
    }
}

fn decode_wide(text: &[u8]) -> (u16, usize) {
    let bits = |byte: u8| u16::from(byte & 0x3f);
    match *text {
        [lead @ 0xc2..=0xdf, last @ 0x80..=0xbf, ..] => (bits(lead) << 6 | bits(last), 2),
        [0xc0, 0x80, ..] => (0, 2),
        [lead @ 0xe0..=0xef, middle @ 0x80..=0xbf, last @ 0x80..=0xbf, ..] if (lead, middle) >= (0xe0, 0xa0) => {
            (u16::from(lead) << 12 | bits(middle) << 6 | bits(last), 3)
        }
        [lead, second @ 0x80..=0xbf, third @ 0x80..=0xbf, 0x80..=0xbf, ..]
            if ((0xf0, 0x90)..=(0xf4, 0x8f)).contains(&(lead, second)) =>
        {
            (0xd7c0 + (u16::from(lead & 7) << 8 | bits(second) << 2 | bits(third) >> 4), 1)
        }
        [0x80..=0xbf, third @ 0x80..=0xbf, last @ 0x80..=0xbf, ..] => {
            (0xdc00 | (bits(third) & 0xf) << 6 | bits(last), 3)
        }
        _ => (text[0].into(), 1),
    }
}

/// The last unit of `text`, which must not be empty, and its width in bytes.
#[inline]
pub fn decode_last(text: &[u8]) -> (u16, usize) {
    let last = text[text.len() - 1];
    if is_continuation(last) {
        for width in 2..=text.len().min(3) {
            let decoded = decode(&text[text.len() - width..]);
            if decoded.1 == width {
                return decoded;
            }
        }
    }
    (last.into(), 1)
}

/// The first code point of `text`, which must not be empty, and its width. A surrogate pair is one code point.
#[inline]
pub fn decode_code_point(text: &[u8]) -> (u32, usize) {
    let (unit, width) = decode(text);
    if is_high_surrogate(unit) && width < text.len() {
        let (low, low_width) = decode(&text[width..]);
        if is_low_surrogate(low) {
            return (combine(unit, low), width + low_width);
        }
    }
    (unit.into(), width)
}

/// The last code point of `text`, which must not be empty, and its width.
#[inline]
pub fn decode_last_code_point(text: &[u8]) -> (u32, usize) {
    let (unit, width) = decode_last(text);
    if is_low_surrogate(unit) {
        for pair_width in [6, 4].into_iter().filter(|&pair_width| pair_width <= text.len()) {
            let decoded = decode_code_point(&text[text.len() - pair_width..]);
            if decoded.1 == pair_width {
                return decoded;
            }
        }
    }
    (unit.into(), width)
}

/// The code point of a surrogate pair.
#[inline]
pub const fn combine(high: u16, low: u16) -> u32 {
    0x10000 + ((high as u32 & 0x3ff) << 10 | low as u32 & 0x3ff)
}

/// Lends `write` the bytes of one unit.
#[inline(always)]
pub fn with_encoded<T>(unit: u16, write: impl FnOnce(&[u8]) -> T) -> T {
    let tail = |bits: u16| 0x80 | (bits & 0x3f) as u8;
    match unit {
        1..0x80 => write(&[unit as u8]),
        0 | 0x80..0x800 => write(&[0xc0 | (unit >> 6) as u8, tail(unit)]),
        _ => write(&[0xe0 | (unit >> 12) as u8, tail(unit >> 6), tail(unit)]),
    }
}

/// Appends one unit.
#[inline]
pub fn push(out: &mut Vec<u8>, unit: u16) {
    with_encoded(unit, |bytes| out.extend_from_slice(bytes));
}

/// Appends a code point, as two surrogates if it lies above U+FFFF.
#[inline]
fn push_code_point(out: &mut Vec<u8>, code: u32) {
    if let Ok(unit) = u16::try_from(code) {
        push(out, unit);
    } else {
        push(out, (0xd7c0 + (code >> 10)) as u16);
        push(out, 0xdc00 | (code & 0x3ff) as u16);
    }
}

/// The UTF-16 units of some text.
#[derive(Clone)]
pub struct Units<'a>(&'a [u8]);

impl<'a> Units<'a> {
    /// The text not yet read.
    pub fn rest(&self) -> &'a [u8] {
        self.0
    }
}

impl Iterator for Units<'_> {
    type Item = u16;

    #[inline]
    fn next(&mut self) -> Option<u16> {
        let (unit, width) = (!self.0.is_empty()).then(|| decode(self.0))?;
        self.0 = &self.0[width..];
        Some(unit)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len().div_ceil(3), Some(self.0.len()))
    }
}

#[inline]
pub fn units(text: &[u8]) -> Units<'_> {
    Units(text)
}

/// The code points of `text`, each with the bytes that spell it.
#[inline]
pub fn code_points(mut text: &[u8]) -> impl Iterator<Item = (u32, &[u8])> + Clone {
    std::iter::from_fn(move || {
        let (code, width) = (!text.is_empty()).then(|| decode_code_point(text))?;
        Some((code, text.split_off(..width)?))
    })
}

/// `text` in pieces of whole characters, each of which is short enough to be handled between two polls.
#[inline]
pub fn stretches(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let mut stretch = truncate(text, interrupt::STRETCH);
        if stretch.len() < text.len()
            && let (unit, width) = decode_last(stretch)
            && is_high_surrogate(unit)
        {
            stretch = &stretch[..stretch.len() - width];
        }
        text.split_off(..stretch.len()).filter(|stretch| !stretch.is_empty())
    })
}

/// The number of ASCII bytes at the start of `text`.
#[inline]
fn ascii_prefix(text: &[u8]) -> usize {
    let (words, rest) = text.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let high_bits = u64::from_le_bytes(*word) & 0x8080_8080_8080_8080;
        if high_bits != 0 {
            return index * 8 + high_bits.trailing_zeros() as usize / 8;
        }
    }
    words.len() * 8 + rest.iter().take_while(|byte| byte.is_ascii()).count()
}

/// The number of UTF-16 units in `text`.
pub fn count(text: &[u8]) -> usize {
    advance(text, usize::MAX).0
}

/// The byte offset of the unit at `index`, or the length of `text` if it has no such unit.
#[inline]
pub fn offset(text: &[u8], index: usize) -> usize {
    advance(text, index).1
}

/// Steps over at most `limit` units, and returns how many units and bytes that was.
#[inline]
fn advance(text: &[u8], limit: usize) -> (usize, usize) {
    let (mut units, mut at) = (0, 0);
    while at < text.len() && units < limit {
        let (more_units, width) = match text[at..] {
            [..0x80, 0x80..=0xff, ..] => (1, 1),
            [..0x80, ..] => {
                let run = ascii_prefix(&text[at..][..(text.len() - at).min(limit - units)]);
                (run, run)
            }
            [0xc2..=0xdf, 0x80..=0xbf, ..] => (1, 2),
            [0xe1..=0xef, 0x80..=0xbf, 0x80..=0xbf, ..] => (1, 3),
            _ => (1, decode_wide(&text[at..]).1),
        };
        units += more_units;
        at += width;
    }
    (units, at)
}

/// The longest start of `text` that has at most `max_bytes` bytes and ends between units.
pub fn truncate(text: &[u8], max_bytes: usize) -> &[u8] {
    if text.len() <= max_bytes {
        return text;
    }
    let end = (max_bytes.saturating_sub(3)..=max_bytes).rfind(|&at| !is_continuation(text[at]));
    &text[..end.unwrap_or(max_bytes)]
}

/// The number of bytes at the start of `left` and `right` that are the same.
#[inline]
pub fn common_prefix(left: &[u8], right: &[u8]) -> usize {
    let mut at = 0;
    for (left, right) in left.as_chunks::<8>().0.iter().zip(right.as_chunks::<8>().0) {
        let difference = u64::from_le_bytes(*left) ^ u64::from_le_bytes(*right);
        if difference != 0 {
            return at + difference.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at + left[at..].iter().zip(&right[at..]).take_while(|(left, right)| left == right).count()
}

/// The same as the slice method, but quicker for a short prefix or an early difference.
#[inline]
pub fn starts_with(text: &[u8], prefix: &[u8]) -> bool {
    const SHORT: usize = 8;
    text.get(..prefix.len()).is_some_and(|start| {
        let is_same = |at: usize| start[at] == prefix[at];
        (0..prefix.len().min(SHORT)).all(is_same) && (prefix.len() <= SHORT || start == prefix)
    })
}

/// Orders two texts by their UTF-16 units.
#[inline]
pub fn compare(left: &[u8], right: &[u8]) -> Ordering {
    let at = common_prefix(left, right);
    // Bytes sort as their units do, but for the first byte of NUL.
    let rank = |text: &[u8]| text.get(at).map(|&byte| if byte == 0xc0 { 0 } else { u16::from(byte) + 1 });
    rank(left).cmp(&rank(right))
}

/// Converts true UTF-8 to Tcl's form. A byte that belongs to no character becomes the character with its code.
pub fn from_utf8(bytes: &[u8]) -> Cow<'_, [u8]> {
    // No early exit, so that the scan is vectorised.
    let (least, greatest) =
        bytes.iter().fold((u8::MAX, 0), |(least, greatest), &byte| (byte.min(least), byte.max(greatest)));
    if least > 0 && (greatest < 0x80 || (greatest < 0xf0 && str::from_utf8(bytes).is_ok())) {
        return Cow::Borrowed(bytes);
    }
    let mut converted = Vec::with_capacity(bytes.len() + 8);
    let mut rest = bytes;
    while let Some(&lead) = rest.first() {
        let (code, width) = if is_continuation(lead) { (lead.into(), 1) } else { decode_code_point(rest) };
        push_code_point(&mut converted, code);
        rest = &rest[width..];
    }
    Cow::Owned(converted)
}

/// Converts Tcl's form to true UTF-8. A lone surrogate becomes U+FFFD.
pub fn to_utf8(text: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(text) {
        Ok(same) => Cow::Borrowed(same),
        Err(_) => {
            code_points(text).map(|(code, _)| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        }
    }
}
