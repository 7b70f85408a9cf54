//! `oo::Slot`, and the slots through which definition scripts set filters, mixins, superclasses and variables.

use std::rc::Rc;

use pinion_interp::namespace::is_qualified;
use pinion_interp::variable::split_element;
use pinion_interp::{Exception, Interp, TclResult, message};
use pinion_value::{List, Value};

use crate::call::Call;
use crate::define::{class_named, misuse, subject};
use crate::lifecycle::Naming;
use crate::method::{Body, Native, Words};
use crate::object::{Object, Side, names, oo_error};

const DEFAULT_OPERATION: &str = "--default-operation";

const fn method(name: &'static str, is_exported: bool, function: fn(&Interp, &Call, Words) -> TclResult) -> Native {
    Native { name, kind: "method", is_exported, function }
}

static METHODS: &[Native] = &[
    method("Get", false, |_, _, _| Err(Exception::error("unimplemented"))),
    method("Set", false, |_, _, _| Err(Exception::error("unimplemented"))),
    method("-set", true, |interp, call, words| set(interp, call, words.arguments().into())),
    method("-append", true, append),
    method("-clear", true, clear),
    method("unknown", false, unknown),
];

/// One of the predefined slots.
struct Slot {
    name: &'static str,
    accessors: [Native; 2],
    /// Whether a bare list replaces the contents, rather than adding to them.
    replaces: bool,
}

macro_rules! slot {
    ($name:literal, $side:expr, $usage:literal, $get:expr, $set:expr, replaces: $replaces:literal) => {
        Slot {
            name: concat!("::oo::", $name),
            replaces: $replaces,
            accessors: [
                Native {
                    name: "Get",
                    kind: concat!("core method: ", $name, " Getter"),
                    is_exported: false,
                    function: |interp, _, words| match words.arguments() {
                        [] => Ok($get(&*subject(interp, $side)?, $side)),
                        _ => Err(words.usage("")),
                    },
                },
                Native {
                    name: "Set",
                    kind: concat!("core method: ", $name, " Setter"),
                    is_exported: false,
                    function: |interp, _, words| match words.arguments() {
                        [list] => $set(interp, &subject(interp, $side)?, $side, &list.as_list()?).map(Value::from),
                        _ => Err(words.usage($usage)),
                    },
                },
            ],
        }
    };
}

pub(crate) const COUNT: usize = 7;

static SLOTS: [Slot; COUNT] = [
    slot!("define::filter", Side::Class, "filterList", filters, set_filters, replaces: false),
    slot!("define::mixin", Side::Class, "mixinList", mixins, set_mixins, replaces: true),
    slot!("define::superclass", Side::Class, "superclassList", superclasses, set_superclasses, replaces: true),
    slot!("define::variable", Side::Class, "filterList", variables, set_variables, replaces: false),
    slot!("objdefine::filter", Side::Object, "filterList", filters, set_filters, replaces: false),
    slot!("objdefine::mixin", Side::Object, "mixinList", mixins, set_mixins, replaces: true),
    slot!("objdefine::variable", Side::Object, "variableList", variables, set_variables, replaces: false),
];

pub(crate) fn install(interp: &Interp, root_class: &Rc<Object>) -> TclResult<()> {
    let create = |class: &Rc<Object>, name: &str| {
        class.instantiate(interp, Naming { command: Some(&name.as_bytes().into()), namespace: None })
    };
    let default_to = |object: &Rc<Object>, side, operation: &str| {
        let prefix = List::from(vec![b"my".into(), operation.into()]);
        object.add_method(side, &DEFAULT_OPERATION.into(), Body::Forward(prefix), false);
    };
    let class = create(root_class, "::oo::Slot")?;
    class.add_native_methods(Side::Class, METHODS);
    default_to(&class, Side::Class, "-append");
    class.add_method(Side::Class, &b"destroy".into(), Body::Absent, false);
    for slot in &SLOTS {
        let object = create(&class, slot.name)?;
        object.add_native_methods(Side::Object, &slot.accessors);
        if slot.replaces {
            default_to(&object, Side::Object, "-set");
        }
    }
    Ok(())
}

