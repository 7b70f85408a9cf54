//! What a device or a transformation provides to a channel, in the shape of `Tcl_ChannelType`.

use std::any::Any;
use std::fmt::Display;
use std::os::fd::RawFd;
use std::rc::Rc;

use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::{Error, Value};

use super::{Layer, Mask};
use crate::posix::Errno;

/// Why a transfer failed.
#[derive(Debug)]
pub enum IoError {
    Posix(Errno),
    /// A driver's own error, which reaches the script as it is.
    Raised(Exception),
}

pub type IoResult<T> = Result<T, IoError>;

impl IoError {
    /// The error number, which is `EINVAL` for a driver's own error.
    pub fn errno(&self) -> Errno {
        match self {
            IoError::Posix(errno) => *errno,
            IoError::Raised(_) => Errno::EINVAL,
        }
    }

    pub(crate) fn would_block(&self) -> bool {
        self.errno() == Errno::EAGAIN
    }

    /// The exception for a script. An error number gives "CONTEXT: message".
    pub fn during(self, context: impl Display) -> Exception {
        match self {
            IoError::Posix(errno) => errno.error(context).into(),
            IoError::Raised(exception) => exception,
        }
    }
}

impl From<IoError> for Exception {
    fn from(error: IoError) -> Exception {
        match error {
            IoError::Posix(errno) => Error::new(errno.to_string()).with_code(errno.code()).into(),
            IoError::Raised(exception) => exception,
        }
    }
}

impl From<Errno> for IoError {
    fn from(errno: Errno) -> IoError {
        IoError::Posix(errno)
    }
}

impl From<rustix::io::Errno> for IoError {
    fn from(errno: rustix::io::Errno) -> IoError {
        IoError::Posix(errno.into())
    }
}

impl From<Exception> for IoError {
    fn from(exception: Exception) -> IoError {
        IoError::Raised(exception)
    }
}

impl From<Error> for IoError {
    fn from(error: Error) -> IoError {
        IoError::Raised(error.into())
    }
}

/// What the offset of a seek counts from, with the values of `SEEK_SET` and its kin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Start = 0,
    Current = 1,
    End = 2,
}

/// One layer's behaviour. Each method is given that layer, and may be entered again by a script that
/// it runs. Where a transformation would pass a request to the layer below, the default does so.
pub trait Driver: Any {
    fn type_name(&self) -> &str;

    /// Reads what is available, waiting only if nothing is and the channel blocks. Zero means the end.
    fn input(&self, layer: &Rc<Layer>, buffer: &mut [u8]) -> IoResult<usize>;

    /// Writes some of `bytes`, or fails with `EAGAIN`.
    fn output(&self, layer: &Rc<Layer>, bytes: &[u8]) -> IoResult<usize>;

    /// The last call. The layers below are still open.
    fn close(&self, layer: &Rc<Layer>, interp: Option<&Interp>) -> IoResult<()>;

    /// Announces a close, before the remaining output is written.
    fn prepare_close(&self, _layer: &Rc<Layer>, _interp: Option<&Interp>) {}

    /// Closes one direction.
    fn close_side(&self, _layer: &Rc<Layer>, _interp: Option<&Interp>, _side: Mask) -> IoResult<()> {
        Err(Error::new(format!("half-close of channels not supported by {}s", self.type_name())).into())
    }

    /// Whether the driver runs no scripts and does not care how much is transferred at once.
    fn is_direct(&self) -> bool {
        false
    }

    /// Whether nothing waits for the bytes at the other end, so that more may be buffered.
    fn is_regular_file(&self) -> bool {
        false
    }

    /// How many bytes lie between the position and the end, if that is known.
    fn remaining_size(&self) -> Option<usize> {
        None
    }

    fn can_seek(&self, _layer: &Rc<Layer>) -> bool {
        false
    }

    /// Returns the new position.
    fn seek(&self, _layer: &Rc<Layer>, _offset: i64, _origin: Origin) -> IoResult<i64> {
        Err(Errno::EINVAL.into())
    }

    fn truncate(&self, _layer: &Rc<Layer>, _length: u64) -> IoResult<()> {
        Err(Errno::EINVAL.into())
    }

    /// Every layer is told, from the top down.
    fn set_blocking(&self, _layer: &Rc<Layer>, _is_blocking: bool) -> IoResult<()> {
        Ok(())
    }

    /// Asks for [`Layer::notify`] whenever the device is ready for some of `mask`.
    fn watch(&self, layer: &Rc<Layer>, mask: Mask) {
        if let Some(below) = layer.below() {
            below.driver().watch(below, mask);
        }
    }

    /// Sees the events from below, and returns those that should travel further up.
    fn filter_events(&self, _layer: &Rc<Layer>, mask: Mask) -> Mask {
        mask
    }

    /// The descriptor that serves a direction.
    fn handle(&self, _layer: &Rc<Layer>, _direction: Mask) -> Option<RawFd> {
        None
    }

    /// The value of one of the driver's own options.
    fn option(&self, layer: &Rc<Layer>, interp: Option<&Interp>, name: &Value) -> TclResult {
        match layer.below() {
            Some(below) => below.driver().option(below, interp, name),
            None => Err(bad_option(name, &[]).into()),
        }
    }

    /// The names and values of the driver's own options, alternating.
    fn options(&self, layer: &Rc<Layer>, interp: Option<&Interp>) -> TclResult<Vec<Value>> {
        layer.below().map_or(Ok(Vec::new()), |below| below.driver().options(below, interp))
    }

    fn set_option(&self, layer: &Rc<Layer>, interp: Option<&Interp>, name: &Value, value: &Value) -> TclResult<()> {
        match layer.below() {
            Some(below) => below.driver().set_option(below, interp, name, value),
            None => Err(bad_option(name, &[]).into()),
        }
    }

    /// The channel has entered the calling thread, or is about to leave it.
    fn change_thread(&self, _layer: &Rc<Layer>, _is_entering: bool) {}
}

/// The error for an unknown option. `own` lists the driver's options, without their dashes.
pub fn bad_option(name: &Value, own: &[&str]) -> Error {
    let mut message = format!("bad option \"{name}\": should be one of");
    let mut names = super::options::NAMES.iter().map(|(name, _)| &name[1..]).chain(own.iter().copied()).peekable();
    while let Some(name) = names.next() {
        message += &if names.peek().is_some() { format!(" -{name},") } else { format!(" or -{name}") };
    }
    Error::new(message)
}
