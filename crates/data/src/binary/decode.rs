//! `binary decode`.

use pinion_value::{Error, interrupt, text};

use super::encode::BASE64_DIGITS;
use crate::specifier::{HEX_DIGITS, quoting_character};

/// Marks a byte that is not a digit in a table of values. No digit's value has this bit.
const NOT_A_DIGIT: u8 = 0x80;

static BASE64_VALUES: [u8; 256] = values_of(&[BASE64_DIGITS]);
static HEX_VALUES: [u8; 256] = values_of(&[HEX_DIGITS, b"0123456789ABCDEF"]);

const fn values_of(mut alphabets: &[&[u8]]) -> [u8; 256] {
    let mut values = [NOT_A_DIGIT; 256];
    while let [digits, others @ ..] = alphabets {
        let mut value = 0;
        while value < digits.len() {
            values[digits[value] as usize] = value as u8;
            value += 1;
        }
        alphabets = others;
    }
    values
}

/// Decodes whole groups of digits until it meets anything else, and returns how much of `text` that was.
#[inline]
fn take_groups<const DIGITS: usize, const BYTES: usize>(
    text: &[u8],
    values: &[u8; 256],
    join: impl Fn([u8; DIGITS]) -> [u8; BYTES],
    bytes: &mut Vec<u8>,
) -> usize {
    const BATCH: usize = 32;
    let mut taken = 0;
    for batch in text.as_chunks::<DIGITS>().0.chunks(BATCH) {
        let (mut decoded, mut count) = ([[0; BYTES]; BATCH], 0);
        for mut group in batch.iter().copied() {
            let mut all_bits = 0;
            for digit in &mut group {
                *digit = values[usize::from(*digit)];
                all_bits |= *digit;
            }
            if all_bits & NOT_A_DIGIT != 0 {
                break;
            }
            decoded[count] = join(group);
            count += 1;
        }
        bytes.extend_from_slice(decoded[..count].as_flattened());
        taken += count * DIGITS;
        if count < BATCH {
            break;
        }
    }
    taken
}

pub(super) fn hex(text: &[u8], strict: bool) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::with_capacity(text.len() / 2);
    let join = |[high, low]: [u8; 2]| [high << 4 | low];
    let mut high = None;
    for position in take_groups(text, &HEX_VALUES, join, &mut bytes)..text.len() {
        interrupt::poll_at(position)?;
        match (HEX_VALUES[usize::from(text[position])], high) {
            (NOT_A_DIGIT, _) if !strict && text::is_space(text[position]) => {}
            (NOT_A_DIGIT, _) => return Err(invalid("hexadecimal digit", text, position)),
            (value, None) => high = Some(value),
            (value, Some(first)) => {
                bytes.extend(join([first, value]));
                high = None;
            }
        }
    }
    Ok(bytes)
}

pub(super) fn base64(text: &[u8], strict: bool) -> Result<Vec<u8>, Error> {
    let invalid = |position| Err(invalid("base64 character", text, position));
    let mut bytes = Vec::with_capacity(text.len() / 4 * 3 + 2);
    let (mut group, mut filled) = ([0; 4], 0);
    let mut next = 0;
    loop {
        if filled == 0 {
            next += take_groups(&text[next..], &BASE64_VALUES, join_sextets, &mut bytes);
        }
        let (position, Some(&letter)) = (next, text.get(next)) else { break };
        interrupt::poll_at(position)?;
        next += 1;
        let mut value = BASE64_VALUES[usize::from(letter)];
        if value == NOT_A_DIGIT {
            match (letter, filled, strict) {
                (b'=', 0, false) => value = 0,
                (b'=', _, false) => break,
                (b'=', 2.., true) => {
                    // Padding may fill the group, and must end the text.
                    let padding = &text[position..text.len().min(position + 4 - filled)];
                    if padding.last() != Some(&b'=') || position + padding.len() < text.len() {
                        return invalid(position + padding.len() - 1);
                    }
                    break;
                }
                (_, _, true) => return invalid(position),
                (_, _, false) => continue,
            }
        }
        group[filled] = value;
        filled = (filled + 1) % 4;
        if filled == 0 {
            bytes.extend_from_slice(&join_sextets(group));
        }
    }
    if strict && filled == 1 {
        return invalid(text.len() - 1);
    }
    bytes.extend_from_slice(&join_sextets(group)[..filled.saturating_sub(1)]);
    Ok(bytes)
}

pub(super) fn uuencode(text: &[u8], strict: bool) -> Result<Vec<u8>, Error> {
    let is_digit = |letter: u8| (b' '..=b'`').contains(&letter);
    let value = |letter: u8| letter.wrapping_sub(b' ') & 63;
    let invalid = |position| Err(invalid("uuencode character", text, position));
    let short = || Err(Error::new("short uuencode data").with_code(["TCL", "BINARY", "DECODE", "SHORT"]));
    let mut bytes = Vec::with_capacity(text.len() / 4 * 3);
    let mut letters = text.iter().copied().enumerate().peekable();
    while let Some((position, count)) = letters.next() {
        interrupt::poll()?;
        if !is_digit(count) {
            if strict || !text::is_space(count) {
                return invalid(position);
            }
            continue;
        }
        let mut wanted = usize::from(value(count));
        loop {
            let (mut group, mut filled) = ([0; 4], 0);
            while filled < 4
                && let Some((position, letter)) = letters.next()
            {
                group[filled] = letter;
                match letter {
                    _ if is_digit(letter) => filled += 1,
                    b'\n' if strict => return short(),
                    _ if strict && !text::is_space(letter) => return invalid(position),
                    _ => {}
                }
            }
            bytes.extend_from_slice(&join_sextets(group.map(value))[..wanted.min(3)]);
            wanted = wanted.saturating_sub(3);
            if wanted == 0 || letters.peek().is_none() {
                break;
            }
        }
        if strict && wanted > 0 {
            return short();
        }
        letters.next_if(|&(_, letter)| letter == b'\n');
    }
    Ok(bytes)
}

#[inline]
fn join_sextets(sextets: [u8; 4]) -> [u8; 3] {
    let [_, bytes @ ..] = sextets.iter().fold(0, |bits, &sextet| bits << 6 | u32::from(sextet)).to_be_bytes();
    bytes
}

fn invalid(what: &str, text: &[u8], position: usize) -> Error {
    let mut message = quoting_character(&format!("invalid {what}"), text::decode(&text[position..]).0);
    message.extend_from_slice(format!(" at position {position}").as_bytes());
    Error::new(message).with_code(["TCL", "BINARY", "DECODE", "INVALID"])
}
