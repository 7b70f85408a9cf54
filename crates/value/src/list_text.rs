//! The text of a list: finding its elements, and quoting an element so that it is found again unchanged.

use std::borrow::Cow;
use std::ops::Range;

use crate::text::{self, is_space};
use crate::{escape, interrupt, search};

/// Why some text is not a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Malformed {
    UnmatchedBrace,
    UnmatchedQuote,
    /// A closing brace or quote is followed by `junk` instead of white space.
    Junk {
        in_braces: bool,
        junk: Vec<u8>,
    },
    /// A limit has stopped the reading, and has deferred an error of its own.
    Stopped,
}

impl Malformed {
    /// The error message for text that should have been a `kind`: "list" or "dict".
    pub fn message(&self, kind: &str) -> Vec<u8> {
        match self {
            Self::UnmatchedBrace => format!("unmatched open brace in {kind}").into_bytes(),
            Self::UnmatchedQuote => format!("unmatched open quote in {kind}").into_bytes(),
            Self::Stopped => format!("reading the {kind} was stopped").into_bytes(),
            Self::Junk { in_braces, junk } => {
                let enclosure = if *in_braces { "braces" } else { "quotes" };
                let opening = format!("{kind} element in {enclosure} followed by \"");
                [opening.as_bytes(), junk, b"\" instead of space"].concat()
            }
        }
    }

    /// The last word of the error code, after `TCL VALUE LIST` or `TCL VALUE DICTIONARY`.
    pub fn code(&self) -> &'static str {
        match self {
            Self::UnmatchedBrace => "BRACE",
            Self::UnmatchedQuote => "QUOTE",
            Self::Junk { .. } => "JUNK",
            Self::Stopped => "STOPPED",
        }
    }
}

/// Where an element lies in the text of its list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    /// The element's bytes, without any enclosing braces or quotes.
    pub range: Range<usize>,
    /// Whether those bytes are the element as they stand, with no backslash sequence to decode.
    pub literal: bool,
}

impl Span {
    /// The element itself, given the text of the list in which the span was found.
    #[inline]
    pub fn element<'a>(&self, list: &'a [u8]) -> Cow<'a, [u8]> {
        let written = &list[self.range.clone()];
        if self.literal { Cow::Borrowed(written) } else { Cow::Owned(unescape(written)) }
    }
}

fn unescape(mut written: &[u8]) -> Vec<u8> {
    let mut element = Vec::with_capacity(written.len());
    while let Some(backslash) = search::memchr(b'\\', written) {
        element.extend_from_slice(&written[..backslash]);
        written = &written[backslash + escape::decode(&written[backslash..], &mut element)..];
    }
    element.extend_from_slice(written);
    element
}

/// The elements in the text of a list. The iterator ends after an error.
#[derive(Clone)]
pub struct Elements<'a> {
    text: &'a [u8],
    position: usize,
    start: usize,
    next_poll: usize,
}

impl<'a> Elements<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, position: 0, start: 0, next_poll: interrupt::STRETCH }
    }

    /// The offset of the first byte, brace or quote included, of the element last returned or refused.
    pub fn element_start(&self) -> usize {
        self.start
    }

    /// Finds the next element without decoding it.
    pub fn next_span(&mut self) -> Option<Result<Span, Malformed>> {
        let text = self.text;
        self.start = self.position + text[self.position..].iter().position(|&byte| !is_space(byte))?;
        let found = match text[self.start] {
            _ if self.start > self.next_poll && self.is_stopped() => Err(Malformed::Stopped),
            b'{' => self.braced(),
            b'"' => self.quoted(),
            _ => {
                let span = self.span_until(self.start, is_space);
                self.position = span.range.end;
                Ok(span)
            }
        };
        if found.is_err() {
            self.position = text.len();
        }
        Some(found)
    }

    #[cold]
    fn is_stopped(&mut self) -> bool {
        self.next_poll = self.start + interrupt::STRETCH;
        interrupt::is_stopped()
    }

    fn braced(&mut self) -> Result<Span, Malformed> {
        let mut depth = 0usize;
        let mut at = self.start;
        while let Some(byte) = self.text.get(at) {
            match byte {
                b'{' => depth += 1,
                b'}' if depth == 1 => {
                    return self.close(Span { range: self.start + 1..at, literal: true });
                }
                b'}' => depth -= 1,
                b'\\' => at += 1,
                _ => {}
            }
            at += 1;
        }
        Err(Malformed::UnmatchedBrace)
    }

    fn quoted(&mut self) -> Result<Span, Malformed> {
        let span = self.span_until(self.start + 1, |byte| byte == b'"');
        if span.range.end == self.text.len() { Err(Malformed::UnmatchedQuote) } else { self.close(span) }
    }

    /// The span from `start` to the first unescaped byte that `ends` it.
    #[inline]
    fn span_until(&self, start: usize, ends: impl Fn(u8) -> bool) -> Span {
        let (mut at, mut literal) = (start, true);
        while let Some(&byte) = self.text.get(at) {
            if byte == b'\\' {
                literal = false;
                at += escape::length(&self.text[at..]);
            } else if ends(byte) {
                break;
            } else {
                at += 1;
            }
        }
        Span { range: start..at, literal }
    }

    /// Steps over the brace or quote that closes `span`.
    fn close(&mut self, span: Span) -> Result<Span, Malformed> {
        const MOST_JUNK_SHOWN: usize = 20;
        self.position = span.range.end + 1;
        let rest = &self.text[self.position..];
        if rest.first().is_none_or(|&byte| is_space(byte)) {
            return Ok(span);
        }
        let shown = text::truncate(rest, MOST_JUNK_SHOWN);
        let junk = shown.iter().copied().take_while(|&byte| !is_space(byte)).collect();
        Err(Malformed::Junk { in_braces: self.text[self.start] == b'{', junk })
    }
}

