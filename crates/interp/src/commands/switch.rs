//! `switch` and `case`, as they run when they are not inlined.

use pinion_regex::{Flags, Regex};
use pinion_value::text::{self, glob, unicode};
use pinion_value::{Value, interrupt};

use crate::{Builtin, Exception, Interp, TclResult, message};

const USAGE: &str = "?-option ...? string ?pattern body ...? ?default body?";
/// A pattern is cut to this many bytes in `errorInfo`.
pub(crate) const SHOWN_PATTERN_LENGTH: usize = 50;

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::new("case", "string ?in? ?pattern body ...? ?default body?", case).taking(2, usize::MAX),
    Builtin::new("switch", USAGE, switch).taking(2, usize::MAX),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Default)]
pub enum Mode {
    #[default]
    Exact,
    Glob,
    Regexp,
}

#[derive(Default)]
pub(crate) struct Options<'a> {
    pub mode: Mode,
    pub ignores_case: bool,
    pub index_variable: Option<&'a Value>,
    pub match_variable: Option<&'a Value>,
}

fn misuse(message: impl Into<Value>, kind: &[&str]) -> Exception {
    Exception::error(message).with_code(["TCL", "OPERATION", "SWITCH"].iter().chain(kind).copied())
}

impl<'a> Options<'a> {
    /// Reads the options among the command's `words`, and gives the position of the string.
    pub(crate) fn parse(words: &'a [Value]) -> TclResult<(Self, usize)> {
        const NAMES: [&str; 7] = ["-exact", "-glob", "-indexvar", "-matchvar", "-nocase", "-regexp", "--"];
        let (mut options, mut mode_name, mut position) = (Self::default(), None, 1);
        while position + 2 < words.len() && words[position].bytes().starts_with(b"-") {
            let word = &words[position];
            position += 1;
            match NAMES[word.as_choice(&NAMES, "option")?] {
                "--" => break,
                "-nocase" => options.ignores_case = true,
                name @ ("-indexvar" | "-matchvar") => {
                    if position + 2 >= words.len() {
                        return Err(misuse(
                            message!("missing variable name argument to ", name, " option"),
                            &["NOVAR"],
                        ));
                    }
                    let variable =
                        if name == "-indexvar" { &mut options.index_variable } else { &mut options.match_variable };
                    *variable = Some(&words[position]);
                    position += 1;
                }
                name => {
                    if let Some(earlier) = mode_name.replace(name) {
                        let message = message!("bad option \"", word, "\": ", earlier, " option already found");
                        return Err(misuse(message, &["DOUBLEOPT"]));
                    }
                    options.mode = match name {
                        "-glob" => Mode::Glob,
                        "-regexp" => Mode::Regexp,
                        _ => Mode::Exact,
                    };
                }
            }
        }
        for (name, variable) in [("-indexvar", options.index_variable), ("-matchvar", options.match_variable)] {
            if variable.is_some() && options.mode != Mode::Regexp {
                return Err(misuse(message!(name, " option requires -regexp option"), &["MODERESTRICTION"]));
            }
        }
        Ok((options, position))
    }

    /// Whether `pattern` matches. If it does, the variables that the options name are set.
    pub(crate) fn matches(&self, interp: &Interp, pattern: &Value, string: &Value) -> TclResult<bool> {
        Ok(match self.mode {
            Mode::Exact if self.ignores_case => unicode::compare_nocase(pattern.bytes(), string.bytes()).is_eq(),
            Mode::Exact => pattern == string,
            Mode::Glob => glob::matches(pattern.bytes(), string.bytes(), self.ignores_case),
            Mode::Regexp => self.matches_regexp(interp, pattern, string.bytes())?,
        })
    }

