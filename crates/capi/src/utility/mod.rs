//! The functions that need no interpreter and no values.

pub mod address_map;
pub mod big_integer;
pub mod dstring;
pub mod hash;
pub mod list_text;
pub mod memory;
pub mod panic;
pub mod preserve;
pub mod sync;
pub mod utf;
