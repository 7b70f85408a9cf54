//! Values as binary data. Each byte is the character of that number.
//!
//! The second word of the representation is [`EXACT`] if the bytes are known to say all that the text does.

use std::rc::Rc;

use crate::obj::{Obj, ObjType};
use crate::{Error, Value, check_size, counted, interrupt, search, text};

pub static BYTE_ARRAY: ObjType = ObjType {
    free_rep: Some(counted::free::<Vec<u8>>),
    duplicate_rep: Some(counted::duplicate::<Vec<u8>>),
    update_text: Some(print),
    ..ObjType::named(c"bytearray")
};

const EXACT: usize = 1;

fn mark_exact(obj: &Obj) {
    obj.rep.set([obj.rep.get()[0], EXACT]);
}

unsafe extern "C" fn print(obj: &Obj) {
    mark_exact(obj);
    // SAFETY: the object is a byte array.
    let bytes = unsafe { counted::share::<Vec<u8>>(obj) };
    if bytes.is_ascii() && search::memchr(0, &bytes).is_none() {
        return obj.install_text(&bytes);
    }
    text_of(&bytes).map_or_else(interrupt::defer, |text| obj.install_text(&text));
}

fn text_of(bytes: &[u8]) -> Result<Vec<u8>, Error> {
    let length = bytes.len() + bytes.iter().filter(|&&byte| byte as i8 <= 0).count();
    // As with any other copy, short text is made whatever the limits say.
    let is_long = length > 1 << 16;
    if is_long {
        check_size(length)?;
    }
    let mut printed = Vec::with_capacity(length);
    for stretch in bytes.chunks(interrupt::STRETCH) {
        stretch.iter().for_each(|&byte| text::push(&mut printed, byte.into()));
        if is_long {
            interrupt::poll()?;
        }
    }
    Ok(printed)
}

impl Value {
    pub fn byte_array(bytes: Vec<u8>) -> Self {
        // SAFETY: a byte array's representation is a counted vector.
        unsafe { Self::with_rep(&BYTE_ARRAY, counted::rep(Rc::new(bytes))) }
    }

    #[inline]
    pub fn known_byte_array(&self) -> Option<Rc<Vec<u8>>> {
        // SAFETY: the object is a byte array.
        self.obj_of(&BYTE_ARRAY).map(|obj| unsafe { counted::share(obj) })
    }

    /// The bytes, if they are all that the value has. Beside text they may have lost the top of a character.
    #[inline]
    pub fn pure_byte_array(&self) -> Option<Rc<Vec<u8>>> {
        if self.existing_bytes().is_some() { None } else { self.known_byte_array() }
    }

    /// The bytes, if they are the value's characters. Indexing these saves a conversion in each direction when a
    /// script treats one value as both text and binary data.
    #[inline]
    pub fn exact_byte_array(&self) -> Option<Rc<Vec<u8>>> {
        let obj = self.obj_of(&BYTE_ARRAY)?;
        self.known_byte_array().filter(|_| obj.existing_text().is_none() || obj.rep.get()[1] == EXACT)
    }

    /// The low eight bits of each character.
    #[inline]
    pub fn as_byte_array(&self) -> Rc<Vec<u8>> {
        self.known_byte_array().unwrap_or_else(|| self.convert_to_byte_array())
    }

    fn convert_to_byte_array(&self) -> Rc<Vec<u8>> {
        let mut digits = crate::Digits::new();
        let text = self.text(&mut digits);
        let bytes =
            Rc::new(if text.is_ascii() { text.to_vec() } else { text::units(text).map(|unit| unit as u8).collect() });
        if let Some(obj) = self.obj().filter(|obj| obj.existing_text().is_some()) {
            // SAFETY: a byte array's representation is a counted vector.
            unsafe { obj.replace_rep(Some(&BYTE_ARRAY), counted::rep(Rc::clone(&bytes))) };
            if text.iter().fold(0, |greatest, &byte| byte.max(greatest)) <= 0xc3 {
                mark_exact(obj);
            }
        }
        bytes
    }

    /// The bytes, ready for a change in place. They are copied only if they are shared.
    pub fn byte_array_mut(&mut self) -> &mut Vec<u8> {
        let bytes = self.as_byte_array();
        if self.obj_of(&BYTE_ARRAY).is_none_or(Obj::is_shared) {
            *self = Self::byte_array(Rc::unwrap_or_clone(bytes));
        } else {
            drop(bytes);
        }
        // SAFETY: the value is now the only reference to a byte array, and is borrowed as long as the result.
        unsafe { counted::make_mut(self.box_in_place()) }
    }
}
