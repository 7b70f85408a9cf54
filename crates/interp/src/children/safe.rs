//! Safe interpreters, which can reach nothing outside themselves.

use std::rc::Rc;

use pinion_value::Value;

use crate::{Action, Command, Exception, Interp, Namespace, VarName, message};

/// Variables that would tell of the machine or its user.
const PRIVATE_VARIABLES: [&str; 8] = [
    "::env",
    "::tcl_library",
    "::tcl_defaultLibrary",
    "::tcl_pkgPath",
    "::tcl_platform(os)",
    "::tcl_platform(osVersion)",
    "::tcl_platform(machine)",
    "::tcl_platform(user)",
];

impl Interp {
    pub fn is_safe(&self) -> bool {
        self.family.is_safe.get()
    }

    /// Hides every built-in command that is not declared safe, and forgets the machine.
    pub fn make_safe(&self) {
        self.family.is_safe.set(true);
        for command in unsafe_commands(self.global_namespace()) {
            _ = self.hide_command(&command.name(), &command.name());
        }
        let ensembles: Vec<_> =
            self.ensure_namespace("::tcl").children().ordered().map(|(_, child)| Rc::clone(child)).collect();
        for namespace in ensembles {
            for command in unsafe_commands(&namespace) {
                self.hide_subcommand(&namespace, &command);
            }
        }
        for name in PRIVATE_VARIABLES {
            _ = self.unset_var(VarName::from(name));
        }
        if let Some(parent) = self.parent() {
            // tclsh defines these in its script library, which a safe interpreter lacks, and so has the parent serve them.
            for function in ["::tcl::mathfunc::min", "::tcl::mathfunc::max"] {
                _ = self.borrow_command(function, &parent);
            }
        }
    }

    /// Hides `::tcl::file::size` as `tcl:file:size`, along with `file` itself, and leaves a refusal in its place.
    fn hide_subcommand(&self, namespace: &Namespace, command: &Rc<Command>) {
        let (ensemble, name) = (namespace.name.clone(), command.name());
        let token = message!("tcl:", &ensemble, ":", &name);
        self.unlist_command(command);
        self.list_command(command, self.global_namespace(), &token);
        _ = self.hide_command(&token, &token);
        if self.global_namespace().commands().contains(&ensemble) {
            _ = self.hide_command(&ensemble, &ensemble);
        }
        let message = message!("not allowed to invoke subcommand ", &name, " of ", ensemble);
        let refuse =
            move |_: &Interp, _: &[Value]| Err(Exception::error(&message).with_code(["TCL", "SAFE", "SUBCOMMAND"]));
        self.define_in(namespace, &name, Action::handler(refuse));
    }
}

fn unsafe_commands(namespace: &Namespace) -> Vec<Rc<Command>> {
    let is_unsafe = |command: &&Rc<Command>| matches!(command.action(), Action::Builtin(builtin) if !builtin.is_safe);
    namespace.commands().ordered().map(|(_, command)| command).filter(is_unsafe).cloned().collect()
}
