//! Prints doubles as Tcl does.

use std::cell::Cell;
use std::io::Write;

/// The largest value of `tcl_precision`.
pub const MAX_PRECISION: u8 = 17;
const FRACTION_MASK: u64 = (1 << 52) - 1;
/// The bits of a NaN that its text shows: the fraction without the quiet bit.
const NAN_PAYLOAD_MASK: u64 = FRACTION_MASK >> 1;

thread_local! {
    static PRECISION: Cell<u8> = const { Cell::new(0) };
}

/// This thread's `tcl_precision`: the significant digits to print, or 0 for the fewest that read back exactly.
pub fn precision() -> u8 {
    PRECISION.get()
}

/// Sets this thread's `tcl_precision`.
pub fn set_precision(digits: u8) {
    PRECISION.set(digits.min(MAX_PRECISION));
}

/// Appends the text of `double`, which never looks like an integer.
pub fn print_double(double: f64, out: &mut Vec<u8>) {
    if double.is_sign_negative() {
        out.push(b'-');
    }
    let magnitude = double.abs();
    if magnitude.is_nan() {
        out.extend_from_slice(b"NaN");
        let payload = magnitude.to_bits() & NAN_PAYLOAD_MASK;
        if payload != 0 {
            let _ = write!(out, "({payload:x})");
        }
    } else if magnitude.is_infinite() {
        out.extend_from_slice(b"Inf");
    } else if precision() > 0 {
        let digits = usize::from(precision());
        print_digits(&format!("{magnitude:.*e}", digits - 1), 2, out);
    } else if magnitude == 0.0 || (1e-4..1e16).contains(&magnitude) {
        // In this range ryu's layout is Tcl's.
        out.extend_from_slice(ryu::Buffer::new().format_finite(magnitude).as_bytes());
    } else if magnitude.to_bits() & FRACTION_MASK == 0 && magnitude > f64::MIN_POSITIVE {
        print_digits(&format!("{magnitude:.*e}", power_of_two_places(magnitude)), 1, out);
    } else {
        print_digits(&format!("{magnitude:e}"), 1, out);
    }
}

/// The places after the first digit with which tclsh prints a power of two.
///
/// The gap to the next double is half as wide below a power of two as above it. tclsh has it the other way round,
/// which shows in the last digit of numbers as common as `2.0 ** 64`.
fn power_of_two_places(power: f64) -> usize {
    const PLACES: usize = 30;
    let digits = format!("{power:.PLACES$e}")
        .bytes()
        .take_while(|&byte| byte != b'e')
        .filter(u8::is_ascii_digit)
        .fold(0, |sum, digit| sum * 10 + u128::from(digit - b'0'));
    let is_enough = |&places: &usize| {
        let unit = 10_u128.pow((PLACES - places) as u32);
        let dropped = digits % unit;
        dropped <= digits >> 53 || unit - dropped <= digits >> 54
    };
    (0..16).find(is_enough).unwrap_or(16)
}

/// Lays out a number given in Rust's scientific notation.
fn print_digits(scientific: &str, exponent_width: usize, out: &mut Vec<u8>) {
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((scientific, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    let (first, rest) = mantissa.split_at(1);
    let rest = rest.trim_start_matches('.').trim_end_matches('0');
    let places = exponent.unsigned_abs() as usize;
    // Writing to a vector cannot fail.
    let _ = match exponent {
        -4..0 => write!(out, "0.{first:0>places$}{rest}"),
        0..=16 if rest.len() <= places => write!(out, "{first}{rest:0<places$}.0"),
        0..=16 => write!(out, "{first}{}.{}", &rest[..places], &rest[places..]),
        _ => {
            let point = if rest.is_empty() { "" } else { "." };
            let sign = if exponent < 0 { '-' } else { '+' };
            write!(out, "{first}{point}{rest}e{sign}{places:0exponent_width$}")
        }
    };
}
