//! The math functions.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};
use pinion_interp::bytecode::instruction::Function;
use pinion_interp::bytecode::operand::{In, Seen};
use pinion_value::math::FUNCTIONS;

use super::Translator;
use super::ir::NotEqual;
use super::operands::Known;
use crate::support;

impl Translator<'_> {
    pub(super) fn function(&mut self, &Function { function, ref seen, to, arguments }: &Function) -> Option<()> {
        let (function, arguments) = (&FUNCTIONS[usize::from(function)], self.code.operands(arguments));
        let kind = arguments.iter().fold(0, |kinds, &argument| kinds | self.kind(argument, seen.left()));
        // Some functions give back a boxed argument with its spelling, so those take only immediates.
        let result = match (function.name, kind & !Seen::BOXED) {
            _ if kind & Seen::OTHER != 0 => return None,
            ("min" | "max", _) if kind == Seen::INT => self.extreme_int(arguments, function.name == "min"),
            ("min" | "max", _) if kind == Seen::FLOAT => self.extreme_double(arguments, function.name == "min"),
            ("int" | "wide", Seen::INT) => self.int(arguments[0], kind),
            ("entier" | "round", _) if kind == Seen::INT => self.canonical_int(arguments[0]),
            ("int" | "wide" | "entier" | "round", Seen::FLOAT) => {
                self.truncate(arguments[0], kind, function.name == "round")
            }
            _ if arguments.len() == 2 => {
                let binary = function.binary?;
                let doubles = [0, 1].map(|position| {
                    self.as_double(arguments[position], self.kind(arguments[position], seen.left()), false)
                });
                let [result] = self.call_function(binary as _, &doubles, [types::F64]);
                self.guard_number(result);
                Known::Double(result)
            }
            ("abs", _) if kind == Seen::INT => {
                let int = self.canonical_int(arguments[0]).bits();
                self.guard_that(int, NotEqual, i64::MIN);
                Known::Wide(self.builder.ins().iabs(int))
            }
            ("abs", _) if kind != Seen::FLOAT => return None,
            (name, _) => {
                let unary = function.unary?;
                let argument = self.as_double(arguments[0], kind, name != "double");
                let result = match name {
                    "double" => argument,
                    "abs" => self.builder.ins().fabs(argument),
                    "sqrt" => self.builder.ins().sqrt(argument),
                    _ => self.call_function(unary as _, &[argument], [types::F64])[0],
                };
                self.guard_number(result);
                Known::Double(result)
            }
        };
        self.finish(to, result, arguments);
        Some(())
    }

    fn extreme_int(&mut self, arguments: &[In], is_least: bool) -> Known {
        let ints: Vec<Known> = arguments.iter().map(|&argument| self.canonical_int(argument)).collect();
        let extreme = ints[1..].iter().fold(ints[0].bits(), |extreme, other| {
            if is_least {
                self.builder.ins().smin(extreme, other.bits())
            } else {
                self.builder.ins().smax(extreme, other.bits())
            }
        });
        if ints.iter().all(|int| int.is_small()) { Known::Small(extreme) } else { Known::Wide(extreme) }
    }

    fn extreme_double(&mut self, arguments: &[In], is_least: bool) -> Known {
        let doubles: Vec<Value> = arguments.iter().map(|&argument| self.double(argument, Seen::FLOAT)).collect();
        let beats = if is_least { FloatCC::LessThan } else { FloatCC::GreaterThan };
        Known::Double(doubles[1..].iter().fold(doubles[0], |extreme, &other| {
            let wins = self.builder.ins().fcmp(beats, other, extreme);
            self.builder.ins().select(wins, other, extreme)
        }))
    }

    fn truncate(&mut self, argument: In, kind: u8, rounds: bool) -> Known {
        const LIMIT: f64 = (1u64 << 61) as f64;
        let double = self.double(argument, kind);
        let (magnitude, limit) = (self.builder.ins().fabs(double), self.builder.ins().f64const(LIMIT));
        let fits = self.builder.ins().fcmp(FloatCC::LessThan, magnitude, limit);
        self.guard(fits);
        let double = if rounds { self.call_function(support::round as _, &[double], [types::F64])[0] } else { double };
        Known::Small(self.builder.ins().fcvt_to_sint_sat(types::I64, double))
    }
}
