//! Dicts: entries in the order of insertion, with a hash index once there are more than a few.
//!
//! Removing from an indexed dict leaves a hole, so that the other positions stay valid. Holes never outnumber the
//! entries, and a dict without an index has none.

use std::ptr::{self, NonNull};
use std::rc::Rc;

use hashbrown::HashTable;

use crate::list::{self, List};
use crate::obj::{Obj, ObjType};
use crate::value::tag;
use crate::{Error, Key, Value, counted, interrupt, ops, print};

pub static DICT: ObjType = ObjType {
    free_rep: Some(counted::free::<Dict>),
    duplicate_rep: Some(counted::duplicate::<Dict>),
    update_text: Some(print::container),
    ..ObjType::named(c"dict")
};

/// Up to this many entries, a scan is as quick as a hash.
const MAX_UNINDEXED: usize = 8;

#[derive(Clone, Default)]
pub struct Dict {
    entries: Vec<Entry>,
    index: Option<Box<Index>>,
}

#[derive(Clone)]
struct Index {
    positions: HashTable<u32>,
    /// Every entry before this is a hole.
    first: usize,
    /// No entry before this has an immediate, which spares C a scan each time that it walks the dict.
    boxed: usize,
}

#[derive(Clone)]
#[repr(C)]
struct Entry {
    key: Value,
    value: Value,
}

impl Entry {
    fn hole() -> Self {
        // SAFETY: a reserved word is only cloned and dropped, which ignore it; `is_live` keeps it from anything else.
        Self { key: unsafe { Value::from_word(tag::RESERVED) }, value: Value::empty() }
    }

    #[inline(always)]
    fn is_live(&self) -> bool {
        self.key.word() != tag::RESERVED
    }
}

impl Dict {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with_capacity(capacity: usize) -> Self {
        Self { entries: Vec::with_capacity(capacity), index: None }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.index.as_ref().map_or(self.entries.len(), |index| index.positions.len())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub(crate) fn position<K: Key + ?Sized>(&self, key: &K) -> Option<usize> {
        let Some(index) = &self.index else {
            return self.entries.iter().position(|entry| key.is_key(&entry.key));
        };
        index.positions.find(key.key_hash(), |&at| key.is_key(&self.entries[at as usize].key)).map(|&at| at as usize)
    }

    #[inline]
    pub fn get<K: Key + ?Sized>(&self, key: &K) -> Option<&Value> {
        self.position(key).map(|at| &self.entries[at].value)
    }

    #[inline]
    pub fn get_mut<K: Key + ?Sized>(&mut self, key: &K) -> Option<&mut Value> {
        self.position(key).map(|at| self.value_mut(at))
    }

    #[inline(always)]
    fn value_mut(&mut self, at: usize) -> &mut Value {
        if let Some(index) = &mut self.index {
            index.boxed = index.boxed.min(at);
        }
        &mut self.entries[at].value
    }

    #[inline]
    pub fn contains<K: Key + ?Sized>(&self, key: &K) -> bool {
        self.position(key).is_some()
    }

    #[inline]
    pub fn get_or_insert_with(&mut self, key: &Value, make: impl FnOnce() -> Value) -> &mut Value {
        let at = self.position(key).unwrap_or_else(|| self.push(key.clone(), make()));
        self.value_mut(at)
    }

    /// Returns the value that the key had.
    #[inline]
    pub fn insert(&mut self, key: Value, value: Value) -> Option<Value> {
        match self.position(&key) {
            Some(at) if value.obj().is_some() => Some(std::mem::replace(&mut self.entries[at].value, value)),
            Some(at) => Some(std::mem::replace(self.value_mut(at), value)),
            None => {
                self.push(key, value);
                None
            }
        }
    }

    fn push(&mut self, key: Value, value: Value) -> usize {
        let at = self.entries.len();
        self.entries.push(Entry { key, value });
        match &mut self.index {
            Some(index) if index.positions.len() < index.positions.capacity() => {
                Self::add_position(&mut index.positions, &self.entries, at);
            }
            Some(index) => index.positions = Self::positions_of(&self.entries, 2 * index.positions.len()),
            None if at >= MAX_UNINDEXED => self.reindex(),
            None => {}
        }
        at
    }

    #[inline]
    fn add_position(positions: &mut HashTable<u32>, entries: &[Entry], at: usize) {
        positions.insert_unique(entries[at].key.key_hash(), at as u32, |&other| entries[other as usize].key.key_hash());
    }

