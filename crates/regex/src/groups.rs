//! Divides a match among the groups of its pattern.
//!
//! Tcl's rule works from the outside in. A sequence gives each piece in turn the longest or shortest text that leaves
//! a match for the rest. A choice takes its first alternative that matches the whole text. A repetition reports its
//! last turn. In general that takes a scan from each end, but most pieces can end at only one place, which the facts
//! of the tree reveal and a few byte comparisons find.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use pinion_value::{Error, text};
use smallvec::SmallVec;

use crate::captures::Captures;
use crate::matcher::{Division, Matcher, Positions};
use crate::nfa::{Direction, Part};
use crate::set::Outline;
use crate::tree::{Children, Kind, NodeId, Preference, Repeat, Tree, UNBOUNDED};

/// A step in dividing a match of a sequence.
pub(crate) struct Piece {
    pub end: End,
    /// The node that matches the piece, if it has groups or back-references.
    pub structure: Option<NodeId>,
}

/// How the end of a piece is found.
#[derive(Clone, Copy)]
pub(crate) enum End {
    /// It is so many characters on.
    After(u32),
    /// It is so many characters before the end of the sequence.
    Leaving(u32),
    /// It is at the first character that this node does not match.
    RunOf(NodeId),
    /// It is that of the longest match of this node.
    Longest(NodeId),
    /// There may be several.
    Preferred(Division),
}

/// What is known of the nodes that follow one in a sequence.
#[derive(Clone, Copy)]
struct Rest {
    first: Outline,
    length: Option<u32>,
}

/// The pieces of a sequence, as far as its last group or back-reference.
pub(crate) fn pieces<'a>(tree: &Tree, children: Children, plan: &'a OnceCell<Box<[Piece]>>) -> &'a [Piece] {
    plan.get_or_init(|| make_plan(tree, children))
}

fn make_plan(tree: &Tree, children: Children) -> Box<[Piece]> {
    let nodes = tree.children(children);
    let mut rests = vec![Rest { first: Outline::default(), length: Some(0) }; nodes.len()];
    for index in (1..nodes.len()).rev() {
        let (facts, rest) = (tree.facts(nodes[index]), rests[index]);
        rests[index - 1] = Rest {
            first: if facts.length == 0 { facts.first | rest.first } else { facts.first },
            length: facts.fixed_length().zip(rest.length).map(|(own, rest)| own + rest),
        };
    }
    let needed = nodes.iter().rposition(|&node| tree.facts(node).has_structure()).map_or(0, |last| last + 1);
    let mut plan: Vec<Piece> = Vec::with_capacity(needed);
    let mut index = 0;
    while index < needed {
        let (count, preference) = unit(tree, &nodes[index..]);
        let unit_end = index + count;
        // Nodes that can end at only one place are taken off the front of their unit.
        while index < unit_end {
            let node = nodes[index];
            let structure = tree.facts(node).has_structure().then_some(node);
            let forced = forced_end(tree, node, rests[index]);
            let end = forced.unwrap_or_else(|| {
                let [start, middle] = [index, unit_end].map(|index| children.start + index as u32);
                let Rest { first, length } = rests[unit_end - 1];
                let division = Division {
                    left: Part::Run(Children { start, end: middle }),
                    right: Part::Run(Children { start: middle, end: children.end }),
                    first,
                    shortest: preference == Preference::Shortest,
                };
                length.map_or(End::Preferred(division), End::Leaving)
            });
            index = if forced.is_some() { index + 1 } else { unit_end };
            match (plan.last_mut(), end, structure) {
                (Some(Piece { end: End::After(before), structure: None }), End::After(more), None) => {
                    *before += more;
                }
                _ => plan.push(Piece { end, structure }),
            }
        }
    }
    plan.into()
}

/// How many of `nodes` take their text as one unit, and its preference.
///
/// Neighbours without structure do so for as long as their preferences agree.
fn unit(tree: &Tree, nodes: &[NodeId]) -> (usize, Preference) {
    let mut preference = Preference::None;
    for (index, &node) in nodes.iter().enumerate() {
        let facts = tree.facts(node);
        if facts.has_structure() || facts.mixed || preference.clashes(facts.preference) {
            return if index == 0 { (1, own_preference(tree, node)) } else { (index, preference) };
        }
        preference = preference.or(facts.preference);
    }
    (nodes.len(), preference)
}

