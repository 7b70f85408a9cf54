//! Finds the places where a match could be, far faster than an automaton reads.

use memchr::memmem::Finder;
use pinion_value::text;

use crate::set::members;
use crate::tree::{Kind, Tree};

/// A text shorter than this is read by the automaton sooner than it is searched for a literal.
const WORTH_SEARCHING: usize = 24;

/// How to reach the next place where a match can begin.
enum Skip {
    Nowhere,
    ToByte(u8),
    ToOneOf([u8; 3]),
    ToMember(Box<[bool; 256]>),
    ToPrefix(Box<Finder<'static>>),
}

pub(crate) struct Prefilter {
    skip: Skip,
    /// Text that every match has somewhere after its start.
    required: Option<Box<Finder<'static>>>,
    /// The length of the pattern's text, if it matches just that.
    pub literal_length: Option<usize>,
}

/// The runs of literal text that every match has.
#[derive(Default)]
struct Literals {
    prefix: Vec<u8>,
    longest_other: Vec<u8>,
    is_whole: bool,
}

impl Literals {
    fn of(tree: &Tree) -> Self {
        let mut literals = Self { is_whole: true, ..Self::default() };
        let (mut run, mut in_prefix) = (Vec::new(), true);
        let mut stack = smallvec::SmallVec::<[_; 32]>::from_slice(&[tree.root]);
        loop {
            let kind = stack.pop().map(|node| tree.kind(node));
            match kind {
                // A surrogate has more than one spelling.
                Some(&Kind::Char(unit @ (..0xd800 | 0xe000..))) => text::push(&mut run, unit),
                Some(&Kind::Group { body, .. }) => stack.push(body),
                Some(&Kind::Sequence(children, _)) => stack.extend(tree.children(children).iter().rev().copied()),
                Some(Kind::Assert(_) | Kind::Lookahead { .. }) => literals.is_whole = false,
                _ => {
                    if std::mem::take(&mut in_prefix) {
                        std::mem::swap(&mut literals.prefix, &mut run);
                    } else if run.len() > literals.longest_other.len() {
                        std::mem::swap(&mut literals.longest_other, &mut run);
                    }
                    if kind.is_none() {
                        return literals;
                    }
                    run.clear();
                    literals.is_whole = false;
                }
            }
        }
    }
}

impl Prefilter {
    pub fn new(tree: &Tree) -> Self {
        let facts = tree.facts(tree.root);
        if facts.at_start || facts.length == 0 {
            return Self { skip: Skip::Nowhere, required: None, literal_length: None };
        }
        let finder = |literal: &[u8]| Box::new(Finder::new(literal).into_owned());
        let Literals { prefix, longest_other, is_whole } = Literals::of(tree);
        let first = facts.first;
        let skip = match prefix[..] {
            [byte] => Skip::ToByte(byte),
            [_, _, ..] => Skip::ToPrefix(finder(&prefix)),
            [] if !first.may_be_wide() && (1..=3).contains(&first.ascii().count_ones()) => {
                let mut bytes = [first.ascii().trailing_zeros() as u8; 3];
                bytes.iter_mut().zip(members(first.ascii())).for_each(|(byte, member)| *byte = member);
                Skip::ToOneOf(bytes)
            }
            [] => Skip::ToMember(Box::new(std::array::from_fn(|byte| first.may_begin(byte as u8)))),
        };
        let required = (longest_other.len() > prefix.len().max(1)).then(|| finder(&longest_other));
        Self { skip, required, literal_length: is_whole.then_some(prefix.len()) }
    }

    /// Whether `text` plainly has no match.
    #[inline]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        text.len() >= WORTH_SEARCHING && self.required.as_ref().is_some_and(|finder| finder.find(text).is_none())
    }

    /// The first place in `text` where a match could begin.
    #[inline]
    pub fn next_candidate(&self, text: &[u8]) -> Option<usize> {
        match &self.skip {
            Skip::Nowhere => Some(0),
            Skip::ToByte(byte) => pinion_value::search::memchr(*byte, text),
            Skip::ToOneOf([one, two, three]) => pinion_value::search::memchr3(*one, *two, *three, text),
            Skip::ToMember(table) => text.iter().position(|&byte| table[usize::from(byte)]),
            Skip::ToPrefix(finder) => finder.find(text),
        }
    }
}
