//! Cancelling a script from any thread. A request waits in a list until the interpreter's own thread takes it up.

use std::ptr;
use std::rc::Rc;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use pinion_interp::{Code, Interp, TclResult};
use pinion_system::event::{self, Key, Kinds, Mailbox, Source};
use pinion_value::Value;
use pinion_value::interrupt::Attention;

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
static ANY_CANCELLATION: AtomicBool = AtomicBool::new(false);

fn extract_cancellations(is_wanted: impl Fn(&Cancellation) -> bool) -> Vec<Cancellation> {
    if !ANY_CANCELLATION.load(Ordering::Acquire) {
        return Vec::new();
    }
    let mut all = locked(&CANCELLATIONS);
    let wanted = all.extract_if(.., |cancellation| is_wanted(cancellation)).collect();
    ANY_CANCELLATION.store(!all.is_empty(), Ordering::Release);
    wanted
}

/// Every interpreter calls this when its thread's attention is raised.
pub fn take_up_cancellations(_: &Interp) -> TclResult<()> {
    let thread = own_thread();
    for Cancellation { handle, message, unwinds, .. } in
        extract_cancellations(|cancellation| cancellation.thread == thread)
    {
        // SAFETY: the handle is this thread's, and its cancellations are forgotten before it goes.
        unsafe { &*ptr::with_exposed_provenance::<Handle>(handle) }.canceller().cancel(message.as_deref(), unwinds);
    }
    Ok(())
}

pub(super) fn forget_cancellations(handle: &Handle) {
    event::remove_source(source_key(handle));
    extract_cancellations(|cancellation| cancellation.handle == handle.pointer().addr());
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
    let unwinds = flags & CANCEL_UNWIND != 0;
    {
        let mut all = locked(&CANCELLATIONS);
        all.push(Cancellation { thread, handle: handle.pointer().expose_provenance(), message, unwinds });
        ANY_CANCELLATION.store(true, Ordering::Release);
        handle.attention.raise(Attention::LIMITS);
    }
    mailbox_of(thread).inspect(|mailbox| mailbox.nudge());
    Code::OK
}

pub fn Tcl_Canceled(handle: &Handle, flags: i32) -> Code {
    let outcome = take_up_cancellations(handle).and_then(|()| handle.check_cancellation(flags & CANCEL_UNWIND != 0));
    handle.report_if_asked(flags, outcome).map_or(Code::ERROR, |()| Code::OK)
}
