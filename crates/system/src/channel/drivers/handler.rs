//! The script behind a reflected channel or transformation: a command prefix that takes a method and a handle.

use std::mem;
use std::rc::Weak;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::{self, ThreadId};

use pinion_interp::{Code, Exception, Interp, TclResult};
use pinion_value::{Error, List, Value};

use crate::channel::Mask;

pub struct Handler {
    interp: Weak<Interp>,
    command: Value,
    prefix: List,
    pub handle: Value,
    methods: Vec<&'static str>,
    /// A channel can be handed to another thread, but the interpreter and the values cannot.
    thread: ThreadId,
}

impl Drop for Handler {
    fn drop(&mut self) {
        if !self.is_at_home() {
            mem::forget((mem::take(&mut self.interp), mem::take(&mut self.prefix)));
            mem::forget((mem::take(&mut self.command), mem::take(&mut self.handle)));
        }
    }
}

/// The list of `read` and `write` that stands for a mask.
pub fn direction_names(mask: Mask) -> Value {
    Value::list(
        [(Mask::READ, "read"), (Mask::WRITE, "write")]
            .iter()
            .filter(|(bit, _)| mask.contains(*bit))
            .map(|(_, name)| *name),
    )
}

/// Reads a list of `read` and `write`. Errors call an element a `what`.
pub fn parse_directions(list: &Value, what: &str) -> Result<Mask, Error> {
    let names = list.as_list()?;
    if names.is_empty() {
        return Err(Error::new(format!("bad {what} list: is empty")));
    }
    names.iter().map(|name| name.as_option(&[("read", Mask::READ), ("write", Mask::WRITE)], what)).collect()
}

/// Describes one kind of handler.
pub struct Protocol {
    pub handle_prefix: &'static str,
    pub next_number: AtomicU64,
    pub methods: &'static [&'static str],
    pub required: &'static [&'static str],
}

impl Handler {
    /// Makes a handle, and asks the script which methods it has.
    pub fn initialize(interp: &Interp, protocol: &Protocol, command: &Value, mode: Mask) -> TclResult<Handler> {
        let prefix = command.as_list()?;
        let handle = format!("{}{}", protocol.handle_prefix, protocol.next_number.fetch_add(1, Ordering::Relaxed));
        let mut handler = Handler {
            interp: interp.downgrade(),
            command: command.clone(),
            prefix,
            handle: handle.into(),
            methods: Vec::new(),
            thread: thread::current().id(),
        };
        let answer = handler.call("initialize", &[direction_names(mode)])?;
        let returned = |what: String, cause: Error| {
            Exception::from(cause).with_value(format!("chan handler \"{command} initialize\" returned {what}"))
        };
        let names = answer.as_list().map_err(|error| returned(format!("non-list: {answer}"), error))?;
        for name in names.iter().rev() {
            let index =
                name.as_exact_choice(protocol.methods, "method").map_err(|error| returned(error.to_string(), error))?;
            handler.methods.push(protocol.methods[index]);
        }
        if !protocol.required.iter().all(|method| handler.has(method)) {
            return Err(handler.complaint("does not support all required methods").into());
        }
        Ok(handler)
    }

    pub fn has(&self, method: &str) -> bool {
        self.methods.contains(&method)
    }

    pub fn complaint(&self, problem: &str) -> Error {
        Error::new(format!("chan handler \"{}\" {problem}", self.command))
    }

    /// Fails if the script has one method but not another that it needs.
    pub fn require_with(&self, method: &str, needed: &str) -> Result<(), Error> {
        if self.has(method) && !self.has(needed) {
            return Err(self.complaint(&format!("supports \"{method}\" but not \"{needed}\"")));
        }
        Ok(())
    }

    fn is_at_home(&self) -> bool {
        self.thread == thread::current().id()
    }

    /// The interpreter, as long as it can run scripts for this thread.
    pub fn owner(&self) -> Option<std::rc::Rc<Interp>> {
        self.is_at_home().then(|| self.interp.upgrade())?.filter(|interp| !interp.is_deleted())
    }

    /// Whether the script should hear of the channel's end.
    pub fn can_finalize(&self) -> bool {
        self.owner().is_some() && !crate::event::is_exiting()
    }

    /// Runs a method at the global level. Every exception comes back as an error.
    pub fn call(&self, method: &str, arguments: &[Value]) -> TclResult {
        if !self.is_at_home() {
            return Err(Error::new("the channel's handler belongs to another thread").into());
        }
        let interp = self.owner().ok_or_else(|| Error::new("Owner lost"))?;
        let mut words = self.prefix.to_vec();
        words.extend([method.into(), self.handle.clone()]);
        words.extend_from_slice(arguments);
        crate::event::call_back(&interp, &words.into()).map_err(|exception| {
            let error = match exception.code() {
                Code::ERROR => exception,
                Code(code) => Exception::error(format!("chan handler returned bad code: {code}")),
            };
            error.add_info(format!("\n    (chan handler subcommand \"{method}\")"))
        })
    }
}
