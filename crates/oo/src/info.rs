//! `info object` and `info class`.

use std::rc::Rc;

use pinion_interp::{Builtin, Exception, Interp, TclResult, message};
use pinion_value::Value;
use pinion_value::text::glob;

use crate::call::Access;
use crate::chain::Receiver;
use crate::method::{Body, Method, parameters_of};
use crate::object::{Members, Object, Side, oo_error};
use crate::slot;

/// Declares the subcommands for one side, whose usage calls its object `$name`: those of both sides, then its own.
macro_rules! subcommands {
    ($side:expr, $name:literal, $($own:expr),+ $(,)?) => {&[
        Builtin::new("call", concat!($name, " methodName"), |interp, words| call(interp, words, $side)),
        Builtin::new("definition", concat!($name, " methodName"), |interp, words| definition(interp, words, $side)),
        Builtin::new("filters", $name, |interp, words| listed(interp, words, $side, slot::filters)),
        Builtin::new("forward", concat!($name, " methodName"), |interp, words| forward(interp, words, $side)),
        Builtin::new("methods", concat!($name, " ?-option value ...?"), |interp, words| methods(interp, words, $side)),
        Builtin::new("methodtype", concat!($name, " methodName"), |interp, words| method_type(interp, words, $side)),
        Builtin::new("mixins", $name, |interp, words| listed(interp, words, $side, slot::mixins)),
        Builtin::new("variables", $name, |interp, words| listed(interp, words, $side, slot::variables)),
        $($own),+
    ]};
}

pub(crate) static OBJECT_SUBCOMMANDS: &[Builtin] = subcommands!(
    Side::Object,
    "objName",
    Builtin::new("class", "objName ?className?", class),
    Builtin::new("isa", "category objName ?arg ...?", isa),
    Builtin::new("namespace", "objName", namespace),
    Builtin::new("vars", "objName ?pattern?", vars),
);

pub(crate) static CLASS_SUBCOMMANDS: &[Builtin] = subcommands!(
    Side::Class,
    "className",
    Builtin::new("constructor", "className", constructor),
    Builtin::new("destructor", "className", destructor),
    Builtin::new("instances", "className ?pattern?", instances),
    Builtin::new("subclasses", "className ?pattern?", subclasses),
    Builtin::new("superclasses", "className", |interp, words| listed(interp, words, Side::Class, slot::superclasses)),
);

const NO_DEFINITION: &str = "definition not available for this kind of method";

/// The object called `name`, which must have that `side`.
fn subject(interp: &Interp, name: &Value, side: Side) -> TclResult<Rc<Object>> {
    let object = Object::named(interp, name)?;
    if side == Side::Class && !object.is_class.get() {
        return Err(Exception::lookup(message!("\"", name, "\" is not a class"), "CLASS", name));
    }
    Ok(object)
}

fn receiver(object: &Rc<Object>, side: Side) -> Receiver<'_> {
    if side == Side::Class { Receiver::instance_of(object) } else { Receiver::object(object) }
}

fn listed(interp: &Interp, words: &[Value], side: Side, list: fn(&Object, Side) -> Value) -> TclResult {
    Ok(list(&*subject(interp, &words[1], side)?, side))
}

/// The `names` that match `pattern`, if there is one.
fn matching(names: impl IntoIterator<Item = Value>, pattern: Option<&Value>) -> TclResult {
    let matches = |name: &Value| pattern.is_none_or(|pattern| glob::matches(pattern.bytes(), name.bytes(), false));
    Ok(names.into_iter().filter(matches).collect())
}

fn call(interp: &Interp, words: &[Value], side: Side) -> TclResult {
    let object = subject(interp, &words[1], side)?;
    let is_filtering = side == Side::Object && object.is_filtering.get();
    let chain = receiver(&object, side).chain(Some(&words[2]), Access::Public, is_filtering);
    chain.map(|chain| chain.describe()).ok_or_else(|| Exception::error("cannot construct any call chain"))
}

fn method_named(interp: &Interp, words: &[Value], side: Side) -> TclResult<Rc<Method>> {
    let method = subject(interp, &words[1], side)?.definitions(side).methods.borrow().get(&words[2]).cloned();
    method.ok_or_else(|| unknown_method(&words[2]))
}

fn unknown_method(name: &Value) -> Exception {
    Exception::lookup(message!("unknown method \"", name, "\""), "METHOD", name)
}

/// The parameters and the body of a method that is a script.
fn source_of(method: &Method) -> Option<[Value; 2]> {
    let Body::Script(script) = &method.body else { return None };
    Some([parameters_of(&script.procedure), script.procedure.body.clone()])
}

fn definition(interp: &Interp, words: &[Value], side: Side) -> TclResult {
    let source = source_of(&*method_named(interp, words, side)?);
    source.map(Value::list).ok_or_else(|| Exception::lookup(NO_DEFINITION, "METHOD", &words[2]))
}

fn forward(interp: &Interp, words: &[Value], side: Side) -> TclResult {
    match &method_named(interp, words, side)?.body {
        Body::Forward(prefix) => Ok(prefix.clone().into()),
        _ => Err(Exception::lookup("prefix argument list not available for this kind of method", "METHOD", &words[2])),
    }
}

