//! How values cross: a `Tcl_Obj *` is a [`Value`] that is never an immediate.
//!
//! C counts references differently: a new object has none, and may be used, even passed in, while it has none. So a
//! parameter says what the function does with the object: a `Value` is consumed, an [`Object`] is only looked at, and
//! a [`Target`] is changed. A returned `Value` is a new object, and a [`Held`] is one that something else keeps alive.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use pinion_value::obj::{Obj, ObjType};
use pinion_value::{Error, Value, numeric};

use super::{CLayout, FromC, Pointer};
use crate::utility::panic::fail;

impl CLayout for Value {}
impl CLayout for Obj {}
impl CLayout for ObjType {}

#[inline(always)]
fn add_references(obj: &Obj, count: i32) {
    // Tk converts objects on its stack whose count it never set.
    obj.ref_count.set(obj.ref_count.get().wrapping_add(count));
}

/// An object that stays alive during the function, which does not free it for having come with no references.
pub struct Object {
    value: ManuallyDrop<Value>,
    was_floating: bool,
}

impl Object {
    #[inline(always)]
    pub fn new(value: &Value) -> Object {
        let was_floating = value.obj().is_some_and(|obj| obj.ref_count.get() < 1);
        Object { value: ManuallyDrop::new(value.clone()), was_floating }
    }
}

impl Deref for Object {
    type Target = Value;

    #[inline(always)]
    fn deref(&self) -> &Value {
        &self.value
    }
}

impl Drop for Object {
    #[inline(always)]
    fn drop(&mut self) {
        if self.was_floating {
            self.value.obj().inspect(|obj| add_references(obj, -1));
        } else {
            // Its other holder, such as the interpreter's result, may have let go meanwhile.
            drop(std::mem::take(&mut *self.value));
        }
    }
}

/// An object that the function changes in place, or that it can most often read without taking a reference.
#[derive(Clone, Copy)]
pub struct Target {
    obj: NonNull<Obj>,
    was_shared: bool,
}

impl Target {
    /// The object of a value that is not shared.
    pub fn of(value: &mut Value) -> Target {
        Target { obj: value.box_in_place().into(), was_shared: value.is_shared() }
    }

    /// The object with its true count, for a function that lends C something to change if it is unshared.
    #[inline]
    pub fn view(self) -> ManuallyDrop<Value> {
        // SAFETY: the object is live during the call, and the value never releases a reference.
        ManuallyDrop::new(unsafe { Value::adopt(self.obj) })
    }

    /// What `known` finds in the object as it is, or else what `convert` makes of it. `known` must not clone the value.
    #[inline(always)]
    pub fn read<T>(
        self,
        known: impl FnOnce(&Value) -> Option<T>,
        convert: impl FnOnce(&Value) -> Result<T, Error>,
    ) -> Result<T, Error> {
        #[cold]
        #[inline(never)]
        fn holding<T>(target: Target, convert: impl FnOnce(&Value) -> T) -> T {
            convert(&Object::new(&target.view()))
        }
        known(&self.view()).map_or_else(|| holding(self, convert), Ok)
    }

    /// Lends the object as a value with one reference. `function` is named in the panic if it was shared.
    #[inline(always)]
    pub fn unshared(self, function: &str) -> Unshared {
        #[cold]
        #[inline(never)]
        fn refuse(function: &str) -> ! {
            fail(&format!("{function} called with shared object"))
        }
        if self.was_shared {
            refuse(function);
        }
        self.regardless()
    }

    /// The same without the check, for the few functions that Tcl lets change a shared object.
    #[inline]
    pub fn regardless(self) -> Unshared {
        // SAFETY: the object is live during the call, and the value never releases its reference.
        let (count, value) = unsafe { (self.obj.as_ref().ref_count.replace(1), Value::adopt(self.obj)) };
        Unshared { value: ManuallyDrop::new(value), other_references: count.wrapping_sub(1) }
    }
}

/// Use only those methods of `Value` that keep an unshared object where it is: convert first, then change.
pub struct Unshared {
    value: ManuallyDrop<Value>,
    other_references: i32,
}

impl Unshared {
    #[inline(always)]
    pub fn obj(&self) -> &Obj {
        self.value.obj().expect("a target stays on the heap")
    }

    /// Makes the object mean what `value` does.
    #[inline(never)]
    pub fn assign(&mut self, value: impl Into<Value>) {
        let mut source = value.into();
        if source.box_in_place().is_shared() {
            // SAFETY: a duplicate has one reference.
            source = unsafe { Value::adopt(source.box_in_place().duplicate()) };
        }
        let (target, source) = (self.obj(), source.box_in_place());
        target.bytes.swap(&source.bytes);
        target.length.swap(&source.length);
        target.kind.swap(&source.kind);
        target.rep.swap(&source.rep);
    }

    /// The object, if its representation owns nothing and so can simply be overwritten.
    #[inline(always)]
    fn plain(&self) -> Option<&Obj> {
        Some(self.obj()).filter(|obj| obj.kind.get().is_none_or(|kind| kind.free_rep.is_none()))
    }

