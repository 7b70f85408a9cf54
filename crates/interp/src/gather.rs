//! The words of a call, gathered on the native stack if they are few.

use std::mem::MaybeUninit;

use pinion_value::Value;

use crate::TclResult;

const INLINE_COUNT: usize = 8;

/// Places for values, which drops those that have been filled.
pub(crate) struct Gathered<'a> {
    places: &'a mut [MaybeUninit<Value>],
    filled: usize,
}

impl Gathered<'_> {
    #[inline(always)]
    pub(crate) fn push(&mut self, value: Value) {
        self.places[self.filled].write(value);
        self.filled += 1;
    }
}

impl Drop for Gathered<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: this many have been written.
        unsafe { self.places.get_unchecked_mut(..self.filled).assume_init_drop() };
    }
}

/// Has `fill` push at most `count` values, and lends them to `work`.
#[inline(always)]
pub(crate) fn with_gathered<T>(
    count: usize,
    fill: impl FnOnce(&mut Gathered) -> TclResult<()>,
    work: impl FnOnce(&[Value]) -> TclResult<T>,
) -> TclResult<T> {
    let (mut inline, mut spilled) = ([const { MaybeUninit::uninit() }; INLINE_COUNT], None);
    let places = match inline.get_mut(..count) {
        Some(places) => places,
        None => &mut **spilled.insert(Box::new_uninit_slice(count)),
    };
    let mut gathered = Gathered { places, filled: 0 };
    fill(&mut gathered)?;
    // SAFETY: this many have been written.
    work(unsafe { gathered.places.get_unchecked(..gathered.filled).assume_init_ref() })
}

/// Lends `work` the words of all the `parts` in a row, for a command that passes its call on.
#[inline(always)]
pub fn with_joined<const N: usize>(parts: [&[Value]; N], work: impl FnOnce(&[Value]) -> TclResult) -> TclResult {
    let fill = |words: &mut Gathered| {
        for part in parts {
            part.iter().for_each(|word| words.push(word.clone()));
        }
        Ok(())
    };
    with_gathered(parts.iter().map(|part| part.len()).sum(), fill, work)
}
