//! Encodings given by a table, in which a character is one byte or a lead byte and one more.

use std::sync::OnceLock;

use super::output::{Character, Step, Transfer};
use super::{Codec, Progress, Request, State, Status};

/// A code is a byte, or a lead byte times 256 plus the next. In both directions 0 means "none",
/// except for the code and the character 0.
pub(super) struct Table {
    pub leads: [bool; 256],
    /// The character of each code; codes past the end have none.
    pub characters: Vec<u16>,
    /// The code that stands for characters that have none.
    pub fallback: u16,
    /// Pairs of character and code that override the inverse of `characters`.
    pub preferred_codes: Vec<(u16, u16)>,
    /// The code of each character, built when text is first encoded.
    codes: OnceLock<Vec<u16>>,
    extends_ascii: OnceLock<bool>,
}

impl Table {
    pub fn new() -> Table {
        Table {
            leads: [false; 256],
            characters: vec![0; 256],
            fallback: b'?'.into(),
            preferred_codes: Vec::new(),
            codes: OnceLock::new(),
            extends_ascii: OnceLock::new(),
        }
    }

    pub fn set(&mut self, code: u16, character: u16) {
        let code = usize::from(code);
        if code >= self.characters.len() {
            self.characters.resize((code | 0xFF) + 1, 0);
        }
        self.characters[code] = character;
    }

    /// Reads the next code of a source that is not empty: its character, or 0, and its length.
    #[inline]
    pub fn peek(&self, source: &[u8]) -> Step<(u16, usize)> {
        let first = usize::from(source[0]);
        if !self.leads[first] {
            return Ok((self.characters[first], 1));
        }
        let second = *source.get(1).ok_or(Status::Incomplete)?;
        Ok((self.characters.get((first << 8) | usize::from(second)).copied().unwrap_or(0), 2))
    }

    /// The code of a character, if it has one.
    #[inline]
    pub fn code(&self, character: u16) -> Option<u16> {
        let code = self.codes.get_or_init(|| self.invert()).get(usize::from(character));
        code.copied().filter(|&code| code != 0).or((character == 0).then_some(0))
    }

    fn invert(&self) -> Vec<u16> {
        let mapped = self.characters.iter().copied().zip(0..=u16::MAX).filter(|pair| pair.0 != 0);
        let pairs = mapped.chain(self.preferred_codes.iter().copied());
        let highest = pairs.clone().map(|pair| pair.0).max().unwrap_or(0);
        let mut codes = vec![0; usize::from(highest) + 1];
        for (character, code) in pairs {
            codes[usize::from(character)] = code;
        }
        codes
    }

    /// The bytes of a code.
    #[inline]
    pub fn spell(&self, code: u16) -> Character {
        let [high, low] = code.to_be_bytes();
        if self.leads[usize::from(high)] {
            Character::pair([high, low])
        } else {
            Character { bytes: low.into(), length: 1 }
        }
    }
}

impl Codec for Table {
    fn decode(&self, source: &[u8], request: Request, _: &mut State, target: &mut Vec<u8>) -> Progress {
        let keeps_ascii = self.extends_ascii();
        Transfer::run(source, request, target, |transfer| {
            loop {
                if keeps_ascii {
                    transfer.copy_plain()?;
                }
                transfer.batch(keeps_ascii, |bytes| {
                    let (character, length) = bytes.first().and_then(|_| self.peek(bytes).ok())?;
                    (character != 0).then(|| (length, Character::as_text(character)))
                })?;
                let Some(&first) = transfer.rest.first() else { return Ok(()) };
                match self.peek(transfer.rest)? {
                    (0, _) if first != 0 => {
                        transfer.tolerate(Status::Malformed)?;
                        transfer.replace_with_unit(1, first.into())?;
                    }
                    (character, length) => transfer.replace_with_unit(length, character)?,
                }
            }
        })
    }

    fn encode(&self, source: &[u8], request: Request, _: &mut State, target: &mut Vec<u8>) -> Progress {
        Transfer::run(source, request, target, |transfer| {
            let codes = &self.codes.get_or_init(|| self.invert())[..];
            let ordinary = |character: u16| {
                codes.get(usize::from(character)).filter(|&&code| code != 0).map(|&code| self.spell(code))
            };
            transfer.each_unit(self.extends_ascii(), ordinary, |transfer, read, character| {
                let code = match self.code(character) {
                    Some(code) => code,
                    None => transfer.tolerate(Status::Unrepresentable).map(|()| self.fallback)?,
                };
                transfer.replace_with(read, self.spell(code))
            })
        })
    }

    fn null_size(&self) -> usize {
        if self.leads[0] { 2 } else { 1 }
    }

    fn extends_ascii(&self) -> bool {
        *self.extends_ascii.get_or_init(|| {
            let is_ascii = |character: u16| (1..0x80).contains(&character);
            let mut pairs = self.characters.iter().copied().zip(0..=u16::MAX);
            let is_preferred = |character| self.preferred_codes.contains(&(character, character));
            !self.leads[..0x80].contains(&true)
                && self.preferred_codes.iter().all(|&(character, code)| !is_ascii(character) || character == code)
                && pairs.all(|(character, code)| match code {
                    1..0x80 => character == code,
                    _ if character != 0 && code > 0xFF && matches!(code as u8, b'\n' | b'\r') => false,
                    _ => !is_ascii(character) || is_preferred(character),
                })
        })
    }
}
