//! Child processes: `exec`, command channels and `pid`.

mod children;
mod pipe;
mod pipeline;
mod redirection;

use std::fs::File;
use std::io::Read;

use pinion_interp::{Builtin, Exception, Interp, TclResult};
use pinion_value::{Error, Value, check_size};

pub use children::{detach, reap_detached};
pub use pipe::open_pipeline;
pub use pipeline::Captures;

use crate::channel::{self, translate_all_line_ends};
use crate::encoding;
use crate::posix::Errno;

const EXEC_USAGE: &str = "?-option ...? arg ?arg ...?";

pub(crate) static COMMANDS: &[Builtin] =
    &[Builtin::new("exec", EXEC_USAGE, exec).unsafe_command(), Builtin::new("pid", "?channelId?", pid)];

/// Reads what a child wrote, as a channel with the default settings would.
fn read_text(file: &File, context: &str) -> Result<Vec<u8>, Error> {
    const STEP: u64 = 16 << 20;
    let mut bytes = Vec::new();
    while file.take(STEP).read_to_end(&mut bytes).map_err(|error| Errno::from(error).error(context))? as u64 == STEP {
        check_size(bytes.len())?;
    }
    let mut text = match encoding::from_system(&bytes) {
        std::borrow::Cow::Borrowed(_) => bytes,
        std::borrow::Cow::Owned(text) => text,
    };
    check_size(text.len())?;
    translate_all_line_ends(&mut text);
    Ok(text)
}

fn exec(interp: &Interp, words: &[Value]) -> TclResult {
    let (mut ignores_stderr, mut keeps_newline) = (false, false);
    let mut rest = &words[1..];
    while let [option, after @ ..] = rest
        && option.bytes().starts_with(b"-")
    {
        rest = after;
        match option.as_exact_choice(&["-ignorestderr", "-keepnewline", "--"], "option")? {
            0 => ignores_stderr = true,
            1 => keeps_newline = true,
            _ => break,
        }
    }
    match rest {
        [] => Err(Exception::usage(&words[..1], EXEC_USAGE)),
        [command @ .., last] if *last == "&" => {
            let children = pipeline::start(interp, command, Captures::default())?.children;
            let ids = children.ids();
            children.abandon();
            Ok(ids)
        }
        _ => {
            let running = pipeline::start(
                interp,
                rest,
                Captures { output: true, errors: !ignores_stderr, ..Captures::default() },
            )?;
            let output = running.output.map(|pipe| read_text(&pipe.into(), "error reading output from command"));
            let failure = running.children.wait();
            let mut text = output.transpose()?.unwrap_or_default();
            failure.as_ref().inspect(|failure| failure.message().append_to(&mut text));
            text.pop_if(|last| *last == b'\n' && !keeps_newline);
            match failure {
                None => Ok(text.into()),
                Some(failure) => Err(children::with_code_of(&failure, text).into()),
            }
        }
    }
}

fn pid(interp: &Interp, words: &[Value]) -> TclResult {
    match words.get(1) {
        None => Ok(i64::from(std::process::id()).into()),
        Some(name) => Ok(pipe::process_ids(&*channel::lookup(interp, name)?)),
    }
}
