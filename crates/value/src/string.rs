//! Values as sequences of characters: counting, indexing and appending.
//!
//! The `string` representation is the number of characters and, for text that is not ASCII, a lazily built
//! [`Offsets`]. Both stay valid across an append. The text is ASCII exactly when the count is its length.

use std::ffi::c_int;
use std::mem::MaybeUninit;
use std::ops::Deref;

use smallvec::SmallVec;

use crate::obj::{EMPTY_TEXT, Obj, ObjType};
use crate::{Digits, Error, Value, check_size, interrupt, memory, text};

pub static STRING: ObjType =
    ObjType { free_rep: Some(free), duplicate_rep: Some(duplicate), ..ObjType::named(c"string") };

/// Text up to this long is counted afresh rather than lose another representation.
const WORTH_REMEMBERING: usize = 32;
/// How many characters lie between two entries of [`Offsets::marks`].
const STRIDE: usize = 32;

/// Where characters start, for the part of the text that has been indexed so far.
struct Offsets {
    marks: Vec<u32>,
    /// The character and byte last found, since most scripts walk forward.
    cursor: (usize, usize),
}

impl Offsets {
    fn find(&mut self, bytes: &[u8], index: usize) -> usize {
        let (mut from, mut offset) = self.cursor;
        if index < from || index - from > STRIDE {
            while self.marks.len() <= index / STRIDE {
                let last = self.marks[self.marks.len() - 1] as usize;
                self.marks.push(advance(bytes, last, STRIDE) as u32);
            }
            (from, offset) = (index / STRIDE * STRIDE, self.marks[index / STRIDE] as usize);
        }
        self.cursor = (index, advance(bytes, offset, index - from));
        self.cursor.1
    }
}

#[inline]
fn advance(bytes: &[u8], offset: usize, characters: usize) -> usize {
    offset + text::offset(&bytes[offset..], characters)
}

unsafe extern "C" fn free(obj: &Obj) {
    let offsets = obj.rep.get()[1] as *mut Offsets;
    if !offsets.is_null() {
        // SAFETY: the representation owns the box.
        drop(unsafe { Box::from_raw(offsets) });
    }
}

extern "C" fn duplicate(original: &Obj, copy: &Obj) {
    copy.kind.set(Some(&STRING));
    copy.rep.set([original.rep.get()[0], 0]);
}

impl Value {
    /// The text, for a change that would lose the value if its text were too large, or a limit stopped its making.
    #[inline(always)]
    pub(crate) fn try_bytes(&self) -> Result<&[u8], Error> {
        self.existing_bytes().map_or_else(|| self.try_make_bytes(), Ok)
    }

    #[inline(never)]
    fn try_make_bytes(&self) -> Result<&[u8], Error> {
        let text = self.bytes();
        if self.existing_bytes().is_none() {
            interrupt::take_deferred().inspect_err(interrupt::defer_copy)?;
        }
        Ok(text)
    }

    /// The number of characters, as `string length` counts them.
    #[inline(always)]
    pub fn char_len(&self) -> usize {
        match self.obj_of(&STRING) {
            Some(obj) => obj.rep.get()[0],
            None => self.short_text().map_or_else(|| self.count_chars(), <[u8]>::len),
        }
    }

    #[inline(never)]
    fn count_chars(&self) -> usize {
        self.known_byte_array().map_or_else(|| self.count_text(), |bytes| bytes.len())
    }

    fn count_text(&self) -> usize {
        let mut digits = Digits::new();
        let bytes = self.text(&mut digits);
        let count = text::count(bytes);
        if let Some(obj) = self.obj().filter(|obj| obj.kind.get().is_none() || bytes.len() > WORTH_REMEMBERING) {
            // SAFETY: this representation is the count, and the text is there.
            unsafe { obj.replace_rep(Some(&STRING), [count, 0]) };
        }
        count
    }

    /// Whether each character is one byte, so that indices are offsets.
    #[inline]
    pub fn is_ascii(&self) -> bool {
        self.obj().is_none_or(|obj| obj.text().len() == self.char_len())
    }

    /// Where character `index` starts in [`Value::bytes`], or the length of the text if there is no such character.
    #[inline]
    pub fn byte_offset(&self, index: usize) -> usize {
        let bytes = self.bytes();
        let count = self.char_len();
        if index >= count {
            bytes.len()
        } else if count == bytes.len() {
            index
        } else {
            self.indexed_offset(bytes, index)
        }
    }

