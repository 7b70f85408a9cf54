//! Running scripts for the event loop, and reporting the exceptions that have no caller to go to.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::sync::OnceLock;

use pinion_interp::{Code, Exception, Interp, TclResult, message};
use pinion_value::{Dict, Value};

use super::{IdleId, cancel_idle, when_idle};
use crate::channel::Standard;

#[derive(Default)]
struct Reports {
    /// The messages and options that wait for the handler. The first stays while it is being reported.
    waiting: RefCell<VecDeque<[Value; 2]>>,
    delivery: Cell<Option<IdleId>>,
}

/// A host may never run the event loop, so a call that has nothing left to deliver must not wait for it.
impl Drop for Reports {
    fn drop(&mut self) {
        self.delivery.take().into_iter().for_each(cancel_idle);
    }
}

/// Makes the text to show in place of `errorInfo` from an error's message and options.
type Describer = fn(&Interp, &Value, &Dict) -> Option<Value>;

static DESCRIBER: OnceLock<Describer> = OnceLock::new();

/// Chooses how the errors that no script handles are shown. Only the first call counts.
pub fn describe_background_errors(describer: Describer) {
    DESCRIBER.get_or_init(|| describer);
}

/// Evaluates a script at the global level, in the middle of some other work.
pub(crate) fn call_back(interp: &Interp, script: &Value) -> TclResult {
    interp.enter(|| interp.eval_global(script))
}

/// Evaluates an event's script. If it fails, reports that with `context` added, and returns false.
pub fn run_callback(interp: &Interp, script: &Value, context: &str) -> bool {
    let mut result = call_back(interp, script);
    if interp.depth() == 0 {
        result = interp.finish_at_top_level(result);
    }
    let Err(exception) = result else { return true };
    report_in_background(interp, if context.is_empty() { exception } else { exception.add_info(context) });
    false
}

/// Hands an exception to the interpreter's handler once the event loop is idle.
pub fn report_in_background(interp: &Interp, exception: Exception) {
    if interp.is_deleted() {
        return;
    }
    interp.record_error(&exception);
    let reports = interp.extension::<Reports>();
    reports.waiting.borrow_mut().push_back([exception.value().clone(), exception.options().into()]);
    if reports.waiting.borrow().len() == 1 {
        let interp = interp.downgrade();
        let deliver = move || interp.upgrade().iter().for_each(|interp| deliver_reports(interp));
        reports.delivery.set(Some(when_idle(deliver)));
    }
}

fn deliver_reports(interp: &Interp) {
    let reports = interp.extension::<Reports>();
    while let Some(report) = { reports.waiting.borrow().front().cloned() }
        && !interp.is_deleted()
    {
        let command =
            interp.background_handler().as_list().map(|prefix| prefix.iter().cloned().chain(report).collect());
        let result = command.map_err(Exception::from).and_then(|command| call_back(interp, &command));
        reports.waiting.borrow_mut().pop_front();
        match result {
            Err(exception) if exception.code() == Code::BREAK => reports.waiting.borrow_mut().clear(),
            Err(exception) if exception.is_error() && !interp.is_safe() => {
                complain(message!("error in background error handler:\n", exception.error_info()));
            }
            _ => {}
        }
    }
}

fn complain(text: Value) {
    if let Some(channel) = Standard::Error.get() {
        // There is nowhere left to report a failure.
        let _ = channel.write_value(&text, true).and_then(|()| channel.flush());
    }
}

/// `::tcl::Bgerror`, the handler that an interpreter starts with. It calls the script's `bgerror`.
pub(super) fn default_handler(interp: &Interp, words: &[Value]) -> TclResult {
    let options = words[2].as_dict()?;
    let required = |name: &str| {
        let missing =
            || Exception::error(format!("missing return option \"{name}\"")).with_code(["TCL", "ARGUMENT", "MISSING"]);
        TclResult::Ok(options.get(name.as_bytes()).ok_or_else(missing)?.as_i32()?)
    };
    let (level, code) = (required("-level")?, required("-code")?);
    let (message, info) = match if level == 0 { Code(code) } else { Code::RETURN } {
        Code::OK => return Ok(Value::empty()),
        Code::ERROR => (words[1].clone(), options.get(b"-errorinfo".as_slice()).cloned()),
        code => (Exception::new(code, ()).unexpected().into_value(), None),
    };
    let info = info.unwrap_or_else(|| message.clone());
    let error_code = options.get(b"-errorcode".as_slice()).cloned().unwrap_or_else(|| "NONE".into());
    let publish = || {
        // A trace that objects must not keep the report from being made.
        let _ = interp.set_var("::errorCode", &error_code);
        let _ = interp.set_var("::errorInfo", &info);
    };
    publish();
    let command = [Value::from("bgerror"), message.clone()];
    match interp.at_global_level(|| interp.invoke(&command)) {
        // A safe interpreter may not write to the standard error, but its parent may have hidden a handler in it.
        Err(failure) if failure.is_error() && interp.is_safe() => {
            publish();
            let _ = interp.at_global_level(|| interp.invoke_hidden(&command));
            Ok(Value::empty())
        }
        Err(failure) if failure.is_error() => {
            if interp.find_command_from(interp.global_namespace(), &command[0]).is_none() {
                publish();
                let described = DESCRIBER.get().and_then(|describe| describe(interp, &message, &options));
                complain(described.unwrap_or(info));
            } else {
                let heading = "bgerror failed to handle background error.\n    Original error: ";
                complain(message!(heading, message, "\n    Error in bgerror: ", failure.value()));
            }
            Ok(Value::empty())
        }
        other => other.map(|_| Value::empty()),
    }
}
