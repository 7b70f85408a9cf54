//! How a thread waits and is woken: by other threads, or through a host's own event loop.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ptr;
use std::sync::{Arc, OnceLock, PoisonError, RwLock, Weak};
use std::time::Duration;

use pinion_system::event::{self, FileHandler, Mailbox, Mask, Notifier, Position};

use super::events::{FlagsCallback, QueuedEvent};
use super::time::Time;
use crate::boundary::{CLayout, ClientData, Pointer};
use crate::process::threads::own_thread;

/// `Tcl_NotifierProcs`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Hooks {
    set_timer: Option<extern "C" fn(*const Time)>,
    wait: Option<extern "C" fn(*const Time) -> i32>,
    watch_file: Option<extern "C" fn(i32, i32, FlagsCallback, ClientData)>,
    unwatch_file: Option<extern "C" fn(i32)>,
    initialize: Option<extern "C" fn() -> ClientData>,
    finalize: Option<extern "C" fn(ClientData)>,
    alert: Option<extern "C" fn(ClientData)>,
    service_mode: Option<extern "C" fn(i32)>,
}

impl CLayout for Hooks {}

static HOOKS: OnceLock<Hooks> = OnceLock::new();

/// A thread that others can reach.
struct Resident {
    thread: usize,
    /// Weak, since a thread may end without `Tcl_FinalizeThread`, and its descriptor must go with it.
    mailbox: Weak<Mailbox>,
    /// What `Tcl_InitNotifier` gave.
    notifier: usize,
}

static RESIDENTS: RwLock<Vec<Resident>> = RwLock::new(Vec::new());

thread_local! {
    static IS_RESIDENT: Cell<bool> = const { Cell::new(false) };
    static FILE_HANDLERS: RefCell<HashMap<i32, FileHandler>> = RefCell::default();
}

/// Lets other threads reach this one. It is called whenever C learns a thread's id, and when it first waits.
pub fn take_residence() {
    if IS_RESIDENT.replace(true) {
        return;
    }
    let (thread, notifier) = (own_thread(), Tcl_InitNotifier().expose_provenance());
    let mailbox = Arc::downgrade(&Mailbox::current());
    let mut residents = RESIDENTS.write().unwrap_or_else(PoisonError::into_inner);
    residents.retain(|resident| resident.mailbox.strong_count() > 0);
    residents.push(Resident { thread, mailbox, notifier });
}

pub fn leave_residence() {
    if IS_RESIDENT.replace(false) {
        let own = RESIDENTS
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .extract_if(.., |resident| resident.thread == own_thread())
            .last();
        own.inspect(|own| Tcl_FinalizeNotifier(ptr::with_exposed_provenance_mut(own.notifier)));
    }
}

pub fn mailbox_of(thread: usize) -> Option<Arc<Mailbox>> {
    let residents = RESIDENTS.read().unwrap_or_else(PoisonError::into_inner);
    residents.iter().rfind(|resident| resident.thread == thread)?.mailbox.upgrade()
}

pub fn Tcl_ThreadQueueEvent(thread: Pointer, queued: QueuedEvent, position: Position) {
    if thread.addr() == own_thread() {
        event::queue_event(Box::new(queued), position);
    } else if let Some(mailbox) = mailbox_of(thread.addr()) {
        mailbox.post(Box::new(queued), position);
    }
}

pub fn Tcl_ThreadAlert(thread: Pointer) {
    mailbox_of(thread.addr()).inspect(|mailbox| mailbox.alert());
}

/// Without a host's hooks, a thread's notifier is known by the thread's id.
pub fn Tcl_InitNotifier() -> ClientData {
    take_residence();
    HOOKS.get().and_then(|hooks| hooks.initialize).map_or(own_thread() as ClientData, |initialize| initialize())
}

pub fn Tcl_FinalizeNotifier(notifier: ClientData) {
    HOOKS.get().and_then(|hooks| hooks.finalize).inspect(|finalize| finalize(notifier));
}

pub fn Tcl_AlertNotifier(notifier: ClientData) {
    HOOKS.get().and_then(|hooks| hooks.alert).map_or_else(|| Tcl_ThreadAlert(notifier), |alert| alert(notifier));
}

pub fn Tcl_SetTimer(delay: *const Time) {
    HOOKS.get().and_then(|hooks| hooks.set_timer).inspect(|set_timer| set_timer(delay));
}

pub fn Tcl_WaitForEvent(timeout: Option<&Time>) -> i32 {
    event::wait_for_event(timeout.map(|&time| time.into())).map_or(-1, i32::from)
}

pub fn Tcl_ServiceModeHook(mode: i32) {
    HOOKS.get().and_then(|hooks| hooks.service_mode).inspect(|hook| hook(mode));
}

pub fn Tcl_GetServiceMode() -> bool {
    event::services_all()
}

pub fn Tcl_SetServiceMode(services_all: bool) -> bool {
    let old = event::set_services_all(services_all);
    Tcl_ServiceModeHook(services_all.into());
    old
}

fn with_time<T>(duration: Option<Duration>, work: impl FnOnce(*const Time) -> T) -> T {
    work(duration.map(Time::from).as_ref().map_or(ptr::null(), ptr::from_ref))
}

impl Notifier for Hooks {
    fn wait(&self, timeout: Option<Duration>) -> Option<bool> {
        let status = with_time(timeout, |timeout| self.wait.map(|wait| super::call_c(|| wait(timeout))))?;
        (status >= 0).then_some(status > 0)
    }

    fn watch_file(&self, descriptor: i32, mask: Mask, handler: FileHandler) {
        extern "C" fn ready(descriptor: ClientData, mask: i32) {
            let handler = FILE_HANDLERS.with_borrow(|handlers| handlers.get(&(descriptor.addr() as i32)).cloned());
            handler.inspect(|handler| handler(Mask::from_bits_truncate(mask)));
        }
        FILE_HANDLERS.with_borrow_mut(|handlers| handlers.insert(descriptor, handler));
        self.watch_file.inspect(|watch| watch(descriptor, mask.bits(), ready, descriptor as ClientData));
    }

    fn unwatch_file(&self, descriptor: i32) {
        if FILE_HANDLERS.try_with(|handlers| handlers.borrow_mut().remove(&descriptor)).is_ok_and(|old| old.is_some()) {
            self.unwatch_file.inspect(|unwatch| unwatch(descriptor));
        }
    }

    fn set_timer(&self, delay: Option<Duration>) {
        with_time(delay, Tcl_SetTimer);
    }

    fn alert(&self, mailbox: &Mailbox) {
        // A signal handler may be calling, so this must not wait for the lock.
        let Some((alert, residents)) = self.alert.zip(RESIDENTS.try_read().ok()) else { return };
        let resident = residents.iter().find(|resident| ptr::eq(resident.mailbox.as_ptr(), mailbox));
        resident.inspect(|resident| alert(ptr::with_exposed_provenance_mut(resident.notifier)));
    }
}

/// Only the first call has an effect. The host takes over the loop if it gives a way to wait.
pub fn Tcl_SetNotifier(hooks: &Hooks) {
    if HOOKS.set(*hooks).is_ok() && hooks.wait.is_some() {
        event::replace_notifier(Box::new(*hooks));
        take_residence();
    }
}
