//! Which interpreter the thread is running, and so whose limits apply and whose memory it spends.

use std::cell::Cell;
use std::ptr;

use pinion_value::interrupt::{self, Attention};
use pinion_value::meter::{self, Arena};

use super::check::Moment;
use super::{LIMITED, Resource};
use crate::{Exception, Interp, TclResult};

thread_local! {
    /// The interpreter that was last entered, and is kept alive by whoever entered it.
    static CURRENT: Cell<*const Interp> = const { Cell::new(ptr::null()) };
}

pub(super) fn with_current<T>(work: impl FnOnce(Option<&Interp>) -> T) -> T {
    // SAFETY: an interpreter is current only while a caller borrows it.
    work(unsafe { CURRENT.get().as_ref() })
}

/// Charges memory to the current interpreter, and has its limits looked at afresh.
pub(super) fn reconsider() {
    Arena::select(with_current(|interp| interp?.lineage().find_map(|owner| owner.limits.get()?.memory.arena())));
    meter::set_alarm(usize::MAX);
    interrupt::raise(Attention::LIMITS);
}

impl Interp {
    pub(super) fn is_current(&self) -> bool {
        ptr::eq(CURRENT.get(), self)
    }

    /// Runs `work` as this interpreter's, under its limits. Whatever calls into an interpreter from outside it must go
    /// through here: the host, another interpreter, or the event loop. No coroutine can yield across the call.
    #[inline]
    pub fn enter<T>(&self, work: impl FnOnce() -> TclResult<T>) -> TclResult<T> {
        let outer = CURRENT.replace(self);
        let is_crossing = !ptr::eq(outer, self);
        let was_unwinding = is_crossing && self.set_unwinding(false);
        let admission = if is_crossing && LIMITED.get() > 0 { self.admit() } else { Ok(()) };
        let mut result = admission.and_then(|()| self.without_yield(work));
        CURRENT.set(outer);
        if is_crossing {
            self.set_unwinding(was_unwinding);
            if self.attention.reasons() & Attention::DEFERRED_ERROR != 0 {
                // It is the cause of any failure, and must not be raised in the caller.
                result = interrupt::take_deferred().map_err(Exception::from).and(result);
            }
            if LIMITED.get() > 0 {
                self.see_out();
            }
        }
        result
    }

    #[cold]
    fn admit(&self) -> TclResult<()> {
        if self.limits.get().is_some_and(|limits| limits.is_frozen.get()) {
            return Err(
                Exception::error("interpreter is in the middle of a command").with_code(["TCL", "LIMIT", "BUSY"])
            );
        }
        reconsider();
        self.check_lineage(Moment::Entry)
    }

    /// Clears what lasts only until control has left the interpreter.
    #[cold]
    fn see_out(&self) {
        for owner in self.lineage().filter(|owner| !owner.is_running()) {
            if let Some(limits) = owner.limits.get() {
                limits.canceller.finish_unwinding();
                limits.of(Resource::Memory).is_exceeded.set(false);
            }
        }
        reconsider();
    }
}
