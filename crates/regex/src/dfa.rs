//! A deterministic automaton that is built as the text asks for it.
//!
//! A state is a list of *threads*, which are states of the nondeterministic automaton, and the [`Side`] just passed.
//! Assertions are settled when the next character is known, so it is a transition, not a state, that says "a match
//! ended before this character".
//!
//! A search starts a new *generation* of threads at each position and keeps the generations in order of age. When one
//! accepts, the younger ones are dropped and no more are born. The last acceptance is then the end of the leftmost
//! match, found in one pass.
//!
//! The table is emptied when it grows too large, so a character costs at most one visit to each thread.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};

use hashbrown::HashTable;
use pinion_value::{Error, interrupt, text};

use crate::alphabet::{CUT, EDGE};
use crate::matcher::Matcher;
use crate::nfa::{self, Direction, Part, START, State, StateId};
use crate::tree::{NodeId, Side, Tree};

// A transition is the offset of its target's row in the table, with these flags above it.
const DEAD: u32 = 1 << 31;
const ACCEPTS: u32 = 1 << 30;
/// What accepts is the generation with which the scan began.
const ELDEST_ACCEPTS: u32 = 1 << 29;
const ROW: u32 = ELDEST_ACCEPTS - 1;
const UNKNOWN: u32 = u32::MAX;

// A state's key is its side with these flags, then its generations, each followed by `BREAK`.
const SIDE: u32 = 7;
const SEEKING: u32 = 8;
const HAS_ELDEST: u32 = 16;
const BREAK: u32 = u32::MAX;

/// The number of words of table and keys at which an automaton starts afresh.
const MAX_WORDS: usize = 1 << 19;
/// The number of bytes read between looks for an interruption.
const STRETCH: usize = 1 << 20;

#[derive(Clone, Copy)]
pub(crate) enum Mode {
    /// Reports every match that begins where the scan does.
    Anchored,
    /// Reports matches that begin ever earlier or, unless `shortest`, as early and end later.
    Search { shortest: bool },
}

/// A scan in progress.
pub(crate) struct Cursor {
    state: u32,
    pub at: usize,
}

pub(crate) struct Dfa {
    nfa: Vec<State>,
    direction: Direction,
    mode: Mode,
    table: Vec<u32>,
    /// The transitions, by row and class, for which the table has no column.
    overflow: HashMap<(u32, u32), u32>,
    /// The first row for each side.
    starts: [u32; Side::ALL.len()],
    keys: Vec<u32>,
    /// Where in `keys` each state's is.
    spans: Vec<Range<u32>>,
    by_key: HashTable<u32>,
    /// How often the table has been emptied.
    resets: u32,
    /// The key being made.
    key: Vec<u32>,
    stack: Vec<StateId>,
    /// For each thread, the `visit` in which it was last followed.
    visited: Vec<u64>,
    visit: u64,
}

/// What an automaton reads at a position.
#[derive(Clone, Copy)]
enum Input {
    Unit(u16),
    Edge(Side),
}

