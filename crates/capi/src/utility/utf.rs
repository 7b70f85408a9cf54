//! Characters and strings in UTF-8 and UTF-16.

use std::slice;

use pinion_value::escape;
use pinion_value::text::{self, glob, is_continuation, unicode};

use super::dstring::DString;
use crate::boundary::{Out, Pointer, c_text};

/// A place in a C string whose end is not looked for, so that stepping through it takes constant time.
#[derive(Clone, Copy)]
pub struct Cursor(*const u8);

from_c! { [] Pointer => Cursor: |raw| Cursor(raw.cast()); }
into_c! { [] Cursor => Pointer: |cursor| cursor.0.cast_mut().cast(); }

impl Cursor {
    /// The bytes from here on, as long as `accept` takes each one after the first, given its offset.
    fn bytes_while<'a>(self, accept: impl Fn(usize, u8) -> bool) -> &'a [u8] {
        // SAFETY: the string is terminated, and no byte after a zero is read.
        unsafe {
            let more = (1..).take_while(|&at| *self.0.add(at - 1) != 0 && accept(at, *self.0.add(at))).count();
            slice::from_raw_parts(self.0, 1 + more)
        }
    }

    fn decode(self) -> (u16, usize) {
        // SAFETY: the cursor is inside its string.
        match unsafe { *self.0 } {
            ascii @ 0..0x80 => (ascii.into(), 1),
            lead => text::decode(self.bytes_while(|at, byte| at < needed_bytes(lead) && is_continuation(byte))),
        }
    }

    fn next(&mut self) -> u16 {
        let (unit, width) = self.decode();
        self.0 = self.0.wrapping_add(width);
        unit
    }
}

/// How many bytes must be there to decode the character that starts with `lead`.
fn needed_bytes(lead: u8) -> usize {
    match lead {
        0x80..=0xBF | 0xE0..=0xEF => 3,
        0xC0 | 0xC2..=0xDF => 2,
        0xF0..=0xF4 => 4,
        _ => 1,
    }
}

/// Writes a character, if that is wanted, and returns its width.
fn encode(character: i32, buffer: Out<u8>) -> usize {
    text::with_encoded(character.try_into().unwrap_or(0xFFFD), |bytes| {
        if buffer.is_wanted() {
            buffer.fill(bytes);
        }
        bytes.len()
    })
}

pub fn from_units(units: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(units.len());
    units.iter().for_each(|&unit| text::push(&mut bytes, unit));
    bytes
}

pub fn Tcl_UniCharToUtf(character: i32, buffer: Out<u8>) -> usize {
    encode(character, buffer)
}

pub fn Tcl_UtfToUniChar(source: Cursor, character: Out<u16>) -> usize {
    let (unit, width) = source.decode();
    character.set(unit);
    width
}

pub fn Tcl_UniCharToUtfDString(units: &[u16], string: &mut DString) -> *mut u8 {
    let start = string.bytes().len();
    string.append(&*from_units(units)).wrapping_add(start)
}

pub fn Tcl_UtfToUniCharDString(source: &[u8], string: &mut DString) -> *mut u8 {
    let start = string.bytes().len();
    let bytes: Vec<u8> = text::units(source).chain([0]).flat_map(u16::to_ne_bytes).collect();
    let units = string.append(&*bytes).wrapping_add(start);
    super::dstring::Tcl_DStringSetLength(string, (start + bytes.len() - 2) as i32);
    units
}

pub fn Tcl_UtfCharComplete(source: &[u8]) -> bool {
    source.first().is_some_and(|&lead| source.len() >= needed_bytes(lead).min(3))
}

pub fn Tcl_NumUtfChars(source: &[u8]) -> usize {
    text::count(source)
}

pub fn Tcl_UtfNext(mut source: Cursor) -> Cursor {
    source.next();
    source
}

pub unsafe fn Tcl_UtfPrev(source: *const u8, start: *const u8) -> *const u8 {
    if source <= start {
        return start;
    }
    // SAFETY: both point into one string.
    let before = unsafe { slice::from_raw_parts(start, source.offset_from_unsigned(start)) };
    // `source` may be in the middle of a character, whose start is then the answer.
    let trailing = before.iter().rev().take(2).take_while(|&&byte| is_continuation(byte)).count();
    let lead = before.iter().rev().nth(trailing).filter(|&&lead| lead >= 0xC0 && needed_bytes(lead) > trailing);
    source.wrapping_sub(if lead.is_some() { trailing + 1 } else { 1 })
}

pub fn Tcl_UtfAtIndex(mut source: Cursor, index: i32) -> Cursor {
    for _ in 0..index {
        source.next();
    }
    source
}

pub fn Tcl_UniCharAtIndex(source: Cursor, index: i32) -> u16 {
    if index < 0 { 0 } else { Tcl_UtfAtIndex(source, index).next() }
}

/// Where `character` occurs. The terminator counts as a character.
fn occurrences(source: Cursor, character: i32) -> impl Iterator<Item = Cursor> {
    std::iter::successors(Some(source), |&at| (at.decode() != (0, 1)).then(|| Tcl_UtfNext(at)))
        .filter(move |at| i32::from(at.decode().0) == character)
}

pub fn Tcl_UtfFindFirst(source: Cursor, character: i32) -> Option<Cursor> {
    occurrences(source, character).next()
}

pub fn Tcl_UtfFindLast(source: Cursor, character: i32) -> Option<Cursor> {
    occurrences(source, character).last()
}

