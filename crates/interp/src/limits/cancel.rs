//! Cancelling the script that an interpreter is running, from any thread.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pinion_value::interrupt::Attention;

use crate::{Exception, Interp, TclResult};

struct Request {
    message: Option<Vec<u8>>,
    /// The error passes through `catch`, until nothing is running.
    unwinds: bool,
}

/// Cancels the scripts of one interpreter.
#[derive(Clone)]
pub struct Canceller {
    request: Arc<Mutex<Option<Request>>>,
    attention: Arc<Attention>,
}

impl Canceller {
    pub(super) fn new(interp: &Interp) -> Self {
        Self { request: Arc::default(), attention: Arc::clone(&interp.attention) }
    }

    /// Makes the running script, or else the next one, fail with `message`. If `unwinds`, it cannot catch the error.
    pub fn cancel(&self, message: Option<&[u8]>, unwinds: bool) {
        let mut request = self.request();
        let unwinds = unwinds || request.as_ref().is_some_and(|earlier| earlier.unwinds);
        *request = Some(Request { message: message.filter(|text| !text.is_empty()).map(Vec::from), unwinds });
        self.attention.raise(Attention::LIMITS);
    }

    fn request(&self) -> MutexGuard<'_, Option<Request>> {
        self.request.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Fails if `owner` has been cancelled. Its descendants fail too, until control is back with it.
    pub(super) fn check(&self, owner: &Interp, running: &Interp) -> TclResult<()> {
        let is_own = std::ptr::eq(owner, running);
        let mut pending = self.request();
        let Some(request) = pending.as_ref().filter(|_| is_own || owner.is_running()) else {
            return Ok(());
        };
        let (kind, standard) = if request.unwinds { ("IUNWIND", "eval unwound") } else { ("ICANCEL", "eval canceled") };
        let message = request.message.as_deref().unwrap_or(standard.as_bytes());
        let error = Exception::error(message).with_code([b"TCL", &b"CANCEL"[..], kind.as_bytes(), message]);
        if request.unwinds {
            running.unwind_to(owner);
        } else if is_own {
            *pending = None;
        }
        Err(error)
    }

    /// Ends an unwinding, once nothing is running.
    pub(super) fn finish_unwinding(&self) {
        self.request().take_if(|request| request.unwinds);
    }
}

impl Interp {
    pub fn canceller(&self) -> Canceller {
        self.limits().canceller.clone()
    }

    /// Fails if the running script has been cancelled; with `only_unwinding`, only if that cannot be caught.
    pub fn check_cancellation(&self, only_unwinding: bool) -> TclResult<()> {
        let Some(canceller) = self.limits.get().map(|limits| &limits.canceller) else {
            return Ok(());
        };
        let unwinds = canceller.request().as_ref().is_some_and(|request| request.unwinds);
        if unwinds || !only_unwinding { canceller.check(self, self) } else { Ok(()) }
    }
}
