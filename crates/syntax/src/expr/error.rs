//! Syntax errors in expressions, worded and abridged as tclsh does it.

use std::ops::Range;

use pinion_value::number;
use pinion_value::text::{is_continuation, truncate};

use crate::{ParseError, Span};

/// Quoted text of this many bytes or more is abridged.
const QUOTE_LIMIT: usize = 25;
const ELLIPSIS: &[u8] = b"...";
const KEPT: usize = QUOTE_LIMIT - ELLIPSIS.len();

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExprError {
    pub message: Vec<u8>,
    /// The words of `errorCode`.
    pub code: &'static [&'static str],
    /// What `errorInfo` adds to the message, starting with a newline.
    pub trace: Vec<u8>,
    /// The offset of the fault in the source.
    pub position: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Fault {
    InvalidCharacter,
    IncompleteOperator,
    Bareword,
    MissingOperator,
    MissingOperand,
    MissingColon,
    MissingFirstArgument,
    MissingArgument,
    EmptyExpression,
    EmptySubexpression,
    UnbalancedOpen,
    UnbalancedClose,
    StrayComma,
    StrayColon,
    Operand(ParseError),
}

macro_rules! code {
    ($($word:literal),+) => { &["TCL", "PARSE", "EXPR", $($word),+] };
}

impl Fault {
    fn describe(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Fault::InvalidCharacter => ("invalid character", code!("BADCHAR")),
            Fault::IncompleteOperator => ("incomplete operator", code!("PARTOP")),
            Fault::Bareword => ("invalid bareword", code!("BAREWORD")),
            Fault::MissingOperator => ("missing operator at _@_", code!("MISSING")),
            Fault::MissingOperand => ("missing operand at _@_", code!("MISSING")),
            Fault::MissingColon => ("missing operator \":\" at _@_", code!("MISSING")),
            Fault::MissingFirstArgument => ("missing function argument at _@_", code!("UNBALANCED")),
            Fault::MissingArgument => ("missing function argument at _@_", code!("MISSING")),
            Fault::EmptyExpression => ("empty expression", code!("EMPTY")),
            Fault::EmptySubexpression => ("empty subexpression at _@_", code!("EMPTY")),
            Fault::UnbalancedOpen => ("unbalanced open paren", code!("UNBALANCED")),
            Fault::UnbalancedClose => ("unbalanced close paren", code!("UNBALANCED")),
            Fault::StrayComma => ("unexpected \",\" outside function argument list", code!("SURPRISE")),
            Fault::StrayColon => ("unexpected operator \":\" without preceding \"?\"", code!("SURPRISE")),
            Fault::Operand(error) if error.is_incomplete() => (error.message(), code!("UNBALANCED")),
            Fault::Operand(error) => (error.message(), &["NONE"]),
        }
    }

    /// The error for this fault at `token` of the `expression` in `text`.
    #[cold]
    pub(super) fn report(self, text: &[u8], expression: Span, token: Span) -> ExprError {
        let (summary, mut code) = self.describe();
        let is_marked = summary.ends_with("_@_");
        let Range { start, end } = match self {
            Fault::Operand(error) => {
                error.position as usize..error.position as usize + usize::from(error.is_incomplete())
            }
            _ if is_marked => token.start as usize..token.start as usize,
            _ => token.range(),
        };
        let culprit = head(&text[start..end]);
        let mut message = summary.as_bytes().to_vec();
        let mut add = |pieces: &[&[u8]]| message.extend(pieces.concat());
        if matches!(self, Fault::InvalidCharacter | Fault::IncompleteOperator | Fault::Bareword) {
            add(&[b" \"", &culprit, b"\""]);
        }
        let before = tail(&text[expression.start as usize..start]);
        let after = head(&text[end..expression.end as usize]);
        add(&[b"\nin expression \"", &before, &culprit, if is_marked { b"_@_" } else { b"" }, &after, b"\""]);
        if let Fault::Bareword = self {
            add(&[b";\nshould be \"$", &culprit, b"\" or \"{", &culprit, b"}\" or \"", &culprit, b"(...)\" or ..."]);
            match intended_radix(&text[start..end]) {
                Some(2) => {
                    add(&[b" (invalid binary number?)"]);
                    code = code!("BADNUMBER", "BINARY");
                }
                Some(_) => {
                    add(&[b" (invalid octal number?)"]);
                    code = code!("BADNUMBER", "OCTAL");
                }
                None => {}
            }
        }
        let trace = [b"\n    (parsing expression \"", &head(expression.of(text))[..], b"\")"].concat();
        ExprError { message, code, trace, position: start as u32 }
    }
}

/// The radix of the number that a bareword would be but for a digit that is missing or too large.
fn intended_radix(word: &[u8]) -> Option<u8> {
    let (_, length) = number::scan(word)?;
    let has_bad_digit = word[0] == b'0' && (length == 1 || word.get(length).is_some_and(u8::is_ascii_digit));
    match word.get(1).filter(|_| has_bad_digit)? {
        b'b' => Some(2),
        b'o' | b'0'..=b'9' => Some(8),
        _ => None,
    }
}

fn head(text: &[u8]) -> Vec<u8> {
    if text.len() < QUOTE_LIMIT {
        return text.to_vec();
    }
    [truncate(text, KEPT), ELLIPSIS].concat()
}

fn tail(text: &[u8]) -> Vec<u8> {
    if text.len() < QUOTE_LIMIT {
        return text.to_vec();
    }
    let start = (text.len() - KEPT..text.len()).find(|&at| !is_continuation(text[at])).unwrap_or(text.len());
    [ELLIPSIS, &text[start..]].concat()
}
