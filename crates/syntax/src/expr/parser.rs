//! Operator-precedence parsing, on explicit stacks.

use pinion_value::arith::{BinaryOp, UnaryOp};
use pinion_value::number::parse_boolean;
use smallvec::SmallVec;

use super::error::{ExprError, Fault};
use super::lexer::{self, Token};
use super::{Expr, Node, NodeId};
use crate::scanner::Scanner;
use crate::{Span, WordKind};

/// Parses `range` of `text` as an expression. Spans count from the start of `text`.
pub fn parse(text: &[u8], range: impl Into<Span>) -> Result<Expr, ExprError> {
    let range = range.into();
    let mut parser = Parser {
        scanner: Scanner::new(text, range),
        token_span: range,
        tree: Expr { nodes: Vec::new(), spans: Vec::new(), root: 0 },
        operands: SmallVec::new(),
        pending: SmallVec::new(),
        has_stray_colon: false,
    };
    match parser.expression() {
        Ok(()) => Ok(parser.tree),
        Err(fault) => Err(fault.report(text, range, parser.token_span)),
    }
}

/// An operator or a parenthesis that waits for what is to its right.
#[derive(Clone, Copy)]
enum Pending {
    Group {
        start: u32,
    },
    Call {
        name: Span,
        first_argument: usize,
    },
    Question,
    Colon,
    /// A colon with no question mark. It is reported only where its operand ends, so other faults come first.
    StrayColon,
    Or,
    And,
    Binary(BinaryOp),
    Unary(UnaryOp, u32),
}

/// The precedence of the loosest operators.
const CHOICE: u8 = 1;

impl Pending {
    fn precedence(self) -> u8 {
        use BinaryOp::*;
        match self {
            Pending::Group { .. } | Pending::Call { .. } | Pending::Question => 0,
            Pending::Colon | Pending::StrayColon => CHOICE,
            Pending::Or => 2,
            Pending::And => 3,
            Pending::Binary(BitOr) => 4,
            Pending::Binary(BitXor) => 5,
            Pending::Binary(BitAnd) => 6,
            Pending::Binary(Eq | Ne | StrEq | StrNe | In | NotIn) => 7,
            Pending::Binary(Lt | Gt | Le | Ge) => 8,
            Pending::Binary(Shl | Shr) => 9,
            Pending::Binary(Add | Sub) => 10,
            Pending::Binary(Mul | Div | Rem) => 11,
            Pending::Binary(Pow) => 12,
            Pending::Unary(..) => 13,
        }
    }
}

struct Parser<'text> {
    scanner: Scanner<'text>,
    token_span: Span,
    tree: Expr,
    /// Finished subtrees, each with its text including any parentheses.
    operands: SmallVec<[(NodeId, Span); 8]>,
    pending: SmallVec<[Pending; 8]>,
    has_stray_colon: bool,
}

