//! Finds the leftmost match of a pattern.

use std::cell::Cell;
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use pinion_value::{Error, interrupt, text};

use crate::alphabet::Alphabet;
use crate::captures::Captures;
use crate::dfa::{Dfa, Mode};
use crate::matcher::{Automata, Matcher};
use crate::nfa::{Direction, Part};
use crate::prefilter::Prefilter;
use crate::tree::{Preference, Side, Tree};
use crate::{Subject, Wanted};

/// All that matching needs beside the tree. It is made at the first match.
pub(crate) struct Searcher {
    alphabet: Alphabet,
    prefilter: Prefilter,
    automata: Automata,
    /// The automaton that searches, unless it is running or has never been needed.
    dfa: Cell<Option<Box<Dfa>>>,
    no_case: bool,
}

impl Searcher {
    pub fn new(tree: &Tree, no_case: bool) -> Self {
        let (alphabet, prefilter) = (Alphabet::new(tree), Prefilter::new(tree));
        Self { alphabet, prefilter, automata: Automata::default(), dfa: Cell::new(None), no_case }
    }

    #[inline]
    fn matcher<'a>(&'a self, tree: &'a Tree, subject: Subject<'a>) -> Matcher<'a> {
        let side = |is_line_edge| if is_line_edge { Side::Edge } else { Side::Cut };
        Matcher {
            tree,
            alphabet: &self.alphabet,
            automata: &self.automata,
            text: subject.text,
            before: side(subject.starts_line),
            after: side(subject.ends_line),
            no_case: self.no_case,
        }
    }

    pub fn search(
        &self,
        tree: &Tree,
        subject: Subject,
        wanted: Wanted,
        captures: &mut Captures,
    ) -> Result<bool, Error> {
        let facts = tree.facts(tree.root);
        if subject.text.len() < facts.length as usize || self.prefilter.rules_out(subject.text) {
            return Ok(false);
        }
        let matcher = self.matcher(tree, subject);
        if facts.has_backreference {
            return self.search_with_backreferences(&matcher, captures);
        }
        let Some(span) = self.leftmost(&matcher, 0, wanted == Wanted::Nothing)? else {
            return Ok(false);
        };
        if wanted != Wanted::Nothing {
            captures.reset(tree.group_count);
            captures.set(0, span.clone());
        }
        if wanted == Wanted::Groups && facts.has_structure() {
            matcher.assign_groups(tree.root, span, captures)?;
        }
        Ok(true)
    }

    fn search_with_backreferences(&self, matcher: &Matcher, captures: &mut Captures) -> Result<bool, Error> {
        captures.reset(matcher.tree.group_count);
        let mut from = 0;
        while let Some(Range { start, end }) = self.leftmost(matcher, from, false)? {
            if let Some(end) = matcher.true_end(start..end, captures)? {
                captures.set(0, start..end);
                return Ok(true);
            }
            if start == matcher.text.len() {
                break;
            }
            from = start + text::decode(&matcher.text[start..]).1;
        }
        Ok(false)
    }

    /// The leftmost match that begins at `from` or later. If `any` will do, the range means nothing.
    #[inline]
    fn leftmost(&self, matcher: &Matcher, mut from: usize, any: bool) -> Result<Option<Range<usize>>, Error> {
        let (tree, text) = (matcher.tree, matcher.text);
        let (facts, whole) = (tree.facts(tree.root), Part::Node(tree.root));
        if facts.at_end && !facts.at_start {
            return Ok(matcher.first_start(whole, from..text.len())?.map(|start| start..text.len()));
        }
        let Some(skipped) = self.prefilter.next_candidate(&text[from..]) else { return Ok(None) };
        from += skipped;
        if let Some(length) = self.prefilter.literal_length {
            return Ok(Some(from..from + length));
        }
        self.with_dfa(tree, |dfa| {
            loop {
                let mut found = None;
                let mut cursor = dfa.start(matcher, from);
                let reached_end = dfa.forward(matcher, &mut cursor, text.len(), |end, began_with_scan| {
                    found = Some((end, began_with_scan));
                    if any { Break(()) } else { Continue(()) }
                })?;
                match found {
                    Some((end, began_with_scan)) if began_with_scan || any => {
                        return Ok(Some(from..end));
                    }
                    Some((end, _)) => {
                        return Ok(matcher.first_start(whole, from..end)?.map(|start| start..end));
                    }
                    None if reached_end || facts.at_start => return Ok(None),
                    None => interrupt::poll()?,
                }
                let Some(skipped) = self.prefilter.next_candidate(&text[cursor.at..]) else {
                    return Ok(None);
                };
                from = cursor.at + skipped;
            }
        })
    }

    #[inline]
    fn with_dfa<T>(&self, tree: &Tree, scan: impl FnOnce(&mut Dfa) -> T) -> T {
        let mut dfa = self.dfa.take().unwrap_or_else(|| {
            let mode = Mode::Search { shortest: tree.facts(tree.root).preference == Preference::Shortest };
            Box::new(Dfa::new(tree, Part::Node(tree.root), Direction::Forward, mode))
        });
        let outcome = scan(&mut dfa);
        self.dfa.set(Some(dfa));
        outcome
    }

    /// The last position before the first match, or the end of the text, at which no match was under way.
    pub fn last_idle_position(&self, tree: &Tree, subject: Subject) -> Result<usize, Error> {
        let matcher = self.matcher(tree, subject);
        self.with_dfa(tree, |dfa| {
            let mut from = 0;
            loop {
                let mut found = false;
                let mut cursor = dfa.start(&matcher, from);
                let reached_end = dfa.forward(&matcher, &mut cursor, subject.text.len(), |_, _| {
                    found = true;
                    Break(())
                })?;
                if found || reached_end {
                    return Ok(from);
                }
                from = cursor.at;
            }
        })
    }
}