fn method_type(interp: &Interp, words: &[Value], side: Side) -> TclResult {
    match &method_named(interp, words, side)?.body {
        Body::Absent => Err(unknown_method(&words[2])),
        body => Ok(body.kind().into()),
    }
}

fn methods(interp: &Interp, words: &[Value], side: Side) -> TclResult {
    let object = subject(interp, &words[1], side)?;
    let (mut inherited, mut access, mut only_local) = (false, Access::Public, false);
    for option in &words[2..] {
        match option.as_choice(&["-all", "-localprivate", "-private"], "option")? {
            0 => inherited = true,
            choice => (access, only_local) = (Access::Private, choice == 1),
        }
    }
    if inherited {
        return Ok(receiver(&object, side).method_names(access).into());
    }
    // Only C code can make a method that is private to its class.
    let is_listed =
        |method: &Method| method.has_body() && !only_local && (method.is_exported.get() || access == Access::Private);
    let methods = object.definitions(side).methods.borrow();
    Ok(methods.ordered().filter(|(_, method)| is_listed(method)).map(|(name, _)| name.clone()).collect())
}

fn own_mixins(object: &Object) -> Vec<Rc<Object>> {
    object.own.get().map_or_else(Vec::new, |own| own.mixins.borrow().clone())
}

fn class(interp: &Interp, words: &[Value]) -> TclResult {
    let object = Object::named(interp, &words[1])?;
    let Some(name) = words.get(2) else { return Ok(object.class().name()) };
    let wanted = subject(interp, name, Side::Class)?;
    Ok(own_mixins(&object).iter().chain([&object.class()]).any(|class| class.descends_from(&wanted)).into())
}

/// A question about an object, or about an object and a class.
#[derive(Clone, Copy)]
enum Category {
    Alone(fn(&Rc<Object>) -> bool),
    WithClass(fn(&Rc<Object>, &Object) -> bool),
}

const CATEGORIES: &[(&str, Category)] = &[
    ("class", Category::Alone(|object| object.is_class.get())),
    ("metaclass", Category::Alone(|object| object.is_class.get() && object.makes_classes())),
    ("mixin", Category::WithClass(|object, class| own_mixins(object).iter().any(|mixin| mixin.descends_from(class)))),
    ("object", Category::Alone(|_| true)),
    ("typeof", Category::WithClass(|object, class| object.class().descends_from(class))),
];

fn isa(interp: &Interp, words: &[Value]) -> TclResult {
    let find = |name| Object::find_from(interp, interp.namespace(), name);
    Ok(Value::from(match (words[1].as_option(CATEGORIES, "category")?, &words[2..]) {
        (Category::Alone(holds), [object]) => find(object).is_some_and(|object| holds(&object)),
        (Category::WithClass(holds), [object, class]) => {
            find(object).zip(find(class)).is_some_and(|(object, class)| holds(&object, &class))
        }
        (Category::Alone(_), _) => return Err(Exception::usage(&words[..2], "objName")),
        (Category::WithClass(_), _) => {
            return Err(Exception::usage(&words[..2], "objName className"));
        }
    }))
}

fn namespace(interp: &Interp, words: &[Value]) -> TclResult {
    Ok(Object::named(interp, &words[1])?.namespace.full_name.clone())
}

fn vars(interp: &Interp, words: &[Value]) -> TclResult {
    let variables = &Object::named(interp, &words[1])?.namespace.variables;
    let declared = variables.defined_names().into_iter().filter(|name| variables.var(name).is_declared());
    matching(declared, words.get(2))
}

fn special_source(method: Option<&Method>) -> TclResult<Option<[Value; 2]>> {
    method.map(|method| source_of(method).ok_or_else(|| oo_error(NO_DEFINITION, "METHOD_TYPE"))).transpose()
}

fn constructor(interp: &Interp, words: &[Value]) -> TclResult {
    let class = subject(interp, &words[1], Side::Class)?;
    let source = special_source(class.as_class().constructor.borrow().as_deref())?;
    Ok(source.map(Value::list).unwrap_or_default())
}

fn destructor(interp: &Interp, words: &[Value]) -> TclResult {
    let class = subject(interp, &words[1], Side::Class)?;
    let source = special_source(class.as_class().destructor.borrow().as_deref())?;
    Ok(source.map(|[_, body]| body).unwrap_or_default())
}

fn member_names(members: &Members) -> Vec<Value> {
    // An object may both mix a class in and be its instance.
    let mut seen = std::collections::BTreeSet::new();
    members.borrow().values().filter(|member| seen.insert(Rc::as_ptr(member))).map(|member| member.name()).collect()
}

fn instances(interp: &Interp, words: &[Value]) -> TclResult {
    matching(member_names(&subject(interp, &words[1], Side::Class)?.as_class().instances), words.get(2))
}

fn subclasses(interp: &Interp, words: &[Value]) -> TclResult {
    let object = subject(interp, &words[1], Side::Class)?;
    let class = object.as_class();
    matching([&class.subclasses, &class.mixers].into_iter().flat_map(member_names), words.get(2))
}
