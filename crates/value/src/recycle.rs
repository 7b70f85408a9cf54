//! A short per-thread list of free objects, which is quicker than the allocator.
//!
//! The list is threaded through the objects' first words. It has no destructor, because values are still freed while a
//! thread's other state is torn down; [`release_all`] empties it when an interpreter goes.

use std::cell::Cell;
use std::ptr::{self, NonNull};

use crate::obj::Obj;
use crate::{census, memory};

/// Valgrind and the census must see every object come and go.
const CAPACITY: usize = if cfg!(any(feature = "system-allocator", feature = "count-objects")) { 0 } else { 256 };

struct FreeList {
    first: Cell<*mut Obj>,
    room: Cell<usize>,
}

thread_local! {
    static FREE: FreeList = const { FreeList { first: Cell::new(ptr::null_mut()), room: Cell::new(CAPACITY) } };
}

#[inline(always)]
fn pop() -> Option<NonNull<Obj>> {
    FREE.with(|list| {
        let obj = NonNull::new(list.first.get())?;
        // SAFETY: a listed object starts with the address of the next.
        list.first.set(unsafe { obj.cast::<*mut Obj>().read() });
        list.room.set(list.room.get() + 1);
        Some(obj)
    })
}

/// Uninitialised room for one object.
#[inline(always)]
pub(crate) fn take() -> NonNull<Obj> {
    census::OBJECTS.add(1);
    match pop() {
        Some(obj) => obj,
        None => memory::allocate(size_of::<Obj>()).cast(),
    }
}

/// # Safety
/// The object came from [`take`], owns nothing, and is not used again.
#[inline(always)]
pub(crate) unsafe fn give_back(obj: NonNull<Obj>) {
    census::OBJECTS.add(-1);
    // SAFETY: the caller's promise.
    FREE.with(|list| unsafe {
        match list.room.get().checked_sub(1) {
            Some(room) => {
                obj.cast::<*mut Obj>().write(list.first.replace(obj.as_ptr()));
                list.room.set(room);
            }
            None => memory::free(obj.as_ptr().cast()),
        }
    });
}

/// Returns the thread's free objects to the allocator.
pub fn release_all() {
    while let Some(obj) = pop() {
        // SAFETY: the object is no longer listed.
        unsafe { memory::free(obj.as_ptr().cast()) };
    }
}
