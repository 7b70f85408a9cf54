//! Expressions.
//!
//! A tree is a flat vector in which every node comes after its operands, so neither building nor dropping one
//! recurses, however deep it is.

mod error;
mod lexer;
mod parser;

use pinion_value::arith::{BinaryOp, UnaryOp};

use crate::{Span, Word};

pub use error::ExprError;
pub use parser::parse;

/// An index into [`Expr::nodes`].
pub type NodeId = usize;

#[derive(Clone, Debug)]
pub struct Expr {
    pub nodes: Vec<Node>,
    /// The text of each node, without parentheses around the whole of it.
    pub spans: Vec<Span>,
    pub root: NodeId,
}

#[derive(Clone, Debug)]
pub enum Node {
    /// A number or a boolean word.
    Literal(Span),
    /// A variable, a bracketed script, or a quoted or braced string.
    Word(Word),
    Unary(UnaryOp, NodeId),
    Binary(BinaryOp, NodeId, NodeId),
    And(NodeId, NodeId),
    Or(NodeId, NodeId),
    /// `condition ? then : otherwise`
    Choice(NodeId, NodeId, NodeId),
    Call {
        name: Span,
        arguments: Vec<NodeId>,
    },
}
