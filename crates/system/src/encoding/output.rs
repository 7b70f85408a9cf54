//! What every codec needs: a bounded output, and characters read from and written as internal text.

use super::{Progress, Request, Status};

/// The length of the leading bytes from 1 to 127, which most encodings leave alone.
#[inline]
pub fn plain_prefix(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    let is_plain = |byte: &u8| *byte as i8 > 0;
    let mut length = 0;
    // Folding a whole block, with no early exit, lets the compiler use vector instructions.
    while let Some(block) = bytes[length..].first_chunk::<32>()
        && block.iter().fold(true, |all, byte| all & is_plain(byte))
    {
        length += 32;
    }
    while let Some(word) = bytes[length..].first_chunk::<8>() {
        let word = u64::from_le_bytes(*word);
        let stops = (word | word.wrapping_sub(ONES)) & (ONES << 7);
        if stops != 0 {
            return length + stops.trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    length + bytes[length..].iter().take_while(|byte| is_plain(byte)).count()
}

/// One conversion in progress: the source that is left, and a target that enforces the limits.
pub(super) struct Transfer<'a> {
    pub rest: &'a [u8],
    pub request: Request,
    source_length: usize,
    target: &'a mut Vec<u8>,
    chars_left: usize,
    bytes_left: usize,
}

/// A step fails with the reason for stopping.
pub(super) type Step<T = ()> = Result<T, Status>;

impl<'a> Transfer<'a> {
    /// Runs `convert`, and reports how far it came.
    #[inline]
    pub fn run(
        source: &'a [u8],
        request: Request,
        target: &'a mut Vec<u8>,
        convert: impl FnOnce(&mut Transfer<'a>) -> Step,
    ) -> Progress {
        let mut transfer = Transfer {
            rest: source,
            request,
            source_length: source.len(),
            target,
            chars_left: request.max_chars,
            bytes_left: request.max_bytes,
        };
        let status = convert(&mut transfer).err().unwrap_or(Status::Done);
        Progress {
            status,
            read: transfer.source_length - transfer.rest.len(),
            chars: request.max_chars - transfer.chars_left,
        }
    }

    /// The part of the source that would fit if each byte stayed one byte and one character.
    #[inline]
    pub fn window(&self) -> &'a [u8] {
        &self.rest[..self.rest.len().min(self.chars_left).min(self.bytes_left)]
    }

    /// Copies the leading plain ASCII, as far as it fits.
    #[inline]
    pub fn copy_plain(&mut self) -> Step {
        if self.rest.first().is_none_or(|&byte| byte as i8 <= 0) {
            return Ok(());
        }
        let window = self.window();
        let length = plain_prefix(window);
        self.replace(length, &window[..length], length)
    }

    /// Takes `read` bytes from the source, and writes `bytes`, which are `chars` characters.
    #[inline]
    pub fn replace(&mut self, read: usize, bytes: &[u8], chars: usize) -> Step {
        if chars > self.chars_left || bytes.len() > self.bytes_left {
            return Err(Status::NoSpace);
        }
        self.target.extend_from_slice(bytes);
        self.chars_left -= chars;
        self.bytes_left -= bytes.len();
        self.rest = &self.rest[read..];
        Ok(())
    }

    /// Takes `read` bytes from the source, and writes one character as internal text.
    #[inline]
    pub fn replace_with_unit(&mut self, read: usize, unit: u16) -> Step {
        let tail = |shift: u32| 0x80 | ((unit >> shift) & 0x3F) as u8;
        match unit {
            1..0x80 => self.replace(read, &[unit as u8], 1),
            0 | 0x80..0x800 => self.replace(read, &[0xC0 | (unit >> 6) as u8, tail(0)], 1),
            _ => self.replace(read, &[0xE0 | (unit >> 12) as u8, tail(6), tail(0)], 1),
        }
    }

    /// Reads the next UTF-8 sequence: its code point and length. A byte that begins no well-formed
    /// sequence stands for itself.
    #[inline]
    pub fn peek_utf8(&self) -> Step<(u32, usize)> {
        let bits = |byte: u8| u32::from(byte & 0x3F);
        Ok(match *self.rest {
            [first @ 0xC2..0xE0, second @ 0x80..0xC0, ..] => ((bits(first) << 6) | bits(second), 2),
            [0xC0, 0x80, ..] => (0, 2),
            [first @ 0xE0..0xF0, second @ 0x80..0xC0, third @ 0x80..0xC0, ..]
                if first > 0xE0 || second >= 0xA0 =>
            {
                ((bits(first & 0xF) << 12) | (bits(second) << 6) | bits(third), 3)
            }
            [
                first @ 0xF0..0xF5,
                second @ 0x80..0xC0,
                third @ 0x80..0xC0,
                fourth @ 0x80..0xC0,
                ..,
            ] => {
                let high = (bits(first & 7) << 6) | bits(second);
                match (high << 12) | (bits(third) << 6) | bits(fourth) {
                    code @ 0x1_0000..=0x10_FFFF => (code, 4),
                    _ => (first.into(), 1),
                }
            }
            [0xC0 | 0xC2..0xF5]
            | [0xE0..0xF5, 0x80..0xC0]
            | [0xF0..0xF5, 0x80..0xC0, 0x80..0xC0]
                if !self.request.at_end =>
            {
                return Err(Status::Incomplete);
            }
            [byte, ..] => (byte.into(), 1),
            [] => return Err(Status::Incomplete),
        })
    }

    /// Hands each character of the source text to `write`, with the bytes to take for it.
    #[inline]
    pub fn each_unit(
        &mut self,
        keeps_ascii: bool,
        mut write: impl FnMut(&mut Self, usize, u16) -> Step,
    ) -> Step {
        loop {
            if keeps_ascii {
                self.copy_plain()?;
            }
            if self.rest.is_empty() {
                return Ok(());
            }
            let (code, length) = self.peek_utf8()?;
            match u16::try_from(code) {
                Ok(unit) => write(self, length, unit)?,
                Err(_) => {
                    let [high, low] = surrogates(code);
                    write(self, 0, high)?;
                    write(self, length, low)?;
                }
            }
        }
    }

    /// Fails with `status` if the caller asked to stop on errors.
    #[inline]
    pub fn tolerate(&self, status: Status) -> Step {
        if self.request.stop_on_error { Err(status) } else { Ok(()) }
    }

    #[inline]
    pub fn has_room(&self, bytes: usize, chars: usize) -> bool {
        bytes <= self.bytes_left && chars <= self.chars_left
    }
}

/// The two UTF-16 units of a code point above U+FFFF.
#[inline]
pub(super) fn surrogates(code: u32) -> [u16; 2] {
    [0xD800 | ((code - 0x1_0000) >> 10) as u16, 0xDC00 | (code & 0x3FF) as u16]
}