fn hash(key: &[u32]) -> u64 {
    let mix = |hash: u64, &word| (hash ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    key.iter().fold(0, mix)
}

impl Dfa {
    pub fn new(tree: &Tree, part: Part, direction: Direction, mode: Mode) -> Self {
        let nfa = nfa::build(tree, part, direction);
        Self {
            visited: vec![0; nfa.len()],
            nfa,
            direction,
            mode,
            table: Vec::with_capacity(128),
            overflow: HashMap::new(),
            starts: [UNKNOWN; Side::ALL.len()],
            keys: Vec::with_capacity(64),
            spans: Vec::with_capacity(14),
            by_key: HashTable::with_capacity(14),
            resets: 0,
            key: Vec::with_capacity(16),
            stack: Vec::with_capacity(16),
            visit: 0,
        }
    }

    /// Roughly the memory in use, in words.
    pub fn size(&self) -> usize {
        5 * self.nfa.len() + self.cache_size()
    }

    fn cache_size(&self) -> usize {
        self.table.len() + self.keys.len() + 4 * self.overflow.len()
    }

    /// Equal for two cursors only if their scans will go on alike.
    pub fn identify(&self, cursor: &Cursor) -> (usize, u32, u32) {
        (cursor.at, cursor.state, self.resets)
    }

    /// Begins a scan at `at`.
    #[inline]
    pub fn start(&mut self, matcher: &Matcher, at: usize) -> Cursor {
        let side = match self.direction {
            Direction::Forward => matcher.side_before(at),
            Direction::Backward => matcher.side_after(at),
        };
        if self.starts[side as usize] == UNKNOWN {
            self.add_start(matcher, side);
        }
        Cursor { state: self.starts[side as usize], at }
    }

    #[cold]
    fn add_start(&mut self, matcher: &Matcher, side: Side) {
        let tree = matcher.tree;
        let seeks = matches!(self.mode, Mode::Search { .. }) && !tree.facts(tree.root).at_start;
        self.key.clear();
        self.key.extend([side as u32 | HAS_ELDEST | if seeks { SEEKING } else { 0 }, START, BREAK]);
        self.starts[side as usize] = self.intern(matcher.alphabet.width);
    }

    /// Reads on to `limit`, and tells `accept` where each match ends and whether it began with the scan.
    ///
    /// Returns whether the scan could go on. If every thread has died, the cursor is after the character that did it.
    #[inline]
    pub fn forward(
        &mut self,
        matcher: &Matcher,
        cursor: &mut Cursor,
        limit: usize,
        mut accept: impl FnMut(usize, bool) -> ControlFlow<()>,
    ) -> Result<bool, Error> {
        let columns = &matcher.alphabet.columns;
        let (mut state, mut at) = (cursor.state, cursor.at);
        let alive = 'scan: loop {
            let stretch = &matcher.text[..limit.min(at + STRETCH)];
            let table = self.table.as_slice();
            while let Some(&byte) = stretch.get(at) {
                let transition = table[state as usize + usize::from(columns[usize::from(byte)])];
                if transition <= ROW {
                    (state, at) = (transition, at + 1);
                    continue;
                }
                if transition == UNKNOWN {
                    break;
                }
                let stops = transition & ACCEPTS != 0 && accept(at, transition & ELDEST_ACCEPTS != 0).is_break();
                (state, at) = (transition & ROW, at + 1);
                if stops || transition & DEAD != 0 {
                    break 'scan false;
                }
            }
            let (transition, width) = if at == matcher.text.len() {
                (self.at_edge(matcher, &mut state, matcher.side_after(at), at)?, 0)
            } else {
                let (unit, width) = text::decode(&matcher.text[at..]);
                (self.on_unit(matcher, &mut state, unit, at)?, width)
            };
            if transition & ACCEPTS != 0 && accept(at, transition & ELDEST_ACCEPTS != 0).is_break() {
                break false;
            }
            if at >= limit {
                break true;
            }
            (state, at) = (transition & ROW, at + width);
            if transition & DEAD != 0 {
                break false;
            }
        };
        *cursor = Cursor { state, at };
        Ok(alive)
    }

    /// Reads `span` from its end, and tells `accept` where each match that ends there begins.
    #[inline]
    pub fn backward(
        &mut self,
        matcher: &Matcher,
        span: Range<usize>,
        mut accept: impl FnMut(usize) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let Cursor { mut state, mut at } = self.start(matcher, span.end);
        loop {
            let known = matcher.text[..at].last().map_or(UNKNOWN, |&byte| {
                self.table[state as usize + usize::from(matcher.alphabet.columns[usize::from(byte)])]
            });
            let (transition, width) = if known != UNKNOWN && at % STRETCH != 0 {
                (known, 1)
            } else if at == 0 {
                (self.at_edge(matcher, &mut state, matcher.side_before(0), 0)?, 0)
            } else {
                let (unit, width) = text::decode_last(&matcher.text[..at]);
                (self.on_unit(matcher, &mut state, unit, at)?, width)
            };
            let stops = transition & ACCEPTS != 0 && accept(at).is_break();
            if stops || transition & DEAD != 0 || at < span.start + width.max(1) {
                return Ok(());
            }
            (state, at) = (transition & ROW, at - width);
        }
    }

    #[inline]
    fn at_edge(&mut self, matcher: &Matcher, state: &mut u32, side: Side, at: usize) -> Result<u32, Error> {
        let column = if side == Side::Edge { EDGE } else { CUT };
        match self.table[(*state + column) as usize] {
            UNKNOWN => self.add_transition(matcher, state, column, Input::Edge(side), at),
            transition => Ok(transition),
        }
    }

    fn on_unit(&mut self, matcher: &Matcher, state: &mut u32, unit: u16, at: usize) -> Result<u32, Error> {
        interrupt::poll()?;
        let class = matcher.alphabet.class(matcher.tree, unit);
        let known = if class < matcher.alphabet.width {
            self.table[(*state + class) as usize]
        } else {
            self.overflow.get(&(*state, class)).copied().unwrap_or(UNKNOWN)
        };
        match known {
            UNKNOWN => self.add_transition(matcher, state, class, Input::Unit(unit), at),
            transition => Ok(transition),
        }
    }

    /// Works out a transition. If the table must be emptied first, `state` gets its new row.
    #[cold]
    fn add_transition(
        &mut self,
        matcher: &Matcher,
        state: &mut u32,
        class: u32,
        input: Input,
        at: usize,
    ) -> Result<u32, Error> {
        let width = matcher.alphabet.width;
        if self.cache_size() > MAX_WORDS {
            *state = self.reset(*state, width);
        }
        let mut step = Step::new(matcher, input, at);
        let mut transition = self.advance(*state / width, &mut step)?;
        if transition & DEAD == 0 {
            transition |= self.intern(width);
        }
        if step.looked_ahead {
            return Ok(transition);
        }
        if class < width {
            self.table[(*state + class) as usize] = transition;
        } else {
            self.overflow.insert((*state, class), transition);
        }
        Ok(transition)
    }

    /// Makes the key of the state that follows the one numbered `index`, and returns the flags of the transition.
    fn advance(&mut self, index: u32, step: &mut Step) -> Result<u32, Error> {
        let span = self.spans[index as usize].clone();
        let old_header = self.keys[span.start as usize];
        let passed = Side::ALL[(old_header & SIDE) as usize];
        let mut header = step.side as u32 | old_header & SEEKING;
        let mut is_eldest = old_header & HAS_ELDEST != 0;
        let mut flags = 0;
        self.visit += 1;
        self.key.clear();
        self.key.push(BREAK);
        self.stack.clear();
        for position in span.start + 1..span.end {
            let thread = self.keys[position as usize];
            if thread != BREAK {
                self.stack.push(thread);
                continue;
            }
            let generation = self.key.len();
            let accepts = self.follow(passed, step)?;
            if accepts && matches!(self.mode, Mode::Search { shortest: true }) {
                self.key.truncate(generation);
            }
            if self.key.len() > generation {
                self.key[generation..].sort_unstable();
                self.key.push(BREAK);
                header |= if is_eldest { HAS_ELDEST } else { 0 };
            }
            if accepts {
                flags = ACCEPTS | if is_eldest { ELDEST_ACCEPTS } else { 0 };
                header &= !SEEKING;
                break;
            }
            is_eldest = false;
        }
        if self.key.len() == 1 {
            return Ok(flags | DEAD);
        }
        self.key.dedup();
        if header & SEEKING != 0 {
            self.key.extend([START, BREAK]);
        }
        self.key[0] = header;
        Ok(flags)
    }

    /// Follows the threads on the stack over the input, adds the survivors to the key, and says if one accepts.
    fn follow(&mut self, passed: Side, step: &mut Step) -> Result<bool, Error> {
        let (before, after) = match self.direction {
            Direction::Forward => (passed, step.side),
            Direction::Backward => (step.side, passed),
        };
        let mut accepts = false;
        while let Some(thread) = self.stack.pop() {
            if std::mem::replace(&mut self.visited[thread as usize], self.visit) == self.visit {
                continue;
            }
            match (self.nfa[thread as usize], step.input) {
                (State::Char(wanted, next), Input::Unit(unit)) if unit == wanted => self.key.push(next),
                (State::Set(set, next), Input::Unit(unit)) if step.matcher.tree.sets[set as usize].contains(unit) => {
                    self.key.push(next);
                }
                (State::Assert(assertion, next), _) if assertion.holds(before, after) => {
                    self.stack.push(next);
                }
                (State::Lookahead { body, negated, next }, _) if step.looks_at(body, self.direction)? != negated => {
                    self.stack.push(next);
                }
                (State::Fork(one, other), _) => self.stack.extend([one, other]),
                (State::Jump(next), _) => self.stack.push(next),
                (State::Accept, _) => accepts = true,
                _ => {}
            }
        }
        Ok(accepts)
    }

    /// The row of the state whose key has just been made.
    fn intern(&mut self, width: u32) -> u32 {
        let Self { keys, spans, by_key, key, table, .. } = self;
        let key_of = |&index: &u32| {
            let span = &spans[index as usize];
            &keys[span.start as usize..span.end as usize]
        };
        let entry = by_key.entry(hash(key), |index| key_of(index) == key, |index| hash(key_of(index)));
        let index = *entry.or_insert(spans.len() as u32).get();
        if index as usize == spans.len() {
            spans.push(keys.len() as u32..(keys.len() + key.len()) as u32);
            keys.extend_from_slice(key);
            table.resize(table.len() + width as usize, UNKNOWN);
        }
        index * width
    }

    /// Forgets every state but one, and returns its new row.
    fn reset(&mut self, state: u32, width: u32) -> u32 {
        let span = &self.spans[(state / width) as usize];
        self.key.clear();
        self.key.extend_from_slice(&self.keys[span.start as usize..span.end as usize]);
        self.table.clear();
        self.overflow.clear();
        self.keys.clear();
        self.spans.clear();
        self.by_key.clear();
        self.starts.fill(UNKNOWN);
        self.resets = self.resets.wrapping_add(1);
        self.intern(width)
    }
}

/// The circumstances of a transition that is being worked out.
struct Step<'a> {
    matcher: &'a Matcher<'a>,
    input: Input,
    side: Side,
    at: usize,
    /// Whether the outcome depends on more of the text than the input, and so must not be kept.
    looked_ahead: bool,
}

impl<'a> Step<'a> {
    fn new(matcher: &'a Matcher, input: Input, at: usize) -> Self {
        let side = match input {
            Input::Unit(unit) => matcher.alphabet.side(unit),
            Input::Edge(side) => side,
        };
        Self { matcher, input, side, at, looked_ahead: false }
    }

    /// Whether a match of `body` begins here. The input alone often tells.
    fn looks_at(&mut self, body: NodeId, direction: Direction) -> Result<bool, Error> {
        let tree = self.matcher.tree;
        let facts = tree.facts(body);
        if direction == Direction::Forward && facts.length > 0 {
            let Input::Unit(unit) = self.input else { return Ok(false) };
            if !facts.first.may_contain(unit) {
                return Ok(false);
            }
            if let Some(matches) = tree.matches_unit(body, unit) {
                return Ok(matches);
            }
        }
        self.looked_ahead = true;
        self.matcher.begins_match(body, self.at)
    }
}
