//! Regular expressions. A `Tcl_RegExp` is a compiled pattern together with its latest match.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ptr;
use std::rc::Rc;

use pinion_regex::{Captures, Flags, Regex, Subject, Wanted};
use pinion_value::{Error, Value, text};

use super::string::byte_offset;
use crate::boundary::{CLayout, Ignored, Object, OrMinusOne, Out};

const NOT_AT_LINE_START: i32 = 1;
const NOT_AT_LINE_END: i32 = 2;
const CAN_MATCH: u32 = 0o1000;

/// How many patterns stay valid though no object holds them, as in Tcl.
const RECENT_COUNT: usize = 30;

thread_local! {
    static RECENT: RefCell<VecDeque<Rc<Matcher>>> = const { RefCell::new(VecDeque::new()) };
}

pub struct Matcher {
    pattern: Vec<u8>,
    flags: u32,
    regex: Rc<Regex>,
    latest: RefCell<Match>,
}

#[derive(Default)]
struct Match {
    /// The address of the text that was searched.
    text: usize,
    bytes: Captures,
    /// The start and end of each group in characters, or -1 for one that took no part.
    characters: Vec<[i64; 2]>,
    extend_start: i64,
}

/// `Tcl_RegExpInfo`.
#[repr(C)]
pub struct Info {
    group_count: i32,
    matches: *const [i64; 2],
    extend_start: i64,
}

impl CLayout for Matcher {}

impl Matcher {
    fn find(pattern: &Value, flags: u32) -> Result<Rc<Matcher>, Error> {
        if let Some(kept) = pattern.cached::<Matcher>().filter(|kept| kept.flags == flags) {
            return Ok(kept);
        }
        let known = RECENT.with_borrow_mut(|recent| {
            recent.remove(recent.iter().position(|known| known.flags == flags && known.pattern == pattern.bytes())?)
        });
        let matcher = match known {
            Some(known) => known,
            None => {
                let regex = Regex::cached(pattern, Flags(flags & !CAN_MATCH))?;
                let latest = Match { characters: vec![[-1; 2]; regex.group_count() + 1], ..Match::default() };
                Rc::new(Matcher { pattern: pattern.bytes().to_vec(), flags, regex, latest: latest.into() })
            }
        };
        RECENT.with_borrow_mut(|recent| {
            recent.truncate(RECENT_COUNT - 1);
            recent.push_front(Rc::clone(&matcher));
        });
        pattern.cache(Rc::clone(&matcher));
        Ok(matcher)
    }

    fn search(&self, text: &[u8], flags: i32, wanted: Wanted) -> Result<bool, Error> {
        let subject =
            Subject { text, starts_line: flags & NOT_AT_LINE_START == 0, ends_line: flags & NOT_AT_LINE_END == 0 };
        let mut bytes = Captures::default();
        let is_match = self.regex.search(subject, wanted, &mut bytes)?;
        let position = |offset: usize| text::count(&text[..offset]) as i64;
        let extend_start = if self.flags & CAN_MATCH != 0 { position(self.regex.extend_start(subject)?) } else { -1 };
        let latest = &mut *self.latest.borrow_mut();
        for (group, place) in latest.characters.iter_mut().enumerate() {
            *place =
                bytes.get(group).filter(|_| is_match).map_or([-1; 2], |range| [range.start, range.end].map(position));
        }
        (latest.text, latest.bytes, latest.extend_start) = (text.as_ptr().expose_provenance(), bytes, extend_start);
        Ok(is_match)
    }
}

pub fn Tcl_GetRegExpFromObj(_interp: Ignored, pattern: Object, flags: i32) -> Result<*const Matcher, Error> {
    Matcher::find(&pattern, flags as u32).map(|matcher| Rc::as_ptr(&matcher))
}

pub fn Tcl_RegExpCompile(_interp: Ignored, pattern: &[u8]) -> Result<*const Matcher, Error> {
    Matcher::find(&pattern.into(), Flags::ADVANCED.0).map(|matcher| Rc::as_ptr(&matcher))
}

pub fn Tcl_RegExpExec(_interp: Ignored, matcher: &Matcher, text: &[u8], start: *const u8) -> OrMinusOne<bool> {
    OrMinusOne(matcher.search(text, if text.as_ptr() > start { NOT_AT_LINE_START } else { 0 }, Wanted::Groups))
}

pub fn Tcl_RegExpExecObj(
    _interp: Ignored,
    matcher: &Matcher,
    text: Object,
    offset: i32,
    wanted: i32,
    flags: i32,
) -> OrMinusOne<bool> {
    let start = byte_offset(&text, offset.max(0) as usize);
    let rest = &text.bytes()[start..];
    OrMinusOne(matcher.search(rest, flags, if wanted == 0 { Wanted::Nothing } else { Wanted::Groups }))
}

pub fn Tcl_RegExpMatch(_interp: Ignored, text: &[u8], pattern: &[u8]) -> OrMinusOne<bool> {
    OrMinusOne(Regex::cached(&pattern.into(), Flags::ADVANCED).and_then(|regex| regex.is_match(text)))
}

pub fn Tcl_RegExpMatchObj(_interp: Ignored, text: Object, pattern: Object) -> OrMinusOne<bool> {
    OrMinusOne(Regex::cached(&pattern, Flags::ADVANCED).and_then(|regex| regex.is_match(text.bytes())))
}

pub fn Tcl_RegExpRange(matcher: &Matcher, group: i32, start: Out<*const u8>, end: Out<*const u8>) {
    let latest = matcher.latest.borrow();
    let range = usize::try_from(group).ok().and_then(|group| latest.bytes.get(group));
    let address = |offset| ptr::with_exposed_provenance(latest.text + offset);
    start.set(range.as_ref().map_or(ptr::null(), |range| address(range.start)));
    end.set(range.map_or(ptr::null(), |range| address(range.end)));
}

pub fn Tcl_RegExpGetInfo(matcher: &Matcher, info: Out<Info>) {
    let latest = matcher.latest.borrow();
    let group_count = matcher.regex.group_count() as i32;
    info.set(Info { group_count, matches: latest.characters.as_ptr(), extend_start: latest.extend_start });
}
