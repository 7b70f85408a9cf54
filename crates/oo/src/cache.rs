//! The chains already worked out for one object, or for all the plain instances of a class.

use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;

use pinion_value::{Table, Value};

use crate::call::Access;
use crate::chain::{Chain, Purpose, Receiver};
use crate::object::Object;

/// The names that reach `unknown` have no bound, so a table this large is started afresh.
const MAX_CHAINS: usize = 4096;
const RECENT_BITS: u32 = 3;

type RecentChains = [Option<(Value, Rc<Chain>)>; 1 << RECENT_BITS];

#[derive(Default)]
pub(crate) struct ChainCache {
    /// The epoch of the object system in which the contents were found.
    epoch: Cell<u64>,
    contents: RefCell<Contents>,
}

#[derive(Default)]
struct Contents {
    /// Chains for when no filter is running, by the very value that named them, which spares hashing its text.
    recent: [RecentChains; 2],
    /// By access, then by whether a filter is running, then by name.
    methods: [[Table<Rc<Chain>>; 2]; 2],
    constructor: Option<Option<Rc<Chain>>>,
    destructor: Option<Option<Rc<Chain>>>,
    makes_classes: Option<bool>,
}

impl ChainCache {
    pub fn clear(&self) {
        self.contents.take();
    }

    #[inline]
    fn current(&self, object: &Object) -> RefMut<'_, Contents> {
        let epoch = object.system.epoch.get();
        if self.epoch.get() != epoch {
            self.epoch.set(epoch);
            self.clear();
        }
        self.contents.borrow_mut()
    }
}

impl Object {
    /// The chain that a call of the method `name` would run now.
    #[inline]
    pub fn chain(self: &Rc<Self>, name: &Value, access: Access) -> Option<Rc<Chain>> {
        let cache = self.chains.borrow();
        let contents = &mut *cache.current(self);
        let place = (name.word().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT_BITS)) as usize;
        match &contents.recent[access as usize][place] {
            Some((known, chain)) if known.word() == name.word() && !self.is_filtering.get() => Some(chain.clone()),
            _ => self.chain_by_text(contents, name, access, place),
        }
    }

    #[inline(never)]
    fn chain_by_text(
        self: &Rc<Self>,
        contents: &mut Contents,
        name: &Value,
        access: Access,
        place: usize,
    ) -> Option<Rc<Chain>> {
        let table = &mut contents.methods[access as usize][usize::from(self.is_filtering.get())];
        let chain = table.get(name).cloned().or_else(|| self.add_chain(table, name, access))?;
        if !self.is_filtering.get() {
            contents.recent[access as usize][place] = Some((name.clone(), chain.clone()));
        }
        Some(chain)
    }

    #[cold]
    fn add_chain(self: &Rc<Self>, table: &mut Table<Rc<Chain>>, name: &Value, access: Access) -> Option<Rc<Chain>> {
        let chain = Rc::new(Receiver::object(self).chain(Some(name), access, self.is_filtering.get())?);
        if table.len() == MAX_CHAINS {
            *table = Table::new();
        }
        table.insert(name, chain.clone());
        Some(chain)
    }

    /// The constructors or destructors of this class's instances.
    pub fn special_chain(self: &Rc<Self>, purpose: Purpose) -> Option<Rc<Chain>> {
        let contents = &mut *self.as_class().chains.current(self);
        let known = if purpose == Purpose::Constructor { &mut contents.constructor } else { &mut contents.destructor };
        known.get_or_insert_with(|| Receiver::instance_of(self).special_chain(purpose).map(Rc::new)).clone()
    }

    /// Whether the instances of this class are classes.
    pub fn makes_classes(self: &Rc<Self>) -> bool {
        let descends = || self.system.root_class().is_some_and(|root_class| self.descends_from(&root_class));
        *self.as_class().chains.current(self).makes_classes.get_or_insert_with(descends)
    }
}
