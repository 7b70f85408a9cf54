//! Divides the characters into the few classes that a pattern can tell apart.
//!
//! A class is a column in the tables of the pattern's automata. ASCII is divided at once. Any other character is
//! classed when a text first has it, so a pattern like `\w+` costs nothing for the Unicode it never meets.

use std::cell::RefCell;

use smallvec::SmallVec;

use crate::set::{Class, members};
use crate::tree::{Assertion, Kind, Side, Tree};

/// The column of every byte that is not ASCII. It stays empty, which sends an automaton to its slow path.
const UNDECODED: u8 = 0;
/// The column for reaching a [`Side::Edge`].
pub(crate) const EDGE: u32 = 1;
/// The column for reaching a [`Side::Cut`].
pub(crate) const CUT: u32 = 2;
const FIRST_CLASS: u8 = 3;
/// The columns kept for classes that have no ASCII member.
const SPARE_COLUMNS: u32 = 3;

pub(crate) struct Alphabet {
    /// The column of each byte.
    pub columns: [u8; 256],
    /// The width of a table. Transitions on classes beyond it are kept elsewhere.
    pub width: u32,
    /// The ASCII characters that stand alone in the pattern.
    literals: u128,
    sees_lines: bool,
    sees_words: bool,
    wide: RefCell<WideClasses>,
}

#[derive(Default)]
struct WideClasses {
    /// The class of each character met so far, by its high and its low byte.
    pages: Vec<Option<Box<[u32; 256]>>>,
    /// A member of each class that others may join, with that class.
    examples: Vec<(u16, u32)>,
    count: u32,
}

impl Alphabet {
    pub fn new(tree: &Tree) -> Self {
        let (mut literals, mut sees_lines, mut sees_words) = (0, false, false);
        for node in &tree.nodes {
            match node.kind {
                Kind::Char(unit @ ..0x80) => literals |= 1 << unit,
                Kind::Assert(Assertion::LineStart | Assertion::LineEnd) => sees_lines = true,
                Kind::Assert(
                    Assertion::WordStart | Assertion::WordEnd | Assertion::WordEdge | Assertion::NotWordEdge,
                ) => sees_words = true,
                _ => {}
            }
        }
        if sees_lines {
            literals |= 1 << b'\n';
        }
        let mut classes: SmallVec<[u128; 16]> = SmallVec::from_slice(&[!literals]);
        let words = sees_words.then_some(Class::Word.ascii());
        for set in tree.sets.iter().map(|set| set.ascii).chain(words) {
            for index in 0..classes.len() {
                let (inside, outside) = (classes[index] & set, classes[index] & !set);
                if inside != 0 && outside != 0 {
                    classes[index] = outside;
                    classes.push(inside);
                }
            }
        }
        // The first class is usually the largest, so it is the one not filled in member by member.
        let mut columns = [UNDECODED; 256];
        columns[..0x80].fill(FIRST_CLASS);
        let mut count = FIRST_CLASS + 1;
        for class in classes[1..].iter().copied().chain(members(literals).map(|byte| 1 << byte)) {
            members(class).for_each(|byte| columns[usize::from(byte)] = count);
            count += 1;
        }
        let wide = RefCell::new(WideClasses { count: count.into(), ..WideClasses::default() });
        let width = u32::from(count) + SPARE_COLUMNS;
        Self { columns, width, literals, sees_lines, sees_words, wide }
    }

    /// Whether the pattern can tell one character beside a position from another.
    pub fn sees_sides(&self) -> bool {
        self.sees_lines || self.sees_words
    }

    #[inline]
    pub fn side(&self, unit: u16) -> Side {
        if self.sees_lines && unit == b'\n'.into() {
            Side::Newline
        } else if self.sees_words && Class::Word.contains(unit) {
            Side::Word
        } else {
            Side::Other
        }
    }

    #[inline]
    pub fn class(&self, tree: &Tree, unit: u16) -> u32 {
        if unit < 0x80 { self.columns[usize::from(unit)].into() } else { self.wide_class(tree, unit) }
    }

    fn wide_class(&self, tree: &Tree, unit: u16) -> u32 {
        let WideClasses { pages, examples, count } = &mut *self.wide.borrow_mut();
        let mut new_class = || std::mem::replace(count, *count + 1);
        if pages.is_empty() {
            pages.resize(256, None);
            for node in &tree.nodes {
                if let Kind::Char(literal @ 0x80..) = node.kind {
                    let class = slot(pages, literal);
                    if *class == 0 {
                        *class = new_class();
                    }
                }
            }
            for byte in members(!self.literals) {
                let class = self.columns[usize::from(byte)].into();
                if examples.iter().all(|example| example.1 != class) {
                    examples.push((byte.into(), class));
                }
            }
        }
        let class = slot(pages, unit);
        if *class == 0 {
            let alike = |other| {
                self.side(unit) == self.side(other)
                    && tree.sets.iter().all(|set| set.contains(unit) == set.contains(other))
            };
            *class = match examples.iter().find(|example| alike(example.0)) {
                Some(example) => example.1,
                None => examples.push_mut((unit, new_class())).1,
            };
        }
        *class
    }
}

fn slot(pages: &mut [Option<Box<[u32; 256]>>], unit: u16) -> &mut u32 {
    let [high, low] = unit.to_be_bytes().map(usize::from);
    &mut pages[high].get_or_insert_with(|| Box::new([0; 256]))[low]
}
