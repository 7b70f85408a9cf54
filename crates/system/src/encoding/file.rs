//! Users' `.enc` files, in the format that the manual page of `Tcl_GetEncoding` gives.

use pinion_value::Value;

use super::escape::{Escaped, Mode};
use super::table::Table;
use super::{Encoding, registry};
use crate::fs::{self, Filter, path};

fn directories() -> Vec<Value> {
    registry::search_path().as_list().map(|list| list.to_vec()).unwrap_or_default()
}

/// The contents of the first file on the search path for this encoding.
#[cold]
pub(super) fn read(name: &str) -> Option<Vec<u8>> {
    directories().iter().find_map(|directory| {
        let file = path::child(directory.bytes(), format!("{name}.enc").as_bytes());
        fs::owner(&file).ok()?.read(None, &file).ok()
    })
}

/// The encodings that have a file on the search path.
pub(super) fn names() -> impl Iterator<Item = String> {
    let listings = directories()
        .into_iter()
        .filter_map(|directory| fs::glob::list(None, &directory, b"*.enc", Filter::default()).ok());
    listings.flatten().filter_map(|file| Some(file.to_string().rsplit('/').next()?.strip_suffix(".enc")?.to_owned()))
}

#[cold]
pub(super) fn parse(name: &str, contents: &[u8]) -> Option<Encoding> {
    let text = String::from_utf8_lossy(contents);
    let mut lines = text.lines().skip_while(|line| line.starts_with('#'));
    match lines.next()?.bytes().next()? {
        b'E' => Some(Encoding::new(name, parse_escaped(lines)?)),
        kind @ (b'S' | b'D' | b'M') => Some(Encoding::from_table(name, parse_table(kind, lines)?)),
        _ => None,
    }
}

fn parse_escaped<'a>(lines: impl Iterator<Item = &'a str>) -> Option<Escaped> {
    let mut escaped = Escaped::default();
    for line in lines {
        let Ok(words) = Value::from(line).as_list() else { continue };
        let [key, sequence, ..] = &words[..] else { continue };
        match key.bytes() {
            b"name" => {}
            b"init" => escaped.opening = sequence.bytes().into(),
            b"final" => escaped.closing = sequence.bytes().into(),
            _ => escaped.modes.push(Mode::new(&key.to_string(), sequence.bytes())),
        }
    }
    (!escaped.modes.is_empty()).then_some(escaped)
}

fn parse_table<'a>(kind: u8, mut lines: impl Iterator<Item = &'a str>) -> Option<Table> {
    let hexadecimal = |digits: &str| u16::from_str_radix(digits, 16).ok();
    let mut table = Table::new();
    let mut header = lines.next()?.split_whitespace();
    table.fallback = hexadecimal(header.next()?)?;
    let is_symbol_font = header.next()? != "0";
    table.leads = [kind == b'D'; 256];
    for _ in 0..header.next()?.parse::<u16>().ok()? {
        let page = u8::from_str_radix(lines.next()?.trim(), 16).ok()?;
        table.leads[usize::from(page)] |= page != 0;
        for row in 0..16 {
            let line = lines.next()?;
            for column in 0..16 {
                let digits = line.get(usize::from(column) * 4..)?.get(..4)?;
                table.set(u16::from_be_bytes([page, row * 16 + column]), hexadecimal(digits)?);
            }
        }
    }
    if kind == b'M' && !table.characters.contains(&b'\\'.into()) {
        table.preferred_codes.push((b'\\'.into(), b'\\'.into()));
    }
    if is_symbol_font {
        let own_codes = (0..256).filter(|&code| table.characters[usize::from(code)] != 0);
        table.preferred_codes.extend(own_codes.map(|code| (code, code)));
    }
    // After a line "R", each line holds a code and the further characters that are written as it.
    for line in lines.skip_while(|line| !line.starts_with('R')).skip(1) {
        let mut numbers = line.split_whitespace().filter_map(hexadecimal);
        if let Some(code) = numbers.next() {
            table.preferred_codes.extend(numbers.map(|character| (character, code)));
        }
    }
    Some(table)
}
