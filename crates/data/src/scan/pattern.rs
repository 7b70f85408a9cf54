//! The parsed and checked form of a `scan` format.

use pinion_value::text::{self, unicode};
use pinion_value::{Error, interrupt};

use crate::specifier::{
    accept, format_error, mixed_positions, position_out_of_range, quoting_character, take_count, take_position,
};

pub(super) struct Pattern {
    pub directives: Vec<Directive>,
    /// The number of variables against which the format was checked.
    pub variables: usize,
    /// The number of results, counting the positions that no field fills.
    pub slots: usize,
}

pub(super) enum Directive {
    /// Skips any white space.
    Space,
    Literal(u16),
    Field(Field),
}

pub(super) struct Field {
    /// Where the result goes, unless it is dropped.
    pub slot: Option<usize>,
    pub width: Option<usize>,
    pub conversion: Conversion,
}

pub(super) enum Conversion {
    /// An integer in the given radix, or in the one that C's prefixes choose.
    Integer(Option<u32>, Range),
    Double,
    Character,
    Word,
    Set(CharacterSet),
    Position,
}

/// The range of integers that a field gives.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Range {
    Signed,
    Unsigned,
    Unbounded,
}

pub(super) struct CharacterSet {
    /// Whether each unit is listed, as far as the highest that is.
    listed: Vec<bool>,
    negated: bool,
}

impl CharacterSet {
    pub fn contains(&self, unit: u16) -> bool {
        self.listed.get(usize::from(unit)).is_some_and(|&listed| listed) != self.negated
    }

    /// Lists the units between two, which may come in either order.
    fn add(&mut self, one: u16, other: u16) {
        let (first, last) = (usize::from(one.min(other)), usize::from(one.max(other)));
        self.listed.resize(self.listed.len().max(last + 1), false);
        self.listed[first..=last].fill(true);
    }

    /// Reads a set from just after its `[`.
    fn parse(rest: &mut &[u8]) -> Result<CharacterSet, Error> {
        const DASH: u16 = b'-' as u16;
        let negated = accept(rest, b'^');
        let close = rest.iter().skip(1).position(|&byte| byte == b']');
        let length = close.ok_or_else(|| format_error("BRACKET", "unmatched [ in format string"))? + 1;
        let mut units = text::units(&rest[..length]).peekable();
        *rest = &rest[length + 1..];
        let mut set = CharacterSet { listed: Vec::with_capacity(128), negated };
        // Where the next range starts: at the latest unit to stand before a dash, which may itself be one.
        let mut start = DASH;
        if let Some(first) = units.next_if(|&unit| unit == DASH || unit == b']'.into()) {
            set.add(first, first);
            start = first;
        }
        while let Some(unit) = units.next() {
            interrupt::poll()?;
            if units.peek() == Some(&DASH) {
                start = unit;
            } else if unit != DASH {
                set.add(unit, unit);
            } else if let Some(last) = units.next() {
                set.add(start, last);
            } else {
                set.add(start, start);
                set.add(DASH, DASH);
            }
        }
        Ok(set)
    }
}

impl Pattern {
    /// Parses `format` for a `scan` that names `variables` variables, or none for its inline form.
    pub fn parse(format: &[u8], variables: usize) -> Result<Pattern, Error> {
        let mut parser = Parser { rest: format, variables, slots: Vec::new(), positional: None };
        let mut directives = Vec::new();
        while let Some(unit) = parser.next_unit() {
            interrupt::poll()?;
            directives.push(if unicode::is_space(unit) {
                Directive::Space
            } else if unit != u16::from(b'%') || accept(&mut parser.rest, b'%') {
                Directive::Literal(unit)
            } else {
                Directive::Field(parser.field()?)
            });
        }
        Ok(Pattern { directives, variables, slots: parser.count_slots()? })
    }
}

struct Parser<'a> {
    rest: &'a [u8],
    variables: usize,
    /// The slot of each field so far.
    slots: Vec<usize>,
    positional: Option<bool>,
}

impl Parser<'_> {
    fn next_unit(&mut self) -> Option<u16> {
        let mut units = text::units(self.rest);
        let unit = units.next();
        self.rest = units.rest();
        unit
    }

    fn field(&mut self) -> Result<Field, Error> {
        let slot = if accept(&mut self.rest, b'*') { None } else { Some(self.slot()?) };
        let width = take_count(&mut self.rest);
        let size_length = match self.rest {
            [b'l', b'l', ..] => 2,
            [b'l' | b'L' | b'h', ..] => 1,
            _ => 0,
        };
        let (size, rest) = self.rest.split_at(size_length);
        self.rest = rest;
        let range = if size == b"ll" { Range::Unbounded } else { Range::Signed };
        let unit = self.next_unit().unwrap_or(0);
        let conversion = match char::from_u32(unit.into()).unwrap_or_default() {
            'c' if width.is_some() => {
                return Err(format_error("BADWIDTH", "field width may not be specified in %c conversion"));
            }
            letter @ ('c' | 'n' | 's' | '[') if !matches!(size, b"" | b"h") => {
                let message = format!("field size modifier may not be specified in %{letter} conversion");
                return Err(format_error("BADSIZE", message));
            }
            'u' if range == Range::Unbounded => {
                return Err(format_error("BADUNSIGNED", "unsigned bignum scans are invalid"));
            }
            'u' => Conversion::Integer(Some(10), Range::Unsigned),
            'd' => Conversion::Integer(Some(10), range),
            'o' => Conversion::Integer(Some(8), range),
            'x' | 'X' => Conversion::Integer(Some(16), range),
            'b' => Conversion::Integer(Some(2), range),
            'i' => Conversion::Integer(None, range),
            'e' | 'E' | 'f' | 'g' | 'G' => Conversion::Double,
            'c' => Conversion::Character,
            's' => Conversion::Word,
            'n' => Conversion::Position,
            '[' => Conversion::Set(CharacterSet::parse(&mut self.rest)?),
            _ => {
                return Err(format_error("BADTYPE", quoting_character("bad scan conversion character", unit)));
            }
        };
        Ok(Field { slot, width: width.filter(|&width| width > 0), conversion })
    }

    fn slot(&mut self) -> Result<usize, Error> {
        let position = take_position(&mut self.rest);
        if *self.positional.get_or_insert(position.is_some()) != position.is_some() {
            return Err(mixed_positions());
        }
        let number = position.unwrap_or(self.slots.len() + 1);
        if number == 0 || (self.variables > 0 && number > self.variables) {
            return Err(if position.is_some() {
                position_out_of_range()
            } else {
                format_error("FIELDVARMISMATCH", "different numbers of variable names and field specifiers")
            });
        }
        self.slots.push(number - 1);
        Ok(number - 1)
    }

    /// Checks that no slot is filled twice and no variable is left out.
    fn count_slots(mut self) -> Result<usize, Error> {
        let unassigned = || format_error("UNASSIGNED", "variable is not assigned by any conversion specifiers");
        self.slots.sort_unstable();
        let mut count = 0;
        for &slot in &self.slots {
            if slot < count {
                let message = "variable is assigned by multiple \"%n$\" conversion specifiers";
                return Err(format_error("POLYASSIGNED", message));
            } else if slot > count && self.variables > 0 {
                return Err(unassigned());
            }
            count = slot + 1;
        }
        if count < self.variables { Err(unassigned()) } else { Ok(count) }
    }
}
