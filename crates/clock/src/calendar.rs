//! The Julian and Gregorian calendars, joined on the day that a locale changed from one to the other.
//!
//! Days are Julian Day Numbers. Years are astronomical: the year before 1 is 0.

pub const SECONDS_PER_DAY: i64 = 86_400;
const EPOCH_DAY: i64 = 2_440_588;

/// 1 March of the year 0, in each calendar.
const GREGORIAN_ORIGIN: i64 = 1_721_120;
const JULIAN_ORIGIN: i64 = 1_721_118;
const DAYS_PER_400_YEARS: i64 = 146_097;
const DAYS_PER_4_YEARS: i64 = 1_461;

/// A time on a wall clock.
#[derive(Clone, Copy)]
pub struct LocalTime {
    pub day: i64,
    /// Seconds since midnight. In input it may lie outside the day.
    pub second: i64,
}

impl LocalTime {
    pub fn new(seconds: i64, offset: i32) -> LocalTime {
        let second = seconds.rem_euclid(SECONDS_PER_DAY) + i64::from(offset);
        let day = seconds.div_euclid(SECONDS_PER_DAY) + second.div_euclid(SECONDS_PER_DAY);
        LocalTime { day: day + EPOCH_DAY, second: second.rem_euclid(SECONDS_PER_DAY) }
    }

    /// Seconds since the wall clock showed the start of 1970, if they fit.
    pub fn seconds(self) -> Option<i64> {
        (i128::from(self.day - EPOCH_DAY) * i128::from(SECONDS_PER_DAY) + i128::from(self.second)).try_into().ok()
    }
}

#[derive(Clone, Copy)]
pub struct Date {
    pub year: i64,
    pub month: i64,
    pub day_of_month: i64,
    pub day_of_year: i64,
    is_gregorian: bool,
}

impl Date {
    pub fn days_in_year(&self) -> i64 {
        365 + i64::from(is_leap(self.year, self.is_gregorian))
    }
}

/// The year as people count it, forwards or backwards from the year 1.
pub fn year_of_era(year: i64) -> i64 {
    if year > 0 { year } else { 1 - year }
}

/// 1 for Monday, to 7 for Sunday.
pub fn weekday(day: i64) -> i64 {
    day.rem_euclid(7) + 1
}

fn is_leap(year: i64, is_gregorian: bool) -> bool {
    year % 4 == 0 && (!is_gregorian || year % 100 != 0 || year % 400 == 0)
}

/// Years are counted from March here, so that the leap day comes last.
fn first_of_month(year: i64, month: i64, is_gregorian: bool) -> i64 {
    let (year, month) = (year + (month - 3).div_euclid(12), (month - 3).rem_euclid(12));
    let days = 365 * year + year.div_euclid(4) + (153 * month + 2) / 5;
    if is_gregorian {
        GREGORIAN_ORIGIN + days - year.div_euclid(100) + year.div_euclid(400)
    } else {
        JULIAN_ORIGIN + days
    }
}

/// Stardates count thousandths of a year since this one began.
pub const FIRST_STARDATE_YEAR: i64 = 1946;

#[derive(Clone, Copy)]
pub struct Calendar {
    pub first_gregorian_day: i64,
}

impl Calendar {
    /// The calendar of England and its colonies, which changed on 14 September 1752.
    pub const ENGLISH: Calendar = Calendar { first_gregorian_day: 2_361_222 };

    pub fn date(self, day: i64) -> Date {
        let is_gregorian = day >= self.first_gregorian_day;
        let (centuries, days) = if is_gregorian {
            let quarters = 4 * (day - GREGORIAN_ORIGIN) + 3;
            (quarters.div_euclid(DAYS_PER_400_YEARS), quarters.rem_euclid(DAYS_PER_400_YEARS) / 4)
        } else {
            (0, day - JULIAN_ORIGIN)
        };
        let quarters = 4 * days + 3;
        let days_since_march = quarters.rem_euclid(DAYS_PER_4_YEARS) / 4;
        let months_since_march = (5 * days_since_march + 2) / 153;
        let year = 100 * centuries + quarters.div_euclid(DAYS_PER_4_YEARS) + months_since_march / 10;
        Date {
            year,
            month: (months_since_march + 2) % 12 + 1,
            day_of_month: days_since_march - (153 * months_since_march + 2) / 5 + 1,
            day_of_year: day - first_of_month(year, 1, is_gregorian) + 1,
            is_gregorian,
        }
    }

    /// A month or day that is out of range carries over.
    pub fn day(self, year: i64, month: i64, day_of_month: i64) -> i64 {
        let in_calendar = |is_gregorian| first_of_month(year, month, is_gregorian) + day_of_month - 1;
        Some(in_calendar(true)).filter(|&day| day >= self.first_gregorian_day).unwrap_or_else(|| in_calendar(false))
    }

    /// The day of an ISO 8601 week date.
    pub fn day_in_week(self, year: i64, week: i64, day_of_week: i64) -> i64 {
        let in_first_week = self.day(year, 1, 4);
        in_first_week - weekday(in_first_week) + 7 * (week - 1) + day_of_week
    }

    /// The ISO 8601 year and week of a day.
    pub fn week(self, day: i64) -> (i64, i64) {
        let latest = self.date(day - 3).year + 1;
        let year = latest - i64::from(day < self.day_in_week(latest, 1, 1));
        (year, (day - self.day_in_week(year, 1, 1)) / 7 + 1)
    }

    pub fn day_of_stardate(self, stardate: i64) -> i64 {
        let new_year = self.day(FIRST_STARDATE_YEAR + stardate / 1000, 1, 1);
        new_year + stardate % 1000 * self.date(new_year).days_in_year() / 1000
    }

    /// The same day of a later month, or that month's last.
    pub fn add_months(self, day: i64, months: i64) -> i64 {
        let date = self.date(day);
        let start = |month| first_of_month(date.year, month, date.is_gregorian);
        let month = date.month + months;
        self.day(date.year, month, date.day_of_month.min(start(month + 1) - start(month)))
    }
}