/// The preference of a node that is a unit by itself, where `{1,1}` has no say.
fn own_preference(tree: &Tree, node: NodeId) -> Preference {
    match *tree.kind(node) {
        Kind::Repeat(Repeat { body, min: 1, max: 1 }) if !matches!(tree.kind(body), Kind::Backreference { .. }) => {
            tree.facts(body).preference
        }
        _ => tree.facts(node).preference,
    }
}

/// How to find the end of `node`, if it can end at only one place.
fn forced_end(tree: &Tree, node: NodeId, rest: Rest) -> Option<End> {
    let facts = tree.facts(node);
    if let Some(end) = facts.fixed_length().map(End::After).or(rest.length.map(End::Leaving)) {
        return Some(end);
    }
    if facts.extension.overlaps(rest.first) {
        return None;
    }
    let inner = if let Kind::Group { body, .. } = *tree.kind(node) { body } else { node };
    Some(match *tree.kind(inner) {
        Kind::Repeat(Repeat { body, .. }) if matches!(tree.kind(body), Kind::Char(_) | Kind::Set(_)) => {
            End::RunOf(body)
        }
        _ => End::Longest(node),
    })
}

/// Nodes with groups, each with the text it matched.
type Jobs = SmallVec<[(NodeId, Range<usize>); 8]>;

