//! Channel drivers written in C, and what they call on the layers around them.

use std::ptr;
use std::rc::Rc;

use pinion_interp::{Interp, TclResult};
use pinion_system::channel::{Channel, Driver, IoError, IoResult, Layer, Mask, Origin, bad_option};
use pinion_system::posix::Errno;
use pinion_value::Value;

use super::channel_type::{
    ChannelType, Tcl_ChannelBlockModeProc, Tcl_ChannelHandlerProc, Tcl_ChannelThreadActionProc,
    Tcl_ChannelTruncateProc, Tcl_ChannelWideSeekProc, type_of_native,
};
use super::channels::{CloseError, driver_failure, exception_of, transferred};
use super::posix::Syscall;
use super::{call_c, call_with_interp};
use crate::boundary::{ClientData, Ignored, Pointer, TCL_OK, c_text, with_terminator};
use crate::utility::dstring::DString;

struct CDriver {
    kind: &'static ChannelType,
    data: ClientData,
    name: String,
}

/// Calls a procedure that returns a count, or -1 with an error number.
fn counted<T: Into<i64>>(layer: &Layer, procedure: impl FnOnce(*mut i32) -> T) -> IoResult<i64> {
    let mut errno = 0;
    let count = call_c(|| procedure(&raw mut errno)).into();
    if count < 0 { Err(driver_failure(layer, errno)) } else { Ok(count) }
}

/// Calls a procedure that returns zero or an error number.
fn checked(layer: &Layer, procedure: impl FnOnce() -> i32) -> IoResult<()> {
    match call_c(procedure) {
        0 => Ok(()),
        errno => Err(driver_failure(layer, errno)),
    }
}

impl CDriver {
    fn new(kind: &'static ChannelType, data: ClientData) -> CDriver {
        CDriver {
            kind,
            data,
            // SAFETY: a type's name is a C string.
            name: String::from_utf8_lossy(unsafe { c_text(kind.name) }).into_owned(),
        }
    }

    /// Calls a close procedure, whose message in the interpreter says more than its error number.
    fn closing(&self, interp: Option<&Interp>, close: impl FnOnce(Pointer) -> i32) -> IoResult<()> {
        let mut errno = 0;
        let completion = call_with_interp(interp, |interp| {
            errno = close(interp);
            (errno != 0).into()
        });
        if let Some(description) = interp.and_then(|interp| interp.existing_extension::<CloseError>()?.0.take()) {
            return Err(exception_of(&description).into());
        }
        completion.map(drop).map_err(
            |error| {
                if error.value().is_empty() { IoError::Posix(Errno(errno)) } else { error.into() }
            },
        )
    }

    fn read_options(&self, interp: Option<&Interp>, name: *const u8) -> Option<TclResult> {
        let get = self.kind.get_option?;
        Some(DString::with(|string| {
            call_with_interp(interp, |interp| get(self.data, interp, name, string)).map(|_| string.bytes().into())
        }))
    }
}

impl Driver for CDriver {
    fn type_name(&self) -> &str {
        &self.name
    }

    fn input(&self, layer: &Rc<Layer>, buffer: &mut [u8]) -> IoResult<usize> {
        let (input, room) = (self.kind.input.ok_or(Errno::EINVAL)?, buffer.len().try_into().unwrap_or(i32::MAX));
        counted(layer, |errno| input(self.data, buffer.as_mut_ptr(), room, errno)).map(|count| count as usize)
    }

    fn output(&self, layer: &Rc<Layer>, bytes: &[u8]) -> IoResult<usize> {
        let (output, length) = (self.kind.output.ok_or(Errno::EINVAL)?, bytes.len().try_into().unwrap_or(i32::MAX));
        counted(layer, |errno| output(self.data, bytes.as_ptr(), length, errno)).map(|count| count as usize)
    }

    fn close(&self, _: &Rc<Layer>, interp: Option<&Interp>) -> IoResult<()> {
        match (self.kind.whole_close(), self.kind.close_side) {
            (Some(close), _) => self.closing(interp, |interp| close(self.data, interp)),
            (None, Some(close)) => self.closing(interp, |interp| close(self.data, interp, 0)),
            (None, None) => Ok(()),
        }
    }

    fn close_side(&self, _: &Rc<Layer>, interp: Option<&Interp>, side: Mask) -> IoResult<()> {
        let unsupported =
            || pinion_value::Error::new(format!("half-close of channels not supported by {}s", self.name));
        let close = self.kind.close_side.ok_or_else(unsupported)?;
        self.closing(interp, |interp| close(self.data, interp, side.bits()))
    }

    fn can_seek(&self, _: &Rc<Layer>) -> bool {
        self.kind.seek.is_some()
    }

    fn seek(&self, layer: &Rc<Layer>, offset: i64, origin: Origin) -> IoResult<i64> {
        match (Tcl_ChannelWideSeekProc(self.kind), self.kind.seek) {
            (Some(seek), _) => counted(layer, |errno| seek(self.data, offset, origin as i32, errno)),
            (None, Some(seek)) => counted(layer, |errno| seek(self.data, offset, origin as i32, errno)),
            (None, None) => Err(Errno::EINVAL.into()),
        }
    }

