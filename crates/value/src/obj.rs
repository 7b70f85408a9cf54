//! The heap form of a value, which is exactly C's 48-byte `Tcl_Obj`.
//!
//! An object has text, an internal representation, or both; when it has both they mean the same. Text ends with a NUL
//! that `length` does not count, and comes from [`memory`] unless it is [`EMPTY_TEXT`]. Only the holder of the sole
//! reference may change an object's meaning, so borrowed text stays valid while representations come and go.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{self, NonNull};

use crate::{interrupt, memory, recycle};

#[repr(C)]
pub struct Obj {
    pub ref_count: Cell<c_int>,
    pub bytes: Cell<*mut u8>,
    pub length: Cell<c_int>,
    pub kind: Cell<Option<&'static ObjType>>,
    pub rep: Cell<[usize; 2]>,
}

/// C's `Tcl_ObjType`: how to free, copy and print one internal representation.
#[repr(C)]
pub struct ObjType {
    pub name: *const c_char,
    pub free_rep: Option<unsafe extern "C" fn(&Obj)>,
    pub duplicate_rep: Option<unsafe extern "C" fn(&Obj, &Obj)>,
    pub update_text: Option<unsafe extern "C" fn(&Obj)>,
    pub set_from_any: Option<unsafe extern "C" fn(*mut c_void, &Obj) -> c_int>,
}

// SAFETY: a type is never written after it is made, and its name is static text.
unsafe impl Sync for ObjType {}

impl ObjType {
    pub fn name(&self) -> &CStr {
        // SAFETY: a type's name is a C string that lasts as long as the type.
        unsafe { CStr::from_ptr(self.name) }
    }

    /// A type whose representation owns nothing and always stands beside its text.
    pub const fn named(name: &'static CStr) -> Self {
        Self { name: name.as_ptr(), free_rep: None, duplicate_rep: None, update_text: None, set_from_any: None }
    }
}

/// The text that all empty objects share. It is writable because C code stores the final NUL again.
pub static EMPTY_TEXT: std::sync::atomic::AtomicU8 = std::sync::atomic::AtomicU8::new(0);

impl Obj {
    /// A new object with one reference and no text.
    #[inline]
    pub fn allocate(kind: Option<&'static ObjType>, rep: [usize; 2]) -> NonNull<Self> {
        let obj = recycle::take();
        let (ref_count, bytes, length) = (Cell::new(1), Cell::new(ptr::null_mut()), Cell::new(0));
        // SAFETY: the block is new and large enough.
        unsafe { obj.write(Self { ref_count, bytes, length, kind: Cell::new(kind), rep: Cell::new(rep) }) };
        obj
    }

