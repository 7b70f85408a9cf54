//! The functions that work on an interpreter.

pub mod cancel;
pub mod children;
pub mod command_info;
pub mod commands;
pub mod ensembles;
pub mod eval;
mod handle;
pub mod lifetime;
pub mod limits;
pub mod links;
mod loans;
pub mod math;
pub mod namespaces;
pub mod nre;
pub mod packages;
pub mod result;
pub mod traces;
pub mod variables;

pub use handle::Handle;

// The flags of looking up a name, and those that a trace is given.
pub const GLOBAL_ONLY: i32 = 1;
pub const NAMESPACE_ONLY: i32 = 2;
pub const LEAVE_ERROR_MESSAGE: i32 = 0x200;
pub const TRACE_DESTROYED: i32 = 0x80;
pub const INTERP_DESTROYED: i32 = 0x100;
