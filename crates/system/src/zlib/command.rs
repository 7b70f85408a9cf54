//! The `zlib` command.

use pinion_interp::{Builtin, Exception, Interp, TclResult};
use pinion_value::choice::choose;
use pinion_value::{Error, Value};

use super::transform::{Compressing, Decompressing, MAX_READ_AHEAD};
use super::{Format, Header, Settings, Stream};
use crate::channel::{self, Mask};

pub(crate) const COMMAND: Builtin = Builtin::new("zlib", "command arg ?...?", zlib).taking(1, usize::MAX);

const GZIP_USAGE: &str = "data ?-level level? ?-header header?";
const GUNZIP_USAGE: &str = "data ?-headerVar varName?";
const STREAM_USAGE: &str = "mode ?-option value...?";

const SUBCOMMANDS: &[Builtin] = &[
    Builtin::new("adler32", "data ?startValue?", |_, words| checksum(words, super::adler32, 1)),
    Builtin::new("compress", "data ?level?", |_, words| compress(words, Format::Zlib)),
    Builtin::new("crc32", "data ?startValue?", |_, words| checksum(words, super::crc32, 0)),
    Builtin::new("decompress", "data ?bufferSize?", |_, words| decompress(words, Format::Zlib)),
    Builtin::new("deflate", "data ?level?", |_, words| compress(words, Format::Raw)),
    Builtin::new("gunzip", GUNZIP_USAGE, gunzip).taking(1, 5),
    Builtin::new("gzip", GZIP_USAGE, gzip),
    Builtin::new("inflate", "data ?bufferSize?", |_, words| decompress(words, Format::Raw)),
    Builtin::new("push", "mode channel ?options...?", push),
    Builtin::new("stream", STREAM_USAGE, stream),
];

/// The format of each mode, and whether it compresses.
const MODES: [(&str, (Format, bool)); 6] = [
    ("compress", (Format::Zlib, true)),
    ("decompress", (Format::Zlib, false)),
    ("deflate", (Format::Raw, true)),
    ("gunzip", (Format::Gzip, false)),
    ("gzip", (Format::Gzip, true)),
    ("inflate", (Format::Raw, false)),
];

fn zlib(interp: &Interp, words: &[Value]) -> TclResult {
    let subcommand =
        &SUBCOMMANDS[choose(words[1].bytes(), SUBCOMMANDS.iter().map(|entry| entry.name), "command", false)?];
    let spelled_out = [words[0].clone(), subcommand.name.into()];
    subcommand.call(interp, &words[1..]).map_err(|exception| exception.rewrite_usage(1, &spelled_out))
}

/// The options and values after a subcommand's first argument.
fn pairs<'a>(words: &'a [Value], usage: &str) -> TclResult<&'a [[Value; 2]]> {
    match words[2..].as_chunks() {
        (pairs, []) => Ok(pairs),
        _ => Err(Exception::usage(&words[..1], usage)),
    }
}

fn level(word: &Value) -> Result<i32, Error> {
    match word.as_i32()? {
        level @ 0..=9 => Ok(level),
        _ => Err(Error::new("level must be 0 to 9").with_code(["TCL", "VALUE", "COMPRESSIONLEVEL"])),
    }
}

pub(super) fn size(word: &Value, what: &str, least: usize) -> Result<usize, Error> {
    let size = Some(word.as_i32()? as usize).filter(|size| (least..=MAX_READ_AHEAD).contains(size));
    size.ok_or_else(|| {
        Error::new(format!("{what} must be {least} to {MAX_READ_AHEAD}")).with_code(["TCL", "VALUE", "BUFFERSIZE"])
    })
}

/// Applies `-dictionary`, `-header` or `-level`.
fn configure(settings: &mut Settings, option: &str, value: &Value) -> Result<(), Error> {
    match option {
        "-level" => settings.level = level(value)?,
        "-header" => settings.header = Some(Header::from_dict(value)?),
        _ if settings.format == Format::Gzip => {
            let error = Error::new("a compression dictionary may not be set in the gzip format");
            return Err(error.with_code(["TCL", "ZIP", "BADOPT"]));
        }
        _ => settings.dictionary = Some(value.as_byte_array().to_vec()),
    }
    Ok(())
}

