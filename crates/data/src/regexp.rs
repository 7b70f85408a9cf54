//! `regexp` and `regsub`.

use std::ops::Range;

use pinion_interp::{Builtin, Exception, Interp, TclResult};
use pinion_regex::{Captures, Flags, Regex, Subject, Wanted};
use pinion_value::{Index, List, Value, check_size, interrupt, list, text};
use smallvec::SmallVec;

pub(crate) static COMMANDS: &[Builtin] = &[
    Builtin::new("regexp", REGEXP_USAGE, regexp).unchecked(),
    Builtin::new("regsub", REGSUB_USAGE, regsub).unchecked(),
];

const REGEXP_USAGE: &str = "?-option ...? exp string ?matchVar? ?subMatchVar ...?";
const REGSUB_USAGE: &str = "?-option ...? exp string subSpec ?varName?";

const REGEXP_OPTIONS: &[&str] = &[
    "-all",
    "-about",
    "-indices",
    "-inline",
    "-expanded",
    "-line",
    "-linestop",
    "-lineanchor",
    "-nocase",
    "-start",
    "--",
];
const REGSUB_OPTIONS: &[&str] = &["-all", "-nocase", "-expanded", "-line", "-linestop", "-lineanchor", "-start", "--"];

struct Options {
    flags: Flags,
    all: bool,
    about: bool,
    indices: bool,
    inline: bool,
    start: Option<Index>,
}

impl Options {
    /// Reads the options among `names`, and returns the arguments after them.
    #[inline]
    fn parse<'a>(words: &'a [Value], names: &[&str]) -> TclResult<(Self, &'a [Value])> {
        let mut options =
            Self { flags: Flags::ADVANCED, all: false, about: false, indices: false, inline: false, start: None };
        let is_regexp = names.len() == REGEXP_OPTIONS.len();
        let mut rest = &words[1..];
        while let Some(word) = rest.first().filter(|word| word.bytes().starts_with(b"-")) {
            rest = &rest[1..];
            match word.bytes() {
                b"--" => break,
                b"-all" => options.all = true,
                b"-nocase" => options.flags |= Flags::NO_CASE,
                b"-expanded" => options.flags |= Flags::EXPANDED,
                b"-line" => options.flags |= Flags::LINE,
                b"-linestop" => options.flags |= Flags::LINE_STOP,
                b"-lineanchor" => options.flags |= Flags::LINE_ANCHOR,
                b"-start" => options.start = rest.split_off_first().map(Value::as_index).transpose()?,
                b"-about" if is_regexp => options.about = true,
                b"-indices" if is_regexp => options.indices = true,
                b"-inline" if is_regexp => options.inline = true,
                // tclsh takes this one abbreviation, where it compiles a plain test.
                short @ [b'-', b'n', ..] if is_regexp && is_plain_test(rest) && b"-nocase".starts_with(short) => {
                    options.flags |= Flags::NO_CASE;
                }
                _ => _ = word.as_exact_choice(names, "option")?,
            }
        }
        Ok((options, rest))
    }

    /// The character at which matching starts, which may lie past the end, and its byte offset.
    #[inline]
    fn start(&self, subject: &Value) -> (usize, usize) {
        let Some(start) = self.start else { return (0, 0) };
        let index = start.resolve(subject.char_len() as i64).max(0) as usize;
        (index, subject.byte_offset(index))
    }
}

fn is_plain_test(rest: &[Value]) -> bool {
    rest.len() == 2 || rest.len() == 3 && rest[0] == "--"
}

/// The text from `offset` on, as a subject of its own.
#[inline]
fn tail(text: &[u8], offset: usize) -> Subject<'_> {
    Subject { text: &text[offset..], starts_line: offset == 0 || text[offset - 1] == b'\n', ends_line: true }
}

/// How far past the start of `rest` the search for the match after `found` begins.
#[inline]
fn resumption(rest: &[u8], found: &Range<usize>) -> usize {
    match &rest[found.end..] {
        _ if !found.is_empty() => found.end,
        [] => found.end + 1,
        after => found.end + text::decode(after).1,
    }
}

fn regexp(interp: &Interp, words: &[Value]) -> TclResult {
    let (options, arguments) = Options::parse(words, REGEXP_OPTIONS)?;
    if arguments.len() + usize::from(options.about) < 2 {
        return Err(Exception::usage(&words[..1], REGEXP_USAGE));
    }
    if options.inline && arguments.len() != 2 {
        return Err(Exception::error("regexp match variables not allowed when using -inline").with_code([
            "TCL",
            "OPERATION",
            "REGEXP",
            "MIX_VAR_INLINE",
        ]));
    }
    let regex = Regex::cached(&arguments[0], options.flags)?;
    if options.about {
        return Ok(Value::list([regex.group_count().into(), Value::list(regex.properties())]));
    }
    let (subject, variables) = (&arguments[1], &arguments[2..]);
    let wanted = match variables.len() {
        _ if options.inline => Wanted::Groups,
        0 if !options.all => Wanted::Nothing,
        0 | 1 => Wanted::Bounds,
        _ => Wanted::Groups,
    };
    let text = subject.bytes();
    let (mut index, mut offset) = options.start(subject);
    let mut rest = tail(text, offset);
    rest.starts_line &= offset < text.len() || index <= subject.char_len();
    let mut captures = Captures::default();
    let (mut inline, mut count) = (List::default(), 0usize);
    while regex.search(rest, wanted, &mut captures)? {
        count += 1;
        let report = |group| match captures.get(group) {
            span if options.indices => indices(rest.text, index, span),
            Some(span) if span.len() == text.len() => subject.clone(),
            span => rest.text[span.unwrap_or_default()].into(),
        };
        for (group, variable) in variables.iter().enumerate() {
            interp.set_var(variable, report(group))?;
        }
        if options.inline {
            list::check_length(inline.len() + regex.group_count() + 1)?;
            inline.reserve(regex.group_count() + 1);
            (0..=regex.group_count()).for_each(|group| inline.push(report(group)));
        }
        if !options.all {
            break;
        }
        let step = resumption(rest.text, &captures.whole());
        if step >= rest.text.len() {
            break;
        }
        if options.indices {
            index += text::count(&rest.text[..step]);
        }
        offset += step;
        rest = tail(text, offset);
        interp.poll_within()?;
    }
    Ok(if options.inline { inline.into() } else { count.into() })
}

