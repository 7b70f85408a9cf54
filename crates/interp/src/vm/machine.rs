//! One running script, and how its instructions reach their operands.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use pinion_value::{Value, tag};

use crate::activation::Activation;
use crate::bytecode::Bytecode;
use crate::bytecode::operand::{In, Ins, MaybeOut, Out, Register, Target, Variable};
use crate::gather::with_gathered;
use crate::variable::Slot;
use crate::{Exception, Frame, Interp, TclResult, VarName};

/// Where to go after an instruction. It is one word so that a [`Step`] stays in the processor's registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Flow(u64);

impl Flow {
    pub const NEXT: Self = Self(u64::MAX);
    /// The script is finished, and the machine's outcome is its result.
    pub const RETURN: Self = Self(u64::MAX - 1);
    /// Carry on at the next instruction, after choosing again how to run: there is native code, or a repair.
    pub const SWITCH: Self = Self(u64::MAX - 2);

    #[inline(always)]
    pub fn jump(target: Target) -> Self {
        Self(target.0.into())
    }

    #[inline(always)]
    pub fn target(self) -> Option<Target> {
        self.0.try_into().ok().map(Target)
    }
}

pub type Step = TclResult<Flow>;

#[repr(C)]
pub struct Machine<'a> {
    pub(crate) activation: Activation,
    pub(crate) interp: &'a Interp,
    /// The first local slot.
    pub(crate) registers: *const Slot,
    pub(crate) constants: *const Value,
    /// The result, or the exception that native code has left, as a word.
    pub(crate) outcome: Cell<u64>,
}

