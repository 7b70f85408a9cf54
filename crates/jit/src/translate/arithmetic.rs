//! Operators and comparisons, on the kinds of number that the interpreter has seen.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};
use pinion_interp::bytecode::instruction::{Binary, Compare, Guard, Transfer, Truth, Unary};
use pinion_interp::bytecode::operand::{In, Seen};
use pinion_value::arith::{BinaryOp, UnaryOp};
use pinion_value::{Number, math, tag};

use super::Translator;
use super::ir::{self, Equal, IntCC, NotEqual, SignedGreaterThanOrEqual, SignedLessThan, UnsignedLessThan};
use super::operands::Known;
use crate::support;

/// Integers up to this size are exact as doubles.
const EXACT_LIMIT: i64 = 1 << 53;

fn conditions(op: BinaryOp) -> Option<(IntCC, FloatCC)> {
    Some(match op {
        BinaryOp::Lt => (SignedLessThan, FloatCC::LessThan),
        BinaryOp::Gt => (ir::SignedGreaterThan, FloatCC::GreaterThan),
        BinaryOp::Le => (ir::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        BinaryOp::Ge => (SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
        BinaryOp::Eq => (Equal, FloatCC::Equal),
        BinaryOp::Ne => (NotEqual, FloatCC::NotEqual),
        _ => return None,
    })
}

impl Translator<'_> {
    /// What an operand is sure to be, or else has been seen to be.
    pub(super) fn kind(&self, operand: In, seen: u8) -> u8 {
        match (self.constant(operand), self.fact(operand)) {
            (Some(constant), _) => {
                constant.as_number();
                Seen::kind_of(constant) & !Seen::BOXED
            }
            (_, Some(Known::Small(_) | Known::Wide(_))) => Seen::INT,
            (_, Some(Known::Double(_))) => Seen::FLOAT,
            _ if seen == 0 => Seen::INT,
            _ => seen,
        }
    }

    /// The kinds of two operands, and whether to work in doubles. There is no telling if either has not been a number.
    fn kinds(&self, left: In, right: In, seen: &Seen) -> Option<(u8, u8, bool)> {
        let (left, right) = (self.kind(left, seen.left()), self.kind(right, seen.right()));
        let is_always_double = |kind: u8| kind & (Seen::INT | Seen::FLOAT) == Seen::FLOAT;
        ((left | right) & Seen::OTHER == 0).then_some((left, right, is_always_double(left) || is_always_double(right)))
    }

    /// Any number as a double. If `is_exact`, an integer must not be rounded.
    pub(super) fn as_double(&mut self, operand: In, kind: u8, is_exact: bool) -> Value {
        let convert = |this: &mut Self, int: Value| {
            if is_exact {
                let shifted = this.builder.ins().iadd_imm_s(int, EXACT_LIMIT);
                this.guard_that(shifted, UnsignedLessThan, 2 * EXACT_LIMIT);
            }
            this.builder.ins().fcvt_from_sint(types::F64, int)
        };
        if let Some(int) = self
            .constant(operand)
            .and_then(pinion_value::Value::known_int)
            .filter(|int| int.unsigned_abs() < EXACT_LIMIT as u64)
        {
            return self.builder.ins().f64const(int as f64);
        }
        match kind & (Seen::INT | Seen::FLOAT) {
            Seen::FLOAT => self.double(operand, kind),
            Seen::INT => {
                let int = self.int(operand, kind).bits();
                convert(self, int)
            }
            _ => {
                let word = self.raw(operand);
                let (is_double, double) = (self.is_small_double(word), self.untag_double(word));
                self.unless(is_double, double, false, |this| {
                    let (is_int, int) = (this.is_small_int(word), this.untag_int(word));
                    this.guard(is_int);
                    convert(this, int)
                })
            }
        }
    }

    fn comparison(&mut self, op: BinaryOp, left: In, right: In, seen: &Seen) -> Option<Value> {
        if matches!(op, BinaryOp::StrEq | BinaryOp::StrNe) {
            let is_same = self.same_text(left, right);
            return Some(self.is(is_same, if op == BinaryOp::StrEq { NotEqual } else { Equal }, 0));
        }
        let ((on_ints, on_doubles), (left_kind, right_kind, is_double)) =
            (conditions(op)?, self.kinds(left, right, seen)?);
        Some(if is_double {
            let (left, right) = (self.as_double(left, left_kind, true), self.as_double(right, right_kind, true));
            self.builder.ins().fcmp(on_doubles, left, right)
        } else {
            let (left, right) = (self.int(left, left_kind).bits(), self.int(right, right_kind).bits());
            self.builder.ins().icmp(on_ints, left, right)
        })
    }

    /// A word that is not zero if two operands have the same text.
    fn same_text(&mut self, left: In, right: In) -> Value {
        let (left, right) = (self.plain(left), self.plain(right));
        let (are_identical, difference) =
            (self.builder.ins().icmp(Equal, left, right), self.builder.ins().bxor(left, right));
        let are_identical = self.builder.ins().uextend(types::I64, are_identical);
        // Two short words differ if their words do.
        let (tags, left_tag) = (
            self.builder.ins().band_imm_s(difference, tag::SHORT_MASK as i64),
            self.builder.ins().bxor_imm_s(left, tag::SHORT as i64),
        );
        let mismatch = self.builder.ins().bor(tags, left_tag);
        let are_short = self.tag_is(mismatch, tag::SHORT_MASK, Equal, 0);
        self.unless(are_short, are_identical, false, |this| this.call_for_word(support::same_text as _, &[left, right]))
    }

    pub(super) fn compare(&mut self, &Compare { op, sense, ref seen, left, right, target }: &Compare) -> Option<()> {
        let truth = self.comparison(op, left, right, seen)?;
        [left, right].into_iter().for_each(|operand| self.consume(operand));
        self.branch(truth, sense, target);
        Some(())
    }

    pub(super) fn test(&mut self, &Truth { sense, is_negated, ref seen, from, target }: &Truth) {
        self.is_cautious |= seen.left() & (Seen::FLOAT | Seen::OTHER) != 0;
        let int = self.int(from, seen.left()).bits();
        self.consume(from);
        self.branch(int, sense != is_negated, target);
    }

    pub(super) fn require_numbers(&mut self, &Guard { operands, .. }: &Guard) {
        self.is_cautious = self.inlining.is_none();
        for &operand in self.code.operands(operands) {
            let word = self.raw(operand);
            let is_int = self.is_small_int(word);
            self.guard(is_int);
        }
    }

    pub(super) fn binary(&mut self, &Binary { op, ref seen, to, left, right }: &Binary) -> Option<()> {
        if let Some(mask) = self.unsigned_mask(op, right) {
            let (bits, mask) = (self.low_bits(left), self.word(mask));
            let (masked, destination) = (self.builder.ins().band(bits, mask), self.destination(to, false));
            let word = self.call_for_word(support::box_unsigned as _, &[masked]);
            self.deliver(destination, Known::Owned(word), &[left]);
            return Some(());
        }
        let result = if op.is_test() {
            let truth = self.comparison(op, left, right, seen)?;
            Known::Small(self.builder.ins().uextend(types::I64, truth))
        } else {
            match self
                .kinds(left, right, seen)
                .filter(|_| op != BinaryOp::Pow || self.small_constant(right) == Some(2))?
            {
                (left_kind, right_kind, true) if op.takes_doubles() => {
                    let (left, right) =
                        (self.as_double(left, left_kind, false), self.as_double(right, right_kind, false));
                    self.on_doubles(op, left, right)
                }
                (left_kind, right_kind, _) => {
                    let (constant, first, second) =
                        (self.small_constant(right), self.int(left, left_kind), self.int(right, right_kind));
                    self.on_ints(op, first, second, constant)
                }
            }
        };
        self.finish(to, result, &[left, right]);
        Some(())
    }

    pub(super) fn small_constant(&self, operand: In) -> Option<i64> {
        self.constant(operand)?.small_int()
    }

    /// The mask, if this is `& mask` with one that needs all 64 bits.
    fn unsigned_mask(&self, op: BinaryOp, right: In) -> Option<u64> {
        let Number::Big(mask) = self.constant(right)?.known_number()? else { return None };
        u64::try_from(mask).ok().filter(|_| op == BinaryOp::BitAnd && self.inlining.is_none())
    }

    fn on_doubles(&mut self, op: BinaryOp, left: Value, right: Value) -> Known {
        let instructions = self.builder.ins();
        let result = match op {
            BinaryOp::Add => instructions.fadd(left, right),
            BinaryOp::Sub => instructions.fsub(left, right),
            BinaryOp::Mul => instructions.fmul(left, right),
            BinaryOp::Pow => self.call_function(math::power as _, &[left, right], [types::F64])[0],
            _ => instructions.fdiv(left, right),
        };
        self.guard_number(result);
        Known::Double(result)
    }

    /// `constant` is the right operand, if that is known.
    pub(super) fn on_ints(&mut self, op: BinaryOp, first: Known, second: Known, constant: Option<i64>) -> Known {
        let (left, right, are_small) = (first.bits(), second.bits(), first.is_small() && second.is_small());
        let sized = |is_small: bool| if is_small { Known::Small } else { Known::Wide };
        let (result, overflowed) = match op {
            BinaryOp::Add if are_small => return Known::Wide(self.builder.ins().iadd(left, right)),
            BinaryOp::Sub if are_small => return Known::Wide(self.builder.ins().isub(left, right)),
            BinaryOp::Add => self.builder.ins().sadd_overflow(left, right),
            BinaryOp::Sub => self.builder.ins().ssub_overflow(left, right),
            BinaryOp::Mul => self.builder.ins().smul_overflow(left, right),
            BinaryOp::Pow => self.builder.ins().smul_overflow(left, left),
            BinaryOp::Div => return sized(first.is_small())(self.divide(left, right, constant).0),
            BinaryOp::Rem => return sized(second.is_small())(self.divide(left, right, constant).1),
            BinaryOp::Shl | BinaryOp::Shr => {
                if !constant.is_some_and(|count| (0..64).contains(&count)) {
                    self.guard_that(right, UnsignedLessThan, 64);
                }
                if op == BinaryOp::Shr {
                    return sized(first.is_small() || constant > Some(0))(self.builder.ins().sshr(left, right));
                }
                let shifted = self.builder.ins().ishl(left, right);
                let back = self.builder.ins().sshr(shifted, right);
                (shifted, self.builder.ins().icmp(NotEqual, back, left))
            }
            _ => {
                return sized(are_small || op == BinaryOp::BitAnd && constant >= Some(0))(
                    self.wrapped(op, left, right),
                );
            }
        };
        self.guard_that(overflowed, Equal, 0);
        Known::Wide(result)
    }

    /// The quotient, rounded down, and the remainder. A divisor that is not positive is left to the interpreter.
    fn divide(&mut self, left: Value, right: Value, constant: Option<i64>) -> (Value, Value) {
        if let Some(divisor) = constant.filter(|&divisor| divisor > 0 && divisor.count_ones() == 1) {
            let quotient = self.builder.ins().sshr_imm_s(left, i64::from(divisor.trailing_zeros()));
            return (quotient, self.builder.ins().band_imm_s(left, divisor - 1));
        }
        let divisor = constant.filter(|&divisor| divisor > 0);
        if divisor.is_none() {
            self.guard_that(right, ir::SignedGreaterThan, 0);
        }
        // For a negative dividend, the floor is the complement of the complement's quotient.
        let sign = self.builder.ins().sshr_imm_s(left, 63);
        let magnitude = self.builder.ins().bxor(left, sign);
        let quotient = match divisor {
            Some(divisor) => self.divide_by_multiplying(magnitude, divisor as u64),
            None => self.builder.ins().udiv(magnitude, right),
        };
        let quotient = self.builder.ins().bxor(quotient, sign);
        let product = self.builder.ins().imul(quotient, right);
        (quotient, self.builder.ins().isub(left, product))
    }

    /// Granlund and Montgomery's method, for a dividend of 63 bits and a divisor that is no power of two.
    fn divide_by_multiplying(&mut self, dividend: Value, divisor: u64) -> Value {
        let shift = divisor.ilog2();
        let reciprocal = self.word(((1u128 << (64 + shift)) / u128::from(divisor) + 1) as u64);
        let high = self.builder.ins().umulhi(dividend, reciprocal);
        self.builder.ins().ushr_imm_s(high, i64::from(shift))
    }

    fn wrapped(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        let instructions = self.builder.ins();
        match op {
            BinaryOp::Add => instructions.iadd(left, right),
            BinaryOp::Sub => instructions.isub(left, right),
            BinaryOp::Mul => instructions.imul(left, right),
            BinaryOp::Shl => instructions.ishl(left, right),
            BinaryOp::BitOr => instructions.bor(left, right),
            BinaryOp::BitXor => instructions.bxor(left, right),
            _ => instructions.band(left, right),
        }
    }

    fn low_bits(&mut self, operand: In) -> Value {
        if let Some(bits) = self.constant(operand).and_then(pinion_value::Value::known_low_bits) {
            return self.word(bits as u64);
        }
        if matches!(self.fact(operand), Some(Known::Small(_) | Known::Wide(_))) {
            return self.int(operand, 0).bits();
        }
        let word = self.raw(operand);
        let (is_small, int) = (self.is_small_int(word), self.untag_int(word));
        self.unless(is_small, int, true, |this| {
            this.guard_plain(word);
            this.call_for_answer(support::low_bits as _, &[word])
        })
    }

    pub(super) fn wrapping(&mut self, operands: &Binary) -> Option<()> {
        let &Binary { op, ref seen, to, left, right } = operands;
        if seen.left() != 0 {
            // It has met doubles, which do not wrap, or worse.
            return self.binary(operands);
        }
        let (first, second) = (
            self.low_bits(left),
            if op == BinaryOp::Shl { self.int(right, Seen::INT).bits() } else { self.low_bits(right) },
        );
        if op == BinaryOp::Shl {
            self.guard_that(second, UnsignedLessThan, 64);
        }
        let result = self.wrapped(op, first, second);
        self.finish(to, Known::Wide(result), &[left, right]);
        Some(())
    }

    pub(super) fn unary(&mut self, &Unary { op, ref seen, to, from }: &Unary) -> Option<()> {
        let kind = Some(self.kind(from, seen.left())).filter(|kind| kind & Seen::OTHER == 0)?;
        let result = if op == UnaryOp::Minus && kind & Seen::INT == 0 {
            let double = self.double(from, kind);
            Known::Double(self.builder.ins().fneg(double))
        } else {
            let int = self.int(from, kind).bits();
            match op {
                UnaryOp::Plus => Known::Wide(int),
                UnaryOp::BitNot => Known::Wide(self.builder.ins().bnot(int)),
                UnaryOp::Minus => {
                    self.guard_that(int, NotEqual, i64::MIN);
                    Known::Wide(self.builder.ins().ineg(int))
                }
                UnaryOp::Not => {
                    let is_zero = self.is(int, Equal, 0);
                    Known::Small(self.builder.ins().uextend(types::I64, is_zero))
                }
            }
        };
        self.finish(to, result, &[from]);
        Some(())
    }

    pub(super) fn normalize(&mut self, &Transfer { to, from }: &Transfer) {
        let result = self.fact(from).filter(|fact| !matches!(fact, Known::Borrowed(_))).unwrap_or_else(|| {
            let word = self.raw(from);
            let is_number = self.tag_is(word, tag::FLOAT_MASK, NotEqual, 0);
            self.guard(is_number);
            Known::Borrowed(word)
        });
        self.finish(to, result, &[from]);
    }
}