    fn indexed_offset(&self, bytes: &[u8], index: usize) -> usize {
        if index <= STRIDE {
            return text::offset(bytes, index);
        }
        let count = self.obj_of(&STRING).map_or_else(|| self.count_text(), |obj| obj.rep.get()[0]);
        // A line that is nearly all ASCII is walked a word at a time, which is quicker than indexing it.
        let is_easy = bytes.len() <= 4 * STRIDE && bytes.len() - count <= STRIDE / 4;
        let Some(obj) = self.obj_of(&STRING).filter(|_| !is_easy) else {
            return text::offset(bytes, index);
        };
        let mut offsets = obj.rep.get()[1];
        if offsets == 0 {
            offsets = Box::into_raw(Box::new(Offsets { marks: vec![0], cursor: (0, 0) })) as usize;
            obj.rep.set([count, offsets]);
        }
        // SAFETY: the representation owns the box, and nothing else runs meanwhile.
        unsafe { &mut *(offsets as *mut Offsets) }.find(bytes, index)
    }

    /// Adds text at the end, in place if the value is not shared.
    #[inline]
    pub fn append(&mut self, suffix: &[u8]) -> Result<(), Error> {
        if suffix.is_empty() {
            return Ok(());
        }
        let Some(obj) = self.obj().filter(|obj| !obj.is_shared()) else {
            return self.append_to_copy(suffix);
        };
        let length = obj.existing_text().map_or_else(|| self.try_make_bytes(), Ok)?.len();
        check_size(length + suffix.len())?;
        // SAFETY: this is the only reference, so nothing borrows the text, `suffix` included. The block has room
        // for the text and its NUL.
        unsafe {
            let end = reserve_text(obj, length + suffix.len()).add(length);
            copy_text(suffix, end);
            end.add(suffix.len()).write(0);
            obj.length.set((length + suffix.len()) as c_int);
            if obj.is(&STRING) {
                let [count, offsets] = obj.rep.get();
                obj.rep.set([count + text::count(suffix), offsets]);
            } else if obj.kind.get().is_some() {
                obj.replace_rep(None, [0; 2]);
            }
        }
        Ok(())
    }

    /// Makes room for `extra` more bytes of text, if the value is an unshared object and may grow that much.
    pub fn reserve(&mut self, extra: usize) {
        if let Some(obj) = self.obj().filter(|obj| !obj.is_shared() && !obj.text().is_empty()) {
            let length = obj.text().len().saturating_add(extra);
            if check_size(length).is_ok() {
                // SAFETY: this is the only reference, so nothing borrows the text.
                unsafe { reserve_text(obj, length) };
            }
        }
    }

    #[inline(never)]
    fn append_to_copy(&mut self, suffix: &[u8]) -> Result<(), Error> {
        if self.obj().is_some() {
            self.try_bytes()?;
        }
        *self = Self::joined(&[self.text(&mut Digits::new()), suffix])?;
        Ok(())
    }

    /// Adds a value at the end. Binary data stays binary.
    #[inline]
    pub fn append_value(&mut self, suffix: &Value) -> Result<(), Error> {
        match suffix.existing_bytes() {
            Some(text) => self.append(text),
            None => self.append_unprinted(suffix),
        }
    }

    fn append_unprinted(&mut self, suffix: &Value) -> Result<(), Error> {
        if let Some(bytes) = suffix.known_byte_array()
            && (self.is_empty() || self.pure_byte_array().is_some())
        {
            check_size(self.char_len() + bytes.len())?;
            self.byte_array_mut().extend_from_slice(&bytes);
            return Ok(());
        }
        self.append(suffix.text(&mut Digits::new()))
    }

    /// The pieces of text end to end, copied once.
    pub fn joined(pieces: &[&[u8]]) -> Result<Self, Error> {
        let length: usize = pieces.iter().map(|piece| piece.len()).sum();
        check_size(length)?;
        let fill = |mut rest: &mut [u8]| {
            for piece in pieces {
                let (place, after) = rest.split_at_mut(piece.len());
                place.copy_from_slice(piece);
                rest = after;
            }
        };
        let mut small = [0; 64];
        if let Some(text) = small.get_mut(..length) {
            fill(text);
            return Ok(Self::from(&*text));
        }
        let mut value = Self::boxed_text(b"");
        let obj = value.box_in_place();
        // SAFETY: the object is new, and the block has room for the pieces and a NUL.
        unsafe {
            let mut end = reserve_text(obj, length);
            for piece in pieces {
                end.copy_from_nonoverlapping(piece.as_ptr(), piece.len());
                end = end.add(piece.len());
            }
            end.write(0);
        }
        obj.length.set(length as c_int);
        Ok(value)
    }

    /// The values end to end, as the parts of a word are joined. Binary data stays binary.
    pub fn concatenate(parts: &[Value]) -> Result<Self, Error> {
        Self::concatenate_small(parts.iter()).map_or_else(|| Self::concatenate_any(parts), Ok)
    }

