//! Cancelling a script from any thread. A request waits in a list until the interpreter's own thread takes it up.

use std::ptr;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use pinion_interp::Code;
use pinion_system::event::{self, Key, Kinds, Mailbox, Source};
use pinion_value::Value;
use pinion_value::interrupt::{self, Attention, REQUEST_TAKER};

use super::Handle;
use crate::boundary::Ignored;
use crate::process::threads::own_thread;
use crate::system::notifier::{mailbox_of, take_residence};
use crate::utility::sync::locked;

const CANCEL_UNWIND: i32 = 0x10_0000;

struct Cancellation {
    thread: usize,
    handle: usize,
    message: Option<Vec<u8>>,
    unwinds: bool,
}

static CANCELLATIONS: Mutex<Vec<Cancellation>> = Mutex::new(Vec::new());

/// Runs in the thread that is to be cancelled, at its next poll.
fn take_up_cancellations() {
    let own: Vec<_> =
        locked(&CANCELLATIONS).extract_if(.., |cancellation| cancellation.thread == own_thread()).collect();
    for Cancellation { handle, message, unwinds, .. } in own {
        // SAFETY: the handle is this thread's, and its cancellations are forgotten before it goes.
        unsafe { &*ptr::with_exposed_provenance::<Handle>(handle) }.canceller().cancel(message.as_deref(), unwinds);
    }
}

pub(super) fn forget_cancellations(handle: &Handle) {
    event::remove_source(source_key(handle));
    locked(&CANCELLATIONS).retain(|cancellation| cancellation.handle != handle.pointer().addr());
}

/// Lets a cancellation wake the thread. That takes a descriptor, so it is left until the event loop first runs.
struct FirstWait(Key);

fn source_key(handle: &Handle) -> Key {
    Key(ptr::from_ref(&CANCELLATIONS).addr(), handle.pointer().addr())
}

impl Source for FirstWait {
    fn prepare(&self, _: Kinds) {
        event::remove_source(self.0);
        take_residence();
        if locked(&CANCELLATIONS).iter().any(|cancellation| cancellation.thread == own_thread()) {
            Mailbox::current().nudge();
        }
    }

    fn check(&self, _: Kinds) {}
}

pub(super) fn allow_cancellations(handle: &Handle) {
    event::add_source(source_key(handle), Rc::new(FirstWait(source_key(handle))));
}

/// Any thread may call this, so it reads only those fields of the handle that never change.
pub fn Tcl_CancelEval(handle: Option<&Handle>, message: Option<Value>, _data: Ignored, flags: i32) -> Code {
    let Some(handle) = handle else { return Code::ERROR };
    let (thread, message) = (handle.thread, message.map(|message| message.bytes().to_vec()));
    let (attention, handle) = (Arc::clone(&handle.attention), handle.pointer().expose_provenance());
    REQUEST_TAKER.get_or_init(|| take_up_cancellations);
    locked(&CANCELLATIONS).push(Cancellation { thread, handle, message, unwinds: flags & CANCEL_UNWIND != 0 });
    attention.raise(Attention::REQUEST);
    mailbox_of(thread).inspect(|mailbox| mailbox.nudge());
    Code::OK
}

pub fn Tcl_Canceled(handle: &Handle, flags: i32) -> Code {
    interrupt::take_up_requests();
    let outcome = handle.check_cancellation(flags & CANCEL_UNWIND != 0);
    handle.report_if_asked(flags, outcome).map_or(Code::ERROR, |()| Code::OK)
}
