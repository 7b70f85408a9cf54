//! `binary encode`.

use pinion_value::{Error, Value, check_size, interrupt};

use crate::specifier::HEX_DIGITS;

pub(super) const BASE64_DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// How encoded text is cut into lines.
struct Wrapping {
    line_length: usize,
    separator: Value,
}

impl Wrapping {
    /// Reads option and value pairs. A line length must lie within `allowed`.
    fn parse(options: &[Value], line_length: usize, allowed: std::ops::RangeInclusive<i32>) -> Result<Self, Error> {
        let mut wrapping = Wrapping { line_length, separator: Value::from_ascii(b'\n') };
        for [option, value] in options.as_chunks().0 {
            if option.as_exact_choice(&["-maxlen", "-wrapchar"], "option")? == 1 {
                wrapping.separator = value.clone();
            } else if allowed.contains(&value.as_i32()?) {
                wrapping.line_length = value.as_i32()? as usize;
            } else {
                return Err(failure("LINE_LENGTH", "line length out of range"));
            }
        }
        Ok(wrapping)
    }
}

pub(super) fn hex(data: &[u8]) -> Result<Value, Error> {
    check_size(data.len() * 2)?;
    let pair = |byte: &u8| [HEX_DIGITS[usize::from(byte >> 4)], HEX_DIGITS[usize::from(byte & 15)]];
    Ok(data.iter().map(pair).collect::<Vec<_>>().as_flattened().into())
}

pub(super) fn base64(options: &[Value], data: &[u8]) -> Result<Value, Error> {
    let Wrapping { line_length, separator } = Wrapping::parse(options, 0, 0..=i32::MAX)?;
    let length = data.len().div_ceil(3) * 4;
    check_size(length)?;
    let mut encoded = Vec::with_capacity(length);
    append_sextets(&mut encoded, data, |sextet| BASE64_DIGITS[usize::from(sextet)]);
    encoded.resize(length, b'=');
    if line_length == 0 {
        return Ok(encoded.into());
    }
    let separator = separator.bytes();
    let wrapped_length = length + length / line_length * separator.len();
    check_size(wrapped_length)?;
    let mut wrapped = Vec::with_capacity(wrapped_length);
    for (index, line) in encoded.chunks(line_length).enumerate() {
        interrupt::poll_at(index)?;
        wrapped.extend_from_slice(if index > 0 { separator } else { b"" });
        wrapped.extend_from_slice(line);
    }
    Ok(wrapped.into())
}

pub(super) fn uuencode(options: &[Value], data: &[u8]) -> Result<Value, Error> {
    let Wrapping { line_length, separator } = Wrapping::parse(options, 61, 5..=85)?;
    let separator = separator.bytes();
    if !separator.iter().take_while(|&&byte| byte != b'\n').all(|byte| (b'\t'..=b'\r').contains(byte)) {
        return Err(failure("WRAPCHAR", "invalid wrapchar; will defeat decoding"));
    }
    let bytes_per_line = (line_length - 1) / 4 * 3;
    let length = data.len().div_ceil(bytes_per_line) * (line_length + separator.len());
    check_size(length)?;
    let digit = |sextet: u8| if sextet == 0 { b'`' } else { b' ' + sextet };
    let mut encoded = Vec::with_capacity(length);
    for (index, line) in data.chunks(bytes_per_line).enumerate() {
        interrupt::poll_at(index)?;
        encoded.push(digit(line.len() as u8));
        append_sextets(&mut encoded, line, digit);
        encoded.extend_from_slice(separator);
    }
    Ok(encoded.into())
}

/// Appends a digit for each six bits of `data`, and one for any bits left over.
fn append_sextets(out: &mut Vec<u8>, data: &[u8], digit: impl Fn(u8) -> u8) {
    let digits = |&[first, second, third]: &[u8; 3]| {
        let bits = u32::from_be_bytes([0, first, second, third]);
        let at = |shift: u32| digit((bits >> shift) as u8 & 63);
        [at(18), at(12), at(6), at(0)]
    };
    let (groups, rest) = data.as_chunks();
    let start = out.len();
    out.resize(start + groups.len() * 4, 0);
    for (place, group) in out[start..].as_chunks_mut().0.iter_mut().zip(groups) {
        *place = digits(group);
    }
    if let [first, more @ ..] = rest {
        out.extend_from_slice(&digits(&[*first, more.first().copied().unwrap_or(0), 0])[..=rest.len()]);
    }
}

fn failure(kind: &str, message: &str) -> Error {
    Error::new(message).with_code(["TCL", "BINARY", "ENCODE", kind])
}
