//! Expressions: as values, and as conditions that jump.

use pinion_syntax::expr::{self, Expr, Node, NodeId};
use pinion_syntax::{Part, Span, Word, WordKind};
use pinion_value::arith::{self, BinaryOp, UnaryOp};
use pinion_value::{List, Number, Value, math, number};

use super::Compiler;
use super::words::{Operands, literal_value};
use crate::bytecode::Instruction;
use crate::bytecode::instruction::{Binary, Compare, Function, Invocation, Transfer, Truth, Unary};
use crate::bytecode::operand::{In, Seen, Target};
use crate::bytecode::region::Usage;
use crate::direct::expr_error;
use crate::message;

/// A parsed expression, with what the compiler needs to know of its nodes.
pub(super) struct Tree<'t> {
    pub expr: Expr,
    /// The text that the spans refer to.
    pub text: &'t [u8],
    /// Whether evaluating each node might change a variable.
    effects: Vec<bool>,
}

/// What is wanted of a node's value.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    /// Its very text.
    Text,
    /// Only the number.
    Number,
    /// Only the low 64 bits, if it is an integer.
    LowBits,
}

/// Whether the text of an expression has neither a command nor a function in it.
pub(super) fn is_surely_pure(text: &[u8]) -> bool {
    let mut previous = b' ';
    text.iter().filter(|byte| !byte.is_ascii_whitespace()).all(|&byte| {
        let follows_name = std::mem::replace(&mut previous, byte).is_ascii_alphanumeric();
        byte != b'[' && !(byte == b'(' && follows_name)
    })
}

