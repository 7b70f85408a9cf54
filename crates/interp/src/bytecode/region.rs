//! The side table that says what each run of instructions stands for.
//!
//! Regions nest, and are kept in the order in which they open. Running code never looks at them: they serve exceptions,
//! `info frame` and repair.

use pinion_syntax::Span;
use pinion_value::Value;

use super::operand::{Register, Target, Variable};

pub struct Region {
    pub start: u32,
    pub end: u32,
    pub parent: Option<u32>,
    pub kind: Kind,
}

pub enum Kind {
    Command {
        span: Span,
        /// It assigns a variable, perhaps by taking over the result of a command inside it.
        is_assignment: bool,
    },
    /// Text that can be evaluated in place of the instructions, should they be outdated.
    Statement {
        span: Span,
        usage: Usage,
    },
    /// A script that tclsh would not have inlined, so that an error names it and its command. Lines count from `start`.
    Body {
        start: u32,
        label: Label,
    },
    /// An error that leaves the region gains this line.
    Info(Value),
    Loop {
        on_break: Target,
        on_continue: Option<Target>,
        live_temporaries: u32,
    },
    /// An exception that leaves the region becomes a completion in the temporary at this depth.
    Catch {
        target: Target,
        depth: u32,
    },
}

/// A variable that the script reads before a run of instructions, but that is an operand only of a later one.
/// Should the run fail, the variable is read then, since any error from that comes first.
pub struct LateRead {
    pub start: u32,
    pub end: u32,
    pub variable: Variable,
    /// The innermost region at the place where the script reads it.
    pub region: Option<u32>,
}

/// What `errorInfo` says of a body.
#[derive(Clone, Copy)]
pub enum Label {
    Nothing,
    /// `("COMMAND" body line N)`
    BodyOf(&'static str),
    Text(&'static str),
}

/// What becomes of a statement's result.
#[derive(Clone, Copy, PartialEq)]
pub enum Usage {
    Ignored,
    Kept(Register),
    /// It is the result of the whole script.
    Returned,
    /// The statement is an expression, and if its truth is `sense` it jumps.
    Tested {
        sense: bool,
        target: Target,
    },
}
