//! The methods of `oo::object` and `oo::class`.

use pinion_interp::namespace::is_qualified;
use pinion_interp::variable::{Scope, split_element};
use pinion_interp::{Exception, Interp, TclResult, message};
use pinion_value::{Value, ops};

use crate::call::{Access, Call};
use crate::chain::Receiver;
use crate::lifecycle::Naming;
use crate::method::{Native, Words};
use crate::object::oo_error;
use crate::{copy, define};

macro_rules! core_method {
    ($name:literal, $is_exported:expr, $function:expr) => {
        Native {
            name: $name,
            kind: concat!("core method: \"", $name, "\""),
            is_exported: $is_exported,
            function: $function,
        }
    };
}

pub(crate) static OBJECT_METHODS: &[Native] = &[
    core_method!("destroy", true, destroy),
    core_method!("eval", false, eval),
    core_method!("unknown", false, unknown),
    core_method!("variable", false, variable),
    core_method!("varname", false, varname),
    Native { name: "<cloned>", kind: "method", is_exported: false, function: copy::cloned },
];

pub(crate) static CLASS_METHODS: &[Native] = &[
    core_method!("create", true, create),
    core_method!("new", true, new),
    core_method!("createWithNamespace", false, create_with_namespace),
];

pub(crate) static CLASS_CONSTRUCTOR: Native =
    Native { name: "<constructor>", kind: "oo::class constructor", is_exported: false, function: construct_class };

fn destroy(interp: &Interp, call: &Call, words: Words) -> TclResult {
    if !words.arguments().is_empty() {
        return Err(words.usage(""));
    }
    let result = call.object.run_destructor(interp);
    call.object.delete(interp);
    result
}

fn eval(interp: &Interp, call: &Call, words: Words) -> TclResult {
    let script = match words.arguments() {
        [] => return Err(words.usage("arg ?arg ...?")),
        [script] => script.clone(),
        parts => ops::concat(parts)?,
    };
    let result = interp.in_namespace(&call.object.namespace, words.all, None, || interp.eval(&script));
    result.map_err(|exception| {
        let name = if call.chain.access == Access::Public { call.object.name() } else { "my".into() };
        exception.in_script("in \"", &name, usize::MAX, " eval\" script")
    })
}

fn unknown(_: &Interp, call: &Call, words: Words) -> TclResult {
    let name = words.arguments().first().ok_or_else(|| words.usage("method ?arg ...?"))?;
    let known = Receiver::object(&call.object).method_names(call.chain.access);
    let Some((last, others)) = known.split_last() else {
        let which = if call.chain.access == Access::Public { "visible methods" } else { "methods" };
        return Err(Exception::lookup(message!("object \"", call.object.name(), "\" has no ", which), "METHOD", name));
    };
    let others = others.iter().map(Value::bytes).collect::<Vec<_>>().join(&b", "[..]);
    let conjunction = if known.len() > 1 { " or " } else { "" };
    Err(Exception::lookup(
        message!("unknown method \"", name, "\": must be ", others, conjunction, last),
        "METHOD",
        name,
    ))
}

fn variable(interp: &Interp, call: &Call, words: Words) -> TclResult {
    let refusal = |message, kind| Err(Exception::error(message).with_code(["TCL", "UPVAR", kind]));
    for name in words.arguments() {
        if is_qualified(name) {
            return refusal(
                message!("variable name \"", name, "\" illegal: must not contain namespace separator"),
                "INVERTED",
            );
        }
        if split_element(name.bytes()).is_some() {
            return refusal(
                message!("can't define \"", name, "\": name refers to an element in an array"),
                "LOCAL_ELEMENT",
            );
        }
        interp.link_var(name, Scope::Frame, call.object.variable(name))?;
    }
    Ok(Value::empty())
}

fn varname(interp: &Interp, call: &Call, words: Words) -> TclResult {
    let [name] = words.arguments() else { return Err(words.usage("varName")) };
    let namespace = &call.object.namespace;
    let full_name = if name.bytes().starts_with(b"::") { name.clone() } else { namespace.qualify(name) };
    let variable = interp
        .namespace_var(namespace, &full_name, "refer to")
        .map_err(|error| Exception::lookup(error.into_value(), "VARIABLE", name))?;
    if split_element(name.bytes()).is_none() {
        variable.declare();
    }
    Ok(full_name)
}

fn new(interp: &Interp, call: &Call, words: Words) -> TclResult {
    call.object.construct(interp, Naming::default(), words.all, words.skip)
}

fn create(interp: &Interp, call: &Call, words: Words) -> TclResult {
    let [name, ..] = words.arguments() else { return Err(words.usage("objectName ?arg ...?")) };
    let naming = Naming { command: Some(not_empty(name, "object")?), namespace: None };
    call.object.construct(interp, naming, words.all, words.skip + 1)
}

fn create_with_namespace(interp: &Interp, call: &Call, words: Words) -> TclResult {
    let [name, namespace, ..] = words.arguments() else {
        return Err(words.usage("objectName namespaceName ?arg ...?"));
    };
    let naming =
        Naming { command: Some(not_empty(name, "object")?), namespace: Some(not_empty(namespace, "namespace")?) };
    call.object.construct(interp, naming, words.all, words.skip + 2)
}

fn not_empty<'a>(name: &'a Value, what: &str) -> TclResult<&'a Value> {
    if name.is_empty() { Err(oo_error(message!(what, " name must not be empty"), "EMPTY_NAME")) } else { Ok(name) }
}

fn construct_class(interp: &Interp, call: &Call, words: Words) -> TclResult {
    match words.arguments() {
        [] => Ok(Value::empty()),
        [script] => interp.invoke(&[define::COMMAND_NAME.into(), call.object.name(), script.clone()]),
        _ => Err(words.usage("?definitionScript?")),
    }
}
