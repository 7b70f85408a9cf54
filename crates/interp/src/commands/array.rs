//! The `array` ensemble.

use std::rc::Rc;

use pinion_regex::{Flags, Regex};
use pinion_value::text::glob;
use pinion_value::{Digits, List, Value};

use crate::variable::{Array, Slot};
use crate::{Builtin, Exception, Interp, TclResult, VarName, message};

const SEARCH_USAGE: &str = "arrayName searchId";

pub(super) static SUBCOMMANDS: &[Builtin] = &[
    Builtin::new("anymore", SEARCH_USAGE, |interp, words| {
        with_search(interp, words, |searches, at| (!searches[at].remaining.is_empty()).into())
    }),
    Builtin::new("donesearch", SEARCH_USAGE, |interp, words| {
        with_search(interp, words, |searches, at| {
            searches.remove(at);
            Value::empty()
        })
    }),
    Builtin::new("exists", "arrayName", |interp, words| Ok(interp.find_array(&words[1])?.is_some().into())),
    Builtin::new("get", "arrayName ?pattern?", get),
    Builtin::new("names", "arrayName ?mode? ?pattern?", names),
    Builtin::new("nextelement", SEARCH_USAGE, |interp, words| {
        with_search(interp, words, |searches, at| searches[at].remaining.pop().unwrap_or_default())
    }),
    Builtin::new("set", "arrayName list", set),
    Builtin::new("size", "arrayName", |interp, words| {
        Ok(interp.find_array(&words[1])?.map_or(0, |array| array.elements.defined_count()).into())
    }),
    Builtin::new("startsearch", "arrayName", start_search),
    Builtin::new("statistics", "arrayName", |interp, words| {
        Ok(existing_array(interp, &words[1])?.elements.slots().statistics().into())
    }),
    Builtin::new("unset", "arrayName ?pattern?", unset),
];

fn existing_array(interp: &Interp, name: &Value) -> TclResult<Rc<Array>> {
    interp.find_array(name)?.ok_or_else(|| Exception::lookup(message!("\"", name, "\" isn't an array"), "ARRAY", name))
}

