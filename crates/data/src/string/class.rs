//! `string is`.

use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::list_text::Elements;
use pinion_value::text::{self, unicode};
use pinion_value::{Digits, Number, Value, choice, interrupt, number};

/// Where a string stops belonging to a class, or nothing if all of it belongs.
type Test = fn(&Value) -> Option<i64>;

/// The failing index of a number that is well formed but too large.
const OVERFLOW: i64 = -1;

const CLASSES: &[(&str, Test)] = &[
    ("alnum", |string| each_unit(string, unicode::is_alnum)),
    ("alpha", |string| each_unit(string, unicode::is_alpha)),
    ("ascii", |string| each_character(string, |code| code < 0x80)),
    ("control", |string| each_unit(string, unicode::is_control)),
    ("boolean", |string| truth(string).is_none().then_some(0)),
    ("digit", |string| each_unit(string, unicode::is_digit)),
    ("double", |string| string.as_number().is_none().then(|| number_end(string, number::scan))),
    ("entier", |string| integer(string, |_| true)),
    ("false", |string| (truth(string) != Some(false)).then_some(0)),
    ("graph", |string| each_unit(string, unicode::is_graph)),
    ("integer", |string| integer(string, |string| string.as_i32().is_ok())),
    ("list", list),
    ("lower", |string| each_unit(string, unicode::is_lower)),
    ("print", |string| each_unit(string, unicode::is_print)),
    ("punct", |string| each_unit(string, unicode::is_punct)),
    ("space", |string| each_unit(string, unicode::is_space)),
    ("true", |string| (truth(string) != Some(true)).then_some(0)),
    ("upper", |string| each_unit(string, unicode::is_upper)),
    ("wideinteger", |string| integer(string, |string| string.as_int().is_ok())),
    ("wordchar", |string| each_unit(string, unicode::is_word)),
    ("xdigit", |string| each_character(string, |code| u8::try_from(code).is_ok_and(|byte| byte.is_ascii_hexdigit()))),
];

pub(super) fn is(interp: &Interp, words: &[Value]) -> TclResult {
    let word = words[1].bytes();
    let (class, test) =
        match CLASSES.iter().find(|(name, _)| name.as_bytes().first() == word.first() && name.as_bytes() == word) {
            Some(entry) => *entry,
            None => CLASSES[choice::choose(word, CLASSES.iter().map(|(name, _)| name), "class", false)?],
        };
    let (mut is_strict, mut fail_variable) = (false, None);
    let mut options = words[2..words.len() - 1].iter();
    while let Some(option) = options.next() {
        if option.as_choice(&["-strict", "-failindex"], "option")? == 0 {
            is_strict = true;
        } else {
            let usage = || Exception::usage(&[words[0].clone(), class.into()], "?-strict? ?-failindex var? str");
            fail_variable = Some(options.next().ok_or_else(usage)?);
        }
    }
    let string = &words[words.len() - 1];
    let failure = if string.is_empty() { (is_strict && class != "list").then_some(0) } else { test(string) };
    interp.poll_within()?;
    if let Some((name, index)) = fail_variable.zip(failure) {
        interp.set_var(name, index)?;
    }
    Ok(failure.is_none().into())
}

#[inline]
fn each_character(string: &Value, belongs: impl Fn(u32) -> bool) -> Option<i64> {
    let fails = |&(index, (code, _)): &(usize, (u32, _))| !belongs(code) || interrupt::is_stopped_at(index);
    text::code_points(string.text(&mut Digits::new())).enumerate().find(fails).map(|(index, _)| index as i64)
}

/// As in tclsh, a character above U+FFFF is classed by its low 16 bits.
#[inline]
fn each_unit(string: &Value, belongs: impl Fn(u16) -> bool) -> Option<i64> {
    each_character(string, |code| belongs(code as u16))
}

fn truth(string: &Value) -> Option<bool> {
    match string.text(&mut Digits::new()) {
        b"0" => Some(false),
        b"1" => Some(true),
        word => number::parse_boolean(word),
    }
}

#[inline]
fn integer(string: &Value, fits: impl Fn(&Value) -> bool) -> Option<i64> {
    match string.as_number() {
        Some(Number::Int(_) | Number::Big(_)) => (!fits(string)).then_some(OVERFLOW),
        _ => Some(number_end(string, |text| number::scan_integer(text, None))),
    }
}

/// The length of the number that starts the string, with the white space around it.
fn number_end(string: &Value, scan: impl Fn(&[u8]) -> Option<(Number, usize)>) -> i64 {
    let text = string.bytes();
    let after_spaces = |from: usize| from + text[from..].iter().take_while(|&&byte| text::is_space(byte)).count();
    let start = after_spaces(0);
    scan(&text[start..]).map_or(0, |(_, length)| after_spaces(start + length) as i64)
}

fn list(string: &Value) -> Option<i64> {
    if string.known_dict().is_some() || string.list_len().is_ok() {
        return None;
    }
    let mut elements = Elements::new(string.bytes());
    while let Some(Ok(_)) = elements.next_span() {}
    Some(text::count(&string.bytes()[..elements.element_start()]) as i64)
}