fn settings(format: Format, allowed: &[&str], pairs: &[[Value; 2]]) -> Result<Settings, Error> {
    let mut settings = Settings::new(format);
    for [option, value] in pairs {
        configure(&mut settings, allowed[option.as_choice(allowed, "option")?], value)?;
    }
    Ok(settings)
}

fn checksum(words: &[Value], update: fn(u32, &[u8]) -> u32, initial: i32) -> TclResult {
    let start = words.get(2).map_or(Ok(initial), Value::as_i32)?;
    Ok(update(start as u32, &words[1].as_byte_array()).into())
}

fn compress(words: &[Value], format: Format) -> TclResult {
    let settings = Settings { level: words.get(2).map_or(Ok(-1), level)?, ..Settings::new(format) };
    Ok(Value::byte_array(super::compress(&words[1].as_byte_array(), settings)?))
}

fn decompress(words: &[Value], format: Format) -> TclResult {
    words.get(2).map(|hint| size(hint, "buffer size", 16)).transpose()?;
    Ok(Value::byte_array(super::decompress(&words[1].as_byte_array(), format)?.0))
}

fn gzip(_: &Interp, words: &[Value]) -> TclResult {
    let settings = settings(Format::Gzip, &["-header", "-level"], pairs(words, GZIP_USAGE)?)?;
    Ok(Value::byte_array(super::compress(&words[1].as_byte_array(), settings)?))
}

fn gunzip(interp: &Interp, words: &[Value]) -> TclResult {
    let mut variable = None;
    for [option, value] in pairs(words, GUNZIP_USAGE)? {
        match option.as_choice(&["-buffersize", "-headerVar"], "option")? {
            0 => drop(size(value, "buffer size", 16)?),
            _ => variable = Some(value),
        }
    }
    let (data, header) = super::decompress(&words[1].as_byte_array(), Format::Gzip)?;
    if let Some(variable) = variable {
        let mut description = header.unwrap_or_default().to_dict();
        description.insert("size".into(), data.len().into());
        interp.set_var(variable, description)?;
    }
    Ok(Value::byte_array(data))
}

fn stream(interp: &Interp, words: &[Value]) -> TclResult {
    let pairs = pairs(words, STREAM_USAGE)?;
    let stream = match words[1].as_option(&MODES, "mode")? {
        (Format::Gzip, true) => Stream::compressing(settings(Format::Gzip, &["-header", "-level"], pairs)?),
        (Format::Gzip, false) => Stream::decompressing(settings(Format::Gzip, &[], pairs)?),
        (format, true) => Stream::compressing(settings(format, &["-dictionary", "-level"], pairs)?),
        (format, false) => Stream::decompressing(settings(format, &["-dictionary"], pairs)?),
    };
    Ok(super::create_stream_command(interp, std::rc::Rc::new(stream.into())))
}

fn push(interp: &Interp, words: &[Value]) -> TclResult {
    let (format, compresses) = words[1].as_option(&MODES, "mode")?;
    let channel = channel::lookup(interp, &words[2])?;
    let (direction, complaint, code) = match compresses {
        true => (Mask::WRITE, "compression may only be applied to writable channels", "UNWRITABLE"),
        false => (Mask::READ, "decompression may only be applied to readable channels", "UNREADABLE"),
    };
    if !channel.mode().contains(direction) {
        return Err(Error::new(complaint).with_code(["TCL", "ZIP", code]).into());
    }
    let allowed = &["-dictionary", "-header", "-level", "-limit"][..4 - usize::from(compresses)];
    let (mut settings, mut limit) = (Settings::new(format), 4096);
    for pair in words[3..].chunks(2) {
        match (allowed[pair[0].as_choice(allowed, "option")?], pair.get(1)) {
            (option, None) => {
                return Err(Error::new(format!("value missing for {option} option"))
                    .with_code(["TCL", "ZIP", "NOVAL"])
                    .into());
            }
            ("-limit", Some(value)) => limit = size(value, "read ahead limit", 1)?,
            (option, Some(value)) => configure(&mut settings, option, value)?,
        }
    }
    match compresses {
        true => channel.push(Compressing::new(settings), channel.mode())?,
        false => channel.push(Decompressing::new(settings, limit), channel.mode())?,
    };
    Ok(words[2].clone())
}
