//! The input buffer, and the making of lines and text from it. Nothing here calls a driver.
//!
//! The buffer holds undecoded bytes. Text is decoded from a copy of the cursor, and when that turns out
//! to have gone too far, it is decoded again up to the right character.

use memchr::memchr_iter;
use pinion_value::search::{memchr, memchr2};
use pinion_value::{Value, text};

use super::{BULK_SIZE, Line, Translation, Unit};
use crate::encoding::{Encoding, Request, State, plain_prefix};

/// A place in the buffer, with the decoder's state there.
#[derive(Clone, Copy, Default)]
struct Cursor {
    offset: usize,
    state: State,
    has_started: bool,
}

pub(super) struct Input {
    /// The bytes from the cursor to `end` are unread. Those after `end` are room.
    bytes: Vec<u8>,
    cursor: Cursor,
    end: usize,
    /// How many unread bytes are known to hold no end of line.
    searched: usize,
    /// The decoder's state after those bytes, if they had to be decoded to tell.
    searched_state: State,
    /// A carriage return ended a line, so a line feed that comes next is part of it.
    is_after_return: bool,
    /// How many reads in a row were satisfied in full.
    pub streak: u32,
    /// The last read suggests that another would not have to wait.
    pub has_more_ready: bool,
    pub encoding: Option<Encoding>,
    pub translation: Translation,
    pub eof_char: Option<u8>,
}

/// What follows the buffered bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Beyond {
    Nothing,
    Unknown,
    /// More, which can be read without waiting.
    Available,
}

/// What a search for a line found.
pub(super) enum Found {
    Line(Line),
    /// The end-of-file character, after a last line or none.
    EofChar(Option<Line>),
    Nothing,
}

/// What a request for text gave.
pub(super) struct Taken {
    pub count: usize,
    pub has_advanced: bool,
    pub met_eof_char: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Complete,
    /// A carriage return at the very end, which a line feed may yet follow.
    OpenReturn,
    EofChar,
}

#[derive(Clone, Copy)]
struct Extent {
    length: usize,
    /// The length with the end of line.
    used: usize,
    ending: Ending,
}

impl Input {
    pub fn new(encoding: Option<Encoding>) -> Input {
        Input {
            bytes: Vec::new(),
            cursor: Cursor::default(),
            end: 0,
            searched: 0,
            searched_state: State::default(),
            is_after_return: false,
            streak: 0,
            has_more_ready: false,
            encoding,
            translation: Translation::Auto,
            eof_char: None,
        }
    }

    #[inline]
    pub fn unread(&self) -> &[u8] {
        &self.bytes[self.cursor.offset..self.end]
    }

    /// Room for `size` more bytes, of which [`Input::commit`] keeps some.
    pub fn room(&mut self, size: usize) -> &mut [u8] {
        let unread = self.unread().len();
        if unread == 0 && self.bytes.len() > 4 * size.max(BULK_SIZE) {
            self.bytes = Vec::new();
        }
        // Moving no more than was read since the last move keeps the cost linear.
        if unread <= self.cursor.offset {
            if unread > 0 {
                self.bytes.copy_within(self.cursor.offset..self.end, 0);
            }
            (self.cursor.offset, self.end) = (0, unread);
        }
        if self.bytes.len() < self.end + size {
            self.bytes.resize(self.end + size, 0);
        }
        &mut self.bytes[self.end..self.end + size]
    }

    pub fn commit(&mut self, length: usize) {
        self.end += length;
    }

    pub fn append(&mut self, bytes: &[u8]) {
        self.room(bytes.len()).copy_from_slice(bytes);
        self.commit(bytes.len());
    }

    pub fn take_all(&mut self) -> Vec<u8> {
        let unread = self.unread().to_vec();
        self.discard();
        unread
    }

    pub fn discard(&mut self) {
        (self.cursor.offset, self.end, self.searched, self.streak) = (0, 0, 0, 0);
    }

