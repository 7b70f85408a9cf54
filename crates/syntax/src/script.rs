//! Reading a script one command at a time.

use crate::scanner::{Scanner, class};
use crate::{Command, ParseError, Span, Word};

/// An iterator over the commands of a script. It skips empty commands, and ends after an error.
#[derive(Clone)]
pub struct Parser<'text> {
    scanner: Scanner<'text>,
    comments: Option<Span>,
}

impl<'text> Parser<'text> {
    /// Parses `range` of `text`. Spans count from the start of `text`.
    pub fn new(text: &'text [u8], range: impl Into<Span>) -> Self {
        Parser { scanner: Scanner::new(text, range.into()), comments: None }
    }

    /// Parses the next command, even one without words. If `nested`, a close-bracket ends it too.
    /// Its terminator, unless the text ends first, is at the end of its span.
    pub fn command(&mut self, nested: bool) -> Result<Command, ParseError> {
        let scanner = &mut self.scanner;
        self.comments = scanner.skip_comments();
        scanner.command_start = scanner.position;
        let command = scanner.command(class::COMMAND_END | if nested { class::CLOSE_BRACKET } else { 0 });
        let end = scanner.text.len();
        scanner.position = if command.is_ok() { end.min(scanner.position + 1) } else { end };
        command
    }

    /// The comments before the latest command, from the first `#` through the last newline.
    pub fn comments(&self) -> Option<Span> {
        self.comments
    }

    /// The offset after the latest command's terminator.
    pub fn position(&self) -> usize {
        self.scanner.position
    }

    /// Whether the parser met a backslash-newline at the very end of the text.
    pub fn is_continued(&self) -> bool {
        self.scanner.continued
    }
}

impl Iterator for Parser<'_> {
    type Item = Result<Command, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.scanner.peek().is_some() {
            match self.command(false) {
                Ok(command) if command.is_empty(self.scanner.text) => {}
                parsed => return Some(parsed),
            }
        }
        None
    }
}

/// Whether `text` leaves nothing open, as `info complete` tells.
pub fn is_complete(text: &[u8]) -> bool {
    let mut parser = Parser::new(text, 0..text.len());
    match parser.find_map(Result::err) {
        Some(error) => !error.is_incomplete(),
        None => !parser.is_continued(),
    }
}

/// Parses the braced or quoted string, variable or bracketed script that `range` starts with, whatever follows it.
/// A lone dollar sign is a literal, and any other start gives an empty word.
pub fn parse_operand(text: &[u8], range: impl Into<Span>) -> Result<Word, ParseError> {
    Scanner::new(text, range.into()).operand()
}
