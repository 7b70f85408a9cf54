//! How the shell shows an error that nothing has caught: as tclsh does, unless it is told to point.

use std::sync::OnceLock;

use pinion_interp::{Exception, Interp, Value};
use pinion_system::event;
use pinion_value::Dict;

use super::complain;
use crate::report::{Report, Style};

static STYLE: OnceLock<Style> = OnceLock::new();

/// Shows errors in full from now on. Only the first call counts.
pub fn point_at_errors(style: Style) {
    STYLE.get_or_init(|| style);
    event::describe_background_errors(describe);
}

fn describe(interp: &Interp, message: &Value, options: &Dict) -> Option<Value> {
    STYLE.get().map(|&style| Report::new(interp, message, options).to_text(style).into())
}

/// Shows the error that ended the start-up script.
pub(super) fn show_fatal(interp: &Interp, error: &Exception) {
    complain(&describe(interp, error.value(), &error.options()).unwrap_or_else(|| error.error_info()));
}

/// Shows the error of a command from standard input.
pub(super) fn show_reply(interp: &Interp, error: &Exception) {
    complain(&STYLE.get().map_or_else(
        || error.value().clone(),
        |&style| Report::new(interp, error.value(), &error.options()).to_reply(style).into(),
    ));
}
