//! `Tcl_GetIndexFromObj`: finding a word in a C table of names.

use pinion_value::choice::choose;
use pinion_value::obj::ObjType;
use pinion_value::{Error, Value};

use crate::boundary::{Ignored, Object, Out, Pointer, c_text};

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

pub unsafe fn Tcl_GetIndexFromObjStruct(
    _interp: Ignored,
    word: Object,
    table: Pointer,
    stride: i32,
    what: *const u8,
    flags: i32,
    result: Out<i32>,
) -> Result<(), Error> {
    let (table, stride) = (table.expose_provenance(), size_of::<Pointer>().max(stride.max(0) as usize));
    if let Some([known_table, place]) = word.obj_of(&INDEX).map(|obj| obj.rep.get())
        && (known_table, place >> 32) == (table, stride)
    {
        result.set(place as i32);
        return Ok(());
    }
    // SAFETY: the table ends with a null name, and the index representation owns nothing and has the text beside it.
    unsafe {
        let names = (0..).map(|index| name_at(table, stride, index)).take_while(|name| !name.is_null());
        let what = String::from_utf8_lossy(c_text(what));
        let index = choose(word.bytes(), names.map(|name| c_text(name)), &what, flags & TCL_EXACT != 0)?;
        word.obj().inspect(|obj| obj.replace_rep(Some(&INDEX), [table, stride << 32 | index]));
        result.set(index as i32);
    }
    Ok(())
}

pub unsafe fn Tcl_GetIndexFromObj(
    interp: Ignored,
    word: Object,
    table: Pointer,
    what: *const u8,
    flags: i32,
    result: Out<i32>,
) -> Result<(), Error> {
    // SAFETY: an array of strings is a table whose stride is one pointer.
    unsafe { Tcl_GetIndexFromObjStruct(interp, word, table, size_of::<Pointer>() as i32, what, flags, result) }
}
