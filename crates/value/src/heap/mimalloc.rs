//! Blocks from the [`early`] region while that is open, and then from mimalloc.

use std::ffi::c_void;

use libmimalloc_sys::*;

use super::early;

pub use early::open as start_early;

#[inline(always)]
pub fn malloc(size: usize) -> *mut u8 {
    // SAFETY: any size may be asked for.
    early::allocate(size, 1).unwrap_or_else(|| unsafe { mi_malloc(size).cast() })
}

#[inline(always)]
pub fn calloc(size: usize) -> *mut u8 {
    // SAFETY: any size may be asked for.
    early::allocate(size, 1).unwrap_or_else(|| unsafe { mi_zalloc(size).cast() })
}

#[inline(always)]
pub unsafe fn memalign(alignment: usize, size: usize) -> *mut u8 {
    // SAFETY: the caller's promise.
    early::allocate(size, alignment).unwrap_or_else(|| unsafe { mi_malloc_aligned(size, alignment).cast() })
}

#[inline(always)]
pub unsafe fn realloc(block: *mut u8, size: usize) -> *mut u8 {
    // SAFETY: the caller's promise.
    unsafe {
        if block.is_null() {
            malloc(size)
        } else if early::holds(block) {
            realloc_early(block, size)
        } else {
            mi_realloc(block.cast(), size).cast()
        }
    }
}

#[cold]
unsafe fn realloc_early(block: *mut u8, size: usize) -> *mut u8 {
    // SAFETY: the caller's promise, and the new block is the larger.
    unsafe {
        let capacity = early::capacity(block);
        if size <= capacity {
            return block;
        }
        let moved = malloc(size);
        if !moved.is_null() {
            moved.copy_from_nonoverlapping(block, capacity);
        }
        moved
    }
}

#[inline(always)]
pub unsafe fn free(block: *mut u8) {
    if !early::holds(block) {
        // SAFETY: the caller's promise.
        unsafe { mi_free(block.cast()) }
    }
}

#[inline(always)]
pub unsafe fn usable_size(block: *mut u8) -> usize {
    // SAFETY: the caller's promise.
    unsafe { if early::holds(block) { early::capacity(block) } else { mi_usable_size(block.cast()) } }
}

/// A part of the heap that can be measured by itself.
pub struct Heap(*mut mi_heap_t);

impl Heap {
    pub fn new() -> Heap {
        early::close();
        // SAFETY: a heap may be made at any time. It stays in this thread, since a pointer is not `Send`.
        let heap = unsafe { mi_heap_new() };
        assert!(!heap.is_null(), "out of memory");
        Heap(heap)
    }

    pub fn measure(&self) -> usize {
        unsafe extern "C" fn add(
            _: *const mi_heap_t,
            area: *const mi_heap_area_t,
            _: *mut c_void,
            _: usize,
            total: *mut c_void,
        ) -> bool {
            // SAFETY: the area is valid during the visit, and `total` is the variable below.
            unsafe { *total.cast::<usize>() += (*area).used * (*area).full_block_size };
            true
        }
        let mut total = 0_usize;
        // SAFETY: the heap is alive, and the visitor allocates nothing.
        unsafe { mi_heap_visit_blocks(self.0, false, Some(add), (&raw mut total).cast()) };
        total
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        // SAFETY: this keeps the heap's blocks valid, and deselects the heap if need be.
        unsafe { mi_heap_delete(self.0) };
    }
}

pub fn select(heap: Option<&Heap>) {
    // SAFETY: both heaps are alive and belong to this thread.
    unsafe { mi_heap_set_default(heap.map_or_else(|| mi_heap_get_backing(), |heap| heap.0)) };
}
