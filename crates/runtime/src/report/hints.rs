//! Guesses at the cause of an error from its message and its command, and finds the place to mark.

use std::ops::Range;

use memchr::memmem;
use pinion_interp::Interp;
use pinion_syntax::{Parser, Span};
use pinion_value::{Value, text};

use super::{Hint, Scene, spelling};

/// Characters that word processors and web pages put in place of Tcl's punctuation.
const IMPOSTORS: &[(char, &str, &str)] = &[
    ('\u{a0}', "a no-break space", "a plain space"),
    ('\u{202f}', "a narrow no-break space", "a plain space"),
    ('\u{2009}', "a thin space", "a plain space"),
    ('\u{3000}', "an ideographic space", "a plain space"),
    ('\u{200b}', "a zero-width space", "nothing"),
    ('\u{feff}', "a byte-order mark", "nothing"),
    ('\u{201c}', "a curly quote", "a straight double quote"),
    ('\u{201d}', "a curly quote", "a straight double quote"),
    ('\u{201e}', "a curly quote", "a straight double quote"),
    ('\u{2018}', "a curly quote", "a straight double quote"),
    ('\u{2019}', "a curly quote", "a straight double quote"),
    ('\u{2013}', "an en dash", "a hyphen"),
    ('\u{2014}', "an em dash", "a hyphen"),
    ('\u{2212}', "a minus sign", "a hyphen"),
];

/// The place to mark, if there is a better one than the whole command, and what to say.
type Diagnosis = (Option<Range<usize>>, Vec<Hint>);

fn hint(text: impl Into<String>) -> Hint {
    Hint { text: text.into(), excerpt: None }
}

/// `is_builtin` says that Tcl wrote the message, so any odd character in it is quoted from the script.
pub(super) fn find(interp: &Interp, message: &str, is_builtin: bool, scene: &Scene) -> Diagnosis {
    (unclosed(message, scene).or_else(|| extra_characters(message, scene)))
        .or_else(|| impostor(message, is_builtin, scene))
        .or_else(|| misspelling(interp, message, scene))
        .unwrap_or_default()
}

/// The command of such an error ends with the delimiter at fault.
fn unclosed(message: &str, scene: &Scene) -> Option<Diagnosis> {
    let (noun, opener) = match message.strip_prefix("missing ")? {
        "close-bracket" => ("bracket", b'['),
        ")" => ("parenthesis", b'('),
        "\"" => ("quote", b'"'),
        rest if rest.starts_with("close-brace") => ("brace", b'{'),
        _ => return None,
    };
    let start = scene.source().ends_with(&[opener]).then(|| scene.command.end - 1)?;
    let mut hints = vec![hint(format!("this {noun} is never closed"))];
    let rest = &scene.text.bytes()[start..];
    if opener == b'{' {
        hints.extend(stray_brace(scene.text.bytes(), start).map(|at| Hint {
            text: "it may be this one that lacks a partner, to judge by the indentation".into(),
            excerpt: Some(scene.excerpt(at..at + 1)),
        }));
    } else if opener == b'"'
        && let line = rest.split(|&byte| byte == b'\n').next().unwrap_or_default()
        && let Some((place, text)) = impostors_in(line).min_by_key(|(place, _)| place.start)
    {
        let excerpt = Some(scene.excerpt(start + place.start..start + place.end));
        hints.push(Hint { text, excerpt });
    }
    Some((Some(start..start + 1), hints))
}

/// The first brace after `start` whose partner starts a line that is indented less than the brace's own.
fn stray_brace(text: &[u8], start: usize) -> Option<usize> {
    let (mut open, mut line_start) = (Vec::new(), start);
    for line in text[start..].split_inclusive(|&byte| byte == b'\n') {
        let indentation = line.len() - line.trim_ascii_start().len();
        let mut bytes = line.iter().enumerate();
        while let Some((column, byte)) = bytes.next() {
            match byte {
                b'\\' => _ = bytes.next(),
                b'{' => open.push((line_start + column, indentation)),
                b'}' => {
                    let (opener, its_indentation) = open.pop()?;
                    if column == indentation && indentation < its_indentation {
                        return Some(opener);
                    }
                }
                _ => {}
            }
        }
        line_start += line.len();
    }
    None
}

