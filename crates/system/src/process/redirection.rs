//! Separating a pipeline's commands from its redirections, and opening what those name.

use std::fs::File;
use std::io::{Seek, Write};
use std::os::fd::{BorrowedFd, OwnedFd, RawFd};

use pinion_interp::Interp;
use pinion_value::{Error, Value};
use rustix::fs::{self, MemfdFlags, Mode, OFlags};

use crate::channel::{self, Mask};
use crate::encoding;
use crate::posix::Errno;

#[derive(Default)]
pub(super) struct Stage<'a> {
    pub words: Vec<&'a Value>,
    /// Its standard error goes where its output does.
    pub joins_errors: bool,
}

#[derive(Default)]
pub(super) struct Plan<'a> {
    pub stages: Vec<Stage<'a>>,
    pub input: Option<OwnedFd>,
    pub output: Option<OwnedFd>,
    pub errors: Option<OwnedFd>,
    /// The standard error of every stage goes where the pipeline's output does.
    pub sends_errors_to_output: bool,
}

pub(super) fn exec_error(message: impl Into<Value>, kind: &str) -> Error {
    Error::new(message).with_code(["TCL", "OPERATION", "EXEC", kind])
}

/// A file in memory, with no name.
pub(super) fn scratch_file() -> Result<File, Errno> {
    Ok(fs::memfd_create("tcl", MemfdFlags::CLOEXEC)?.into())
}

pub(super) fn duplicate(descriptor: RawFd) -> Result<OwnedFd, Errno> {
    if descriptor < 0 {
        return Err(Errno::EBADF);
    }
    // SAFETY: the descriptor belongs to an open channel, which nothing can close during the call.
    Ok(rustix::io::fcntl_dupfd_cloexec(unsafe { BorrowedFd::borrow_raw(descriptor) }, 3)?)
}

fn literal_input(text: &Value) -> Result<OwnedFd, Errno> {
    let mut file = scratch_file()?;
    file.write_all(&encoding::to_system(text.bytes()))?;
    file.rewind()?;
    Ok(file.into())
}

fn open_file(name: &Value, flags: OFlags) -> Result<OwnedFd, Error> {
    let verb = if flags == OFlags::RDONLY { "read" } else { "write" };
    fs::open(crate::fs::native_path(name)?, flags | OFlags::CLOEXEC, Mode::from_bits_retain(0o666))
        .map_err(|errno| Errno::from(errno).error(format!("couldn't {verb} file \"{name}\"")))
}

fn borrow_channel(interp: &Interp, name: &Value, direction: Mask) -> Result<OwnedFd, Error> {
    let channel = channel::lookup(interp, name)?;
    let Some(descriptor) = channel.handle(direction) else {
        return Err(if channel.mode().contains(direction) {
            Error::new(format!("channel \"{}\" does not support OS handles", channel.name()))
        } else {
            exec_error(channel::not_opened_for(channel.name(), direction).message(), "BADCHAN")
        });
    };
    let duplicate = duplicate(descriptor).map_err(|errno| errno.error(format!("couldn't use channel \"{name}\"")))?;
    if direction == Mask::WRITE {
        // What the script wrote must come first. If the device fails, the child finds out as well.
        let _ = channel.flush();
    }
    Ok(duplicate)
}

/// Opens the file or channel that a redirection's operator is followed by, in its word or as the next.
fn open_target(
    interp: &Interp,
    word: &Value,
    after: &[u8],
    rest: &mut &[Value],
    flags: OFlags,
) -> Result<OwnedFd, Error> {
    match after.strip_prefix(b"@") {
        Some(name) => {
            let direction = if flags == OFlags::RDONLY { Mask::READ } else { Mask::WRITE };
            borrow_channel(interp, &operand(word, name, rest, "SYNTAX")?, direction)
        }
        None => open_file(&operand(word, after, rest, "SYNTAX")?, flags),
    }
}

/// `kind` ends the error code if there is none.
fn operand(word: &Value, attached: &[u8], rest: &mut &[Value], kind: &str) -> Result<Value, Error> {
    if !attached.is_empty() {
        return Ok(attached.into());
    }
    let missing = || exec_error(format!("can't specify \"{word}\" as last word in command"), kind);
    rest.split_off_first().cloned().ok_or_else(missing)
}

/// Takes a second `>` from after the first.
fn write_flags(after: &[u8]) -> (OFlags, &[u8]) {
    let flags = OFlags::WRONLY | OFlags::CREATE;
    after.strip_prefix(b">").map_or((flags | OFlags::TRUNC, after), |after| (flags | OFlags::APPEND, after))
}

impl<'a> Plan<'a> {
    pub fn parse(interp: &Interp, mut rest: &'a [Value]) -> Result<Plan<'a>, Error> {
        let misplaced_bar = || exec_error("illegal use of | or |& in command", "PIPESYNTAX");
        let mut plan = Plan::default();
        let mut stage = Stage::default();
        while let Some(word) = rest.split_off_first() {
            match word.bytes() {
                [b'|', ..] if stage.words.is_empty() => return Err(misplaced_bar()),
                [b'|', after @ ..] => {
                    stage.joins_errors = after == b"&";
                    plan.stages.push(std::mem::take(&mut stage));
                }
                [b'<', b'<', after @ ..] => {
                    let input = literal_input(&operand(word, after, &mut rest, "PIPESYNTAX")?);
                    plan.input = Some(input.map_err(|errno| errno.error("couldn't create input file for command"))?);
                }
                [b'<', after @ ..] => plan.input = Some(open_target(interp, word, after, &mut rest, OFlags::RDONLY)?),
                [b'>', after @ ..] => {
                    let (flags, after) = write_flags(after);
                    let joined = after.strip_prefix(b"&");
                    let output = open_target(interp, word, joined.unwrap_or(after), &mut rest, flags)?;
                    if joined.is_some() {
                        let errors = output.try_clone().map_err(Errno::from);
                        plan.errors =
                            Some(errors.map_err(|errno| errno.error("couldn't create error file for command"))?);
                    }
                    plan.output = Some(output);
                }
                b"2>@1" | b"2>>@1" if rest.is_empty() => plan.sends_errors_to_output = true,
                b"2>@1" | b"2>>@1" => {
                    return Err(exec_error(format!("must specify \"{word}\" as last word in command"), "PIPESYNTAX"));
                }
                [b'2', b'>', after @ ..] => {
                    let (flags, after) = write_flags(after);
                    plan.errors = Some(open_target(interp, word, after, &mut rest, flags)?);
                }
                _ => stage.words.push(word),
            }
        }
        if stage.words.is_empty() {
            return Err(misplaced_bar());
        }
        plan.stages.push(stage);
        Ok(plan)
    }
}
