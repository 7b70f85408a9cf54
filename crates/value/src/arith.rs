//! The operators of `expr`, on values.
//!
//! Integers are tried in 64 bits, then in 128, where hashes and random-number generators mostly stay, and only then
//! as big integers. No operator gives NaN: that is an error.

pub(crate) mod big;
pub(crate) mod errors;
mod integer;
pub(crate) mod operand;
mod operator;

use std::cmp::Ordering;

use errors::domain_error;
pub use integer::{narrow, wide};
use operand::Operand;
pub use operator::{BinaryOp, UnaryOp};

use crate::{Digits, Error, Number, Value, interrupt, text};

/// Applies an operator to two operands.
pub fn binary(op: BinaryOp, left: &Value, right: &Value) -> Result<Value, Error> {
    if op.is_test() {
        return test(op, left, right).map(Value::from);
    }
    let operand = |value| {
        Operand::of(value)
            .filter(|operand| operand.suits(op.takes_doubles()))
            .ok_or_else(|| errors::illegal_operand(op.symbol(), value))
    };
    let (left, right) = (operand(left)?, operand(right)?);
    if let (Operand::Int(left), Operand::Int(right)) = (&left, &right)
        && let Some(result) = narrow(op, *left, *right)
    {
        return Ok(result.into());
    }
    if matches!(left, Operand::Double(_)) || matches!(right, Operand::Double(_)) {
        return double(op, left.to_double(), right.to_double()).map(Value::from);
    }
    if let (Some(left), Some(right)) = (left.to_wide(), right.to_wide())
        && let Some(result) = wide(op, left, right)
    {
        return Ok(Number::from(result).into());
    }
    interrupt::poll()?;
    integer::unbounded(op, &left.to_big(), &right.to_big()).map(Value::from)
}

fn contains(list: &Value, item: &Value) -> Result<bool, Error> {
    Ok(crate::ops::position_of(&list.as_list()?, item)?.is_some())
}

/// The truth of a comparison or of a test of membership. For any other operator, whether its result is not zero.
pub fn test(op: BinaryOp, left: &Value, right: &Value) -> Result<bool, Error> {
    Ok(match op {
        BinaryOp::Lt => compare(left, right).is_some_and(Ordering::is_lt),
        BinaryOp::Gt => compare(left, right).is_some_and(Ordering::is_gt),
        BinaryOp::Le => compare(left, right).is_some_and(Ordering::is_le),
        BinaryOp::Ge => compare(left, right).is_some_and(Ordering::is_ge),
        BinaryOp::Eq => are_equal(left, right),
        BinaryOp::Ne => !are_equal(left, right),
        BinaryOp::StrEq => left == right,
        BinaryOp::StrNe => left != right,
        BinaryOp::In => contains(right, left)?,
        BinaryOp::NotIn => !contains(right, left)?,
        _ => binary(op, left, right)?.as_bool()?,
    })
}

/// Orders two values as numbers if both are, and otherwise as text. NaN has no order.
pub fn compare(left: &Value, right: &Value) -> Option<Ordering> {
    match Operand::pair(left, right) {
        Some((left, right)) => left.compare(&right),
        None => Some(text::compare(left.text(&mut Digits::new()), right.text(&mut Digits::new()))),
    }
}

fn are_equal(left: &Value, right: &Value) -> bool {
    match Operand::pair(left, right) {
        Some((left, right)) => left.compare(&right) == Some(Ordering::Equal),
        None => left == right,
    }
}

/// Applies an operator to one operand.
pub fn unary(op: UnaryOp, value: &Value) -> Result<Value, Error> {
    let illegal = || errors::illegal_operand(op.symbol(), value);
    if op == UnaryOp::Not {
        return value.as_bool().map(|truth| (!truth).into()).map_err(|_| illegal());
    }
    let operand = Operand::of(value).filter(|operand| operand.suits(op != UnaryOp::BitNot)).ok_or_else(illegal)?;
    Ok(match (op, operand) {
        (UnaryOp::Minus, Operand::Int(int)) => Number::from(-i128::from(int)).into(),
        (UnaryOp::Minus, Operand::Double(double)) => (-double).into(),
        (UnaryOp::Minus, Operand::Big(big)) => (-&*big).into(),
        (UnaryOp::BitNot, Operand::Int(int)) => (!int).into(),
        (UnaryOp::BitNot, Operand::Big(big)) => (!&*big).into(),
        (_, operand) => operand.into_canonical(value),
    })
}

/// The result of an expression whose last step gave `value`: a number loses any unusual spelling.
pub fn normalize(value: &Value) -> Result<Value, Error> {
    match Operand::of(value) {
        Some(Operand::Double(double)) if double.is_nan() => Err(domain_error()),
        Some(operand) => Ok(operand.into_canonical(value)),
        None => Ok(value.clone()),
    }
}

/// The sum of two integers, as `incr` finds it.
#[inline]
pub fn increment(value: &Value, amount: &Value) -> Result<Value, Error> {
    match (value.small_int(), amount.small_int()) {
        (Some(value), Some(amount)) => Ok((value + amount).into()),
        _ => increment_any(value, amount),
    }
}

fn increment_any(value: &Value, amount: &Value) -> Result<Value, Error> {
    match (Operand::of(value), Operand::of(amount)) {
        (None, _) | (Some(Operand::Double(_)), Some(_)) => Err(value.not_an_i32()),
        (_, None | Some(Operand::Double(_))) => Err(amount.not_an_i32()),
        _ => binary(BinaryOp::Add, value, amount),
    }
}

fn double(op: BinaryOp, left: f64, right: f64) -> Result<f64, Error> {
    let result = match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => left * right,
        BinaryOp::Div => left / right,
        _ if left == 0.0 && right < 0.0 => return Err(errors::zero_to_negative_power()),
        _ => crate::math::power(left, right),
    };
    if result.is_nan() { Err(domain_error()) } else { Ok(result) }
}
