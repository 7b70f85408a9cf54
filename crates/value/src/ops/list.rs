//! Reading and changing lists by index.

use std::ops::Range;

use smallvec::SmallVec;

use crate::list::check_length;
use crate::list_text::{self, Quoting};
use crate::{Digits, Error, List, Value, check_size, interrupt, number};

/// A lone index argument may be a list of indices. This is that list, if the argument is not simply an index.
#[inline]
fn as_path(indices: &[Value]) -> Option<List> {
    let [only] = indices else { return None };
    only.known_list().or_else(|| if only.try_index().is_some() { None } else { only.as_list().ok() })
}

#[inline]
fn small_position(indices: &[Value]) -> Option<usize> {
    let [only] = indices else { return None };
    only.small_int()?.try_into().ok()
}

/// The element that `indices` lead to, or an empty value if there is none.
#[inline]
pub fn lindex(list: &Value, indices: &[Value]) -> Result<Value, Error> {
    match small_position(indices).and_then(|at| list.known_element(at)) {
        Some(element) => Ok(element),
        None => follow(list, as_path(indices).as_deref().unwrap_or(indices)),
    }
}

/// A word is its own element to any depth, and is read again at each, so a long path can take long.
#[inline(always)]
fn poll_at_depth(depth: usize) -> Result<(), Error> {
    if depth > 2 { interrupt::poll() } else { Ok(()) }
}

fn follow(list: &Value, path: &[Value]) -> Result<Value, Error> {
    let mut current = list.clone();
    for (depth, index) in path.iter().enumerate() {
        poll_at_depth(depth)?;
        let length = current.list_len()?;
        let Some(at) = index.as_index()?.within(length) else {
            path[depth + 1..].iter().try_for_each(|unused| unused.as_index().map(drop))?;
            return Ok(Value::empty());
        };
        if !current.is_sole_element() {
            current = current.as_list()?[at].clone();
        }
    }
    Ok(current)
}

/// Puts `element` where `indices` lead. Each may point just past the end of its list, which then grows.
#[inline]
pub fn lset(list: &mut Value, indices: &[Value], element: Value) -> Result<(), Error> {
    if let Some(at) = small_position(indices)
        && at < list.list_len()?
    {
        list.list_mut()?[at] = element;
        return Ok(());
    }
    if let [outer, inner] = indices
        && let Some((outer, inner)) = outer.small_int().zip(inner.small_int())
        && list.known_element(outer as usize).and_then(|row| row.known_element(inner as usize)).is_some()
    {
        list.list_mut()?[outer as usize].list_mut()?[inner as usize] = element;
        return Ok(());
    }
    set_nested(list, as_path(indices).as_deref().unwrap_or(indices), element)
}

fn set_nested(list: &mut Value, path: &[Value], element: Value) -> Result<(), Error> {
    let positions = settable_positions(list, path)?;
    let mut place = list;
    for (depth, &at) in positions.iter().enumerate() {
        interrupt::poll_at(depth)?;
        let items = place.list_mut()?;
        if at == items.len() {
            items.push(Value::empty());
        }
        place = &mut items[at];
    }
    *place = element;
    Ok(())
}

/// Resolves the whole of `path` before anything is changed.
#[inline]
fn settable_positions(list: &Value, path: &[Value]) -> Result<SmallVec<[usize; 4]>, Error> {
    let mut positions = SmallVec::new();
    let mut current = list.clone();
    for index in path {
        poll_at_depth(positions.len())?;
        let items = current.as_list()?;
        let at = usize::try_from(index.as_index()?.resolve(items.len() as i64 - 1)).ok();
        let at = at
            .filter(|&at| at <= items.len())
            .ok_or_else(|| Error::new("list index out of range").with_code(["TCL", "OPERATION", "LSET", "BADINDEX"]))?;
        check_length(at + 1)?;
        positions.push(at);
        current = items.get(at).cloned().unwrap_or_default();
    }
    Ok(positions)
}

#[inline]
pub fn lrange(list: &Value, first: &Value, last: &Value) -> Result<Value, Error> {
    let items = list.as_list()?;
    let range = first.as_index()?.through(last.as_index()?, items.len());
    Ok(items.range(range).into())
}

pub fn lreplace(list: &mut Value, first: &Value, last: &Value, elements: &[Value]) -> Result<(), Error> {
    let length = list.list_len()?;
    splice(list, first.as_index()?.through(last.as_index()?, length), elements)
}

pub fn linsert(list: &mut Value, index: &Value, elements: &[Value]) -> Result<(), Error> {
    let length = list.list_len()? as i64;
    let at = index.as_index()?.resolve(length).clamp(0, length) as usize;
    splice(list, at..at, elements)
}

