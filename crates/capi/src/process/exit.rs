//! Exit handlers, and the end of a thread or of the process.

use std::sync::Mutex;
use std::sync::atomic::{AtomicPtr, Ordering};

use pinion_system::event::{self, ExitHandlerId, ExitScope};

use super::threads::{free_thread_data, own_thread};
use crate::boundary::{ClientData, FromC, Pointer};
use crate::system::notifier::leave_residence;
use crate::utility::panic::fail;
use crate::utility::sync::locked;

type ExitProc = extern "C" fn(ClientData);

/// What C names a handler by: its thread unless it is the process's, its procedure, and its data.
type Identity = (Option<usize>, usize, usize);

static HANDLERS: Mutex<Vec<(Identity, ExitHandlerId)>> = Mutex::new(Vec::new());

fn identity(scope: ExitScope, procedure: ExitProc, data: ClientData) -> Identity {
    ((scope == ExitScope::Thread).then(own_thread), procedure as usize, data.expose_provenance())
}

fn forget(identity: Identity) -> Option<ExitHandlerId> {
    let mut handlers = locked(&HANDLERS);
    let position = handlers.iter().rposition(|(other, _)| *other == identity)?;
    Some(handlers.remove(position).1)
}

fn add(scope: ExitScope, procedure: ExitProc, data: ClientData) {
    let identity = identity(scope, procedure, data);
    let id = event::add_exit_handler(scope, move || {
        forget(identity);
        procedure(std::ptr::with_exposed_provenance_mut(identity.2));
    });
    locked(&HANDLERS).push((identity, id));
}

fn remove(scope: ExitScope, procedure: ExitProc, data: ClientData) {
    forget(identity(scope, procedure, data)).inspect(|&id| event::remove_exit_handler(scope, id));
}

pub fn Tcl_CreateExitHandler(procedure: ExitProc, data: ClientData) {
    add(ExitScope::Process, procedure, data);
}

pub fn Tcl_DeleteExitHandler(procedure: ExitProc, data: ClientData) {
    remove(ExitScope::Process, procedure, data);
}

pub fn Tcl_CreateThreadExitHandler(procedure: ExitProc, data: ClientData) {
    add(ExitScope::Thread, procedure, data);
}

pub fn Tcl_DeleteThreadExitHandler(procedure: ExitProc, data: ClientData) {
    remove(ExitScope::Thread, procedure, data);
}

pub fn Tcl_SetExitProc(procedure: Pointer) -> Pointer {
    static EXIT_PROC: AtomicPtr<std::ffi::c_void> = AtomicPtr::new(std::ptr::null_mut());

    fn exit_through_host(status: i32) {
        // SAFETY: the pointer is null or the procedure that the host has set.
        if let Some(exit) = unsafe { Option::<ExitProc>::from_c(EXIT_PROC.load(Ordering::Acquire)) } {
            exit(status as isize as ClientData);
            fail("AppExitProc returned unexpectedly");
        }
    }
    event::replace_exit(Some(exit_through_host));
    EXIT_PROC.swap(procedure, Ordering::AcqRel)
}

pub fn Tcl_Exit(status: i32) {
    event::exit(status)
}

pub fn Tcl_Finalize() {
    event::finalize();
    leave_residence();
}

pub fn Tcl_FinalizeThread() {
    event::finalize_thread();
    leave_residence();
    free_thread_data();
}

pub fn TclInExit() -> bool {
    event::is_exiting()
}

pub fn TclInThreadExit() -> bool {
    event::is_exiting()
}
