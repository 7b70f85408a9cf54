//! The transformations of `zlib push`. Each works in one direction and lets the other pass.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use pinion_interp::{Interp, TclResult};
use pinion_value::{Error, Value};

use super::engine::{Compressor, Decompressor};
use super::{Flush, Format, Header, Settings};
use crate::channel::{Driver, IoError, IoResult, Layer, Mask, Reminder, bad_option};
use crate::posix::Errno;

pub(super) const MAX_READ_AHEAD: usize = 65_536;

/// The options that can be read, other than the header.
fn readable_options(settings: &Settings, checksum: u32) -> Vec<Value> {
    let mut options = vec!["-checksum".into(), i64::from(checksum).into()];
    if settings.format != Format::Gzip {
        options.extend(["-dictionary".into(), Value::byte_array(settings.dictionary.clone().unwrap_or_default())]);
    }
    options
}

fn with_options_below(mut own: Vec<Value>, layer: &Layer, interp: Option<&Interp>) -> TclResult<Vec<Value>> {
    if let Some(below) = layer.below() {
        own.extend(below.driver().options(below, interp)?);
    }
    Ok(own)
}

/// Finds an option among a transformation's own, or else below it.
fn find_option(own: &[Value], layer: &Layer, interp: Option<&Interp>, name: &Value) -> TclResult {
    if let Some(pair) = own.chunks(2).find(|pair| pair[0] == *name) {
        return Ok(pair[1].clone());
    }
    let found = layer.below().and_then(|below| below.driver().option(below, interp, name).ok());
    found.ok_or_else(|| {
        let names: Vec<String> = own.iter().step_by(2).map(|name| name.to_string().split_off(1)).collect();
        bad_option(name, &names.iter().map(String::as_str).collect::<Vec<_>>()).into()
    })
}

/// Passes on an option that is not the transformation's own.
fn set_option_below(
    own: &[&str],
    layer: &Layer,
    interp: Option<&Interp>,
    name: &Value,
    value: &Value,
) -> TclResult<()> {
    let has_options =
        |below: &&Rc<Layer>| below.driver().options(below, interp).is_ok_and(|options| !options.is_empty());
    let below = layer.below().filter(has_options).ok_or_else(|| bad_option(name, own))?;
    below.driver().set_option(below, interp, name, value)
}

pub(super) struct Compressing {
    compressor: RefCell<Compressor>,
    /// Compressed data that the layer below has not yet accepted.
    unsent: RefCell<Vec<u8>>,
    watched: Cell<Mask>,
}

impl Compressing {
    pub fn new(settings: Settings) -> Compressing {
        Compressing {
            compressor: Compressor::new(settings).into(),
            unsent: RefCell::default(),
            watched: Cell::new(Mask::empty()),
        }
    }

    fn send(&self, layer: &Layer) -> IoResult<()> {
        let (mut unsent, mut sent) = (self.unsent.take(), 0);
        let mut outcome = Ok(());
        while sent < unsent.len() && outcome.is_ok() {
            outcome = layer.require_below()?.write_raw(&unsent[sent..]).and_then(|length| {
                sent += length;
                if length == 0 { Err(Errno::EAGAIN.into()) } else { Ok(()) }
            });
        }
        unsent.drain(..sent);
        unsent.append(&mut self.unsent.borrow_mut());
        self.unsent.replace(unsent);
        outcome
    }

    /// What cannot be sent at once is sent when the layer below becomes writable.
    fn compress(&self, layer: &Rc<Layer>, bytes: &[u8], flush: Flush) -> IoResult<()> {
        self.compressor.borrow_mut().write(bytes, flush, &mut self.unsent.borrow_mut())?;
        match self.send(layer) {
            Err(error) if error.would_block() => self.watch(layer, self.watched.get()),
            outcome => outcome?,
        }
        Ok(())
    }

    fn own_options(&self) -> Vec<Value> {
        let compressor = self.compressor.borrow();
        readable_options(&compressor.settings, compressor.checksum())
    }
}

