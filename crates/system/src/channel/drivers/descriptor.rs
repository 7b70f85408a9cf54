//! What all drivers over a descriptor of the operating system share.

use std::cell::RefCell;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, IntoRawFd, OwnedFd, RawFd};
use std::rc::Rc;

use pinion_value::interrupt::{self, Attention};
use rustix::io;

use crate::channel::{IoResult, Layer, Mask};
use crate::event;
use crate::posix::Errno;

/// A descriptor, or none once it is closed.
#[derive(Default)]
pub struct Descriptor(RefCell<Option<OwnedFd>>);

impl From<Option<OwnedFd>> for Descriptor {
    fn from(descriptor: Option<OwnedFd>) -> Descriptor {
        Descriptor(RefCell::new(descriptor))
    }
}

impl Descriptor {
    /// Makes a system call, again if a signal interrupts it.
    pub fn call<T>(&self, mut call: impl FnMut(BorrowedFd) -> io::Result<T>) -> Result<T, Errno> {
        let descriptor = self.0.borrow();
        let descriptor = descriptor.as_ref().ok_or(Errno::EBADF)?;
        loop {
            match call(descriptor.as_fd()) {
                // Of all signals, only Control-C at the prompt ends a wait.
                Err(io::Errno::INTR) if interrupt::attention().reasons() & Attention::INTERRUPT == 0 => {}
                result => return Ok(result?),
            }
        }
    }

    pub fn number(&self) -> Option<RawFd> {
        self.0.borrow().as_ref().map(OwnedFd::as_raw_fd)
    }

    pub fn read(&self, buffer: &mut [u8]) -> IoResult<usize> {
        Ok(self.call(|descriptor| io::read(descriptor, &mut *buffer))?)
    }

    pub fn write(&self, bytes: &[u8]) -> IoResult<usize> {
        Ok(self.call(|descriptor| io::write(descriptor, bytes))?)
    }

    pub fn set_blocking(&self, is_blocking: bool) -> IoResult<()> {
        if self.number().is_some() {
            self.call(|descriptor| io::ioctl_fionbio(descriptor, !is_blocking))?;
        }
        Ok(())
    }

    /// Notifies `layer` whenever the descriptor is ready for some of `mask`.
    pub fn watch(&self, layer: &Rc<Layer>, mask: Mask) {
        self.watch_with(layer, mask, |layer, mask| layer.notify(mask));
    }

    pub fn watch_with(&self, layer: &Rc<Layer>, mask: Mask, handler: impl Fn(&Rc<Layer>, Mask) + 'static) {
        let layer = Rc::downgrade(layer);
        if let Some(number) = self.number() {
            let handler = move |mask| {
                if let Some(layer) = layer.upgrade() {
                    handler(&layer, mask);
                }
            };
            event::watch_file(number, mask, Rc::new(handler));
        }
    }

    pub fn unwatch(&self) {
        if let Some(number) = self.number() {
            event::unwatch_file(number);
        }
    }

    pub fn replace(&self, descriptor: OwnedFd) {
        self.unwatch();
        self.0.replace(Some(descriptor));
    }

    pub fn close(&self) -> IoResult<()> {
        self.unwatch();
        let Some(number) = self.0.take().map(OwnedFd::into_raw_fd) else { return Ok(()) };
        // Other threads and the host's own exit handlers still need the standard descriptors.
        if number <= 2 && event::is_exiting() {
            return Ok(());
        }
        // SAFETY: the descriptor was owned, and is not used again. Dropping it would hide an error.
        if unsafe { libc::close(number) } < 0 && Errno::last() != Errno::EINTR {
            return Err(Errno::last().into());
        }
        Ok(())
    }
}
