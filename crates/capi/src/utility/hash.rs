//! `Tcl_HashTable`: chained buckets in the caller's own storage.
//!
//! C macros read these structures, and programs print tables in bucket order, so the layout, the hash functions and
//! the growth are all as in Tcl 8.6. Callbacks may use the table they are called for, so it is held by raw pointer.

use std::fmt::Write;
use std::{ptr, slice};

use pinion_value::Value;

use super::memory::{allocate, allocate_text, free};
use super::panic::fail;
use crate::boundary::{CLayout, ClientData, FromC, Object, Out, Pointer, c_text};

const INLINE_BUCKETS: usize = 4;
const STRING_KEYS: i32 = 0;
const ONE_WORD_KEYS: i32 = 1;
const CUSTOM_POINTER_KEYS: i32 = -1;
const CUSTOM_TYPE_KEYS: i32 = -2;
const RANDOMIZE_HASH: i32 = 1;

#[repr(C)]
pub struct HashTable {
    buckets: *mut *mut Entry,
    inline_buckets: [*mut Entry; INLINE_BUCKETS],
    bucket_count: i32,
    entry_count: i32,
    grow_at: i32,
    shift: i32,
    mask: i32,
    key_kind: i32,
    pub find: unsafe extern "C" fn(*mut HashTable, Pointer) -> *mut Entry,
    create: unsafe extern "C" fn(*mut HashTable, Pointer, *mut i32) -> *mut Entry,
    key_type: Option<&'static KeyType>,
}

#[repr(C)]
pub struct Entry {
    next: *mut Entry,
    table: *mut HashTable,
    hash: usize,
    pub value: ClientData,
    /// The key itself, or the first bytes of a longer one.
    key: Pointer,
}

#[repr(C)]
pub struct KeyType {
    version: i32,
    flags: i32,
    hash: Option<unsafe extern "C" fn(*mut HashTable, Pointer) -> u32>,
    equals: Option<unsafe extern "C" fn(Pointer, *mut Entry) -> i32>,
    new_entry: Option<unsafe extern "C" fn(*mut HashTable, Pointer) -> *mut Entry>,
    free_entry: Option<unsafe extern "C" fn(*mut Entry)>,
}

#[repr(C)]
pub struct Search {
    table: *mut HashTable,
    next_bucket: i32,
    next_entry: *mut Entry,
}

impl CLayout for HashTable {}
impl CLayout for KeyType {}
impl CLayout for Search {}

const WORDS: KeyType = KeyType { version: 1, flags: 0, hash: None, equals: None, new_entry: None, free_entry: None };
const STRINGS: KeyType =
    KeyType { hash: Some(hash_string), equals: Some(equals_string), new_entry: Some(new_inline), ..WORDS };
const INTEGER_ARRAYS: KeyType =
    KeyType { flags: RANDOMIZE_HASH, hash: Some(hash_integers), equals: Some(equals_integers), ..STRINGS };
const OBJECTS: KeyType = KeyType {
    hash: Some(hash_object),
    equals: Some(equals_object),
    new_entry: Some(new_object),
    free_entry: Some(free_object),
    ..WORDS
};

fn hash_text(text: impl IntoIterator<Item = u8>) -> u32 {
    text.into_iter().fold(0, |hash: u32, byte| hash.wrapping_mul(9).wrapping_add(byte.into()))
}

fn new_entry(key: &[u8]) -> *mut Entry {
    let entry = allocate(size_of::<Entry>() + key.len()).cast::<Entry>();
    // SAFETY: the block has room for the fields, the key and a terminator.
    unsafe {
        entry.write_bytes(0, 1);
        let start = (&raw mut (*entry).key).cast::<u8>();
        start.copy_from(key.as_ptr(), key.len());
        start.add(key.len()).write(0);
    }
    entry
}

/// The bytes of a key that is stored in its entry: a string, or as many integers as the table's kind says.
unsafe fn inline_key<'a>(table: *mut HashTable, key: Pointer) -> &'a [u8] {
    // SAFETY: the key is of the table's kind.
    unsafe {
        match (*table).key_kind {
            STRING_KEYS => c_text(key.cast()),
            count => slice::from_raw_parts(key.cast(), count as usize * size_of::<i32>()),
        }
    }
}

