//! What the machine and the native tier know of each other.
//!
//! Native code works on the machine's own registers. It can be entered at the start or just after the top of a loop,
//! and can leave before any instruction, having put every live value in its register.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::sync::OnceLock;

use pinion_value::Value;
use pinion_value::interrupt::Attention;

use super::{Flow, Machine, Step, Stop};
use crate::bytecode::Bytecode;
use crate::bytecode::operand::Register;
use crate::{Exception, Interp, TclResult, Tier};

/// Native code, to be entered at the instruction with the given index.
pub type Entry = unsafe extern "C" fn(&Machine, u32) -> Status;

/// How native code, or one instruction run on its behalf, ended.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Status(pub u32);

impl Status {
    pub const NEXT: Self = Self(u32::MAX);
    /// The machine's outcome is the result.
    pub const RETURNED: Self = Self(u32::MAX - 1);
    /// The machine's outcome is an exception.
    pub const RAISED: Self = Self(u32::MAX - 2);
    /// Added to the index of an instruction that must be interpreted because a guard has failed there.
    pub const GUARD_FAILED: u32 = 1 << 30;
    /// Added to the index of an instruction that must be interpreted for any other reason. A bare index is a jump.
    pub const INTERPRET: u32 = 1 << 29;
}

/// The native tier, if it is built in.
pub struct Compiler {
    /// Called when the countdown ends. It may install an entry, and must restart the countdown.
    pub attend: fn(&Interp, &Bytecode),
    /// Called with the index of the instruction at which a guard has failed.
    pub guard_failed: fn(&Bytecode, u32),
}

pub static COMPILER: OnceLock<Compiler> = OnceLock::new();

/// The native tier's state for one piece of code.
#[derive(Default)]
#[repr(C)]
pub struct Native {
    pub entry: Cell<Option<Entry>>,
    /// Starts and loop passes left until the code counts as hot.
    pub countdown: Cell<u32>,
    /// How many words, one name included, a call must have for the entry to build its frame: see [`super::framed`].
    /// It is zero if the entry takes no calls.
    pub call_length: Cell<u32>,
    /// The code has used an integer as the name of an array's element.
    pub has_numbered_elements: Cell<bool>,
    /// One bit for each local that has been found outside its slot. Those past the last bit share it.
    indirect_locals: Cell<u64>,
    pub state: RefCell<Option<Box<dyn Any>>>,
}

impl Native {
    fn bit_of(local: Register) -> u64 {
        1 << local.position().min(63)
    }

    #[inline(always)]
    pub(crate) fn note_indirect(&self, local: Register) {
        self.indirect_locals.set(self.indirect_locals.get() | Self::bit_of(local));
    }

    pub fn is_indirect(&self, local: Register) -> bool {
        self.indirect_locals.get() & Self::bit_of(local) != 0
    }

    /// Counts one start or one pass of a loop, and returns the native code if there is any.
    #[inline(always)]
    pub(crate) fn entry_if_hot(&self, interp: &Interp, code: &Bytecode) -> Option<Entry> {
        self.entry.get().or_else(|| match self.countdown.get().checked_sub(1) {
            Some(remaining) => {
                self.countdown.set(remaining);
                None
            }
            None => self.attend(interp, code),
        })
    }

    #[cold]
    fn attend(&self, interp: &Interp, code: &Bytecode) -> Option<Entry> {
        self.countdown.set(u32::MAX);
        if let Some(compiler) =
            COMPILER.get().filter(|_| !code.is_repaired() && matches!(interp.tier, Tier::Adaptive | Tier::Native))
        {
            (compiler.attend)(interp, code);
        }
        self.entry.get()
    }
}

impl Machine<'_> {
    #[inline(always)]
    pub(crate) fn status_of(&self, step: Step) -> Status {
        match step {
            Ok(Flow::NEXT) => Status::NEXT,
            Ok(Flow::RETURN) => Status::RETURNED,
            Ok(flow) => Status(match flow.target() {
                Some(target) => target.0,
                None => Status::INTERPRET + self.code().index_of(self.activation.instruction.get()) + 1,
            }),
            Err(exception) => {
                self.outcome.set(exception.into_word());
                Status::RAISED
            }
        }
    }

    /// `next` is the instruction that follows.
    pub(super) fn stop_of(&self, status: Status, next: u32) -> TclResult<Stop> {
        match status {
            Status::NEXT => Ok(Stop::At(next)),
            // SAFETY: this status comes with a value.
            Status::RETURNED => Ok(Stop::Finished(unsafe { Value::from_word(self.outcome.get()) })),
            // SAFETY: this status comes with an exception.
            Status::RAISED => Err(unsafe { Exception::from_word(self.outcome.get()) }),
            Status(flagged) => {
                let index = flagged & (Status::INTERPRET - 1);
                // A guard that stopped for the profiler says nothing about the code.
                if flagged & Status::GUARD_FAILED != 0
                    && self.interp.attention.reasons() & Attention::SAMPLE == 0
                    && let Some(compiler) = COMPILER.get()
                {
                    (compiler.guard_failed)(self.code(), index);
                }
                Ok(Stop::At(index))
            }
        }
    }

    /// Carries on from instruction `next`, in native code if there is any.
    #[inline(never)]
    pub(super) fn switch_tier(&self, next: u32) -> TclResult<Stop> {
        // SAFETY: with an entry in place, only the top of a loop asks to switch.
        self.code()
            .native
            .entry
            .get()
            .map_or(Ok(Stop::At(next)), |entry| self.stop_of(unsafe { entry(self, next) }, next))
    }

    #[inline(always)]
    pub(super) fn start_native(&self, entry: Entry) -> TclResult {
        // SAFETY: the entry is this code's, which can always be entered at its start.
        match unsafe { entry(self, 0) } {
            // SAFETY: this status comes with a value.
            Status::RETURNED => Ok(unsafe { Value::from_word(self.outcome.get()) }),
            status => self.finish_after(status),
        }
    }

    /// Interprets the rest of a script that native code has left.
    #[inline(never)]
    pub(crate) fn finish_after(&self, status: Status) -> TclResult {
        match self.stop_of(status, 0) {
            Ok(Stop::Finished(result)) => Ok(result),
            Ok(Stop::At(next)) => self.interpret(next),
            Err(exception) => self.interpret(self.unwind(exception)?),
        }
    }
}
