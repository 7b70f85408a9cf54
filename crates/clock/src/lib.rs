//! Internal to Pinion, with no stable interface: the `clock` command.
//!
//! jiff reads the rules of time zones. The calendar is computed here, since Tcl's is Julian before a
//! day that depends on the locale, and reaches as far as 64 bits of seconds do.

mod cache;
mod calendar;
mod commands;
mod format;
mod free_form;
mod groups;
mod locale;
mod posix_zone;
mod scan;
mod zone;
mod zone_names;
mod zones;

use pinion_interp::{Builtin, Interp};

const SUBCOMMANDS: &[Builtin] = &[
    Builtin::new("add", "clockval ?arg ...?", commands::add),
    Builtin::new("clicks", "?-switch?", commands::clicks),
    Builtin::new("format", "clockval ?-option value ...?", commands::format).unchecked(),
    Builtin::new("microseconds", "", commands::microseconds),
    Builtin::new("milliseconds", "", commands::milliseconds),
    Builtin::new("scan", "string ?-option value ...?", commands::scan).unchecked(),
    Builtin::new("seconds", "", commands::seconds),
];

/// Scripts call this after changing a time zone's file or a locale's entries.
const CLEAR_CACHES: Builtin = Builtin::new("ClearCaches", "", commands::clear_caches);

pub fn install(interp: &Interp) {
    interp.define_ensemble("clock", "::tcl::clock", SUBCOMMANDS);
    interp.define_builtins("::tcl::clock", &[CLEAR_CACHES]);
}
