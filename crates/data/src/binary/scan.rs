//! `binary scan`.

use pinion_interp::{Interp, TclResult};
use pinion_value::{Error, List, Value, check_size, interrupt};

use super::fields::{Class, Count, Digits, Field, Fields, Kind, Numeric, missing_position, unknown_field};
use crate::specifier::{HEX_DIGITS, TOO_FEW_ARGUMENTS};

pub(super) fn scan(interp: &Interp, words: &[Value]) -> TclResult {
    let bytes = words[1].as_byte_array();
    let fields = Fields::of(&words[2])?;
    let (mut cursor, mut assigned) = (0, 0_usize);
    for &field in &fields.0 {
        match field.kind {
            Kind::Forward => cursor = bytes.len().min(cursor + field.count.resolve(bytes.len())),
            Kind::Back => cursor = cursor.saturating_sub(field.count.resolve(cursor)),
            Kind::Absolute if field.count == Count::Omitted => {
                return Err(missing_position().into());
            }
            Kind::Absolute => cursor = bytes.len().min(field.count.resolve(bytes.len())),
            Kind::Unknown(unit) => return Err(unknown_field(unit).into()),
            Kind::Bytes { .. } | Kind::Digits(_) | Kind::Number(_) => {
                let variable = words.get(3 + assigned).ok_or_else(|| Error::new(TOO_FEW_ARGUMENTS))?;
                let rest = &bytes[cursor..];
                let (count, size) = extent(field, rest.len());
                let Some(source) = rest.get(..size) else { break };
                check_size(size)?;
                interp.poll_within()?;
                interp.set_var(variable, read(field, source, count)?)?;
                cursor += size;
                assigned += 1;
            }
        }
    }
    Ok(assigned.into())
}

/// How many bytes, digits or numbers a field reads when `available` bytes are left, and how many bytes that takes.
fn extent(field: Field, available: usize) -> (usize, usize) {
    let count = match (field.count, field.kind) {
        (Count::All, Kind::Digits(digits)) => available * 8 / digits.bits,
        (Count::All, Kind::Number(numeric)) => available / numeric.size,
        (count, _) => count.resolve(available),
    };
    (count, field.kind.size(count))
}

fn read(field: Field, source: &[u8], count: usize) -> Result<Value, Error> {
    Ok(match field.kind {
        Kind::Digits(digits) => read_digits(digits, source, count)?,
        Kind::Number(numeric) if field.count == Count::Omitted => read_number(numeric, source),
        Kind::Number(numeric) => {
            let mut numbers = List::try_with_capacity(count)?;
            for stretch in source.chunks(interrupt::STRETCH * numeric.size) {
                numbers.extend(stretch.chunks_exact(numeric.size).map(|item| read_number(numeric, item)));
                interrupt::poll()?;
            }
            numbers.into()
        }
        Kind::Bytes { padding: b' ' } => {
            let kept = source.iter().rposition(|byte| !matches!(byte, 0 | b' ')).map_or(0, |last| last + 1);
            Value::byte_array(source[..kept].to_vec())
        }
        _ => Value::byte_array(source.to_vec()),
    })
}

fn read_digits(digits: Digits, source: &[u8], count: usize) -> Result<Value, Error> {
    check_size(count)?;
    let mut text = vec![0; source.len() * 8 / digits.bits];
    let (mask, per_byte) = ((1 << digits.bits) - 1, 8 / digits.bits);
    for (letters, stretch) in text.chunks_mut(interrupt::STRETCH * per_byte).zip(source.chunks(interrupt::STRETCH)) {
        for place in 0..per_byte {
            let (letters, shift) = (letters[place..].iter_mut().step_by(per_byte), digits.shift(place));
            letters.zip(stretch).for_each(|(letter, byte)| *letter = HEX_DIGITS[usize::from(byte >> shift & mask)]);
        }
        interrupt::poll()?;
    }
    text.truncate(count);
    Ok(text.into())
}

#[inline]
fn read_number(numeric: Numeric, source: &[u8]) -> Value {
    let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    let bits = if numeric.big_endian { source.iter().fold(0, push) } else { source.iter().rfold(0, push) };
    let unused = 64 - 8 * numeric.size;
    match numeric.class {
        Class::Unsigned => bits.into(),
        Class::Signed => ((bits << unused) as i64 >> unused).into(),
        Class::Float if numeric.size == 8 => f64::from_bits(bits).into(),
        Class::Float => f64::from(f32::from_bits(bits as u32)).into(),
    }
}