/// The first and last index of a `span` of `text`, which itself begins at `index`.
fn indices(text: &[u8], index: usize, span: Option<Range<usize>>) -> Value {
    let Some(span) = span else { return Value::list([-1, -1]) };
    let first = index + text::count(&text[..span.start]);
    Value::list([first as i64, (first + text::count(&text[span])) as i64 - 1])
}

/// A part of what `regsub` puts in place of a match.
enum Replacement<'a> {
    Text(&'a [u8]),
    Group(usize),
}

fn parse_replacement(mut specification: &[u8]) -> TclResult<SmallVec<[Replacement<'_>; 8]>> {
    let mut parts = SmallVec::new();
    while !specification.is_empty() {
        interrupt::poll_at(parts.len())?;
        let (part, length) = match specification {
            [b'&', ..] => (Replacement::Group(0), 1),
            [b'\\', digit @ b'0'..=b'9', ..] => (Replacement::Group((digit - b'0').into()), 2),
            [b'\\', b'\\' | b'&', ..] => (Replacement::Text(&specification[1..2]), 2),
            _ => {
                let plain = specification[1..].iter().take_while(|byte| !matches!(byte, b'&' | b'\\')).count();
                (Replacement::Text(&specification[..=plain]), plain + 1)
            }
        };
        parts.push(part);
        specification = &specification[length..];
    }
    Ok(parts)
}

/// Whether `regsub -all` is a mere mapping of one text to another. tclsh then ignores `-expanded`, and finds the empty
/// pattern only before characters.
fn is_mapping(pattern: &[u8], specification: &[u8]) -> bool {
    !pattern.iter().any(|byte| b"*+?{}()[].\\|^$".contains(byte))
        && !specification.iter().any(|byte| b"&\\".contains(byte))
}

fn regsub(interp: &Interp, words: &[Value]) -> TclResult {
    let (mut options, arguments) = Options::parse(words, REGSUB_OPTIONS)?;
    let ([pattern, subject, specification] | [pattern, subject, specification, _]) = arguments else {
        return Err(Exception::usage(&words[..1], REGSUB_USAGE));
    };
    let (text, specification) = (subject.bytes(), specification.bytes());
    let (index, mut offset) = options.start(subject);
    let mut last_offset = Some(text.len()).filter(|_| offset < text.len() || index <= subject.char_len());
    let would_differ = pattern.is_empty() || options.flags.has(Flags::EXPANDED);
    if would_differ && options.all && index == 0 && is_mapping(pattern.bytes(), specification) {
        options.flags = Flags::advanced(options.flags.has(Flags::NO_CASE));
        last_offset = text.len().checked_sub(1);
    }
    let regex = Regex::cached(pattern, options.flags)?;
    let replacement = parse_replacement(specification)?;
    let uses_groups = replacement.iter().any(|part| matches!(part, Replacement::Group(1..)));
    let wanted = if uses_groups { Wanted::Groups } else { Wanted::Bounds };
    let mut captures = Captures::default();
    let (mut output, mut copied, mut count) = (Vec::new(), 0, 0usize);
    while Some(offset) <= last_offset && regex.search(tail(text, offset), wanted, &mut captures)? {
        if count == 0 {
            output.reserve(text.len() + specification.len());
        }
        count += 1;
        let (rest, found) = (&text[offset..], captures.whole());
        extend(&mut output, &text[copied..offset + found.start])?;
        for part in &replacement {
            match *part {
                Replacement::Text(piece) => extend(&mut output, piece)?,
                Replacement::Group(group) => extend(&mut output, &rest[captures.get(group).unwrap_or_default()])?,
            }
        }
        copied = offset + found.end;
        if !options.all {
            break;
        }
        offset += resumption(rest, &found);
        interp.poll_within()?;
    }
    let result = if count == 0 {
        subject.clone()
    } else {
        extend(&mut output, &text[copied..])?;
        output.into()
    };
    let Some(variable) = arguments.get(3) else { return Ok(result) };
    interp.set_var(variable, result)?;
    Ok(count.into())
}

#[inline]
fn extend(output: &mut Vec<u8>, piece: &[u8]) -> TclResult<()> {
    if output.len() + piece.len() > output.capacity() {
        check_size(output.len() + piece.len())?;
    }
    output.extend_from_slice(piece);
    Ok(())
}