impl Driver for Compressing {
    fn type_name(&self) -> &str {
        "zlib"
    }

    fn input(&self, layer: &Rc<Layer>, buffer: &mut [u8]) -> IoResult<usize> {
        layer.require_below()?.read_raw(buffer)
    }

    fn output(&self, layer: &Rc<Layer>, bytes: &[u8]) -> IoResult<usize> {
        self.send(layer)?;
        self.compress(layer, bytes, Flush::None).map(|()| bytes.len())
    }

    /// The end of the stream has no later chance to be written, so this waits if it must.
    fn close(&self, layer: &Rc<Layer>, _: Option<&Interp>) -> IoResult<()> {
        self.compressor.borrow_mut().write(&[], Flush::Finish, &mut self.unsent.borrow_mut())?;
        let set_blocking = |is_blocking| {
            let mut layers = std::iter::successors(layer.below(), |layer| layer.below());
            layers.try_for_each(|layer| layer.driver().set_blocking(layer, is_blocking))
        };
        match self.send(layer) {
            Err(error) if error.would_block() => {
                set_blocking(true).and_then(|()| self.send(layer)).and(set_blocking(false))
            }
            outcome => outcome,
        }
    }

    fn watch(&self, layer: &Rc<Layer>, mask: Mask) {
        self.watched.set(mask);
        let needed = if self.unsent.borrow().is_empty() { mask } else { mask | Mask::WRITE };
        if let Some(below) = layer.below() {
            below.driver().watch(below, needed);
        }
    }

    fn filter_events(&self, layer: &Rc<Layer>, mask: Mask) -> Mask {
        if mask.contains(Mask::WRITE)
            && !self.unsent.borrow().is_empty()
            && !self.send(layer).is_err_and(|error| error.would_block())
            && let Some(below) = layer.below()
        {
            // After a failure the data stays, and the next write reports it.
            below.driver().watch(below, self.watched.get());
        }
        mask
    }

    fn option(&self, layer: &Rc<Layer>, interp: Option<&Interp>, name: &Value) -> TclResult {
        find_option(&self.own_options(), layer, interp, name)
    }

    fn options(&self, layer: &Rc<Layer>, interp: Option<&Interp>) -> TclResult<Vec<Value>> {
        with_options_below(self.own_options(), layer, interp)
    }

    fn set_option(&self, layer: &Rc<Layer>, interp: Option<&Interp>, name: &Value, value: &Value) -> TclResult<()> {
        let is_gzip = self.compressor.borrow().settings.format == Format::Gzip;
        match (name.bytes(), value.bytes()) {
            (b"-dictionary", _) if !is_gzip => {
                Ok(self.compressor.borrow_mut().set_dictionary(&value.as_byte_array())?)
            }
            (b"-flush", kind @ (b"sync" | b"full")) => {
                let flush = if kind == b"sync" { Flush::Sync } else { Flush::Full };
                self.compress(layer, &[], flush).map_err(|error| error.during("problem flushing channel"))
            }
            (b"-flush", _) => {
                let message = format!("unknown -flush type \"{value}\": must be full or sync");
                Err(Error::new(message).with_code(["TCL", "VALUE", "FLUSH"]).into())
            }
            _ => set_option_below(&["dictionary", "flush"][usize::from(is_gzip)..], layer, interp, name, value),
        }
    }
}

pub(super) struct Decompressing {
    decompressor: RefCell<Decompressor>,
    read_ahead_limit: Cell<usize>,
    /// The last read filled its buffer, so the decompressor may hold more.
    may_have_more: Cell<bool>,
    reminder: Reminder,
}

impl Decompressing {
    pub fn new(settings: Settings, read_ahead_limit: usize) -> Decompressing {
        Decompressing {
            decompressor: Decompressor::new(settings).into(),
            read_ahead_limit: read_ahead_limit.into(),
            may_have_more: false.into(),
            reminder: Reminder::default(),
        }
    }

