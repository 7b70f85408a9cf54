//! Traces on variables.

use std::any::Any;
use std::cell::Cell;
use std::ops::BitOr;
use std::rc::Rc;

use super::{Create, Found, Var, VarName};
use crate::{Interp, TclResult, message};

/// A set of things that can happen to a variable.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub struct VarOps(pub u8);

impl VarOps {
    pub const READ: Self = Self(1);
    pub const WRITE: Self = Self(2);
    pub const UNSET: Self = Self(4);
    pub const ARRAY: Self = Self(8);

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl BitOr for VarOps {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

pub struct VarEvent<'a> {
    /// The name by which the variable was reached.
    pub name: &'a VarName,
    pub op: VarOps,
    /// The trace is going with its variable.
    pub is_last: bool,
}

pub trait VarWatcher: Any {
    /// An error fails the access, unless that is an unset.
    fn notify(&self, interp: &Interp, event: &VarEvent) -> TclResult<()>;
}

impl<F: Fn(&Interp, &VarEvent) -> TclResult<()> + 'static> VarWatcher for F {
    fn notify(&self, interp: &Interp, event: &VarEvent) -> TclResult<()> {
        self(interp, event)
    }
}

pub struct VarTrace {
    pub ops: VarOps,
    watcher: Box<dyn VarWatcher>,
    /// Set when the trace is removed, in case it is in a list that is being called.
    pub(super) is_removed: Cell<bool>,
}

impl VarTrace {
    pub fn watcher<T: VarWatcher>(&self) -> Option<&T> {
        (&*self.watcher as &dyn Any).downcast_ref()
    }
}

impl Var {
    pub fn add_trace(&self, ops: VarOps, watcher: impl VarWatcher) -> Rc<VarTrace> {
        let trace = Rc::new(VarTrace { ops, watcher: Box::new(watcher), is_removed: Cell::new(false) });
        self.edit_traces(|traces| traces.push(Rc::clone(&trace)));
        trace
    }

    /// Removes the newest trace that `is_wanted`.
    pub fn remove_trace(&self, is_wanted: impl Fn(&Rc<VarTrace>) -> bool) -> Option<Rc<VarTrace>> {
        let trace =
            self.edit_traces(|traces| traces.iter().rposition(is_wanted).map(|position| traces.remove(position)))?;
        trace.is_removed.set(true);
        Some(trace)
    }
}

impl Interp {
    /// Traces a variable, which need not be set. The trace lasts until it is removed or the variable is unset.
    pub fn trace_var(
        &self,
        name: impl Into<VarName>,
        ops: VarOps,
        watcher: impl VarWatcher,
    ) -> TclResult<Rc<VarTrace>> {
        Ok(self.find(self.frame(), &name.into(), "trace", Create::Everything)?.var.add_trace(ops, watcher))
    }

    /// Removes the newest trace that `is_wanted`.
    pub fn untrace_var(
        &self,
        name: impl Into<VarName>,
        is_wanted: impl Fn(&Rc<VarTrace>) -> bool,
    ) -> Option<Rc<VarTrace>> {
        let name = &name.into();
        let found = self.try_find(self.frame(), name, Create::Nothing).ok()?;
        let trace = found.var.remove_trace(is_wanted);
        self.release(name, found);
        trace
    }

    /// Calls the array's traces and then the variable's own, newest first.
    #[inline]
    pub(super) fn call_traces(&self, name: &VarName, found: &Found, op: VarOps) -> TclResult<()> {
        if !found.is_traced() || found.var.has(Var::TRACING) {
            return Ok(());
        }
        found.var.mark(Var::TRACING, true);
        let event = VarEvent { name, op, is_last: false };
        let outcome = self.call_array_traces(found, &event).and_then(|()| self.notify_all(&found.var.traces(), &event));
        found.var.mark(Var::TRACING, false);
        outcome.map_err(|exception| {
            let (verb, kind, class) = match op {
                VarOps::READ => ("read", "read", "READ"),
                VarOps::WRITE => ("set", "write", "WRITE"),
                _ => ("trace array", "array", ""),
            };
            let reason = exception.value().clone();
            let error = if exception.is_error() { exception } else { crate::Exception::error(&reason) };
            let error = error.add_info(message!("\n    (", kind, " trace on \"", name.spelling(), "\")"));
            let error = error.with_value(name.cannot(verb, reason));
            if class.is_empty() { error } else { error.with_code(["TCL", class, "VARNAME"]) }
        })
    }

    pub(super) fn call_array_traces(&self, found: &Found, event: &VarEvent) -> TclResult<()> {
        let array = found.array.as_ref().filter(|array| !array.has(Var::TRACING));
        array.map_or(Ok(()), |array| self.notify_all(&array.traces(), event))
    }

    pub(super) fn notify_all(&self, traces: &[Rc<VarTrace>], event: &VarEvent) -> TclResult<()> {
        for trace in traces.iter().rev().filter(|trace| trace.ops.contains(event.op) && !trace.is_removed.get()) {
            let outcome = self.without_yield(|| trace.watcher.notify(self, event));
            if event.op != VarOps::UNSET {
                outcome?;
            }
        }
        Ok(())
    }
}
