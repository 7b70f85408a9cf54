//! The event loop. Each thread has its own, and none of it exists before its first use.
//!
//! [`do_one_event`] serves the thread's queue. When the queue is empty it asks the sources how long
//! it may sleep, sleeps, and lets them queue what happened meanwhile. Timers and descriptors are
//! built-in sources. Other threads and signal handlers reach a loop only through its [`Mailbox`].
//!
//! The thread-local state here has no destructors, so that it stays usable while other thread-local
//! values, such as an interpreter, are dropped.

mod after;
mod asynchronous;
mod background;
mod commands;
mod exit;
mod mailbox;
mod notifier;
mod poller;
mod queue;
mod timer;

pub use asynchronous::{AsyncHandler, async_ready, run_async_handlers};
pub(crate) use background::{call_back, run_callback};
pub use background::{describe_background_errors, report_in_background};
pub(crate) use commands::install;
pub use exit::{
    ExitHandlerId, ExitScope, add_exit_handler, exit, finalize, finalize_thread, is_exiting, remove_exit_handler,
    replace_exit,
};
pub use mailbox::Mailbox;
pub use notifier::{
    Notifier, Source, add_source, do_one_event, limit_sleep, remove_source, replace_notifier, service_all,
    services_all, set_services_all, unwatch_file, wait_for_event, watch_file,
};
pub use poller::FileHandler;
pub use queue::{Event, Position, delete_events, queue_event, service_event};
pub use timer::{IdleId, TimerId, cancel_idle, cancel_timer, start_timer, when_idle};

bitflags::bitflags! {
    /// The kinds of event to serve, with the values of Tcl's C interface.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Kinds: i32 {
        const DONT_WAIT = 1 << 1;
        const WINDOW = 1 << 2;
        const FILE = 1 << 3;
        const TIMER = 1 << 4;
        const IDLE = 1 << 5;
        const ALL = !(1 << 1);
    }

    /// Directions of transfer, or readiness for them, with the values of Tcl's C interface.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Mask: i32 {
        const READ = 1 << 1;
        const WRITE = 1 << 2;
        const EXCEPTION = 1 << 3;
    }
}

impl Mask {
    pub const READ_WRITE: Mask = Mask::READ.union(Mask::WRITE);
}

/// Identifies a callback so that it can be removed, as a C function and its data do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key(pub usize, pub usize);
