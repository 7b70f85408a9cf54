//! The commands in `::tcl::mathfunc`.

use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};

use pinion_interp::namespace::split_qualified;
use pinion_interp::{Builtin, Interp, TclResult};
use pinion_value::math::{self, Arity, FUNCTIONS};
use pinion_value::{Error, Number, Value, text};

/// The modulus and multiplier of Park and Miller's generator, whose sequence seeded programs rely on.
const MODULUS: u64 = (1 << 31) - 1;
const MULTIPLIER: u64 = 16_807;
/// Turns a seed that the generator could never leave into one that it can.
const SEED_SCRAMBLER: u64 = 123_459_876;

/// A command is a plain function, so each row of [`FUNCTIONS`] needs its own instance of [`call`].
macro_rules! commands {
    ($($row:literal)*) => {
        [$(Builtin::new(FUNCTIONS[$row].name, "", call::<$row>).unchecked()),*]
    };
}

static PURE: [Builtin; FUNCTIONS.len()] =
    commands!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28);

static RANDOM: &[Builtin] = &[Builtin::new("rand", "", rand).unchecked(), Builtin::new("srand", "", srand).unchecked()];

pub(crate) fn install(interp: &Interp) {
    interp.define_builtins("::tcl::mathfunc", &PURE);
    let namespace = interp.define_builtins("::tcl::mathfunc", RANDOM);
    let names = PURE.iter().chain(RANDOM).map(|builtin| builtin.name.as_bytes().into());
    namespace.exports.replace(names.collect());
}

fn call<const ROW: usize>(_: &Interp, words: &[Value]) -> TclResult {
    let function = &FUNCTIONS[ROW];
    Ok((function.apply)(arguments(words, function.arity)?)?)
}

#[inline]
fn arguments(words: &[Value], arity: Arity) -> Result<&[Value], Error> {
    if !arity.accepts(words.len() - 1) {
        arity.check(text::to_utf8(split_qualified(words[0].bytes()).1), words.len() - 1)?;
    }
    Ok(&words[1..])
}

/// One interpreter's random numbers.
struct Generator(Cell<u64>);

impl Default for Generator {
    fn default() -> Self {
        Generator(Cell::new(usable_seed(RandomState::new().hash_one(()))))
    }
}

impl Generator {
    fn next(&self) -> Value {
        self.0.set(self.0.get() * MULTIPLIER % MODULUS);
        (self.0.get() as f64 * (1.0 / MODULUS as f64)).into()
    }
}

fn usable_seed(bits: u64) -> u64 {
    match bits & MODULUS {
        stuck @ (0 | MODULUS) => stuck ^ SEED_SCRAMBLER,
        seed => seed,
    }
}

fn rand(interp: &Interp, words: &[Value]) -> TclResult {
    arguments(words, Arity::Exactly(0))?;
    Ok(interp.extension::<Generator>().next())
}

fn srand(interp: &Interp, words: &[Value]) -> TclResult {
    let seed = &arguments(words, Arity::Exactly(1))?[0];
    let bits = match seed.as_number() {
        Some(Number::Big(big)) => math::low_bits(&big),
        Some(Number::Int(int)) => int,
        _ => return Err(seed.not_a_wide_integer().into()),
    };
    let generator = interp.extension::<Generator>();
    generator.0.set(usable_seed(bits as u64));
    Ok(generator.next())
}
