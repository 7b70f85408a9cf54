//! Calls of procedures that can have no effect but their result, and so need no frame.
//!
//! A small one is inlined. One that calls itself is emitted once more, inside the caller's function, as a form that
//! takes its arguments and gives its result in the processor's registers. When any guard in either fails, nothing has
//! happened yet, and the outermost call is simply made again the ordinary way.

use std::rc::{Rc, Weak};

use cranelift_codegen::ir::{Block, InstBuilder, Value, types};
use pinion_interp::bytecode::instruction::Invocation;
use pinion_interp::bytecode::operand::Register;
use pinion_interp::bytecode::{Bytecode, Instruction};
use pinion_interp::command::CommandSite;
use pinion_interp::stack::HEADROOM;
use pinion_interp::vm::{Status, calls, layout};
use pinion_interp::{Namespace, Procedure};
use pinion_value::interrupt::Attention;

use super::Translator;
use super::ir::{Equal, SignedGreaterThan, UnsignedGreaterThan, UnsignedLessThan};
use super::operands::{Facts, Known};

/// The most instructions that such a procedure may have, counting again those that several paths share.
const MAX_INSTRUCTIONS: usize = 48;
/// As many arguments as are left registers for.
pub const MAX_RECURSIVE_ARGUMENTS: usize = 3;

/// The weak counts keep the addresses that guards compare from being used again.
struct Callee {
    procedure: Weak<Procedure>,
    home: Weak<Namespace>,
    code: Rc<Bytecode>,
}

/// The state of translating a callee.
pub struct Inlining {
    /// The end of each path through it, with that path's result.
    returns: Vec<(Block, Known)>,
    /// In a recursive form: where it starts, and how many more levels the recursion limit allows.
    recursion: Option<(u32, Value)>,
}

/// A recursive form that has been called for.
pub struct Recursion {
    /// The `start` that selects it, which is past the last instruction.
    pub start: u32,
    code: *const Bytecode,
    argument_count: usize,
}

/// Whether every path from instruction `index` returns within `budget` instructions, and only computes or calls.
fn is_pure_from(code: &Bytecode, index: usize, budget: &mut usize) -> bool {
    use Instruction as I;
    let Some(remaining) = budget.checked_sub(1) else { return false };
    *budget = remaining;
    let instruction = &code.instructions[index];
    let falls_through = match instruction {
        I::Return(_) => return true,
        I::Jump(_) => false,
        I::Increment(operands) | I::Store(operands) if operands.variable.local().is_ok() => true,
        I::Move(_) | I::Discard(_) | I::Pass(_) | I::Call(_) | I::If(_) | I::IfLess(_) | I::IfGreater(_) => true,
        I::IfAtMost(_) | I::IfAtLeast(_) | I::IfEqual(_) | I::IfSameText(_) | I::Add(_) | I::Subtract(_) => true,
        I::Multiply(_) | I::Divide(_) | I::Remainder(_) | I::ShiftLeft(_) | I::ShiftRight(_) | I::BitAnd(_) => true,
        I::BitOr(_) | I::BitXor(_) | I::Binary(_) | I::Wrapping(_) | I::Unary(_) | I::Normalize(_) => true,
        I::Function(_) | I::ListLength(_) | I::ListIndex(_) | I::Element(_) | I::IndexSum(_) => true,
        I::IndexDifference(_) | I::StringLength(_) | I::StringIndex(_) | I::DictGet(_) | I::DictExists(_) => true,
        _ => return false,
    };
    let next = falls_through.then_some(index + 1);
    code.targets_of(instruction)
        .map(|target| target.0 as usize)
        .chain(next)
        .all(|next| is_pure_from(code, next, budget))
}

fn calls_in(code: &Bytecode) -> impl Iterator<Item = &Invocation> {
    code.instructions.iter().filter_map(
        |instruction| {
            if let Instruction::Call(call) = instruction { Some(call) } else { None }
        },
    )
}

