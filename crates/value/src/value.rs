//! A Tcl value in one word.
//!
//! | Low bits | The word is |
//! |---|---|
//! | `1` | a 63-bit integer |
//! | `10` | a double, biased and rotated so that the middle of its exponent becomes the tag |
//! | `000` | a counted pointer to an [`Obj`] |
//! | `0100` | a short word: its length in the next four bits, then up to seven ASCII bytes |
//! | `1100` | never a value; variables use it to mark what is not one |
//!
//! An immediate number's text is its canonical form. Asking to borrow that text boxes the number in place, so hot
//! paths use [`Value::text`] or [`Value::append_to`] instead. A short word is never boxed behind a shared reference,
//! because its text is borrowed from the word itself; so it cannot keep a parsed form, and text that is costly to
//! parse is never made short.

use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

use crate::obj::{Obj, ObjType};
use crate::packed::{self, ONES};
use crate::{number, numeric, text};

#[repr(transparent)]
pub struct Value(Cell<u64>, PhantomData<*const Obj>);

/// The encoding of the word, for the code generator.
pub mod tag {
    pub const INT: u64 = 0b1;
    pub const FLOAT: u64 = 0b10;
    pub const FLOAT_MASK: u64 = 0b11;
    /// Added to a double's bits, this tags zero, the infinities and all magnitudes from 2^-127 to 2^129.
    pub const FLOAT_BIAS: u64 = (1 << 59) + (FLOAT << 60);
    pub const FLOAT_ROTATION: u32 = 4;
    pub const POINTER_MASK: u64 = 0b111;
    pub const SHORT: u64 = 0b0100;
    pub const RESERVED: u64 = 0b1100;
    pub const SHORT_MASK: u64 = 0b1111;
}

const SHORT_CAPACITY: usize = 7;

impl Value {
    #[inline(always)]
    pub const fn empty() -> Self {
        Self(Cell::new(tag::SHORT), PhantomData)
    }

    /// # Safety
    /// `word` is a valid encoding. If it is a pointer, one reference is given away.
    #[inline(always)]
    pub const unsafe fn from_word(word: u64) -> Self {
        Self(Cell::new(word), PhantomData)
    }

    /// Equal words are equal values, though equal values may have different words.
    #[inline(always)]
    pub fn word(&self) -> u64 {
        self.0.get()
    }

    #[inline(always)]
    pub fn into_word(self) -> u64 {
        ManuallyDrop::new(self).word()
    }

    #[inline(always)]
    const fn immediate(word: u64) -> Self {
        Self(Cell::new(word), PhantomData)
    }

    #[inline(always)]
    pub fn try_small_int(int: i64) -> Option<Self> {
        int.checked_add(int).map(|doubled| Self::immediate(doubled as u64 | tag::INT))
    }

    /// The short word and the small integer that have this text. It has at most one of each, so their words settle it.
    pub fn immediate_words(text: &[u8]) -> (Option<u64>, Option<u64>) {
        let int = matches!(text, [b'-' | b'0'..=b'9', ..]).then(|| str::from_utf8(text).ok()?.parse::<i64>().ok());
        let int = int.flatten().filter(|&int| Digits::new().format(int).as_bytes() == text);
        (Self::try_short(text).map(Self::into_word), int.and_then(Self::try_small_int).map(Self::into_word))
    }

    #[inline(always)]
    pub fn small_int(&self) -> Option<i64> {
        (self.word() & tag::INT != 0).then(|| self.word() as i64 >> 1)
    }

    /// NaN is never immediate, so finding an immediate double is all that arithmetic has to check.
    #[inline(always)]
    pub fn try_small_double(double: f64) -> Option<Self> {
        let word = double.to_bits().wrapping_add(tag::FLOAT_BIAS).rotate_left(tag::FLOAT_ROTATION);
        (word & tag::FLOAT_MASK == tag::FLOAT && !double.is_nan()).then(|| Self::immediate(word))
    }

