//! `Tcl_GetIndexFromObj`: finding a word in a C table of names.

use pinion_value::choice::choose;
use pinion_value::obj::ObjType;
use pinion_value::{Error, Value};

use crate::boundary::{Ignored, Out, Pointer, Target, c_text};

const TCL_EXACT: i32 = 1;

/// The representation is the table's address, then its stride in the upper half of a word and the index in the lower.
static INDEX: ObjType = ObjType::named(c"index");

/// # Safety
/// The table has an entry at `index` that starts with a string pointer.
unsafe fn name_at(table: usize, stride: usize, index: usize) -> *const u8 {
    // SAFETY: the caller's promise.
    unsafe { *((table + stride * index) as *const *const u8) }
}

/// The whole name that a word has been found to abbreviate.
pub fn full_name(word: &Value) -> Option<&[u8]> {
    let [table, place] = word.obj_of(&INDEX)?.rep.get();
    // SAFETY: the manual requires a table to outlive the objects that were looked up in it.
    Some(unsafe { c_text(name_at(table, place >> 32, place as u32 as usize)) })
}

/// # Safety
/// The table ends with a null name, and `what` is a C string.
unsafe fn look_up(word: &Value, table: usize, stride: usize, what: *const u8, flags: i32) -> Result<i32, Error> {
    // SAFETY: the caller's promise. The index representation owns nothing, and has the text beside it.
    unsafe {
        let names = (0..).map(|index| name_at(table, stride, index)).take_while(|name| !name.is_null());
        let text = word.bytes();
        let index = match names.clone().position(|name| is_same(name, text)).filter(|_| !text.is_empty()) {
            Some(index) => index,
            None => {
                let what = String::from_utf8_lossy(c_text(what));
                choose(text, names.map(|name| c_text(name)), &what, flags & TCL_EXACT != 0)?
            }
        };
        word.obj().inspect(|obj| obj.replace_rep(Some(&INDEX), [table, stride << 32 | index]));
        Ok(index as i32)
    }
}

/// # Safety
/// `name` is a C string.
unsafe fn is_same(name: *const u8, text: &[u8]) -> bool {
    // SAFETY: no byte after the terminator is read.
    unsafe {
        text.iter().enumerate().all(|(at, &byte)| byte != 0 && *name.add(at) == byte) && *name.add(text.len()) == 0
    }
}

#[inline(always)]
pub unsafe fn Tcl_GetIndexFromObjStruct(
    _interp: Ignored,
    word: Target,
    table: Pointer,
    stride: i32,
    what: *const u8,
    flags: i32,
    result: Out<i32>,
) -> Result<(), Error> {
    let (table, stride) = (table.expose_provenance(), size_of::<Pointer>().max(stride.max(0) as usize));
    let known = |word: &Value| {
        let [known_table, place] = word.obj_of(&INDEX)?.rep.get();
        ((known_table, place >> 32) == (table, stride)).then_some(place as i32)
    };
    // SAFETY: the manual asks the same of the caller.
    word.read(known, move |word| unsafe { look_up(word, table, stride, what, flags) }).map(|index| result.set(index))
}

pub unsafe fn Tcl_GetIndexFromObj(
    interp: Ignored,
    word: Target,
    table: Pointer,
    what: *const u8,
    flags: i32,
    result: Out<i32>,
) -> Result<(), Error> {
    // SAFETY: an array of strings is a table whose stride is one pointer.
    unsafe { Tcl_GetIndexFromObjStruct(interp, word, table, size_of::<Pointer>() as i32, what, flags, result) }
}
