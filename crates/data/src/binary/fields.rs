//! The parsed form of the format string of `binary format` and `binary scan`.

use std::rc::Rc;

use pinion_value::{Error, Value, interrupt, text};

use crate::specifier::{accept, parsed, quoting_character, take_count};

/// A format string. A fault in it is a field too, since `binary scan` may stop before reaching it.
pub(super) struct Fields(pub Vec<Field>);

#[derive(Clone, Copy)]
pub(super) struct Field {
    pub kind: Kind,
    pub count: Count,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Count {
    Omitted,
    All,
    Exactly(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Bytes { padding: u8 },
    Digits(Digits),
    Number(Numeric),
    Forward,
    Back,
    Absolute,
    Unknown(u16),
}

/// A string of binary or hexadecimal digits.
#[derive(Clone, Copy)]
pub(super) struct Digits {
    pub bits: usize,
    pub high_first: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Numeric {
    pub class: Class,
    pub size: usize,
    pub big_endian: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Class {
    Signed,
    Unsigned,
    Float,
}

impl Count {
    /// The count as a number, given what `*` stands for.
    #[inline]
    pub fn resolve(self, all: usize) -> usize {
        match self {
            Count::Omitted => 1,
            Count::All => all,
            Count::Exactly(count) => count,
        }
    }
}

impl Kind {
    /// The bytes that `count` items of this kind take.
    #[inline]
    pub fn size(self, count: usize) -> usize {
        match self {
            Kind::Digits(digits) => (count * digits.bits).div_ceil(8),
            Kind::Number(numeric) => count * numeric.size,
            _ => count,
        }
    }
}

impl Digits {
    /// How far the digit at `index` is shifted within its byte.
    #[inline]
    pub fn shift(self, index: usize) -> usize {
        let offset = index * self.bits % 8;
        if self.high_first { 8 - self.bits - offset } else { offset }
    }
}

impl Fields {
    pub fn of(format: &Value) -> Result<Rc<Fields>, Error> {
        parsed(format, |_| true, Fields::parse)
    }

    fn parse(mut format: &[u8]) -> Result<Fields, Error> {
        let mut fields = Vec::new();
        loop {
            interrupt::poll_at(fields.len())?;
            let start = format;
            while accept(&mut format, b' ') {}
            let Some(&letter) = format.split_off_first() else { return Ok(Fields(fields)) };
            let unsigned = accept(&mut format, b'u');
            let count = if accept(&mut format, b'*') {
                Count::All
            } else {
                take_count(&mut format).map_or(Count::Omitted, Count::Exactly)
            };
            let kind = kind(letter, unsigned).unwrap_or_else(|| Kind::Unknown(text::decode(start).0));
            fields.push(Field { kind, count });
        }
    }
}

fn kind(letter: u8, unsigned: bool) -> Option<Kind> {
    let integer = if unsigned { Class::Unsigned } else { Class::Signed };
    let (class, size) = match letter {
        b'a' => return Some(Kind::Bytes { padding: 0 }),
        b'A' => return Some(Kind::Bytes { padding: b' ' }),
        b'b' | b'B' => return Some(Kind::Digits(Digits { bits: 1, high_first: letter == b'B' })),
        b'h' | b'H' => return Some(Kind::Digits(Digits { bits: 4, high_first: letter == b'H' })),
        b'x' => return Some(Kind::Forward),
        b'X' => return Some(Kind::Back),
        b'@' => return Some(Kind::Absolute),
        b'c' => (integer, 1),
        b's' | b'S' | b't' => (integer, 2),
        b'i' | b'I' | b'n' => (integer, 4),
        b'w' | b'W' | b'm' => (integer, 8),
        b'r' | b'R' | b'f' => (Class::Float, 4),
        b'q' | b'Q' | b'd' => (Class::Float, 8),
        _ => return None,
    };
    let big_endian = letter.is_ascii_uppercase() || (cfg!(target_endian = "big") && b"tnmfd".contains(&letter));
    Some(Kind::Number(Numeric { class, size, big_endian }))
}

pub(super) fn unknown_field(unit: u16) -> Error {
    Error::new(quoting_character("bad field specifier", unit))
}

pub(super) fn missing_position() -> Error {
    Error::new("missing count for \"@\" field specifier")
}
