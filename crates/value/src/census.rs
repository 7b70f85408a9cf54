//! Counts what is alive in the whole process, if the `count-objects` feature asks for that.

use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// Values on the heap.
pub static OBJECTS: Census = Census(AtomicIsize::new(0));
/// Blocks from the allocator: those values, their text, and everything else.
pub static BLOCKS: Census = Census(AtomicIsize::new(0));

pub struct Census(AtomicIsize);

impl Census {
    #[inline(always)]
    pub(crate) fn add(&self, change: isize) {
        if cfg!(feature = "count-objects") {
            self.0.fetch_add(change, Relaxed);
        }
    }

    pub fn count(&self) -> i64 {
        self.0.load(Relaxed) as i64
    }
}
