//! `oo::define`, `oo::objdefine`, and the commands of their scripts other than the slots.

use std::cell::RefCell;
use std::rc::Rc;

use pinion_interp::namespace::is_qualified;
use pinion_interp::{Builtin, Command, Exception, FrameContext, Interp, Namespace, Procedure, TclResult, message};
use pinion_value::Value;

use crate::method::{Body, Method};
use crate::object::{Class, Object, Side, oo_error};

pub(crate) const COMMAND_NAME: &str = "::oo::define";
pub(crate) const UNKNOWN_HANDLER: &str = "::oo::UnknownDefinition";

/// An object's name is cut to this many bytes where `errorInfo` names a definition script.
const SHOWN_NAME_LENGTH: usize = 30;

pub(crate) static COMMANDS: &[Builtin] = &[
    Builtin::new("define", "className arg ?arg ...?", define),
    Builtin::new("objdefine", "objectName arg ?arg ...?", objdefine),
    Builtin::new("UnknownDefinition", "?arg ...?", unknown_definition),
];

/// Declares the commands of one side's scripts: those that both sides have, then its own.
macro_rules! definitions {
    ($side:expr, $($own:expr),+ $(,)?) => {&[
        Builtin::new("deletemethod", "name ?name ...?", |interp, words| delete_methods(interp, words, $side)),
        Builtin::new("export", "name ?name ...?", |interp, words| export(interp, words, $side, true)),
        Builtin::new("forward", "name cmdName ?arg ...?", |interp, words| forward(interp, words, $side)),
        Builtin::new("method", "name args body", |interp, words| method(interp, words, $side)),
        Builtin::new("renamemethod", "oldName newName", |interp, words| rename_method(interp, words, $side)),
        Builtin::new("unexport", "name ?name ...?", |interp, words| export(interp, words, $side, false)),
        $($own),+
    ]};
}

static CLASS_DEFINITIONS: &[Builtin] = definitions!(
    Side::Class,
    Builtin::new("constructor", "arguments body", constructor),
    Builtin::new("destructor", "body", destructor),
    Builtin::new("self", "arg ?arg ...?", self_),
);

static OBJECT_DEFINITIONS: &[Builtin] = definitions!(Side::Object, Builtin::new("class", "className", class));

impl Side {
    /// The namespace in which this side's definition scripts run.
    pub fn definition_namespace(self) -> &'static str {
        if self == Self::Class { "::oo::define" } else { "::oo::objdefine" }
    }

    pub fn definition_commands(self) -> &'static [Builtin] {
        if self == Self::Class { CLASS_DEFINITIONS } else { OBJECT_DEFINITIONS }
    }
}

/// The context of a definition script's frame.
struct Defining(Rc<Object>);

impl FrameContext for Defining {}

#[cold]
pub(crate) fn misuse(message: &str) -> Exception {
    oo_error(message, "MONKEY_BUSINESS")
}

/// The object that the current frame is defining, which must have that `side`.
pub(crate) fn subject(interp: &Interp, side: Side) -> TclResult<Rc<Object>> {
    match interp.frame().context() {
        None => Err(misuse(
            "this command may only be called from within the context of an ::oo::define or ::oo::objdefine command",
        )),
        Some(Defining(object)) if object.is_deleted() => {
            Err(misuse("this command cannot be called when the object has been deleted"))
        }
        Some(Defining(object)) if side == Side::Class && !object.is_class.get() => Err(misuse("attempt to misuse API")),
        Some(Defining(object)) => Ok(object.clone()),
    }
}

/// The class that `name` means to the code that began the definition.
pub(crate) fn class_named(interp: &Interp, name: &Value, complaint: &str) -> TclResult<Rc<Object>> {
    let mut frames = std::iter::successors(Some(interp.frame()), |frame| frame.caller());
    let outer = frames.find(|frame| frame.context::<Defining>().is_none()).unwrap_or(interp.global_frame());
    let object = Object::named_from(interp, outer.namespace(), name)?;
    if object.is_class.get() { Ok(object) } else { Err(Exception::lookup(complaint, "CLASS", name)) }
}

fn define(interp: &Interp, words: &[Value]) -> TclResult {
    let object = Object::named(interp, &words[1])?;
    if !object.is_class.get() {
        return Err(Exception::lookup(message!(&words[1], " does not refer to a class"), "CLASS", &words[1]));
    }
    run(interp, object, Side::Class, words, 2, "in definition script for class \"")
}

fn objdefine(interp: &Interp, words: &[Value]) -> TclResult {
    run(interp, Object::named(interp, &words[1])?, Side::Object, words, 2, "in definition script for object \"")
}

fn self_(interp: &Interp, words: &[Value]) -> TclResult {
    run(interp, subject(interp, Side::Object)?, Side::Object, words, 1, "in definition script for class object \"")
}

/// Runs the script or the single definition that follows the first `skip` words. `place` is for `errorInfo`.
fn run(
    interp: &Interp,
    object: Rc<Object>,
    side: Side,
    words: &[Value],
    skip: usize,
    place: &'static str,
) -> TclResult {
    let namespace = interp
        .find_namespace_from(interp.global_namespace(), side.definition_namespace().as_bytes())
        .ok_or_else(|| misuse("cannot process definitions; support namespace deleted"))?;
    let (first_name, context) = (object.name(), Defining(object));
    interp.in_namespace(&namespace, words, Some(&context), || match &words[skip..] {
        [script] => interp.eval(script).map_err(|exception| {
            let name = if context.0.is_deleted() { first_name } else { context.0.name() };
            exception.in_script(place, &name, SHOWN_NAME_LENGTH, "\"")
        }),
        definition => {
            let mut definition = definition.to_vec();
            if let Some(command) = abbreviated(&namespace, &definition[0]) {
                definition[0] = command.full_name();
            }
            interp.invoke(&definition).map_err(|exception| exception.rewrite_usage(1, &words[..=skip]))
        }
    })
}

