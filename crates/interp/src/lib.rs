//! Internal to Pinion, with no stable interface: the evaluator.

pub mod activation;
pub mod background;
pub mod bytecode;
pub mod children;
pub mod command;
pub mod commands;
mod compile;
mod coroutine;
pub mod direct;
pub mod ensemble;
mod eval;
pub mod exception;
pub mod frame;
mod gather;
mod inlining;
mod interp;
pub mod limits;
pub mod location;
pub mod namespace;
pub mod procedure;
pub mod sampler;
pub mod stack;
mod stack_pool;
pub mod time;
pub mod variable;
pub mod vm;

pub use command::{Action, Builtin, Command, Handler};
pub use eval::Tier;
pub use exception::{Code, Exception, TclResult};
pub use frame::{Frame, FrameContext};
pub use gather::with_joined;
pub use interp::Interp;
pub use namespace::Namespace;
pub use pinion_value::Value;
pub use procedure::Procedure;
pub use variable::{IfUnset, VarName};