fn set(interp: &Interp, call: &Call, contents: List) -> TclResult {
    call.object.call_privately(interp, &[b"my".into(), b"Set".into(), contents.into()])
}

fn append(interp: &Interp, call: &Call, words: Words) -> TclResult {
    let mut contents = call.object.call_privately(interp, &[b"my".into(), b"Get".into()])?.as_list()?;
    contents.extend_from_slice(words.arguments());
    set(interp, call, contents)
}

fn clear(interp: &Interp, call: &Call, words: Words) -> TclResult {
    if words.arguments().is_empty() { set(interp, call, List::default()) } else { Err(words.usage("")) }
}

fn unknown(interp: &Interp, call: &Call, words: Words) -> TclResult {
    if words.arguments().first().is_some_and(|first| first.bytes().starts_with(b"-")) {
        return call.run_step(call.index + 1, interp, words.all, words.skip);
    }
    call.object.call_privately(interp, &[&[b"my".into(), DEFAULT_OPERATION.into()], words.arguments()].concat())
}

pub(crate) fn filters(object: &Object, side: Side) -> Value {
    Value::list(&*object.definitions(side).filters.borrow())
}

pub(crate) fn mixins(object: &Object, side: Side) -> Value {
    names(&*object.definitions(side).mixins.borrow())
}

pub(crate) fn superclasses(class: &Object, _: Side) -> Value {
    names(&*class.as_class().superclasses.borrow())
}

pub(crate) fn variables(object: &Object, side: Side) -> Value {
    Value::list(&*object.definitions(side).variables.borrow())
}

fn set_filters(_: &Interp, object: &Rc<Object>, side: Side, names: &[Value]) -> TclResult<()> {
    object.definitions(side).filters.replace(names.to_vec());
    object.note_change(side);
    Ok(())
}

fn set_mixins(interp: &Interp, object: &Rc<Object>, side: Side, names: &[Value]) -> TclResult<()> {
    let mut mixins = Vec::new();
    for name in names {
        let mixin = class_named(interp, name, "may only mix in classes")?;
        if side == Side::Class && mixin.descends_from(object) {
            return Err(oo_error("may not mix a class into itself", "SELF_MIXIN"));
        }
        mixins.push(mixin);
    }
    object.set_mixins(side, mixins);
    Ok(())
}

fn set_superclasses(interp: &Interp, class: &Rc<Object>, _: Side, names: &[Value]) -> TclResult<()> {
    if class.is_root() {
        return Err(misuse("may not modify the superclass of the root object"));
    }
    let mut superclasses: Vec<Rc<Object>> = Vec::new();
    for name in names {
        let superclass = class_named(interp, name, "only a class can be a superclass")?;
        if superclasses.iter().any(|earlier| earlier.is(&superclass)) {
            return Err(oo_error("class should only be a direct superclass once", "REPETITIOUS"));
        }
        if superclass.descends_from(class) {
            return Err(oo_error("attempt to form circular dependency graph", "CIRCULARITY"));
        }
        superclasses.push(superclass);
    }
    if names.is_empty() {
        let stays_metaclass = class.makes_classes() && !class.is_root_class();
        let fallback = if stays_metaclass { class.system.root_class() } else { class.system.root() };
        superclasses.extend(fallback.filter(|fallback| !fallback.descends_from(class)));
    }
    class.set_superclasses(superclasses);
    Ok(())
}

fn set_variables(_: &Interp, object: &Rc<Object>, side: Side, names: &[Value]) -> TclResult<()> {
    let mut distinct = Vec::new();
    for name in names {
        let refusal = |fault| {
            oo_error(message!("invalid declared variable name \"", name, "\": must not ", fault), "BAD_DECLVAR")
        };
        if is_qualified(name) {
            return Err(refusal("contain namespace separators"));
        }
        if split_element(name.bytes()).is_some() {
            return Err(refusal("refer to an array element"));
        }
        if !distinct.contains(name) {
            distinct.push(name.clone());
        }
    }
    object.set_declared_variables(side, distinct);
    Ok(())
}
