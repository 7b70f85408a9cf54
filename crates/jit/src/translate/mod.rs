//! From bytecode to Cranelift's IR, in one pass.
//!
//! Local slots are always up to date in memory, so anything may look at the frame at any time. Between labels the
//! translator also remembers which locals are numbers, and keeps temporaries out of memory altogether. Within an
//! instruction every guard comes before every effect, so a failed guard has only to store the temporaries and hand the
//! same instruction to the interpreter.

mod arithmetic;
mod calls;
mod carrying;
mod control;
mod data;
mod direct_calls;
mod elements;
mod extent;
mod frames;
mod functions;
mod ir;
mod operands;
mod pure;
mod variables;
mod words;

use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

use cranelift_codegen::ir::{AbiParam, Block, Function, InstBuilder, Signature, StackSlot, UserFuncName, Value, types};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use pinion_interp::bytecode::operand::Target;
use pinion_interp::bytecode::{Bytecode, Instruction};
use pinion_interp::vm::{Status, framed, layout};
use pinion_interp::{Interp, Tier};

use extent::Extent;
pub use frames::takes_calls;
use operands::Facts;

/// What failed guards have taught about a piece of code, and what its native versions need kept.
pub struct Plan {
    trust: Vec<Trust>,
    kept: Vec<Box<dyn Any>>,
    /// Where the latest version finds its own address, to call itself. The cell is among the things kept.
    own_address: *const Cell<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Trust {
    Speculative,
    /// It has failed once, but the interpreter has since seen what else comes there.
    SecondChance,
    Cautious,
}

impl Plan {
    pub fn new(code: &Bytecode) -> Self {
        Self {
            trust: vec![Trust::Speculative; code.instructions.len()],
            kept: Vec::new(),
            own_address: std::ptr::null(),
        }
    }

    fn begin_version(&mut self) {
        let cell = Rc::new(Cell::new(0));
        self.own_address = Rc::as_ptr(&cell);
        self.kept.push(Box::new(cell));
    }

    /// Tells the latest version where it has been put.
    pub fn place_version(&self, address: usize) {
        // SAFETY: the cell is kept.
        unsafe { &*self.own_address }.set(address);
    }

    pub fn distrust(&mut self, code: &Bytecode, index: usize, is_final: bool) {
        let may_learn = !is_final
            && self.trust[index] == Trust::Speculative
            && !matches!(code.instructions[index], Instruction::Call(_));
        self.trust[index] = if may_learn { Trust::SecondChance } else { Trust::Cautious };
    }
}

struct Translator<'a> {
    builder: FunctionBuilder<'a>,
    interp: &'a Interp,
    /// The code whose operands are being read: the function's own, or that of a procedure being inlined.
    code: &'a Bytecode,
    plan: &'a mut Plan,
    machine: Value,
    registers: Value,
    /// The block of each instruction that can be jumped to.
    labels: Vec<Option<Block>>,
    /// The instruction being translated.
    index: u32,
    facts: Facts,
    /// Where the instruction's failed guards go, once one has been emitted.
    failure: Option<Block>,
    /// Failed guards lead to the interpreter's handler and back, rather than out of native code.
    is_cautious: bool,
    /// Whether the current block still lacks its last instruction.
    is_open: bool,
    inlining: Option<pure::Inlining>,
    /// The recursive procedures whose frameless forms are still to be emitted.
    recursions: Vec<pure::Recursion>,
    loops: Vec<carrying::Loop>,
    /// Where the words of every call are gathered.
    word_buffer: Option<StackSlot>,
    /// Room for a machine, a frame and registers, if the function takes calls.
    call_space: Option<StackSlot>,
    /// The block that takes the body's status. There is none while a recursive form is emitted.
    exit: Option<Block>,
}

/// Translates again if the whole does not fit, and again if loops can keep their numbers in the processor's registers.
pub fn function(interp: &Interp, code: &Bytecode, plan: &mut Plan) -> Function {
    plan.begin_version();
    let mut extent = Extent::whole();
    let (mut first, mut loops) = translate(interp, code, plan, &extent, carrying::loops_of(code, plan));
    if extent::is_full(&first)
        && let Some(innermost) = Extent::innermost_loops(code)
    {
        extent = innermost;
        (first, loops) = translate(interp, code, plan, &extent, carrying::loops_of(code, plan));
    }
    let carrying: Vec<_> = loops.into_iter().filter_map(carrying::Loop::decided).collect();
    if carrying.is_empty() { first } else { translate(interp, code, plan, &extent, carrying).0 }
}

