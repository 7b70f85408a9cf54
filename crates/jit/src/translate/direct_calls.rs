//! Calls from one procedure's native code straight into another's.
//!
//! This does what `calls::call_gathered` does when the site is current, the callee builds its own frame, and the call
//! just returns. Anything else goes to that function before the call, or to `calls::finish_direct` after it.

use cranelift_codegen::ir::{Block, InstBuilder, Value, types};
use pinion_interp::bytecode::Instruction;
use pinion_interp::bytecode::instruction::Invocation;
use pinion_interp::bytecode::operand::Out;
use pinion_interp::command::CommandSite;
use pinion_interp::variable::slot::UNSET;
use pinion_interp::vm::{Status, calls, framed, layout};
use pinion_value::tag;

use super::ir::{Equal, MEMORY, NotEqual, UnsignedLessThan};
use super::{Translator, takes_calls};

/// Code with more calls than this would take longer to compile than it gains.
const MAX_CALLS: usize = 8;

/// What a site has been found to call.
struct Callee {
    procedure: Value,
    home: Value,
    /// The address of the bytecode's count, which is what the procedure holds.
    counted_code: Value,
    entry: Value,
}

impl Translator<'_> {
    /// Goes to `done` once the call is made. If it cannot be made in this way, carries on in a new block.
    pub(super) fn try_direct_call(&mut self, instruction: &Instruction, call: &Invocation, words: Value, done: Block) {
        let Some(site) = self.code.call_sites.get(call.site as usize).filter(|site| self.is_worth_trying(site, call))
        else {
            return;
        };
        let (general, unusual) = (self.builder.create_block(), self.cold_block());
        let Callee { procedure, home, counted_code, entry } = self.find_callee(site, call, general);
        let (interp, address) = (self.address(self.interp), self.address(instruction));
        let counts = [(procedure, -layout::RC_CONTENTS), (counted_code, 0)];
        counts.into_iter().for_each(|(base, offset)| self.add_to_word(base, offset, 1));
        self.add_to_word(interp, layout::INTERP_COMMAND_COUNT, 1);
        self.add_to_half(interp, layout::INTERP_DEPTH, 1);
        self.store(address, self.machine, layout::MACHINE_INSTRUCTION);

        let (context, start) = (self.word(0), self.builder.ins().iconst(types::I32, i64::from(framed::CALL)));
        let arguments = [context, start, procedure, home, words, self.word(call.words.count.into())];
        let [status, result] = self.call_address(entry, &arguments, [types::I32, types::I64]);

        self.require_quiet_return(status, call, unusual);
        for (base, offset) in counts {
            let count = self.load(base, offset);
            self.require_that(count, NotEqual, 1, unusual);
        }
        counts.into_iter().for_each(|(base, offset)| self.add_to_word(base, offset, -1));
        let interp = self.address(self.interp);
        self.add_to_half(interp, layout::INTERP_DEPTH, -1);
        match call.to.present() {
            Some(Out(to)) => self.store(result, self.registers, to.0),
            None => self.release(result),
        }
        let next = self.status(Status::NEXT);
        self.goto(done, &[next]);

        self.open(unusual);
        let arguments = [self.machine, self.address(call), procedure, counted_code, status, result];
        let status = self.call_for_status(calls::finish_direct as _, &arguments);
        self.goto(done, &[status]);
        self.open(general);
    }

    fn is_worth_trying(&self, site: &CommandSite, call: &Invocation) -> bool {
        let calls = self.code.instructions.iter().filter(|other| matches!(other, Instruction::Call(_))).count();
        let callee = site.procedure(self.interp, self.interp.namespace());
        let code = callee.and_then(|(procedure, _)| procedure.code_for_arguments(call.words.count as usize - 1));
        calls <= MAX_CALLS && self.expects(code.is_some_and(|code| takes_calls(&code)))
    }

    fn find_callee(&mut self, site: &CommandSite, call: &Invocation, general: Block) -> Callee {
        let frame = self.load(self.machine, layout::MACHINE_FRAME);
        let namespace = self.load(frame, layout::FRAME_NAMESPACE);
        let (address, interp) = (self.address(site), self.address(self.interp));
        for (offset, expected) in self.marks_of_current(site, namespace) {
            let found = self.load(address, offset);
            self.require_pair(found, Equal, expected, general);
        }
        let (procedure, home) = (self.load(address, layout::SITE_PROCEDURE), self.load(address, layout::SITE_HOME));
        self.require(procedure, general);
        let is_observed = self.builder.ins().uload8(types::I64, MEMORY, interp, layout::INTERP_IS_OBSERVED);
        self.require_that(is_observed, Equal, 0, general);

        let counted_code = self.load(procedure, layout::PROCEDURE_CODE);
        self.require(counted_code, general);
        let valid_in = self.load(counted_code, layout::RC_CONTENTS + layout::CODE_STAMP);
        let here = self.load(home, layout::NAMESPACE_INLINE_STAMP);
        self.require_pair(valid_in, Equal, here, general);
        let wanted = self.load_half(counted_code, layout::RC_CONTENTS + layout::CODE_CALL_LENGTH);
        self.require_that(wanted, Equal, call.words.count.into(), general);
        let entry = self.load(counted_code, layout::RC_CONTENTS + layout::CODE_ENTRY);
        self.require(entry, general);

        let (depth, limit) =
            (self.load_half(interp, layout::INTERP_DEPTH), self.load_half(interp, layout::INTERP_DEPTH_LIMIT));
        self.require_pair(depth, UnsignedLessThan, limit, general);
        let has_stack = self.has_stack();
        self.require(has_stack, general);
        Callee { procedure, home, counted_code, entry }
    }

    /// Requires a result, nothing to poll for or to repair, and a destination that needs no release.
    fn require_quiet_return(&mut self, status: Value, call: &Invocation, unusual: Block) {
        let has_returned = self.builder.ins().icmp_imm_u(Equal, status, i64::from(Status::RETURNED.0));
        self.require(has_returned, unusual);
        self.require_calm(unusual);
        if let Some(Out(to)) = call.to.present().filter(|Out(to)| !to.is_temporary()) {
            let old = self.load(self.registers, to.0);
            let (is_number, is_unset) =
                (self.tag_is(old, tag::FLOAT_MASK, NotEqual, 0), self.is(old, Equal, UNSET as i64));
            let is_free = self.builder.ins().bor(is_number, is_unset);
            self.require(is_free, unusual);
        }
    }
}
