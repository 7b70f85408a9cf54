//! The one allocator behind values, `Tcl_Alloc` and Rust's own collections.
//!
//! The `system-allocator` feature swaps it for the C library's, which valgrind can watch.

use std::alloc::{GlobalAlloc, Layout, handle_alloc_error};
use std::ptr::NonNull;

#[cfg(feature = "system-allocator")]
use libc::{calloc, free as raw_free, malloc, malloc_usable_size as usable_size, realloc};
#[cfg(not(feature = "system-allocator"))]
use libmimalloc_sys::{
    mi_calloc as calloc, mi_free as raw_free, mi_malloc as malloc, mi_realloc as realloc,
    mi_usable_size as usable_size,
};

use crate::{Error, meter};

/// The most bytes that one value may hold, since C sees lengths as `int`.
pub const MAX_SIZE: usize = i32::MAX as usize;

/// Refuses a value of `bytes` bytes before anything is spent on building it.
#[inline]
pub fn check_size(bytes: usize) -> Result<(), Error> {
    if bytes > MAX_SIZE { Err(too_large()) } else { meter::ask_for(bytes) }
}

#[cold]
pub(crate) fn too_large() -> Error {
    Error::new(format!("result exceeds max size for a Tcl value ({MAX_SIZE} bytes)"))
        .with_code(["TCL", "MEMORY"])
}

/// Returns `size` uninitialised bytes, or null when there is no memory.
#[inline]
pub fn try_allocate(size: usize) -> *mut u8 {
    meter::note_allocation(size);
    // SAFETY: any size may be asked for.
    with_large_pages(unsafe { malloc(size).cast() }, size)
}

/// Asks for large pages under a block that spans some, since faults and misses on small ones would dominate its use.
/// The rest of the heap keeps small pages, so that a small program stays small.
#[inline(always)]
fn with_large_pages(block: *mut u8, size: usize) -> *mut u8 {
    const LARGE_PAGE: usize = 2 << 20;
    if size >= 2 * LARGE_PAGE && !block.is_null() {
        let (start, end) = (
            block.addr().next_multiple_of(LARGE_PAGE),
            (block.addr() + size) / LARGE_PAGE * LARGE_PAGE,
        );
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
    meter::note_allocation(size);
    // SAFETY: the caller's promise.
    with_large_pages(unsafe { realloc(block.cast(), size).cast() }, size)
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
    // SAFETY: the caller's promise.
    unsafe { raw_free(block.cast()) }
}

/// How many bytes of `block` may be used, which can be more than were asked for.
///
/// # Safety
/// `block` came from this module and is still allocated.
#[inline]
pub unsafe fn capacity(block: *mut u8) -> usize {
    // SAFETY: the caller's promise.
    unsafe { usable_size(block.cast()) }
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
                meter::note_allocation(layout.size());
                return calloc(1, layout.size()).cast();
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
    meter::note_allocation(layout.size());
    #[cfg(feature = "system-allocator")]
    // SAFETY: a layout's alignment is a power of two.
    return unsafe { libc::memalign(layout.align(), layout.size()).cast() };
    #[cfg(not(feature = "system-allocator"))]
    // SAFETY: a layout's alignment is a power of two.
    return unsafe { libmimalloc_sys::mi_malloc_aligned(layout.size(), layout.align()).cast() };
}