    /// The same, if the whole is small and each part is an integer or has its text. No part is changed.
    #[inline(always)]
    pub fn concatenate_small(mut parts: impl Iterator<Item: Deref<Target = Self>>) -> Option<Self> {
        const ROOM: usize = 256;
        // Keys such as `$row,$column` are put together in a register. Reading back many small writes would stall.
        let (mut front, mut length) = (0_u64, 0);
        let first_other = loop {
            let Some(part) = parts.next() else {
                return Self::try_packed(front, length)
                    .or_else(|| Some(Self::boxed_text(&front.to_le_bytes()[..length])));
            };
            let Some((packed, count)) = part.packed_text().filter(|&(_, count)| length + count < size_of::<u64>())
            else {
                break part;
            };
            front |= packed << (8 * length);
            length += count;
        };
        // Packed text is written as a whole word, which may overrun it.
        let mut buffer = MaybeUninit::<[u8; ROOM + size_of::<u64>()]>::uninit();
        let (start, mut next) = (buffer.as_mut_ptr().cast::<u8>(), Some(first_other));
        // SAFETY: each write starts within the room, and either fits there or is one word. `length` bytes are written.
        unsafe {
            start.cast::<u64>().write_unaligned(front);
            while let Some(part) = next {
                if let Some((packed, count)) = part.packed_text().filter(|_| length <= ROOM) {
                    start.add(length).cast::<u64>().write_unaligned(packed);
                    length += count;
                } else {
                    let mut digits = Digits::new();
                    let text = part.existing_bytes().or_else(|| Some(digits.format(part.small_int()?).as_bytes()))?;
                    (length + text.len() <= ROOM).then(|| copy_text(text, start.add(length)))?;
                    length += text.len();
                }
                next = parts.next();
            }
            Some(Self::from(std::slice::from_raw_parts(start, length)))
        }
    }

    #[inline(never)]
    pub fn concatenate_any(parts: &[Value]) -> Result<Self, Error> {
        let mut filled = parts.iter().filter(|part| !part.is_empty());
        if let (Some(only), None) = (filled.next(), filled.next()) {
            return Ok(only.clone());
        }
        if parts.iter().all(|part| part.is_empty() || part.pure_byte_array().is_some()) {
            let mut whole = Self::empty();
            parts.iter().filter(|part| !part.is_empty()).try_for_each(|part| whole.append_value(part))?;
            return Ok(whole);
        }
        Self::joined(&Self::texts(parts)?)
    }

    /// The text of each value. Making those that are missing can take many times the memory of the values.
    #[inline]
    pub fn texts(values: &[Value]) -> Result<SmallVec<[&[u8]; 8]>, Error> {
        let mut texts = SmallVec::with_capacity(values.len());
        for value in values {
            interrupt::poll_at(texts.len())?;
            texts.push(value.bytes());
        }
        Ok(texts)
    }
}

/// Most text is so short that a call of `memcpy` would be most of the cost. Two moves that may overlap do instead.
///
/// # Safety
/// `target` has room for the text, and is apart from it.
#[inline(always)]
pub unsafe fn copy_text(text: &[u8], target: *mut u8) {
    unsafe fn both_ends<const SIZE: usize>(text: &[u8], target: *mut u8) {
        for offset in [0, text.len() - SIZE] {
            // SAFETY: the caller's promise, and the text is at least this long.
            unsafe { target.add(offset).copy_from_nonoverlapping(text.as_ptr().add(offset), SIZE) };
        }
    }
    // SAFETY: the caller's promise.
    unsafe {
        match text.len() {
            1 => target.write(text[0]),
            8..=16 => both_ends::<8>(text, target),
            17..=32 => both_ends::<16>(text, target),
            4..8 => both_ends::<4>(text, target),
            2..4 => both_ends::<2>(text, target),
            length => target.copy_from_nonoverlapping(text.as_ptr(), length),
        }
    }
}

/// Makes room for text of `length` bytes and its NUL, and returns its start.
///
/// # Safety
/// The object has text, and nothing borrows it.
#[inline]
unsafe fn reserve_text(obj: &Obj, length: usize) -> *mut u8 {
    let bytes = obj.bytes.get();
    // SAFETY: any text but the shared empty one is a block that the object owns.
    unsafe {
        if bytes == EMPTY_TEXT.as_ptr() {
            obj.bytes.set(memory::allocate(length + 1).as_ptr());
        } else if memory::capacity(bytes) <= length {
            obj.bytes.set(memory::reallocate(bytes, length + length / 2 + 16).as_ptr());
        }
    }
    obj.bytes.get()
}
