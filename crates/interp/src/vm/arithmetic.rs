//! Instructions for expressions. Each handles immediate numbers itself, and leaves the rest to [`arith`].

use pinion_value::arith::{self, BinaryOp, UnaryOp};
use pinion_value::math::FUNCTIONS;
use pinion_value::{Number, Value, math, number};

use super::control::jump_if;
use super::{Machine, Step};
use crate::TclResult;
use crate::bytecode::instruction::{Binary, Compare, Function, Guard, Transfer, Truth, Unary};
use crate::bytecode::operand::{In, Register, Seen};
use crate::variable::Slot;

/// An operator on doubles, unless it needs more care than that.
#[inline(always)]
fn on_doubles(op: BinaryOp, left: f64, right: f64) -> Option<f64> {
    let result = match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => left * right,
        BinaryOp::Div => left / right,
        _ => return None,
    };
    (!result.is_nan()).then_some(result)
}

/// A comparison of like numbers.
#[inline(always)]
fn ordered<T: PartialOrd>(op: BinaryOp, left: T, right: T) -> Option<bool> {
    Some(match op {
        BinaryOp::Lt => left < right,
        BinaryOp::Gt => left > right,
        BinaryOp::Le => left <= right,
        BinaryOp::Ge => left >= right,
        BinaryOp::Eq => left == right,
        BinaryOp::Ne => left != right,
        _ => return None,
    })
}

#[inline(always)]
pub(crate) fn binary<const OP: u8>(machine: &Machine, operands: &Binary) -> Step {
    let op = const { BinaryOp::ALL[OP as usize] };
    let (left, right) = (machine.peek(operands.left), machine.peek(operands.right));
    if let Some((left, right)) = left.small_int().zip(right.small_int()) {
        if let Some(result) = arith::narrow(op, left, right).and_then(Value::try_small_int) {
            return machine.put(operands.to, result);
        }
    } else if let Some((left, right)) = left.small_double().zip(right.small_double())
        && let Some(result) = on_doubles(op, left, right).and_then(Value::try_small_double)
    {
        operands.seen.note(Seen::FLOAT, Seen::FLOAT);
        return machine.put(operands.to, result);
    }
    any_binary(machine, operands)
}

#[inline(always)]
pub(crate) fn any_binary(machine: &Machine, operands: &Binary) -> Step {
    #[inline(never)]
    fn compute(machine: &Machine, &Binary { op, ref seen, left, right, .. }: &Binary) -> TclResult {
        let (left, right) = (machine.number(left)?, machine.number(right)?);
        if matches!(op, BinaryOp::StrEq | BinaryOp::StrNe) {
            return Ok(((left == right) == (op == BinaryOp::StrEq)).into());
        }
        let as_double = |value: &Value| value.known_double().or_else(|| value.known_int().map(|int| int as f64));
        let quick = match left.known_int().zip(right.known_int()) {
            Some((left, right)) => {
                arith::narrow(op, left, right).or_else(|| ordered(op, left, right).map(i64::from)).map(Value::from)
            }
            None => as_double(&left)
                .zip(as_double(&right))
                .and_then(|(left, right)| on_doubles(op, left, right))
                .map(Value::from),
        };
        let result = quick.map_or_else(|| arith::binary(op, &left, &right), Ok)?;
        if Seen::kind_of(&result) == Seen::OTHER {
            seen.note(Seen::OTHER, Seen::OTHER);
        }
        seen.note_pair(&left, &right);
        Ok(result)
    }
    machine.put(operands.to, compute(machine, operands)?)
}

#[inline]
fn low_bits(value: &Value) -> Option<i64> {
    value.known_low_bits().or_else(|| match value.as_number()? {
        Number::Int(int) => Some(int),
        Number::Big(big) => Some(math::low_bits(&big)),
        Number::Double(_) => None,
    })
}

#[inline(always)]
fn wrapped(op: BinaryOp, left: i64, right: i64) -> Option<i64> {
    Some(match op {
        BinaryOp::Add => left.wrapping_add(right),
        BinaryOp::Sub => left.wrapping_sub(right),
        BinaryOp::Mul => left.wrapping_mul(right),
        BinaryOp::Shl => left.checked_shl(right.try_into().ok()?)?,
        BinaryOp::BitOr => left | right,
        BinaryOp::BitXor => left ^ right,
        _ => left & right,
    })
}

#[inline(always)]
pub(crate) fn wrapping(machine: &Machine, operands: &Binary) -> Step {
    #[inline(never)]
    fn compute(machine: &Machine, &Binary { op, ref seen, left, right, .. }: &Binary) -> TclResult {
        let (left, right) = (machine.number(left)?, machine.number(right)?);
        let exact_count = |_: &i64| op != BinaryOp::Shl || right.known_int().is_some();
        match low_bits(&left)
            .zip(low_bits(&right).filter(exact_count))
            .and_then(|(left, right)| wrapped(op, left, right))
        {
            Some(bits) => Ok(bits.into()),
            None => {
                let result = arith::binary(op, &left, &right)?;
                if result.known_double().is_some() {
                    seen.note_pair(&left, &right);
                } else {
                    seen.note(Seen::OTHER, Seen::OTHER);
                }
                Ok(result)
            }
        }
    }
    let (left, right) = (machine.peek(operands.left).small_int(), machine.peek(operands.right).small_int());
    let result = match left.zip(right).and_then(|(left, right)| wrapped(operands.op, left, right)) {
        Some(bits) => bits.into(),
        None => compute(machine, operands)?,
    };
    machine.put(operands.to, result)
}

