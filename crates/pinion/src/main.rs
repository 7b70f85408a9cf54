//! The `pinion` shell.

#![no_main]

mod drop_in;
mod heap_start;
#[cfg(starts_lean)]
mod main_thread;
#[cfg(starts_lean)]
mod math_library;
mod options;
#[cfg(feature = "shell")]
mod prompt;

use std::env;

use pinion_interp::{Interp, TclResult, Value};
use pinion_runtime::shell::{self, Application};
use pinion_system::encoding::from_system;

#[global_allocator]
static ALLOCATOR: pinion_value::Allocator = pinion_value::Allocator;

#[cfg(feature = "count-objects")]
static CENSUS: &[pinion_interp::Builtin] = &[pinion_interp::Builtin::new("census", "", |_, _| {
    use pinion_value::census::{BLOCKS, OBJECTS};
    Ok(Value::list([OBJECTS.count(), BLOCKS.count()]))
})];

struct Pinion;

impl Application for Pinion {
    fn init(&mut self, interp: &Interp) -> TclResult<()> {
        pinion_runtime::init(interp)?;
        #[cfg(feature = "count-objects")]
        interp.define_builtins("::tcl::unsupported", CENSUS);
        interp.set_var("tcl_rcFileName", "~/.tclshrc")?;
        Ok(())
    }

    #[cfg(feature = "shell")]
    fn converse(&mut self, session: &std::rc::Rc<shell::Session>) {
        prompt::converse(session);
    }
}

/// Rust's own entry point would parse the process's memory map, and reopen standard streams that were left closed.
// SAFETY: with `no_main`, nothing else has this name.
#[unsafe(no_mangle)]
extern "C" fn main() -> std::ffi::c_int {
    #[cfg(starts_lean)]
    main_thread::skip_destructors();
    heap_start::postpone();
    let mut arguments: Vec<Value> =
        env::args_os().map(|argument| from_system(argument.as_encoded_bytes()).into()).collect();
    options::apply(&mut arguments);
    pinion_capi::prepare_process();
    shell::main(&pinion_runtime::new_interp(), &arguments, &mut Pinion)
}
