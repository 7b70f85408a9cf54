//! Internal to Pinion, with no stable interface: whole interpreters.

mod additions;
pub mod config;
mod library;
pub mod package;
mod platform;
pub mod profile;
pub mod report;
pub mod shell;

use std::rc::Rc;
use std::sync::OnceLock;

use pinion_interp::Interp;
use pinion_interp::children::{self, Services};

pub use library::init;

/// The release of Tcl that Pinion stands in for.
pub const PATCH_LEVEL: &str = "8.6.13";

static SERVICES: Services = Services {
    create: new_interp,
    init,
    share_channel: pinion_system::channel::share,
    report_in_background: pinion_system::event::report_in_background,
    define_addition: additions::define,
};

static EXTENSION: OnceLock<fn(&Interp)> = OnceLock::new();

/// Lets the crate that builds on this one add its commands to every new interpreter. Only the first call counts.
pub fn extend_new_interps(install: fn(&Interp)) {
    EXTENSION.get_or_init(|| install);
}

/// An interpreter with every built-in command, as `Tcl_CreateInterp` makes it. [`init`] adds the script library.
pub fn new_interp() -> Rc<Interp> {
    #[cfg(feature = "native")]
    pinion_jit::install();
    let interp = Interp::new();
    pinion_data::install(&interp);
    pinion_oo::install(&interp, pinion_system::event::report_in_background);
    pinion_system::install(&interp);
    pinion_clock::install(&interp);
    children::install(&interp, &SERVICES);
    package::install(&interp);
    config::install(&interp);
    library::install(&interp);
    platform::install(&interp);
    EXTENSION.get().inspect(|install| install(&interp));
    interp
}
