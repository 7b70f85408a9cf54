//! Internal representations whose first word is an `Rc<T>`.
//!
//! Readers take their own count, so a representation outlives the conversion of its object to another type.
//! Each unsafe function requires that the object's representation is such an `Rc<T>`.

use std::mem::ManuallyDrop;
use std::rc::Rc;

use crate::obj::Obj;

#[inline(always)]
pub(crate) fn rep<T>(shared: Rc<T>) -> [usize; 2] {
    [Rc::into_raw(shared) as usize, 0]
}

#[inline(always)]
pub(crate) fn address<T>(obj: &Obj) -> *const T {
    obj.rep.get()[0] as *const T
}

#[inline(always)]
unsafe fn held<T>(obj: &Obj) -> ManuallyDrop<Rc<T>> {
    // SAFETY: the caller's promise; the object's count is not released.
    ManuallyDrop::new(unsafe { Rc::from_raw(address(obj)) })
}

#[inline(always)]
pub(crate) unsafe fn share<T>(obj: &Obj) -> Rc<T> {
    // SAFETY: the caller's promise.
    Rc::clone(&*unsafe { held(obj) })
}

/// Readies the representation for a change, and drops the text. The caller must hold the only reference to the
/// object, and leave it alone while the result lives.
#[inline(always)]
pub(crate) unsafe fn make_mut<'a, T: Clone>(obj: &Obj) -> &'a mut T {
    // SAFETY: the caller's promise.
    unsafe {
        obj.discard_text();
        make_unique(obj)
    }
}

/// Gives the object a representation of its own, for a change that keeps its meaning. The caller must leave the
/// object alone while the result lives.
#[inline(always)]
pub(crate) unsafe fn make_unique<'a, T: Clone>(obj: &Obj) -> &'a mut T {
    // SAFETY: the caller's promise. If the count was shared, the object gets the copy's count in its place.
    unsafe {
        let mut shared = held::<T>(obj);
        let unique: *mut T = Rc::make_mut(&mut shared);
        obj.rep.set([unique as usize, 0]);
        &mut *unique
    }
}

pub(crate) unsafe extern "C" fn free<T>(obj: &Obj) {
    // SAFETY: the caller's promise; this releases the object's count.
    drop(ManuallyDrop::into_inner(unsafe { held::<T>(obj) }));
}

pub(crate) unsafe extern "C" fn duplicate<T>(original: &Obj, copy: &Obj) {
    // SAFETY: the caller's promise.
    copy.rep.set(rep(unsafe { share::<T>(original) }));
    copy.kind.set(original.kind.get());
}
