//! Keeping compiled code true when a command that it has inlined is changed or shadowed.
//!
//! Code is valid in a namespace whose `inline_stamp` it bears. All namespaces that shadow no inlined command share one
//! stamp, so the methods of a class serve every object. Outdated code is compiled again before it next starts, and code
//! that is running is repaired in place.

use std::rc::Rc;

use pinion_value::Value;

use crate::interp::fresh_stamp;
use crate::{Command, Interp, Namespace, compile};

impl Interp {
    /// Call this when a command's meaning changes other than through its table: when it is traced or reconfigured.
    pub fn stop_inlining(&self, command: &Command) {
        if command.is_inlined.replace(false) && !self.is_deleted() {
            self.outdate_inlining();
        }
    }

    /// Called when `namespace` gains the command `name`.
    pub(crate) fn note_possible_shadow(&self, namespace: &Namespace, name: &Value) {
        if namespace.name == "mathfunc" {
            // Functions are looked up as `tcl::mathfunc::NAME`, relative to the current namespace first.
            let owner = namespace.parent().and_then(|parent| parent.parent());
            if let Some(owner) = owner.filter(|owner| !owner.is_global()) {
                self.note_shadow(&owner);
            }
        } else if !namespace.is_global() && compile::is_inlined_name(name.bytes()) {
            self.note_shadow(namespace);
        }
    }

    pub(crate) fn note_shadow(&self, namespace: &Namespace) {
        namespace.shadows_inlined.set(true);
        if namespace.is_on_a_path.get() { self.outdate_inlining() } else { self.outdate_inlining_in(namespace) }
    }

    pub(crate) fn outdate_inlining_in(&self, namespace: &Namespace) {
        namespace.inline_stamp.set(fresh_stamp());
        self.inline_changes.set(self.inline_changes.get() + 1);
        self.repair_running_code();
    }

    pub(crate) fn outdate_inlining(&self) {
        self.pristine_stamp.set(fresh_stamp());
        let mut pending = vec![Rc::clone(self.global_namespace())];
        pending.extend(
            self.activations()
                .map(|activation| activation.frame().namespace())
                .filter(|namespace| namespace.is_deleted())
                .map(Namespace::shared),
        );
        while let Some(namespace) = pending.pop() {
            let is_shadowed =
                namespace.shadows_inlined.get() || namespace.path().iter().any(|member| member.shadows_inlined.get());
            namespace.inline_stamp.set(if is_shadowed { fresh_stamp() } else { self.pristine_stamp.get() });
            pending.extend(namespace.children().unordered().map(|(_, child)| Rc::clone(child)));
        }
        self.inline_changes.set(self.inline_changes.get() + 1);
        self.repair_running_code();
    }

    /// A coroutine must call this on being resumed if `inline_changes` has moved since it was suspended.
    pub(crate) fn repair_running_code(&self) {
        for activation in self.activations() {
            let namespace = activation.frame().namespace();
            if let Some(code) = activation.code().filter(|code| code.stamp.get() != namespace.inline_stamp.get()) {
                code.repair(self, namespace);
            }
        }
    }
}
