//! Where a command stands in a file.
//!
//! Nothing is counted while scripts run. A script only remembers the commands that were running when it was handed
//! over, and when a position is wanted those are parsed again to see whether the script is written out in one of them.

use std::ops::Range;
use std::rc::Rc;

use pinion_syntax::{Parser, Span, Word, WordKind};
use pinion_value::list_text::Elements;
use pinion_value::search;
use pinion_value::{Value, escape};

/// Text is seldom handed down through more commands than this, though evaluation may go deeper.
pub(crate) const MAX_SEARCHED: usize = 32;
/// Procedures that keep defining one another must not keep all their forebears.
pub(crate) const MAX_ANCESTRY: u32 = 100;

/// Where a script's text came from.
#[derive(Clone, Default)]
pub enum Origin {
    #[default]
    Unknown,
    /// It is the whole of the file with this path.
    File(Value),
    /// It was given to this command, perhaps as a literal word of it or of a command that led to it.
    Within(Rc<Location>),
}

/// A command in a script.
#[derive(Clone)]
pub struct Location {
    pub script: Value,
    pub command: Span,
    pub origin: Origin,
    pub(crate) is_in_body: bool,
    /// A command that was running around this one.
    pub(crate) outer: Option<Rc<Location>>,
    /// The length of the longest chain of locations behind this one.
    pub(crate) ancestry: u32,
}

/// A place in the outermost text that is known to hold it.
pub struct Position {
    pub file: Option<Value>,
    pub text: Value,
    pub offset: usize,
    pub line: usize,
    /// The text is the body of a procedure.
    pub is_in_body: bool,
}

pub(crate) fn count_lines(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}

impl Origin {
    pub(crate) fn ancestry(&self) -> u32 {
        if let Self::Within(location) = self { location.ancestry + 1 } else { 0 }
    }

    /// Where the byte at `offset` of `script`, which has this origin, was written.
    pub fn position(&self, script: &Value, offset: usize, is_body: bool) -> Position {
        let own = |file: Option<&Value>| {
            let line = 1 + count_lines(&script.bytes()[..offset]);
            Position { file: file.cloned(), text: script.clone(), offset, line, is_in_body: is_body }
        };
        let nearest = match self {
            Self::Unknown => return own(None),
            Self::File(path) => return own(Some(path)),
            Self::Within(location) => &**location,
        };
        let found = std::iter::successors(Some(nearest), |location| location.outer.as_deref()).find_map(|location| {
            let offset = location.find(script.bytes(), offset, std::ptr::eq(location, nearest))?;
            Some(location.origin.position(&location.script, offset, location.is_in_body))
        });
        // Outside files, the lines of a procedure count from the start of its body.
        found.filter(|position| position.file.is_some() || !is_body).unwrap_or_else(|| own(None))
    }
}

impl Location {
    pub fn position(&self) -> Position {
        self.origin.position(&self.script, self.command.start as usize, self.is_in_body)
    }

    /// If the command spells out `script`, the offset in this location's script of the byte at `offset` there.
    pub(crate) fn find(&self, script: &[u8], offset: usize, is_receiver: bool) -> Option<usize> {
        let text = self.script.bytes();
        let words = Parser::new(text, self.command).next()?.ok()?.words;
        let name = words[0].constant(text).unwrap_or_default();
        let takes_lists = is_receiver && matches!(crate::namespace::split_qualified(&name).1, b"switch" | b"apply");
        let find_in = |word: &Word| {
            let (inside, value) = (literal_span(word)?, word.constant(text)?);
            let start = match () {
                () if *value == *script => 0,
                () if takes_lists || word.expand => find_element(&value, script)?.start,
                () => return None,
            };
            Some(inside.start as usize + offset_before_joining(inside.of(text), start + offset))
        };
        // A body may be spelt like a bare word before it, such as its own procedure's name.
        let is_bare = |word: &&Word| literal_span(word) == Some(word.span);
        let quoted = words.iter().filter(|word| !is_bare(word));
        quoted.chain(words.iter().filter(is_bare)).find_map(find_in)
    }
}

fn literal_span(word: &Word) -> Option<Span> {
    if let WordKind::Literal(span) | WordKind::Braced(span) = word.kind { Some(span) } else { None }
}

fn find_element(list: &[u8], wanted: &[u8]) -> Option<Range<usize>> {
    let mut elements = Elements::new(list);
    std::iter::from_fn(|| elements.next_span()?.ok())
        .map(|span| span.range)
        .find(|range| list[range.clone()] == *wanted)
}

/// The offset in `raw` of the byte that is at `offset` once continued lines have been joined.
pub(crate) fn offset_before_joining(raw: &[u8], offset: usize) -> usize {
    let (mut position, mut remaining) = (0, offset);
    while let Some(plain) =
        raw.get(position..).and_then(|rest| search::memchr(b'\\', rest)).filter(|&at| at < remaining)
    {
        let escape = &raw[position + plain..];
        let (before, after) = if escape.starts_with(b"\\\n") { (escape::length(escape), 1) } else { (2, 2) };
        position += plain + before;
        remaining = remaining.saturating_sub(plain + after);
    }
    raw.len().min(position + remaining)
}
