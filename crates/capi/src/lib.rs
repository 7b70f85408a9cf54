//! Internal to Pinion, with no stable interface: Tcl 8.6's C interface.
//!
//! A `pub fn` that has a C function's name is that function; see [`boundary`] for how it is exported. What one asks
//! of its caller is in its Tcl manual page. The functions only translate: the behaviour lives in the other crates.

#![allow(non_snake_case, reason = "functions have their C names")]
#![allow(clippy::missing_safety_doc, clippy::too_many_arguments, reason = "functions have their C contracts")]

#[macro_use]
mod boundary;
mod interp;
mod load;
mod process;
mod system;
mod utility;
mod values;

pub use load::library::math_function;

/// Gives `load` and `unload` to every interpreter that the process makes from now on.
pub fn prepare_process() {
    pinion_runtime::extend_new_interps(load::install);
}
