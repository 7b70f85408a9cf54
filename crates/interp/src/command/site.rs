//! Finding a command by name, and remembering the answer.

use std::cell::Cell;
use std::ptr;
use std::rc::Rc;

use pinion_value::{Key, Value};

use super::{Action, Command};
use crate::namespace::split_qualified;
use crate::{Interp, Namespace, Procedure};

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

    pub(crate) fn advance_all(&self) {
        self.0.iter().for_each(|epoch| epoch.set(epoch.get() + 1));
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
    /// The procedure that the command runs and its namespace, or null if it is anything else or is traced.
    pub(crate) procedure: Cell<*const Procedure>,
    pub(crate) home: Cell<*const Namespace>,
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
            procedure: Cell::new(ptr::null()),
            home: Cell::new(ptr::null()),
            bucket,
            is_absolute,
        }
    }

    /// What `name`, which the site was made for, means in `namespace`. Use the command before running any script.
    #[inline(always)]
    pub fn resolve<'a>(&self, interp: &'a Interp, namespace: &Namespace, name: &Value) -> Option<&'a Command> {
        if !self.is_current(interp, namespace) {
            return self.refresh(interp, self.start(interp, namespace), name, self.epoch_in(interp).get());
        }
        // SAFETY: the command is still in its table, since the epoch of its name has not moved.
        Some(unsafe { &*self.command.get() })
    }

    #[inline(always)]
    fn start<'a>(&self, interp: &'a Interp, namespace: &'a Namespace) -> &'a Namespace {
        if self.is_absolute { interp.global_namespace() } else { namespace }
    }

    #[inline(always)]
    fn is_current(&self, interp: &Interp, namespace: &Namespace) -> bool {
        self.stamp.get() == self.start(interp, namespace).command_stamp.get()
            && self.epoch.get() == self.epoch_in(interp).get()
    }

    pub fn is_absolute(&self) -> bool {
        self.is_absolute
    }

    #[inline(always)]
    pub fn epoch_in<'a>(&self, interp: &'a Interp) -> &'a Cell<u64> {
        &interp.name_epochs.0[usize::from(self.bucket)]
    }

    /// The procedure that the name is known to mean in `namespace`, if it may be called directly, and its namespace.
    #[inline(always)]
    pub fn procedure<'a>(&self, interp: &'a Interp, namespace: &Namespace) -> Option<(Rc<Procedure>, &'a Namespace)> {
        let procedure = self.procedure.get();
        if procedure.is_null() || !self.is_current(interp, namespace) || interp.is_observed.get() {
            return None;
        }
        // SAFETY: the command is unchanged, since the epoch of its name has not moved, and it keeps both alive.
        unsafe {
            Rc::increment_strong_count(procedure);
            Some((Rc::from_raw(procedure), &*self.home.get()))
        }
    }

    fn note_procedure(&self, command: &Command) {
        match &*command.action.borrow() {
            Action::Procedure(procedure) if !command.is_traced.get() => {
                self.procedure.set(Rc::as_ptr(procedure));
                self.home.set(Rc::as_ptr(&command.namespace.borrow()));
            }
            // Under another name, its changes would advance another epoch.
            Action::Import(target) if !command.is_traced.get() && target.name() == command.name() => {
                self.note_procedure(target)
            }
            _ => self.procedure.set(ptr::null()),
        }
    }

    #[inline(never)]
    fn refresh<'a>(&self, interp: &'a Interp, start: &Namespace, name: &Value, epoch: u64) -> Option<&'a Command> {
        let command = interp.search_command(start, name)?;
        // Namespaces that share a stamp agree on every command but their own.
        if !start.shares_stamp.get() || !ptr::eq(&**command.namespace.borrow(), start) {
            self.stamp.set(start.command_stamp.get());
            self.epoch.set(epoch);
            self.command.set(command);
            self.note_procedure(command);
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
        let along_path =
            || start.path().iter().filter(|member| !member.is_deleted()).find_map(|member| look_in(member));
        let command = look_in(start).or_else(along_path).or_else(|| look_in(self.global_namespace()))?;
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
