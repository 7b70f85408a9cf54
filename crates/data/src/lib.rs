//! Internal to Pinion, with no stable interface: commands on data.

mod binary;
mod dict;
mod format;
mod list;
mod mathfunc;
mod mathop;
mod precision;
mod prefix;
mod regexp;
mod scan;
mod specifier;
mod string;

use pinion_interp::Interp;

pub use format::format;

/// Gives an interpreter this crate's commands.
pub fn install(interp: &Interp) {
    binary::install(interp);
    interp.define_ensemble("dict", "::tcl::dict", dict::SUBCOMMANDS);
    interp.define_builtins("::", format::COMMANDS);
    interp.define_builtins("::", list::COMMANDS);
    mathfunc::install(interp);
    mathop::install(interp);
    precision::install(interp);
    prefix::install(interp);
    interp.define_builtins("::", regexp::COMMANDS);
    interp.define_builtins("::", scan::COMMANDS);
    interp.define_ensemble("string", "::tcl::string", string::SUBCOMMANDS);
}
