//! Closing a channel, one side of it, or all that a thread has left.

use std::io::Write;
use std::rc::Rc;

use pinion_interp::{Interp, TclResult};
use pinion_value::Error;

use super::{Channel, IoError, IoResult, Mask, Standard, Status, registry};
use crate::event::Key;
use crate::posix::Errno;

pub(super) type CloseHandler = (Key, Box<dyn FnOnce()>);

impl Channel {
    /// Calls `handler` when the channel is about to close. Handlers run latest first.
    pub fn add_close_handler(&self, key: Key, handler: impl FnOnce() + 'static) {
        self.close_handlers.borrow_mut().push((key, Box::new(handler)));
    }

    pub fn remove_close_handler(&self, key: Key) {
        let mut handlers = self.close_handlers.borrow_mut();
        if let Some(index) = handlers.iter().rposition(|(other, _)| *other == key) {
            drop(handlers.remove(index));
        }
    }

    pub(super) fn refuse_recursive_close(&self) -> Result<(), Error> {
        if self.has(Status::SAYING_GOODBYE) {
            return Err(Error::new("illegal recursive call to close through close-handler of channel"));
        }
        Ok(())
    }

    /// Closes the channel whoever holds it. If output remains that the device cannot take yet, the
    /// event loop finishes the job.
    pub fn close(&self, interp: Option<&Interp>) -> TclResult<()> {
        self.refuse_recursive_close()?;
        if self.has(Status::CLOSING) {
            return Ok(());
        }
        let _alive = self.this.upgrade();
        let flushed = self.begin_close(interp);
        let closed = if self.has(Status::FLUSHING) { Ok(()) } else { self.close_layers(interp) };
        Ok(flushed.and(closed)?)
    }

    fn begin_close(&self, interp: Option<&Interp>) -> IoResult<()> {
        Standard::vacate(self);
        self.set(Status::SAYING_GOODBYE);
        self.clear_handlers();
        while let Some((_, handler)) = { self.close_handlers.borrow_mut().pop() } {
            handler();
        }
        self.clear(Status::SAYING_GOODBYE);
        self.set(Status::CLOSING);
        let top = self.top();
        top.driver().prepare_close(&top, interp);
        self.output.borrow_mut().finish_encoding();
        self.flush_buffer()
    }

    fn close_layers(&self, interp: Option<&Interp>) -> IoResult<()> {
        let mut result = self.deferred_error.take().map_or(Ok(()), Err);
        let eof_char = self.output.borrow().eof_char.filter(|_| self.mode().contains(Mask::WRITE));
        if let Some(eof_char) = eof_char {
            result = result.and(self.top().write_raw(&[eof_char]).map(drop));
        }
        self.set(Status::DEAD);
        self.input.borrow_mut().discard();
        self.output.borrow_mut().discard();
        for layer in self.layers() {
            result = result.and(layer.close(interp));
        }
        self.leave_list();
        result
    }

    /// Does what was waiting for the end of a background flush.
    pub(super) fn complete_delayed_close(&self) {
        // There is no one left to tell of a failure.
        if self.has(Status::CLOSING) {
            let _ = self.close_layers(None);
        } else if self.has(Status::CLOSING_WRITE) {
            self.clear(Status::CLOSING_WRITE);
            let top = self.top();
            let _ = top.driver().close_side(&top, None, Mask::WRITE);
        }
    }

    /// Closes one direction of a channel that is open for both.
    pub fn close_side(&self, interp: Option<&Interp>, side: Mask) -> TclResult<()> {
        let top = self.top();
        if top.below().is_some() {
            return Err(Error::new("half-close not applicable to stack of transformations").into());
        }
        self.require_open_side(side)?;
        self.refuse_recursive_close()?;
        let mut flushed = Ok(());
        if side == Mask::WRITE {
            self.output.borrow_mut().finish_encoding();
            flushed = self.flush_buffer().and(self.deferred_error.take().map_or(Ok(()), Err));
        }
        if side == Mask::WRITE && self.has(Status::FLUSHING) {
            self.set(Status::CLOSING_WRITE);
        } else {
            top.driver().close_side(&top, interp, side)?;
        }
        if side == Mask::READ {
            self.input.borrow_mut().discard();
        }
        self.mode.set(self.mode() - side);
        Ok(flushed?)
    }

    pub(super) fn require_open_side(&self, side: Mask) -> Result<(), Error> {
        if self.mode().contains(side) {
            return Ok(());
        }
        let side = if side == Mask::READ { "read" } else { "write" };
        Err(Error::new(format!("Half-close of {side}-side not possible, side not opened or already closed")))
    }

    /// Closes the channel as its thread ends. The process's standard descriptors stay open.
    fn close_for_good(&self, must_wait: bool) -> IoResult<()> {
        if must_wait && !self.is_blocking() {
            let _ = self.set_blocking(true);
        }
        self.clear(Status::FLUSHING);
        let flushed = if self.has(Status::CLOSING) { self.flush_buffer() } else { self.begin_close(None) };
        flushed.and(self.close_layers(None))
    }
}

/// Whether an error means that data was lost although its reader still wanted it.
fn is_loss(error: &IoError) -> bool {
    matches!(error, IoError::Posix(Errno(libc::ENOSPC | libc::EDQUOT | libc::EFBIG | libc::EIO)))
}

/// Flushes and closes the thread's channels, latest first. Returns false, after saying so on the
/// standard error, if output was lost.
pub(crate) fn close_all() -> bool {
    let must_wait = std::env::var_os("TCL_FLUSH_NONBLOCKING_ON_EXIT").is_some_and(|value| value != "0");
    let mut is_complete = true;
    let mut close = |channel: Rc<Channel>| {
        let name = channel.common_name().to_owned();
        if let Err(error) = channel.close_for_good(must_wait)
            && is_loss(&error)
        {
            let _ = writeln!(std::io::stderr(), "error flushing \"{name}\": {}", error.errno());
            is_complete = false;
        }
        channel.leave_list();
    };
    // The standard channels go last, since the drivers of others may still write to them.
    while let Some(channel) = registry::latest(|channel| Standard::of(channel).is_none()) {
        close(channel);
    }
    while let Some(channel) = registry::latest(|_| true) {
        close(channel);
    }
    Standard::forget_all();
    is_complete
}
