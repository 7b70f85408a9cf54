//! Limits on an interpreter's commands, time and memory, and cancellation.
//!
//! Nothing here runs unless [`Attention::LIMITS`] is raised. A check lowers it, and arranges for it to be raised again
//! when there is next something to see: at once for a command limit, by an alarm for time, and by the allocator for
//! memory. Time, memory and cancellation bind an interpreter's descendants too, so a sandbox cannot escape into a child.

mod alarm;
mod cancel;
mod memory;

use std::cell::{Cell, RefCell};
use std::ptr;
use std::rc::Rc;
use std::time::{Duration, Instant, SystemTime};

pub use cancel::Canceller;
use pinion_value::interrupt::{self, Attention};
use pinion_value::meter::{self, Arena};

use crate::{Exception, Interp, TclResult};

/// However coarse its granularity, a time limit takes effect this long after it is first seen to have passed.
const LONGEST_GRACE: Duration = Duration::from_millis(20);

thread_local! {
    /// The interpreter that was last entered, and is kept alive by whoever entered it.
    static CURRENT: Cell<*const Interp> = const { Cell::new(ptr::null()) };
    /// How many interpreters have [`Limits`].
    static LIMITED: Cell<usize> = const { Cell::new(0) };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resource {
    Commands,
    /// Measured in microseconds since the epoch.
    Time,
    /// Measured in bytes.
    Memory,
}

/// Is called when a limit is exceeded, and may lift it.
pub trait LimitHandler: std::any::Any {
    fn exceeded(&self, limited: &Interp);
}

/// The limit on one resource.
#[derive(Default)]
pub struct Limit {
    bound: Cell<Option<u64>>,
    /// How many checks may pass for each that is really made.
    pub granularity: Cell<u32>,
    pub handlers: RefCell<Vec<Rc<dyn LimitHandler>>>,
    /// It was passed, and its handlers left it so.
    is_exceeded: Cell<bool>,
    is_in_handlers: Cell<bool>,
    skipped_checks: Cell<u32>,
}

impl Limit {
    pub fn bound(&self) -> Option<u64> {
        self.bound.get()
    }

    pub fn is_exceeded(&self) -> bool {
        self.is_exceeded.get()
    }
}

pub(crate) struct Limits {
    by_resource: [Limit; 3],
    canceller: Canceller,
    /// The count of commands at the last check.
    last_count: Cell<u64>,
    overdue_since: Cell<Option<Instant>>,
    memory: memory::Account,
    /// A check is interrupting an operation on values, so no script may run here.
    is_frozen: Cell<bool>,
}

impl Drop for Limits {
    fn drop(&mut self) {
        LIMITED.set(LIMITED.get() - 1);
    }
}

impl Limits {
    fn new(interp: &Interp) -> Box<Self> {
        if LIMITED.replace(LIMITED.get() + 1) == 0 {
            interrupt::replace_check(Some(Rc::new(check_within_operation)));
        }
        Box::new(Self {
            by_resource: [1, 10, 1]
                .map(|granularity| Limit { granularity: granularity.into(), ..Limit::default() }),
            canceller: Canceller::new(interp),
            last_count: Cell::new(0),
            overdue_since: Cell::new(None),
            memory: memory::Account::default(),
            is_frozen: Cell::new(false),
        })
    }

    /// Fails if `owner` has used more of `resource` than it may, even after its handlers have had their say.
    fn enforce(
        &self,
        owner: &Interp,
        resource: Resource,
        is_passed: impl Fn(u64) -> bool,
    ) -> TclResult<()> {
        let limit = &self.by_resource[resource as usize];
        if !limit.is_exceeded.get() {
            if !limit.bound().is_some_and(&is_passed) {
                return Ok(());
            }
            owner.attention.raise(Attention::LIMITS);
            limit.skipped_checks.set(limit.skipped_checks.get() + 1);
            let is_pressing = resource == Resource::Memory
                || resource == Resource::Time && self.is_long_overdue();
            if limit.skipped_checks.get() < limit.granularity.get() && !is_pressing {
                return Ok(());
            }
        }
        limit.is_exceeded.set(true);
        if !limit.is_in_handlers.replace(true) {
            let handlers = limit.handlers.borrow().clone();
            handlers.iter().for_each(|handler| handler.exceeded(owner));
            limit.is_in_handlers.set(false);
        }
        if !limit.is_exceeded.get() && !limit.bound().is_some_and(is_passed) {
            return Ok(());
        }
        limit.is_exceeded.set(true);
        let (noun, code) = match resource {
            Resource::Commands => ("command count", "COMMANDS"),
            Resource::Time => ("time", "TIME"),
            Resource::Memory => ("memory", "MEMORY"),
        };
        Err(Exception::error(format!("{noun} limit exceeded")).with_code(["TCL", "LIMIT", code]))
    }

    fn is_long_overdue(&self) -> bool {
        let since = self.overdue_since.get().unwrap_or_else(Instant::now);
        self.overdue_since.set(Some(since));
        since.elapsed() > LONGEST_GRACE
    }

    fn check_commands(&self, owner: &Interp) -> TclResult<()> {
        if self.by_resource[Resource::Commands as usize].bound().is_none() {
            return Ok(());
        }
        owner.attention.raise(Attention::LIMITS);
        // Inlined commands are not counted, so a turn of a loop counts as one in their place.
        if self.last_count.get() == owner.command_count.get() {
            owner.command_count.set(self.last_count.get() + 1);
        }
        self.last_count.set(owner.command_count.get());
        self.enforce(owner, Resource::Commands, |bound| owner.command_count.get() > bound)
    }

    fn check_time(&self, owner: &Interp) -> TclResult<()> {
        self.enforce(owner, Resource::Time, |bound| {
            let (deadline, now) = (moment(bound), SystemTime::now());
            if now < deadline {
                alarm::set(deadline, now);
            }
            now >= deadline
        })
    }
}

fn moment(microseconds: u64) -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_micros(microseconds)
}

