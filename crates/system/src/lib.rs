//! Internal to Pinion, with no stable interface: channels, files and events.

pub mod channel;
pub mod encoding;
pub mod env;
pub mod event;
pub mod fs;
pub mod posix;
pub mod process;
pub mod socket;
pub mod source;
pub mod zlib;

use pinion_interp::Interp;

/// Gives an interpreter this crate's commands. No channel or notifier is set up until one is used.
pub fn install(interp: &Interp) {
    channel::install(interp);
    event::install(interp);
    interp.define_builtins("::", process::COMMANDS);
    interp.define_builtins("::", socket::COMMANDS);
    interp.define_builtins("::", fs::commands::COMMANDS);
    interp.define_builtins("::", &[source::COMMAND, zlib::COMMAND]);
    interp.define_ensemble("file", "::tcl::file", fs::commands::FILE_SUBCOMMANDS);
    interp.define_ensemble("encoding", "::tcl::encoding", encoding::SUBCOMMANDS);
    env::install(interp);
}
