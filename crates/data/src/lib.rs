//! Internal to Pinion, with no stable interface: commands on data.

mod binary;
mod format;
mod mathfunc;
mod mathop;
mod precision;
mod scan;
mod specifier;

use pinion_interp::Interp;

pub use format::format;

/// Gives an interpreter this crate's commands.
pub fn install(interp: &Interp) {
    binary::install(interp);
    interp.define_builtins("::", format::COMMANDS);
    mathfunc::install(interp);
    mathop::install(interp);
    precision::install(interp);
    interp.define_builtins("::", scan::COMMANDS);
}