unsafe extern "C" fn hash_string(_: *mut HashTable, key: Pointer) -> u32 {
    if key.is_null() {
        return 0;
    }
    // SAFETY: the key is a C string.
    hash_text((0..).map(|at| unsafe { *key.cast::<u8>().add(at) }).take_while(|&byte| byte != 0))
}

unsafe extern "C" fn equals_string(key: Pointer, entry: *mut Entry) -> i32 {
    let key = if key.is_null() { c"".as_ptr() } else { key.cast_const().cast() };
    // SAFETY: both keys are C strings.
    unsafe { (libc::strcmp(key, (&raw const (*entry).key).cast()) == 0).into() }
}

unsafe extern "C" fn hash_integers(table: *mut HashTable, key: Pointer) -> u32 {
    // SAFETY: the key is of the table's kind.
    let (words, _) = unsafe { inline_key(table, key) }.as_chunks();
    words.iter().fold(0, |sum: u32, &word| sum.wrapping_add(u32::from_ne_bytes(word)))
}

unsafe extern "C" fn equals_integers(key: Pointer, entry: *mut Entry) -> i32 {
    // SAFETY: both keys are of the table's kind.
    unsafe { (inline_key((*entry).table, key) == inline_key((*entry).table, (&raw mut (*entry).key).cast())).into() }
}

unsafe extern "C" fn new_inline(table: *mut HashTable, key: Pointer) -> *mut Entry {
    // SAFETY: the key is of the table's kind.
    new_entry(unsafe { inline_key(table, key) })
}

unsafe extern "C" fn hash_object(_: *mut HashTable, key: Pointer) -> u32 {
    // SAFETY: the key is an object.
    hash_text(unsafe { Object::from_c(key) }.bytes().iter().copied())
}

unsafe extern "C" fn equals_object(key: Pointer, entry: *mut Entry) -> i32 {
    // SAFETY: both keys are objects.
    unsafe { (Object::from_c(key).bytes() == Object::from_c((*entry).key).bytes()).into() }
}

unsafe extern "C" fn new_object(_: *mut HashTable, key: Pointer) -> *mut Entry {
    // SAFETY: the key is an object. The entry keeps the reference.
    std::mem::forget(unsafe { Value::from_c(key) });
    new_entry(&key.addr().to_ne_bytes())
}

unsafe extern "C" fn free_object(entry: *mut Entry) {
    // SAFETY: the entry is from `new_object`, and owns a reference.
    unsafe {
        drop(Value::adopt(ptr::NonNull::new_unchecked((*entry).key.cast())));
        free(entry.cast());
    }
}

impl HashTable {
    fn key_type(&self) -> &'static KeyType {
        match self.key_kind {
            STRING_KEYS => &STRINGS,
            ONE_WORD_KEYS => &WORDS,
            CUSTOM_POINTER_KEYS | CUSTOM_TYPE_KEYS => self.key_type.unwrap_or(&WORDS),
            _ => &INTEGER_ARRAYS,
        }
    }

    fn bucket(&self, hash: usize) -> *mut *mut Entry {
        self.bucket_by(self.key_type(), hash)
    }

    #[inline(always)]
    fn bucket_by(&self, key_type: &KeyType, hash: usize) -> *mut *mut Entry {
        let is_mixed = key_type.hash.is_none() || key_type.flags & RANDOMIZE_HASH != 0;
        let index = if is_mixed { hash.wrapping_mul(1_103_515_245) >> self.shift } else { hash };
        self.buckets.wrapping_add(index & self.mask as usize)
    }

    fn chain(&self, bucket: i32) -> impl Iterator<Item = *mut Entry> + use<> {
        let some = |entry: *mut Entry| (!entry.is_null()).then_some(entry);
        // SAFETY: the bucket exists. An entry's link is read before the entry is yielded, so it may then be freed.
        unsafe { std::iter::successors(some(*self.buckets.add(bucket as usize)), move |&entry| some((*entry).next)) }
    }

    fn entries(&self) -> Vec<*mut Entry> {
        (0..self.bucket_count).flat_map(|bucket| self.chain(bucket)).collect()
    }

    unsafe fn link(&mut self, entry: *mut Entry) {
        // SAFETY: the entry is live and in no chain.
        unsafe { (*entry).next = self.bucket((*entry).hash).replace(entry) }
    }

    fn free_buckets(&mut self) {
        if self.buckets != self.inline_buckets.as_mut_ptr() {
            // SAFETY: buckets that are not inline are from `allocate`.
            unsafe { free(self.buckets.cast()) }
        }
    }

    #[cold]
    fn grow(&mut self) {
        let entries = self.entries();
        self.free_buckets();
        self.bucket_count *= 4;
        self.grow_at = self.grow_at.saturating_mul(4);
        self.shift -= 2;
        self.mask = self.bucket_count - 1;
        self.buckets = allocate(self.bucket_count as usize * size_of::<*mut Entry>()).cast();
        // SAFETY: the new buckets are cleared before the live entries move into them.
        unsafe {
            self.buckets.write_bytes(0, self.bucket_count as usize);
            entries.into_iter().for_each(|entry| self.link(entry));
        }
    }
}