    /// The immediate double, which may be infinite.
    #[inline(always)]
    pub fn small_double(&self) -> Option<f64> {
        (self.word() & tag::FLOAT_MASK == tag::FLOAT)
            .then(|| f64::from_bits(self.word().rotate_right(tag::FLOAT_ROTATION).wrapping_sub(tag::FLOAT_BIAS)))
    }

    /// The word of one ASCII character.
    #[inline(always)]
    pub fn from_ascii(byte: u8) -> Self {
        debug_assert!(byte.is_ascii());
        Self::immediate(u64::from(byte) << 8 | 1 << 4 | tag::SHORT)
    }

    #[inline(always)]
    pub fn is_short(&self) -> bool {
        self.word() & tag::SHORT_MASK == tag::SHORT
    }

    #[inline(always)]
    pub fn short_text(&self) -> Option<&[u8]> {
        let length = (self.word() >> 4) as usize & SHORT_CAPACITY;
        // SAFETY: the word is little-endian, and a short word does not change behind a shared reference.
        self.is_short().then(|| unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast::<u8>().add(1), length) })
    }

    /// The text of a short word or a modest integer as one word, and its length.
    #[inline(always)]
    pub(crate) fn packed_text(&self) -> Option<(u64, usize)> {
        match self.short_text() {
            Some(text) => Some((self.word() >> 8, text.len())),
            None => packed::decimal(self.small_int()?),
        }
    }

    #[inline(always)]
    pub fn try_short(text: &[u8]) -> Option<Self> {
        if text.len() > SHORT_CAPACITY { None } else { Self::try_packed(packed::pack(text), text.len()) }
    }

    /// The same for packed text of at most seven bytes.
    #[inline(always)]
    pub(crate) fn try_packed(text: u64, length: usize) -> Option<Self> {
        // A byte that is not ASCII has its top bit set, and white space has it clear after the addition.
        let tops = packed::top_bits(length);
        let visible = text.wrapping_add(ONES * (0x80 - 0x21)) & tops == tops;
        let fits = text & tops == 0 && (length <= 1 || visible && !is_costly_number(text, length));
        fits.then(|| Self::immediate(text << 8 | (length as u64) << 4 | tag::SHORT))
    }

    /// The heap object, unless the value is immediate.
    #[inline(always)]
    pub fn obj(&self) -> Option<&Obj> {
        if self.word() & tag::POINTER_MASK != 0 {
            return None;
        }
        // SAFETY: a word with this tag holds a reference to an object. Saying that it is not null saves a test.
        unsafe {
            std::hint::assert_unchecked(self.word() != 0);
            Some(&*(self.word() as *const Obj))
        }
    }

    /// Starts to bring the heap object into the cache.
    #[inline(always)]
    pub(crate) fn prefetch(&self) {
        #[cfg(target_arch = "x86_64")]
        if let Some(obj) = self.obj() {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            // An object may straddle two lines of the cache.
            for part in [obj.ref_count.as_ptr().cast::<i8>(), obj.rep.as_ptr().cast()] {
                // SAFETY: a prefetch has no effect, and every such processor has the instruction.
                unsafe { _mm_prefetch::<_MM_HINT_T0>(part) };
            }
        }
    }

    /// The heap object, if it has the given type.
    #[inline(always)]
    pub fn obj_of(&self, kind: &'static ObjType) -> Option<&Obj> {
        self.obj().filter(|obj| obj.is(kind))
    }

    /// # Safety
    /// `obj` is a live object, and one of its references is given away.
    #[inline(always)]
    pub unsafe fn adopt(obj: NonNull<Obj>) -> Self {
        let word = obj.as_ptr() as u64;
        // SAFETY: an object is aligned. Saying so saves the tests of the tag.
        unsafe { std::hint::assert_unchecked(word & tag::POINTER_MASK == 0) };
        Self::immediate(word)
    }

    /// # Safety
    /// `rep` is valid for `kind`, which can print it, and is given away.
    #[inline(always)]
    pub unsafe fn with_rep(kind: &'static ObjType, rep: [usize; 2]) -> Self {
        // SAFETY: the object is new.
        unsafe { Self::adopt(Obj::allocate(Some(kind), rep)) }
    }

    /// Text in a heap object, however short, so that it can keep a parsed form.
    pub fn boxed_text(text: &[u8]) -> Self {
        let obj = Obj::allocate(None, [0; 2]);
        // SAFETY: the object is new.
        unsafe {
            obj.as_ref().install_text(text);
            Self::adopt(obj)
        }
    }

    /// Turns an immediate into a heap object.
    #[inline(always)]
    pub fn box_in_place(&mut self) -> &Obj {
        if self.obj().is_none() {
            self.0.set(Self::immediate(self.word()).boxed().into_word());
        }
        // SAFETY: the word is now a reference to an object.
        unsafe { &*(self.word() as *const Obj) }
    }

    #[inline(never)]
    fn boxed(self) -> Self {
        if let Some(text) = self.short_text() {
            return Self::boxed_text(text);
        }
        self.box_number();
        self
    }

    /// The heap object, with one reference for the caller to release.
    #[inline(always)]
    pub fn into_obj(mut self) -> NonNull<Obj> {
        let obj = NonNull::from(self.box_in_place());
        std::mem::forget(self);
        obj
    }

    /// The heap object of a value that is not a short word.
    #[inline]
    fn box_number(&self) -> &Obj {
        if let Some(int) = self.small_int() {
            self.0.set(numeric::boxed_int(int).into_word());
        } else if let Some(double) = self.small_double() {
            self.0.set(numeric::boxed_double(double).into_word());
        }
        self.obj().expect("only numbers are boxed behind a shared reference")
    }

    /// Whether a change in place would show through another reference.
    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        self.obj().is_some_and(Obj::is_shared)
    }

    /// The text, if getting it costs nothing.
    #[inline(always)]
    pub fn existing_bytes(&self) -> Option<&[u8]> {
        match self.obj() {
            Some(obj) => obj.existing_text(),
            None => self.short_text(),
        }
    }

    /// The text, in Tcl's modified UTF-8. This boxes an immediate number.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        self.existing_bytes().unwrap_or_else(|| self.make_bytes())
    }

    #[inline(never)]
    fn make_bytes(&self) -> &[u8] {
        self.box_number().text()
    }

    /// The text, with an immediate integer printed into `digits` rather than boxed.
    #[inline(always)]
    pub fn text<'a>(&'a self, digits: &'a mut Digits) -> &'a [u8] {
        match self.small_int() {
            Some(int) => digits.format(int).as_bytes(),
            None => self.bytes(),
        }
    }

    /// Adds the text to `buffer`, boxing nothing.
    #[inline]
    pub fn append_to(&self, buffer: &mut Vec<u8>) {
        match self.small_double() {
            Some(double) => number::print_double(double, buffer),
            None => buffer.extend_from_slice(self.text(&mut Digits::new())),
        }
    }

    /// Whether the text is empty, without making it for a number or a container.
    #[inline]
    pub fn is_empty(&self) -> bool {
        match self.obj() {
            None => self.word() == tag::SHORT,
            Some(obj) => obj.existing_text().map_or_else(|| self.prints_nothing(), <[u8]>::is_empty),
        }
    }

    fn prints_nothing(&self) -> bool {
        if let Some(items) = self.known_list() {
            items.is_empty()
        } else if let Some(dict) = self.known_dict() {
            dict.is_empty()
        } else if let Some(bytes) = self.known_byte_array() {
            bytes.is_empty()
        } else {
            self.known_number().is_none() && self.bytes().is_empty()
        }
    }

    #[inline(never)]
    fn has_same_text(&self, other: &Self) -> bool {
        match (self.existing_bytes(), other.existing_bytes()) {
            (Some(own), Some(others)) => own == others,
            (Some(text), None) if text.len() < 8 && other.small_int().is_some() => {
                numeric::canonical_int(text) == other.small_int()
            }
            (None, Some(text)) if text.len() < 8 && self.small_int().is_some() => {
                numeric::canonical_int(text) == self.small_int()
            }
            _ => self.prints_the_same(other),
        }
    }

    #[inline(never)]
    fn prints_the_same(&self, other: &Self) -> bool {
        if self.word() == tag::SHORT || other.word() == tag::SHORT {
            return self.is_empty() && other.is_empty();
        }
        self.text(&mut Digits::new()) == other.text(&mut Digits::new())
    }
}

