//! The fields that a format can supply, and how they combine into a time.

use pinion_value::Error;

use crate::calendar::{Calendar, LocalTime, SECONDS_PER_DAY};
use crate::zone::Zone;

/// 31 December 9999.
const LAST_DAY: i64 = 5_373_484;

#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    EpochSeconds,
    JulianDay,
    Stardate,
    TenthOfDay,
    BeforeCommonEra,
    Century,
    /// Within the century.
    Year,
    Month,
    DayOfMonth,
    DayOfYear,
    /// `Century` and `Year` in the calendar of ISO 8601 weeks.
    WeekCentury,
    WeekYear,
    Week,
    Weekday,
    Hour,
    /// On a twelve-hour clock.
    HourOfHalf,
    /// 0 before noon, 1 after.
    Half,
    Minute,
    Second,
    ZoneOffset,
    Ignored,
}

use Field::*;

#[derive(Default)]
pub struct Fields([i64; Ignored as usize]);

impl Fields {
    pub fn set(&mut self, field: Field, value: i64) -> Result<(), Error> {
        self.0[field as usize] = match (field, value) {
            (Weekday, 0) => 7,
            (Weekday, 8..) => {
                return Err(Error::new("day of week is greater than 7").with_code(["CLOCK", "badDayOfWeek"]));
            }
            (Stardate, _) => value.clamp(i32::MIN.into(), i32::MAX.into()),
            _ => value,
        };
        Ok(())
    }
}

/// Sets of fields that give a date, in order of preference. Within a row, the rightmost wins.
const DATES: &[&[&[Field]]] = &[
    &[&[EpochSeconds], &[Stardate]],
    &[&[JulianDay]],
    &[&[BeforeCommonEra, Century, Year, Month, DayOfMonth], &[BeforeCommonEra, Century, Year, DayOfYear]],
    &[&[Century, Year, Month, DayOfMonth], &[Century, Year, DayOfYear], &[WeekCentury, WeekYear, Week, Weekday]],
    &[&[Year, Month, DayOfMonth], &[Year, DayOfYear], &[WeekYear, Week, Weekday]],
    &[&[Month, DayOfMonth], &[DayOfYear], &[Week, Weekday]],
    &[&[DayOfMonth]],
    &[&[Weekday]],
];

/// Likewise for the time of day.
const TIMES: &[&[&[Field]]] = &[
    &[&[TenthOfDay]],
    &[&[HourOfHalf, Half, Minute, Second], &[Hour, Minute, Second]],
    &[&[HourOfHalf, Half, Minute], &[Hour, Minute]],
    &[&[HourOfHalf, Half], &[Hour]],
];

/// The fields of a format that count, one bit each.
pub struct Plan(u32);

impl Plan {
    /// `present` holds the format's fields in order.
    pub fn new(present: &[Field]) -> Plan {
        let places = |set: &[Field]| {
            let places = set.iter().map(|field| present.iter().rposition(|other| other == field));
            let mut places = places.collect::<Option<Vec<_>>>()?;
            places.sort_unstable_by(|left, right| right.cmp(left));
            Some(places)
        };
        let choose = |rows: &[&[&'static [Field]]]| {
            let best = rows
                .iter()
                .find_map(|row| row.iter().filter(|set| places(set).is_some()).max_by_key(|set| places(set)));
            best.copied().unwrap_or_default()
        };
        let used = [choose(DATES), choose(TIMES), choose(&[&[&[ZoneOffset]]])].into_iter().flatten();
        Plan(used.fold(0, |bits, &field| bits | (1 << field as u32)))
    }

    pub fn resolve(
        &self,
        fields: &Fields,
        zone: &Zone,
        calendar: Calendar,
        base: impl FnOnce() -> i64,
    ) -> Result<i64, Error> {
        let get = |field: Field| (self.0 & (1 << field as u32) != 0).then(|| fields.0[field as usize]);
        if let Some(seconds) = get(EpochSeconds) {
            return Ok(seconds);
        }
        let given_zone = get(ZoneOffset).map(|offset| Zone::fixed(offset as i32, ""));
        let zone = given_zone.as_ref().unwrap_or(zone);
        let day = day(get, calendar, || zone.local_time(base()).day);
        if day > LAST_DAY {
            return Err(Error::new("requested date too large to represent").with_code(["CLOCK", "dateTooLarge"]));
        }
        let hour = match (get(HourOfHalf), get(Half)) {
            (Some(hour), Some(half)) => 12 * half + if hour == 12 { 0 } else { hour },
            _ => get(Hour).unwrap_or(0),
        };
        let second = get(TenthOfDay).map_or_else(
            || 3600 * hour + 60 * get(Minute).unwrap_or(0) + get(Second).unwrap_or(0),
            |tenths| tenths * SECONDS_PER_DAY / 10,
        );
        zone.moment(LocalTime { day, second })
    }
}

fn day(get: impl Fn(Field) -> Option<i64>, calendar: Calendar, base_day: impl FnOnce() -> i64) -> i64 {
    let full_year = |century, year| {
        let year = get(year)?;
        let year = 100 * get(century).unwrap_or(if year < 38 { 20 } else { 19 }) + year;
        Some(if get(BeforeCommonEra) == Some(1) { 1 - year } else { year })
    };
    if let Some(day) = get(JulianDay) {
        day
    } else if let Some(stardate) = get(Stardate) {
        calendar.day_of_stardate(stardate)
    } else if let Some(weekday) = get(Weekday) {
        let (year, week) = full_year(WeekCentury, WeekYear).map_or_else(|| calendar.week(base_day()), |year| (year, 0));
        calendar.day_in_week(year, get(Week).unwrap_or(week), weekday)
    } else if let Some(day) = get(DayOfMonth).or(get(DayOfYear)) {
        let from_base = || {
            let date = calendar.date(base_day());
            (date.year, date.month)
        };
        let (year, month) = full_year(Century, Year).map_or_else(from_base, |year| (year, 0));
        calendar.day(year, get(Month).unwrap_or(if get(DayOfYear).is_some() { 1 } else { month }), day)
    } else {
        base_day()
    }
}
