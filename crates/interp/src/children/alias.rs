//! Aliases: commands that call another command, in the same interpreter or a different one.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ptr;
use std::rc::{Rc, Weak};

use pinion_value::{List, Table, Value};

use super::operation_error;
use crate::command::CommandSite;
use crate::{Action, Command, Exception, Handler, Interp, TclResult, message, with_joined};

#[derive(Default)]
pub(super) struct Aliases {
    /// This interpreter's aliases, by their tokens.
    own: RefCell<Table<Rc<Alias>>>,
    /// The aliases of other interpreters that lead here, by their addresses.
    incoming: RefCell<BTreeMap<usize, Weak<Alias>>>,
}

pub(super) struct Alias {
    /// Names the alias even after its command is renamed.
    token: Value,
    command: RefCell<Weak<Command>>,
    source: Weak<Interp>,
    target: Weak<Interp>,
    /// The target command and its first arguments.
    prefix: List,
    site: CommandSite,
    /// The target works under the limits of the source.
    is_lent: Cell<bool>,
}

impl Alias {
    fn address(&self) -> usize {
        ptr::from_ref(self).addr()
    }

    /// Calls the target, which is looked up from the global namespace but runs in the current frame.
    #[inline]
    fn forward(&self, target: &Interp, words: &[Value]) -> TclResult {
        let global = target.global_namespace();
        let command = self.site.resolve(target, global, &self.prefix[0]);
        with_joined([&self.prefix, &words[1..]], |call| target.call_in_tail(command, global, call))
            .map_err(|exception| exception.rewrite_usage(self.prefix.len(), &words[..1]))
    }

    fn delete(&self) {
        if let (Some(source), Some(command)) = (self.source.upgrade(), self.command.take().upgrade()) {
            source.delete_command(&command);
        }
    }

    /// The command that this alias would call now.
    fn next(&self) -> Option<Rc<Command>> {
        let target = self.target.upgrade()?;
        target.find_command_from(target.global_namespace(), &self.prefix[0])
    }
}

impl Handler for Alias {
    fn call(&self, interp: &Interp, words: &[Value]) -> TclResult {
        if ptr::eq(self.target.as_ptr(), interp) {
            return self.forward(interp, words);
        }
        let target = self.target.upgrade().ok_or_else(|| Exception::unknown_command(&words[0]))?;
        let work = || {
            let result = target.finish_tailcalls(self.forward(&target, words));
            if target.depth() == 0 { target.finish_at_top_level(result) } else { result }
        };
        if self.is_lent.get() {
            interp.adopt_completion(&target, interp.without_yield(work))
        } else {
            interp.call_into(&target, work)
        }
    }

    fn renamed(&self, _: &Interp, command: &Command) -> TclResult<()> {
        refuse_alias_loop(command)
    }

    fn deleted(&self, interp: &Interp) {
        interp.family.aliases.own.borrow_mut().remove_if(&self.token, |listed| ptr::eq(&**listed, self));
        if let Some(target) = self.target.upgrade() {
            target.family.aliases.incoming.borrow_mut().remove(&self.address());
        }
    }
}

impl Interp {
    /// Makes the command `name` call `prefix`, which is not empty, in `target`. Returns the alias's token.
    pub fn create_alias(&self, name: &Value, target: &Interp, prefix: &[Value]) -> TclResult {
        self.check_new_path(name.bytes())?;
        let is_own = |alias: &Rc<Alias>| {
            // The alias that is about to be replaced gives up its token.
            let command = alias.command.borrow().upgrade();
            let replaced = self.find_command_from(self.global_namespace(), name);
            command.zip(replaced).is_some_and(|(command, replaced)| Rc::ptr_eq(&command, &replaced))
        };
        let mut token = name.clone();
        while self.family.aliases.own.borrow().get(&token).is_some_and(|alias| !is_own(alias)) {
            token = message!("::", token);
        }
        let alias = Rc::new(Alias {
            token: token.clone(),
            command: RefCell::default(),
            source: self.downgrade(),
            target: target.downgrade(),
            prefix: prefix.into(),
            site: CommandSite::new(&prefix[0]),
            is_lent: Cell::new(false),
        });
        let command = self.define_as_host(name, Action::Handler(alias.clone()));
        alias.command.replace(Rc::downgrade(&command));
        let verdict = if target.is_deleted() {
            Err(Exception::error(refusal(&command, "interpreter deleted")))
        } else {
            refuse_alias_loop(&command)
        };
        verdict.inspect_err(|_| self.delete_command(&command))?;
        if !ptr::eq(self, target) {
            target.family.aliases.incoming.borrow_mut().insert(alias.address(), Rc::downgrade(&alias));
        }
        self.family.aliases.own.borrow_mut().insert(&token, alias);
        Ok(token)
    }

    /// Gives a safe interpreter its parent's command `name`. The parent did not ask for this, so it must be no way
    /// around the child's limits.
    pub(super) fn borrow_command(&self, name: &str, parent: &Interp) -> TclResult<()> {
        let token = self.create_alias(&name.into(), parent, &[name.into()])?;
        self.family.aliases.own.borrow().get(&token).inspect(|alias| alias.is_lent.set(true));
        Ok(())
    }

    /// The interpreter and the words that the alias with this token leads to.
    pub fn alias_target(&self, token: &Value) -> Option<(Rc<Interp>, List)> {
        let alias = self.family.aliases.own.borrow().get(token).cloned()?;
        Some((alias.target.upgrade()?, alias.prefix.clone()))
    }

    pub(super) fn alias_tokens(&self) -> Value {
        self.family.aliases.own.borrow().ordered().map(|(token, _)| token.clone()).collect()
    }

    pub(super) fn delete_alias(&self, token: &Value) -> TclResult<()> {
        let alias = self.family.aliases.own.borrow().get(token).cloned();
        alias.ok_or_else(|| Exception::lookup(message!("alias \"", token, "\" not found"), "ALIAS", token))?.delete();
        self.forget_deleted_hidden_commands();
        Ok(())
    }

    pub(super) fn delete_aliases_leading_here(&self) {
        self.family.aliases.incoming.take().values().filter_map(Weak::upgrade).for_each(|alias| alias.delete());
    }
}

/// Fails if `command` is an alias that leads back to itself.
fn refuse_alias_loop(command: &Command) -> TclResult<()> {
    let next = |command: &Rc<Command>| command.handler::<Alias>()?.next();
    let chain = || std::iter::successors(Some(command.shared()), next);
    // A loop that others have closed, by exposing a command, must not hold this search for ever.
    for (slow, fast) in chain().skip(1).zip(chain().skip(2).step_by(2)) {
        if ptr::eq(&*slow, command) {
            return Err(operation_error(refusal(command, "would create a loop"), "ALIASLOOP"));
        } else if Rc::ptr_eq(&slow, &fast) {
            break;
        }
    }
    Ok(())
}

fn refusal(command: &Command, reason: &str) -> Value {
    message!("cannot define or rename alias \"", command.name(), "\": ", reason)
}
