//! Any parsed form of a value's text, kept in the value: bytecode, a regular expression, a format.
//!
//! The representation is an `Rc<dyn Any>`, which fills both words. The text is always there beside it.

use std::any::Any;
use std::mem::{ManuallyDrop, transmute};
use std::rc::Rc;

use crate::Value;
use crate::obj::{Obj, ObjType};

const fn cache_type(name: &'static std::ffi::CStr) -> ObjType {
    ObjType { free_rep: Some(free), duplicate_rep: Some(duplicate_nothing), ..ObjType::named(name) }
}

static PARSED: ObjType = cache_type(c"parsed");
/// The same as [`PARSED`], under the name that C programs look for.
pub static BYTECODE: ObjType = cache_type(c"bytecode");

#[inline(always)]
unsafe fn held(obj: &Obj) -> ManuallyDrop<Rc<dyn Any>> {
    // SAFETY: the caller knows that `store` wrote the representation.
    unsafe { transmute(obj.rep.get()) }
}

unsafe extern "C" fn free(obj: &Obj) {
    // SAFETY: the object has one of the types above.
    drop(ManuallyDrop::into_inner(unsafe { held(obj) }));
}

extern "C" fn duplicate_nothing(_: &Obj, _: &Obj) {}

impl Value {
    /// What [`Value::cache`] last kept here, if it is a `T`.
    #[inline]
    pub fn cached<T: 'static>(&self) -> Option<Rc<T>> {
        let obj = self.obj().filter(|obj| obj.is(&BYTECODE) || obj.is(&PARSED))?;
        // SAFETY: the type was just checked.
        Rc::clone(&*unsafe { held(obj) }).downcast().ok()
    }

    /// Keeps `parsed` until the value is read as something else. An immediate keeps nothing.
    pub fn cache<T: 'static>(&self, parsed: Rc<T>) {
        self.store(&PARSED, parsed);
    }

    pub fn cache_bytecode<T: 'static>(&self, code: Rc<T>) {
        self.store(&BYTECODE, code);
    }

    fn store(&self, kind: &'static ObjType, parsed: Rc<dyn Any>) {
        let Some(obj) = self.obj() else { return };
        obj.text();
        if obj.existing_text().is_some() {
            // SAFETY: a wide pointer is two words, which `held` reads back; the text keeps the meaning.
            unsafe { obj.replace_rep(Some(kind), transmute::<Rc<dyn Any>, [usize; 2]>(parsed)) };
        }
    }
}
