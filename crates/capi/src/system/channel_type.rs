//! `Tcl_ChannelType`. Programs call the procedures of any channel's type, so Pinion's own drivers have one too.

use std::ptr;
use std::rc::Rc;
use std::sync::Mutex;

use pinion_interp::Interp;
use pinion_system::channel::{IoResult, Layer, Mask};
use pinion_value::Value;

use super::channel_driver::raw;
use super::channels::{append_options, origin};
use super::posix::permanent;
use crate::boundary::{CLayout, ClientData, FromC, IntoC, Out, Pointer, TCL_ERROR, TCL_OK, c_text};
use crate::utility::dstring::DString;
use crate::utility::sync::locked;

type CloseProc = extern "C" fn(ClientData, Pointer) -> i32;
type CloseSideProc = extern "C" fn(ClientData, Pointer, i32) -> i32;
type InputProc = extern "C" fn(ClientData, *mut u8, i32, *mut i32) -> i32;
type OutputProc = extern "C" fn(ClientData, *const u8, i32, *mut i32) -> i32;
type SeekProc<Position> = extern "C" fn(ClientData, i64, i32, *mut i32) -> Position;
type SetOptionProc = extern "C" fn(ClientData, Pointer, *const u8, *const u8) -> i32;
type GetOptionProc = extern "C" fn(ClientData, Pointer, *const u8, *mut DString) -> i32;
type GetHandleProc = extern "C" fn(ClientData, i32, *mut isize) -> i32;
type ModeProc<Outcome> = extern "C" fn(ClientData, i32) -> Outcome;
type TruncateProc = extern "C" fn(ClientData, i64) -> i32;

/// Older versions of the structure are shorter: read their later fields only through [`ChannelType::since`].
#[repr(C)]
pub struct ChannelType {
    pub name: *const u8,
    /// A number from 2 to 5, or else the block-mode procedure of a type from before there were versions.
    version: Pointer,
    /// The number 1 says that `close_side` closes the whole channel too.
    close: Pointer,
    pub input: Option<InputProc>,
    pub output: Option<OutputProc>,
    pub seek: Option<SeekProc<i32>>,
    pub set_option: Option<SetOptionProc>,
    pub get_option: Option<GetOptionProc>,
    pub watch: Option<ModeProc<()>>,
    pub get_handle: Option<GetHandleProc>,
    pub close_side: Option<CloseSideProc>,
    block_mode: Option<ModeProc<i32>>,
    flush: Option<extern "C" fn(ClientData) -> i32>,
    filter_events: Option<ModeProc<i32>>,
    wide_seek: Option<SeekProc<i64>>,
    thread_action: Option<ModeProc<()>>,
    truncate: Option<TruncateProc>,
}

// SAFETY: a type is never written after it is made, and points only at static things.
unsafe impl Sync for ChannelType {}

impl CLayout for ChannelType {}

impl ChannelType {
    fn version(&self) -> usize {
        Some(self.version.addr()).filter(|version| (2..=5).contains(version)).unwrap_or(1)
    }

    fn since<T>(&self, version: usize, field: impl FnOnce() -> Option<T>) -> Option<T> {
        (self.version() >= version).then(field)?
    }

    pub fn whole_close(&self) -> Option<CloseProc> {
        // SAFETY: any other value is a close procedure.
        (self.close.addr() > 1).then(|| unsafe { FromC::from_c(self.close) })
    }
}

/// The instance data of one of Pinion's own layers is the layer.
fn layer_of(data: ClientData) -> Rc<Layer> {
    // SAFETY: only the procedures below call this, on the data that `Tcl_GetChannelInstanceData` gave.
    unsafe { Rc::from_c(data) }
}

fn count<T: TryInto<i64>>(layer: &Layer, outcome: IoResult<T>, errno: *mut i32) -> i64 {
    // SAFETY: a driver's caller gives a place for the error number.
    let errno = unsafe { Out::from_c(errno.cast()) };
    raw(layer, outcome)
        .0
        .map_err(|failure| errno.set(failure.0))
        .ok()
        .and_then(|count| count.try_into().ok())
        .unwrap_or(-1)
}

