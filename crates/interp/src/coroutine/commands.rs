//! The commands that make, suspend and inspect coroutines.

use std::rc::Rc;

use pinion_value::{List, Value};

use super::{Coroutine, State};
use crate::namespace::split_qualified;
use crate::{Builtin, Exception, Interp, TclResult, message};

static COMMANDS: &[Builtin] = &[
    Builtin::new("coroutine", "name cmd ?arg ...?", coroutine),
    Builtin::new("yield", "?returnValue?", |interp, words| {
        interp.yield_value(words.get(1).cloned().unwrap_or_default())
    }),
    Builtin::new("yieldto", "command ?arg ...?", yield_to),
];

static INFO: &[Builtin] = &[Builtin::new("coroutine", "", current_name)];

static UNSUPPORTED: &[Builtin] =
    &[Builtin::new("inject", "coroName cmd ?arg1 arg2 ...?", inject), Builtin::new("corotype", "coroName", kind)];

pub(crate) fn install(interp: &Interp) {
    interp.define_builtins("::", COMMANDS);
    interp.define_builtins("::tcl::unsupported", UNSUPPORTED);
    interp.define_builtins("::tcl::info", INFO);
    interp.add_subcommand("info", "coroutine", "::tcl::info::coroutine");
}

fn coroutine(interp: &Interp, words: &[Value]) -> TclResult {
    let (path, tail) = split_qualified(words[1].bytes());
    let home = interp.find_namespace_from(interp.namespace(), path).ok_or_else(|| {
        Exception::error(message!("can't create procedure \"", &words[1], "\": unknown namespace")).with_code([
            "TCL",
            "LOOKUP",
            "NAMESPACE",
        ])
    })?;
    Coroutine::start(interp, &home, &tail.into(), words[2..].into())
}

impl Interp {
    #[inline(always)]
    pub(crate) fn yield_value(&self, value: Value) -> TclResult {
        yielding(self, "yield")?.suspend(self, State::InYield, Ok(value))
    }
}

/// The resumer runs the command in place of the one that resumed, just as it would run a tail call.
fn yield_to(interp: &Interp, words: &[Value]) -> TclResult {
    let coroutine = yielding(interp, "yieldto")?;
    if interp.namespace().is_deleted() {
        return Err(refusal("yieldto called in deleted namespace", "YIELDTO_IN_DELETED"));
    }
    let mut call = List::from(words);
    call[0] = interp.namespace().full_name.clone();
    coroutine.suspend(interp, State::InYieldTo, Err(Exception::tailcall(call.into())))
}

#[inline]
fn yielding<'a>(interp: &'a Interp, command: &str) -> TclResult<&'a Coroutine> {
    match interp.running_coroutine() {
        Some(coroutine) if interp.may_yield.get() => Ok(coroutine),
        Some(_) => Err(refusal("cannot yield: C stack busy", "CANT_YIELD")),
        None => Err(outside_coroutine(command)),
    }
}

#[cold]
fn outside_coroutine(command: &str) -> Exception {
    refusal(&format!("{command} can only be called in a coroutine"), "ILLEGAL_YIELD")
}

fn current_name(interp: &Interp, _: &[Value]) -> TclResult {
    let coroutine = interp.running_coroutine().filter(|coroutine| !coroutine.is_deleted.get());
    let command = coroutine.and_then(|coroutine| coroutine.command.borrow().upgrade());
    Ok(command.map(|command| command.full_name()).unwrap_or_default())
}

fn inject(interp: &Interp, words: &[Value]) -> TclResult {
    let coroutine = named(interp, &words[1], "can only inject a command into a coroutine")?;
    if coroutine.state.get() == State::Running {
        return Err(refusal("can only inject a command into a suspended coroutine", "ACTIVE"));
    }
    coroutine.injected.borrow_mut().push(words[2..].into());
    Ok(Value::empty())
}

fn kind(interp: &Interp, words: &[Value]) -> TclResult {
    Ok(match named(interp, &words[1], "can only get coroutine type of a coroutine")?.state.get() {
        State::Running => "active",
        State::InYield => "yield",
        State::InYieldTo => "yieldto",
    }
    .into())
}

fn named(interp: &Interp, name: &Value, complaint: &str) -> TclResult<Rc<Coroutine>> {
    interp
        .find_command(name)
        .and_then(|command| command.handler())
        .ok_or_else(|| Exception::lookup(complaint, "COROUTINE", name))
}

#[cold]
fn refusal(message: &str, kind: &str) -> Exception {
    Exception::error(message).with_code(["TCL", "COROUTINE", kind])
}
