//! Internal to Pinion, with no stable interface: channels, files and events.

pub mod encoding;
pub mod posix;