impl Translator<'_> {
    /// The procedure that `call` is known to call, if it is pure and calls nothing but itself.
    fn pure_callee(&self, call: &Invocation) -> Option<Callee> {
        let argument_count = call.words.count as usize - 1;
        let (procedure, home) =
            self.code.call_sites.get(call.site as usize)?.procedure(self.interp, self.interp.namespace())?;
        let code = procedure
            .code_for_arguments(argument_count)
            .filter(|code| is_pure_from(code, 0, &mut { MAX_INSTRUCTIONS }))?;
        let is_recursive = |inner: &Invocation| {
            let target = code.call_sites.get(inner.site as usize).and_then(|site| site.procedure(self.interp, home));
            let fits = inner.words.count == call.words.count && argument_count <= MAX_RECURSIVE_ARGUMENTS;
            fits && target.is_some_and(|(target, _)| Rc::ptr_eq(&target, &procedure))
        };
        let calls_only_itself = calls_in(&code).all(is_recursive);
        calls_only_itself.then(|| Callee {
            procedure: Rc::downgrade(&procedure),
            home: Rc::downgrade(&home.shared()),
            code,
        })
    }

    pub(super) fn call_without_frame(&mut self, instruction: &Instruction, call: &Invocation) -> Option<()> {
        let arguments = &self.code.operands(call.words)[1..];
        let read = |this: &mut Self| -> Vec<Known> {
            let lend = |value| if let Known::Owned(word) = value { Known::Borrowed(word) } else { value };
            arguments.iter().map(|&argument| lend(this.value(argument))).collect()
        };
        let result = if let Some((start, levels)) = self.inlining.as_ref().and_then(|inlining| inlining.recursion) {
            let values = read(self);
            self.recurse(start, levels, values)
        } else {
            let callee = self.pure_callee(call).filter(|_| !self.is_cautious)?;
            let levels = self.guard_callee(&self.code.call_sites[call.site as usize], &callee);
            let (values, code, is_recursive) =
                (read(self), Rc::as_ptr(&callee.code), calls_in(&callee.code).next().is_some());
            // A procedure's own code keeps itself alive by running, and must not hold a count on itself.
            let is_own = std::ptr::eq(code, self.code);
            self.plan.kept.push(Box::new((callee.procedure, callee.home, (!is_own).then_some(callee.code))));
            if is_recursive {
                let start = self.recursive_form(code, values.len());
                let result = self.recurse(start, levels, values);
                self.sample_after(instruction);
                result
            } else {
                self.inline(code, values, None)
            }
        };
        self.offer(call.to, result, arguments);
        Some(())
    }

    /// Guards on the sites' still leading to `callee`. Gives how many more levels the recursion limit allows.
    fn guard_callee(&mut self, site: &CommandSite, callee: &Callee) -> Value {
        let (frame, home) = (self.load(self.machine, layout::MACHINE_FRAME), self.address(callee.home.as_ptr()));
        let namespace = self.load(frame, layout::FRAME_NAMESPACE);
        self.guard_site(site, namespace, callee);
        calls_in(&callee.code)
            .for_each(|inner| self.guard_site(&callee.code.call_sites[inner.site as usize], home, callee));
        let (code, interp) = (self.address(Rc::as_ptr(&callee.code)), self.address(self.interp));
        let (valid_in, here) = (self.load(code, layout::CODE_STAMP), self.load(home, layout::NAMESPACE_INLINE_STAMP));
        self.guard_pair(valid_in, Equal, here);
        let (depth, limit) =
            (self.load_half(interp, layout::INTERP_DEPTH), self.load_half(interp, layout::INTERP_DEPTH_LIMIT));
        self.guard_pair(depth, UnsignedLessThan, limit);
        self.guard_calm(u32::MAX);
        self.builder.ins().isub(limit, depth)
    }

    /// The fields of a site that show it to be current for a call `from` a namespace, and what they must hold.
    pub(super) fn marks_of_current(&mut self, site: &CommandSite, from: Value) -> [(i32, Value); 2] {
        let start = if site.is_absolute() { self.address(Rc::as_ptr(self.interp.global_namespace())) } else { from };
        let epoch = self.address(site.epoch_in(self.interp));
        [
            (layout::SITE_STAMP, self.load(start, layout::NAMESPACE_COMMAND_STAMP)),
            (layout::SITE_EPOCH, self.load(epoch, 0)),
        ]
    }

    fn guard_site(&mut self, site: &CommandSite, from: Value, callee: &Callee) {
        let (address, marks) = (self.address(site), self.marks_of_current(site, from));
        let target = [
            (layout::SITE_PROCEDURE, self.address(callee.procedure.as_ptr())),
            (layout::SITE_HOME, self.address(callee.home.as_ptr())),
        ];
        for (offset, expected) in marks.into_iter().chain(target) {
            let found = self.load(address, offset);
            self.guard_pair(found, Equal, expected);
        }
    }

    /// Limits, signals and the profiler all want to see real calls.
    fn guard_calm(&mut self, wanted: u32) {
        let reasons = self.attention_among(wanted);
        self.guard_that(reasons, Equal, 0);
    }

    fn attention_among(&mut self, wanted: u32) -> Value {
        let attention = self.address(self.interp.attention());
        let reasons = self.load_half(attention, 0);
        self.builder.ins().band_imm_s(reasons, i64::from(wanted as i32))
    }

    /// Whether the stack has room for one more command.
    pub(super) fn has_stack(&mut self) -> Value {
        let (limit, pointer) =
            (self.address(self.interp.stack_limit()), self.builder.ins().get_stack_pointer(types::I64));
        let limit = self.load(limit, 0);
        let limit = self.builder.ins().iadd_imm_s(limit, HEADROOM as i64);
        self.builder.ins().icmp(UnsignedGreaterThan, pointer, limit)
    }

    /// Gives the profiler the sample that a recursive form has kept it waiting for.
    fn sample_after(&mut self, instruction: &Instruction) {
        let is_wanted = self.attention_among(Attention::SAMPLE);
        self.when(is_wanted, true, |this| {
            let arguments = [this.machine, this.address(instruction)];
            this.call_function(calls::sample_after as _, &arguments, []);
        });
    }

    fn inline(&mut self, code: *const Bytecode, arguments: Vec<Known>, recursion: Option<(u32, Value)>) -> Known {
        let mut inner = Facts::default();
        arguments.into_iter().enumerate().for_each(|(position, value)| inner.set(Register::local(position), value));
        // SAFETY: the callee's code is this function's own, or else the plan keeps it.
        let outer = (std::mem::replace(&mut self.code, unsafe { &*code }), std::mem::replace(&mut self.facts, inner));
        self.inlining = Some(Inlining { returns: Vec::new(), recursion });
        self.inline_from(0);
        (self.code, self.facts) = outer;
        self.join_returns()
    }

    /// Translates one path through the callee.
    pub(super) fn inline_from(&mut self, start: u32) {
        let code = self.code;
        for instruction in &code.instructions[start as usize..] {
            if self.specialised(instruction).is_none() {
                let never = self.word(0);
                self.guard(never);
                self.return_inlined(Known::Small(never));
            }
            // Nothing here can go to a handler and come back.
            self.is_cautious = false;
            if !self.is_open {
                return;
            }
        }
    }

    pub(super) fn return_inlined(&mut self, result: Known) {
        let end = self.builder.create_block();
        self.goto(end, &[]);
        self.inlining.iter_mut().for_each(|inlining| inlining.returns.push((end, result)));
    }

    /// Brings the paths together, with their results in the most exact form that they share.
    fn join_returns(&mut self) -> Known {
        let returns = self.inlining.take().map(|inlining| inlining.returns).unwrap_or_default();
        let all = |test: fn(&Known) -> bool| returns.iter().all(|(_, result)| test(result));
        let (form, kind): (fn(Value) -> Known, _) = match () {
            () if all(|result| result.is_small()) => (Known::Small, types::I64),
            () if all(|result| matches!(result, Known::Small(_) | Known::Wide(_))) => (Known::Wide, types::I64),
            () if all(|result| matches!(result, Known::Double(_))) => (Known::Double, types::F64),
            () => (Known::Borrowed, types::I64),
        };
        let joined = self.builder.create_block();
        let result = form(self.builder.append_block_param(joined, kind));
        for (end, partial) in returns {
            self.open(end);
            let bits = if matches!(result, Known::Borrowed(_)) { self.immediate(partial) } else { partial.bits() };
            self.goto(joined, &[bits]);
        }
        self.open(joined);
        result
    }

    /// The `start` of the recursive form of `code`.
    fn recursive_form(&mut self, code: *const Bytecode, argument_count: usize) -> u32 {
        self.recursions.iter().find(|known| known.code == code).map(|known| known.start).unwrap_or_else(|| {
            let start = (self.labels.len() + self.recursions.len()) as u32;
            self.recursions.push(Recursion { start, code, argument_count });
            start
        })
    }

    fn recurse(&mut self, start: u32, levels: Value, values: Vec<Known>) -> Known {
        let mut arguments = vec![self.machine, self.builder.ins().iconst(types::I32, i64::from(start)), levels];
        arguments.extend(values.into_iter().map(|value| self.immediate(value)));
        let cell = self.address(self.plan.own_address);
        let this_function = self.load(cell, 0);
        let [status, word] = self.call_address(this_function, &arguments, [types::I32, types::I64]);
        let has_returned = self.builder.ins().icmp_imm_u(Equal, status, i64::from(Status::RETURNED.0));
        self.guard(has_returned);
        Known::Borrowed(word)
    }

    /// Emits a recursive form in the current block. `parameters` are the levels allowed, and then the arguments.
    pub(super) fn emit_recursion(&mut self, recursion: &Recursion, parameters: &[Value]) {
        self.guard_that(parameters[0], SignedGreaterThan, 0);
        // Stopping here throws away the work so far, which a sample is not worth.
        self.guard_calm(!Attention::SAMPLE);
        let has_stack = self.has_stack();
        self.guard(has_stack);
        let levels = self.builder.ins().iadd_imm_s(parameters[0], -1);
        let arguments = parameters[1..=recursion.argument_count].iter().map(|&word| Known::Borrowed(word)).collect();
        let result = self.inline(recursion.code, arguments, Some((recursion.start, levels)));
        let (word, status) = (self.immediate(result), self.status(Status::RETURNED));
        self.give_back(status, Some(word));
        if let Some(failure) = self.failure.take() {
            self.open(failure);
            self.leave(Status::NEXT);
        }
    }
}
