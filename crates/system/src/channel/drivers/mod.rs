//! The drivers for files, terminals and scripts. Those for sockets and pipelines live with their commands.

pub(super) mod descriptor;
pub mod file;
pub(super) mod handler;
pub(super) mod reflected;
mod terminal;
pub(super) mod transform;
