//! Values as numbers and booleans.
//!
//! A number that is too wide for an immediate, or whose text is not canonical, is an object with one of the types here.

use std::rc::Rc;

use dashu_int::IBig;

use crate::number::{self, Number};
use crate::obj::{Obj, ObjType};
use crate::{Digits, Error, Value, counted, interrupt, text};

pub static INT: ObjType = ObjType { update_text: Some(print_int), ..ObjType::named(c"int") };
pub static DOUBLE: ObjType = ObjType { update_text: Some(print_double), ..ObjType::named(c"double") };
static BIGNUM: ObjType = ObjType {
    free_rep: Some(counted::free::<IBig>),
    duplicate_rep: Some(counted::duplicate::<IBig>),
    update_text: Some(print_big),
    ..ObjType::named(c"bignum")
};
static BOOLEAN_STRING: ObjType = ObjType::named(c"booleanString");

extern "C" fn print_int(obj: &Obj) {
    obj.install_text(Digits::new().format(obj.rep.get()[0] as i64).as_bytes());
}

extern "C" fn print_double(obj: &Obj) {
    let mut text = Vec::with_capacity(32);
    number::print_double(f64::from_bits(obj.rep.get()[0] as u64), &mut text);
    obj.install_text(&text);
}

unsafe extern "C" fn print_big(obj: &Obj) {
    // SAFETY: the object is a bignum.
    let big = unsafe { counted::share::<IBig>(obj) };
    number::print_big(&big).map_or_else(interrupt::defer, |text| obj.install_text(&text));
}

#[inline(never)]
pub(crate) fn boxed_int(int: i64) -> Value {
    // SAFETY: an int's representation is the integer.
    unsafe { Value::with_rep(&INT, [int as usize, 0]) }
}

#[inline(never)]
pub(crate) fn boxed_double(double: f64) -> Value {
    // SAFETY: a double's representation is its bits.
    unsafe { Value::with_rep(&DOUBLE, [double.to_bits() as usize, 0]) }
}

