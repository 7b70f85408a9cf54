//! Hidden commands, which only a trusted interpreter can call.

use std::rc::Rc;

use pinion_value::Value;

use crate::namespace::is_qualified;
use crate::{Command, Exception, Interp, TclResult, message};

impl Interp {
    /// Takes the global command `name` out of reach, and keeps it as `token`.
    pub fn hide_command(&self, name: &Value, token: &Value) -> TclResult<()> {
        if is_qualified(token) {
            return Err(Exception::error("cannot use namespace qualifiers in hidden command token (rename)")
                .with_code(["TCL", "VALUE", "HIDDENTOKEN"]));
        }
        let command = self
            .find_command_from(self.global_namespace(), name)
            .ok_or_else(|| Exception::lookup(message!("unknown command \"", name, "\""), "COMMAND", name))?;
        if !command.namespace().is_global() {
            return Err(Exception::error("can only hide global namespace commands (use rename then hide)")
                .with_code(["TCL", "HIDE", "NON_GLOBAL"]));
        }
        self.forget_deleted_hidden_commands();
        if self.family.hidden.borrow().contains(token) {
            return Err(Exception::error(message!("hidden command named \"", token, "\" already exists")).with_code([
                "TCL",
                "HIDE",
                "ALREADY_HIDDEN",
            ]));
        }
        self.unlist_command(&command);
        self.family.hidden.borrow_mut().insert(token, command);
        Ok(())
    }

    /// Makes the hidden command `token` the global command `name`.
    pub fn expose_command(&self, token: &Value, name: &Value) -> TclResult<()> {
        if is_qualified(name) {
            return Err(Exception::error("cannot expose to a namespace (use expose to toplevel, then rename)")
                .with_code(["TCL", "EXPOSE", "NON_GLOBAL"]));
        }
        let command = self.hidden_command(token).ok_or_else(|| {
            Exception::lookup(message!("unknown hidden command \"", token, "\""), "HIDDENTOKEN", token)
        })?;
        if self.global_namespace().commands().contains(name) {
            return Err(Exception::error(message!("exposed command \"", name, "\" already exists")).with_code([
                "TCL",
                "EXPOSE",
                "COMMAND_EXISTS",
            ]));
        }
        self.family.hidden.borrow_mut().remove(token);
        self.list_command(&command, self.global_namespace(), name);
        Ok(())
    }

    pub fn hidden_command(&self, token: &Value) -> Option<Rc<Command>> {
        self.family.hidden.borrow().get(token).filter(|command| !command.is_deleted()).cloned()
    }

    /// Runs the hidden command that `words[0]` names.
    pub fn invoke_hidden(&self, words: &[Value]) -> TclResult {
        let token = &words[0];
        let command = self.hidden_command(token).ok_or_else(|| {
            Exception::lookup(message!("invalid hidden command name \"", token, "\""), "HIDDENTOKEN", token)
        })?;
        self.logging_words(words, self.call(&command, words))
    }

    pub(super) fn hidden_tokens(&self) -> Value {
        self.forget_deleted_hidden_commands();
        self.family.hidden.borrow().ordered().map(|(token, _)| token.clone()).collect()
    }

    /// Deleting a command does not look for it here, so that only hidden commands pay for being hidden.
    pub(super) fn forget_deleted_hidden_commands(&self) {
        self.family.hidden.borrow_mut().retain(|_, command| !command.is_deleted());
    }

    pub(crate) fn delete_hidden_commands(&self) {
        self.family.hidden.take().ordered().for_each(|(_, command)| self.delete_command(command));
    }
}
