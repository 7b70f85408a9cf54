//! Making, reading and changing values.

pub mod bytes;
pub mod choice;
pub mod dict;
pub mod list;
pub mod number;
pub mod object;
pub mod options;
pub mod parse;
pub mod printf;
pub mod regexp;
pub mod string;
