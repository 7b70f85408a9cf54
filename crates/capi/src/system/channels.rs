//! Using channels. A `Tcl_Channel` is the address of one [`Layer`], and most functions act on its whole channel.

use std::cell::Cell;
use std::ffi::CString;
use std::rc::Rc;

use pinion_interp::{Exception, Interp, TclResult};
use pinion_system::channel::{self, Channel, IoError, IoResult, Layer, Mask, Origin, Standard};
use pinion_system::event::Key;
use pinion_system::posix::Errno;
use pinion_value::{Dict, Error, Value, text};

use super::call_c;
use super::events::{Callback, FlagsCallback};
use super::posix::{Syscall, Tcl_SetErrno, with_errno};
use crate::boundary::{ClientData, Held, Ignored, Object, Out, Pointer, TCL_ERROR, TCL_OK, Target, c_length};
use crate::interp::Handle;
use crate::utility::dstring::{DString, Tcl_DStringAppendElement};

from_c! {
    [] Pointer => Rc<Layer>: |raw| Rc::clone(&std::mem::ManuallyDrop::new(Rc::from_raw(raw.cast())));
    [] Pointer => Rc<Channel>: |raw| Rc::<Layer>::from_c(raw).channel().expect("the channel has been closed");
    [] Pointer => Option<Rc<Channel>>: |raw| (!raw.is_null()).then(|| Rc::from_c(raw));
}

into_c! {
    [] Rc<Layer> => Pointer: |layer| Rc::as_ptr(&layer).cast_mut().cast();
    [] Rc<Channel> => Pointer: |channel| pointer(&channel);
}

/// The bottom layer is the one that lasts as long as the channel.
pub fn pointer(channel: &Channel) -> Pointer {
    Rc::as_ptr(&channel.bottom()).cast_mut().cast()
}

/// What only C keeps for a channel.
struct Extra {
    name: CString,
    /// Return options and then a message, from `Tcl_SetChannelError`.
    error: Cell<Option<Value>>,
}

fn extra(channel: &Channel) -> &Extra {
    let new =
        || Box::new(Extra { name: CString::new(channel.name()).unwrap_or_default(), error: Cell::new(None) }) as _;
    channel.extension.get_or_init(new).downcast_ref().expect("nothing else extends a channel")
}

/// The exception that a list of return options and a message stands for.
pub fn exception_of(description: &Value) -> Exception {
    let words = description.as_list().unwrap_or_default();
    let exception = Exception::error(words.last().filter(|_| words.len() % 2 == 1).cloned().unwrap_or_default());
    Dict::from_pairs(&words).get("-errorcode").into_iter().cloned().fold(exception, Exception::with_error_code)
}

/// Why a C driver has failed: the error that it has left with the channel, or else the error number.
pub fn driver_failure(layer: &Layer, errno: i32) -> IoError {
    let left = layer.channel().filter(|_| errno != libc::EAGAIN).and_then(|channel| extra(&channel).error.take());
    left.map_or(IoError::Posix(Errno(errno)), |description| exception_of(&description).into())
}

/// The outcome of a transfer as C sees it. A driver's own error is left with the channel.
pub fn transferred<T>(channel: &Channel, outcome: IoResult<T>) -> Syscall<T> {
    Syscall(outcome.map_err(|error| {
        if let IoError::Raised(exception) = &error {
            let description = Value::list(["-errorcode".into(), exception.error_code(), exception.value().clone()]);
            extra(channel).error.set(Some(description));
        }
        error.errno()
    }))
}

/// The same for the functions that return a completion code.
fn completed(channel: &Channel, outcome: IoResult<()>) -> i32 {
    transferred(channel, outcome).0.map_err(|errno| Tcl_SetErrno(errno.0)).map_or(TCL_ERROR, |()| TCL_OK)
}

pub fn Tcl_SetChannelError(channel: Rc<Channel>, description: Option<Value>) {
    extra(&channel).error.set(description);
}

