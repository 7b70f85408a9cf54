//! A value read as a number, with a big integer shared rather than copied.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::rc::Rc;

use dashu_int::IBig;

use crate::{Number, Value};

/// Every integer of at most this magnitude is exactly a double.
const EXACT_IN_DOUBLE: u64 = 1 << f64::MANTISSA_DIGITS;

pub(crate) enum Operand {
    Int(i64),
    Double(f64),
    Big(Rc<IBig>),
}

impl Operand {
    #[inline]
    pub fn of(value: &Value) -> Option<Operand> {
        (value.known_int().map(Operand::Int))
            .or_else(|| value.known_double().map(Operand::Double))
            .or_else(|| value.known_big().map(Operand::Big))
            .or_else(|| Operand::parse(value))
    }

    fn parse(value: &Value) -> Option<Operand> {
        Some(match value.as_number()? {
            Number::Int(int) => Operand::Int(int),
            Number::Double(double) => Operand::Double(double),
            Number::Big(big) => Operand::Big(Rc::new(big)),
        })
    }

    #[inline]
    pub fn pair(left: &Value, right: &Value) -> Option<(Operand, Operand)> {
        Some((Operand::of(left)?, Operand::of(right)?))
    }

    /// Whether an arithmetic operator can take this.
    #[inline]
    pub fn suits(&self, takes_doubles: bool) -> bool {
        !matches!(self, Operand::Double(double) if !takes_doubles || double.is_nan())
    }

    #[inline]
    pub fn to_double(&self) -> f64 {
        match self {
            Operand::Int(int) => *int as f64,
            Operand::Double(double) => *double,
            Operand::Big(big) => big.to_f64().value(),
        }
    }

    #[inline]
    pub fn to_wide(&self) -> Option<i128> {
        match self {
            Operand::Int(int) => Some((*int).into()),
            Operand::Double(_) => None,
            Operand::Big(big) => i128::try_from(&**big).ok(),
        }
    }

    /// The whole part of a finite number.
    pub fn to_big(&self) -> Cow<'_, IBig> {
        match self {
            Operand::Int(int) => Cow::Owned((*int).into()),
            Operand::Double(double) => Cow::Owned(IBig::try_from(double.trunc()).unwrap_or_default()),
            Operand::Big(big) => Cow::Borrowed(big),
        }
    }

    /// This number, read from `source`, as a value whose text is canonical.
    pub fn into_canonical(self, source: &Value) -> Value {
        match self {
            Operand::Int(int) => int.into(),
            Operand::Double(double) => double.into(),
            Operand::Big(_) if source.existing_bytes().is_none() => source.clone(),
            Operand::Big(big) => Rc::unwrap_or_clone(big).into(),
        }
    }

    /// Orders two numbers exactly, even an integer and a double that rounding would make equal.
    #[inline]
    pub fn compare(&self, other: &Operand) -> Option<Ordering> {
        match (self, other) {
            (Operand::Int(left), Operand::Int(right)) => Some(left.cmp(right)),
            (_, Operand::Double(right)) => self.compare_with_double(*right),
            (Operand::Double(left), _) => other.compare_with_double(*left).map(Ordering::reverse),
            _ => Some(self.to_big().cmp(&other.to_big())),
        }
    }

    fn compare_with_double(&self, right: f64) -> Option<Ordering> {
        match self {
            Operand::Double(left) => left.partial_cmp(&right),
            Operand::Int(left) if left.unsigned_abs() <= EXACT_IN_DOUBLE => (*left as f64).partial_cmp(&right),
            _ if !right.is_finite() => 0.0.partial_cmp(&right),
            // A double near so large an integer has no fraction.
            _ => Some(self.to_big().cmp(&Operand::Double(right).to_big())),
        }
    }
}
