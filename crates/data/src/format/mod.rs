//! The `format` command.

mod double;
mod template;

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use pinion_interp::Builtin;
use pinion_value::memory::{MAX_SIZE, make_room};
use pinion_value::{Digits, Error, Number, Value, interrupt, math, number, text};
use template::{Conversion, Field, Layout, Size, Template};

use crate::specifier::{self, HEX_DIGITS, TOO_FEW_ARGUMENTS, format_error, quoting_character};

pub(crate) static COMMANDS: &[Builtin] =
    &[Builtin::new("format", "formatString ?arg ...?", |_, words| Ok(format(&words[1], &words[2..])?))];

/// Converts `arguments` as the format string `template` says.
pub fn format(template: &Value, arguments: &[Value]) -> Result<Value, Error> {
    let template = specifier::parsed(template, |_| true, Template::parse)?;
    let mut out = Vec::with_capacity(template.literals.len() + 24 * template.fields.len());
    for field in &template.fields {
        interrupt::poll()?;
        out.extend_from_slice(&template.literals[field.literal.clone()]);
        if field.conversion == Conversion::Mixed {
            return Err(specifier::mixed_positions());
        }
        let count = 1 + usize::from(field.width_from_argument) + usize::from(field.precision_from_argument);
        let rest = arguments.get(field.argument..).unwrap_or_default();
        append_field(&mut out, field, rest.get(..count).ok_or_else(|| missing_argument(&template, rest))?)?;
    }
    out.extend_from_slice(&template.literals[template.tail.clone()]);
    check_room(&mut out, 0)?;
    Ok(out.into())
}

/// The error for a field that has only the `rest` of the arguments. A bad width is noticed if another follows it.
#[cold]
fn missing_argument(template: &Template, rest: &[Value]) -> Error {
    match rest {
        [width, _] if let Err(error) = width.as_i32() => error,
        _ if template.positional => specifier::position_out_of_range(),
        _ => format_error("FIELDVARMISMATCH", TOO_FEW_ARGUMENTS),
    }
}

/// Appends one field, given exactly the arguments that it uses.
fn append_field(out: &mut Vec<u8>, field: &Field, arguments: &[Value]) -> Result<(), Error> {
    let mut layout = field.layout;
    if field.width_from_argument {
        let width = arguments[0].as_i32()?;
        layout.left |= width < 0;
        layout.width = width.checked_abs().unwrap_or(0) as usize;
    }
    if field.precision_from_argument {
        let precision = arguments[arguments.len() - 2].as_i32()?;
        layout.precision = layout.precision.map(|_| precision.max(0) as usize);
    }
    check_room(out, layout.width)?;
    let value = &arguments[arguments.len() - 1];
    match field.conversion {
        Conversion::Text => append_text(out, value, &layout),
        Conversion::Character => {
            let start = out.len();
            text::push(out, u16::try_from(value.as_i32()?).unwrap_or(char::REPLACEMENT_CHARACTER as u16));
            pad_text(out, start, 1, &layout);
            Ok(())
        }
        Conversion::Integer(letter) => append_integer(out, value, letter, field.size, &layout),
        Conversion::Double(letter) => append_double(out, value.as_double()?, letter, &layout),
        Conversion::Unknown(unit) => Err(format_error("BADTYPE", quoting_character("bad field specifier", unit))),
        Conversion::Incomplete | Conversion::Mixed => {
            Err(format_error("INCOMPLETE", "format string ended in middle of field specifier"))
        }
    }
}

fn append_text(out: &mut Vec<u8>, value: &Value, layout: &Layout) -> Result<(), Error> {
    let start = out.len();
    match layout.precision {
        None if value.obj().is_none() => value.append_to(out),
        precision => {
            let text = value.bytes();
            let text = precision.map_or(text, |units| &text[..text::offset(text, units)]);
            check_room(out, text.len())?;
            out.extend_from_slice(text);
        }
    }
    if layout.width > 0 {
        let units = text::count(&out[start..]);
        pad_text(out, start, units, layout);
    }
    Ok(())
}

