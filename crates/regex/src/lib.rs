//! Tcl's regular expressions, matched directly on Tcl's modified UTF-8.
//!
//! Compiling only parses. A match is found by a deterministic automaton that is built as the text asks for it, behind
//! a search for literal text, and is then divided among the groups by Tcl's rules. Without back-references or
//! lookahead, both take time linear in the text. All positions are byte offsets.

mod about;
mod alphabet;
mod backtrack;
mod cache;
mod captures;
mod dfa;
mod flags;
mod groups;
mod matcher;
mod nfa;
mod parse;
mod prefilter;
mod search;
mod set;
mod tree;

use std::cell::OnceCell;
use std::rc::Rc;

use pinion_value::{Error, Value, check_size, interrupt};

pub use captures::Captures;
pub use flags::Flags;

/// A text to search. Nothing outside it is seen, so to search from an offset, pass the text from there on.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub text: &'a [u8],
    /// Whether `^` matches at the start.
    pub starts_line: bool,
    /// Whether `$` matches at the end.
    pub ends_line: bool,
}

impl<'a> From<&'a [u8]> for Subject<'a> {
    fn from(text: &'a [u8]) -> Self {
        Self { text, starts_line: true, ends_line: true }
    }
}

/// What a search must find out, beyond whether there is a match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Nothing,
    /// Where the whole match lies.
    Bounds,
    /// Where the match and each of its groups lie.
    Groups,
}

/// A compiled pattern. Matching fails only when it is interrupted.
pub struct Regex {
    tree: tree::Tree,
    flags: Flags,
    /// Whether case is ignored, once embedded options have had their say.
    no_case: bool,
    notes: about::Notes,
    searcher: OnceCell<search::Searcher>,
}

impl Regex {
    pub fn new(pattern: &[u8], flags: Flags) -> Result<Self, Error> {
        check_size(pattern.len() * size_of::<u16>())?;
        let (tree, final_flags, notes) =
            parse::parse(pattern, flags).map_err(|fault| interrupt::take_deferred().err().unwrap_or(fault.into()))?;
        Ok(Self { tree, flags, no_case: final_flags.has(Flags::NO_CASE), notes, searcher: OnceCell::new() })
    }

    /// Compiles `pattern`, unless the value or the thread still has it compiled.
    #[inline]
    pub fn cached(pattern: &Value, flags: Flags) -> Result<Rc<Self>, Error> {
        if let Some(regex) = pattern.cached::<Self>().filter(|regex| regex.flags == flags) {
            return Ok(regex);
        }
        let regex = cache::compile(pattern, flags)?;
        if !pattern.is_short() {
            pattern.cache(regex.clone());
        }
        Ok(regex)
    }

    /// The number of capturing groups.
    pub fn group_count(&self) -> usize {
        self.tree.group_count as usize
    }

    /// The names of the pattern's properties, as `regexp -about` lists them.
    pub fn properties(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.notes.names(&self.tree)
    }

    pub fn is_match(&self, text: &[u8]) -> Result<bool, Error> {
        self.search(text.into(), Wanted::Nothing, &mut Captures::default())
    }

    /// The first match in `text`, with its groups.
    pub fn captures(&self, text: &[u8]) -> Result<Option<Captures>, Error> {
        let mut captures = Captures::default();
        Ok(self.search(text.into(), Wanted::Groups, &mut captures)?.then_some(captures))
    }

    /// Whether `subject` has a match. If so, `captures` says what was `wanted` of the first.
    #[inline]
    pub fn search(&self, subject: Subject, wanted: Wanted, captures: &mut Captures) -> Result<bool, Error> {
        self.searcher().search(&self.tree, subject, wanted, captures)
    }

    /// An offset before which no match can begin, however `subject` is extended: C's `extendStart`.
    pub fn extend_start(&self, subject: Subject) -> Result<usize, Error> {
        self.searcher().last_idle_position(&self.tree, subject)
    }

    #[inline]
    fn searcher(&self) -> &search::Searcher {
        self.searcher.get_or_init(|| search::Searcher::new(&self.tree, self.no_case))
    }
}
