//! Channels whose driver is a script: `chan create` and `chan postevent`.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use std::sync::atomic::AtomicU64;

use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::{Error, Table, Value};

use super::handler::{Handler, Protocol, direction_names, parse_directions};
use crate::channel::{Channel, Driver, IoError, IoResult, Layer, Mask, Origin, bad_option, register};
use crate::posix::Errno;

static PROTOCOL: Protocol = Protocol {
    handle_prefix: "rc",
    next_number: AtomicU64::new(0),
    methods: &["blocking", "cget", "cgetall", "configure", "finalize", "initialize", "read", "seek", "watch", "write"],
    required: &["initialize", "finalize", "watch"],
};

/// The channels whose handlers run in an interpreter, wherever they are used.
#[derive(Default)]
struct Owned(RefCell<Table<Weak<Layer>>>);

struct Reflected {
    handler: Handler,
    mode: Mask,
    interest: Cell<Mask>,
}

pub fn create(interp: &Interp, words: &[Value]) -> TclResult {
    let mode = parse_directions(&words[1], "mode")?;
    let handler = Handler::initialize(interp, &PROTOCOL, &words[2], mode)?;
    for (direction, method) in [(Mask::READ, "read"), (Mask::WRITE, "write")] {
        if mode.contains(direction) && !handler.has(method) {
            return Err(handler.complaint(&format!("lacks a \"{method}\" method")).into());
        }
    }
    handler.require_with("cget", "cgetall")?;
    handler.require_with("cgetall", "cget")?;
    let handle = handler.handle.clone();
    let channel = Channel::create(&handle.to_string(), mode, Reflected { handler, mode, interest: Cell::default() });
    interp.extension::<Owned>().0.borrow_mut().insert(&handle, Rc::downgrade(&channel.top()));
    Ok(register(interp, &channel))
}

pub fn post_event(interp: &Interp, words: &[Value]) -> TclResult {
    let name = &words[1];
    let layer = interp.extension::<Owned>().0.borrow().get(name).and_then(Weak::upgrade).ok_or_else(|| {
        let code = ["TCL".into(), "LOOKUP".into(), "CHANNEL".into(), name.clone()];
        Error::new(format!("can not find reflected channel named \"{name}\"")).with_code(code)
    })?;
    let events = parse_directions(&words[2], "event")?;
    if !layer.driver_as::<Reflected>().is_some_and(|driver| driver.interest.get().contains(events)) {
        return Err(Error::new(format!("tried to post events channel \"{name}\" is not interested in")).into());
    }
    layer.notify(events);
    Ok(Value::empty())
}

/// A script reports an error number as `EAGAIN`, or as the number's negative.
fn transfer_error(exception: Exception) -> IoError {
    match exception.value().as_i32() {
        Ok(number @ ..0) => Errno(number.saturating_neg()).into(),
        _ if *exception.value() == "EAGAIN" => Errno::EAGAIN.into(),
        _ => exception.into(),
    }
}

impl Driver for Reflected {
    fn type_name(&self) -> &str {
        "tclrchannel"
    }

    fn input(&self, _: &Rc<Layer>, buffer: &mut [u8]) -> IoResult<usize> {
        let bytes = self.handler.call("read", &[buffer.len().into()]).map_err(transfer_error)?.as_byte_array();
        let target = buffer.get_mut(..bytes.len()).ok_or_else(|| Error::new("read delivered more than requested"))?;
        target.copy_from_slice(&bytes);
        Ok(bytes.len())
    }

    fn output(&self, _: &Rc<Layer>, bytes: &[u8]) -> IoResult<usize> {
        let written = self.handler.call("write", &[Value::byte_array(bytes.to_vec())]).map_err(transfer_error)?;
        match usize::try_from(written.as_i32()?) {
            Ok(0) if !bytes.is_empty() => Err(Error::new("write wrote nothing").into()),
            Ok(length) if length > bytes.len() => Err(Error::new("write wrote more than requested").into()),
            // A negative count drops the bytes without an error.
            length => Ok(length.unwrap_or(bytes.len())),
        }
    }

    fn close(&self, _: &Rc<Layer>, _: Option<&Interp>) -> IoResult<()> {
        if let Some(owner) = self.handler.owner() {
            owner.extension::<Owned>().0.borrow_mut().remove(&self.handler.handle);
        }
        if self.handler.can_finalize() {
            self.handler.call("finalize", &[])?;
        }
        Ok(())
    }

    fn can_seek(&self, _: &Rc<Layer>) -> bool {
        self.handler.has("seek")
    }

    fn seek(&self, _: &Rc<Layer>, offset: i64, origin: Origin) -> IoResult<i64> {
        let origin = ["start", "current", "end"][origin as usize];
        match self.handler.call("seek", &[offset.into(), origin.into()])?.as_int()? {
            ..0 => Err(Error::new("Tried to seek before origin").into()),
            position => Ok(position),
        }
    }

    fn set_blocking(&self, _: &Rc<Layer>, is_blocking: bool) -> IoResult<()> {
        if self.handler.has("blocking") {
            self.handler.call("blocking", &[is_blocking.into()])?;
        }
        Ok(())
    }

    fn watch(&self, _: &Rc<Layer>, mask: Mask) {
        let mask = mask & self.mode;
        if self.interest.replace(mask) != mask {
            // The manual promises that errors of this method are ignored.
            let _ = self.handler.call("watch", &[direction_names(mask)]);
        }
    }

    fn option(&self, _: &Rc<Layer>, _: Option<&Interp>, name: &Value) -> TclResult {
        if !self.handler.has("cget") {
            return Err(bad_option(name, &[]).into());
        }
        self.handler.call("cget", std::slice::from_ref(name))
    }

    fn options(&self, _: &Rc<Layer>, _: Option<&Interp>) -> TclResult<Vec<Value>> {
        if !self.handler.has("cgetall") {
            return Ok(Vec::new());
        }
        let list = self.handler.call("cgetall", &[])?.as_list()?;
        if list.len() % 2 == 1 {
            let (count, plural) = (list.len(), if list.len() == 1 { "" } else { "s" });
            let message = format!("Expected list with even number of elements, got {count} element{plural} instead");
            return Err(Error::new(message).into());
        }
        Ok(list.to_vec())
    }

    fn set_option(&self, _: &Rc<Layer>, _: Option<&Interp>, name: &Value, value: &Value) -> TclResult<()> {
        if !self.handler.has("configure") {
            return Err(bad_option(name, &[]).into());
        }
        self.handler.call("configure", &[name.clone(), value.clone()]).map(drop)
    }
}