impl Matcher<'_> {
    /// Finds the groups in a match of `node`, which has no back-references.
    pub fn assign_groups(&self, node: NodeId, span: Range<usize>, captures: &mut Captures) -> Result<(), Error> {
        let mut jobs = Jobs::new();
        self.enter(node, span, captures, &mut jobs);
        while let Some((node, span)) = jobs.pop() {
            match *self.tree.kind(node) {
                Kind::Sequence(children, ref plan) => {
                    let mut at = span.start;
                    for piece in pieces(self.tree, children, plan) {
                        let end = self.end_of(piece, at..span.end)?;
                        if let Some(node) = piece.structure {
                            self.enter(node, at..end, captures, &mut jobs);
                        }
                        at = end;
                    }
                }
                Kind::Choice(children) => {
                    if let Some(alternative) = self.choose(children, span.clone())? {
                        self.enter(alternative, span, captures, &mut jobs);
                    }
                }
                Kind::Repeat(repeat) if repeat.min > 0 || !span.is_empty() => {
                    let start = self.last_turn(node, repeat, span.clone())?;
                    self.enter(repeat.body, start..span.end, captures, &mut jobs);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Notes that `node` matched `span`, and leaves a job if that is not all there is to it.
    #[inline]
    fn enter(&self, mut node: NodeId, span: Range<usize>, captures: &mut Captures, jobs: &mut Jobs) {
        while let Kind::Group { body, number } = *self.tree.kind(node) {
            captures.set(number, span.clone());
            node = body;
        }
        if self.tree.facts(node).has_structure() {
            jobs.push((node, span));
        }
    }

    /// Where `piece` ends, given that it and the rest of its sequence match `span`.
    #[inline]
    pub fn end_of(&self, piece: &Piece, span: Range<usize>) -> Result<usize, Error> {
        let text = &self.text[span.clone()];
        Ok(match piece.end {
            End::After(count) => span.start + width_of_first(text, count),
            End::Leaving(count) => span.end - width_of_last(text, count),
            End::RunOf(node) => span.start + self.width_of_run(text, node),
            End::Longest(node) => self.last_end(Part::Node(node), span.clone())?.unwrap_or(span.end),
            End::Preferred(ref division) => self.divide(division, span)?,
        })
    }

    #[inline]
    fn width_of_run(&self, text: &[u8], node: NodeId) -> usize {
        let mut width = 0;
        if let Kind::Set(set) = *self.tree.kind(node) {
            let ascii = self.tree.sets[set as usize].ascii;
            let halves = [ascii as u64, (ascii >> 64) as u64, 0, 0];
            width = text.iter().take_while(|&&byte| halves[usize::from(byte / 64)] >> (byte % 64) & 1 != 0).count();
        }
        while width < text.len() {
            let (unit, more) = text::decode(&text[width..]);
            if self.tree.matches_unit(node, unit) != Some(true) {
                break;
            }
            width += more;
        }
        width
    }

    /// The first alternative that matches `span`, unless it is clear that it has no groups.
    fn choose(&self, children: Children, span: Range<usize>) -> Result<Option<NodeId>, Error> {
        let first = text::units(&self.text[span.clone()]).next().map(Outline::of);
        let mut candidates = self.tree.children(children).iter().copied().filter(|&node| {
            let facts = self.tree.facts(node);
            first.map_or(facts.length == 0, |first| facts.first.overlaps(first))
        });
        let mut chosen = candidates.next();
        while let (Some(node), Some(next)) = (chosen, candidates.next()) {
            if self.covers(node, span.clone())? {
                break;
            }
            chosen = Some(next);
        }
        Ok(chosen)
    }

    /// Where the last turn of the repetition `node` begins.
    fn last_turn(&self, node: NodeId, repeat: Repeat, span: Range<usize>) -> Result<usize, Error> {
        let Repeat { body, min, max } = repeat;
        let (one_turn, first) = (Part::Node(body), self.tree.facts(body).first);
        let shortest = self.tree.facts(body).preference == Preference::Shortest;
        if max == 1 {
            Ok(span.start)
        } else if let Some(length) = self.tree.facts(body).fixed_length() {
            Ok(span.end - width_of_last(&self.text[span], length))
        } else if min > 0 {
            // The earlier turns take their text as one unit.
            let max = if max == UNBOUNDED { max } else { max - 1 };
            let earlier = Part::Repeat(Repeat { body, min: min - 1, max });
            let shortest = self.tree.facts(node).preference == Preference::Shortest;
            self.divide(&Division { left: earlier, right: one_turn, first, shortest }, span)
        } else if max == UNBOUNDED {
            self.last_of_any_turns(repeat, span, shortest)
        } else {
            let mut start = span.start;
            for remaining in (1..max).rev() {
                let later = Part::Repeat(Repeat { body, min: 0, max: remaining });
                let mut end = span.end;
                self.divisions(&Division { left: one_turn, right: later, first, shortest }, start..span.end, |at| {
                    end = if at > start { at } else { end };
                    if shortest { Continue(()) } else { Break(()) }
                })?;
                if end == span.end {
                    break;
                }
                start = end;
            }
            Ok(start)
        }
    }

    /// Where the last turn of `body*` begins, when each turn takes the longest or shortest text it can, but some.
    fn last_of_any_turns(&self, repeat: Repeat, span: Range<usize>, shortest: bool) -> Result<usize, Error> {
        const CHECKPOINT: usize = 64;
        let mut viable = Positions::new(span.start);
        self.starts(Part::Repeat(repeat), span.clone(), |at| {
            viable.insert(at);
            Continue(())
        })?;
        // A scan that reaches a checkpoint in the state that an earlier one did will find as little beyond it.
        // Stopping there keeps the whole linear, however far each turn could look for a longer match.
        let mut passed = HashSet::new();
        self.with_automaton(Part::Node(repeat.body), Direction::Forward, |dfa| {
            let mut start = span.start;
            loop {
                let mut end = None;
                let mut cursor = dfa.start(self, start);
                loop {
                    let limit = span.end.min((cursor.at + CHECKPOINT + 1).next_multiple_of(CHECKPOINT));
                    let alive = dfa.forward(self, &mut cursor, limit, |at, _| {
                        if at > start && viable.contains(at) {
                            end = Some(at);
                        }
                        if shortest && end.is_some() { Break(()) } else { Continue(()) }
                    })?;
                    if !alive || cursor.at >= span.end || !passed.insert(dfa.identify(&cursor)) {
                        break;
                    }
                }
                match end {
                    Some(end) if end < span.end => start = end,
                    _ => return Ok(start),
                }
            }
        })
    }
}

/// The number of bytes in the first `count` characters of `text`.
#[inline]
fn width_of_first(text: &[u8], count: u32) -> usize {
    match text.get(..count as usize) {
        Some(start) if start.iter().all(u8::is_ascii) => start.len(),
        _ => text::offset(text, count as usize),
    }
}

/// The number of bytes in the last `count` characters of `text`.
#[inline]
fn width_of_last(text: &[u8], count: u32) -> usize {
    let mut rest = text;
    for _ in 0..count {
        if !rest.is_empty() {
            rest = &rest[..rest.len() - text::decode_last(rest).1];
        }
    }
    text.len() - rest.len()
}
