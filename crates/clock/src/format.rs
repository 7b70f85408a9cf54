//! `clock format`: a format is compiled, for one locale, into pieces that each write some text.

use pinion_value::text::{self, unicode};
use pinion_value::{Error, Value, interrupt};

use crate::calendar::{Calendar, Date, FIRST_STARDATE_YEAR, LocalTime, weekday, year_of_era};
use crate::groups::{NUMERAL_GROUPS, Token, expand, tokens};
use crate::locale::{Era, Locale};
use crate::zone::{Zone, offset_text};

pub struct Formatter {
    pieces: Vec<Piece>,
    calendar: Calendar,
    eras: Vec<Era>,
}

/// A point in time, taken apart.
struct Moment {
    seconds: i64,
    time: LocalTime,
    date: Date,
    calendar: Calendar,
}

type Field = fn(&Moment) -> i64;

enum Piece {
    Text(Vec<u8>),
    Number {
        field: Field,
        width: usize,
        padding: u8,
    },
    /// The field is an index into the names.
    Name(Field, Vec<Value>),
    ZoneOffset,
    ZoneName,
    EraName,
    /// With the locale's numerals.
    YearOfEra(Vec<Value>),
    Stardate,
}

/// What a numeric group shows, with its width and padding.
fn number(letter: u8) -> Option<(Field, usize, u8)> {
    let zeros = |field: Field, width| Some((field, width, b'0'));
    let padding = if matches!(letter, b'e' | b'k' | b'l' | b'N') { b' ' } else { b'0' };
    let two_places = |field: Field| Some((field, 2, padding));
    match letter {
        b'C' => two_places(|at| year_of_era(at.date.year) / 100),
        b'd' | b'e' => two_places(|at| at.date.day_of_month),
        b'g' => two_places(|at| year_of_era(at.calendar.week(at.time.day).0) % 100),
        b'G' => two_places(|at| year_of_era(at.calendar.week(at.time.day).0)),
        b'H' | b'k' => two_places(|at| at.time.second / 3600),
        b'I' | b'l' => two_places(|at| (at.time.second / 3600 + 11) % 12 + 1),
        b'j' => zeros(|at| at.date.day_of_year, 3),
        b'J' => zeros(|at| at.time.day, 7),
        b'm' | b'N' => two_places(|at| at.date.month),
        b'M' => two_places(|at| at.time.second / 60 % 60),
        b's' => zeros(|at| at.seconds, 1),
        b'S' => two_places(|at| at.time.second % 60),
        b'u' => zeros(|at| weekday(at.time.day), 1),
        b'U' => two_places(|at| (at.date.day_of_year + 6 - weekday(at.time.day) % 7) / 7),
        b'V' => two_places(|at| at.calendar.week(at.time.day).1),
        b'w' => zeros(days_since_sunday, 1),
        b'W' => two_places(|at| (at.date.day_of_year + 7 - weekday(at.time.day)) / 7),
        b'y' => two_places(|at| year_of_era(at.date.year) % 100),
        b'Y' => zeros(|at| year_of_era(at.date.year), 4),
        _ => None,
    }
}

fn days_since_sunday(at: &Moment) -> i64 {
    weekday(at.time.day) % 7
}

fn upper_case(name: Value) -> Value {
    let mut upper = Vec::new();
    text::units(name.bytes()).for_each(|unit| text::push(&mut upper, unicode::to_upper(unit)));
    upper.into()
}