/// The check that long operations on values make, with no interpreter at hand.
fn check_within_operation() -> Result<(), pinion_value::Error> {
    // SAFETY: an interpreter is current only while a caller borrows it.
    let Some(interp) = (unsafe { CURRENT.get().as_ref() }) else { return Ok(()) };
    if interp.attention.reasons() & Attention::LIMITS == 0
        || interp.lineage().all(|owner| owner.limits.get().is_none())
    {
        return Ok(());
    }
    let was_frozen = interp.limits().is_frozen.replace(true);
    let verdict = interp.check_lineage(false);
    interp.limits().is_frozen.set(was_frozen);
    Ok(verdict?)
}

impl Interp {
    fn limits(&self) -> &Limits {
        self.limits.get_or_init(|| Limits::new(self))
    }

    pub fn limit(&self, resource: Resource) -> &Limit {
        &self.limits().by_resource[resource as usize]
    }

    /// Sets or lifts a limit. Memory counts from when it was first limited.
    pub fn set_limit(&self, resource: Resource, bound: Option<u64>) {
        let (limits, limit) = (self.limits(), self.limit(resource));
        limit.bound.set(bound);
        limit.skipped_checks.set(0);
        if limit.is_exceeded.replace(false) {
            self.set_unwinding(false);
        }
        match resource {
            Resource::Commands => {}
            Resource::Time => limits.overdue_since.set(None),
            Resource::Memory if bound.is_some() => limits.memory.open(self),
            Resource::Memory => {}
        }
        switch_to(CURRENT.get());
    }

    pub fn has_limit(&self) -> bool {
        self.limits
            .get()
            .is_some_and(|limits| limits.by_resource.iter().any(|limit| limit.bound().is_some()))
    }

    /// Whether a limit is the reason that scripts here are failing.
    pub fn is_over_a_limit(&self) -> bool {
        let is_over = |limits: &Limits| limits.by_resource.iter().any(Limit::is_exceeded);
        self.lineage().any(|owner| owner.limits.get().is_some_and(|limits| is_over(limits)))
    }

    /// How long until a time limit wants checking. A command that sleeps must wake by then, and poll.
    pub fn time_left(&self) -> Option<Duration> {
        let bounds = self
            .lineage()
            .filter_map(|owner| owner.limits.get()?.by_resource[Resource::Time as usize].bound());
        bounds
            .min()
            .map(|bound| moment(bound).duration_since(SystemTime::now()).unwrap_or_default())
    }

    /// Gives a new child limits as strict as its parent's.
    pub(crate) fn inherit_limits(&self, parent: &Interp) {
        let Some(limits) = parent.limits.get() else { return };
        for resource in [Resource::Commands, Resource::Time] {
            let inherited = &limits.by_resource[resource as usize];
            if let Some(bound) = inherited.bound() {
                self.set_limit(resource, Some(if resource == Resource::Time { bound } else { 0 }));
                self.limit(resource).granularity.set(inherited.granularity.get());
            }
        }
    }

