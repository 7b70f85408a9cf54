//! Copying from one channel to another, at once or in the background.
//!
//! While a copy runs, its source cannot be read nor its target written by anything else, the target is
//! unbuffered, and both block exactly if the copy does.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use pinion_interp::{Exception, TclResult};
use pinion_value::{Error, interrupt, text};

use super::read::Appetite;
use super::{BULK_SIZE, Buffering, Channel, IoError, Mask, Status, Unit};
use crate::event::{self, Key};

/// Is told how much was copied, and of any failure.
type Completion = Box<dyn FnOnce(u64, Option<Exception>)>;

/// The copies that a channel takes part in.
#[derive(Default)]
pub(super) struct Copies {
    reading: RefCell<Option<Rc<Transfer>>>,
    writing: RefCell<Option<Rc<Transfer>>>,
    directions: Cell<Mask>,
    /// The blocking mode and buffering to go back to.
    saved: Cell<Option<(bool, Buffering)>>,
}

impl Copies {
    #[inline]
    pub fn occupy(&self, directions: Mask) -> bool {
        self.directions.get().intersects(directions)
    }

    pub fn saved_settings(&self) -> Option<(bool, Buffering)> {
        self.saved.get()
    }

    fn slot(&self, direction: Mask) -> &RefCell<Option<Rc<Transfer>>> {
        if direction == Mask::READ { &self.reading } else { &self.writing }
    }
}

struct Transfer {
    source: Rc<Channel>,
    target: Rc<Channel>,
    /// Characters are counted only if they must be converted.
    read_as: Unit,
    write_as: Unit,
    remaining: Cell<u64>,
    total: Cell<u64>,
    /// Keeps its room between steps, and the start of a character that was cut.
    buffer: Cell<Vec<u8>>,
    completion: Cell<Option<Completion>>,
    /// A driver that enters the event loop must not start a step inside another.
    is_stepping: Cell<bool>,
    is_stopped: Cell<bool>,
}

impl Channel {
    /// Copies at most `limit` bytes or characters, and returns how many there were.
    pub fn copy_to(self: &Rc<Self>, target: &Rc<Channel>, limit: u64) -> TclResult<u64> {
        let transfer = Transfer::start(self, target, limit, None)?;
        let result = transfer.run();
        transfer.stop();
        result.map(|()| transfer.total.get())
    }

    /// Starts a copy that the event loop carries on. Closing either channel ends it without a word.
    pub(super) fn copy_in_background(
        self: &Rc<Self>,
        target: &Rc<Channel>,
        limit: u64,
        completion: Completion,
    ) -> TclResult<()> {
        let transfer = Transfer::start(self, target, limit, Some(completion))?;
        if limit == 0 {
            event::start_timer(Duration::ZERO, move || transfer.complete(None));
        } else {
            transfer.wait_for(Mask::READ);
        }
        Ok(())
    }

    pub(crate) fn is_source_of_copy(&self) -> bool {
        self.copies.occupy(Mask::READ)
    }

    pub(super) fn stop_copies(&self) {
        for direction in [Mask::READ, Mask::WRITE] {
            let transfer = self.copies.slot(direction).borrow().clone();
            transfer.inspect(|transfer| transfer.stop());
        }
    }

    fn join_copy(&self, transfer: &Rc<Transfer>, direction: Mask, is_blocking: bool) -> Result<(), IoError> {
        let copies = &self.copies;
        copies.saved.set(copies.saved.get().or(Some((self.is_blocking(), self.buffering.get()))));
        copies.slot(direction).replace(Some(transfer.clone()));
        copies.directions.set(copies.directions.get() | direction);
        if direction == Mask::WRITE {
            self.set_buffering(Buffering::None);
        }
        if self.is_blocking() == is_blocking { Ok(()) } else { self.set_blocking(is_blocking) }
    }

    fn leave_copy(&self, direction: Mask) {
        let copies = &self.copies;
        let Some((is_blocking, buffering)) = copies.slot(direction).take().and(copies.saved.get()) else {
            return;
        };
        copies.directions.set(copies.directions.get() - direction);
        if direction == Mask::WRITE {
            self.set_buffering(buffering);
        }
        if copies.directions.get().is_empty() {
            copies.saved.set(None);
            if self.is_blocking() != is_blocking {
                // The copy's outcome matters more than a driver's refusal here.
                let _ = self.set_blocking(is_blocking);
            }
        }
    }
}

/// The length of the text without a last UTF-8 sequence that may be incomplete.
fn complete_length(bytes: &[u8]) -> usize {
    let tail = bytes.iter().rev().take(3).take_while(|&&byte| text::is_continuation(byte)).count();
    match bytes.len().checked_sub(tail + 1) {
        Some(lead) if bytes[lead].leading_ones() as usize > tail + 1 => lead,
        _ => bytes.len(),
    }
}

