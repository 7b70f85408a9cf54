//! The commands that open, configure, list and close channels.

use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::Value;

use crate::channel::file::{self, OpenMode};
use crate::channel::{self, Mask, lookup, register, unregister};
use crate::process::{self, Captures};

pub const CONFIGURE_USAGE: &str = "channelId ?-option value ...?";

pub fn open(interp: &Interp, words: &[Value]) -> TclResult {
    let permissions = words.get(3).map_or(Ok(0o666), Value::as_i32)?;
    let mode = words.get(2).map_or(Ok(OpenMode::READ), OpenMode::parse)?;
    let Some(pipeline) = words[1].bytes().strip_prefix(b"|") else {
        let channel = crate::fs::open(Some(interp), &words[1], mode, permissions as u32)?;
        mode.apply(&channel, &words[1])?;
        return Ok(register(interp, &channel));
    };
    let directions = mode.directions();
    let captures =
        Captures { input: directions.contains(Mask::WRITE), output: directions.contains(Mask::READ), errors: true };
    let channel = process::open_pipeline(interp, &Value::from(pipeline).as_list()?, captures, true)?;
    if mode.is_binary {
        channel.set_binary(directions);
    }
    Ok(register(interp, &channel))
}

pub fn pipe(interp: &Interp, _: &[Value]) -> TclResult {
    Ok(file::pipe()?.iter().map(|end| register(interp, end)).collect())
}

pub fn names(interp: &Interp, words: &[Value]) -> TclResult {
    Ok(channel::names(interp, words.get(1)))
}

pub fn configure(interp: &Interp, words: &[Value]) -> TclResult {
    let (pairs, odd) = words[2..].as_chunks();
    if !pairs.is_empty() && !odd.is_empty() {
        return Err(Exception::usage(&words[..1], CONFIGURE_USAGE));
    }
    let channel = lookup(interp, &words[1])?;
    match (pairs, odd) {
        ([], []) => Ok(channel.options(Some(interp))?.into()),
        (_, [name]) => channel.option(Some(interp), name),
        _ => pairs.iter().try_for_each(|[name, value]| channel.set_option(Some(interp), name, value)).map(Value::from),
    }
}

pub fn close(interp: &Interp, words: &[Value]) -> TclResult {
    let channel = lookup(interp, &words[1])?;
    if let Some(side) = words.get(2) {
        let side = side.as_option(&[("read", Mask::READ), ("write", Mask::WRITE)], "direction")?;
        channel.require_open_side(side)?;
        if channel.mode() & Mask::READ_WRITE != side {
            return channel.close_side(Some(interp), side).map(Value::from);
        }
    }
    unregister(interp, &channel).map(Value::from).map_err(without_last_newline)
}

/// What a pipeline wrote to its standard error usually ends in a newline, which a message should not.
fn without_last_newline(exception: Exception) -> Exception {
    match exception.value().bytes().strip_suffix(b"\n").map(Value::from) {
        Some(message) => exception.with_value(message),
        None => exception,
    }
}
