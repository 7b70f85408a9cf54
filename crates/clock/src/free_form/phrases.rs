//! Reads the phrases of free-form input: times, dates, zones, weekdays and relative times.
//!
//! A phrase is as long as the next word allows, and is never taken apart again: in "1 jan 10:00" the
//! 10 is a year, and the colon an error.

use std::ops::RangeInclusive;

use super::words::{self, Unit, Word};
use crate::calendar::{Calendar, Date, SECONDS_PER_DAY, year_of_era};

/// What the input says. Only one of each kind is allowed, but all are collected first.
#[derive(Default)]
pub struct Phrases {
    /// Year, month and day.
    pub dates: Vec<[i64; 3]>,
    /// Seconds since midnight.
    pub times: Vec<i64>,
    /// Minutes east of Greenwich.
    pub zones: Vec<i64>,
    /// A count, and a day of the week with 0 for Sunday.
    pub weekdays: Vec<(i64, i64)>,
    /// A count, and a month.
    pub months: Vec<(i64, i64)>,
    /// An amount of each [`Unit`].
    pub relative: Option<[i64; 3]>,
}

struct Reader {
    words: Vec<(Word, RangeInclusive<usize>)>,
    next: usize,
    default_year: i64,
    found: Phrases,
}

/// Fails with the reason.
type Reading<T = ()> = Result<T, String>;

pub fn read(input: &[u8], base: Date) -> Reading<Phrases> {
    let mut reader =
        Reader { words: words::split(input), next: 0, default_year: year_of_era(base.year), found: Phrases::default() };
    while !matches!(reader.peek(), Word::End) {
        reader.phrase()?;
    }
    let found = reader.found;
    let counts = [
        (found.dates.len(), "date"),
        (found.times.len(), "time of day"),
        (found.zones.len(), "time zone"),
        (found.weekdays.len(), "weekday"),
        (found.months.len(), "ordinal month"),
    ];
    match counts.iter().find(|(count, _)| *count > 1) {
        Some((_, kind)) => Err(format!("more than one {kind} in string")),
        None => Ok(found),
    }
}

/// Splits `aabbcc` into its three numbers.
fn unpack(number: i64) -> [i64; 3] {
    [number / 10_000, number / 100 % 100, number % 100]
}

impl Reader {
    fn peek(&self) -> Word {
        match self.words[self.next].0 {
            Word::ShortNumber(number) => Word::Number(number),
            word => word,
        }
    }

    /// Takes the next word if `meaning` finds something in it.
    fn accept<T>(&mut self, meaning: impl FnOnce(Word) -> Option<T>) -> Option<T> {
        meaning(self.peek()).inspect(|_| self.next += 1)
    }

    fn accept_mark(&mut self, mark: u8) -> bool {
        self.accept(|word| matches!(word, Word::Mark(found) if found == mark).then_some(())).is_some()
    }

    fn accept_number(&mut self) -> Option<i64> {
        self.accept(|word| if let Word::Number(number) = word { Some(number) } else { None })
    }

    fn accept_month(&mut self) -> Option<i64> {
        self.accept(|word| if let Word::Month(month) = word { Some(month) } else { None })
    }

    fn accept_weekday(&mut self) -> Option<i64> {
        self.accept(|word| if let Word::Weekday(weekday) = word { Some(weekday) } else { None })
    }

    fn accept_half(&mut self) -> Option<i64> {
        self.accept(|word| if let Word::Half(half) = word { Some(half) } else { None })
    }

    fn accept_packed(&mut self) -> Option<[i64; 3]> {
        self.accept(|word| if let Word::Packed(number) = word { Some(unpack(number)) } else { None })
    }

    /// Takes a zone without summer time: its minutes, and whether it is the letter T.
    fn accept_standard_zone(&mut self) -> Option<(i64, bool)> {
        self.accept(|word| match word {
            Word::Zone(zone) if !zone.is_summer => Some((zone.minutes.into(), false)),
            Word::Tango => Some((-7 * 60, true)),
            _ => None,
        })
    }

    fn unexpected(&self) -> String {
        let place = &self.words[self.next].1;
        format!("syntax error (characters {}-{})", place.start(), place.end())
    }

    fn number(&mut self) -> Reading<i64> {
        self.accept_number().ok_or_else(|| self.unexpected())
    }

    fn number_after(&mut self, mark: u8) -> Reading<i64> {
        if self.accept_mark(mark) { self.number() } else { Err(self.unexpected()) }
    }

    /// As in Tcl, a date and "next MONTH" have one month between them: whichever is written last.
    fn add_date(&mut self, date @ [_, month, _]: [i64; 3]) {
        if let Some((_, wanted)) = self.found.months.last_mut() {
            *wanted = month;
        }
        self.found.dates.push(date);
    }

    fn add_month(&mut self, count: i64, wanted: i64) {
        if let Some([_, month, _]) = self.found.dates.last_mut() {
            *month = wanted;
        }
        self.found.months.push((count, wanted));
    }

    /// An impossible time means the last second of the day before, as in Tcl.
    fn add_time(&mut self, [hour, minute, second]: [i64; 3], half: Option<i64>) {
        let hour = match half {
            Some(half) => (1..=12).contains(&hour).then_some(hour % 12 + 12 * half),
            None => (0..24).contains(&hour).then_some(hour),
        };
        let hour = hour.filter(|_| (0..60).contains(&minute) && (0..60).contains(&second));
        self.found.times.push(hour.map_or(-1, |hour| 3600 * hour + 60 * minute + second));
    }

