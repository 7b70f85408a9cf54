//! A hash table keyed by text that can list its entries in tclsh's order, which real output depends on.
//!
//! Lookup uses a modern open table. tclsh's order is worked out only when it is asked for, from what decides it there:
//! a key's bucket, how often the table has grown, and when each entry was added. Chains gain entries at the front and
//! are reversed by each growth.
//!
//! Arrays are often vectors, so small integer keys have a dense part. A key that is a position in it is nowhere else.

use std::mem::offset_of;
use std::num::NonZeroU32;

use hashbrown::HashTable;

use crate::{Digits, Key, Value};

#[derive(Clone)]
pub struct Table<V> {
    dense: Box<[Option<Entry<V>>]>,
    entries: HashTable<Entry<V>>,
    length: usize,
    insertions: u64,
    growths: u32,
}

#[derive(Clone)]
struct Entry<V> {
    key: Value,
    value: V,
    /// Twice the number of insertions up to this one, plus the parity of the growths before it. It may wrap.
    birth: NonZeroU32,
    /// Lets the table grow without visiting the text of every key. It is not set in the dense part.
    hash: u32,
}

#[inline(always)]
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[inline(always)]
fn hash_of<K: Key + ?Sized>(key: &K) -> u64 {
    widened(key.key_hash() as u32)
}

impl<V> Default for Table<V> {
    fn default() -> Self {
        Self::new()
    }
}

/// Where native code finds the dense part of a table, and what is in one of its places.
pub struct DenseLayout {
    /// The offset in the table of the part's address, which its length follows.
    pub part: usize,
    pub place_size: usize,
    pub value: usize,
    /// The offset in a place of 32 bits that are zero only if it is empty, provided that `V` has no spare patterns.
    pub presence: usize,
}

impl<V> Table<V> {
    pub const DENSE_LAYOUT: DenseLayout = {
        assert!(size_of::<Option<Entry<V>>>() == size_of::<Entry<V>>());
        DenseLayout {
            part: offset_of!(Self, dense),
            place_size: size_of::<Entry<V>>(),
            value: offset_of!(Entry<V>, value),
            presence: offset_of!(Entry<V>, birth),
        }
    };

    pub fn new() -> Self {
        Self { dense: Box::default(), entries: HashTable::new(), length: 0, insertions: 0, growths: 0 }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.length
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    #[inline(always)]
    pub fn get<K: Key + ?Sized>(&self, key: &K) -> Option<&V> {
        self.get_entry(key).map(|(_, value)| value)
    }

    /// The key's place in the dense part, if that is where it belongs.
    #[inline(always)]
    fn dense_place<K: Key + ?Sized>(&self, key: &K) -> Option<usize> {
        if self.dense.is_empty() { None } else { key.key_position().filter(|&place| place < self.dense.len()) }
    }

    #[inline(always)]
    pub fn get_entry<K: Key + ?Sized>(&self, key: &K) -> Option<(&Value, &V)> {
        let entry = match self.dense_place(key) {
            Some(place) => self.dense[place].as_ref(),
            None => self.entries.find(hash_of(key), |entry| key.is_key(&entry.key)),
        };
        entry.map(|entry| (&entry.key, &entry.value))
    }

    #[inline(always)]
    pub fn get_mut<K: Key + ?Sized>(&mut self, key: &K) -> Option<&mut V> {
        let entry = match self.dense_place(key) {
            Some(place) => self.dense[place].as_mut(),
            None => self.entries.find_mut(hash_of(key), |entry| key.is_key(&entry.key)),
        };
        entry.map(|entry| &mut entry.value)
    }

    #[inline]
    pub fn contains<K: Key + ?Sized>(&self, key: &K) -> bool {
        self.get(key).is_some()
    }

    #[inline]
    pub fn get_or_insert_with(&mut self, key: &Value, make: impl FnOnce() -> V) -> &mut V {
        if let Some(place) = key.known_int().map(|int| int as usize).filter(|&place| place >= self.dense.len()) {
            self.consider_widening(place);
        }
        let (dense_place, buckets) = (self.dense_place(key), self.bucket_count());
        let hash = if dense_place.is_some() { 0 } else { key.key_hash() as u32 };
        let new_entry = || {
            (self.length, self.insertions) = (self.length + 1, self.insertions + 1);
            let birth = NonZeroU32::new((self.insertions as u32) << 1 | self.growths & 1).unwrap_or(NonZeroU32::MIN);
            self.growths += u32::from(self.length >= 3 * buckets);
            Entry { key: key.clone(), value: make(), birth, hash }
        };
        let entry = match dense_place {
            Some(place) => self.dense[place].get_or_insert_with(new_entry),
            None => self
                .entries
                .entry(widened(hash), |entry| *key == entry.key, |entry| widened(entry.hash))
                .or_insert_with(new_entry)
                .into_mut(),
        };
        &mut entry.value
    }

    /// Has the dense part reach `place`, unless it would be mostly empty. A busy table may waste a little more.
    #[inline(never)]
    fn consider_widening(&mut self, place: usize) {
        let slack = if self.insertions > 1024 { 1024 } else { 4 };
        if place >= 2 * self.length + slack {
            return;
        }
        let width = (place + 1).max(self.dense.len() * 3 / 2).max(4);
        let mut dense = std::mem::take(&mut self.dense).into_vec();
        dense.reserve_exact(width - dense.len());
        dense.resize_with(width, || None);
        self.dense = dense.into();
        let place_of = |entry: &Entry<V>| entry.key.key_position().filter(|&place| place < width);
        for entry in self.entries.extract_if(|entry| place_of(entry).is_some()) {
            if let Some(place) = place_of(&entry) {
                self.dense[place] = Some(entry);
            }
        }
    }

    pub fn reserve(&mut self, extra: usize) {
        self.entries.reserve(extra, |entry| widened(entry.hash));
    }

    /// Returns the value that the key had.
    pub fn insert(&mut self, key: &Value, value: V) -> Option<V> {
        let mut pending = Some(value);
        let place = self.get_or_insert_with(key, || pending.take().expect("called at most once"));
        pending.map(|value| std::mem::replace(place, value))
    }

    #[inline]
    pub fn remove<K: Key + ?Sized>(&mut self, key: &K) -> Option<V> {
        self.remove_if(key, |_| true)
    }

    #[inline]
    pub fn remove_if<K: Key + ?Sized>(&mut self, key: &K, condition: impl FnOnce(&V) -> bool) -> Option<V> {
        let entry = match self.dense_place(key) {
            Some(place) => self.dense[place].take_if(|entry| condition(&entry.value))?,
            None => {
                let place = self.entries.find_entry(hash_of(key), |entry| key.is_key(&entry.key)).ok()?;
                condition(&place.get().value).then(|| place.remove().0)?
            }
        };
        self.length -= 1;
        Some(entry.value)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&Value, &mut V) -> bool) {
        self.dense.iter_mut().for_each(|place| _ = place.take_if(|entry| !keep(&entry.key, &mut entry.value)));
        self.entries.retain(|entry| keep(&entry.key, &mut entry.value));
        self.length = self.dense.iter().flatten().count() + self.entries.len();
    }