unsafe extern "C" fn find(table: *mut HashTable, key: Pointer) -> *mut Entry {
    // SAFETY: the caller vouches for the table and the key.
    unsafe { find_or_create(table, key, ptr::null_mut()) }
}

/// Creates a missing entry only if there is an `is_new` to say so in.
#[inline(always)]
unsafe extern "C" fn find_or_create(table: *mut HashTable, key: Pointer, is_new: *mut i32) -> *mut Entry {
    // SAFETY: the caller vouches for the table and the key. Each common kind of key gets a search of its own.
    unsafe {
        match (*table).key_kind {
            STRING_KEYS => search(&STRINGS, table, key, is_new),
            ONE_WORD_KEYS => search(&WORDS, table, key, is_new),
            _ => search((*table).key_type(), table, key, is_new),
        }
    }
}

#[inline(always)]
unsafe fn search(key_type: &KeyType, table: *mut HashTable, key: Pointer, is_new: *mut i32) -> *mut Entry {
    // SAFETY: the table is initialised, its entries are live, and the key is of its kind.
    unsafe {
        let hash = key_type.hash.map_or(key.addr() as u32, |hash| hash(table, key)) as usize;
        let is_new = Out::<i32>::from_c(is_new.cast());
        let mut entry = *(*table).bucket_by(key_type, hash);
        while !entry.is_null() {
            if (*entry).hash == hash
                && key_type.equals.map_or_else(|| (*entry).key == key, |equals| equals(key, entry) != 0)
            {
                is_new.set(0);
                return entry;
            }
            entry = (*entry).next;
        }
        if is_new.is_wanted() {
            is_new.set(1);
            entry = key_type.new_entry.map_or_else(|| new_entry(&key.addr().to_ne_bytes()), |new| new(table, key));
            (*entry).table = table;
            (*entry).hash = hash;
            (*table).link(entry);
            (*table).entry_count += 1;
            if (*table).entry_count >= (*table).grow_at {
                (*table).grow();
            }
        }
        entry
    }
}

extern "C" fn find_in_deleted(_: *mut HashTable, _: Pointer) -> *mut Entry {
    fail("called Tcl_FindHashEntry on deleted table")
}

extern "C" fn create_in_deleted(_: *mut HashTable, _: Pointer, _: *mut i32) -> *mut Entry {
    fail("called Tcl_CreateHashEntry on deleted table")
}

unsafe fn free_entry(key_type: &KeyType, entry: *mut Entry) {
    // SAFETY: the entry was made for this type of key, and is in no chain.
    unsafe { key_type.free_entry.map_or_else(|| free(entry.cast()), |free_entry| free_entry(entry)) }
}

