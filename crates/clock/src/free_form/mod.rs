//! `clock scan` without a format.

mod phrases;
mod words;

use pinion_value::numeric::integer_too_large;
use pinion_value::{Error, Value};

use crate::calendar::{Calendar, LocalTime, weekday};
use crate::zone::Zone;

/// Dates are read in the English calendar, but moved in `calendar`.
pub fn scan(input: &Value, zone: &Zone, base: i64, calendar: Calendar) -> Result<i64, Error> {
    let mut time = zone.local_time(base);
    let mut date = Calendar::ENGLISH.date(time.day);
    let found = phrases::read(input.bytes(), date)
        .map_err(|reason| Error::new(format!("unable to convert date-time string \"{input}\": {reason}")))?;

    let given_zone = found.zones.first().map(|minutes| Zone::fixed((60 * minutes) as i32, ""));
    let zone = given_zone.as_ref().unwrap_or(zone);
    if let Some(&[year, month, day]) = found.dates.first() {
        let century = match year {
            ..39 => 2000,
            39..100 => 1900,
            _ => 0,
        };
        time.day = Calendar::ENGLISH.day(century + year, month, day);
        date.month = month;
    }
    let [months, days, seconds] = found.relative.unwrap_or_default();
    let names_a_day = found.dates.len() + found.weekdays.len() + found.months.len() > 0 || months != 0 || days != 0;
    time.second = found.times.first().copied().unwrap_or(if names_a_day { 0 } else { time.second });

    let mut moment = zone.moment(time)?;
    if found.relative.is_some() {
        moment = zone.add_days(zone.add_months(moment, months, calendar)?, days)?;
        moment = moment.checked_add(seconds).ok_or_else(integer_too_large)?;
    }
    if let Some(&(count, wanted)) = found.weekdays.first().filter(|_| found.dates.is_empty()) {
        let (day, second) = (zone.local_time(moment).day, time.second);
        let weeks = if count > 0 { count - 1 } else { count };
        moment = zone.moment(LocalTime { day: day + (wanted - weekday(day)).rem_euclid(7) + 7 * weeks, second })?;
    }
    if let Some(&(count, wanted)) = found.months.first() {
        let (years, months) = match (count, wanted - date.month) {
            (1.., ahead @ 1..) => (count - 1, ahead),
            (1.., ahead) => (count - 1, ahead + 12),
            (_, ahead @ 1..) => (count + 1, -ahead),
            (_, ahead) => (count + 1, -ahead - 12),
        };
        moment = zone.add_months(zone.add_months(moment, 12 * years, calendar)?, months, calendar)?;
    }
    Ok(moment)
}
