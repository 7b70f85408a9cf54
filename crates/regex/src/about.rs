//! The properties of a pattern that `regexp -about` lists.

use crate::nfa::{self, Direction, Part, START, State};
use crate::set::Class;
use crate::tree::{Preference, Side, Tree};

#[derive(Clone, Copy)]
pub(crate) enum Note {
    Backreference,
    Lookahead,
    Bounds,
    LiteralBrace,
    QuotedAlnum,
    UnmatchedParenthesis,
    BackslashInBrackets,
    NotPosix,
    Unspecified,
    Unportable,
    Locale,
    EmptyMatch,
    Impossible,
    Shortest,
}

/// The name of each [`Note`], in order.
const NAMES: [&str; 14] = [
    "REG_UBACKREF",
    "REG_ULOOKAHEAD",
    "REG_UBOUNDS",
    "REG_UBRACES",
    "REG_UBSALNUM",
    "REG_UPBOTCH",
    "REG_UBBS",
    "REG_UNONPOSIX",
    "REG_UUNSPEC",
    "REG_UUNPORT",
    "REG_ULOCALE",
    "REG_UEMPTYMATCH",
    "REG_UIMPOSSIBLE",
    "REG_USHORTEST",
];

#[derive(Clone, Copy, Default)]
pub(crate) struct Notes(u16);

impl Notes {
    pub fn add(&mut self, note: Note) {
        self.0 |= 1 << note as u16;
    }

    /// The names of the notes that parsing made, and of those that hold of the parsed `tree`.
    pub fn names(mut self, tree: &Tree) -> impl Iterator<Item = &'static str> + use<> {
        let states = nfa::build(tree, Part::Node(tree.root), Direction::Forward);
        if can_accept(tree, &states, false) {
            self.add(Note::EmptyMatch);
        } else if !can_accept(tree, &states, true) {
            self.add(Note::Impossible);
        }
        if tree.facts(tree.root).preference == Preference::Shortest {
            self.add(Note::Shortest);
        }
        (0..NAMES.len()).filter(move |bit| self.0 >> bit & 1 != 0).map(|bit| NAMES[bit])
    }
}

/// Whether some text takes the automaton to its end, with or without `reading` characters and lookahead.
fn can_accept(tree: &Tree, states: &[State], reading: bool) -> bool {
    let mut seen = vec![0u32; states.len()];
    let mut stack: Vec<_> =
        Side::ALL.iter().flat_map(|&before| Side::ALL.map(|after| (START, before, after))).collect();
    while let Some((state, before, after)) = stack.pop() {
        let sides = 1 << (before as usize * Side::ALL.len() + after as usize);
        if seen[state as usize] & sides != 0 {
            continue;
        }
        seen[state as usize] |= sides;
        let mut read = |outline: u128, next| {
            let wanted = match after {
                Side::Edge | Side::Cut => 0,
                Side::Newline => 1 << b'\n',
                Side::Word => Class::Word.ascii(),
                Side::Other => !Class::Word.ascii() & !(1 << b'\n'),
            };
            if reading && outline & wanted != 0 {
                stack.extend(Side::ALL.map(|beyond| (next, after, beyond)));
            }
        };
        match states[state as usize] {
            State::Accept => return true,
            State::Char(unit, next) => read(crate::set::Outline::of(unit).ascii(), next),
            State::Set(set, next) => read(tree.sets[set as usize].outline().ascii(), next),
            State::Assert(assertion, next) if assertion.holds(before, after) => stack.push((next, before, after)),
            State::Lookahead { next, .. } if reading => stack.push((next, before, after)),
            State::Fork(one, other) => stack.extend([(one, before, after), (other, before, after)]),
            State::Jump(next) => stack.push((next, before, after)),
            State::Assert(..) | State::Lookahead { .. } => {}
        }
    }
    false
}
