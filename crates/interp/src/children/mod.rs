//! The family of interpreters: children, and calls from one interpreter into another.
//!
//! A parent's table holds the lasting reference to each child, and every other link is weak. Whoever calls into an
//! interpreter holds it meanwhile, so one that is deleted while it runs keeps its contents until the call returns.

mod alias;
mod command;
mod hidden;
mod limit_command;
mod safe;

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

use pinion_value::{Table, Value};

use crate::stack::HEADROOM;
use crate::{Action, Command, Exception, Interp, TclResult, message};

/// Each interpreter counts its own recursion, so only this ends a script that runs itself in a new child.
const MAX_GENERATIONS: usize = 100;

/// What interpreters need from the crates that build on this one.
pub struct Services {
    /// Makes an interpreter with every built-in command.
    pub create: fn() -> Rc<Interp>,
    /// Gives an interpreter that is not safe its script library.
    pub init: fn(&Interp) -> TclResult<()>,
    /// Lets the second interpreter use the named channel of the first, and takes it from the first if told to.
    pub share_channel: fn(&Interp, &Value, &Interp, bool) -> TclResult<()>,
    pub report_in_background: fn(&Interp, Exception),
    /// Makes the named command, if it is one of those that exist only from their first call.
    pub define_addition: fn(&Interp, &Value) -> Option<Rc<Command>>,
}

#[derive(Default)]
pub(crate) struct Family {
    services: OnceCell<&'static Services>,
    parent: RefCell<Weak<Interp>>,
    /// The name in its parent's table.
    name: RefCell<Value>,
    /// The command that stands for it in its parent.
    command: RefCell<Weak<Command>>,
    children: RefCell<Table<Rc<Interp>>>,
    aliases: alias::Aliases,
    hidden: RefCell<Table<Rc<Command>>>,
    is_safe: Cell<bool>,
    is_debugging_frames: Cell<bool>,
    background_handler: RefCell<Option<Value>>,
}

/// Gives an interpreter the `interp` command.
pub fn install(interp: &Interp, services: &'static Services) {
    interp.family.services.get_or_init(|| services);
    interp.family.is_debugging_frames.set(std::env::var_os("TCL_INTERP_DEBUG_FRAME").is_some());
    interp.define_builtins("::", command::COMMANDS);
    interp.on_delete(Interp::delete_aliases_leading_here);
}

