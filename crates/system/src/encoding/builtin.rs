//! The encodings that are built in. `tables.txt` describes most, and explains its own notation.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::Encoding;
use super::escape::{Escaped, Mode};
use super::table::Table;
use super::unicode::{Identity, Utf8, Utf16};

static TABLES: &str = pinion_value::include_apart!("tables.txt");

pub(super) static UTF8: LazyLock<Encoding> = LazyLock::new(|| Encoding::new("utf-8", Utf8));
pub(super) static LATIN1: LazyLock<Encoding> =
    LazyLock::new(|| Encoding::from_table("iso8859-1", read_table("map 01-FF=1")));

/// The tables of the Japanese escape encodings that follow their single-byte ones.
const DOUBLE_BYTE_MODES: [(&str, &str); 5] = [
    ("jis0208", "\x1b$B"),
    ("jis0208", "\x1b$@"),
    ("jis0212", "\x1b$(D"),
    ("gb2312", "\x1b$A"),
    ("ksc5601", "\x1b$(C"),
];

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    let tables = TABLES.lines().filter_map(|line| line.strip_prefix('[')?.strip_suffix(']'));
    let others = ["utf-8", "iso8859-1", "unicode", "identity", "iso2022", "iso2022-jp", "iso2022-kr"];
    others.into_iter().chain(tables)
}

/// The encodings that no file can replace.
pub(super) fn fundamental(name: &str) -> Option<Encoding> {
    Some(match name {
        "utf-8" => Encoding::utf8(),
        "iso8859-1" => Encoding::latin1(),
        "unicode" => Encoding::new(name, Utf16),
        "identity" => Encoding::new(name, Identity),
        _ => return None,
    })
}

#[cold]
pub(super) fn load(name: &str) -> Option<Encoding> {
    let escaped = |opening: &str, first: &[(&str, &str)], more: &[(&str, &str)]| {
        let modes = first.iter().chain(more).map(|(table, sequence)| Mode::new(table, sequence.as_bytes()));
        Encoding::new(name, Escaped { opening: opening.into(), closing: Vec::new(), modes: modes.collect() })
    };
    Some(match name {
        "iso2022" => {
            let first = [("iso8859-1", "\x1b(B"), ("jis0201", "\x1b(J"), ("gb1988", "\x1b(T")];
            escaped("", &[&first[..], &DOUBLE_BYTE_MODES].concat(), &[("jis0208", "\x1b&@\x1b$B")])
        }
        "iso2022-jp" => escaped("", &[("ascii", "\x1b(B"), ("jis0201", "\x1b(J")], &DOUBLE_BYTE_MODES),
        "iso2022-kr" => escaped("\x1b$)C", &[("iso8859-1", "\x0f"), ("ksc5601", "\x0e")], &[]),
        _ => {
            let mut sections = TABLES.split("\n[").filter_map(|section| section.split_once("]\n"));
            Encoding::from_table(name, read_table(sections.find(|section| section.0 == name)?.1))
        }
    })
}

fn read_table(description: &str) -> Table {
    let mut table = Table::new();
    for line in description.lines() {
        let mut words = line.split(' ');
        match (words.next(), line.split(' ').nth(1).unwrap_or_default()) {
            (Some("fallback"), code) => table.fallback = hexadecimal(code),
            (Some("leads"), _) => {
                words.flat_map(range).for_each(|byte| table.leads[usize::from(byte)] = true);
            }
            (Some("take"), base) => take(&mut table, base, words.skip(1).flat_map(range)),
            (Some("map"), _) => words.flat_map(run).for_each(|(code, character)| table.set(code, character)),
            (Some("text"), first) => {
                let characters = words.skip(1).flat_map(str::encode_utf16);
                (hexadecimal(first)..).zip(characters).for_each(|(code, character)| table.set(code, character));
            }
            (Some("back"), _) => table.preferred_codes.extend(words.flat_map(run)),
            _ => {}
        }
    }
    table
}

/// Copies codes from a WHATWG encoding. `NAME/7` is its two-byte codes without their high bits, and
/// `NAME/8F` likewise those that follow the byte 8F.
fn take(table: &mut Table, base: &str, codes: impl Iterator<Item = u16>) {
    let (label, variant) = base.split_once('/').unwrap_or((base, ""));
    let base = encoding_rs::Encoding::for_label(label.as_bytes()).expect("tables.txt names known encodings");
    for code in codes.filter(|code| variant.is_empty() || code & 0x8080 == 0) {
        let [high, low] = (if variant.is_empty() { code } else { code | 0x8080 }).to_be_bytes();
        let skipped = if variant == "8F" { 0 } else { 1 + usize::from(high == 0) };
        let mut units = [0; 4];
        let mut decoder = base.new_decoder_without_bom_handling();
        let outcome = decoder.decode_to_utf16_without_replacement(&[0x8F, high, low][skipped..], &mut units, true);
        if let (encoding_rs::DecoderResult::InputEmpty, _, 1) = outcome {
            table.set(code, units[0]);
        }
    }
}

fn hexadecimal(digits: &str) -> u16 {
    u16::from_str_radix(digits, 16).expect("tables.txt holds well-formed numbers")
}

fn range(word: &str) -> RangeInclusive<u16> {
    let (first, last) = word.split_once('-').unwrap_or((word, word));
    hexadecimal(first)..=hexadecimal(last)
}

/// The pairs that `RANGE=FIRST` stands for.
fn run(word: &str) -> impl Iterator<Item = (u16, u16)> {
    let (keys, first) = word.split_once('=').unwrap_or_default();
    range(keys).zip(hexadecimal(first)..=u16::MAX)
}
