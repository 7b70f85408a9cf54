//! Renaming commands.

use std::rc::Rc;

use pinion_value::Value;

use super::{Action, Command, CommandEvent};
use crate::namespace::split_qualified;
use crate::{Exception, Interp, Namespace, TclResult, message};

impl Interp {
    /// The command that `name` means here, which must exist.
    pub fn existing_command(&self, name: &Value) -> TclResult<Rc<Command>> {
        self.find_command(name)
            .ok_or_else(|| Exception::lookup(message!("unknown command \"", name, "\""), "COMMAND", name))
    }

    /// The namespace, made if need be, and the simple name that a new command's `name` means from `start`.
    pub fn place_for_command(&self, start: &Namespace, name: &Value) -> (Rc<Namespace>, Value) {
        let (path, tail) = split_qualified(name.bytes());
        (self.ensure_namespace_from(start, path), tail.into())
    }

    /// Does what `rename` does: an empty `new_name` deletes the command.
    pub fn rename_command(&self, old_name: &Value, new_name: &Value) -> TclResult<()> {
        self.check_new_path(new_name.bytes())?;
        let command = self.find_command(old_name).ok_or_else(|| {
            let verb = if new_name.is_empty() { "delete" } else { "rename" };
            Exception::lookup(
                message!("can't ", verb, " \"", old_name, "\": command doesn't exist"),
                "COMMAND",
                old_name,
            )
        })?;
        if new_name.is_empty() {
            self.delete_command(&command);
            return Ok(());
        }
        let (namespace, tail) = self.place_for_command(self.namespace(), new_name);
        if namespace.commands().contains(&tail) {
            let message = message!("can't rename to \"", new_name, "\": command already exists");
            return Err(Exception::error(message).with_code(["TCL", "OPERATION", "RENAME", "TARGET_EXISTS"]));
        }
        let (old_namespace, old_tail) = (command.namespace(), command.name());
        self.move_command(&command, &namespace, &tail);
        if let Action::Handler(handler) = command.action() {
            handler.renamed(self, &command).inspect_err(|_| self.move_command(&command, &old_namespace, &old_tail))?;
        }
        self.announce_renaming(&command, old_namespace, old_tail);
        Ok(())
    }

    fn move_command(&self, command: &Rc<Command>, namespace: &Namespace, name: &Value) {
        self.unlist_command(command);
        self.list_command(command, namespace, name);
    }

    /// While its traces run, a command answers to its old name too.
    fn announce_renaming(&self, command: &Rc<Command>, old_namespace: Rc<Namespace>, old_tail: Value) {
        let Some(traces) = command.traces.get().filter(|traces| !traces.is_renaming.replace(true)) else {
            return;
        };
        let old_name = old_namespace.qualify(&old_tail);
        old_namespace.commands.borrow_mut().insert(&old_tail, Rc::clone(command));
        self.note_table_change(&old_namespace, &old_tail);
        traces.old_place.set(Some((old_namespace, old_tail)));
        self.announce(command, &CommandEvent::Rename { old_name: &old_name, new_name: &command.full_name() });
        self.drop_old_name(command);
        traces.is_renaming.set(false);
    }

    pub(super) fn drop_old_name(&self, command: &Command) {
        if let Some((namespace, name)) = command.traces.get().and_then(|traces| traces.old_place.take()) {
            namespace.commands.borrow_mut().remove(&name);
            self.note_table_change(&namespace, &name);
        }
    }
}
