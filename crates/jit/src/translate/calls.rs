//! Calls: straight to a procedure, and with small procedures inlined.
//!
//! A procedure is inlined only if it can have no effect but its result. It then needs no frame, and when any guard in
//! it fails the call is simply made again the ordinary way.

use std::rc::{Rc, Weak};

use cranelift_codegen::ir::{Block, InstBuilder, StackSlotData, StackSlotKind, Value, types};
use pinion_interp::bytecode::instruction::Invocation;
use pinion_interp::bytecode::operand::{In, Register};
use pinion_interp::bytecode::{Bytecode, Instruction};
use pinion_interp::command::CommandSite;
use pinion_interp::vm::{Status, calls, layout};
use pinion_interp::{Namespace, Procedure};

use super::Translator;
use super::ir::{Equal, NotEqual, UnsignedLessThan};
use super::operands::{Facts, Known};

/// The most instructions that an inlined procedure may have, counting again those that several paths share.
const MAX_INLINED: usize = 40;

/// A call with more words than this is left to its handler.
const MAX_WORDS: usize = 8;

/// Where an inlined procedure's results go.
pub struct Inlining {
    /// The end of each path through it, with that path's result.
    returns: Vec<(Block, Known)>,
}

/// An inlined procedure. The weak counts keep the addresses that guards compare from being used again.
struct Callee {
    procedure: Weak<Procedure>,
    home: Weak<Namespace>,
    code: Rc<Bytecode>,
}

/// Whether every path from instruction `index` returns within `budget` instructions that touch only locals.
fn is_pure_from(code: &Bytecode, index: usize, budget: &mut usize) -> bool {
    use Instruction as I;
    let Some(remaining) = budget.checked_sub(1) else { return false };
    *budget = remaining;
    let instruction = &code.instructions[index];
    let falls_through = match instruction {
        I::Return(_) => return true,
        I::Jump(_) => false,
        I::Increment(operands) if operands.variable.local().is_ok() => true,
        I::Move(_)
        | I::Discard(_)
        | I::Pass(_)
        | I::If(_)
        | I::IfLess(_)
        | I::IfGreater(_)
        | I::IfAtMost(_)
        | I::IfAtLeast(_) => true,
        I::IfEqual(_)
        | I::IfSameText(_)
        | I::Add(_)
        | I::Subtract(_)
        | I::Multiply(_)
        | I::Divide(_)
        | I::Remainder(_) => true,
        I::ShiftLeft(_)
        | I::ShiftRight(_)
        | I::BitAnd(_)
        | I::BitOr(_)
        | I::BitXor(_)
        | I::Binary(_)
        | I::Wrapping(_) => true,
        I::Unary(_)
        | I::Normalize(_)
        | I::Function(_)
        | I::ListLength(_)
        | I::ListIndex(_)
        | I::Element(_) => true,
        I::IndexSum(_)
        | I::IndexDifference(_)
        | I::StringLength(_)
        | I::StringIndex(_)
        | I::DictGet(_)
        | I::DictExists(_) => true,
        _ => return false,
    };
    let next = falls_through.then_some(index + 1);
    code.targets_of(instruction)
        .map(|target| target.0 as usize)
        .chain(next)
        .all(|next| is_pure_from(code, next, budget))
}

