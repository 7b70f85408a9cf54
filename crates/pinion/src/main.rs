//! The `pinion` shell.

#![no_main]

mod drop_in;
#[cfg(feature = "shell")]
mod prompt;

use std::env;
use std::io::{self, Write};
use std::process;

use pinion_interp::{Interp, TclResult, Value};
use pinion_runtime::PATCH_LEVEL;
use pinion_runtime::shell::{self, Application};
use pinion_system::encoding::from_system;

#[global_allocator]
static ALLOCATOR: pinion_value::Allocator = pinion_value::Allocator;

struct Pinion;

impl Application for Pinion {
    fn init(&mut self, interp: &Interp) -> TclResult<()> {
        pinion_runtime::init(interp)?;
        interp.set_var("tcl_rcFileName", "~/.tclshrc")?;
        Ok(())
    }

    #[cfg(feature = "shell")]
    fn converse(&mut self, session: &std::rc::Rc<shell::Session>) {
        prompt::converse(session);
    }
}

fn print_and_exit(text: &str) -> ! {
    process::exit(io::stdout().write_all(text.as_bytes()).is_err().into())
}

/// Rust's own entry point would parse the process's memory map, and reopen standard streams that were left closed.
// SAFETY: with `no_main`, nothing else has this name.
#[unsafe(no_mangle)]
extern "C" fn main() -> std::ffi::c_int {
    let arguments: Vec<Value> =
        env::args_os().map(|argument| from_system(argument.as_encoded_bytes()).into()).collect();
    match arguments.get(1).map(Value::bytes) {
        Some(b"--help") => print_and_exit(include_str!("help.txt")),
        Some(b"--version") => {
            print_and_exit(&format!("pinion {} (Tcl {PATCH_LEVEL})\n", env!("CARGO_PKG_VERSION")))
        }
        Some(b"--run") => drop_in::run(env::args_os().skip(2)),
        _ => {}
    }
    pinion_capi::prepare_process();
    shell::main(&pinion_runtime::new_interp(), &arguments, &mut Pinion)
}