/// Which elements a subcommand is about.
#[derive(Clone, Copy)]
enum Selection<'a> {
    All,
    Exact(&'a Value),
    Glob(&'a [u8]),
}

impl<'a> Selection<'a> {
    fn matching(pattern: Option<&'a Value>) -> Self {
        match pattern {
            None => Self::All,
            Some(name) if name.small_int().is_some() || glob::is_literal(name.bytes()) => Self::Exact(name),
            Some(pattern) => Self::Glob(pattern.bytes()),
        }
    }

    /// Visits the selected elements that have a value, in tclsh's order. `visit` must run no script.
    fn for_each(self, array: &Array, mut visit: impl FnMut(&Value, &Slot)) {
        let slots = array.elements.slots();
        if let Self::Exact(name) = self {
            return slots
                .get_entry(name)
                .into_iter()
                .filter(|(_, slot)| slot.is_defined())
                .for_each(|(name, slot)| visit(name, slot));
        }
        let is_selected = |name: &Value, slot: &Slot| match self {
            Self::Glob(pattern) => glob::matches(pattern, name.text(&mut Digits::new()), false) && slot.is_defined(),
            _ => slot.is_defined(),
        };
        slots.ordered_where(is_selected).for_each(|(name, slot)| visit(name, slot));
    }

    /// An empty list, sized for `per_element` items for each selected element if their number is known.
    fn room(self, array: &Array, per_element: usize) -> List {
        List::with_capacity(if matches!(self, Self::All) { per_element * array.elements.slots().len() } else { 0 })
    }

    fn names(self, array: &Array) -> List {
        let mut names = self.room(array, 1);
        self.for_each(array, |name, _| names.push(name.clone()));
        names
    }
}

fn get(interp: &Interp, words: &[Value]) -> TclResult {
    let (name, selection) = (VarName::from(&words[1]), Selection::matching(words.get(2)));
    if let Some(array) = interp.untraced_array(&name) {
        let (mut pairs, mut is_complete) = (selection.room(&array, 2), true);
        selection.for_each(&array, |index, slot| match slot.get() {
            Some(value) => {
                pairs.push(index.clone());
                pairs.push(value);
            }
            None => is_complete = false,
        });
        if is_complete {
            return Ok(pairs.into());
        }
    }
    let Some(array) = interp.find_array(&name)? else { return Ok(Value::empty()) };
    let var = interp.find_var(&name);
    let is_still_array = || var.as_ref().is_some_and(|var| var.array().is_some());
    let mut pairs = List::new();
    for index in &selection.names(&array) {
        match interp.get_var(VarName::element(&words[1], index)) {
            Ok(value) => pairs.extend([index.clone(), value]),
            // A trace may take an element away, but not the whole array.
            Err(_) if is_still_array() && !interp.is_unwinding() => {}
            Err(error) => return Err(error),
        }
    }
    Ok(pairs.into())
}

fn names(interp: &Interp, words: &[Value]) -> TclResult {
    const MODES: &[&str] = &["-exact", "-glob", "-regexp"];
    let array = interp.find_array(&words[1])?;
    let mode = if words.len() == 4 { MODES[words[2].as_choice(MODES, "option")?] } else { "-glob" };
    let Some(array) = array else { return Ok(Value::empty()) };
    let names = match (mode, words[2..].last()) {
        ("-exact", Some(name)) => Selection::Exact(name).names(&array),
        ("-regexp", Some(pattern)) if array.elements.defined_count() > 0 => {
            let regex = Regex::cached(pattern, Flags::advanced(false))?;
            let mut matched = List::new();
            for name in &Selection::All.names(&array) {
                if regex.is_match(name.text(&mut Digits::new()))? {
                    matched.push(name.clone());
                }
            }
            matched
        }
        (_, pattern) => Selection::matching(pattern).names(&array),
    };
    Ok(names.into())
}

fn set(interp: &Interp, words: &[Value]) -> TclResult {
    let (name, contents) = (VarName::from(&words[1]), &words[2]);
    let mut untraced = interp.untraced_array(&name);
    if untraced.is_none() {
        interp.find_array(&name)?;
    }
    if name.index.is_some() {
        interp.make_array(&name, "set")?;
        return Err(Exception::lookup(name.cannot("set", "variable isn't array"), "VARNAME", &words[1]));
    }
    let items = contents.elements()?;
    let (pairs, []) = items.as_chunks() else {
        return Err(
            Exception::error("list must have an even number of elements").with_code(["TCL", "ARGUMENT", "FORMAT"])
        );
    };
    if untraced.is_none() {
        if interp.make_array(&name, "set")?.is_none() && pairs.is_empty() {
            let message = name.cannot("array set", "variable isn't array");
            return Err(Exception::error(message).with_code(["TCL", "WRITE", "ARRAY"]));
        }
        untraced = interp.untraced_array(&name);
    }
    // Numbered elements go in a part of their own, and a large array grows by steps that a limit can stop.
    if let (Some(array), [[first, _], ..], ..=1024) = (&untraced, pairs, pairs.len())
        && first.known_int().is_none()
        && array.elements.slots().is_empty()
    {
        array.elements.reserve(pairs.len());
    }
    for [index, value] in pairs {
        if untraced.as_ref().is_none_or(|array| array.elements.set(index, value.clone()).is_err()) {
            // Once a trace has run, the name may stand for another array.
            untraced = None;
            interp.set_var(VarName::element(&words[1], index), value)?;
        }
        interp.poll_within()?;
    }
    Ok(Value::empty())
}

fn unset(interp: &Interp, words: &[Value]) -> TclResult {
    let Some(array) = interp.find_array(&words[1])? else { return Ok(Value::empty()) };
    if words.len() == 2 {
        interp.unset_var(&words[1])?;
        return Ok(Value::empty());
    }
    for index in &Selection::matching(words.get(2)).names(&array) {
        // An earlier element's trace may have unset this one.
        if array.elements.with_slot(index, Slot::is_defined) == Some(true) {
            interp.unset_var(VarName::element(&words[1], index))?;
        }
    }
    Ok(Value::empty())
}

struct Search {
    number: u64,
    /// The names not yet returned, last first.
    remaining: Vec<Value>,
}

/// The searches of one array, oldest first. They all end when it gains or loses an element.
#[derive(Default)]
struct Searches {
    changes: u64,
    active: Vec<Search>,
}

fn edit_searches<T>(array: &Array, edit: impl FnOnce(&mut Vec<Search>) -> T) -> T {
    let changes = array.elements.changes();
    let kept = array.searches.take().and_then(|searches| searches.downcast::<Searches>().ok());
    let mut searches = kept.filter(|searches| searches.changes == changes).unwrap_or_default();
    searches.changes = changes;
    let outcome = edit(&mut searches.active);
    array.searches.replace(Some(searches));
    outcome
}

fn start_search(interp: &Interp, words: &[Value]) -> TclResult {
    let array = existing_array(interp, &words[1])?;
    let remaining = array.elements.slots().ordered().rev().map(|(name, _)| name.clone()).collect();
    let number = edit_searches(&array, |searches| {
        let number = searches.last().map_or(1, |newest| newest.number + 1);
        searches.push(Search { number, remaining });
        number
    });
    Ok(message!("s-", number, "-", &words[1]))
}

/// Splits `s-NUMBER-NAME`.
fn parse_search_identifier(identifier: &[u8]) -> Option<(u64, &[u8])> {
    let rest = identifier.strip_prefix(b"s-")?;
    let (digits, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    Some((str::from_utf8(digits).ok()?.parse().ok()?, rest.strip_prefix(b"-")?))
}

/// Calls `action` with the array's searches and the position of the named one, whose next name has a value.
fn with_search(interp: &Interp, words: &[Value], action: fn(&mut Vec<Search>, usize) -> Value) -> TclResult {
    let (name, identifier) = (&words[1], &words[2]);
    let array = existing_array(interp, name)?;
    let refusal = |message| Exception::lookup(message, "ARRAYSEARCH", identifier);
    let Some((number, owner)) = parse_search_identifier(identifier.bytes()) else {
        return Err(refusal(message!("illegal search identifier \"", identifier, "\"")));
    };
    if name != owner {
        return Err(refusal(message!("search identifier \"", identifier, "\" isn't for variable \"", name, "\"")));
    }
    let outcome = edit_searches(&array, |searches| {
        let at = searches.iter().position(|search| search.number == number)?;
        let is_gone = |index: &mut Value| array.elements.with_slot(index, Slot::is_defined) != Some(true);
        while searches[at].remaining.pop_if(is_gone).is_some() {}
        Some(action(searches, at))
    });
    outcome.ok_or_else(|| refusal(message!("couldn't find search \"", identifier, "\"")))
}
