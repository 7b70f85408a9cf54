//! Commands that make and catch completions.

use pinion_value::interrupt::{Attention, take_deferred};
use pinion_value::{Dict, Value};

use crate::{Builtin, Code, Exception, Interp, TclResult};

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::new("catch", "script ?resultVarName? ?optionVarName?", catch),
    Builtin::new("error", "message ?errorInfo? ?errorCode?", error),
    Builtin::new("return", "?-option value ...? ?result?", complete),
];

fn catch(interp: &Interp, words: &[Value]) -> TclResult {
    interp.reset_options();
    let (code, value, options) = interp.caught(interp.eval_to_catch(&words[1]), words.len() > 3)?;
    for (name, value) in words[2..].iter().zip([value, options]) {
        interp.set_var(name, value)?;
    }
    Ok(code.0.into())
}

impl Interp {
    /// Evaluates a script whose errors are going to be caught, the deferred ones too.
    pub(crate) fn eval_to_catch(&self, script: &Value) -> TclResult {
        let result = self.eval(script);
        self.raise_deferred().and(result)
    }

    #[inline(always)]
    pub(crate) fn raise_deferred(&self) -> TclResult<()> {
        if self.attention.reasons() & Attention::DEFERRED_ERROR == 0 { Ok(()) } else { Ok(take_deferred()?) }
    }

    /// Stops a completion, unless nothing may, and gives its code, its result and (if wanted) its options.
    pub fn caught(&self, result: TclResult, wants_options: bool) -> TclResult<(Code, Value, Value)> {
        let result = match result {
            Err(exception) if self.is_unwinding() => return Err(exception.in_body("catch")),
            result => result,
        };
        let options = if wants_options { self.options_of(&result).into() } else { Value::empty() };
        Ok(match result {
            Ok(value) => (Code::OK, value, options),
            Err(exception) => {
                self.record_error(&exception);
                (exception.code(), exception.into_value(), options)
            }
        })
    }
}

fn error(_: &Interp, words: &[Value]) -> TclResult {
    let options: Dict = ["-errorinfo", "-errorcode"]
        .into_iter()
        .zip(&words[2..])
        .map(|(key, value)| (key.into(), value.clone()))
        .collect();
    Err(Exception::with_options(Code::ERROR, 0, options, words[1].clone()))
}

fn complete(interp: &Interp, words: &[Value]) -> TclResult {
    let (options, result) = words[1..].split_at((words.len() - 1) & !1);
    let result = result.first().cloned().unwrap_or_default();
    if options.is_empty() { Err(Exception::new(Code::RETURN, result)) } else { interp.complete(options, result) }
}
