//! Commands on lists.

mod order;
mod search;
mod sort;
mod split;

use pinion_interp::{Builtin, Exception, IfUnset, Interp, TclResult, message};
use pinion_value::{List, Value, interrupt, ops};

pub(crate) static COMMANDS: &[Builtin] = &[
    Builtin::new("concat", "?arg ...?", |_, words| Ok(ops::concat(&words[1..])?)),
    Builtin::new("join", "list ?joinString?", split::join),
    Builtin::new("lassign", "list ?varName ...?", lassign),
    Builtin::new("lindex", "list ?index ...?", |_, words| Ok(ops::lindex(&words[1], &words[2..])?)),
    Builtin::new("linsert", "list index ?element ...?", linsert),
    Builtin::new("list", "?arg ...?", |_, words| Ok(words[1..].into())),
    Builtin::new("llength", "list", |_, words| Ok(words[1].list_len()?.into())),
    Builtin::new("lrange", "list first last", |_, words| Ok(ops::lrange(&words[1], &words[2], &words[3])?)),
    Builtin::new("lrepeat", "count ?value ...?", lrepeat),
    Builtin::new("lreplace", "list first last ?element ...?", lreplace),
    Builtin::new("lreverse", "list", lreverse),
    Builtin::new("lsearch", "?-option value ...? list pattern", search::lsearch),
    Builtin::new("lset", "listVar ?index? ?index ...? value", lset),
    Builtin::new("lsort", "?-option value ...? list", sort::lsort),
    Builtin::new("split", "string ?splitChars?", split::split),
];

fn lassign(interp: &Interp, words: &[Value]) -> TclResult {
    let (items, names) = (words[1].as_list()?, &words[2..]);
    for (position, name) in names.iter().enumerate() {
        interp.poll_within()?;
        interp.set_var(name, items.get(position).cloned().unwrap_or_default())?;
    }
    Ok(items.range(names.len().min(items.len())..items.len()).into())
}

fn linsert(_: &Interp, words: &[Value]) -> TclResult {
    let mut list = words[1].clone();
    ops::linsert(&mut list, &words[2], &words[3..])?;
    Ok(list)
}

fn lreplace(_: &Interp, words: &[Value]) -> TclResult {
    let mut list = words[1].clone();
    ops::lreplace(&mut list, &words[2], &words[3], &words[4..])?;
    Ok(list)
}

fn lrepeat(interp: &Interp, words: &[Value]) -> TclResult {
    let (count, items) = (words[1].as_i32()?, &words[2..]);
    let Ok(count) = usize::try_from(count) else {
        let message = message!("bad count \"", count, "\": must be integer >= 0");
        return Err(Exception::error(message).with_code(["TCL", "OPERATION", "LREPEAT", "NEGARG"]));
    };
    let mut repeated = List::try_with_capacity(count * items.len())?;
    match items {
        [] => {}
        [only] => {
            while repeated.len() < count {
                repeated.extend((0..interrupt::STRETCH.min(count - repeated.len())).map(|_| only.clone()));
                interp.poll_within()?;
            }
        }
        _ => {
            for _ in 0..count {
                repeated.extend_from_slice(items);
                interp.poll_within()?;
            }
        }
    }
    Ok(repeated.into())
}

fn lreverse(_: &Interp, words: &[Value]) -> TclResult {
    let items = words[1].as_list()?;
    Ok(if items.is_empty() { words[1].clone() } else { items.iter().rev().cloned().collect() })
}

fn lset(interp: &Interp, words: &[Value]) -> TclResult {
    let (indices, element) = (&words[2..words.len() - 1], &words[words.len() - 1]);
    interp.update_var(&words[1], IfUnset::Fail, |list| ops::lset(list, indices, element.clone()))
}
