//! Checking the limits of the running interpreter and of its ancestors.

use std::ptr;
use std::time::{Duration, Instant};

use pinion_value::interrupt::Attention;
use pinion_value::{Error, meter};

use super::{LIMITED, Limits, Resource, alarm, entry};
use crate::{Exception, Interp, TclResult};

/// However coarse its granularity, a time limit takes effect this long after it is first seen to have passed.
const LONGEST_GRACE: Duration = Duration::from_millis(20);

/// When a check is made.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Moment {
    Entry,
    BetweenCommands,
    WithinOperation,
}

/// The check that long operations on values make, with no interpreter at hand.
pub(super) fn within_operation() -> Result<(), Error> {
    entry::with_current(|interp| {
        let is_due = |interp: &&Interp| {
            interp.attention.reasons() & Attention::LIMITS != 0
                && interp.lineage().any(|owner| owner.limits.get().is_some())
        };
        let Some(interp) = interp.filter(is_due) else { return Ok(()) };
        let was_frozen = interp.limits().is_frozen.replace(true);
        let verdict = interp.check_lineage(Moment::WithinOperation);
        interp.limits().is_frozen.set(was_frozen);
        Ok(verdict?)
    })
}

impl Interp {
    pub(crate) fn check_limits(&self) -> TclResult<()> {
        let is_due = self.attention.reasons() & Attention::LIMITS != 0;
        if is_due { self.check_lineage(Moment::BetweenCommands) } else { Ok(()) }
    }

    pub(super) fn check_lineage(&self, moment: Moment) -> TclResult<()> {
        let wanted = meter::take_wanted();
        // The attention may be meant for the current interpreter, if this one was called without being entered.
        if self.is_current() || LIMITED.get() == 0 {
            self.attention.take(Attention::LIMITS);
        }
        let mut next_measurement = usize::MAX;
        for owner in self.lineage() {
            let Some(limits) = owner.limits.get() else { continue };
            let check_resources = || {
                if ptr::eq(&*owner, self) {
                    limits.check_commands(self, moment)?;
                }
                limits.check_time(&owner, moment)?;
                limits.enforce(&owner, Resource::Memory, |bound| limits.memory.passes(bound, wanted), || true)
            };
            (limits.canceller.check(&owner, self))
                .and_then(|()| check_resources().inspect_err(|_| self.unwind_to(&owner)))
                .inspect_err(|_| self.attention.raise(Attention::LIMITS))?;
            if limits.of(Resource::Memory).bound().is_some() {
                next_measurement = next_measurement.min(limits.memory.next_measurement());
            }
        }
        if self.is_current() {
            meter::set_alarm(next_measurement);
        }
        Ok(())
    }

    /// Lets no `catch` stop an error, here or in any ancestor up to `owner`.
    pub(super) fn unwind_to(&self, owner: &Interp) {
        for interp in self.lineage() {
            interp.set_unwinding(true);
            if ptr::eq(&*interp, owner) {
                break;
            }
        }
    }
}

impl Limits {
    fn check_commands(&self, owner: &Interp, moment: Moment) -> TclResult<()> {
        if self.of(Resource::Commands).bound().is_none() {
            return Ok(());
        }
        owner.attention.raise(Attention::LIMITS);
        let count = &owner.command_count;
        match moment {
            Moment::WithinOperation => return Ok(()),
            // Inlined commands are not counted, so a turn of a loop counts as one in their place.
            Moment::BetweenCommands if self.last_count.get() == count.get() => count.set(count.get() + 1),
            _ => {}
        }
        if moment == Moment::BetweenCommands {
            self.last_count.set(count.get());
        }
        self.enforce(owner, Resource::Commands, |bound| count.get() > bound, || false)
    }

    fn check_time(&self, owner: &Interp, moment: Moment) -> TclResult<()> {
        let is_passed = |deadline| {
            let is_passed = alarm::now() >= deadline;
            if !is_passed {
                alarm::set(deadline);
            }
            is_passed
        };
        let is_pressing = || {
            let since = self.overdue_since.get().unwrap_or_else(Instant::now);
            self.overdue_since.set(Some(since));
            moment == Moment::WithinOperation || since.elapsed() > LONGEST_GRACE
        };
        self.enforce(owner, Resource::Time, is_passed, is_pressing)
    }

    /// Fails if `owner` has used more of `resource` than it may, even after its handlers have had their say.
    /// A check that `is_pressing` is made whatever the granularity.
    fn enforce(
        &self,
        owner: &Interp,
        resource: Resource,
        is_passed: impl Fn(u64) -> bool,
        is_pressing: impl FnOnce() -> bool,
    ) -> TclResult<()> {
        let limit = self.of(resource);
        if !limit.is_exceeded.get() {
            if !limit.bound().is_some_and(&is_passed) {
                return Ok(());
            }
            owner.attention.raise(Attention::LIMITS);
            limit.skipped_checks.set(limit.skipped_checks.get() + 1);
            if limit.skipped_checks.get() < limit.granularity.get() && !is_pressing() {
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
}
