//! Character classes and case, as Tcl 8.6.13 has them: Unicode 15.0, for single UTF-16 units.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

use unicode_general_category::GeneralCategory::{self, *};

use super::{code_points, push, units};
use crate::{Error, interrupt};

fn category(unit: u16) -> GeneralCategory {
    char::from_u32(unit.into()).map_or(Surrogate, unicode_general_category::get_general_category)
}

/// Defines a class by its ASCII members, which need no table, and its general categories.
macro_rules! class {
    ($(#[$doc:meta])* $name:ident, $ascii:pat, $categories:pat) => {
        $(#[$doc])*
        #[inline]
        pub fn $name(unit: u16) -> bool {
            if unit < 0x80 { matches!(unit as u8, $ascii) } else { matches!(category(unit), $categories) }
        }
    };
}

class!(
    is_alpha,
    b'a'..=b'z' | b'A'..=b'Z',
    UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter
);
class!(is_upper, b'A'..=b'Z', UppercaseLetter);
class!(is_lower, b'a'..=b'z', LowercaseLetter);
class!(is_digit, b'0'..=b'9', DecimalNumber);
class!(is_control, ..b' ' | 0x7f, Control | Format | PrivateUse);
class!(is_connector, b'_', ConnectorPunctuation);
class!(is_separator, b' ', SpaceSeparator | LineSeparator | ParagraphSeparator);
class!(
    is_punct,
    b'!'..=b'#' | b'%'..=b'*' | b','..=b'/' | b':' | b';' | b'?' | b'@' | b'['..=b']' | b'_' | b'{' | b'}',
    ConnectorPunctuation
        | DashPunctuation
        | OpenPunctuation
        | ClosePunctuation
        | InitialPunctuation
        | FinalPunctuation
        | OtherPunctuation
);

#[inline]
pub fn is_alnum(unit: u16) -> bool {
    is_alpha(unit) || is_digit(unit)
}

#[inline]
pub fn is_word(unit: u16) -> bool {
    is_alnum(unit) || is_connector(unit)
}

#[inline]
pub fn is_space(unit: u16) -> bool {
    matches!(unit, 0x09..=0x0d | 0x85 | 0x180e | 0x200b | 0x2060 | 0xfeff) || is_separator(unit)
}

#[inline]
pub fn is_print(unit: u16) -> bool {
    !is_control(unit) && (unit < 0x80 || !matches!(category(unit), Surrogate | Unassigned))
}

#[inline]
pub fn is_graph(unit: u16) -> bool {
    is_print(unit) && !is_separator(unit)
}

/// The mappings of the units outside ASCII that have been met, and zero for the rest. Unused pages cost nothing.
struct Mappings([AtomicU16; 1 << 16]);

static LOWER: Mappings = Mappings([const { AtomicU16::new(0) }; _]);
static UPPER: Mappings = Mappings([const { AtomicU16::new(0) }; _]);

impl Mappings {
    #[inline]
    fn get(&self, unit: u16, find: fn(u16) -> u16) -> u16 {
        let entry = &self.0[usize::from(unit)];
        if entry.load(Relaxed) == 0 {
            entry.store(find(unit), Relaxed);
        }
        entry.load(Relaxed)
    }
}

#[inline]
pub fn to_lower(unit: u16) -> u16 {
    if unit < 0x80 { (unit as u8).to_ascii_lowercase().into() } else { LOWER.get(unit, find_lower) }
}

#[inline]
pub fn to_upper(unit: u16) -> u16 {
    if unit < 0x80 { (unit as u8).to_ascii_uppercase().into() } else { UPPER.get(unit, find_upper) }
}

#[cold]
fn find_lower(unit: u16) -> u16 {
    match unit {
        0x130 => b'i'.into(),
        _ if matches!(category(unit), LowercaseLetter | OtherLetter) => unit,
        _ => simple_mapping(unit, char::to_lowercase),
    }
}

#[cold]
fn find_upper(unit: u16) -> u16 {
    match unit {
        // Greek with a subscript iota, whose full mappings have two characters.
        0x1f80..=0x1faf => unit | 8,
        0x1fb3 | 0x1fc3 | 0x1ff3 => unit + 9,
        _ if matches!(category(unit), UppercaseLetter | OtherLetter) => unit,
        _ => simple_mapping(unit, char::to_uppercase),
    }
}

pub fn to_title(unit: u16) -> u16 {
    match unit {
        // The Latin digraphs come in threes: upper, title and lower.
        0x1c4..=0x1cc => unit - (unit - 0x1c4) % 3 + 1,
        0x1f1..=0x1f3 => 0x1f2,
        // Georgian has capitals, but does not start words with them.
        0x10d0..=0x10ff => unit,
        _ => to_upper(unit),
    }
}

/// Applies one of the standard library's mappings where it gives one character and Unicode 15.0 knows both.
fn simple_mapping<Mapped: ExactSizeIterator<Item = char>>(unit: u16, map: impl Fn(char) -> Mapped) -> u16 {
    char::from_u32(unit.into())
        .map(map)
        .filter(|mapped| mapped.len() == 1)
        .and_then(|mut mapped| u16::try_from(mapped.next()?).ok())
        .filter(|&mapped| category(unit) != Unassigned && category(mapped) != Unassigned)
        .unwrap_or(unit)
}

/// Appends `text` with `map` applied to each character, except where its encoding would grow, as in tclsh.
pub fn push_mapped(out: &mut Vec<u8>, text: &[u8], map: impl Fn(u16) -> u16) {
    out.reserve(text.len());
    for (code, spelling) in code_points(text) {
        let start = out.len();
        if let Ok(unit) = u16::try_from(code) {
            push(out, map(unit));
        }
        if !(1..=spelling.len()).contains(&(out.len() - start)) {
            out.truncate(start);
            out.extend_from_slice(spelling);
        }
    }
}

/// `text` with every character in lower case: equal for texts that differ only in case.
pub fn fold(text: &[u8]) -> Result<Vec<u8>, Error> {
    if text.is_ascii() {
        return Ok(text.to_ascii_lowercase());
    }
    let mut folded = Vec::with_capacity(text.len());
    for unit in units(text) {
        interrupt::poll_at(folded.len())?;
        push(&mut folded, to_lower(unit));
    }
    Ok(folded)
}

/// Orders two texts by the lower case of their units. One that is told to stop defers the reason.
#[inline]
pub fn compare_nocase(left: &[u8], right: &[u8]) -> Ordering {
    let are_alike = |(own, other): &(&u8, &u8)| own.is_ascii() && (own == other || own.eq_ignore_ascii_case(other));
    let alike = left.iter().zip(right).take(interrupt::STRETCH).take_while(are_alike).count();
    match (&left[alike..], &right[alike..]) {
        ([own @ ..0x80, ..], [other @ ..0x80, ..]) if !own.eq_ignore_ascii_case(other) => {
            own.to_ascii_lowercase().cmp(&other.to_ascii_lowercase())
        }
        (left, right) => compare_lowered_units(left, right),
    }
}

fn compare_lowered_units(left: &[u8], right: &[u8]) -> Ordering {
    let (mut left, mut right) = (units(left), units(right));
    loop {
        match (left.next().map(to_lower), right.next().map(to_lower)) {
            (Some(own), Some(other)) if own == other && !interrupt::is_stopped_at(left.rest().len()) => {}
            (own, other) => return own.cmp(&other),
        }
    }
}
