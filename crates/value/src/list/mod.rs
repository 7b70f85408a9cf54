//! Lists: counted views of shared storage.
//!
//! A [`List`] is two words, and is itself the `list` representation of an object. It points at its first element,
//! inside a block that starts with a [`Header`]. Several views may share a block, so a range costs O(1). Only a view
//! that is alone on its block changes it, and first drops the elements outside itself.

mod object;

use std::cell::Cell;
use std::ops::{Deref, DerefMut, Range};
use std::ptr::{self, NonNull};

pub use self::object::LIST;
pub(crate) use self::object::parse;
use crate::{Error, Value, memory};

/// The most elements that a list may have, as in tclsh.
pub const MAX_LENGTH: usize = 536_870_909;

/// The places that a list gets when it first grows.
const FIRST_ROOM: usize = 4;

/// Refuses a list of `length` elements before anything is spent on building it.
#[inline]
pub fn check_length(length: usize) -> Result<(), Error> {
    if length <= MAX_LENGTH {
        return memory::check_available(length * size_of::<Value>());
    }
    Err(Error::new(format!("max length of a Tcl list ({MAX_LENGTH} elements) exceeded")).with_code(["TCL", "MEMORY"]))
}

#[repr(C)]
pub struct Header {
    /// [`Header::VIEW`] for each view, plus `ALL_OBJECTS` if that is known. So a change in place, which tests for
    /// exactly one view, also notices the mark.
    pub views: Cell<u32>,
    pub capacity: Cell<u32>,
    /// The places from `first` up to `end` hold values.
    pub first: Cell<u32>,
    pub end: Cell<u32>,
}

#[repr(C)]
pub struct List {
    /// Dangling for an empty list that has no block.
    items: NonNull<Value>,
    length: u32,
    /// The place of the first element in the block.
    start: u32,
}

impl Header {
    pub const VIEW: u32 = 2;
    /// No element is immediate, which spares C a scan each time that it asks for them.
    const ALL_OBJECTS: u32 = 1;

    #[inline(always)]
    fn place(&self, index: u32) -> *mut Value {
        (ptr::from_ref(self).expose_provenance() + size_of::<Self>() + index as usize * size_of::<Value>())
            as *mut Value
    }

    /// # Safety
    /// The places hold values, which nothing uses again.
    #[inline]
    unsafe fn drop_places(&self, places: Range<u32>) {
        // SAFETY: the caller's promise.
        unsafe { ptr::slice_from_raw_parts_mut(self.place(places.start), places.len()).drop_in_place() };
    }
}

#[inline(always)]
fn block_size(capacity: usize) -> usize {
    size_of::<Header>() + capacity * size_of::<Value>()
}

