//! Matches input against the items of a format. Each item takes as much as it can, and gives some back
//! if what follows then fails. No item is tried twice at one place, so the time is polynomial.

use std::collections::HashSet;

use pinion_value::text::unicode;
use pinion_value::{Error, interrupt};

use super::fields::{Field, Fields};
use crate::zone::numeric_prefixes;
use crate::zone_names;

pub struct Item {
    pub pattern: Pattern,
    pub field: Field,
}

/// Patterns and input are both in lower case.
pub enum Pattern {
    Character(u16),
    Spaces {
        fewest: usize,
    },
    Digits {
        fewest: usize,
        most: usize,
        after_spaces: bool,
    },
    /// Digits with an optional sign, after any spaces.
    Integer,
    /// Words and their values, longest first.
    Words(Vec<(Vec<u16>, i64)>),
    Zone,
}

fn is_digit(unit: u16) -> bool {
    (u16::from(b'0')..=u16::from(b'9')).contains(&unit)
}

fn count(input: &[u16], belongs: impl Fn(u16) -> bool) -> usize {
    input.iter().take_while(|&&unit| belongs(unit)).count()
}

/// The start of the input as bytes, enough for any zone.
fn zone_text(input: &[u16]) -> Vec<u8> {
    input.iter().take("+hh:mm:ss".len()).map(|&unit| u8::try_from(unit).unwrap_or(b'?')).collect()
}

impl Pattern {
    /// The length of the longest match at the start of `input`.
    fn longest(&self, input: &[u16]) -> Option<usize> {
        let digits = |start: usize, fewest, most| {
            let length = count(&input[start..][..(input.len() - start).min(most)], is_digit);
            (length >= fewest).then_some(start + length)
        };
        let spaces = || count(input, unicode::is_space);
        match *self {
            Pattern::Character(unit) => (input.first() == Some(&unit)).then_some(1),
            Pattern::Spaces { fewest } => Some(spaces()).filter(|&length| length >= fewest),
            Pattern::Digits { fewest, most, after_spaces } => {
                digits(if after_spaces { spaces() } else { 0 }, fewest, most)
            }
            Pattern::Integer => {
                let start = spaces();
                let is_signed = input.get(start).is_some_and(|&unit| unit == b'+'.into() || unit == b'-'.into());
                digits(start + usize::from(is_signed), 1, usize::MAX)
            }
            Pattern::Words(ref words) => {
                words.iter().find(|(word, _)| input.starts_with(word)).map(|(word, _)| word.len())
            }
            Pattern::Zone => {
                let name = Some(count(&input[..input.len().min(4)], unicode::is_alnum)).filter(|&length| length > 0);
                name.or_else(|| Some(numeric_prefixes(&zone_text(input)).last()?.1))
            }
        }
    }

    /// The value of text that this pattern matched.
    fn value(&self, matched: &[u16]) -> Result<i64, Error> {
        match self {
            Pattern::Character(_) | Pattern::Spaces { .. } => Ok(0),
            Pattern::Digits { .. } | Pattern::Integer => {
                let sign = if matched.contains(&b'-'.into()) { -1 } else { 1 };
                let mut digits = matched.iter().filter(|&&unit| is_digit(unit)).map(|&unit| i64::from(unit & 0xF));
                let number = digits.try_fold(0_i64, |number, digit| number.checked_mul(10)?.checked_add(sign * digit));
                number.ok_or_else(|| {
                    Error::new("integer value too large to represent").with_code(["CLOCK", "integervalueTooLarge"])
                })
            }
            Pattern::Words(words) => Ok(words.iter().find(|(word, _)| word == matched).map_or(0, |(_, value)| *value)),
            Pattern::Zone => {
                let text = zone_text(matched);
                let named = || zone_names::find(&text).filter(|_| text != b"uct").map(|zone| 60 * zone.minutes);
                let offset = numeric_prefixes(&text).last().map(|(offset, _)| offset).or_else(named);
                offset.map(i64::from).ok_or_else(|| {
                    let name = String::from_utf16_lossy(matched);
                    Error::new(format!("time zone \"{name}\" not found")).with_code(["CLOCK", "badTZName", &name])
                })
            }
        }
    }
}

/// The places where each item starts, and then the end of the input.
fn boundaries(items: &[Item], input: &[u16]) -> Result<Vec<usize>, Error> {
    let mut boundaries = Vec::with_capacity(items.len() + 1);
    boundaries.push(0);
    let mut failures = HashSet::new();
    // The next item must end at or before this place.
    let mut limit = input.len();
    while let Some(&start) = boundaries.last() {
        let index = boundaries.len() - 1;
        let length = match items.get(index) {
            None if start == input.len() => return Ok(boundaries),
            Some(item) if failures.is_empty() || !failures.contains(&(index, start)) => {
                input.get(start..limit).and_then(|rest| item.pattern.longest(rest))
            }
            _ => None,
        };
        match length {
            Some(length) => {
                boundaries.push(start + length);
                limit = input.len();
            }
            None => {
                interrupt::poll()?;
                failures.insert((index, start));
                boundaries.pop();
                // Past the end of the input when the item before matched nothing, which makes it fail too.
                limit = start.wrapping_sub(1);
            }
        }
    }
    Err(Error::new("input string does not match supplied format").with_code(["CLOCK", "badInputString"]))
}

pub fn read(items: &[Item], input: &[u16]) -> Result<Fields, Error> {
    let boundaries = boundaries(items, input)?;
    let mut fields = Fields::default();
    for (item, ends) in items.iter().zip(boundaries.windows(2)).filter(|(item, _)| item.field != Field::Ignored) {
        fields.set(item.field, item.pattern.value(&input[ends[0]..ends[1]])?)?;
    }
    Ok(fields)
}