pub fn Tcl_GetChannelError(channel: Rc<Channel>, description: Out<Held>) {
    description.set(extra(&channel).error.take().map_or(Held::NULL, Held::counted));
}

/// What a driver's close procedure has left with `Tcl_SetChannelErrorInterp`.
#[derive(Default)]
pub struct CloseError(pub Cell<Option<Value>>);

pub fn Tcl_SetChannelErrorInterp(interp: &Interp, description: Option<Value>) {
    interp.extension::<CloseError>().0.set(description);
}

pub fn Tcl_GetChannelErrorInterp(interp: &Interp, description: Out<Held>) {
    description.set(interp.extension::<CloseError>().0.take().map_or(Held::NULL, Held::counted));
}

pub fn Tcl_GetChannel(interp: &Interp, name: &[u8], mode: Out<i32>) -> Result<Rc<Channel>, Error> {
    channel::lookup(interp, &name.into()).inspect(|channel| mode.set(channel.mode().bits()))
}

pub fn Tcl_GetChannelNamesEx(handle: Option<&Handle>, pattern: Option<&[u8]>) {
    if let Some(handle) = handle {
        handle.replace_result(channel::names(handle, pattern.map(Value::from).as_ref()));
    }
}

pub fn Tcl_GetChannelNames(handle: Option<&Handle>) {
    Tcl_GetChannelNamesEx(handle, None);
}

pub fn Tcl_IsChannelExisting(name: &[u8]) -> bool {
    channel::exists(name)
}

pub fn Tcl_RegisterChannel(interp: Option<&Interp>, channel: Rc<Channel>) {
    interp.map_or_else(|| channel.hold(), |interp| drop(channel::register(interp, &channel)));
}

pub fn Tcl_UnregisterChannel(interp: Option<&Interp>, channel: Rc<Channel>) -> TclResult<()> {
    match interp {
        Some(interp) => channel::unregister(interp, &channel),
        None => {
            channel.let_go();
            channel.close_if_abandoned(None)
        }
    }
}

pub fn Tcl_DetachChannel(interp: Option<&Interp>, channel: Rc<Channel>) -> i32 {
    match interp {
        _ if Standard::of(&channel).is_some() => return TCL_ERROR,
        Some(interp) if !channel::detach(interp, &channel) => return TCL_ERROR,
        Some(_) => {}
        None => channel.let_go(),
    }
    TCL_OK
}

pub fn Tcl_IsChannelRegistered(interp: &Interp, channel: Rc<Channel>) -> bool {
    channel::is_registered(interp, &channel)
}

pub fn Tcl_IsChannelShared(channel: Rc<Channel>) -> bool {
    channel.holders() > 1
}

fn standard(kind: i32) -> Option<Standard> {
    Standard::ALL.into_iter().find(|&standard| kind == 2 << standard as i32)
}

pub fn Tcl_GetStdChannel(kind: i32) -> Option<Rc<Channel>> {
    standard(kind)?.get()
}

pub fn Tcl_SetStdChannel(channel: Option<Rc<Channel>>, kind: i32) {
    if let Some(standard) = standard(kind) {
        standard.set(channel);
    }
}

pub fn Tcl_IsStandardChannel(channel: Rc<Channel>) -> bool {
    Standard::of(&channel).is_some()
}

pub fn Tcl_Close(interp: Option<&Interp>, channel: Option<Rc<Channel>>) -> TclResult<()> {
    channel.map_or(Ok(()), |channel| with_errno(channel.close(interp)))
}

pub fn Tcl_CloseEx(interp: Option<&Interp>, channel: Option<Rc<Channel>>, side: Mask) -> TclResult<()> {
    match channel {
        Some(channel) if !side.is_empty() => channel.close_side(interp, side),
        channel => Tcl_Close(interp, channel),
    }
}

/// Between the two calls no thread's list holds the channel, so C does.
pub fn Tcl_CutChannel(channel: Rc<Channel>) {
    if channel.is_in_this_thread() {
        channel.leave_thread();
        // Threads share no values.
        extra(&channel).error.take();
        std::mem::forget(channel);
    }
}

