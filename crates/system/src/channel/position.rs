//! Seeking, and keeping one position for a channel that is both read and written.

use super::{Channel, IoResult, Mask, Origin, Status};
use crate::posix::Errno;

impl Channel {
    pub(super) fn can_seek(&self) -> bool {
        let top = self.top();
        !top.is_closed() && top.driver().can_seek(&top)
    }

    fn seek_driver(&self, offset: i64, origin: Origin) -> IoResult<i64> {
        if !self.can_seek() {
            return Err(Errno::EINVAL.into());
        }
        let top = self.top();
        top.driver().seek(&top, offset, origin)
    }

    fn discard_input(&self) {
        self.input.borrow_mut().discard();
        self.layers().for_each(|layer| layer.discard_read_ahead());
    }

    /// Moves the device back to where reading stopped, so that a write lands there.
    pub(super) fn return_unread_input(&self) {
        let unread = self.pending_input() as i64;
        if unread > 0 && self.can_seek() && self.seek_driver(-unread, Origin::Current).is_ok() {
            self.discard_input();
        }
    }

    /// Returns the new position.
    pub fn seek(&self, offset: i64, origin: Origin) -> IoResult<i64> {
        self.check(Mask::READ_WRITE)?;
        if !self.can_seek() {
            return Err(Errno::EINVAL.into());
        }
        let unread = if origin == Origin::Current { self.pending_input() as i64 } else { 0 };
        self.discard_input();
        if self.is_eof() {
            self.input.borrow_mut().restart_decoder();
        }
        self.input.borrow_mut().forget_line_ends();
        self.clear(Status::EOF | Status::STICKY_EOF | Status::BLOCKED | Status::STARVED);
        let was_blocking = self.is_blocking();
        if !was_blocking {
            self.set_blocking(true)?;
        }
        let position = self.flush_buffer().and_then(|()| self.seek_driver(offset.saturating_sub(unread), origin));
        if !was_blocking {
            self.set_blocking(false)?;
        }
        position
    }

    /// The position of the next read or write.
    pub fn tell(&self) -> IoResult<i64> {
        self.check(Mask::READ_WRITE)?;
        let buffered = self.pending_output() as i64 - self.pending_input() as i64;
        Ok(self.seek_driver(0, Origin::Current)?.saturating_add(buffered))
    }

    pub fn truncate(&self, length: u64) -> IoResult<()> {
        if !self.mode().contains(Mask::WRITE) || self.has(Status::DEAD) {
            return Err(Errno::EINVAL.into());
        }
        self.return_unread_input();
        if self.can_seek() {
            self.flush_buffer()?;
        }
        let top = self.top();
        top.driver().truncate(&top, length)
    }
}
