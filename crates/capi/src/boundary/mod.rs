//! What crosses between C and Rust, and how.
//!
//! The exports are generated (see `build.rs`). Each turns its raw arguments into the types that the Rust function of
//! the same name asks for, trusting the C caller as far as the function's manual page does. So those functions are
//! mostly safe Rust. An export cannot unwind: a panic ends the process with its message, as `Tcl_Panic` would.

#[macro_use]
mod convert;
#[macro_use]
mod variadic;
pub mod exports;
mod object;
mod outcome;

pub use convert::{CLayout, CText, Counted, FromC, Ignored, IntoC, Out, Pointer, c_length, c_text, with_terminator};
pub use object::{Held, Object, Target};
pub use outcome::OrMinusOne;
pub use variadic::VaList;

pub type ClientData = Pointer;

pub const TCL_OK: i32 = 0;
pub const TCL_ERROR: i32 = 1;
