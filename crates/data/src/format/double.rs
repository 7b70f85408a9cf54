//! The `e`, `f` and `g` conversions, exactly rounded as C's are.

use std::io::Write;

use pinion_value::search;

use super::template::Layout;

const DEFAULT_PRECISION: usize = 6;
/// No double has a digit other than zero beyond this many places.
const EXACT_PLACES: usize = 1100;
/// The most places for which a mantissa times the power of ten fits 128 bits.
const QUICK_PLACES: usize = 19;

/// Appends a finite `magnitude` without sign or padding.
pub(super) fn append(out: &mut Vec<u8>, magnitude: f64, letter: u8, layout: &Layout) {
    let precision = layout.precision.unwrap_or(DEFAULT_PRECISION);
    let start = out.len();
    let general = letter.eq_ignore_ascii_case(&b'g');
    let mut exponent = None;
    if letter == b'f' {
        append_fixed(out, magnitude, precision);
    } else {
        let places = if general { precision.saturating_sub(1) } else { precision };
        let power = append_mantissa(out, magnitude, places);
        if general && (-4..=places as i64).contains(&power) {
            out.truncate(start);
            append_fixed(out, magnitude, (places as i64 - power) as usize);
        } else {
            // In glibc, which tclsh calls, a number that only rounding takes out of the fixed form has no places.
            if general && power == places as i64 + 1 && magnitude < 10_f64.powi(power as i32) {
                out.truncate(start + 1);
            }
            exponent = Some(power);
        }
    }
    let has_point = out[start..].contains(&b'.');
    if layout.alternate && !has_point {
        out.push(b'.');
    } else if general && has_point && !layout.alternate {
        while out.pop_if(|digit| *digit == b'0').is_some() {}
        out.pop_if(|point| *point == b'.');
    }
    if let Some(exponent) = exponent {
        let _ = write!(out, "{}{exponent:+03}", if letter.is_ascii_uppercase() { 'E' } else { 'e' });
    }
}

/// Appends one digit and `places` more, and returns the power of ten that goes with them.
fn append_mantissa(out: &mut Vec<u8>, magnitude: f64, places: usize) -> i64 {
    let _ = write!(out, "{magnitude:.*e}", places.min(EXACT_PLACES));
    let marker = search::memrchr(b'e', out).unwrap_or(out.len());
    let exponent = str::from_utf8(&out[marker + 1..]).ok().and_then(|digits| digits.parse().ok());
    out.truncate(marker);
    out.resize(marker + places.saturating_sub(EXACT_PLACES), b'0');
    exponent.unwrap_or(0)
}

fn append_fixed(out: &mut Vec<u8>, magnitude: f64, places: usize) {
    let Some(scaled) = scale(magnitude, places) else {
        let _ = write!(out, "{magnitude:.*}", places.min(EXACT_PLACES));
        return out.resize(out.len() + places.saturating_sub(EXACT_PLACES), b'0');
    };
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(scaled).as_bytes();
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
    out.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
    if places > 0 {
        out.push(b'.');
        out.resize(out.len() + places - fraction.len(), b'0');
        out.extend_from_slice(fraction);
    }
}

/// `magnitude` times ten to the `places`, rounded half to even, if machine integers can find it exactly.
fn scale(magnitude: f64, places: usize) -> Option<u64> {
    let bits = magnitude.to_bits();
    let shift = 1075_u64.checked_sub(bits >> 52).filter(|shift| (1..128).contains(shift))?;
    if places > QUICK_PLACES {
        return None;
    }
    let mantissa = bits & ((1 << 52) - 1) | 1 << 52;
    let exact = u128::from(mantissa) * u128::from(10_u64.pow(places as u32));
    let just_under_half = (1 << (shift - 1)) - 1;
    u64::try_from((exact + just_under_half + (exact >> shift & 1)) >> shift).ok()
}