    /// Makes the next byte the first of a stream.
    pub fn restart_decoder(&mut self) {
        self.cursor = Cursor { offset: self.cursor.offset, ..Cursor::default() };
        self.search_again();
    }

    /// Forgets what was learned about ends of line, as a new setting or position demands.
    pub fn forget_line_ends(&mut self) {
        self.is_after_return = false;
        self.search_again();
    }

    pub fn search_again(&mut self) {
        self.searched = 0;
    }

    #[inline]
    fn advance_to(&mut self, cursor: Cursor) {
        self.cursor = cursor;
        self.searched = 0;
    }

    fn encoding_for(&self, unit: Unit) -> Option<&Encoding> {
        self.encoding.as_ref().filter(|_| unit == Unit::Chars)
    }

    /// Appends at most `limit` units from `cursor`, moves it, and returns how many there were.
    fn decode(&self, unit: Unit, cursor: &mut Cursor, at_end: bool, limit: usize, text: &mut Vec<u8>) -> usize {
        let source = &self.bytes[cursor.offset..self.end];
        let Some(encoding) = self.encoding_for(unit).filter(|_| !source.is_empty() && limit > 0) else {
            let length = source.len().min(limit);
            text.extend_from_slice(&source[..length]);
            cursor.offset += length;
            return length;
        };
        let request = Request { at_start: !cursor.has_started, at_end, max_chars: limit, ..Request::MIDDLE };
        let progress = encoding.decode(source, request, &mut cursor.state, text);
        cursor.has_started = true;
        cursor.offset += progress.read;
        progress.chars
    }

    /// Appends the next unit if it is a line feed, and tells whether there was a next unit.
    fn decode_line_feed(&self, unit: Unit, cursor: &mut Cursor, at_end: bool, text: &mut Vec<u8>) -> bool {
        let (length, mut ahead) = (text.len(), *cursor);
        let count = self.decode(unit, &mut ahead, at_end, 1, text);
        if text[length..] == *b"\n" {
            *cursor = ahead;
        } else {
            text.truncate(length);
        }
        count > 0
    }

    #[cold]
    fn finish_return(&mut self, unit: Unit, at_end: bool) {
        let mut cursor = self.cursor;
        self.is_after_return = !self.decode_line_feed(unit, &mut cursor, at_end, &mut Vec::new());
        self.advance_to(cursor);
    }

    /// Appends at most `limit` units of translated text.
    pub fn take_text(&mut self, unit: Unit, limit: usize, at_end: bool, text: &mut Vec<u8>) -> Taken {
        if self.is_after_return {
            self.finish_return(unit, at_end);
        }
        let start = text.len();
        let mut cursor = self.cursor;
        let mut count = self.decode(unit, &mut cursor, at_end, limit, text);
        let eof_char_at = self.eof_char.and_then(|eof_char| memchr(eof_char, &text[start..]));
        let mut corrected_count = eof_char_at.map(|length| match self.encoding_for(unit) {
            Some(_) => text::count(&text[start..start + length]),
            None => length,
        });
        if eof_char_at.is_none() && self.translation == Translation::CrLf && text[start..].ends_with(b"\r") {
            if !self.decode_line_feed(unit, &mut cursor, at_end, text) && !at_end {
                corrected_count = Some(count - 1);
            }
            count += usize::from(text.ends_with(b"\n"));
        }
        if let Some(limit) = corrected_count {
            text.truncate(start);
            cursor = self.cursor;
            count = self.decode(unit, &mut cursor, at_end, limit, text);
        }
        let has_advanced = cursor.offset != self.cursor.offset;
        self.advance_to(cursor);
        self.is_after_return |= self.translation == Translation::Auto && text[start..].ends_with(b"\r");
        count = count.saturating_sub(translate_line_ends(text, start, self.translation));
        Taken { count, has_advanced, met_eof_char: eof_char_at.is_some() }
    }

