//! The compiler's bookkeeping: instructions, labels, temporaries, constants and regions.

use pinion_syntax::Span;
use pinion_value::{Dict, Value};

use super::Compiler;
use crate::Exception;
use crate::bytecode::instruction::{Exit, Goto, Nothing, Numbered, Source, Table, Transfer};
use crate::bytecode::operand::{Field, In, Ins, Out, Register, Target, Variable};
use crate::bytecode::region::{Kind, LateRead, Region, Usage};
use crate::bytecode::{Bytecode, Instruction};
use crate::stack::HEADROOM;

impl Compiler<'_> {
    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
    }

    fn here(&self) -> u32 {
        self.code.instructions.len() as u32
    }

    pub(super) fn label(&mut self) -> Target {
        self.labels.push(0);
        Target(self.labels.len() as u32 - 1)
    }

    pub(super) fn bind(&mut self, label: Target) {
        self.labels[label.0 as usize] = self.here();
        self.barrier = self.code.instructions.len();
    }

    pub(super) fn jump(&mut self, target: Target) {
        self.emit(Instruction::Jump(Goto { target }));
    }

    /// Jumps to the first of the `targets` that is for the text of `from`, if there is one.
    pub(super) fn jump_by_text<'v>(&mut self, from: In, targets: impl Iterator<Item = (&'v Value, Target)>) {
        let mut table = Dict::new();
        targets.for_each(|(text, target)| _ = table.get_or_insert_with(text, || target.0.into()));
        self.emit(Instruction::Switch(Table { from, table: self.code.tables.len() as u32 }));
        self.code.tables.push(table);
    }

    pub(super) fn raise(&mut self, exception: Exception) -> In {
        self.emit(Instruction::Raise(Numbered { index: self.code.failures.len() as u32 }));
        self.code.failures.push(exception);
        self.empty()
    }

    pub(super) fn constant(&mut self, value: impl Into<Value>) -> In {
        let value = value.into();
        let constants = &mut self.code.constants;
        let recent = constants.len().saturating_sub(8);
        let known = constants[recent..].iter().position(|constant| constant.word() == value.word());
        In::constant(known.map_or_else(
            || {
                constants.push(value);
                constants.len() - 1
            },
            |position| recent + position,
        ))
    }

    pub(super) fn empty(&mut self) -> In {
        self.constant(())
    }

    pub(super) fn constant_in(&self, operand: In) -> Option<&Value> {
        self.code.constants.get(operand.constant_index()?)
    }

    pub(super) fn operand_list(&mut self, operands: &[In]) -> Ins {
        let start = self.code.operand_lists.len() as u32;
        self.code.operand_lists.extend_from_slice(operands);
        Ins { start, count: operands.len() as u32 }
    }

    pub(super) fn temporary(&mut self) -> Register {
        self.depth += 1;
        self.code.temporary_count = self.code.temporary_count.max(self.depth as usize);
        Register::temporary(self.depth - 1)
    }

    /// Emits an instruction that consumes the temporaries from depth `mark` up, and gives a new one.
    pub(super) fn produce<To: From<Register>>(&mut self, mark: u32, instruction: impl FnOnce(To) -> Instruction) -> In {
        self.depth = mark;
        let to = self.temporary();
        self.emit(instruction(to.into()));
        to.into()
    }

    /// Has the latest instruction send the temporary `from` elsewhere, if it can.
    fn redirect(&mut self, from: In, to: Option<Register>) -> bool {
        let latest = self.code.instructions[self.barrier..].last_mut();
        latest.zip(from.temporary()).is_some_and(|(latest, from)| latest.fields().redirect(from, to))
    }

    pub(super) fn assign(&mut self, to: Register, from: In) {
        let is_there = to.is_temporary() && from == to.into();
        if !is_there && !self.redirect(from, Some(to)) {
            self.emit(Instruction::Move(Transfer { to: Out(to), from }));
        }
        // The instruction now does the assignment's work, and cannot be redirected again.
        self.barrier = self.code.instructions.len();
    }

    pub(super) fn discard(&mut self, from: In) {
        if !from.is_constant() && !self.redirect(from, None) {
            self.emit(Instruction::Discard(Source { from }));
        }
    }

    /// The operand in a temporary of its own.
    pub(super) fn in_temporary(&mut self, operand: In) -> Register {
        operand.temporary().unwrap_or_else(|| {
            let to = self.temporary();
            self.emit(Instruction::Move(Transfer { to: Out(to), from: operand }));
            to
        })
    }

    /// The operand, read now if it is a variable that later code might change.
    pub(super) fn settled(&mut self, operand: In) -> In {
        if operand.is_constant() { operand } else { self.in_temporary(operand).into() }
    }

    /// Makes an operand mean its value of now, although other operands are compiled before it is used. Unless those
    /// have effects, a local is left to be read later, and [`Self::close_reads`] must follow them.
    pub(super) fn held(&mut self, operand: In, precedes_effects: bool) -> In {
        if precedes_effects {
            return self.settled(operand);
        }
        if let Some(local) = operand.local() {
            self.read_late(local.into());
        }
        operand
    }

    pub(super) fn read_late(&mut self, variable: Variable) {
        self.code.late_reads.push(LateRead { start: self.here(), end: u32::MAX, variable, region: self.region });
    }

    /// Ends the wait of the variables that have been held since `late_reads` had the length `mark`.
    pub(super) fn close_reads(&mut self, mark: usize) {
        let (here, reads) = (self.here(), &mut self.code.late_reads);
        while reads.len() > mark && reads.last().is_some_and(|read| read.start == here) {
            reads.pop();
        }
        reads[mark..].iter_mut().for_each(|read| read.end = read.end.min(here));
    }

    /// Does with a result what `usage` says, and frees the temporaries from depth `mark` up.
    pub(super) fn deliver(&mut self, result: In, mark: u32, usage: Usage) {
        self.depth = mark;
        match usage {
            Usage::Kept(register) => self.assign(register, result),
            Usage::Returned => self.emit(Instruction::Return(Exit { from: result, live_temporaries: mark })),
            Usage::Ignored | Usage::Tested { .. } => self.discard(result),
        }
    }

    pub(super) fn in_region<T>(&mut self, kind: Kind, work: impl FnOnce(&mut Self) -> T) -> T {
        let is_transparent = matches!(kind, Kind::Command { .. });
        let (index, parent) = (self.code.regions.len(), self.region);
        self.code.regions.push(Region { start: self.here(), end: 0, parent, kind });
        self.region = Some(index as u32);
        let result = work(self);
        self.region = parent;
        self.code.regions[index].end = self.here();
        if !is_transparent {
            self.barrier = self.code.instructions.len();
        }
        result
    }

    /// A statement that relies on an inlined command needs an instruction, for repair to take its place.
    pub(super) fn in_statement(&mut self, span: Span, usage: Usage, work: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.statement, self.code.regions.len() as u32);
        let (start, inlined) = (self.here(), self.code.inlined.len());
        self.in_region(Kind::Statement { span, usage }, |compiler| {
            work(compiler);
            if compiler.here() == start && compiler.code.inlined.len() > inlined {
                compiler.emit(Instruction::Pass(Nothing));
            }
        });
        self.statement = outer;
    }

    /// The open regions, innermost first.
    pub(super) fn open_regions(&self) -> impl Iterator<Item = &Kind> {
        let region = |index: Option<u32>| index.map(|index| &self.code.regions[index as usize]);
        std::iter::successors(region(self.region), move |inner| region(inner.parent)).map(|region| &region.kind)
    }

    /// Runs a recursive step with room on the stack for it and for parsing `span`.
    pub(super) fn deeper<T: Default>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> T) -> T {
        let (interp, text) = (self.interp, span.of(self.text));
        if text.is_empty() && interp.has_stack(HEADROOM) {
            return work(self);
        }
        interp.with_stack_to_parse(text, || Ok(work(self))).unwrap_or_else(|exhausted| {
            self.raise(exhausted);
            T::default()
        })
    }

    /// Turns labels into the indices of instructions.
    pub(super) fn finish(mut self) -> Bytecode {
        // Nothing runs this, but labels may be bound after the last real instruction.
        let empty = self.empty();
        self.emit(Instruction::Return(Exit { from: empty, live_temporaries: 0 }));
        let Self { mut code, labels, .. } = self;
        let resolve = |target: &mut Target| target.retarget(&labels);
        code.instructions.iter_mut().for_each(|instruction| instruction.fields().retarget(&labels));
        for region in &mut code.regions {
            match &mut region.kind {
                Kind::Loop { on_break, on_continue, .. } => on_continue.iter_mut().chain([on_break]).for_each(resolve),
                Kind::Catch { target, .. } | Kind::Statement { usage: Usage::Tested { target, .. }, .. } => {
                    resolve(target)
                }
                _ => {}
            }
        }
        for table in &mut code.tables {
            let resolved = |label: &Value| Value::from(labels[label.small_int().unwrap_or(0) as usize]);
            *table = table.iter().map(|(pattern, label)| (pattern.clone(), resolved(label))).collect();
        }
        code.instructions.shrink_to_fit();
        code.regions.shrink_to_fit();
        code
    }
}
