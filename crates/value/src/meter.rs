//! Measures the memory that a sandbox holds.
//!
//! A sandbox allocates from an [`Arena`] of its own, so a block is credited to it whoever frees the block. Measuring an
//! arena visits each of its pages, so the allocator also counts the bytes that it hands out, and asks for attention when
//! enough have gone to matter. While the process has no arena, all this costs one test of a global word.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::interrupt::{self, Attention};
use crate::system_heap::Share;
use crate::{Error, heap};

static ARENAS: AtomicUsize = AtomicUsize::new(0);
static SEES_COLLECTIONS: OnceLock<bool> = OnceLock::new();

thread_local! {
    static ALLOCATED: Cell<usize> = const { Cell::new(0) };
    static ALARM: Cell<usize> = const { Cell::new(usize::MAX) };
    static WANTED: Cell<usize> = const { Cell::new(0) };
    static SELECTED: Cell<Option<Rc<Arena>>> = const { Cell::new(None) };
}

/// A count of the bytes that this thread has been given, which freeing does not lower.
pub fn allocated() -> usize {
    ALLOCATED.get()
}

/// Whether [`allocated`] counts Rust's own allocations, which is known once there is an arena. It does if the program
/// has installed [`crate::Allocator`].
pub fn sees_collections() -> bool {
    SEES_COLLECTIONS.get() == Some(&true)
}

/// Raises [`Attention::LIMITS`] once [`allocated`] reaches `total`.
pub fn set_alarm(total: usize) {
    ALARM.set(total);
}

/// The size of the value that is about to be built, if that is why the limits are being checked.
pub fn take_wanted() -> usize {
    WANTED.take()
}

#[inline(always)]
pub(crate) fn note_allocation(bytes: usize) {
    if ARENAS.load(Relaxed) != 0 {
        count(bytes);
    }
}

#[cold]
fn count(bytes: usize) {
    ALLOCATED.set(ALLOCATED.get().saturating_add(bytes.next_multiple_of(16)));
    if ALLOCATED.get() >= ALARM.get() {
        ALARM.set(usize::MAX);
        interrupt::raise(Attention::LIMITS);
    }
}

/// Asks the running interpreter's limits whether `bytes` more may be allocated.
#[inline(always)]
pub(crate) fn ask_for(bytes: usize) -> Result<(), Error> {
    if ARENAS.load(Relaxed) == 0 { Ok(()) } else { consult_limits(bytes) }
}

#[cold]
fn consult_limits(bytes: usize) -> Result<(), Error> {
    if ALLOCATED.get().saturating_add(bytes) >= ALARM.get() {
        WANTED.set(bytes);
        interrupt::raise(Attention::LIMITS);
    }
    let verdict = interrupt::poll();
    WANTED.set(0);
    verdict
}

/// The memory of one sandbox. Blocks that outlive it pass to the thread.
pub struct Arena {
    heap: heap::Heap,
    /// Memory that does not come from the allocator.
    charged: Cell<usize>,
    /// Present if Rust's collections do not take their memory from `heap`.
    collections: Option<Share>,
}

impl Arena {
    pub fn new() -> Rc<Arena> {
        ARENAS.fetch_add(1, Relaxed);
        SEES_COLLECTIONS.get_or_init(|| {
            let before = allocated();
            drop(std::hint::black_box(Box::new(before)));
            // With that feature, the arena measures the C library's heap already.
            allocated() > before || cfg!(feature = "system-allocator")
        });
        let collections = (!sees_collections()).then(Share::new);
        Rc::new(Arena { heap: heap::Heap::new(), charged: Cell::new(0), collections })
    }

    /// Makes the thread allocate from `arena`, or from none.
    pub fn select(arena: Option<Rc<Arena>>) {
        heap::select(arena.as_ref().map(|arena| &arena.heap));
        let share = |arena: &Option<Rc<Arena>>, action: fn(&Share)| {
            arena.as_ref().and_then(|arena| arena.collections.as_ref()).map(action)
        };
        _ = SELECTED.try_with(|selected| {
            share(&selected.replace(arena.clone()), Share::pause);
            share(&arena, Share::resume);
        });
    }

    /// The bytes in use.
    pub fn measure(&self) -> usize {
        self.heap.measure() + self.charged.get() + self.collections.as_ref().map_or(0, Share::measure)
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        ARENAS.fetch_sub(1, Relaxed);
    }
}

/// Counts memory that does not come from the allocator, such as a stack, against an arena.
pub struct Charge {
    arena: Rc<Arena>,
    bytes: Cell<usize>,
}

impl Charge {
    /// A charge of nothing yet against the selected arena, if there is one.
    pub fn new() -> Option<Charge> {
        let arena = SELECTED.take()?;
        SELECTED.set(Some(Rc::clone(&arena)));
        Some(Charge { arena, bytes: Cell::new(0) })
    }

    pub fn set(&self, bytes: usize) {
        let before = self.bytes.replace(bytes);
        self.arena.charged.set(self.arena.charged.get() - before + bytes);
        count(bytes.saturating_sub(before));
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.set(0);
    }
}