fn splice(list: &mut Value, range: Range<usize>, elements: &[Value]) -> Result<(), Error> {
    let was_alone = !list.is_shared() && list.obj().is_some();
    let items = list.as_list()?;
    let length = items.len() - range.len() + elements.len();
    check_length(length)?;
    // Taking from either end needs no copy, even of a shared list.
    let spliced = if elements.is_empty() && range.start == 0 {
        items.range(range.end..items.len())
    } else if elements.is_empty() && range.end == items.len() {
        items.range(0..range.start)
    } else if was_alone {
        drop(items);
        list.list_mut()?.splice(range, elements);
        return Ok(());
    } else {
        join_lists([&items[..range.start], elements, &items[range.end..]], length)?
    };
    *list = spliced.into();
    Ok(())
}

fn join_lists<'a>(parts: impl IntoIterator<Item = &'a [Value]>, length: usize) -> Result<List, Error> {
    let mut joined = List::try_with_capacity(length)?;
    parts.into_iter().for_each(|part| joined.extend_from_slice(part));
    Ok(joined)
}

/// What the `concat` command returns. Lists that have no text are joined without making any.
pub fn concat(parts: &[Value]) -> Result<Value, Error> {
    if parts.iter().any(|part| part.pure_list().is_some())
        && let Some(lists) = as_canonical_lists(parts, true)
    {
        let length = lists.iter().map(|list| list.len()).sum();
        return Ok(match &lists[..] {
            [only] => only.clone().into(),
            _ => join_lists(lists.iter().map(|list| &list[..]), length)?.into(),
        });
    }
    let mut length = 0;
    for (position, part) in parts.iter().enumerate() {
        interrupt::poll_at(position)?;
        length += part.bytes().len() + 1;
    }
    check_size(length.saturating_sub(1))?;
    Ok(list_text::concat_onto(Vec::with_capacity(length), parts.iter().map(Value::bytes)).into())
}

/// The same for a result that is going to be evaluated, which a list spares from being printed and parsed.
pub fn concat_script(parts: &[Value]) -> Result<Value, Error> {
    match as_canonical_lists(parts, false) {
        Some(lists) => {
            Ok(join_lists(lists.iter().map(|list| &list[..]), lists.iter().map(|list| list.len()).sum())?.into())
        }
        None => concat(parts),
    }
}

/// Replaces `first` with the result of `concat first parts...`.
pub fn concat_onto(first: &mut Value, parts: &[Value]) -> Result<(), Error> {
    let length = first.pure_list().map(|items| items.len());
    let Some((length, lists)) = length.and_then(|length| Some((length, as_canonical_lists(parts, length == 0)?)))
    else {
        let all: SmallVec<[Value; 4]> = [&*first].into_iter().chain(parts).cloned().collect();
        *first = concat(&all)?;
        return Ok(());
    };
    check_length(length + lists.iter().map(|list| list.len()).sum::<usize>())?;
    let items = first.list_mut()?;
    lists.iter().for_each(|list| items.extend_from_slice(list));
    Ok(())
}

/// The parts that are not empty, if joining them as lists gives the same text as joining their texts.
fn as_canonical_lists(parts: &[Value], starts_result: bool) -> Option<SmallVec<[List; 4]>> {
    let mut lists = SmallVec::new();
    for part in parts.iter().filter(|part| !part.is_empty()) {
        /// One long word may be among the parts a million times, so it is not worth examining.
        const LONGEST_WORD: usize = 4096;
        let is_word = || {
            part.small_int().is_some()
                || part.small_double().is_some() && number::precision() == 0
                || part.bytes().len() <= LONGEST_WORD && list_text::quoting(part.bytes(), true) == Quoting::Bare
        };
        if interrupt::is_stopped_at(lists.len()) {
            return None;
        }
        let list = part.pure_list().or_else(|| is_word().then(|| std::slice::from_ref(part).into()))?;
        // A hash mark is quoted only at the start of a list. No container or number starts with one.
        let may_start_with_hash = list[0]
            .existing_bytes()
            .map_or_else(|| list[0].known_byte_array().is_some(), |text| text.starts_with(b"#"));
        if may_start_with_hash && !(starts_result && lists.is_empty()) {
            return None;
        }
        lists.push(list);
    }
    Some(lists)
}

/// The position of the first item that has the same text as `wanted`.
pub fn position_of(items: &[Value], wanted: &Value) -> Result<Option<usize>, Error> {
    /// About this many bytes may be compared between polls.
    const WORK: usize = 1 << 16;
    let mut digits = Digits::new();
    let text = wanted.text(&mut digits);
    let (short, int) = Value::immediate_words(text);
    let is_wanted = |item: &Value| match item.small_int() {
        Some(_) => int == Some(item.word()),
        None if item.is_short() => short == Some(item.word()),
        None => item.bytes() == text,
    };
    let stride = (WORK >> (text.len() | 64).ilog2()).max(1);
    for (number, run) in items.chunks(stride).enumerate() {
        if let Some(at) = run.iter().position(is_wanted) {
            return Ok(Some(number * stride + at));
        }
        interrupt::poll()?;
    }
    Ok(None)
}
