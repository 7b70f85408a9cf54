//! The registers of one running script: its local slots, then its temporaries.

use std::mem::MaybeUninit;
use std::ops::Deref;
use std::ptr::NonNull;

use pinion_value::memory;

use crate::variable::Slot;
use crate::variable::slot::UNSET;

/// Scripts that need no more registers than this keep them on the native stack.
const INLINE_COUNT: usize = 32;
const GROUP: usize = 8;

/// Every register must be left holding nothing that needs to be dropped.
pub(crate) struct Registers<'space>(&'space [Slot]);

impl<'space> Registers<'space> {
    /// All start unset.
    #[inline(always)]
    pub(crate) fn new(space: &'space mut MaybeUninit<[u64; INLINE_COUNT]>, count: usize) -> Self {
        let start = if count <= INLINE_COUNT {
            // Whole groups are filled, which takes a few wide stores and no loop.
            let start = NonNull::from(space).cast::<[u64; GROUP]>();
            for group in 0..INLINE_COUNT / GROUP {
                // SAFETY: the space holds this many groups.
                unsafe { start.add(group).write([UNSET; GROUP]) };
                if count <= (group + 1) * GROUP {
                    break;
                }
            }
            start.cast::<u64>()
        } else {
            let block = memory::allocate(count * size_of::<Slot>()).cast::<u64>();
            // SAFETY: the block has room for them all.
            (0..count).for_each(|index| unsafe { block.add(index).write(UNSET) });
            block
        };
        // SAFETY: a slot is a word, and these are initialised.
        Self(unsafe { std::slice::from_raw_parts(start.cast().as_ptr(), count) })
    }
}

impl Deref for Registers<'_> {
    type Target = [Slot];

    #[inline(always)]
    fn deref(&self) -> &[Slot] {
        self.0
    }
}

impl Drop for Registers<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.0.len() > INLINE_COUNT {
            // SAFETY: `new` allocated the block.
            unsafe { memory::free(self.0.as_ptr().cast_mut().cast()) };
        }
    }
}
