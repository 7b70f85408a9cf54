//! The `Tcl_NR*` functions. A C function schedules steps and returns; they run with no C frame on the stack, so a
//! coroutine can yield inside them.

use pinion_interp::{Code, Command, Interp, TclResult};
use pinion_value::Value;

use super::Handle;
use super::commands::ObjectProc;
use super::eval::{in_scope, invoke, substitute};
use crate::boundary::{ClientData, Counted, Pointer, Target};

type Callback = extern "C" fn(*mut ClientData, Pointer, i32) -> i32;

/// Steps run latest first, and each receives the completion of the one before.
pub enum Step {
    Callback(Callback, [ClientData; 4]),
    /// It is skipped unless the completion so far is a plain result.
    Evaluation(Box<dyn FnOnce(&Handle) -> TclResult>),
}

/// Runs a C function, and then all that it schedules.
#[inline(always)]
pub fn run(handle: &Handle, start: impl FnOnce() -> i32) -> TclResult {
    let earlier = handle.scheduled.borrow().len();
    let completion = handle.call(start);
    if handle.scheduled.borrow().len() == earlier { completion } else { run_steps(handle, earlier, completion) }
}

#[inline(never)]
fn run_steps(handle: &Handle, earlier: usize, mut completion: TclResult) -> TclResult {
    // The steps are kept here, since another coroutine may use the handle while this one is suspended.
    let mut steps = handle.scheduled.borrow_mut().split_off(earlier);
    while let Some(step) = steps.pop() {
        completion = match step {
            Step::Evaluation(evaluate) => completion.and_then(|_| evaluate(handle)),
            Step::Callback(callback, mut data) => {
                let earlier = handle.scheduled.borrow().len();
                let next = handle.call(|| callback(data.as_mut_ptr(), handle.pointer(), handle.finish(completion).0));
                steps.extend(handle.scheduled.borrow_mut().drain(earlier..));
                next
            }
        };
    }
    completion
}

fn schedule(handle: &Handle, evaluation: impl FnOnce(&Handle) -> TclResult + 'static) {
    handle.scheduled.borrow_mut().push(Step::Evaluation(Box::new(evaluation)));
}

pub fn Tcl_NRCallObjProc(handle: &Handle, start: ObjectProc, data: ClientData, (words, count): Counted) -> Code {
    handle.finish(run(handle, || start(data, handle.pointer(), count, words)))
}

pub fn Tcl_NRAddCallback(
    handle: &Handle,
    callback: Callback,
    first: ClientData,
    second: ClientData,
    third: ClientData,
    fourth: ClientData,
) {
    handle.scheduled.borrow_mut().push(Step::Callback(callback, [first, second, third, fourth]));
}

pub fn Tcl_NREvalObj(handle: &Handle, script: Value, flags: i32) {
    schedule(handle, move |handle| in_scope(handle, flags, || handle.eval(&script)));
}

pub fn Tcl_NREvalObjv(handle: &Handle, words: &[Value], flags: i32) {
    let words = words.to_vec();
    schedule(handle, move |handle| in_scope(handle, flags, || invoke(handle, &words, flags)));
}

pub fn Tcl_NRCmdSwap(handle: &Handle, command: &Command, words: &[Value], flags: i32) {
    let (command, words) = (command.shared(), words.to_vec());
    schedule(handle, move |handle| in_scope(handle, flags, || Interp::call(handle, &command, &words)));
}

pub fn Tcl_NRExprObj(handle: &Handle, expression: Value, result: Target) {
    schedule(handle, move |handle| {
        let value = handle.expr(&expression)?;
        result.unshared("Tcl_NRExprObj").assign(value);
        Ok(Value::empty())
    });
}

pub fn Tcl_NRSubstObj(handle: &Handle, text: Value, flags: i32) {
    schedule(handle, move |handle| substitute(handle, &text, flags));
}