impl Machine<'_> {
    #[inline(always)]
    pub fn code(&self) -> &Bytecode {
        // SAFETY: whoever runs the code keeps it alive.
        unsafe { &*self.activation.code }
    }

    #[inline(always)]
    pub(crate) fn frame(&self) -> &Frame {
        self.activation.frame()
    }

    #[inline(always)]
    pub(crate) fn register(&self, register: Register) -> &Slot {
        // SAFETY: the compiler counted the registers.
        unsafe { &*self.registers.byte_offset(register.0 as isize) }
    }

    /// The operand's word, uncounted. It may be no value at all, so only its tags and its object may be examined.
    #[inline(always)]
    pub(crate) fn peek(&self, operand: In) -> ManuallyDrop<Value> {
        let base = if operand.is_constant() { self.constants } else { self.registers.cast() };
        // SAFETY: the operand is within its table, and the copy is never dropped.
        ManuallyDrop::new(unsafe { base.byte_offset(operand.offset()).read() })
    }

    /// The same, following a local's link.
    #[inline(always)]
    pub(crate) fn peek_through(&self, operand: In) -> ManuallyDrop<Value> {
        let word = self.peek(operand).word();
        // SAFETY: only a register can hold a variable, and the copies are never dropped.
        ManuallyDrop::new(unsafe { Value::from_word(ManuallyDrop::new(Slot(Cell::new(word))).scalar_word()) })
    }

    /// Consumes an operand that has only been peeked at.
    #[inline(always)]
    pub(crate) fn release(&self, operand: In) {
        if operand.is_temporary() {
            self.register(Register(operand.offset() as i32)).take_plain();
        }
    }

    /// Reads an operand.
    #[inline(always)]
    pub(crate) fn value(&self, operand: In) -> TclResult {
        let word = self.peek(operand);
        if word.word() & tag::FLOAT_MASK != 0 {
            return Ok(ManuallyDrop::into_inner(word));
        }
        let register = Register(operand.offset() as i32);
        if operand.is_temporary() {
            self.register(register).0.set(crate::variable::slot::UNSET);
            Ok(ManuallyDrop::into_inner(word))
        } else if word.word() & tag::SHORT_MASK != tag::RESERVED {
            Ok(Value::clone(&word))
        } else {
            self.read_indirect(register)
        }
    }

    /// Reads an operand that is wanted as a number. A local that spells an integer in a short word is left holding
    /// the integer, which has the same text.
    #[inline(always)]
    pub(crate) fn number(&self, operand: In) -> TclResult {
        let word = self.peek(operand);
        if word.is_short()
            && let Some((register, int)) = operand.register().zip(word.known_int())
        {
            self.register(register).overwrite(int.into());
        }
        self.value(operand)
    }

    #[inline(never)]
    fn read_indirect(&self, local: Register) -> TclResult {
        self.note_indirect(local);
        self.register(local).get().map_or_else(|| self.interp.read(&self.name_of(local.into(), None)), Ok)
    }

    #[inline(always)]
    pub(crate) fn optional(&self, operand: In) -> TclResult<Option<Value>> {
        Ok(if operand == In::NONE { None } else { Some(self.value(operand)?) })
    }

    /// Reads the name of an array's element.
    #[inline(always)]
    pub(crate) fn element_name(&self, operand: In) -> TclResult {
        let name = self.value(operand)?;
        if name.small_int().is_some() {
            self.code().native.has_numbered_elements.set(true);
        }
        Ok(name)
    }

    #[inline(always)]
    pub(crate) fn optional_element_name(&self, operand: In) -> TclResult<Option<Value>> {
        operand.present().map(|operand| self.element_name(operand)).transpose()
    }

    /// Reads a list of operands, and lends them to `work`.
    #[inline(always)]
    pub(crate) fn with_values<T>(&self, operands: Ins, work: impl FnOnce(&[Value]) -> TclResult<T>) -> TclResult<T> {
        let operands = self.code().operands(operands);
        with_gathered(
            operands.len(),
            #[inline(always)]
            |gathered| {
                for operand in operands {
                    gathered.push(self.value(*operand)?);
                }
                Ok(())
            },
            work,
        )
    }

    #[inline(always)]
    pub(crate) fn finish_with(&self, result: Value) -> Flow {
        self.outcome.set(result.into_word());
        Flow::RETURN
    }

    /// Writes a result, and goes on to the next instruction.
    #[inline(always)]
    pub(crate) fn put(&self, Out(register): Out, value: Value) -> Step {
        let slot = self.register(register);
        if slot.word() & tag::FLOAT_MASK != 0 || slot.is_unset() {
            slot.0.set(value.into_word());
        } else if slot.word() & tag::SHORT_MASK != tag::RESERVED {
            slot.overwrite(value);
        } else {
            self.write_indirect(register, value)?;
        }
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub(crate) fn offer(&self, to: MaybeOut, value: Value) -> Step {
        match to.present() {
            Some(to) => self.put(to, value),
            None => Ok(Flow::NEXT),
        }
    }

    #[inline(never)]
    fn write_indirect(&self, local: Register, value: Value) -> TclResult<()> {
        self.note_indirect(local);
        let Err(value) = self.register(local).set(value) else { return Ok(()) };
        self.interp.write(&self.name_of(local.into(), None), value).map(drop).map_err(Exception::of_assignment)
    }

    /// Tells the native tier that a local is not always held in its own slot.
    #[inline(always)]
    pub(crate) fn note_indirect(&self, local: Register) {
        if !self.register(local).is_unset() {
            self.code().native.note_indirect(local);
        }
    }

    /// A variable's slot, if it has one. Use it before running any script.
    #[inline(always)]
    pub(crate) fn slot(&self, variable: Variable) -> Option<&Slot> {
        match variable.local() {
            Ok(local) => Some(self.register(local)),
            Err(site) => {
                // SAFETY: the compiler made the site.
                let site = unsafe { self.code().var_sites.get_unchecked(site) };
                site.slot(self.interp, self.frame())
            }
        }
    }

    /// The word that holds a scalar's value: a local's own slot, or the variable that a site has found.
    #[inline(always)]
    pub(crate) fn plain_slot(&self, variable: Variable) -> Option<&Slot> {
        match variable.local() {
            Ok(local) => Some(self.register(local)),
            Err(_) => self.slot(variable)?.writable(),
        }
    }

    /// A variable's name, for the general way.
    #[inline(never)]
    pub(crate) fn name_of(&self, variable: Variable, index: Option<Value>) -> VarName {
        let name = match variable.local() {
            Ok(local) => VarName::whole(&self.code().locals.names()[local.position()]),
            Err(site) => self.code().var_sites[site].general_name(),
        };
        VarName { index, ..name }
    }

    /// Empties the temporaries in this range of depths.
    pub(crate) fn clear_temporaries(&self, depths: std::ops::Range<u32>) {
        depths.for_each(|depth| drop(self.register(Register::temporary(depth)).take_plain()));
    }
}
