//! Encodings: converting with them, and defining them in C.

use std::cell::Cell;
use std::ffi::{CStr, CString};
use std::sync::{Mutex, MutexGuard};

use pinion_system::encoding::{self, Codec, Encoding, Progress, Request, State, Status};
use pinion_value::{Error, Value};

use super::posix::permanent;
use crate::boundary::{CLayout, ClientData, FromC, Held, Ignored, Object, Out, Pointer, TCL_ERROR, TCL_OK, c_text};
use crate::interp::Handle;
use crate::utility::dstring::{DString, Tcl_DStringSetLength};
use crate::utility::sync::locked;

const START: i32 = 1;
const END: i32 = 2;
const STOP_ON_ERROR: i32 = 4;
const NO_TERMINATOR: i32 = 8;
const CHAR_LIMIT: i32 = 0x10;
const NO_SPACE: i32 = -4;
const STATUS_CODES: [(Status, i32); 5] = [
    (Status::Done, 0),
    (Status::Incomplete, -1),
    (Status::Malformed, -2),
    (Status::Unrepresentable, -3),
    (Status::NoSpace, NO_SPACE),
];

/// A `Tcl_Encoding`. There is one for each encoding that C has seen, and only those that C has defined ever go.
pub struct EncodingHandle {
    encoding: Encoding,
    name: CString,
    /// How many references C holds, if it has defined the encoding.
    references: Option<usize>,
}

from_c! {
    [] Pointer => Encoding: |raw| raw.cast::<EncodingHandle>().as_ref().map_or_else(encoding::system, |handle| handle.encoding.clone());
}

#[allow(clippy::vec_box, reason = "C holds their addresses")]
fn handles() -> MutexGuard<'static, Vec<Box<EncodingHandle>>> {
    static HANDLES: Mutex<Vec<Box<EncodingHandle>>> = Mutex::new(Vec::new());
    locked(&HANDLES)
}

/// Takes a reference for C. `references` is what a new handle starts with.
fn acquire(encoding: Encoding, references: Option<usize>) -> *const EncodingHandle {
    let mut handles = handles();
    let position =
        handles.iter().position(|handle| handle.encoding.address() == encoding.address()).unwrap_or_else(|| {
            handles.push(Box::new(EncodingHandle {
                name: CString::new(encoding.name()).unwrap_or_default(),
                encoding,
                references,
            }));
            handles.len() - 1
        });
    handles[position].references.iter_mut().for_each(|count| *count += 1);
    &raw const *handles[position]
}

pub fn Tcl_GetEncoding(_interp: Ignored, name: Option<&[u8]>) -> Result<*const EncodingHandle, Error> {
    name.map_or_else(|| Ok(encoding::system()), encoding::find).map(|encoding| acquire(encoding, None))
}

pub fn Tcl_GetEncodingFromObj(interp: Ignored, name: Object, result: Out<*const EncodingHandle>) -> Result<(), Error> {
    Tcl_GetEncoding(interp, Some(name.bytes())).map(|handle| result.set(handle))
}

pub fn Tcl_FreeEncoding(address: *const EncodingHandle) {
    let is_last = |handle: &mut Box<EncodingHandle>| {
        std::ptr::eq(&**handle, address)
            && handle.references.as_mut().is_some_and(|count| std::mem::replace(count, *count - 1) == 1)
    };
    let freed = handles().extract_if(.., is_last).next();
    freed.inspect(|handle| encoding::unregister(&handle.encoding));
}

pub unsafe fn Tcl_GetEncodingName(handle: *const EncodingHandle) -> &'static CStr {
    // SAFETY: the handle is null or live, and C uses the name no longer than the encoding.
    unsafe { handle.as_ref() }.map_or_else(|| permanent(encoding::system().name()), |handle| &handle.name)
}

pub fn Tcl_GetEncodingNames(handle: &Handle) {
    handle.replace_result(Value::list(encoding::names()));
}

pub fn Tcl_SetSystemEncoding(_interp: Ignored, name: &[u8]) -> Result<(), Error> {
    (if name.is_empty() { Ok(Encoding::latin1()) } else { encoding::find(name) }).map(encoding::set_system)
}

pub fn Tcl_GetEncodingNameFromEnvironment(string: &mut DString) -> *mut u8 {
    string.initialize().append(encoding::name_from_environment().as_bytes())
}

