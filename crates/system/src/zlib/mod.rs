//! Compression: whole values, streams and channel transformations, and the `zlib` command.

mod command;
mod engine;
mod gzip;
mod stream;
mod stream_command;
mod transform;

use pinion_value::Error;
pub use zlib_rs::adler32::adler32;
pub use zlib_rs::crc32::crc32;

pub(crate) use command::COMMAND;
use engine::{Compressor, Decompressor};
pub use gzip::Header;
pub use stream::Stream;
pub use stream_command::create as create_stream_command;

/// What surrounds the compressed data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Raw,
    Zlib,
    Gzip,
    /// Zlib or gzip, whichever is found. Compression writes zlib.
    Either,
}

/// How much of its input a compressor must have written when it returns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flush {
    None,
    /// All, so that it can be decompressed.
    Sync,
    /// All, and what follows must not refer back to it.
    Full,
    /// All, and the end of the stream.
    Finish,
}

#[derive(Clone)]
pub struct Settings {
    pub format: Format,
    /// From 0 to 9, or -1 for the default.
    pub level: i32,
    pub header: Option<Header>,
    pub dictionary: Option<Vec<u8>>,
}

impl Settings {
    pub fn new(format: Format) -> Settings {
        Settings { format, level: -1, header: None, dictionary: None }
    }
}

pub fn compress(data: &[u8], settings: Settings) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    Compressor::new(settings).write_in_steps(data, Flush::Finish, &mut output)?;
    Ok(output)
}

/// Gives the data, and the header if there was one. Whatever follows the compressed data is ignored.
pub fn decompress(data: &[u8], format: Format) -> Result<(Vec<u8>, Option<Header>), Error> {
    let mut decompressor = Decompressor::new(Settings::new(format));
    let (output, _) = decompressor.read_up_to(data, usize::MAX)?;
    if !decompressor.is_finished() {
        return Err(engine::stream_error());
    }
    Ok((output, decompressor.header().cloned()))
}