impl<'a> Compiler<'a> {
    pub(super) fn analyse<'t>(&self, expr: Expr, text: &'t [u8]) -> Tree<'t> {
        let mut effects = Vec::<bool>::with_capacity(expr.nodes.len());
        for node in &expr.nodes {
            effects.push(match node {
                Node::Literal(_) => false,
                Node::Word(word) => self.placeholders.is_empty() && self.has_effects(word),
                Node::Unary(_, only) => effects[*only],
                Node::Binary(_, left, right) | Node::And(left, right) | Node::Or(left, right) => {
                    effects[*left] || effects[*right]
                }
                Node::Choice(test, then, otherwise) => effects[*test] || effects[*then] || effects[*otherwise],
                Node::Call { name, arguments } => {
                    math::find(name.of(text)).is_none() || arguments.iter().any(|argument| effects[*argument])
                }
            });
        }
        Tree { expr, text, effects }
    }

    /// Parses an expression, or else raises its syntax error.
    fn with_tree<T>(&mut self, span: Span, work: impl FnOnce(&mut Self, &Tree) -> T) -> Option<T> {
        self.parse_budget = self.parse_budget.saturating_sub(span.len());
        self.deeper(span, |compiler| match expr::parse(compiler.text, span) {
            Ok(expr) => Some(work(compiler, &compiler.analyse(expr, compiler.text))),
            Err(error) => {
                compiler.raise(expr_error(&error));
                None
            }
        })
    }

    pub(super) fn expression(&mut self, span: Span) -> In {
        self.with_tree(span, |compiler, tree| compiler.result_of(tree)).unwrap_or_else(|| self.empty())
    }

    /// The value of a whole expression.
    pub(super) fn result_of(&mut self, tree: &Tree) -> In {
        let mark = self.depth;
        let from = self.node(tree, tree.expr.root, Need::Text);
        let is_final =
            !tree.expr.is_normalized() || self.constant_in(from).is_some_and(|constant| constant.small_int().is_some());
        if is_final { from } else { self.produce(mark, |to| Instruction::Normalize(Transfer { to, from })) }
    }

    /// Jumps to `target` if the truth of the expression is `sense`.
    pub(super) fn condition(&mut self, span: Span, sense: bool, target: Target) {
        self.in_statement(span, Usage::Tested { sense, target }, |compiler| {
            compiler.with_tree(span, |compiler, tree| compiler.branch(tree, tree.expr.root, sense, target));
        });
    }

    fn branch(&mut self, tree: &Tree, id: NodeId, sense: bool, target: Target) {
        let mark = self.depth;
        self.deeper(Span::default(), |compiler| match tree.expr.nodes[id] {
            Node::And(left, right) => compiler.branch_on_either(tree, [left, right], false, sense, target),
            Node::Or(left, right) => compiler.branch_on_either(tree, [left, right], true, sense, target),
            Node::Binary(op, left, right) if op.is_test() && !matches!(op, BinaryOp::In | BinaryOp::NotIn) => {
                let (left, right) = compiler.operands(tree, left, right, [Need::Text; 2]);
                compiler.compare(op, left, right, sense, target);
            }
            Node::Binary(op, left, right) if let Some(members) = literal_members(tree, op, right) => {
                let from = compiler.node(tree, left, Need::Text);
                compiler.branch_on_membership(from, &members, sense == (op == BinaryOp::In), target);
            }
            Node::Unary(UnaryOp::Not, only) if is_boolean(&tree.expr.nodes[only]) => {
                compiler.branch(tree, only, !sense, target)
            }
            Node::Unary(UnaryOp::Not, only) => {
                let from = compiler.node(tree, only, Need::Number);
                compiler.emit(Instruction::If(Truth { sense, is_negated: true, seen: Seen::default(), from, target }));
            }
            _ => {
                let from = compiler.node(tree, id, Need::Number);
                compiler.test(from, sense, target);
            }
        });
        self.depth = mark;
    }

    /// Branches on two operands, of which either one being `decisive` makes the whole so.
    fn branch_on_either(
        &mut self,
        tree: &Tree,
        [left, right]: [NodeId; 2],
        decisive: bool,
        sense: bool,
        target: Target,
    ) {
        let past = self.label();
        self.branch(tree, left, decisive, if sense == decisive { target } else { past });
        self.branch(tree, right, sense, target);
        self.bind(past);
    }

    fn branch_on_membership(&mut self, from: In, members: &[Value], sense: bool, target: Target) {
        let past = self.label();
        self.jump_by_text(from, members.iter().map(|member| (member, if sense { target } else { past })));
        if !sense {
            self.jump(target);
        }
        self.bind(past);
    }

    pub(super) fn test(&mut self, from: In, sense: bool, target: Target) {
        match self.constant_in(from).and_then(|constant| constant.as_bool().ok()) {
            Some(truth) if truth == sense => self.jump(target),
            Some(_) => {}
            None => self.emit(Instruction::If(Truth { sense, is_negated: false, seen: Seen::default(), from, target })),
        }
    }

    fn compare(&mut self, op: BinaryOp, left: In, right: In, sense: bool, target: Target) {
        let (op, sense) = match op {
            BinaryOp::Ne => (BinaryOp::Eq, !sense),
            BinaryOp::StrNe => (BinaryOp::StrEq, !sense),
            _ => (op, sense),
        };
        // Equality with something that is no number is equality of text.
        let is_text = |operand| self.constant_in(operand).is_some_and(|constant| constant.as_number().is_none());
        let op = if op == BinaryOp::Eq && (is_text(left) || is_text(right)) { BinaryOp::StrEq } else { op };
        let instruction = match op {
            BinaryOp::Lt => Instruction::IfLess,
            BinaryOp::Gt => Instruction::IfGreater,
            BinaryOp::Le => Instruction::IfAtMost,
            BinaryOp::Ge => Instruction::IfAtLeast,
            BinaryOp::Eq => Instruction::IfEqual,
            _ => Instruction::IfSameText,
        };
        self.emit(instruction(Compare { op, sense, seen: Seen::default(), left, right, target }));
    }

    fn operands(&mut self, tree: &Tree, left: NodeId, right: NodeId, needs: [Need; 2]) -> (In, In) {
        let first = self.node(tree, left, needs[0]);
        let reads = self.code.late_reads.len();
        let operands = (self.held(first, tree.effects[right]), self.node(tree, right, needs[1]));
        self.close_reads(reads);
        operands
    }

    fn node(&mut self, tree: &Tree, id: NodeId, need: Need) -> In {
        self.deeper(Span::default(), |compiler| Some(compiler.shallow_node(tree, id, need)))
            .unwrap_or_else(|| self.empty())
    }

    fn shallow_node(&mut self, tree: &Tree, id: NodeId, need: Need) -> In {
        let mark = self.depth;
        match tree.expr.nodes[id] {
            Node::Literal(span) => self.constant(match (need, number::parse(span.of(tree.text))) {
                (Need::Number | Need::LowBits, Some(number)) => number.into(),
                (_, None) if let Some(word) = pinion_value::Value::boolean_word(span.of(tree.text)) => word,
                _ => literal_value(span.of(tree.text)),
            }),
            Node::Word(ref word) => self.placeholder(tree, word).unwrap_or_else(|| self.word(word)),
            Node::Unary(op, only) => {
                let from = self.node(tree, only, Need::Number);
                match self.constant_in(from).and_then(|constant| arith::unary(op, constant).ok()) {
                    Some(folded) => self.constant(folded),
                    None => self.produce(mark, |to| Instruction::Unary(Unary { op, seen: Seen::default(), to, from })),
                }
            }
            Node::Binary(op, _, right) if literal_members(tree, op, right).is_some() => {
                self.choice(tree, id, |compiler, truth| compiler.constant(truth))
            }
            Node::Binary(op, left, right) => self.binary_node(tree, op, left, right, need),
            Node::And(..) | Node::Or(..) => self.choice(tree, id, |compiler, truth| compiler.constant(truth)),
            Node::Choice(test, then, otherwise) => self
                .choice(tree, test, |compiler, truth| compiler.node(tree, if truth { then } else { otherwise }, need)),
            Node::Call { name, ref arguments } => self.function(tree, name.of(tree.text), arguments),
        }
    }

    fn placeholder(&self, tree: &Tree, word: &Word) -> Option<In> {
        let WordKind::Parts(parts) = &word.kind else { return None };
        let [Part::Variable { name, .. }] = &parts[..] else { return None };
        self.placeholders.get(pinion_value::numeric::canonical_int(name.of(tree.text))? as usize).copied()
    }

    fn choice(&mut self, tree: &Tree, test: NodeId, alternative: impl Fn(&mut Self, bool) -> In) -> In {
        let (mark, otherwise, end) = (self.depth, self.label(), self.label());
        self.branch(tree, test, false, otherwise);
        let result = self.temporary();
        for truth in [true, false] {
            self.depth = mark;
            let value = alternative(self, truth);
            self.assign(result, value);
            if truth {
                self.jump(end);
                self.bind(otherwise);
            }
        }
        self.bind(end);
        self.depth = mark + 1;
        result.into()
    }

    /// Under a mask of at most 64 bits, sums, products and shifts may wrap around, and so never need big integers.
    fn binary_node(&mut self, tree: &Tree, op: BinaryOp, left: NodeId, right: NodeId, need: Need) -> In {
        use BinaryOp::{Add, BitAnd, BitOr, BitXor, Mul, Shl, Sub};
        let mark = self.depth;
        let is_mask = |id: NodeId| match tree.expr.nodes[id] {
            Node::Literal(span) => match number::parse(span.of(tree.text)) {
                Some(Number::Int(int)) => int >= 0,
                Some(Number::Big(big)) => u64::try_from(big).is_ok(),
                _ => false,
            },
            _ => false,
        };
        let wraps = need == Need::LowBits && matches!(op, Add | Sub | Mul | Shl | BitAnd | BitOr | BitXor);
        let needs = match op {
            Shl if wraps => [Need::LowBits, Need::Number],
            _ if wraps => [Need::LowBits; 2],
            BitAnd if is_mask(right) => [Need::LowBits, Need::Number],
            BitAnd if is_mask(left) => [Need::Number, Need::LowBits],
            _ if op.is_test() => [Need::Text; 2],
            _ => [Need::Number; 2],
        };
        let (left, right) = self.operands(tree, left, right, needs);
        if wraps {
            return self
                .produce(mark, |to| Instruction::Wrapping(Binary { op, seen: Seen::default(), to, left, right }));
        }
        self.binary(mark, op, left, right)
    }

    pub(super) fn binary(&mut self, mark: u32, op: BinaryOp, left: In, right: In) -> In {
        let small = |operand| self.constant_in(operand).and_then(Value::small_int);
        if let Some(folded) = small(left).zip(small(right)).and_then(|(left, right)| arith::narrow(op, left, right)) {
            return self.constant(folded);
        }
        let instruction = match op {
            BinaryOp::Add => Instruction::Add,
            BinaryOp::Sub => Instruction::Subtract,
            BinaryOp::Mul => Instruction::Multiply,
            BinaryOp::Div => Instruction::Divide,
            BinaryOp::Rem => Instruction::Remainder,
            BinaryOp::Shl => Instruction::ShiftLeft,
            BinaryOp::Shr => Instruction::ShiftRight,
            BinaryOp::BitAnd => Instruction::BitAnd,
            BinaryOp::BitOr => Instruction::BitOr,
            BinaryOp::BitXor => Instruction::BitXor,
            _ => Instruction::Binary,
        };
        self.produce(mark, |to| instruction(Binary { op, seen: Seen::default(), to, left, right }))
    }

    fn function(&mut self, tree: &Tree, tail: &[u8], arguments: &[NodeId]) -> In {
        let (mark, name) = (self.depth, message!(b"tcl::mathfunc::", tail));
        let last_effect = arguments.iter().rposition(|argument| tree.effects[*argument]).unwrap_or(0);
        let known = math::FUNCTIONS
            .iter()
            .position(|function| function.name.as_bytes() == tail && function.arity.accepts(arguments.len()));
        let command = self.interp.find_command_from(self.namespace, &name).filter(|command| {
            self.interp.untraced_builtin(command).is_some_and(|builtin| builtin.name.as_bytes() == tail)
        });
        let known = known.zip(command);
        let (mut operands, reads) = (Operands::new(), self.code.late_reads.len());
        for (position, argument) in arguments.iter().enumerate() {
            let wraps = known.is_some() && matches!(tail, b"int" | b"wide") && may_wrap(tree, *argument, 0);
            let operand = self.node(tree, *argument, if wraps { Need::LowBits } else { Need::Text });
            operands.push(self.held(operand, position < last_effect));
        }
        self.close_reads(reads);
        if let Some((function, command)) = known {
            self.rely_on_command(name, None, &command);
            let (function, arguments) = (function as u8, self.operand_list(&operands));
            return self.produce(mark, |to| {
                Instruction::Function(Function { function, seen: Seen::default(), to, arguments })
            });
        }
        let site = self.call_site(&name);
        operands.insert(0, self.constant(name));
        let words = self.operand_list(&operands);
        self.produce(mark, |to| Instruction::Call(Invocation { to, site, words }))
    }
}

