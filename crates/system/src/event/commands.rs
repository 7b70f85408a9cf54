//! The commands that run the event loop or end the process.

use std::cell::Cell;
use std::rc::Rc;

use pinion_interp::variable::{VarEvent, VarOps};
use pinion_interp::{Builtin, Exception, Interp, TclResult, message};
use pinion_value::Value;

use super::{Kinds, after, asynchronous, background, cancel_timer, do_one_event, start_timer};

static COMMANDS: &[Builtin] = &[
    Builtin::new("after", "option ?arg ...?", after::after),
    Builtin::new("exit", "?returnCode?", exit).unsafe_command(),
    Builtin::new("update", "?idletasks?", update),
    Builtin::new("vwait", "name", vwait),
];

static HANDLER: &[Builtin] = &[Builtin::new("Bgerror", "msg options", background::default_handler)];

pub(crate) fn install(interp: &Interp) {
    interp.define_builtins("::", COMMANDS);
    interp.define_builtins("::tcl", HANDLER);
    interp.on_attention(asynchronous::attend);
}

fn exit(_: &Interp, words: &[Value]) -> TclResult {
    super::exit(words.get(1).map_or(Ok(0), Value::as_i32)?)
}

/// The commands that serve events do not say which limit was exceeded.
fn poll(interp: &Interp) -> TclResult<()> {
    interp.poll().map_err(|error| if interp.is_over_a_limit() { Exception::error("limit exceeded") } else { error })
}

fn update(interp: &Interp, words: &[Value]) -> TclResult {
    let only_idle = [("idletasks", Kinds::WINDOW | Kinds::IDLE)];
    let kinds = words.get(1).map_or(Ok(Kinds::ALL), |option| option.as_option(&only_idle, "option"))?;
    while interp.without_yield(|| do_one_event(kinds | Kinds::DONT_WAIT)) {
        poll(interp)?;
    }
    Ok(Value::empty())
}

fn vwait(interp: &Interp, words: &[Value]) -> TclResult {
    let name = &words[1];
    let is_done = Rc::new(Cell::new(false));
    let flag = is_done.clone();
    let watcher = move |_: &Interp, _: &VarEvent| {
        flag.set(true);
        Ok(())
    };
    let trace = interp.at_global_level(|| interp.trace_var(name, VarOps::WRITE | VarOps::UNSET, watcher))?;
    let mut result = Ok(());
    while !is_done.get() && result.is_ok() && !interp.is_deleted() {
        let alarm = interp.time_left().map(|delay| start_timer(delay, || {}));
        let has_served = interp.without_yield(|| do_one_event(Kinds::ALL));
        alarm.into_iter().for_each(cancel_timer);
        result = if has_served {
            poll(interp)
        } else {
            let message = message!("can't wait for variable \"", name, "\": would wait forever");
            Err(Exception::error(message).with_code(["TCL", "EVENT", "NO_SOURCES"]))
        };
    }
    interp.at_global_level(|| interp.untrace_var(name, |other| Rc::ptr_eq(other, &trace)));
    result.map(Value::from)
}
