//! One turn of the event loop, the sources that feed it, and the means by which it sleeps.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::os::fd::RawFd;
use std::rc::Rc;
use std::sync::OnceLock;
use std::time::Duration;

use super::{FileHandler, Key, Kinds, Mailbox, Mask, asynchronous, poller, service_event, timer};

/// Something that produces events.
pub trait Source {
    /// Runs before the loop sleeps, and may call [`limit_sleep`].
    fn prepare(&self, kinds: Kinds);

    /// Runs after the loop has slept, and may queue events.
    fn check(&self, kinds: Kinds);
}

/// A host's own way to wait, in place of epoll.
pub trait Notifier: Send + Sync {
    /// Returns whether an event was handled during the wait, or `None` if the loop cannot go on.
    fn wait(&self, timeout: Option<Duration>) -> Option<bool>;

    fn watch_file(&self, descriptor: RawFd, mask: Mask, handler: FileHandler);

    fn unwatch_file(&self, descriptor: RawFd);

    /// Asks for a call of [`service_all`] after the delay, or withdraws the request.
    fn set_timer(&self, delay: Option<Duration>);

    fn alert(&self, thread: &Mailbox);
}

static REPLACEMENT: OnceLock<Box<dyn Notifier>> = OnceLock::new();

/// Makes every thread wait through `notifier`. Only the first call has an effect.
pub fn replace_notifier(notifier: Box<dyn Notifier>) {
    let _ = REPLACEMENT.set(notifier);
}

pub(super) fn replacement() -> Option<&'static dyn Notifier> {
    REPLACEMENT.get().map(|notifier| &**notifier)
}

type Sources = Vec<(Key, Rc<dyn Source>)>;

thread_local! {
    static SOURCES: ManuallyDrop<RefCell<Sources>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
    static LONGEST_SLEEP: Cell<Option<Duration>> = const { Cell::new(None) };
    static IS_PREPARING: Cell<bool> = const { Cell::new(false) };
    static SERVICES_ALL: Cell<bool> = const { Cell::new(true) };
}

pub fn add_source(key: Key, source: Rc<dyn Source>) {
    SOURCES.with(|sources| sources.borrow_mut().insert(0, (key, source)));
}

pub fn remove_source(key: Key) {
    SOURCES.with(|sources| {
        let mut sources = sources.borrow_mut();
        let removed = sources.extract_if(.., |(other, _)| *other == key).next();
        // Nothing else frees the list when its thread ends.
        sources.shrink_to_fit();
        removed
    });
}

fn visit_sources(visit: impl Fn(&dyn Source)) {
    for (_, source) in SOURCES.with(|sources| sources.borrow().clone()) {
        let is_present = |sources: &Sources| sources.iter().any(|(_, other)| Rc::ptr_eq(other, &source));
        if SOURCES.with(|sources| is_present(&sources.borrow())) {
            visit(&*source);
        }
    }
}

/// Calls `handler` whenever the descriptor is ready for some of `mask`, in place of any earlier handler.
pub fn watch_file(descriptor: RawFd, mask: Mask, handler: FileHandler) {
    match replacement() {
        Some(notifier) if mask.is_empty() => notifier.unwatch_file(descriptor),
        Some(notifier) => notifier.watch_file(descriptor, mask, handler),
        None => poller::watch(descriptor, mask, handler),
    }
}

/// Forgets a descriptor. Call it before closing one that was watched.
pub fn unwatch_file(descriptor: RawFd) {
    match replacement() {
        Some(notifier) => notifier.unwatch_file(descriptor),
        None => poller::unwatch(descriptor),
    }
}

/// Sleeps and queues file events. See [`Notifier::wait`] for the result.
pub fn wait_for_event(timeout: Option<Duration>) -> Option<bool> {
    match replacement() {
        Some(notifier) => notifier.wait(timeout),
        None => poller::wait(timeout).then_some(false),
    }
}

/// Keeps the next sleep from lasting longer than `limit`.
pub fn limit_sleep(limit: Duration) {
    LONGEST_SLEEP.set(Some(LONGEST_SLEEP.get().map_or(limit, |other| other.min(limit))));
    if let Some(notifier) = replacement().filter(|_| !IS_PREPARING.get()) {
        notifier.set_timer(LONGEST_SLEEP.get());
    }
}

/// Asks the sources how long the thread may sleep.
fn prepare_sources(kinds: Kinds) -> Option<Duration> {
    let dont_wait = kinds.contains(Kinds::DONT_WAIT);
    LONGEST_SLEEP.set(if dont_wait { Some(Duration::ZERO) } else { timer::time_until_due(kinds) });
    let was_preparing = IS_PREPARING.replace(true);
    visit_sources(|source| source.prepare(kinds));
    IS_PREPARING.set(was_preparing);
    LONGEST_SLEEP.get()
}

fn check_sources(kinds: Kinds) {
    visit_sources(|source| source.check(kinds));
    timer::queue_due(kinds);
}

/// Serves one event or one round of idle calls, waiting unless told not to. Returns whether it did.
pub fn do_one_event(kinds: Kinds) -> bool {
    if asynchronous::run_if_ready() {
        return true;
    }
    let kinds = if kinds.intersects(Kinds::ALL) { kinds } else { kinds | Kinds::ALL };
    let services_all = set_services_all(false);
    let has_served = if kinds & Kinds::ALL == Kinds::IDLE { timer::run_idle_calls() } else { turn(kinds) };
    set_services_all(services_all);
    has_served
}

fn turn(kinds: Kinds) -> bool {
    loop {
        if service_event(kinds) {
            return true;
        }
        let Some(was_handled) = wait_for_event(prepare_sources(kinds)) else { return false };
        check_sources(kinds);
        if service_event(kinds) || (kinds.contains(Kinds::IDLE) && timer::run_idle_calls()) {
            return true;
        }
        if was_handled || kinds.contains(Kinds::DONT_WAIT) {
            return was_handled;
        }
    }
}

/// Whether [`service_all`] does anything. It does not while this loop is itself running.
pub fn services_all() -> bool {
    SERVICES_ALL.get()
}

/// Returns the previous setting.
pub fn set_services_all(is_enabled: bool) -> bool {
    SERVICES_ALL.replace(is_enabled)
}

/// Serves everything that is ready, for a host that runs the loop. Returns whether there was anything.
pub fn service_all() -> bool {
    if !set_services_all(false) {
        return false;
    }
    asynchronous::run_if_ready();
    prepare_sources(Kinds::ALL);
    check_sources(Kinds::ALL);
    let mut has_served = false;
    while service_event(Kinds::ALL) {
        has_served = true;
    }
    has_served |= timer::run_idle_calls();
    if let Some(notifier) = replacement() {
        notifier.set_timer(prepare_sources(Kinds::ALL));
    }
    set_services_all(true);
    has_served
}
