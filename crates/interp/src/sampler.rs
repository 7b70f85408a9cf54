//! Samples which procedures a thread is running.
//!
//! Another thread raises [`Attention::SAMPLE`] at intervals, and the next poll records the stack. A sample weighs the
//! processor time used since the one before, so one long command counts in full and waiting counts for nothing.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io;
use std::rc::Rc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use pinion_value::interrupt::{self, Attention};
use pinion_value::{Dict, Value};

use crate::bytecode::Instruction;
use crate::{FrameContext, Interp, Procedure, background, message};

const INTERVAL: Duration = Duration::from_millis(1);
/// After a sample, the program runs at least this many times as long as the sample took. Deep stacks are slow to walk.
const WORK_PER_SAMPLE: u32 = 50;

/// The time spent in each stack of procedures.
#[derive(Default)]
pub struct Samples {
    /// Each name, with its number.
    names: Dict,
    /// Outermost name first.
    stacks: HashMap<Vec<u32>, Duration>,
}

struct Sampler {
    samples: Samples,
    /// The thread's processor time at the end of the latest sample.
    counted: Duration,
    not_before: Duration,
    /// The ticking thread ends when this is dropped.
    _ticker: Sender<()>,
}

thread_local!(static SAMPLER: RefCell<Option<Sampler>> = const { RefCell::new(None) });

impl Samples {
    /// Each stack, outermost name first, with its time. The top level has no name.
    pub fn stacks(&self) -> impl Iterator<Item = (Vec<&Value>, Duration)> {
        let names: Vec<_> = self.names.keys().collect();
        self.stacks
            .iter()
            .map(move |(stack, &time)| (stack.iter().map(|&number| names[number as usize]).collect(), time))
    }

    fn add(&mut self, innermost_first: &[Value], time: Duration) {
        let number_of = |name| {
            let next = self.names.len();
            self.names.get_or_insert_with(name, || next.into()).small_int().unwrap_or(0) as u32
        };
        let stack = innermost_first.iter().rev().map(number_of).collect();
        *self.stacks.entry(stack).or_default() += time;
    }
}

fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the result has a valid place.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Starts sampling all the interpreters of this thread.
pub fn start() -> io::Result<()> {
    let (_ticker, lifeline) = mpsc::channel();
    let attention = interrupt::attention();
    background::spawn("pinion-sampler", background::SMALL_STACK, move || {
        while lifeline.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
            attention.raise(Attention::SAMPLE);
        }
    })?;
    let now = processor_time();
    SAMPLER.set(Some(Sampler { samples: Samples::default(), counted: now, not_before: now, _ticker }));
    Ok(())
}

pub fn stop() -> Samples {
    SAMPLER.take().map(|sampler| sampler.samples).unwrap_or_default()
}

/// A procedure, and what makes it a method or a lambda.
type Callee<'a> = (&'a Procedure, Option<&'a dyn FrameContext>);

impl Interp {
    /// Takes a sample if one is wanted.
    ///
    /// A procedure with no loop and no call never polls, so the poll that follows a call counts for the callee. That is
    /// `ended`, unless the running instruction names it.
    #[cold]
    #[inline(never)]
    pub(crate) fn offer_sample(&self, ended: Option<Callee>) {
        if self.attention.take(Attention::SAMPLE) {
            _ = SAMPLER.try_with(|sampler| sampler.borrow_mut().as_mut().map(|it| it.sample(self, ended)));
        }
    }
}

impl Sampler {
    fn sample(&mut self, interp: &Interp, ended: Option<Callee>) {
        let start = processor_time();
        if start < self.not_before {
            return;
        }
        let named = named_callee(interp);
        let ended = ended.or(named.as_deref().map(|procedure| (procedure, None)));
        let mut names = Vec::from_iter(ended.map(|callee| name_of(interp, callee)));
        for interp in interp.lineage() {
            let bodies = interp.activations().filter(|activation| activation.is_procedure_body());
            let callees = bodies.filter_map(|body| Some((body.frame().procedure()?, body.frame().any_context())));
            names.extend(callees.map(|callee| name_of(&interp, callee)));
        }
        self.samples.add(&names, start.saturating_sub(self.counted));
        self.counted = processor_time();
        self.not_before = self.counted + self.counted.saturating_sub(start) * WORK_PER_SAMPLE;
    }
}

/// The procedure that the running instruction calls, if its site knows.
fn named_callee(interp: &Interp) -> Option<Rc<Procedure>> {
    let activation = interp.activation().filter(|it| !it.instruction.get().is_null())?;
    let code = activation.code()?;
    let index = code.index_of(activation.instruction.get()) as usize;
    let Instruction::Call(call) = code.instructions.get(index)? else { return None };
    let site = code.call_sites.get(call.site as usize)?;
    site.procedure(interp, activation.frame().namespace()).map(|(procedure, _)| procedure)
}

fn name_of(interp: &Interp, (procedure, context): Callee) -> Value {
    match context.map(|context| context.identify(interp)).as_deref() {
        Some([("method", method), (_, declarer)]) => message!(declarer, " ", method),
        Some(_) => "(lambda)".into(),
        None => procedure.command().map_or_else(|| "(deleted)".into(), |command| command.full_name()),
    }
}