    fn all(&self) -> impl Iterator<Item = &Entry<V>> {
        self.dense.iter().flatten().chain(&self.entries)
    }

    /// The entries in no particular order.
    pub fn unordered(&self) -> impl Iterator<Item = (&Value, &V)> {
        self.all().map(|entry| (&entry.key, &entry.value))
    }

    /// The entries in tclsh's order.
    pub fn ordered(&self) -> impl ExactSizeIterator<Item = (&Value, &V)> + DoubleEndedIterator {
        self.ordered_where(|_, _| true)
    }

    /// The entries that are wanted, in tclsh's order.
    pub fn ordered_where(
        &self,
        is_wanted: impl Fn(&Value, &V) -> bool,
    ) -> impl ExactSizeIterator<Item = (&Value, &V)> + DoubleEndedIterator {
        let wanted = self.all().filter(|entry| is_wanted(&entry.key, &entry.value));
        let mut ranked = Vec::with_capacity(self.len());
        ranked.extend(wanted.map(|entry| (self.bucket_of(&entry.key), self.rank_in_chain(entry), entry)));
        if ranked.len() < 16 + self.bucket_count() / 8 {
            ranked.sort_unstable_by_key(|&(bucket, rank, _)| (bucket, rank));
        } else {
            ranked = sort_by_counting(&ranked, self.bucket_count(), |&(bucket, _, _)| bucket);
            for chain in ranked.chunk_by_mut(|left, right| left.0 == right.0) {
                chain.sort_unstable_by_key(|&(_, rank, _)| rank);
            }
        }
        ranked.into_iter().map(|(_, _, entry)| (&entry.key, &entry.value))
    }

    /// How tclsh's table would be filled, in the words of `array statistics`.
    pub fn statistics(&self) -> String {
        const LONG: usize = 10;
        let mut chains = vec![0; self.bucket_count()];
        self.all().for_each(|entry| chains[self.bucket_of(&entry.key)] += 1);
        let mut report = format!("{} entries in table, {} buckets\n", self.len(), chains.len());
        for length in 0..=LONG {
            let count = chains.iter().filter(|&&chain| length == LONG.min(chain)).count();
            let or_more = if length == LONG { " or more" } else { "" };
            report += &format!("number of buckets with {length}{or_more} entries: {count}\n");
        }
        let share = |chain: f64| (chain + 1.0) * (chain / self.len().max(1) as f64) / 2.0;
        let average: f64 = chains.iter().map(|&chain| share(chain as f64)).sum();
        report + &format!("average search distance for entry: {average:.1}")
    }

    /// Entries that have been reversed an even number of times come first, newest first; then the rest, oldest first.
    fn rank_in_chain(&self, entry: &Entry<V>) -> i64 {
        let birth = i64::from(entry.birth.get());
        if birth & 1 == i64::from(self.growths & 1) { -birth } else { birth }
    }

    /// How many buckets tclsh's table would have.
    pub fn bucket_count(&self) -> usize {
        4 << (2 * self.growths)
    }

    /// The bucket in which tclsh would keep `key`.
    fn bucket_of(&self, key: &Value) -> usize {
        let step = |hash: u32, byte: &u8| hash.wrapping_mul(9).wrapping_add(u32::from(*byte));
        key.text(&mut Digits::new()).iter().fold(0, step) as usize & (self.bucket_count() - 1)
    }
}

/// The items in the order of their keys, which are all less than `limit`.
fn sort_by_counting<T: Copy>(items: &[T], limit: usize, key: impl Fn(&T) -> usize) -> Vec<T> {
    let mut places = vec![0_u32; limit];
    items.iter().for_each(|item| places[key(item)] += 1);
    places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
    let mut sorted = items.to_vec();
    for item in items {
        let place = &mut places[key(item)];
        sorted[*place as usize] = *item;
        *place += 1;
    }
    sorted
}
