//! Text of up to eight bytes, worked on as one little-endian word.

pub(crate) const ONES: u64 = u64::MAX / 255;

/// Up to eight bytes as a word, without a loop.
#[inline(always)]
pub(crate) fn pack(text: &[u8]) -> u64 {
    let length = text.len();
    if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
        u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << (8 * (length - 4))
    } else if length > 0 {
        let byte_at = |index: usize| u64::from(text[index]) << (8 * index);
        byte_at(0) | byte_at(length / 2) | byte_at(length - 1)
    } else {
        0
    }
}

/// The three digits of each number below a thousand, as bytes from 0 to 9.
static TRIPLES: [u32; 1000] = {
    let (mut table, mut number) = ([0; 1000], 0);
    while number < 1000 {
        table[number as usize] = (number / 100) | (number / 10 % 10) << 8 | (number % 10) << 16;
        number += 1;
    }
    table
};

/// The digits of an integer and their number, if it is not negative and has at most six.
#[inline(always)]
pub(crate) fn decimal(int: i64) -> Option<(u64, usize)> {
    let triple = |number: u32| u64::from(TRIPLES[number as usize]);
    let (digits, width) = match u32::try_from(int).ok()? {
        int @ ..1000 => (triple(int), 3),
        int @ ..1_000_000 => (triple(int / 1000) | triple(int % 1000) << 24, 6),
        _ => return None,
    };
    let leading_zeros = (digits | 1 << (8 * width - 1)).trailing_zeros() as usize / 8;
    let zeros = (ONES * u64::from(b'0')) >> (64 - 8 * width);
    Some(((digits + zeros) >> (8 * leading_zeros), width - leading_zeros))
}

/// The top bit of each of the first `length` bytes, which are at most seven.
#[inline(always)]
pub(crate) fn top_bits(length: usize) -> u64 {
    (ONES * 0x80) & ((1 << (8 * length)) - 1)
}

/// The top bit of each byte of ASCII text that is not a digit.
#[inline(always)]
pub(crate) fn non_digits(text: u64, length: usize) -> u64 {
    ((text ^ (ONES * u64::from(b'0'))) + ONES * (0x80 - 10)) & top_bits(length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_those_that_rust_prints() {
        for int in 0..1_000_000 {
            let text = int.to_string();
            assert_eq!(decimal(int), Some((pack(text.as_bytes()), text.len())));
        }
        assert_eq!([decimal(-1), decimal(1_000_000)], [None; 2]);
    }

    #[test]
    fn the_neighbours_of_digits_are_told_from_them() {
        assert_eq!(non_digits(pack(b"/09:-5"), 6), u64::from_le_bytes([0x80, 0, 0, 0x80, 0x80, 0, 0, 0]));
    }
}
