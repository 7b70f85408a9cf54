//! A parsed pattern.
//!
//! Nodes live in one array, children before their parents, and each is born with its [`Facts`]. So nothing has to
//! walk the tree to analyse or free it, and any depth of nesting is safe.

use std::cell::OnceCell;
use std::ops::Range;

use crate::groups::Piece;
use crate::set::{CharSet, Outline};

pub(crate) type NodeId = u32;
pub(crate) type SetId = u32;

/// The upper bound of a repetition that has none.
pub(crate) const UNBOUNDED: u16 = u16::MAX;

/// What lies on one side of a position in the text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    /// The edge of the text.
    Edge,
    /// The edge of a text that is only part of a line.
    Cut,
    Newline,
    Word,
    Other,
}

impl Side {
    pub const ALL: [Self; 5] = [Self::Edge, Self::Cut, Self::Newline, Self::Word, Self::Other];
}

/// A condition on the characters beside a position.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Assertion {
    /// `\A`
    TextStart,
    /// `\Z`
    TextEnd,
    /// `^`, where the text is one line.
    Start,
    /// `$`, where the text is one line.
    End,
    LineStart,
    LineEnd,
    WordStart,
    WordEnd,
    WordEdge,
    NotWordEdge,
}

impl Assertion {
    pub fn holds(self, before: Side, after: Side) -> bool {
        let words = (before == Side::Word, after == Side::Word);
        match self {
            Self::TextStart => matches!(before, Side::Edge | Side::Cut),
            Self::TextEnd => matches!(after, Side::Edge | Side::Cut),
            Self::Start => before == Side::Edge,
            Self::End => after == Side::Edge,
            Self::LineStart => matches!(before, Side::Edge | Side::Newline),
            Self::LineEnd => matches!(after, Side::Edge | Side::Newline),
            Self::WordStart => words == (false, true),
            Self::WordEnd => words == (true, false),
            Self::WordEdge => words.0 != words.1,
            Self::NotWordEdge => words.0 == words.1,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Default)]
pub(crate) enum Preference {
    #[default]
    None,
    Longest,
    Shortest,
}

impl Preference {
    pub fn or(self, other: Self) -> Self {
        if self == Self::None { other } else { self }
    }

    pub fn clashes(self, other: Self) -> bool {
        self != other && self != Self::None && other != Self::None
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Repeat {
    pub body: NodeId,
    pub min: u16,
    pub max: u16,
}

/// A run of [`Tree::children`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Children {
    pub start: u32,
    pub end: u32,
}

pub(crate) enum Kind {
    Char(u16),
    Set(SetId),
    Assert(Assertion),
    Lookahead {
        body: NodeId,
        negated: bool,
    },
    /// Its children in turn, with the plan for dividing a match among them once one is needed.
    Sequence(Children, OnceCell<Box<[Piece]>>),
    Choice(Children),
    Repeat(Repeat),
    Group {
        body: NodeId,
        number: u32,
    },
    /// `body` is that of the group, which automata match in place of the group's text.
    Backreference {
        body: NodeId,
        number: u32,
    },
}

/// What is known of all the matches of a node. The default describes the empty pattern.
#[derive(Clone, Default)]
pub(crate) struct Facts {
    /// The characters that can begin a match.
    pub first: Outline,
    /// The characters that can follow a whole match inside a longer one.
    pub extension: Outline,
    /// The characters that can occur in a match.
    pub all: Outline,
    /// The least number of characters in a match.
    pub length: u32,
    /// Whether a match can be longer than `length`.
    pub varies: bool,
    /// An upper bound on the states of the node's automaton.
    pub size: u32,
    /// How deeply matching recurses, as it does for lookahead and around back-references.
    pub recursion: u32,
    /// The numbers of the groups inside.
    pub groups: Range<u32>,
    pub has_backreference: bool,
    pub preference: Preference,
    /// Whether parts of the node differ in their preference.
    pub mixed: bool,
    /// Whether a match must begin at the start of the text.
    pub at_start: bool,
    /// Whether a match must finish at the end of the text.
    pub at_end: bool,
}

impl Facts {
    fn character(outline: Outline) -> Self {
        Self { first: outline, all: outline, length: 1, ..Self::default() }
    }

