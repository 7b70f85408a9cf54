//! Internal to Pinion, with no stable interface: values.

pub mod arith;
pub mod number;

pub mod escape;
pub mod list_text;
pub mod text;
