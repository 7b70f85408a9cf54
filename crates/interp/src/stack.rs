//! Room on the native stack.
//!
//! Evaluation recurses natively. Each level checks its headroom, and carries on in a fresh segment when little is
//! left, so depth is bounded by `interp recursionlimit` and memory alone, on any thread and in any coroutine.

use std::cell::Cell;
use std::rc::Rc;

use crate::stack_pool::StackPool;
use crate::{Interp, TclResult};

/// What any command may use without asking for more. Unoptimised code needs far more.
pub const HEADROOM: usize = if cfg!(debug_assertions) { 160 << 10 } else { 40 << 10 };
/// What C code may use.
pub const C_HEADROOM: usize = 1 << 20;
const SEGMENT_SIZE: usize = 8 << 20;
const GUARD_SIZE: usize = 16 << 10;
const SPARE_SEGMENTS: usize = 4;
/// Most coroutines never outgrow this.
const COROUTINE_STACK_SIZE: usize = if cfg!(debug_assertions) { 1 << 20 } else { 192 << 10 };
const SPARE_COROUTINE_STACKS: usize = 256;

/// Where the stack in use ends. All the interpreters of a thread share one.
pub struct StackLimit {
    /// Whoever switches stacks must switch this too.
    pub lowest_address: Cell<usize>,
    segments: Rc<StackPool>,
    pub(crate) coroutine_stacks: Rc<StackPool>,
}

thread_local! {
    static LIMIT: Rc<StackLimit> = Rc::new(StackLimit {
        lowest_address: Cell::new(end_of_thread_stack()),
        segments: StackPool::new(SEGMENT_SIZE, SPARE_SEGMENTS),
        coroutine_stacks: StackPool::new(COROUTINE_STACK_SIZE, SPARE_COROUTINE_STACKS),
    });
}

impl StackLimit {
    pub(crate) fn of_this_thread() -> Rc<Self> {
        LIMIT.with(Rc::clone)
    }

    #[inline(always)]
    fn has_room(&self, room: usize) -> bool {
        stack_pointer() >= self.lowest_address.get() + room
    }

    fn on_new_segment<T>(&self, work: impl FnOnce() -> TclResult<T>) -> TclResult<T> {
        let mut segment = self.segments.take()?;
        let outer_limit = self.lowest_address.replace(segment.lowest_address());
        let result = corosensei::on_stack(&mut segment, work);
        self.lowest_address.set(outer_limit);
        result
    }
}

/// Like [`Interp::with_stack`], for code that has no interpreter at hand.
pub fn with_stack<T>(room: usize, work: impl FnOnce() -> T) -> TclResult<T> {
    match LIMIT.try_with(Rc::clone) {
        Ok(limit) if !limit.has_room(room) => limit.on_new_segment(|| Ok(work())),
        _ => Ok(work()),
    }
}

#[inline(always)]
pub(crate) fn stack_pointer() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

fn end_of_thread_stack() -> usize {
    // SAFETY: each call gets valid places for its results.
    let end = unsafe {
        // For the main thread, the thread library would parse the process's memory map, which is slow. The program's
        // name tops that thread's stack.
        let mut size = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        libc::getrlimit(libc::RLIMIT_STACK, &mut size);
        let top = libc::getauxval(libc::AT_EXECFN) as usize;
        let main_stack = top.saturating_sub((size.rlim_cur as usize).min(SEGMENT_SIZE))..top;
        if main_stack.contains(&stack_pointer()) {
            main_stack.start
        } else {
            let mut attributes = std::mem::zeroed();
            let (mut end, mut size) = (std::ptr::null_mut(), 0);
            if libc::pthread_getattr_np(libc::pthread_self(), &mut attributes) == 0 {
                libc::pthread_attr_getstack(&attributes, &mut end, &mut size);
                libc::pthread_attr_destroy(&mut attributes);
            }
            end.addr()
        }
    };
    // A stack that cannot be measured is taken to be full.
    if end == 0 { stack_pointer() } else { end + GUARD_SIZE }
}

impl Interp {
    #[inline(always)]
    pub(crate) fn has_stack(&self, room: usize) -> bool {
        self.stack.has_room(room)
    }

    /// The lowest address of the stack in use, for native code.
    pub fn stack_limit(&self) -> &Cell<usize> {
        &self.stack.lowest_address
    }

    /// Runs `work` with at least `room` bytes of stack.
    #[inline(always)]
    pub fn with_stack<T>(&self, room: usize, work: impl FnOnce() -> TclResult<T>) -> TclResult<T> {
        if self.has_stack(room) { work() } else { self.on_new_segment(work) }
    }

    /// Runs `work` with enough stack to parse `text`, and to drop its tree.
    #[inline(always)]
    pub fn with_stack_to_parse<T>(&self, text: &[u8], work: impl FnOnce() -> TclResult<T>) -> TclResult<T> {
        let per_level = if cfg!(debug_assertions) { 3 << 10 } else { 1 << 10 };
        self.with_stack(HEADROOM + text.len().min(pinion_syntax::MAX_NESTING as usize) * per_level, work)
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn on_new_segment<T>(&self, work: impl FnOnce() -> TclResult<T>) -> TclResult<T> {
        self.stack.on_new_segment(work)
    }
}
