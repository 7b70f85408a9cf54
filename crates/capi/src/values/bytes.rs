//! Byte arrays.

use pinion_value::Value;

use crate::boundary::{FromC, Ignored, Out, Pointer, Target, c_length};

/// A null pointer asks for `length` bytes that the caller will fill.
pub unsafe fn Tcl_NewByteArrayObj(bytes: Pointer, length: i32) -> Value {
    let length = length.max(0);
    // SAFETY: a pointer that is not null holds `length` bytes.
    let given = unsafe { <&[u8]>::from_c((bytes, length)) };
    Value::byte_array(if bytes.is_null() { vec![0; length as usize] } else { given.to_vec() })
}

pub unsafe fn Tcl_DbNewByteArrayObj(bytes: Pointer, length: i32, _file: Ignored, _line: Ignored) -> Value {
    // SAFETY: the two functions ask the same of their callers.
    unsafe { Tcl_NewByteArrayObj(bytes, length) }
}

pub unsafe fn Tcl_SetByteArrayObj(target: Target, bytes: Pointer, length: i32) {
    // SAFETY: the two functions ask the same of their callers.
    target.unshared("Tcl_SetByteArrayObj").assign(unsafe { Tcl_NewByteArrayObj(bytes, length) });
}

pub fn Tcl_GetByteArrayFromObj(object: Target, length: Out<i32>) -> *mut u8 {
    let bytes = object.view().lend_bytes();
    length.set(c_length(bytes.len()));
    bytes.cast()
}

pub fn Tcl_SetByteArrayLength(target: Target, length: i32) -> *mut u8 {
    let mut value = target.unshared("Tcl_SetByteArrayLength");
    let bytes = value.byte_array_mut();
    bytes.resize(length.max(0) as usize, 0);
    bytes.as_mut_ptr()
}
