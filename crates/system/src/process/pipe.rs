//! The channel to and from a pipeline.

use std::cell::{Cell, RefCell};
use std::os::fd::{AsRawFd, RawFd};
use std::rc::Rc;

use pinion_interp::Interp;
use pinion_value::{Error, Value};

use super::children::Children;
use super::pipeline::{self, Captures};
use super::redirection::exec_error;
use crate::channel::{Channel, Descriptor, Driver, IoResult, Layer, Mask};
use crate::event;

struct Pipe {
    reader: Descriptor,
    writer: Descriptor,
    children: RefCell<Children>,
    is_blocking: Cell<bool>,
}

/// Starts a pipeline. If `is_strict`, it is an error to redirect a stream that is to be captured.
pub fn open_pipeline(
    interp: &Interp,
    words: &[Value],
    captures: Captures,
    is_strict: bool,
) -> Result<Rc<Channel>, Error> {
    let running = pipeline::start(interp, words, captures)?;
    let mut mode = Mask::empty();
    mode.set(Mask::READ, running.output.is_some());
    mode.set(Mask::WRITE, running.input.is_some());
    let conflict = if captures.output && running.output.is_none() {
        Some("can't read output from command: standard output was redirected")
    } else {
        (captures.input && running.input.is_none())
            .then_some("can't write input to command: standard input was redirected")
    };
    if let Some(message) = conflict.filter(|_| is_strict) {
        running.children.abandon();
        return Err(exec_error(message, "BADREDIRECT"));
    }
    let pipe_number = running.output.as_ref().or(running.input.as_ref()).map(AsRawFd::as_raw_fd);
    let number = pipe_number.or(running.children.errors.as_ref().map(AsRawFd::as_raw_fd)).unwrap_or(0);
    let pipe = Pipe {
        reader: running.output.into(),
        writer: running.input.into(),
        children: RefCell::new(running.children),
        is_blocking: Cell::new(true),
    };
    Ok(Channel::create(&format!("file{number}"), mode, pipe))
}

/// The processes behind a channel, which are none unless it is a pipeline's.
pub(super) fn process_ids(channel: &Channel) -> Value {
    channel.bottom().driver_as::<Pipe>().map_or_else(Value::empty, |pipe| pipe.children.borrow().ids())
}

impl Pipe {
    fn end(&self, direction: Mask) -> &Descriptor {
        if direction == Mask::READ { &self.reader } else { &self.writer }
    }
}

impl Driver for Pipe {
    fn type_name(&self) -> &str {
        "pipe"
    }

    fn input(&self, _: &Rc<Layer>, buffer: &mut [u8]) -> IoResult<usize> {
        self.reader.read(buffer)
    }

    fn output(&self, _: &Rc<Layer>, bytes: &[u8]) -> IoResult<usize> {
        self.writer.write(bytes)
    }

    /// A child that is stuck writing to us could never take the rest of our output.
    fn prepare_close(&self, _: &Rc<Layer>, _: Option<&Interp>) {
        let _ = self.reader.close();
    }

    fn close(&self, _: &Rc<Layer>, _: Option<&Interp>) -> IoResult<()> {
        let closed = self.reader.close().and(self.writer.close());
        let children = self.children.take();
        if !self.is_blocking.get() || event::is_exiting() {
            children.abandon();
            return closed;
        }
        children.wait().map_or(closed, |failure| Err(failure.into()))
    }

    fn close_side(&self, _: &Rc<Layer>, _: Option<&Interp>, side: Mask) -> IoResult<()> {
        self.end(side).close()
    }

    fn is_direct(&self) -> bool {
        true
    }

    fn set_blocking(&self, _: &Rc<Layer>, is_blocking: bool) -> IoResult<()> {
        self.is_blocking.set(is_blocking);
        self.reader.set_blocking(is_blocking).and(self.writer.set_blocking(is_blocking))
    }

    fn watch(&self, layer: &Rc<Layer>, mask: Mask) {
        self.reader.watch(layer, mask - Mask::WRITE);
        self.writer.watch(layer, mask - Mask::READ);
    }

    fn handle(&self, _: &Rc<Layer>, direction: Mask) -> Option<RawFd> {
        self.end(direction).number()
    }

    fn change_thread(&self, _: &Rc<Layer>, is_entering: bool) {
        if !is_entering {
            self.reader.unwatch();
            self.writer.unwatch();
        }
    }
}
