//! The subcommands that make a changed copy of a string. Where nothing changes, they return the string itself.

use pinion_interp::{Interp, TclResult};
use pinion_value::text::{self, unicode};
use pinion_value::{Digits, Index, Value, check_size, interrupt, ops};

pub(super) fn repeat(_: &Interp, words: &[Value]) -> TclResult {
    /// A long result is made of blocks of about this size, so that it is written only once.
    const BLOCK: usize = 1 << 16;
    let (string, count) = (&words[1], words[2].as_i32()?.max(0) as usize);
    if count == 1 || string.is_empty() {
        return Ok(string.clone());
    }
    let mut digits = Digits::new();
    let text = string.text(&mut digits);
    check_size(text.len() * count)?;
    let per_block = BLOCK.div_ceil(text.len().max(1));
    let block = text.repeat(per_block.min(count));
    if count <= per_block {
        return Ok(block.into());
    }
    let mut pieces = vec![&block[..]; count / per_block];
    pieces.push(&block[..count % per_block * text.len()]);
    Ok(Value::joined(&pieces)?)
}

pub(super) fn replace(_: &Interp, words: &[Value]) -> TclResult {
    let (string, first, last) = (&words[1], words[2].as_index()?, words[3].as_index()?);
    let length = string.char_len();
    let end = length as i64 - 1;
    if last.resolve(end) < first.resolve(end).max(0) || first.resolve(end) > end {
        return Ok(string.clone());
    }
    let range = first.through(last, length);
    let replacement = words.get(4).cloned().unwrap_or_default();
    let Some(text) = string.existing_bytes() else {
        let parts = [ops::substring(string, 0..range.start), replacement, ops::substring(string, range.end..length)];
        return Ok(Value::concatenate(&parts)?);
    };
    let (before, after) = (&text[..string.byte_offset(range.start)], &text[string.byte_offset(range.end)..]);
    Ok(Value::joined(&[before, replacement.text(&mut Digits::new()), after])?)
}

pub(super) fn reverse(_: &Interp, words: &[Value]) -> TclResult {
    if let Some(bytes) = words[1].pure_byte_array() {
        return Ok(Value::byte_array(bytes.iter().rev().copied().collect()));
    }
    let mut digits = Digits::new();
    let text = words[1].text(&mut digits);
    let mut reversed: Vec<u8> = text.iter().rev().copied().collect();
    if !text.is_ascii() {
        let mut end = text.len();
        for (_, spelling) in text::code_points(text) {
            if spelling.len() > 1 {
                reversed[end - spelling.len()..end].reverse();
            }
            end -= spelling.len();
            interrupt::poll_at(end)?;
        }
    }
    Ok(reversed.into())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Case {
    Lower,
    Title,
    Upper,
}

impl Case {
    #[inline]
    fn change_ascii(self, text: &mut [u8]) {
        match (self, text) {
            (Self::Title, [initial, rest @ ..]) => {
                initial.make_ascii_uppercase();
                rest.make_ascii_lowercase();
            }
            (Self::Upper, text) => text.make_ascii_uppercase(),
            (_, text) => text.make_ascii_lowercase(),
        }
    }

    fn push_changed(self, out: &mut Vec<u8>, text: &[u8]) -> TclResult<()> {
        match self {
            _ if text.is_ascii() => {
                let start = out.len();
                out.extend_from_slice(text);
                self.change_ascii(&mut out[start..]);
                Ok(())
            }
            Self::Lower => push_mapped(out, text, unicode::to_lower),
            Self::Upper => push_mapped(out, text, unicode::to_upper),
            Self::Title => {
                let (initial, rest) = text.split_at(text::decode_code_point(text).1);
                unicode::push_mapped(out, initial, unicode::to_title);
                // Georgian capitals are used only for whole words, so they stay.
                let lower = |unit| {
                    if (0x1c90..0x1cc0).contains(&unit) { unit } else { unicode::to_lower(unit) }
                };
                push_mapped(out, rest, lower)
            }
        }
    }
}

fn push_mapped(out: &mut Vec<u8>, text: &[u8], map: impl Fn(u16) -> u16) -> TclResult<()> {
    for stretch in text::stretches(text) {
        interrupt::poll_if_long(stretch)?;
        unicode::push_mapped(out, stretch, &map);
    }
    Ok(())
}

/// Changes the case of a string, or of a range of it.
#[inline]
pub(super) fn change_case(words: &[Value], case: Case) -> TclResult {
    let string = &words[1];
    let text = string.bytes();
    let mut range = 0..text.len();
    if let Some(first) = words.get(2) {
        let length = string.char_len();
        let first = Index::Start(first.as_index()?.resolve(length as i64 - 1).clamp(0, length as i64) as i32);
        let characters = first.through(words.get(3).map_or(Ok(first), Value::as_index)?, length);
        range = string.byte_offset(characters.start)..string.byte_offset(characters.end);
    }
    let finish =
        |changed: &[u8]| Ok(if string.obj().is_some() && changed == text { string.clone() } else { changed.into() });
    if let Some(changed) = [0; 32].get_mut(..text.len()).filter(|_| text.is_ascii()) {
        changed.copy_from_slice(text);
        case.change_ascii(&mut changed[range]);
        return finish(changed);
    }
    let mut changed = Vec::with_capacity(text.len());
    changed.extend_from_slice(&text[..range.start]);
    case.push_changed(&mut changed, &text[range.clone()])?;
    changed.extend_from_slice(&text[range.end..]);
    finish(&changed)
}

pub(super) fn trim<const LEFT: bool, const RIGHT: bool>(_: &Interp, words: &[Value]) -> TclResult {
    let string = &words[1];
    match words.get(2).map(Value::bytes) {
        None => trimmed::<LEFT, RIGHT>(string, |code| code == 0 || u16::try_from(code).is_ok_and(unicode::is_space)),
        Some(set) if set.is_ascii() => {
            let members = set.iter().fold(0u128, |members, &byte| members | 1 << byte);
            trimmed::<LEFT, RIGHT>(string, |code| code < u128::BITS && members >> code & 1 != 0)
        }
        Some(set) => {
            let mut members: Vec<u32> = text::code_points(set).map(|(code, _)| code).collect();
            members.sort_unstable();
            trimmed::<LEFT, RIGHT>(string, |code| members.binary_search(&code).is_ok())
        }
    }
}

#[inline]
fn trimmed<const LEFT: bool, const RIGHT: bool>(string: &Value, is_unwanted: impl Fn(u32) -> bool) -> TclResult {
    let mut digits = Digits::new();
    let whole = string.text(&mut digits);
    let mut kept = whole;
    while LEFT
        && !kept.is_empty()
        && let (code, width) = text::decode_code_point(kept)
        && is_unwanted(code)
    {
        kept = &kept[width..];
        interrupt::poll_at(kept.len())?;
    }
    while RIGHT
        && !kept.is_empty()
        && let (code, width) = text::decode_last_code_point(kept)
        && is_unwanted(code)
    {
        kept = &kept[..kept.len() - width];
        interrupt::poll_at(kept.len())?;
    }
    Ok(if kept.len() == whole.len() { string.clone() } else { kept.into() })
}
