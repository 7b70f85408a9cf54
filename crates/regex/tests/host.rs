//! The options that only a host program can ask for.

use std::ops::Range;

use pinion_regex::{Captures, Flags, Regex, Subject, Wanted};

fn compile(pattern: &str, flags: Flags) -> Regex {
    Regex::new(pattern.as_bytes(), flags).unwrap()
}

fn find(regex: &Regex, subject: Subject) -> Option<Range<usize>> {
    let mut captures = Captures::default();
    regex.search(subject, Wanted::Bounds, &mut captures).unwrap().then(|| captures.whole())
}

fn whole(text: &str) -> Subject<'_> {
    text.as_bytes().into()
}

#[test]
fn the_edges_of_a_text_need_not_be_those_of_a_line() {
    let cut = Subject { starts_line: false, ends_line: false, ..whole("aa") };
    let found = ["^a", "a$", r"\Aa", r"a\Z"].map(|pattern| find(&compile(pattern, Flags::ADVANCED), cut));
    assert_eq!(found, [None, None, Some(0..1), Some(1..2)]);
}

#[test]
fn flags_choose_the_syntax() {
    let found = [Flags::BASIC, Flags::EXTENDED, Flags::QUOTE].map(|flags| find(&compile(".+", flags), whole("a+.+")));
    assert_eq!(found, [Some(0..2), Some(0..4), Some(2..4)]);
    assert_eq!(compile("(a)", Flags::ADVANCED | Flags::NO_GROUPS).group_count(), 0);
    let refusal = Regex::new(b"a", Flags::QUOTE | Flags::EXPANDED).err().unwrap();
    assert!(refusal.to_string().ends_with("invalid argument to regex function"));
}

#[test]
fn a_match_can_be_held_to_the_start() {
    let regex = compile("b|c", Flags::ADVANCED | Flags::AT_START);
    assert_eq!([find(&regex, whole("cb")), find(&regex, whole("ac"))], [Some(0..1), None]);
}

#[test]
fn a_partial_match_says_where_to_try_again() {
    let regex = compile("login:", Flags::ADVANCED);
    let starts = ["ready", "ready log", "a login: b"].map(|text| regex.extend_start(whole(text)).unwrap());
    assert_eq!(starts, [5, 6, 2]);
}

#[test]
fn a_character_of_four_bytes_is_two_units() {
    assert_eq!(find(&compile("^(.)..$", Flags::ADVANCED), whole("a\u{1f600}")), Some(0..5));
}
