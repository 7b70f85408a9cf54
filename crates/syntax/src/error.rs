//! Syntax errors in scripts.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParseErrorKind {
    ExtraAfterQuote,
    ExtraAfterBrace,
    MissingBrace,
    /// A brace is missing, and something that looks like a comment opens one.
    MissingBraceInComment,
    MissingBracket,
    MissingParenthesis,
    MissingQuote,
    MissingVariableBrace,
    TooDeep,
    /// A limit has stopped the parser, and has deferred an error of its own.
    Stopped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParseError {
    pub kind: ParseErrorKind,
    /// Where the outermost command around the error starts.
    pub command_start: u32,
    /// The delimiter that is never closed, or the first extra character.
    pub position: u32,
}

impl ParseError {
    pub fn message(&self) -> &'static str {
        match self.kind {
            ParseErrorKind::ExtraAfterQuote => "extra characters after close-quote",
            ParseErrorKind::ExtraAfterBrace => "extra characters after close-brace",
            ParseErrorKind::MissingBrace => "missing close-brace",
            ParseErrorKind::MissingBraceInComment => "missing close-brace: possible unbalanced brace in comment",
            ParseErrorKind::MissingBracket => "missing close-bracket",
            ParseErrorKind::MissingParenthesis => "missing )",
            ParseErrorKind::MissingQuote => "missing \"",
            ParseErrorKind::MissingVariableBrace => "missing close-brace for variable name",
            ParseErrorKind::Stopped => "parsing was stopped",
            ParseErrorKind::TooDeep => "too many nested brackets or array indices (the limit is 1000)",
        }
    }

    /// Whether more text could mend the error.
    pub fn is_incomplete(&self) -> bool {
        use ParseErrorKind::{ExtraAfterBrace, ExtraAfterQuote, Stopped, TooDeep};
        !matches!(self.kind, ExtraAfterQuote | ExtraAfterBrace | TooDeep | Stopped)
    }

    /// What `errorInfo` shows as the failed command: its text up to the fault, in whole characters.
    pub fn command_span(&self, text: &[u8]) -> Span {
        let position = self.position as usize;
        let end = position + usize::from(text.get(position).is_some_and(u8::is_ascii));
        Span::new(self.command_start as usize, end)
    }
}
