//! The syntax of qualified names. Two or more colons separate the parts.

use pinion_value::text::glob;
use pinion_value::{Table, Value};

#[inline]
fn separator_in(text: &[u8]) -> Option<usize> {
    text.windows(2).position(|pair| pair == b"::")
}

#[inline]
pub fn is_qualified(name: &Value) -> bool {
    const ONES: u64 = u64::MAX / 255;
    if name.is_short() {
        // The top bit is set in each byte of the text that is not a colon.
        let others = (((name.word() >> 8) ^ (ONES * b':' as u64)) + ONES * 0x7f) & (ONES * 0x80);
        return (others | others >> 8) & ((ONES * 0x80) >> 8) != (ONES * 0x80) >> 8;
    }
    name.small_int().is_none() && separator_in(name.bytes()).is_some()
}

/// The path, up to the end of the last separator, and the tail.
#[inline]
pub fn split_qualified(name: &[u8]) -> (&[u8], &[u8]) {
    name.split_at(name.windows(2).rposition(|pair| pair == b"::").map_or(0, |position| position + 2))
}

/// The names along a path, without the empty ones at its ends.
pub fn path_parts(mut path: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        if path.starts_with(b"::") {
            path = &path[path.iter().take_while(|&&byte| byte == b':').count()..];
        }
        let part;
        (part, path) = path.split_at(separator_in(path).unwrap_or(path.len()));
        (!part.is_empty()).then_some(part)
    })
}

/// The entries whose names match a glob pattern, in tclsh's order. A plain name is looked up and not searched for.
pub fn matching<'a, V>(table: &'a Table<V>, pattern: Option<&[u8]>) -> Vec<(&'a Value, &'a V)> {
    let Some(pattern) = pattern else { return table.ordered().collect() };
    if glob::is_literal(pattern) {
        return table.get_entry(pattern).into_iter().collect();
    }
    table.ordered_where(|name, _| glob::matches(pattern, name.bytes(), false)).collect()
}
