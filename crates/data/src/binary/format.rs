//! `binary format`.

use std::ops::Range;

use pinion_value::{Error, Value, check_size, interrupt, text};

use super::fields::{Class, Count, Digits, Field, Fields, Kind, Numeric, missing_position, unknown_field};
use crate::specifier::TOO_FEW_ARGUMENTS;

pub(super) fn format(template: &Value, arguments: &[Value]) -> Result<Value, Error> {
    let fields = Fields::of(template)?;
    // Faults of shape are reported before faults of content, and the result is allocated once.
    let length = lay_out(&fields, arguments, |_, _, _, _| Ok(()))?;
    let mut out = vec![0; length];
    lay_out(&fields, arguments, |field, argument, count, place| fill(&mut out[place], field, argument, count))?;
    Ok(Value::byte_array(out))
}

/// Shows `visit` each field that stores bytes, with its argument, its count and its place. Returns the whole length.
fn lay_out(
    fields: &Fields,
    arguments: &[Value],
    mut visit: impl FnMut(Field, &Value, usize, Range<usize>) -> Result<(), Error>,
) -> Result<usize, Error> {
    let nothing = Value::empty();
    let mut arguments = arguments.iter();
    let (mut cursor, mut length) = (0_usize, 0);
    for &field in &fields.0 {
        let argument = match field.kind {
            Kind::Bytes { .. } | Kind::Digits(_) | Kind::Number(_) => {
                arguments.next().ok_or_else(|| Error::new(TOO_FEW_ARGUMENTS))?
            }
            Kind::Forward if field.count == Count::All => {
                return Err(Error::new("cannot use \"*\" in format string with \"x\""));
            }
            Kind::Forward => &nothing,
            Kind::Back => {
                cursor = cursor.saturating_sub(field.count.resolve(cursor));
                continue;
            }
            Kind::Absolute if field.count == Count::Omitted => return Err(missing_position()),
            Kind::Absolute => {
                cursor = field.count.resolve(length);
                length = length.max(cursor);
                continue;
            }
            Kind::Unknown(unit) => return Err(unknown_field(unit)),
        };
        let count = count(field, argument)?;
        let size = field.kind.size(count);
        interrupt::poll()?;
        visit(field, argument, count, cursor..cursor + size)?;
        cursor += size;
        length = length.max(cursor);
    }
    check_size(length)?;
    Ok(length)
}

/// How many bytes, digits or numbers a field stores.
fn count(field: Field, argument: &Value) -> Result<usize, Error> {
    match (field.kind, field.count) {
        (_, Count::Omitted) => Ok(1),
        (Kind::Number(_), count) => {
            let available = argument.list_len()?;
            Some(count.resolve(available))
                .filter(|&count| count <= available)
                .ok_or_else(|| Error::new("number of elements in list does not match count"))
        }
        (_, Count::Exactly(count)) => Ok(count),
        (Kind::Digits(_), Count::All) => Ok(text::count(argument.bytes())),
        (_, Count::All) => Ok(argument.as_byte_array().len()),
    }
}

fn fill(place: &mut [u8], field: Field, argument: &Value, count: usize) -> Result<(), Error> {
    match field.kind {
        Kind::Bytes { padding } => {
            let bytes = argument.as_byte_array();
            let (used, unused) = place.split_at_mut(bytes.len().min(count));
            used.copy_from_slice(&bytes[..used.len()]);
            unused.fill(padding);
        }
        Kind::Digits(digits) => store_digits(place, digits, argument, count)?,
        Kind::Number(numeric) if field.count == Count::Omitted => store_number(place, numeric, argument)?,
        Kind::Number(numeric) => {
            for (index, (place, item)) in place.chunks_exact_mut(numeric.size).zip(&argument.as_list()?).enumerate() {
                interrupt::poll_at(index)?;
                store_number(place, numeric, item)?;
            }
        }
        _ => place.fill(0),
    }
    Ok(())
}

fn store_digits(place: &mut [u8], digits: Digits, argument: &Value, count: usize) -> Result<(), Error> {
    place.fill(0);
    for (index, &letter) in argument.bytes().iter().take(count).enumerate() {
        interrupt::poll_at(index)?;
        let Some(digit) = char::from(letter).to_digit(1 << digits.bits) else {
            let name: &[u8] = if digits.bits == 1 { b"binary" } else { b"hexadecimal" };
            let parts = [b"expected ", name, b" string but got \"", argument.bytes(), b"\" instead"];
            return Err(Error::new(Value::joined(&parts)?));
        };
        place[index * digits.bits / 8] |= (digit as u8) << digits.shift(index);
    }
    Ok(())
}

#[inline(always)]
fn store_number(place: &mut [u8], numeric: Numeric, value: &Value) -> Result<(), Error> {
    let bits = match numeric.class {
        Class::Float => {
            // Unlike other commands, this one takes NaN.
            let any = || value.as_number().map_or_else(|| value.as_double(), |number| Ok(number.to_double()));
            let double = value.small_double().map_or_else(any, Ok)?;
            let largest = f64::from(f32::MAX);
            if numeric.size == 8 { double.to_bits() } else { (double.clamp(-largest, largest) as f32).to_bits().into() }
        }
        _ => {
            let reword = |error| if value.known_big().is_some() { error } else { value.not_a_wide_integer() };
            value.as_int().map_err(reword)? as u64
        }
    };
    let bits = if numeric.big_endian { bits.swap_bytes() >> (64 - 8 * numeric.size) } else { bits };
    // With its length known, each copy is one move.
    let bytes = bits.to_le_bytes();
    match place.len() {
        1 => place.copy_from_slice(&bytes[..1]),
        2 => place.copy_from_slice(&bytes[..2]),
        4 => place.copy_from_slice(&bytes[..4]),
        _ => place.copy_from_slice(&bytes),
    }
    Ok(())
}