    #[inline(always)]
    pub fn assign_int(&mut self, int: i64) {
        self.assign_number(&numeric::INT, int as usize);
    }

    #[inline(always)]
    pub fn assign_double(&mut self, double: f64) {
        self.assign_number(&numeric::DOUBLE, double.to_bits() as usize);
    }

    #[inline(always)]
    fn assign_number(&mut self, kind: &'static ObjType, bits: usize) {
        // SAFETY: any bits are an int or a double, and nothing borrows the text of an unshared object.
        unsafe {
            let Some(obj) = self.plain() else { return self.assign(Value::with_rep(kind, [bits, 0])) };
            obj.kind.set(Some(kind));
            obj.rep.set([bits, 0]);
            obj.length.set(0);
            obj.discard_text();
        }
    }

    /// Makes the object a string, whose text may be part of the old one.
    #[inline]
    pub fn assign_text(&mut self, text: &[u8]) {
        let Some(obj) = self.plain() else { return self.assign(Value::boxed_text(text)) };
        // SAFETY: nothing else borrows the text of an unshared object.
        unsafe { obj.replace_text(text) };
        obj.kind.set(None);
        obj.rep.set([0; 2]);
    }

    /// Appends text, which may be part of the object's own.
    #[inline]
    pub fn append_text(&mut self, text: &[u8]) {
        let is_own = self.existing_bytes().is_some_and(|own| own.as_ptr_range().contains(&text.as_ptr()));
        let appended = if is_own { self.append(&Vec::from(text)) } else { self.append(text) };
        appended.unwrap_or_else(|error| fail(&error.to_string()));
    }
}

impl Deref for Unshared {
    type Target = Value;

    #[inline(always)]
    fn deref(&self) -> &Value {
        &self.value
    }
}

impl DerefMut for Unshared {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Value {
        &mut self.value
    }
}

impl Drop for Unshared {
    #[inline]
    fn drop(&mut self) {
        add_references(self.obj(), self.other_references);
    }
}

/// A `Tcl_Obj *` as C holds it, with no reference of its own. It may be null.
#[repr(transparent)]
#[derive(Clone, Copy, PartialEq)]
pub struct Held(pub Option<NonNull<Obj>>);

impl CLayout for Held {}

impl Held {
    pub const NULL: Held = Held(None);

    /// The object that `keeper` holds, which is boxed for the purpose.
    #[inline]
    pub fn by(keeper: &mut Value) -> Held {
        Held(Some(keeper.box_in_place().into()))
    }

    /// The object of a value that is known to be on the heap.
    #[inline]
    pub fn of(value: &Value) -> Held {
        Held(value.obj().map(NonNull::from))
    }

    /// The object with one more reference, for C to release.
    #[inline]
    pub fn counted(value: Value) -> Held {
        Held(Some(value.into_obj()))
    }

    /// The object without the reference that `value` was: a new one has none at all.
    #[inline(always)]
    pub fn floating(value: Value) -> Held {
        let obj = value.into_obj();
        // SAFETY: the object is live, since its reference was not released.
        add_references(unsafe { obj.as_ref() }, -1);
        Held(Some(obj))
    }

    /// The object's text as a C string, which lasts as long as the object is unchanged.
    #[inline]
    pub fn text(self) -> *const u8 {
        self.0.map_or(std::ptr::null(), |obj| {
            // SAFETY: something keeps a held object alive.
            crate::values::string::Tcl_GetString(unsafe { obj.as_ref() })
        })
    }

    /// A reference to an object that a C callback has just returned.
    pub fn retain(self) -> Option<Value> {
        // SAFETY: the callback returns a live object.
        self.0.map(|obj| unsafe { Value::from_c(obj.as_ptr().cast()) })
    }

    /// Takes over the reference that a C callback has just returned with its object.
    pub fn adopt(self) -> Option<Value> {
        // SAFETY: the callback gives one reference away.
        self.0.map(|obj| unsafe { Value::adopt(obj) })
    }
}

from_c! {
    [] Pointer => Value: |raw| Value::clone(&ManuallyDrop::new(Value::adopt(NonNull::new_unchecked(raw.cast()))));
    [] Pointer => Option<Value>: |raw| (!raw.is_null()).then(|| Value::from_c(raw));
    [] Pointer => Object: |raw| Object::new(&Target::from_c(raw).view());
    [] Pointer => Option<Object>: |raw| (!raw.is_null()).then(|| Object::from_c(raw));
    [] Pointer => Held: |raw| Held(NonNull::new(raw.cast()));
    [] Pointer => Option<Target>: |raw| (!raw.is_null()).then(|| Target::from_c(raw));
    [] Pointer => Target: |raw| Target { obj: NonNull::new_unchecked(raw.cast()), was_shared: <&Obj>::from_c(raw).is_shared() };
}

into_c! {
    [] Held => Pointer: |held| held.0.map_or(std::ptr::null_mut(), |obj| obj.as_ptr().cast());
    [] Value => Pointer: |value| Held::floating(value).0.map_or(std::ptr::null_mut(), |obj| obj.as_ptr().cast());
}
