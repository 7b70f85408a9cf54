//! Parses the advanced, extended and basic syntaxes into a tree.

mod bracket;
mod lexer;

use pinion_value::text;
use smallvec::SmallVec;

use crate::about::{Note, Notes};
use crate::flags::{Fault, Flags};
use crate::set::{CharSet, Class, cases};
use crate::tree::{Assertion, Kind, NodeId, Repeat, Tree};
use lexer::{Opening, Token};

/// Bounds the states of an automaton, and so the work for one character of text. tclsh gives up well before this.
const MAX_SIZE: usize = 100_000;

/// Keeps matching within the stack that any command may use. It allows 20 lookaheads, one inside another.
const MAX_RECURSION: u32 = 60;

/// A pair of parentheses that is still open, or the whole pattern.
struct Level {
    opening: Opening,
    /// The number of the group, if it captures.
    number: Option<u32>,
    /// Where in [`Parser::pending`] its finished alternatives begin.
    alternatives: usize,
    /// Where in [`Parser::pending`] the atoms of its current alternative begin.
    atoms: usize,
}

struct Parser<'a> {
    /// The part of the pattern not yet read.
    rest: &'a [u16],
    flags: Flags,
    notes: Notes,
    /// The token before the one being read, unless that is the first.
    previous: Option<Token>,
    tree: Tree,
    /// Nodes that have no parent yet.
    pending: SmallVec<[NodeId; 32]>,
    /// The body of each group that a back-reference may name.
    bodies: SmallVec<[Option<NodeId>; 10]>,
}

/// Parses `pattern`, and gives the flags as its embedded options left them.
pub(crate) fn parse(pattern: &[u8], flags: Flags) -> Result<(Tree, Flags, Notes), Fault> {
    let quoted_with_syntax = flags.has(Flags::QUOTE) && flags.has(Flags::ADVANCED | Flags::EXPANDED | Flags::LINE);
    if quoted_with_syntax || (flags.has(Flags::ADVANCED_FEATURES) && !flags.has(Flags::EXTENDED)) {
        return Err(Fault::Flags);
    }
    let units: SmallVec<[u16; 128]> = text::units(pattern).collect();
    let mut parser = Parser {
        rest: &units,
        flags,
        notes: Notes::default(),
        previous: None,
        tree: Tree::default(),
        pending: SmallVec::new(),
        bodies: SmallVec::new(),
    };
    parser.tree.nodes.reserve(units.len().min(64) + 1);
    parser.read_prefixes()?;
    let mut root = parser.read_pattern()?;
    let mut tree = parser.tree;
    if flags.has(Flags::AT_START) {
        let anchor = tree.add_assertion(Assertion::TextStart);
        root = tree.add_sequence(&[anchor, root]);
    }
    let facts = tree.facts(root);
    if facts.size as usize > MAX_SIZE || facts.recursion > MAX_RECURSION {
        return Err(Fault::TooComplex);
    }
    tree.root = root;
    Ok((tree, parser.flags, parser.notes))
}

