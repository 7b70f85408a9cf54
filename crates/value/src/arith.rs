//! The operators of `expr`, on values.

mod operator;

pub use operator::{BinaryOp, UnaryOp};
