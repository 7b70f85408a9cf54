//! Deleting namespaces.

use std::rc::Rc;

use super::{Namespace, State};
use crate::Interp;
use crate::stack::HEADROOM;

impl Namespace {
    pub(crate) fn release(&self) {
        self.state.set(State::Dead);
        self.keep_alive.take();
    }

    fn leave_parent(&self, interp: &Interp) {
        interp.recent_paths.forget();
        if let Some(parent) = self.parent.take() {
            parent.children.borrow_mut().remove_if(&self.name, |child| std::ptr::eq(&**child, self));
        }
    }
}

impl Interp {
    /// Takes a namespace out of the tree. Its contents go once no frame is in it.
    pub fn delete_namespace(&self, namespace: &Namespace) {
        // Its children, and the objects and coroutines among its commands, may nest to any depth.
        _ = self.with_stack(HEADROOM, || {
            self.delete_with_room(&namespace.shared());
            Ok(())
        });
    }

    fn delete_with_room(&self, namespace: &Rc<Namespace>) {
        while let Some(hook) = { namespace.deletion_hooks.borrow_mut().pop() } {
            hook(self);
        }
        while let Some((_, ensemble)) = { namespace.ensembles.borrow_mut().pop_last() } {
            ensemble.upgrade().inspect(|command| self.delete_command(command));
        }
        if namespace.frames.get() > 0 {
            self.delete_coroutines_in(namespace);
        }
        if matches!(namespace.state.get(), State::TearingDown | State::Dead) {
            return;
        }
        if namespace.frames.get() > 0 {
            namespace.state.set(State::Doomed);
            namespace.unknown_handler.take();
            namespace.leave_parent(self);
            return self.outdate_names_within(namespace);
        }
        namespace.state.set(State::TearingDown);
        self.tear_down_namespace(namespace);
        if namespace.is_global() {
            namespace.state.set(State::Live);
        } else {
            namespace.release();
        }
    }

    /// Qualified names no longer lead to these commands, though the commands remain.
    fn outdate_names_within(&self, namespace: &Rc<Namespace>) {
        let mut pending = vec![Rc::clone(namespace)];
        while let Some(namespace) = pending.pop() {
            namespace.commands().unordered().for_each(|(name, _)| self.name_epochs.advance(name.bytes()));
            pending.extend(namespace.children().unordered().map(|(_, child)| Rc::clone(child)));
        }
    }

    #[inline(always)]
    pub(crate) fn leave_namespace(&self, namespace: &Namespace) {
        namespace.frames.set(namespace.frames.get() - 1);
        if namespace.state.get() != State::Live {
            self.finish_deleting(namespace);
        }
    }

    #[cold]
    pub(crate) fn finish_deleting(&self, namespace: &Namespace) {
        if namespace.frames.get() == 0 {
            self.delete_namespace(namespace);
        }
    }

    /// Empties a namespace. Traces and destructors may put things back, so it goes on until nothing is left.
    pub(crate) fn tear_down_namespace(&self, namespace: &Namespace) {
        self.retire_namespace_variables(namespace);
        if self.is_deleted() {
            self.discard_builtins(namespace);
        }
        while !namespace.commands().is_empty() {
            let commands: Vec<_> = namespace.commands().ordered().map(|(_, command)| Rc::clone(command)).collect();
            commands.iter().for_each(|command| self.delete_command(command));
        }
        namespace.leave_parent(self);
        namespace.path.take();
        while !namespace.children().is_empty() {
            let children: Vec<_> = namespace.children().ordered().map(|(_, child)| Rc::clone(child)).collect();
            for child in children {
                self.delete_namespace(&child);
                child.leave_parent(self);
            }
        }
        self.retire_namespace_variables(namespace);
        namespace.exports.take();
        namespace.unknown_handler.take();
    }
}