    /// Runs `work` as this interpreter's, under its limits. Whatever calls into an interpreter from outside it must go
    /// through here: the host, another interpreter, or the event loop. No coroutine can yield across the call.
    #[inline]
    pub fn enter<T>(&self, work: impl FnOnce() -> TclResult<T>) -> TclResult<T> {
        let outer = CURRENT.replace(self);
        let is_crossing = !ptr::eq(outer, self);
        let was_unwinding = is_crossing && self.set_unwinding(false);
        let admission = if is_crossing && LIMITED.get() > 0 { self.admit() } else { Ok(()) };
        let result = admission.and_then(|()| self.without_yield(work));
        CURRENT.set(outer);
        if is_crossing {
            self.set_unwinding(was_unwinding);
            if LIMITED.get() > 0 {
                self.settle_limits();
                switch_to(outer);
            }
        }
        result
    }

    #[cold]
    fn admit(&self) -> TclResult<()> {
        if self.limits.get().is_some_and(|limits| limits.is_frozen.get()) {
            return Err(Exception::error("interpreter is in the middle of a command")
                .with_code(["TCL", "LIMIT", "BUSY"]));
        }
        switch_to(self);
        self.check_lineage(false)?;
        self.limits.get().map_or(Ok(()), |limits| {
            limits.enforce(self, Resource::Commands, |bound| self.command_count.get() > bound)
        })
    }

    /// Clears what lasts only until control has left the interpreter.
    #[cold]
    fn settle_limits(&self) {
        for owner in self.lineage().filter(|owner| !owner.is_running()) {
            if let Some(limits) = owner.limits.get() {
                limits.canceller.finish_unwinding();
                limits.by_resource[Resource::Memory as usize].is_exceeded.set(false);
            }
        }
    }

    /// The check that is made between commands.
    pub(crate) fn check_limits(&self) -> TclResult<()> {
        if self.attention.reasons() & Attention::LIMITS == 0 {
            Ok(())
        } else {
            self.check_lineage(true)
        }
    }

    fn check_lineage(&self, is_between_commands: bool) -> TclResult<()> {
        let wanted = meter::take_wanted();
        // The attention may be meant for the current interpreter, if this one was called without being entered.
        if ptr::eq(CURRENT.get(), self) || LIMITED.get() == 0 {
            self.attention.take(Attention::LIMITS);
        }
        let mut next_measurement = usize::MAX;
        for owner in self.lineage() {
            let Some(limits) = owner.limits.get() else { continue };
            let is_own = ptr::eq(&*owner, self);
            let counts =
                is_own && limits.by_resource[Resource::Commands as usize].bound().is_some();
            let verdict = limits.canceller.check(&owner, self).and_then(|()| {
                (if counts && is_between_commands { limits.check_commands(self) } else { Ok(()) })
                    .and_then(|()| limits.check_time(&owner))
                    .and_then(|()| {
                        limits.enforce(&owner, Resource::Memory, |bound| {
                            limits.memory.passes(bound, wanted)
                        })
                    })
                    .inspect_err(|_| self.unwind_to(&owner))
            });
            if counts || verdict.is_err() {
                self.attention.raise(Attention::LIMITS);
            }
            verdict?;
            if limits.by_resource[Resource::Memory as usize].bound().is_some() {
                next_measurement = next_measurement.min(limits.memory.next_measurement());
            }
        }
        if ptr::eq(CURRENT.get(), self) {
            meter::set_alarm(next_measurement);
        }
        Ok(())
    }

    /// Lets no `catch` stop an error, here or in any ancestor up to `owner`.
    fn unwind_to(&self, owner: &Interp) {
        for interp in self.lineage() {
            interp.set_unwinding(true);
            if ptr::eq(&*interp, owner) {
                break;
            }
        }
    }
}

/// Charges memory to `interp`, which may be null, and has its limits looked at afresh.
fn switch_to(interp: *const Interp) {
    // SAFETY: an interpreter is current only while a caller borrows it.
    let lineage = unsafe { interp.as_ref() }.into_iter().flat_map(Interp::lineage);
    Arena::select(lineage.filter_map(|owner| owner.limits.get()?.memory.arena()).next());
    meter::set_alarm(usize::MAX);
    interrupt::raise(Attention::LIMITS);
}