    /// Visits the keys in their order, which is much kinder to the cache than the table's own way of growing.
    fn positions_of(entries: &[Entry], room: usize) -> HashTable<u32> {
        let mut positions = HashTable::with_capacity(room);
        for at in (0..entries.len()).filter(|&at| entries[at].is_live()) {
            Self::add_position(&mut positions, entries, at);
        }
        positions
    }

    /// Closes the holes, and builds the index if one is due.
    fn reindex(&mut self) {
        self.entries.retain(Entry::is_live);
        self.index = (self.entries.len() > MAX_UNINDEXED).then(|| {
            let room = if self.index.is_none() { self.entries.capacity() } else { self.entries.len() };
            Box::new(Index { positions: Self::positions_of(&self.entries, room), first: 0, boxed: 0 })
        });
    }

    pub fn remove<K: Key + ?Sized>(&mut self, key: &K) -> Option<Value> {
        let Some(index) = &mut self.index else {
            return self.position(key).map(|at| self.entries.remove(at).value);
        };
        let entries = &mut self.entries;
        let (at, _) =
            index.positions.find_entry(key.key_hash(), |&at| key.is_key(&entries[at as usize].key)).ok()?.remove();
        let removed = std::mem::replace(&mut entries[at as usize], Entry::hole());
        index.first += entries[index.first..].iter().take_while(|entry| !entry.is_live()).count();
        if index.positions.len() < entries.len() / 2 {
            self.reindex();
        }
        Some(removed.value)
    }

    /// The first entry at or after `cursor`, which starts at zero, and the cursor for the one after it.
    #[inline]
    pub fn entry_from(&self, cursor: usize) -> Option<(&Value, &Value, usize)> {
        let start = cursor.max(self.first());
        let skipped = self.entries.get(start..)?.iter().position(Entry::is_live)?;
        let entry = &self.entries[start + skipped];
        Some((&entry.key, &entry.value, start + skipped + 1))
    }

    /// The address of the first key that is at or after `address`. Its value is in the next word.
    #[inline]
    pub fn key_address_from(&self, address: usize) -> Option<usize> {
        /// The values of a large dict are scattered, so a walk would otherwise wait for each in turn.
        const LOOKAHEAD: usize = 4;
        let place = address.saturating_sub(self.entries.as_ptr().addr()) / size_of::<Entry>();
        self.entries.get(place + LOOKAHEAD).inspect(|later| later.value.prefetch());
        match self.entries.get(place) {
            Some(entry) if ptr::from_ref(entry).addr() == address && entry.is_live() => Some(address),
            _ => self.entry_from(place).map(|(key, ..)| ptr::from_ref(key).expose_provenance()),
        }
    }

    /// The key or value at such an address.
    #[inline]
    pub fn item_at(&self, address: usize) -> Option<&Value> {
        let offset = address.checked_sub(self.entries.as_ptr().addr())?;
        let entry = self.entries.get(offset / size_of::<Entry>()).filter(|entry| entry.is_live())?;
        Some(if offset.is_multiple_of(size_of::<Entry>()) { &entry.key } else { &entry.value })
    }