/// Room for the text of an integer; see [`Value::text`].
pub type Digits = itoa::Buffer;

/// Whether packed ASCII text of two or more bytes may be a number other than plain digits.
#[inline(always)]
fn is_costly_number(text: u64, length: usize) -> bool {
    match text as u8 {
        b'0'..=b'9' => {
            let first_other = text.unbounded_shr(packed::non_digits(text, length).trailing_zeros() & !7) as u8;
            matches!(first_other, b'.' | b'e' | b'E' | b'x' | b'X' | b'o' | b'O' | b'b' | b'B')
        }
        b'+' | b'-' | b'.' => matches!((text >> 8) as u8, b'0'..=b'9' | b'.'),
        _ => false,
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        if let Some(obj) = self.obj() {
            obj.ref_count.set(obj.ref_count.get().wrapping_add(1));
        }
        Self::immediate(self.word())
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(obj) = self.obj() {
            let remaining = obj.ref_count.get().wrapping_sub(1);
            obj.ref_count.set(remaining);
            if remaining == 0 {
                // SAFETY: that was the last reference.
                unsafe { Obj::free(NonNull::new_unchecked(self.word() as *mut Obj)) };
            }
        }
    }
}

impl Default for Value {
    #[inline(always)]
    fn default() -> Self {
        Self::empty()
    }
}

