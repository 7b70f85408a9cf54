//! What the translator knows of the registers, and how it reads and writes them.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};
use pinion_interp::bytecode::operand::{In, MaybeOut, Out, Register, Seen};
use pinion_interp::variable::slot::UNSET;
use pinion_value::numeric::{DOUBLE, INT};
use pinion_value::tag;
use smallvec::SmallVec;

use super::Translator;
use super::ir::{Equal, MEMORY, NotEqual};
use super::words::REP;
use crate::support;

/// A value that is not in a register's memory, or whose type is known.
#[derive(Clone, Copy)]
pub enum Known {
    /// An integer that fits an immediate.
    Small(Value),
    /// Any 64-bit integer.
    Wide(Value),
    /// A double that is not NaN.
    Double(Value),
    /// The word of a value that something else keeps alive, until a variable changes or a handler runs.
    Borrowed(Value),
    /// The word of a value with a count of its own. This is never left among the facts.
    Owned(Value),
}

/// For a local, a copy of its immediate number. For a temporary, its value, which is then not in memory.
#[derive(Clone, Default)]
pub struct Facts(SmallVec<[(Register, Known); 8]>);

impl Facts {
    pub fn get(&self, register: Register) -> Option<Known> {
        self.0.iter().find(|(known, _)| *known == register).map(|&(_, fact)| fact)
    }

    pub fn remove(&mut self, register: Register) -> Option<Known> {
        Some(self.0.remove(self.0.iter().position(|(known, _)| *known == register)?).1)
    }

    pub fn has_borrowed_besides(&self, operands: &[In]) -> bool {
        self.0
            .iter()
            .any(|&(register, fact)| matches!(fact, Known::Borrowed(_)) && !operands.contains(&register.into()))
    }

    pub fn set(&mut self, register: Register, fact: Known) {
        self.remove(register);
        self.0.push((register, fact));
    }
}

/// A word that may be overwritten: of a local or of a variable on the heap.
#[derive(Clone, Copy)]
pub struct Place {
    pub base: Value,
    pub offset: i32,
    /// The word that is there now, unless it is known to need no release.
    pub old: Option<Value>,
    /// The local, if this is its own slot.
    pub local: Option<Register>,
}