/// The list lasts until the next call.
pub fn Tcl_GetEncodingSearchPath() -> Held {
    thread_local!(static LATEST: Cell<Value> = Cell::default());
    let mut path = encoding::search_path();
    let held = Held::by(&mut path);
    LATEST.set(path);
    held
}

pub fn Tcl_SetEncodingSearchPath(path: Object) -> i32 {
    encoding::set_search_path(&path).map_or(TCL_ERROR, |()| TCL_OK)
}

pub fn Tcl_GetDefaultEncodingDir() -> Option<&'static CStr> {
    encoding::search_path().as_list().ok()?.first().map(|folder| permanent(folder.bytes()))
}

pub fn Tcl_SetDefaultEncodingDir(folder: &[u8]) {
    let mut path = encoding::search_path().as_list().unwrap_or_default();
    path.splice(0..0, &[folder.into()]);
    _ = encoding::set_search_path(&path.into());
}

/// # Safety
/// `start` is null, or has `length` bytes, or if that is negative ends with `null_size` zero bytes.
unsafe fn source<'a>(start: Pointer, length: i32, null_size: usize) -> &'a [u8] {
    // SAFETY: the caller's promise.
    unsafe {
        let is_wide = length < 0 && null_size == 2 && !start.is_null();
        let units = || (0..).take_while(|&at| start.cast::<u16>().add(at).read_unaligned() != 0).count();
        FromC::from_c((start, if is_wide { 2 * units() as i32 } else { length }))
    }
}

