//! The stack of drivers under a channel.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::Read;
use std::os::fd::RawFd;
use std::rc::{Rc, Weak};
use std::time::Duration;

use pinion_interp::stack::{HEADROOM, with_stack};
use pinion_interp::{Interp, TclResult};
use pinion_value::Error;

use super::{Channel, Driver, IoResult, Mask, Status};
use crate::event::{self, TimerId};
use crate::posix::Errno;

/// Requests recurse through the layers. Transfers see to their own stack, and the rest fit in the headroom.
const MAX_LAYERS: usize = 100;

/// One driver in a channel's stack. Its address is what C code knows as a `Tcl_Channel`.
pub struct Layer {
    channel: Weak<Channel>,
    driver: Box<dyn Driver>,
    below: Option<Rc<Layer>>,
    /// What the channel had read ahead from this layer when another was pushed on it.
    read_ahead: RefCell<VecDeque<u8>>,
    is_closed: Cell<bool>,
}

impl Layer {
    pub(super) fn new(channel: Weak<Channel>, driver: Box<dyn Driver>, below: Option<Rc<Layer>>) -> Rc<Layer> {
        Rc::new(Layer { channel, driver, below, read_ahead: RefCell::default(), is_closed: Cell::new(false) })
    }

    /// The channel, unless it is closed and gone.
    pub fn channel(&self) -> Option<Rc<Channel>> {
        self.channel.upgrade()
    }

    pub fn driver(&self) -> &dyn Driver {
        &*self.driver
    }

    /// The driver, if it is of the given type.
    pub fn driver_as<T: Driver>(&self) -> Option<&T> {
        (self.driver() as &dyn Any).downcast_ref()
    }

    pub fn below(&self) -> Option<&Rc<Layer>> {
        self.below.as_ref()
    }

    /// The layer that a transformation reads from and writes to.
    pub(crate) fn require_below(&self) -> Result<&Rc<Layer>, Errno> {
        self.below().ok_or(Errno::EINVAL)
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.is_closed.get()
    }

    /// How many bytes [`Layer::read_raw`] can return without asking the driver.
    pub fn read_ahead(&self) -> usize {
        self.read_ahead.borrow().len()
    }

    /// Gives back bytes that [`Layer::read_raw`] returned, to be returned again.
    pub(crate) fn unread_raw(&self, bytes: &[u8]) {
        let mut read_ahead = self.read_ahead.borrow_mut();
        read_ahead.extend(bytes);
        read_ahead.rotate_right(bytes.len());
    }

    pub(super) fn discard_read_ahead(&self) {
        self.read_ahead.take();
    }

    /// Reads past the channel's buffer, as the layer above does, and notes in the channel whether the
    /// read met the end or fell short.
    pub fn read_raw(self: &Rc<Self>, buffer: &mut [u8]) -> IoResult<usize> {
        let Some(channel) = self.channel().filter(|_| !self.is_closed()) else {
            return Err(Errno::EINVAL.into());
        };
        channel.clear(Status::EOF | Status::BLOCKED);
        if let Ok(length @ 1..) = self.read_ahead.borrow_mut().read(buffer) {
            return Ok(length);
        }
        let result = self.transfer(|| self.driver.input(self, buffer)).map(|length| length.min(buffer.len()));
        channel.clear(Status::EOF | Status::BLOCKED);
        match &result {
            Ok(0) => channel.set(Status::EOF),
            Ok(length) if *length < buffer.len() => channel.set(Status::BLOCKED),
            Err(error) if error.would_block() => channel.set(Status::BLOCKED),
            _ => {}
        }
        result
    }

    /// Writes past the channel's buffer, as the layer above does. It may write only a part.
    pub fn write_raw(self: &Rc<Self>, bytes: &[u8]) -> IoResult<usize> {
        if self.is_closed() {
            return Err(Errno::EINVAL.into());
        }
        self.transfer(|| self.driver.output(self, bytes)).map(|length| length.min(bytes.len()))
    }

    #[inline]
    fn transfer(&self, work: impl FnOnce() -> IoResult<usize>) -> IoResult<usize> {
        if self.below.is_none() { work() } else { with_stack(HEADROOM, work)? }
    }

    /// Reports that the layer is ready for `mask`. The layers above see the events first.
    pub fn notify(&self, mask: Mask) {
        if let Some(channel) = self.channel().filter(|_| !self.is_closed()) {
            channel.notify_from(self, mask);
        }
    }

    pub(super) fn close(self: &Rc<Self>, interp: Option<&Interp>) -> IoResult<()> {
        if self.is_closed.replace(true) {
            return Ok(());
        }
        self.driver.change_thread(self, false);
        self.driver.close(self, interp)
    }
}

/// Announces the input that waits in a transformation, of which the device knows nothing.
#[derive(Default)]
pub(crate) struct Reminder(Cell<Option<TimerId>>);

impl Reminder {
    /// Has the event loop report that the layer is readable, or withdraws that.
    pub fn set(&self, layer: &Rc<Layer>, is_readable: bool) {
        self.cancel();
        if is_readable {
            let layer = layer.clone();
            self.0.set(Some(event::start_timer(Duration::ZERO, move || layer.notify(Mask::READ))));
        }
    }

    pub fn cancel(&self) {
        if let Some(timer) = self.0.take() {
            event::cancel_timer(timer);
        }
    }
}

impl Channel {
    /// Stacks a transformation for the directions in `mode`.
    pub fn push(&self, driver: impl Driver, mode: Mask) -> TclResult<Rc<Layer>> {
        let name = self.name();
        if self.has(Status::DEAD) {
            return Err(Error::new(format!("couldn't find state for channel \"{name}\"")).into());
        }
        if !self.mode().intersects(mode) {
            return Err(Error::new(format!("reading and writing both disallowed for channel \"{name}\"")).into());
        }
        if self.layers().count() >= MAX_LAYERS {
            return Err(Error::new(format!("too many transformations on channel \"{name}\"")).into());
        }
        self.flush_before_restacking()?;
        let below = self.top();
        if mode.contains(Mask::READ) {
            let mut read_ahead = VecDeque::from(self.input.borrow_mut().take_all());
            read_ahead.append(&mut below.read_ahead.borrow_mut());
            below.read_ahead.replace(read_ahead);
        }
        let layer = Layer::new(self.this.clone(), Box::new(driver), Some(below));
        self.top.replace(layer.clone());
        layer.driver.change_thread(&layer, true);
        Ok(layer)
    }

    /// Removes the top transformation, and with it the input that it has produced. A channel with none
    /// is closed, unless someone holds it.
    pub fn pop(&self, interp: Option<&Interp>) -> TclResult<()> {
        if self.top().below.is_none() {
            return if self.holders.get() == 0 { self.close(interp) } else { Ok(()) };
        }
        self.flush_before_restacking()?;
        let top = self.top();
        let Some(below) = top.below.clone() else { return Ok(()) };
        self.input.borrow_mut().discard();
        self.top.replace(below);
        let result = top.close(interp);
        self.renew_interest();
        Ok(result?)
    }

    fn flush_before_restacking(&self) -> Result<(), Error> {
        let failure = |_| Error::new(format!("could not flush channel \"{}\"", self.name()));
        self.flush_buffer().map_err(failure)
    }

    /// The descriptor of the device for one direction.
    pub fn handle(&self, direction: Mask) -> Option<RawFd> {
        let bottom = self.bottom();
        bottom.driver.handle(&bottom, direction)
    }
}
