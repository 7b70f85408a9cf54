//! The recursive descent that scripts, substitutions and the operands of expressions share.

use pinion_value::search::{memchr, memchr2, memchr3};
use pinion_value::{escape, interrupt};

use crate::{Command, ParseError, ParseErrorKind, Part, Span, Word, WordKind};

/// How deep brackets and array indices may nest. It bounds the recursion of everything that walks a tree.
pub const MAX_NESTING: u32 = 1000;

/// Bit sets of the bytes that mean something to the parser.
pub(crate) mod class {
    pub const BLANK: u8 = 1;
    pub const COMMAND_END: u8 = 1 << 1;
    pub const QUOTE: u8 = 1 << 2;
    pub const CLOSE_PARENTHESIS: u8 = 1 << 3;
    pub const CLOSE_BRACKET: u8 = 1 << 4;
    pub const DOLLAR: u8 = 1 << 5;
    pub const OPEN_BRACKET: u8 = 1 << 6;
    pub const BACKSLASH: u8 = 1 << 7;
    pub const SUBSTITUTION: u8 = DOLLAR | OPEN_BRACKET | BACKSLASH;

    static TABLE: [u8; 256] = {
        let mut table = [0; 256];
        let mut byte = 0;
        while byte < 128 {
            table[byte as usize] = match byte {
                b' ' | b'\t' | b'\r' | 0x0b | 0x0c => BLANK,
                b'\n' | b';' => COMMAND_END,
                b'"' => QUOTE,
                b')' => CLOSE_PARENTHESIS,
                b']' => CLOSE_BRACKET,
                b'$' => DOLLAR,
                b'[' => OPEN_BRACKET,
                b'\\' => BACKSLASH,
                _ => 0,
            };
            byte += 1;
        }
        table
    };

    #[inline]
    pub fn of(byte: u8) -> u8 {
        TABLE[byte as usize]
    }
}

pub(crate) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

type Parsed<T> = Result<T, ParseError>;

#[derive(Clone)]
pub(crate) struct Scanner<'text> {
    /// The source, cut off at the end of the range being parsed.
    pub text: &'text [u8],
    pub position: usize,
    /// Where the outermost command starts, for errors.
    pub command_start: usize,
    /// The text ends in a backslash-newline, which asks for another line.
    pub continued: bool,
    depth: u32,
}

impl<'text> Scanner<'text> {
    pub fn new(text: &'text [u8], range: Span) -> Self {
        let position = range.start as usize;
        Scanner { text: &text[..range.end as usize], position, command_start: position, continued: false, depth: 0 }
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.text.get(self.position).copied()
    }

