//! The one allocator behind values, `Tcl_Alloc` and Rust's own collections.

use std::alloc::{GlobalAlloc, Layout, handle_alloc_error};
use std::cell::Cell;
use std::ptr::NonNull;

use crate::{Error, census, heap, meter};

pub use heap::start_early;

/// The most bytes that one value may hold, since C sees lengths as `int`.
pub const MAX_SIZE: usize = i32::MAX as usize;

/// Refuses a value of `bytes` bytes before anything is spent on building it.
#[inline]
pub fn check_size(bytes: usize) -> Result<(), Error> {
    if bytes < LARGE { meter::ask_for(bytes) } else { check_large_size(bytes) }
}

/// Makes room for `more` bytes in the text of a value that is being built.
#[inline]
pub fn make_room(text: &mut Vec<u8>, more: usize) -> Result<(), Error> {
    /// Leaves room for the short additions that are made without asking.
    const SLACK: usize = 1 << 20;
    let size = text.len() + more;
    check_size(size)?;
    if size >= LARGE && text.try_reserve(more + SLACK).is_err() {
        text.try_reserve_exact(more + SLACK).map_err(|_| unavailable(size))?;
    }
    Ok(())
}

/// From this size on, the system is asked beforehand whether it has the memory.
const LARGE: usize = 32 << 20;

#[cold]
fn check_large_size(bytes: usize) -> Result<(), Error> {
    if bytes > MAX_SIZE { Err(too_large()) } else { check_available(bytes) }
}

/// Refuses `bytes` more if a sandbox may not have them, or the system cannot give them. An allocation that fails
/// ends the process, so a large one is tried here first.
#[inline]
pub fn check_available(bytes: usize) -> Result<(), Error> {
    meter::ask_for(bytes)?;
    if bytes < LARGE { Ok(()) } else { try_out(bytes) }
}

thread_local! {
    /// The size that the latest trial found room for, until a large block takes that room.
    static GRANTED: Cell<usize> = const { Cell::new(0) };
}

#[inline(always)]
fn note_allocation(size: usize) {
    meter::note_allocation(size);
    if size >= LARGE {
        GRANTED.set(0);
    }
}

#[cold]
fn try_out(bytes: usize) -> Result<(), Error> {
    // A value that grows asks at every step. It is tried only now and then, but for the block that it would move to.
    let wanted = match bytes.checked_sub(GRANTED.get()) {
        Some(growth) if growth > 0 && growth < bytes / 16 => return Ok(()),
        Some(growth) if growth > 0 && growth < bytes / 8 => bytes * 2,
        _ => bytes,
    };
    let block = std::hint::black_box(heap::malloc(wanted));
    let is_granted = !block.is_null();
    // SAFETY: the block is not used.
    unsafe { heap::free(block) };
    GRANTED.set(if is_granted { bytes } else { 0 });
    if is_granted { Ok(()) } else { Err(unavailable(wanted)) }
}

#[cold]
pub(crate) fn unavailable(bytes: usize) -> Error {
    Error::new(format!("not enough memory for {bytes} bytes")).with_code(["TCL", "MEMORY"])
}

#[cold]
pub(crate) fn too_large() -> Error {
    Error::new(format!("result exceeds max size for a Tcl value ({MAX_SIZE} bytes)")).with_code(["TCL", "MEMORY"])
}

/// Returns `size` uninitialised bytes, or null when there is no memory.
#[inline]
pub fn try_allocate(size: usize) -> *mut u8 {
    note_allocation(size);
    census::BLOCKS.add(1);
    with_large_pages(heap::malloc(size), size)
}

/// Asks for large pages under a block that spans some, since faults and misses on small ones would dominate its use.
/// The rest of the heap keeps small pages, so that a small program stays small.
#[inline(always)]
fn with_large_pages(block: *mut u8, size: usize) -> *mut u8 {
    const LARGE_PAGE: usize = 2 << 20;
    if size >= 2 * LARGE_PAGE && !block.is_null() {
        let (start, end) = (block.addr().next_multiple_of(LARGE_PAGE), (block.addr() + size) / LARGE_PAGE * LARGE_PAGE);
        // SAFETY: the range is inside the block, and the advice does not change its contents.
        unsafe { libc::madvise(block.with_addr(start).cast(), end - start, libc::MADV_HUGEPAGE) };
    }
    block
}

#[inline]
pub fn allocate(size: usize) -> NonNull<u8> {
    NonNull::new(try_allocate(size)).unwrap_or_else(|| exhausted(size))
}

/// # Safety
/// `block` is null or came from this module, and is not used again unless the result is null.
#[inline]
pub unsafe fn try_reallocate(block: *mut u8, size: usize) -> *mut u8 {
    note_allocation(size);
    census::BLOCKS.add(block.is_null().into());
    // SAFETY: the caller's promise.
    with_large_pages(unsafe { heap::realloc(block, size) }, size)
}

/// # Safety
/// `block` is null or came from this module, and is not used again.
#[inline]
pub unsafe fn reallocate(block: *mut u8, size: usize) -> NonNull<u8> {
    // SAFETY: the caller's promise.
    NonNull::new(unsafe { try_reallocate(block, size) }).unwrap_or_else(|| exhausted(size))
}

/// # Safety
/// `block` is null or came from this module, and is not used again.
#[inline]
pub unsafe fn free(block: *mut u8) {
    census::BLOCKS.add(-isize::from(!block.is_null()));
    // SAFETY: the caller's promise.
    unsafe { heap::free(block) }
}

/// How many bytes of `block` may be used, which can be more than were asked for.
///
/// # Safety
/// `block` came from this module and is still allocated.
#[inline]
pub unsafe fn capacity(block: *mut u8) -> usize {
    // SAFETY: the caller's promise.
    unsafe { heap::usable_size(block) }
}

#[cold]
fn exhausted(size: usize) -> ! {
    handle_alloc_error(Layout::array::<u8>(size).unwrap_or(Layout::new::<u8>()))
}

/// Install this as the `#[global_allocator]` of a program or library built on Pinion.
pub struct Allocator;

/// Whether a plain allocation is aligned well enough.
#[inline]
fn is_ordinary(layout: Layout) -> bool {
    layout.align() <= 8
}

// SAFETY: every block is aligned to at least eight bytes, and stricter layouts ask for their alignment.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if is_ordinary(layout) {
            return try_allocate(layout.size());
        }
        // SAFETY: the caller's promise is passed on.
        unsafe { allocate_aligned(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is passed on, and a new block may be written.
        unsafe {
            if is_ordinary(layout) {
                note_allocation(layout.size());
                census::BLOCKS.add(1);
                return heap::calloc(layout.size());
            }
            let block = allocate_aligned(layout);
            if !block.is_null() {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller's promise is passed on.
        unsafe { free(block) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise is passed on, and both blocks hold the bytes copied.
        unsafe {
            if is_ordinary(layout) {
                return try_reallocate(block, size);
            }
            let moved = allocate_aligned(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                free(block);
            }
            moved
        }
    }
}

unsafe fn allocate_aligned(layout: Layout) -> *mut u8 {
    note_allocation(layout.size());
    census::BLOCKS.add(1);
    // SAFETY: a layout's alignment is a power of two.
    unsafe { heap::memalign(layout.align(), layout.size()) }
}