/// The elements of the list on the right of `in` or `ni`, if it is written out and is not too long for a table of jumps.
fn literal_members(tree: &Tree, op: BinaryOp, right: NodeId) -> Option<List> {
    const LONGEST: usize = 2000;
    let (BinaryOp::In | BinaryOp::NotIn, Node::Word(word)) = (op, &tree.expr.nodes[right]) else { return None };
    Value::from(word.constant(tree.text).filter(|text| text.len() <= LONGEST)?).as_list().ok()
}

/// Whether a node keeps its low 64 bits if its operators wrap around: no wrapped integer can meet a double in it.
fn may_wrap(tree: &Tree, id: NodeId, nesting: u32) -> bool {
    let is_leaf = |id: NodeId| matches!(tree.expr.nodes[id], Node::Literal(_) | Node::Word(_) | Node::Call { .. });
    let Node::Binary(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, left, right) = tree.expr.nodes[id] else {
        return is_integral(tree, id, 0);
    };
    let is_int = |id: NodeId| is_leaf(id) && is_integral(tree, id, 0);
    let with_int = |other: NodeId| nesting < 8 && may_wrap(tree, other, nesting + 1);
    is_leaf(left) && is_leaf(right) && (is_int(left) || is_int(right))
        || is_integral(tree, id, 0)
        || is_int(left) && with_int(right)
        || is_int(right) && with_int(left)
}

/// Whether a node gives an integer or an error, and never a double.
fn is_integral(tree: &Tree, id: NodeId, nesting: u32) -> bool {
    match tree.expr.nodes[id] {
        Node::Literal(span) => matches!(number::parse(span.of(tree.text)), Some(Number::Int(_))),
        Node::Binary(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, left, right) => {
            nesting < 8 && is_integral(tree, left, nesting + 1) && is_integral(tree, right, nesting + 1)
        }
        Node::Binary(op, ..) => !op.takes_doubles() && !op.is_test(),
        _ => false,
    }
}

/// Whether a node's value is always 0 or 1.
fn is_boolean(node: &Node) -> bool {
    matches!(node, Node::And(..) | Node::Or(..) | Node::Unary(UnaryOp::Not, _))
        || matches!(node, Node::Binary(op, ..) if op.is_test())
}
