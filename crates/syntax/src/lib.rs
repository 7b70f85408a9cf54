//! Tcl's grammar: scripts, substitutions and expressions as trees of spans.
//!
//! A tree holds no text, only byte offsets into the text it was parsed from. So every node knows its place in the
//! source, and a body inside a script is parsed in place by giving its span as the range.

mod error;
pub mod expr;
mod scanner;
mod script;
mod subst;
mod tree;

pub use error::{ParseError, ParseErrorKind};
pub use scanner::MAX_NESTING;
pub use script::{Parser, is_complete, parse_operand};
pub use subst::{SubstFlags, Substitution, parse_subst};
pub use tree::{Command, Part, Span, Word, WordKind, join_continued_lines};
