//! Ending a thread's or the process's use of Tcl: exit handlers run, and then channels are flushed.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::channel;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExitHandlerId(u64);

/// What a handler waits for the end of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExitScope {
    Process,
    Thread,
}

type Handlers = Vec<(ExitHandlerId, Box<dyn FnOnce() + Send>)>;

static PROCESS_HANDLERS: Mutex<Handlers> = Mutex::new(Vec::new());
static REPLACEMENT: Mutex<Option<fn(i32)>> = Mutex::new(None);
static IS_EXITING: AtomicBool = AtomicBool::new(false);

thread_local! {
    static THREAD_HANDLERS: ManuallyDrop<RefCell<Handlers>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
    static IS_THREAD_EXITING: Cell<bool> = const { Cell::new(false) };
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn with_handlers<T>(scope: ExitScope, action: impl FnOnce(&mut Handlers) -> T) -> T {
    match scope {
        ExitScope::Process => action(&mut lock(&PROCESS_HANDLERS)),
        ExitScope::Thread => THREAD_HANDLERS.with(|handlers| action(&mut handlers.borrow_mut())),
    }
}

/// Handlers run latest first.
pub fn add_exit_handler(scope: ExitScope, handler: impl FnOnce() + Send + 'static) -> ExitHandlerId {
    static NEXT_ID: AtomicU64 = AtomicU64::new(0);
    let id = ExitHandlerId(NEXT_ID.fetch_add(1, Ordering::Relaxed));
    with_handlers(scope, |handlers| handlers.push((id, Box::new(handler))));
    id
}

pub fn remove_exit_handler(scope: ExitScope, id: ExitHandlerId) {
    with_handlers(scope, |handlers| handlers.retain(|(other, _)| *other != id));
}

fn run_handlers(scope: ExitScope) {
    while let Some((_, handler)) = with_handlers(scope, Vec::pop) {
        handler();
    }
    with_handlers(scope, Vec::shrink_to_fit);
}

/// Makes [`exit`] call a host's function first, which is expected not to return.
pub fn replace_exit(replacement: Option<fn(i32)>) {
    *lock(&REPLACEMENT) = replacement;
}

/// Whether the process or the calling thread is being finalized.
pub fn is_exiting() -> bool {
    IS_EXITING.load(Ordering::Relaxed) || IS_THREAD_EXITING.get()
}

/// Runs the thread's exit handlers and closes its channels. Returns false if output was lost.
pub fn finalize_thread() -> bool {
    IS_THREAD_EXITING.set(true);
    run_handlers(ExitScope::Thread);
    let is_complete = channel::close_all();
    IS_THREAD_EXITING.set(false);
    is_complete
}

/// Runs the process's exit handlers and finalizes the thread. Returns false if output was lost.
pub fn finalize() -> bool {
    IS_EXITING.store(true, Ordering::Relaxed);
    run_handlers(ExitScope::Process);
    let is_complete = finalize_thread();
    IS_EXITING.store(false, Ordering::Relaxed);
    is_complete
}

/// Ends the process. A status of 0 becomes 1 if buffered output could not be written.
pub fn exit(status: i32) -> ! {
    let replacement = *lock(&REPLACEMENT);
    if let Some(replacement) = replacement {
        replacement(status);
    }
    let is_complete = finalize();
    std::process::exit(if status == 0 && !is_complete { 1 } else { status })
}