/// The function takes the machine and where to start, and gives a status. [`frames`] and [`pure`] use the rest.
fn translate(
    interp: &Interp,
    code: &Bytecode,
    plan: &mut Plan,
    extent: &Extent,
    loops: Vec<carrying::Loop>,
) -> (Function, Vec<carrying::Loop>) {
    let mut signature = Signature::new(CallConv::SystemV);
    signature.params.extend([AbiParam::new(types::I64), AbiParam::new(types::I32)]);
    signature.params.extend([AbiParam::new(types::I64); 1 + pure::MAX_RECURSIVE_ARGUMENTS]);
    signature.returns.extend([AbiParam::new(types::I32), AbiParam::new(types::I64)]);
    let mut function = Function::with_name_signature(UserFuncName::default(), signature);
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let parameters = builder.block_params(entry).to_vec();
    let (body, exit) = (builder.create_block(), builder.create_block());
    let [machine, registers, start] =
        [types::I64, types::I64, types::I32].map(|kind| builder.append_block_param(body, kind));
    builder.append_block_param(exit, types::I32);
    let mut translator = Translator {
        builder,
        interp,
        code,
        plan,
        machine,
        registers,
        labels: vec![None; code.instructions.len() + 1],
        index: 0,
        facts: Facts::default(),
        failure: None,
        is_cautious: false,
        is_open: true,
        inlining: None,
        recursions: Vec::new(),
        loops,
        word_buffer: None,
        call_space: None,
        exit: Some(exit),
    };
    let other_starts = translator.enter_by_call(&parameters, body);
    translator.open(body);
    translator.enter_body(start);
    translator.instructions(extent);
    translator.exit = None;
    translator.emit_exit(exit);
    translator.open(other_starts);
    translator.enter_otherwise(&parameters, body);
    let loops = std::mem::take(&mut translator.loops);
    translator.builder.seal_all_blocks();
    if let Some(target) = &*crate::backend::TARGET {
        translator.builder.finalize(target.frontend_config());
    }
    (function, loops)
}

/// Native code can be entered just after the top of each loop.
fn loop_entries(code: &Bytecode) -> impl Iterator<Item = u32> {
    (1..)
        .zip(&code.instructions)
        .filter(|(_, instruction)| matches!(instruction, Instruction::Loop(_)))
        .map(|(after, _)| after)
}

