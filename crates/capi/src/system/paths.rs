//! File names: splitting, joining, translating and normalising them.
//!
//! Several functions lend C something that belongs to the name. That is kept in the name's object, as a [`Loans`].

use std::cell::RefCell;
use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;

use pinion_system::fs::{self, path};
use pinion_value::{Error, Value};

use super::file_driver::InternalRep;
use crate::boundary::{Held, Ignored, Object, Out};
use crate::utility::dstring::DString;
use crate::utility::list_text::store_strings;
use crate::utility::memory::allocate_text;

const ABSOLUTE: i32 = 0;
const RELATIVE: i32 = 1;

#[derive(Default)]
pub struct Loans {
    normalized: RefCell<Value>,
    native: RefCell<Value>,
    pub internal: RefCell<Option<InternalRep>>,
}

impl Loans {
    pub fn of(name: &Value) -> Rc<Loans> {
        name.cached().unwrap_or_else(|| {
            let loans = Rc::<Loans>::default();
            name.cache(Rc::clone(&loans));
            loans
        })
    }
}

/// Lends `text`, in the object that was lent before if that still has the right text.
fn lend(loan: &RefCell<Value>, text: &[u8]) -> Held {
    let mut loan = loan.borrow_mut();
    if *loan != *text {
        *loan = Value::boxed_text(text);
    }
    Held::by(&mut loan)
}

pub fn Tcl_FSGetNormalizedPath(_interp: Ignored, name: Object) -> Result<Held, Error> {
    fs::normalize(&name).map(|normalized| lend(&Loans::of(&name).normalized, normalized.bytes()))
}

pub fn Tcl_FSGetNativePath(name: Object) -> Option<*const u8> {
    let native = fs::normalize(&name)
        .and_then(|name| fs::native_path(&name))
        .ok()
        .filter(|_| fs::virtual_owner(&name).is_none())?;
    Some(lend(&Loans::of(&name).native, native.as_os_str().as_bytes()).text())
}

pub fn Tcl_FSGetTranslatedPath(_interp: Ignored, name: Object) -> Result<Held, Error> {
    path::translate(name.bytes()).map(|translated| Held::counted(translated.into()))
}

pub fn Tcl_FSGetTranslatedStringPath(_interp: Ignored, name: Object) -> Result<*mut u8, Error> {
    path::translate(name.bytes()).map(|translated| allocate_text(&translated))
}

pub fn Tcl_TranslateFileName(_interp: Ignored, name: &[u8], string: &mut DString) -> Result<*mut u8, Error> {
    path::translate(name).map(|translated| string.initialize().append(&*translated))
}

pub fn Tcl_FSConvertToPathType(_interp: Ignored, name: Object) -> Result<(), Error> {
    path::translate(name.bytes()).map(drop)
}

pub fn Tcl_FSEqualPaths(first: Option<Object>, second: Option<Object>) -> bool {
    let normalized = |name: &Value| fs::normalize(name).ok();
    first.zip(second).is_some_and(|(first, second)| {
        *first == *second || normalized(&first).is_some_and(|first| Some(first) == normalized(&second))
    })
}

pub fn Tcl_GetPathType(name: &[u8]) -> i32 {
    if path::is_absolute(name) { ABSOLUTE } else { RELATIVE }
}

pub fn Tcl_FSGetPathType(name: Object) -> i32 {
    Tcl_GetPathType(name.bytes())
}

pub fn Tcl_SplitPath(name: &[u8], count: Out<i32>, array: Out<*mut *mut u8>) {
    store_strings(&path::split(name).iter().map(Value::bytes).collect::<Vec<_>>(), count, array);
}

pub fn Tcl_FSSplitPath(name: Object, count: Out<i32>) -> Value {
    let parts = path::split(name.bytes());
    count.set(parts.len() as i32);
    parts.into()
}

pub fn Tcl_JoinPath(parts: Vec<&[u8]>, string: &mut DString) -> *mut u8 {
    string.append(path::join(parts).bytes())
}

pub fn Tcl_FSJoinPath(list: Object, count: i32) -> Option<Value> {
    Some(path::join(list.as_list().ok()?.iter().take(count.try_into().unwrap_or(usize::MAX)).map(Value::bytes)))
}

pub fn Tcl_FSJoinToPath(base: Option<Object>, parts: &[Value]) -> Value {
    path::join(base.as_deref().into_iter().chain(parts).map(Value::bytes))
}

pub fn Tcl_FSPathSeparator(name: Object) -> Option<Value> {
    fs::owner(&name).ok().map(|owner| owner.separator(&name))
}

pub fn Tcl_FSGetCwd(_interp: Ignored) -> Result<Held, Error> {
    fs::working_directory().map(Held::counted)
}

pub fn Tcl_GetCwd(_interp: Ignored, string: &mut DString) -> Result<*mut u8, Error> {
    fs::working_directory().map(|folder| string.initialize().append(folder.bytes()))
}
