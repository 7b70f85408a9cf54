//! Compression and checksums.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use pinion_interp::{Code, Interp};
use pinion_system::zlib::{self, Flush, Format, Header, Settings, Stream};
use pinion_value::{Error, Value};

use crate::boundary::{CLayout, FromC, Held, Ignored, Object, Out, Pointer, TCL_ERROR, TCL_OK, Target};
use crate::interp::Handle;

const DEFLATE: i32 = 16;

from_c! {
    [] i32 => Format: |raw| match raw {
        1 => Format::Raw,
        2 => Format::Zlib,
        4 => Format::Gzip,
        _ => Format::Either,
    };
    [] i32 => Flush: |raw| match raw {
        0 => Flush::None,
        3 => Flush::Full,
        4 => Flush::Finish,
        _ => Flush::Sync,
    };
}

pub fn Tcl_ZlibCRC32(checksum: u32, (start, length): (Pointer, i32)) -> u32 {
    checksummed(start, length).map_or(0, |bytes| zlib::crc32(checksum, bytes))
}

pub fn Tcl_ZlibAdler32(checksum: u32, (start, length): (Pointer, i32)) -> u32 {
    checksummed(start, length).map_or(1, |bytes| zlib::adler32(checksum, bytes))
}

/// The bytes to sum. A null pointer asks for the checksum's initial value instead.
fn checksummed<'a>(start: Pointer, length: i32) -> Option<&'a [u8]> {
    // SAFETY: a pointer that is not null holds that many bytes.
    (!start.is_null()).then(|| unsafe { FromC::from_c((start, length.max(0))) })
}

fn settings(format: Format, level: i32, header: Option<&Value>) -> Result<Settings, Error> {
    let header = header.filter(|_| matches!(format, Format::Gzip)).map(Header::from_dict).transpose()?;
    Ok(Settings { level: level.clamp(-1, 9), header, ..Settings::new(format) })
}

pub fn Tcl_ZlibDeflate(
    handle: Option<&Handle>,
    format: Format,
    data: Object,
    level: i32,
    header: Option<Object>,
) -> Result<Code, Error> {
    let Some(handle) = handle else { return Ok(Code::ERROR) };
    let compressed = zlib::compress(&data.as_byte_array(), settings(format, level, header.as_deref())?)?;
    Ok(handle.finish(Ok(Value::byte_array(compressed))))
}

pub fn Tcl_ZlibInflate(
    handle: Option<&Handle>,
    format: Format,
    data: Object,
    _size_hint: Ignored,
    description: Option<Target>,
) -> Result<Code, Error> {
    let Some(handle) = handle else { return Ok(Code::ERROR) };
    let (bytes, header) = zlib::decompress(&data.as_byte_array(), format)?;
    if let Some((target, header)) = description.zip(header) {
        let mut description = target.unshared("Tcl_ZlibInflate");
        description.as_dict()?;
        let entries = description.dict_mut()?;
        header.to_dict().iter().for_each(|(key, value)| drop(entries.insert(key.clone(), value.clone())));
        entries.insert("size".into(), bytes.len().into());
    }
    Ok(handle.finish(Ok(Value::byte_array(bytes))))
}

/// `Tcl_ZlibStream`.
pub struct StreamHandle {
    stream: Rc<RefCell<Stream>>,
    /// Where errors go, and the name of the stream's command there.
    command: Option<(Weak<Interp>, Value)>,
}

impl CLayout for StreamHandle {}

impl StreamHandle {
    fn report(&self, outcome: Result<(), Error>) -> i32 {
        let Err(error) = outcome else { return TCL_OK };
        if let Some(interp) = self.command.as_ref().and_then(|(interp, _)| interp.upgrade()) {
            Handle::of(&interp).set_exception(error.into());
        }
        TCL_ERROR
    }
}

pub fn Tcl_ZlibStreamInit(
    interp: Option<&Interp>,
    mode: i32,
    format: Format,
    level: i32,
    header: Option<Object>,
    result: Out<Box<StreamHandle>>,
) -> Result<(), Error> {
    let stream = match mode {
        DEFLATE => Stream::compressing(settings(format, level, header.as_deref())?),
        _ => Stream::decompressing(Settings::new(format)),
    };
    let stream = Rc::new(RefCell::new(stream));
    let command = interp.map(|interp| {
        (interp.downgrade(), Value::boxed_text(zlib::create_stream_command(interp, Rc::clone(&stream)).bytes()))
    });
    result.set(Box::new(StreamHandle { stream, command }));
    Ok(())
}

pub fn Tcl_ZlibStreamGetCommandName(handle: &StreamHandle) -> Option<Held> {
    handle.command.as_ref().map(|(_, name)| Held::of(name))
}

pub fn Tcl_ZlibStreamEof(handle: &StreamHandle) -> bool {
    handle.stream.borrow().is_at_end()
}

pub fn Tcl_ZlibStreamChecksum(handle: &StreamHandle) -> i32 {
    handle.stream.borrow().checksum() as i32
}

pub fn Tcl_ZlibStreamPut(handle: &StreamHandle, data: Object, flush: Flush) -> i32 {
    handle.report(handle.stream.borrow_mut().put(&data.as_byte_array(), flush))
}

pub fn Tcl_ZlibStreamGet(handle: &StreamHandle, target: Target, limit: i32) -> i32 {
    let bytes = handle.stream.borrow_mut().get(limit.try_into().unwrap_or(usize::MAX));
    handle.report(bytes.map(|bytes| target.unshared("Tcl_SetByteArrayLength").byte_array_mut().extend(bytes)))
}

pub fn Tcl_ZlibStreamReset(handle: &StreamHandle) {
    handle.stream.borrow_mut().reset();
}

pub fn Tcl_ZlibStreamSetCompressionDictionary(handle: &StreamHandle, dictionary: Option<Value>) {
    handle.report(handle.stream.borrow_mut().set_dictionary(&dictionary.unwrap_or_default().as_byte_array()));
}

#[allow(clippy::boxed_local, reason = "C gives up the box")]
pub fn Tcl_ZlibStreamClose(handle: Box<StreamHandle>) {
    if let Some((interp, name)) = handle.command.and_then(|(interp, name)| Some((interp.upgrade()?, name))) {
        interp.find_command(&name).inspect(|command| interp.delete_command(command));
    }
}
