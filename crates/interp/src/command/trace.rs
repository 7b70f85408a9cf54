//! Traces on commands: on their renaming and deletion, on their calls, and on every call that an interpreter makes.
//!
//! One flag in a command and one in the interpreter send a call this way, so untraced calls pay nothing more.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use pinion_value::{Value, text};

use super::{Action, Builtin, Command};
use crate::{Code, Exception, Interp, Namespace, TclResult, message};

/// A command is cut to this many bytes where `errorInfo` tells of its trace.
const SHOWN_CALL_LENGTH: usize = 55;

/// A set of things that can happen to a command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct CommandOps(pub u8);

impl CommandOps {
    pub const RENAME: Self = Self(1);
    pub const DELETE: Self = Self(1 << 1);
    pub const ENTER: Self = Self(1 << 2);
    pub const LEAVE: Self = Self(1 << 3);
    /// Any command is about to be called while this one runs.
    pub const ENTER_STEP: Self = Self(1 << 4);
    pub const LEAVE_STEP: Self = Self(1 << 5);
    pub const STEPS: Self = Self(Self::ENTER_STEP.0 | Self::LEAVE_STEP.0);
    pub const EXECUTION: Self = Self(Self::ENTER.0 | Self::LEAVE.0 | Self::STEPS.0);

    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

pub enum CommandEvent<'a> {
    Rename {
        old_name: &'a Value,
        new_name: &'a Value,
    },
    Delete {
        name: &'a Value,
    },
    /// `outcome` is there once the call has ended.
    Call {
        command: &'a Command,
        words: &'a [Value],
        outcome: Option<(Code, &'a Value)>,
        is_step: bool,
    },
}

impl CommandEvent<'_> {
    pub fn op(&self) -> CommandOps {
        match self {
            Self::Rename { .. } => CommandOps::RENAME,
            Self::Delete { .. } => CommandOps::DELETE,
            Self::Call { outcome: None, is_step: false, .. } => CommandOps::ENTER,
            Self::Call { outcome: Some(_), is_step: false, .. } => CommandOps::LEAVE,
            Self::Call { outcome: None, is_step: true, .. } => CommandOps::ENTER_STEP,
            Self::Call { outcome: Some(_), is_step: true, .. } => CommandOps::LEAVE_STEP,
        }
    }
}

pub trait CommandWatcher: Any {
    /// An exception becomes the outcome of a call, and is ignored for other events.
    fn notify(&self, interp: &Interp, event: &CommandEvent) -> TclResult<()>;
}

pub struct CommandTrace {
    pub ops: CommandOps,
    watcher: Box<dyn CommandWatcher>,
    /// Set when the trace is removed, in case it is in a list that is being called.
    is_removed: Cell<bool>,
    /// It is being told of a call, and is not told of the calls that it makes.
    is_running: Cell<bool>,
}

impl CommandTrace {
    fn new(ops: CommandOps, watcher: impl CommandWatcher) -> Rc<Self> {
        Rc::new(Self { ops, watcher: Box::new(watcher), is_removed: Cell::new(false), is_running: Cell::new(false) })
    }

    pub fn watcher<T: CommandWatcher>(&self) -> Option<&T> {
        (&*self.watcher as &dyn Any).downcast_ref()
    }

    fn wants(&self, ops: CommandOps) -> bool {
        self.ops.overlaps(ops) && !self.is_removed.get()
    }
}

#[derive(Default)]
pub(super) struct Traces {
    /// Oldest first.
    list: RefCell<Vec<Rc<CommandTrace>>>,
    pub is_renaming: Cell<bool>,
    /// Where the command is still listed while it is being renamed.
    pub old_place: Cell<Option<(Rc<Namespace>, Value)>>,
}

/// The traces that are told of every call, as steps.
#[derive(Default)]
struct Observers {
    /// Oldest first.
    list: RefCell<Vec<Rc<CommandTrace>>>,
    /// What a trace does is no step.
    is_in_trace: Cell<bool>,
}

impl Command {
    /// The traces, oldest first.
    pub fn traces(&self) -> Vec<Rc<CommandTrace>> {
        self.traces.get().map_or_else(Vec::new, |traces| traces.list.borrow().clone())
    }
}

impl Interp {
    pub fn trace_command(&self, command: &Command, ops: CommandOps, watcher: impl CommandWatcher) -> Rc<CommandTrace> {
        let trace = CommandTrace::new(ops, watcher);
        self.edit_command_traces(command, |list| list.push(Rc::clone(&trace)));
        trace
    }

    /// Removes the newest trace that `is_wanted`.
    pub fn untrace_command(&self, command: &Command, is_wanted: impl Fn(&Rc<CommandTrace>) -> bool) {
        self.edit_command_traces(command, |list| {
            if let Some(position) = list.iter().rposition(is_wanted) {
                list.remove(position).is_removed.set(true);
            }
        });
    }

    fn edit_command_traces(&self, command: &Command, edit: impl FnOnce(&mut Vec<Rc<CommandTrace>>)) {
        let mut list = command.traces.get_or_init(Box::default).list.borrow_mut();
        edit(&mut list);
        let is_traced = list.iter().any(|trace| trace.ops.overlaps(CommandOps::EXECUTION));
        if command.is_traced.replace(is_traced) != is_traced {
            self.name_epochs.advance(command.name().bytes());
            self.stop_inlining(command);
        }
    }

    /// Tells `watcher` of every call from now on, as a step. Nothing is compiled meanwhile.
    pub fn observe_commands(&self, ops: CommandOps, watcher: impl CommandWatcher) -> Rc<CommandTrace> {
        let trace = CommandTrace::new(ops, watcher);
        self.start_observing(&trace);
        trace
    }

