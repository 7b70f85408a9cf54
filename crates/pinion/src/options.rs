//! The shell's long options, which come before the arguments that tclsh takes.

use std::io::{self, IsTerminal, Write};
use std::{env, process};

use pinion_runtime::report::Style;
use pinion_runtime::{PATCH_LEVEL, profile, shell};
use pinion_value::Value;

use crate::drop_in;

fn print_and_exit(text: &str) -> ! {
    process::exit(io::stdout().write_all(text.as_bytes()).is_err().into())
}

fn refuse(complaint: impl std::fmt::Display) -> ! {
    _ = writeln!(io::stderr(), "pinion: {complaint}");
    process::exit(2)
}

/// Acts on the options, and takes them out of `arguments`.
pub fn apply(arguments: &mut Vec<Value>) {
    let is_terminal = io::stderr().is_terminal();
    let (mut points_at_errors, mut profile) = (is_terminal, None);
    let argument_count = arguments.len();
    while let Some(option) = arguments.get(1).map(Value::bytes) {
        let mut parts = option.splitn(2, |&byte| byte == b'=');
        match (parts.next().unwrap_or_default(), parts.next()) {
            (b"--help", None) => print_and_exit(include_str!("help.txt")),
            (b"--version", None) => {
                print_and_exit(&format!("pinion {} (Tcl {PATCH_LEVEL})\n", env!("CARGO_PKG_VERSION")))
            }
            (b"--run", None) if arguments.len() == argument_count => drop_in::run(env::args_os().skip(2)),
            (b"--run", None) => refuse("--run cannot follow another option"),
            (b"--errors", Some(b"full")) => points_at_errors = true,
            (b"--errors", Some(b"plain")) => points_at_errors = false,
            (b"--errors", _) => refuse("write --errors=full or --errors=plain"),
            (b"--profile", Some(name @ [_, ..])) => profile = Some(Value::from(name)),
            (b"--profile", _) => refuse("write --profile=FILE"),
            _ => break,
        }
        arguments.remove(1);
    }
    if points_at_errors {
        let is_coloured = is_terminal
            && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && env::var_os("TERM").is_some_and(|kind| kind != "dumb");
        shell::point_at_errors(if is_coloured { Style::Coloured } else { Style::Plain });
    }
    if let Some(Err(error)) = profile.as_ref().map(profile::start) {
        refuse(error.value());
    }
}
