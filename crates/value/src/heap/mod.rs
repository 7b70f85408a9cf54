//! Where blocks come from. The two back ends have the same functions, with the contracts of C's `malloc` family.
//!
//! The `system-allocator` feature chooses the C library's heap, which valgrind can watch.

#[cfg(not(feature = "system-allocator"))]
mod early;
#[cfg_attr(feature = "system-allocator", path = "libc.rs")]
#[cfg_attr(not(feature = "system-allocator"), path = "mimalloc.rs")]
mod source;

pub use source::start_early;
pub(crate) use source::*;
