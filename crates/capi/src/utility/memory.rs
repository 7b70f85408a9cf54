//! `Tcl_Alloc` and its kin. The `Db` forms ignore their file and line, as in a Tcl built without memory debugging.

pub use pinion_value::memory::free;
use pinion_value::memory::{try_allocate, try_reallocate};

use super::dstring::DString;
use super::panic::fail;
use crate::boundary::{Ignored, Pointer, TCL_OK};

/// A `Tcl_FreeProc`: a function, or one of three small numbers.
#[derive(Clone, Copy)]
pub enum Disposal {
    /// `TCL_STATIC` or `TCL_VOLATILE`: the block stays its owner's.
    None,
    Dynamic,
    Function(extern "C" fn(*mut u8)),
}

from_c! {
    [] Pointer => Disposal: |raw| match raw.addr() {
        0 | 1 => Disposal::None,
        3 => Disposal::Dynamic,
        _ => Disposal::Function(crate::boundary::FromC::from_c(raw)),
    };
}

impl Disposal {
    /// Frees the block that C handed over together with this disposal.
    pub fn dispose(self, block: *mut u8) {
        match self {
            Disposal::None => {}
            // SAFETY: `TCL_DYNAMIC` says that the block is from `Tcl_Alloc`.
            Disposal::Dynamic => unsafe { free(block) },
            Disposal::Function(function) => function(block),
        }
    }
}

fn granted(block: *mut u8, verb: &str, size: usize) -> *mut u8 {
    if block.is_null() { fail(&format!("unable to {verb} {size} bytes")) } else { block }
}

pub fn allocate(size: usize) -> *mut u8 {
    granted(try_allocate(size), "alloc", size)
}

/// A terminated copy of `text` that C frees with `Tcl_Free`.
pub fn allocate_text(text: &[u8]) -> *mut u8 {
    let block = allocate(text.len() + 1);
    // SAFETY: the block has room for the text and its terminator.
    unsafe {
        block.copy_from(text.as_ptr(), text.len());
        block.add(text.len()).write(0);
    }
    block
}

/// A copy of `items` that C frees with `Tcl_Free`.
pub fn allocate_items<T: Copy>(items: &[T]) -> *mut T {
    let block = allocate(size_of_val(items)).cast::<T>();
    // SAFETY: the block has room for the items, and is aligned for any C type.
    unsafe { block.copy_from(items.as_ptr(), items.len()) };
    block
}

/// # Safety
/// `block` must be null or from `allocate`, and is not valid afterwards.
pub unsafe fn reallocate(block: *mut u8, size: usize) -> *mut u8 {
    // SAFETY: the caller vouches for the block.
    granted(unsafe { try_reallocate(block, size) }, "realloc", size)
}

pub fn Tcl_Alloc(size: u32) -> *mut u8 {
    allocate(size as usize)
}

pub fn Tcl_AttemptAlloc(size: u32) -> *mut u8 {
    try_allocate(size as usize)
}

pub fn Tcl_DbCkalloc(size: u32, _file: Ignored, _line: Ignored) -> *mut u8 {
    Tcl_Alloc(size)
}

pub fn Tcl_AttemptDbCkalloc(size: u32, _file: Ignored, _line: Ignored) -> *mut u8 {
    Tcl_AttemptAlloc(size)
}

/// A block from `Tcl_Alloc`, or null, that C gives up.
pub struct Block(*mut u8);

from_c! { [] Pointer => Block: |raw| Block(raw.cast()); }

pub fn Tcl_Realloc(block: Block, size: u32) -> *mut u8 {
    granted(Tcl_AttemptRealloc(block, size), "realloc", size as usize)
}

pub fn Tcl_AttemptRealloc(block: Block, size: u32) -> *mut u8 {
    // SAFETY: a `Block` is from `allocate`. For a size of zero, the C library would free it and answer null.
    unsafe { try_reallocate(block.0, size.max(1) as usize) }
}

pub fn Tcl_DbCkrealloc(block: Block, size: u32, _file: Ignored, _line: Ignored) -> *mut u8 {
    Tcl_Realloc(block, size)
}

pub fn Tcl_AttemptDbCkrealloc(block: Block, size: u32, _file: Ignored, _line: Ignored) -> *mut u8 {
    Tcl_AttemptRealloc(block, size)
}

pub fn Tcl_Free(block: Block) {
    // SAFETY: a `Block` is from `allocate`.
    unsafe { free(block.0) }
}

pub fn Tcl_DbCkfree(block: Block, _file: Ignored, _line: Ignored) {
    Tcl_Free(block);
}

// Without memory debugging, these three do nothing in Tcl either.

pub fn Tcl_InitMemory(_interp: Ignored) {}

pub fn Tcl_ValidateAllMemory(_file: Ignored, _line: Ignored) {}

pub fn Tcl_DumpActiveMemory(_file: Ignored) -> i32 {
    TCL_OK
}

/// Tcl lists the caches of its own allocator here. Pinion has none, so the list is empty.
pub fn Tcl_GetMemoryInfo(_list: &mut DString) {}
