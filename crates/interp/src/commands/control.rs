//! Conditionals and loops, as they run when they are not inlined.

use pinion_value::{List, Value, interrupt};

use crate::{Builtin, Code, Exception, Interp, TclResult, message};

const FOREACH_USAGE: &str = "varList list ?varList list ...? command";

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::new("break", "", |_, _| Err(Exception::new(Code::BREAK, ()))),
    Builtin::new("continue", "", |_, _| Err(Exception::new(Code::CONTINUE, ()))),
    Builtin::new("for", "start test next command", for_loop),
    Builtin::new("foreach", FOREACH_USAGE, |interp, words| for_each(interp, words, "foreach", None)),
    Builtin::new("if", "", conditional).unchecked(),
    Builtin::new("lmap", FOREACH_USAGE, |interp, words| for_each(interp, words, "lmap", Some(List::new()))),
    Builtin::new("while", "test command", while_loop),
];

fn conditional(interp: &Interp, words: &[Value]) -> TclResult {
    let incomplete = |what: &str, position: usize| {
        Exception::error(message!("wrong # args: no ", what, " \"", &words[position - 1], "\" argument"))
            .with_code(["TCL", "WRONGARGS"])
    };
    let is_keyword = |position: usize, keyword: &str| words.get(position).is_some_and(|word| word == keyword);
    let mut chosen = None;
    let mut position = 0;
    while position == 0 || is_keyword(position, "elseif") {
        let condition = words.get(position + 1).ok_or_else(|| incomplete("expression after", position + 1))?;
        let holds = chosen.is_none() && interp.expr_bool(condition)?;
        position += 2 + usize::from(is_keyword(position + 2, "then"));
        let body = words.get(position).ok_or_else(|| incomplete("script following", position))?;
        chosen = chosen.or(holds.then_some(body));
        position += 1;
    }
    if is_keyword(position, "else") {
        position += 1;
        words.get(position).ok_or_else(|| incomplete("script following", position))?;
    }
    if position + 1 < words.len() {
        let message = "wrong # args: extra words after \"else\" clause in \"if\" command";
        return Err(Exception::error(message).with_code(["TCL", "WRONGARGS"]));
    }
    chosen.or(words.get(position)).map_or(Ok(Value::empty()), |body| interp.eval(body))
}

/// How one pass through a loop's body ended.
pub enum Pass {
    Finished(Value),
    Continued,
    Broken,
}

impl Interp {
    /// Runs the body of the loop `command` once.
    pub fn run_loop_body(&self, body: &Value, command: &'static str) -> TclResult<Pass> {
        self.poll()?;
        self.eval(body).map(Pass::Finished).or_else(|exception| match exception.code() {
            Code::BREAK => Ok(Pass::Broken),
            Code::CONTINUE => Ok(Pass::Continued),
            _ => Err(exception.in_body(command)),
        })
    }
}

fn while_loop(interp: &Interp, words: &[Value]) -> TclResult {
    while interp.expr_bool(&words[1])? && !matches!(interp.run_loop_body(&words[2], "while")?, Pass::Broken) {}
    Ok(Value::empty())
}

pub(crate) const FOR_START_INFO: &str = "\n    (\"for\" initial command)";
pub(crate) const FOR_NEXT_INFO: &str = "\n    (\"for\" loop-end command)";

fn for_loop(interp: &Interp, words: &[Value]) -> TclResult {
    interp.eval(&words[1]).map_err(|exception| exception.add_info(FOR_START_INFO))?;
    while interp.expr_bool(&words[2])? && !matches!(interp.run_loop_body(&words[4], "for")?, Pass::Broken) {
        match interp.eval(&words[3]) {
            Err(exception) if exception.code() == Code::BREAK => break,
            outcome => outcome.map_err(|exception| exception.add_info(FOR_NEXT_INFO))?,
        };
    }
    Ok(Value::empty())
}

fn for_each(interp: &Interp, words: &[Value], command: &'static str, mut results: Option<List>) -> TclResult {
    let (pairs, [body]) = words[1..].as_chunks::<2>() else {
        return Err(Exception::usage(&words[..1], FOREACH_USAGE));
    };
    let mut lists = Vec::with_capacity(pairs.len());
    for [names, items] in pairs {
        let names = names.as_list()?;
        if names.is_empty() {
            let code = ["TCL", "OPERATION", &command.to_uppercase(), "NEEDVARS"].map(Value::from);
            return Err(Exception::error(message!(command, " varlist is empty")).with_code(code));
        }
        lists.push((names, items.as_list()?));
    }
    let passes = lists.iter().map(|(names, items)| items.len().div_ceil(names.len())).max().unwrap_or(0);
    for pass in 0..passes {
        for (names, items) in &lists {
            for (offset, name) in names.iter().enumerate() {
                interrupt::poll()?;
                let item = items.get(pass * names.len() + offset).cloned().unwrap_or_default();
                interp.set_var(name, item).map_err(|error| {
                    error.add_info(message!("\n    (setting ", command, " loop variable \"", name, "\")"))
                })?;
            }
        }
        match (interp.run_loop_body(body, command)?, &mut results) {
            (Pass::Broken, _) => break,
            (Pass::Finished(result), Some(results)) => results.push(result),
            _ => {}
        }
    }
    Ok(results.unwrap_or_default().into())
}
