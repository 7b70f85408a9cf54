//! Reads numbers and boolean words in every spelling that Tcl accepts.

use dashu_int::{IBig, UBig};

use super::{Number, decimal};
use crate::interrupt;
use crate::text::is_space;

/// Any decimal integer of this many digits fits an `i64`.
const SAFE_DECIMAL_DIGITS: usize = 18;
/// The hexadecimal digits of a double's fraction.
const NAN_PAYLOAD_DIGITS: usize = 13;

/// The number that the whole of `text` spells, with any white space around it.
#[inline]
pub fn parse(text: &[u8]) -> Option<Number> {
    short_number(text).or_else(|| any_number(text))
}

#[inline(never)]
fn any_number(text: &[u8]) -> Option<Number> {
    let text = trim(text);
    scan(text).and_then(|(number, length)| (length == text.len()).then_some(number))
}

/// The longest prefix of `text` that is a number, and its length. It may have a sign, but no leading space.
pub fn scan(text: &[u8]) -> Option<(Number, usize)> {
    let (negative, unsigned) = split_sign(text);
    let (number, length) = match unsigned {
        [b'0', b'x' | b'X' | b'o' | b'O' | b'b' | b'B', ..] => return scan_integer(text, None),
        [b'0'..=b'9', ..] if !has_fraction_or_exponent(unsigned) => {
            return scan_integer(text, None);
        }
        _ => scan_unsigned_double(unsigned)?,
    };
    Some((Number::Double(if negative { -number } else { number }), text.len() - unsigned.len() + length))
}

/// The longest prefix of `text` that is a decimal number, where a leading zero does not mean octal.
pub fn scan_decimal(text: &[u8]) -> Option<(f64, usize)> {
    let (negative, unsigned) = split_sign(text);
    let (number, length) = scan_unsigned_double(unsigned)?;
    Some((if negative { -number } else { number }, text.len() - unsigned.len() + length))
}

/// The longest prefix of `text` that is an integer, and its length.
///
/// Without a `radix` the prefix chooses one. Radix 16 may have its `0x`, and radix 2 its `0b`.
pub fn scan_integer(text: &[u8], radix: Option<u32>) -> Option<(Number, usize)> {
    let (negative, unsigned) = split_sign(text);
    let marked = match unsigned {
        [b'0', b'x' | b'X', digit, ..] if is_digit(*digit, 16) => Some(16),
        [b'0', b'o' | b'O', digit, ..] if is_digit(*digit, 8) && radix.is_none() => Some(8),
        [b'0', b'b' | b'B', digit, ..] if is_digit(*digit, 2) => Some(2),
        _ => None,
    };
    let (radix, digits) = match (marked, radix) {
        (Some(marked), _) if radix.is_none_or(|radix| radix == marked) => (marked, &unsigned[2..]),
        (_, Some(radix)) => (radix, unsigned),
        _ => (if unsigned.first() == Some(&b'0') { 8 } else { 10 }, unsigned),
    };
    let count = count_digits(digits, radix);
    if count == 0 {
        return None;
    }
    Some((integer(negative, &digits[..count], radix)?, text.len() - digits.len() + count))
}

/// Whether `text`, which is not a number, is all digits after a `0` or `0o`, as `089` is.
pub fn looks_like_bad_octal(text: &[u8]) -> bool {
    match split_sign(trim(text)).1 {
        [b'0', b'o' | b'O', digits @ ..] | [b'0', digits @ ..] => digits.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

/// Whether reading `text` as a number fails in digits that a leading zero made octal, as in `089` or `089x`.
pub fn starts_with_bad_octal(text: &[u8]) -> bool {
    let unsigned = split_sign(trim(text)).1;
    let digits = count_digits(unsigned, 10);
    unsigned.first() == Some(&b'0')
        && count_digits(unsigned, 8) < digits
        && !matches!(unsigned.get(digits), Some(b'.' | b'e' | b'E'))
}

/// The meaning of a boolean word or of an unambiguous prefix of one, in any case. Numbers are not words.
pub fn parse_boolean(text: &[u8]) -> Option<bool> {
    let (word, meaning) = match text {
        [b't' | b'T', ..] => ("true", true),
        [b'f' | b'F', ..] => ("false", false),
        [b'y' | b'Y', ..] => ("yes", true),
        [b'n' | b'N', ..] => ("no", false),
        [b'o' | b'O', b'n' | b'N'] => ("on", true),
        [b'o' | b'O', _, ..] => ("off", false),
        _ => return None,
    };
    word.as_bytes().get(..text.len())?.eq_ignore_ascii_case(text).then_some(meaning)
}

/// Adds the decimal digits that start `text` to `sum`, and returns the rest. The caller bounds how many there are.
#[inline(always)]
fn accumulate<'a>(sum: &mut i64, mut text: &'a [u8]) -> &'a [u8] {
    while let [digit @ b'0'..=b'9', rest @ ..] = text {
        (*sum, text) = (*sum * 10 + i64::from(digit - b'0'), rest);
    }
    text
}

/// The common short spellings, read in one pass. `None` only means that the general way is needed.
#[inline(always)]
fn short_number(text: &[u8]) -> Option<Number> {
    let (negative, unsigned) = split_sign(text);
    if unsigned.len() > SAFE_DECIMAL_DIGITS {
        return None;
    }
    let mut magnitude = 0;
    let rest = accumulate(&mut magnitude, unsigned);
    match (unsigned, rest) {
        ([b'1'..=b'9', ..] | [b'0'], []) => {}
        ([b'0', b'x' | b'X', digits @ ..], _) if (1..16).contains(&digits.len()) => {
            magnitude =
                digits.iter().try_fold(0, |sum, &digit| Some(sum << 4 | i64::from(char::from(digit).to_digit(16)?)))?;
        }
        ([b'0'..=b'9', ..], [b'.', fraction @ ..]) => {
            return exact_double(magnitude, fraction)
                .map(|double| Number::Double(if negative { -double } else { double }));
        }
        _ => return None,
    }
    Some(Number::Int(if negative { -magnitude } else { magnitude }))
}

