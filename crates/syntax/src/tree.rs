//! The tree of a script: commands, words, and the parts of words.

use std::borrow::Cow;
use std::ops::Range;

use pinion_value::text::is_space;
use pinion_value::{escape, search};

/// A range of bytes in the source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Offsets fit, since no Tcl value is longer than 2 GiB.
    #[inline]
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    #[inline]
    pub fn of(self, text: &[u8]) -> &[u8] {
        &text[self.range()]
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Span {
        Span::new(range.start, range.end)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Command {
    /// From the first word up to the terminator, which is how `errorInfo` shows a command.
    pub span: Span,
    pub words: Vec<Word>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    /// The whole word, with its quotes or braces and its `{*}`.
    pub span: Span,
    pub expand: bool,
    pub kind: WordKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum WordKind {
    /// Text to use as it is, without the quotes or braces around it.
    Literal(Span),
    /// The inside of braces that hold a backslash-newline.
    Braced(Span),
    /// At least one part is not plain text.
    Parts(Vec<Part>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Text(Span),
    /// One backslash sequence.
    Escape(Span),
    /// `span` starts at the dollar sign. `${a(b)}` is given as the element that it names.
    Variable {
        span: Span,
        name: Span,
        index: Option<Vec<Part>>,
    },
    /// `span` is the inside of the brackets.
    Script {
        span: Span,
        commands: Vec<Command>,
    },
}

impl Command {
    /// Whether the command has no words, or only ones like `{*}{}`. It then leaves the script's result as it was.
    #[inline]
    pub(crate) fn is_empty(&self, text: &[u8]) -> bool {
        let is_blank = |span: Span| span.of(text).iter().copied().all(is_space);
        self.words.iter().all(|word| word.expand && matches!(word.kind, WordKind::Literal(span) if is_blank(span)))
    }
}

impl Word {
    /// The word's value, unless it takes a variable or a command to find it.
    pub fn constant<'text>(&self, text: &'text [u8]) -> Option<Cow<'text, [u8]>> {
        match &self.kind {
            WordKind::Literal(span) => Some(Cow::Borrowed(span.of(text))),
            WordKind::Braced(span) => Some(Cow::Owned(join_continued_lines(span.of(text)))),
            WordKind::Parts(parts) => Part::constant(parts, text),
        }
    }
}

impl Part {
    /// The joined value of `parts`, unless it takes a variable or a command to find it.
    pub fn constant<'text>(parts: &[Part], text: &'text [u8]) -> Option<Cow<'text, [u8]>> {
        if let [Part::Text(span)] = parts {
            return Some(Cow::Borrowed(span.of(text)));
        }
        if parts.iter().any(|part| matches!(part, Part::Variable { .. } | Part::Script { .. })) {
            return None;
        }
        let mut value = Vec::new();
        for part in parts {
            match part {
                Part::Text(span) => value.extend_from_slice(span.of(text)),
                Part::Escape(span) => _ = escape::decode(span.of(text), &mut value),
                Part::Variable { .. } | Part::Script { .. } => {}
            }
        }
        Some(Cow::Owned(value))
    }
}

/// The value of a braced word: each backslash-newline, with the blanks after it, becomes one space.
pub fn join_continued_lines(mut rest: &[u8]) -> Vec<u8> {
    let mut value = Vec::with_capacity(rest.len());
    while let Some(backslash) = search::memchr(b'\\', rest) {
        if rest.get(backslash + 1) == Some(&b'\n') {
            value.extend_from_slice(&rest[..backslash]);
            value.push(b' ');
            rest = &rest[backslash + escape::length(&rest[backslash..])..];
        } else {
            let (kept, after) = rest.split_at(rest.len().min(backslash + 2));
            value.extend_from_slice(kept);
            rest = after;
        }
    }
    value.extend_from_slice(rest);
    value
}
