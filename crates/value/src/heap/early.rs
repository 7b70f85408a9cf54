//! A static region that serves the first allocations of a process, so that a short script never starts the real heap.
//!
//! That heap spreads blocks over a page or two for each size, and a page fault costs as much as a hundred allocations.
//! Here they lie side by side, each after a word that holds its size. No block is used twice, so a new one is all
//! zeros, and freeing does nothing. The region closes for good when it is full, or when another thread allocates.

use std::cell::{Cell, UnsafeCell};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::{Once, OnceLock};

const SIZE: usize = 256 << 10;
/// About what making an interpreter takes. One system call maps it for less than its faults would cost.
const MAPPED_AT_ONCE: usize = 72 << 10;
const HEADER: usize = size_of::<usize>();
const ALIGNMENT: usize = 16;

#[repr(align(4096))]
struct Region(UnsafeCell<[u8; SIZE]>);

// SAFETY: only one thread cuts blocks from it, and they do not overlap.
unsafe impl Sync for Region {}

static REGION: Region = Region(UnsafeCell::new([0; SIZE]));
static IS_OPEN: AtomicBool = AtomicBool::new(false);
static START_HEAP: OnceLock<fn()> = OnceLock::new();

thread_local! {
    /// The offset of the next block. In all threads but one, the region looks full.
    static NEXT: Cell<usize> = const { Cell::new(SIZE) };
}

#[inline(always)]
fn base() -> *mut u8 {
    REGION.0.get().cast()
}

/// Opens the region for this thread. `start_heap` is called as it closes. Only the first call counts.
pub fn open(start_heap: fn()) {
    if START_HEAP.set(start_heap).is_ok() {
        // SAFETY: the range is inside the region, and the advice does not change its contents.
        unsafe { libc::madvise(base().cast(), MAPPED_AT_ONCE, libc::MADV_POPULATE_WRITE) };
        NEXT.set(ALIGNMENT);
        IS_OPEN.store(true, Release);
    }
}

/// After this, the real heap is ready for use.
pub fn close() {
    static CLOSING: Once = Once::new();
    CLOSING.call_once(|| START_HEAP.get().iter().for_each(|start_heap| start_heap()));
    IS_OPEN.store(false, Release);
}

/// A block of zeros, or else the region is closed.
#[inline(always)]
pub fn allocate(size: usize, alignment: usize) -> Option<*mut u8> {
    if IS_OPEN.load(Acquire) { cut(size, alignment) } else { None }
}

#[cold]
#[inline(never)]
fn cut(size: usize, alignment: usize) -> Option<*mut u8> {
    let start = (NEXT.get() + alignment - 1) & !(alignment - 1);
    let step = (size.min(SIZE) + HEADER).next_multiple_of(ALIGNMENT);
    if start + step > SIZE || alignment > align_of::<Region>() {
        close();
        return None;
    }
    NEXT.set(start + step);
    // SAFETY: the block is inside the region, and the step of the one before left room for this header.
    unsafe {
        let block = base().add(start);
        block.cast::<usize>().sub(1).write(step - HEADER);
        Some(block)
    }
}

#[inline(always)]
pub fn holds(block: *mut u8) -> bool {
    block.addr().wrapping_sub(base().addr()) < SIZE
}

/// # Safety
/// `block` came from [`allocate`].
#[inline(always)]
pub unsafe fn capacity(block: *mut u8) -> usize {
    // SAFETY: the caller's promise.
    unsafe { block.cast::<usize>().sub(1).read() }
}
