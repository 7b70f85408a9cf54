//! Who has which channels: the thread's list of all, and each interpreter's table of those it may name.

use std::cell::{OnceCell, RefCell, RefMut};
use std::collections::BTreeMap;
use std::mem::ManuallyDrop;
use std::ptr;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use pinion_interp::{Interp, TclResult};
use pinion_value::text::glob;
use pinion_value::{Error, Table, Value};

use super::{Channel, Mask, Standard};
use crate::event::Key;

/// The latest lookups of names that fit in a value's word, by the interpreter's address and that word.
type Recent = [Option<((usize, u64), Rc<Channel>)>; 3];

thread_local! {
    static RECENT: ManuallyDrop<RefCell<Recent>> = const { ManuallyDrop::new(RefCell::new([None, None, None])) };
    static CHANNELS: ManuallyDrop<RefCell<BTreeMap<u64, Rc<Channel>>>> = const { ManuallyDrop::new(RefCell::new(BTreeMap::new())) };
}

/// The newest of the thread's channels that passes a test.
pub(super) fn latest(test: impl Fn(&Channel) -> bool) -> Option<Rc<Channel>> {
    CHANNELS.with(|channels| channels.borrow().values().rfind(|channel| test(channel)).cloned())
}

/// Whether the thread has a channel of this name.
pub fn exists(name: &[u8]) -> bool {
    latest(|channel| channel.common_name().as_bytes() == name).is_some()
}

impl Channel {
    /// Enters the calling thread's list, after [`Channel::leave_thread`] in another.
    pub fn join_thread(&self) {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(1);
        let Some(this) = self.this.upgrade().filter(|_| !self.is_in_this_thread()) else { return };
        self.serial.set(NEXT_SERIAL.fetch_add(1, Ordering::Relaxed));
        CHANNELS.with(|channels| channels.borrow_mut().insert(self.serial.get(), this));
        self.layers().for_each(|layer| layer.driver().change_thread(&layer, true));
    }

    /// Leaves the thread's list. The caller must keep the channel alive, and have cleared its handlers.
    pub fn leave_thread(&self) {
        self.layers().for_each(|layer| layer.driver().change_thread(&layer, false));
        self.leave_list();
    }

    pub(super) fn leave_list(&self) {
        CHANNELS.with(|channels| {
            let mut channels = channels.borrow_mut();
            let own = channels.remove(&self.serial.get());
            if channels.is_empty() {
                // An emptied map still has a node, which would outlive the thread.
                *channels = BTreeMap::new();
            }
            own
        });
    }

    pub fn is_in_this_thread(&self) -> bool {
        CHANNELS.with(|channels| channels.borrow().contains_key(&self.serial.get()))
    }

    /// How many interpreters and others hold the channel open.
    pub fn holders(&self) -> usize {
        self.holders.get()
    }

    /// Holds the channel open on behalf of no interpreter.
    pub fn hold(&self) {
        self.holders.set(self.holders.get() + 1);
    }

    /// Undoes [`Channel::hold`], and leaves the channel open.
    pub fn let_go(&self) {
        self.holders.set(self.holders.get().saturating_sub(1));
    }

    /// Closes the channel if no one holds it. Being a standard channel does not count.
    pub fn close_if_abandoned(&self, interp: Option<&Interp>) -> TclResult<()> {
        if self.holders.get() > usize::from(Standard::of(self).is_some()) {
            return Ok(());
        }
        self.holders.set(0);
        self.close(interp)
    }
}

/// An interpreter's channels, by their own names. It starts with the standard ones, unless it is safe.
#[derive(Default)]
struct Registry(OnceCell<RefCell<Table<Rc<Channel>>>>);

fn with_table<T>(interp: &Interp, action: impl FnOnce(RefMut<Table<Rc<Channel>>>) -> T) -> T {
    let registry = interp.extension::<Registry>();
    action(registry.0.get_or_init(|| first_table(interp).into()).borrow_mut())
}

#[cold]
fn first_table(interp: &Interp) -> Table<Rc<Channel>> {
    // A child that closes a standard channel, as snit's does, must not take it from a parent that has yet to use it.
    interp.parent().inspect(|parent| with_table(parent, |_| ()));
    interp.on_delete(release_all);
    let mut table = Table::new();
    for channel in Standard::ALL.into_iter().filter(|_| !interp.is_safe()).filter_map(Standard::get) {
        if table.insert(&channel.name().into(), channel.clone()).is_none() {
            channel.hold();
        }
    }
    table
}

fn release_all(interp: &Interp) {
    while let channels @ [_, ..] =
        &with_table(interp, |table| table.ordered().map(|(_, channel)| channel.clone()).collect::<Vec<_>>())[..]
    {
        for channel in channels.iter().filter(|channel| detach(interp, channel)) {
            // There is no one left to tell of a failure.
            if channel.holders() == 0 {
                let _ = channel.close(None);
            } else if channel.holders() == 1 && Standard::of(channel).is_some() {
                let _ = channel.flush();
            }
        }
    }
}

