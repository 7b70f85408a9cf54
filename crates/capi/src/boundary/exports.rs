//! The exported functions, and the stub tables through which extensions call them.

use super::{CLayout, FromC, IntoC, Pointer, VaList};
use crate::utility::panic::fail;

#[repr(C)]
pub struct StubTable<const SIZE: usize> {
    magic: u32,
    hooks: Option<&'static Hooks>,
    slots: [*const (); SIZE],
}

// SAFETY: the slots are addresses of functions, and never change.
unsafe impl<const SIZE: usize> Sync for StubTable<SIZE> {}

impl<const SIZE: usize> CLayout for StubTable<SIZE> {}

impl<const SIZE: usize> StubTable<SIZE> {
    const fn new(hooks: Option<&'static Hooks>, slots: [*const (); SIZE]) -> Self {
        StubTable { magic: 0xFCA3_BACF, hooks, slots }
    }
}

#[repr(C)]
struct Hooks {
    platform: &'static StubTable<0>,
    internal: &'static StubTable<{ INTERNAL_SLOTS.len() }>,
    internal_platform: &'static StubTable<31>,
}

static HOOKS: Hooks = Hooks {
    platform: &StubTable::new(None, []),
    internal: &StubTable::new(None, INTERNAL_SLOTS),
    internal_platform: &StubTable::new(None, [unsupported_platform_slot as *const (); 31]),
};

pub type PublicTable = StubTable<{ PUBLIC_SLOTS.len() }>;

pub static PUBLIC: PublicTable = StubTable::new(Some(&HOOKS), PUBLIC_SLOTS);
pub static TOMMATH: StubTable<{ TOMMATH_SLOTS.len() }> = StubTable::new(None, TOMMATH_SLOTS);

#[allow(dead_code, reason = "only some architectures lack a function")]
fn unsupported(name: &str) -> ! {
    fail(&format!("Pinion does not provide {name}"))
}

extern "C" fn unsupported_slot<const SLOT: usize>() {
    unsupported(&format!("the private function in slot {SLOT} of its stub table"))
}

extern "C" fn unsupported_platform_slot() {
    unsupported("Tcl's private Unix functions")
}

#[allow(clippy::undocumented_unsafe_blocks, clippy::unused_unit, clippy::unit_arg, unreachable_code)]
mod generated {
    use super::*;

    include!(concat!(env!("OUT_DIR"), "/exports.rs"));
}

use generated::{INTERNAL_SLOTS, PUBLIC_SLOTS, TOMMATH_SLOTS};

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;

    #[test]
    fn every_function_is_written() {
        assert_eq!(generated::MISSING, [""; 0]);
        assert_eq!(PUBLIC.slots.iter().filter(|slot| !slot.is_null()).count(), 629);
    }
}
