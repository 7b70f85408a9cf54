//! Integers, doubles and booleans.

use dashu_int::IBig;
use pinion_value::number::{self, Number};
use pinion_value::{Digits, Error, Value, numeric};

use crate::boundary::{Ignored, Object, Out, Target, with_terminator};
use crate::utility::big_integer::MpInt;

/// An integer as an object from the start.
#[inline(always)]
pub fn boxed_int(int: i64) -> Value {
    // SAFETY: an int's representation is the integer.
    unsafe { Value::with_rep(&numeric::INT, [int as usize, 0]) }
}

#[inline(always)]
pub fn boxed_double(double: f64) -> Value {
    // SAFETY: a double's representation is its bits.
    unsafe { Value::with_rep(&numeric::DOUBLE, [double.to_bits() as usize, 0]) }
}

pub fn Tcl_GetIntFromObj(_interp: Ignored, object: Target, result: Out<i32>) -> Result<(), Error> {
    object.read(|value| value.known_int()?.try_into().ok(), Value::as_i32).map(|int| result.set(int))
}

#[inline(always)]
pub fn Tcl_GetLongFromObj(_interp: Ignored, object: Target, result: Out<i64>) -> Result<(), Error> {
    object.read(Value::known_int, Value::as_int).map(|int| result.set(int))
}

pub fn Tcl_GetWideIntFromObj(interp: Ignored, object: Target, result: Out<i64>) -> Result<(), Error> {
    Tcl_GetLongFromObj(interp, object, result)
}

pub fn Tcl_GetDoubleFromObj(_interp: Ignored, object: Target, result: Out<f64>) -> Result<(), Error> {
    let known = |value: &Value| {
        value.known_double().filter(|double| !double.is_nan()).or_else(|| Some(value.known_int()? as f64))
    };
    object.read(known, Value::as_double).map(|double| result.set(double))
}

pub fn Tcl_GetBooleanFromObj(_interp: Ignored, object: Target, result: Out<i32>) -> Result<(), Error> {
    object.read(|value| Some(value.known_int()? != 0), Value::as_bool).map(|truth| result.set(truth.into()))
}

pub fn Tcl_GetInt(_interp: Ignored, text: &[u8], result: Out<i32>) -> Result<(), Error> {
    let int = match number::parse(text) {
        Some(Number::Int(int)) if let Ok(int) = int.try_into() => int,
        _ => Value::from(text).as_i32()?,
    };
    result.set(int);
    Ok(())
}

pub fn Tcl_GetDouble(_interp: Ignored, text: &[u8], result: Out<f64>) -> Result<(), Error> {
    result.set(match number::parse(text) {
        Some(Number::Double(double)) if !double.is_nan() => double,
        Some(Number::Int(int)) => int as f64,
        _ => Value::from(text).as_double()?,
    });
    Ok(())
}

/// Unlike a condition, this accepts no number but `0` and `1`.
pub fn strict_boolean(text: &[u8]) -> Result<bool, Error> {
    match text {
        b"0" => Ok(false),
        b"1" => Ok(true),
        _ => number::parse_boolean(text).ok_or_else(|| {
            let mut message = b"expected boolean value but got \"".to_vec();
            super::string::append_limited(&mut message, text, 50, b"");
            message.push(b'"');
            Error::new(message).with_code(["TCL", "VALUE", "BOOLEAN"])
        }),
    }
}

pub fn Tcl_GetBoolean(_interp: Ignored, text: &[u8], result: Out<i32>) -> Result<(), Error> {
    strict_boolean(text).map(|truth| result.set(truth.into()))
}

pub fn Tcl_PrintDouble(_interp: Ignored, double: f64, buffer: Out<u8>) {
    let mut text = Vec::with_capacity(32);
    number::print_double(double, &mut text);
    text.push(0);
    buffer.fill(&text);
}

pub fn TclFormatInt(buffer: Out<u8>, int: i64) -> usize {
    let mut digits = Digits::new();
    let text = with_terminator(digits.format(int).as_bytes());
    buffer.fill(&text);
    text.len() - 1
}

pub fn Tcl_NewBignumObj(big: &mut MpInt) -> Value {
    big.take().into()
}

pub fn Tcl_DbNewBignumObj(big: &mut MpInt, _file: Ignored, _line: Ignored) -> Value {
    Tcl_NewBignumObj(big)
}

pub fn Tcl_SetBignumObj(target: Target, big: &mut MpInt) {
    target.unshared("Tcl_SetBignumObj").assign(big.take());
}

pub fn Tcl_GetBignumFromObj(_interp: Ignored, object: Object, result: Out<MpInt>) -> Result<(), Error> {
    result.set(MpInt::new(match object.as_number() {
        Some(Number::Int(int)) => int.into(),
        Some(Number::Big(big)) => big,
        _ => return Err(object.not_an_integer()),
    }));
    Ok(())
}

/// The digits have to be converted anyway, so the object is left as it is.
pub fn Tcl_TakeBignumFromObj(interp: Ignored, object: Object, result: Out<MpInt>) -> Result<(), Error> {
    Tcl_GetBignumFromObj(interp, object, result)
}

pub fn Tcl_InitBignumFromDouble(_interp: Ignored, double: f64, result: Out<MpInt>) -> Result<(), Error> {
    IBig::try_from(double.trunc()).map(|big| result.set(MpInt::new(big))).map_err(|_| numeric::integer_too_large())
}

pub fn Tcl_NewIntObj(int: i32) -> Value {
    boxed_int(int.into())
}

pub fn Tcl_SetIntObj(target: Target, int: i32) {
    target.unshared("Tcl_SetIntObj").assign_int(int.into());
}

pub fn Tcl_NewLongObj(int: i64) -> Value {
    boxed_int(int)
}

pub fn Tcl_DbNewLongObj(int: i64, _file: Ignored, _line: Ignored) -> Value {
    int.into()
}

pub fn Tcl_SetLongObj(target: Target, int: i64) {
    target.unshared("Tcl_SetLongObj").assign_int(int);
}

pub fn Tcl_NewWideIntObj(int: i64) -> Value {
    boxed_int(int)
}

pub fn Tcl_DbNewWideIntObj(int: i64, _file: Ignored, _line: Ignored) -> Value {
    int.into()
}

pub fn Tcl_SetWideIntObj(target: Target, int: i64) {
    target.unshared("Tcl_SetWideIntObj").assign_int(int);
}

pub fn Tcl_NewDoubleObj(double: f64) -> Value {
    boxed_double(double)
}

pub fn Tcl_DbNewDoubleObj(double: f64, _file: Ignored, _line: Ignored) -> Value {
    double.into()
}

pub fn Tcl_SetDoubleObj(target: Target, double: f64) {
    target.unshared("Tcl_SetDoubleObj").assign_double(double);
}

pub fn Tcl_NewBooleanObj(truth: bool) -> Value {
    boxed_int(truth.into())
}

pub fn Tcl_DbNewBooleanObj(truth: bool, _file: Ignored, _line: Ignored) -> Value {
    truth.into()
}

pub fn Tcl_SetBooleanObj(target: Target, truth: bool) {
    target.unshared("Tcl_SetBooleanObj").assign_int(truth.into());
}

pub fn TclGetIntForIndex(_interp: Ignored, index: Object, last: i32, result: Out<i32>) -> Result<(), Error> {
    index.as_index().map(|index| result.set(index.resolve(last.into()) as i32))
}
