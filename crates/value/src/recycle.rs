//! A short per-thread list of free objects, which is quicker than the allocator.
//!
//! The list is threaded through the objects' first words. It has no destructor, because values are still freed while a
//! thread's other state is torn down; [`release_all`] empties it when an interpreter goes.
//!
//! In a shared library each use of a thread-local is a call. So the first thread to make an object, which is most often
//! the only one, has its list in a static.

use std::cell::Cell;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::obj::Obj;
use crate::{census, memory};

/// Valgrind and the census must see every object come and go.
const CAPACITY: usize = if cfg!(any(feature = "system-allocator", feature = "count-objects")) { 0 } else { 256 };

struct FreeList {
    first: Cell<*mut Obj>,
    room: Cell<usize>,
}

impl FreeList {
    const fn new() -> Self {
        Self { first: Cell::new(ptr::null_mut()), room: Cell::new(CAPACITY) }
    }

    #[inline(always)]
    fn pop(&self) -> Option<NonNull<Obj>> {
        let obj = NonNull::new(self.first.get())?;
        // SAFETY: a listed object starts with the address of the next.
        self.first.set(unsafe { obj.cast::<*mut Obj>().read() });
        self.room.set(self.room.get() + 1);
        Some(obj)
    }

    /// Lists the object if there is room.
    ///
    /// # Safety
    /// As for [`give_back`].
    #[inline(always)]
    unsafe fn push(&self, obj: NonNull<Obj>) -> bool {
        let Some(room) = self.room.get().checked_sub(1) else { return false };
        // SAFETY: the caller's promise.
        unsafe { obj.cast::<*mut Obj>().write(self.first.replace(obj.as_ptr())) };
        self.room.set(room);
        true
    }
}

struct FirstThread {
    /// Its `thread_address`, or zero until there is one. A thread that gets the address after it ends inherits the list.
    address: AtomicUsize,
    list: FreeList,
}

// SAFETY: only the thread at that address uses the list.
unsafe impl Sync for FirstThread {}

static FIRST_THREAD: FirstThread = FirstThread { address: AtomicUsize::new(0), list: FreeList::new() };

thread_local! {
    static FREE: FreeList = const { FreeList::new() };
}

/// An address that no other running thread has.
#[inline(always)]
fn thread_address() -> usize {
    cfg_select! {
        all(target_arch = "x86_64", target_os = "linux") => {
            let address;
            // SAFETY: by the ABI, the first word of a thread's control block is the block's address.
            unsafe { std::arch::asm!("mov {}, fs:0", out(reg) address, options(pure, nomem, nostack, preserves_flags)) };
            address
        }
        _ => FREE.with(|list| ptr::from_ref(list).addr()),
    }
}

#[inline(always)]
fn first_list() -> Option<&'static FreeList> {
    (FIRST_THREAD.address.load(Relaxed) == thread_address()).then_some(&FIRST_THREAD.list)
}

/// Uninitialised room for one object.
#[inline(always)]
pub(crate) fn take() -> NonNull<Obj> {
    #[inline(never)]
    fn take_elsewhere() -> NonNull<Obj> {
        if FIRST_THREAD.address.load(Relaxed) == 0 {
            _ = FIRST_THREAD.address.compare_exchange(0, thread_address(), Relaxed, Relaxed);
        }
        let listed = if first_list().is_some() { None } else { FREE.with(FreeList::pop) };
        listed.unwrap_or_else(|| memory::allocate(size_of::<Obj>()).cast())
    }
    census::OBJECTS.add(1);
    first_list().and_then(FreeList::pop).unwrap_or_else(take_elsewhere)
}

/// # Safety
/// The object came from [`take`], owns nothing, and is not used again.
#[inline(always)]
pub(crate) unsafe fn give_back(obj: NonNull<Obj>) {
    #[inline(never)]
    unsafe extern "C" fn give_back_elsewhere(obj: NonNull<Obj>) {
        // SAFETY: the caller's promise.
        unsafe {
            if first_list().is_some() || !FREE.with(|list| list.push(obj)) {
                memory::free(obj.as_ptr().cast());
            }
        }
    }
    census::OBJECTS.add(-1);
    // SAFETY: the caller's promise.
    unsafe {
        if !first_list().is_some_and(|list| list.push(obj)) {
            give_back_elsewhere(obj);
        }
    }
}

/// Returns the thread's free objects to the allocator.
pub fn release_all() {
    while let Some(obj) = first_list().and_then(FreeList::pop).or_else(|| FREE.with(FreeList::pop)) {
        // SAFETY: the object is no longer listed.
        unsafe { memory::free(obj.as_ptr().cast()) };
    }
}
