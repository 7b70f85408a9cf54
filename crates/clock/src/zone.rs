//! Time zones: a sorted table of the periods in which the offset from UTC stays the same.

use std::rc::Rc;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use pinion_value::Error;
use pinion_value::numeric::integer_too_large;

use crate::calendar::{Calendar, LocalTime};

/// Rules for summer time are applied from 1916 to 2099, as in Tcl.
pub const RULES_BEGIN: Timestamp = Timestamp::constant(-1_704_153_600, 0);
const RULES_END: i64 = 4_102_444_800;

pub struct Period {
    start: i64,
    /// Seconds east of Greenwich.
    pub offset: i32,
    pub name: Rc<str>,
}

/// The first period reaches back without end.
pub struct Zone(Vec<Period>);

impl Zone {
    pub fn fixed(offset: i32, name: &str) -> Zone {
        Zone(vec![Period { start: i64::MIN, offset, name: name.into() }])
    }

    /// Reads a file of the system's time zone database.
    pub fn from_tzif(contents: &[u8]) -> Option<Zone> {
        let rules = TimeZone::tzif("", contents).ok()?;
        let first = rules.to_offset_info(Timestamp::MIN);
        let mut zone = Zone::fixed(first.offset().seconds(), first.abbreviation());
        zone.follow(&rules, Timestamp::MIN, |name| name.into());
        Some(zone)
    }

    /// Adds the periods that `rules` give after `start`.
    pub fn follow(&mut self, rules: &TimeZone, start: Timestamp, rename: impl Fn(&str) -> Rc<str>) {
        let periods = rules.following(start).map(|change| Period {
            start: change.timestamp().as_second(),
            offset: change.offset().seconds(),
            name: rename(change.abbreviation()),
        });
        // Given a file with no rule for the future, jiff repeats the last change for ever.
        let mut latest = i64::MIN;
        let is_new = |period: &Period| std::mem::replace(&mut latest, period.start) < period.start;
        self.0.extend(periods.take_while(is_new).take_while(|period| period.start < RULES_END));
    }

    /// Reads `+hh`, `+hhmm` or `+hhmmss`, with or without colons.
    pub fn numeric(name: &str) -> Option<Zone> {
        let (offset, length) = numeric_prefixes(name.as_bytes()).last()?;
        (length == name.len()).then(|| Zone::fixed(offset, name))
    }

    /// The same zone, with each period called by its offset.
    pub fn with_numeric_names(&self) -> Zone {
        let rename = |period: &Period| Period { name: offset_text(period.offset).into(), ..*period };
        Zone(self.0.iter().map(rename).collect())
    }

    pub fn period(&self, seconds: i64) -> &Period {
        &self.0[self.0.partition_point(|period| period.start <= seconds) - 1]
    }

    pub fn local_time(&self, seconds: i64) -> LocalTime {
        LocalTime::new(seconds, self.period(seconds).offset)
    }

    /// The moment at which the clocks showed `time`. Each guess at the offset gives the next, until
    /// one comes round again: that also settles times that were skipped or repeated.
    pub fn moment(&self, time: LocalTime) -> Result<i64, Error> {
        let local = time.seconds().ok_or_else(integer_too_large)?;
        let (mut seconds, mut tried) = (local, [None; 8]);
        for attempt in 0..tried.len() {
            let offset = self.period(seconds).offset;
            seconds = local.checked_sub(offset.into()).ok_or_else(integer_too_large)?;
            if tried.contains(&Some(offset)) {
                break;
            }
            tried[attempt] = Some(offset);
        }
        Ok(seconds)
    }

    /// Moves by days on the calendar, keeping the time on the wall clock.
    pub fn add_days(&self, seconds: i64, days: i64) -> Result<i64, Error> {
        let time = self.local_time(seconds);
        self.moment(LocalTime { day: time.day + days, ..time })
    }

    pub fn add_months(&self, seconds: i64, months: i64, calendar: Calendar) -> Result<i64, Error> {
        let time = self.local_time(seconds);
        self.moment(LocalTime { day: calendar.add_months(time.day, months), ..time })
    }
}

/// Each prefix of `text` that is a numeric zone, shortest first: its offset and its length.
pub fn numeric_prefixes(text: &[u8]) -> impl Iterator<Item = (i32, usize)> {
    let sign = match text.first() {
        Some(b'+') => Some(1),
        Some(b'-') => Some(-1),
        _ => None,
    };
    [3600, 60, 1].into_iter().scan((0, 1), move |(offset, length), unit| {
        let sign = sign?;
        *length += usize::from(unit < 3600 && text.get(*length) == Some(&b':'));
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] = text[*length..] else { return None };
        *offset += sign * unit * i32::from((tens - b'0') * 10 + (ones - b'0'));
        *length += 2;
        Some((*offset, *length))
    })
}

/// `+hhmm`, or `+hhmmss` if there are seconds.
pub fn offset_text(offset: i32) -> String {
    let (sign, size) = (if offset < 0 { '-' } else { '+' }, offset.unsigned_abs());
    match (size / 3600, size / 60 % 60, size % 60) {
        (hours, minutes, 0) => format!("{sign}{hours:02}{minutes:02}"),
        (hours, minutes, seconds) => format!("{sign}{hours:02}{minutes:02}{seconds:02}"),
    }
}