impl Translator<'_> {
    /// Builds a frame and goes to `body` if this is a call. Any other start goes to the block that is returned.
    fn enter_by_call(&mut self, parameters: &[Value], body: Block) -> Block {
        let (call, other) = (self.builder.create_block(), self.builder.create_block());
        if !takes_calls(self.code) {
            self.goto(other, &[]);
            return other;
        }
        self.reserve_call_space();
        let is_call = self.builder.ins().icmp_imm_u(ir::Equal, parameters[1], i64::from(framed::CALL));
        self.builder.ins().brif(is_call, call, &[], other, &[]);
        self.open(call);
        if let Some([machine, registers]) = self.open_frame([0, 2, 3, 4, 5].map(|position| parameters[position])) {
            let first = self.builder.ins().iconst(types::I32, 0);
            self.goto(body, &[machine, registers, first]);
        }
        other
    }

    /// Starts in a recursive form, or else in `body` with the caller's machine.
    fn enter_otherwise(&mut self, parameters: &[Value], body: Block) {
        let (machine, start) = (parameters[0], parameters[1]);
        self.machine = machine;
        for recursion in std::mem::take(&mut self.recursions) {
            let (form, other, is_wanted) = (
                self.builder.create_block(),
                self.builder.create_block(),
                self.is(start, ir::Equal, recursion.start.into()),
            );
            self.builder.ins().brif(is_wanted, form, &[], other, &[]);
            self.open(form);
            self.emit_recursion(&recursion, &parameters[2..]);
            self.open(other);
        }
        let registers = self.load(machine, layout::MACHINE_REGISTERS);
        self.goto(body, &[machine, registers, start]);
    }

    /// Makes the labels, and jumps to the first instruction or into a loop.
    fn enter_body(&mut self, start: Value) {
        let (code, entries) = (self.code, loop_entries(self.code).collect::<Vec<_>>());
        let targets = code.instructions.iter().flat_map(|instruction| code.targets_of(instruction));
        targets.for_each(|target| _ = self.label(target.0));
        let first = self.label(0);
        if !entries.is_empty() {
            let later = self.cold_block();
            self.builder.ins().brif(start, later, &[], first, &[]);
            self.open(later);
            self.jump_among(start, &entries);
        }
        self.goto(first, &[]);
    }

    /// Whether the instruction must allow for what is merely unusual, such as a boxed number.
    fn has_failed_before(&self) -> bool {
        self.plan.trust[self.index as usize] != Trust::Speculative
    }

    /// Whether to emit a short cut for a case. Code that is compiled before it has run gets them all.
    fn expects(&self, has_been_seen: bool) -> bool {
        has_been_seen || self.interp.tier() == Tier::Native
    }

    fn label(&mut self, index: u32) -> Block {
        *self.labels[index as usize].get_or_insert_with(|| self.builder.create_block())
    }

    fn instructions(&mut self, extent: &Extent) {
        let code = self.code;
        for (index, instruction) in (0..).zip(&code.instructions) {
            if self.is_open && self.labels[index as usize].is_some() {
                self.jump(Target(index));
            }
            self.index = index;
            self.labels[index as usize].inspect(|&label| self.arrive(label));
            if self.is_open && extent.contains(index) && !extent::is_full(self.builder.func) {
                self.instruction(instruction);
            } else if self.is_open {
                self.forget();
                self.leave(Status(Status::INTERPRET + index));
            }
        }
    }

    fn instruction(&mut self, instruction: &Instruction) {
        let before = self.facts.clone();
        self.is_cautious = self.plan.trust[self.index as usize] == Trust::Cautious;
        if self.specialised(instruction).is_none() {
            debug_assert!(self.failure.is_none());
            self.forget();
            return self.fall_back(instruction);
        }
        let Some(failure) = self.failure.take() else { return };
        if self.is_open && self.is_cautious && self.carries_to_next() {
            let next = Target(self.index + 1);
            self.jump(next);
            self.facts = before;
            self.open(failure);
            self.forget();
            self.fall_back(instruction);
            return self.jump(next);
        }
        let rejoin = (self.is_open || self.is_cautious).then(|| self.builder.create_block());
        if self.is_open && self.is_cautious {
            self.forget();
        }
        if let Some(rejoin) = rejoin.filter(|_| self.is_open) {
            self.goto(rejoin, &[]);
        }
        let after = std::mem::replace(&mut self.facts, before);
        self.open(failure);
        self.forget();
        if self.is_cautious {
            self.fall_back(instruction);
            rejoin.inspect(|&rejoin| self.goto(rejoin, &[]));
        } else {
            self.leave(Status(Status::GUARD_FAILED + self.index));
            self.facts = after;
        }
        rejoin.inspect(|&rejoin| self.open(rejoin));
    }

    /// Emits the instruction's own machine code, or else nothing at all.
    fn specialised(&mut self, instruction: &Instruction) -> Option<()> {
        use Instruction as I;
        match instruction {
            I::Move(operands) => self.transfer(operands),
            I::Discard(operands) => self.discard(operands),
            I::Pass(_) => {}
            I::Jump(operands) => self.jump(operands.target),
            I::Loop(_) => self.loop_head(),
            I::Return(operands) => self.exit(operands),
            I::If(operands) => self.test(operands),
            I::IfLess(operands)
            | I::IfGreater(operands)
            | I::IfAtMost(operands)
            | I::IfAtLeast(operands)
            | I::IfEqual(operands)
            | I::IfSameText(operands) => {
                self.compare(operands)?;
            }
            I::Switch(operands) => self.switch(operands),
            I::IfNotNumbers(operands) => self.require_numbers(operands),
            I::Add(operands)
            | I::Subtract(operands)
            | I::Multiply(operands)
            | I::Divide(operands)
            | I::Remainder(operands)
            | I::ShiftLeft(operands)
            | I::ShiftRight(operands)
            | I::BitAnd(operands)
            | I::BitOr(operands)
            | I::BitXor(operands)
            | I::Binary(operands) => self.binary(operands)?,
            I::Wrapping(operands) => self.wrapping(operands)?,
            I::Unary(operands) => self.unary(operands)?,
            I::Normalize(operands) => self.normalize(operands),
            I::Function(operands) => self.function(operands)?,
            I::Load(operands) => self.load_variable(operands),
            I::Store(operands) => self.store_variable(operands)?,
            I::Increment(operands) => self.increment(operands)?,
            I::Global(operands) => self.link(operands, false),
            I::Declare(operands) => self.link(operands, true),
            I::Push(operands) => self.push(operands)?,
            I::Collect(operands) => self.collect(operands)?,
            I::Modify(operands) => self.list_set(operands)?,
            I::Concatenate(operands) => self.concatenate(operands)?,
            I::ListLength(operands) => self.list_length(operands),
            I::ListIndex(operands) => self.list_index(operands),
            I::Element(operands) => self.element(operands),
            I::IndexSum(operands) => self.index_offset(operands, true),
            I::IndexDifference(operands) => self.index_offset(operands, false),
            I::StringLength(operands) => self.string_length(operands),
            I::StringIndex(operands) => self.string_index(operands),
            I::DictGet(operands) => self.dict_lookup(operands, true),
            I::DictExists(operands) => self.dict_lookup(operands, false),
            I::Take(operands) => self.take(operands),
            I::IfMore(operands) => self.has_more(operands),
            I::LoadElement(operands) => self.load_element(operands)?,
            I::StoreElement(operands) => self.store_element(operands)?,
            I::Exists(operands) => self.exists(operands)?,
            I::Unset(operands) => self.unset_element(operands)?,
            I::Call(operands) | I::CallBuiltin(operands) => self.call(instruction, operands)?,
            _ => return None,
        }
        Some(())
    }

    /// Has the interpreter's handler run the instruction. Everything must be in memory.
    fn fall_back(&mut self, instruction: &Instruction) {
        let address = self.address(instruction);
        let status = self.call_for_status(instruction.fallback() as *const (), &[self.machine, address]);
        self.follow(status, instruction);
    }

    /// Goes where a handler's status says.
    fn follow(&mut self, status: Value, instruction: &Instruction) {
        let targets: Vec<u32> = self.code.targets_of(instruction).map(|target| target.0).collect();
        let (next, other) = (
            self.builder.create_block(),
            if targets.is_empty() { self.cold_block() } else { self.builder.create_block() },
        );
        let is_next = self.builder.ins().icmp_imm_u(ir::Equal, status, i64::from(Status::NEXT.0));
        self.builder.ins().brif(is_next, next, &[], other, &[]);
        self.open(other);
        self.jump_among(status, &targets);
        self.give_back(status, None);
        self.open(next);
    }

    /// Jumps to whichever of the instructions `targets` has the index `choice`, if any has.
    fn jump_among(&mut self, choice: Value, targets: &[u32]) {
        let (mut switch, otherwise) = (cranelift_frontend::Switch::new(), self.cold_block());
        for &target in targets {
            if !switch.entries().contains_key(&target.into()) {
                switch.set_entry(target.into(), self.label(target));
            }
        }
        switch.emit(&mut self.builder, choice, otherwise);
        self.open(otherwise);
    }

    fn status(&mut self, status: Status) -> Value {
        self.builder.ins().iconst(types::I32, i64::from(status.0))
    }

    fn leave(&mut self, status: Status) {
        let status = self.status(status);
        self.give_back(status, None);
    }

    /// Leaves the body, or returns from the function. Only a call or a recursive form has a result to give.
    fn give_back(&mut self, status: Value, result: Option<Value>) {
        if let Some(exit) = self.exit {
            return self.goto(exit, &[status]);
        }
        let result = result.unwrap_or_else(|| self.word(0));
        self.builder.ins().return_(&[status, result]);
        self.is_open = false;
    }
}