impl Interp {
    fn services(&self) -> TclResult<&'static Services> {
        self.family.services.get().copied().ok_or_else(|| Exception::error("this interpreter cannot have children"))
    }

    pub(crate) fn define_addition(&self, name: &Value) -> Option<Rc<Command>> {
        (self.family.services.get()?.define_addition)(self, name)
    }

    pub fn parent(&self) -> Option<Rc<Interp>> {
        self.family.parent.borrow().upgrade()
    }

    /// This interpreter, then its ancestors.
    pub(crate) fn lineage(&self) -> impl Iterator<Item = Rc<Interp>> {
        std::iter::successors(self.downgrade().upgrade(), |interp| interp.parent())
    }

    /// Whether a command or a script is under way.
    pub fn is_running(&self) -> bool {
        self.depth() > 0 || !self.activation.get().is_null()
    }

    /// What `interp debug -frame` has set.
    pub fn is_debugging_frames(&self) -> bool {
        self.family.is_debugging_frames.get()
    }

    /// The command prefix that is told of exceptions in event handlers.
    pub fn background_handler(&self) -> Value {
        self.family.background_handler.borrow().clone().unwrap_or_else(|| "::tcl::Bgerror".into())
    }

    /// The interpreter that a list of names leads to. The empty list leads to this one.
    pub fn descendant(&self, path: &Value) -> TclResult<Rc<Interp>> {
        let step = |interp: Rc<Interp>, name: &Value| interp.family.children.borrow().get(name).cloned();
        let names = path.as_list()?;
        self.downgrade()
            .upgrade()
            .and_then(|start| names.iter().try_fold(start, step))
            .ok_or_else(|| Exception::lookup(message!("could not find interpreter \"", path, "\""), "INTERP", path))
    }

    /// The path from here to `other`, if that is this interpreter or a descendant.
    pub fn path_to(&self, other: &Interp) -> Option<Value> {
        let steps = other.lineage().position(|interp| std::ptr::eq(&*interp, self))?;
        let names: Vec<_> = other.lineage().take(steps).map(|interp| interp.family.name.borrow().clone()).collect();
        Some(names.into_iter().rev().collect())
    }

    /// Makes the interpreter at `path`, and its command. The child of a safe interpreter is always safe.
    pub fn create_descendant(&self, path: &Value, is_safe: bool) -> TclResult<Rc<Interp>> {
        match &path.as_list()?[..] {
            [ancestors @ .., name] if !ancestors.is_empty() => {
                self.descendant(&ancestors.into())?.create_child(name, is_safe)
            }
            _ => self.create_child(path, is_safe),
        }
    }

    fn create_child(&self, name: &Value, is_safe: bool) -> TclResult<Rc<Interp>> {
        if self.family.children.borrow().contains(name) {
            return Err(Exception::error(message!("interpreter named \"", name, "\" already exists, cannot create")));
        }
        if self.lineage().nth(MAX_GENERATIONS).is_some() {
            let message = format!("too many nested interpreters (the limit is {MAX_GENERATIONS})");
            return Err(Exception::error(message).with_code(["TCL", "LIMIT", "STACK"]));
        }
        self.check_new_path(name.bytes())?;
        let services = self.services()?;
        let child = (services.create)();
        child.family.parent.replace(self.downgrade());
        child.family.name.replace(name.clone());
        child.set_recursion_limit(self.recursion_limit());
        child.set_var("tcl_interactive", 0)?;
        if is_safe || self.is_safe() {
            child.make_safe();
            child.borrow_command("clock", self)?;
        } else {
            (services.init)(&child)?;
        }
        child.inherit_limits(self);
        let command = self.define(name, Action::handler(command::ChildCommand(child.downgrade())));
        child.family.command.replace(Rc::downgrade(&command));
        self.family.children.borrow_mut().insert(name, Rc::clone(&child));
        // However the child comes to be deleted, it leaves its parent.
        child.on_delete(|child| child.leave_parent());
        Ok(child)
    }

    /// Deletes the command that stands for this interpreter in its parent, and with that the interpreter.
    pub fn leave_parent(&self) {
        if let (Some(parent), Some(command)) = (self.parent(), self.family.command.take().upgrade()) {
            parent.delete_command(&command);
        }
    }

    fn disown(&self, child: &Interp) {
        let name = child.family.name.borrow().clone();
        self.family.children.borrow_mut().remove_if(&name, |listed| std::ptr::eq(&**listed, child));
        child.mark_deleted();
        _ = self.with_stack(HEADROOM, || {
            child.delete();
            Ok(())
        });
    }

    /// Runs `work` in `other`, and makes its completion this interpreter's.
    fn call_into(&self, other: &Interp, work: impl FnOnce() -> TclResult) -> TclResult {
        self.adopt_completion(other, self.without_yield(|| other.enter(work)))
    }

    fn adopt_completion(&self, other: &Interp, result: TclResult) -> TclResult {
        if std::ptr::eq(self, other) {
            return result;
        }
        self.result_options.replace(other.result_options.take());
        let result = result.map_err(|mut exception| {
            if exception.is_error() && !exception.has_info() {
                exception = exception.add_info(());
            }
            exception.set_logged(false);
            other.record_error(&exception);
            exception
        });
        if other.is_deleted() {
            other.delete();
        }
        result
    }
}

fn operation_error(message: impl Into<Value>, kind: &str) -> Exception {
    Exception::error(message).with_code(["TCL", "OPERATION", "INTERP", kind])
}
