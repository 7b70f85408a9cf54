//! Runs the automata of a pattern's parts over one text.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use hashbrown::HashTable;
use pinion_value::{Error, text};
use smallvec::SmallVec;

use crate::alphabet::Alphabet;
use crate::dfa::{Dfa, Mode};
use crate::nfa::{Direction, Part};
use crate::set::Outline;
use crate::tree::{NodeId, Side, Tree};

/// The number of words of memory at which the automata of a pattern's parts are all dropped.
const MAX_WORDS: usize = 1 << 22;

type Key = (Part, Direction);

pub(crate) type Ends = SmallVec<[usize; 4]>;

/// Two parts that match a span between them.
#[derive(Clone, Copy)]
pub(crate) struct Division {
    pub left: Part,
    pub right: Part,
    /// The characters that can begin a match of `right`.
    pub first: Outline,
    /// Whether `left` takes the shortest text it can, rather than the longest.
    pub shortest: bool,
}

/// The anchored automata built so far. One that is running has been taken out of its place.
#[derive(Default)]
pub(crate) struct Automata {
    table: RefCell<HashTable<(Key, Option<Box<Dfa>>)>>,
    size: Cell<usize>,
}

fn hash((part, direction): Key) -> u64 {
    let (major, minor) = match part {
        Part::Node(node) => (node, 0),
        Part::Run(children) => (children.start, children.end),
        Part::Repeat(repeat) => (repeat.body, repeat.max.into()),
    };
    let bits = u64::from(major) << 24 ^ u64::from(minor) << 1 ^ direction as u64;
    bits.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(20)
}

impl Automata {
    fn take(&self, key: Key) -> Option<Box<Dfa>> {
        let dfa = self.table.borrow_mut().find_mut(hash(key), |entry| entry.0 == key)?.1.take()?;
        self.size.set(self.size.get() - dfa.size());
        Some(dfa)
    }

    fn keep(&self, key: Key, dfa: Box<Dfa>) {
        let mut table = self.table.borrow_mut();
        if self.size.get() > MAX_WORDS {
            table.clear();
            self.size.set(0);
        }
        self.size.set(self.size.get() + dfa.size());
        table.entry(hash(key), |entry| entry.0 == key, |entry| hash(entry.0)).insert((key, Some(dfa)));
    }
}

/// A set of positions within a span of the text.
pub(crate) struct Positions {
    start: usize,
    words: SmallVec<[u64; 8]>,
}

impl Positions {
    pub fn new(start: usize) -> Self {
        Self { start, words: SmallVec::new() }
    }

    #[inline]
    pub fn insert(&mut self, at: usize) {
        let offset = at - self.start;
        if offset / 64 >= self.words.len() {
            self.words.resize(offset / 64 + 1, 0);
        }
        self.words[offset / 64] |= 1 << (offset % 64);
    }

    #[inline]
    pub fn contains(&self, at: usize) -> bool {
        let offset = at - self.start;
        self.words.get(offset / 64).is_some_and(|word| word >> (offset % 64) & 1 != 0)
    }
}

pub(crate) struct Matcher<'a> {
    pub tree: &'a Tree,
    pub alphabet: &'a Alphabet,
    pub automata: &'a Automata,
    pub text: &'a [u8],
    /// What lies before the text.
    pub before: Side,
    /// What lies after the text.
    pub after: Side,
    pub no_case: bool,
}

impl Matcher<'_> {
    #[inline]
    pub fn side_before(&self, at: usize) -> Side {
        match at {
            0 => self.before,
            _ if self.alphabet.sees_sides() => self.alphabet.side(text::decode_last(&self.text[..at]).0),
            _ => Side::Other,
        }
    }

    #[inline]
    pub fn side_after(&self, at: usize) -> Side {
        match &self.text[at..] {
            [] => self.after,
            rest => self.alphabet.side(text::decode(rest).0),
        }
    }

    /// Lends `scan` the anchored automaton of `part`.
    #[inline]
    pub fn with_automaton<T>(&self, part: Part, direction: Direction, scan: impl FnOnce(&mut Dfa) -> T) -> T {
        let kept = self.automata.take((part, direction));
        let mut dfa = kept.unwrap_or_else(|| Box::new(Dfa::new(self.tree, part, direction, Mode::Anchored)));
        let outcome = scan(&mut dfa);
        self.automata.keep((part, direction), dfa);
        outcome
    }

    /// Tells `visit` the end of each match of `part` that begins with `span` and stays inside it, shortest first.
    #[inline]
    pub fn ends(
        &self,
        part: Part,
        span: Range<usize>,
        mut visit: impl FnMut(usize) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.with_automaton(part, Direction::Forward, |dfa| {
            let mut cursor = dfa.start(self, span.start);
            dfa.forward(self, &mut cursor, span.end, |at, _| if at > span.end { Break(()) } else { visit(at) })
                .map(drop)
        })
    }

    /// Tells `visit` the start of each match of `part` that ends with `span` and stays inside it, shortest first.
    #[inline]
    pub fn starts(
        &self,
        part: Part,
        span: Range<usize>,
        visit: impl FnMut(usize) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.with_automaton(part, Direction::Backward, |dfa| dfa.backward(self, span, visit))
    }

    pub fn all_ends(&self, part: Part, span: Range<usize>) -> Result<Ends, Error> {
        let mut ends = Ends::new();
        self.ends(part, span, |end| {
            ends.push(end);
            Continue(())
        })?;
        Ok(ends)
    }

    pub fn last_end(&self, part: Part, span: Range<usize>) -> Result<Option<usize>, Error> {
        let mut last = None;
        self.ends(part, span, |end| {
            last = Some(end);
            Continue(())
        })?;
        Ok(last)
    }

    pub fn first_start(&self, part: Part, span: Range<usize>) -> Result<Option<usize>, Error> {
        let mut first = None;
        self.starts(part, span, |start| {
            first = Some(start);
            Continue(())
        })?;
        Ok(first)
    }

    /// Whether `node` matches the whole of `span`.
    pub fn covers(&self, node: NodeId, span: Range<usize>) -> Result<bool, Error> {
        Ok(self.last_end(Part::Node(node), span.clone())? == Some(span.end))
    }

    /// Whether a match of `node` begins at `at`.
    pub fn begins_match(&self, node: NodeId, at: usize) -> Result<bool, Error> {
        let mut found = false;
        self.ends(Part::Node(node), at..self.text.len(), |_| {
            found = true;
            Break(())
        })?;
        Ok(found)
    }

    /// Tells `visit` each point at which `span` can be divided, last first. There must be one.
    #[inline]
    pub fn divisions(
        &self,
        division: &Division,
        span: Range<usize>,
        mut visit: impl FnMut(usize) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (mut ends, mut first, mut last) = (Positions::new(span.start), span.end, span.start);
        self.ends(division.left, span.clone(), |end| {
            if end == span.end || division.first.may_begin(self.text[end]) {
                ends.insert(end);
                (first, last) = (first.min(end), end);
            }
            Continue(())
        })?;
        if first == last {
            _ = visit(first);
            return Ok(());
        }
        self.starts(division.right, first..span.end, |at| if ends.contains(at) { visit(at) } else { Continue(()) })
    }

    /// The preferred point at which to divide `span`.
    pub fn divide(&self, division: &Division, span: Range<usize>) -> Result<usize, Error> {
        let mut point = span.end;
        self.divisions(division, span, |at| {
            point = at;
            if division.shortest { Continue(()) } else { Break(()) }
        })?;
        Ok(point)
    }
}
