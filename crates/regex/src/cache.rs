//! The patterns that a thread used lately.
//!
//! This serves patterns that are built again and again, and those too short for their value to keep anything.

use std::cell::RefCell;
use std::rc::Rc;

use pinion_value::Error;

use crate::{Flags, Regex};

const BUCKET_BITS: u32 = 5;

struct Entry {
    pattern: Box<[u8]>,
    regex: Rc<Regex>,
}

/// The patterns with one hash. Each use moves one forward, and the last is the next to go.
type Bucket = [Option<Entry>; 4];

thread_local! {
    static BUCKETS: RefCell<[Bucket; 1 << BUCKET_BITS]> = RefCell::default();
}

pub(crate) fn compile(pattern: &[u8], flags: Flags) -> Result<Rc<Regex>, Error> {
    let hash =
        pattern.iter().fold(flags.0, |hash, &byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    BUCKETS.with_borrow_mut(|buckets| {
        let bucket = &mut buckets[(hash.wrapping_mul(0x9e37_79b9) >> (32 - BUCKET_BITS)) as usize];
        for index in 0..bucket.len() {
            if let Some(entry) = &bucket[index]
                && *entry.pattern == *pattern
                && entry.regex.flags == flags
            {
                let regex = entry.regex.clone();
                bucket.swap(index.saturating_sub(1), index);
                return Ok(regex);
            }
        }
        let regex = Rc::new(Regex::new(pattern, flags)?);
        bucket.rotate_right(1);
        bucket[0] = Some(Entry { pattern: pattern.into(), regex: regex.clone() });
        Ok(regex)
    })
}