/// The command of `namespace` that `word` names, or is the start of the name of and of no other.
fn abbreviated(namespace: &Namespace, word: &Value) -> Option<Rc<Command>> {
    if word.is_empty() || is_qualified(word) {
        return None;
    }
    let commands = namespace.commands();
    commands.get(word).cloned().or_else(|| {
        let mut candidates = commands.unordered().filter(|(name, _)| name.bytes().starts_with(word.bytes()));
        let (_, first) = candidates.next()?;
        candidates.next().is_none().then(|| first.clone())
    })
}

fn unknown_definition(interp: &Interp, words: &[Value]) -> TclResult {
    let word = words.get(1).ok_or_else(|| oo_error("bad call of unknown handler", "BAD_UNKNOWN"))?;
    subject(interp, Side::Object)?;
    let command = abbreviated(interp.namespace(), word).ok_or_else(|| Exception::unknown_command(word))?;
    interp.call(&command, &[&[command.name()], &words[2..]].concat())
}

fn script_body(interp: &Interp, parameters: &Value, body: &Value) -> TclResult<Body> {
    Ok(Body::script(Procedure::new(parameters, body, interp.origin_of_argument())?))
}

/// Defines a method, which is exported if its name starts with a small letter.
fn add_method(object: &Rc<Object>, side: Side, name: &Value, body: Body) -> TclResult {
    object.add_method(side, name, body, name.bytes().first().is_some_and(u8::is_ascii_lowercase));
    Ok(Value::empty())
}

fn method(interp: &Interp, words: &[Value], side: Side) -> TclResult {
    add_method(&subject(interp, side)?, side, &words[1], script_body(interp, &words[2], &words[3])?)
}

fn forward(interp: &Interp, words: &[Value], side: Side) -> TclResult {
    add_method(&subject(interp, side)?, side, &words[1], Body::Forward(words[2..].into()))
}

fn constructor(interp: &Interp, words: &[Value]) -> TclResult {
    set_special(interp, "<constructor>", |class| &class.constructor, &words[1], &words[2])
}

fn destructor(interp: &Interp, words: &[Value]) -> TclResult {
    set_special(interp, "<destructor>", |class| &class.destructor, &Value::empty(), &words[1])
}

/// Sets a constructor or destructor. An empty body removes it.
fn set_special(
    interp: &Interp,
    name: &str,
    place: fn(&Class) -> &RefCell<Option<Rc<Method>>>,
    parameters: &Value,
    body: &Value,
) -> TclResult {
    let class = subject(interp, Side::Class)?;
    let body = if body.is_empty() { None } else { Some(script_body(interp, parameters, body)?) };
    place(class.as_class()).replace(body.map(|body| class.make_method(Side::Class, name.into(), body, false)));
    class.note_change(Side::Class);
    Ok(Value::empty())
}

fn export(interp: &Interp, words: &[Value], side: Side, is_exported: bool) -> TclResult {
    let object = subject(interp, side)?;
    for name in &words[1..] {
        let mut methods = object.definitions(side).methods.borrow_mut();
        let method = methods.get_or_insert_with(name, || object.make_method(side, name.clone(), Body::Absent, false));
        method.is_exported.set(is_exported);
    }
    object.note_change(side);
    Ok(Value::empty())
}

fn no_such_method(name: &Value) -> Exception {
    Exception::lookup(message!("method ", name, " does not exist"), "METHOD", name)
}

fn delete_methods(interp: &Interp, words: &[Value], side: Side) -> TclResult {
    let object = subject(interp, side)?;
    object.note_change(side);
    for name in &words[1..] {
        object.definitions(side).methods.borrow_mut().remove(name).ok_or_else(|| no_such_method(name))?;
    }
    Ok(Value::empty())
}

fn rename_method(interp: &Interp, words: &[Value], side: Side) -> TclResult {
    let (object, old, new) = (subject(interp, side)?, &words[1], &words[2]);
    object.note_change(side);
    let mut methods = object.definitions(side).methods.borrow_mut();
    let method = methods.get(old).cloned().ok_or_else(|| no_such_method(old))?;
    if old == new {
        return Err(oo_error("cannot rename method to itself", "RENAME_TO_SELF"));
    }
    if methods.contains(new) {
        return Err(oo_error(message!("method called ", new, " already exists"), "RENAME_OVER"));
    }
    method.name.replace(new.clone());
    methods.insert(new, method);
    methods.remove(old);
    Ok(Value::empty())
}

fn class(interp: &Interp, words: &[Value]) -> TclResult {
    let object = subject(interp, Side::Object)?;
    if object.is_root() {
        return Err(misuse("may not modify the class of the root object class"));
    }
    if object.is_root_class() {
        return Err(misuse("may not modify the class of the class of classes"));
    }
    let class = class_named(interp, &words[1], "the class of an object must be a class")?;
    if class.is(&object) {
        return Err(misuse("may not change classes into an instance of themselves"));
    }
    if !class.is(&object.class()) {
        object.set_class(interp, &class);
    }
    Ok(Value::empty())
}