fn backslash(source: Cursor, read: Out<i32>) -> u16 {
    // Only the blanks after a newline can make a sequence longer than `\U` with eight digits.
    let (unit, length) =
        escape::parse(source.bytes_while(|at, byte| byte != 0 && (at < 10 || matches!(byte, b' ' | b'\t'))));
    read.set(length as i32);
    unit
}

pub fn Tcl_UtfBackslash(source: Cursor, read: Out<i32>, buffer: Out<u8>) -> usize {
    encode(backslash(source, read).into(), buffer)
}

pub fn Tcl_Backslash(source: Cursor, read: Out<i32>) -> u8 {
    backslash(source, read) as u8
}

/// Maps the first character by `first` and the others by `rest`. None of them grows.
pub fn map_case(source: &[u8], first: fn(u16) -> u16, rest: fn(u16) -> u16) -> Vec<u8> {
    let width = source.iter().enumerate().take_while(|&(at, &byte)| at == 0 || is_continuation(byte)).count();
    let mut mapped = Vec::with_capacity(source.len() + 1);
    unicode::push_mapped(&mut mapped, &source[..width], first);
    unicode::push_mapped(&mut mapped, &source[width..], rest);
    mapped
}

/// A C string that may be overwritten by one no longer.
pub struct InPlace(*mut u8);

from_c! { [] Pointer => InPlace: |raw| InPlace(raw.cast()); }

impl InPlace {
    fn map(self, first: fn(u16) -> u16, rest: fn(u16) -> u16) -> usize {
        // SAFETY: the string is terminated and writable, and `map_case` never makes text longer.
        unsafe {
            let mut mapped = map_case(c_text(self.0), first, rest);
            mapped.push(0);
            self.0.copy_from(mapped.as_ptr(), mapped.len());
            mapped.len() - 1
        }
    }
}

pub fn Tcl_UtfToLower(source: InPlace) -> usize {
    source.map(unicode::to_lower, unicode::to_lower)
}

pub fn Tcl_UtfToUpper(source: InPlace) -> usize {
    source.map(unicode::to_upper, unicode::to_upper)
}

pub fn Tcl_UtfToTitle(source: InPlace) -> usize {
    source.map(unicode::to_title, unicode::to_lower)
}

/// The difference between the first of `count` pairs that differ after `fold`.
fn difference(count: u64, fold: fn(u16) -> u16, pair_at: impl FnMut(usize) -> (u16, u16)) -> i32 {
    let subtract = |(left, right)| i32::from(fold(left)) - i32::from(fold(right));
    (0..count as usize).map(pair_at).map(subtract).find(|&difference| difference != 0).unwrap_or(0)
}

pub fn Tcl_UtfNcmp(mut left: Cursor, mut right: Cursor, count: u64) -> i32 {
    difference(count, |unit| unit, |_| (left.next(), right.next()))
}

pub fn Tcl_UtfNcasecmp(mut left: Cursor, mut right: Cursor, count: u64) -> i32 {
    difference(count, unicode::to_lower, |_| (left.next(), right.next()))
}

pub unsafe fn Tcl_UniCharNcmp(left: *const u16, right: *const u16, count: u64) -> i32 {
    // SAFETY: both strings have `count` units, or differ before their ends.
    difference(count, |unit| unit, |at| unsafe { (*left.add(at), *right.add(at)) })
}

pub unsafe fn Tcl_UniCharNcasecmp(left: *const u16, right: *const u16, count: u64) -> i32 {
    // SAFETY: both strings have `count` units, or differ before their ends.
    difference(count, unicode::to_lower, |at| unsafe { (*left.add(at), *right.add(at)) })
}

pub fn Tcl_UniCharLen(units: &[u16]) -> usize {
    units.len()
}

pub fn Tcl_UniCharCaseMatch(units: &[u16], pattern: &[u16], nocase: bool) -> bool {
    glob::matches(&from_units(pattern), &from_units(units), nocase)
}

pub fn Tcl_UniCharToLower(character: i32) -> u16 {
    unicode::to_lower(character as u16)
}

pub fn Tcl_UniCharToUpper(character: i32) -> u16 {
    unicode::to_upper(character as u16)
}

pub fn Tcl_UniCharToTitle(character: i32) -> u16 {
    unicode::to_title(character as u16)
}

pub fn Tcl_UniCharIsAlnum(character: i32) -> bool {
    unicode::is_alnum(character as u16)
}

pub fn Tcl_UniCharIsAlpha(character: i32) -> bool {
    unicode::is_alpha(character as u16)
}

pub fn Tcl_UniCharIsControl(character: i32) -> bool {
    unicode::is_control(character as u16)
}

pub fn Tcl_UniCharIsDigit(character: i32) -> bool {
    unicode::is_digit(character as u16)
}

pub fn Tcl_UniCharIsGraph(character: i32) -> bool {
    unicode::is_graph(character as u16)
}

pub fn Tcl_UniCharIsLower(character: i32) -> bool {
    unicode::is_lower(character as u16)
}

pub fn Tcl_UniCharIsPrint(character: i32) -> bool {
    unicode::is_print(character as u16)
}

pub fn Tcl_UniCharIsPunct(character: i32) -> bool {
    unicode::is_punct(character as u16)
}

pub fn Tcl_UniCharIsSpace(character: i32) -> bool {
    unicode::is_space(character as u16)
}

pub fn Tcl_UniCharIsUpper(character: i32) -> bool {
    unicode::is_upper(character as u16)
}

pub fn Tcl_UniCharIsWordChar(character: i32) -> bool {
    unicode::is_word(character as u16)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_first_character_of_four_bytes_keeps_them() {
        assert_eq!(map_case("😀z".as_bytes(), unicode::to_upper, unicode::to_upper), "😀Z".as_bytes());
    }
}
