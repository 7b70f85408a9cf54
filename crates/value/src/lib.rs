//! Internal to Pinion, with no stable interface: values.

pub mod arith;
pub mod number;
