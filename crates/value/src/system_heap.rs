//! Estimates a sandbox's share of the C library's heap, from which Rust allocates unless a program says otherwise.
//!
//! That heap has one count for the whole process. The share follows the count while the sandbox runs, and is never more
//! than the count has risen from its lowest, which allows for what the host frees on the sandbox's behalf.

use std::cell::Cell;

pub(crate) fn in_use() -> usize {
    // SAFETY: this only reads the allocator's counters.
    let counters = unsafe { libc::mallinfo2() };
    counters.uordblks + counters.hblkhd
}

pub(crate) struct Share {
    bytes: Cell<usize>,
    lowest: Cell<usize>,
    /// While the sandbox runs, the count when `bytes` was last brought up to date.
    latest: Cell<Option<usize>>,
}

impl Share {
    pub fn new() -> Self {
        Self { bytes: Cell::new(0), lowest: Cell::new(in_use()), latest: Cell::new(None) }
    }

    pub fn resume(&self) {
        let count = in_use();
        self.lowest.set(self.lowest.get().min(count));
        self.bytes.set(self.bytes.get().min(count - self.lowest.get()));
        self.latest.set(Some(count));
    }

    pub fn pause(&self) {
        self.measure();
        self.latest.set(None);
    }

    pub fn measure(&self) -> usize {
        if let Some(earlier) = self.latest.get() {
            let count = in_use();
            self.bytes.set((self.bytes.get() + count).saturating_sub(earlier));
            self.latest.set(Some(count));
        }
        self.bytes.get()
    }
}
