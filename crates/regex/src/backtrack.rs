//! Matches patterns with back-references.
//!
//! Automata read a back-reference as another copy of its group, so they find every true match and some false ones.
//! Each of these candidates is divided by the usual rules, trying one division after another until the
//! back-references hold. The parser bounds the depth of the recursion.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use pinion_value::{Error, interrupt, text};
use smallvec::{SmallVec, smallvec};

use crate::captures::Captures;
use crate::groups::{End, Piece, pieces};
use crate::matcher::{Ends, Matcher};
use crate::nfa::Part;
use crate::set::cases;
use crate::tree::{Kind, NodeId, Preference, Repeat, UNBOUNDED};

/// A piece of a sequence or a turn of a repetition: where it starts, and the ends not yet tried, best last.
struct Attempt {
    start: usize,
    ends: Ends,
}

impl Matcher<'_> {
    /// The end of the preferred true match that begins with the preferred `candidate`.
    pub fn true_end(&self, candidate: Range<usize>, captures: &mut Captures) -> Result<Option<usize>, Error> {
        let root = self.tree.root;
        if self.verify(root, candidate.clone(), captures)? {
            return Ok(Some(candidate.end));
        }
        if !self.tree.facts(root).varies {
            return Ok(None);
        }
        let ends = self.ends_by_preference(root, candidate.start..self.text.len())?;
        for &end in ends.iter().rev().skip(1) {
            if self.verify(root, candidate.start..end, captures)? {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    fn ends_by_preference(&self, node: NodeId, span: Range<usize>) -> Result<Ends, Error> {
        let mut ends = self.all_ends(Part::Node(node), span)?;
        if self.tree.facts(node).preference == Preference::Shortest {
            ends.reverse();
        }
        Ok(ends)
    }

    /// Whether `node` truly matches the candidate `span`. Sets its groups if so, and leaves them unset if not.
    fn verify(&self, node: NodeId, span: Range<usize>, captures: &mut Captures) -> Result<bool, Error> {
        let facts = self.tree.facts(node);
        if !facts.has_structure() {
            return Ok(true);
        }
        interrupt::poll()?;
        captures.unset(facts.groups.clone());
        if !facts.has_backreference {
            return self.assign_groups(node, span, captures).map(|()| true);
        }
        let matched = match *self.tree.kind(node) {
            Kind::Backreference { number, .. } => self.repeats_group(number, 1, 1, span, captures),
            Kind::Group { body, number } => {
                captures.set(number, span.clone());
                self.verify(body, span, captures)?
            }
            Kind::Sequence(children, ref plan) => {
                self.verify_sequence(pieces(self.tree, children, plan), span, captures)?
            }
            Kind::Choice(children) => {
                for &alternative in self.tree.children(children) {
                    if self.covers(alternative, span.clone())? && self.verify(alternative, span.clone(), captures)? {
                        return Ok(true);
                    }
                }
                false
            }
            Kind::Repeat(repeat) => match *self.tree.kind(repeat.body) {
                Kind::Backreference { number, .. } => {
                    self.repeats_group(number, repeat.min, repeat.max, span, captures)
                }
                _ => self.verify_repeat(repeat, span, captures)?,
            },
            Kind::Char(_) | Kind::Set(_) | Kind::Assert(_) | Kind::Lookahead { .. } => true,
        };
        if !matched {
            captures.unset(facts.groups.clone());
        }
        Ok(matched)
    }

    fn verify_sequence(&self, pieces: &[Piece], span: Range<usize>, captures: &mut Captures) -> Result<bool, Error> {
        let mut attempts: SmallVec<[_; 3]> = smallvec![self.attempt_piece(&pieces[0], span.clone())?];
        while let Some(attempt) = attempts.last_mut() {
            let (start, Some(end)) = (attempt.start, attempt.ends.pop()) else {
                attempts.pop();
                continue;
            };
            if let Some(node) = pieces[attempts.len() - 1].structure
                && !self.verify(node, start..end, captures)?
            {
                continue;
            }
            let Some(next) = pieces.get(attempts.len()) else { return Ok(true) };
            attempts.push(self.attempt_piece(next, end..span.end)?);
        }
        Ok(false)
    }

    fn attempt_piece(&self, piece: &Piece, span: Range<usize>) -> Result<Attempt, Error> {
        interrupt::poll()?;
        let mut attempt = Attempt { start: span.start, ends: Ends::new() };
        if let End::Preferred(division) = &piece.end {
            self.divisions(division, span, |at| {
                attempt.ends.push(at);
                Continue(())
            })?;
            if !division.shortest {
                attempt.ends.reverse();
            }
        } else {
            attempt.ends.push(self.end_of(piece, span)?);
        }
        Ok(attempt)
    }

    fn verify_repeat(&self, repeat: Repeat, span: Range<usize>, captures: &mut Captures) -> Result<bool, Error> {
        if repeat.min == 0 && span.is_empty() {
            return Ok(true);
        }
        let min = usize::from(repeat.min);
        let max = if repeat.max == UNBOUNDED { usize::MAX } else { repeat.max.into() };
        let attempt_turn =
            |start| self.ends_by_preference(repeat.body, start..span.end).map(|ends| Attempt { start, ends });
        let mut attempts = vec![attempt_turn(span.start)?];
        while let Some(attempt) = attempts.last_mut() {
            let (start, Some(end)) = (attempt.start, attempt.ends.pop()) else {
                attempts.pop();
                continue;
            };
            let turns = attempts.len();
            let allowed = if end == span.end {
                turns >= min
            } else {
                // A turn may be empty only if there are too few characters left for the turns required.
                turns < max && (end > start || min.saturating_sub(turns) >= span.end - end)
            };
            if !allowed || !self.verify(repeat.body, start..end, captures)? {
                continue;
            }
            if end == span.end {
                return Ok(true);
            }
            attempts.push(attempt_turn(end)?);
        }
        Ok(false)
    }

    /// Whether `span` is the text of a group, from `min` to `max` times over.
    fn repeats_group(&self, number: u32, min: u16, max: u16, span: Range<usize>, captures: &Captures) -> bool {
        let Some(group) = captures.get(number as usize) else { return false };
        let (group, mut rest) = (&self.text[group], &self.text[span]);
        if group.is_empty() {
            return rest.is_empty();
        }
        let mut count = 0;
        while !rest.is_empty() {
            let Some(after) = self.strip_copy(rest, group) else { return false };
            (rest, count) = (after, count + 1);
        }
        count >= usize::from(min) && (max == UNBOUNDED || count <= usize::from(max))
    }

    fn strip_copy<'a>(&self, text: &'a [u8], original: &[u8]) -> Option<&'a [u8]> {
        if !self.no_case {
            return text.strip_prefix(original);
        }
        let lower = |unit| cases(unit)[0];
        let mut units = text::units(text);
        text::units(original).all(|unit| units.next().map(lower) == Some(lower(unit))).then(|| units.rest())
    }
}
