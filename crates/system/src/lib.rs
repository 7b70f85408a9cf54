//! Internal to Pinion, with no stable interface: channels, files and events.

pub mod channel;
pub mod encoding;
pub mod event;
mod paths;
pub mod posix;
pub mod process;
pub mod socket;

use paths as fs;
use pinion_interp::Interp;

/// Gives an interpreter this crate's commands. No channel or notifier is set up until one is used.
pub fn install(interp: &Interp) {
    channel::install(interp);
    event::install(interp);
    interp.define_builtins("::", process::COMMANDS);
    interp.define_builtins("::", socket::COMMANDS);
}
