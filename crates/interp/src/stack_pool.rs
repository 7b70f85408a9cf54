//! Native stacks, cut from large mappings because a process may have only about 65,000.
//!
//! A stack costs only the pages that it has touched, and gives those back when it is released beyond the warm few.

use std::cell::{Cell, RefCell};
use std::ffi::{c_int, c_void};
use std::ptr;
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use corosensei::stack::valgrind::ValgrindStackRegistration;
use corosensei::stack::{Stack, StackPointer};

use crate::{Exception, TclResult};

/// The end of a stack that no code may touch. It is a whole number of pages of any usual size.
const GUARD_SIZE: usize = 64 << 10;
const MAX_SLAB_SIZE: usize = 16 << 20;
/// Linux 6.13 can guard pages without splitting their mapping.
const MADV_GUARD_INSTALL: c_int = 102;
/// On an older kernel each guard costs two mappings, so only this many stacks get one. The rest rely on the check of
/// headroom alone.
const MAX_MAPPED_GUARDS: usize = 8192;

/// Stacks of one size, each known by its lowest address.
pub(crate) struct StackPool {
    size: usize,
    max_warm: usize,
    in_use: Cell<usize>,
    /// Free stacks that still have their pages.
    warm: RefCell<Vec<usize>>,
    cold: RefCell<Vec<usize>>,
    /// The start and length of each mapping.
    slabs: RefCell<Vec<(usize, usize)>>,
}

pub(crate) struct PooledStack {
    start: usize,
    pool: Rc<StackPool>,
    _registration: ValgrindStackRegistration,
}

impl StackPool {
    pub fn new(usable_size: usize, max_warm: usize) -> Rc<Self> {
        let (in_use, warm, cold, slabs) = Default::default();
        Rc::new(Self { size: usable_size + GUARD_SIZE, max_warm, in_use, warm, cold, slabs })
    }

    pub fn take(self: &Rc<Self>) -> TclResult<PooledStack> {
        let free = self.warm.borrow_mut().pop().or_else(|| self.cold.borrow_mut().pop());
        let start = free.or_else(|| self.add_slab()).ok_or_else(|| {
            Exception::error("out of stack space (infinite loop?)").with_code(["TCL", "LIMIT", "STACK"])
        })?;
        self.in_use.set(self.in_use.get() + 1);
        let _registration = ValgrindStackRegistration::new(start as *mut u8, self.size);
        Ok(PooledStack { start, pool: Rc::clone(self), _registration })
    }

    pub fn in_use(&self) -> usize {
        self.in_use.get()
    }

    /// Maps more stacks, and returns one of them. Slabs grow as they become many.
    fn add_slab(&self) -> Option<usize> {
        let count = self.slabs.borrow().len().min(MAX_SLAB_SIZE / self.size).max(1);
        let (length, access) = (count * self.size, libc::PROT_READ | libc::PROT_WRITE);
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE | libc::MAP_STACK;
        // SAFETY: a new anonymous mapping disturbs nothing.
        let slab = unsafe { libc::mmap(ptr::null_mut(), length, access, kind, -1, 0) };
        if slab == libc::MAP_FAILED {
            return None;
        }
        // SAFETY: this changes only how the new mapping is backed. One huge page would serve many stacks' worth of nothing.
        unsafe { libc::madvise(slab, length, libc::MADV_NOHUGEPAGE) };
        self.slabs.borrow_mut().push((slab as usize, length));
        let mut cold = self.cold.borrow_mut();
        cold.extend((0..count).map(|index| slab as usize + index * self.size).inspect(|&start| guard(start)));
        cold.pop()
    }

    fn unmap_all(&self) {
        self.warm.take();
        self.cold.take();
        for (start, length) in self.slabs.take() {
            // SAFETY: the callers know that no stack is in use.
            unsafe { libc::munmap(start as *mut c_void, length) };
        }
    }
}

impl Drop for StackPool {
    fn drop(&mut self) {
        self.unmap_all();
    }
}

fn guard(start: usize) {
    static MAPPED_GUARDS: AtomicUsize = AtomicUsize::new(0);
    let start = start as *mut c_void;
    // SAFETY: these pages are the end of a stack that is not yet in use.
    unsafe {
        if libc::madvise(start, GUARD_SIZE, MADV_GUARD_INSTALL) != 0
            && MAPPED_GUARDS.fetch_add(1, Relaxed) < MAX_MAPPED_GUARDS
        {
            libc::mprotect(start, GUARD_SIZE, libc::PROT_NONE);
        }
    }
}

impl PooledStack {
    /// The lowest address that may be used.
    pub fn lowest_address(&self) -> usize {
        self.start + GUARD_SIZE
    }
}

/// Gives back the whole pages of a stack from its `lowest_address` up to `end`.
///
/// # Safety
/// The stack is alive, and nothing in that part of it is in use.
pub(crate) unsafe fn release_pages(lowest_address: usize, end: usize) {
    // SAFETY: the caller's promise; asking for the size of a page is always safe.
    unsafe {
        let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
        libc::madvise(lowest_address as *mut c_void, (end - lowest_address) / page * page, libc::MADV_DONTNEED);
    }
}

impl Drop for PooledStack {
    fn drop(&mut self) {
        let pool = &self.pool;
        pool.in_use.set(pool.in_use.get() - 1);
        if pool.warm.borrow().len() < pool.max_warm {
            return pool.warm.borrow_mut().push(self.start);
        }
        if pool.in_use.get() == 0 {
            // The last of a crowd takes the address space and the page tables with it.
            return pool.unmap_all();
        }
        // SAFETY: the stack is no longer in use.
        unsafe { release_pages(self.lowest_address(), self.base().get()) };
        pool.cold.borrow_mut().push(self.start);
    }
}

// SAFETY: the stack is far larger than the minimum, and aligned to pages. Code that runs on it checks its headroom.
unsafe impl Stack for PooledStack {
    fn base(&self) -> StackPointer {
        self.limit().saturating_add(self.pool.size)
    }

    fn limit(&self) -> StackPointer {
        StackPointer::new(self.start).expect("nothing is mapped at address zero")
    }
}
