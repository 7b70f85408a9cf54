//! Reads the text of a script from its file, however an editor saved it.

use std::borrow::Cow;

use pinion_value::search;

use super::{Encoding, Request, State, Status, builtin, registry};
use crate::channel::translate_all_line_ends;

/// A script ends here, so that other data can follow it.
const CONTROL_Z: u8 = 0x1A;
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Without an explicit encoding, a byte-order mark decides, and failing that the system encoding.
pub fn decode_script(contents: &[u8], explicit: Option<&Encoding>) -> Vec<u8> {
    let text = match (explicit, contents) {
        (Some(encoding), _) => decode(encoding, contents),
        (None, [0xFF, 0xFE, rest @ ..]) => decode_utf16(rest, u16::from_le_bytes).into(),
        (None, [0xFE, 0xFF, rest @ ..]) => decode_utf16(rest, u16::from_be_bytes).into(),
        (None, _) => match registry::system() {
            system if system != Encoding::utf8() && !contents.starts_with(BYTE_ORDER_MARK) => decode(&system, contents),
            _ => decode_utf8_or_windows(before_end(contents)).into(),
        },
    };
    let text = before_end(&text);
    let mut text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text).to_vec();
    translate_all_line_ends(&mut text);
    text
}

fn before_end(bytes: &[u8]) -> &[u8] {
    &bytes[..search::memchr(CONTROL_Z, bytes).unwrap_or(bytes.len())]
}

fn decode<'a>(encoding: &Encoding, contents: &'a [u8]) -> Cow<'a, [u8]> {
    encoding.decode_all(if encoding.extends_ascii() { before_end(contents) } else { contents })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let mut text = Vec::with_capacity(bytes.len());
    bytes.as_chunks().0.iter().for_each(|&pair| pinion_value::text::push(&mut text, unit(pair)));
    text
}

/// Windows-1252 has curly quotes, dashes and the like where Tcl would read control characters. Some of
/// its pairs, such as `É”`, are also UTF-8, so the majority decides what those mean.
fn is_windows_text(bytes: &[u8]) -> bool {
    let (mut sequences, mut strays, mut has_punctuation) = (0, 0, false);
    for chunk in bytes.utf8_chunks() {
        sequences += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        strays += chunk.invalid().len();
        has_punctuation |= chunk.invalid().iter().any(|&byte| byte < 0xA0);
    }
    has_punctuation && strays >= sequences
}

/// Bytes that are not UTF-8 are read as Windows-1252.
fn decode_utf8_or_windows(bytes: &[u8]) -> Vec<u8> {
    let (mut text, mut rest, mut windows) = (Vec::with_capacity(bytes.len()), bytes, None);
    let strictly = Request { stop_on_error: true, ..Request::WHOLE };
    loop {
        let progress = Encoding::utf8().decode(rest, strictly, &mut State::default(), &mut text);
        if progress.status == Status::Done {
            return text;
        }
        let is_first_stray = windows.is_none();
        let windows = windows.get_or_insert_with(|| builtin::load("cp1252").unwrap_or_else(Encoding::latin1));
        if is_first_stray && is_windows_text(bytes) {
            return windows.decode_all(bytes).into_owned();
        }
        windows.decode(&rest[progress.read..][..1], Request::WHOLE, &mut State::default(), &mut text);
        rest = &rest[progress.read + 1..];
    }
}
