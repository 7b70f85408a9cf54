//! Reading lines, text and bytes from a channel.

use pinion_value::{Value, check_size, interrupt};

use super::input::{Beyond, Found};
use super::{BULK_SIZE, Channel, IoResult, Mask, STREAK, Status, Unit};
use crate::posix::Errno;

/// A line without its end.
pub struct Line {
    pub text: Value,
    /// In characters.
    pub length: usize,
}

/// When a read is satisfied before it reaches its limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Appetite {
    Everything,
    WhatIsThere,
}

impl Channel {
    /// Reads a line. There is none at the end, nor if a whole one cannot be had without blocking.
    pub fn read_line(&self) -> IoResult<Option<Line>> {
        self.check(Mask::READ)?;
        if !self.begin_read() {
            return Ok(None);
        }
        let line = self.await_line();
        self.end_read();
        line
    }

    #[inline]
    fn await_line(&self) -> IoResult<Option<Line>> {
        loop {
            let mut input = self.input.borrow_mut();
            let beyond = match input.has_more_ready {
                _ if self.is_eof() => Beyond::Nothing,
                true => Beyond::Available,
                false => Beyond::Unknown,
            };
            let found = input.take_line(beyond);
            let unread = input.unread().len();
            drop(input);
            match found {
                Found::Line(line) => {
                    self.clear(Status::BLOCKED);
                    return Ok(Some(line));
                }
                Found::EofChar(line) => {
                    self.meet_eof_char();
                    return Ok(line);
                }
                Found::Nothing => {}
            }
            check_size(unread)?;
            match self.fill(unread) {
                Ok(true) => {}
                // The driver fell short and then closed the channel.
                Err(_) if self.is_blocked() && self.has(Status::DEAD) => return Ok(None),
                other => return other.map(|_| None),
            }
        }
    }

    /// Reads `limit` characters, or fewer at the end or if the channel would block.
    pub fn read(&self, limit: usize) -> IoResult<Value> {
        self.read_trimmed(limit, false)
    }

    pub(super) fn read_trimmed(&self, limit: usize, drops_newline: bool) -> IoResult<Value> {
        self.check(Mask::READ)?;
        if !self.begin_read() {
            return Ok(Value::empty());
        }
        let is_binary = self.input.borrow().encoding.is_none();
        let value = if is_binary {
            self.await_byte_array(limit, drops_newline)
        } else {
            self.await_string(limit, drops_newline)
        };
        self.end_read();
        value
    }

    fn await_byte_array(&self, limit: usize, drops_newline: bool) -> IoResult<Value> {
        let mut bytes = Vec::new();
        if self.await_text(Unit::Bytes, limit.min(BULK_SIZE), Appetite::Everything, &mut bytes)? == BULK_SIZE {
            let expected = self.expected_input().min(limit - BULK_SIZE);
            if check_size(expected).is_ok() {
                bytes.reserve_exact(expected);
            }
            self.await_text(Unit::Bytes, limit - BULK_SIZE, Appetite::Everything, &mut bytes)?;
        }
        bytes.pop_if(|last| drops_newline && *last == b'\n');
        Ok(Value::byte_array(bytes))
    }

    /// Builds the value piece by piece, so that a large one is never held twice.
    fn await_string(&self, limit: usize, drops_newline: bool) -> IoResult<Value> {
        if !drops_newline && let Some(text) = self.input.borrow_mut().take_plain(limit) {
            return Ok(text);
        }
        let (mut string, mut piece, mut remaining) = (Value::empty(), Vec::new(), limit);
        loop {
            let count = self.await_text(Unit::Chars, remaining.min(BULK_SIZE), Appetite::Everything, &mut piece)?;
            let held_newline = piece.pop_if(|last| drops_newline && *last == b'\n');
            string.append(&piece)?;
            if count < BULK_SIZE {
                return Ok(string);
            }
            if remaining == limit {
                string.reserve(self.expected_input().min(limit));
            }
            remaining = remaining.saturating_sub(count);
            piece.clear();
            piece.extend(held_newline);
        }
    }

    /// About how many bytes are left to read, as far as the driver knows.
    fn expected_input(&self) -> usize {
        self.pending_input().saturating_add(self.top().driver().remaining_size().unwrap_or(0))
    }

    /// Like [`Channel::read`], but passes over the encoding. Ends of line are still translated.
    pub fn read_bytes(&self, limit: usize) -> IoResult<Vec<u8>> {
        let mut bytes = Vec::new();
        self.check(Mask::READ)?;
        self.read_unchecked(Unit::Bytes, limit, Appetite::Everything, &mut bytes)?;
        Ok(bytes)
    }

