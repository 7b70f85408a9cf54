//! The encodings that need no table: `utf-8`, `unicode` and `identity`.

use super::output::{Character, Step, Transfer, plain_prefix, surrogates};
use super::{Codec, Progress, Request, State, Status};

pub(super) struct Utf8;

/// Copies the leading text that is the same in UTF-8 and in internal form, as far as it fits.
#[inline]
fn copy_common_text(transfer: &mut Transfer) -> Step {
    let window = transfer.window();
    let (mut length, mut continuations) = (0, 0);
    loop {
        let (size, extra) = match window[length..] {
            [1..0x80, ..] => (plain_prefix(&window[length..]), 0),
            [0xC2..0xE0, 0x80..0xC0, ..] => (2, 1),
            [0xE1..=0xEC | 0xEE | 0xEF, 0x80..0xC0, 0x80..0xC0, ..]
            | [0xE0, 0xA0..0xC0, 0x80..0xC0, ..]
            | [0xED, 0x80..0xA0, 0x80..0xC0, ..] => (3, 2),
            _ => return transfer.replace(length, &window[..length], length - continuations),
        };
        length += size;
        continuations += extra;
    }
}

impl Codec for Utf8 {
    /// When only the first half of a surrogate pair fits, the last byte of its sequence stays in the
    /// source and the state holds the second half.
    fn decode(&self, source: &[u8], request: Request, state: &mut State, target: &mut Vec<u8>) -> Progress {
        Transfer::run(source, request, target, |transfer| {
            if state.0 != 0 && !source.is_empty() {
                transfer.replace_with_unit(1, state.0 as u16)?;
                state.0 = 0;
            }
            loop {
                copy_common_text(transfer)?;
                if transfer.rest.is_empty() {
                    return Ok(());
                }
                let (code, length) = transfer.peek_utf8()?;
                if let Ok(unit) = u16::try_from(code) {
                    if length == 1 && unit >= 0x80 {
                        transfer.tolerate(Status::Malformed)?;
                    }
                    transfer.replace_with_unit(length, unit)?;
                } else {
                    let [high, low] = surrogates(code);
                    transfer.replace_with_unit(3, high)?;
                    state.0 = low.into();
                    transfer.replace_with_unit(1, low)?;
                    state.0 = 0;
                }
            }
        })
    }

    fn encode(&self, source: &[u8], request: Request, _: &mut State, target: &mut Vec<u8>) -> Progress {
        Transfer::run(source, request, target, |transfer| {
            loop {
                copy_common_text(transfer)?;
                if transfer.rest.is_empty() {
                    return Ok(());
                }
                let (mut code, mut length) = transfer.peek_utf8()?;
                if let [0xED, 0xA0..0xB0, _, 0xED, second @ 0xB0..0xC0, third @ 0x80..0xC0, ..] = *transfer.rest
                    && length == 3
                {
                    let low = (u32::from(second & 0xF) << 6) | u32::from(third & 0x3F);
                    (code, length) = (0x1_0000 + ((code & 0x3FF) << 10) + low, 6);
                }
                match char::from_u32(code) {
                    Some(character) => {
                        transfer.replace(length, character.encode_utf8(&mut [0; 4]).as_bytes(), 1)?;
                    }
                    None => transfer.replace_with_unit(length, code as u16)?,
                }
            }
        })
    }

    fn extends_ascii(&self) -> bool {
        true
    }
}

/// UTF-16 in the machine's byte order.
pub(super) struct Utf16;

impl Codec for Utf16 {
    fn decode(&self, source: &[u8], request: Request, _: &mut State, target: &mut Vec<u8>) -> Progress {
        Transfer::run(source, request, target, |transfer| {
            // The first half of a surrogate pair waits for the second.
            let peek = |bytes: &[u8]| {
                let unit = u16::from_ne_bytes(*bytes.first_chunk()?);
                (bytes.len() >= 4 || !(0xD800..0xDC00).contains(&unit)).then(|| (2, Character::as_text(unit)))
            };
            while let Some((read, character)) = peek(transfer.rest) {
                transfer.replace_with(read, character)?;
                transfer.batch(false, peek)?;
            }
            if transfer.rest.is_empty() { Ok(()) } else { Err(Status::Incomplete) }
        })
    }

    fn encode(&self, source: &[u8], request: Request, _: &mut State, target: &mut Vec<u8>) -> Progress {
        Transfer::run(source, request, target, |transfer| {
            let spell = |unit: u16| Character::pair(unit.to_ne_bytes());
            transfer.each_unit(
                false,
                |unit| Some(spell(unit)),
                |transfer, read, unit| transfer.replace_with(read, spell(unit)),
            )
        })
    }

    fn null_size(&self) -> usize {
        2
    }
}

/// Internal text as it is.
pub(super) struct Identity;

impl Codec for Identity {
    fn decode(&self, source: &[u8], request: Request, _: &mut State, target: &mut Vec<u8>) -> Progress {
        Transfer::run(source, request, target, |transfer| {
            let window = transfer.window();
            transfer.replace(window.len(), window, window.len())?;
            if transfer.rest.is_empty() { Ok(()) } else { Err(Status::NoSpace) }
        })
    }

    fn encode(&self, source: &[u8], request: Request, state: &mut State, target: &mut Vec<u8>) -> Progress {
        self.decode(source, request, state, target)
    }

    fn extends_ascii(&self) -> bool {
        true
    }
}
