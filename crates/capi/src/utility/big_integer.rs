//! The `mp_int` functions that Tcl exports from LibTomMath. Each reads its operands as `IBig`s and stores the result.

use std::{ptr, slice};

use dashu_int::ops::{Abs, BitTest, DivRem, RemEuclid, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use super::memory::{free, reallocate};
use crate::boundary::{CLayout, FromC, Ignored, Out, Pointer, VaList};

const DIGIT_BITS: usize = 28;
const MP_OKAY: i32 = 0;
const MP_VAL: i32 = -3;
const MP_BUF: i32 = -5;
const RADIX_DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz+/";

/// A sign, and a magnitude in 28-bit digits, least significant first, in a block from `Tcl_Alloc`.
#[repr(C)]
pub struct MpInt {
    used: i32,
    capacity: i32,
    is_negative: i32,
    digits: *mut u32,
}

impl CLayout for MpInt {}

from_c! { [] Pointer => IBig: |raw| <&MpInt>::from_c(raw).value(); }

/// Regroups the bits of `items`, least significant first, from groups of `from` to groups of `to`.
fn regroup(items: impl Iterator<Item = u32>, from: usize, to: usize) -> Vec<u32> {
    let (mut groups, mut pending, mut bits) = (Vec::new(), 0u64, 0);
    for item in items {
        pending |= u64::from(item) << bits;
        bits += from;
        while bits >= to {
            groups.push(pending as u32 & ((1 << to) - 1));
            pending >>= to;
            bits -= to;
        }
    }
    groups.push(pending as u32);
    groups.truncate(groups.iter().rposition(|&group| group != 0).map_or(0, |last| last + 1));
    groups
}

impl MpInt {
    const EMPTY: MpInt = MpInt { used: 0, capacity: 0, is_negative: 0, digits: ptr::null_mut() };

    pub fn new(value: IBig) -> MpInt {
        let mut new = MpInt::EMPTY;
        new.set(value);
        new
    }

    pub fn value(&self) -> IBig {
        let digits = if self.used > 0 {
            // SAFETY: `digits` holds `used` digits.
            unsafe { slice::from_raw_parts(self.digits, self.used as usize) }
        } else {
            &[]
        };
        let bytes: Vec<u8> =
            regroup(digits.iter().copied(), DIGIT_BITS, 8).into_iter().map(|byte| byte as u8).collect();
        IBig::from_parts(Sign::from(self.is_negative != 0), UBig::from_le_bytes(&bytes))
    }

    /// The value, leaving this cleared.
    pub fn take(&mut self) -> IBig {
        let value = self.value();
        TclBN_mp_clear(self);
        value
    }

    fn set(&mut self, value: impl Into<IBig>) {
        let (sign, magnitude) = value.into().into_parts();
        let digits = regroup(magnitude.to_le_bytes().iter().map(|&byte| byte.into()), 8, DIGIT_BITS);
        TclBN_mp_grow(self, (digits.len() as i32).max(32));
        // SAFETY: `digits` has room for `capacity` digits, which is enough. Unused digits are kept zero.
        unsafe {
            self.digits.write_bytes(0, self.capacity as usize);
            self.digits.copy_from(digits.as_ptr(), digits.len());
        }
        self.used = digits.len() as i32;
        self.is_negative = (sign == Sign::Negative).into();
    }
}

fn set_if_wanted(target: Option<&mut MpInt>, value: IBig) {
    if let Some(target) = target {
        target.set(value);
    }
}

fn bits(count: i32) -> usize {
    count.max(0) as usize
}

/// Applies `operation` to the magnitude of `value`, and keeps its sign.
fn on_magnitude(value: IBig, operation: impl FnOnce(UBig) -> UBig) -> IBig {
    let (sign, magnitude) = value.into_parts();
    IBig::from_parts(sign, operation(magnitude))
}

fn radix_text(value: IBig, radix: i32) -> Option<Vec<u8>> {
    let (sign, mut magnitude) = value.into_parts();
    let mut text = match radix {
        2..=36 => magnitude.in_radix(radix as u32).to_string().to_ascii_uppercase().into_bytes(),
        37..=64 => {
            let mut digits = Vec::new();
            while digits.is_empty() || !magnitude.is_zero() {
                let (quotient, digit) = magnitude.div_rem(radix as u8);
                digits.push(RADIX_DIGITS[usize::from(digit)]);
                magnitude = quotient;
            }
            digits.reverse();
            digits
        }
        _ => return None,
    };
    if sign == Sign::Negative {
        text.insert(0, b'-');
    }
    text.push(0);
    Some(text)
}

fn store_bytes(bytes: &[u8], buffer: Out<u8>, room: u64, written: &Out<u64>) -> i32 {
    if bytes.len() as u64 > room {
        return MP_BUF;
    }
    buffer.fill(bytes);
    written.set(bytes.len() as u64);
    MP_OKAY
}

pub fn TclBN_epoch() -> i32 {
    0
}

pub fn TclBN_revision() -> i32 {
    0
}

pub fn TclBN_mp_init(new: Out<MpInt>) {
    new.set(MpInt::new(IBig::ZERO));
}

pub fn TclBN_mp_init_size(new: &mut MpInt, size: i32) {
    *new = MpInt::new(IBig::ZERO);
    TclBN_mp_grow(new, size);
}

pub fn TclBN_mp_init_multi(first: Pointer, rest: &mut VaList) {
    for new in std::iter::once(first).chain(rest.pointers()) {
        // SAFETY: every argument is storage for an `mp_int`.
        TclBN_mp_init(unsafe { Out::from_c(new) });
    }
}

pub fn TclBN_mp_clear(number: &mut MpInt) {
    // SAFETY: the digits are null or from `reallocate`.
    unsafe { free(number.digits.cast()) };
    *number = MpInt::EMPTY;
}

pub fn TclBN_mp_clear_multi(first: Pointer, rest: &mut VaList) {
    for number in std::iter::once(first).chain(rest.pointers()) {
        // SAFETY: every argument is an `mp_int`.
        TclBN_mp_clear(unsafe { FromC::from_c(number) });
    }
}

pub fn TclBN_mp_grow(number: &mut MpInt, size: i32) {
    if size > number.capacity {
        // SAFETY: the digits are null or from `reallocate`, and the new ones are inside the new block.
        unsafe {
            number.digits = reallocate(number.digits.cast(), size as usize * size_of::<u32>()).cast();
            number.digits.add(number.capacity as usize).write_bytes(0, (size - number.capacity) as usize);
        }
        number.capacity = size;
    }
}

pub fn TclBN_mp_shrink(number: &mut MpInt) {
    *number = MpInt::new(number.take());
}

pub fn TclBN_mp_clamp(number: &mut MpInt) {
    number.set(number.value());
}

pub unsafe fn TclBN_mp_exch(left: *mut MpInt, right: *mut MpInt) {
    // SAFETY: both are `mp_int`s, though perhaps the same one.
    unsafe { ptr::swap(left, right) }
}

pub fn TclBN_mp_div(dividend: IBig, divisor: IBig, quotient: Option<&mut MpInt>, remainder: Option<&mut MpInt>) -> i32 {
    if divisor.is_zero() {
        return MP_VAL;
    }
    let results = dividend.div_rem(divisor);
    set_if_wanted(quotient, results.0);
    set_if_wanted(remainder, results.1);
    MP_OKAY
}

pub fn TclBN_mp_div_ld(dividend: IBig, divisor: u64, quotient: Option<&mut MpInt>, remainder: Out<u64>) -> i32 {
    if divisor != 0 {
        remainder.set((&dividend).unsigned_abs() % divisor);
    }
    TclBN_mp_div(dividend, divisor.into(), quotient, None)
}

pub fn TclBN_mp_div_d(dividend: IBig, divisor: u32, quotient: Option<&mut MpInt>, remainder: Out<u32>) -> i32 {
    if divisor != 0 {
        remainder.set((&dividend).unsigned_abs() % divisor);
    }
    TclBN_mp_div(dividend, divisor.into(), quotient, None)
}

pub fn TclBN_mp_div_3(dividend: IBig, quotient: Option<&mut MpInt>, remainder: Out<u32>) -> i32 {
    TclBN_mp_div_d(dividend, 3, quotient, remainder)
}

pub fn TclBN_mp_div_2d(dividend: IBig, shift: i32, quotient: Option<&mut MpInt>, remainder: Option<&mut MpInt>) -> i32 {
    TclBN_mp_div(dividend, IBig::ONE << bits(shift), quotient, remainder)
}

/// The result has the sign of the modulus.
pub fn TclBN_mp_mod(value: IBig, modulus: IBig, result: &mut MpInt) -> i32 {
    if modulus.is_zero() {
        return MP_VAL;
    }
    let remainder = IBig::from(value.rem_euclid(&modulus));
    result.set(if modulus < IBig::ZERO && !remainder.is_zero() { remainder + modulus } else { remainder });
    MP_OKAY
}

pub fn TclBN_mp_sqrt(value: IBig, result: &mut MpInt) -> i32 {
    UBig::try_from(value).map_or(MP_VAL, |value| {
        result.set(value.sqrt());
        MP_OKAY
    })
}

pub fn TclBN_mp_read_radix(result: &mut MpInt, text: &[u8], radix: i32) -> i32 {
    if !(2..=64).contains(&radix) {
        return MP_VAL;
    }
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    let digit = |&byte: &u8| {
        let byte = if radix <= 36 { byte.to_ascii_uppercase() } else { byte };
        RADIX_DIGITS[..radix as usize].iter().position(|&digit| digit == byte)
    };
    let values: Vec<_> = digits.iter().map_while(digit).collect();
    if !matches!(digits.get(values.len()), None | Some(b'\r' | b'\n')) {
        result.set(0);
        return MP_VAL;
    }
    let quick =
        str::from_utf8(&digits[..values.len()]).ok().and_then(|digits| UBig::from_str_radix(digits, radix as u32).ok());
    let magnitude =
        quick.unwrap_or_else(|| values.into_iter().fold(UBig::ZERO, |sum, digit| sum * radix as usize + digit));
    result.set(IBig::from_parts(Sign::from(digits.len() < text.len()), magnitude));
    MP_OKAY
}

pub fn TclBN_mp_radix_size(value: IBig, radix: i32, size: Out<i32>) -> i32 {
    radix_text(value, radix).inspect(|text| size.set(text.len() as i32)).map_or(MP_VAL, |_| MP_OKAY)
}

pub fn TclBN_mp_to_radix(value: IBig, buffer: Out<u8>, room: u64, written: Out<u64>, radix: i32) -> i32 {
    radix_text(value, radix).map_or(MP_VAL, |text| store_bytes(&text, buffer, room, &written))
}

pub fn TclBN_mp_toradix_n(value: IBig, buffer: Out<u8>, radix: i32, room: i32) -> i32 {
    TclBN_mp_to_radix(value, buffer, room.max(0) as u64, Out::UNWANTED, radix)
}

pub fn TclBN_mp_unsigned_bin_size(value: IBig) -> u64 {
    value.unsigned_abs().bit_len().div_ceil(8) as u64
}

pub fn TclBN_mp_to_ubin(value: IBig, buffer: Out<u8>, room: u64, written: Out<u64>) -> i32 {
    store_bytes(&value.unsigned_abs().to_be_bytes(), buffer, room, &written)
}

pub fn TclBN_mp_to_unsigned_bin(value: IBig, buffer: Out<u8>) -> i32 {
    TclBN_mp_to_ubin(value, buffer, u64::MAX, Out::UNWANTED)
}

pub fn TclBN_mp_to_unsigned_bin_n(value: IBig, buffer: Out<u8>, length: Out<u64>) -> i32 {
    match TclBN_mp_to_ubin(value, buffer, length.get(), length) {
        MP_BUF => MP_VAL,
        status => status,
    }
}

pub fn TclBN_mp_get_mag_ull(value: IBig) -> u64 {
    value.unsigned_abs() & u64::MAX
}

pub fn TclBN_mp_count_bits(value: IBig) -> usize {
    value.unsigned_abs().bit_len()
}

pub fn TclBN_mp_cnt_lsb(value: IBig) -> usize {
    value.trailing_zeros().unwrap_or(0)
}

pub fn TclBN_mp_cmp(left: IBig, right: IBig) -> i32 {
    left.cmp(&right) as i32
}

pub fn TclBN_mp_cmp_d(left: IBig, right: u32) -> i32 {
    TclBN_mp_cmp(left, right.into())
}

pub fn TclBN_mp_cmp_mag(left: IBig, right: IBig) -> i32 {
    TclBN_mp_cmp(left.abs(), right.abs())
}

pub fn TclBN_mp_lshd(number: &mut MpInt, digits: i32) {
    number.set(number.value() << (bits(digits) * DIGIT_BITS));
}

pub fn TclBN_mp_rshd(number: &mut MpInt, digits: i32) {
    number.set(on_magnitude(number.value(), |magnitude| magnitude >> (bits(digits) * DIGIT_BITS)));
}

pub fn TclBN_mp_mod_2d(value: IBig, shift: i32, result: &mut MpInt) {
    result.set(value % (IBig::ONE << bits(shift)));
}

pub fn TclBN_mp_expt_d_ex(base: IBig, exponent: u32, result: &mut MpInt, _fast: Ignored) {
    TclBN_mp_expt_d(base, exponent, result);
}

pub fn TclBN_mp_expt_d(base: IBig, exponent: u32, result: &mut MpInt) {
    result.set(base.pow(exponent as usize));
}

pub fn TclBN_mp_zero(number: &mut MpInt) {
    number.set(0);
}

pub fn TclBN_mp_init_copy(new: Out<MpInt>, value: IBig) {
    new.set(MpInt::new(value));
}

pub fn TclBN_mp_add(left: IBig, right: IBig, result: &mut MpInt) {
    result.set(left + right);
}

pub fn TclBN_mp_sub(left: IBig, right: IBig, result: &mut MpInt) {
    result.set(left - right);
}

pub fn TclBN_mp_mul(left: IBig, right: IBig, result: &mut MpInt) {
    result.set(left * right);
}

pub fn TclBN_mp_and(left: IBig, right: IBig, result: &mut MpInt) {
    result.set(left & right);
}

pub fn TclBN_mp_or(left: IBig, right: IBig, result: &mut MpInt) {
    result.set(left | right);
}

pub fn TclBN_mp_xor(left: IBig, right: IBig, result: &mut MpInt) {
    result.set(left ^ right);
}

pub fn TclBN_mp_tc_and(left: IBig, right: IBig, result: &mut MpInt) {
    result.set(left & right);
}

pub fn TclBN_mp_tc_or(left: IBig, right: IBig, result: &mut MpInt) {
    result.set(left | right);
}

pub fn TclBN_mp_tc_xor(left: IBig, right: IBig, result: &mut MpInt) {
    result.set(left ^ right);
}

pub fn TclBN_mp_add_d(left: IBig, right: u32, result: &mut MpInt) {
    result.set(left + right);
}

pub fn TclBN_mp_sub_d(left: IBig, right: u32, result: &mut MpInt) {
    result.set(left - right);
}

pub fn TclBN_mp_mul_d(left: IBig, right: u32, result: &mut MpInt) {
    result.set(left * right);
}

pub fn TclBN_mp_copy(value: IBig, result: &mut MpInt) {
    result.set(value);
}

pub fn TclBN_mp_neg(value: IBig, result: &mut MpInt) {
    result.set(-value);
}

pub fn TclBN_mp_sqr(value: IBig, result: &mut MpInt) {
    result.set(value.sqr());
}

pub fn TclBN_mp_mul_2(value: IBig, result: &mut MpInt) {
    result.set(value * 2);
}

pub fn TclBN_mp_div_2(value: IBig, result: &mut MpInt) {
    result.set(value / 2);
}

pub fn TclBN_mp_mul_2d(value: IBig, shift: i32, result: &mut MpInt) {
    result.set(value << bits(shift));
}

pub fn TclBN_mp_signed_rsh(value: IBig, shift: i32, result: &mut MpInt) {
    result.set(value >> bits(shift));
}

pub fn TclBN_mp_set(number: &mut MpInt, value: u32) {
    number.set(value);
}

pub fn TclBN_mp_set_int(number: &mut MpInt, value: u64) {
    number.set(value);
}

pub fn TclBN_mp_set_ull(number: &mut MpInt, value: u64) {
    number.set(value);
}

pub fn TclBN_mp_set_ll(number: &mut MpInt, value: i64) {
    number.set(value);
}

pub fn TclBN_mp_init_set(new: Out<MpInt>, value: u32) {
    new.set(MpInt::new(value.into()));
}

pub fn TclBN_mp_init_set_int(new: Out<MpInt>, value: u64) {
    new.set(MpInt::new(value.into()));
}

pub fn TclBNInitBignumFromLong(new: Out<MpInt>, value: i64) {
    new.set(MpInt::new(value.into()));
}

pub fn TclBNInitBignumFromWideInt(new: Out<MpInt>, value: i64) {
    new.set(MpInt::new(value.into()));
}

pub fn TclBNInitBignumFromWideUInt(new: Out<MpInt>, value: u64) {
    new.set(MpInt::new(value.into()));
}