impl Translator<'_> {
    pub(super) fn call(&mut self, instruction: &Instruction, operands: &Invocation) -> Option<()> {
        let (code, words) = (self.code, self.code.operands(operands.words));
        if words.len() > MAX_WORDS {
            return None;
        }
        let callee =
            code.call_sites.get(operands.site as usize).filter(|_| !self.is_cautious).and_then(
                |site| {
                    let (procedure, home) = site.procedure(self.interp, self.interp.namespace())?;
                    let code = procedure
                        .code_for_arguments(words.len() - 1)
                        .filter(|code| is_pure_from(code, 0, &mut { MAX_INLINED }))?;
                    Some((
                        site,
                        Callee {
                            procedure: Rc::downgrade(&procedure),
                            home: Rc::downgrade(&home.shared()),
                            code,
                        },
                    ))
                },
            );
        match callee {
            Some((site, callee)) => self.inline(site, callee, operands),
            None => self.call_with_words(instruction, operands),
        }
        Some(())
    }

    /// Gathers the words on the native stack, and has the machine make the call.
    fn call_with_words(
        &mut self,
        instruction: &Instruction,
        &Invocation { words, .. }: &Invocation,
    ) {
        let words = self.code.operands(words);
        let values: Vec<Known> = words.iter().map(|&word| self.value(word)).collect();
        let shape = StackSlotData::new(
            StackSlotKind::ExplicitSlot,
            size_of::<[u64; MAX_WORDS]>() as u32,
            3,
        );
        let buffer =
            *self.word_buffer.get_or_insert_with(|| self.builder.create_sized_stack_slot(shape));
        let buffer = self.builder.ins().stack_addr(types::I64, buffer, 0);
        let mut to_release = Vec::new();
        for ((offset, &operand), value) in (0..).step_by(size_of::<u64>()).zip(words).zip(values) {
            // The code keeps a constant alive, but the command may box a number where it stands.
            let is_lent = operand.is_constant() && matches!(value, Known::Borrowed(_));
            let word = if is_lent { value.bits() } else { self.owned(value) };
            self.store(word, buffer, offset);
            self.pass_on(operand);
            to_release.extend((!is_lent).then_some(offset));
        }
        self.forget();
        let address = self.address(instruction);
        let status =
            self.call_for_status(calls::call_gathered as _, &[self.machine, address, buffer]);
        for offset in to_release {
            let word = self.load(buffer, offset);
            self.release(word);
        }
        let is_unusual = self.builder.ins().icmp_imm_u(NotEqual, status, i64::from(Status::NEXT.0));
        let (outside, next) = (self.cold_block(), self.builder.create_block());
        self.builder.ins().brif(is_unusual, outside, &[], next, &[]);
        self.open(outside);
        self.builder.ins().return_(&[status]);
        self.open(next);
    }

    /// Guards on the site's still leading to `callee`, and on there being no reason to notice the call.
    fn guard_callee(&mut self, site: &CommandSite, callee: &Callee) {
        let (address, interp) = (self.address(site), self.address(self.interp));
        let namespace = if site.is_absolute() {
            self.address(Rc::as_ptr(self.interp.global_namespace()))
        } else {
            let frame = self.load(self.machine, layout::MACHINE_FRAME);
            self.load(frame, layout::FRAME_NAMESPACE)
        };
        let (epoch, home) =
            (self.address(site.epoch_in(self.interp)), self.address(callee.home.as_ptr()));
        let (stamp, epoch) =
            (self.load(namespace, layout::NAMESPACE_COMMAND_STAMP), self.load(epoch, 0));
        let (procedure, code) =
            (self.address(callee.procedure.as_ptr()), self.address(Rc::as_ptr(&callee.code)));
        for (offset, expected) in [
            (layout::SITE_STAMP, stamp),
            (layout::SITE_EPOCH, epoch),
            (layout::SITE_PROCEDURE, procedure),
            (layout::SITE_HOME, home),
        ] {
            let found = self.load(address, offset);
            self.guard_pair(found, Equal, expected);
        }
        let (valid_in, here) =
            (self.load(code, layout::CODE_STAMP), self.load(home, layout::NAMESPACE_INLINE_STAMP));
        self.guard_pair(valid_in, Equal, here);
        let (depth, limit) = (
            self.load_half(interp, layout::INTERP_DEPTH),
            self.load_half(interp, layout::INTERP_DEPTH_LIMIT),
        );
        self.guard_pair(depth, UnsignedLessThan, limit);
        let attention = self.address(self.interp.attention());
        let reasons = self.load_half(attention, 0);
        self.guard_that(reasons, Equal, 0);
    }

    fn inline(
        &mut self,
        site: &CommandSite,
        callee: Callee,
        &Invocation { to, words, .. }: &Invocation,
    ) {
        self.guard_callee(site, &callee);
        let arguments = &self.code.operands(words)[1..];
        let mut inner = Facts::default();
        for (position, &argument) in arguments.iter().enumerate() {
            let value = match self.value(argument) {
                Known::Owned(word) => Known::Borrowed(word),
                value => value,
            };
            inner.set(Register::local(position), value);
        }
        // SAFETY: the plan keeps the callee's code for as long as it keeps the caller's native code.
        let (outer_code, outer_facts) = (
            std::mem::replace(&mut self.code, unsafe { &*Rc::as_ptr(&callee.code) }),
            std::mem::replace(&mut self.facts, inner),
        );
        self.plan.kept.push(Box::new(callee));
        self.inlining = Some(Inlining { returns: Vec::new() });
        self.inline_from(0);
        (self.code, self.facts) = (outer_code, outer_facts);
        let result = self.join_returns();
        match to.present() {
            Some(to) => self.finish(to, result, arguments),
            None => arguments.iter().for_each(|&argument: &In| self.consume(argument)),
        }
    }

    /// Translates one path through the procedure that is being inlined.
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
            () if all(|result| matches!(result, Known::Small(_) | Known::Wide(_))) => {
                (Known::Wide, types::I64)
            }
            () if all(|result| matches!(result, Known::Double(_))) => (Known::Double, types::F64),
            () => (Known::Borrowed, types::I64),
        };
        let joined = self.builder.create_block();
        let result = form(self.builder.append_block_param(joined, kind));
        for (end, partial) in returns {
            self.open(end);
            let bits = if matches!(result, Known::Borrowed(_)) {
                self.immediate(partial)
            } else {
                partial.bits()
            };
            self.goto(joined, &[bits]);
        }
        self.open(joined);
        result
    }
}
