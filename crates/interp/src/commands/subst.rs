//! `subst`.

use std::rc::Rc;

use pinion_syntax::{ParseError, Part, SubstFlags, parse_subst};
use pinion_value::Value;
use smallvec::SmallVec;

use crate::{Builtin, Code, Exception, Interp, TclResult, VarName};

pub(super) static COMMANDS: &[Builtin] =
    &[Builtin::new("subst", "?-nobackslashes? ?-nocommands? ?-novariables? string", subst)
        .taking(1, usize::MAX)];

/// The parsed form of a value that has been substituted.
struct Template {
    flags: SubstFlags,
    pieces: Vec<Piece>,
    error: Option<ParseError>,
}

enum Piece {
    Text(Value),
    Variable(VarName),
    /// A script, or an element whose index must be worked out.
    Computed(Part),
}

impl Template {
    fn parse(text: &[u8], flags: SubstFlags) -> Self {
        let parsed = parse_subst(text, flags);
        let piece = |part: Part| match &part {
            Part::Variable { name, index: None, .. } => {
                Piece::Variable(VarName::whole(name.of(text)))
            }
            _ => match Part::constant(std::slice::from_ref(&part), text) {
                Some(constant) => Piece::Text(constant.into()),
                None => Piece::Computed(part),
            },
        };
        Self { flags, pieces: parsed.parts.into_iter().map(piece).collect(), error: parsed.error }
    }
}

impl Interp {
    /// Does what `subst` does, keeping the parsed form in the value.
    pub fn subst(&self, text: &Value, flags: SubstFlags) -> TclResult {
        self.walk(text, None, |walker| {
            let template = text
                .cached::<Template>()
                .filter(|template| template.flags == flags)
                .unwrap_or_else(|| {
                    let template = Rc::new(Template::parse(text.bytes(), flags));
                    text.cache(Rc::clone(&template));
                    template
                });
            let mut values = SmallVec::<[Value; 16]>::new();
            for piece in &template.pieces {
                match piece {
                    Piece::Text(text) => values.push(text.clone()),
                    Piece::Variable(name) => values.push(self.read(name)?),
                    Piece::Computed(part) => match walker.as_if_compiled().part(part) {
                        Ok(value) => values.push(value),
                        Err(exception) if exception.is_error() || self.is_unwinding() => {
                            return Err(exception);
                        }
                        Err(exception) if exception.code() == Code::BREAK => {
                            return Ok(Value::concatenate(&values)?);
                        }
                        Err(exception) if exception.code() == Code::CONTINUE => {}
                        Err(exception) => values.push(exception.into_value()),
                    },
                }
            }
            match (template.error, &values[..]) {
                (Some(error), _) => Err(Exception::error(error.message())),
                (None, [only]) => Ok(only.clone()),
                (None, values) => Ok(Value::concatenate(values)?),
            }
        })
    }
}

fn subst(interp: &Interp, words: &[Value]) -> TclResult {
    let mut flags = SubstFlags::ALL;
    for option in &words[1..words.len() - 1] {
        let position =
            option.as_choice(&["-nobackslashes", "-nocommands", "-novariables"], "option")?;
        *[&mut flags.backslashes, &mut flags.commands, &mut flags.variables][position] = false;
    }
    interp.subst(&words[words.len() - 1], flags)
}
