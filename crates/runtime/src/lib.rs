//! Internal to Pinion, with no stable interface: whole interpreters.

pub mod config;
mod library;
pub mod package;
mod platform;
pub mod shell;

use std::rc::Rc;

use pinion_interp::Interp;

pub use library::init;

/// The release of Tcl that Pinion stands in for.
pub const PATCH_LEVEL: &str = "8.6.13";

/// An interpreter with every built-in command, as `Tcl_CreateInterp` makes it. [`init`] adds the script library.
pub fn new_interp() -> Rc<Interp> {
    let interp = Interp::new();
    pinion_data::install(&interp);
    pinion_oo::install(&interp, pinion_system::event::report_in_background);
    pinion_system::install(&interp);
    package::install(&interp);
    config::install(&interp);
    library::install(&interp);
    platform::install(&interp);
    interp
}