impl Parser<'_> {
    fn read_pattern(&mut self) -> Result<NodeId, Fault> {
        let mut outer: SmallVec<[Level; 4]> = SmallVec::new();
        let mut level = Level { opening: Opening::Plain, number: None, alternatives: 0, atoms: 0 };
        let mut repeatable = false;
        loop {
            if self.tree.nodes.len() + outer.len() > MAX_SIZE {
                return Err(Fault::TooComplex);
            }
            let token = self.next_token()?;
            let follows_atom = std::mem::take(&mut repeatable);
            let node = match token {
                Token::End if outer.is_empty() => return Ok(self.finish_level(&level)),
                Token::End => return Err(Fault::Parentheses),
                Token::Bar => {
                    self.finish_alternative(&level);
                    level.atoms = self.pending.len();
                    continue;
                }
                Token::Open(opening) => {
                    let inner = self.open_level(opening, &level);
                    outer.push(std::mem::replace(&mut level, inner));
                    continue;
                }
                Token::Close => match outer.pop() {
                    Some(enclosing) => {
                        repeatable = !matches!(level.opening, Opening::Lookahead { .. });
                        self.close_level(&std::mem::replace(&mut level, enclosing))
                    }
                    None if self.flags.has(Flags::EXTENDED) && !self.is_advanced() => {
                        self.notes.add(Note::UnmatchedParenthesis);
                        repeatable = true;
                        self.tree.add_char(b')'.into())
                    }
                    None => return Err(Fault::Parentheses),
                },
                Token::Quantifier(_) if !follows_atom => return Err(Fault::Quantifier),
                Token::Quantifier(symbol) => self.read_repeat(symbol)?,
                Token::Assert(assertion) => self.tree.add_assertion(assertion),
                Token::Backreference(number) => {
                    repeatable = true;
                    self.backreference(number, &level)?
                }
                Token::Char(unit) => {
                    repeatable = true;
                    self.character(unit)
                }
                Token::Class { class, negated } => {
                    repeatable = true;
                    self.class(class, negated)
                }
                Token::Bracket => {
                    repeatable = true;
                    self.read_bracket()?
                }
            };
            self.pending.push(node);
        }
    }

    fn open_level(&mut self, opening: Opening, enclosing: &Level) -> Level {
        let captures = opening == Opening::Capturing
            && !self.flags.has(Flags::NO_GROUPS)
            && !matches!(enclosing.opening, Opening::Lookahead { .. });
        let number = captures.then(|| {
            self.bodies.push(None);
            self.tree.group_count += 1;
            self.tree.group_count
        });
        Level { opening, number, alternatives: self.pending.len(), atoms: self.pending.len() }
    }

    fn close_level(&mut self, level: &Level) -> NodeId {
        let body = self.finish_level(level);
        match (level.opening, level.number) {
            (Opening::Lookahead { negated }, _) => self.tree.add_lookahead(body, negated),
            (_, Some(number)) => {
                self.bodies[number as usize - 1] = Some(body);
                self.tree.add_group(body, number)
            }
            (_, None) => body,
        }
    }

    fn finish_alternative(&mut self, level: &Level) {
        let atoms = &self.pending[level.atoms..];
        if atoms.is_empty() {
            self.notes.add(Note::Unspecified);
        }
        let alternative = self.tree.add_sequence(atoms);
        self.pending.truncate(level.atoms);
        self.pending.push(alternative);
    }

    fn finish_level(&mut self, level: &Level) -> NodeId {
        self.finish_alternative(level);
        let choice = self.tree.add_choice(&self.pending[level.alternatives..]);
        self.pending.truncate(level.alternatives);
        choice
    }

    /// Reads the quantifier that began with `symbol`, and applies it to the last atom.
    fn read_repeat(&mut self, symbol: u8) -> Result<NodeId, Fault> {
        let (min, max, preference) = self.read_quantifier(symbol)?;
        let body = self.pending.pop().ok_or(Fault::Quantifier)?;
        if let (0, &Kind::Group { number, .. }) = (max, self.tree.kind(body)) {
            self.bodies[number as usize - 1] = None;
        }
        Ok(self.tree.add_repeat(Repeat { body, min, max }, preference))
    }

    fn backreference(&mut self, number: u32, level: &Level) -> Result<NodeId, Fault> {
        match (self.bodies.get(number as usize - 1), level.opening) {
            (Some(&Some(body)), Opening::Capturing | Opening::Plain) => Ok(self.tree.add_backreference(body, number)),
            _ => Err(Fault::Backreference),
        }
    }

    fn character(&mut self, unit: u16) -> NodeId {
        if !self.flags.has(Flags::NO_CASE) || cases(unit) == [unit; 3] {
            return self.tree.add_char(unit);
        }
        let mut set = CharSet::default();
        self.add_character(&mut set, unit);
        self.finish_set(set, false)
    }

    fn class(&mut self, class: Option<Class>, negated: bool) -> NodeId {
        let mut set = CharSet::default();
        if let Some(class) = class {
            set.add_class(class);
        }
        self.finish_set(set, negated)
    }

    fn add_character(&self, set: &mut CharSet, unit: u16) {
        if self.flags.has(Flags::NO_CASE) {
            cases(unit).into_iter().for_each(|case| set.add(case));
        } else {
            set.add(unit);
        }
    }

    fn finish_set(&mut self, mut set: CharSet, negated: bool) -> NodeId {
        if negated && self.flags.has(Flags::LINE_STOP) {
            set.add(b'\n'.into());
        }
        set.finish(negated);
        self.tree.add_set(set)
    }
}