impl Translator<'_> {
    pub(super) fn constant(&self, operand: In) -> Option<&pinion_value::Value> {
        self.code.constants.get(operand.constant_index()?)
    }

    pub(super) fn fact(&self, operand: In) -> Option<Known> {
        self.facts.get(operand.register()?)
    }

    /// Whether a local has to be looked for beyond its slot, and so cannot be remembered.
    pub(super) fn is_indirect(&self, register: Register) -> bool {
        !register.is_temporary() && self.inlining.is_none() && self.code.native.is_indirect(register)
    }

    /// Whether an operand is a temporary in memory, whose count the instruction must release or pass on.
    pub(super) fn is_held(&self, operand: In) -> bool {
        operand.is_temporary() && self.fact(operand).is_none()
    }

    /// The word of an operand. A local's may be no value, so it must be tested.
    pub(super) fn raw(&mut self, operand: In) -> Value {
        let Some(register) = operand.register() else {
            return self.word(self.constant(operand).map_or(0, pinion_value::Value::word));
        };
        match self.facts.get(register) {
            Some(fact) => self.immediate(fact),
            // An inlined procedure has no memory, so this local has not been set.
            None if self.inlining.is_some() => self.word(UNSET),
            None if self.is_indirect(register) => self.through_link(self.registers, register.0).1,
            None => self.load(self.registers, register.0),
        }
    }

    /// The word of an operand, which is a value.
    pub(super) fn plain(&mut self, operand: In) -> Value {
        let word = self.raw(operand);
        if operand.local().is_some() && self.fact(operand).is_none() {
            self.guard_plain(word);
        }
        word
    }

    /// The word of a known value, guarding on a number's being immediate.
    pub(super) fn immediate(&mut self, known: Known) -> Value {
        let (word, fits) = match known {
            Known::Small(int) => return self.tag_int(int),
            Known::Borrowed(word) | Known::Owned(word) => return word,
            Known::Wide(int) => self.try_tag_int(int),
            Known::Double(double) => self.try_tag_double(double),
        };
        self.guard(fits);
        word
    }

    /// An operand as it is, for an instruction that only passes it on. A held temporary's is `Owned`.
    pub(super) fn value(&mut self, operand: In) -> Known {
        match self.constant(operand).map(|constant| (constant.small_int(), constant.small_double())) {
            Some((Some(int), _)) => Known::Small(self.word(int as u64)),
            Some((_, Some(double))) if !double.is_nan() => Known::Double(self.builder.ins().f64const(double)),
            _ if self.is_held(operand) => Known::Owned(self.raw(operand)),
            _ => self.fact(operand).unwrap_or_else(|| Known::Borrowed(self.plain(operand))),
        }
    }

    /// An operand as an integer: `Small` or `Wide`. `seen` says whether it has been boxed.
    pub(super) fn int(&mut self, operand: In, seen: u8) -> Known {
        self.read_int(operand, seen & Seen::BOXED != 0 || self.has_failed_before())
    }

    /// An operand as an integer, for an instruction to which the spelling of a boxed one would matter.
    pub(super) fn canonical_int(&mut self, operand: In) -> Known {
        if self.constant(operand).is_some_and(|constant| constant.small_int().is_none()) {
            let never = self.word(0);
            self.guard(never);
        }
        self.read_int(operand, false)
    }

    fn read_int(&mut self, operand: In, may_be_boxed: bool) -> Known {
        if let Some(int) = self.constant(operand).and_then(pinion_value::Value::known_int) {
            let fits = pinion_value::Value::try_small_int(int).is_some();
            return (if fits { Known::Small } else { Known::Wide })(self.word(int as u64));
        }
        if let Some(fact @ (Known::Small(_) | Known::Wide(_))) = self.fact(operand) {
            return fact;
        }
        let word = self.raw(operand);
        let (is_small, int) = (self.is_small_int(word), self.untag_int(word));
        if may_be_boxed {
            return Known::Wide(self.unless(is_small, int, false, |this| this.unbox_int(operand, word)));
        }
        self.guard(is_small);
        self.learn(operand, Known::Small(int))
    }

    /// The integer in an object, or spelt by a short word.
    fn unbox_int(&mut self, operand: In, word: Value) -> Value {
        let (spelt, boxed, after) = (self.cold_block(), self.builder.create_block(), self.builder.create_block());
        let (int, is_short) = (self.builder.append_block_param(after, types::I64), self.is_short(word));
        self.builder.ins().brif(is_short, spelt, &[], boxed, &[]);
        self.open(boxed);
        self.guard_obj(word, &INT);
        let held = self.load(word, REP);
        self.goto(after, &[held]);
        self.open(spelt);
        let read = self.call_for_answer(support::low_bits as _, &[word]);
        // The integer has the same text, and will be quicker next time.
        if let Some(local) = operand.local().filter(|&local| !self.is_indirect(local) && self.inlining.is_none()) {
            let tagged = self.tag_int(read);
            self.store(tagged, self.registers, local.0);
        }
        self.goto(after, &[read]);
        self.open(after);
        int
    }

    /// An operand that is a double, other than NaN.
    pub(super) fn double(&mut self, operand: In, seen: u8) -> Value {
        if let Some(double) =
            self.constant(operand).and_then(pinion_value::Value::known_double).filter(|double| !double.is_nan())
        {
            return self.builder.ins().f64const(double);
        }
        if let Some(Known::Double(double)) = self.fact(operand) {
            return double;
        }
        let word = self.raw(operand);
        let (is_small, mut double) = (self.is_small_double(word), self.untag_double(word));
        if seen & Seen::BOXED != 0 {
            double = self.unless(is_small, double, false, |this| {
                this.guard_obj(word, &DOUBLE);
                let held = this.builder.ins().load(types::F64, MEMORY, word, REP);
                this.guard_number(held);
                held
            });
        } else {
            self.guard(is_small);
            self.learn(operand, Known::Double(double));
        }
        double
    }

    pub(super) fn guard_number(&mut self, double: Value) {
        let is_number = self.builder.ins().fcmp(FloatCC::Ordered, double, double);
        self.guard(is_number);
    }

    fn learn(&mut self, operand: In, fact: Known) -> Known {
        if let Some(register) = operand.register().filter(|&register| !self.is_indirect(register)) {
            self.facts.set(register, fact);
            self.note_use(register, fact, true);
        }
        fact
    }

    /// A word with a count of its own. This is an effect.
    pub(super) fn owned(&mut self, known: Known) -> Value {
        match known {
            Known::Small(int) => self.tag_int(int),
            Known::Wide(int) => self.box_int(int),
            Known::Double(double) => self.box_double(double),
            Known::Borrowed(word) => {
                self.retain(word);
                word
            }
            Known::Owned(word) => word,
        }
    }

    /// Ends the life of a temporary, and releases its value.
    pub(super) fn consume(&mut self, operand: In) {
        if self.is_held(operand) {
            let word = self.raw(operand);
            self.pass_on(operand);
            self.release(word);
        } else {
            self.pass_on(operand);
        }
    }

    /// Ends the life of a temporary whose value has gone elsewhere.
    pub(super) fn pass_on(&mut self, operand: In) {
        if let Some(register) = operand.temporary()
            && self.facts.remove(register).is_none()
            && self.inlining.is_none()
        {
            let unset = self.word(UNSET);
            self.store(unset, self.registers, register.0);
        }
    }

    /// Puts the temporaries that `is_due` in memory.
    pub(super) fn spill(&mut self, is_due: impl Fn(Known) -> bool) {
        let due: SmallVec<[_; 8]> =
            self.facts.0.iter().copied().filter(|&(register, fact)| register.is_temporary() && is_due(fact)).collect();
        for (register, fact) in due {
            self.facts.remove(register);
            let word = self.owned(fact);
            self.store(word, self.registers, register.0);
        }
    }

    /// Puts everything in memory, and knows nothing more.
    pub(super) fn forget(&mut self) {
        self.spill(|_| true);
        self.facts = Facts::default();
    }

    /// Guards on a local's taking a plain assignment.
    fn local_place(&mut self, local: Register, is_number: bool) -> Place {
        if self.is_indirect(local) {
            return self.linked_place(self.registers, local.0);
        }
        let mut place = Place { base: self.registers, offset: local.0, old: None, local: Some(local) };
        if self.facts.get(local).is_some() {
            return place;
        }
        let old = self.load(self.registers, local.0);
        // A variable that is given a number has mostly held one, and then there is nothing to release.
        let is_trusted = is_number && !self.has_failed_before();
        let is_usual = if is_trusted { self.tag_is(old, tag::FLOAT_MASK, NotEqual, 0) } else { self.is_plain(old) };
        let is_unusual = self.is(is_usual, Equal, 0);
        self.when(is_unusual, false, |this| this.guard_that(old, Equal, UNSET as i64));
        place.old = (!is_trusted).then_some(old);
        place
    }

    /// Makes the guards for writing to `to`, for an instruction that must allocate before it can call [`Self::deliver`].
    pub(super) fn destination(&mut self, Out(to): Out, is_number: bool) -> Result<Place, Register> {
        if to.is_temporary() || self.inlining.is_some() { Err(to) } else { Ok(self.local_place(to, is_number)) }
    }

    /// Ends an instruction: makes its last guards, consumes its operands, and writes its result.
    pub(super) fn finish(&mut self, to: Out, result: Known, operands: &[In]) {
        let destination = self.destination(to, matches!(result, Known::Small(_) | Known::Wide(_) | Known::Double(_)));
        self.deliver(destination, result, operands);
    }

    /// The same for a result that may not be wanted.
    pub(super) fn offer(&mut self, to: MaybeOut, result: Known, operands: &[In]) {
        match to.present() {
            Some(to) => self.finish(to, result, operands),
            None => operands.iter().for_each(|&operand| self.consume(operand)),
        }
    }

    pub(super) fn deliver(&mut self, destination: Result<Place, Register>, mut result: Known, operands: &[In]) {
        // A borrowed result may be part of an operand that is about to be released.
        if matches!(result, Known::Borrowed(_)) && operands.iter().any(|&operand| self.is_held(operand)) {
            result = Known::Owned(self.owned(result));
        }
        let word = destination.is_ok().then(|| self.stored_form(&mut result));
        operands.iter().for_each(|&operand| self.consume(operand));
        match (destination, word, result) {
            (Ok(place), Some(word), _) => self.overwrite(place, word, result),
            (Err(temporary), _, Known::Owned(word)) => {
                self.facts.remove(temporary);
                self.store(word, self.registers, temporary.0);
            }
            (Err(register), ..) => self.facts.set(register, result),
            (Ok(_), None, _) => {}
        }
    }

    /// The word to store for a result. While speculating, a number is guarded on being immediate, and so stays known.
    pub(super) fn stored_form(&mut self, result: &mut Known) -> Value {
        let is_trusted = !self.has_failed_before();
        if !(is_trusted && matches!(result, Known::Wide(_) | Known::Double(_)) || matches!(result, Known::Small(_))) {
            let word = self.owned(*result);
            *result = Known::Owned(word);
            return word;
        }
        let word = self.immediate(*result);
        if let Known::Wide(int) = *result {
            *result = Known::Small(int);
        }
        word
    }

    /// `fact` is what [`Self::stored_form`] left.
    pub(super) fn overwrite(&mut self, place: Place, word: Value, fact: Known) {
        if place.old.is_some() {
            self.spill(|fact| matches!(fact, Known::Borrowed(_)));
        }
        self.store(word, place.base, place.offset);
        place.old.inspect(|&old| self.release(old));
        place.local.inspect(|&local| self.note_use(local, fact, false));
        match (place.local, fact) {
            (Some(local), Known::Small(_) | Known::Double(_)) => self.facts.set(local, fact),
            (Some(local), _) => _ = self.facts.remove(local),
            (None, _) => {}
        }
    }
}

impl Known {
    /// The integer, double or word itself.
    pub fn bits(self) -> Value {
        let (Self::Small(bits) | Self::Wide(bits) | Self::Double(bits) | Self::Borrowed(bits) | Self::Owned(bits)) =
            self;
        bits
    }

    pub fn is_small(self) -> bool {
        matches!(self, Self::Small(_))
    }
}
