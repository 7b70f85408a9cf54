//! Splits free-form input into numbers, known words and punctuation.

use std::ops::RangeInclusive;

use crate::zone_names::{self, Abbreviation};

#[derive(Clone, Copy)]
pub enum Word {
    Number(i64),
    /// A number of one or two digits, as an hour may be.
    ShortNumber(i64),
    /// A number of six or more digits: a date or time with no punctuation.
    Packed(i64),
    Month(i64),
    /// 0 for Sunday.
    Weekday(i64),
    /// 0 for "am", 1 for "pm".
    Half(i64),
    Zone(Abbreviation),
    /// The letter T, which is both a zone and the separator of ISO 8601.
    Tango,
    Summer,
    Unit(Unit, i64),
    Next,
    Ago,
    Epoch,
    Stardate,
    Mark(u8),
    Unknown,
    End,
}

#[derive(Clone, Copy)]
pub enum Unit {
    Months,
    Days,
    Seconds,
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"];

fn unit(word: &[u8]) -> Option<Word> {
    Some(match word {
        b"year" => Word::Unit(Unit::Months, 12),
        b"month" => Word::Unit(Unit::Months, 1),
        b"fortnight" => Word::Unit(Unit::Days, 14),
        b"week" => Word::Unit(Unit::Days, 7),
        b"day" => Word::Unit(Unit::Days, 1),
        b"hour" => Word::Unit(Unit::Seconds, 3600),
        b"minute" | b"min" => Word::Unit(Unit::Seconds, 60),
        b"second" | b"sec" => Word::Unit(Unit::Seconds, 1),
        _ => return None,
    })
}

fn other_word(word: &[u8]) -> Option<Word> {
    Some(match word {
        b"tomorrow" => Word::Unit(Unit::Days, 1),
        b"yesterday" => Word::Unit(Unit::Days, -1),
        b"today" => Word::Unit(Unit::Days, 0),
        b"now" => Word::Unit(Unit::Seconds, 0),
        b"last" => Word::Number(-1),
        b"next" => Word::Next,
        b"ago" => Word::Ago,
        b"epoch" => Word::Epoch,
        b"stardate" => Word::Stardate,
        b"t" => Word::Tango,
        [_] => Word::Zone(zone_names::find_free_form(word)?),
        _ => return unit(word),
    })
}

fn zone(word: &[u8]) -> Option<Word> {
    match word {
        b"dst" => Some(Word::Summer),
        [_] => None,
        _ => zone_names::find_free_form(word).map(Word::Zone),
    }
}

fn look_up(word: &[u8]) -> Option<Word> {
    let word = match word {
        [short @ .., b'.'] if short.len() == 3 && !short.contains(&b'.') => short,
        _ => word,
    };
    let position = |names: &[&str]| {
        let matches = |name: &&str| name.as_bytes() == word || (word.len() == 3 && name.as_bytes().starts_with(word));
        names.iter().position(matches).map(|index| index as i64)
    };
    match word {
        b"am" | b"a.m." => Some(Word::Half(0)),
        b"pm" | b"p.m." => Some(Word::Half(1)),
        b"sept" => Some(Word::Month(9)),
        b"tues" => Some(Word::Weekday(2)),
        b"wednes" => Some(Word::Weekday(3)),
        b"thur" | b"thurs" => Some(Word::Weekday(4)),
        _ => (position(&MONTHS).map(|index| Word::Month(index + 1)))
            .or_else(|| position(&WEEKDAYS).map(Word::Weekday))
            .or_else(|| zone(&word.iter().copied().filter(|&byte| byte != b'.').collect::<Vec<_>>()))
            .or_else(|| other_word(word.strip_suffix(b"s").filter(|stem| !stem.is_empty()).unwrap_or(word))),
    }
}

/// The words of the input, ending with `End`, each with its place, which includes the space before it.
pub fn split(input: &[u8]) -> Vec<(Word, RangeInclusive<usize>)> {
    let run =
        |from: usize, belongs: fn(&u8) -> bool| from + input[from..].iter().take_while(|byte| belongs(byte)).count();
    let (mut words, mut start, mut position) = (Vec::new(), 0, 0);
    loop {
        let first = run(position, |byte| byte.is_ascii_whitespace() || *byte == 0x0B);
        position = first + 1;
        let word = match input.get(first) {
            // Tcl stops reading at a character that is not ASCII.
            None | Some(0x80..) => Word::End,
            Some(b'0'..=b'9') => {
                position = run(first, u8::is_ascii_digit);
                let add_digit =
                    |number: i64, digit: &u8| number.saturating_mul(10).saturating_add((digit - b'0').into());
                let number = input[first..position].iter().fold(0, add_digit);
                match position - first {
                    ..=2 => Word::ShortNumber(number),
                    3..=5 => Word::Number(number),
                    _ => Word::Packed(number),
                }
            }
            Some(b'a'..=b'z' | b'A'..=b'Z') => {
                position = run(first, |byte| byte.is_ascii_alphabetic() || *byte == b'.');
                look_up(&input[first..position].to_ascii_lowercase()).unwrap_or(Word::Unknown)
            }
            Some(b'(') => {
                let mut depth = 0;
                let length = input[first..].iter().position(|&byte| {
                    depth += i64::from(byte == b'(') - i64::from(byte == b')');
                    depth == 0
                });
                position = length.map_or(input.len(), |length| first + length + 1);
                continue;
            }
            Some(&mark) => Word::Mark(mark),
        };
        words.push((word, start..=position - 1));
        if matches!(word, Word::End) {
            return words;
        }
        start = position;
    }
}
