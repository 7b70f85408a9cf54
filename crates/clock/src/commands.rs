//! The subcommands of `clock`, and their options.

use std::rc::Rc;
use std::time::UNIX_EPOCH;

use pinion_interp::{Interp, TclResult};
use pinion_value::numeric::integer_too_large;
use pinion_value::{Error, Number, Value};

use crate::cache::{self, Localized};
use crate::free_form;
use crate::zone::Zone;

const ZONE_USAGE: &str = "?-gmt boolean? ?-locale LOCALE? ?-timezone ZONE?";

#[derive(Clone, Copy)]
enum Setting {
    Base,
    Format,
    Gmt,
    Locale,
    Zone,
}

/// `clock scan` takes all of these, `clock format` all but the first, and `clock add` all but two.
const OPTIONS: [(&str, Setting); 5] = [
    ("-base", Setting::Base),
    ("-format", Setting::Format),
    ("-gmt", Setting::Gmt),
    ("-locale", Setting::Locale),
    ("-timezone", Setting::Zone),
];

#[derive(Default)]
struct Options<'a>([Option<&'a Value>; OPTIONS.len()]);

impl<'a> Options<'a> {
    fn get(&self, setting: Setting) -> Option<&'a Value> {
        self.0[setting as usize]
    }

    fn set(&mut self, allowed: &[(&str, Setting)], name: &Value, value: &'a Value) -> Result<(), Error> {
        let setting = name
            .as_option(allowed, "option")
            .map_err(|error| error.with_code(["CLOCK".into(), "badOption".into(), name.clone()]))?;
        self.0[setting as usize] = Some(value);
        Ok(())
    }

    /// Like [`Options::set`], with the older wording of the error.
    fn set_listing(&mut self, allowed: &[(&str, Setting)], name: &Value, value: &'a Value) -> Result<(), Error> {
        self.set(allowed, name, value).map_err(|_| {
            let names: Vec<&str> = allowed[..allowed.len() - 1].iter().map(|option| option.0).collect();
            let message = format!("bad option \"{name}\", must be {} or -timezone", names.join(", "));
            Error::new(message).with_code(["CLOCK".into(), "badOption".into(), name.clone()])
        })
    }

    fn reject_two_zones(&self) -> Result<(), Error> {
        if self.get(Setting::Gmt).and(self.get(Setting::Zone)).is_none() {
            return Ok(());
        }
        Err(Error::new("cannot use -gmt and -timezone in same call").with_code(["CLOCK", "gmtWithTimezone"]))
    }

    fn zone(&self, interp: &Interp) -> Result<Rc<Zone>, Error> {
        let is_gmt = self.get(Setting::Gmt).map_or(Ok(false), Value::as_bool)?;
        cache::zone(interp, is_gmt.then(|| ":GMT".into()).as_ref().or(self.get(Setting::Zone)))
    }
}

/// Splits the arguments into the first, and the pairs that follow it.
fn arguments<'a>(words: &'a [Value], usage: &str) -> Result<(&'a Value, &'a [[Value; 2]]), Error> {
    match words.get(2..).map(<[Value]>::as_chunks) {
        Some((pairs, [])) => Ok((&words[1], pairs)),
        _ => Err(Error::new(format!("wrong # args: should be \"clock {usage} {ZONE_USAGE}\""))
            .with_code(["CLOCK", "wrongNumArgs"])),
    }
}

/// Unlike most integers, a time does not wrap round at 64 bits.
fn time_value(value: &Value) -> Result<i64, Error> {
    match value.as_number() {
        Some(Number::Big(_)) => Err(integer_too_large()),
        _ => value.as_int(),
    }
}

fn now_in_microseconds() -> i64 {
    pinion_interp::time::now()
        .duration_since(UNIX_EPOCH)
        .map_or_else(|early| -(early.duration().as_micros() as i64), |time| time.as_micros() as i64)
}

fn now() -> i64 {
    now_in_microseconds().div_euclid(1_000_000)
}

pub fn seconds(_: &Interp, _: &[Value]) -> TclResult {
    Ok(now().into())
}

