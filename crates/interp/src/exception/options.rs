//! Return options: from a dict to a completion, and back.

use pinion_value::{Dict, Value};

use super::{Code, Exception, TclResult};
use crate::variable::{Slot, Var};
use crate::{Interp, VarName, message};

thread_local! {
    static ERROR_VARIABLES: [Value; 2] = ["errorInfo".into(), "errorCode".into()];
}

fn bad_option(message: Value, kind: &str) -> Exception {
    Exception::error(message).with_code(["TCL", "RESULT", kind])
}

impl Code {
    /// Reads a code's name or number.
    pub fn parse(word: &Value) -> TclResult<Self> {
        let named = ["ok", "error", "return", "break", "continue"].iter().position(|name| word == name);
        named.map(|position| position as i32).or_else(|| word.as_i32().ok()).map(Self).ok_or_else(|| {
            let choices = "\": must be ok, error, return, break, continue, or an integer";
            bad_option(message!("bad completion code \"", word, choices), "ILLEGAL_CODE")
        })
    }
}

/// Gathers keys and values, opening each `-options` dict.
fn merge(pairs: &[Value]) -> TclResult<Dict> {
    let mut options = Dict::new();
    for [key, value] in pairs.as_chunks().0 {
        options.insert(key.clone(), value.clone());
        while let Some(nested) = options.remove("-options") {
            let entries = nested.as_dict().map_err(|_| {
                bad_option(
                    message!("bad -options value: expected dictionary but got \"", value, "\""),
                    "ILLEGAL_OPTIONS",
                )
            })?;
            entries.iter().for_each(|(key, value)| drop(options.insert(key.clone(), value.clone())));
        }
    }
    Ok(options)
}

fn check_error_options(options: &Dict) -> TclResult<()> {
    if let Some(code) = options.get("-errorcode").filter(|code| code.list_len().is_err()) {
        return Err(bad_option(
            message!("bad -errorcode value: expected a list but got \"", code, "\""),
            "ILLEGAL_ERRORCODE",
        ));
    }
    let Some(stack) = options.get("-errorstack") else { return Ok(()) };
    match stack.list_len() {
        Ok(length) if length % 2 == 0 => Ok(()),
        Ok(_) => Err(bad_option(
            message!("forbidden odd-sized list for -errorstack: \"", stack, "\""),
            "ODDSIZEDLIST_ERRORSTACK",
        )),
        Err(_) => Err(bad_option(
            message!("bad -errorstack value: expected a list but got \"", stack, "\""),
            "NONLIST_ERRORSTACK",
        )),
    }
}

impl Exception {
    /// An exception with checked `options`, which hold neither `-code` nor `-level`.
    pub(crate) fn with_options(code: Code, level: u32, options: Dict, value: Value) -> Self {
        let mut exception = Self::new(code, value);
        let details = &mut *exception.0;
        details.level += level;
        if code == Code::ERROR {
            details.error_code = options.get("-errorcode").cloned();
            details.trail.given_stack = options.get("-errorstack").cloned();
            if let Some(info) = options.get("-errorinfo").filter(|info| !info.is_empty()) {
                details.trail.restart(info.clone());
                details.trail.is_logged = level == 0;
            }
            if let Some(line) = options.get("-errorline").and_then(|line| line.as_int().ok()) {
                exception.set_line(line);
            }
        }
        exception.0.options = (!options.is_empty()).then_some(options);
        exception
    }

    /// Sets one of the options that `catch` reports, such as `-during`.
    pub fn set_option(&mut self, key: &str, value: Value) {
        self.0.options.get_or_insert_default().insert(key.into(), value);
    }

    /// The dict that `catch` gives.
    pub fn options(&self) -> Dict {
        let details = &*self.0;
        let mut options = details.options.clone().unwrap_or_default();
        let mut put = |key: &[u8], value: Value| drop(options.insert(key.into(), value));
        put(b"-code", details.final_code.0.into());
        put(b"-level", details.level.into());
        if details.final_code == Code::ERROR {
            let (info, stack) = self.unprinted_info_and_stack();
            if self.is_error() {
                put(b"-errorstack", stack);
            }
            put(b"-errorcode", self.error_code());
            if self.is_error() || self.has_info() {
                put(b"-errorinfo", info);
                put(b"-errorline", self.line().into());
            }
        }
        options
    }
}