impl<'a> Iterator for Elements<'a> {
    type Item = Result<Cow<'a, [u8]>, Malformed>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_span()?.map(|span| span.element(self.text)))
    }
}

/// How an element is written in a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    Bare,
    Braces,
    Backslashes,
    /// The element's braces are balanced and can stay as they are.
    BackslashesExceptBraces,
}

/// The bytes that can mean something to the parser of lists or of scripts.
static SPECIAL: [bool; 256] = {
    let special = b"{}[]$;\"\\ \t\n\r\x0b\x0c";
    let mut table = [false; 256];
    let mut index = 0;
    while index < special.len() {
        table[special[index] as usize] = true;
        index += 1;
    }
    table
};

/// Chooses the quoting for an element. A `first` element must not look like a comment.
#[inline]
pub fn quoting(element: &[u8], first: bool) -> Quoting {
    let Some(&initial) = element.first() else { return Quoting::Braces };
    let comment = first && initial == b'#';
    if comment || element.iter().any(|&byte| SPECIAL[usize::from(byte)]) {
        quoting_of_special(element, comment || matches!(initial, b'{' | b'"'))
    } else {
        Quoting::Bare
    }
}

fn quoting_of_special(element: &[u8], mut wants_braces: bool) -> Quoting {
    let mut wants_backslashes = false;
    let mut depth = 0usize;
    let mut bytes = element.iter();
    while let Some(&byte) = bytes.next() {
        if !SPECIAL[usize::from(byte)] {
            continue;
        }
        match byte {
            b'{' => depth += 1,
            b'}' if depth == 0 => return Quoting::Backslashes,
            b'}' => depth -= 1,
            b']' | b'"' => wants_backslashes = true,
            b'\\' if matches!(bytes.next(), None | Some(b'\n')) => return Quoting::Backslashes,
            _ => wants_braces = true,
        }
    }
    match (depth, wants_braces, wants_backslashes) {
        (1.., _, _) => Quoting::Backslashes,
        (0, true, _) => Quoting::Braces,
        (0, false, true) => Quoting::BackslashesExceptBraces,
        (0, false, false) => Quoting::Bare,
    }
}

/// Appends `element`, quoted for a list, with no separator before it.
#[inline]
pub fn append_element(out: &mut Vec<u8>, element: &[u8], first: bool) {
    append_quoted(out, element, quoting(element, first), first);
}

/// The most bytes that [`append_element`] can append.
pub(crate) fn quoted_length(element: &[u8], first: bool) -> usize {
    element.len()
        + match quoting(element, first) {
            Quoting::Bare => 0,
            Quoting::Braces => 2,
            _ => 1 + element.iter().filter(|&&byte| SPECIAL[usize::from(byte)]).count(),
        }
}

/// Appends `element` with a quoting that is known to suit it.
#[inline]
pub fn append_quoted(out: &mut Vec<u8>, element: &[u8], quoting: Quoting, first: bool) {
    match quoting {
        Quoting::Bare => out.extend_from_slice(element),
        Quoting::Braces => {
            out.reserve(element.len() + 2);
            out.push(b'{');
            out.extend_from_slice(element);
            out.push(b'}');
        }
        _ => append_escaped(out, element, quoting == Quoting::Backslashes, first),
    }
}

fn append_escaped(out: &mut Vec<u8>, element: &[u8], escape_braces: bool, first: bool) {
    if first && element.starts_with(b"#") {
        out.push(b'\\');
    }
    for &byte in element {
        if !SPECIAL[usize::from(byte)] || (!escape_braces && matches!(byte, b'{' | b'}')) {
            out.push(byte);
            continue;
        }
        let letter = match byte {
            b'\t' => b't',
            b'\n' => b'n',
            0x0b => b'v',
            0x0c => b'f',
            b'\r' => b'r',
            _ => byte,
        };
        out.extend_from_slice(&[b'\\', letter]);
    }
}

/// Joins `parts` with single spaces after trimming them, as the `concat` command does.
pub fn concat<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    concat_onto(Vec::new(), parts)
}

/// The same, in an empty buffer that has the room.
pub(crate) fn concat_onto<'a>(mut joined: Vec<u8>, parts: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    for part in parts {
        let Some(start) = part.iter().position(|&byte| !is_space(byte)) else { continue };
        let last = part.iter().rposition(|&byte| !is_space(byte)).unwrap_or(start);
        // A backslash keeps the white space that it escapes.
        let end = if part[last] == b'\\' { part.len().min(last + 2) } else { last + 1 };
        if !joined.is_empty() {
            joined.push(b' ');
        }
        joined.extend_from_slice(&part[start..end]);
    }
    joined
}
