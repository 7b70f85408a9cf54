//! `lsearch`.

use std::cmp::Ordering;

use pinion_interp::{Exception, Interp, TclResult};
use pinion_regex::{Flags, Regex};
use pinion_value::text::glob;
use pinion_value::{Digits, List, Value, ops};

use super::order::{Collation, Path, parse_path, select};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Style {
    Exact,
    #[default]
    Glob,
    Regexp,
    Sorted,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Contents {
    #[default]
    Ascii,
    Dictionary,
    Integer,
    Real,
}

#[derive(Default)]
struct Options<'a> {
    style: Style,
    contents: Contents,
    path: Path,
    start: Option<&'a Value>,
    all: bool,
    bisect: bool,
    decreasing: bool,
    inline: bool,
    negated: bool,
    nocase: bool,
    subindices: bool,
}

const OPTIONS: &[&str] = &[
    "-all",
    "-ascii",
    "-bisect",
    "-decreasing",
    "-dictionary",
    "-exact",
    "-glob",
    "-increasing",
    "-index",
    "-inline",
    "-integer",
    "-nocase",
    "-not",
    "-real",
    "-regexp",
    "-sorted",
    "-start",
    "-subindices",
];

impl<'a> Options<'a> {
    fn parse(words: &'a [Value]) -> TclResult<Self> {
        let mut options = Self::default();
        let mut words = words.iter();
        while let Some(word) = words.next() {
            match OPTIONS[word.as_choice(OPTIONS, "option")?] {
                "-all" => options.all = true,
                "-ascii" => options.contents = Contents::Ascii,
                "-bisect" => (options.style, options.bisect) = (Style::Sorted, true),
                "-decreasing" => options.decreasing = true,
                "-dictionary" => options.contents = Contents::Dictionary,
                "-exact" => options.style = Style::Exact,
                "-glob" => options.style = Style::Glob,
                "-increasing" => options.decreasing = false,
                "-index" => options.path = parse_path(words.next())?,
                "-inline" => options.inline = true,
                "-integer" => options.contents = Contents::Integer,
                "-nocase" => options.nocase = true,
                "-not" => options.negated = true,
                "-real" => options.contents = Contents::Real,
                "-regexp" => options.style = Style::Regexp,
                "-sorted" => options.style = Style::Sorted,
                "-start" => {
                    let missing =
                        || Exception::error("missing starting index").with_code(["TCL", "ARGUMENT", "MISSING"]);
                    options.start = Some(words.next().ok_or_else(missing)?);
                }
                _ => options.subindices = true,
            }
        }
        let conflict = if options.subindices && options.path.is_empty() {
            "-subindices cannot be used without -index option"
        } else if options.bisect && (options.all || options.negated) {
            "-bisect is not compatible with -all or -not"
        } else {
            return Ok(options);
        };
        Err(Exception::error(conflict).with_code(["TCL", "OPERATION", "LSEARCH", "BAD_OPTION_MIX"]))
    }
}

pub(super) fn lsearch(interp: &Interp, words: &[Value]) -> TclResult {
    let (list, pattern) = (&words[words.len() - 2], &words[words.len() - 1]);
    let options = Options::parse(&words[1..words.len() - 2])?;
    let is_regexp = options.style == Style::Regexp;
    let regex = is_regexp.then(|| Regex::cached(pattern, Flags::advanced(options.nocase))).transpose()?;
    let items = list.as_list()?;
    let mut start = 0;
    if let Some(index) = options.start {
        start = index.as_index()?.resolve(items.len() as i64 - 1).max(0) as usize;
        if start >= items.len() {
            return Ok(if options.all || options.inline { Value::empty() } else { (-1).into() });
        }
    }
    let search = Search { interp, options: &options, items: &items, start };
    if let Some(regex) = regex {
        return search.scan(|key| Ok(regex.is_match(key.text(&mut Digits::new()))?));
    }
    if options.style == Style::Glob {
        let mut digits = Digits::new();
        let glob = pattern.text(&mut digits);
        if glob::is_literal(glob) && !options.nocase {
            return search.scan_for(pattern);
        }
        return search.scan(|key| Ok(glob::matches(glob, key.text(&mut Digits::new()), options.nocase)));
    }
    let by_text = |collation: Collation| search.by_order(|key| Ok(collation.compare(pattern, key)));
    match options.contents {
        Contents::Ascii if options.nocase => by_text(Collation::NoCase),
        Contents::Ascii if search.is_binary() => by_text(Collation::Bytes),
        Contents::Ascii => search.scan_for(pattern),
        Contents::Dictionary => by_text(Collation::Dictionary),
        Contents::Integer => {
            let wanted = pattern.as_int()?;
            search.by_order(|key| Ok(wanted.cmp(&key.as_int()?)))
        }
        Contents::Real => {
            let wanted = pattern.as_double()?;
            search.by_order(|key| Ok(wanted.partial_cmp(&key.as_double()?).unwrap_or(Ordering::Greater)))
        }
    }
}

struct Search<'a> {
    interp: &'a Interp,
    options: &'a Options<'a>,
    items: &'a [Value],
    start: usize,
}

impl Search<'_> {
    fn is_binary(&self) -> bool {
        self.options.style == Style::Sorted && !self.options.all && !self.options.negated
    }

    /// Searches with a function that orders the pattern against a key.
    fn by_order(&self, compare: impl Fn(&Value) -> TclResult<Ordering>) -> TclResult {
        if !self.is_binary() {
            return self.scan(|key| Ok(compare(key)?.is_eq()));
        }
        let options = self.options;
        // The boundary that is wanted lies in `low..=high`.
        let (mut low, mut high, mut found) = (self.start, self.items.len(), None);
        while low < high {
            let middle = (low + high - 1) / 2;
            let order = compare(&select(&self.items[middle], &options.path)?)?;
            found = if order.is_eq() { Some(middle) } else { found };
            let lies_after = if order.is_eq() { options.bisect } else { order.is_gt() != options.decreasing };
            if lies_after { low = middle + 1 } else { high = middle }
        }
        Ok(self.answer(found.or(low.checked_sub(1).filter(|_| options.bisect))))
    }

    fn scan_for(&self, wanted: &Value) -> TclResult {
        let options = self.options;
        if options.all || options.negated || !options.path.is_empty() {
            return self.scan(|key| Ok(key == wanted));
        }
        Ok(self.answer(ops::position_of(&self.items[self.start..], wanted)?.map(|at| self.start + at)))
    }

    #[inline]
    fn scan(&self, matches: impl Fn(&Value) -> TclResult<bool>) -> TclResult {
        let options = self.options;
        let mut found = List::new();
        for (position, item) in self.items.iter().enumerate().skip(self.start) {
            self.interp.poll_within()?;
            let selected;
            let key = if options.path.is_empty() {
                item
            } else {
                selected = select(item, &options.path)?;
                &selected
            };
            if matches(key)? == options.negated {
                continue;
            } else if !options.all {
                return Ok(self.answer(Some(position)));
            }
            found.push(if options.inline && options.subindices { key.clone() } else { self.answer(Some(position)) });
        }
        Ok(if options.all { found.into() } else { self.answer(None) })
    }

    fn answer(&self, position: Option<usize>) -> Value {
        if self.options.inline {
            return position.map_or_else(Value::empty, |position| self.items[position].clone());
        }
        let position = position.map_or(-1, |position| position as i64);
        if !self.options.subindices {
            return position.into();
        }
        // tclsh resolves `end` against the length of the outer list.
        let path = self.options.path.iter().map(|index| index.resolve(self.items.len() as i64));
        Value::list([position].into_iter().chain(path))
    }
}
