//! Time zones written as POSIX writes `TZ`, such as `EST5EDT,M3.2.0,M11.1.0`.

use std::rc::Rc;

use jiff::tz::TimeZone;

use crate::zone::{RULES_BEGIN, Zone};

/// Tcl accepts shorter names than POSIX does, and has rules of its own for when none are given. So
/// the text is put into a strict form, with stand-ins for the names, before jiff reads it.
pub fn parse(text: &str) -> Option<Zone> {
    let (standard_name, rest) = split_name(text)?;
    let (standard_offset, rest) = split_offset(rest);
    let standard = TimeZone::posix(&format!("STD{standard_offset}")).ok()?;
    let offset = standard.to_offset(RULES_BEGIN).seconds();
    let mut zone = Zone::fixed(offset, standard_name);
    if rest.is_empty() {
        return Some(zone);
    }
    let (summer_name, rest) = split_name(rest)?;
    let (summer_offset, rules) = split_offset(rest);
    let rules = match (rules, offset / 3600) {
        ("", hours @ 0..=2) => &format!(",M3.5.0/{},M10.5.0/{}", hours + 1, hours + 2),
        ("", 3..=12) => ",M3.5.0/2,M10.5.0/3",
        ("", _) => ",M3.2.0/2,M11.1.0/2",
        (given, _) => &given.to_ascii_uppercase(),
    };
    let rules = TimeZone::posix(&format!("STD{standard_offset}DST{summer_offset}{rules}")).ok()?;
    let (standard_name, summer_name) = (Rc::<str>::from(standard_name), Rc::from(summer_name));
    zone.follow(&rules, RULES_BEGIN, |name| Rc::clone(if name == "DST" { &summer_name } else { &standard_name }));
    Some(zone)
}

fn split_name(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = match text.strip_prefix('<') {
        Some(quoted) => quoted.split_once('>')?,
        None => text.split_at(text.find(|letter: char| !letter.is_alphabetic()).unwrap_or(text.len())),
    };
    (!name.is_empty()).then_some((name, rest))
}

/// Gives the offset with two digits for its minutes and seconds, and the rest.
fn split_offset(text: &str) -> (String, &str) {
    let end = text.find(|letter| !matches!(letter, '0'..='9' | ':' | '+' | '-'));
    let (offset, rest) = text.split_at(end.unwrap_or(text.len()));
    let mut parts = offset.split(':');
    let hours = parts.next().unwrap_or_default().to_owned();
    (parts.fold(hours, |before, part| format!("{before}:{part:0>2}")), rest)
}