/// The command of such an error ends with the first extra character if that is ASCII, and otherwise before it.
fn extra_characters(message: &str, scene: &Scene) -> Option<Diagnosis> {
    let noun = message.strip_prefix("extra characters after close-")?;
    let (text, end) = (scene.text.bytes(), scene.command.end);
    let closer = if noun == "brace" { b"}" } else { b"\"" };
    let is_after = scene.source().ends_with(closer) && text.get(end).is_some_and(|it| !it.is_ascii());
    let start = if is_after { end } else { end.checked_sub(1)? };
    let rest = text::truncate(&text[start..], 8);
    let (place, text) = impostors_in(rest).find(|(place, _)| place.start == 0).or_else(|| {
        let width = text::code_points(rest).next()?.1.len();
        Some((0..width, format!("a word must end at its closing {noun}: is a space missing?")))
    })?;
    Some((Some(start..start + place.end), vec![hint(text)]))
}

/// The first place of each impostor in `text`, with what to say of it.
fn impostors_in(text: &[u8]) -> impl Iterator<Item = (Range<usize>, String)> {
    IMPOSTORS.iter().filter_map(move |&(character, name, meant)| {
        let proper = character.to_string();
        // Under the C locale, a file in UTF-8 is read byte by byte.
        let misread: String = proper.bytes().map(char::from).collect();
        let place = [misread, proper]
            .iter()
            .find_map(|spelling| memmem::find(text, spelling.as_bytes()).map(|start| start..start + spelling.len()))?;
        let code = u32::from(character);
        Some((place, format!("this is {name} (U+{code:04X}), where {meant} may be meant")))
    })
}

/// An impostor counts if it stands outside quotes and braces, or if Tcl complains of it.
fn impostor(message: &str, is_builtin: bool, scene: &Scene) -> Option<Diagnosis> {
    let (text, whole) = (scene.text.bytes(), Span::from(scene.command.clone()));
    let words = Parser::new(text, whole).next()?.ok()?.words;
    let in_word = |span: Span| {
        let is_bare = !matches!(span.of(text), [b'"' | b'{' | b'[', ..]);
        let is_quoted_by_tcl =
            |place: &Range<usize>| is_builtin && message.contains(&*text::to_utf8(&span.of(text)[place.clone()]));
        let suspects = impostors_in(span.of(text));
        let suspects = suspects.filter(|(place, _)| is_bare || is_quoted_by_tcl(place));
        let (place, advice) = suspects.min_by_key(|(place, _)| place.start)?;
        let start = span.start as usize;
        Some((Some(start + place.start..start + place.end), vec![hint(advice)]))
    };
    words.iter().find_map(|word| in_word(word.span))
}

fn misspelling(interp: &Interp, message: &str, scene: &Scene) -> Option<Diagnosis> {
    let (complaint, rest) = message.split_once(" \"")?;
    let (word, advice) = if complaint == "invalid command name" {
        let name = rest.strip_suffix('"')?;
        (name, spelling::of_command(interp, name))
    } else if let Some(name) = rest.strip_suffix("\": no such variable") {
        let name = name.split('(').next()?;
        (name, spelling::of_variable(interp, name, scene.definition.as_ref()))
    } else if let Some(name) = rest.strip_suffix(")\": no such element in array") {
        let (array, index) = name.split_once('(')?;
        (index, spelling::of_element(interp, array, index))
    } else {
        let (word, choices) = rest.split_once("\": must be ").or(rest.split_once("\": should be "))?;
        (word, spelling::of_choice(word, choices))
    };
    Some((place_of(word, scene), advice.map(hint).into_iter().collect()))
}

/// Where the command spells out `word`: as a variable if it does so, and else as the first whole word.
fn place_of(word: &str, scene: &Scene) -> Option<Range<usize>> {
    let (source, word) = (scene.source(), Value::from(word));
    let is_in_name = |at: usize| source.get(at).is_some_and(|it| it.is_ascii_alphanumeric() || *it == b'_');
    let mut places = memmem::find_iter(source, word.bytes())
        .map(|start| start..start + word.bytes().len())
        .filter(|place| !place.is_empty() && !is_in_name(place.start.wrapping_sub(1)) && !is_in_name(place.end))
        .peekable();
    let first = places.peek()?.clone();
    let variable = places.find(|place| first.start > 0 && source[..place.start].ends_with(b"$"));
    let place = variable.map_or(first, |name| name.start - 1..name.end);
    Some(scene.command.start + place.start..scene.command.start + place.end)
}