type Direction = fn(&(dyn Codec + 'static), &[u8], Request, &mut State, &mut Vec<u8>) -> Progress;

/// What both directions of a conversion into C's own buffer are given.
struct Conversion {
    flags: i32,
    state: Out<State>,
    buffer: Out<u8>,
    room: i32,
    /// How many bytes were read and written, and how many characters.
    counts: [Out<i32>; 3],
}

impl Conversion {
    fn run(self, encoding: &Encoding, direction: Direction, source: &[u8], null_size: usize) -> i32 {
        let flags = if self.state.is_wanted() { self.flags } else { self.flags | START | END };
        let [read, written, chars] = self.counts;
        let Some(max_bytes) = (self.room.max(0) as usize).checked_sub(null_size) else {
            [read, written, chars].iter().for_each(|count| count.set(0));
            return NO_SPACE;
        };
        let max_chars = if flags & CHAR_LIMIT != 0 && chars.is_wanted() { chars.get() as usize } else { usize::MAX };
        let request = Request {
            at_start: flags & START != 0,
            at_end: flags & END != 0,
            stop_on_error: flags & STOP_ON_ERROR != 0,
            max_chars,
            max_bytes,
        };
        let (mut state, mut target) = (if request.at_start { State::default() } else { self.state.get() }, Vec::new());
        let progress = direction(&**encoding, source, request, &mut state, &mut target);
        target.truncate(max_bytes);
        self.state.set(state);
        read.set(progress.read as i32);
        written.set(target.len() as i32);
        chars.set(progress.chars as i32);
        target.resize(target.len() + null_size, 0);
        self.buffer.fill(&target);
        STATUS_CODES.iter().find(|(status, _)| *status == progress.status).map_or(0, |(_, code)| *code)
    }
}

pub unsafe fn Tcl_ExternalToUtf(
    _interp: Ignored,
    encoding: Encoding,
    start: Pointer,
    length: i32,
    flags: i32,
    state: Out<State>,
    buffer: Out<u8>,
    room: i32,
    read: Out<i32>,
    written: Out<i32>,
    chars: Out<i32>,
) -> i32 {
    // SAFETY: the source is as the manual asks.
    let source = unsafe { source(start, length, encoding.null_size()) };
    let null_size = (flags & NO_TERMINATOR == 0).into();
    Conversion { flags, state, buffer, room, counts: [read, written, chars] }.run(
        &encoding,
        <dyn Codec>::decode,
        source,
        null_size,
    )
}

pub fn Tcl_UtfToExternal(
    _interp: Ignored,
    encoding: Encoding,
    text: &[u8],
    flags: i32,
    state: Out<State>,
    buffer: Out<u8>,
    room: i32,
    read: Out<i32>,
    written: Out<i32>,
    chars: Out<i32>,
) -> i32 {
    Conversion { flags: flags & !CHAR_LIMIT, state, buffer, room, counts: [read, written, chars] }.run(
        &encoding,
        <dyn Codec>::encode,
        text,
        encoding.null_size(),
    )
}

pub unsafe fn Tcl_ExternalToUtfDString(
    encoding: Encoding,
    start: Pointer,
    length: i32,
    string: &mut DString,
) -> *mut u8 {
    // SAFETY: the source is as the manual asks.
    string.initialize().append(&*encoding.decode_all(unsafe { source(start, length, encoding.null_size()) }))
}

pub fn Tcl_UtfToExternalDString(encoding: Encoding, text: &[u8], string: &mut DString) -> *mut u8 {
    let bytes = encoding.encode_all(text);
    string.initialize().append(&*bytes);
    // With the string's own terminator, this ends text in a two-byte encoding too.
    let start = string.append(&[0, 0]);
    Tcl_DStringSetLength(string, bytes.len() as i32);
    start
}

type ConvertProc =
    extern "C" fn(ClientData, *const u8, i32, i32, *mut State, *mut u8, i32, *mut i32, *mut i32, *mut i32) -> i32;

/// `Tcl_EncodingType`.
#[repr(C)]
pub struct EncodingType {
    name: *const u8,
    decode: ConvertProc,
    encode: ConvertProc,
    free: Option<extern "C" fn(ClientData)>,
    data: ClientData,
    null_size: i32,
}

impl CLayout for EncodingType {}

struct CCodec(EncodingType);

// SAFETY: Tcl's encodings are process-wide, so their procedures must serve any thread.
unsafe impl Send for CCodec {}
// SAFETY: as above.
unsafe impl Sync for CCodec {}

impl CCodec {
    fn convert(
        &self,
        procedure: ConvertProc,
        source: &[u8],
        request: Request,
        state: &mut State,
        target: &mut Vec<u8>,
    ) -> Progress {
        /// A procedure stops while there is still room for a character or two.
        const SLACK: usize = 16;
        let flag = |is_set: bool, flag: i32| if is_set { flag } else { 0 };
        let mut flags =
            flag(request.at_start, START) | flag(request.at_end, END) | flag(request.stop_on_error, STOP_ON_ERROR);
        let (mut progress, start) = (Progress { status: Status::Done, read: 0, chars: 0 }, target.len());
        loop {
            let (rest, end) = (&source[progress.read..], target.len());
            // A procedure knows no limit on characters, but never makes more of them than it has room for bytes.
            let wanted = (request.max_chars - progress.chars).saturating_add(2).min(4 * rest.len() + SLACK);
            let room = wanted.min(request.max_bytes - (end - start));
            let [mut read, mut written, mut chars] = [0; 3];
            target.resize(end + room + SLACK, 0);
            let (text, buffer) = (rest.as_ptr(), target[end..].as_mut_ptr());
            let code = procedure(
                self.0.data,
                text,
                rest.len() as i32,
                flags,
                state,
                buffer,
                room as i32,
                &raw mut read,
                &raw mut written,
                &raw mut chars,
            );
            target.truncate(end + written as usize);
            let status =
                STATUS_CODES.iter().find(|(_, other)| *other == code).map_or(Status::Malformed, |(status, _)| *status);
            progress = Progress { status, read: progress.read + read as usize, chars: progress.chars + chars as usize };
            if status != Status::NoSpace
                || read == 0
                || progress.chars >= request.max_chars
                || target.len() - start >= request.max_bytes
            {
                return progress;
            }
            flags &= !START;
        }
    }
}

impl Codec for CCodec {
    fn decode(&self, source: &[u8], request: Request, state: &mut State, target: &mut Vec<u8>) -> Progress {
        self.convert(self.0.decode, source, request, state, target)
    }

    fn encode(&self, source: &[u8], request: Request, state: &mut State, target: &mut Vec<u8>) -> Progress {
        self.convert(self.0.encode, source, request, state, target)
    }

    fn null_size(&self) -> usize {
        self.0.null_size.clamp(1, 2) as usize
    }
}

impl Drop for CCodec {
    fn drop(&mut self) {
        self.0.free.inspect(|free| free(self.0.data));
    }
}

pub fn Tcl_CreateEncoding(definition: &EncodingType) -> *const EncodingHandle {
    // SAFETY: the name is a C string.
    let name = String::from_utf8_lossy(unsafe { c_text(definition.name) });
    let encoding = Encoding::new(&name, CCodec(EncodingType { ..*definition }));
    encoding::register(encoding.clone());
    acquire(encoding, Some(0))
}