#[inline(always)]
pub(crate) fn compare<const OP: u8>(machine: &Machine, operands: &Compare) -> Step {
    #[inline(never)]
    fn test(machine: &Machine, &Compare { op, ref seen, left, right, .. }: &Compare) -> TclResult<bool> {
        let (left, right) = (machine.number(left)?, machine.number(right)?);
        let quick = left.known_int().zip(right.known_int()).and_then(|(left, right)| ordered(op, left, right));
        let truth = quick.map_or_else(|| arith::test(op, &left, &right), Ok)?;
        seen.note_pair(&left, &right);
        Ok(truth)
    }
    let op = const { BinaryOp::ALL[OP as usize] };
    let (left, right) = (machine.peek(operands.left), machine.peek(operands.right));
    let truth = if let Some((left, right)) = left.small_int().zip(right.small_int()) {
        ordered(op, left, right) == Some(true)
    } else if let Some((left, right)) = left.small_double().zip(right.small_double()) {
        operands.seen.note(Seen::FLOAT, Seen::FLOAT);
        ordered(op, left, right) == Some(true)
    } else {
        test(machine, operands)?
    };
    jump_if(truth == operands.sense, operands.target)
}

#[inline(always)]
pub(crate) fn compare_text(machine: &Machine, &Compare { sense, left, right, target, .. }: &Compare) -> Step {
    #[inline(never)]
    fn test(machine: &Machine, left: In, right: In) -> TclResult<bool> {
        Ok(pinion_value::ops::string_equal(&machine.value(left)?, &machine.value(right)?))
    }
    let words = (machine.peek(left), machine.peek(right));
    let truth = if words.0.is_short() && words.1.is_short() {
        words.0.word() == words.1.word()
    } else {
        test(machine, left, right)?
    };
    jump_if(truth == sense, target)
}

#[inline(always)]
pub(crate) fn branch(machine: &Machine, operands: &Truth) -> Step {
    #[inline(never)]
    fn test(machine: &Machine, &Truth { is_negated, ref seen, from, .. }: &Truth) -> TclResult<bool> {
        let value = machine.value(from)?;
        seen.note(Seen::kind_of(&value), 0);
        Ok(if is_negated { arith::unary(UnaryOp::Not, &value)? } else { value }.as_bool()?)
    }
    let truth = match machine.peek(operands.from).small_int() {
        Some(int) => (int != 0) != operands.is_negated,
        None => test(machine, operands)?,
    };
    jump_if(truth == operands.sense, operands.target)
}

#[inline(never)]
pub(crate) fn unary(machine: &Machine, &Unary { op, ref seen, to, from }: &Unary) -> Step {
    let value = machine.value(from)?;
    let result = match (op, value.small_int()) {
        (UnaryOp::Minus, Some(int)) => (-int).into(),
        (UnaryOp::BitNot, Some(int)) => (!int).into(),
        (UnaryOp::Not, Some(int)) => (int == 0).into(),
        _ => {
            let result = arith::unary(op, &value)?;
            seen.note(Seen::kind_of(&value), 0);
            result
        }
    };
    machine.put(to, result)
}

#[inline(always)]
pub(crate) fn normalize(machine: &Machine, &Transfer { to, from }: &Transfer) -> Step {
    let value = machine.value(from)?;
    machine.put(to, if value.small_int().is_some() { value } else { arith::normalize(&value)? })
}

#[inline(never)]
pub(crate) fn function(machine: &Machine, &Function { function, ref seen, to, arguments }: &Function) -> Step {
    let function = &FUNCTIONS[usize::from(function)];
    let result = machine.with_values(arguments, |arguments| {
        let quick = function.unary.zip(arguments[0].small_double()).map(|(unary, double)| unary(double));
        let result = quick
            .filter(|result| !result.is_nan())
            .map_or_else(|| (function.apply)(arguments), |result| Ok(result.into()))?;
        let kinds = arguments.iter().fold(0, |kinds, argument| kinds | Seen::kind_of(argument));
        seen.note(kinds, Seen::kind_of(&result));
        Ok(result)
    })?;
    machine.put(to, result)
}

/// The immediate number that `value` would be read as, were its text part of an expression.
fn as_literal(value: &Value) -> Option<Value> {
    let number = match value.as_number()? {
        Number::Int(int) => Value::try_small_int(int),
        // With `tcl_precision` set, printing would round it.
        Number::Double(double) if double.is_finite() && number::precision() == 0 => Value::try_small_double(double),
        _ => None,
    };
    number.filter(|_| value.existing_bytes().is_none_or(|text| !text.iter().any(u8::is_ascii_whitespace)))
}

#[inline(never)]
pub(crate) fn require_numbers(machine: &Machine, &Guard { keeps_spelling, operands, target }: &Guard) -> Step {
    let slots =
        || machine.code().operands(operands).iter().map(|operand| machine.register(Register(operand.offset() as i32)));
    let literal = |slot: &Slot| {
        let value = slot.plain()?;
        as_literal(&value).filter(|number| !keeps_spelling || number.clone() == value)
    };
    let are_numbers = slots().all(|slot| literal(slot).is_some());
    if are_numbers {
        slots().for_each(|slot| slot.overwrite(literal(slot).unwrap_or_default()));
    }
    jump_if(!are_numbers, target)
}

#[inline(never)]
pub(crate) fn evaluate(machine: &Machine, &Transfer { to, from }: &Transfer) -> Step {
    let expression = machine.value(from)?;
    let result = if expression.small_int().is_some() {
        expression
    } else {
        machine.interp.nested(|| machine.interp.expr(&expression))?
    };
    machine.put(to, result)
}
