//! `split` and `join`: between text and lists.

use pinion_interp::{Interp, TclResult};
use pinion_value::{Digits, List, Value, check_size, interrupt, text};

pub(super) fn join(interp: &Interp, words: &[Value]) -> TclResult {
    /// A guess at the length of an element that has no text yet.
    const USUAL_LENGTH: usize = 8;
    let items = words[1].as_list()?;
    let separator = words.get(2).map_or(&b" "[..], Value::bytes);
    let [first, rest @ ..] = &items[..] else { return Ok(Value::empty()) };
    if rest.is_empty() {
        return Ok(first.clone());
    }
    let (mut known_length, mut unprinted) = (separator.len() * rest.len(), 0);
    for item in &items {
        match item.existing_bytes() {
            Some(text) => known_length += text.len(),
            None => unprinted += 1,
        }
    }
    check_size(known_length + unprinted)?;
    let mut joined = Vec::with_capacity(known_length + unprinted * USUAL_LENGTH);
    first.append_to(&mut joined);
    for item in rest {
        match separator {
            [] => {}
            [byte] => joined.push(*byte),
            _ => joined.extend_from_slice(separator),
        }
        item.append_to(&mut joined);
        check_size(joined.len())?;
        interp.poll_within()?;
    }
    Ok(joined.into())
}

pub(super) fn split(interp: &Interp, words: &[Value]) -> TclResult {
    let mut digits = Digits::new();
    let string = words[1].text(&mut digits);
    match words.get(2).map_or(&b" \n\t\r"[..], Value::bytes) {
        _ if string.is_empty() => Ok(Value::empty()),
        [] => characters(interp, string),
        &[byte] if byte.is_ascii() => {
            let found = memchr::memchr_iter(byte, string);
            fields(interp, string, found.clone().count(), found.map(|at| (at, 1)))
        }
        separators if separators.is_ascii() => {
            let mut is_separator = [false; 256];
            separators.iter().for_each(|&byte| is_separator[usize::from(byte)] = true);
            let found = (0..string.len()).filter(|&at| is_separator[usize::from(string[at])]);
            fields(interp, string, found.clone().count(), found.map(|at| (at, 1)))
        }
        separators => {
            let mut separators: Vec<u16> = text::units(separators).collect();
            separators.sort_unstable();
            let units = text::units(string).scan(0, |next, unit| {
                let at = *next;
                *next += text::decode(&string[at..]).1;
                (!interrupt::is_stopped_at(at)).then_some((unit, (at, *next - at)))
            });
            let found = units.filter_map(|(unit, place)| separators.binary_search(&unit).ok().map(|_| place));
            fields(interp, string, found.clone().count(), found)
        }
    }
}

/// The parts of `string` around `count` separators, each given by its offset and width.
#[inline]
fn fields(interp: &Interp, string: &[u8], count: usize, separators: impl Iterator<Item = (usize, usize)>) -> TclResult {
    let mut fields = List::try_with_capacity(count + 1)?;
    let mut start = 0;
    for (at, width) in separators {
        fields.push(string[start..at].into());
        start = at + width;
        interp.poll_within()?;
    }
    fields.push(string[start..].into());
    Ok(fields.into())
}

fn characters(interp: &Interp, string: &[u8]) -> TclResult {
    let count = text::count(string);
    let mut characters = List::try_with_capacity(count)?;
    if string.is_ascii() {
        for stretch in string.chunks(interrupt::STRETCH) {
            characters.extend(stretch.iter().map(|&byte| Value::from_ascii(byte)));
            interp.poll_within()?;
        }
        return Ok(characters.into());
    }
    // Characters outside ASCII are objects, so recent ones are shared.
    let mut recent = vec![(u32::MAX, Value::empty()); count.min(1024).next_power_of_two()];
    let mask = recent.len() - 1;
    for (code, spelling) in text::code_points(string) {
        let entry = &mut recent[code as usize & mask];
        if entry.0 != code {
            *entry = (code, spelling.into());
        }
        characters.push(entry.1.clone());
        interp.poll_within()?;
    }
    Ok(characters.into())
}
