//! Where a match and its groups lie.

use std::ops::Range;

use smallvec::SmallVec;

const UNSET: (usize, usize) = (usize::MAX, 0);

/// The byte ranges of a match, at index 0, and of its groups. One of these can serve any number of matches.
#[derive(Clone, Default)]
pub struct Captures(SmallVec<[(usize, usize); 10]>);

impl Captures {
    /// The range of the whole match.
    #[inline]
    pub fn whole(&self) -> Range<usize> {
        self.get(0).unwrap_or_default()
    }

    /// The range of a group, if there is such a group and it took part in the match.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Range<usize>> {
        self.0.get(index).filter(|&&span| span != UNSET).map(|&(start, end)| start..end)
    }

    /// The whole match, then each group.
    pub fn iter(&self) -> impl Iterator<Item = Option<Range<usize>>> {
        (0..self.0.len()).map(|index| self.get(index))
    }

    #[inline]
    pub(crate) fn reset(&mut self, group_count: u32) {
        if self.0.len() == group_count as usize + 1 {
            self.0.fill(UNSET);
        } else {
            self.0 = SmallVec::from_elem(UNSET, group_count as usize + 1);
        }
    }

    #[inline]
    pub(crate) fn set(&mut self, number: u32, span: Range<usize>) {
        self.0[number as usize] = (span.start, span.end);
    }

    pub(crate) fn unset(&mut self, numbers: Range<u32>) {
        self.0[numbers.start as usize..numbers.end as usize].fill(UNSET);
    }
}
