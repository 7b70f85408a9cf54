//! The costly operations on big integers, cut into steps between which a limit or a cancellation can stop them.

use dashu_int::ops::{BitTest, DivRem, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::{Error, check_size, interrupt};

/// An operation on operands of at most this many bits takes well under a second. Tests use a small step, so that
/// small numbers reach the recursive cases.
const STEP_BITS: usize = if cfg!(test) { 512 } else { 1 << 21 };
/// What a shortened divisor keeps beyond the length of the quotient, so that the estimate is off by one at most.
const GUARD_BITS: usize = 64;

/// Fails if an integer of `bits` bits would be too large, counting the text that it must be able to become.
pub(super) fn check_bits(bits: usize) -> Result<(), Error> {
    check_size(bits / 3)
}

pub(super) fn multiply(left: &IBig, right: &IBig) -> Result<IBig, Error> {
    let bits = left.bit_len() + right.bit_len();
    if bits <= STEP_BITS {
        return Ok(left * right);
    }
    check_bits(bits)?;
    let magnitude = product(&left.unsigned_abs(), &right.unsigned_abs())?;
    Ok(IBig::from_parts(left.sign() * right.sign(), magnitude))
}

/// The quotient rounded down, and the remainder, which has the sign of the divisor. The divisor must not be zero.
pub(super) fn divide(dividend: &IBig, divisor: &IBig) -> Result<(IBig, IBig), Error> {
    let (mut quotient, mut remainder) = if dividend.bit_len() <= STEP_BITS {
        dividend.div_rem(divisor)
    } else {
        let (quotient, remainder) = long_division(dividend.unsigned_abs(), &divisor.unsigned_abs())?;
        (IBig::from_parts(dividend.sign() * divisor.sign(), quotient), IBig::from_parts(dividend.sign(), remainder))
    };
    if !remainder.is_zero() && remainder.sign() != divisor.sign() {
        quotient -= 1;
        remainder += divisor;
    }
    Ok((quotient, remainder))
}

pub(super) fn power(base: &IBig, exponent: usize) -> Result<IBig, Error> {
    let bits = base.bit_len().saturating_mul(exponent);
    if bits <= STEP_BITS {
        return Ok(base.pow(exponent));
    }
    check_bits(bits)?;
    // The factors of two cost only a shift.
    let twos = base.trailing_zeros().unwrap_or(0);
    let odd = base >> twos;
    let mut result = IBig::ONE;
    for bit in (0..exponent.bit_len()).rev() {
        result = multiply(&result, &result)?;
        if exponent.bit(bit) {
            result = multiply(&result, &odd)?;
        }
    }
    Ok(result << (twos * exponent))
}

/// The square root, rounded down.
pub(crate) fn square_root(square: &UBig) -> Result<UBig, Error> {
    if square.bit_len() <= STEP_BITS {
        interrupt::poll()?;
        return Ok(square.sqrt());
    }
    // The root of the upper half gives half the bits, and one step of Newton's method the rest, from above.
    let dropped = square.bit_len() / 4 - 1;
    let estimate = (square_root(&(square >> (2 * dropped)))? + 1_u8) << dropped;
    let mut root = (long_division(square.clone(), &estimate)?.0 + estimate) >> 1;
    while product(&root, &root)? > *square {
        root -= 1_u8;
    }
    Ok(root)
}

/// Karatsuba's multiplication, down to pieces of one step.
pub(crate) fn product(left: &UBig, right: &UBig) -> Result<UBig, Error> {
    interrupt::poll()?;
    let longer = left.bit_len().max(right.bit_len());
    if longer <= STEP_BITS || left.bit_len().min(right.bit_len()) <= GUARD_BITS {
        return Ok(left * right);
    }
    let half = longer / 2;
    let (left_low, left_high) = left.clone().split_bits(half);
    let (right_low, right_high) = right.clone().split_bits(half);
    let low = product(&left_low, &right_low)?;
    let high = product(&left_high, &right_high)?;
    let middle = if high.is_zero() {
        product(&left_high, &right_low)? + product(&left_low, &right_high)?
    } else {
        product(&(left_low + left_high), &(right_low + right_high))? - &low - &high
    };
    Ok((((high << half) + middle) << half) + low)
}

/// Recursive division, down to pieces of one step.
pub(crate) fn long_division(dividend: UBig, divisor: &UBig) -> Result<(UBig, UBig), Error> {
    interrupt::poll()?;
    let quotient_bits = dividend.bit_len().saturating_sub(divisor.bit_len());
    if dividend.bit_len() <= STEP_BITS || quotient_bits.min(divisor.bit_len()) <= GUARD_BITS {
        return Ok(dividend.div_rem(divisor));
    }
    let excess = divisor.bit_len().saturating_sub(quotient_bits + GUARD_BITS);
    if excess == 0 {
        let half = quotient_bits / 2;
        let (low, high) = dividend.split_bits(half);
        let (upper, carried) = long_division(high, divisor)?;
        let (lower, remainder) = long_division((carried << half) + low, divisor)?;
        return Ok(((upper << half) + lower, remainder));
    }
    // The quotient depends almost only on the top of the divisor, and dropping the rest never makes it smaller.
    let mut quotient = long_division(&dividend >> excess, &(divisor >> excess))?.0;
    let mut multiple = product(&quotient, divisor)?;
    while multiple > dividend {
        quotient -= 1_u8;
        multiple -= divisor;
    }
    Ok((quotient, dividend - multiple))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Numbers of many lengths, with random-looking bits or long runs of equal ones.
    fn samples() -> Vec<UBig> {
        let lengths = [1, 40, 170, 330, 700, 1500, 4000];
        let shapes = |n| [UBig::from(3_u8).pow(n), UBig::ones(2 * n), UBig::ONE << (2 * n)];
        lengths.into_iter().flat_map(shapes).collect()
    }

    #[test]
    fn steps_agree_with_whole_operations() {
        for left in samples() {
            assert_eq!(square_root(&left).unwrap(), left.sqrt());
            for right in samples() {
                let whole = &left * &right;
                assert_eq!(product(&left, &right).unwrap(), whole);
                for dividend in [left.clone(), &whole - 1_u8, whole] {
                    assert_eq!(long_division(dividend.clone(), &right).unwrap(), dividend.div_rem(&right));
                }
            }
        }
    }

    #[test]
    fn powers_keep_their_sign_and_factors_of_two() {
        for base in [-12, -7, 2, 10].map(IBig::from) {
            for exponent in [1000, 1001] {
                assert_eq!(power(&base, exponent).unwrap(), base.pow(exponent));
            }
        }
    }
}
