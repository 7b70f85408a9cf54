//! What an interpreter remembers between calls of `clock`: time zones, calendars and compiled formats.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use pinion_interp::{Interp, TclResult};
use pinion_value::{Error, Table, Value};

use crate::calendar::Calendar;
use crate::format::Formatter;
use crate::locale::{Locale, entry};
use crate::scan::Scanner;
use crate::zone::Zone;
use crate::zones;

/// Scripts may set this to the directories that hold time zone files.
const DATABASES_VARIABLE: &str = "::tcl::clock::ZoneinfoPaths";

/// Things made from a name, kept by that name. A script may make up names without end, so a full memory
/// starts afresh.
struct Memory<T>(RefCell<Table<Rc<T>>>);

impl<T> Default for Memory<T> {
    fn default() -> Self {
        Memory(RefCell::default())
    }
}

impl<T> Memory<T> {
    const CAPACITY: usize = 256;

    fn get(&self, name: &Value, make: impl FnOnce() -> Result<T, Error>) -> Result<Rc<T>, Error> {
        if let Some(known) = self.0.borrow().get(name) {
            return Ok(known.clone());
        }
        let made = Rc::new(make()?);
        if self.0.borrow().len() >= Self::CAPACITY {
            self.0.take();
        }
        self.0.borrow_mut().insert(name, made.clone());
        Ok(made)
    }
}

#[derive(Default)]
struct Cache {
    zones: Memory<Zone>,
    /// The C library's zone for each value of `TZ`.
    local_zones: Memory<Zone>,
    locales: Memory<Compiled>,
}

#[derive(Default)]
struct Compiled {
    formatters: Memory<Formatter>,
    scanners: Memory<Scanner>,
    calendar: Memory<Calendar>,
}

pub fn clear(interp: &Interp) {
    let cache = interp.extension::<Cache>();
    cache.zones.0.take();
    cache.local_zones.0.take();
    cache.locales.0.take();
}

fn databases(interp: &Interp) -> Vec<PathBuf> {
    let directories = interp.get_var(DATABASES_VARIABLE).unwrap_or_else(|_| {
        let present =
            Value::list(zones::DATABASES.into_iter().filter(|directory| std::path::Path::new(directory).is_dir()));
        interp.set_var(DATABASES_VARIABLE, present.clone()).unwrap_or(present)
    });
    directories.as_list().iter().flatten().map(|directory| directory.to_string().into()).collect()
}

/// An absent or empty name means the current time zone.
pub fn zone(interp: &Interp, name: Option<&Value>) -> Result<Rc<Zone>, Error> {
    let cache = interp.extension::<Cache>();
    let named = |name: &Value| match name.bytes() {
        b":localtime" => {
            let setting = std::env::var("TZ").map_or(":".into(), Value::from);
            cache.local_zones.get(&setting, || Ok(zones::of_c_library(&databases(interp))))
        }
        _ => cache.zones.get(name, || zones::load(&name.to_string(), &databases(interp))),
    };
    if let Some(name) = name.filter(|name| !name.is_empty()) {
        return named(name);
    }
    match zones::name_from_environment() {
        Some(name) if !name.is_empty() => named(&name).or_else(|_| named(&":localtime".into())),
        _ => cache.zones.get(&Value::empty(), || Ok(zones::of_machine())),
    }
}

/// A locale's name, with what has been compiled for it.
pub struct Localized<'a> {
    interp: &'a Interp,
    name: Value,
    compiled: Rc<Compiled>,
}

impl<'a> Localized<'a> {
    pub fn new(interp: &'a Interp, name: Option<&Value>) -> TclResult<Localized<'a>> {
        let name = match name {
            Some(name) if [&b"current"[..], b"system"].iter().any(|word| name.bytes().eq_ignore_ascii_case(word)) => {
                interp.invoke(&["::package".into(), "require".into(), "msgcat".into()])?;
                interp.invoke(&["::msgcat::mclocale".into()])?
            }
            Some(name) => name.clone(),
            None => "c".into(),
        };
        let compiled = interp.extension::<Cache>().locales.get(&name, || Ok(Compiled::default()))?;
        Ok(Localized { interp, name, compiled })
    }

    /// Read afresh for each new format, so that it has the user's latest entries.
    fn locale(&self) -> Locale {
        let messages = self.interp.get_var("::msgcat::Messages").ok();
        Locale::new(&self.name.to_string(), messages.and_then(|all| entry(&all, "::tcl::clock")).as_ref())
    }

    pub fn formatter(&self, format: &Value) -> Result<Rc<Formatter>, Error> {
        self.compiled.formatters.get(format, || Formatter::new(format.bytes(), &self.locale()))
    }

    pub fn scanner(&self, format: &Value) -> Result<Rc<Scanner>, Error> {
        self.compiled.scanners.get(format, || Scanner::new(format.bytes(), &self.locale()))
    }

    pub fn calendar(&self) -> Result<Calendar, Error> {
        Ok(*self.compiled.calendar.get(&self.name, || self.locale().calendar())?)
    }
}
