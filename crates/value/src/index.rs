//! Indices into lists and strings: `3`, `end`, `end-1`, `2+3`.
//!
//! As in tclsh, each number in an index is a C `int`, so one that needs all 32 bits wraps around.

use std::ops::Range;

use crate::number::{self, Number};
use crate::numeric::canonical_int;
use crate::obj::ObjType;
use crate::{Error, Value, text};

/// The representation is the offset, and always stands beside its text.
pub static END_OFFSET: ObjType = ObjType::named(c"end-offset");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Index {
    /// Counted from the first position.
    Start(i32),
    /// Counted from the last position: `end-1` is `End(-1)`.
    End(i32),
}

impl Index {
    /// The position meant when `end` stands for `last`. It may lie outside the sequence.
    #[inline(always)]
    pub fn resolve(self, last: i64) -> i64 {
        match self {
            Self::Start(offset) => offset.into(),
            Self::End(offset) => last + i64::from(offset),
        }
    }

    /// The position in a sequence of `length` items, if it has such an item.
    #[inline(always)]
    pub fn within(self, length: usize) -> Option<usize> {
        usize::try_from(self.resolve(length as i64 - 1)).ok().filter(|&at| at < length)
    }

    /// The part of a sequence of `length` items from this index to `last`, inclusive. It may be empty.
    #[inline(always)]
    pub fn through(self, last: Self, length: usize) -> Range<usize> {
        let length = length as i64;
        let start = self.resolve(length - 1).clamp(0, length);
        let end = (last.resolve(length - 1) + 1).clamp(start, length);
        start as usize..end as usize
    }

    #[inline]
    pub fn parse(text: &[u8]) -> Option<Self> {
        match text {
            b"end" | b"en" | b"e" => Some(Self::End(0)),
            [b'e', b'n', b'd', offset @ ..] => parse_offset(offset).map(Self::End),
            _ => parse_int(text).or_else(|| parse_sum(text)).map(Self::Start),
        }
    }
}

#[inline]
fn narrow(int: i64) -> Option<i32> {
    (int.unsigned_abs() <= u64::from(u32::MAX)).then_some(int as i32)
}

#[inline]
fn parse_int(text: &[u8]) -> Option<i32> {
    match canonical_int(text).map(Number::Int).or_else(|| number::parse(text))? {
        Number::Int(int) => narrow(int),
        _ => None,
    }
}

/// Reads an operator and the integer that follows it at once.
#[inline]
fn parse_offset(offset: &[u8]) -> Option<i32> {
    match offset {
        [_, next, ..] if text::is_space(*next) => None,
        [b'+', int @ ..] => parse_int(int),
        [b'-', int @ ..] => parse_int(int).map(i32::wrapping_neg),
        _ => None,
    }
}

fn parse_sum(sum: &[u8]) -> Option<i32> {
    let sum = &sum[sum.iter().position(|&byte| !text::is_space(byte))?..];
    let (Number::Int(base), length) = number::scan_integer(sum, None)? else { return None };
    Some(narrow(base)?.wrapping_add(parse_offset(&sum[length..])?))
}

impl Value {
    #[inline(always)]
    pub fn as_index(&self) -> Result<Index, Error> {
        self.try_index().ok_or_else(|| self.bad_index())
    }

    #[inline(always)]
    pub fn try_index(&self) -> Option<Index> {
        match self.small_int() {
            Some(int) => narrow(int).map(Index::Start),
            None => self.parse_index(),
        }
    }

    #[inline(never)]
    fn parse_index(&self) -> Option<Index> {
        let Some(obj) = self.obj() else { return Index::parse(self.short_text()?) };
        if obj.is(&END_OFFSET) {
            return Some(Index::End(obj.rep.get()[0] as i32));
        }
        if let Some(int) = self.known_int() {
            return narrow(int).map(Index::Start);
        }
        let index = Index::parse(obj.text())?;
        if let Index::End(offset) = index {
            // SAFETY: this representation is the offset, and the text is there.
            unsafe { obj.replace_rep(Some(&END_OFFSET), [offset as usize, 0]) };
        }
        Some(index)
    }

    #[cold]
    fn bad_index(&self) -> Error {
        let text = self.bytes();
        let is_bad_octal = number::looks_like_bad_octal(text.strip_prefix(b"end-").unwrap_or(text));
        let hint = if is_bad_octal { " (looks like invalid octal number)" } else { "" };
        let expectation = b"\": must be integer?[+-]integer? or end?[+-]integer?";
        Error::new([b"bad index \"", text, expectation, hint.as_bytes()].concat()).with_code(["TCL", "VALUE", "INDEX"])
    }
}
