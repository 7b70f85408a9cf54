//! A hash table keyed by text that can list its entries in tclsh's order, which real output depends on.
//!
//! Lookup uses a modern open table. tclsh's order is worked out only when it is asked for, from what decides it there:
//! a key's bucket, how often the table has grown, and when each entry was added. Chains gain entries at the front and
//! are reversed by each growth.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry as Place;

use crate::{Digits, Key, Value};

#[derive(Clone)]
pub struct Table<V> {
    entries: HashTable<Entry<V>>,
    insertions: u64,
    growths: u32,
}

#[derive(Clone)]
struct Entry<V> {
    key: Value,
    value: V,
    /// Twice the number of earlier insertions, plus the parity of the growths before it.
    birth: u64,
}

impl<V> Default for Table<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V> Table<V> {
    pub const fn new() -> Self {
        Self { entries: HashTable::new(), insertions: 0, growths: 0 }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline(always)]
    pub fn get<K: Key + ?Sized>(&self, key: &K) -> Option<&V> {
        self.get_entry(key).map(|(_, value)| value)
    }

    #[inline(always)]
    pub fn get_entry<K: Key + ?Sized>(&self, key: &K) -> Option<(&Value, &V)> {
        self.entries
            .find(key.key_hash(), |entry| key.is_key(&entry.key))
            .map(|entry| (&entry.key, &entry.value))
    }

    #[inline(always)]
    pub fn get_mut<K: Key + ?Sized>(&mut self, key: &K) -> Option<&mut V> {
        self.entries
            .find_mut(key.key_hash(), |entry| key.is_key(&entry.key))
            .map(|entry| &mut entry.value)
    }

    #[inline]
    pub fn contains<K: Key + ?Sized>(&self, key: &K) -> bool {
        self.get(key).is_some()
    }

    #[inline]
    pub fn get_or_insert_with(&mut self, key: &Value, make: impl FnOnce() -> V) -> &mut V {
        let (length, buckets) = (self.len(), self.bucket_count());
        match self.entries.entry(
            key.key_hash(),
            |entry| *key == entry.key,
            |entry| entry.key.key_hash(),
        ) {
            Place::Occupied(place) => &mut place.into_mut().value,
            Place::Vacant(place) => {
                let birth = self.insertions << 1 | u64::from(self.growths & 1);
                self.insertions += 1;
                self.growths += u32::from(length + 1 >= 3 * buckets);
                &mut place.insert(Entry { key: key.clone(), value: make(), birth }).into_mut().value
            }
        }
    }

    pub fn reserve(&mut self, extra: usize) {
        self.entries.reserve(extra, |entry| entry.key.key_hash());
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
    pub fn remove_if<K: Key + ?Sized>(
        &mut self,
        key: &K,
        condition: impl FnOnce(&V) -> bool,
    ) -> Option<V> {
        let place = self.entries.find_entry(key.key_hash(), |entry| key.is_key(&entry.key)).ok()?;
        condition(&place.get().value).then(|| place.remove().0.value)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&Value, &mut V) -> bool) {
        self.entries.retain(|entry| keep(&entry.key, &mut entry.value));
    }

    /// The entries in no particular order.
    pub fn unordered(&self) -> impl ExactSizeIterator<Item = (&Value, &V)> {
        self.entries.iter().map(|entry| (&entry.key, &entry.value))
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
        let wanted = self.entries.iter().filter(|entry| is_wanted(&entry.key, &entry.value));
        let mut ranked = Vec::with_capacity(self.len());
        ranked.extend(
            wanted.map(|entry| (self.bucket_of(&entry.key), self.rank_in_chain(entry), entry)),
        );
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
        self.entries.iter().for_each(|entry| chains[self.bucket_of(&entry.key)] += 1);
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
        let is_reversed = entry.birth & 1 != u64::from(self.growths & 1);
        if is_reversed { entry.birth as i64 + 1 } else { -(entry.birth as i64) }
    }

    /// How many buckets tclsh's table would have.
    pub fn bucket_count(&self) -> usize {
        4 << (2 * self.growths)
    }

    /// The bucket in which tclsh would keep `key`.
    pub fn bucket_of(&self, key: &Value) -> usize {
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
