//! Internal to Pinion, with no stable interface: TclOO.
//!
//! An object is a command, a namespace and a class. A call looks up a cached *chain* of methods and runs the first;
//! methods written in Tcl are ordinary procedures, whose frames carry their place in the chain.

mod cache;
mod call;
mod chain;
mod copy;
mod define;
mod helpers;
mod info;
mod lifecycle;
mod method;
mod object;
mod root;
mod slot;

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use pinion_interp::{Exception, Interp, TclResult};

use lifecycle::{Naming, Reservation};
use method::Body;
use object::{Object, Side, System};

/// The version of TclOO that this is.
pub const VERSION: &str = "1.1.0";

/// `oo::object`, `oo::class`, `oo::Slot` and the slots.
const FIRST_OBJECTS: u64 = 3 + slot::COUNT as u64;

/// Makes the `::oo` namespace, which is filled when it is first used. `report` takes errors that no script is waiting on.
pub fn install(interp: &Interp, report: fn(&Interp, Exception)) {
    let numbers = Reservation::new(FIRST_OBJECTS);
    interp.ensure_namespace("::oo").furnish_on_first_use(move |interp| numbers.spend(|| furnish(interp, report)));
    interp.add_subcommand("info", "object", "::oo::InfoObject");
    interp.add_subcommand("info", "class", "::oo::InfoClass");
}

fn furnish(interp: &Interp, report: fn(&Interp, Exception)) {
    let (namespace, helpers) = (interp.ensure_namespace("::oo"), interp.ensure_namespace("::oo::Helpers"));
    namespace.exports.replace(vec!["[a-z]*".into()]);
    for name in ["version", "patchlevel"] {
        _ = namespace.variables.set(&name.into(), VERSION.into());
    }
    interp.define_builtins("::oo", define::COMMANDS);
    interp.define_builtins("::oo", copy::COMMANDS);
    interp.define_builtins("::oo::Helpers", helpers::COMMANDS);
    for side in [Side::Class, Side::Object] {
        let definitions = interp.define_builtins(side.definition_namespace(), side.definition_commands());
        definitions.unknown_handler.replace(Some(define::UNKNOWN_HANDLER.into()));
    }
    interp.define_ensemble("::oo::InfoObject", "::oo::InfoObject", info::OBJECT_SUBCOMMANDS);
    interp.define_ensemble("::oo::InfoClass", "::oo::InfoClass", info::CLASS_SUBCOMMANDS);
    let system = Rc::new(System {
        epoch: Cell::new(0),
        ticket: Cell::new(0),
        root: OnceCell::new(),
        root_class: OnceCell::new(),
        namespace,
        helpers,
        likeness: Default::default(),
        no_chains: Rc::default(),
        report,
    });
    install_classes(interp, &system).expect("the names of the first classes are free in a new namespace");
}

fn install_classes(interp: &Interp, system: &Rc<System>) -> TclResult<()> {
    let bare = |name: &str| Object::bare(interp, system, Naming { command: Some(&name.into()), namespace: None });
    let (root, root_class) = (bare("::oo::object")?, bare("::oo::class")?);
    root.become_class(interp);
    system.root.get_or_init(|| Rc::downgrade(&root));
    root_class.become_class(interp);
    system.root_class.get_or_init(|| Rc::downgrade(&root_class));
    root.set_class(interp, &root_class);
    root_class.set_class(interp, &root_class);
    root.add_native_methods(Side::Class, root::OBJECT_METHODS);
    root_class.add_native_methods(Side::Class, root::CLASS_METHODS);
    root_class.add_method(Side::Object, &b"new".into(), Body::Absent, false);
    let constructor = &root::CLASS_CONSTRUCTOR;
    let constructor = root_class.make_method(Side::Class, constructor.name.into(), Body::Native(constructor), false);
    root_class.as_class().constructor.replace(Some(constructor));
    slot::install(interp, &root_class)
}
