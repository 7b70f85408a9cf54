//! Writing to a channel and flushing it, at once or in the background.

use pinion_value::search::memrchr;
use pinion_value::{Digits, Value, text};

use super::{BULK_SIZE, Buffering, Channel, IoResult, Mask, STREAK, Status, Unit};
use crate::posix::Errno;

/// Splits off a piece that bounds the buffer's growth, and cuts no character or surrogate pair.
fn split_piece(data: &[u8], unit: Unit) -> (&[u8], &[u8]) {
    let can_start_piece = |at: &usize| match data[*at..] {
        _ if unit == Unit::Bytes => true,
        [0xED, 0xB0..=0xBF, ..] => false,
        _ => !text::is_continuation(data[*at]),
    };
    data.split_at((BULK_SIZE..data.len()).find(can_start_piece).unwrap_or(data.len()))
}

impl Channel {
    /// Writes a value, and then perhaps an end of line.
    pub fn write_value(&self, value: &Value, ends_line: bool) -> IoResult<()> {
        self.check(Mask::WRITE)?;
        match value.known_byte_array().filter(|_| self.output.borrow().encoding.is_none()) {
            Some(bytes) => self.write_unchecked(&bytes, Unit::Bytes, ends_line),
            None => self.write_unchecked(value.text(&mut Digits::new()), Unit::Chars, ends_line),
        }
    }

    pub fn write_text(&self, text: &[u8]) -> IoResult<()> {
        self.check(Mask::WRITE)?;
        self.write_unchecked(text, Unit::Chars, false)
    }

    /// Writes past the encoding. Ends of line are still translated.
    pub fn write_bytes(&self, bytes: &[u8]) -> IoResult<()> {
        self.check(Mask::WRITE)?;
        self.write_unchecked(bytes, Unit::Bytes, false)
    }

    /// Writes even while a copy is in progress.
    #[inline]
    pub(super) fn write_unchecked(&self, data: &[u8], unit: Unit, ends_line: bool) -> IoResult<()> {
        if !self.input.borrow().unread().is_empty() {
            self.return_unread_input();
        }
        match self.buffering.get() {
            Buffering::Full => {
                self.buffer(data, unit, ends_line)?;
                self.flush_full_buffers()
            }
            Buffering::Line if !ends_line => self.write_lines(data, unit),
            // Scripts can see that the end of line is written apart.
            Buffering::None if ends_line && !self.top().driver().is_direct() => {
                self.write_unchecked(data, unit, false)?;
                self.write_unchecked(b"\n", unit, false)
            }
            Buffering::Line | Buffering::None => {
                self.buffer(data, unit, ends_line)?;
                self.flush_buffer()
            }
        }
    }

    /// Flushes everything if a complete line would otherwise stay in the buffer.
    fn write_lines(&self, data: &[u8], unit: Unit) -> IoResult<()> {
        let (lines, rest) = data.split_at(memrchr(b'\n', data).map_or(0, |at| at + 1));
        self.buffer(lines, unit, false)?;
        let lines_end = self.pending_output();
        self.buffer(rest, unit, false)?;
        let pending = self.pending_output();
        if !lines.is_empty() && lines_end > pending - pending % self.buffer_size() {
            self.flush_buffer()
        } else {
            self.flush_full_buffers()
        }
    }

    #[inline]
    fn buffer(&self, mut data: &[u8], unit: Unit, ends_line: bool) -> IoResult<()> {
        while data.len() > BULK_SIZE {
            let piece;
            (piece, data) = split_piece(data, unit);
            self.output.borrow_mut().append(piece, unit);
            self.flush_full_buffers()?;
        }
        let mut output = self.output.borrow_mut();
        output.append(data, unit);
        if ends_line {
            output.end_line(unit);
        }
        Ok(())
    }

    #[inline]
    fn flush_full_buffers(&self) -> IoResult<()> {
        let mut output = self.output.borrow_mut();
        let size = if output.streak >= STREAK { BULK_SIZE } else { self.buffer_size() };
        let pending = output.pending().len();
        if pending < size || self.has(Status::FLUSHING) {
            return Ok(());
        }
        let may_stream = self.buffer_size.get().is_none() && self.top.borrow().driver().is_regular_file();
        output.streak = if may_stream { output.streak.saturating_add(1) } else { 0 };
        drop(output);
        self.send(pending % self.buffer_size())
    }

    /// Writes the buffered output, or leaves that to the event loop if the device would block.
    pub fn flush(&self) -> IoResult<()> {
        self.check(Mask::WRITE)?;
        self.flush_buffer()
    }

    pub(super) fn flush_buffer(&self) -> IoResult<()> {
        self.output.borrow_mut().streak = 0;
        if self.has(Status::FLUSHING) { Ok(()) } else { self.send(0) }
    }

    /// Goes on with a background flush. Returns whether that went well.
    pub(super) fn flush_in_background(&self) -> bool {
        self.clear(Status::FLUSHING);
        let result = self.send(0);
        let is_well = result.is_ok();
        if let Err(error) = result {
            self.deferred_error.borrow_mut().get_or_insert(error);
        }
        if !self.has(Status::FLUSHING) {
            self.complete_delayed_close();
        }
        is_well
    }

    /// Writes until `kept` bytes are left or the device would block. A failure discards the output.
    pub(super) fn send(&self, kept: usize) -> IoResult<()> {
        while let Some(length @ 1..) = self.pending_output().checked_sub(kept) {
            let top = self.top();
            let result = if top.driver().is_direct() {
                top.write_raw(&self.output.borrow().pending()[..length])
            } else {
                let piece = self.output.borrow().pending()[..length.min(self.buffer_size())].to_vec();
                top.write_raw(&piece)
            };
            match result {
                Ok(written) => self.output.borrow_mut().consume(written),
                Err(error) if error.errno() == Errno::EINTR => {}
                Err(error) if error.would_block() => {
                    self.set(Status::FLUSHING);
                    self.update_interest();
                    break;
                }
                Err(error) => {
                    self.output.borrow_mut().discard();
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    /// How many bytes wait to be written.
    pub fn pending_output(&self) -> usize {
        self.output.borrow().pending().len()
    }
}