pub unsafe fn Tcl_SpliceChannel(channel: Rc<Channel>) {
    if !channel.is_in_this_thread() {
        channel.join_thread();
        // SAFETY: the caller has cut the channel, which left it this reference.
        unsafe { Rc::decrement_strong_count(Rc::as_ptr(&channel)) };
    }
}

pub fn Tcl_GetChannelThread(channel: Rc<Channel>) -> Option<Pointer> {
    channel.is_in_this_thread().then(crate::process::threads::Tcl_GetCurrentThread)
}

pub fn Tcl_GetChannelName(channel: Rc<Channel>) -> *const std::ffi::c_char {
    extra(&channel).name.as_ptr()
}

pub fn Tcl_GetChannelMode(channel: Rc<Channel>) -> i32 {
    channel.mode().bits()
}

pub fn Tcl_GetChannelHandle(channel: Rc<Channel>, direction: Mask, descriptor: Out<isize>) -> i32 {
    channel.handle(direction).inspect(|&number| descriptor.set(number as isize)).map_or(TCL_ERROR, |_| TCL_OK)
}

pub fn Tcl_GetChannelBufferSize(channel: Rc<Channel>) -> usize {
    channel.buffer_size()
}

pub fn Tcl_SetChannelBufferSize(channel: Rc<Channel>, size: i32) {
    channel.set_buffer_size(size.into());
}

pub fn append_options(string: &mut DString, options: &[Value]) {
    options.iter().for_each(|word| _ = Tcl_DStringAppendElement(string, word.bytes()));
}

pub fn Tcl_GetChannelOption(
    interp: Option<&Interp>,
    channel: Rc<Channel>,
    name: &[u8],
    string: &mut DString,
) -> TclResult<()> {
    match name {
        b"" => append_options(string, &channel.options(interp)?),
        _ => _ = string.append(channel.option(interp, &name.into())?.bytes()),
    }
    Ok(())
}

pub fn Tcl_SetChannelOption(interp: Option<&Interp>, channel: Rc<Channel>, name: &[u8], value: &[u8]) -> TclResult<()> {
    channel.set_option(interp, &name.into(), &value.into())
}

pub fn Tcl_BadChannelOption(_interp: Ignored, name: &[u8], own: &[u8]) -> Result<(), Error> {
    let own: Vec<String> = Value::from(own).as_list()?.iter().map(Value::to_string).collect();
    Tcl_SetErrno(libc::EINVAL);
    Err(channel::bad_option(&name.into(), &own.iter().map(String::as_str).collect::<Vec<_>>()))
}

pub fn Tcl_Read(channel: Rc<Channel>, buffer: &mut [u8]) -> Syscall<usize> {
    let bytes = channel.read_bytes(buffer.len());
    transferred(&channel, bytes.inspect(|bytes| buffer[..bytes.len()].copy_from_slice(bytes)).map(|bytes| bytes.len()))
}

pub fn Tcl_ReadChars(channel: Rc<Channel>, target: Target, limit: i32, appends: bool) -> Syscall<usize> {
    let mut target = target.unshared("Tcl_ReadChars");
    let read = channel.read(limit.try_into().unwrap_or(usize::MAX)).and_then(|text| {
        let length = text.char_len();
        if appends {
            target.append_value(&text)?
        } else {
            target.assign(text)
        }
        Ok(length)
    });
    transferred(&channel, read)
}

/// Gives a line to `keep` and counts its characters. The end of the input is -1, but no error.
fn read_line(channel: &Channel, keep: impl FnOnce(&[u8])) -> Syscall<i32> {
    let length = channel.read_line().and_then(|line| match line {
        Some(line) => {
            keep(line.text.bytes());
            Ok(c_length(text::count(line.text.bytes())))
        }
        None if channel.is_blocked() => Err(Errno(libc::EAGAIN).into()),
        None => Ok(-1),
    });
    transferred(channel, length)
}

