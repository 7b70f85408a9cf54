//! The `pinion` shell.

use std::env;

use pinion_interp::{Interp, TclResult, Value};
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
}

fn main() {
    let arguments: Vec<Value> =
        env::args_os().map(|argument| from_system(argument.as_encoded_bytes()).into()).collect();
    shell::main(&pinion_runtime::new_interp(), &arguments, &mut Pinion)
}