    #[inline]
    pub fn rest(&self) -> &'text [u8] {
        &self.text[self.position..]
    }

    #[inline]
    pub fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.position)
    }

    #[cold]
    fn error(&self, kind: ParseErrorKind, position: usize) -> ParseError {
        ParseError { kind, command_start: self.command_start as u32, position: position as u32 }
    }

    fn at_continuation(&self) -> bool {
        self.rest().starts_with(b"\\\n")
    }

    /// Skips what separates words.
    #[inline]
    fn skip_blanks(&mut self) {
        while let Some(byte) = self.peek() {
            if class::of(byte) == class::BLANK {
                self.position += 1;
            } else if byte == b'\\' && self.at_continuation() {
                self.position += 2;
                self.continued = self.position == self.text.len();
            } else {
                break;
            }
        }
    }

    pub fn skip_blanks_and_newlines(&mut self) {
        self.skip_blanks();
        while self.peek() == Some(b'\n') {
            self.position += 1;
            self.skip_blanks();
        }
    }

    /// Skips to the start of a command, and gives the span of the comments on the way.
    pub fn skip_comments(&mut self) -> Option<Span> {
        let mut comments: Option<Span> = None;
        loop {
            self.skip_blanks_and_newlines();
            if self.peek() != Some(b'#') {
                return comments;
            }
            let start = comments.map_or(self.position, |span| span.start as usize);
            self.skip_line();
            comments = Some(self.span_from(start));
        }
    }

    fn skip_line(&mut self) {
        while let Some(offset) = memchr2(b'\n', b'\\', self.rest()) {
            self.position += offset;
            if self.peek() == Some(b'\n') {
                self.position += 1;
                return;
            }
            self.continued = self.rest() == b"\\\n";
            self.position = self.text.len().min(self.position + 2);
        }
        self.position = self.text.len();
    }

    /// A tree is many times the size of its text, so one that has `count` branches already must heed the limits.
    #[inline(always)]
    pub fn pace(&self, count: usize) -> Parsed<()> {
        if count > 64 && interrupt::is_stopped() {
            Err(self.error(ParseErrorKind::Stopped, self.position))
        } else {
            Ok(())
        }
    }

    /// Parses words up to one of the `terminators` or the end of the text, and stays there.
    pub fn command(&mut self, terminators: u8) -> Parsed<Command> {
        let start = self.position;
        let mut words = Vec::new();
        while self.peek().is_some_and(|byte| class::of(byte) & terminators == 0) {
            self.pace(words.len())?;
            words.push(self.word(terminators)?);
            self.skip_blanks();
        }
        Ok(Command { span: self.span_from(start), words })
    }

    fn is_word_end(&self, position: usize, terminators: u8) -> bool {
        match self.text[position..] {
            [] | [b'\\', b'\n', ..] => true,
            [byte, ..] => class::of(byte) & (terminators | class::BLANK) != 0,
        }
    }

    fn word(&mut self, terminators: u8) -> Parsed<Word> {
        let start = self.position;
        let expand = self.rest().starts_with(b"{*}") && !self.is_word_end(start + 3, terminators);
        if expand {
            self.position += 3;
        }
        let (kind, fault) = match self.peek() {
            Some(b'{') => (self.braced()?, ParseErrorKind::ExtraAfterBrace),
            Some(b'"') => (self.quoted()?, ParseErrorKind::ExtraAfterQuote),
            _ => {
                let kind = self.substituted(terminators | class::BLANK)?;
                return Ok(Word { span: self.span_from(start), expand, kind });
            }
        };
        if !self.is_word_end(self.position, terminators) {
            return Err(self.error(fault, self.position));
        }
        Ok(Word { span: self.span_from(start), expand, kind })
    }

    pub fn braced(&mut self) -> Parsed<WordKind> {
        let open = self.position;
        let mut position = open + 1;
        let mut level = 1usize;
        let mut has_continuation = false;
        while let Some(offset) = self.text.get(position..).and_then(|rest| memchr3(b'{', b'}', b'\\', rest)) {
            position += offset + 1;
            match self.text[position - 1] {
                b'{' => level += 1,
                b'}' if level > 1 => level -= 1,
                b'}' => {
                    self.position = position;
                    let inside = Span::new(open + 1, position - 1);
                    return Ok(if has_continuation { WordKind::Braced(inside) } else { WordKind::Literal(inside) });
                }
                _ => {
                    has_continuation |= self.text.get(position) == Some(&b'\n');
                    position += 1;
                }
            }
        }
        Err(self.missing_brace(open))
    }

    #[cold]
    fn missing_brace(&self, open: usize) -> ParseError {
        let comment_opens_brace = |line: &[u8]| {
            let starts_comment = |&at: &usize| line[at] == b'#' && (at == 0 || class::of(line[at - 1]) == class::BLANK);
            (0..line.len()).find(starts_comment).is_some_and(|at| line[at..].contains(&b'{'))
        };
        let suspect = self.text[open..].split(|&byte| byte == b'\n').any(comment_opens_brace);
        self.error(if suspect { ParseErrorKind::MissingBraceInComment } else { ParseErrorKind::MissingBrace }, open)
    }

    pub fn quoted(&mut self) -> Parsed<WordKind> {
        let open = self.position;
        self.position += 1;
        let kind = self.substituted(class::QUOTE)?;
        if self.peek().is_none() {
            return Err(self.error(ParseErrorKind::MissingQuote, open));
        }
        self.position += 1;
        Ok(kind)
    }

    fn substituted(&mut self, stops: u8) -> Parsed<WordKind> {
        let start = self.position;
        if !self.skip_text(stops, class::SUBSTITUTION) {
            return Ok(WordKind::Literal(self.span_from(start)));
        }
        let mut parts = Vec::with_capacity(1);
        if self.position > start {
            parts.push(Part::Text(self.span_from(start)));
        }
        self.parts(stops, class::SUBSTITUTION, &mut parts)?;
        Ok(WordKind::Parts(parts))
    }

    /// Skips plain text, and tells whether it ends at a substitution rather than at one of the `stops` or the end.
    #[inline]
    fn skip_text(&mut self, stops: u8, substitutions: u8) -> bool {
        loop {
            let rest = self.rest();
            let length = rest.iter().position(|&byte| class::of(byte) & (stops | substitutions) != 0);
            self.position += length.unwrap_or(rest.len());
            match *self.rest() {
                [b'[', ..] => return true,
                [b'\\', b'\n', ..] if stops & class::BLANK != 0 => return false,
                [b'\\', _, ..] | [b'$', b'{' | b'(', ..] | [b'$', b':', b':', ..] => return true,
                [b'$', next, ..] if is_name_byte(next) => return true,
                [b'$' | b'\\', ..] => self.position += 1,
                _ => return false,
            }
        }
    }

    /// Adds parts up to one of the `stops`. After an error the position is the start of the part at fault.
    pub fn parts(&mut self, stops: u8, substitutions: u8, parts: &mut Vec<Part>) -> Parsed<()> {
        loop {
            self.pace(parts.len())?;
            let text_start = self.position;
            let more = self.skip_text(stops, substitutions);
            if self.position > text_start {
                parts.push(Part::Text(self.span_from(text_start)));
            }
            if !more {
                return Ok(());
            }
            let start = self.position;
            match self.substitution() {
                Ok(part) => parts.push(part),
                Err(error) => {
                    self.position = start;
                    return Err(error);
                }
            }
        }
    }

    /// Parses what the dollar sign, bracket or backslash at the position begins.
    pub fn substitution(&mut self) -> Parsed<Part> {
        let start = self.position;
        if self.text[start] == b'\\' {
            self.position += escape::length(self.rest());
            return Ok(Part::Escape(self.span_from(start)));
        }
        self.depth += 1;
        let part = match self.rest() {
            [b'[', ..] => self.script(),
            [_, b'{', ..] => self.braced_variable(),
            _ => self.variable(),
        };
        self.depth -= 1;
        part
    }

    fn script(&mut self) -> Parsed<Part> {
        let open = self.position;
        if self.depth > MAX_NESTING {
            return Err(self.error(ParseErrorKind::TooDeep, open));
        }
        let mut commands = Vec::with_capacity(1);
        loop {
            self.pace(commands.len())?;
            self.position += 1;
            self.skip_comments();
            let command = self.command(class::COMMAND_END | class::CLOSE_BRACKET)?;
            if !command.is_empty(self.text) {
                commands.push(command);
            }
            match self.peek() {
                None => return Err(self.error(ParseErrorKind::MissingBracket, open)),
                Some(b']') => break,
                Some(_) => {}
            }
        }
        let span = self.span_from(open + 1);
        self.position += 1;
        Ok(Part::Script { span, commands })
    }

    fn braced_variable(&mut self) -> Parsed<Part> {
        let start = self.position;
        let Some(length) = memchr(b'}', self.rest()) else {
            return Err(self.error(ParseErrorKind::MissingVariableBrace, start + 1));
        };
        let (first, close) = (start + 2, start + length);
        self.position = close + 1;
        let span = self.span_from(start);
        let open = self.text[first..close].strip_suffix(b")").and_then(|name| memchr(b'(', name));
        Ok(match open.map(|offset| first + offset) {
            Some(open) => {
                let index = vec![Part::Text(Span::new(open + 1, close - 1))];
                Part::Variable { span, name: Span::new(first, open), index: Some(index) }
            }
            None => Part::Variable { span, name: Span::new(first, close), index: None },
        })
    }

    /// A dollar sign that no name follows is given as text.
    fn variable(&mut self) -> Parsed<Part> {
        let start = self.position;
        self.position += 1;
        loop {
            self.position += match self.rest() {
                [byte, ..] if is_name_byte(*byte) => 1,
                rest @ [b':', b':', ..] => rest.iter().take_while(|&&byte| byte == b':').count(),
                _ => break,
            };
        }
        let name = self.span_from(start + 1);
        if self.peek() != Some(b'(') {
            let span = self.span_from(start);
            return Ok(if name.is_empty() { Part::Text(span) } else { Part::Variable { span, name, index: None } });
        }
        let open = self.position;
        if self.depth > MAX_NESTING {
            return Err(self.error(ParseErrorKind::TooDeep, open));
        }
        self.position += 1;
        let mut index = Vec::with_capacity(1);
        self.parts(class::CLOSE_PARENTHESIS, class::SUBSTITUTION, &mut index)?;
        if self.peek().is_none() {
            return Err(self.error(ParseErrorKind::MissingParenthesis, open));
        }
        self.position += 1;
        Ok(Part::Variable { span: self.span_from(start), name, index: Some(index) })
    }

    /// Parses a braced or quoted string, a variable or a bracketed script, whatever follows it.
    pub fn operand(&mut self) -> Parsed<Word> {
        let start = self.position;
        let kind = match self.peek() {
            Some(b'{') => self.braced()?,
            Some(b'"') => self.quoted()?,
            Some(b'$' | b'[') => match self.substitution()? {
                Part::Text(dollar) => WordKind::Literal(dollar),
                part => WordKind::Parts(vec![part]),
            },
            _ => WordKind::Literal(self.span_from(start)),
        };
        Ok(Word { span: self.span_from(start), expand: false, kind })
    }
}
