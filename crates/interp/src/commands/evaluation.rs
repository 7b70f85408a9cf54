//! Commands that evaluate their arguments.

use pinion_value::{Value, ops};

use crate::{Builtin, Exception, Interp, TclResult};

const UPLEVEL_USAGE: &str = "?level? command ?arg ...?";

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::new("eval", "arg ?arg ...?", eval),
    Builtin::new("expr", "arg ?arg ...?", expr),
    Builtin::new("uplevel", UPLEVEL_USAGE, uplevel),
];

/// The script that several arguments make. A single one stays itself, with its compiled form.
#[inline]
pub fn joined(words: &[Value]) -> TclResult {
    if let [only] = words { Ok(only.clone()) } else { Ok(ops::concat_script(words)?) }
}

fn expr(interp: &Interp, words: &[Value]) -> TclResult {
    if let [_, only] = words { interp.expr(only) } else { interp.expr(&ops::concat(&words[1..])?) }
}

fn eval(interp: &Interp, words: &[Value]) -> TclResult {
    interp.eval(&joined(&words[1..])?).map_err(|exception| exception.in_body("eval"))
}

fn uplevel(interp: &Interp, words: &[Value]) -> TclResult {
    // A list of several words is no level, and asking would print it.
    let is_script = words[1].pure_list().is_some_and(|list| list.len() > 1);
    let (frame, script) = match if is_script { None } else { interp.frame_named(&words[1])? } {
        Some(frame) => (frame, &words[2..]),
        None => (interp.calling_frame()?, &words[1..]),
    };
    if script.is_empty() {
        return Err(Exception::usage(&words[..1], UPLEVEL_USAGE));
    }
    let script = joined(script)?;
    interp.in_frame(frame, || interp.eval(&script)).map_err(|exception| exception.in_body("uplevel"))
}
