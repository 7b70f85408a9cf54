//! The ways in to the evaluator, and the choice of tier.

use std::sync::OnceLock;

use pinion_syntax::{Command, Span};
use pinion_value::Value;

use crate::{Interp, TclResult};

/// How far code is taken towards the machine. `PINION_TIER` chooses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tier {
    Direct,
    Bytecode,
    /// Bytecode, then machine code for what proves hot. This is the default.
    Adaptive,
    /// Machine code for everything, at once.
    Native,
}

impl Tier {
    pub(crate) fn from_environment() -> Self {
        static CHOSEN: OnceLock<Tier> = OnceLock::new();
        *CHOSEN.get_or_init(|| match std::env::var("PINION_TIER").as_deref() {
            Ok("direct") => Self::Direct,
            Ok("bytecode") => Self::Bytecode,
            Ok("native") => Self::Native,
            _ => Self::Adaptive,
        })
    }
}

#[derive(Default)]
pub(crate) struct CodeCache {}

impl Interp {
    /// Evaluates a script in the current frame, keeping its compiled form in the value.
    pub fn eval(&self, script: &Value) -> TclResult {
        match script.pure_list() {
            Some(words) => self.eval_list(script, &words).map_err(|mut exception| {
                if exception.is_error() {
                    let text = Value::from(words);
                    self.log_command(&mut exception, &text, 0, Span::new(0, text.bytes().len()));
                }
                exception
            }),
            None => self.eval_uncompiled(script, None, None),
        }
    }

    /// Evaluates a script at global level.
    pub fn eval_global(&self, script: &Value) -> TclResult {
        self.at_global_level(|| self.eval(script))
    }

    /// Evaluates the text of the file at `path`, as `source` does. The caller adds the file to `errorInfo`.
    pub fn eval_file_text(&self, script: &Value, path: &Value) -> TclResult {
        self.eval_uncompiled(script, Some(path), None)
    }

    /// Evaluates a script that will run only once, command by command, as `Tcl_EvalEx` and the shell do.
    /// If no command is running, the completion is a result or an error.
    pub fn eval_direct(&self, script: &Value, path: Option<&Value>) -> TclResult {
        self.walk(script, path, |walker| walker.script(walker.whole(), self.depth() == 0))
    }

    /// Evaluates an expression, keeping its compiled form in the value.
    pub fn expr(&self, expression: &Value) -> TclResult {
        self.expr_uncompiled(expression, None)
    }

    pub fn expr_bool(&self, expression: &Value) -> TclResult<bool> {
        Ok(self.expr(expression)?.as_bool()?)
    }

    pub(crate) fn run_loop_compiled(
        &self,
        _script: &Value,
        _command: &Command,
        _words: &[Value],
    ) -> Option<TclResult> {
        None
    }

    /// While any demand stands, scripts that start are not compiled, so that every command is really called.
    /// Step traces and command limits need this.
    pub fn demand_direct(&self, is_demanded: bool) {
        let before = self.direct_demands.get();
        self.direct_demands.set(if is_demanded { before + 1 } else { before - 1 });
        if before == 0 || self.direct_demands.get() == 0 {
            self.outdate_inlining();
        }
    }

    pub(crate) fn must_be_direct(&self) -> bool {
        self.tier == Tier::Direct || self.direct_demands.get() > 0
    }
}
