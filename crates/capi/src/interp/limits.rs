//! Limits on an interpreter's commands and time.

use std::any::Any;
use std::cell::Cell;
use std::ptr;
use std::rc::Rc;
use std::time::Duration;

use pinion_interp::limits::{LimitHandler, Resource};
use pinion_interp::{Interp, TclResult};

use super::Handle;
use crate::boundary::{ClientData, Out, Pointer};
use crate::system::time::Time;
use crate::utility::memory::Disposal;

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
