//! The patterns that a thread used lately.
//!
//! This serves patterns that are built again and again, and those too short for their value to keep anything.

use std::cell::RefCell;
use std::rc::Rc;

use pinion_value::{Error, Key, Value};

use crate::{Flags, Regex};

const BUCKET_BITS: u32 = 5;

struct Entry {
    pattern: Box<[u8]>,
    /// The word of a value that is the whole pattern, if it is that short.
    short: Option<u64>,
    regex: Rc<Regex>,
}

/// The patterns with one hash. Each use moves one forward, and the last is the next to go.
type Bucket = [Option<Entry>; 4];

thread_local! {
    static BUCKETS: RefCell<[Bucket; 1 << BUCKET_BITS]> = RefCell::default();
}

pub(crate) fn compile(pattern: &Value, flags: Flags) -> Result<Rc<Regex>, Error> {
    let short = pattern.is_short().then(|| pattern.word());
    let (hash, pattern) = (pattern.key_hash(), pattern.bytes());
    BUCKETS.with_borrow_mut(|buckets| {
        let bucket = &mut buckets[(hash >> (64 - BUCKET_BITS)) as usize];
        for index in 0..bucket.len() {
            if let Some(entry) = &bucket[index]
                && (short.is_some() && entry.short == short || *entry.pattern == *pattern)
                && entry.regex.flags == flags
            {
                let regex = entry.regex.clone();
                if index > 0 {
                    bucket.swap(index - 1, index);
                }
                return Ok(regex);
            }
        }
        let regex = Rc::new(Regex::new(pattern, flags)?);
        bucket.rotate_right(1);
        bucket[0] = Some(Entry { pattern: pattern.into(), short, regex: regex.clone() });
        Ok(regex)
    })
}
