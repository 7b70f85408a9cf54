//! Starting the processes of a pipeline.

use std::ffi::{OsStr, OsString};
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::process::{Command, Stdio};

use pinion_interp::Interp;
use pinion_value::{Error, Value};
use rustix::pipe::{PipeFlags, pipe_with};

use super::children::{Children, reap_detached};
use super::redirection::{Plan, Stage, duplicate, scratch_file};
use crate::channel::{Mask, Standard};
use crate::encoding;
use crate::posix::Errno;

/// Which of a pipeline's streams the caller wants, where no redirection takes them. The others are
/// those of the standard channels.
#[derive(Clone, Copy, Default)]
pub struct Captures {
    pub input: bool,
    pub output: bool,
    pub errors: bool,
}

pub(super) struct Running {
    pub children: Children,
    pub input: Option<OwnedFd>,
    pub output: Option<OwnedFd>,
}

fn pipe(purpose: &str) -> Result<(OwnedFd, OwnedFd), Error> {
    pipe_with(PipeFlags::CLOEXEC).map_err(|errno| Errno::from(errno).error(format!("couldn't create {purpose}")))
}

fn standard_descriptor(standard: Standard) -> Option<OwnedFd> {
    let direction = if standard == Standard::Input { Mask::READ } else { Mask::WRITE };
    duplicate(standard.get()?.handle(direction)?).ok()
}

pub(super) fn start(interp: &Interp, words: &[Value], captures: Captures) -> Result<Running, Error> {
    let mut plan = Plan::parse(interp, words)?;
    let mut running = Running { children: Children::default(), input: None, output: None };
    if plan.input.is_none() && captures.input {
        let (reader, writer) = pipe("input pipe for command")?;
        (plan.input, running.input) = (Some(reader), Some(writer));
    }
    if plan.output.is_none() && captures.output {
        let (reader, writer) = pipe("output pipe for command")?;
        (running.output, plan.output) = (Some(reader), Some(writer));
    }
    if plan.errors.is_none() && captures.errors && !plan.sends_errors_to_output {
        let files = scratch_file().and_then(|file| Ok((file.try_clone()?, file)));
        let (theirs, ours) = files.map_err(|errno| errno.error("couldn't create error file for command"))?;
        (plan.errors, running.children.errors) = (Some(theirs.into()), Some(ours));
    }
    reap_detached();
    match start_stages(plan, &mut running.children.ids) {
        Ok(()) => Ok(running),
        Err(error) => {
            running.children.abandon();
            Err(error)
        }
    }
}

fn start_stages(plan: Plan, ids: &mut Vec<i32>) -> Result<(), Error> {
    let mut input = plan.input.or_else(|| standard_descriptor(Standard::Input));
    let last_output = plan.output.or_else(|| standard_descriptor(Standard::Output));
    let errors = plan.errors.or_else(|| standard_descriptor(Standard::Error));
    let errors = if plan.sends_errors_to_output { &last_output } else { &errors };
    for (index, stage) in plan.stages.iter().enumerate() {
        let (reader, writer) = (index + 1 < plan.stages.len()).then(|| pipe("pipe")).transpose()?.unzip();
        let output = writer.as_ref().or(last_output.as_ref());
        let errors = if stage.joins_errors { output } else { errors.as_ref() };
        ids.push(spawn(stage, [input.as_ref(), output, errors])?);
        input = reader;
    }
    Ok(())
}

/// An argument ends at its first NUL, as it does in C.
fn argument(word: &Value) -> OsString {
    let bytes = encoding::to_system(word.bytes());
    OsStr::from_bytes(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).to_owned()
}

fn spawn(stage: &Stage, streams: [Option<&OwnedFd>; 3]) -> Result<i32, Error> {
    let name = stage.words[0];
    let program = if name.bytes().starts_with(b"~") { crate::fs::native_path(name)?.into() } else { argument(name) };
    let launch = |command: &mut Command| {
        let stream =
            |index: usize| streams[index].map_or(Ok(Stdio::inherit()), |stream| stream.try_clone().map(Stdio::from));
        command.args(stage.words[1..].iter().map(|word| argument(word)));
        io::Result::Ok(command.stdin(stream(0)?).stdout(stream(1)?).stderr(stream(2)?).spawn()?.id())
    };
    let id = launch(&mut Command::new(&program)).or_else(|error| match error.raw_os_error() {
        // A script with no `#!` line is the shell's to find and run.
        Some(libc::ENOEXEC) => launch(Command::new("/bin/sh").args(["-c", "exec \"$0\" \"$@\""]).arg(&program)),
        _ => Err(error),
    });
    id.map(|id| id as i32).map_err(|error| Errno::from(error).error(format!("couldn't execute \"{name}\"")))
}
