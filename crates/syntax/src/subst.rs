//! The templates of `subst`.

use crate::scanner::{Scanner, class};
use crate::{ParseError, ParseErrorKind, Parser, Part, Span};

/// Which substitutions to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SubstFlags {
    pub backslashes: bool,
    pub commands: bool,
    pub variables: bool,
}

impl SubstFlags {
    pub const ALL: SubstFlags = SubstFlags { backslashes: true, commands: true, variables: true };
}

/// A parsed template. The parts before a syntax error are substituted before the error is raised.
#[derive(Clone, Debug, PartialEq)]
pub struct Substitution {
    pub parts: Vec<Part>,
    pub error: Option<ParseError>,
}

pub fn parse_subst(text: &[u8], range: impl Into<Span>, flags: SubstFlags) -> Substitution {
    let enabled = |flag: bool, class: u8| if flag { class } else { 0 };
    let substitutions = enabled(flags.backslashes, class::BACKSLASH)
        | enabled(flags.commands, class::OPEN_BRACKET)
        | enabled(flags.variables, class::DOLLAR);
    let mut scanner = Scanner::new(text, range.into());
    let mut parts = Vec::new();
    let error = scanner.parts(0, substitutions, &mut parts).err();
    if error.is_some_and(|error| error.kind != ParseErrorKind::TooDeep) && scanner.peek() == Some(b'[') {
        parts.extend(finished_commands(scanner.text, scanner.position + 1));
    }
    Substitution { parts, error }
}

/// The commands that a broken bracket holds before its fault, which still run.
fn finished_commands(text: &[u8], start: usize) -> Option<Part> {
    let mut parser = Parser::new(text, start..text.len());
    let mut commands = Vec::new();
    while let Ok(command) = parser.command(true)
        && (command.span.end as usize) < text.len()
    {
        if !command.is_empty(text) {
            commands.push(command);
        }
    }
    let span = Span::new(start, commands.last()?.span.end as usize);
    Some(Part::Script { span, commands })
}
