//! The options that every channel has.

use pinion_interp::{Interp, TclResult};
use pinion_value::{Error, Value};

use super::{Channel, IoResult, Mask, Status};
use crate::encoding::{self, Encoding};

const MAX_BUFFER_SIZE: i64 = 1024 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffering {
    Full,
    Line,
    None,
}

/// How ends of line look outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Translation {
    Auto,
    Cr,
    Lf,
    CrLf,
}

const BUFFERINGS: [(&str, Buffering); 3] =
    [("full", Buffering::Full), ("line", Buffering::Line), ("none", Buffering::None)];

impl Translation {
    fn name(self) -> &'static str {
        ["auto", "cr", "lf", "crlf"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    Blocking,
    Buffering,
    BufferSize,
    Encoding,
    EofChar,
    Translation,
}

pub(super) const NAMES: [(&str, Setting); 6] = [
    ("-blocking", Setting::Blocking),
    ("-buffering", Setting::Buffering),
    ("-buffersize", Setting::BufferSize),
    ("-encoding", Setting::Encoding),
    ("-eofchar", Setting::EofChar),
    ("-translation", Setting::Translation),
];

/// Whether `word` is a prefix of an option's name with at least one letter.
pub(crate) fn abbreviates(word: &Value, name: &str) -> bool {
    word.bytes().len() > 1 && name.as_bytes().starts_with(word.bytes())
}

fn find_setting(word: &Value) -> Option<Setting> {
    let mut matches = NAMES.iter().filter(|(name, _)| abbreviates(word, name));
    matches.next().filter(|_| matches.next().is_none()).map(|(_, setting)| *setting)
}

fn parse_eof_char(word: &Value) -> Result<Option<u8>, Error> {
    match word.bytes().first() {
        Some(0x80..) => Err(Error::new("bad value for -eofchar: must be non-NUL ASCII character")),
        first => Ok(first.copied()),
    }
}

impl Channel {
    /// The names and values of all options, alternating.
    pub fn options(&self, interp: Option<&Interp>) -> TclResult<Vec<Value>> {
        self.require_living()?;
        let mut list = Vec::new();
        for (name, setting) in NAMES {
            let mut values = self.setting(setting);
            list.push(name.into());
            list.push(if values.len() == 1 { values.remove(0) } else { values.into_iter().collect() });
        }
        let top = self.top();
        list.extend(top.driver().options(&top, interp)?);
        Ok(list)
    }

    pub fn option(&self, interp: Option<&Interp>, name: &Value) -> TclResult {
        self.require_living()?;
        let top = self.top();
        match find_setting(name) {
            Some(setting) => Ok(self.setting(setting).into_iter().collect()),
            None => top.driver().option(&top, interp, name),
        }
    }

    fn require_living(&self) -> Result<(), Error> {
        if self.has(Status::DEAD) { Err(Error::new("unable to access channel: invalid channel")) } else { Ok(()) }
    }

    /// One value, or one for each direction.
    fn setting(&self, setting: Setting) -> Vec<Value> {
        let (is_blocking, buffering) =
            self.copies.saved_settings().unwrap_or((self.is_blocking(), self.buffering.get()));
        let (input, output) = (self.input.borrow(), self.output.borrow());
        let by_direction = |reading: Value, writing: Value, neither: &str| match self.mode() & Mask::READ_WRITE {
            Mask::READ_WRITE => vec![reading, writing],
            Mask::READ => vec![reading],
            Mask::WRITE => vec![writing],
            _ => vec![neither.into()],
        };
        match setting {
            Setting::Blocking => vec![is_blocking.into()],
            Setting::Buffering => vec![BUFFERINGS[buffering as usize].0.into()],
            Setting::BufferSize => vec![self.buffer_size().into()],
            Setting::Encoding => {
                vec![input.encoding.as_ref().map_or("binary", Encoding::name).into()]
            }
            Setting::EofChar => by_direction(input.eof_char.as_slice().into(), output.eof_char.as_slice().into(), ""),
            Setting::Translation => {
                by_direction(input.translation.name().into(), output.translation.name().into(), "auto")
            }
        }
    }

