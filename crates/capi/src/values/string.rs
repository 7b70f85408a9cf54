//! Values as text.

use std::ptr::NonNull;
use std::rc::Rc;

use pinion_value::obj::{EMPTY_TEXT, Obj};
use pinion_value::{Value, list_text, memory, text};

use crate::boundary::{Ignored, Object, Out, Target, VaList, c_length};
use crate::utility::panic::fail;
use crate::utility::utf::from_units;

pub fn Tcl_NewStringObj(text: &[u8]) -> Value {
    Value::boxed_text(text)
}

pub fn Tcl_DbNewStringObj(text: &[u8], _file: Ignored, _line: Ignored) -> Value {
    Tcl_NewStringObj(text)
}

pub fn Tcl_SetStringObj(target: Target, text: &[u8]) {
    target.unshared("Tcl_SetStringObj").assign_text(text);
}

#[inline]
pub fn Tcl_GetString(obj: &Obj) -> *const u8 {
    obj.text();
    match obj.bytes.get() {
        start if start.is_null() => fail("max size for a Tcl value (2147483647 bytes) exceeded"),
        start => start,
    }
}

pub fn Tcl_GetStringFromObj(obj: &Obj, length: Out<i32>) -> *const u8 {
    let start = Tcl_GetString(obj);
    length.set(obj.length.get());
    start
}

pub fn Tcl_AppendToObj(target: Target, text: &[u8]) {
    target.unshared("Tcl_AppendLimitedToObj").append_text(text);
}

/// Appends at most `limit` bytes, of which the last are `ellipsis` if the text is cut short.
pub fn append_limited(out: &mut Vec<u8>, text: &[u8], limit: usize, ellipsis: &[u8]) {
    if text.len() <= limit {
        return out.extend_from_slice(text);
    }
    let ellipsis = text::truncate(ellipsis, limit);
    out.extend_from_slice(text::truncate(text, limit - ellipsis.len()));
    out.extend_from_slice(ellipsis);
}

pub fn Tcl_AppendLimitedToObj(target: Target, text: &[u8], limit: i32, ellipsis: Option<&[u8]>) {
    let mut limited = Vec::new();
    append_limited(&mut limited, text, limit.max(0) as usize, ellipsis.unwrap_or(b"..."));
    Tcl_AppendToObj(target, &limited);
}

pub fn Tcl_AppendStringsToObj(target: Target, strings: &mut VaList) {
    let mut value = target.unshared("Tcl_AppendStringsToObj");
    strings.strings().for_each(|text| value.append_text(text));
}

pub fn Tcl_AppendStringsToObjVA(target: Target, strings: &mut VaList) {
    Tcl_AppendStringsToObj(target, strings);
}

pub fn Tcl_AppendObjToObj(target: Target, suffix: Object) {
    let mut value = target.regardless();
    match suffix.pure_byte_array() {
        Some(bytes) if value.is_empty() || value.pure_byte_array().is_some() => {
            value.byte_array_mut().extend_from_slice(&bytes)
        }
        _ => value.append_text(suffix.bytes()),
    }
}

pub fn Tcl_ConcatObj(parts: &[Value]) -> Value {
    Value::boxed_text(&list_text::concat(parts.iter().map(Value::bytes)))
}

pub fn Tcl_AttemptSetObjLength(target: Target, length: i32) -> bool {
    let Ok(length) = usize::try_from(length) else { return false };
    let value = target.unshared("Tcl_AttemptSetObjLength");
    let obj = value.obj();
    obj.text();
    let old = Some(obj.bytes.get()).filter(|&old| old != EMPTY_TEXT.as_ptr()).and_then(NonNull::new);
    // SAFETY: the object is unshared and owns `old`. The new block has room for the text and its terminator.
    unsafe {
        let new = match old {
            Some(old) if memory::capacity(old.as_ptr()) > length => old.as_ptr(),
            _ => memory::try_reallocate(old.map_or(std::ptr::null_mut(), NonNull::as_ptr), length + 1),
        };
        if new.is_null() {
            return false;
        }
        new.add(length).write(0);
        obj.bytes.set(new);
        obj.length.set(length as i32);
        obj.replace_rep(None, [0; 2]);
    }
    true
}

pub fn Tcl_SetObjLength(target: Target, length: i32) {
    target.unshared("Tcl_SetObjLength");
    if length < 0 {
        fail(&format!("Tcl_SetObjLength: negative length requested: {length} (integer overflow?)"));
    } else if !Tcl_AttemptSetObjLength(target, length) {
        fail(&format!("unable to alloc {length} bytes"));
    }
}

/// The UTF-16 form that C has borrowed, with its terminator. The functions below keep it in its object.
struct Units(Vec<u16>);

pub fn Tcl_GetUnicodeFromObj(object: Object, length: Out<i32>) -> *const u16 {
    let units = object.cached().unwrap_or_else(|| {
        let units = Rc::new(Units(text::units(object.bytes()).chain([0]).collect()));
        object.cache(Rc::clone(&units));
        units
    });
    length.set(c_length(units.0.len() - 1));
    units.0.as_ptr()
}

pub fn Tcl_GetUnicode(object: Object) -> *const u16 {
    Tcl_GetUnicodeFromObj(object, Out::UNWANTED)
}

#[inline(always)]
fn char_length(value: &Value) -> usize {
    value.cached::<Units>().map_or_else(|| value.char_len(), |units| units.0.len() - 1)
}

/// Where a character starts. The quick way would take from the object the units that C has borrowed.
pub fn byte_offset(value: &Value, index: usize) -> usize {
    match value.cached::<Units>() {
        Some(units) if units.0.len() - 1 == value.bytes().len() => index.min(value.bytes().len()),
        None if index > 0 => value.byte_offset(index),
        _ => text::offset(value.bytes(), index),
    }
}

pub fn Tcl_GetCharLength(object: Object) -> usize {
    char_length(&object)
}

pub fn Tcl_GetUniChar(object: Object, index: i32) -> u16 {
    let Some(index) = usize::try_from(index).ok().filter(|&index| index < char_length(&object)) else {
        return 0xFFFD;
    };
    if let Some(units) = object.cached::<Units>() {
        units.0[index]
    } else if let Some(bytes) = object.pure_byte_array() {
        bytes[index].into()
    } else {
        text::decode(&object.bytes()[object.byte_offset(index)..]).0
    }
}

pub fn Tcl_GetRange(object: Object, first: i32, last: i32) -> Value {
    let length = char_length(&object);
    let end = usize::try_from(last).map_or(length, |last| length.min(last + 1));
    let start = end.min(first.max(0) as usize);
    if let Some(units) = object.cached::<Units>() {
        Tcl_NewUnicodeObj(&units.0[start..end])
    } else if let Some(bytes) = object.pure_byte_array() {
        Value::byte_array(bytes[start..end].to_vec())
    } else {
        object.bytes()[object.byte_offset(start)..object.byte_offset(end)].into()
    }
}

pub fn Tcl_NewUnicodeObj(units: &[u16]) -> Value {
    let value = Value::boxed_text(&from_units(units));
    value.char_len();
    value
}

pub fn Tcl_SetUnicodeObj(target: Target, units: &[u16]) {
    target.unshared("Tcl_SetUnicodeObj").assign(Tcl_NewUnicodeObj(units));
}

pub fn Tcl_AppendUnicodeToObj(target: Target, units: &[u16]) {
    target.unshared("Tcl_AppendUnicodeToObj").append_text(&from_units(units));
}
