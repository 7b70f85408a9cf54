//! The commands that need the evaluator's insides, a file for each family.

mod array;
mod completion;
pub(crate) mod control;
mod evaluation;
mod procedures;
pub(crate) mod variables;

pub use control::Pass;
pub use evaluation::joined;
pub use procedures::Lambda;
pub use variables::blame_increment;

use crate::Interp;

pub(crate) fn install(interp: &Interp) {
    interp.define_ensemble("array", "::tcl::array", array::SUBCOMMANDS);
    interp.define_builtins("::", completion::COMMANDS);
    interp.define_builtins("::", control::COMMANDS);
    interp.define_builtins("::", evaluation::COMMANDS);
    interp.define_builtins("::", procedures::COMMANDS);
    interp.define_builtins("::", variables::COMMANDS);
}