impl Transfer {
    fn start(
        source: &Rc<Channel>,
        target: &Rc<Channel>,
        limit: u64,
        completion: Option<Completion>,
    ) -> TclResult<Rc<Transfer>> {
        for (channel, direction) in [(source, Mask::READ), (target, Mask::WRITE)] {
            if channel.copies.occupy(direction) {
                return Err(Error::new(format!("channel \"{}\" is busy", channel.name())).into());
            }
        }
        let (from, to) = (source.encoding(), target.encoding());
        let unit = |is_encoded: bool| if is_encoded && from != to { Unit::Chars } else { Unit::Bytes };
        let is_blocking = completion.is_none();
        let transfer = Rc::new(Transfer {
            source: source.clone(),
            target: target.clone(),
            read_as: unit(from.is_some()),
            write_as: unit(to.is_some()),
            remaining: Cell::new(limit),
            total: Cell::new(0),
            buffer: Cell::default(),
            completion: Cell::new(completion),
            is_stepping: Cell::new(false),
            is_stopped: Cell::new(false),
        });
        source
            .join_copy(&transfer, Mask::READ, is_blocking)
            .and_then(|()| target.join_copy(&transfer, Mask::WRITE, is_blocking))
            .inspect_err(|_| transfer.stop())
            .map_err(|error| error.during("error setting blocking mode"))?;
        Ok(transfer)
    }

    fn key(&self) -> Key {
        Key(std::ptr::from_ref(self).addr(), 0)
    }

    fn stop(&self) {
        if self.is_stopped.replace(true) {
            return;
        }
        for (channel, direction) in [(&self.source, Mask::READ), (&self.target, Mask::WRITE)] {
            channel.remove_handler(self.key());
            channel.leave_copy(direction);
        }
    }

    fn run(&self) -> TclResult<()> {
        while !self.step()? {
            interrupt::poll()?;
        }
        Ok(())
    }

    /// Moves what can be read at once. Returns whether the copy is complete.
    fn step(&self) -> TclResult<bool> {
        let Transfer { source, target, .. } = self;
        let failure = |verb, channel: &Channel, error: IoError| {
            let context = format!("error {verb} \"{}\"", channel.name());
            match error {
                IoError::Posix(errno) => Exception::from(errno.error(context)),
                IoError::Raised(exception) => Error::new(format!("{context}: {}", exception.value())).into(),
            }
        };
        if let Some(error) = target.deferred_error.take() {
            return Err(failure("writing", target, error));
        }
        let mut buffer = self.buffer.take();
        let limit = self.remaining.get().min(source.buffer_size().max(BULK_SIZE) as u64) as usize;
        let count = source.read_unchecked(self.read_as, limit, Appetite::WhatIsThere, &mut buffer);
        let count = count.map_err(|error| failure("reading", source, error))? as u64;
        self.remaining.set(self.remaining.get() - count);
        let is_complete = self.remaining.get() == 0 || source.is_eof() || self.is_stopped.get();
        // Bytes that meet an encoding are taken to be UTF-8.
        let may_cut_char = (self.read_as, self.write_as) == (Unit::Bytes, Unit::Chars) && !is_complete;
        let length = if may_cut_char { complete_length(&buffer) } else { buffer.len() };
        if length > 0 {
            let written = target.write_unchecked(&buffer[..length], self.write_as, false);
            written.map_err(|error| failure("writing", target, error))?;
        }
        self.total.set(self.total.get() + count);
        buffer.drain(..length);
        self.buffer.set(buffer);
        Ok(is_complete)
    }

    /// Waits until the source can be read, or the target has taken its backlog.
    fn wait_for(self: &Rc<Self>, direction: Mask) {
        let (awaited, other) =
            if direction == Mask::READ { (&self.source, &self.target) } else { (&self.target, &self.source) };
        other.remove_handler(self.key());
        let this = self.clone();
        awaited.set_handler(self.key(), direction, move |_| this.resume());
    }

    fn resume(self: &Rc<Self>) {
        if self.is_stepping.replace(true) {
            return;
        }
        let has_backlog = || self.target.has(Status::FLUSHING);
        let outcome = if has_backlog() { Ok(false) } else { self.step() };
        self.is_stepping.set(false);
        match outcome {
            Err(exception) => self.complete(Some(exception)),
            Ok(true) => self.complete(None),
            Ok(false) if self.is_stopped.get() => {}
            Ok(false) if has_backlog() => self.wait_for(Mask::WRITE),
            Ok(false) => self.wait_for(Mask::READ),
        }
    }

    fn complete(&self, failure: Option<Exception>) {
        let completion = self.completion.take().filter(|_| !self.is_stopped.get());
        self.stop();
        if let Some(completion) = completion {
            completion(self.total.get(), failure);
        }
    }
}