fn piece(token: Token, locale: &Locale) -> Result<Piece, Error> {
    let month: Field = |at| at.date.month - 1;
    let half_of_day: Field = |at| at.time.second / 43_200;
    Ok(match token {
        Token::Plain(letter) if let Some((field, width, padding)) = number(letter) => {
            Piece::Number { field, width, padding }
        }
        Token::Numeral(letter)
            if NUMERAL_GROUPS.contains(&letter)
                && let Some((field, ..)) = number(letter) =>
        {
            Piece::Name(field, locale.list("LOCALE_NUMERALS")?)
        }
        Token::Plain(b'a') => Piece::Name(days_since_sunday, locale.list("DAYS_OF_WEEK_ABBREV")?),
        Token::Plain(b'A') => Piece::Name(days_since_sunday, locale.list("DAYS_OF_WEEK_FULL")?),
        Token::Plain(b'b' | b'h') => Piece::Name(month, locale.list("MONTHS_ABBREV")?),
        Token::Plain(b'B') => Piece::Name(month, locale.list("MONTHS_FULL")?),
        Token::Plain(b'p') => Piece::Name(half_of_day, ["AM", "PM"].map(|key| upper_case(locale.text(key))).into()),
        Token::Plain(b'P') => Piece::Name(half_of_day, vec![locale.text("AM"), locale.text("PM")]),
        Token::Plain(b'n') => Piece::Text(b"\n".into()),
        Token::Plain(b't') => Piece::Text(b"\t".into()),
        Token::Plain(b'E' | b'O') => Piece::Text(Vec::new()),
        Token::Plain(b'Q') => Piece::Stardate,
        Token::Plain(b'z') => Piece::ZoneOffset,
        Token::Plain(b'Z') => Piece::ZoneName,
        Token::Era(b'E') => Piece::Name(|at| (at.date.year > 0).into(), vec![locale.text("BCE"), locale.text("CE")]),
        Token::Era(b'C') => Piece::EraName,
        Token::Era(b'y') => Piece::YearOfEra(locale.list("LOCALE_NUMERALS")?),
        other => Piece::Text(other.spelling()),
    })
}

fn write_number(output: &mut Vec<u8>, number: i64, width: usize, padding: u8) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(number.unsigned_abs());
    if number < 0 {
        output.push(b'-');
    }
    output.resize(output.len() + width.saturating_sub(digits.len() + usize::from(number < 0)), padding);
    output.extend_from_slice(digits.as_bytes());
}

impl Formatter {
    pub fn new(format: &[u8], locale: &Locale) -> Result<Formatter, Error> {
        let mut pieces = Vec::new();
        for token in tokens(&expand(format, locale)?) {
            interrupt::poll()?;
            match (pieces.last_mut(), piece(token, locale)?) {
                (Some(Piece::Text(text)), Piece::Text(more)) => text.extend(more),
                (_, piece) => pieces.push(piece),
            }
        }
        Ok(Formatter { pieces, calendar: locale.calendar()?, eras: locale.eras()? })
    }

    pub fn format(&self, seconds: i64, zone: &Zone) -> Vec<u8> {
        let period = zone.period(seconds);
        let time = LocalTime::new(seconds, period.offset);
        let at = Moment { seconds, time, date: self.calendar.date(time.day), calendar: self.calendar };
        let year = year_of_era(at.date.year);
        let era = || self.eras.iter().rfind(|era| era.start <= seconds.saturating_add(period.offset.into()));
        let mut output = Vec::with_capacity(40);
        for piece in &self.pieces {
            match piece {
                Piece::Text(text) => output.extend_from_slice(text),
                Piece::Number { field, width, padding } => write_number(&mut output, field(&at), *width, *padding),
                Piece::Name(field, names) => {
                    output.extend_from_slice(names.get(field(&at) as usize).map_or(b"", Value::bytes));
                }
                Piece::ZoneOffset => output.extend_from_slice(offset_text(period.offset).as_bytes()),
                Piece::ZoneName => output.extend_from_slice(period.name.as_bytes()),
                Piece::EraName => match era() {
                    Some(era) => output.extend_from_slice(era.name.bytes()),
                    None => write_number(&mut output, year / 100, 2, b'0'),
                },
                Piece::YearOfEra(numerals) => {
                    let year = era().map_or(year % 100, |era| year - era.year_before);
                    match numerals.get(year as usize).filter(|_| year < 100) {
                        Some(numeral) => output.extend_from_slice(numeral.bytes()),
                        None => write_number(&mut output, year, 1, b'0'),
                    }
                }
                Piece::Stardate => {
                    let thousandths = 1000 * (at.date.day_of_year - 1) / at.date.days_in_year();
                    let (years, tenths) = (year - FIRST_STARDATE_YEAR, time.second / 8640);
                    output.extend(format!("Stardate {years:02}{thousandths:03}.{tenths}").bytes());
                }
            }
        }
        output
    }
}
