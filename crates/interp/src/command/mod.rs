//! Commands: what they are, where they are kept, and how they are found and called.
//!
//! A namespace's table holds the only lasting reference to a command. Call sites keep bare pointers, which is sound
//! because every change to a table advances the epoch of that name.

mod builtin;
mod invoke;
mod rename;
mod site;
mod table;
mod trace;

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

use pinion_value::Value;

pub use builtin::Builtin;
pub use site::CommandSite;
pub(crate) use site::NameEpochs;
pub use trace::{CommandEvent, CommandOps, CommandTrace, CommandWatcher};

use crate::{Interp, Namespace, Procedure, TclResult};

/// A command with state of its own.
pub trait Handler: Any {
    /// `words[0]` is the name by which the command was called.
    fn call(&self, interp: &Interp, words: &[Value]) -> TclResult;

    /// Whether the words go to C code, which needs heap objects, keeps what it learns in them, and goes by their types.
    fn takes_objects(&self) -> bool {
        false
    }

    /// Called once when the command is deleted, while it can still be found by name.
    fn deleted(&self, _interp: &Interp) {}

    /// Called when `command` has been given a new name. An error gives it the old one back.
    fn renamed(&self, _interp: &Interp, _command: &Command) -> TclResult<()> {
        Ok(())
    }
}

impl<F: Fn(&Interp, &[Value]) -> TclResult + 'static> Handler for F {
    fn call(&self, interp: &Interp, words: &[Value]) -> TclResult {
        self(interp, words)
    }
}

/// What a command does.
#[derive(Clone)]
pub enum Action {
    Builtin(&'static Builtin),
    Procedure(Rc<Procedure>),
    Handler(Rc<dyn Handler>),
    /// It stands for a command in another namespace.
    Import(Rc<Command>),
}

impl Action {
    pub fn handler(handler: impl Handler) -> Self {
        Self::Handler(Rc::new(handler))
    }
}

pub struct Command {
    pub(crate) action: RefCell<Action>,
    name: RefCell<Value>,
    pub(crate) namespace: RefCell<Rc<Namespace>>,
    /// Whether it is in its namespace's table. A hidden command is not.
    is_listed: Cell<bool>,
    is_deleted: Cell<bool>,
    /// Compiled code may be doing this command's work without calling it.
    pub(crate) is_inlined: Cell<bool>,
    /// Its calls are traced.
    pub(crate) is_traced: Cell<bool>,
    traces: OnceCell<Box<trace::Traces>>,
    importers: RefCell<Vec<Weak<Command>>>,
    this: Weak<Command>,
}

impl Command {
    /// A command that has no name yet.
    fn new(action: Action, namespace: &Namespace, importers: Vec<Weak<Self>>, this: &Weak<Self>) -> Self {
        Self {
            action: RefCell::new(action),
            name: RefCell::default(),
            namespace: RefCell::new(namespace.shared()),
            is_listed: Cell::new(false),
            is_deleted: Cell::new(false),
            is_inlined: Cell::new(false),
            is_traced: Cell::new(false),
            traces: Default::default(),
            importers: RefCell::new(importers),
            this: this.clone(),
        }
    }

    #[inline]
    pub fn shared(&self) -> Rc<Self> {
        self.this.upgrade().expect("a command that can be borrowed is alive")
    }

    pub fn name(&self) -> Value {
        self.name.borrow().clone()
    }

    /// The name as a heap object, which the command keeps until it is renamed.
    pub fn boxed_name(&self) -> Value {
        self.name.borrow_mut().box_in_place();
        self.name()
    }

    pub fn namespace(&self) -> Rc<Namespace> {
        self.namespace.borrow().clone()
    }

    pub fn full_name(&self) -> Value {
        self.namespace.borrow().qualify(&self.name.borrow())
    }

    pub fn is_deleted(&self) -> bool {
        self.is_deleted.get()
    }

    #[inline]
    pub fn action(&self) -> Action {
        self.action.borrow().clone()
    }

    /// The command at the end of any chain of imports.
    pub fn origin(&self) -> Rc<Self> {
        let mut command = self.shared();
        while let Action::Import(target) = command.action() {
            command = target;
        }
        command
    }

    /// The commands that are imports of this one.
    pub fn importers(&self) -> Vec<Rc<Self>> {
        self.importers.borrow().iter().filter_map(Weak::upgrade).collect()
    }

    pub(crate) fn takes_objects(&self) -> bool {
        matches!(&*self.action.borrow(), Action::Handler(handler) if handler.takes_objects())
    }

    /// The handler of this very command, if it is a `T`.
    pub fn handler<T: Handler>(&self) -> Option<Rc<T>> {
        let Action::Handler(handler) = self.action() else { return None };
        (handler as Rc<dyn Any>).downcast().ok()
    }

    /// The procedure of this command, or of the one that it imports.
    pub fn procedure(&self) -> Option<Rc<Procedure>> {
        let Action::Procedure(procedure) = self.origin().action() else { return None };
        Some(procedure)
    }
}
