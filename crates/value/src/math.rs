//! The math functions of `expr` that need no interpreter: all but `rand` and `srand`.

use std::cmp::Ordering;

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, Sign};

use crate::arith::errors::{self, domain_error};
use crate::arith::operand::Operand;
use crate::arith::{self, UnaryOp, big};
use crate::numeric::{integer_too_large, not_a_number};
use crate::{Error, Value, interrupt};

pub struct Function {
    pub name: &'static str,
    pub arity: Arity,
    /// Takes arguments whose number suits `arity`. Some functions hand back an argument as it was spelled, and `sqrt`
    /// may give NaN, so a result that ends an expression needs [`arith::normalize`].
    pub apply: fn(&[Value]) -> Result<Value, Error>,
    /// The same function for an argument that is a double. Where this gives NaN, `apply` decides what happens.
    pub unary: Option<extern "C" fn(f64) -> f64>,
    /// The same for a function that reads both its arguments as doubles.
    pub binary: Option<extern "C" fn(f64, f64) -> f64>,
}

/// How many arguments a function takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    Exactly(usize),
    OneOrMore,
}

impl Arity {
    pub fn accepts(self, count: usize) -> bool {
        match self {
            Arity::Exactly(expected) => count == expected,
            Arity::OneOrMore => count > 0,
        }
    }

    /// Checks a call of the function `name` with `count` arguments.
    pub fn check(self, name: impl std::fmt::Display, count: usize) -> Result<(), Error> {
        match self {
            _ if self.accepts(count) => Ok(()),
            Arity::OneOrMore => Err(Error::new(format!("not enough arguments to math function \"{name}\""))),
            Arity::Exactly(expected) => {
                let fault = if count < expected { "not enough" } else { "too many" };
                Err(Error::new(format!("{fault} arguments for math function \"{name}\""))
                    .with_code(["TCL", "WRONGARGS"]))
            }
        }
    }
}

/// A function of one argument that takes a double to a double as `$method` does.
macro_rules! real {
    ($name:literal, $method:path) => {
        real!($name, $method, |arguments| checked($method(arguments[0].as_double()?)))
    };
    ($name:literal, $method:path, $apply:expr) => {{
        extern "C" fn unary(argument: f64) -> f64 {
            $method(argument)
        }
        Function { unary: Some(unary), ..function($name, Arity::Exactly(1), $apply) }
    }};
}

/// A function of two doubles.
macro_rules! real_pair {
    ($name:literal, $method:path) => {{
        extern "C" fn binary(left: f64, right: f64) -> f64 {
            $method(left, right)
        }
        let apply = |arguments: &[Value]| checked($method(arguments[0].as_double()?, arguments[1].as_double()?));
        Function { binary: Some(binary), ..function($name, Arity::Exactly(2), apply) }
    }};
}

const fn function(name: &'static str, arity: Arity, apply: fn(&[Value]) -> Result<Value, Error>) -> Function {
    Function { name, arity, apply, unary: None, binary: None }
}

/// Every function, in the order of their names.
pub static FUNCTIONS: [Function; 29] = [
    real!("abs", f64::abs, |arguments| absolute(&arguments[0])),
    real!("acos", f64::acos),
    real!("asin", f64::asin),
    real!("atan", f64::atan),
    real_pair!("atan2", f64::atan2),
    function("bool", Arity::Exactly(1), |arguments| arguments[0].as_bool().map(Value::from)),
    real!("ceil", f64::ceil, |arguments| whole_double(&arguments[0], Ordering::Greater)),
    real!("cos", f64::cos),
    real!("cosh", f64::cosh),
    real!("double", std::convert::identity),
    function("entier", Arity::Exactly(1), |arguments| to_integer(&arguments[0], f64::trunc)),
    real!("exp", f64::exp),
    real!("floor", f64::floor, |arguments| whole_double(&arguments[0], Ordering::Less)),
    real_pair!("fmod", std::ops::Rem::rem),
    real_pair!("hypot", f64::hypot),
    function("int", Arity::Exactly(1), truncate),
    function("isqrt", Arity::Exactly(1), |arguments| integer_root(&arguments[0])),
    real!("log", f64::ln),
    real!("log10", f64::log10),
    function("max", Arity::OneOrMore, |arguments| extreme(arguments, Ordering::Greater)),
    function("min", Arity::OneOrMore, |arguments| extreme(arguments, Ordering::Less)),
    real_pair!("pow", power),
    function("round", Arity::Exactly(1), |arguments| to_integer(&arguments[0], f64::round)),
    real!("sin", f64::sin),
    real!("sinh", f64::sinh),
    real!("sqrt", f64::sqrt, |arguments| square_root(&arguments[0])),
    real!("tan", f64::tan),
    real!("tanh", f64::tanh),
    function("wide", Arity::Exactly(1), truncate),
];

pub fn find(name: &[u8]) -> Option<&'static Function> {
    FUNCTIONS.iter().find(|function| function.name.as_bytes() == name)
}

