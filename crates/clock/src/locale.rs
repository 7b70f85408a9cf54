//! The names and formats of a locale: the user's `msgcat` entries laid over the built-in `locales.txt`.

use pinion_value::{Error, Value};

use crate::calendar::Calendar;

static BUILT_IN: &str = pinion_value::include_apart!("locales.txt");

/// A period of a locale's own calendar.
pub struct Era {
    /// In seconds on the wall clock.
    pub start: i64,
    pub name: Value,
    /// The common year before the era's first.
    pub year_before: i64,
}

/// A locale and its ancestors, the most specific first.
pub struct Locale(Vec<Catalog>);

struct Catalog {
    /// A dictionary of the user's entries.
    custom: Option<Value>,
    built_in: &'static str,
}

impl Locale {
    /// `custom` is a dictionary from the names of locales to the user's entries for each.
    pub fn new(name: &str, custom: Option<&Value>) -> Locale {
        let name = name.to_lowercase();
        let ancestors = name.rmatch_indices('_').map(|(end, _)| &name[..end]);
        let catalogs = [&name[..]].into_iter().chain(ancestors).chain([""]).map(|name| {
            let heading = format!("\n[{name}]\n");
            let start = memchr::memmem::find(BUILT_IN.as_bytes(), heading.as_bytes());
            let section = start.and_then(|start| BUILT_IN[start + heading.len()..].split("\n\n").next());
            Catalog { custom: custom.and_then(|all| entry(all, name)), built_in: section.unwrap_or_default() }
        });
        Locale(catalogs.collect())
    }

    pub fn text(&self, key: &str) -> Value {
        let found = self.0.iter().find_map(|catalog| {
            let mut entries = catalog.built_in.lines().filter_map(|line| line.strip_prefix(key)?.strip_prefix('='));
            catalog.custom.as_ref().and_then(|custom| entry(custom, key)).or_else(|| entries.next().map(Value::from))
        });
        found.unwrap_or_else(Value::empty)
    }

    pub fn list(&self, key: &str) -> Result<Vec<Value>, Error> {
        Ok(self.text(key).as_list()?.to_vec())
    }

    pub fn calendar(&self) -> Result<Calendar, Error> {
        Ok(Calendar { first_gregorian_day: self.text("GREGORIAN_CHANGE_DATE").as_int()? })
    }

    pub fn eras(&self) -> Result<Vec<Era>, Error> {
        let read = |era: &Value| match &era.as_list()?[..] {
            [start, name, year, ..] => {
                Ok(Era { start: start.as_int()?, name: name.clone(), year_before: year.as_i32()?.into() })
            }
            _ => Err(Error::new(format!("bad era \"{era}\": must be a start time, a name and a year"))),
        };
        self.list("LOCALE_ERAS")?.iter().map(read).collect()
    }
}

/// Looks a key up in a dictionary.
pub fn entry(dictionary: &Value, key: &str) -> Option<Value> {
    dictionary.as_dict().ok()?.get(&Value::from(key)).cloned()
}