fn status(layer: &Layer, outcome: IoResult<()>) -> i32 {
    raw(layer, outcome).0.map_or_else(|errno| errno.0, |()| 0)
}

extern "C" fn input(data: ClientData, buffer: *mut u8, room: i32, errno: *mut i32) -> i32 {
    // SAFETY: the buffer has that much room.
    let (layer, buffer) = (layer_of(data), unsafe { FromC::from_c((buffer.cast(), room)) });
    count(&layer, layer.driver().input(&layer, buffer), errno) as i32
}

extern "C" fn output(data: ClientData, bytes: *const u8, length: i32, errno: *mut i32) -> i32 {
    // SAFETY: there are that many bytes.
    let (layer, bytes) = (layer_of(data), unsafe { FromC::from_c((bytes.cast_mut().cast(), length)) });
    count(&layer, layer.write_raw(bytes), errno) as i32
}

extern "C" fn wide_seek(data: ClientData, offset: i64, whence: i32, errno: *mut i32) -> i64 {
    let layer = layer_of(data);
    count(&layer, layer.driver().seek(&layer, offset, origin(whence)), errno)
}

extern "C" fn seek(data: ClientData, offset: i64, whence: i32, errno: *mut i32) -> i32 {
    wide_seek(data, offset, whence, errno) as i32
}

extern "C" fn set_option(data: ClientData, interp: Pointer, name: *const u8, value: *const u8) -> i32 {
    let layer = layer_of(data);
    // SAFETY: the interpreter is null or live, and the other two are C strings.
    unsafe {
        layer
            .driver()
            .set_option(&layer, FromC::from_c(interp), &c_text(name).into(), &c_text(value).into())
            .into_c(interp)
    }
}

extern "C" fn get_option(data: ClientData, interp: Pointer, name: *const u8, string: *mut DString) -> i32 {
    let layer = layer_of(data);
    // SAFETY: the interpreter is null or live, the name is null or a C string, and the dynamic string is initialised.
    unsafe {
        let (own, string) = (Option::<&Interp>::from_c(interp), &mut *string);
        match c_text(name) {
            b"" => layer.driver().options(&layer, own).map(|options| append_options(string, &options)),
            name => {
                layer.driver().option(&layer, own, &Value::from(name)).map(|value| _ = string.append(value.bytes()))
            }
        }
        .into_c(interp)
    }
}

extern "C" fn watch(data: ClientData, mask: i32) {
    let layer = layer_of(data);
    layer.driver().watch(&layer, Mask::from_bits_truncate(mask));
}

extern "C" fn get_handle(data: ClientData, direction: i32, descriptor: *mut isize) -> i32 {
    let layer = layer_of(data);
    let Some(number) = layer.driver().handle(&layer, Mask::from_bits_truncate(direction)) else {
        return TCL_ERROR;
    };
    // SAFETY: the caller gives a place for the handle.
    unsafe { descriptor.write(number as isize) };
    TCL_OK
}

extern "C" fn close_side(data: ClientData, interp: Pointer, side: i32) -> i32 {
    // SAFETY: the interpreter is null or live.
    let (layer, interp, side) = (layer_of(data), unsafe { FromC::from_c(interp) }, Mask::from_bits_truncate(side));
    status(
        &layer,
        if side.is_empty() {
            layer.driver().close(&layer, interp)
        } else {
            layer.driver().close_side(&layer, interp, side)
        },
    )
}

extern "C" fn block_mode(data: ClientData, mode: i32) -> i32 {
    let layer = layer_of(data);
    status(&layer, layer.driver().set_blocking(&layer, mode == 0))
}

