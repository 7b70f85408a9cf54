//! A stream that is given data in pieces, and asked for the result in pieces.

use std::collections::VecDeque;

use pinion_value::{Error, check_size};

use super::engine::{Compressor, Decompressor};
use super::{Flush, Header, Settings};

pub struct Stream {
    engine: Engine,
    /// The compressed data that waits: a compressor's output, or a decompressor's input.
    compressed: VecDeque<u8>,
}

enum Engine {
    Compressing(Compressor),
    Decompressing(Decompressor),
}

impl Stream {
    pub fn compressing(settings: Settings) -> Stream {
        Stream { engine: Engine::Compressing(Compressor::new(settings)), compressed: VecDeque::new() }
    }

    pub fn decompressing(settings: Settings) -> Stream {
        Stream { engine: Engine::Decompressing(Decompressor::new(settings)), compressed: VecDeque::new() }
    }

    pub fn put(&mut self, data: &[u8], flush: Flush) -> Result<(), Error> {
        if self.is_at_end() {
            return Err(Error::new("already past compressed stream end").with_code(["TCL", "ZIP", "CLOSED"]));
        }
        let mut output = Vec::new();
        let compressed = match &mut self.engine {
            Engine::Compressing(compressor) => {
                compressor.write_in_steps(data, flush, &mut output).map(|()| &output[..])?
            }
            Engine::Decompressing(_) => data,
        };
        check_size(self.compressed.len() + compressed.len())?;
        self.compressed.extend(compressed);
        Ok(())
    }

    /// Takes at most `limit` bytes of the result.
    pub fn get(&mut self, limit: usize) -> Result<Vec<u8>, Error> {
        match &mut self.engine {
            Engine::Compressing(_) => Ok(self.compressed.drain(..limit.min(self.compressed.len())).collect()),
            Engine::Decompressing(decompressor) => {
                let (output, read) = decompressor.read_up_to(self.compressed.make_contiguous(), limit)?;
                self.compressed.drain(..read);
                Ok(output)
            }
        }
    }

    /// Whether a decompressor has met the end of its data.
    pub fn is_at_end(&self) -> bool {
        matches!(&self.engine, Engine::Decompressing(decompressor) if decompressor.is_finished())
    }

    pub fn checksum(&self) -> u32 {
        match &self.engine {
            Engine::Compressing(compressor) => compressor.checksum(),
            Engine::Decompressing(decompressor) => decompressor.checksum(),
        }
    }

    /// The header as far as it is known, if the stream decompresses gzip data.
    pub fn header(&self) -> Option<Header> {
        let Engine::Decompressing(decompressor) = &self.engine else { return None };
        let expected = (decompressor.settings.format == super::Format::Gzip).then(Header::unread);
        decompressor.header().cloned().or(expected)
    }

    pub fn set_dictionary(&mut self, dictionary: &[u8]) -> Result<(), Error> {
        match &mut self.engine {
            Engine::Compressing(compressor) => compressor.set_dictionary(dictionary)?,
            Engine::Decompressing(decompressor) => decompressor.set_dictionary(dictionary),
        }
        Ok(())
    }

    /// Starts again with the same settings.
    pub fn reset(&mut self) {
        *self = match &self.engine {
            Engine::Compressing(compressor) => Stream::compressing(compressor.settings.clone()),
            Engine::Decompressing(decompressor) => Stream::decompressing(decompressor.settings.clone()),
        };
    }
}
