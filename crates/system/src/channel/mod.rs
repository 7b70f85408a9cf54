//! Channels: buffered, translated and encoded streams over a stack of drivers.
//!
//! A [`Channel`] owns the settings, both buffers and the top of a stack of [`Layer`]s, each of which
//! holds one [`Driver`]. Both buffers hold the bytes of the top layer, undecoded and untranslated, so
//! that the position is exact and settings can change at any point.
//!
//! A driver may run scripts, which may do anything to the channel, even close it. So nothing is
//! borrowed across a call of a driver, unless the driver [is direct](Driver::is_direct).
//!
//! The thread's list keeps a channel alive until it is closed. Interpreters and other holders are
//! counted apart from that, and the last to let go closes it.

mod close;
mod commands;
mod copy;
mod driver;
mod drivers;
mod events;
mod input;
mod layer;
mod options;
mod output;
mod position;
mod read;
mod registry;
mod standard;
mod write;

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

pub(crate) use close::close_all;
pub(crate) use commands::install;
pub use driver::{Driver, IoError, IoResult, Origin, bad_option};
pub(crate) use drivers::descriptor::Descriptor;
pub use drivers::file;
pub(crate) use input::translate_all_line_ends;
pub use layer::Layer;
pub(crate) use layer::Reminder;
pub(crate) use options::abbreviates;
pub use options::{Buffering, Translation};
pub use read::Line;
pub use registry::{detach, exists, is_registered, lookup, names, register, share, unregister};
pub(crate) use registry::{lookup_for, not_opened_for};
pub use standard::Standard;

use crate::encoding::{self, Encoding};
pub use crate::event::Mask;
use crate::posix::Errno;

const DEFAULT_BUFFER_SIZE: usize = 4096;

/// How much to move at once when a direct driver streams, or a script asks for much.
const BULK_SIZE: usize = 64 * 1024;

/// After this many full buffers in a row, a regular file is taken to be streaming.
const STREAK: u32 = 16;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default)]
    struct Status: u16 {
        const NONBLOCKING = 1 << 0;
        /// The last read met the end.
        const EOF = 1 << 1;
        /// The end-of-file character is next. Only a seek or a new character gets past it.
        const STICKY_EOF = 1 << 2;
        /// The last read got less than it asked for.
        const BLOCKED = 1 << 3;
        /// The buffered input is of no use until more arrives, so it does not make the channel readable.
        const STARVED = 1 << 4;
        /// The event loop writes the buffered output as the device accepts it.
        const FLUSHING = 1 << 5;
        /// The channel, or its writing side, closes once the output is written.
        const CLOSING = 1 << 6;
        const CLOSING_WRITE = 1 << 7;
        /// The close handlers are running.
        const SAYING_GOODBYE = 1 << 8;
        /// The drivers are closed.
        const DEAD = 1 << 9;
    }
}

/// What a transfer counts, and whether it passes through the channel's encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unit {
    Bytes,
    Chars,
}

pub struct Channel {
    this: Weak<Channel>,
    name: Box<str>,
    /// The key in the thread's list.
    serial: Cell<u64>,
    holders: Cell<usize>,
    mode: Cell<Mask>,
    status: Cell<Status>,
    top: RefCell<Rc<Layer>>,
    buffering: Cell<Buffering>,
    /// Absent until a script sets it, which leaves the channel free to move more at once.
    buffer_size: Cell<Option<usize>>,
    input: RefCell<input::Input>,
    output: RefCell<output::Output>,
    /// The failure of a background flush, which the next operation reports.
    deferred_error: RefCell<Option<IoError>>,
    events: events::Events,
    copies: copy::Copies,
    close_handlers: RefCell<Vec<close::CloseHandler>>,
    /// What the C interface keeps with the channel.
    pub extension: OnceCell<Box<dyn Any>>,
}

impl Channel {
    /// Opens a channel in the calling thread. If a standard channel was closed, the new one takes its
    /// place and its name.
    pub fn create(name: &str, mode: Mask, driver: impl Driver) -> Rc<Channel> {
        standard::ignore_broken_pipes();
        let vacancy = Standard::vacancy();
        let encoding = Some(encoding::system());
        let channel = Rc::new_cyclic(|this: &Weak<Channel>| Channel {
            this: this.clone(),
            name: vacancy.map_or(name, |standard| standard.name()).into(),
            serial: Cell::new(0),
            holders: Cell::new(0),
            mode: Cell::new(mode),
            status: Cell::default(),
            top: RefCell::new(Layer::new(this.clone(), Box::new(driver), None)),
            buffering: Cell::new(Buffering::Full),
            buffer_size: Cell::new(None),
            input: RefCell::new(input::Input::new(encoding.clone())),
            output: RefCell::new(output::Output::new(encoding)),
            deferred_error: RefCell::new(None),
            events: events::Events::default(),
            copies: copy::Copies::default(),
            close_handlers: RefCell::default(),
            extension: OnceCell::new(),
        });
        channel.join_thread();
        if let Some(standard) = vacancy {
            standard.set(Some(channel.clone()));
            channel.hold();
        }
        channel
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name, or for a standard channel that of its place.
    fn common_name(&self) -> &str {
        Standard::of(self).map_or(self.name(), |standard| standard.name())
    }

    /// The directions that are open.
    pub fn mode(&self) -> Mask {
        self.mode.get()
    }

    pub fn top(&self) -> Rc<Layer> {
        self.top.borrow().clone()
    }

    /// The layers, from the top down.
    pub fn layers(&self) -> impl Iterator<Item = Rc<Layer>> + use<> {
        std::iter::successors(Some(self.top()), |layer| layer.below().cloned())
    }

    /// The layer that the channel was created with.
    pub fn bottom(&self) -> Rc<Layer> {
        self.layers().last().unwrap_or_else(|| self.top())
    }

    /// The encoding, or `None` for a binary channel.
    pub fn encoding(&self) -> Option<Encoding> {
        self.input.borrow().encoding.clone()
    }

    pub fn buffer_size(&self) -> usize {
        self.buffer_size.get().unwrap_or(DEFAULT_BUFFER_SIZE)
    }

    pub fn is_blocking(&self) -> bool {
        !self.has(Status::NONBLOCKING)
    }

    pub fn is_eof(&self) -> bool {
        self.has(Status::EOF)
    }

    /// Whether the last read stopped for lack of input.
    pub fn is_blocked(&self) -> bool {
        self.has(Status::BLOCKED)
    }

    /// Whether any of `flags` is set.
    #[inline]
    fn has(&self, flags: Status) -> bool {
        self.status.get().intersects(flags)
    }

    #[inline]
    fn set(&self, flags: Status) {
        self.status.set(self.status.get() | flags);
    }

    #[inline]
    fn clear(&self, flags: Status) {
        self.status.set(self.status.get() - flags);
    }

    /// Fails if a transfer in one of the directions cannot begin.
    #[inline]
    fn check(&self, directions: Mask) -> IoResult<()> {
        if self.deferred_error.borrow().is_some()
            && let Some(error) = self.deferred_error.take()
        {
            Err(error)
        } else if self.has(Status::CLOSING) || !self.mode().intersects(directions) {
            Err(Errno::EACCES.into())
        } else if self.copies.occupy(directions) {
            Err(Errno::EBUSY.into())
        } else {
            Ok(())
        }
    }
}
