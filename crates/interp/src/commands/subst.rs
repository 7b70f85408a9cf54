//! `subst`.

use std::ptr;
use std::rc::Rc;

use pinion_syntax::{SubstFlags, parse_subst};
use pinion_value::Value;
use pinion_value::search;
use smallvec::SmallVec;

use crate::bytecode::Bytecode;
use crate::{Builtin, Code, Exception, Interp, TclResult, compile, vm};

pub(super) static COMMANDS: &[Builtin] =
    &[Builtin::new("subst", "?-nobackslashes? ?-nocommands? ?-novariables? string", subst).taking(1, usize::MAX)];

/// What a value remembers of having been substituted. Most are so only once, and are not compiled until the next time.
struct Template {
    flags: SubstFlags,
    form: Form,
}

enum Form {
    Seen,
    Compiled(Rc<Bytecode>),
    Uncompilable,
}

impl Interp {
    /// Does what `subst` does, keeping the compiled form in the value.
    pub fn subst(&self, text: &Value, flags: SubstFlags) -> TclResult {
        if search::memchr3(b'$', b'[', b'\\', text.bytes()).is_none() {
            return Ok(text.clone());
        }
        match self.template_code(text, flags)? {
            Some(code) => vm::run_script(self, &code, ptr::null()),
            None => self.subst_directly(text, flags),
        }
    }

    fn template_code(&self, text: &Value, flags: SubstFlags) -> TclResult<Option<Rc<Bytecode>>> {
        let known = text.cached::<Template>().filter(|template| template.flags == flags);
        let form = match known.as_ref().map(|template| &template.form) {
            Some(Form::Compiled(code)) if code.stamp.get() == self.namespace().inline_stamp.get() => {
                return Ok(Some(Rc::clone(code)));
            }
            _ if self.must_be_direct() || !text.is_shared() => return Ok(None),
            Some(Form::Uncompilable) => return Ok(None),
            Some(_) => compile::template(self, &text.bytes().into(), flags)?.map_or(Form::Uncompilable, Form::Compiled),
            None => Form::Seen,
        };
        let code = if let Form::Compiled(code) = &form { Some(Rc::clone(code)) } else { None };
        text.cache(Rc::new(Template { flags, form }));
        Ok(code)
    }

    fn subst_directly(&self, text: &Value, flags: SubstFlags) -> TclResult {
        self.walk(text, None, |walker| {
            let template = parse_subst(text.bytes(), walker.whole(), flags);
            let mut values = SmallVec::<[Value; 16]>::new();
            for part in &template.parts {
                match walker.as_if_compiled().part(part) {
                    Ok(value) => values.push(value),
                    Err(exception) if exception.is_error() || self.is_unwinding() => {
                        return Err(exception);
                    }
                    Err(exception) if exception.code() == Code::BREAK => {
                        return Ok(Value::concatenate(&values)?);
                    }
                    Err(exception) if exception.code() == Code::CONTINUE => {}
                    Err(exception) => values.push(exception.into_value()),
                }
            }
            match template.error {
                Some(error) => Err(Exception::error(error.message())),
                None => Ok(Value::concatenate(&values)?),
            }
        })
    }
}

pub(crate) fn parse_options(options: &[Value]) -> TclResult<SubstFlags> {
    let mut flags = SubstFlags::ALL;
    for option in options {
        let position = option.as_choice(&["-nobackslashes", "-nocommands", "-novariables"], "option")?;
        *[&mut flags.backslashes, &mut flags.commands, &mut flags.variables][position] = false;
    }
    Ok(flags)
}

fn subst(interp: &Interp, words: &[Value]) -> TclResult {
    let last = words.len() - 1;
    interp.subst(&words[last], parse_options(&words[1..last])?)
}
