//! Finds the time zone that a name means.

use std::path::{Path, PathBuf};

use pinion_value::{Error, Value};

use crate::posix_zone;
use crate::zone::Zone;

/// Where systems keep their time zone database.
pub const DATABASES: [&str; 4] =
    ["/usr/share/zoneinfo", "/usr/share/lib/zoneinfo", "/usr/lib/zoneinfo", "/usr/local/etc/zoneinfo"];

/// The name that the environment gives to the current time zone.
pub fn name_from_environment() -> Option<Value> {
    ["TCL_TZ", "TZ"].into_iter().find_map(|variable| std::env::var(variable).ok()).map(Value::from)
}

fn read_file(file: &Path) -> Option<Zone> {
    Zone::from_tzif(&std::fs::read(file).ok()?)
}

/// The machine's own time zone.
pub fn of_machine() -> Zone {
    read_file(Path::new("/etc/localtime")).unwrap_or_else(|| Zone::fixed(0, "+0000"))
}

/// The time zone as the C library sees it, which names each period by its offset.
pub fn of_c_library(databases: &[PathBuf]) -> Zone {
    let zone = match std::env::var("TZ") {
        Ok(name) => {
            let name = name.strip_prefix(':').unwrap_or(&name);
            let in_database = databases.iter().find_map(|database| read_file(&database.join(name)));
            in_database.or_else(|| posix_zone::parse(name)).unwrap_or_else(|| Zone::fixed(0, ""))
        }
        Err(_) => of_machine(),
    };
    zone.with_numeric_names()
}

fn location(name: &str, databases: &[PathBuf]) -> Option<Zone> {
    let is_plain = |part: &str| {
        part.starts_with(char::is_alphabetic)
            && part.chars().all(|letter| letter.is_alphanumeric() || "_+-".contains(letter))
    };
    match name {
        "GMT" | "Etc/GMT" => Some(Zone::fixed(0, "GMT")),
        "UTC" | "Etc/UTC" => Some(Zone::fixed(0, "UTC")),
        _ if name.split('/').all(is_plain) => databases.iter().find_map(|database| read_file(&database.join(name))),
        _ => None,
    }
}

pub fn load(name: &str, databases: &[PathBuf]) -> Result<Zone, Error> {
    let missing = |message: String| Error::new(message).with_code(["CLOCK", "badTimeZone", name]);
    match name.strip_prefix(':') {
        Some(place) => location(place, databases).ok_or_else(|| missing(format!("time zone \"{name}\" not found"))),
        None => (Zone::numeric(name).or_else(|| posix_zone::parse(name)).or_else(|| location(name, databases)))
            .ok_or_else(|| missing(format!("time zone {name} not found"))),
    }
}
