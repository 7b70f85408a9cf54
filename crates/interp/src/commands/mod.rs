//! The commands that need the evaluator's insides, a file for each family.

mod array;
mod completion;
pub(crate) mod control;
pub mod dict_scope;
mod ensembles;
mod evaluation;
pub(crate) mod handlers;
mod info;
mod info_frame;
mod info_names;
mod namespaces;
pub(crate) mod procedures;
mod representation;
pub(crate) mod subst;
pub(crate) mod switch;
mod timing;
mod traces;
pub(crate) mod variables;

pub use control::Pass;
pub use evaluation::joined;
pub use info::{executable, set_executable};
pub use procedures::{Lambda, PROC};
pub use variables::blame_increment;

use crate::Interp;

pub(crate) fn install(interp: &Interp) {
    interp.define_ensemble("array", "::tcl::array", array::SUBCOMMANDS);
    interp.define_builtins("::", completion::COMMANDS);
    interp.define_builtins("::", control::COMMANDS);
    interp.define_builtins("::", evaluation::COMMANDS);
    interp.define_builtins("::", procedures::COMMANDS);
    interp.define_builtins("::", variables::COMMANDS);
    interp.define_builtins("::", handlers::COMMANDS);
    interp.define_builtins("::", namespaces::COMMANDS);
    interp.define_builtins("::", subst::COMMANDS);
    interp.define_builtins("::", switch::COMMANDS);
    interp.define_builtins("::", timing::COMMANDS);
    interp.define_builtins("::", traces::COMMANDS);
    interp.define_builtins("::tcl::unsupported", representation::UNSUPPORTED);
    interp.define_builtins("::tcl::unsupported", timing::UNSUPPORTED);
    interp.define_ensemble("info", "::tcl::info", info::SUBCOMMANDS);
    interp.define_ensemble("namespace", "::tcl::namespace", namespaces::SUBCOMMANDS);
    crate::coroutine::install(interp);
}
