//! Exporting commands from a namespace, and importing them into another.

use std::rc::Rc;

use pinion_value::text::glob;
use pinion_value::{Value, interrupt};

use super::{Namespace, is_qualified, matching, split_qualified};
use crate::{Action, Command, Exception, Interp, TclResult, message};

fn import_error(message: Value, kind: &str) -> Exception {
    Exception::error(message).with_code(["TCL", "IMPORT", kind])
}

impl Command {
    /// The command that this one is an import of, which may be an import too.
    pub fn imported(&self) -> Option<Rc<Self>> {
        if let Action::Import(target) = self.action() { Some(target) } else { None }
    }
}

impl Namespace {
    pub fn is_exporting(&self, name: &Value) -> bool {
        self.exports.borrow().iter().any(|pattern| glob::matches(pattern.bytes(), name.bytes(), false))
    }

    pub fn export(&self, pattern: &Value) -> TclResult<()> {
        interrupt::poll_if_long(pattern.bytes())?;
        if is_qualified(pattern) {
            let message = message!("invalid export pattern \"", pattern, "\": pattern can't specify a namespace");
            return Err(Exception::error(message).with_code(["TCL", "EXPORT", "INVALID"]));
        }
        if !self.exports.borrow().contains(pattern) {
            self.exports.borrow_mut().push(pattern.clone());
            self.command_changes.update(|changes| changes + 1);
        }
        Ok(())
    }

    pub fn clear_exports(&self) {
        self.exports.take();
        self.command_changes.update(|changes| changes + 1);
    }

    fn commands_matching(&self, pattern: &[u8]) -> Vec<Rc<Command>> {
        matching(&self.commands(), Some(pattern)).into_iter().map(|(_, command)| Rc::clone(command)).collect()
    }
}

impl Interp {
    /// Imports the exported commands that the qualified `pattern` matches.
    pub fn import(&self, into: &Namespace, pattern: &Value, may_overwrite: bool) -> TclResult<()> {
        let loader = Value::from("auto_import");
        if let Some(command) = self.find_command_from(self.global_namespace(), &loader) {
            self.call(&command, &[loader, pattern.clone()])?;
        }
        if pattern.is_empty() {
            return Err(import_error("empty import pattern".into(), "EMPTY"));
        }
        let (path, tail) = split_qualified(pattern.bytes());
        let source = self.find_namespace_from(into, path).ok_or_else(|| {
            Exception::lookup(message!("unknown namespace in import pattern \"", pattern, "\""), "NAMESPACE", pattern)
        })?;
        if path.is_empty() {
            return Err(import_error(message!("no namespace specified in import pattern \"", pattern, "\""), "ORIGIN"));
        }
        if std::ptr::eq(&*source, into) {
            let fault = message!("\" tries to import from namespace \"", &source.name, "\" into itself");
            return Err(import_error(message!("import pattern \"", pattern, fault), "SELF"));
        }
        for command in source.commands_matching(tail) {
            if !command.is_deleted() && source.is_exporting(&command.name()) {
                self.import_command(into, command, pattern, may_overwrite)?;
            }
        }
        Ok(())
    }

    fn import_command(&self, into: &Namespace, command: Rc<Command>, pattern: &Value, force: bool) -> TclResult<()> {
        let name = command.name();
        let existing = into.commands().get(&name).cloned();
        if let Some(existing) = existing {
            if !force {
                let is_repeated = existing.imported().is_some_and(|target| Rc::ptr_eq(&target, &command));
                let clash =
                    || import_error(message!("can't import command \"", &name, "\": already exists"), "OVERWRITE");
                return if is_repeated { Ok(()) } else { Err(clash()) };
            }
            if std::iter::successors(command.imported(), |link| link.imported())
                .any(|link| Rc::ptr_eq(&link, &existing))
            {
                let fault = message!("\" would create a loop containing command \"", into.qualify(&name), "\"");
                return Err(import_error(message!("import pattern \"", pattern, fault), "LOOP"));
            }
        }
        self.define_in(into, &name, Action::Import(command));
        Ok(())
    }

    /// Deletes imports by their own names or, if `pattern` is qualified, by the names of what they import.
    pub fn forget_import(&self, namespace: &Namespace, pattern: &Value) -> TclResult<()> {
        let (path, tail) = split_qualified(pattern.bytes());
        let source = self.find_namespace_from(namespace, path).ok_or_else(|| {
            let message = message!("unknown namespace in namespace forget pattern \"", pattern, "\"");
            Exception::lookup(message, "NAMESPACE", pattern)
        })?;
        let is_meant = |target: &Rc<Command>| {
            Rc::ptr_eq(&target.namespace(), &source) && glob::matches(tail, target.name().bytes(), false)
        };
        for command in namespace.commands_matching(if path.is_empty() { tail } else { b"*" }) {
            if command.imported().is_some_and(|first| path.is_empty() || is_meant(&first.origin()) || is_meant(&first))
            {
                self.delete_command(&command);
            }
        }
        Ok(())
    }
}
