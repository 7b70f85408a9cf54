//! Commands that make and call procedures.

use std::rc::Rc;

use pinion_value::{List, Value};

use crate::namespace::split_qualified;
use crate::procedure::SHOWN_NAME_LENGTH;
use crate::{Action, Builtin, Code, Exception, FrameContext, Interp, Procedure, TclResult, message};

pub const PROC: Builtin = Builtin::new("proc", "name args body", proc);

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::new("apply", "lambdaExpr ?arg ...?", apply),
    PROC,
    Builtin::new("tailcall", "?command? ?arg ...?", tailcall),
];

fn proc(interp: &Interp, words: &[Value]) -> TclResult {
    let (path, tail) = split_qualified(words[1].bytes());
    let namespace = interp.find_namespace_from(interp.namespace(), path).ok_or_else(|| {
        Exception::error(message!("can't create procedure \"", &words[1], "\": unknown namespace"))
            .with_code(["TCL", "VALUE", "COMMAND"])
    })?;
    let procedure = Procedure::new(&words[2], &words[3], interp.origin_of_argument())
        .map_err(|error| error.add_info(message!("\n    (creating proc \"", tail, "\")")))?;
    interp.define_in(&namespace, &tail.into(), Action::Procedure(Rc::new(procedure)));
    Ok(Value::empty())
}

/// The parsed form of a lambda expression, which is also the context of its frames.
pub struct Lambda {
    procedure: Procedure,
    /// The absolute name of its namespace, unless that is the global one.
    namespace: Option<Value>,
    /// A copy of the expression, since the original holds this.
    pub text: Value,
}

impl FrameContext for Lambda {
    fn identify(&self, _: &Interp) -> Vec<(&'static str, Value)> {
        vec![("lambda", self.text.clone())]
    }

    fn describe(&self, exception: Exception) -> Exception {
        exception.in_script("lambda term \"", &self.text, SHOWN_NAME_LENGTH, "\"")
    }
}

impl Lambda {
    fn parse(interp: &Interp, expression: &Value) -> TclResult<Rc<Self>> {
        let parts = expression.as_list().ok().filter(|parts| matches!(parts.len(), 2 | 3)).ok_or_else(|| {
            Exception::error(message!("can't interpret \"", expression, "\" as a lambda expression"))
                .with_code(["TCL", "VALUE", "LAMBDA"])
        })?;
        let procedure = Procedure::new(&parts[0], &parts[1], interp.origin_of_argument())
            .map_err(|error| error.add_info(message!("\n    (parsing lambda expression \"", expression, "\")")))?;
        let absolute = |name: &Value| {
            if name.bytes().starts_with(b"::") { name.clone() } else { message!("::", name) }
        };
        let lambda =
            Rc::new(Self { procedure, namespace: parts.get(2).map(absolute), text: expression.bytes().into() });
        expression.cache(Rc::clone(&lambda));
        Ok(lambda)
    }
}

fn apply(interp: &Interp, words: &[Value]) -> TclResult {
    let lambda = words[1].cached::<Lambda>().map_or_else(|| Lambda::parse(interp, &words[1]), Ok)?;
    let named = lambda
        .namespace
        .as_ref()
        .map(|name| interp.find_namespace(name).ok_or_else(|| Exception::unknown_namespace(name)))
        .transpose()?;
    let namespace = named.as_ref().unwrap_or(interp.global_namespace());
    (lambda.procedure.call_in_tail(interp, namespace, words, 2, Some(&*lambda)))
        .map_err(|exception| exception.rewrite_usage(2, &[words[0].clone(), "lambdaExpr".into()]))
}

fn tailcall(interp: &Interp, words: &[Value]) -> TclResult {
    schedule_tailcall(interp, words)?;
    Err(Exception::new(Code::RETURN, ()))
}

/// Leaves the command after the first word for the frame to hand back when it ends.
pub(crate) fn schedule_tailcall(interp: &Interp, words: &[Value]) -> TclResult {
    let frame = interp.frame();
    if !frame.is_procedure() {
        let message = "tailcall can only be called from a proc, lambda or method";
        return Err(Exception::error(message).with_code(["TCL", "TAILCALL", "ILLEGAL"]));
    }
    let mut pending = List::from(words);
    pending[0] = frame.namespace().full_name.clone();
    frame.extra().tailcall.replace((words.len() > 1).then(|| pending.into()));
    Ok(Value::empty())
}