    #[inline]
    fn first(&self) -> usize {
        self.index.as_ref().map_or(0, |index| index.first)
    }

    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Value, &Value)> + Clone {
        self.entries[self.first()..].iter().filter(|entry| entry.is_live()).map(|entry| (&entry.key, &entry.value))
    }

    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &Value> {
        self.iter().map(|(key, _)| key)
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> {
        self.iter().map(|(_, value)| value)
    }

    fn boxed(&self) -> usize {
        self.index.as_ref().map_or(0, |index| index.boxed)
    }

    /// Whether every key and value is known to be a heap object.
    pub(crate) fn is_boxed(&self) -> bool {
        let is_boxed = |entry: &Entry| !entry.is_live() || entry.key.obj().is_some() && entry.value.obj().is_some();
        self.index.as_ref().map_or_else(|| self.entries.iter().all(is_boxed), |index| index.boxed == self.entries.len())
    }

    /// Gives every key and value a heap object. Their texts, and so their hashes, stay the same.
    pub(crate) fn box_entries(&mut self) {
        let start = self.boxed();
        for entry in self.entries[start..].iter_mut().filter(|entry| entry.is_live()) {
            entry.key.box_in_place();
            entry.value.box_in_place();
        }
        if let Some(index) = &mut self.index {
            index.boxed = self.entries.len();
        }
    }

    /// The heap object of the value at a [`Dict::position`], if it has one.
    pub(crate) fn object_at(&self, at: usize) -> Option<&Obj> {
        self.entries[at].value.obj()
    }

    pub(crate) fn box_value_at(&mut self, at: usize) -> &Obj {
        self.entries[at].value.box_in_place()
    }

    /// The keys and values in turn.
    pub fn to_list(&self) -> List {
        let mut list = List::with_capacity(2 * self.len());
        list.extend(self.iter().flat_map(|(key, value)| [key.clone(), value.clone()]));
        list
    }

    /// Reads keys and values in turn, ignoring an odd one at the end.
    pub fn from_pairs(items: &[Value]) -> Self {
        items.as_chunks().0.iter().map(|[key, value]| (key.clone(), value.clone())).collect()
    }
}

impl FromIterator<(Value, Value)> for Dict {
    fn from_iter<Pairs: IntoIterator<Item = (Value, Value)>>(pairs: Pairs) -> Self {
        let pairs = pairs.into_iter();
        let mut dict = Self::with_capacity(pairs.size_hint().0);
        pairs.for_each(|(key, value)| drop(dict.insert(key, value)));
        dict
    }
}

impl From<Rc<Dict>> for Value {
    #[inline]
    fn from(dict: Rc<Dict>) -> Self {
        // SAFETY: a dict's representation is a counted dict.
        unsafe { Self::with_rep(&DICT, counted::rep(dict)) }
    }
}

impl From<Dict> for Value {
    #[inline]
    fn from(dict: Dict) -> Self {
        Rc::new(dict).into()
    }
}

#[inline(always)]
pub(crate) fn held_by(obj: &Obj) -> Option<Rc<Dict>> {
    // SAFETY: the object is a dict.
    obj.is(&DICT).then(|| unsafe { counted::share(obj) })
}

impl Value {
    #[inline(always)]
    pub fn known_dict(&self) -> Option<Rc<Dict>> {
        held_by(self.obj()?)
    }

    /// Where the entries are, until the value is freed or changes its representation.
    #[inline(always)]
    pub fn dict_address(&self) -> Option<NonNull<Dict>> {
        NonNull::new(counted::address::<Dict>(self.obj_of(&DICT)?).cast_mut())
    }

    #[inline(always)]
    pub fn as_dict(&self) -> Result<Rc<Dict>, Error> {
        self.known_dict().map_or_else(|| self.convert_to_dict(), Ok)
    }

    /// The same as [`Value::as_list`], but a dict that has no text stays a dict.
    #[inline]
    pub fn elements(&self) -> Result<List, Error> {
        let dict = self.known_dict().filter(|_| self.existing_bytes().is_none());
        dict.map_or_else(|| self.as_list(), |dict| Ok(dict.to_list()))
    }

    #[inline(never)]
    fn convert_to_dict(&self) -> Result<Rc<Dict>, Error> {
        if self.word() == tag::SHORT {
            return Ok(Rc::default());
        }
        let items = match self.known_list() {
            Some(items) => items,
            None => list::parse(self, "dict")?,
        };
        if items.len() % 2 != 0 {
            return Err(Error::new("missing value to go with key").with_code(["TCL", "VALUE", "DICTIONARY"]));
        }
        let dict = Rc::new(ops::dict_create(&items).inspect_err(interrupt::defer_copy)?);
        if let Some(obj) = self.obj() {
            if dict.len() * 2 != items.len() {
                // Only the text can remember the repeated keys.
                self.try_bytes()?;
            }
            // SAFETY: a dict's representation is a counted dict, and it means what the old one did.
            unsafe { obj.replace_rep(Some(&DICT), counted::rep(Rc::clone(&dict))) };
        }
        Ok(dict)
    }

    /// The entries, ready for a change in place. They are copied only if they are shared.
    #[inline(always)]
    pub fn dict_mut(&mut self) -> Result<&mut Dict, Error> {
        if self.obj_of(&DICT).is_none_or(Obj::is_shared) {
            *self = self.as_dict()?.into();
        }
        // SAFETY: the value is the only reference to a dict, and is borrowed as long as the result.
        Ok(unsafe { counted::make_mut(&*(self.word() as *const Obj)) })
    }
}
