//! Compiled scripts: the program of a register machine, and its tables.
//!
//! Instructions never change once compiled; what is learnt at run time goes in cells. Every operand is within the
//! registers and tables, and the last instruction never falls through, which is why the machine checks neither.

pub mod instruction;
pub mod operand;
pub mod region;
mod repair;

use std::cell::{Cell, RefCell};
use std::fmt;

use pinion_syntax::Span;
use pinion_value::{Dict, Value};

pub use instruction::Instruction;
use operand::{In, Ins, Target};
use region::{Kind, Region};
pub(crate) use repair::Inlined;

use crate::command::CommandSite;
use crate::frame::Locals;
use crate::variable::VarSite;
use crate::vm::native::Native;
use crate::{Builtin, Exception};

#[derive(Default)]
pub struct Bytecode {
    pub instructions: Vec<Instruction>,
    pub constants: Vec<Value>,
    pub operand_lists: Vec<In>,
    pub call_sites: Vec<CommandSite>,
    pub builtins: Vec<&'static Builtin>,
    pub var_sites: Vec<VarSite>,
    /// From the patterns of a `switch` to the instructions of its arms.
    pub tables: Vec<Dict>,
    /// Exceptions that are known in advance, such as syntax errors.
    pub(crate) failures: Vec<Exception>,
    pub regions: Vec<Region>,
    /// In the order of the script.
    pub(crate) late_reads: Vec<region::LateRead>,
    pub locals: Locals,
    pub temporary_count: usize,
    /// For the body of a procedure that has no `args`.
    pub parameter_count: Option<usize>,
    pub(crate) source: Value,
    pub(crate) is_procedure_body: bool,
    pub(crate) is_expression: bool,
    /// The `inline_stamp` of the namespaces in which it may start, or [`Bytecode::REPAIRED`].
    pub(crate) stamp: Cell<u64>,
    pub(crate) inlined: Vec<Inlined>,
    /// The statements that are now evaluated from their text.
    pub(crate) replaced: RefCell<Vec<u32>>,
    pub native: Native,
}

impl Bytecode {
    /// The stamp of code that some running script still needs, but whose instructions can no longer all be trusted.
    pub const REPAIRED: u64 = 0;

    #[inline(always)]
    pub fn is_repaired(&self) -> bool {
        self.stamp.get() == Self::REPAIRED
    }

    #[inline(always)]
    pub fn operands(&self, list: Ins) -> &[In] {
        // SAFETY: the compiler made the list.
        unsafe { self.operand_lists.get_unchecked(list.start as usize..(list.start + list.count) as usize) }
    }

    #[inline(always)]
    pub(crate) fn index_of(&self, instruction: *const Instruction) -> u32 {
        (instruction.addr().saturating_sub(self.instructions.as_ptr().addr()) / size_of::<Instruction>()) as u32
    }

    /// Where an instruction can jump to.
    pub fn targets_of(&self, instruction: &Instruction) -> impl Iterator<Item = Target> {
        let table =
            if let Instruction::Switch(switch) = instruction { self.tables.get(switch.table as usize) } else { None };
        let arms = table.into_iter().flat_map(Dict::values).filter_map(Value::small_int);
        arms.map(|arm| Target(arm as u32)).chain(instruction.target())
    }

    /// The regions that hold instruction `index`, innermost first.
    pub(crate) fn regions_around(&self, index: u32) -> impl Iterator<Item = &Region> + Clone {
        let latest = self.regions[..self.regions.partition_point(|region| region.start <= index)].last();
        std::iter::successors(latest, |region| region.parent.map(|parent| &self.regions[parent as usize]))
            .filter(move |region| index < region.end)
    }

    /// The innermost command that an instruction belongs to.
    pub(crate) fn command_at(&self, instruction: *const Instruction) -> Span {
        let span_of = |region: &Region| {
            if let Kind::Command { span, .. } = region.kind { Some(span) } else { None }
        };
        self.regions_around(self.index_of(instruction)).find_map(span_of).unwrap_or_default()
    }
}

/// The disassembly.
impl fmt::Display for Bytecode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, instruction) in self.instructions.iter().enumerate() {
            writeln!(formatter, "{index:4} {instruction:?}")?;
        }
        writeln!(formatter, "locals {:?}", self.locals.names())?;
        writeln!(formatter, "constants {:?}", self.constants)?;
        write!(formatter, "operands {:?}", self.operand_lists)
    }
}
