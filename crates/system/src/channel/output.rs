//! The output buffer, and the translation and encoding of what enters it. Nothing here calls a driver.

use pinion_value::search::memchr;
use pinion_value::text;

use super::{BULK_SIZE, Translation, Unit};
use crate::encoding::{Encoding, Request, State, Status, plain_prefix};

pub(super) struct Output {
    /// The bytes from `start` on wait to be written.
    bytes: Vec<u8>,
    start: usize,
    state: State,
    /// The encoder has been used since the stream began.
    has_started: bool,
    /// How many times in a row the buffer was written because it was full.
    pub streak: u32,
    pub encoding: Option<Encoding>,
    pub translation: Translation,
    pub eof_char: Option<u8>,
}

impl Output {
    pub fn new(encoding: Option<Encoding>) -> Output {
        Output {
            bytes: Vec::new(),
            start: 0,
            state: State::default(),
            has_started: false,
            streak: 0,
            encoding,
            translation: Translation::Lf,
            eof_char: None,
        }
    }

    #[inline]
    pub fn pending(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    /// Drops at most `length` bytes from the front.
    pub fn consume(&mut self, length: usize) {
        self.start += length.min(self.pending().len());
        if self.start >= self.pending().len() {
            self.bytes.drain(..self.start);
            self.start = 0;
            if self.bytes.capacity() > 8 * BULK_SIZE.max(self.bytes.len()) {
                self.bytes.shrink_to(2 * BULK_SIZE);
            }
        }
    }

    pub fn discard(&mut self) {
        self.consume(usize::MAX);
    }

    /// Adds text or bytes, translating line feeds.
    #[inline]
    pub fn append(&mut self, mut data: &[u8], unit: Unit) {
        if matches!(self.translation, Translation::Cr | Translation::CrLf) {
            while let Some(at) = memchr(b'\n', data) {
                self.encode(&data[..at], unit);
                self.end_line(unit);
                data = &data[at + 1..];
            }
        }
        self.encode(data, unit);
    }

    #[inline]
    pub fn end_line(&mut self, unit: Unit) {
        match self.translation {
            Translation::Lf | Translation::Auto => self.encode(b"\n", unit),
            Translation::Cr => self.encode(b"\r", unit),
            Translation::CrLf => self.encode(b"\r\n", unit),
        }
    }

    #[inline]
    fn encode(&mut self, data: &[u8], unit: Unit) {
        let keeps_ascii = self.encoding.as_ref().is_none_or(Encoding::extends_ascii);
        if unit == Unit::Bytes || (keeps_ascii && plain_prefix(data) == data.len()) {
            self.bytes.extend_from_slice(data);
        } else if !data.is_empty() {
            self.convert(data);
        }
    }

    fn convert(&mut self, data: &[u8]) {
        let Some(encoding) = &self.encoding else {
            return self.bytes.extend(text::units(data).map(|unit| unit as u8));
        };
        let request = Request { at_start: !self.has_started, ..Request::MIDDLE };
        let progress = encoding.encode(data, request, &mut self.state, &mut self.bytes);
        self.has_started = true;
        if progress.status == Status::Incomplete {
            let request = Request { at_end: true, ..Request::MIDDLE };
            encoding.encode(&data[progress.read..], request, &mut self.state, &mut self.bytes);
        }
    }

    /// Ends the encoded stream, which returns an escape encoding to its first state.
    pub fn finish_encoding(&mut self) {
        if let Some(encoding) = self.encoding.as_ref().filter(|_| self.has_started) {
            encoding.encode(&[], Request { at_end: true, ..Request::MIDDLE }, &mut self.state, &mut self.bytes);
        }
        (self.state, self.has_started) = (State::default(), false);
    }
}