    pub fn fixed_length(&self) -> Option<u32> {
        (!self.varies).then_some(self.length)
    }

    /// Whether it matters how a match divides among the node's parts.
    pub fn has_structure(&self) -> bool {
        !self.groups.is_empty() || self.has_backreference
    }

    /// Takes in what a part brings to a sequence and a choice alike.
    fn include(&mut self, part: &Self) {
        self.all = self.all | part.all;
        self.size = self.size.saturating_add(part.size).saturating_add(1);
        self.recursion = self.recursion.max(part.recursion);
        if self.groups.is_empty() {
            self.groups = part.groups.clone();
        } else if !part.groups.is_empty() {
            self.groups.end = part.groups.end;
        }
        self.has_backreference |= part.has_backreference;
        self.mixed |= part.mixed || self.preference.clashes(part.preference);
        self.preference = self.preference.or(part.preference);
        self.varies |= part.varies;
    }

    fn append(&mut self, next: &Self) {
        self.include(next);
        self.extension = if self.extension.overlaps(next.first) {
            self.all
        } else if next.length == 0 {
            self.extension | next.first | next.extension
        } else {
            next.extension
        };
        if self.length == 0 {
            self.first = self.first | next.first;
        }
        self.length = self.length.saturating_add(next.length);
        self.at_start |= next.at_start;
        self.at_end |= next.at_end;
    }

    fn add_alternative(&mut self, other: &Self) {
        self.include(other);
        self.varies |= self.length != other.length;
        self.length = self.length.min(other.length);
        let ambiguous = self.first.overlaps(other.first);
        self.first = self.first | other.first;
        self.extension = match (ambiguous, self.length) {
            (true, _) => self.all,
            (false, 0) => self.extension | other.extension | self.first,
            (false, _) => self.extension | other.extension,
        };
        self.at_start &= other.at_start;
        self.at_end &= other.at_end;
    }

    fn repeat(&mut self, min: u16, max: u16, preference: Preference) {
        if max > 1 && self.extension.overlaps(self.first) {
            self.extension = self.all;
        } else if min < max {
            self.extension = self.extension | self.first;
        }
        self.varies |= min < max;
        self.length = self.length.saturating_mul(min.into());
        let copies = if max == UNBOUNDED { min.max(1) } else { max };
        self.size = self.size.saturating_add(1).saturating_mul(copies.into());
        self.mixed |= preference.clashes(self.preference);
        self.preference = preference.or(self.preference);
        self.at_start &= min > 0;
        self.at_end &= min > 0;
    }
}

pub(crate) struct Node {
    pub kind: Kind,
    pub facts: Facts,
}

#[derive(Default)]
pub(crate) struct Tree {
    pub nodes: Vec<Node>,
    children: Vec<NodeId>,
    pub sets: Vec<CharSet>,
    pub root: NodeId,
    pub group_count: u32,
}

impl Tree {
    pub fn kind(&self, node: NodeId) -> &Kind {
        &self.nodes[node as usize].kind
    }

    pub fn facts(&self, node: NodeId) -> &Facts {
        &self.nodes[node as usize].facts
    }

    pub fn children(&self, children: Children) -> &[NodeId] {
        &self.children[children.start as usize..children.end as usize]
    }

    /// Whether `node` matches `unit`, if it is a node that matches one character.
    #[inline]
    pub fn matches_unit(&self, node: NodeId, unit: u16) -> Option<bool> {
        match *self.kind(node) {
            Kind::Char(wanted) => Some(unit == wanted),
            Kind::Set(set) => Some(self.sets[set as usize].contains(unit)),
            _ => None,
        }
    }