pub unsafe fn Tcl_InitCustomHashTable(table: *mut HashTable, key_kind: i32, key_type: Option<&'static KeyType>) {
    // SAFETY: the caller passes storage for a table.
    unsafe {
        table.write(HashTable {
            buckets: (&raw mut (*table).inline_buckets).cast(),
            inline_buckets: [ptr::null_mut(); INLINE_BUCKETS],
            bucket_count: INLINE_BUCKETS as i32,
            entry_count: 0,
            grow_at: 3 * INLINE_BUCKETS as i32,
            shift: 28,
            mask: 3,
            key_kind,
            find,
            create: find_or_create,
            key_type,
        });
    }
}

pub unsafe fn Tcl_InitHashTable(table: *mut HashTable, key_kind: i32) {
    // SAFETY: the caller passes storage for a table.
    unsafe { Tcl_InitCustomHashTable(table, key_kind, None) }
}

pub unsafe fn Tcl_InitObjHashTable(table: *mut HashTable) {
    // SAFETY: the caller passes storage for a table.
    unsafe { Tcl_InitCustomHashTable(table, CUSTOM_POINTER_KEYS, Some(&OBJECTS)) }
}

pub unsafe fn Tcl_FindHashEntry(table: *mut HashTable, key: Pointer) -> *mut Entry {
    // SAFETY: the caller vouches for the table and the key.
    unsafe { ((*table).find)(table, key) }
}

pub unsafe fn Tcl_CreateHashEntry(table: *mut HashTable, key: Pointer, is_new: *mut i32) -> *mut Entry {
    // SAFETY: the caller vouches for the table and the key.
    unsafe { ((*table).create)(table, key, is_new) }
}

pub unsafe fn Tcl_DeleteHashEntry(entry: *mut Entry) {
    // SAFETY: the entry is in its table, so the walk along its chain meets it.
    unsafe {
        let table = &mut *(*entry).table;
        let mut link = table.bucket((*entry).hash);
        while *link != entry {
            if (*link).is_null() {
                fail("malformed bucket chain in Tcl_DeleteHashEntry");
            }
            link = &raw mut (**link).next;
        }
        *link = (*entry).next;
        table.entry_count -= 1;
        free_entry(table.key_type(), entry);
    }
}

pub fn Tcl_DeleteHashTable(table: &mut HashTable) {
    for entry in table.entries() {
        // SAFETY: the table is not used again until it is initialised.
        unsafe { free_entry(table.key_type(), entry) }
    }
    table.free_buckets();
    table.find = find_in_deleted;
    table.create = create_in_deleted;
}

pub fn Tcl_FirstHashEntry(table: *mut HashTable, search: &mut Search) -> *mut Entry {
    *search = Search { table, next_bucket: 0, next_entry: ptr::null_mut() };
    Tcl_NextHashEntry(search)
}

pub fn Tcl_NextHashEntry(search: &mut Search) -> *mut Entry {
    // SAFETY: the table outlives its search, during which only entries already returned are deleted.
    unsafe {
        while search.next_entry.is_null() {
            if search.next_bucket >= (*search.table).bucket_count {
                return ptr::null_mut();
            }
            search.next_entry = *(*search.table).buckets.add(search.next_bucket as usize);
            search.next_bucket += 1;
        }
        let entry = search.next_entry;
        search.next_entry = (*entry).next;
        entry
    }
}

pub fn Tcl_HashStats(table: &HashTable) -> *mut u8 {
    let (mut buckets_by_length, mut steps) = ([0; 11], 0);
    for length in (0..table.bucket_count).map(|bucket| table.chain(bucket).count()) {
        buckets_by_length[length.min(10)] += 1;
        steps += length * (length + 1) / 2;
    }
    let mut report = format!("{} entries in table, {} buckets\n", table.entry_count, table.bucket_count);
    for (length, count) in buckets_by_length.iter().enumerate() {
        _ = writeln!(
            report,
            "number of buckets with {length}{} entries: {count}",
            if length == 10 { " or more" } else { "" }
        );
    }
    _ = write!(report, "average search distance for entry: {:.1}", steps as f64 / f64::from(table.entry_count.max(1)));
    allocate_text(report.as_bytes())
}
