//! The text of lists and dicts, made without recursion however deeply they nest.
//!
//! Inner containers are printed straight into the outer text and keep none of their own, so the cost is linear. That
//! works because a canonical list can always be quoted with braces.

use crate::list::{LIST, List};
use crate::list_text::{append_element, quoted_length};
use crate::memory::make_room;
use crate::obj::Obj;
use crate::{Digits, Error, Value, check_size, dict, interrupt, number};

/// A small value can have a huge text, so the limits are asked again after each stretch of this many bytes.
const CHECK_INTERVAL: usize = 1 << 20;

/// A container that is partly printed.
struct Open {
    items: List,
    next: usize,
    closing_braces: usize,
}

pub(crate) extern "C" fn container(obj: &Obj) {
    if let Some(items) = items_of(obj) {
        text_of(items).map_or_else(interrupt::defer, |text| obj.install_text(&text));
    }
}

fn text_of(items: List) -> Result<Vec<u8>, Error> {
    let mut text = Vec::with_capacity(items.len().min(1 << 20) * 8);
    let mut current = Open { items, next: 0, closing_braces: 0 };
    let mut outer = Vec::new();
    let mut next_check = CHECK_INTERVAL;
    loop {
        if text.len() >= next_check {
            next_check = text.len() + CHECK_INTERVAL;
            check_size(text.len())?;
            interrupt::poll()?;
        }
        let Some(item) = current.items.get(current.next) else {
            text.resize(text.len() + current.closing_braces, b'}');
            match outer.pop() {
                Some(parent) => current = parent,
                None => return Ok(text),
            }
            continue;
        };
        let is_first = current.next == 0;
        if !is_first {
            text.push(b' ');
        }
        let inner = match unprinted_items(item) {
            Some(items) => open(items, &mut text)?,
            None => {
                append_leaf(&mut text, item, is_first)?;
                None
            }
        };
        current.next += 1;
        if let Some(inner) = inner {
            outer.push(std::mem::replace(&mut current, inner));
        }
    }
}

/// Starts an inner container. A chain of one-element lists around a leaf is finished at once, because whether it
/// needs braces at all depends on the leaf.
fn open(mut items: List, text: &mut Vec<u8>) -> Result<Option<Open>, Error> {
    let mut depth = 1;
    while let [only] = &items[..] {
        let Some(inner) = unprinted_items(only) else {
            let start = text.len();
            append_leaf(text, only, true)?;
            if only.obj().is_some_and(|obj| obj.text().len() != text.len() - start)
                || only.short_text().is_some_and(|word| word.len() != text.len() - start)
            {
                text.splice(start..start, std::iter::repeat_n(b'{', depth));
                text.resize(text.len() + depth, b'}');
            }
            return Ok(None);
        };
        items = inner;
        depth += 1;
    }
    text.resize(text.len() + depth, b'{');
    Ok(Some(Open { items, next: 0, closing_braces: depth }))
}

#[inline]
fn append_leaf(text: &mut Vec<u8>, leaf: &Value, is_first: bool) -> Result<(), Error> {
    if let Some(int) = leaf.small_int() {
        text.extend_from_slice(Digits::new().format(int).as_bytes());
    } else if let Some(double) = leaf.small_double() {
        number::print_double(double, text);
    } else {
        let element = leaf.bytes();
        if element.len() > CHECK_INTERVAL {
            make_room(text, quoted_length(element, is_first))?;
        }
        append_element(text, element, is_first);
    }
    Ok(())
}

#[inline]
fn unprinted_items(value: &Value) -> Option<List> {
    items_of(value.obj().filter(|obj| obj.existing_text().is_none())?)
}

fn items_of(obj: &Obj) -> Option<List> {
    if obj.is(&LIST) {
        // SAFETY: the object is a list.
        Some(List::clone(&*unsafe { List::held_by(obj) }))
    } else {
        dict::held_by(obj).map(|dict| dict.to_list())
    }
}