    pub fn set_option(&self, interp: Option<&Interp>, name: &Value, value: &Value) -> TclResult<()> {
        if self.copies.occupy(Mask::READ_WRITE) {
            return Err(Error::new("unable to set channel options: background copy in progress").into());
        }
        self.require_living()?;
        let Some(setting) = find_setting(name) else {
            let top = self.top();
            return top.driver().set_option(&top, interp, name, value);
        };
        match setting {
            Setting::Blocking => {
                self.set_blocking(value.as_bool()?).map_err(|error| error.during("error setting blocking mode"))?;
            }
            Setting::Buffering => {
                let word = value.bytes();
                let found = BUFFERINGS.iter().find(|(name, _)| !word.is_empty() && name.as_bytes().starts_with(word));
                let problem = || Error::new("bad value for -buffering: must be one of full, line, or none");
                self.set_buffering(found.ok_or_else(problem)?.1);
            }
            Setting::BufferSize => self.set_buffer_size(value.as_i32()?.into()),
            Setting::Encoding => self.set_encoding(match value.bytes() {
                b"" | b"binary" => None,
                name => Some(encoding::find(name)?),
            }),
            Setting::EofChar => match &*value.as_list()? {
                [] => self.set_eof_chars(None, None),
                [reading @ writing] | [reading, writing] => {
                    self.set_eof_chars(parse_eof_char(reading)?, parse_eof_char(writing)?);
                }
                _ => Err(Error::new("bad value for -eofchar: should be a list of zero, one, or two elements"))?,
            },
            Setting::Translation => match &*value.as_list()? {
                [reading @ writing] | [reading, writing] => {
                    self.choose_translation(Mask::READ, reading)?;
                    self.choose_translation(Mask::WRITE, writing)?;
                }
                _ => Err(Error::new("bad value for -translation: must be a one or two element list"))?,
            },
        }
        Ok(())
    }

    fn choose_translation(&self, direction: Mask, word: &Value) -> Result<(), Error> {
        let translation = match word.bytes() {
            _ if !self.mode().contains(direction) => return Ok(()),
            b"" => return Ok(()),
            b"binary" => {
                self.set_binary(direction);
                return Ok(());
            }
            b"auto" if direction == Mask::READ => Translation::Auto,
            b"auto" if self.top().driver().type_name() == "tcp" => Translation::CrLf,
            b"auto" | b"lf" | b"platform" => Translation::Lf,
            b"cr" => Translation::Cr,
            b"crlf" => Translation::CrLf,
            _ => {
                let message = "bad value for -translation: must be one of auto, binary, cr, lf, crlf, or platform";
                return Err(Error::new(message));
            }
        };
        self.set_translation(direction, translation);
        Ok(())
    }

    pub fn set_blocking(&self, is_blocking: bool) -> IoResult<()> {
        for layer in self.layers().filter(|layer| !layer.is_closed()) {
            layer.driver().set_blocking(&layer, is_blocking)?;
        }
        if is_blocking {
            self.clear(Status::NONBLOCKING | Status::FLUSHING);
        } else {
            self.set(Status::NONBLOCKING);
        }
        Ok(())
    }

    pub(crate) fn set_buffering(&self, buffering: Buffering) {
        self.buffering.set(buffering);
        self.output.borrow_mut().streak = 0;
    }

    pub fn set_buffer_size(&self, size: i64) {
        self.buffer_size.set(Some(size.clamp(1, MAX_BUFFER_SIZE) as usize));
        self.output.borrow_mut().streak = 0;
    }

    /// `None` makes each byte a character.
    pub(crate) fn set_encoding(&self, encoding: Option<Encoding>) {
        {
            let (mut input, mut output) = (self.input.borrow_mut(), self.output.borrow_mut());
            output.finish_encoding();
            output.encoding = encoding.clone();
            input.restart_decoder();
            input.encoding = encoding;
        }
        self.reconsider_input();
    }

    pub(crate) fn set_eof_chars(&self, reading: Option<u8>, writing: Option<u8>) {
        {
            let mut input = self.input.borrow_mut();
            input.eof_char = reading.filter(|_| self.mode().contains(Mask::READ));
            input.search_again();
        }
        self.output.borrow_mut().eof_char = writing.filter(|_| self.mode().contains(Mask::WRITE));
        self.clear(Status::EOF | Status::STICKY_EOF | Status::BLOCKED);
    }

    pub(crate) fn set_translation(&self, directions: Mask, translation: Translation) {
        if directions.contains(Mask::WRITE) {
            self.output.borrow_mut().translation = translation;
        }
        let mut input = self.input.borrow_mut();
        if directions.contains(Mask::READ) && input.translation != translation {
            input.translation = translation;
            input.forget_line_ends();
            drop(input);
            self.reconsider_input();
        }
    }

    /// Does what `-translation binary` does.
    pub(crate) fn set_binary(&self, directions: Mask) {
        if directions.contains(Mask::READ) {
            self.input.borrow_mut().eof_char = None;
        }
        if directions.contains(Mask::WRITE) {
            self.output.borrow_mut().eof_char = None;
        }
        self.set_encoding(None);
        self.set_translation(directions, Translation::Lf);
    }

    /// Under new settings, input that was of no use may be a whole line or character.
    fn reconsider_input(&self) {
        self.clear(Status::STARVED);
        if self.events.has_interest() {
            self.update_interest();
        }
    }
}