/// Values are equal when their texts are.
impl PartialEq for Value {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        if self.word() == other.word() {
            return true;
        }
        let both_ints = self.word() & other.word() & tag::INT != 0;
        if both_ints || self.is_short() && other.is_short() {
            return false;
        }
        self.has_same_text(other)
    }
}

impl Eq for Value {}

impl PartialEq<[u8]> for Value {
    #[inline]
    fn eq(&self, other: &[u8]) -> bool {
        self.text(&mut Digits::new()) == other
    }
}

impl PartialEq<str> for Value {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        self == other.as_bytes()
    }
}

impl PartialEq<&str> for Value {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self == other.as_bytes()
    }
}

/// Takes text that is already in the internal form.
impl From<&[u8]> for Value {
    #[inline]
    fn from(text: &[u8]) -> Self {
        Self::try_short(text).unwrap_or_else(|| Self::boxed_text(text))
    }
}

impl<const N: usize> From<&[u8; N]> for Value {
    #[inline]
    fn from(text: &[u8; N]) -> Self {
        Self::from(&text[..])
    }
}

impl From<Vec<u8>> for Value {
    #[inline]
    fn from(text: Vec<u8>) -> Self {
        Self::from(&text[..])
    }
}

impl From<std::borrow::Cow<'_, [u8]>> for Value {
    #[inline]
    fn from(text: std::borrow::Cow<'_, [u8]>) -> Self {
        Self::from(&text[..])
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        let bytes = text.as_bytes();
        let is_plain = bytes.len() < 32 && bytes.iter().all(|byte| (1..0x80).contains(byte));
        if is_plain { bytes.into() } else { text::from_utf8(bytes).into() }
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::from(text.as_str())
    }
}

impl From<&Value> for Value {
    #[inline(always)]
    fn from(value: &Value) -> Self {
        value.clone()
    }
}

impl From<()> for Value {
    #[inline(always)]
    fn from((): ()) -> Self {
        Self::empty()
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&text::to_utf8(self.text(&mut Digits::new())))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.to_string(), formatter)
    }
}
