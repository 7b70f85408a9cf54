#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

mod api;

#[cfg(feature = "extensions")]
pub use api::allow_extensions;
#[cfg(feature = "serde")]
pub use api::serde::{from_value, to_value};
pub use api::{Allocator, Arguments, Command, Error, Frame, FromValue, Interp, Rest, Result, Script, Value};