    fn truncate(&self, layer: &Rc<Layer>, length: u64) -> IoResult<()> {
        let truncate = Tcl_ChannelTruncateProc(self.kind).ok_or(Errno::EINVAL)?;
        checked(layer, || truncate(self.data, length as i64))
    }

    fn set_blocking(&self, layer: &Rc<Layer>, is_blocking: bool) -> IoResult<()> {
        Tcl_ChannelBlockModeProc(self.kind)
            .map_or(Ok(()), |set| checked(layer, || set(self.data, (!is_blocking).into())))
    }

    fn watch(&self, _: &Rc<Layer>, mask: Mask) {
        self.kind.watch.inspect(|watch| call_c(|| watch(self.data, mask.bits())));
    }

    fn filter_events(&self, _: &Rc<Layer>, mask: Mask) -> Mask {
        let filter = Tcl_ChannelHandlerProc(self.kind);
        filter.map_or(mask, |filter| Mask::from_bits_truncate(call_c(|| filter(self.data, mask.bits()))))
    }

    fn handle(&self, _: &Rc<Layer>, direction: Mask) -> Option<i32> {
        let mut descriptor = 0;
        (self.kind.get_handle?(self.data, direction.bits(), &raw mut descriptor) == TCL_OK).then_some(descriptor as i32)
    }

    fn option(&self, _: &Rc<Layer>, interp: Option<&Interp>, name: &Value) -> TclResult {
        self.read_options(interp, with_terminator(name.bytes()).as_ptr())
            .unwrap_or_else(|| Err(bad_option(name, &[]).into()))
    }

    fn options(&self, _: &Rc<Layer>, interp: Option<&Interp>) -> TclResult<Vec<Value>> {
        Ok(self.read_options(interp, ptr::null()).transpose()?.unwrap_or_default().as_list()?.to_vec())
    }

    fn set_option(&self, _: &Rc<Layer>, interp: Option<&Interp>, name: &Value, value: &Value) -> TclResult<()> {
        let set = self.kind.set_option.ok_or_else(|| bad_option(name, &[]))?;
        let [name, value] = [name, value].map(|text| with_terminator(text.bytes()));
        call_with_interp(interp, |interp| set(self.data, interp, name.as_ptr(), value.as_ptr())).map(drop)
    }

    fn change_thread(&self, _: &Rc<Layer>, is_entering: bool) {
        Tcl_ChannelThreadActionProc(self.kind).inspect(|act| act(self.data, (!is_entering).into()));
    }
}

pub fn Tcl_CreateChannel(kind: &'static ChannelType, name: &[u8], data: ClientData, mode: Mask) -> Rc<Channel> {
    Channel::create(&pinion_value::text::to_utf8(name), mode, CDriver::new(kind, data))
}

pub fn Tcl_StackChannel(
    _interp: Ignored,
    kind: &'static ChannelType,
    data: ClientData,
    mode: Mask,
    channel: Rc<Channel>,
) -> TclResult<Rc<Layer>> {
    channel.push(CDriver::new(kind, data), mode)
}

pub fn Tcl_UnstackChannel(interp: Option<&Interp>, channel: Rc<Channel>) -> TclResult<()> {
    channel.pop(interp)
}

pub fn Tcl_GetTopChannel(channel: Rc<Channel>) -> Rc<Layer> {
    channel.top()
}

pub fn Tcl_GetStackedChannel(layer: Rc<Layer>) -> Option<Rc<Layer>> {
    layer.below().cloned()
}

pub fn Tcl_GetChannelType(layer: Rc<Layer>) -> &'static ChannelType {
    layer.driver_as::<CDriver>().map_or_else(|| type_of_native(&layer), |own| own.kind)
}

pub fn Tcl_GetChannelInstanceData(layer: Rc<Layer>) -> ClientData {
    layer.driver_as::<CDriver>().map_or(Rc::as_ptr(&layer).cast_mut().cast(), |own| own.data)
}

pub fn Tcl_NotifyChannel(layer: Rc<Layer>, ready: Mask) {
    layer.notify(ready);
}

pub fn Tcl_ChannelBuffered(layer: Rc<Layer>) -> usize {
    layer.read_ahead()
}

pub(super) fn raw<T>(layer: &Layer, outcome: IoResult<T>) -> Syscall<T> {
    layer.channel().map_or(Syscall(Err(Errno::EINVAL)), |channel| transferred(&channel, outcome))
}

pub fn Tcl_ReadRaw(layer: Rc<Layer>, buffer: &mut [u8]) -> Syscall<usize> {
    raw(&layer, layer.read_raw(buffer))
}

pub fn Tcl_WriteRaw(layer: Rc<Layer>, bytes: &[u8]) -> Syscall<usize> {
    raw(&layer, layer.write_raw(bytes))
}