    /// Takes exactly `count` characters if they are all here, and need neither decoding nor translation.
    #[inline]
    pub fn take_plain(&mut self, count: usize) -> Option<Value> {
        let keeps_ascii = self.encoding.as_ref().is_some_and(Encoding::extends_ascii);
        let bytes = self.unread().get(..count).filter(|_| keeps_ascii && !self.is_after_return)?;
        let is_special = |byte: u8| byte as i8 <= 0 || byte == b'\r' || Some(byte) == self.eof_char;
        if bytes.iter().fold(false, |any, &byte| any | is_special(byte)) {
            return None;
        }
        let text = bytes.into();
        self.advance_to(Cursor { offset: self.cursor.offset + count, ..self.cursor });
        Some(text)
    }

    /// Takes the next line. The rest of the input is a line if nothing lies beyond it.
    #[inline]
    pub fn take_line(&mut self, beyond: Beyond) -> Found {
        if self.is_after_return {
            self.finish_return(Unit::Chars, beyond == Beyond::Nothing);
        }
        // Control characters are never part of another character in an encoding that extends ASCII.
        let can_search_bytes = self
            .encoding
            .as_ref()
            .is_none_or(|encoding| encoding.extends_ascii() && self.eof_char.is_none_or(|eof_char| eof_char < b' '));
        let found = if can_search_bytes { self.search_bytes(beyond) } else { self.search_text(beyond) };
        match found {
            None => Found::Nothing,
            Some((line, Ending::EofChar)) => Found::EofChar((line.length > 0).then_some(line)),
            Some((line, ending)) => {
                self.is_after_return = ending == Ending::OpenReturn;
                Found::Line(line)
            }
        }
    }

    #[inline]
    fn search_bytes(&mut self, beyond: Beyond) -> Option<(Line, Ending)> {
        let unread = self.unread();
        let Some(extent) = self.find_line(unread, self.searched, beyond) else {
            self.searched = unread.len().saturating_sub(1);
            return None;
        };
        let (bytes, mut cursor) = (&unread[..extent.length], self.cursor);
        let line = match &self.encoding {
            None => Line { text: Value::byte_array(bytes.to_vec()), length: bytes.len() },
            Some(_) if plain_prefix(bytes) == bytes.len() => Line { text: bytes.into(), length: bytes.len() },
            Some(encoding) => {
                let mut text = Vec::with_capacity(bytes.len() + 8);
                let request = Request { at_start: !cursor.has_started, ..Request::WHOLE };
                let length = encoding.decode(bytes, request, &mut cursor.state, &mut text).chars;
                cursor.has_started = true;
                Line { text: text.into(), length }
            }
        };
        cursor.offset += extent.used;
        self.advance_to(cursor);
        Some((line, extent.ending))
    }

    /// Decodes from `cursor` into `text` until a line ends. If none does, notes how far the search came.
    fn decode_line(&mut self, mut cursor: Cursor, beyond: Beyond, text: &mut Vec<u8>) -> Option<Extent> {
        let mut batch = 128;
        let extent = loop {
            let searched = text.len().saturating_sub(1);
            if self.decode(Unit::Chars, &mut cursor, beyond == Beyond::Nothing, batch, text) + 1 < batch {
                break self.find_line(text, searched, beyond);
            }
            if let Some(extent) = self.find_line(text, searched, Beyond::Available) {
                return Some(extent);
            }
            batch *= 2;
        };
        if extent.is_none() && !text.ends_with(b"\r") {
            (self.searched, self.searched_state) = (cursor.offset - self.cursor.offset, cursor.state);
        }
        extent
    }

