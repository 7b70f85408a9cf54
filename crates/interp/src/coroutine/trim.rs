//! Keeps a crowd of suspended coroutines small, by giving back the stack pages that they have touched and left.
//!
//! Those suspended most recently are spared, so a few busy coroutines pay nothing for the crowd around them.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Weak;

use corosensei::stack::Stack;

use super::{Coroutine, State};
use crate::Interp;
use crate::stack::stack_pointer;
use crate::stack_pool::{PooledStack, release_pages};

/// How many coroutines may keep pages that they do not need.
const SPARED: usize = 4096;
/// What the switch itself may put on the stack below the last noted top.
const SWITCH_MARGIN: usize = if cfg!(debug_assertions) { 4096 } else { 512 };

thread_local! {
    static WAITING: RefCell<VecDeque<Weak<Coroutine>>> = const { RefCell::new(VecDeque::new()) };
}

/// The part of a coroutine's stack that is unused while it is suspended.
pub(super) struct SparePages {
    stack: std::ops::Range<usize>,
    top: Cell<usize>,
    is_waiting: Cell<bool>,
}

impl SparePages {
    pub fn of(stack: &PooledStack) -> Self {
        Self { stack: stack.lowest_address()..stack.base().get(), top: Cell::new(0), is_waiting: Cell::new(false) }
    }

    /// Call this just before switching away.
    #[inline(always)]
    pub fn note_top(&self) {
        self.top.set(stack_pointer());
    }
}

#[inline]
pub(super) fn in_due_course(interp: &Interp, coroutine: &Coroutine) {
    if interp.stack.coroutine_stacks.in_use() > SPARED && !coroutine.spare_pages.is_waiting.replace(true) {
        join_queue(coroutine);
    }
}

#[inline(never)]
fn join_queue(coroutine: &Coroutine) {
    let longest_waiting = WAITING.with_borrow_mut(|waiting| {
        waiting.push_back(coroutine.this.clone());
        if waiting.len() > SPARED { waiting.pop_front()?.upgrade() } else { None }
    });
    let Some(coroutine) = longest_waiting else { return };
    let pages = &coroutine.spare_pages;
    pages.is_waiting.set(false);
    let end = pages.top.get().wrapping_sub(SWITCH_MARGIN);
    // One that has outgrown its own stack was suspended on another.
    if coroutine.state.get() != State::Running && pages.stack.contains(&end) {
        // SAFETY: a suspended coroutine has its stack, and uses nothing below the margin.
        unsafe { release_pages(pages.stack.start, end) };
    }
}
