//! Expressions.
//!
//! A tree is a flat vector in which every node comes after its operands, so neither building nor dropping one
//! recurses, however deep it is.

mod error;
mod lexer;
mod parser;

use pinion_value::arith::{BinaryOp, UnaryOp};
use smallvec::SmallVec;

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

impl Expr {
    /// Whether a result that is a number loses any unusual spelling. An operator's result has none to lose.
    ///
    /// tclsh decides this for a whole choice at once, and takes a plain operand after `?` for the result of the
    /// condition. So `$n > 0 ? $price : -1` gives the price as it is spelled.
    pub fn is_normalized(&self) -> bool {
        let is_plain = |id: NodeId| matches!(self.nodes[id], Node::Literal(_) | Node::Word(_));
        let mut deciding = SmallVec::<[NodeId; 4]>::from_slice(&[self.root]);
        while let Some(id) = deciding.pop() {
            match self.nodes[id] {
                Node::Literal(_) | Node::Word(_) | Node::Call { .. } => return true,
                Node::Choice(test, then, otherwise) => {
                    deciding.extend([if is_plain(then) { test } else { then }, otherwise]);
                }
                Node::Unary(..) | Node::Binary(..) | Node::And(..) | Node::Or(..) => {}
            }
        }
        false
    }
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