impl Interp {
    /// The completion that `return` makes of its option words and its result.
    pub fn complete(&self, option_pairs: &[Value], value: Value) -> TclResult {
        let mut options = merge(option_pairs)?;
        let code = options.remove("-code").map_or(Ok(Code::OK), |code| Code::parse(&code))?;
        let level = options.remove("-level").map_or(Ok(1), |level| {
            level.as_i32().ok().and_then(|level| u32::try_from(level).ok()).ok_or_else(|| {
                let message = message!("bad -level value: expected non-negative integer but got \"", &level, "\"");
                bad_option(message, "ILLEGAL_LEVEL")
            })
        })?;
        check_error_options(&options)?;
        self.settle(Exception::with_options(code, level, options, value))
    }

    /// Turns an exception that has come to mean "ok" into its result.
    fn settle(&self, mut exception: Exception) -> TclResult {
        if exception.code() != Code::OK {
            return Err(exception);
        }
        if let Some(options) = exception.0.options.take() {
            self.result_options.replace(Some((exception.value().clone(), options)));
        }
        Ok(exception.into_value())
    }

    /// What becomes of an exception as it leaves a procedure or a sourced file: a `return` loses one level.
    pub fn leave_level(&self, mut exception: Exception) -> TclResult {
        exception.0.level = exception.0.level.saturating_sub(1);
        self.settle(exception)
    }

    /// What becomes of a completion that reaches the top level: it is a result or an error.
    pub fn finish_at_top_level(&self, result: TclResult) -> TclResult {
        result.or_else(|exception| self.leave_level(exception)).map_err(Exception::unexpected)
    }

    /// Call this before a script whose options are going to be asked for.
    #[inline]
    pub fn reset_options(&self) {
        self.result_options.take();
    }

    /// The dict that `catch` gives for any completion.
    pub fn options_of(&self, result: &TclResult) -> Dict {
        let value = match result {
            Ok(value) => value,
            Err(exception) => return exception.options(),
        };
        let extra = self.result_options.take().filter(|(returned, _)| returned.word() == value.word());
        let mut options = extra.map(|(_, options)| options).unwrap_or_default();
        options.insert(b"-code".into(), 0.into());
        options.insert(b"-level".into(), 0.into());
        options
    }

    /// Publishes an error in `errorInfo`, `errorCode` and `info errorstack`. Call this wherever an exception stops.
    pub fn record_error(&self, exception: &Exception) {
        if !exception.is_error() {
            if let Some(stack) = &exception.0.trail.given_stack {
                self.error_stack.replace(stack.clone());
            }
            return;
        }
        let (info, stack) = exception.unprinted_info_and_stack();
        self.error_stack.replace(stack);
        self.error_place.replace(exception.0.trail.place.clone());
        let Ok([info_name, code_name]) = ERROR_VARIABLES.try_with(Clone::clone) else { return };
        // As in tclsh, it does no harm if these cannot be set.
        _ = self.set_var(self.error_variable(code_name), exception.error_code());
        _ = self.set_var(self.error_variable(info_name), info);
    }

    /// A trace on `errorInfo` sees it grow, and may look at the frames that the error is leaving.
    pub(super) fn report_progress(&self, exception: &Exception) {
        if let Ok(name) = ERROR_VARIABLES.try_with(|[info, _]| info.clone())
            && self.is_traced_global(&name)
        {
            _ = self.set_var(self.error_variable(name), exception.error_info());
        }
    }

    /// Traces are told the qualified name, which is slower to look up.
    fn error_variable(&self, name: Value) -> VarName {
        VarName::whole(if self.is_traced_global(&name) { message!("::", name) } else { name }).global()
    }

    fn is_traced_global(&self, name: &Value) -> bool {
        let is_traced = |slot: &Slot| slot.var().is_some_and(|var| var.has(Var::TRACED));
        self.global_namespace().variables.with_slot(name, is_traced) == Some(true)
    }

    /// The error stack of the latest error that was recorded.
    pub fn error_stack(&self) -> Value {
        self.error_stack.borrow().clone()
    }
}
