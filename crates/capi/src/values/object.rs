//! Objects of any type, and the registry of types.

use std::ptr::{self, NonNull};
use std::sync::{Mutex, MutexGuard};

use pinion_value::obj::{Obj, ObjType};
use pinion_value::{Error, Value, byte_array, cache, dict, index, list, numeric, string};

use crate::boundary::{Held, Ignored, IntoC, Object, Pointer, TCL_OK, Target, c_text};
use crate::utility::panic::fail;
use crate::utility::sync::locked;

pub fn Tcl_NewObj() -> Value {
    Value::boxed_text(b"")
}

pub fn Tcl_DbNewObj(_file: Ignored, _line: Ignored) -> Value {
    Tcl_NewObj()
}

pub fn Tcl_DuplicateObj(original: &Obj) -> Value {
    // SAFETY: a duplicate has one reference.
    unsafe { Value::adopt(original.duplicate()) }
}

pub unsafe fn TclFreeObj(obj: *mut Obj) {
    // SAFETY: the caller has released the last reference.
    unsafe { Obj::free(NonNull::new_unchecked(obj)) }
}

pub fn Tcl_DbIncrRefCount(value: Value, _file: Ignored, _line: Ignored) {
    std::mem::forget(value);
}

pub fn Tcl_DbDecrRefCount(object: Held, _file: Ignored, _line: Ignored) {
    let value = object.adopt();
    value.as_ref().and_then(Value::obj).inspect(|obj| obj.ref_count.set(obj.ref_count.get().max(1)));
}

pub fn Tcl_DbIsShared(obj: &Obj, _file: Ignored, _line: Ignored) -> bool {
    obj.is_shared()
}

pub unsafe fn Tcl_InvalidateStringRep(obj: &Obj) {
    // SAFETY: the caller has changed the representation, and so holds the only reference.
    unsafe { obj.discard_text() }
}

/// Types that Tcl has and Pinion has no use for. Programs look them up, and must not be given null, since that is
/// the type of every plain string.
static UNUSED_TYPES: [ObjType; 5] = [
    ObjType::named(c"boolean"),
    ObjType::named(c"regexp"),
    ObjType::named(c"cmdName"),
    ObjType::named(c"procbody"),
    ObjType::named(c"array search"),
];

fn registered_types() -> MutexGuard<'static, Vec<&'static ObjType>> {
    static TYPES: Mutex<Vec<&ObjType>> = Mutex::new(Vec::new());
    let mut types = locked(&TYPES);
    if types.is_empty() {
        types.extend([&numeric::INT, &numeric::DOUBLE, &string::STRING, &byte_array::BYTE_ARRAY]);
        types.extend([&list::LIST, &dict::DICT, &cache::BYTECODE, &index::END_OFFSET]);
        types.extend(&UNUSED_TYPES);
    }
    types
}

fn name_of(kind: &ObjType) -> &[u8] {
    // SAFETY: a type's name is a static string.
    unsafe { c_text(kind.name.cast()) }
}

pub fn Tcl_RegisterObjType(new: &'static ObjType) {
    let mut types = registered_types();
    types.retain(|kind| name_of(kind) != name_of(new));
    types.push(new);
}

pub fn Tcl_GetObjType(name: &[u8]) -> Option<&'static ObjType> {
    registered_types().iter().copied().find(|kind| name_of(kind) == name)
}

pub fn Tcl_AppendAllObjTypes(_interp: Ignored, list: Target) -> Result<(), Error> {
    let names: Vec<Value> = registered_types().iter().map(|kind| name_of(kind).into()).collect();
    super::list::change_list(list, "Tcl_ListObjAppendElement", |list| list.extend(names))
}

pub unsafe fn Tcl_ConvertToType(interp: Pointer, object: Object, kind: &'static ObjType) -> i32 {
    let Some(obj) = object.obj().filter(|obj| !obj.is(kind)) else { return TCL_OK };
    // SAFETY: the interpreter is null or live, which is all that a type's converter and `into_c` ask.
    unsafe {
        match kind.set_from_any {
            Some(convert) => convert(interp, obj),
            None => convert_to_own_type(&object, kind).into_c(interp),
        }
    }
}

fn convert_to_own_type(value: &Value, kind: &ObjType) -> Result<(), Error> {
    if ptr::eq(kind, &numeric::INT) {
        value.as_int().map(drop)
    } else if ptr::eq(kind, &numeric::DOUBLE) {
        value.as_double().map(drop)
    } else if ptr::eq(kind, &index::END_OFFSET) {
        value.as_index().map(drop)
    } else if ptr::eq(kind, &list::LIST) {
        value.make_list()
    } else if ptr::eq(kind, &dict::DICT) {
        value.as_dict().map(drop)
    } else if ptr::eq(kind, &byte_array::BYTE_ARRAY) {
        drop(value.as_byte_array());
        Ok(())
    } else if ptr::eq(kind, &string::STRING) {
        value.bytes();
        // SAFETY: the text keeps the meaning, and counting its characters makes it a string.
        value.obj().inspect(|obj| unsafe { obj.replace_rep(None, [0; 2]) });
        value.char_len();
        Ok(())
    } else if ptr::eq(kind, &UNUSED_TYPES[0]) {
        super::number::strict_boolean(value.bytes()).and_then(|_| value.as_bool()).map(drop)
    } else if ptr::eq(kind, &cache::BYTECODE) || UNUSED_TYPES.as_ptr_range().contains(&ptr::from_ref(kind)) {
        // These are only caches, which Pinion fills when it first needs them.
        Ok(())
    } else {
        fail(&format!("may not convert object to type {}", String::from_utf8_lossy(name_of(kind))))
    }
}