    fn search_text(&mut self, beyond: Beyond) -> Option<(Line, Ending)> {
        let at_end = beyond == Beyond::Nothing;
        let (mut text, mut cursor) = (Vec::new(), self.cursor);
        // While a long line arrives, only what is new is decoded.
        if self.searched > 0 && !at_end {
            let resumed =
                Cursor { offset: cursor.offset + self.searched, state: self.searched_state, has_started: true };
            self.decode_line(resumed, beyond, &mut text)?;
            text.clear();
        }
        let extent = self.decode_line(cursor, beyond, &mut text)?;
        let length = text::count(&text[..extent.length]);
        text.clear();
        self.decode(Unit::Chars, &mut cursor, at_end, length + extent.used - extent.length, &mut text);
        self.advance_to(cursor);
        text.truncate(extent.length);
        Some((Line { text: text.into(), length }, extent.ending))
    }

    /// Finds the first line of `text`, whose first `searched` bytes hold no end of line.
    #[inline]
    fn find_line(&self, text: &[u8], searched: usize, beyond: Beyond) -> Option<Extent> {
        let rest = &text[searched..];
        let found = match self.translation {
            Translation::Auto => memchr2(b'\n', b'\r', rest),
            Translation::Lf => memchr(b'\n', rest),
            Translation::Cr => memchr(b'\r', rest),
            Translation::CrLf => memchr_iter(b'\r', rest).find(|at| starts_line_end(text, searched + at)),
        };
        if let Some(eof_char) = self.eof_char
            && let Some(at) = memchr(eof_char, found.map_or(rest, |at| &rest[..=at]))
        {
            let length = searched + at;
            let is_hidden = self.translation == Translation::CrLf && follows_lone_return(text, length);
            return Some(Extent {
                length,
                used: length,
                ending: if is_hidden { Ending::Complete } else { Ending::EofChar },
            });
        }
        let Some(length) = found.map(|at| searched + at) else {
            let whole = Extent { length: text.len(), used: text.len(), ending: Ending::Complete };
            return (beyond == Beyond::Nothing && !text.is_empty()).then_some(whole);
        };
        let (size, ending) = match (self.translation, &text[length..]) {
            (Translation::Auto | Translation::CrLf, [b'\r', b'\n', ..]) => (2, Ending::Complete),
            (Translation::Auto, [b'\r']) if beyond == Beyond::Available => return None,
            (Translation::Auto, [b'\r']) => (1, Ending::OpenReturn),
            _ => (1, Ending::Complete),
        };
        Some(Extent { length, used: length + size, ending })
    }
}

/// As in tclsh, `gets` with `-translation crlf` takes any character but a line feed as it is after a carriage
/// return. That may be another carriage return, or the end-of-file character, which then shows only in the next read.
fn follows_lone_return(text: &[u8], at: usize) -> bool {
    text[..at].iter().rev().take_while(|&&byte| byte == b'\r').count() % 2 == 1
}

/// Whether `gets` takes the carriage return at `at` and the next byte for an end of line.
fn starts_line_end(text: &[u8], at: usize) -> bool {
    text.get(at + 1) == Some(&b'\n') && !follows_lone_return(text, at)
}

/// Turns the ends of line from `start` on into line feeds. Returns how many bytes that saved.
fn translate_line_ends(text: &mut Vec<u8>, start: usize, translation: Translation) -> usize {
    if translation == Translation::Lf {
        return 0;
    }
    let Some(first) = memchr(b'\r', &text[start..]) else { return 0 };
    let (mut read, mut written) = (start + first, start + first);
    while read < text.len() {
        if translation != Translation::Cr && text.get(read + 1) == Some(&b'\n') {
            read += 1;
        } else if translation != Translation::CrLf {
            text[read] = b'\n';
        }
        let next = memchr(b'\r', &text[read + 1..]).map_or(text.len(), |at| read + 1 + at);
        text.copy_within(read..next, written);
        written += next - read;
        read = next;
    }
    text.truncate(written);
    read - written
}

/// Turns every kind of end of line into a line feed.
pub(crate) fn translate_all_line_ends(text: &mut Vec<u8>) {
    translate_line_ends(text, 0, Translation::Auto);
}
