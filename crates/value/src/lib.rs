//! Internal to Pinion, with no stable interface: values, and everything about them that needs no interpreter.

pub mod arith;
pub mod byte_array;
pub mod cache;
pub mod choice;
mod counted;
pub mod dict;
mod error;
pub mod escape;
mod foreign;
pub mod index;
pub mod interrupt;
mod key;
pub mod list;
pub mod list_text;
pub mod math;
pub mod memory;
pub mod meter;
pub mod number;
pub mod numeric;
pub mod obj;
pub mod ops;
mod print;
pub mod recycle;
pub mod string;
mod table;
pub mod text;
mod value;

pub use dict::Dict;
pub use error::Error;
pub use index::Index;
pub use key::Key;
pub use list::List;
pub use memory::{Allocator, check_size};
pub use number::Number;
pub use table::Table;
pub use value::{Digits, Value, tag};