/// The integer of which `text` is the canonical form, if it has at most 18 digits.
#[inline]
pub fn canonical_int(text: &[u8]) -> Option<i64> {
    let (sign, digits) = match text {
        [b'1'..=b'9', ..] => (1, text),
        [b'0'] => return Some(0),
        [b'-', b'1'..=b'9', ..] => (-1, &text[1..]),
        _ => return None,
    };
    if digits.len() > 18 {
        return None;
    }
    let magnitude =
        digits.iter().try_fold(0, |sum, digit| digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0')))?;
    Some(sign * magnitude)
}

impl Value {
    /// A word such as `true` that is already known as a boolean, which C programs can tell from a string.
    pub fn boolean_word(text: &[u8]) -> Option<Self> {
        let truth = number::parse_boolean(text)?;
        let word = Self::boxed_text(text);
        // SAFETY: this representation is the truth, and the text is there.
        unsafe { word.obj()?.replace_rep(Some(&BOOLEAN_STRING), [usize::from(truth), 0]) };
        Some(word)
    }

    /// The integer, if it can be had without real parsing.
    #[inline(always)]
    pub fn known_int(&self) -> Option<i64> {
        if let Some(int) = self.small_int() {
            return Some(int);
        }
        match self.obj() {
            Some(obj) => obj.is(&INT).then(|| obj.rep.get()[0] as i64),
            None => canonical_int(self.short_text()?),
        }
    }

    /// The double, if the value is already known to be one. It may be NaN.
    #[inline(always)]
    pub fn known_double(&self) -> Option<f64> {
        self.small_double().or_else(|| self.obj_of(&DOUBLE).map(|obj| f64::from_bits(obj.rep.get()[0] as u64)))
    }

    /// The big integer, if the value is already known to be one.
    #[inline]
    pub fn known_big(&self) -> Option<Rc<IBig>> {
        // SAFETY: the object is a bignum.
        self.obj_of(&BIGNUM).map(|obj| unsafe { counted::share(obj) })
    }

    /// The low 64 bits of an integer of any size.
    #[inline]
    pub fn known_low_bits(&self) -> Option<i64> {
        self.known_int().or_else(|| self.known_big().map(|big| crate::math::low_bits(&big)))
    }

    #[inline]
    pub fn known_number(&self) -> Option<Number> {
        (self.known_int().map(Number::Int))
            .or_else(|| self.known_double().map(Number::Double))
            .or_else(|| self.known_big().map(|big| Number::Big((*big).clone())))
    }

    /// Reads the value as a number of any kind, and remembers the result. It may be NaN.
    #[inline]
    pub fn as_number(&self) -> Option<Number> {
        self.known_number().or_else(|| self.parse_number())
    }

    #[inline(never)]
    fn parse_number(&self) -> Option<Number> {
        let is_printless_container = self.existing_bytes().is_none()
            && (self.known_dict().is_some() || self.known_list().is_some_and(|items| items.len() != 1));
        if is_printless_container {
            return None;
        }
        let number = number::parse(self.bytes())?;
        if let Some(obj) = self.obj() {
            let (kind, rep) = match &number {
                Number::Int(int) => (&INT, [*int as usize, 0]),
                Number::Double(double) => (&DOUBLE, [double.to_bits() as usize, 0]),
                Number::Big(big) => (&BIGNUM, counted::rep(Rc::new(big.clone()))),
            };
            // SAFETY: each representation suits its type.
            unsafe { obj.replace_rep(Some(kind), rep) };
        }
        Some(number)
    }

    /// Reads a wide integer. As in C, one that needs all 64 bits wraps around.
    #[inline(always)]
    pub fn as_int(&self) -> Result<i64, Error> {
        self.small_int().map_or_else(|| self.parse_int(), Ok)
    }

    #[inline(never)]
    fn parse_int(&self) -> Result<i64, Error> {
        if let Some(int) = self.known_int() {
            return Ok(int);
        }
        if self.known_double().is_some() {
            return Err(self.not_an_integer());
        }
        match self.as_number() {
            Some(Number::Int(int)) => Ok(int),
            Some(Number::Big(big)) => match i128::try_from(big) {
                Ok(wide) if wide.unsigned_abs() <= u128::from(u64::MAX) => Ok(wide as i64),
                _ => Err(integer_too_large()),
            },
            _ => Err(self.not_a_wide_integer()),
        }
    }

    /// Reads a C `int`. As in C, one that needs all 32 bits wraps around.
    #[inline]
    pub fn as_i32(&self) -> Result<i32, Error> {
        let int = self.as_int().map_err(|error| match self.known_big() {
            Some(_) => error,
            None => self.not_an_i32(),
        })?;
        if int.unsigned_abs() <= u64::from(u32::MAX) && self.known_big().is_none() {
            Ok(int as i32)
        } else {
            Err(integer_too_large())
        }
    }

    /// Reads any number but NaN as a double.
    #[inline]
    pub fn as_double(&self) -> Result<f64, Error> {
        match self.as_number() {
            Some(Number::Double(double)) if double.is_nan() => Err(not_a_number()),
            Some(Number::Double(double)) => Ok(double),
            Some(integer) => Ok(integer.to_double()),
            None => Err(self.expected("floating-point number")),
        }
    }

    #[inline(always)]
    pub fn as_bool(&self) -> Result<bool, Error> {
        self.small_int().map_or_else(|| self.parse_bool(), |int| Ok(int != 0))
    }

    #[inline(never)]
    fn parse_bool(&self) -> Result<bool, Error> {
        if let Some(obj) = self.obj_of(&BOOLEAN_STRING) {
            return Ok(obj.rep.get()[0] != 0);
        }
        match self.as_number() {
            Some(Number::Int(int)) => Ok(int != 0),
            Some(Number::Double(double)) if double.is_nan() => Err(not_a_number()),
            Some(Number::Double(double)) => Ok(double != 0.0),
            Some(Number::Big(_)) => Ok(true),
            None => {
                let truth = number::parse_boolean(self.bytes()).ok_or_else(|| self.expected("boolean value"))?;
                if let Some(obj) = self.obj() {
                    // SAFETY: this representation is the truth, and the text is there.
                    unsafe { obj.replace_rep(Some(&BOOLEAN_STRING), [usize::from(truth), 0]) };
                }
                Ok(truth)
            }
        }
    }

    /// The error of `incr`, and of commands that take a C `int`. To tclsh, NaN is too large for one.
    #[cold]
    pub(crate) fn not_an_i32(&self) -> Error {
        if self.as_number().is_some_and(|number| number.to_double().is_nan()) {
            integer_too_large()
        } else {
            self.not_an_integer()
        }
    }

    #[cold]
    pub fn not_an_integer(&self) -> Error {
        Self::joined(&[b"expected integer but got \"", self.bytes(), b"\""])
            .map_or_else(|error| error, Error::new)
            .with_code(["TCL", "VALUE", "INTEGER"])
    }

    /// The error of commands that take integers of 64 bits or more.
    #[cold]
    pub fn not_a_wide_integer(&self) -> Error {
        self.mismatch("integer", "")
    }

    /// The error for a value that is not the given kind of number.
    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        let hint = if number::starts_with_bad_octal(self.bytes()) { " (looks like invalid octal number)" } else { "" };
        self.mismatch(what, hint)
    }

    fn mismatch(&self, what: &str, hint: &str) -> Error {
        const MOST_SHOWN: usize = 50;
        let shown = text::truncate(self.bytes(), MOST_SHOWN);
        let parts = [b"expected ", what.as_bytes(), b" but got \"", shown, b"\"", hint.as_bytes()];
        Error::new(parts.concat()).with_code(["TCL", "VALUE", "NUMBER"])
    }
}