    /// Appends to `text`, and returns the number of units. A copy in progress does not hinder it.
    pub(super) fn read_unchecked(
        &self,
        unit: Unit,
        limit: usize,
        appetite: Appetite,
        text: &mut Vec<u8>,
    ) -> IoResult<usize> {
        if !self.begin_read() {
            return Ok(0);
        }
        let count = self.await_text(unit, limit, appetite, text);
        self.end_read();
        count
    }

    fn await_text(&self, unit: Unit, limit: usize, appetite: Appetite, text: &mut Vec<u8>) -> IoResult<usize> {
        let mut count = 0;
        while count < limit {
            let taken = self.input.borrow_mut().take_text(unit, limit - count, self.is_eof(), text);
            count += taken.count;
            check_size(text.len())?;
            if taken.met_eof_char {
                self.meet_eof_char();
                return Ok(count);
            }
            if taken.has_advanced {
                continue;
            }
            if (appetite == Appetite::WhatIsThere && count > 0) || !self.fill(limit - count)? {
                return Ok(count);
            }
        }
        self.clear(Status::BLOCKED);
        Ok(count)
    }

    /// Returns false if the end-of-file character stands in the way.
    #[inline]
    fn begin_read(&self) -> bool {
        if self.has(Status::STICKY_EOF) {
            self.set(Status::EOF);
            return false;
        }
        if self.is_eof() {
            self.input.borrow_mut().restart_decoder();
        }
        self.clear(Status::EOF | Status::BLOCKED | Status::STARVED);
        true
    }

    #[inline]
    fn end_read(&self) {
        if self.events.has_interest() {
            self.update_interest();
        }
    }

    fn meet_eof_char(&self) {
        self.set(Status::EOF | Status::STICKY_EOF);
        self.clear(Status::BLOCKED);
    }

    /// Reads once from the driver, for a caller that can use `wanted` bytes. Returns false if this read
    /// of the channel must end with what it has.
    fn fill(&self, wanted: usize) -> IoResult<bool> {
        if self.is_eof() {
            return Ok(false);
        }
        interrupt::poll()?;
        if self.is_blocking() || !self.is_blocked() {
            match self.fill_from_driver(wanted) {
                Err(error) if error.would_block() => {}
                other => return other.map(|()| true),
            }
        }
        self.set(Status::STARVED);
        Ok(false)
    }

    fn fill_from_driver(&self, wanted: usize) -> IoResult<()> {
        if self.has(Status::DEAD) {
            return Err(Errno::EINVAL.into());
        }
        if self.pending_output() > 0 && self.can_seek() {
            self.flush_buffer()?;
        }
        let top = self.top();
        let mut size = self.buffer_size();
        if !top.driver().is_direct() {
            let mut bytes = vec![0; size];
            let length = top.read_raw(&mut bytes)?;
            if !top.is_closed() {
                let mut input = self.input.borrow_mut();
                input.append(&bytes[..length]);
                (input.streak, input.has_more_ready) = (0, false);
            }
            return Ok(());
        }
        let mut input = self.input.borrow_mut();
        if self.buffer_size.get().is_none() && input.streak > 0 {
            let is_streaming = input.streak >= STREAK && top.driver().is_regular_file();
            size = if is_streaming { BULK_SIZE } else { wanted.clamp(size, BULK_SIZE) / size * size };
        }
        let length = top.read_raw(input.room(size))?;
        input.commit(length);
        input.has_more_ready = length == size && top.driver().is_regular_file();
        input.streak = if length == size { input.streak.saturating_add(1) } else { 0 };
        Ok(())
    }

    /// Puts bytes back, before or after the buffered input.
    pub fn unread(&self, bytes: &[u8], at_end: bool) -> IoResult<()> {
        self.check(Mask::READ)?;
        self.clear(Status::EOF | Status::STICKY_EOF | Status::BLOCKED | Status::STARVED);
        let mut input = self.input.borrow_mut();
        let later = if at_end { Vec::new() } else { input.take_all() };
        input.append(bytes);
        input.append(&later);
        drop(input);
        self.update_interest();
        Ok(())
    }

    /// How many bytes have been read from the top layer and not yet by the channel's user.
    pub fn pending_input(&self) -> usize {
        self.input.borrow().unread().len() + self.top.borrow().read_ahead()
    }
}
