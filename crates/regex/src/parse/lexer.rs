//! Reads the tokens of a pattern: all that differs between the three syntaxes.

use super::Parser;
use crate::about::Note;
use crate::flags::{Fault, Flags};
use crate::set::Class;
use crate::tree::{Assertion, Preference, UNBOUNDED};

const MAX_COUNT: u16 = 255;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Opening {
    Capturing,
    Plain,
    Lookahead { negated: bool },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token {
    Char(u16),
    /// A class shorthand, or `.`, which is the negation of no class.
    Class {
        class: Option<Class>,
        negated: bool,
    },
    /// The `[` of a bracket expression.
    Bracket,
    Assert(Assertion),
    Backreference(u32),
    /// The first character of a quantifier.
    Quantifier(u8),
    Open(Opening),
    Close,
    Bar,
    End,
}

/// The character as a byte to match on, or one that means nothing if it is not ASCII.
pub(super) fn symbol(unit: u16) -> u8 {
    unit.min(0x80) as u8
}

impl Parser<'_> {
    pub(super) fn is_advanced(&self) -> bool {
        self.flags.has(Flags::ADVANCED_FEATURES)
    }

    pub(super) fn next_unit(&mut self) -> Option<u16> {
        self.rest.split_off_first().copied()
    }

    pub(super) fn sees(&self, wanted: &str) -> bool {
        self.rest.len() >= wanted.len() && wanted.bytes().zip(self.rest).all(|(wanted, &unit)| unit == wanted.into())
    }

    pub(super) fn eat(&mut self, wanted: &str) -> bool {
        let seen = self.sees(wanted);
        if seen {
            self.rest = &self.rest[wanted.len()..];
        }
        seen
    }

    fn sees_class(&self, class: Class) -> bool {
        self.rest.first().is_some_and(|&unit| class.contains(unit))
    }

    fn peek_digit(&self, radix: u32) -> Option<u32> {
        char::from(symbol(*self.rest.first()?)).to_digit(radix)
    }

    fn skip_past(&mut self, last: u8) {
        while self.next_unit().is_some_and(|unit| unit != last.into()) {}
    }

    /// Skips the white space and comments of the expanded syntax.
    fn skip_layout(&mut self) {
        while self.flags.has(Flags::EXPANDED) && (self.sees_class(Class::Space) || self.sees("#")) {
            self.notes.add(Note::NotPosix);
            if self.next_unit() == Some(b'#'.into()) {
                self.skip_past(b'\n');
            }
        }
    }

    /// Reads a director and embedded options.
    pub(super) fn read_prefixes(&mut self) -> Result<(), Fault> {
        if !self.flags.has(Flags::QUOTE) && self.rest.len() > 3 && self.eat("***") {
            self.notes.add(Note::NotPosix);
            self.flags = match self.next_unit().map(symbol) {
                Some(b'=') => self.flags.without(Flags::ADVANCED) | Flags::QUOTE,
                Some(b':') => self.flags | Flags::ADVANCED,
                Some(b'?') => return Err(Fault::Director),
                _ => return Err(Fault::Quantifier),
            };
        }
        let names_option = self.rest.get(2).is_some_and(|&unit| Class::Alpha.contains(unit));
        if self.is_advanced() && names_option && self.eat("(?") {
            self.notes.add(Note::NotPosix);
            while !self.eat(")") {
                let syntax = Flags::ADVANCED | Flags::QUOTE;
                let (cleared, set) = match self.next_unit().map(symbol) {
                    Some(b'b') => (syntax, Flags::BASIC),
                    Some(b'e') => (syntax, Flags::EXTENDED),
                    Some(b'q') => (syntax, Flags::QUOTE),
                    Some(b'c') => (Flags::NO_CASE, Flags(0)),
                    Some(b'i') => (Flags(0), Flags::NO_CASE),
                    Some(b'm' | b'n') => (Flags(0), Flags::LINE),
                    Some(b'p') => (Flags::LINE, Flags::LINE_STOP),
                    Some(b'w') => (Flags::LINE, Flags::LINE_ANCHOR),
                    Some(b's') => (Flags::LINE, Flags(0)),
                    Some(b't') => (Flags::EXPANDED, Flags(0)),
                    Some(b'x') => (Flags(0), Flags::EXPANDED),
                    _ => return Err(Fault::EmbeddedOption),
                };
                self.flags = self.flags.without(cleared) | set;
            }
        }
        Ok(())
    }

    pub(super) fn next_token(&mut self) -> Result<Token, Fault> {
        if self.flags.has(Flags::QUOTE) {
            return Ok(self.next_unit().map_or(Token::End, Token::Char));
        }
        self.skip_layout();
        while self.is_advanced() && self.eat("(?#") {
            self.notes.add(Note::NotPosix);
            self.skip_past(b')');
            self.skip_layout();
        }
        let Some(unit) = self.next_unit() else { return Ok(Token::End) };
        let token = match symbol(unit) {
            b'.' => Token::Class { class: None, negated: true },
            b'[' if self.eat("[:<:]]") => self.word_assertion(Assertion::WordStart),
            b'[' if self.eat("[:>:]]") => self.word_assertion(Assertion::WordEnd),
            b'[' => Token::Bracket,
            _ if self.flags.has(Flags::EXTENDED) => self.extended_token(unit)?,
            _ => self.basic_token(unit)?,
        };
        self.previous = Some(token);
        Ok(token)
    }

    fn extended_token(&mut self, unit: u16) -> Result<Token, Fault> {
        Ok(match symbol(unit) {
            b'|' => Token::Bar,
            b'^' => self.anchor(Assertion::Start, Assertion::LineStart),
            b'$' => self.anchor(Assertion::End, Assertion::LineEnd),
            quantifier @ (b'*' | b'+' | b'?') => Token::Quantifier(quantifier),
            b'{' => {
                self.skip_layout();
                if self.sees_class(Class::Digit) {
                    return Ok(Token::Quantifier(b'{'));
                }
                self.notes.add(Note::LiteralBrace);
                self.notes.add(Note::Unspecified);
                Token::Char(unit)
            }
            b'(' if self.is_advanced() && self.eat("?") => {
                self.notes.add(Note::NotPosix);
                match self.next_unit().map(symbol) {
                    Some(b':') => Token::Open(Opening::Plain),
                    Some(sense @ (b'=' | b'!')) => {
                        self.notes.add(Note::Lookahead);
                        Token::Open(Opening::Lookahead { negated: sense == b'!' })
                    }
                    _ => return Err(Fault::Quantifier),
                }
            }
            b'(' => Token::Open(Opening::Capturing),
            b')' => Token::Close,
            b'\\' if self.is_advanced() => self.read_escape()?,
            b'\\' => self.read_quoted()?,
            _ => Token::Char(unit),
        })
    }

    fn basic_token(&mut self, unit: u16) -> Result<Token, Fault> {
        let at_start = matches!(self.previous, None | Some(Token::Open(_)));
        let follows_anchor = matches!(self.previous, Some(Token::Assert(Assertion::Start | Assertion::LineStart)));
        Ok(match symbol(unit) {
            b'*' if !at_start && !follows_anchor => Token::Quantifier(b'*'),
            b'^' if at_start => {
                if self.previous.is_some() {
                    self.notes.add(Note::Unspecified);
                }
                self.anchor(Assertion::Start, Assertion::LineStart)
            }
            b'$' => {
                self.skip_layout();
                if self.sees("\\)") {
                    self.notes.add(Note::Unspecified);
                } else if !self.rest.is_empty() {
                    return Ok(Token::Char(unit));
                }
                self.anchor(Assertion::End, Assertion::LineEnd)
            }
            b'\\' if self.eat("{") => Token::Quantifier(b'{'),
            b'\\' if self.eat("(") => Token::Open(Opening::Capturing),
            b'\\' if self.eat(")") => Token::Close,
            b'\\' if self.eat("<") => self.word_assertion(Assertion::WordStart),
            b'\\' if self.eat(">") => self.word_assertion(Assertion::WordEnd),
            b'\\' => match self.peek_digit(10) {
                Some(number @ 1..) => {
                    self.next_unit();
                    self.notes.add(Note::Backreference);
                    Token::Backreference(number)
                }
                _ => self.read_quoted()?,
            },
            _ => Token::Char(unit),
        })
    }

    fn anchor(&self, of_text: Assertion, of_line: Assertion) -> Token {
        Token::Assert(if self.flags.has(Flags::LINE_ANCHOR) { of_line } else { of_text })
    }

    fn word_assertion(&mut self, assertion: Assertion) -> Token {
        self.notes.add(Note::NotPosix);
        self.notes.add(Note::Locale);
        Token::Assert(assertion)
    }

    /// Reads the character after a backslash, in a syntax where that only quotes it.
    fn read_quoted(&mut self) -> Result<Token, Fault> {
        if self.sees_class(Class::Alnum) {
            self.notes.add(Note::QuotedAlnum);
            self.notes.add(Note::Unspecified);
        }
        self.next_unit().map(Token::Char).ok_or(Fault::Escape)
    }

    /// Reads what follows a backslash in the advanced syntax.
    pub(super) fn read_escape(&mut self) -> Result<Token, Fault> {
        if !self.sees_class(Class::Alnum) {
            return self.read_quoted();
        }
        self.notes.add(Note::NotPosix);
        if self.peek_digit(10).is_some() {
            return self.read_numeric_escape();
        }
        let letter = symbol(self.next_unit().ok_or(Fault::Escape)?);
        if b"aedDsSwW".contains(&letter) {
            self.notes.add(Note::Locale);
        }
        if b"cex".contains(&letter) {
            self.notes.add(Note::Unportable);
        }
        let class = |class| Token::Class { class: Some(class), negated: letter.is_ascii_uppercase() };
        Ok(match letter {
            b'a' => Token::Char(0x07),
            b'b' => Token::Char(0x08),
            b't' => Token::Char(0x09),
            b'n' => Token::Char(0x0a),
            b'v' => Token::Char(0x0b),
            b'f' => Token::Char(0x0c),
            b'r' => Token::Char(0x0d),
            b'e' => Token::Char(0x1b),
            b'B' => Token::Char(b'\\'.into()),
            b'c' => Token::Char(self.next_unit().ok_or(Fault::Escape)? & 0x1f),
            b'x' => self.read_code(16, 2, 0xff)?,
            b'u' => self.read_code(16, 4, 0xffff)?,
            b'U' => self.read_code(16, 8, 0x10_ffff)?,
            b'd' | b'D' => class(Class::Digit),
            b's' | b'S' => class(Class::Space),
            b'w' | b'W' => class(Class::Word),
            b'A' => Token::Assert(Assertion::TextStart),
            b'Z' => Token::Assert(Assertion::TextEnd),
            b'm' => self.word_assertion(Assertion::WordStart),
            b'M' => self.word_assertion(Assertion::WordEnd),
            b'y' => self.word_assertion(Assertion::WordEdge),
            b'Y' => self.word_assertion(Assertion::NotWordEdge),
            _ => return Err(Fault::Escape),
        })
    }

    /// Reads digits that are a back-reference if they can be, and otherwise an octal code.
    fn read_numeric_escape(&mut self) -> Result<Token, Fault> {
        let digits = self.rest;
        if !self.sees("0") {
            let number = self.read_number(10, usize::MAX, 0xfff_ffff)?;
            if digits.len() - self.rest.len() == 1 || number <= self.tree.group_count {
                self.notes.add(Note::Backreference);
                return Ok(Token::Backreference(number));
            }
            self.rest = digits;
        }
        self.notes.add(Note::Unportable);
        self.read_code(8, 3, 0xff)
    }

    fn read_code(&mut self, radix: u32, max_digits: usize, max: u32) -> Result<Token, Fault> {
        let code = self.read_number(radix, max_digits, max)?;
        Ok(Token::Char(code.try_into().unwrap_or(0xfffd)))
    }

    /// Reads at least one digit, and stops before one that would take the number past `max`.
    fn read_number(&mut self, radix: u32, max_digits: usize, max: u32) -> Result<u32, Fault> {
        self.peek_digit(radix).ok_or(Fault::Escape)?;
        let mut number = 0;
        for _ in 0..max_digits {
            match self.peek_digit(radix) {
                Some(digit) if number * radix + digit <= max => number = number * radix + digit,
                _ => break,
            }
            self.next_unit();
        }
        Ok(number)
    }

    /// Reads the rest of the quantifier that began with `symbol`: its bounds and its preference.
    pub(super) fn read_quantifier(&mut self, symbol: u8) -> Result<(u16, u16, Preference), Fault> {
        let (min, max) = match symbol {
            b'*' => (0, Some(UNBOUNDED)),
            b'+' => (1, Some(UNBOUNDED)),
            b'?' => (0, Some(1)),
            _ => self.read_bounds()?,
        };
        let mut preference = Preference::Longest;
        if self.is_advanced() && self.eat("?") {
            self.notes.add(Note::NotPosix);
            preference = Preference::Shortest;
        }
        Ok(max.map_or((min, min, Preference::None), |max| (min, max, preference)))
    }

    fn read_bounds(&mut self) -> Result<(u16, Option<u16>), Fault> {
        self.notes.add(Note::Bounds);
        let min = self.read_count()?.unwrap_or(0);
        let max = if self.eat(",") { Some(self.read_count()?.unwrap_or(UNBOUNDED)) } else { None };
        let closed = self.eat(if self.flags.has(Flags::EXTENDED) { "}" } else { "\\}" });
        if closed && max.is_none_or(|max| min <= max) { Ok((min, max)) } else { Err(Fault::Count) }
    }

    fn read_count(&mut self) -> Result<Option<u16>, Fault> {
        let mut count = None;
        loop {
            self.skip_layout();
            if self.rest.is_empty() {
                return Err(Fault::Braces);
            }
            if count > Some(MAX_COUNT) {
                return Err(Fault::Count);
            }
            let Some(digit) = self.peek_digit(10) else { return Ok(count) };
            self.next_unit();
            count = Some(count.unwrap_or(0) * 10 + digit as u16);
        }
    }
}
