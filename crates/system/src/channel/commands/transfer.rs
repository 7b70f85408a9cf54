//! The commands that read, write and move about in a channel.

use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::{Error, Value};

use crate::channel::{IoError, Mask, Origin, lookup, lookup_for};

pub const PUTS_USAGE: &str = "?-nonewline? ?channelId? string";

pub fn puts(interp: &Interp, words: &[Value]) -> TclResult {
    let stdout = Value::from(b"stdout");
    let (name, text, ends_line) = match &words[1..] {
        [text] => (&stdout, text, true),
        [option, text] if *option == "-nonewline" => (&stdout, text, false),
        [name, text] => (name, text, true),
        [option, name, text] if *option == "-nonewline" => (name, text, false),
        [name, text, option] if *option == "nonewline" => (name, text, false),
        _ => return Err(Exception::usage(&words[..1], PUTS_USAGE)),
    };
    let written = lookup_for(interp, name, Mask::WRITE)?.write_value(text, ends_line);
    written.map_err(|error| error.during(format_args!("error writing \"{name}\"")))?;
    Ok(Value::empty())
}

pub fn flush(interp: &Interp, words: &[Value]) -> TclResult {
    let name = &words[1];
    lookup_for(interp, name, Mask::WRITE)?
        .flush()
        .map_err(|error| error.during(format_args!("error flushing \"{name}\"")))?;
    Ok(Value::empty())
}

pub fn gets(interp: &Interp, words: &[Value]) -> TclResult {
    let name = &words[1];
    let line = lookup_for(interp, name, Mask::READ)?.read_line();
    let line = line.map_err(|error| error.during(format_args!("error reading \"{name}\"")))?;
    let (text, length) = line.map_or((Value::empty(), -1), |line| (line.text, line.length as i64));
    let Some(variable) = words.get(2) else { return Ok(text) };
    interp.set_var(variable, text)?;
    Ok(length.into())
}

pub fn read(interp: &Interp, words: &[Value]) -> TclResult {
    let (name, count, mut drops_newline) = match &words[1..] {
        [option, name] if *option == "-nonewline" => (name, None, true),
        [name] if *name != "-nonewline" => (name, None, false),
        [name, count] => (name, Some(count), false),
        _ => {
            return Err(Exception::usages(&words[..1], ["channelId ?numChars?", "?-nonewline? channelId"]));
        }
    };
    let channel = lookup_for(interp, name, Mask::READ)?;
    drops_newline |= count.is_some_and(|count| *count == "nonewline");
    let limit = match count.filter(|_| !drops_newline) {
        None => usize::MAX,
        Some(count) => count.as_i32().ok().and_then(|count| usize::try_from(count).ok()).ok_or_else(|| {
            Error::new(format!("expected non-negative integer but got \"{count}\""))
                .with_code(["TCL", "VALUE", "NUMBER"])
        })?,
    };
    channel.read_trimmed(limit, drops_newline).map_err(|error| error.during(format_args!("error reading \"{name}\"")))
}

pub fn eof(interp: &Interp, words: &[Value]) -> TclResult {
    Ok(lookup(interp, &words[1])?.is_eof().into())
}

pub fn blocked(interp: &Interp, words: &[Value]) -> TclResult {
    Ok(lookup_for(interp, &words[1], Mask::READ)?.is_blocked().into())
}

pub fn pending(interp: &Interp, words: &[Value]) -> TclResult {
    let direction = words[1].as_option(&[("input", Mask::READ), ("output", Mask::WRITE)], "mode")?;
    let channel = lookup(interp, &words[2])?;
    Ok(match direction & channel.mode() {
        Mask::READ => channel.pending_input().into(),
        Mask::WRITE => channel.pending_output().into(),
        _ => Value::from(-1i64),
    })
}

pub fn seek(interp: &Interp, words: &[Value]) -> TclResult {
    const ORIGINS: [(&str, Origin); 3] = [("start", Origin::Start), ("current", Origin::Current), ("end", Origin::End)];
    let name = &words[1];
    let channel = lookup(interp, name)?;
    let offset = words[2].as_int()?;
    let origin = words.get(3).map_or(Ok(Origin::Start), |origin| origin.as_option(&ORIGINS, "origin"))?;
    channel.seek(offset, origin).map_err(|error| error.during(format_args!("error during seek on \"{name}\"")))?;
    Ok(Value::empty())
}

pub fn tell(interp: &Interp, words: &[Value]) -> TclResult {
    match lookup(interp, &words[1])?.tell() {
        Err(IoError::Raised(exception)) => Err(exception),
        position => Ok(position.unwrap_or(-1).into()),
    }
}

pub fn truncate(interp: &Interp, words: &[Value]) -> TclResult {
    let name = &words[1];
    let channel = lookup(interp, name)?;
    let length = match words.get(2) {
        Some(length) => length.as_int()?,
        None => channel
            .tell()
            .map_err(|error| error.during(format_args!("could not determine current location in \"{name}\"")))?,
    };
    let length = u64::try_from(length).map_err(|_| Error::new("cannot truncate to negative length of file"))?;
    channel.truncate(length).map_err(|error| error.during(format_args!("error during truncate on \"{name}\"")))?;
    Ok(Value::empty())
}
