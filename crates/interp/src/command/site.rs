//! Finding a command by name, and remembering the answer.

use std::cell::Cell;
use std::ptr;
use std::rc::Rc;

use pinion_value::{Key, Value};

use super::Command;
use crate::namespace::split_qualified;
use crate::{Interp, Namespace};

const BUCKETS: usize = 256;

/// An epoch for each bucket of unqualified names, so that making or deleting a command outdates few sites.
pub(crate) struct NameEpochs(pub(crate) [Cell<u64>; BUCKETS]);

impl Default for NameEpochs {
    fn default() -> Self {
        Self([const { Cell::new(0) }; BUCKETS])
    }
}

impl NameEpochs {
    fn bucket(tail: &[u8]) -> u8 {
        (tail.key_hash() >> 32) as u8
    }

    pub(crate) fn advance(&self, tail: &[u8]) {
        let epoch = &self.0[usize::from(Self::bucket(tail))];
        epoch.set(epoch.get() + 1);
    }
}

/// The command that one name last led to.
#[repr(C)]
pub struct CommandSite {
    pub(crate) stamp: Cell<u64>,
    pub(crate) epoch: Cell<u64>,
    pub(crate) command: Cell<*const Command>,
    pub(crate) bucket: u8,
    pub(crate) is_absolute: bool,
}

impl CommandSite {
    pub fn new(name: &Value) -> Self {
        let (path, tail) = split_qualified(name.bytes());
        let (bucket, is_absolute) = (NameEpochs::bucket(tail), path.starts_with(b"::"));
        Self {
            stamp: Cell::new(0),
            epoch: Cell::new(0),
            command: Cell::new(ptr::null()),
            bucket,
            is_absolute,
        }
    }

    /// What `name`, which the site was made for, means in `namespace`. Use the command before running any script.
    #[inline(always)]
    pub fn resolve<'a>(
        &self,
        interp: &'a Interp,
        namespace: &Namespace,
        name: &Value,
    ) -> Option<&'a Command> {
        let start = if self.is_absolute { interp.global_namespace() } else { namespace };
        let epoch = interp.name_epochs.0[usize::from(self.bucket)].get();
        if self.stamp.get() != start.command_stamp.get() || self.epoch.get() != epoch {
            return self.refresh(interp, start, name, epoch);
        }
        // SAFETY: the command is still in its table, since the epoch of its name has not moved.
        Some(unsafe { &*self.command.get() })
    }

    #[inline(never)]
    fn refresh<'a>(
        &self,
        interp: &'a Interp,
        start: &Namespace,
        name: &Value,
        epoch: u64,
    ) -> Option<&'a Command> {
        let command = interp.search_command(start, name)?;
        // Namespaces that share a stamp agree on every command but their own.
        if !start.shares_stamp.get() || !ptr::eq(&**command.namespace.borrow(), start) {
            self.stamp.set(start.command_stamp.get());
            self.epoch.set(epoch);
            self.command.set(command);
        }
        Some(command)
    }
}

impl Interp {
    /// Looks in `start`, along its path, and in the global namespace. Use the command before running any script.
    pub(crate) fn search_command(&self, start: &Namespace, name: &Value) -> Option<&Command> {
        let (path, tail) = split_qualified(name.bytes());
        let look_in = |namespace: &Namespace| {
            if path.is_empty() {
                namespace.commands().get(name).map(Rc::as_ptr)
            } else {
                self.find_namespace_from(namespace, path)?.commands().get(tail).map(Rc::as_ptr)
            }
        };
        let along_path = || {
            start
                .path()
                .iter()
                .filter(|member| !member.is_deleted())
                .find_map(|member| look_in(member))
        };
        let command =
            look_in(start).or_else(along_path).or_else(|| look_in(self.global_namespace()))?;
        // SAFETY: its table keeps the command alive.
        Some(unsafe { &*command })
    }

    /// The same, remembering the answer in the name unless that would cost it another representation.
    #[inline]
    pub(crate) fn resolve_command(&self, start: &Namespace, name: &Value) -> Option<&Command> {
        if let Some(site) = name.cached::<CommandSite>() {
            return site.resolve(self, start, name);
        }
        if name.obj().is_some_and(|obj| obj.is_shared() && obj.kind.get().is_none()) {
            name.cache(Rc::new(CommandSite::new(name)));
        }
        self.search_command(start, name)
    }

    /// The command that `name` means here.
    pub fn find_command(&self, name: &Value) -> Option<Rc<Command>> {
        self.find_command_from(self.namespace(), name)
    }

    pub fn find_command_from(&self, start: &Namespace, name: &Value) -> Option<Rc<Command>> {
        self.resolve_command(start, name).map(Command::shared)
    }
}