#[cold]
pub fn integer_too_large() -> Error {
    const MESSAGE: &str = "integer value too large to represent";
    Error::new(MESSAGE).with_code(["ARITH", "IOVERFLOW", MESSAGE])
}

#[cold]
pub fn not_a_number() -> Error {
    Error::new("floating point value is Not a Number").with_code(["TCL", "VALUE", "DOUBLE", "NAN"])
}

impl From<i64> for Value {
    #[inline(always)]
    fn from(int: i64) -> Self {
        Self::try_small_int(int).unwrap_or_else(|| boxed_int(int))
    }
}

macro_rules! from_narrow_ints {
    ($($narrow:ty),*) => {$(
        impl From<$narrow> for Value {
            #[inline(always)]
            fn from(int: $narrow) -> Self {
                Self::from(i64::from(int))
            }
        }
    )*};
}
from_narrow_ints!(bool, i32, u32);

impl From<u64> for Value {
    #[inline(always)]
    fn from(int: u64) -> Self {
        i64::try_from(int).map_or_else(|_| IBig::from(int).into(), Self::from)
    }
}

impl From<usize> for Value {
    #[inline(always)]
    fn from(int: usize) -> Self {
        Self::from(int as u64)
    }
}

impl From<f64> for Value {
    #[inline(always)]
    fn from(double: f64) -> Self {
        Self::try_small_double(double).unwrap_or_else(|| boxed_double(double))
    }
}

/// Chooses the narrowest form that holds the integer.
impl From<IBig> for Value {
    fn from(big: IBig) -> Self {
        match i64::try_from(&big) {
            Ok(int) => Self::from(int),
            // SAFETY: a bignum's representation is a counted big integer.
            Err(_) => unsafe { Self::with_rep(&BIGNUM, counted::rep(Rc::new(big))) },
        }
    }
}

impl From<Number> for Value {
    #[inline]
    fn from(number: Number) -> Self {
        match number {
            Number::Int(int) => int.into(),
            Number::Double(double) => double.into(),
            Number::Big(big) => big.into(),
        }
    }
}