    /// Says whether the trace was not observing already.
    fn start_observing(&self, trace: &Rc<CommandTrace>) -> bool {
        let observers = self.extension::<Observers>();
        let is_new = !observers.list.borrow().iter().any(|other| Rc::ptr_eq(other, trace));
        if is_new {
            observers.list.borrow_mut().push(Rc::clone(trace));
            self.is_observed.set(true);
            self.demand_direct(true);
        }
        is_new
    }

    pub fn stop_observing(&self, trace: &Rc<CommandTrace>) {
        let observers = self.extension::<Observers>();
        let position = observers.list.borrow().iter().position(|other| Rc::ptr_eq(other, trace));
        if let Some(position) = position {
            observers.list.borrow_mut().remove(position);
            self.is_observed.set(!observers.list.borrow().is_empty());
            self.demand_direct(false);
        }
    }

    /// Whether calls of `command` must go the way of traces.
    #[inline(always)]
    pub(crate) fn is_watching(&self, command: &Command) -> bool {
        command.is_traced.get() | self.is_observed.get()
    }

    #[inline]
    pub(crate) fn untraced_builtin(&self, command: &Command) -> Option<&'static Builtin> {
        match *command.action.borrow() {
            Action::Builtin(builtin) if !self.is_watching(command) => Some(builtin),
            _ => None,
        }
    }

    /// Tells of a renaming or a deletion, newest trace first.
    pub(super) fn announce(&self, command: &Command, event: &CommandEvent) {
        for trace in command.traces().iter().rev().filter(|trace| trace.wants(event.op())) {
            _ = self.without_yield(|| trace.watcher.notify(self, event));
        }
    }

    pub(super) fn announce_deletion(&self, command: &Command) {
        if let Some(traces) = command.traces.get() {
            self.announce(command, &CommandEvent::Delete { name: &command.full_name() });
            traces.list.take().iter().for_each(|trace| trace.is_removed.set(true));
            command.is_traced.set(false);
        }
    }

    #[cold]
    pub(super) fn dispatch_traced(&self, command: &Command, namespace: &Namespace, words: &[Value]) -> TclResult {
        let mut command = command.shared();
        let place = (command.namespace(), command.name());
        let mut stepping = Vec::new();
        let result = self.enter_call(&command, words, &mut stepping).and_then(|()| {
            if command.is_deleted() || !Rc::ptr_eq(&place.0, &command.namespace()) || place.1 != command.name() {
                match self.find_command_from(namespace, &words[0]) {
                    Some(successor) => command = successor,
                    None => return self.call_unknown(namespace, words).map(Ok),
                }
            }
            Ok(self.perform(&command, words))
        });
        stepping.iter().for_each(|trace| self.stop_observing(trace));
        let result = result?;
        if !command.is_deleted() {
            self.leave_call(&command, words, &result)?;
        }
        result
    }

    /// Adds to `stepping` the traces that start to observe with this call.
    fn enter_call(&self, command: &Command, words: &[Value], stepping: &mut Vec<Rc<CommandTrace>>) -> TclResult<()> {
        let event = |is_step| CommandEvent::Call { command, words, outcome: None, is_step };
        for trace in self.observers() {
            self.tell(&trace, &event(true), words)?;
        }
        for trace in command.traces().into_iter().rev() {
            self.tell(&trace, &event(false), words)?;
            if trace.wants(CommandOps::STEPS) && !trace.is_running.get() && self.start_observing(&trace) {
                stepping.push(trace);
            }
        }
        Ok(())
    }

    fn leave_call(&self, command: &Command, words: &[Value], result: &TclResult) -> TclResult<()> {
        let nothing = Value::empty();
        let outcome = Some(match result {
            Ok(value) => (Code::OK, value),
            Err(exception) if exception.is_tailcall() => (Code::OK, &nothing),
            Err(exception) => {
                self.record_error(exception);
                (exception.code(), exception.value())
            }
        });
        let event = |is_step| CommandEvent::Call { command, words, outcome, is_step };
        command.traces().iter().try_for_each(|trace| self.tell(trace, &event(false), words))?;
        self.observers().iter().rev().try_for_each(|trace| self.tell(trace, &event(true), words))
    }

    fn observers(&self) -> Vec<Rc<CommandTrace>> {
        let observers = self.extension::<Observers>();
        if observers.is_in_trace.get() { Vec::new() } else { observers.list.borrow().clone() }
    }

    fn tell(&self, trace: &CommandTrace, event: &CommandEvent, words: &[Value]) -> TclResult<()> {
        if !trace.wants(event.op()) || trace.is_running.replace(true) {
            return Ok(());
        }
        let observers = self.extension::<Observers>();
        let was_in_trace = observers.is_in_trace.replace(true);
        let outcome = self.without_yield(|| trace.watcher.notify(self, event));
        observers.is_in_trace.set(was_in_trace);
        trace.is_running.set(false);
        outcome.map_err(|exception| blame_trace(exception, event, words))
    }
}

fn blame_trace(exception: Exception, event: &CommandEvent, words: &[Value]) -> Exception {
    let moment = if matches!(event, CommandEvent::Call { outcome: None, .. }) { "enter" } else { "leave" };
    let call = Value::from(words);
    let shown = text::truncate(call.bytes(), SHOWN_CALL_LENGTH);
    let ellipsis = if shown.len() < call.bytes().len() { "..." } else { "" };
    let mut exception = exception.add_info(message!("\n    (", moment, " trace on \"", shown, ellipsis, "\")"));
    exception.set_logged(exception.is_error());
    exception
}