impl List {
    #[inline(always)]
    pub const fn new() -> Self {
        Self { items: NonNull::dangling(), length: 0, start: 0 }
    }

    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        if capacity == 0 {
            return Self::new();
        }
        // SAFETY: the block is new and has that capacity.
        unsafe { Self::in_block(memory::allocate(block_size(capacity)), capacity) }
    }

    /// The same for a capacity that a script has chosen, which may be past a limit or more than there is memory for.
    #[inline]
    pub fn try_with_capacity(capacity: usize) -> Result<Self, Error> {
        if capacity == 0 {
            return Ok(Self::new());
        }
        check_length(capacity)?;
        let size = block_size(capacity);
        let block = NonNull::new(memory::try_allocate(size)).ok_or_else(|| {
            Error::new(format!("list creation failed: unable to alloc {size} bytes")).with_code(["TCL", "MEMORY"])
        })?;
        // SAFETY: the block is new and has that capacity.
        Ok(unsafe { Self::in_block(block, capacity) })
    }

    /// # Safety
    /// `block` is newly allocated, with room for a header and `capacity` places.
    #[inline(always)]
    unsafe fn in_block(block: NonNull<u8>, capacity: usize) -> Self {
        let places = Cell::new(u32::try_from(capacity).expect("list lengths are checked"));
        let block = block.cast::<Header>();
        // SAFETY: the caller's promise; the places follow the header.
        unsafe {
            block.write(Header {
                views: Cell::new(Header::VIEW),
                capacity: places,
                first: Cell::new(0),
                end: Cell::new(0),
            });
            Self { items: block.add(1).cast(), length: 0, start: 0 }
        }
    }

    #[inline(always)]
    fn block(&self) -> *mut Header {
        self.items.as_ptr().wrapping_sub(self.start as usize).cast::<Header>().wrapping_sub(1)
    }

    #[inline(always)]
    fn header(&self) -> Option<&Header> {
        // SAFETY: a view keeps its block alive.
        (self.items != NonNull::dangling()).then(|| unsafe { &*self.block() })
    }

    #[inline(always)]
    pub(crate) fn is_all_objects(&self) -> bool {
        self.header().is_none_or(|header| header.views.get() & Header::ALL_OBJECTS != 0)
    }

    fn mark_all_objects(&self) {
        self.header().inspect(|header| header.views.set(header.views.get() | Header::ALL_OBJECTS));
    }

    /// Makes every element a heap object.
    pub(crate) fn box_elements(&mut self) {
        if self.is_all_objects() {
            return;
        }
        let fills_block = self.header().is_some_and(|header| header.end.get() - header.first.get() == self.length);
        if !fills_block || self.iter().any(|element| element.obj().is_none()) {
            self.reserve(0);
            self.iter_mut().for_each(|element| _ = element.box_in_place());
        }
        self.mark_all_objects();
    }

    /// Makes a change that adds only heap objects.
    #[inline(always)]
    pub fn change_objects(&mut self, change: impl FnOnce(&mut Self)) {
        let was_all_objects = self.is_all_objects();
        if let Some(header) = self.header().filter(|header| header.views.get() < 2 * Header::VIEW) {
            // Without the mark, the change can take the quick way.
            header.views.set(Header::VIEW);
        }
        change(self);
        if was_all_objects {
            self.mark_all_objects();
        }
    }

    /// Some of the elements. A large part shares the block; a small one is copied, so as not to keep the rest alive.
    pub fn range(&self, range: Range<usize>) -> Self {
        let part = &self[range.clone()];
        match self.header() {
            Some(header) if part.len() > 4 && part.len() >= (header.end.get() - header.first.get()) as usize / 2 => {
                header.views.set(header.views.get() + Header::VIEW);
                // SAFETY: the range was checked, so its start is inside the block.
                let items = unsafe { self.items.add(range.start) };
                Self { items, length: part.len() as u32, start: self.start + range.start as u32 }
            }
            _ => Self::from(part),
        }
    }

    /// Leaves this view alone on a block that holds only its elements, with `extra` free places after them.
    #[inline(always)]
    pub fn reserve(&mut self, extra: usize) {
        let is_ready = self.header().is_some_and(|header| {
            let end = self.start + self.length;
            header.views.get() == Header::VIEW
                && header.first.get() == self.start
                && header.end.get() == end
                && end as usize + extra <= header.capacity.get() as usize
        });
        if !is_ready {
            self.make_ready(extra);
        }
    }

    #[inline(never)]
    fn make_ready(&mut self, extra: usize) {
        let needed = self.len() + extra;
        let roomy = if extra == 0 { needed } else { needed.max(self.len() + self.len() / 2 + FIRST_ROOM) };
        let Some(header) = self.header().filter(|header| header.views.get() < 2 * Header::VIEW) else {
            return *self = Self::copy_of(self, roomy.max(1));
        };
        header.views.set(Header::VIEW);
        let end = self.start + self.length;
        // SAFETY: no view sees the elements outside this one.
        unsafe {
            header.drop_places(header.first.replace(self.start)..self.start);
            header.drop_places(end..header.end.replace(end));
        }
        if end as usize + extra > header.capacity.get() as usize {
            self.relocate(0, roomy);
        }
    }

    /// Moves the elements of a ready view to place `start` of a block of `capacity` places.
    fn relocate(&mut self, start: usize, capacity: usize) {
        let places = u32::try_from(capacity).expect("list lengths are checked");
        // SAFETY: the view is alone on its block. The elements are moved, not copied, and the new block holds them.
        unsafe {
            let block = if start == 0 && self.start == 0 {
                memory::reallocate(self.block().cast(), block_size(capacity)).cast::<Header>()
            } else {
                let block = memory::allocate(block_size(capacity)).cast::<Header>();
                block.add(1).cast::<Value>().add(start).copy_from_nonoverlapping(self.items, self.len());
                memory::free(self.block().cast());
                block
            };
            (self.items, self.start) = (block.add(1).cast::<Value>().add(start), start as u32);
            let (first, end) = (Cell::new(self.start), Cell::new(self.start + self.length));
            block.write(Header { views: Cell::new(Header::VIEW), capacity: Cell::new(places), first, end });
        }
    }

    #[inline]
    fn copy_of(items: &[Value], capacity: usize) -> Self {
        let mut copy = Self::with_capacity(capacity);
        // SAFETY: the block is new and has room for the elements.
        unsafe {
            items.iter().enumerate().for_each(|(index, item)| copy.items.add(index).write(item.clone()));
            copy.set_length(items.len());
        }
        copy
    }

    /// # Safety
    /// The view is ready, and exactly its first `length` places hold values.
    #[inline(always)]
    unsafe fn set_length(&mut self, length: usize) {
        self.length = length as u32;
        if let Some(header) = self.header() {
            header.end.set(self.start + self.length);
        }
    }

    #[inline(always)]
    pub fn push(&mut self, item: Value) {
        self.reserve(1);
        // SAFETY: there is a free place at the end.
        unsafe {
            self.items.add(self.len()).write(item);
            self.set_length(self.len() + 1);
        }
    }

    pub fn pop(&mut self) -> Option<Value> {
        let last = self.len().checked_sub(1)?;
        self.reserve(0);
        // SAFETY: the last element is moved out of a ready view.
        unsafe {
            self.set_length(last);
            Some(self.items.add(last).read())
        }
    }

    pub fn extend_from_slice(&mut self, items: &[Value]) {
        self.extend(items.iter().cloned());
    }

    pub fn truncate(&mut self, length: usize) {
        self.splice(length.min(self.len())..self.len(), &[]);
    }

    /// Puts `items` in place of `range`. This costs O(1) at either end, amortised.
    pub fn splice(&mut self, range: Range<usize>, items: &[Value]) {
        let (before, removed, after) = (range.start, self[range.clone()].len(), self.len() - range.end);
        let length = before + items.len() + after;
        let growth = items.len().saturating_sub(removed);
        let moves_front = before < after;
        self.reserve(if moves_front { 0 } else { growth });
        if moves_front && growth > self.start as usize {
            let gap = growth + length / 2;
            self.relocate(gap, gap + self.len());
        }
        let Some(header) = self.header() else { return };
        // SAFETY: the view is ready and has room on the side that moves. The range is dropped, the shorter side is
        // moved to leave a gap of the right size, and the gap is filled.
        unsafe {
            header.drop_places(self.start + before as u32..self.start + range.end as u32);
            if moves_front {
                let start = (self.start as usize + removed - items.len()) as u32;
                let moved = NonNull::new_unchecked(header.place(start));
                moved.copy_from(self.items, before);
                header.first.set(start);
                (self.items, self.start) = (moved, start);
            } else {
                self.items.add(before + items.len()).copy_from(self.items.add(range.end), after);
            }
            items.iter().enumerate().for_each(|(index, item)| self.items.add(before + index).write(item.clone()));
            self.set_length(length);
        }
    }
}

