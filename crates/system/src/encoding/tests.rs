//! Properties that hold for every encoding, on seeded random input.

use super::{Direction, Encoding, Request, State, Status, find, names};

fn random_bytes(seed: u64, length: usize) -> Vec<u8> {
    const INTERESTING: [&[u8]; 8] = [
        b"\x1b$B",
        b"\x1b(B",
        b"\x0e",
        b"\0",
        b"plain",
        "\u{e9}".as_bytes(),
        "\u{4e4e}".as_bytes(),
        "\u{1f602}".as_bytes(),
    ];
    let (mut state, mut bytes) = (seed, Vec::new());
    while bytes.len() < length {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        match INTERESTING.get((state >> 60) as usize) {
            Some(sequence) => bytes.extend_from_slice(sequence),
            None => bytes.push((state >> 40) as u8),
        }
    }
    bytes
}

fn all() -> impl Iterator<Item = Encoding> {
    names().into_iter().map(|name| find(name.as_bytes()).unwrap())
}

/// Converts with the source arriving `step` bytes at a time, and at most `max_chars` from each call.
fn in_pieces(encoding: &Encoding, convert: Direction, source: &[u8], step: usize, max_chars: usize) -> Vec<u8> {
    let (mut state, mut target, mut start, mut end, mut at_start) = (State::default(), Vec::new(), 0, 0, true);
    loop {
        let request = Request { at_start, at_end: end == source.len(), max_chars, ..Request::MIDDLE };
        let progress = convert(&**encoding, &source[start..end], request, &mut state, &mut target);
        assert!(progress.chars <= max_chars);
        (start, at_start) = (start + progress.read, false);
        match progress.status {
            Status::NoSpace => {}
            _ if request.at_end => return target,
            _ => end = source.len().min(end + step),
        }
    }
}

#[test]
fn there_are_83() {
    assert_eq!(all().count(), 83);
}

#[test]
fn decoding_in_pieces_equals_decoding_at_once() {
    for (encoding, seed) in all().zip(1..) {
        let source = random_bytes(seed, 600);
        for (step, max_chars) in [(1, usize::MAX), (7, 1), (64, 5)] {
            let pieces = in_pieces(&encoding, <dyn super::Codec>::decode, &source, step, max_chars);
            assert_eq!(pieces, *encoding.decode_all(&source), "{}", encoding.name());
        }
    }
}

#[test]
fn encoding_a_few_characters_at_a_time_equals_encoding_at_once() {
    for (encoding, seed) in all().zip(1..) {
        let text = Encoding::utf8().decode_all(&random_bytes(seed, 600)).into_owned();
        let pieces = in_pieces(&encoding, <dyn super::Codec>::encode, &text, text.len(), 3);
        assert_eq!(pieces, *encoding.encode_all(&text), "{}", encoding.name());
    }
}

#[test]
fn text_survives_the_unicode_encodings() {
    for name in ["utf-8", "unicode", "identity"] {
        let encoding = find(name.as_bytes()).unwrap();
        let text = Encoding::utf8().decode_all(&random_bytes(7, 5000)).into_owned();
        assert_eq!(encoding.decode_all(&encoding.encode_all(&text)), text, "{name}");
    }
}
