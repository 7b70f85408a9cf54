//! The `scan` command.

mod pattern;

use pattern::{Conversion, Directive, Field, Pattern, Range};
use pinion_interp::{Builtin, Interp, TclResult};
use pinion_value::text::{self, unicode};
use pinion_value::{Digits, Number, Value, check_size, interrupt, number};
use smallvec::SmallVec;

use crate::specifier;

pub(crate) static COMMANDS: &[Builtin] = &[Builtin::new("scan", "string format ?varName ...?", scan)];

fn scan(interp: &Interp, words: &[Value]) -> TclResult {
    let variables = &words[3..];
    let pattern = specifier::parsed(
        &words[2],
        |pattern: &Pattern| pattern.variables == variables.len(),
        |format| Pattern::parse(format, variables.len()),
    )?;
    let mut digits = Digits::new();
    let input = words[1].text(&mut digits);
    let mut scanner = Scanner { rest: input, length: input.len(), conversions: 0 };
    check_size(pattern.slots * size_of::<Option<Value>>())?;
    let mut results: SmallVec<[Option<Value>; 8]> = SmallVec::new();
    results.resize(pattern.slots, None);
    let outcome = scanner.run(&pattern, &mut results);
    interp.poll_within()?;
    if outcome == Err(Stop::EndOfInput) && scanner.conversions == 0 {
        return Ok(if variables.is_empty() { Value::empty() } else { Value::from(-1) });
    }
    if variables.is_empty() {
        return Ok(match &mut results[..] {
            // The list of one integer, as from `scan $character %c`, has the same text as the integer.
            [Some(only)] if only.small_int().is_some() => std::mem::take(only),
            all => all.iter_mut().map(|result| result.take().unwrap_or_default()).collect(),
        });
    }
    let (mut assigned, mut first_failure) = (0, None);
    for (variable, result) in variables.iter().zip(&mut results) {
        if let Some(result) = result.take() {
            assigned += 1;
            first_failure = first_failure.or(interp.set_var(variable, result).err());
        }
    }
    first_failure.map_or(Ok(assigned.into()), Err)
}

/// Why scanning ended before the format did.
#[derive(PartialEq)]
enum Stop {
    EndOfInput,
    Mismatch,
}

struct Scanner<'a> {
    rest: &'a [u8],
    /// The length of the whole input.
    length: usize,
    /// The fields read so far, whether or not their results are kept.
    conversions: usize,
}

impl<'a> Scanner<'a> {
    fn run(&mut self, pattern: &Pattern, results: &mut [Option<Value>]) -> Result<(), Stop> {
        for directive in &pattern.directives {
            match directive {
                Directive::Space => self.skip_space(),
                Directive::Literal(expected) => {
                    let (unit, width) = text::decode(self.remaining()?);
                    if unit != *expected {
                        return Err(Stop::Mismatch);
                    }
                    self.take(width);
                }
                Directive::Field(field) => {
                    let value = self.field(field)?;
                    self.conversions += 1;
                    if interrupt::is_stopped_at(self.conversions) {
                        break;
                    }
                    if let Some(slot) = field.slot {
                        results[slot] = Some(value);
                    }
                }
            }
        }
        Ok(())
    }

    fn field(&mut self, field: &Field) -> Result<Value, Stop> {
        match &field.conversion {
            Conversion::Position => Ok((self.length - self.rest.len()).into()),
            Conversion::Character => {
                let (code, width) = text::decode_code_point(self.remaining()?);
                self.take(width);
                Ok(code.into())
            }
            Conversion::Set(set) => self.run_of(field.width, |unit| set.contains(unit)),
            Conversion::Word => {
                self.skip_space();
                self.run_of(field.width, |unit| !unicode::is_space(unit))
            }
            Conversion::Integer(radix, range) => {
                self.number(field.width, |text| read_integer(text, *radix, *range), &[])
            }
            Conversion::Double => self.number(field.width, read_double, &[".", "in", "na"]),
        }
    }

    /// Reads at least one and at most `width` characters that `belong`.
    fn run_of(&mut self, width: Option<usize>, belongs: impl Fn(u16) -> bool) -> Result<Value, Stop> {
        self.remaining()?;
        match self.span(width.unwrap_or(usize::MAX), belongs) {
            0 => Err(Stop::Mismatch),
            length => Ok(self.take(length).into()),
        }
    }

    /// Reads a number. The input has run out if it holds only a sign and the start of one of the `beginnings`.
    fn number(
        &mut self,
        width: Option<usize>,
        read: impl FnOnce(&[u8]) -> Option<(Value, usize)>,
        beginnings: &[&str],
    ) -> Result<Value, Stop> {
        self.skip_space();
        let rest = self.remaining()?;
        let text = width.and_then(|width| rest.get(..width)).unwrap_or(rest);
        if let Some((value, length)) = read(text) {
            self.take(length);
            return Ok(value);
        }
        let unsigned = &text[usize::from(matches!(text[0], b'+' | b'-'))..];
        let begins = |whole: &&str| {
            whole.as_bytes().get(..unsigned.len()).is_some_and(|start| start.eq_ignore_ascii_case(unsigned))
        };
        let is_unfinished = unsigned.is_empty() || beginnings.iter().any(begins);
        Err(if is_unfinished && width.is_none_or(|width| width == text.len()) {
            Stop::EndOfInput
        } else {
            Stop::Mismatch
        })
    }

    fn skip_space(&mut self) {
        self.take(self.span(usize::MAX, unicode::is_space));
    }

    /// The length in bytes of the next at most `limit` characters that `belong`.
    fn span(&self, mut limit: usize, belongs: impl Fn(u16) -> bool) -> usize {
        let mut length = 0;
        while length < self.rest.len() && limit > 0 {
            let (unit, width) = text::decode(&self.rest[length..]);
            if !belongs(unit) || interrupt::is_stopped_at(length) {
                break;
            }
            length += width;
            limit -= 1;
        }
        length
    }

    fn remaining(&self) -> Result<&'a [u8], Stop> {
        if self.rest.is_empty() { Err(Stop::EndOfInput) } else { Ok(self.rest) }
    }

    fn take(&mut self, length: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }
}

fn read_integer(text: &[u8], radix: Option<u32>, range: Range) -> Option<(Value, usize)> {
    let radix = radix.unwrap_or(match text[usize::from(matches!(text[0], b'+' | b'-'))..] {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', ..] => 8,
        _ => 10,
    });
    let (number, length) = number::scan_integer(text, Some(radix))?;
    let value = Value::from(number);
    let saturated = if text[0] == b'-' { i64::MIN } else { i64::MAX };
    let value = match range {
        Range::Unbounded => value,
        Range::Signed => value.as_int().unwrap_or(saturated).into(),
        Range::Unsigned => (value.as_int().unwrap_or(saturated) as u64).into(),
    };
    Some((value, length))
}

fn read_double(text: &[u8]) -> Option<(Value, usize)> {
    let (double, length) = number::scan_decimal(text).filter(|(double, _)| !double.is_nan())?;
    // Written as an integer, zero has no sign.
    let is_plain_zero = double == 0.0 && number::parse(&text[..length]) == Some(Number::Int(0));
    Some((Value::from(if is_plain_zero { 0.0 } else { double }), length))
}
