//! The `string` ensemble.

mod class;
mod edit;
mod map;
mod search;

use std::cmp::Ordering;

use pinion_interp::{Builtin, Exception, Interp, TclResult, message};
use pinion_value::text::{self, glob, unicode};
use pinion_value::{Digits, Value, ops};

use edit::Case;

const COMPARE_USAGE: &str = "?-nocase? ?-length int? string1 string2";
const FIND_USAGE: &str = "needleString haystackString ?startIndex?";
const CASE_USAGE: &str = "string ?first? ?last?";
const TRIM_USAGE: &str = "string ?chars?";

pub(crate) static SUBCOMMANDS: &[Builtin] = &[
    Builtin::new("bytelength", "string", |_, words| Ok(words[1].text(&mut Digits::new()).len().into())),
    Builtin::new("cat", "?string ...?", |_, words| Ok(Value::concatenate(&words[1..])?)),
    Builtin::new("compare", COMPARE_USAGE, |_, words| Ok((compare(words)? as i32).into())),
    Builtin::new("equal", COMPARE_USAGE, equal),
    Builtin::new("first", FIND_USAGE, search::first),
    Builtin::new("index", "string charIndex", |_, words| Ok(ops::string_index(&words[1], &words[2])?)),
    Builtin::new("is", "class ?-strict? ?-failindex var? str", class::is),
    Builtin::new("last", FIND_USAGE, search::last),
    Builtin::new("length", "string", |_, words| Ok(words[1].char_len().into())),
    Builtin::new("map", "?-nocase? charMap string", map::map),
    Builtin::new("match", "?-nocase? pattern string", matches),
    Builtin::new("range", "string first last", |_, words| Ok(ops::string_range(&words[1], &words[2], &words[3])?)),
    Builtin::new("repeat", "string count", edit::repeat),
    Builtin::new("replace", "string first last ?string?", edit::replace),
    Builtin::new("reverse", "string", edit::reverse),
    Builtin::new("tolower", CASE_USAGE, |_, words| edit::change_case(words, Case::Lower)),
    Builtin::new("totitle", CASE_USAGE, |_, words| edit::change_case(words, Case::Title)),
    Builtin::new("toupper", CASE_USAGE, |_, words| edit::change_case(words, Case::Upper)),
    Builtin::new("trim", TRIM_USAGE, edit::trim::<true, true>),
    Builtin::new("trimleft", TRIM_USAGE, edit::trim::<true, false>),
    Builtin::new("trimright", TRIM_USAGE, edit::trim::<false, true>),
    Builtin::new("wordend", "string index", search::word_end),
    Builtin::new("wordstart", "string index", search::word_start),
];

/// Whether `word` is `option` or a prefix of it with at least one letter.
#[inline]
fn abbreviates(word: &Value, option: &str) -> bool {
    word.bytes().len() > 1 && option.as_bytes().starts_with(word.bytes())
}

#[cold]
fn bad_option(word: &Value, alternatives: &str) -> Exception {
    Exception::error(message!("bad option \"", word, "\": must be ", alternatives)).with_code([
        &b"TCL"[..],
        b"LOOKUP",
        b"INDEX",
        b"option",
        word.bytes(),
    ])
}

/// Reads `?-nocase? first second`, which is known to be the number of arguments.
#[inline]
fn with_nocase(words: &[Value]) -> TclResult<(bool, &Value, &Value)> {
    let nocase = words.len() == 4;
    if nocase && !abbreviates(&words[1], "-nocase") {
        return Err(bad_option(&words[1], "-nocase"));
    }
    Ok((nocase, &words[words.len() - 2], &words[words.len() - 1]))
}

fn matches(_: &Interp, words: &[Value]) -> TclResult {
    let (nocase, pattern, string) = with_nocase(words)?;
    Ok(glob::matches(pattern.bytes(), string.text(&mut Digits::new()), nocase).into())
}

fn equal(_: &Interp, words: &[Value]) -> TclResult {
    Ok(match words {
        [_, left, right] => ops::string_equal(left, right).into(),
        _ => compare(words)?.is_eq().into(),
    })
}

fn compare(words: &[Value]) -> TclResult<Ordering> {
    let (left, right) = (&words[words.len() - 2], &words[words.len() - 1]);
    let (mut nocase, mut limit) = (false, None);
    let mut options = words[1..words.len() - 2].iter();
    while let Some(option) = options.next() {
        if abbreviates(option, "-nocase") {
            nocase = true;
        } else if abbreviates(option, "-length") {
            let length = options.next().ok_or_else(|| Exception::usage(&words[..1], COMPARE_USAGE))?;
            limit = usize::try_from(length.as_i32()?).ok();
        } else {
            return Err(bad_option(option, "-nocase or -length"));
        }
    }
    if !nocase && limit.is_none() {
        return Ok(ops::string_compare(left, right));
    }
    let mut digits = (Digits::new(), Digits::new());
    let (left, right) = (left.text(&mut digits.0), right.text(&mut digits.1));
    let end = |text: &[u8]| limit.map_or(text.len(), |limit| text::offset(text, limit));
    let (left, right) = (&left[..end(left)], &right[..end(right)]);
    Ok(if nocase { unicode::compare_nocase(left, right) } else { text::compare(left, right) })
}
