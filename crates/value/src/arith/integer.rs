//! Integer arithmetic at three widths. Each narrow form gives up on anything unusual, and the big form handles all.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign};

use super::{BinaryOp, big, errors};
use crate::Error;
use crate::numeric::integer_too_large;

/// The smallest exponent that Tcl refuses.
const EXPONENT_LIMIT: usize = 1 << 28;

macro_rules! fixed_width {
    ($(#[$doc:meta])* $name:ident, $int:ty) => {
        $(#[$doc])*
        #[inline]
        pub fn $name(op: BinaryOp, left: $int, right: $int) -> Option<$int> {
            let rounds_down = |remainder: $int| remainder != 0 && (remainder < 0) != (right < 0);
            match op {
                BinaryOp::Add => left.checked_add(right),
                BinaryOp::Sub => left.checked_sub(right),
                BinaryOp::Mul => left.checked_mul(right),
                BinaryOp::Div => Some(left.checked_div(right)? - <$int>::from(rounds_down(left % right))),
                BinaryOp::Rem => {
                    let remainder = left.checked_rem(right)?;
                    Some(if rounds_down(remainder) { remainder + right } else { remainder })
                }
                BinaryOp::Pow => left.checked_pow(right.try_into().ok()?),
                BinaryOp::Shl => {
                    let count = u32::try_from(right).ok()?;
                    left.checked_shl(count).filter(|shifted| shifted >> count == left)
                }
                BinaryOp::Shr => Some(left >> u32::try_from(right).ok()?.min(<$int>::BITS - 1)),
                BinaryOp::BitAnd => Some(left & right),
                BinaryOp::BitOr => Some(left | right),
                BinaryOp::BitXor => Some(left ^ right),
                _ => None,
            }
        }
    };
}

fixed_width! {
    /// Applies an arithmetic operator in 64 bits. `None` means an overflow, an error or a comparison.
    narrow, i64
}

fixed_width! {
    /// Applies an arithmetic operator in 128 bits. `None` means an overflow, an error or a comparison.
    wide, i128
}

/// Applies an arithmetic operator to integers of any size.
pub(super) fn unbounded(op: BinaryOp, left: &IBig, right: &IBig) -> Result<IBig, Error> {
    Ok(match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => big::multiply(left, right)?,
        BinaryOp::Div | BinaryOp::Rem if right.is_zero() => return Err(errors::divide_by_zero()),
        BinaryOp::Div => big::divide(left, right)?.0,
        BinaryOp::Rem => big::divide(left, right)?.1,
        BinaryOp::Pow => power(left, right)?,
        BinaryOp::Shl | BinaryOp::Shr if right.sign() == Sign::Negative => {
            return Err(Error::new("negative shift argument"));
        }
        BinaryOp::Shl => shift_left(left, right)?,
        BinaryOp::Shr => left >> usize::try_from(right).unwrap_or(usize::MAX).min(left.bit_len()),
        BinaryOp::BitAnd => left & right,
        BinaryOp::BitOr => left | right,
        BinaryOp::BitXor => left ^ right,
        _ => unreachable!("{} is a comparison", op.symbol()),
    })
}

fn shift_left(int: &IBig, count: &IBig) -> Result<IBig, Error> {
    if int.is_zero() {
        return Ok(IBig::ZERO);
    }
    let count = i32::try_from(count).map_err(|_| Error::new(integer_too_large().message()))? as usize;
    big::check_bits(int.bit_len() + count)?;
    Ok(int << count)
}

fn power(base: &IBig, exponent: &IBig) -> Result<IBig, Error> {
    let negative = exponent.sign() == Sign::Negative;
    match i8::try_from(base) {
        Ok(0) if negative => Err(errors::zero_to_negative_power()),
        Ok(0) => Ok(exponent.is_zero().into()),
        Ok(-1) if exponent.bit(0) => Ok(IBig::NEG_ONE),
        Ok(-1 | 1) => Ok(IBig::ONE),
        _ if negative => Ok(IBig::ZERO),
        _ => match usize::try_from(exponent) {
            Ok(exponent @ ..EXPONENT_LIMIT) => big::power(base, exponent),
            _ => Err(Error::new("exponent too large")),
        },
    }
}
