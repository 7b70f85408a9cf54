//! The time of day as scripts see it, which a host may replace.

use std::sync::OnceLock;
use std::time::SystemTime;

static REPLACEMENT: OnceLock<fn() -> SystemTime> = OnceLock::new();

/// Only the first call has an effect.
pub fn replace_clock(clock: fn() -> SystemTime) {
    REPLACEMENT.get_or_init(|| clock);
}

#[inline]
pub fn now() -> SystemTime {
    REPLACEMENT.get().map_or_else(SystemTime::now, |clock| clock())
}