    fn matches_regexp(&self, interp: &Interp, pattern: &Value, string: &[u8]) -> TclResult<bool> {
        let regex = Regex::cached(pattern, Flags::advanced(self.ignores_case))?;
        if self.index_variable.is_none() && self.match_variable.is_none() {
            return Ok(regex.is_match(string)?);
        }
        let Some(captures) = regex.captures(string)? else { return Ok(false) };
        let groups = || captures.iter();
        let index_at = |offset: usize| text::count(&string[..offset]) as i64;
        let indices = groups().map(|group| {
            let group = group.filter(|range| range.end > 0);
            Value::list(group.map_or([-1, -1], |range| [index_at(range.start), index_at(range.end) - 1]))
        });
        let texts = groups().map(|group| group.map_or(Value::empty(), |range| string[range].into()));
        self.set_variables(interp, indices.collect(), texts.collect())?;
        Ok(true)
    }

    fn set_variables(&self, interp: &Interp, indices: Value, texts: Value) -> TclResult<()> {
        for (variable, value) in [(self.index_variable, indices), (self.match_variable, texts)] {
            variable.map(|name| interp.set_var(name, value)).transpose()?;
        }
        Ok(())
    }
}

fn paired(arms: &[Value], was_one_list: bool) -> TclResult<&[[Value; 2]]> {
    const UNPAIRED: &str = "extra switch pattern with no body";
    match arms.as_chunks() {
        ([.., [pattern, body]], []) if body == "-" => {
            Err(misuse(message!("no body specified for pattern \"", pattern, "\""), &["BADARM", "FALLTHROUGH"]))
        }
        (pairs, []) => Ok(pairs),
        _ if was_one_list && arms.iter().step_by(2).any(|pattern| pattern.bytes().starts_with(b"#")) => {
            let hint = ", this may be due to a comment incorrectly placed outside of a switch body - \
                        see the \"switch\" documentation";
            Err(misuse(message!(UNPAIRED, hint), &["BADARM", "COMMENT?"]))
        }
        _ => Err(misuse(UNPAIRED, &["BADARM"])),
    }
}

fn run_arm(interp: &Interp, pattern: &Value, body: &Value) -> TclResult {
    interp.eval(body).map_err(|exception| exception.in_script("\"", pattern, SHOWN_PATTERN_LENGTH, "\" arm"))
}

fn switch(interp: &Interp, words: &[Value]) -> TclResult {
    let (options, position) = Options::parse(words)?;
    let (string, list) =
        (&words[position], if let [only] = &words[position + 1..] { Some(only.as_list()?) } else { None });
    let arms = paired(list.as_deref().unwrap_or(&words[position + 1..]), list.is_some())?;
    if arms.is_empty() {
        return Err(Exception::usage(&words[..1], "?-option ...? string {?pattern body ...? ?default body?}"));
    }
    for (position, [pattern, _]) in arms.iter().enumerate() {
        interrupt::poll()?;
        if position + 1 == arms.len() && pattern == "default" {
            options.set_variables(interp, Value::empty(), Value::empty())?;
        } else if !options.matches(interp, pattern, string)? {
            continue;
        }
        let body = arms[position..].iter().map(|[_, body]| body).find(|&body| body != "-");
        return run_arm(interp, pattern, body.expect("the last arm has a body"));
    }
    Ok(Value::empty())
}

fn case(interp: &Interp, words: &[Value]) -> TclResult {
    let arms = &words[2 + usize::from(words[2] == "in")..];
    let list = if let [only] = arms { Some(only.as_list()?) } else { None };
    let matches = |pattern: &Value| glob::matches(pattern.bytes(), words[1].bytes(), false);
    let mut fallback = None;
    for arm in list.as_deref().unwrap_or(arms).chunks(2) {
        let [patterns, body] = arm else {
            return Err(Exception::error("extra case pattern with no body"));
        };
        let is_list = patterns.bytes().iter().any(|byte| byte.is_ascii_whitespace() || *byte == b'\\');
        if if is_list { patterns.as_list()?.iter().any(matches) } else { matches(patterns) } {
            return run_arm(interp, patterns, body);
        }
        if patterns == "default" {
            fallback = Some((patterns, body));
        }
    }
    fallback.map_or(Ok(Value::empty()), |(pattern, body)| run_arm(interp, pattern, body))
}
