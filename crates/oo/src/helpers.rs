//! The commands for use inside methods: `next`, `nextto` and `self`.

use pinion_interp::{Builtin, Exception, Frame, Interp, TclResult, message};
use pinion_value::Value;

use crate::call::Call;
use crate::chain::Step;
use crate::object::{Object, Side, oo_error};

pub(crate) static COMMANDS: &[Builtin] = &[
    Builtin::new("next", "?arg ...?", next),
    Builtin::new("nextto", "class ?arg...?", nextto).unchecked(),
    Builtin::new("self", "subcommand", self_).unchecked(),
];

/// The method that is running the command `words`, and the frame that called it.
#[inline]
fn running<'a>(interp: &'a Interp, words: &[Value]) -> TclResult<(&'a Call, &'a Frame)> {
    let frame = interp.frame();
    frame
        .context()
        .zip(frame.caller())
        .ok_or_else(|| oo_error(message!(&words[0], " may only be called from inside a method"), "CONTEXT_REQUIRED"))
}

fn next(interp: &Interp, words: &[Value]) -> TclResult {
    let (call, caller) = running(interp, words)?;
    interp.in_frame(caller, || call.run_step(call.index + 1, interp, words, 1))
}

fn nextto(interp: &Interp, words: &[Value]) -> TclResult {
    let (call, caller) = running(interp, words)?;
    let name = words.get(1).ok_or_else(|| Exception::usage(words, "class ?arg...?"))?;
    let class = Object::named(interp, name)?;
    if !class.is_class.get() {
        return Err(oo_error(message!("\"", name, "\" is not a class"), "CLASS_REQUIRED"));
    }
    let steps = &call.chain.steps;
    let is_by_class =
        |&index: &usize| steps[index].method.side == Side::Class && steps[index].method.declarer.is(&class);
    match (call.chain.filter_count..steps.len()).find(is_by_class) {
        Some(index) if index > call.index => interp.in_frame(caller, || call.run_step(index, interp, words, 2)),
        Some(_) => Err(oo_error(
            message!(call.noun(), " implementation by \"", name, "\" not reachable from here"),
            "CLASS_NOT_REACHABLE",
        )),
        None => Err(oo_error(
            message!(call.noun(), " has no non-filter implementation by \"", name, "\""),
            "CLASS_NOT_THERE",
        )),
    }
}

/// Answers a subcommand of `self`, given the running method and the frame that called it.
type Question = fn(&Call, &Frame) -> TclResult;

const QUESTIONS: &[(&str, Question)] = &[
    ("call", |call, _| Ok(Value::list([call.chain.describe(), call.index.into()]))),
    ("caller", caller),
    ("class", class),
    ("filter", filter),
    ("method", |call, _| Ok(call.method().name())),
    ("namespace", |call, _| Ok(call.object.namespace.full_name.clone())),
    ("next", |call, _| Ok(call.chain.steps.get(call.index + 1).map(declarer_and_name).unwrap_or_default())),
    ("object", |call, _| Ok(call.object.name())),
    ("target", |call, _| in_filter(call).map(|()| declarer_and_name(&call.chain.steps[call.chain.filter_count]))),
];

fn self_(interp: &Interp, words: &[Value]) -> TclResult {
    let (call, caller) = running(interp, words)?;
    match words {
        [_] => Ok(call.object.name()),
        [_, question] => question.as_option(QUESTIONS, "subcommand")?(call, caller),
        _ => Err(Exception::usage(&words[..1], "subcommand")),
    }
}

fn caller(_: &Call, caller: &Frame) -> TclResult {
    let call: &Call = caller.context().ok_or_else(|| oo_error("caller is not an object", "CONTEXT_REQUIRED"))?;
    Ok(Value::list([call.method().declarer.name(), call.object.name(), call.method().name()]))
}

fn class(call: &Call, _: &Frame) -> TclResult {
    match call.method().side {
        Side::Class => Ok(call.method().declarer.name()),
        Side::Object => Err(oo_error("method not defined by a class", "UNMATCHED_CONTEXT")),
    }
}

fn filter(call: &Call, _: &Frame) -> TclResult {
    in_filter(call)?;
    let (declarer, side) = match &call.chain.steps[call.index].filter_declarer {
        Some(class) => (class, Side::Class),
        None => (&call.object, Side::Object),
    };
    Ok(Value::list([declarer.name(), side.noun().into(), call.method().name()]))
}

fn in_filter(call: &Call) -> TclResult<()> {
    if call.is_filter() { Ok(()) } else { Err(oo_error("not inside a filtering context", "UNMATCHED_CONTEXT")) }
}

fn declarer_and_name(step: &Step) -> Value {
    Value::list([step.method.declarer.name(), step.method.name()])
}
