//! The commands in `::tcl::mathop`.

use pinion_interp::{Builtin, Interp, TclResult};
use pinion_value::arith::BinaryOp::{self, *};
use pinion_value::arith::{self, UnaryOp};
use pinion_value::{Value, interrupt};

const ANY: &str = "?value ...?";
const SOME: &str = "value ?value ...?";

/// Declares the command for `$op`, which gives `$function` the operator, the arguments and anything `$extra`.
macro_rules! command {
    ($op:expr, $usage:expr, $function:ident $(, $extra:expr)?) => {
        Builtin::new($op.symbol(), $usage, |_, words| $function($op, &words[1..] $(, $extra)?))
    };
}

static COMMANDS: &[Builtin] = &[
    command!(UnaryOp::BitNot, "integer", single),
    command!(UnaryOp::Not, "boolean", single),
    command!(Add, ANY, fold, 0),
    command!(Mul, ANY, fold, 1),
    command!(BitAnd, ANY, fold, -1),
    command!(BitOr, ANY, fold, 0),
    command!(BitXor, ANY, fold, 0),
    command!(Pow, ANY, fold_from_right),
    command!(Sub, SOME, fold_or_invert),
    command!(Div, SOME, fold_or_invert),
    command!(Rem, "integer integer", pair),
    command!(Shl, "integer shift", pair),
    command!(Shr, "integer shift", pair),
    command!(Ne, "value value", pair),
    command!(StrNe, "value value", pair),
    command!(In, "value list", pair),
    command!(NotIn, "value list", pair),
    command!(Lt, ANY, chain),
    command!(Le, ANY, chain),
    command!(Gt, ANY, chain),
    command!(Ge, ANY, chain),
    command!(Eq, ANY, chain),
    command!(StrEq, ANY, chain),
];

pub(crate) fn install(interp: &Interp) {
    interp.define_builtins("::tcl::mathop", COMMANDS);
    interp.ensure_namespace("::tcl::mathop").exports.replace(vec![Value::from_ascii(b'*')]);
}

fn single(op: UnaryOp, operands: &[Value]) -> TclResult {
    Ok(arith::unary(op, &operands[0])?)
}

fn pair(op: BinaryOp, operands: &[Value]) -> TclResult {
    Ok(arith::binary(op, &operands[0], &operands[1])?)
}

fn fold(op: BinaryOp, operands: &[Value], identity: i64) -> TclResult {
    match operands {
        [] => Ok(identity.into()),
        [only] => Ok(arith::binary(op, only, &identity.into())?),
        [first, rest @ ..] => Ok(rest.iter().enumerate().try_fold(first.clone(), |left, (position, right)| {
            interrupt::poll_at(position).and_then(|()| arith::binary(op, &left, right))
        })?),
    }
}

fn fold_from_right(op: BinaryOp, operands: &[Value]) -> TclResult {
    match operands {
        [rest @ .., last] if !rest.is_empty() => {
            Ok(rest.iter().try_rfold(last.clone(), |right, left| arith::binary(op, left, &right))?)
        }
        _ => fold(op, operands, 1),
    }
}

/// With one operand, gives its negation or its reciprocal.
fn fold_or_invert(op: BinaryOp, operands: &[Value]) -> TclResult {
    match (op, operands) {
        (Sub, [_]) => single(UnaryOp::Minus, operands),
        (_, [only]) => Ok(arith::binary(op, &1.0.into(), only)?),
        _ => fold(op, operands, 0),
    }
}

/// Whether the comparison holds between each operand and the next.
fn chain(op: BinaryOp, operands: &[Value]) -> TclResult {
    for [left, right] in operands.array_windows() {
        interrupt::poll()?;
        if !arith::test(op, left, right)? {
            return Ok(false.into());
        }
    }
    Ok(true.into())
}
