//! Repair of running code whose inlined commands have changed their meaning.

use std::rc::Weak;

use pinion_value::Value;

use super::Bytecode;
use crate::{Command, Interp, Namespace};

/// A command that a statement does not call.
pub(crate) struct Inlined {
    pub name: Value,
    /// If the command is an ensemble's, the word that chose it.
    pub subcommand: Option<Value>,
    pub command: Weak<Command>,
    /// The index of the statement's region.
    pub statement: u32,
}

impl Inlined {
    fn still_holds(&self, interp: &Interp, namespace: &Namespace) -> bool {
        let found = interp
            .find_command_from(namespace, &self.name)
            .filter(|command| command.is_inlined.get() && !interp.is_deleted());
        let found = match &self.subcommand {
            Some(word) => found.and_then(|ensemble| ensemble.plain_subcommand(interp, word)),
            None => found,
        };
        found.is_some_and(|command| command.is_inlined.get() && std::ptr::eq(&*command, self.command.as_ptr()))
    }
}

impl Bytecode {
    /// Has each statement that relies on a changed command evaluated from its text from now on.
    pub(crate) fn repair(&self, interp: &Interp, namespace: &Namespace) {
        let broken = self.inlined.iter().filter(|inlined| !inlined.still_holds(interp, namespace));
        let mut replaced = self.replaced.borrow_mut();
        replaced.extend(broken.map(|inlined| inlined.statement));
        replaced.sort_unstable();
        replaced.dedup();
        if !replaced.is_empty() {
            self.stamp.set(Self::REPAIRED);
            self.native.entry.set(None);
        }
    }
}
