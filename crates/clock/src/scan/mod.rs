//! `clock scan` with a format. The format is compiled, for one locale, into items that each match
//! some input and may give a field its value; the fields then decide the time.

mod fields;
mod matching;

use std::collections::HashSet;

use pinion_value::text::{self, unicode};
use pinion_value::{Error, Value, interrupt};

use crate::calendar::Calendar;
use crate::groups::{NUMERAL_GROUPS, Token, expand, tokens};
use crate::locale::Locale;
use crate::zone::Zone;
use fields::{Field, Plan};
use matching::{Item, Pattern};

pub struct Scanner {
    items: Vec<Item>,
    plan: Plan,
    calendar: Calendar,
}

/// The field that a numeric group gives, and the fewest and most digits that it takes.
fn number(letter: u8) -> Option<(Field, usize, usize)> {
    Some(match letter {
        b'C' => (Field::Century, 1, 2),
        b'd' | b'e' => (Field::DayOfMonth, 1, 2),
        b'g' => (Field::WeekYear, 2, 2),
        b'H' | b'k' => (Field::Hour, 1, 2),
        b'I' | b'l' => (Field::HourOfHalf, 1, 2),
        b'j' => (Field::DayOfYear, 1, 3),
        b'J' => (Field::JulianDay, 1, usize::MAX),
        b'm' | b'N' => (Field::Month, 1, 2),
        b'M' => (Field::Minute, 1, 2),
        b'S' => (Field::Second, 1, 2),
        b'u' | b'w' => (Field::Weekday, 1, 1),
        b'U' | b'W' => (Field::Ignored, 1, 2),
        b'V' => (Field::Week, 1, 2),
        b'y' => (Field::Year, 1, 2),
        _ => return None,
    })
}

fn lower_case(name: &[u8]) -> Vec<u16> {
    text::units(name).map(unicode::to_lower).collect()
}

/// Matches any of the names, longest first.
fn words(mut names: Vec<(Vec<u16>, i64)>) -> Pattern {
    names.sort_by_key(|(name, _)| std::cmp::Reverse(name.len()));
    Pattern::Words(names)
}

/// Matches any of the names, or a prefix that only one of them has. Of equal names the last counts.
fn abbreviable(names: impl IntoIterator<Item = (Value, i64)>) -> Pattern {
    let mut names: Vec<_> = names.into_iter().map(|(name, value)| (lower_case(name.bytes()), value)).collect();
    let mut seen = HashSet::new();
    names.reverse();
    names.retain(|(name, _)| seen.insert(name.clone()));
    let mut choices = names.clone();
    for (name, value) in &names {
        let prefixes = (1..name.len()).map(|length| &name[..length]);
        let unique = prefixes.filter(|prefix| names.iter().filter(|other| other.0.starts_with(prefix)).count() == 1);
        choices.extend(unique.map(|prefix| (prefix.to_vec(), *value)));
    }
    words(choices)
}

/// The format with one space for each run of white space.
fn with_single_spaces(format: &[u8]) -> Vec<u8> {
    let mut single = Vec::with_capacity(format.len());
    for unit in text::units(format) {
        if !unicode::is_space(unit) {
            text::push(&mut single, unit);
        } else if !single.ends_with(b" ") {
            single.push(b' ');
        }
    }
    single
}

