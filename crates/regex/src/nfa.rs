//! The nondeterministic automaton of a pattern or a part of one, for reading in either direction.

use crate::tree::{Assertion, Children, Kind, NodeId, Repeat, SetId, Tree, UNBOUNDED};

pub(crate) type StateId = u32;

/// The state in which every automaton begins.
pub(crate) const START: StateId = 1;
const ACCEPT: StateId = 0;

#[derive(Clone, Copy)]
pub(crate) enum State {
    Char(u16, StateId),
    Set(SetId, StateId),
    Assert(Assertion, StateId),
    Lookahead { body: NodeId, negated: bool, next: StateId },
    Fork(StateId, StateId),
    Jump(StateId),
    Accept,
}

/// What an automaton matches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Node(NodeId),
    /// Some neighbours from a sequence.
    Run(Children),
    /// Some of the turns of a repetition.
    Repeat(Repeat),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

struct Builder<'a> {
    tree: &'a Tree,
    direction: Direction,
    states: Vec<State>,
    /// Nodes yet to be built, each with the state reserved for its entry and the state it leads to.
    jobs: Vec<(NodeId, StateId, StateId)>,
}

pub(crate) fn build(tree: &Tree, part: Part, direction: Direction) -> Vec<State> {
    let mut states = Vec::with_capacity(tree.nodes.len().min(64) + 2);
    states.extend([State::Accept; 2]);
    let mut builder = Builder { tree, direction, states, jobs: Vec::with_capacity(16) };
    match part {
        Part::Node(node) => builder.node(node, START, ACCEPT),
        Part::Run(children) => builder.sequence(children, START, ACCEPT),
        Part::Repeat(repeat) => builder.repeat(repeat, START, ACCEPT),
    }
    while let Some((node, entry, next)) = builder.jobs.pop() {
        builder.node(node, entry, next);
    }
    builder.states
}

impl Builder<'_> {
    fn reserve(&mut self) -> StateId {
        self.states.push(State::Accept);
        self.states.len() as StateId - 1
    }

    /// The entry of a new copy of `node` that leads to `next`.
    fn copy(&mut self, node: NodeId, next: StateId) -> StateId {
        let entry = self.reserve();
        self.jobs.push((node, entry, next));
        entry
    }

    fn node(&mut self, node: NodeId, entry: StateId, next: StateId) {
        self.states[entry as usize] = match *self.tree.kind(node) {
            Kind::Char(unit) => State::Char(unit, next),
            Kind::Set(set) => State::Set(set, next),
            Kind::Assert(assertion) => State::Assert(assertion, next),
            Kind::Lookahead { body, negated } => State::Lookahead { body, negated, next },
            Kind::Sequence(children, _) => return self.sequence(children, entry, next),
            Kind::Choice(children) => return self.choice(children, entry, next),
            Kind::Repeat(repeat) => return self.repeat(repeat, entry, next),
            Kind::Group { body, .. } | Kind::Backreference { body, .. } => {
                return self.jobs.push((body, entry, next));
            }
        };
    }

    fn sequence(&mut self, children: Children, mut entry: StateId, next: StateId) {
        let nodes = self.tree.children(children);
        self.states[entry as usize] = State::Jump(next);
        for index in 0..nodes.len() {
            let remaining = nodes.len() - 1 - index;
            let node = nodes[if self.direction == Direction::Forward { index } else { remaining }];
            let after = if remaining == 0 { next } else { self.reserve() };
            self.jobs.push((node, entry, after));
            entry = after;
        }
    }

    fn choice(&mut self, children: Children, mut entry: StateId, next: StateId) {
        let Some((&last, others)) = self.tree.children(children).split_last() else { return };
        for &node in others {
            let rest = self.reserve();
            self.states[entry as usize] = State::Fork(self.copy(node, next), rest);
            entry = rest;
        }
        self.jobs.push((last, entry, next));
    }

    fn repeat(&mut self, Repeat { body, min, max }: Repeat, mut entry: StateId, next: StateId) {
        let mut last_turn = None;
        for _ in 0..min {
            let after = self.reserve();
            self.jobs.push((body, entry, after));
            last_turn = Some(std::mem::replace(&mut entry, after));
        }
        if max == UNBOUNDED {
            let again = last_turn.unwrap_or_else(|| self.copy(body, entry));
            self.states[entry as usize] = State::Fork(again, next);
            return;
        }
        for _ in min..max {
            let after = self.reserve();
            self.states[entry as usize] = State::Fork(self.copy(body, after), next);
            entry = after;
        }
        self.states[entry as usize] = State::Jump(next);
    }
}
