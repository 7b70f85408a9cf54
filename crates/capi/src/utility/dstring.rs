//! `Tcl_DString`: a growing string in the caller's own storage.

use std::slice;

use pinion_value::list_text::{Quoting, append_quoted, quoting};
use pinion_value::string::copy_text;

use super::list_text::{needs_space, separation};
use super::memory::{allocate, free, reallocate};
use crate::boundary::{CLayout, c_length};

const INLINE_SIZE: usize = 200;

/// `start` points at `inline` or at a block from `Tcl_Alloc`, so the structure must not move while in use.
#[repr(C)]
pub struct DString {
    start: *mut u8,
    length: i32,
    capacity: i32,
    inline: [u8; INLINE_SIZE],
}

impl CLayout for DString {}

impl DString {
    /// Lends an empty string to `work`, and frees it afterwards.
    #[inline(always)]
    pub fn with<T>(work: impl FnOnce(&mut DString) -> T) -> T {
        let mut string = DString { start: std::ptr::null_mut(), length: 0, capacity: 0, inline: [0; INLINE_SIZE] };
        let result = work(string.initialize());
        Tcl_DStringFree(&mut string);
        result
    }

    /// Makes the string empty, whatever the storage held.
    pub fn initialize(&mut self) -> &mut DString {
        self.inline[0] = 0;
        self.start = self.inline.as_mut_ptr();
        self.length = 0;
        self.capacity = INLINE_SIZE as i32;
        self
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: `start` holds `length` bytes.
        unsafe { slice::from_raw_parts(self.start, self.length as usize) }
    }

    /// Appends `bytes`, which may be part of this string, and returns the string's start.
    #[inline(always)]
    pub fn append(&mut self, bytes: *const [u8]) -> *mut u8 {
        let length = self.length as usize;
        if length + bytes.len() >= self.capacity as usize || self.holds(bytes) {
            return self.append_any(bytes);
        }
        self.length += bytes.len() as i32;
        // SAFETY: there is room, and the bytes lie elsewhere. Empty ones may have no address.
        unsafe {
            if !bytes.is_empty() {
                copy_text(&*bytes, self.start.add(length));
            }
            self.start.add(length + bytes.len()).write(0);
        }
        self.start
    }

    /// Appends an element of a list, which must not be part of this string.
    #[inline]
    pub fn append_element(&mut self, element: &[u8], is_spaced: bool, is_first: bool) -> *mut u8 {
        if is_spaced {
            self.append(b" ");
        }
        match quoting(element, is_first) {
            Quoting::Bare => self.append(element),
            Quoting::Braces => {
                self.append(b"{");
                self.append(element);
                self.append(b"}")
            }
            escaping => {
                let mut escaped = Vec::with_capacity(2 * element.len());
                append_quoted(&mut escaped, element, escaping, is_first);
                self.append_any(&*escaped)
            }
        }
    }

    #[inline(always)]
    fn holds(&self, bytes: *const [u8]) -> bool {
        bytes.addr().wrapping_sub(self.start.addr()) < self.capacity as usize
    }

    #[inline(never)]
    fn append_any(&mut self, bytes: *const [u8]) -> *mut u8 {
        let length = self.length as usize;
        let offset = bytes.addr().wrapping_sub(self.start.addr());
        self.resize(length + bytes.len(), 2);
        // SAFETY: there is now room, and a source inside the old block is at the same offset in the new.
        unsafe {
            let source = if offset < length { self.start.add(offset) } else { bytes.cast::<u8>() };
            self.start.add(length).copy_from(source, bytes.len());
        }
        self.start
    }

    fn resize(&mut self, length: usize, growth: usize) {
        if length >= self.capacity as usize {
            let capacity = length.saturating_mul(growth).min(i32::MAX as usize).max(length + 1);
            // SAFETY: the old bytes are inline or in a block from `allocate`, and fit the new block.
            unsafe {
                if self.start == self.inline.as_mut_ptr() {
                    self.start = allocate(capacity);
                    self.start.copy_from(self.inline.as_ptr(), self.length as usize);
                } else {
                    self.start = reallocate(self.start, capacity);
                }
            }
            self.capacity = c_length(capacity);
        }
        self.length = length as i32;
        // SAFETY: the capacity exceeds the length.
        unsafe { self.start.add(length).write(0) }
    }
}

pub fn Tcl_DStringInit(string: &mut DString) {
    string.initialize();
}

#[inline]
pub fn Tcl_DStringFree(string: &mut DString) {
    if string.start != string.inline.as_mut_ptr() {
        // SAFETY: a string that is not inline is from `allocate`.
        unsafe { free(string.start) }
    }
    string.initialize();
}

pub fn Tcl_DStringAppend(string: &mut DString, bytes: *const [u8]) -> *mut u8 {
    string.append(bytes)
}

pub fn Tcl_DStringAppendElement(string: &mut DString, element: &[u8]) -> *mut u8 {
    let (is_spaced, is_first) = separation(string.bytes(), element);
    let copy = string.holds(element).then(|| element.to_vec());
    string.append_element(copy.as_deref().unwrap_or(element), is_spaced, is_first)
}

pub fn Tcl_DStringSetLength(string: &mut DString, length: i32) {
    string.resize(length.max(0) as usize, 1);
}

pub fn Tcl_DStringStartSublist(string: &mut DString) {
    string.append(if needs_space(string.bytes()) { b" {" } else { &b"{"[..] });
}

pub fn Tcl_DStringEndSublist(string: &mut DString) {
    string.append(b"}");
}
