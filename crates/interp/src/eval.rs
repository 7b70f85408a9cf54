//! The ways in to the evaluator, and the choice of tier.

use std::cell::RefCell;
use std::ptr;
use std::rc::Rc;
use std::sync::OnceLock;

use pinion_syntax::Span;
use pinion_value::search;
use pinion_value::{Key, Value};

use crate::activation::Script;
use crate::bytecode::Bytecode;
use crate::{Interp, TclResult, compile, vm};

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

/// How many compiled scripts and expressions are remembered by their text.
const CACHE_SIZE: usize = 256;
/// Longer text is seldom built twice, and would be costly to keep.
const MAX_CACHED_LENGTH: usize = 4096;

/// Code by its text, for scripts that are built afresh each time or are too short to keep it themselves.
#[derive(Default)]
pub(crate) struct CodeCache(RefCell<Vec<Option<Rc<Bytecode>>>>);

/// Whether text is one command with no body or command inside it, for which compiling would gain nothing.
fn is_simple(text: &[u8]) -> bool {
    let name = text.split(|&byte| byte == b' ').next().unwrap_or_default();
    !compile::takes_scripts(name) && search::memchr3(b'\n', b';', b'[', text).is_none()
}

impl Interp {
    /// Evaluates a script in the current frame, keeping its compiled form in the value.
    #[inline]
    pub fn eval(&self, script: &Value) -> TclResult {
        match self.code_in(script, false) {
            Some(code) => vm::run_script(self, &code, ptr::null()),
            None => self.eval_afresh(script),
        }
    }

    /// Like [`Interp::eval`], but leaves bytecode in the value even if nothing else holds that.
    #[inline]
    pub fn eval_compiled(&self, script: &Value) -> TclResult {
        self.eval(&script.clone())
    }

    #[inline(always)]
    fn code_in(&self, text: &Value, is_expression: bool) -> Option<Rc<Bytecode>> {
        text.cached::<Bytecode>().filter(|code| self.may_run(code, is_expression))
    }

    #[inline(always)]
    fn may_run(&self, code: &Bytecode, is_expression: bool) -> bool {
        code.is_expression == is_expression && code.stamp.get() == self.namespace().inline_stamp.get()
    }

    #[inline(never)]
    fn eval_afresh(&self, script: &Value) -> TclResult {
        if let Some(words) = script.pure_list() {
            return self.logging_words(&words, self.eval_list(script, &words));
        }
        if self.must_be_direct() || !script.is_shared() && is_simple(script.bytes()) {
            return self.eval_uncompiled(script, None, None);
        }
        vm::run_script(self, &*self.compile_into(script, false)?, ptr::null())
    }

    /// Finds or makes the code for `text`, and keeps it there.
    fn compile_into(&self, text: &Value, is_expression: bool) -> TclResult<Rc<Bytecode>> {
        let bytes = text.bytes();
        let place = (bytes.len() <= MAX_CACHED_LENGTH).then(|| bytes.key_hash() as usize % CACHE_SIZE);
        let known = place.and_then(|place| self.code_cache.0.borrow().get(place)?.clone());
        let code = match known.filter(|code| code.source == *bytes && self.may_run(code, is_expression)) {
            Some(code) => code,
            None if is_expression => compile::expression(self, &bytes.into())?,
            None => compile::script(self, &bytes.into())?,
        };
        if let Some(place) = place {
            let mut cache = self.code_cache.0.borrow_mut();
            cache.resize(CACHE_SIZE, None);
            cache[place] = Some(Rc::clone(&code));
        }
        text.cache_bytecode(Rc::clone(&code));
        Ok(code)
    }

    /// Evaluates a script at global level.
    pub fn eval_global(&self, script: &Value) -> TclResult {
        self.at_global_level(|| self.eval(script))
    }

    /// Evaluates the text of the file at `path`, as `source` does. The caller adds the file to `errorInfo`.
    pub fn eval_file_text(&self, script: &Value, path: &Value) -> TclResult {
        // Most commands of a file run once, and cost less to run than to compile.
        self.eval_uncompiled(script, Some(path), None)
    }

    /// Evaluates a script that will run only once, command by command, as `Tcl_EvalEx` and the shell do.
    /// If no command is running, the completion is a result or an error.
    pub fn eval_direct(&self, script: &Value, path: Option<&Value>) -> TclResult {
        self.walk(script, path, |walker| walker.script(walker.whole(), self.depth() == 0))
    }

    /// Evaluates an expression, keeping its compiled form in the value.
    #[inline]
    pub fn expr(&self, expression: &Value) -> TclResult {
        match self.code_in(expression, true) {
            Some(code) => vm::run_script(self, &code, ptr::null()),
            None => self.expr_afresh(expression),
        }
    }

    #[inline(never)]
    fn expr_afresh(&self, expression: &Value) -> TclResult {
        // Text that nothing else holds was built for this once, unless it has substitutions still to make.
        let is_kept = expression.is_shared() || search::memchr2(b'$', b'[', expression.bytes()).is_some();
        if self.must_be_direct() || !is_kept {
            return self.expr_uncompiled(expression, None);
        }
        vm::run_script(self, &*self.compile_into(expression, true)?, ptr::null())
    }

    /// Like [`Interp::expr`], but leaves bytecode in the value even if nothing else holds that.
    #[inline]
    pub fn expr_compiled(&self, expression: &Value) -> TclResult {
        self.expr(&expression.clone())
    }

    pub fn expr_bool(&self, expression: &Value) -> TclResult<bool> {
        let truth =
            if self.must_be_direct() { self.operand_uncompiled(expression, None) } else { self.expr(expression) };
        Ok(truth?.as_bool()?)
    }

    /// Compiles and runs one command of the script that is being evaluated directly, in place of its activation.
    pub(crate) fn run_compiled(&self, script: &Script, command: Span, shows_bodies: bool) -> TclResult {
        let code = compile::command(self, &script.text, command, shows_bodies)?;
        self.in_place_of_activation(|| vm::run_script(self, &code, script))
    }

    /// While any demand stands, scripts that start are not compiled, so that every command is really called.
    /// Step traces need this.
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