/// When the digits and the power of ten are both exact as doubles, one operation rounds correctly.
#[inline(always)]
fn exact_double(mut digits: i64, fraction: &[u8]) -> Option<f64> {
    const POWERS_OF_TEN: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22,
    ];
    let rest = accumulate(&mut digits, fraction);
    let mut exponent = 0;
    if let [b'e' | b'E', signed @ ..] = rest {
        let (negative, unsigned) = split_sign(signed);
        if unsigned.is_empty() || !accumulate(&mut exponent, unsigned).is_empty() {
            return None;
        }
        exponent = if negative { -exponent } else { exponent };
    } else if !rest.is_empty() {
        return None;
    }
    exponent -= (fraction.len() - rest.len()) as i64;
    let power = POWERS_OF_TEN.get(exponent.unsigned_abs() as usize).filter(|_| digits < 1 << f64::MANTISSA_DIGITS)?;
    Some(if exponent < 0 { digits as f64 / power } else { digits as f64 * power })
}

fn integer(negative: bool, digits: &[u8], radix: u32) -> Option<Number> {
    let narrow = digits.iter().try_fold(0_u64, |sum, &digit| {
        sum.checked_mul(radix.into())?.checked_add(char::from(digit).to_digit(radix)?.into())
    });
    if let Some(magnitude) = narrow.map(i128::from) {
        return Some((if negative { -magnitude } else { magnitude }).into());
    }
    let digits = str::from_utf8(digits).ok()?;
    let magnitude = IBig::from(match radix {
        10 => decimal::parse_big(digits).map_err(interrupt::defer).ok()?,
        _ => UBig::from_str_radix(digits, radix).ok()?,
    });
    Some(Number::Big(if negative { -magnitude } else { magnitude }))
}

fn has_fraction_or_exponent(text: &[u8]) -> bool {
    let rest = &text[count_digits(text, 10)..];
    rest.first() == Some(&b'.') || exponent_length(rest) > 0
}

fn scan_unsigned_double(text: &[u8]) -> Option<(f64, usize)> {
    let whole = count_digits(text, 10);
    let mut length = whole;
    if text.get(whole) == Some(&b'.') {
        let fraction = count_digits(&text[whole + 1..], 10);
        if whole + fraction > 0 {
            length += 1 + fraction;
        }
    }
    if length == 0 {
        return scan_named_double(text);
    }
    length += exponent_length(&text[length..]);
    Some((str::from_utf8(&text[..length]).ok()?.parse().ok()?, length))
}

fn exponent_length(text: &[u8]) -> usize {
    let [b'e' | b'E', rest @ ..] = text else { return 0 };
    let digits = split_sign(rest).1;
    match count_digits(digits, 10) {
        0 => 0,
        count => text.len() - digits.len() + count,
    }
}

fn scan_named_double(text: &[u8]) -> Option<(f64, usize)> {
    let starts_with =
        |name: &str| text.get(..name.len()).is_some_and(|head| head.eq_ignore_ascii_case(name.as_bytes()));
    if starts_with("inf") {
        Some((f64::INFINITY, if starts_with("infinity") { 8 } else { 3 }))
    } else if starts_with("nan") {
        let (payload, length) = nan_payload(&text[3..]).unwrap_or((0, 0));
        Some((f64::from_bits(f64::NAN.to_bits() | payload), 3 + length))
    } else {
        None
    }
}

/// The bits in the parentheses of `NaN(7ff)`, and the length of that part.
fn nan_payload(text: &[u8]) -> Option<(u64, usize)> {
    let (mut payload, mut digits) = (0, 0);
    for (position, &byte) in text.strip_prefix(b"(")?.iter().enumerate() {
        if byte == b')' && digits > 0 {
            return Some((payload, position + 2));
        } else if !is_space(byte) {
            payload = payload << 4 | u64::from(char::from(byte).to_digit(16)?);
            digits += 1;
            if digits > NAN_PAYLOAD_DIGITS {
                break;
            }
        }
    }
    None
}

#[inline]
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

fn is_digit(byte: u8, radix: u32) -> bool {
    char::from(byte).is_digit(radix)
}

fn count_digits(text: &[u8], radix: u32) -> usize {
    text.iter().take_while(|&&byte| is_digit(byte, radix)).count()
}

fn trim(text: &[u8]) -> &[u8] {
    let text = &text[text.iter().take_while(|&&byte| is_space(byte)).count()..];
    &text[..text.len() - text.iter().rev().take_while(|&&byte| is_space(byte)).count()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_numbers_read_as_all_others_do() {
        let wholes =
            ["0", "-0", "+7", "09", "123456789", "9007199254740993", "0x", "0x7f", "-0XfF", "0xfffffffffffffff"];
        let tails = ["", ".", ".0", ".1", ".000001", ".5e", ".5e3", ".3E-22", ".3e+23", ".1x", "e5", " "];
        let mut quick = 0;
        for text in wholes.iter().flat_map(|whole| tails.map(|tail| format!("{whole}{tail}"))) {
            if let Some(number) = short_number(text.as_bytes()) {
                assert_eq!(format!("{:?}", Some(number)), format!("{:?}", any_number(text.as_bytes())), "{text}");
                quick += 1;
            }
        }
        assert!(quick > 30);
    }
}