    /// Whatever is not needed yet goes back to the layer below, where it outlives the transformation.
    fn decompress(&self, below: &Layer, input: &[u8], buffer: &mut [u8]) -> IoResult<usize> {
        let mut decompressor = self.decompressor.borrow_mut();
        let (read, written) = decompressor
            .read(input, buffer)
            .map_err(|error| IoError::from(decompressor.complaint().map_or(error, Error::new)))?;
        below.unread_raw(&input[read..]);
        self.may_have_more.set(written == buffer.len());
        Ok(written)
    }

    fn own_options(&self) -> Vec<Value> {
        let decompressor = self.decompressor.borrow();
        let mut options = readable_options(&decompressor.settings, decompressor.checksum());
        if decompressor.settings.format == Format::Gzip {
            options.extend(["-header".into(), decompressor.header().unwrap_or(&Header::unread()).to_dict().into()]);
        }
        options
    }
}

impl Driver for Decompressing {
    fn type_name(&self) -> &str {
        "zlib"
    }

    fn input(&self, layer: &Rc<Layer>, buffer: &mut [u8]) -> IoResult<usize> {
        let below = layer.require_below()?;
        let mut written = if self.may_have_more.get() { self.decompress(below, &[], buffer)? } else { 0 };
        let mut compressed = Vec::new();
        while written == 0 && !self.decompressor.borrow().is_finished() {
            compressed.resize(self.read_ahead_limit.get().min(buffer.len()), 0);
            match below.read_raw(&mut compressed)? {
                // tclsh reports no end for data that is cut short, so a loop that waits for one never ends there.
                0 if layer.channel().is_some_and(|channel| channel.is_source_of_copy()) => {
                    return Err(Error::new("compressed data is truncated").into());
                }
                0 => break,
                length => written = self.decompress(below, &compressed[..length], buffer)?,
            }
        }
        Ok(written)
    }

    fn output(&self, layer: &Rc<Layer>, bytes: &[u8]) -> IoResult<usize> {
        layer.require_below()?.write_raw(bytes)
    }

    fn close(&self, _: &Rc<Layer>, _: Option<&Interp>) -> IoResult<()> {
        self.reminder.cancel();
        Ok(())
    }

    fn watch(&self, layer: &Rc<Layer>, mask: Mask) {
        let Some(below) = layer.below() else { return };
        below.driver().watch(below, mask);
        let holds_input =
            self.may_have_more.get() || below.read_ahead() > 0 || self.decompressor.borrow().is_finished();
        self.reminder.set(layer, mask.contains(Mask::READ) && holds_input);
    }

    fn option(&self, layer: &Rc<Layer>, interp: Option<&Interp>, name: &Value) -> TclResult {
        if *name == "-limit" {
            return Ok(self.read_ahead_limit.get().into());
        }
        find_option(&self.own_options(), layer, interp, name)
    }

    fn options(&self, layer: &Rc<Layer>, interp: Option<&Interp>) -> TclResult<Vec<Value>> {
        with_options_below(self.own_options(), layer, interp)
    }

    fn set_option(&self, layer: &Rc<Layer>, interp: Option<&Interp>, name: &Value, value: &Value) -> TclResult<()> {
        let is_gzip = self.decompressor.borrow().settings.format == Format::Gzip;
        match name.bytes() {
            b"-dictionary" if !is_gzip => self.decompressor.borrow_mut().set_dictionary(&value.as_byte_array()),
            b"-limit" => match value.as_i32()? as usize {
                limit @ 1..=MAX_READ_AHEAD => self.read_ahead_limit.set(limit),
                _ => {
                    return Err(Error::new("-limit must be between 1 and 65536")
                        .with_code(["TCL", "VALUE", "READLIMIT"])
                        .into());
                }
            },
            _ => set_option_below(&["dictionary", "limit"][usize::from(is_gzip)..], layer, interp, name, value)?,
        }
        Ok(())
    }
}