impl Default for List {
    fn default() -> Self {
        Self::new()
    }
}

impl Clone for List {
    #[inline(always)]
    fn clone(&self) -> Self {
        if let Some(header) = self.header() {
            header.views.set(header.views.get() + Header::VIEW);
        }
        Self { ..*self }
    }
}

impl Drop for List {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        unsafe fn free_block(block: *mut Header) {
            // SAFETY: the last view is gone.
            unsafe {
                (*block).drop_places((*block).first.get()..(*block).end.get());
                memory::free(block.cast());
            }
        }
        if let Some(header) = self.header()
            && header.views.replace(header.views.get() - Header::VIEW) < 2 * Header::VIEW
        {
            // SAFETY: this was the last view.
            unsafe { free_block(self.block()) };
        }
    }
}

impl Deref for List {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        // SAFETY: the view's places hold values, which no other view changes.
        unsafe { std::slice::from_raw_parts(self.items.as_ptr(), self.length as usize) }
    }
}

/// Copies the elements first if another view shares them.
impl DerefMut for List {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Value] {
        if self.header().is_some_and(|header| header.views.get() != Header::VIEW) {
            self.make_ready(0);
        }
        // SAFETY: the view's places hold values, which no other view sees.
        unsafe { std::slice::from_raw_parts_mut(self.items.as_ptr(), self.length as usize) }
    }
}

impl<'a> IntoIterator for &'a List {
    type Item = &'a Value;
    type IntoIter = std::slice::Iter<'a, Value>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl From<&[Value]> for List {
    #[inline]
    fn from(items: &[Value]) -> Self {
        Self::copy_of(items, items.len())
    }
}

impl From<Vec<Value>> for List {
    fn from(items: Vec<Value>) -> Self {
        items.into_iter().collect()
    }
}

impl Extend<Value> for List {
    #[inline]
    fn extend<Items: IntoIterator<Item = Value>>(&mut self, items: Items) {
        let mut items = items.into_iter();
        let promised = items.size_hint().0;
        if promised > 0 {
            self.reserve(promised);
            let mut length = self.len();
            for item in items.by_ref().take(promised) {
                // SAFETY: that many places were reserved, and the iterator cannot reach this view.
                unsafe { self.items.add(length).write(item) };
                length += 1;
            }
            // SAFETY: the places up to `length` were just filled.
            unsafe { self.set_length(length) };
        }
        items.for_each(|item| self.push(item));
    }
}

impl FromIterator<Value> for List {
    #[inline]
    fn from_iter<Items: IntoIterator<Item = Value>>(items: Items) -> Self {
        let items = items.into_iter();
        let mut list = Self::with_capacity(items.size_hint().0);
        list.extend(items);
        list
    }
}
