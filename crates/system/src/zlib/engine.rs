//! The compressor and the decompressor, with their checksums, dictionaries and gzip headers.

use pinion_value::{Error, check_size, interrupt};
use zlib_rs::{Deflate, DeflateFlush, Inflate, InflateError, InflateFlush, Status};

use super::{Flush, Format, Header, Settings, adler32, crc32};

const WINDOW_BITS: u8 = 15;
/// How much is done between checks of the interpreter's limits.
const STEP: usize = 1 << 18;
/// A gzip header that is still incomplete at this length is skipped without being kept.
const LONGEST_HEADER: usize = 1 << 17;

pub(super) fn stream_error() -> Error {
    Error::new("stream error").with_code(["TCL", "ZLIB", "STREAM"])
}

/// The checksum of the uncompressed data so far, of the kind that the format uses.
#[derive(Clone, Copy)]
struct Checksum(Format, u32);

impl Checksum {
    fn new(format: Format) -> Checksum {
        Checksum(format, u32::from(format != Format::Gzip))
    }

    fn add(&mut self, data: &[u8]) {
        match self.0 {
            Format::Raw => {}
            Format::Gzip => self.1 = crc32(self.1, data),
            Format::Zlib | Format::Either => self.1 = adler32(self.1, data),
        }
    }
}

pub(super) struct Compressor {
    pub settings: Settings,
    deflate: Deflate,
    checksum: Checksum,
    has_started: bool,
    is_finished: bool,
}

impl Compressor {
    pub fn new(settings: Settings) -> Compressor {
        let is_zlib = matches!(settings.format, Format::Zlib | Format::Either);
        let mut deflate = Deflate::new(settings.level.clamp(-1, 9), is_zlib, WINDOW_BITS);
        if let Some(dictionary) = settings.dictionary.as_ref().filter(|_| settings.format != Format::Gzip) {
            // A new compressor accepts any dictionary.
            let _ = deflate.set_dictionary(dictionary);
        }
        Compressor {
            checksum: Checksum::new(settings.format),
            settings,
            deflate,
            has_started: false,
            is_finished: false,
        }
    }

    pub fn checksum(&self) -> u32 {
        self.checksum.1
    }

    pub fn set_dictionary(&mut self, dictionary: &[u8]) -> Result<(), Error> {
        if self.settings.format != Format::Gzip && !dictionary.is_empty() {
            self.deflate.set_dictionary(dictionary).map_err(|_| stream_error())?;
        }
        self.settings.dictionary = Some(dictionary.into());
        Ok(())
    }

    /// Like [`Compressor::write`], for input of any size. The limits are checked between steps.
    pub fn write_in_steps(&mut self, mut input: &[u8], flush: Flush, output: &mut Vec<u8>) -> Result<(), Error> {
        while let Some((piece, rest @ [_, ..])) = input.split_at_checked(STEP) {
            self.write(piece, Flush::None, output)?;
            input = rest;
            check_size(output.len() + 2 * STEP)?;
            interrupt::poll()?;
        }
        self.write(input, flush, output)
    }

    /// Takes all of `input`, and appends what is ready to `output`. It checks no limit, and so runs no script.
    pub fn write(&mut self, mut input: &[u8], flush: Flush, output: &mut Vec<u8>) -> Result<(), Error> {
        if self.is_finished {
            return if input.is_empty() && flush == Flush::Finish { Ok(()) } else { Err(stream_error()) };
        }
        let is_gzip = self.settings.format == Format::Gzip;
        if !std::mem::replace(&mut self.has_started, true) && is_gzip {
            output.extend(self.settings.header.as_ref().unwrap_or(&Header::plain()).to_bytes(self.settings.level));
        }
        self.checksum.add(input);
        let flush = match flush {
            Flush::None => DeflateFlush::NoFlush,
            Flush::Sync => DeflateFlush::SyncFlush,
            Flush::Full => DeflateFlush::FullFlush,
            Flush::Finish => DeflateFlush::Finish,
        };
        let mut room = (input.len() + 64).min(STEP);
        loop {
            let (start, read, written) = (output.len(), self.deflate.total_in(), self.deflate.total_out());
            output.resize(start + room, 0);
            let status = self.deflate.compress(input, &mut output[start..], flush);
            let written = (self.deflate.total_out() - written) as usize;
            output.truncate(start + written);
            input = &input[(self.deflate.total_in() - read) as usize..];
            self.is_finished = status.map_err(|_| stream_error())? == Status::StreamEnd;
            if self.is_finished || (input.is_empty() && written < room) {
                break;
            }
            room = (4 * room).min(STEP);
        }
        if self.is_finished && is_gzip {
            output.extend([self.checksum.1, self.deflate.total_in() as u32].map(u32::to_le_bytes).as_flattened());
        }
        Ok(())
    }
}

