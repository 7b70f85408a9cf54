//! The event loop: queued events, sources, timers, idle calls, file handlers and asynchronous handlers.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use pinion_interp::{Code, Exception, TclResult};
use pinion_system::event::{self, AsyncHandler, Event, IdleId, Key, Kinds, Mask, Position, Source, TimerId};
use pinion_value::Value;

use super::call_c;
use super::time::Time;
use crate::boundary::{CLayout, ClientData, Pointer};
use crate::interp::Handle;
use crate::utility::address_map::AddressMap;
use crate::utility::memory::free;

pub type Callback = extern "C" fn(ClientData);
/// It is given a mask, or the kinds of event being served.
pub type FlagsCallback = extern "C" fn(ClientData, i32);

/// `Tcl_Event`, which starts a block from `Tcl_Alloc`.
#[repr(C)]
pub struct RawEvent {
    handle: Option<extern "C" fn(*mut RawEvent, i32) -> i32>,
}

/// An event that C has given to the queue.
pub struct QueuedEvent(*mut RawEvent);

// SAFETY: C gives an event up entirely, and `Tcl_Free` works in any thread.
unsafe impl Send for QueuedEvent {}

from_c! {
    [] Pointer => QueuedEvent: |raw| QueuedEvent(raw.cast());
    [] i32 => Kinds: |raw| Kinds::from_bits_retain(raw);
    [] i32 => Mask: |raw| Mask::from_bits_truncate(raw);
    [] i32 => Position: |raw| match raw {
        1 => Position::Head,
        2 => Position::Mark,
        _ => Position::Tail,
    };
}

impl Event for QueuedEvent {
    fn service(&mut self, kinds: Kinds) -> bool {
        // SAFETY: the block lives until this is dropped.
        unsafe { (*self.0).handle }.is_some_and(|handle| call_c(|| handle(self.0, kinds.bits())) != 0)
    }
}

impl Drop for QueuedEvent {
    fn drop(&mut self) {
        // SAFETY: the block is from `Tcl_Alloc`, and is the queue's to free.
        unsafe { free(self.0.cast()) }
    }
}

pub fn Tcl_QueueEvent(queued: QueuedEvent, position: Position) {
    event::queue_event(Box::new(queued), position);
}

pub fn Tcl_DeleteEvents(is_unwanted: extern "C" fn(*mut RawEvent, ClientData) -> i32, data: ClientData) {
    event::delete_events(|queued| {
        (queued as &dyn Any).downcast_ref::<QueuedEvent>().is_some_and(|own| is_unwanted(own.0, data) == 1)
    });
}

pub fn Tcl_DoOneEvent(kinds: Kinds) -> bool {
    event::do_one_event(kinds)
}

pub fn Tcl_ServiceEvent(kinds: Kinds) -> bool {
    event::service_event(kinds)
}

pub fn Tcl_ServiceAll() -> bool {
    event::service_all()
}

struct CSource {
    prepare: Option<FlagsCallback>,
    check: Option<FlagsCallback>,
    data: ClientData,
}

impl CSource {
    fn key(&self) -> Key {
        let address = |callback: Option<FlagsCallback>| callback.map_or(0, |callback| callback as usize);
        Key(address(self.prepare) ^ address(self.check).rotate_left(32), self.data.addr())
    }
}

impl Source for CSource {
    fn prepare(&self, kinds: Kinds) {
        self.prepare.inspect(|prepare| call_c(|| prepare(self.data, kinds.bits())));
    }

    fn check(&self, kinds: Kinds) {
        self.check.inspect(|check| call_c(|| check(self.data, kinds.bits())));
    }
}

pub fn Tcl_CreateEventSource(prepare: Option<FlagsCallback>, check: Option<FlagsCallback>, data: ClientData) {
    let source = CSource { prepare, check, data };
    event::add_source(source.key(), Rc::new(source));
}

pub fn Tcl_DeleteEventSource(prepare: Option<FlagsCallback>, check: Option<FlagsCallback>, data: ClientData) {
    event::remove_source(CSource { prepare, check, data }.key());
}

pub fn Tcl_SetMaxBlockTime(limit: &Time) {
    event::limit_sleep((*limit).into());
}

pub fn Tcl_CreateTimerHandler(milliseconds: i32, callback: Callback, data: ClientData) -> Pointer {
    let delay = Duration::from_millis(milliseconds.max(0) as u64);
    event::start_timer(delay, move || call_c(|| callback(data))).0 as Pointer
}

pub fn Tcl_DeleteTimerHandler(token: Pointer) {
    event::cancel_timer(TimerId(token as u64));
}

thread_local! {
    /// The idle calls that wait, oldest first, by what C names them with.
    static IDLE_CALLS: RefCell<AddressMap<(usize, ClientData), Vec<IdleId>>> = RefCell::default();
}

pub fn Tcl_DoWhenIdle(callback: Callback, data: ClientData) {
    let key = (callback as usize, data);
    let id = event::when_idle(move || {
        IDLE_CALLS.with_borrow_mut(|calls| {
            if calls.get_mut(&key).is_some_and(|ids| (ids.remove(0), ids.is_empty()).1) {
                calls.remove(&key);
            }
        });
        call_c(|| callback(data));
    });
    _ = IDLE_CALLS.try_with(|calls| calls.borrow_mut().entry(key).or_default().push(id));
}

pub fn Tcl_CancelIdleCall(callback: Pointer, data: ClientData) {
    let ids = IDLE_CALLS.try_with(|calls| calls.borrow_mut().remove(&(callback.addr(), data)));
    ids.into_iter().flatten().flatten().for_each(event::cancel_idle);
}

pub fn Tcl_CreateFileHandler(descriptor: i32, mask: Mask, callback: FlagsCallback, data: ClientData) {
    event::watch_file(descriptor, mask, Rc::new(move |ready: Mask| call_c(|| callback(data, ready.bits()))));
}

pub fn Tcl_DeleteFileHandler(descriptor: i32) {
    event::unwatch_file(descriptor);
}

impl CLayout for AsyncHandler {}

/// The completion that a code stands for where there is no interpreter.
fn bare_completion(code: i32) -> TclResult {
    if code == Code::OK.0 { Ok(Value::empty()) } else { Err(Exception::new(Code(code), ())) }
}

fn code_of(completion: TclResult) -> Code {
    completion.map_or_else(|exception| exception.code(), |_| Code::OK)
}

/// The thread keeps the handler until it is deleted.
pub fn Tcl_AsyncCreate(
    callback: extern "C" fn(ClientData, Pointer, i32) -> i32,
    data: ClientData,
) -> *const AsyncHandler {
    Arc::as_ptr(&AsyncHandler::new(move |interp, completion| match interp.map(Handle::of) {
        Some(handle) => handle.call(|| callback(data, handle.pointer(), handle.finish(completion).0)),
        None => bare_completion(call_c(|| callback(data, std::ptr::null_mut(), code_of(completion).0))),
    }))
}

pub fn Tcl_AsyncMark(handler: &AsyncHandler) {
    handler.mark();
}

pub fn Tcl_AsyncDelete(handler: &AsyncHandler) {
    handler.delete();
}

pub fn Tcl_AsyncReady() -> bool {
    event::async_ready()
}

pub fn Tcl_AsyncInvoke(handle: Option<&Handle>, code: i32) -> Code {
    match handle {
        _ if !event::async_ready() => Code(code),
        Some(handle) => handle.finish(event::run_async_handlers(Some(handle), handle.completion(code))),
        None => code_of(event::run_async_handlers(None, bare_completion(Code::OK.0))),
    }
}