/// Identifies an interpreter's `fileevent` script for one direction.
pub(super) fn script_key(interp: &Interp, direction: Mask) -> Key {
    Key(ptr::from_ref(interp).addr(), direction.bits() as usize)
}

/// Lets an interpreter use a channel, and returns its name.
pub fn register(interp: &Interp, channel: &Rc<Channel>) -> Value {
    forget_lookups();
    let name = Value::from(channel.name());
    if with_table(interp, |mut table| table.insert(&name, channel.clone())).is_none_or(|old| !Rc::ptr_eq(&old, channel))
    {
        channel.hold();
    }
    name
}

pub fn is_registered(interp: &Interp, channel: &Channel) -> bool {
    with_table(interp, |table| table.get(channel.name().as_bytes()).is_some_and(|other| ptr::eq(&**other, channel)))
}

/// Takes a channel from an interpreter, and leaves it open. Returns whether the interpreter had it.
pub fn detach(interp: &Interp, channel: &Channel) -> bool {
    if !is_registered(interp, channel) {
        return false;
    }
    let _alive = with_table(interp, |mut table| table.remove(channel.name().as_bytes()));
    forget_lookups();
    channel.let_go();
    channel.remove_handler(script_key(interp, Mask::READ));
    channel.remove_handler(script_key(interp, Mask::WRITE));
    true
}

/// Takes a channel from an interpreter, and closes it if no one else holds it.
pub fn unregister(interp: &Interp, channel: &Channel) -> TclResult<()> {
    channel.refuse_recursive_close()?;
    if detach(interp, channel) { channel.close_if_abandoned(Some(interp)) } else { Ok(()) }
}

/// Lets `destination` use the named channel of `source`, which loses it if it `gives_up` the channel.
pub fn share(source: &Interp, name: &Value, destination: &Interp, gives_up: bool) -> TclResult<()> {
    let channel = lookup(source, name)?;
    register(destination, &channel);
    if gives_up { unregister(source, &channel) } else { Ok(()) }
}

/// The interpreter's channel of this name.
#[inline]
pub fn lookup(interp: &Interp, name: &Value) -> Result<Rc<Channel>, Error> {
    if !name.is_short() {
        return search(interp, name);
    }
    let key = (ptr::from_ref(interp).addr(), name.word());
    let known = RECENT.with(|recent| {
        recent.borrow().iter().flatten().find(|(other, _)| *other == key).map(|(_, channel)| channel.clone())
    });
    if let Some(channel) = known {
        return Ok(channel);
    }
    let channel = search(interp, name)?;
    RECENT.with(|recent| {
        let mut recent = recent.borrow_mut();
        recent.rotate_right(1);
        recent[0] = Some((key, channel.clone()));
    });
    Ok(channel)
}

/// Call this when a name may have come to mean another channel, or none.
pub(super) fn forget_lookups() {
    RECENT.with(|recent| recent.take());
}

fn search(interp: &Interp, name: &Value) -> Result<Rc<Channel>, Error> {
    let found = match Standard::named(name.bytes()).and_then(Standard::get) {
        Some(standard) => with_table(interp, |table| table.get(standard.name().as_bytes()).cloned()),
        None => with_table(interp, |table| table.get(name).cloned()),
    };
    found.ok_or_else(|| {
        let code = ["TCL".into(), "LOOKUP".into(), "CHANNEL".into(), name.clone()];
        Error::new(format!("can not find channel named \"{name}\"")).with_code(code)
    })
}

/// Like [`lookup`], for a channel that must be open in one direction.
#[inline]
pub fn lookup_for(interp: &Interp, name: &Value, direction: Mask) -> Result<Rc<Channel>, Error> {
    let channel = lookup(interp, name)?;
    if channel.mode().contains(direction) { Ok(channel) } else { Err(not_opened_for(name, direction)) }
}

#[cold]
pub(crate) fn not_opened_for(name: impl std::fmt::Display, direction: Mask) -> Error {
    let purpose = if direction == Mask::READ { "reading" } else { "writing" };
    Error::new(format!("channel \"{name}\" wasn't opened for {purpose}"))
}

/// The names of the interpreter's channels that match a pattern.
pub fn names(interp: &Interp, pattern: Option<&Value>) -> Value {
    if let Some(name) = pattern.filter(|pattern| glob::is_literal(pattern.bytes())) {
        return lookup(interp, name).ok().map(|_| name.clone()).into_iter().collect();
    }
    let mut names: Vec<Value> =
        with_table(interp, |table| table.ordered().map(|(_, channel)| channel.common_name().into()).collect());
    // Matching can run a limit's callback, so the table is not borrowed meanwhile.
    names.retain(|name| pattern.is_none_or(|pattern| glob::matches(pattern.bytes(), name.bytes(), false)));
    names.into()
}