extern "C" fn truncate(data: ClientData, length: i64) -> i32 {
    let layer = layer_of(data);
    status(&layer, layer.driver().truncate(&layer, length as u64))
}

pub fn type_of_native(layer: &Rc<Layer>) -> &'static ChannelType {
    static TYPES: Mutex<Vec<&ChannelType>> = Mutex::new(Vec::new());
    let (name, can_seek) = (permanent(layer.driver().type_name()).as_ptr().cast(), layer.driver().can_seek(layer));
    let mut types = locked(&TYPES);
    types.iter().copied().find(|kind| kind.name == name && kind.seek.is_some() == can_seek).unwrap_or_else(|| {
        let kind = Box::leak(Box::new(ChannelType {
            name,
            version: ptr::without_provenance_mut(5),
            close: ptr::without_provenance_mut(1),
            input: Some(input),
            output: Some(output),
            seek: can_seek.then_some(seek),
            set_option: Some(set_option),
            get_option: Some(get_option),
            watch: Some(watch),
            get_handle: Some(get_handle),
            close_side: Some(close_side),
            block_mode: Some(block_mode),
            flush: None,
            filter_events: None,
            wide_seek: can_seek.then_some(wide_seek),
            thread_action: None,
            truncate: Some(truncate),
        }));
        types.push(kind);
        kind
    })
}

pub fn Tcl_ChannelName(kind: &ChannelType) -> *const u8 {
    kind.name
}

pub fn Tcl_ChannelVersion(kind: &ChannelType) -> Pointer {
    ptr::without_provenance_mut(kind.version())
}

pub fn Tcl_ChannelCloseProc(kind: &ChannelType) -> Pointer {
    kind.close
}

pub fn Tcl_ChannelBlockModeProc(kind: &ChannelType) -> Option<ModeProc<i32>> {
    if kind.version.addr() > 5 {
        // SAFETY: a version that is no small number is a block-mode procedure.
        unsafe { FromC::from_c(kind.version) }
    } else {
        kind.since(2, || kind.block_mode)
    }
}

pub fn Tcl_ChannelClose2Proc(kind: &ChannelType) -> Option<CloseSideProc> {
    kind.close_side
}

pub fn Tcl_ChannelInputProc(kind: &ChannelType) -> Option<InputProc> {
    kind.input
}

pub fn Tcl_ChannelOutputProc(kind: &ChannelType) -> Option<OutputProc> {
    kind.output
}

pub fn Tcl_ChannelSeekProc(kind: &ChannelType) -> Option<SeekProc<i32>> {
    kind.seek
}

pub fn Tcl_ChannelSetOptionProc(kind: &ChannelType) -> Option<SetOptionProc> {
    kind.set_option
}

pub fn Tcl_ChannelGetOptionProc(kind: &ChannelType) -> Option<GetOptionProc> {
    kind.get_option
}

pub fn Tcl_ChannelWatchProc(kind: &ChannelType) -> Option<ModeProc<()>> {
    kind.watch
}

pub fn Tcl_ChannelGetHandleProc(kind: &ChannelType) -> Option<GetHandleProc> {
    kind.get_handle
}

pub fn Tcl_ChannelFlushProc(kind: &ChannelType) -> Option<extern "C" fn(ClientData) -> i32> {
    kind.since(2, || kind.flush)
}

pub fn Tcl_ChannelHandlerProc(kind: &ChannelType) -> Option<ModeProc<i32>> {
    kind.since(2, || kind.filter_events)
}

pub fn Tcl_ChannelWideSeekProc(kind: &ChannelType) -> Option<SeekProc<i64>> {
    kind.since(3, || kind.wide_seek)
}

pub fn Tcl_ChannelThreadActionProc(kind: &ChannelType) -> Option<ModeProc<()>> {
    kind.since(4, || kind.thread_action)
}

pub fn Tcl_ChannelTruncateProc(kind: &ChannelType) -> Option<TruncateProc> {
    kind.since(5, || kind.truncate)
}
