//! `try` and `throw`, as they run when they are not inlined.

use pinion_value::{Dict, List, Value};
use smallvec::SmallVec;

use crate::{Builtin, Code, Exception, Interp, TclResult, message};

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::new("throw", "type message", throw),
    Builtin::new("try", "body ?handler ...? ?finally script?", attempt),
];

fn throw(_: &Interp, words: &[Value]) -> TclResult {
    if words[1].list_len()? == 0 {
        let code = ["TCL", "OPERATION", "THROW", "BADEXCEPTION"];
        return Err(Exception::error("type must be non-empty list").with_code(code));
    }
    let options = Dict::from_pairs(&["-errorcode".into(), words[1].clone()]);
    Err(Exception::with_options(Code::ERROR, 0, options, words[2].clone()))
}

/// An `on` or `trap` clause.
pub(crate) struct Clause {
    pub code: Code,
    /// The start of the error codes that a `trap` clause handles.
    pub prefix: Option<List>,
    pub variables: List,
    /// The position of its script among the command's words.
    pub script: usize,
}

impl Clause {
    pub(crate) fn handles(&self, result: &TclResult) -> bool {
        let Err(exception) = result else { return self.code == Code::OK };
        exception.code() == self.code && self.prefix.as_ref().is_none_or(|prefix| exception.has_code_prefix(prefix))
    }
}

/// What follows the body of `try`.
#[derive(Default)]
pub(crate) struct Clauses {
    pub handlers: SmallVec<[Clause; 2]>,
    /// The position of the `finally` script among the command's words.
    pub finally: Option<usize>,
}

fn misuse(message: impl Into<Value>, kind: &[&str]) -> Exception {
    Exception::error(message).with_code(["TCL", "OPERATION", "TRY"].iter().chain(kind).copied())
}

impl Clauses {
    pub(crate) fn parse(words: &[Value]) -> TclResult<Self> {
        const KINDS: [&str; 3] = ["finally", "on", "trap"];
        let mut clauses = Self::default();
        for (clause, start) in words[2..].chunks(4).zip((2..).step_by(4)) {
            let kind = KINDS[clause[0].as_choice(&KINDS, "handler type")?];
            let incomplete = |rest: &str| {
                let message = message!("wrong # args to ", kind, " clause: must be \"... ", kind, rest, " script\"");
                Err(misuse(message, &[&kind.to_uppercase(), "ARGUMENT"]))
            };
            let (code, prefix) = match (kind, clause) {
                ("finally", [_]) => return incomplete(""),
                ("finally", [_, _]) => {
                    clauses.finally = Some(start + 1);
                    break;
                }
                ("finally", _) => {
                    return Err(misuse("finally clause must be last", &["FINALLY", "NONTERMINAL"]));
                }
                ("on", [_, code, _, _]) => (Code::parse(code)?, None),
                ("on", _) => return incomplete(" code variableList"),
                (_, [_, prefix, _, _]) => {
                    let malformed =
                        |_| misuse(message!("bad prefix '", prefix, "': must be a list"), &["TRAP", "EXNFORMAT"]);
                    (Code::ERROR, Some(prefix.as_list().map_err(malformed)?))
                }
                _ => return incomplete(" pattern variableList"),
            };
            clauses.handlers.push(Clause { code, prefix, variables: clause[2].as_list()?, script: start + 3 });
        }
        if clauses.handlers.last().is_some_and(|last| words[last.script] == "-") {
            return Err(misuse("last non-finally clause must not have a body of \"-\"", &["BADFALLTHROUGH"]));
        }
        Ok(clauses)
    }
}

fn attempt(interp: &Interp, words: &[Value]) -> TclResult {
    let Clauses { handlers, finally } = Clauses::parse(words)?;
    interp.reset_options();
    let mut result = interp.eval_to_catch(&words[1]).map_err(|exception| exception.in_body("try"));
    if !interp.is_unwinding()
        && let Some(first) = handlers.iter().position(|clause| clause.handles(&result))
        && let Some(clause) = handlers[first..].iter().find(|clause| words[clause.script] != "-")
    {
        result = handle(interp, &result, clause, &words[clause.script]);
    }
    if let Some(script) = finally.filter(|_| !interp.is_unwinding()) {
        result = finish(interp, result, &words[script]);
    }
    result.map_err(|mut exception| {
        exception.set_logged(exception.is_error());
        exception
    })
}

fn handle(interp: &Interp, outcome: &TclResult, clause: &Clause, script: &Value) -> TclResult {
    let value = outcome.as_ref().unwrap_or_else(|exception| {
        interp.record_error(exception);
        exception.value()
    });
    let options = (clause.variables.len() > 1).then(|| Value::from(interp.options_of(outcome)));
    let mut bindings = clause.variables.iter().zip([Some(value), options.as_ref()].into_iter().flatten());
    let result = bindings.try_for_each(|(name, value)| interp.set_var(name, value).map(drop)).and_then(|()| {
        let kind = if clause.prefix.is_some() { "trap" } else { "on" };
        interp
            .eval(script)
            .map_err(|exception| exception.in_script("\"try ... ", &kind.into(), usize::MAX, "\" handler"))
    });
    result
        .map_err(|exception| during(exception, || options.clone().unwrap_or_else(|| interp.options_of(outcome).into())))
}

fn finish(interp: &Interp, outcome: TclResult, script: &Value) -> TclResult {
    if let Err(exception) = &outcome {
        interp.record_error(exception);
    }
    let result_options = interp.result_options.take();
    let cleanup = interp.eval(script);
    interp.result_options.replace(result_options);
    match cleanup {
        Ok(_) => outcome,
        Err(exception) => Err(during(exception.in_body("try ... finally"), || interp.options_of(&outcome).into())),
    }
}

/// Notes in an error the options of the completion that it takes the place of.
pub(crate) fn during(mut exception: Exception, options: impl FnOnce() -> Value) -> Exception {
    if exception.is_error() {
        exception.set_option("-during", options());
    }
    exception
}
