//! Transformations that are scripts: `chan push` and `chan pop`.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::Read;
use std::rc::Rc;
use std::sync::atomic::AtomicU64;

use pinion_interp::{Interp, TclResult};
use pinion_value::{Error, Value};

use super::handler::{Handler, Protocol};
use crate::channel::{Driver, IoResult, Layer, Mask, Origin, Reminder, lookup};

static PROTOCOL: Protocol = Protocol {
    handle_prefix: "rt",
    next_number: AtomicU64::new(0),
    methods: &["clear", "drain", "finalize", "flush", "initialize", "limit?", "read", "write"],
    required: &["initialize", "finalize"],
};

struct Transform {
    handler: Handler,
    /// What the script has produced and the channel has not read yet.
    produced: RefCell<VecDeque<u8>>,
    /// The layer below has ended, which is reported once `produced` is empty.
    is_eof_pending: Cell<bool>,
    is_drained: Cell<bool>,
    backlog: RefCell<Option<Backlog>>,
    reminder: Reminder,
}

/// Transformed output that the layer below could not take yet. The channel keeps offering its source.
struct Backlog {
    source_length: usize,
    bytes: Rc<Vec<u8>>,
    written: usize,
}

pub fn push(interp: &Interp, words: &[Value]) -> TclResult {
    let channel = lookup(interp, &words[1])?;
    let handler = Handler::initialize(interp, &PROTOCOL, &words[2], channel.mode())?;
    let mut mode = Mask::empty();
    mode.set(Mask::READ, handler.has("read"));
    mode.set(Mask::WRITE, handler.has("write"));
    if !channel.mode().intersects(mode) {
        return Err(handler.complaint("makes the channel inaccessible").into());
    }
    handler.require_with("drain", "read")?;
    handler.require_with("flush", "write")?;
    let transform = Transform {
        handler,
        produced: RefCell::default(),
        is_eof_pending: Cell::new(false),
        is_drained: Cell::new(false),
        backlog: RefCell::new(None),
        reminder: Reminder::default(),
    };
    channel.push(transform, mode)?;
    Ok(channel.name().into())
}

pub fn pop(interp: &Interp, words: &[Value]) -> TclResult {
    lookup(interp, &words[1])?.pop(Some(interp)).map(Value::from)
}

impl Transform {
    fn require(&self, method: &str) -> Result<(), Error> {
        if self.handler.has(method) { Ok(()) } else { Err(Error::new(format!("{method} not supported by Tcl driver"))) }
    }

    /// Runs a method that yields bytes. One that the script does not have yields none.
    fn ask(&self, method: &str, arguments: &[Value]) -> TclResult<Rc<Vec<u8>>> {
        Ok(if self.handler.has(method) { self.handler.call(method, arguments)?.as_byte_array() } else { Rc::default() })
    }

    /// Passes at most `size` bytes from below through the script. Returns false if the script allows none.
    fn produce(&self, layer: &Layer, mut size: usize) -> IoResult<bool> {
        if self.handler.has("limit?") {
            match self.handler.call("limit?", &[])?.as_i32()? {
                0 => return Ok(false),
                limit => size = size.min(usize::try_from(limit).unwrap_or(size)),
            }
        }
        let mut source = vec![0; size];
        let length = layer.require_below()?.read_raw(&mut source)?;
        source.truncate(length);
        self.is_eof_pending.set(length == 0);
        self.is_drained.set(length == 0);
        let bytes = if length == 0 { self.ask("drain", &[])? } else { self.ask("read", &[Value::byte_array(source)])? };
        self.produced.borrow_mut().extend(&*bytes);
        Ok(true)
    }

    fn clear(&self) {
        // The manual promises that the outcome of this method is ignored.
        let _ = self.ask("clear", &[]);
        self.produced.take();
        self.is_eof_pending.set(false);
        self.is_drained.set(false);
    }

    fn deliver(&self, layer: &Layer, mut backlog: Backlog) -> IoResult<usize> {
        while backlog.written < backlog.bytes.len() {
            match layer.require_below()?.write_raw(&backlog.bytes[backlog.written..]) {
                Ok(length) => backlog.written += length,
                Err(error) => {
                    self.backlog.replace(error.would_block().then_some(backlog));
                    return Err(error);
                }
            }
        }
        Ok(backlog.source_length)
    }

    fn drain_and_flush(&self, layer: &Layer) -> IoResult<()> {
        if !self.is_drained.get() {
            self.ask("drain", &[])?;
        }
        let bytes = self.ask("flush", &[])?;
        if layer.channel().is_some_and(|channel| channel.mode().contains(Mask::WRITE)) {
            self.deliver(layer, Backlog { source_length: 0, bytes, written: 0 })?;
        }
        Ok(())
    }
}

impl Driver for Transform {
    fn type_name(&self) -> &str {
        "tclrtransform"
    }

    fn input(&self, layer: &Rc<Layer>, buffer: &mut [u8]) -> IoResult<usize> {
        self.require("read")?;
        let may_wait = layer.channel().is_some_and(|channel| channel.is_blocking()) && !self.can_seek(layer);
        let mut length = 0;
        loop {
            while let Ok(more @ 1..) = self.produced.borrow_mut().read(&mut buffer[length..]) {
                length += more;
            }
            if length == buffer.len() || self.is_eof_pending.get() || layer.is_closed() || (length > 0 && may_wait) {
                break;
            }
            match self.produce(layer, buffer.len() - length) {
                Ok(true) => {}
                Err(error) if length == 0 || !error.would_block() => return Err(error),
                _ => break,
            }
        }
        if length == 0 {
            self.is_eof_pending.set(false);
        }
        Ok(length)
    }

    fn output(&self, layer: &Rc<Layer>, bytes: &[u8]) -> IoResult<usize> {
        self.require("write")?;
        if let Some(backlog) = self.backlog.take() {
            return self.deliver(layer, backlog);
        }
        if self.handler.has("clear") {
            self.clear();
        }
        let transformed = self.ask("write", &[Value::byte_array(bytes.to_vec())])?;
        self.deliver(layer, Backlog { source_length: bytes.len(), bytes: transformed, written: 0 })
    }

    fn close(&self, layer: &Rc<Layer>, _: Option<&Interp>) -> IoResult<()> {
        self.reminder.cancel();
        if !self.handler.can_finalize() {
            return Ok(());
        }
        let flushed = self.drain_and_flush(layer);
        let finalized = self.handler.call("finalize", &[]);
        flushed.and(finalized.map(drop).map_err(Into::into))
    }

    fn can_seek(&self, layer: &Rc<Layer>) -> bool {
        layer.below().is_some_and(|below| below.driver().can_seek(below))
    }

    fn seek(&self, layer: &Rc<Layer>, offset: i64, origin: Origin) -> IoResult<i64> {
        if (offset, origin) != (0, Origin::Current) {
            self.clear();
            self.ask("flush", &[])?;
        }
        let below = layer.require_below()?;
        below.driver().seek(below, offset, origin)
    }

    fn truncate(&self, layer: &Rc<Layer>, length: u64) -> IoResult<()> {
        let below = layer.require_below()?;
        below.driver().truncate(below, length)
    }

    fn watch(&self, layer: &Rc<Layer>, mask: Mask) {
        layer.below().inspect(|below| below.driver().watch(below, mask));
        let holds_input = self.is_eof_pending.get() || !self.produced.borrow().is_empty();
        self.reminder.set(layer, mask.contains(Mask::READ) && holds_input);
    }

    fn filter_events(&self, _: &Rc<Layer>, mask: Mask) -> Mask {
        self.reminder.cancel();
        mask
    }
}
