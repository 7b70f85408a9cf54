//! What `lsort` and `lsearch` share: the part of an element that counts, and the orders of text.

use std::cmp::Ordering;

use pinion_interp::{Exception, TclResult, message};
use pinion_value::text::{self, unicode};
use pinion_value::{Digits, Index, Value, interrupt};
use smallvec::SmallVec;

/// The argument of `-index`: the way from an element to its key.
pub(super) type Path = SmallVec<[Index; 2]>;

#[cold]
pub(super) fn missing_argument(option: &str, what: &str) -> Exception {
    Exception::error(format!("\"{option}\" option must be followed by {what}"))
        .with_code(["TCL", "ARGUMENT", "MISSING"])
}

pub(super) fn parse_path(argument: Option<&Value>) -> TclResult<Path> {
    let parse = |word: &Value| match word.as_index()? {
        Index::Start(..0 | i32::MAX) | Index::End(1.. | ..=-0x7fff_ffff) => {
            let message = message!("index \"", word, "\" cannot select an element from any list");
            Err(Exception::error(message).with_code(["TCL", "VALUE", "INDEXOUTOFRANGE"]))
        }
        index => Ok(index),
    };
    let words = argument.ok_or_else(|| missing_argument("-index", "list index"))?.as_list()?;
    let blame = |error: Exception, number| error.add_info(format!("\n    (-index option item number {number})"));
    words.iter().enumerate().map(|(number, word)| parse(word).map_err(|error| blame(error, number))).collect()
}

/// The key that `path` leads to.
#[inline]
pub(super) fn select(element: &Value, path: &[Index]) -> TclResult {
    let step = |list: &Value, index: Index| -> TclResult {
        let items = list.as_list()?;
        match index.within(items.len()) {
            Some(at) => Ok(items[at].clone()),
            None => Err(missing_element(list, index.resolve(items.len() as i64 - 1))),
        }
    };
    let [first, rest @ ..] = path else { return Ok(element.clone()) };
    rest.iter().try_fold(step(element, *first)?, |list, index| step(&list, *index))
}

#[cold]
fn missing_element(list: &Value, position: i64) -> Exception {
    Exception::error(message!("element ", position, " missing from sublist \"", list, "\"")).with_code([
        "TCL",
        "OPERATION",
        "LSORT",
        "INDEXFAILED",
    ])
}

/// An order on text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Collation {
    /// By the bytes of the internal form, which puts NUL after the rest of ASCII, as tclsh does here.
    Bytes,
    NoCase,
    Dictionary,
}

impl Collation {
    #[inline]
    pub(super) fn compare(self, left: &Value, right: &Value) -> Ordering {
        if self == Self::Bytes && left.is_short() && right.is_short() {
            // The text, first byte highest, and then the length.
            let sortable = |short: &Value| short.word().swap_bytes().rotate_left(8);
            return sortable(left).cmp(&sortable(right));
        }
        let mut digits = (Digits::new(), Digits::new());
        let (left, right) = (left.text(&mut digits.0), right.text(&mut digits.1));
        match self {
            _ if std::ptr::eq(left, right) => Ordering::Equal,
            Self::Bytes => left.cmp(right),
            Self::NoCase => unicode::compare_nocase(left, right),
            Self::Dictionary => compare_dictionary(left, right),
        }
    }

    /// The first `limit` bytes or more of a form of `text` whose bytes sort as the text does. In dictionary order,
    /// texts that differ only in case or in leading zeros have the same form.
    #[inline]
    pub(super) fn sortable<'a>(self, mut text: &'a [u8], limit: usize, form: &'a mut Vec<u8>) -> &'a [u8] {
        if self == Self::Bytes {
            return text;
        }
        form.clear();
        while form.len() < limit && !text.is_empty() {
            if self == Self::Dictionary && text[0].is_ascii_digit() {
                // Against any other character all digits sort alike, and a longer number is a greater one.
                let (_, digits) = take_number(&mut text);
                form.push(b'0');
                match u8::try_from(digits.len()) {
                    Ok(length) if length < u8::MAX => form.push(length),
                    _ => form.extend([u8::MAX].into_iter().chain(digits.len().to_be_bytes())),
                }
                form.extend(digits.iter().take(limit));
            } else {
                match unicode::to_lower(take_unit(&mut text)) {
                    0 => form.push(0),
                    unit => text::push(form, unit),
                }
            }
        }
        form
    }
}

/// Ignores case and reads digits as numbers. The first difference in case or in leading zeros breaks a tie.
fn compare_dictionary(mut left: &[u8], mut right: &[u8]) -> Ordering {
    let mut tie_break = Ordering::Equal;
    while let ([left_first, ..], [right_first, ..]) = (left, right) {
        if interrupt::is_stopped_at(left.len()) {
            break;
        }
        let order;
        if left_first.is_ascii_digit() && right_first.is_ascii_digit() {
            let ((left_zeros, left), (right_zeros, right)) = (take_number(&mut left), take_number(&mut right));
            order = (left.len(), left).cmp(&(right.len(), right));
            tie_break = tie_break.then(left_zeros.cmp(&right_zeros));
        } else {
            let (left, right) = (take_unit(&mut left), take_unit(&mut right));
            if left == right {
                continue;
            }
            order = unicode::to_lower(left).cmp(&unicode::to_lower(right));
            let precedes = |first, second| unicode::is_upper(first) && unicode::is_lower(second);
            tie_break = tie_break.then_with(|| precedes(right, left).cmp(&precedes(left, right)));
        }
        if order.is_ne() {
            return order;
        }
    }
    left.len().cmp(&right.len()).then(tie_break)
}

#[inline]
fn take_unit(text: &mut &[u8]) -> u16 {
    let (unit, width) = text::decode(text);
    *text = &text[width..];
    unit
}

/// Removes the digits that start `text`, and returns the count of leading zeros and the digits after them.
#[inline]
fn take_number<'a>(text: &mut &'a [u8]) -> (usize, &'a [u8]) {
    let (digits, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let zeros = digits[..digits.len() - 1].iter().take_while(|&&digit| digit == b'0').count();
    *text = rest;
    (zeros, &digits[zeros..])
}