    fn add_relative(&mut self, unit: Unit, amount: i64) {
        let total = &mut self.found.relative.get_or_insert_default()[unit as usize];
        *total = (*total + amount).clamp(i32::MIN.into(), i32::MAX.into());
    }

    /// Takes a unit, and an "ago" that turns round everything so far.
    fn accept_unit(&mut self, count: i64) -> bool {
        let Word::Unit(unit, size) = self.peek() else { return false };
        self.next += 1;
        self.add_relative(unit, count * size);
        if self.accept(|word| matches!(word, Word::Ago).then_some(())).is_some() {
            self.found.relative = self.found.relative.map(|amounts| amounts.map(|amount| -amount));
        }
        true
    }

    fn phrase(&mut self) -> Reading {
        if self.accept_unit(1) {
            return Ok(());
        }
        if let Some((minutes, _)) = self.accept_standard_zone() {
            let summer = self.accept(|word| matches!(word, Word::Summer).then_some(60));
            self.found.zones.push(minutes + summer.unwrap_or(0));
            return Ok(());
        }
        let first = self.words[self.next].0;
        self.next += 1;
        match first {
            Word::ShortNumber(number) => self.after_number(number, true)?,
            Word::Number(number) => self.after_number(number, false)?,
            Word::Packed(date) => match self.accept_packed() {
                Some(time) => {
                    self.add_date(unpack(date));
                    self.add_time(time, None);
                }
                None => self.after_iso_date(unpack(date), true)?,
            },
            Word::Month(month) => {
                let day = self.number()?;
                let year = if self.accept_mark(b',') { self.number()? } else { self.default_year };
                self.add_date([year, month, day]);
            }
            Word::Weekday(weekday) => {
                self.accept_mark(b',');
                self.found.weekdays.push((1, weekday));
            }
            Word::Zone(zone) => self.found.zones.push(zone.minutes.into()),
            Word::Mark(sign @ (b'+' | b'-')) => {
                let number = self.number()? * if sign == b'-' { -1 } else { 1 };
                if let Some(weekday) = self.accept_weekday() {
                    self.found.weekdays.push((number, weekday));
                } else if !self.accept_unit(number) {
                    self.found.zones.push(number / 100 * 60 + number % 100);
                }
            }
            Word::Next => self.after_next()?,
            Word::Epoch => self.add_date([1970, 1, 1]),
            Word::Stardate => {
                let (stardate, tenths) = (self.number()?, self.number_after(b'.')?);
                let date = Calendar::ENGLISH.date(Calendar::ENGLISH.day_of_stardate(stardate));
                self.add_date([date.year, 1, 1]);
                self.found.times.push(0);
                self.add_relative(Unit::Days, date.day_of_year - 1);
                self.add_relative(Unit::Seconds, tenths * SECONDS_PER_DAY / 10);
            }
            _ => {
                self.next -= 1;
                return Err(self.unexpected());
            }
        }
        Ok(())
    }

    fn after_next(&mut self) -> Reading {
        if let Some(weekday) = self.accept_weekday() {
            self.found.weekdays.push((2, weekday));
            return Ok(());
        }
        let count = self.accept_number().unwrap_or(1);
        match self.accept_month() {
            Some(month) => self.add_month(count, month),
            None if self.accept_unit(count) => {}
            None => return Err(self.unexpected()),
        }
        Ok(())
    }

    fn after_number(&mut self, number: i64, is_short: bool) -> Reading {
        if let Some(half) = self.accept_half() {
            self.add_time([number, 0, 0], Some(half));
        } else if self.accept_mark(b':') {
            let minute = self.number()?;
            let second = if self.accept_mark(b':') { self.number()? } else { 0 };
            let half = self.accept_half();
            self.add_time([number, minute, second], half);
        } else if self.accept_mark(b'/') {
            let day = self.number()?;
            let year = if self.accept_mark(b'/') { self.number()? } else { self.default_year };
            self.add_date([year, number, day]);
        } else if self.accept_mark(b'-') {
            if let Some(month) = self.accept_month() {
                let year = self.number_after(b'-')?;
                self.add_date([year, month, number]);
            } else {
                let date = [number, self.number()?, self.number_after(b'-')?];
                self.after_iso_date(date, false)?;
            }
        } else if let Some(month) = self.accept_month() {
            let year = self.accept_number().unwrap_or(self.default_year);
            self.add_date([year, month, number]);
        } else if let Some(weekday) = self.accept_weekday() {
            self.found.weekdays.push((number, weekday));
        } else if !self.accept_unit(number) {
            // Tcl judges the number by the length of the last one that it read, which may be the next.
            let is_short = match self.words[self.next].0 {
                Word::ShortNumber(_) => true,
                Word::Number(0..) | Word::Packed(_) => false,
                _ => is_short,
            };
            match self.found.dates.last_mut() {
                Some([year, ..]) if !self.found.times.is_empty() && self.found.relative.is_none() => *year = number,
                _ => self.add_time(if is_short { [number, 0, 0] } else { [number / 100, number % 100, 0] }, None),
            }
        }
        Ok(())
    }

    /// A zone straight after such a date must be the T that introduces a time. Tcl gives no reason if it is not.
    fn after_iso_date(&mut self, date: [i64; 3], is_packed: bool) -> Reading {
        self.add_date(date);
        let Some((_, is_tango)) = self.accept_standard_zone() else { return Ok(()) };
        let packed = if is_packed { self.accept_packed() } else { None };
        let time = match packed {
            Some(time) => time,
            None => [self.number()?, self.number_after(b':')?, self.number_after(b':')?],
        };
        self.add_time(time, None);
        if is_tango { Ok(()) } else { Err(String::new()) }
    }
}
