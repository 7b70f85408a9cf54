//! The errors of arithmetic.

use crate::{Error, Value, number};

pub(crate) const OUT_OF_DOMAIN: &str = "domain error: argument not in valid range";

fn arithmetic(kind: &'static str, message: &'static str) -> Error {
    Error::new(message).with_code(["ARITH", kind, message])
}

pub(super) fn divide_by_zero() -> Error {
    arithmetic("DIVZERO", "divide by zero")
}

pub(super) fn zero_to_negative_power() -> Error {
    arithmetic("DOMAIN", "exponentiation of zero by negative power")
}

/// The error for a result that is not a number.
pub(crate) fn domain_error() -> Error {
    arithmetic("DOMAIN", OUT_OF_DOMAIN)
}

/// The error for an operand that the operator `symbol` cannot take.
#[cold]
pub(super) fn illegal_operand(symbol: &str, operand: &Value) -> Error {
    let description = match operand.as_number() {
        Some(number) if number.to_double().is_nan() => "non-numeric floating-point value",
        Some(_) => "floating-point value",
        None if operand.bytes().is_empty() => "empty string",
        None if number::looks_like_bad_octal(operand.bytes()) => "invalid octal number",
        None => "non-numeric string",
    };
    Error::new(format!("can't use {description} as operand of \"{symbol}\"")).with_code([
        "ARITH",
        "DOMAIN",
        description,
    ])
}