    fn add(&mut self, kind: Kind, mut facts: Facts) -> NodeId {
        facts.size = facts.size.saturating_add(1);
        facts.recursion += u32::from(facts.has_backreference);
        if !facts.varies {
            facts.extension = Outline::default();
        }
        self.nodes.push(Node { kind, facts });
        self.nodes.len() as NodeId - 1
    }

    fn adopt(&mut self, nodes: &[NodeId]) -> Children {
        let start = self.children.len() as u32;
        self.children.extend_from_slice(nodes);
        Children { start, end: self.children.len() as u32 }
    }

    pub fn add_char(&mut self, unit: u16) -> NodeId {
        self.add(Kind::Char(unit), Facts::character(Outline::of(unit)))
    }

    pub fn add_set(&mut self, set: CharSet) -> NodeId {
        const REUSE_WINDOW: usize = 64;
        let facts = Facts::character(set.outline());
        let known = self.sets.iter().take(REUSE_WINDOW).position(|known| *known == set);
        let id = known.unwrap_or_else(|| {
            self.sets.push(set);
            self.sets.len() - 1
        });
        self.add(Kind::Set(id as SetId), facts)
    }

    pub fn add_assertion(&mut self, assertion: Assertion) -> NodeId {
        let at_start = matches!(assertion, Assertion::Start | Assertion::TextStart);
        let at_end = matches!(assertion, Assertion::End | Assertion::TextEnd);
        self.add(Kind::Assert(assertion), Facts { at_start, at_end, ..Facts::default() })
    }

    pub fn add_lookahead(&mut self, body: NodeId, negated: bool) -> NodeId {
        // A level of lookahead takes about three times the stack of a level of backtracking.
        let (size, recursion) = (self.facts(body).size, self.facts(body).recursion + 3);
        self.add(Kind::Lookahead { body, negated }, Facts { size, recursion, ..Facts::default() })
    }

    pub fn add_sequence(&mut self, nodes: &[NodeId]) -> NodeId {
        // A repeated back-reference must have matched even to occur no times; one in parentheses need not.
        if let [only] = *nodes
            && !self.facts(only).has_backreference
        {
            return only;
        }
        let mut facts = Facts::default();
        nodes.iter().for_each(|&node| facts.append(self.facts(node)));
        let children = self.adopt(nodes);
        self.add(Kind::Sequence(children, OnceCell::new()), facts)
    }

    /// Adds a choice among `nodes`, of which there is at least one.
    pub fn add_choice(&mut self, nodes: &[NodeId]) -> NodeId {
        if let [only] = *nodes {
            return only;
        }
        let mut facts = self.facts(nodes[0]).clone();
        facts.mixed |= facts.preference == Preference::Shortest;
        facts.preference = Preference::Longest;
        nodes[1..].iter().for_each(|&node| facts.add_alternative(self.facts(node)));
        let children = self.adopt(nodes);
        self.add(Kind::Choice(children), facts)
    }

    pub fn add_repeat(&mut self, repeat: Repeat, preference: Preference) -> NodeId {
        if repeat.max == 0 {
            return self.add_sequence(&[]);
        }
        let mut facts = self.facts(repeat.body).clone();
        facts.repeat(repeat.min, repeat.max, preference);
        self.add(Kind::Repeat(repeat), facts)
    }

    pub fn add_group(&mut self, body: NodeId, number: u32) -> NodeId {
        let facts = Facts { groups: number..self.group_count + 1, ..self.facts(body).clone() };
        self.add(Kind::Group { body, number }, facts)
    }

    pub fn add_backreference(&mut self, body: NodeId, number: u32) -> NodeId {
        let facts = Facts {
            groups: 0..0,
            has_backreference: true,
            preference: Preference::None,
            mixed: false,
            ..self.facts(body).clone()
        };
        self.add(Kind::Backreference { body, number }, facts)
    }
}
