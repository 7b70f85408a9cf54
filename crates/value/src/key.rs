//! Hashing of text, so that an integer or a short word is found without making or walking its text.
//!
//! Keys that have the same text hash alike, whatever their representations.

use crate::numeric::canonical_int;
use crate::packed::{ONES, non_digits, pack};
use crate::{Digits, Value};

/// Something to look up in a [`crate::Table`] or a [`crate::Dict`].
pub trait Key {
    fn key_hash(&self) -> u64;
    fn is_key(&self, stored: &Value) -> bool;
    /// The integer that the text spells canonically, as a position. A negative one is a position that nothing has.
    fn key_position(&self) -> Option<usize>;
}

const SEED: u64 = 0x2d35_8dcc_aa6c_78a5;
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

#[inline(always)]
fn fold(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    product as u64 ^ (product >> 64) as u64
}

#[inline(always)]
fn hash_word(word: u64) -> u64 {
    fold(word ^ SEED, MULTIPLIER)
}

#[inline]
fn hash_text(text: &[u8]) -> u64 {
    if let Some(int) = canonical_int(text) {
        return hash_word(int as u64);
    }
    let Some(last) = text.last_chunk::<8>() else { return hash_word(pack(text)) };
    let (chunks, _) = text[..text.len() - 1].as_chunks::<8>();
    let body = chunks.iter().fold(text.len() as u64, |state, chunk| hash_word(state ^ u64::from_le_bytes(*chunk)));
    hash_word(body ^ u64::from_le_bytes(*last))
}

impl Key for Value {
    #[inline(always)]
    fn key_hash(&self) -> u64 {
        #[inline(never)]
        fn hash_any(key: &Value) -> u64 {
            match key.existing_bytes() {
                // An integer has only digits after its first byte.
                Some(text) if key.is_short() && non_digits(key.word() >> 8, text.len()) >> 8 != 0 => {
                    hash_word(key.word() >> 8)
                }
                Some(text) => hash_text(text),
                None => hash_text(key.text(&mut Digits::new())),
            }
        }
        const CANONICAL_LIMIT: u64 = 10u64.pow(18);
        match self.small_int() {
            Some(int) if int.unsigned_abs() < CANONICAL_LIMIT => hash_word(int as u64),
            // Every letter has this bit, which neither a digit nor a sign has.
            None if self.is_short() && (self.word() >> 8) & (ONES * 0x40) != 0 => hash_word(self.word() >> 8),
            _ => hash_any(self),
        }
    }

    #[inline(always)]
    fn is_key(&self, stored: &Value) -> bool {
        self == stored
    }

    #[inline(always)]
    fn key_position(&self) -> Option<usize> {
        #[inline(never)]
        fn spelt(key: &Value) -> Option<usize> {
            key.bytes().key_position()
        }
        match self.small_int() {
            Some(int) => Some(int as usize),
            None => spelt(self),
        }
    }
}

impl Key for [u8] {
    #[inline]
    fn key_hash(&self) -> u64 {
        hash_text(self)
    }

    #[inline]
    fn is_key(&self, stored: &Value) -> bool {
        stored == self
    }

    #[inline]
    fn key_position(&self) -> Option<usize> {
        canonical_int(self).map(|int| int as usize)
    }
}

impl Key for str {
    #[inline]
    fn key_hash(&self) -> u64 {
        self.as_bytes().key_hash()
    }

    #[inline]
    fn is_key(&self, stored: &Value) -> bool {
        stored == self
    }

    #[inline]
    fn key_position(&self) -> Option<usize> {
        self.as_bytes().key_position()
    }
}