/// C's `pow`, which may be off by 0.54 of the last place. So a square is the product only if that is clear of a tie.
pub extern "C" fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 && (1e-100..1e100).contains(&base.abs()) {
        // Dekker's split into halves, whose products are exact.
        let (square, scaled) = (base * base, base * f64::from((1 << 27) + 1));
        let high = scaled - (scaled - base);
        let low = base - high;
        let rounded_off = high * high - square + 2.0 * high * low + low * low;
        if square + rounded_off * 1.1 == square {
            return square;
        }
    }
    // An optimiser that knew the exponent to be 2 would multiply.
    base.powf(std::hint::black_box(exponent))
}

/// The low 64 bits of a big integer in two's complement.
pub fn low_bits(big: &IBig) -> i64 {
    let (sign, words) = big.as_sign_words();
    let low = words.first().map_or(0, |&word| word as i64);
    if sign == Sign::Negative { low.wrapping_neg() } else { low }
}

fn checked(result: f64) -> Result<Value, Error> {
    if result.is_nan() { Err(domain_error()) } else { Ok(result.into()) }
}

#[inline]
fn number(value: &Value, expected: &str) -> Result<Operand, Error> {
    let operand = Operand::of(value).ok_or_else(|| value.expected(expected))?;
    if operand.suits(true) { Ok(operand) } else { Err(not_a_number()) }
}

fn absolute(value: &Value) -> Result<Value, Error> {
    match number(value, "number")? {
        Operand::Int(0) if value.existing_bytes().is_some_and(|text| text.contains(&b'-')) => Ok(0.into()),
        operand if operand.to_double().is_sign_negative() => arith::unary(UnaryOp::Minus, value),
        _ => Ok(value.clone()),
    }
}

/// The nearest whole double that is equal to `value` or lies in the given direction from it.
fn whole_double(value: &Value, direction: Ordering) -> Result<Value, Error> {
    let operand = number(value, "floating-point number")?;
    let nearest = operand.to_double();
    let (whole, next) = match direction {
        Ordering::Less => (nearest.floor(), nearest.next_down()),
        _ => (nearest.ceil(), nearest.next_up()),
    };
    let overshoots = operand.compare(&Operand::Double(whole)) == Some(direction);
    Ok(if overshoots { next } else { whole }.into())
}

fn to_integer(value: &Value, rounding: fn(f64) -> f64) -> Result<Value, Error> {
    let Operand::Double(double) = number(value, "number")? else { return Ok(value.clone()) };
    let whole = rounding(double);
    if whole.abs() < i64::MAX as f64 {
        return Ok((whole as i64).into());
    }
    IBig::try_from(whole).map(Value::from).map_err(|_| integer_too_large())
}

fn truncate(arguments: &[Value]) -> Result<Value, Error> {
    Ok(match number(&arguments[0], "number")? {
        Operand::Int(int) => int,
        Operand::Double(double) if double.abs() < i64::MAX as f64 => double as i64,
        Operand::Double(double) if double.is_infinite() => return Err(integer_too_large()),
        large => low_bits(&large.to_big()),
    }
    .into())
}

fn integer_root(value: &Value) -> Result<Value, Error> {
    match number(value, "number")? {
        operand if operand.to_double() < 0.0 => {
            Err(Error::new("square root of negative argument").with_code(["ARITH", "DOMAIN", errors::OUT_OF_DOMAIN]))
        }
        Operand::Int(int) => Ok(int.isqrt().into()),
        Operand::Double(f64::INFINITY) => Err(integer_too_large()),
        operand => Ok(IBig::from(big::square_root(&(&*operand.to_big()).unsigned_abs())?).into()),
    }
}

fn square_root(value: &Value) -> Result<Value, Error> {
    let double = value.as_double()?;
    // The root of an integer beyond the range of doubles may lie within it.
    if double == f64::INFINITY && value.known_big().is_some() {
        return integer_root(value)?.as_double().map(Value::from);
    }
    Ok(double.sqrt().into())
}

/// The first argument beyond which no other lies in the given direction.
fn extreme(arguments: &[Value], direction: Ordering) -> Result<Value, Error> {
    let read = |value| number(value, "floating-point number").map_err(|error| Error::new(error.message()));
    let mut best = (&arguments[0], read(&arguments[0])?);
    for argument in &arguments[1..] {
        interrupt::poll()?;
        let operand = read(argument)?;
        if operand.compare(&best.1) == Some(direction) {
            best = (argument, operand);
        }
    }
    Ok(best.0.clone())
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;
    use std::iter::successors;

    #[test]
    fn squares_are_those_of_the_c_library() {
        for base in successors(Some(-1e-170_f64), |base| Some(base * -1.0005)).take_while(|base| base.abs() < 1e170) {
            assert_eq!(super::power(base, 2.0), base.powf(black_box(2.0)), "{base}");
        }
    }
}
