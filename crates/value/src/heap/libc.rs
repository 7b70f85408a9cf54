//! Blocks from the C library.

use crate::system_heap::in_use;

/// There is no early region, since valgrind could not see into it.
pub fn start_early(_: fn()) {}

pub fn malloc(size: usize) -> *mut u8 {
    // SAFETY: any size may be asked for.
    unsafe { libc::malloc(size).cast() }
}

pub fn calloc(size: usize) -> *mut u8 {
    // SAFETY: any size may be asked for.
    unsafe { libc::calloc(1, size).cast() }
}

pub unsafe fn memalign(alignment: usize, size: usize) -> *mut u8 {
    // SAFETY: the caller's promise.
    unsafe { libc::memalign(alignment, size).cast() }
}

pub unsafe fn realloc(block: *mut u8, size: usize) -> *mut u8 {
    // SAFETY: the caller's promise.
    unsafe { libc::realloc(block.cast(), size).cast() }
}

pub unsafe fn free(block: *mut u8) {
    // SAFETY: the caller's promise.
    unsafe { libc::free(block.cast()) }
}

pub unsafe fn usable_size(block: *mut u8) -> usize {
    // SAFETY: the caller's promise.
    unsafe { libc::malloc_usable_size(block.cast()) }
}

/// The C library has one heap, so each of these counts all that the process has gained since it was made.
pub struct Heap(usize);

impl Heap {
    pub fn new() -> Heap {
        Heap(in_use())
    }

    pub fn measure(&self) -> usize {
        in_use().saturating_sub(self.0)
    }
}

pub fn select(_: Option<&Heap>) {}
