//! `string map`.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::text::{self, unicode};
use pinion_value::{Digits, List, Value, check_size, interrupt, search};
use smallvec::SmallVec;

use super::with_nocase;

/// Ends a chain of pairs. Pairs are numbered from one.
const NO_PAIR: u32 = 0;

/// Keys and replacements, chained by the first byte of the key.
struct Mapping {
    pairs: List,
    /// Whether the keys have been put in lower case.
    is_folded: bool,
    first_with_initial: [u32; 256],
    next_with_initial: SmallVec<[u32; 16]>,
    /// Each byte that starts a key.
    initials: SmallVec<[u8; 16]>,
}

impl Mapping {
    #[inline]
    fn new(mut pairs: List, nocase: bool) -> TclResult<Self> {
        if !pairs.len().is_multiple_of(2) {
            let code = ["TCL", "OPERATION", "MAP", "UNBALANCED"];
            return Err(Exception::error("char map list unbalanced").with_code(code));
        }
        if nocase {
            for key in pairs.iter_mut().step_by(2) {
                interrupt::poll()?;
                *key = unicode::fold(key.bytes())?.into();
            }
        }
        let mut mapping = Self {
            is_folded: nocase,
            first_with_initial: [NO_PAIR; 256],
            next_with_initial: SmallVec::from_elem(NO_PAIR, pairs.len() / 2),
            initials: SmallVec::new(),
            pairs,
        };
        for (pair, [key, _]) in mapping.pairs.as_chunks().0.iter().enumerate().rev() {
            interrupt::poll_at(pair)?;
            let Some(&initial) = key.bytes().first() else { continue };
            let next = std::mem::replace(&mut mapping.first_with_initial[usize::from(initial)], pair as u32 + 1);
            mapping.next_with_initial[pair] = next;
            if next == NO_PAIR {
                mapping.initials.push(initial);
            }
        }
        Ok(mapping)
    }

    /// The first place in `text` where a key may start.
    #[inline]
    fn candidate(&self, text: &[u8]) -> Option<usize> {
        /// For this many bytes a plain loop beats a vector search.
        const NEAR: usize = 8;
        let is_initial = |&byte: &u8| self.first_with_initial[usize::from(byte)] != NO_PAIR;
        let (near, far) = text.split_at(text.len().min(NEAR));
        near.iter().position(is_initial).or_else(|| {
            let found = match self.initials[..] {
                [first] => search::memchr(first, far),
                [first, second] => search::memchr2(first, second, far),
                [first, second, third] => search::memchr3(first, second, third, far),
                _ => far.iter().position(is_initial),
            };
            found.map(|at| NEAR + at)
        })
    }

    /// The offset and length of the first key in `text`, and its replacement.
    #[inline]
    fn find(&self, interp: &Interp, text: &[u8]) -> TclResult<Option<(usize, usize, &Value)>> {
        let mut at = 0;
        while let Some(distance) = self.candidate(&text[at..]) {
            at += distance;
            let mut number = self.first_with_initial[usize::from(text[at])];
            while number != NO_PAIR {
                interp.poll_within()?;
                let pair = number as usize - 1;
                let key = self.pairs[2 * pair].bytes();
                if text::starts_with(&text[at..], key) {
                    return Ok(Some((at, key.len(), &self.pairs[2 * pair + 1])));
                }
                number = self.next_with_initial[pair];
            }
            at += 1;
        }
        Ok(None)
    }

    fn mapped_length(&self, interp: &Interp, mut text: &[u8]) -> TclResult<usize> {
        let mut length = 0;
        while let Some((at, key_length, replacement)) = self.find(interp, text)? {
            length += at + replacement.bytes().len();
            text = &text[at + key_length..];
        }
        Ok(length + text.len())
    }

    fn apply(&self, interp: &Interp, string: &Value) -> TclResult {
        /// A result that outgrows this is measured before more is built, in case it is too large.
        const WORTH_MEASURING: usize = 1 << 22;
        let mut digits = Digits::new();
        let mut rest = string.text(&mut digits);
        let folded = self.is_folded.then(|| unicode::fold(rest)).transpose()?;
        let mut searched = folded.as_deref().unwrap_or(rest);
        // Outside ASCII, a character and its lower case may differ in width.
        let is_aligned = !self.is_folded || rest.is_ascii();
        let width_in = |text: &[u8], part: &[u8]| {
            if is_aligned { part.len() } else { text::offset(text, text::count(part)) }
        };
        let mut found = self.find(interp, searched)?;
        if found.is_none() {
            return Ok(string.clone());
        }
        let mut mapped = Vec::with_capacity(rest.len() + rest.len() / 4 + 16);
        while let Some((at, length, replacement)) = found {
            let (kept, from_key) = rest.split_at(width_in(rest, &searched[..at]));
            let replacement = replacement.bytes();
            let needed = mapped.len() + kept.len() + replacement.len();
            if needed > mapped.capacity().max(WORTH_MEASURING) {
                let remaining = self.mapped_length(interp, searched)?;
                check_size(mapped.len() + remaining)?;
                mapped.reserve(remaining);
            }
            mapped.extend_from_slice(kept);
            mapped.extend_from_slice(replacement);
            rest = &from_key[width_in(from_key, &searched[at..at + length])..];
            searched = &searched[at + length..];
            found = self.find(interp, searched)?;
        }
        Ok(Value::joined(&[&mapped, rest])?)
    }
}

/// The mappings lately made from long lists. A list that is held cannot change, so its address identifies it.
#[derive(Default)]
struct Recent(RefCell<VecDeque<(List, Rc<Mapping>)>>);

impl Recent {
    const CAPACITY: usize = 4;
    /// A list of up to this many elements is indexed as quickly as it is looked up.
    const SHORT: usize = 16;

    fn mapping(&self, pairs: List, nocase: bool) -> TclResult<Rc<Mapping>> {
        let suits = |(source, mapping): &&(List, Rc<Mapping>)| {
            std::ptr::eq(&source[..], &pairs[..]) && mapping.is_folded == nocase
        };
        if let Some((_, mapping)) = self.0.borrow().iter().find(suits) {
            return Ok(Rc::clone(mapping));
        }
        let mapping = Rc::new(Mapping::new(pairs.clone(), nocase)?);
        let mut recent = self.0.borrow_mut();
        recent.truncate(Self::CAPACITY - 1);
        recent.push_front((pairs, Rc::clone(&mapping)));
        Ok(mapping)
    }
}

pub(super) fn map(interp: &Interp, words: &[Value]) -> TclResult {
    let (nocase, map, string) = with_nocase(words)?;
    if let Some(mapping) = map.cached::<Mapping>().filter(|mapping| mapping.is_folded == nocase) {
        return mapping.apply(interp, string);
    }
    // Only text can keep its mapping, since a list or a dict must stay one.
    let is_plain_text = map.obj().is_some_and(|obj| obj.kind.get().is_none());
    let pairs = map.elements()?;
    if is_plain_text {
        let mapping = Rc::new(Mapping::new(pairs, nocase)?);
        map.cache(Rc::clone(&mapping));
        mapping.apply(interp, string)
    } else if pairs.len() > Recent::SHORT {
        interp.extension::<Recent>().mapping(pairs, nocase)?.apply(interp, string)
    } else {
        Mapping::new(pairs, nocase)?.apply(interp, string)
    }
}