impl Parser<'_> {
    fn expression(&mut self) -> Result<(), Fault> {
        loop {
            self.scanner.pace(self.tree.nodes.len()).map_err(Fault::Operand)?;
            self.operand()?;
            if !self.operator()? {
                self.tree.root = self.pop().0;
                return Ok(());
            }
        }
    }

    /// Reads a token. A bareword that is given back is the name of a function; booleans are given as numbers.
    fn token(&mut self) -> Result<Token, Fault> {
        self.scanner.skip_blanks_and_newlines();
        let start = self.scanner.position;
        let (token, length) = lexer::token(self.scanner.rest());
        self.scanner.position += length;
        self.token_span = self.scanner.span_from(start);
        match token {
            Token::Invalid => Err(Fault::InvalidCharacter),
            Token::LoneEquals => Err(Fault::IncompleteOperator),
            Token::Bareword => {
                self.scanner.skip_blanks_and_newlines();
                if self.scanner.peek() == Some(b'(') {
                    self.scanner.position += 1;
                    Ok(Token::Bareword)
                } else if parse_boolean(self.token_span.of(self.scanner.text)).is_some() {
                    Ok(Token::Number)
                } else {
                    Err(Fault::Bareword)
                }
            }
            _ => Ok(token),
        }
    }

    /// Reads signs and open parentheses, and then one operand.
    fn operand(&mut self) -> Result<(), Fault> {
        loop {
            let token = self.token()?;
            let span = self.token_span;
            let prefix = match token {
                Token::Number => {
                    self.push(Node::Literal(span), span);
                    return Ok(());
                }
                Token::Operand => return self.word(),
                Token::Bareword => Pending::Call { name: span, first_argument: self.operands.len() },
                Token::Open => Pending::Group { start: span.start },
                Token::Unary(operator) => Pending::Unary(operator, span.start),
                Token::Binary(BinaryOp::Add) => Pending::Unary(UnaryOp::Plus, span.start),
                Token::Binary(BinaryOp::Sub) => Pending::Unary(UnaryOp::Minus, span.start),
                _ => return self.absent_operand(token),
            };
            self.scanner.pace(self.pending.len()).map_err(Fault::Operand)?;
            self.pending.push(prefix);
        }
    }

    fn word(&mut self) -> Result<(), Fault> {
        self.scanner.position = self.token_span.start as usize;
        let word = self.scanner.operand().map_err(Fault::Operand)?;
        let span = word.span;
        if word.kind == WordKind::Literal(span) {
            return Err(Fault::InvalidCharacter);
        }
        self.push(Node::Word(word), span);
        Ok(())
    }

    /// Only a call without arguments may do without an operand.
    fn absent_operand(&mut self, token: Token) -> Result<(), Fault> {
        let after_comma = matches!(
            self.pending.last(),
            Some(&Pending::Call { first_argument, .. }) if first_argument < self.operands.len()
        );
        Err(match (self.pending.last(), token) {
            (_, Token::Close | Token::End) if after_comma => Fault::MissingArgument,
            (Some(Pending::Call { .. }), Token::Close) => return self.close(),
            (Some(Pending::Call { .. }), Token::Comma) if !after_comma => Fault::MissingFirstArgument,
            (Some(Pending::Call { .. } | Pending::Group { .. }), Token::End) => Fault::UnbalancedOpen,
            (Some(Pending::Group { .. }), Token::Close) => Fault::EmptySubexpression,
            (None, Token::End) => Fault::EmptyExpression,
            (None, Token::Close) => Fault::UnbalancedClose,
            _ => Fault::MissingOperand,
        })
    }

    /// Reads close parentheses and then one operator, and tells whether there was one before the end.
    fn operator(&mut self) -> Result<bool, Fault> {
        let operator = loop {
            match self.token()? {
                Token::Close => self.close()?,
                Token::Binary(operator) => break Pending::Binary(operator),
                Token::And => break Pending::And,
                Token::Or => break Pending::Or,
                Token::Question => break Pending::Question,
                Token::Colon => return self.colon().map(|()| true),
                Token::Comma => {
                    return match self.finish_operand()? {
                        Some(Pending::Call { .. }) => self.check_colons().map(|()| true),
                        _ => Err(Fault::StrayComma),
                    };
                }
                Token::End => {
                    return match self.finish_operand()? {
                        None => self.check_colons().map(|()| false),
                        Some(Pending::Call { first_argument, .. }) if self.operands.len() > first_argument + 1 => {
                            self.check_colons().and(Err(Fault::UnbalancedOpen))
                        }
                        Some(_) => Err(Fault::UnbalancedOpen),
                    };
                }
                _ => return Err(Fault::MissingOperator),
            }
        };
        self.reduce(match operator {
            Pending::Question => CHOICE + 1,
            Pending::Binary(BinaryOp::Pow) => operator.precedence() + 1,
            _ => operator.precedence(),
        });
        self.pending.push(operator);
        Ok(true)
    }

    fn colon(&mut self) -> Result<(), Fault> {
        self.reduce(CHOICE);
        self.check_colons()?;
        match self.pending.last_mut() {
            Some(question @ Pending::Question) => *question = Pending::Colon,
            _ => self.pending.push(Pending::StrayColon),
        }
        Ok(())
    }

    fn check_colons(&self) -> Result<(), Fault> {
        if self.has_stray_colon { Err(Fault::StrayColon) } else { Ok(()) }
    }

    /// Applies all operators back to the nearest open parenthesis, and gives that parenthesis.
    fn finish_operand(&mut self) -> Result<Option<Pending>, Fault> {
        self.reduce(CHOICE);
        match self.pending.last() {
            Some(Pending::Question) => Err(Fault::MissingColon),
            open => Ok(open.copied()),
        }
    }

    fn close(&mut self) -> Result<(), Fault> {
        let end = self.token_span.end;
        match self.finish_operand()? {
            Some(Pending::Group { start }) => {
                let (inner, _) = self.pop();
                self.operands.push((inner, Span { start, end }));
            }
            Some(Pending::Call { name, first_argument }) => {
                let arguments = self.operands.drain(first_argument..).map(|(id, _)| id).collect();
                self.push(Node::Call { name, arguments }, Span { start: name.start, end });
            }
            _ => return Err(Fault::UnbalancedClose),
        }
        self.pending.pop();
        self.check_colons()
    }

    /// Applies the waiting operators that bind at least as tightly as `precedence`.
    fn reduce(&mut self, precedence: u8) {
        while let Some(&operator) = self.pending.last()
            && operator.precedence() >= precedence
        {
            self.pending.pop();
            let (right, Span { end, .. }) = self.pop();
            if let Pending::Unary(operator, start) = operator {
                self.push(Node::Unary(operator, right), Span { start, end });
                continue;
            }
            let (left, Span { mut start, .. }) = self.pop();
            let node = match operator {
                Pending::Binary(operator) => Node::Binary(operator, left, right),
                Pending::And => Node::And(left, right),
                Pending::Colon => {
                    let (condition, span) = self.pop();
                    start = span.start;
                    Node::Choice(condition, left, right)
                }
                _ => Node::Or(left, right),
            };
            self.has_stray_colon |= matches!(operator, Pending::StrayColon);
            self.push(node, Span { start, end });
        }
    }

    fn push(&mut self, node: Node, span: Span) {
        self.operands.push((self.tree.nodes.len(), span));
        self.tree.nodes.push(node);
        self.tree.spans.push(span);
    }

    fn pop(&mut self) -> (NodeId, Span) {
        self.operands.pop().expect("operands and operators alternate")
    }
}
