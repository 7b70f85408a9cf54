//! Calling commands.
//!
//! A procedure that ends in `tailcall` hands the next command back as a special exception, which passes through
//! whatever called the procedure "in tail position" and is run by the nearest [`Interp::call`], so the stack stays level.

use pinion_value::{List, Value};

use super::{Action, Command};
use crate::stack::HEADROOM;
use crate::{Exception, Interp, Namespace, TclResult};

impl Interp {
    /// Runs the command that `words[0]` names, with no further substitution.
    #[inline]
    pub fn invoke(&self, words: &[Value]) -> TclResult {
        self.invoke_from(self.namespace(), words)
    }

    /// The same, looking the name up from `namespace`.
    pub fn invoke_from(&self, namespace: &Namespace, words: &[Value]) -> TclResult {
        let Some(name) = words.first() else { return Ok(Value::empty()) };
        self.call_found(self.resolve_command(namespace, name), namespace, words)
    }

    /// Runs `command`, whatever `words[0]` is.
    pub fn call(&self, command: &Command, words: &[Value]) -> TclResult {
        self.call_found(Some(command), self.namespace(), words)
    }

    /// Runs one command, one level deeper. A command that was not found from `namespace` goes to its handler.
    #[inline(always)]
    pub(crate) fn call_found(&self, command: Option<&Command>, namespace: &Namespace, words: &[Value]) -> TclResult {
        if !self.has_stack(HEADROOM) {
            return self.call_on_new_segment(command, namespace, words);
        }
        self.begin_command()?;
        self.end_command(self.finish_tailcalls(self.dispatch(command, namespace, words)))
    }

    #[cold]
    #[inline(never)]
    fn call_on_new_segment(&self, command: Option<&Command>, namespace: &Namespace, words: &[Value]) -> TclResult {
        self.on_new_segment(|| self.call_found(command, namespace, words))
    }

    /// Runs `work` as one more command, within the recursion limit and with room on the stack.
    #[inline(always)]
    pub fn nested(&self, work: impl FnOnce() -> TclResult) -> TclResult {
        self.begin_command()?;
        self.end_command(self.with_stack(HEADROOM, work))
    }

    #[inline(always)]
    pub(crate) fn begin_command(&self) -> TclResult<()> {
        let depth = self.depth.get();
        if depth >= self.depth_limit.get() {
            return Err(self.cannot_nest());
        }
        self.depth.set(depth + 1);
        self.command_count.set(self.command_count.get() + 1);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn end_command(&self, result: TclResult) -> TclResult {
        // A coroutine may have been resumed at another depth.
        self.depth.set(self.depth.get() - 1);
        if self.attention.reasons() != 0 && result.is_ok() {
            self.attend()?;
        }
        result
    }

    /// Runs a command as the last act of another, such as an ensemble. The result must be returned as it is, but for
    /// [`Exception::rewrite_usage`] and additions to `errorInfo`.
    #[inline]
    pub fn call_in_tail(&self, command: Option<&Command>, namespace: &Namespace, words: &[Value]) -> TclResult {
        self.nested(|| self.dispatch(command, namespace, words))
    }

    /// The same, looking the name up from `namespace`.
    pub fn invoke_in_tail(&self, namespace: &Namespace, words: &[Value]) -> TclResult {
        let Some(name) = words.first() else { return Ok(Value::empty()) };
        self.call_in_tail(self.resolve_command(namespace, name), namespace, words)
    }

    #[inline(always)]
    fn dispatch(&self, command: Option<&Command>, namespace: &Namespace, words: &[Value]) -> TclResult {
        let Some(command) = command else { return self.call_unknown(namespace, words) };
        if self.is_watching(command) {
            self.dispatch_traced(command, namespace, words)
        } else {
            self.perform(command, words)
        }
    }

    #[inline(always)]
    pub(super) fn perform(&self, command: &Command, words: &[Value]) -> TclResult {
        // The command may be deleted while it runs, so nothing of it is borrowed by then.
        match command.action() {
            Action::Builtin(builtin) => builtin.call(self, words),
            Action::Procedure(procedure) => {
                let namespace = std::rc::Rc::as_ptr(&command.namespace.borrow());
                // SAFETY: a namespace with a command is not yet released, and the call's frame keeps it so.
                procedure.call_in_tail(self, unsafe { &*namespace }, words, 1, None)
            }
            Action::Handler(handler) => handler.call(self, words),
            Action::Import(target) => self.dispatch_import(&target, words),
        }
    }

    #[inline(never)]
    fn dispatch_import(&self, target: &Command, words: &[Value]) -> TclResult {
        self.with_stack(HEADROOM, || self.dispatch(Some(target), self.namespace(), words))
            .map_err(Exception::with_final_usage)
    }

    /// Runs any command that a call in tail position has handed back.
    #[inline]
    pub fn finish_tailcalls(&self, result: TclResult) -> TclResult {
        match result {
            Err(exception) if exception.is_tailcall() => self.run_tailcalls(exception),
            result => result,
        }
    }

    #[inline(never)]
    fn run_tailcalls(&self, mut request: Exception) -> TclResult {
        loop {
            let pending = request.into_value().as_list()?;
            let (namespace_name, words) = (&pending[0], &pending[1..]);
            let namespace =
                self.find_namespace(namespace_name).ok_or_else(|| Exception::unknown_namespace(namespace_name))?;
            self.command_count.set(self.command_count.get() + 1);
            self.poll()?;
            match self.dispatch(self.resolve_command(&namespace, &words[0]), &namespace, words) {
                Err(exception) if exception.is_tailcall() => request = exception,
                result => return self.logging_words(words, result),
            }
        }
    }

    #[cold]
    pub(super) fn call_unknown(&self, lookup: &Namespace, words: &[Value]) -> TclResult {
        if let Some(command) = self.define_addition(&words[0]) {
            return self.perform(&command, words);
        }
        let handler_of = |namespace: &Namespace| namespace.unknown_handler.borrow().clone();
        let handler = handler_of(self.namespace()).or_else(|| handler_of(self.global_namespace()));
        let mut call = handler.map_or_else(|| Ok(List::from(vec!["::unknown".into()])), |handler| handler.as_list())?;
        let Some(command) = call.first().and_then(|name| self.find_command_from(lookup, name)) else {
            return Err(Exception::unknown_command(&words[0]));
        };
        call.extend_from_slice(words);
        self.as_if_in_namespace(lookup, || self.call_in_tail(Some(&command), lookup, &call))
    }
}
