//! The parsed form of a `format` string.
//!
//! Tcl reports a faulty field only after it has converted the fields before it, so a fault is kept in the field.

use std::ops::Range;

use pinion_value::{Error, interrupt, search, text};

use crate::specifier::{accept, take_count, take_position};

/// A format string: each field has the literal text before it, and `tail` follows the last.
pub(super) struct Template {
    /// The literal text of the whole format, with each `%%` reduced to `%`.
    pub literals: Vec<u8>,
    pub fields: Vec<Field>,
    pub tail: Range<usize>,
    /// Whether the fields name their arguments, as `%2$s` does.
    pub positional: bool,
}

pub(super) struct Field {
    pub literal: Range<usize>,
    /// The index of the first argument that the field uses.
    pub argument: usize,
    /// The layout, as far as it does not come from arguments.
    pub layout: Layout,
    pub width_from_argument: bool,
    pub precision_from_argument: bool,
    pub size: Size,
    pub conversion: Conversion,
}

/// The flags, width and precision of a field.
#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    pub left: bool,
    pub zeros: bool,
    pub alternate: bool,
    /// What stands before a number that is not negative: `+` or a space.
    pub positive_sign: Option<u8>,
    pub width: usize,
    pub precision: Option<usize>,
}

/// The range to which an integer is truncated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Size {
    Short,
    Wide,
    Unbounded,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Conversion {
    Text,
    Character,
    /// One of `diuoxXb`.
    Integer(u8),
    /// One of `eEfgG`.
    Double(u8),
    Unknown(u16),
    Incomplete,
    /// Positional after sequential fields, or the reverse.
    Mixed,
}

impl Template {
    pub fn parse(format: &[u8]) -> Result<Template, Error> {
        let mut parser = Parser { rest: format, next_argument: 0, positional: None };
        let (mut literals, mut fields, mut start) = (Vec::new(), Vec::new(), 0);
        while let Some(percent) = search::memchr(b'%', parser.rest) {
            interrupt::poll()?;
            literals.extend_from_slice(&parser.rest[..percent]);
            parser.rest = &parser.rest[percent + 1..];
            if parser.accept(b'%') {
                literals.push(b'%');
            } else {
                fields.push(parser.field(start..literals.len()));
                start = literals.len();
            }
        }
        literals.extend_from_slice(parser.rest);
        Ok(Template { tail: start..literals.len(), literals, fields, positional: parser.positional == Some(true) })
    }
}

struct Parser<'a> {
    rest: &'a [u8],
    next_argument: usize,
    positional: Option<bool>,
}

impl Parser<'_> {
    fn field(&mut self, literal: Range<usize>) -> Field {
        let position = take_position(&mut self.rest);
        let mixed = *self.positional.get_or_insert(position.is_some()) != position.is_some();
        let argument = position.map_or(self.next_argument, |position| position.wrapping_sub(1));
        let mut layout = self.flags();
        let width = take_count(&mut self.rest);
        layout.width = width.unwrap_or(0);
        let width_from_argument = width.is_none() && self.accept(b'*');
        let has_point = self.accept(b'.');
        let precision = take_count(&mut self.rest);
        layout.precision = has_point.then(|| precision.unwrap_or(0));
        let precision_from_argument = precision.is_none() && self.accept(b'*');
        self.next_argument += 1 + usize::from(width_from_argument) + usize::from(precision_from_argument);
        let size = self.size();
        let conversion = if mixed { Conversion::Mixed } else { self.conversion() };
        Field { literal, argument, layout, width_from_argument, precision_from_argument, size, conversion }
    }

    fn flags(&mut self) -> Layout {
        let mut layout = Layout::default();
        loop {
            match self.rest.first() {
                Some(b'-') => layout.left = true,
                Some(b'0') => layout.zeros = true,
                Some(b'#') => layout.alternate = true,
                Some(b'+') => layout.positive_sign = Some(b'+'),
                Some(b' ') => layout.positive_sign = layout.positive_sign.or(Some(b' ')),
                _ => return layout,
            }
            self.rest = &self.rest[1..];
        }
    }

    fn size(&mut self) -> Size {
        if self.accept(b'h') {
            Size::Short
        } else if self.accept(b'l') && self.accept(b'l') {
            Size::Unbounded
        } else {
            Size::Wide
        }
    }

    fn conversion(&mut self) -> Conversion {
        let Some(&letter) = self.rest.first() else { return Conversion::Incomplete };
        let (unit, width) = text::decode(self.rest);
        self.rest = &self.rest[width..];
        match letter {
            b's' => Conversion::Text,
            b'c' => Conversion::Character,
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' | b'b' => Conversion::Integer(letter),
            b'e' | b'E' | b'f' | b'g' | b'G' => Conversion::Double(letter),
            _ if unit == 0 => Conversion::Incomplete,
            _ => Conversion::Unknown(unit),
        }
    }

    fn accept(&mut self, byte: u8) -> bool {
        accept(&mut self.rest, byte)
    }
}
