//! The `dict` ensemble.

mod scripted;

use pinion_interp::{Builtin, Exception, IfUnset, Interp, TclResult};
use pinion_value::text::glob;
use pinion_value::{Dict, Digits, Error, List, Table, Value, ops};

const CREATE_USAGE: &str = "?key value ...?";
const REPLACE_USAGE: &str = "dictionary ?key value ...?";
const LOOP_USAGE: &str = "{keyVarName valueVarName} dictionary script";
const UPDATE_USAGE: &str = "dictVarName key varName ?key varName ...? script";

pub(crate) static SUBCOMMANDS: &[Builtin] = &[
    Builtin::new("append", "dictVarName key ?value ...?", |interp, words| {
        interp.update_var(&words[1], IfUnset::Empty, |dict| ops::dict_append(dict, &words[2], &words[3..]))
    }),
    Builtin::new("create", CREATE_USAGE, create),
    Builtin::new("exists", "dictionary key ?key ...?", |_, words| Ok(ops::dict_exists(&words[1], &words[2..]).into())),
    Builtin::new("filter", "dictionary filterType ?arg ...?", filter),
    Builtin::new("for", LOOP_USAGE, scripted::for_each).taking(3, 3),
    Builtin::new("get", "dictionary ?key ...?", |_, words| Ok(ops::dict_get(&words[1], &words[2..])?)),
    Builtin::new("incr", "dictVarName key ?increment?", incr),
    Builtin::new("info", "dictionary", info),
    Builtin::new("keys", "dictionary ?pattern?", keys),
    Builtin::new("lappend", "dictVarName key ?value ...?", |interp, words| {
        interp.update_var(&words[1], IfUnset::Empty, |dict| ops::dict_lappend(dict, &words[2], &words[3..]))
    }),
    Builtin::new("map", LOOP_USAGE, scripted::map).taking(3, 3),
    Builtin::new("merge", "?dictionary ...?", |_, words| {
        if words.len() == 1 { Ok(Value::empty()) } else { changed_copy(words, ops::dict_merge) }
    }),
    Builtin::new("remove", "dictionary ?key ...?", |_, words| changed_copy(words, ops::dict_remove)),
    Builtin::new("replace", REPLACE_USAGE, replace),
    Builtin::new("set", "dictVarName key ?key ...? value", |interp, words| {
        let (keys, value) = (&words[2..words.len() - 1], &words[words.len() - 1]);
        interp.update_var(&words[1], IfUnset::Empty, |dict| ops::dict_set(dict, keys, value.clone()))
    }),
    Builtin::new("size", "dictionary", |_, words| Ok(words[1].as_dict()?.len().into())),
    Builtin::new("unset", "dictVarName key ?key ...?", |interp, words| {
        interp.update_var(&words[1], IfUnset::Empty, |dict| ops::dict_unset(dict, &words[2..]))
    }),
    Builtin::new("update", UPDATE_USAGE, scripted::update),
    Builtin::new("values", "dictionary ?pattern?", |interp, words| {
        let dict = words[1].as_dict()?;
        matching(interp, dict.values(), dict.len(), words.get(2))
    }),
    Builtin::new("with", "dictVarName ?key ...? script", scripted::with),
];

fn create(_: &Interp, words: &[Value]) -> TclResult {
    if words.len().is_multiple_of(2) {
        return Err(Exception::usage(&words[..1], CREATE_USAGE));
    }
    Ok(ops::dict_create(&words[1..])?.into())
}

fn incr(interp: &Interp, words: &[Value]) -> TclResult {
    let amount = words.get(3).cloned().unwrap_or_else(|| 1.into());
    let outcome = interp.update_var(&words[1], IfUnset::Empty, |dict| ops::dict_incr(dict, &words[2], &amount));
    outcome.map_err(|error| pinion_interp::commands::blame_increment(error, &amount))
}

fn info(interp: &Interp, words: &[Value]) -> TclResult {
    let mut table = Table::new();
    for key in words[1].as_dict()?.keys() {
        interp.poll_within()?;
        table.insert(key, ());
    }
    Ok(table.statistics().into())
}

/// Whether any of the `patterns` matches `item`.
#[inline]
fn matches(interp: &Interp, patterns: &[Value], item: &Value) -> TclResult<bool> {
    for pattern in patterns {
        interp.poll_within()?;
        if glob::matches(pattern.bytes(), item.text(&mut Digits::new()), false) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Those of `count` items that match the pattern, if there is one.
fn matching<'a>(
    interp: &Interp,
    items: impl Iterator<Item = &'a Value>,
    count: usize,
    pattern: Option<&Value>,
) -> TclResult {
    let Some(pattern) = pattern else {
        let mut all = List::with_capacity(count);
        all.extend(items.cloned());
        return Ok(all.into());
    };
    let mut found = List::new();
    for item in items {
        if matches(interp, std::slice::from_ref(pattern), item)? {
            found.push(item.clone());
        }
    }
    Ok(found.into())
}

fn keys(interp: &Interp, words: &[Value]) -> TclResult {
    let dict = words[1].as_dict()?;
    match words.get(2) {
        Some(key) if glob::is_literal(key.bytes()) => Ok(Value::list(dict.contains(key).then_some(key))),
        pattern => matching(interp, dict.keys(), dict.len(), pattern),
    }
}

fn filter(interp: &Interp, words: &[Value]) -> TclResult {
    const KINDS: &[&str] = &["key", "script", "value"];
    let kind = KINDS[words[2].as_choice(KINDS, "filterType")?];
    if kind == "script" {
        return scripted::filter(interp, words);
    }
    let dict = words[1].as_dict()?;
    let (by_key, patterns) = (kind == "key", &words[3..]);
    if let (true, [key]) = (by_key, patterns)
        && glob::is_literal(key.bytes())
    {
        return Ok(Dict::from_iter(dict.get(key).map(|value| (key.clone(), value.clone()))).into());
    }
    let mut kept = Dict::new();
    for (key, value) in dict.iter() {
        if matches(interp, patterns, if by_key { key } else { value })? {
            kept.insert(key.clone(), value.clone());
        }
    }
    Ok(kept.into())
}

/// The first argument, after `change` has been applied to it with the rest.
fn changed_copy(words: &[Value], change: fn(&mut Value, &[Value]) -> Result<(), Error>) -> TclResult {
    let mut dict = words[1].clone();
    change(&mut dict, &words[2..])?;
    Ok(dict)
}

fn replace(_: &Interp, words: &[Value]) -> TclResult {
    if !words.len().is_multiple_of(2) {
        return Err(Exception::usage(&words[..1], REPLACE_USAGE));
    }
    changed_copy(words, ops::dict_replace)
}
