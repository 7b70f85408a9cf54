//! Limits on an interpreter's commands, time and memory, and cancellation.
//!
//! Nothing here runs unless the thread's attention is raised for it. A check lowers it, and arranges for it to be raised again
//! when there is next something to see: at once for a command limit, by an alarm for time, and by the allocator for
//! memory. Time, memory and cancellation bind an interpreter's descendants too, so a sandbox cannot escape into a child.

mod alarm;
mod cancel;
mod check;
mod entry;
mod memory;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::{Duration, Instant};

pub use cancel::Canceller;
use pinion_value::interrupt;

use crate::Interp;

thread_local! {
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
            interrupt::replace_check(Some(Rc::new(check::within_operation)));
        }
        Box::new(Self {
            by_resource: [1, 10, 1].map(|granularity| Limit { granularity: granularity.into(), ..Limit::default() }),
            canceller: Canceller::new(interp),
            last_count: Cell::new(0),
            overdue_since: Cell::new(None),
            memory: memory::Account::default(),
            is_frozen: Cell::new(false),
        })
    }

    fn of(&self, resource: Resource) -> &Limit {
        &self.by_resource[resource as usize]
    }
}

impl Interp {
    fn limits(&self) -> &Limits {
        self.limits.get_or_init(|| Limits::new(self))
    }

    pub fn limit(&self, resource: Resource) -> &Limit {
        self.limits().of(resource)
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
        entry::reconsider();
    }

    pub fn has_limit(&self) -> bool {
        self.limits.get().is_some_and(|limits| limits.by_resource.iter().any(|limit| limit.bound().is_some()))
    }

    /// Whether a limit is the reason that scripts here are failing.
    pub fn is_over_a_limit(&self) -> bool {
        let is_over = |limits: &Limits| limits.by_resource.iter().any(Limit::is_exceeded);
        self.lineage().any(|owner| owner.limits.get().is_some_and(|limits| is_over(limits)))
    }

    /// How long until a time limit wants checking. A command that sleeps must wake by then, and poll.
    pub fn time_left(&self) -> Option<Duration> {
        let bounds = self.lineage().filter_map(|owner| owner.limits.get()?.of(Resource::Time).bound());
        bounds.min().map(|deadline| Duration::from_micros(deadline.saturating_sub(alarm::now())))
    }

    /// Gives a new child limits as strict as its parent's.
    pub(crate) fn inherit_limits(&self, parent: &Interp) {
        let Some(limits) = parent.limits.get() else { return };
        for resource in [Resource::Commands, Resource::Time] {
            let inherited = limits.of(resource);
            if let Some(bound) = inherited.bound() {
                self.set_limit(resource, Some(if resource == Resource::Time { bound } else { 0 }));
                self.limit(resource).granularity.set(inherited.granularity.get());
            }
        }
    }
}
