//! The operands of instructions. Their types tell reading from writing.
//!
//! Registers are addressed in bytes from a base: local slots upwards, temporaries downwards. A temporary is written
//! once and consumed by the instruction that reads it; one that is not live never holds an object.

use std::cell::Cell;
use std::fmt;

use pinion_value::Value;

const WORD: i32 = size_of::<Value>() as i32;

/// A local slot or a temporary, to be used in place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Register(pub i32);

impl Register {
    pub fn local(position: usize) -> Self {
        Self(position as i32 * WORD)
    }

    pub fn temporary(depth: u32) -> Self {
        Self(-(depth as i32 + 1) * WORD)
    }

    #[inline(always)]
    pub fn is_temporary(self) -> bool {
        self.0 < 0
    }

    /// The position of a local slot.
    #[inline(always)]
    pub fn position(self) -> usize {
        (self.0 / WORD) as usize
    }

    /// The temporary allocated after this one.
    #[inline(always)]
    pub fn next(self) -> Self {
        Self(self.0 - WORD)
    }
}

/// A value to read: a constant, a local variable, or a temporary, which is consumed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct In(i32);

impl In {
    /// An optional operand that is not there.
    pub const NONE: Self = Self(i32::MAX);

    pub fn constant(index: usize) -> Self {
        Self(index as i32 * WORD + 1)
    }

    #[inline(always)]
    pub fn is_constant(self) -> bool {
        self.0 & 1 != 0
    }

    #[inline(always)]
    pub fn is_temporary(self) -> bool {
        self.0 < 0
    }

    #[inline(always)]
    pub fn constant_index(self) -> Option<usize> {
        self.is_constant().then_some((self.0 / WORD) as usize)
    }

    #[inline(always)]
    pub fn register(self) -> Option<Register> {
        (!self.is_constant()).then_some(Register(self.0))
    }

    #[inline(always)]
    pub fn local(self) -> Option<Register> {
        self.register().filter(|register| !register.is_temporary())
    }

    #[inline(always)]
    pub fn temporary(self) -> Option<Register> {
        self.register().filter(|register| register.is_temporary())
    }

    /// The offset in bytes from the register base, or from the first constant.
    #[inline(always)]
    pub fn offset(self) -> isize {
        (self.0 & !1) as isize
    }

    #[inline(always)]
    pub fn present(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

impl From<Register> for In {
    #[inline(always)]
    fn from(register: Register) -> Self {
        Self(register.0)
    }
}

/// Any number of values to read: an index into the code's operand lists.
#[derive(Clone, Copy, Debug)]
pub struct Ins {
    pub start: u32,
    pub count: u32,
}

/// Where the result goes. Writing a local slot is an assignment, with its traces.
#[derive(Clone, Copy)]
pub struct Out(pub Register);

/// The same for an instruction that is also run for its effect alone.
#[derive(Clone, Copy)]
pub struct MaybeOut(i32);

impl MaybeOut {
    pub const NONE: Self = Self(i32::MAX);

    #[inline(always)]
    pub fn present(self) -> Option<Out> {
        (self.0 != Self::NONE.0).then_some(Out(Register(self.0)))
    }
}

impl From<Register> for MaybeOut {
    fn from(register: Register) -> Self {
        Self(register.0)
    }
}

impl From<Register> for Out {
    fn from(register: Register) -> Self {
        Self(register)
    }
}

/// A variable: a local slot, or a site that finds it by name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variable(i32);

impl Variable {
    pub fn site(index: usize) -> Self {
        Self(!(index as i32))
    }

    /// The slot, or else the index of the site.
    #[inline(always)]
    pub fn local(self) -> Result<Register, usize> {
        if self.0 >= 0 { Ok(Register(self.0)) } else { Err(!self.0 as usize) }
    }
}

impl From<Register> for Variable {
    fn from(local: Register) -> Self {
        Self(local.0)
    }
}

/// The index of an instruction. Until compilation ends, the number of a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target(pub u32);

/// The kinds of operand that an instruction has met off its integer path, for the native tier.
#[derive(Debug, Default)]
pub struct Seen(Cell<u8>);

impl Seen {
    pub const INT: u8 = 1;
    pub const FLOAT: u8 = 2;
    /// Text, a big integer, or an overflow.
    pub const OTHER: u8 = 4;
    /// A number was not immediate.
    pub const BOXED: u8 = 8;

    #[inline(always)]
    pub fn note(&self, left: u8, right: u8) {
        self.0.set(self.0.get() | left | right << 4);
    }

    #[inline(always)]
    pub fn kind_of(value: &Value) -> u8 {
        let boxing = if value.obj().is_some() || value.is_short() { Self::BOXED } else { 0 };
        match (value.known_int(), value.known_double()) {
            (Some(_), _) => Self::INT | boxing,
            (_, Some(_)) => Self::FLOAT | boxing,
            _ => Self::OTHER,
        }
    }

    /// Two immediate integers are what is assumed, and say nothing about the other kinds.
    #[inline(always)]
    pub fn note_pair(&self, left: &Value, right: &Value) {
        let kinds = (Self::kind_of(left), Self::kind_of(right));
        if kinds != (Self::INT, Self::INT) {
            self.note(kinds.0, kinds.1);
        }
    }

    pub fn left(&self) -> u8 {
        self.0.get() & 0xf
    }

    pub fn right(&self) -> u8 {
        self.0.get() >> 4
    }
}

/// What the compiler may change in a field of an instruction that it has emitted.
pub(crate) trait Field {
    fn target(&self) -> Option<Target> {
        None
    }

    fn retarget(&mut self, _labels: &[u32]) {}

    /// Sends a result from `from` to `to`, or nowhere. Says whether it did.
    fn redirect(&mut self, _from: Register, _to: Option<Register>) -> bool {
        false
    }
}

impl Field for Target {
    fn target(&self) -> Option<Target> {
        Some(*self)
    }

    /// Turns the number of a label into the index of its instruction.
    fn retarget(&mut self, labels: &[u32]) {
        self.0 = labels[self.0 as usize];
    }
}

impl Field for Out {
    fn redirect(&mut self, from: Register, to: Option<Register>) -> bool {
        to.filter(|_| self.0 == from).map(|to| self.0 = to).is_some()
    }
}

impl Field for MaybeOut {
    fn redirect(&mut self, from: Register, to: Option<Register>) -> bool {
        let is_match = self.0 == from.0;
        if is_match {
            *self = to.map_or(Self::NONE, Self::from);
        }
        is_match
    }
}

macro_rules! fixed_fields {
    ($($kind:ty),*) => { $(impl Field for $kind {})* };
}
pub(crate) use fixed_fields;
fixed_fields!(Register, In, Ins, Variable, Seen, bool, u8, u32);

impl fmt::Debug for Register {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_temporary() {
            write!(formatter, "t{}", -self.0 / WORD - 1)
        } else {
            write!(formatter, "v{}", self.position())
        }
    }
}

impl fmt::Debug for In {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.present().map(Self::constant_index) {
            None => formatter.write_str("_"),
            Some(Some(index)) => write!(formatter, "k{index}"),
            Some(None) => Register(self.0).fmt(formatter),
        }
    }
}

impl fmt::Debug for Out {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl fmt::Debug for MaybeOut {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.present().map_or_else(|| In::NONE, |out| out.0.into()).fmt(formatter)
    }
}

impl fmt::Debug for Variable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.local() {
            Ok(local) => local.fmt(formatter),
            Err(site) => write!(formatter, "s{site}"),
        }
    }
}
