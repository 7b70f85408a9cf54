//! Big integers to and from decimal digits, in steps between which a limit or a cancellation can stop the work.

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use crate::arith::big;
use crate::{Error, check_size, interrupt};

/// This many digits are converted in one step.
const STEP_DIGITS: usize = if cfg!(test) { 30 } else { 100_000 };

/// The powers of ten that split a number of `digits` digits in halves, and those in halves, down to single steps.
/// The one at index `i` has `STEP_DIGITS << i` zeros.
fn splitters(digits: usize) -> Result<Vec<UBig>, Error> {
    let mut powers = Vec::new();
    while STEP_DIGITS << powers.len() < digits {
        powers.push(match powers.last() {
            Some(last) => big::product(last, last)?,
            None => UBig::from(10_u8).pow(STEP_DIGITS),
        });
    }
    Ok(powers)
}

/// The text of an integer.
pub fn print_big(int: &IBig) -> Result<Vec<u8>, Error> {
    let most_digits = (int.bit_len() as f64 * std::f64::consts::LOG10_2) as usize + 2;
    if most_digits <= STEP_DIGITS {
        return Ok(int.to_string().into());
    }
    check_size(most_digits)?;
    let mut text = Vec::with_capacity(most_digits);
    text.extend((int.sign() == Sign::Negative).then_some(b'-'));
    append_digits(&mut text, int.unsigned_abs(), &splitters(most_digits)?, false)?;
    Ok(text)
}

fn append_digits(text: &mut Vec<u8>, int: UBig, powers: &[UBig], is_padded: bool) -> Result<(), Error> {
    match powers.split_last() {
        None => {
            let digits = int.to_string();
            text.resize(text.len() + if is_padded { STEP_DIGITS - digits.len() } else { 0 }, b'0');
            text.extend_from_slice(digits.as_bytes());
            interrupt::poll()
        }
        Some((power, smaller)) if !is_padded && int < *power => append_digits(text, int, smaller, false),
        Some((power, smaller)) => {
            let (high, low) = big::long_division(int, power)?;
            append_digits(text, high, smaller, is_padded)?;
            append_digits(text, low, smaller, true)
        }
    }
}

/// The integer that some decimal digits spell.
pub(super) fn parse_big(digits: &str) -> Result<UBig, Error> {
    join_digits(digits, &splitters(digits.len())?)
}

fn join_digits(digits: &str, powers: &[UBig]) -> Result<UBig, Error> {
    let Some((power, smaller)) = powers.split_last() else {
        return Ok(digits.parse().unwrap_or_default());
    };
    interrupt::poll()?;
    let (high, low) = digits.split_at(digits.len().saturating_sub(STEP_DIGITS << smaller.len()));
    Ok(big::product(&join_digits(high, smaller)?, power)? + join_digits(low, smaller)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_agree_with_whole_conversions() {
        for exponent in (0..130).chain([239, 240, 241, 1000]) {
            let round = UBig::from(10_u8).pow(exponent);
            for int in [&round - 1_u8, &round + 7_u8, UBig::from(7_u8).pow(exponent), round] {
                assert_eq!(parse_big(&int.to_string()).unwrap(), int);
                let negative = -IBig::from(int);
                assert_eq!(print_big(&negative).unwrap(), negative.to_string().as_bytes());
            }
        }
    }
}
