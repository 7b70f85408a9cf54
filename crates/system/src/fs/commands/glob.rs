//! The options of `glob`.

use pinion_interp::{Interp, TclResult};
use pinion_value::search;
use pinion_value::{Error, Value};

use crate::fs::{Filter, Kind, glob::search, path};

#[derive(Clone, Copy, PartialEq)]
enum Switch {
    Directory,
    Join,
    NoComplain,
    Path,
    Tails,
    Types,
    End,
}

const SWITCHES: [(&str, Switch); 7] = [
    ("-directory", Switch::Directory),
    ("-join", Switch::Join),
    ("-nocomplain", Switch::NoComplain),
    ("-path", Switch::Path),
    ("-tails", Switch::Tails),
    ("-types", Switch::Types),
    ("--", Switch::End),
];

#[derive(Default)]
struct Options<'a> {
    /// The value of `-directory` or `-path`, and which it was.
    start: Option<(Switch, &'a Value)>,
    types: Option<&'a Value>,
    joins: bool,
    is_quiet: bool,
    wants_tails: bool,
}

fn bad_combination(message: impl Into<Value>) -> Error {
    Error::new(message).with_code(["TCL", "OPERATION", "GLOB", "BADOPTIONCOMBINATION"])
}

/// The options, and the patterns after them.
fn parse(mut words: &[Value]) -> Result<(Options<'_>, &[Value]), Error> {
    let mut options = Options::default();
    while let Some(word) = words.first().filter(|word| word.bytes().starts_with(b"-")) {
        let switch = word.as_option(&SWITCHES, "option")?;
        let name = SWITCHES[switch as usize].0;
        words = &words[1..];
        let mut argument = || {
            words.split_off_first().ok_or_else(|| {
                Error::new(format!("missing argument to \"{name}\"")).with_code(["TCL", "ARGUMENT", "MISSING"])
            })
        };
        match switch {
            Switch::Directory | Switch::Path => {
                let message = match options.start.replace((switch, argument()?)) {
                    None => continue,
                    Some((earlier, _)) if earlier == switch => &format!("\"{name}\" may only be used once"),
                    Some((Switch::Path, _)) => "\"-directory\" cannot be used with \"-path\"",
                    Some(_) => "\"-path\" cannot be used with \"-dictionary\"",
                };
                return Err(bad_combination(message));
            }
            Switch::Types => options.types = Some(argument()?),
            Switch::Join => options.joins = true,
            Switch::NoComplain => options.is_quiet = true,
            Switch::Tails => options.wants_tails = true,
            Switch::End => break,
        }
    }
    if options.wants_tails && options.start.is_none() {
        return Err(bad_combination("\"-tails\" must be used with either \"-directory\" or \"-path\""));
    }
    Ok((options, words))
}

/// The classic Macintosh's types and creators are checked, and then ignored.
fn filter(types: &Value) -> Result<Filter, Error> {
    let bad = |message: String| Error::new(message).with_code(["TCL", "ARGUMENT", "BAD"]);
    let (mut filter, mut macintosh) = (Filter::default(), Vec::new());
    for word in types.as_list()?.iter().rev() {
        match word.bytes() {
            b"b" => filter.kinds |= Kind::Block as u32,
            b"c" => filter.kinds |= Kind::Character as u32,
            b"d" => filter.kinds |= Kind::Directory as u32,
            b"f" => filter.kinds |= Kind::File as u32,
            b"l" => filter.kinds |= Kind::Link as u32,
            b"p" => filter.kinds |= Kind::Pipe as u32,
            b"s" => filter.kinds |= Kind::Socket as u32,
            b"r" => filter.properties |= Filter::READABLE,
            b"w" => filter.properties |= Filter::WRITABLE,
            b"x" => filter.properties |= Filter::EXECUTABLE,
            b"readonly" => filter.properties |= Filter::READ_ONLY,
            b"hidden" => filter.properties |= Filter::HIDDEN,
            text => {
                let role = match word.as_list().as_deref() {
                    _ if text.len() == 4 => "type".into(),
                    Ok([system, role, _]) if *system == "macintosh" && (*role == "type" || *role == "creator") => {
                        role.clone()
                    }
                    _ => return Err(bad(format!("bad argument to \"-types\": {word}"))),
                };
                if macintosh.contains(&role) {
                    return Err(bad("only one MacOS type or creator argument to \"-types\" allowed".into()));
                }
                macintosh.push(role);
            }
        }
    }
    Ok(filter)
}

/// The directory to search, which may be empty, and a prefix for each pattern.
fn start(options: &Options) -> (Value, Vec<u8>) {
    match options.start {
        None => Default::default(),
        Some((Switch::Directory, directory)) => (directory.clone(), Vec::new()),
        Some((_, start)) => {
            let (directory, name) =
                start.bytes().split_at(search::memrchr(b'/', start.bytes()).map_or(0, |slash| slash + 1));
            let escaped =
                name.iter().flat_map(|&byte| b"\\[]*?{}".contains(&byte).then_some(b'\\').into_iter().chain([byte]));
            (directory.into(), escaped.collect())
        }
    }
}

pub fn glob(interp: &Interp, words: &[Value]) -> TclResult {
    let (options, patterns) = parse(&words[1..])?;
    let filter = options.types.map(filter).transpose()?.unwrap_or_default();
    let (directory, prefix) = start(&options);
    let mut patterns: Vec<Vec<u8>> = patterns.iter().map(|pattern| pattern.bytes().into()).collect();
    if options.joins {
        patterns = vec![patterns.join(&b'/')];
    }
    let mut found = Vec::new();
    for pattern in &patterns {
        let base = (!directory.is_empty()).then_some(&directory);
        search(Some(interp), base, &[&prefix[..], pattern].concat(), filter, &mut found)?;
    }
    if found.is_empty() && !options.is_quiet {
        let plural = if patterns.len() == 1 { "" } else { "s" };
        let shown = Value::from(patterns.join(&b' '));
        let message = format!("no files matched glob pattern{plural} \"{shown}\"");
        return Err(Error::new(message).with_code(["TCL", "OPERATION", "GLOB", "NOMATCH"]).into());
    }
    if options.wants_tails {
        let skipped = path::child(directory.bytes(), b"").bytes().len();
        for name in &mut found {
            *name = name.bytes().get(skipped..).filter(|tail| !tail.is_empty()).unwrap_or(b".").into();
        }
    }
    Ok(found.into())
}