pub fn Tcl_GetsObj(channel: Rc<Channel>, target: Target) -> Syscall<i32> {
    read_line(&channel, |line| target.unshared("Tcl_GetsObj").append_text(line))
}

pub fn Tcl_Gets(channel: Rc<Channel>, string: &mut DString) -> Syscall<i32> {
    read_line(&channel, |line| _ = string.append(line))
}

pub fn Tcl_Ungets(channel: Rc<Channel>, bytes: &[u8], at_end: bool) -> Syscall<usize> {
    transferred(&channel, channel.unread(bytes, at_end).map(|()| bytes.len()))
}

pub fn Tcl_Write(channel: Rc<Channel>, bytes: &[u8]) -> Syscall<usize> {
    transferred(&channel, channel.write_bytes(bytes).map(|()| bytes.len()))
}

pub fn Tcl_WriteChars(channel: Rc<Channel>, text: &[u8]) -> Syscall<usize> {
    transferred(&channel, channel.write_text(text).map(|()| text.len()))
}

pub fn Tcl_WriteObj(channel: Rc<Channel>, value: Object) -> Syscall<usize> {
    let length = if channel.encoding().is_none() { value.as_byte_array().len() } else { value.bytes().len() };
    transferred(&channel, channel.write_value(&value, false).map(|()| length))
}

pub fn Tcl_Flush(channel: Rc<Channel>) -> i32 {
    completed(&channel, channel.flush())
}

pub fn origin(whence: i32) -> Origin {
    match whence {
        libc::SEEK_SET => Origin::Start,
        libc::SEEK_CUR => Origin::Current,
        _ => Origin::End,
    }
}

pub fn Tcl_Seek(channel: Rc<Channel>, offset: i64, whence: i32) -> Syscall<i64> {
    transferred(&channel, channel.seek(offset, origin(whence)))
}

pub fn Tcl_Tell(channel: Rc<Channel>) -> Syscall<i64> {
    transferred(&channel, channel.tell())
}

pub fn Tcl_SeekOld(channel: Rc<Channel>, offset: i32, whence: i32) -> Syscall<i32> {
    Syscall(Tcl_Seek(channel, offset.into(), whence).0.map(|position| position as i32))
}

pub fn Tcl_TellOld(channel: Rc<Channel>) -> Syscall<i32> {
    Syscall(Tcl_Tell(channel).0.map(|position| position as i32))
}

pub fn Tcl_TruncateChannel(channel: Rc<Channel>, length: i64) -> i32 {
    completed(&channel, length.try_into().map_or(Err(Errno::EINVAL.into()), |length| channel.truncate(length)))
}

pub fn Tcl_Eof(channel: Rc<Channel>) -> bool {
    channel.is_eof()
}

pub fn Tcl_InputBlocked(channel: Rc<Channel>) -> bool {
    channel.is_blocked()
}

pub fn Tcl_InputBuffered(channel: Rc<Channel>) -> usize {
    channel.pending_input()
}

pub fn Tcl_OutputBuffered(channel: Rc<Channel>) -> usize {
    channel.pending_output()
}

pub fn Tcl_CreateChannelHandler(channel: Rc<Channel>, mask: Mask, callback: FlagsCallback, data: ClientData) {
    channel
        .set_handler(Key(callback as usize, data.addr()), mask, move |ready| call_c(|| callback(data, ready.bits())));
}

pub fn Tcl_DeleteChannelHandler(channel: Rc<Channel>, callback: Pointer, data: ClientData) {
    channel.remove_handler(Key(callback.addr(), data.addr()));
}

pub fn Tcl_ClearChannelHandlers(channel: Rc<Channel>) {
    channel.clear_handlers();
}

pub fn Tcl_CreateCloseHandler(channel: Rc<Channel>, callback: Callback, data: ClientData) {
    channel.add_close_handler(Key(callback as usize, data.addr()), move || call_c(|| callback(data)));
}

pub fn Tcl_DeleteCloseHandler(channel: Rc<Channel>, callback: Pointer, data: ClientData) {
    channel.remove_close_handler(Key(callback.addr(), data.addr()));
}
