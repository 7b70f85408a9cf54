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
    /// Boxed, since every thread pays for the size of its locals.
    static BUCKETS: RefCell<Box<[Bucket; 1 << BUCKET_BITS]>> = RefCell::default();
}

pub(crate) fn compile(pattern: &Value, flags: Flags) -> Result<Rc<Regex>, Error> {
    let short = pattern.is_short().then(|| pattern.word());
    let (place, pattern) = ((pattern.key_hash() >> (64 - BUCKET_BITS)) as usize, pattern.bytes());
    let known = BUCKETS.with_borrow_mut(|buckets| {
        let bucket = &mut buckets[place];
        for index in 0..bucket.len() {
            if let Some(entry) = &bucket[index]
                && (short.is_some() && entry.short == short || *entry.pattern == *pattern)
                && entry.regex.flags == flags
            {
                let regex = entry.regex.clone();
                if index > 0 {
                    bucket.swap(index - 1, index);
                }
                return Some(regex);
            }
        }
        None
    });
    if let Some(regex) = known {
        return Ok(regex);
    }
    // The handler of a limit may run meanwhile, and use this cache.
    let regex = Rc::new(Regex::new(pattern, flags)?);
    BUCKETS.with_borrow_mut(|buckets| {
        buckets[place].rotate_right(1);
        buckets[place][0] = Some(Entry { pattern: pattern.into(), short, regex: regex.clone() });
    });
    Ok(regex)
}