/// Adds the items for a token, or returns false if it stands for its own text.
fn add_group(token: Token, locale: &Locale, items: &mut Vec<Item>) -> Result<bool, Error> {
    let mut add = |pattern, field| items.push(Item { pattern, field });
    let digits = |fewest, most| Pattern::Digits { fewest, most, after_spaces: true };
    let two_more_digits = Pattern::Digits { fewest: 2, most: 2, after_spaces: false };
    let names = |short: &str, full: &str, first: i64| -> Result<Pattern, Error> {
        let numbered = |key| locale.list(key).map(|names| names.into_iter().zip(first..));
        Ok(abbreviable(numbered(short)?.chain(numbered(full)?).filter(|(name, _)| !name.bytes().is_empty())))
    };
    let numerals = || -> Result<Pattern, Error> {
        Ok(words(locale.list("LOCALE_NUMERALS")?.iter().map(|name| lower_case(name.bytes())).zip(0..).collect()))
    };
    match token {
        Token::Byte(b' ') => add(Pattern::Spaces { fewest: 1 }, Field::Ignored),
        Token::Plain(b' ') => add(Pattern::Spaces { fewest: 0 }, Field::Ignored),
        Token::Plain(letter) if let Some((field, fewest, most)) = number(letter) => add(digits(fewest, most), field),
        Token::Numeral(letter)
            if NUMERAL_GROUPS.contains(&letter)
                && let Some((field, ..)) = number(letter) =>
        {
            add(numerals()?, field);
        }
        Token::Plain(b'Y') => {
            add(digits(2, 2), Field::Century);
            add(two_more_digits, Field::Year);
        }
        Token::Plain(b'G') => {
            add(digits(2, 2), Field::WeekCentury);
            add(two_more_digits, Field::WeekYear);
        }
        Token::Plain(b'a' | b'A') => add(names("DAYS_OF_WEEK_ABBREV", "DAYS_OF_WEEK_FULL", 0)?, Field::Weekday),
        Token::Plain(b'b' | b'B' | b'h') => add(names("MONTHS_ABBREV", "MONTHS_FULL", 1)?, Field::Month),
        Token::Plain(b'p' | b'P') => add(abbreviable([(locale.text("AM"), 0), (locale.text("PM"), 1)]), Field::Half),
        Token::Plain(b'n') => add(Pattern::Character(b'\n'.into()), Field::Ignored),
        Token::Plain(b't') => add(Pattern::Character(b'\t'.into()), Field::Ignored),
        Token::Plain(b's') => add(Pattern::Integer, Field::EpochSeconds),
        Token::Plain(b'z' | b'Z') => add(Pattern::Zone, Field::ZoneOffset),
        Token::Plain(b'Q') => {
            add(words(vec![(lower_case(b"stardate"), 0)]), Field::Ignored);
            add(Pattern::Integer, Field::Stardate);
            add(Pattern::Character(b'.'.into()), Field::Ignored);
            add(digits(1, 1), Field::TenthOfDay);
        }
        Token::Era(b'C') if locale.eras()?.is_empty() => {}
        Token::Era(b'C') => add(abbreviable(locale.eras()?.into_iter().map(|era| (era.name, 0))), Field::Ignored),
        Token::Era(b'y') => add(numerals()?, Field::Ignored),
        Token::Era(b'E') => {
            let usual = [("b.c.e.", 1), ("c.e.", 0), ("b.c.", 1), ("a.d.", 0)];
            let mut names = vec![(locale.text("BCE"), 1), (locale.text("CE"), 0)];
            names.extend(usual.map(|(name, value)| (name.into(), value)));
            add(abbreviable(names), Field::BeforeCommonEra);
        }
        _ => return Ok(false),
    }
    Ok(true)
}

impl Scanner {
    pub fn new(format: &[u8], locale: &Locale) -> Result<Scanner, Error> {
        let (mut items, mut literal) = (Vec::new(), Vec::new());
        let unnamed = |pattern| Item { pattern, field: Field::Ignored };
        // The input may have spaces at either end.
        items.push(unnamed(Pattern::Spaces { fewest: 0 }));
        for token in tokens(&with_single_spaces(&expand(format, locale)?)).map(Some).chain([None]) {
            interrupt::poll()?;
            let mut group = Vec::new();
            if let Some(token) = token
                && !add_group(token, locale, &mut group)?
            {
                literal.extend(token.spelling());
                continue;
            }
            items.extend(lower_case(&std::mem::take(&mut literal)).into_iter().map(Pattern::Character).map(unnamed));
            items.append(&mut group);
        }
        items.push(unnamed(Pattern::Spaces { fewest: 0 }));
        let plan = Plan::new(&items.iter().map(|item| item.field).collect::<Vec<_>>());
        Ok(Scanner { items, plan, calendar: locale.calendar()? })
    }

    /// `base` gives the time whose date fills in what the input leaves out.
    pub fn scan(&self, input: &[u8], zone: &Zone, base: impl FnOnce() -> i64) -> Result<i64, Error> {
        let fields = matching::read(&self.items, &lower_case(input))?;
        self.plan.resolve(&fields, zone, self.calendar, base)
    }
}
