//! Where a command stands in a file.
//!
//! Nothing is counted while scripts run. A script only remembers the command that it was handed to, and when a position
//! is wanted that command is parsed again to see whether the script is written out in it.

use std::rc::Rc;

use pinion_syntax::Span;
use pinion_value::Value;

/// Where a script's text came from.
#[derive(Clone, Default)]
pub enum Origin {
    #[default]
    Unknown,
    /// It is the whole of the file with this path.
    File(Value),
    /// It was given to this command, perhaps as one of its literal words.
    Within(Rc<Location>),
}

/// A command in a script.
#[derive(Clone)]
pub struct Location {
    pub script: Value,
    pub command: Span,
    pub origin: Origin,
}

pub(crate) fn count_lines(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}
