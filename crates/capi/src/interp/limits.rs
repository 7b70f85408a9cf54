//! Limits on an interpreter, and the cancellation of its scripts.

use std::any::Any;
use std::cell::Cell;
use std::ptr;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pinion_interp::limits::{LimitHandler, Resource};
use pinion_interp::{Code, Interp, TclResult};
use pinion_value::Value;
use pinion_value::interrupt::Attention;

use super::Handle;
use crate::boundary::{ClientData, Ignored, Out, Pointer};
use crate::utility::memory::Disposal;
use crate::utility::sync::Time;

const CANCEL_UNWIND: i32 = 0x10_0000;

from_c! { [] i32 => Resource: |raw| if raw == 1 { Resource::Commands } else { Resource::Time }; }

/// C sets a bound apart from turning it on, so the bounds that are off are kept here.
#[derive(Default)]
struct IdleBounds([Cell<u64>; 2]);

fn bound(interp: &Interp, resource: Resource) -> u64 {
    interp.limit(resource).bound().unwrap_or_else(|| interp.extension::<IdleBounds>().0[resource as usize].get())
}

fn set_bound(interp: &Interp, resource: Resource, bound: u64) {
    interp.extension::<IdleBounds>().0[resource as usize].set(bound);
    interp.set_limit(resource, interp.limit(resource).bound().and(Some(bound)));
}

pub fn Tcl_LimitSetCommands(interp: &Interp, count: i32) {
    set_bound(interp, Resource::Commands, count.max(0) as u64);
}

pub fn Tcl_LimitGetCommands(interp: &Interp) -> i32 {
    bound(interp, Resource::Commands) as i32
}

pub fn Tcl_LimitSetTime(interp: &Interp, deadline: &Time) {
    set_bound(interp, Resource::Time, Duration::from(*deadline).as_micros() as u64);
}

pub fn Tcl_LimitGetTime(interp: &Interp, deadline: Out<Time>) {
    deadline.set(Duration::from_micros(bound(interp, Resource::Time)).into());
}

pub fn Tcl_LimitTypeSet(interp: &Interp, resource: Resource) {
    interp.set_limit(resource, Some(bound(interp, resource)));
}

pub fn Tcl_LimitTypeReset(interp: &Interp, resource: Resource) {
    set_bound(interp, resource, bound(interp, resource));
    interp.set_limit(resource, None);
}

pub fn Tcl_LimitTypeEnabled(interp: &Interp, resource: Resource) -> bool {
    interp.limit(resource).bound().is_some()
}

pub fn Tcl_LimitTypeExceeded(interp: &Interp, resource: Resource) -> bool {
    interp.limit(resource).is_exceeded()
}

pub fn Tcl_LimitExceeded(interp: &Interp) -> bool {
    interp.is_over_a_limit()
}

/// The check itself keeps to the granularity, so it is worth making whenever a limit is on.
pub fn Tcl_LimitReady(interp: &Interp) -> bool {
    interp.has_limit()
}

pub fn Tcl_LimitCheck(interp: &Interp) -> TclResult<()> {
    interp.enter(|| interp.poll())
}

pub fn Tcl_LimitSetGranularity(interp: &Interp, resource: Resource, granularity: i32) {
    interp.limit(resource).granularity.set(granularity.max(1) as u32);
}

pub fn Tcl_LimitGetGranularity(interp: &Interp, resource: Resource) -> i32 {
    interp.limit(resource).granularity.get() as i32
}

type HandlerProc = extern "C" fn(ClientData, Pointer);

struct Callback {
    procedure: HandlerProc,
    data: ClientData,
    disposal: Disposal,
}

impl LimitHandler for Callback {
    fn exceeded(&self, limited: &Interp) {
        let handle = Handle::of(limited);
        handle.call_aside(|| (self.procedure)(self.data, handle.pointer()));
    }
}

impl Drop for Callback {
    fn drop(&mut self) {
        self.disposal.dispose(self.data.cast());
    }
}

pub fn Tcl_LimitAddHandler(
    interp: &Interp,
    resource: Resource,
    procedure: HandlerProc,
    data: ClientData,
    disposal: Disposal,
) {
    interp.limit(resource).handlers.borrow_mut().insert(0, Rc::new(Callback { procedure, data, disposal }));
}

pub fn Tcl_LimitRemoveHandler(interp: &Interp, resource: Resource, procedure: HandlerProc, data: ClientData) {
    let is_wanted = |handler: &mut Rc<dyn LimitHandler>| {
        (&**handler as &dyn Any)
            .downcast_ref::<Callback>()
            .is_some_and(|own| ptr::fn_addr_eq(own.procedure, procedure) && own.data == data)
    };
    let removed = interp.limit(resource).handlers.borrow_mut().extract_if(.., is_wanted).next();
    drop(removed);
}

/// A cancellation that any thread may have asked for, until the interpreter's own thread takes it up.
struct Cancellation {
    thread: usize,
    handle: usize,
    message: Option<Vec<u8>>,
    unwinds: bool,
}

static CANCELLATIONS: Mutex<Vec<Cancellation>> = Mutex::new(Vec::new());
static ANY_CANCELLATION: AtomicBool = AtomicBool::new(false);

fn extract_cancellations(is_wanted: impl Fn(&Cancellation) -> bool) -> Vec<Cancellation> {
    if !ANY_CANCELLATION.load(Ordering::Acquire) {
        return Vec::new();
    }
    let mut all = CANCELLATIONS.lock().unwrap_or_else(PoisonError::into_inner);
    let wanted = all.extract_if(.., |cancellation| is_wanted(cancellation)).collect();
    ANY_CANCELLATION.store(!all.is_empty(), Ordering::Release);
    wanted
}

/// Every interpreter calls this when its thread's attention is raised.
pub fn take_up_cancellations(_: &Interp) -> TclResult<()> {
    let thread = crate::process::threads::own_thread();
    for Cancellation { handle, message, unwinds, .. } in
        extract_cancellations(|cancellation| cancellation.thread == thread)
    {
        // SAFETY: the handle is this thread's, and its cancellations are forgotten before it goes.
        unsafe { &*ptr::with_exposed_provenance::<Handle>(handle) }.canceller().cancel(message.as_deref(), unwinds);
    }
    Ok(())
}

pub(super) fn forget_cancellations(handle: &Handle) {
    extract_cancellations(|cancellation| cancellation.handle == handle.pointer().addr());
}

/// Any thread may call this, so it reads only those fields of the handle that never change.
pub fn Tcl_CancelEval(handle: &Handle, message: Option<Value>, _data: Ignored, flags: i32) {
    let message = message.map(|message| message.bytes().to_vec());
    let cancellation = Cancellation {
        thread: handle.thread,
        handle: handle.pointer().expose_provenance(),
        message,
        unwinds: flags & CANCEL_UNWIND != 0,
    };
    let mut all = CANCELLATIONS.lock().unwrap_or_else(PoisonError::into_inner);
    all.push(cancellation);
    ANY_CANCELLATION.store(true, Ordering::Release);
    handle.attention.raise(Attention::LIMITS);
}

pub fn Tcl_Canceled(handle: &Handle, flags: i32) -> Code {
    let outcome = take_up_cancellations(handle).and_then(|()| handle.check_cancellation(flags & CANCEL_UNWIND != 0));
    handle.report_if_asked(flags, outcome).map_or(Code::ERROR, |()| Code::OK)
}
