//! Numbers, and their conversion from and to text.
//!
//! An integer that fits 64 bits is always `Int`, so two equal integers have the same variant.

mod decimal;
mod parse;
mod print;

use dashu_int::IBig;

pub use decimal::print_big;
pub(crate) use parse::{looks_like_bad_octal, starts_with_bad_octal};
pub use parse::{parse, parse_boolean, scan, scan_decimal, scan_integer};
pub use print::{MAX_PRECISION, precision, print_double, set_precision};

/// A number of any of Tcl's kinds.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    Double(f64),
    /// An integer that does not fit `Int`.
    Big(IBig),
}

impl Number {
    /// The nearest double, or an infinity for an integer beyond the range of doubles.
    pub fn to_double(&self) -> f64 {
        match self {
            Number::Int(int) => *int as f64,
            Number::Double(double) => *double,
            Number::Big(big) => big.to_f64().value(),
        }
    }
}

impl From<IBig> for Number {
    fn from(big: IBig) -> Number {
        i64::try_from(&big).map_or(Number::Big(big), Number::Int)
    }
}

impl From<i128> for Number {
    fn from(wide: i128) -> Number {
        i64::try_from(wide).map_or_else(|_| Number::Big(wide.into()), Number::Int)
    }
}