pub fn milliseconds(_: &Interp, _: &[Value]) -> TclResult {
    Ok(now_in_microseconds().div_euclid(1000).into())
}

pub fn microseconds(_: &Interp, _: &[Value]) -> TclResult {
    Ok(now_in_microseconds().into())
}

pub fn clicks(_: &Interp, words: &[Value]) -> TclResult {
    let unit = words
        .get(1)
        .map_or(Ok(1), |unit| unit.as_option(&[("-milliseconds", 1000), ("-microseconds", 1)], "option"))?;
    Ok(now_in_microseconds().div_euclid(unit).into())
}

pub fn format(interp: &Interp, words: &[Value]) -> TclResult {
    let (time, pairs) = arguments(words, "format clockval ?-format string?")?;
    let mut options = Options::default();
    pairs.iter().try_for_each(|[name, value]| options.set(&OPTIONS[1..], name, value))?;
    let seconds = time_value(time)?;
    options.reject_two_zones()?;
    let zone = options.zone(interp)?;
    let format = options.get(Setting::Format).cloned().unwrap_or_else(|| "%a %b %d %H:%M:%S %Z %Y".into());
    Ok(Localized::new(interp, options.get(Setting::Locale))?.formatter(&format)?.format(seconds, &zone).into())
}

pub fn scan(interp: &Interp, words: &[Value]) -> TclResult {
    let (input, pairs) = arguments(words, "scan string ?-base seconds? ?-format string?")?;
    let mut options = Options::default();
    pairs.iter().try_for_each(|[name, value]| options.set_listing(&OPTIONS, name, value))?;
    options.reject_two_zones()?;
    let base = options.get(Setting::Base).map(time_value).transpose()?;
    let base = || base.unwrap_or_else(now);
    let zone = options.zone(interp)?;
    let seconds = match (options.get(Setting::Format), options.get(Setting::Locale)) {
        (Some(format), locale) => Localized::new(interp, locale)?.scanner(format)?.scan(input.bytes(), &zone, base)?,
        (None, None) => free_form::scan(input, &zone, base(), Localized::new(interp, None)?.calendar()?)?,
        (None, Some(_)) => {
            let error = Error::new("legacy [clock scan] does not support -locale");
            return Err(error.with_code(["CLOCK", "flagWithLegacyFormat"]).into());
        }
    };
    Ok(seconds.into())
}

pub fn add(interp: &Interp, words: &[Value]) -> TclResult {
    let (time, pairs) = arguments(words, "add clockval ?number units?...")?;
    let is_count = |word: &Value| word.as_number().is_some() && word.as_i32().is_ok();
    let mut options = Options::default();
    for [name, value] in pairs.iter().filter(|[first, _]| !is_count(first)) {
        options.set_listing(&OPTIONS[2..], name, value)?;
    }
    let mut seconds =
        time_value(time).map_err(|error| if time.as_number().is_none() { time.expected("number") } else { error })?;
    let zone = options.zone(interp)?;
    let calendar = Localized::new(interp, options.get(Setting::Locale))?.calendar()?;
    for [count, unit] in pairs.iter().filter(|[first, _]| is_count(first)) {
        let count = count.as_int()?;
        let later = |length: i64| seconds.checked_add(count * length).ok_or_else(integer_too_large);
        seconds = match unit.bytes().strip_suffix(b"s").unwrap_or(unit.bytes()) {
            b"year" => zone.add_months(seconds, 12 * count, calendar),
            b"month" => zone.add_months(seconds, count, calendar),
            b"week" => zone.add_days(seconds, 7 * count),
            b"day" => zone.add_days(seconds, count),
            b"hour" => later(3600),
            b"minute" => later(60),
            b"second" => later(1),
            _ => {
                let message =
                    format!("unknown unit \"{unit}\", must be  years, months, weeks, days, hours, minutes or seconds");
                return Err(Error::new(message).with_code(["CLOCK".into(), "badUnit".into(), unit.clone()]).into());
            }
        }?;
    }
    Ok(seconds.into())
}

pub fn clear_caches(interp: &Interp, _: &[Value]) -> TclResult {
    cache::clear(interp);
    Ok(Value::empty())
}