    #[inline(always)]
    pub fn is(&self, kind: &'static ObjType) -> bool {
        self.kind.get().is_some_and(|own| ptr::eq(own, kind))
    }

    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        self.ref_count.get() > 1
    }

    /// The text, if it has been made.
    #[inline(always)]
    pub fn existing_text(&self) -> Option<&[u8]> {
        let bytes = self.bytes.get();
        // SAFETY: text holds `length` bytes, and stays while the object is borrowed.
        (!bytes.is_null()).then(|| unsafe { std::slice::from_raw_parts(bytes, self.length.get() as usize) })
    }

    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        self.existing_text().unwrap_or_else(|| self.make_text())
    }

    #[inline(never)]
    fn make_text(&self) -> &[u8] {
        if let Some(update_text) = self.kind.get().and_then(|kind| kind.update_text) {
            // SAFETY: the object has this type and no text.
            unsafe { update_text(self) };
        }
        // There is still none if it would be too large, in which case an error has been deferred.
        self.existing_text().unwrap_or_default()
    }

    /// Gives text to an object that has none. Text past the size limit defers an error instead.
    #[inline]
    pub fn install_text(&self, text: &[u8]) {
        debug_assert!(self.bytes.get().is_null());
        if text.len() > memory::MAX_SIZE {
            return interrupt::defer(memory::too_large());
        }
        self.length.set(text.len() as c_int);
        if text.is_empty() {
            return self.bytes.set(EMPTY_TEXT.as_ptr());
        }
        let bytes = memory::try_allocate(text.len() + 1);
        if bytes.is_null() {
            return interrupt::defer(memory::unavailable(text.len()));
        }
        // SAFETY: the block is new, with room for the text and a NUL.
        unsafe {
            crate::string::copy_text(text, bytes);
            bytes.add(text.len()).write(0);
        }
        self.bytes.set(bytes);
    }

    /// Replaces the text by another, which may be part of it. A small block is used again.
    ///
    /// # Safety
    /// Nothing else borrows the old text.
    #[inline]
    pub unsafe fn replace_text(&self, text: &[u8]) {
        const SMALL: usize = 256;
        let old = self.bytes.get();
        // SAFETY: any text but the shared empty one is a block that the object owns. It is freed only after the copy.
        unsafe {
            let is_owned = !old.is_null() && old != EMPTY_TEXT.as_ptr();
            if is_owned && (text.len() + 1..=SMALL).contains(&memory::capacity(old)) {
                old.copy_from(text.as_ptr(), text.len());
                old.add(text.len()).write(0);
                return self.length.set(text.len() as c_int);
            }
            self.bytes.set(ptr::null_mut());
            self.install_text(text);
            if is_owned {
                memory::free(old);
            }
        }
    }

    /// # Safety
    /// Nothing borrows the text.
    #[inline]
    pub unsafe fn discard_text(&self) {
        let bytes = self.bytes.replace(ptr::null_mut());
        if !bytes.is_null() && bytes != EMPTY_TEXT.as_ptr() {
            // SAFETY: the object owned the block.
            unsafe { memory::free(bytes) };
        }
    }

    /// Frees the internal representation and installs another.
    ///
    /// # Safety
    /// `rep` is valid for `kind` and is given away, and nothing borrows from the old representation.
    #[inline]
    pub unsafe fn replace_rep(&self, kind: Option<&'static ObjType>, rep: [usize; 2]) {
        if let Some(free_rep) = self.kind.get().and_then(|kind| kind.free_rep) {
            // SAFETY: the object has this type.
            unsafe { free_rep(self) };
        }
        self.kind.set(kind);
        self.rep.set(rep);
    }

    /// A new object, with one reference, that means the same.
    pub fn duplicate(&self) -> NonNull<Self> {
        let pointer = Self::allocate(None, [0; 2]);
        // SAFETY: just allocated.
        let copy = unsafe { pointer.as_ref() };
        if let Some(text) = self.existing_text() {
            copy.install_text(text);
        }
        match self.kind.get().map(|kind| kind.duplicate_rep) {
            // SAFETY: the original has this type, and the copy has none yet.
            Some(Some(duplicate_rep)) => unsafe { duplicate_rep(self, copy) },
            Some(None) => {
                copy.kind.set(self.kind.get());
                copy.rep.set(self.rep.get());
            }
            None => {}
        }
        pointer
    }

    /// Frees an object, without recursing deeply however far values nest.
    ///
    /// # Safety
    /// The last reference to `obj` is gone.
    #[inline(never)]
    pub unsafe extern "C" fn free(obj: NonNull<Self>) {
        // Each case is a jump to a function of its own, so the simple ones save no registers.
        #[inline(never)]
        unsafe extern "C" fn free_string(obj: NonNull<Obj>) {
            // SAFETY: the caller owns the object.
            unsafe {
                obj.as_ref().discard_text();
                recycle::give_back(obj);
            }
        }
        #[inline(never)]
        unsafe extern "C" fn free_container(obj: NonNull<Obj>) {
            // SAFETY: the caller owns the object.
            unsafe {
                obj.as_ref().discard_text();
                free_nested(obj);
            }
        }
        // SAFETY: the caller owns the object.
        unsafe {
            match obj.as_ref().kind.get().and_then(|kind| kind.free_rep) {
                Some(_) => free_container(obj),
                None if obj.as_ref().bytes.get().is_null() => recycle::give_back(obj),
                None => free_string(obj),
            }
        }
    }
}

/// Deeper objects than this wait until the outermost is freed. Small, since coroutines have small stacks.
const MAX_FREE_DEPTH: u32 = 32;

thread_local! {
    static FREE_DEPTH: Cell<u32> = const { Cell::new(0) };
    static ANY_WAITING: Cell<bool> = const { Cell::new(false) };
    // Without a destructor, since values are still freed while a thread's other state is torn down.
    static WAITING: RefCell<std::mem::ManuallyDrop<Vec<NonNull<Obj>>>> =
        const { RefCell::new(std::mem::ManuallyDrop::new(Vec::new())) };
}

#[inline]
unsafe fn free_nested(obj: NonNull<Obj>) {
    FREE_DEPTH.with(|nesting| {
        let depth = nesting.get();
        if depth >= MAX_FREE_DEPTH {
            ANY_WAITING.set(true);
            return WAITING.with_borrow_mut(|waiting| waiting.push(obj));
        }
        nesting.set(depth + 1);
        // SAFETY: the caller owns the object.
        unsafe { free_with_rep(obj) };
        if depth == 0 && ANY_WAITING.get() {
            free_waiting();
        }
        nesting.set(depth);
    });
}

#[inline]
unsafe fn free_with_rep(obj: NonNull<Obj>) {
    // SAFETY: the caller owns the object.
    unsafe {
        obj.as_ref().replace_rep(None, [0; 2]);
        recycle::give_back(obj);
    }
}

#[cold]
fn free_waiting() {
    while let Some(obj) = WAITING.with_borrow_mut(|waiting| waiting.pop()) {
        // SAFETY: waiting objects have no references.
        unsafe { free_with_rep(obj) };
    }
    WAITING.with_borrow_mut(|waiting| waiting.shrink_to_fit());
    ANY_WAITING.set(false);
}