pub(super) struct Decompressor {
    pub settings: Settings,
    inflate: Inflate,
    checksum: Checksum,
    /// The input so far, until it holds a whole gzip header.
    opening: Option<Vec<u8>>,
    is_finished: bool,
}

impl Decompressor {
    pub fn new(settings: Settings) -> Decompressor {
        let (has_header, window_bits) = match settings.format {
            Format::Raw => (false, WINDOW_BITS),
            Format::Zlib => (true, WINDOW_BITS),
            Format::Gzip => (true, WINDOW_BITS + 16),
            Format::Either => (true, WINDOW_BITS + 32),
        };
        let mut decompressor = Decompressor {
            inflate: Inflate::new(has_header, window_bits),
            checksum: Checksum::new(settings.format),
            opening: matches!(settings.format, Format::Gzip | Format::Either).then(Vec::new),
            is_finished: false,
            settings: Settings { header: None, dictionary: None, ..settings },
        };
        if let Some(dictionary) = settings.dictionary {
            decompressor.set_dictionary(&dictionary);
        }
        decompressor
    }

    pub fn checksum(&self) -> u32 {
        self.checksum.1
    }

    pub fn header(&self) -> Option<&Header> {
        self.settings.header.as_ref()
    }

    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// What exactly was wrong with the data, after a failure.
    pub fn complaint(&self) -> Option<&'static str> {
        self.inflate.error_message()
    }

    /// Raw data cannot ask for its dictionary, so gets it at once.
    pub fn set_dictionary(&mut self, dictionary: &[u8]) {
        if self.settings.format == Format::Raw {
            let _ = self.inflate.set_dictionary(dictionary);
        }
        self.settings.dictionary = Some(dictionary.into());
    }

    fn watch_for_header(&mut self, input: &[u8]) {
        let Some(opening) = &mut self.opening else { return };
        opening.extend_from_slice(input);
        if opening.first().is_some_and(|&first| first != super::gzip::MAGIC[0]) {
            self.opening = None;
        } else if let Some(header) = Header::parse(opening) {
            (self.settings.header, self.opening, self.checksum) = (Some(header), None, Checksum::new(Format::Gzip));
        } else if opening.len() > LONGEST_HEADER {
            (self.opening, self.checksum) = (None, Checksum::new(Format::Gzip));
        }
    }

    /// Goes on until the input is used up, the output is full or the data ends. Gives the numbers of
    /// bytes read and written.
    pub fn read(&mut self, input: &[u8], output: &mut [u8]) -> Result<(usize, usize), Error> {
        let (first_in, first_out) = (self.inflate.total_in(), self.inflate.total_out());
        let progress =
            |inflate: &Inflate| ((inflate.total_in() - first_in) as usize, (inflate.total_out() - first_out) as usize);
        while !self.is_finished {
            let (read, written) = progress(&self.inflate);
            match self.inflate.decompress(&input[read..], &mut output[written..], InflateFlush::SyncFlush) {
                Ok(Status::StreamEnd) => self.is_finished = true,
                Ok(_) => break,
                Err(InflateError::NeedDict { dict_id }) => {
                    let dictionary = self.settings.dictionary.as_ref();
                    if dictionary.is_none_or(|dictionary| self.inflate.set_dictionary(dictionary).is_err()) {
                        return Err(Error::new("need dictionary").with_code([
                            "TCL",
                            "ZLIB",
                            "NEED_DICT",
                            &dict_id.to_string(),
                        ]));
                    }
                }
                Err(InflateError::DataError) => {
                    return Err(Error::new("data error").with_code(["TCL", "ZLIB", "DATA"]));
                }
                Err(_) => return Err(stream_error()),
            }
        }
        let (read, written) = progress(&self.inflate);
        self.watch_for_header(&input[..read]);
        self.checksum.add(&output[..written]);
        Ok((read, written))
    }

    /// Like [`Decompressor::read`], into a new vector. Gives that and the number of bytes read.
    pub fn read_up_to(&mut self, input: &[u8], limit: usize) -> Result<(Vec<u8>, usize), Error> {
        let (mut output, mut position) = (Vec::new(), 0);
        loop {
            let start = output.len();
            let room = (4 * input.len() + start + 256).min(STEP).min(limit - start);
            check_size(start + room)?;
            output.resize(start + room, 0);
            let (read, written) = self.read(&input[position..], &mut output[start..])?;
            output.truncate(start + written);
            position += read;
            if written < room || output.len() == limit {
                return Ok((output, position));
            }
            interrupt::poll()?;
        }
    }
}
