//! The profiler: starting and stopping the sampler, and writing what it found.

mod flame_graph;
mod table;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::Write;
use std::time::Duration;

use pinion_interp::{Builtin, Exception, Interp, TclResult, Value, sampler};
use pinion_system::event::{self, ExitHandlerId, ExitScope};
use pinion_system::fs::native_path;
use pinion_system::posix::Errno;

use crate::report::printable;
use crate::shell::complain;

pub(crate) const COMMAND: Builtin = Builtin::new("profile", "subcommand ?fileName?", profile).unsafe_command();

/// The root of every stack.
const TOP_LEVEL: &str = "(top level)";

/// The time in each stack of names, outermost first. Stacks that start alike are neighbours.
type Stacks = BTreeMap<Vec<String>, Duration>;

struct Recording {
    name: Value,
    /// Opened at the start, so that a bad name fails at once and `cd` does not matter.
    file: File,
    at_exit: ExitHandlerId,
}

thread_local!(static RECORDING: RefCell<Option<Recording>> = const { RefCell::new(None) });

fn profile(_: &Interp, words: &[Value]) -> TclResult {
    match (words[1].as_choice(&["start", "stop"], "subcommand")?, &words[2..]) {
        (0, [name]) => start(name),
        (0, _) => Err(Exception::usage(&words[..2], "fileName")),
        (_, []) => stop(),
        _ => Err(Exception::usage(&words[..2], "")),
    }
    .map(Value::from)
}

fn refusal(message: &str) -> Exception {
    Exception::error(message).with_code(["PINION", "PROFILE", "STATE"])
}

fn cannot_write(name: &Value, error: std::io::Error) -> Exception {
    Errno::from(error).error(format_args!("couldn't write profile \"{name}\"")).into()
}

/// Profiles this thread into the file `name`, until `pinion::profile stop` or the exit.
pub fn start(name: &Value) -> TclResult<()> {
    if RECORDING.with_borrow(Option::is_some) {
        return Err(refusal("the profiler is already running"));
    }
    let file = File::create(native_path(name)?).map_err(|error| cannot_write(name, error))?;
    sampler::start().map_err(|error| Errno::from(error).error("couldn't start the profiler"))?;
    let at_exit = event::add_exit_handler(ExitScope::Thread, || {
        _ = stop().inspect_err(|error| complain(error.value()));
    });
    RECORDING.set(Some(Recording { name: name.clone(), file, at_exit }));
    Ok(())
}

fn stop() -> TclResult<()> {
    let Recording { name, mut file, at_exit } =
        RECORDING.take().ok_or_else(|| refusal("the profiler is not running"))?;
    event::remove_exit_handler(ExitScope::Thread, at_exit);
    let mut stacks = Stacks::new();
    for (names, time) in sampler::stop().stacks() {
        let names = names.iter().map(|name| printable(&name.to_string()));
        *stacks.entry([TOP_LEVEL.to_owned()].into_iter().chain(names).collect()).or_default() += time;
    }
    complain(&table::draw(&stacks).into());
    let is_picture = name.bytes().to_ascii_lowercase().ends_with(b".svg");
    let text = if is_picture { flame_graph::draw(&stacks) } else { fold(&stacks) };
    file.write_all(text.as_bytes()).map_err(|error| cannot_write(&name, error))
}

/// One line for each stack: its names between semicolons, and its microseconds.
fn fold(stacks: &Stacks) -> String {
    let line = |(names, time): (&Vec<String>, &Duration)| {
        let names: Vec<_> = names.iter().map(|name| name.replace(';', ",")).collect();
        format!("{} {}\n", names.join(";"), time.as_micros())
    };
    stacks.iter().map(line).collect()
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

fn fraction(part: Duration, whole: Duration) -> f64 {
    if whole.is_zero() { 0.0 } else { part.div_duration_f64(whole) }
}
