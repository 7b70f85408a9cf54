//! Opening channels on files, pipes, processes and sockets.

use std::os::fd::{FromRawFd, OwnedFd};
use std::rc::Rc;

use pinion_interp::{Exception, Interp, TclResult, message};
use pinion_system::channel::file::{self, OpenMode};
use pinion_system::channel::{self, Channel, Mask};
use pinion_system::process::{Captures, open_pipeline};
use pinion_system::{fs, socket};
use pinion_value::{Error, Value};

use super::call_c;
use super::channels::pointer;
use super::posix::with_errno;
use crate::boundary::{ClientData, Ignored, Object, Out, Pointer, with_terminator};

pub fn Tcl_FSOpenFileChannel(
    interp: Option<&Interp>,
    path: Object,
    mode: &[u8],
    permissions: i32,
) -> TclResult<Rc<Channel>> {
    with_errno(fs::open(interp, &path, OpenMode::parse(&mode.into())?, permissions as u32))
}

pub fn Tcl_OpenFileChannel(
    interp: Option<&Interp>,
    path: &[u8],
    mode: &[u8],
    permissions: i32,
) -> TclResult<Rc<Channel>> {
    Tcl_FSOpenFileChannel(interp, Object::new(&Value::boxed_text(path)), mode, permissions)
}

pub unsafe fn Tcl_MakeFileChannel(descriptor: Pointer, mode: Mask) -> Option<Rc<Channel>> {
    let number = Some(descriptor.addr() as i32).filter(|&number| number >= 0 && !mode.is_empty())?;
    // SAFETY: the caller gives the descriptor to the channel.
    Some(file::from_descriptor(unsafe { OwnedFd::from_raw_fd(number) }, mode))
}

pub unsafe fn Tcl_MakeTcpClientChannel(descriptor: Pointer) -> Rc<Channel> {
    // SAFETY: the caller gives the descriptor to the channel.
    socket::from_descriptor(unsafe { OwnedFd::from_raw_fd(descriptor.addr() as i32) }, Mask::READ_WRITE)
}

pub fn Tcl_CreatePipe(
    interp: &Interp,
    reading: Out<Pointer>,
    writing: Out<Pointer>,
    _flags: Ignored,
) -> Result<(), Error> {
    for (end, place) in file::pipe()?.iter().zip([reading, writing]) {
        channel::register(interp, end);
        place.set(pointer(end));
    }
    Ok(())
}

pub fn Tcl_OpenCommandChannel(interp: &Interp, words: Vec<&[u8]>, flags: i32) -> TclResult<Rc<Channel>> {
    let [input, output, errors, is_strict] = [2, 4, 8, 16].map(|flag| flags & flag != 0);
    let words: Vec<Value> = words.into_iter().map(Value::from).collect();
    with_errno(open_pipeline(interp, &words, Captures { input, output, errors }, is_strict))
}

pub fn Tcl_OpenTcpClient(
    interp: Option<&Interp>,
    port: i32,
    host: Option<&[u8]>,
    own_host: Option<&[u8]>,
    own_port: i32,
    is_async: bool,
) -> TclResult<Rc<Channel>> {
    let [host, own_host] = [host, own_host].map(|host| host.map(Value::from));
    let (remote, local) =
        (socket::Target { host: host.as_ref(), port }, socket::Target { host: own_host.as_ref(), port: own_port });
    with_errno(socket::connect(interp, remote, local, is_async))
}

pub fn Tcl_OpenTcpServer(
    interp: Option<&Interp>,
    port: i32,
    host: Option<&[u8]>,
    accept: extern "C" fn(ClientData, Pointer, *mut u8, i32),
    data: ClientData,
) -> TclResult<Rc<Channel>> {
    let acceptor = move |client: &Rc<Channel>, address: Value, port: u16| {
        call_c(|| accept(data, pointer(client), with_terminator(address.bytes()).as_mut_ptr(), port.into()));
    };
    with_errno(socket::listen(interp, host.map(Value::from).as_ref(), port, Box::new(acceptor)))
}

pub fn Tcl_GetOpenFile(
    interp: &Interp,
    name: &[u8],
    is_for_writing: bool,
    _checks_usage: Ignored,
    stream: Out<*mut libc::FILE>,
) -> TclResult<()> {
    let (direction, purpose, mode) =
        if is_for_writing { (Mask::WRITE, "writing", c"w") } else { (Mask::READ, "reading", c"r") };
    let refusal = |problem: Value, reason| {
        Exception::error(message!("\"", name, "\" ", problem)).with_code(["TCL", "VALUE", "CHANNEL", reason])
    };
    let channel = channel::lookup(interp, &name.into())?;
    if !channel.mode().contains(direction) {
        return Err(refusal(
            message!("wasn't opened for ", purpose),
            if is_for_writing { "NOT_WRITABLE" } else { "NOT_READABLE" },
        ));
    }
    // SAFETY: the mode is a C string, and the call checks the descriptor.
    let file = channel.handle(direction).map(|descriptor| unsafe { libc::fdopen(descriptor, mode.as_ptr()) });
    stream.set(
        file.filter(|file| !file.is_null())
            .ok_or_else(|| refusal("cannot be used to get a FILE *".into(), "NO_DESCRIPTOR"))?,
    );
    Ok(())
}
