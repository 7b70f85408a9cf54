//! Making, moving and deleting commands.

use std::rc::Rc;

use pinion_value::Value;

use super::{Action, Builtin, Command};
use crate::namespace::is_qualified;
use crate::stack::HEADROOM;
use crate::{Interp, Namespace, compile};

impl Namespace {
    /// Makes the built-in commands that the namespace was promised. Most programs never look at most of them.
    #[cold]
    pub(crate) fn keep_promises(&self) {
        let mut commands = self.commands.borrow_mut();
        let promised = self.promised.take();
        commands.reserve(promised.iter().map(|builtins| builtins.len()).sum());
        for builtin in promised.into_iter().flatten() {
            let name = Value::from(builtin.name.as_bytes());
            let command = Rc::new_cyclic(|this| Command::new(Action::Builtin(builtin), self, Vec::new(), this));
            command.name.replace(name.clone());
            command.is_listed.set(true);
            commands.insert(&name, command);
        }
    }
}

impl Interp {
    /// Makes a command, deleting any other of that name. Imports of the old one lead to the new one.
    pub fn define_in(&self, namespace: &Namespace, name: &Value, action: Action) -> Rc<Command> {
        let mut namespace = namespace.shared();
        let mut importers = Vec::new();
        while let Some(old) = { namespace.commands().get(name).cloned() } {
            importers.append(&mut old.importers.take());
            self.delete_command(&old);
            if namespace.is_torn_down() {
                // A trace on the old command has deleted it.
                namespace = self.ensure_namespace_from(self.global_namespace(), namespace.full_name.bytes());
            }
        }
        let command = Rc::new_cyclic(|this| {
            match &action {
                Action::Import(target) => target.importers.borrow_mut().push(this.clone()),
                Action::Procedure(procedure) => procedure.belong_to(this),
                Action::Builtin(_) | Action::Handler(_) => {}
            }
            Command::new(action, &namespace, importers, this)
        });
        for importer in command.importers() {
            importer.action.replace(Action::Import(Rc::clone(&command)));
        }
        self.list_command(&command, &namespace, name);
        command
    }

    /// Makes a command, and its namespace if need be. A relative name starts from the global namespace.
    pub fn define(&self, name: impl Into<Value>, action: Action) -> Rc<Command> {
        let (namespace, tail) = self.place_for_command(self.global_namespace(), &name.into());
        self.define_in(&namespace, &tail, action)
    }

    /// The same, but a relative name that is qualified starts from the current namespace, as in `Tcl_CreateObjCommand`.
    pub fn define_as_host(&self, name: &Value, action: Action) -> Rc<Command> {
        let start = if is_qualified(name) { self.namespace() } else { self.global_namespace() };
        let (namespace, tail) = self.place_for_command(start, name);
        self.define_in(&namespace, &tail, action)
    }

    /// Gives a new interpreter or namespace built-in commands. Their names are simple, and free in the one at `path`.
    pub fn define_builtins(&self, path: &str, builtins: &'static [Builtin]) -> Rc<Namespace> {
        let namespace = self.promise(path, builtins);
        if !namespace.is_global()
            && let Some(shadow) = builtins.iter().find(|builtin| compile::is_inlined_name(builtin.name.as_bytes()))
        {
            self.note_possible_shadow(&namespace, &shadow.name.into());
        }
        namespace
    }

    pub(crate) fn promise(&self, path: &str, builtins: &'static [Builtin]) -> Rc<Namespace> {
        let namespace = self.ensure_namespace(path);
        namespace.promised.borrow_mut().push(builtins);
        namespace
    }

    /// Changes what a command does, and returns what it did.
    pub fn replace_action(&self, command: &Command, action: Action) -> Action {
        self.name_epochs.advance(command.name().bytes());
        let old = command.action.replace(action);
        self.stop_inlining(command);
        old
    }

    /// Puts a command that is in no table into one, under a name that is free there.
    pub fn list_command(&self, command: &Rc<Command>, namespace: &Namespace, name: &Value) {
        command.name.replace(name.clone());
        command.namespace.replace(namespace.shared());
        command.is_listed.set(true);
        namespace.commands_mut().insert(name, Rc::clone(command));
        self.note_table_change(namespace, name);
        if namespace.shares_stamp.get() {
            namespace.restamp_commands();
        }
        self.note_possible_shadow(namespace, name);
    }

    /// Takes a command out of its table, to rename or hide it.
    pub fn unlist_command(&self, command: &Command) {
        self.drop_old_name(command);
        if command.is_listed.replace(false) {
            let (namespace, name) = (command.namespace(), command.name());
            let listed = namespace.commands.borrow_mut().remove_if(&name, |listed| std::ptr::eq(&**listed, command));
            self.note_table_change(&namespace, &name);
            if namespace.shares_stamp.get() {
                namespace.restamp_commands();
            }
            self.stop_inlining(command);
            drop(listed);
        }
    }

    pub(super) fn note_table_change(&self, namespace: &Namespace, name: &Value) {
        namespace.command_changes.set(namespace.command_changes.get() + 1);
        self.name_epochs.advance(name.bytes());
    }

    /// Drops at one stroke the built-ins whose deletion nothing could notice, once the interpreter runs no more code.
    pub(crate) fn discard_builtins(&self, namespace: &Namespace) {
        namespace.promised.take();
        namespace.commands.borrow_mut().retain(|_, command| {
            let is_builtin = matches!(*command.action.borrow(), Action::Builtin(_));
            !is_builtin || command.traces.get().is_some() || Rc::strong_count(command) > 1
        });
        self.name_epochs.advance_all();
    }

    /// Deletes a command and its imports. A call of it that is under way carries on.
    pub fn delete_command(&self, command: &Command) {
        let command = &command.shared();
        if !command.is_deleted.replace(true) {
            self.announce_deletion(command);
            match command.action() {
                Action::Handler(handler) => self.without_yield(|| handler.deleted(self)),
                Action::Import(target) => target.importers.borrow_mut().retain(|other| !other.ptr_eq(&command.this)),
                Action::Builtin(_) | Action::Procedure(_) => {}
            }
            for importer in command.importers() {
                _ = self.with_stack(HEADROOM, || {
                    self.delete_command(&importer);
                    Ok(())
                });
            }
        }
        self.unlist_command(command);
    }
}
