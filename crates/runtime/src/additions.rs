//! The commands in `::pinion`. They appear when one is first called, so a program that lists its namespaces or its
//! commands sees what it would under tclsh.

use std::rc::Rc;

use pinion_interp::{Action, Builtin, Command, Interp, Value};

use crate::{profile, report};

static COMMANDS: &[Builtin] = &[report::BACKTRACE, profile::COMMAND];

/// Makes the command that `name` asks for, if it is one of these.
pub(crate) fn define(interp: &Interp, name: &Value) -> Option<Rc<Command>> {
    let path = name.bytes().strip_prefix(b"::").unwrap_or(name.bytes());
    let tail = path.strip_prefix(b"pinion::")?;
    let builtin = COMMANDS.iter().find(|builtin| builtin.name.as_bytes() == tail)?;
    (builtin.is_safe || !interp.is_safe()).then(|| interp.define(name, Action::Builtin(builtin)))
}
