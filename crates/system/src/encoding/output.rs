//! What every codec needs: a bounded output, and characters read from and written as internal text.

use super::{Progress, Request, Status};

/// The length of the leading bytes from 1 to 127, which most encodings leave alone.
#[inline]
pub fn plain_prefix(bytes: &[u8]) -> usize {
    let is_plain = |byte: &u8| *byte as i8 > 0;
    let mut length = 0;
    // Folding a whole block, with no early exit, lets the compiler use vector instructions.
    while let Some(block) = bytes[length..].first_chunk::<32>()
        && block.iter().fold(true, |all, byte| all & is_plain(byte))
    {
        length += 32;
    }
    while let Some(word) = bytes[length..].first_chunk() {
        let plain = plain_prefix_of_word(word);
        if plain < 8 {
            return length + plain;
        }
        length += 8;
    }
    length + bytes[length..].iter().take_while(|byte| is_plain(byte)).count()
}

#[inline(always)]
fn plain_prefix_of_word(bytes: &[u8; 8]) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    let word = u64::from_le_bytes(*bytes);
    ((word | word.wrapping_sub(ONES)) & (ONES << 7)).trailing_zeros() as usize / 8
}

/// One character's bytes, the first of them lowest.
#[derive(Clone, Copy)]
pub(super) struct Character {
    pub bytes: u32,
    pub length: usize,
}

impl Character {
    #[inline(always)]
    pub fn as_text(unit: u16) -> Character {
        let unit = u32::from(unit);
        let (low, middle) = (unit & 0x3F, (unit >> 6) & 0x3F);
        match unit {
            1..0x80 => Character { bytes: unit, length: 1 },
            0 | 0x80..0x800 => Character { bytes: 0x80C0 | middle | (low << 8), length: 2 },
            _ => Character { bytes: 0x80_80E0 | (unit >> 12) | (middle << 8) | (low << 16), length: 3 },
        }
    }

    #[inline(always)]
    pub fn pair(bytes: [u8; 2]) -> Character {
        Character { bytes: u16::from_le_bytes(bytes).into(), length: 2 }
    }
}

/// The length and value of the well-formed character that begins internal text.
#[inline(always)]
fn peek_unit(text: &[u8]) -> Option<(usize, u16)> {
    let bits = |byte: u8| u16::from(byte & 0x3F);
    let first = *text.first()?;
    if first < 0x80 {
        return Some((1, first.into()));
    }
    match *text {
        [0xC2..0xE0, second @ 0x80..0xC0, ..] | [0xC0, second @ 0x80, ..] => {
            Some((2, (bits(first) << 6) | bits(second)))
        }
        [0xE0..0xF0, second @ 0x80..0xC0, third @ 0x80..0xC0, ..] if first > 0xE0 || second >= 0xA0 => {
            Some((3, (bits(first) << 12) | (bits(second) << 6) | bits(third)))
        }
        _ => None,
    }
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
        self.replace_with(read, Character::as_text(unit))
    }

    #[inline]
    pub fn replace_with(&mut self, read: usize, character: Character) -> Step {
        self.replace(read, &character.bytes.to_le_bytes()[..character.length], 1)
    }

    /// Converts a batch of ordinary characters with one check of the limits. `convert` gives the length
    /// and the replacement of the character that begins its argument, or `None` to end the batch.
    #[inline(always)]
    pub fn batch(&mut self, keeps_ascii: bool, convert: impl Fn(&[u8]) -> Option<(usize, Character)>) -> Step {
        const SIZE: usize = 256;
        let count = SIZE.min(self.chars_left).min(self.bytes_left / 4);
        let (mut buffer, mut rest, mut written, mut chars) = ([0; 4 * SIZE], self.rest, 0, 0);
        while chars < count
            && let Some((read, character)) = convert(rest)
        {
            buffer[written..written + 4].copy_from_slice(&character.bytes.to_le_bytes());
            (rest, written, chars) = (&rest[read..], written + character.length, chars + 1);
            if keeps_ascii
                && chars + 8 <= count
                && let Some(word) = rest.first_chunk()
            {
                let plain = plain_prefix_of_word(word);
                buffer[written..written + 8].copy_from_slice(word);
                (rest, written, chars) = (&rest[plain..], written + plain, chars + plain);
            }
        }
        self.replace(self.rest.len() - rest.len(), &buffer[..written], chars)
    }

    /// Reads the next UTF-8 sequence: its code point and length. A byte that begins no well-formed
    /// sequence stands for itself.
    #[inline]
    pub fn peek_utf8(&self) -> Step<(u32, usize)> {
        if let Some((length, unit)) = peek_unit(self.rest) {
            return Ok((unit.into(), length));
        }
        let bits = |byte: u8| u32::from(byte & 0x3F);
        Ok(match *self.rest {
            [first @ 0xF0..0xF5, second @ 0x80..0xC0, third @ 0x80..0xC0, fourth @ 0x80..0xC0, ..] => {
                let high = (bits(first & 7) << 6) | bits(second);
                match (high << 12) | (bits(third) << 6) | bits(fourth) {
                    code @ 0x1_0000..=0x10_FFFF => (code, 4),
                    _ => (first.into(), 1),
                }
            }
            [0xC0 | 0xC2..0xF5] | [0xE0..0xF5, 0x80..0xC0] | [0xF0..0xF5, 0x80..0xC0, 0x80..0xC0]
                if !self.request.at_end =>
            {
                return Err(Status::Incomplete);
            }
            [byte, ..] => (byte.into(), 1),
            [] => return Err(Status::Incomplete),
        })
    }

    /// Hands each character of the source text to `write`, with the bytes to take for it, except those for
    /// which `ordinary` has the answer.
    #[inline(always)]
    pub fn each_unit(
        &mut self,
        keeps_ascii: bool,
        ordinary: impl Fn(u16) -> Option<Character>,
        mut write: impl FnMut(&mut Self, usize, u16) -> Step,
    ) -> Step {
        loop {
            if keeps_ascii {
                self.copy_plain()?;
            }
            self.batch(keeps_ascii, |text| peek_unit(text).and_then(|(length, unit)| Some((length, ordinary(unit)?))))?;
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