fn append_integer(out: &mut Vec<u8>, value: &Value, letter: u8, size: Size, layout: &Layout) -> Result<(), Error> {
    if letter == b'u' && size == Size::Unbounded {
        return Err(format_error("BADUNSIGNED", "unsigned bignum format is invalid"));
    }
    let signed = matches!(letter, b'd' | b'i') || size == Size::Unbounded;
    let int = match value.as_number() {
        Some(Number::Int(int)) => int,
        Some(Number::Big(big)) if size == Size::Unbounded => {
            let (sign, magnitude) = big.into_parts();
            let digits = match bits_per_digit(letter) {
                Some(bits) => {
                    check_room(out, magnitude.bit_len() / bits as usize)?;
                    big_digits(&magnitude, bits as usize)?
                }
                None => number::print_big(&magnitude.into())?,
            };
            return append_digits(out, sign_of(sign.into(), layout), &digits, letter, layout);
        }
        Some(Number::Big(big)) => math::low_bits(&big),
        _ => return Err(value.not_a_wide_integer()),
    };
    let (sign, magnitude) = match (signed, size) {
        (true, Size::Short) => (sign_of((int as i16) < 0, layout), (int as i16).unsigned_abs().into()),
        (true, _) => (sign_of(int < 0, layout), int.unsigned_abs()),
        (false, Size::Short) => (None, (int as u16).into()),
        (false, _) => (None, int as u64),
    };
    let Some(bits) = bits_per_digit(letter) else {
        return append_digits(out, sign, Digits::new().format(magnitude).as_bytes(), letter, layout);
    };
    let mut buffer = [0; u64::BITS as usize];
    let digits = &mut buffer[..((magnitude | 1).ilog2() / bits + 1) as usize];
    for (place, digit) in (0..).zip(digits.iter_mut().rev()) {
        *digit = HEX_DIGITS[(magnitude >> (place * bits)) as usize & ((1 << bits) - 1)];
    }
    append_digits(out, sign, digits, letter, layout)
}

/// The digits of `magnitude`, each for so many `bits`.
fn big_digits(magnitude: &UBig, bits: usize) -> Result<Vec<u8>, Error> {
    let bytes = magnitude.to_le_bytes();
    let byte = |index: usize| bytes.get(index).map_or(0, |&byte| usize::from(byte));
    let mut digits = vec![0; magnitude.bit_len().div_ceil(bits)];
    for (place, digit) in digits.iter_mut().rev().enumerate() {
        interrupt::poll_at(place)?;
        let (index, shift) = (place * bits / 8, place * bits % 8);
        *digit = HEX_DIGITS[(byte(index + 1) << 8 | byte(index)) >> shift & ((1 << bits) - 1)];
    }
    Ok(digits)
}

fn bits_per_digit(letter: u8) -> Option<u32> {
    match letter {
        b'b' => Some(1),
        b'o' => Some(3),
        b'x' | b'X' => Some(4),
        _ => None,
    }
}

fn sign_of(negative: bool, layout: &Layout) -> Option<u8> {
    if negative { Some(b'-') } else { layout.positive_sign }
}

fn append_digits(out: &mut Vec<u8>, sign: Option<u8>, digits: &[u8], letter: u8, layout: &Layout) -> Result<(), Error> {
    let start = out.len();
    out.extend(sign);
    if layout.alternate && matches!(letter, b'x' | b'X' | b'b') {
        out.extend([b'0', letter]);
    }
    let mut least = match layout.precision {
        Some(precision) => precision,
        None if layout.zeros => layout.width.saturating_sub(out.len() - start),
        None => 0,
    };
    if layout.alternate && letter == b'o' && digits != b"0" {
        least = least.max(digits.len() + 1);
    }
    check_room(out, least.max(digits.len()))?;
    out.resize(out.len() + least.saturating_sub(digits.len()), b'0');
    out.extend_from_slice(digits);
    if letter == b'X' {
        out[start..].make_ascii_uppercase();
    }
    pad_number(out, start, layout);
    Ok(())
}

fn append_double(out: &mut Vec<u8>, double: f64, letter: u8, layout: &Layout) -> Result<(), Error> {
    check_room(out, layout.precision.unwrap_or(0))?;
    let start = out.len();
    out.extend(sign_of(double.is_sign_negative(), layout));
    let digits = out.len();
    if double.is_infinite() {
        out.extend_from_slice(if letter.is_ascii_uppercase() { b"INF" } else { b"inf" });
    } else {
        double::append(out, double.abs(), letter, layout);
        if layout.zeros && !layout.left {
            let missing = layout.width.saturating_sub(out.len() - start);
            insert(out, digits, missing, b'0');
        }
    }
    pad_number(out, start, layout);
    Ok(())
}

fn pad_number(out: &mut Vec<u8>, start: usize, layout: &Layout) {
    let units = out.len() - start;
    pad_text(out, start, units, &Layout { zeros: false, ..*layout });
}

/// Widens the field that begins at `start` and holds `units` characters.
fn pad_text(out: &mut Vec<u8>, start: usize, units: usize, layout: &Layout) {
    let at = if layout.left { out.len() } else { start };
    insert(out, at, layout.width.saturating_sub(units), if layout.zeros { b'0' } else { b' ' });
}

fn insert(out: &mut Vec<u8>, at: usize, count: usize, filler: u8) {
    if count > 0 {
        let end = out.len();
        out.resize(end + count, filler);
        out.copy_within(at..end, at + count);
        out[at..at + count].fill(filler);
    }
}

fn check_room(out: &mut Vec<u8>, more: usize) -> Result<(), Error> {
    match out.len() + more {
        ..=MAX_SIZE => make_room(out, more),
        _ => Err(format_error("OVERFLOW", "max size for a Tcl value exceeded")),
    }
}
