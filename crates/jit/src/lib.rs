//! Internal to Pinion, with no stable interface: the native tier.
//!
//! Hot bytecode is translated to Cranelift's IR on the interpreter's thread, turned into machine code on another, and
//! installed when the interpreter next asks. The code speculates on what the bytecode has seen. A guard that keeps
//! failing gets its instruction compiled cautiously, with the interpreter's own handler behind it.

mod backend;
mod executable;
mod support;
mod translate;

use std::any::Any;
use std::cell::RefMut;

use pinion_interp::Interp;
use pinion_interp::Tier;
use pinion_interp::bytecode::Bytecode;
use pinion_interp::vm::native::{COMPILER, Compiler};

use backend::{Job, Progress};
use executable::Executable;
use translate::Plan;

/// Longer code would take more time and memory to compile than it is likely to repay.
const MAX_INSTRUCTIONS: usize = 3000;
/// Each guard carries code to store the temporaries that are live, so with many the size would be quadratic.
const MAX_TEMPORARIES: usize = 64;
/// How many starts and loop passes go by between looks at a job in the background.
const PASSES_BETWEEN_LOOKS: u32 = 64;
/// How often one guard may fail before its code is compiled again.
const FAILURES_ALLOWED: u8 = 24;
/// After this many versions of one piece of code, nothing in it is speculated.
const MAX_VERSIONS: usize = 10;

/// Makes the native tier available to every interpreter in the process.
pub fn install() {
    COMPILER.get_or_init(|| Compiler { attend, guard_failed });
}

/// What is kept for one piece of bytecode, and freed with it.
struct State {
    job: Option<Job>,
    /// An earlier version may still be running, so none is freed before the bytecode is.
    versions: Vec<Executable>,
    /// For each instruction, how often its guards have failed in the latest version.
    failures: Vec<u8>,
    plan: Plan,
}

fn state_of(code: &Bytecode) -> RefMut<'_, State> {
    let fresh = || -> Box<dyn Any> {
        Box::new(State { job: None, versions: Vec::new(), failures: Vec::new(), plan: Plan::new(code) })
    };
    RefMut::map(code.native.state.borrow_mut(), |state| {
        state.get_or_insert_with(fresh).downcast_mut().expect("only this crate keeps state there")
    })
}

fn attend(interp: &Interp, code: &Bytecode) {
    if code.instructions.len() > MAX_INSTRUCTIONS || code.temporary_count > MAX_TEMPORARIES || !backend::is_available()
    {
        return;
    }
    let state = &mut *state_of(code);
    let job = state.job.get_or_insert_with(|| {
        let function = translate::function(interp, code, &mut state.plan);
        if interp.tier() == Tier::Native { Job::at_once(function) } else { Job::in_background(function) }
    });
    match job.progress() {
        Progress::Pending => return code.native.countdown.set(PASSES_BETWEEN_LOOKS),
        Progress::Failed => {}
        Progress::Done(machine_code) => {
            state.failures = vec![0; code.instructions.len()];
            if let Some(executable) = Executable::new(&machine_code) {
                state.plan.place_version(executable.entry() as usize);
                let parameters = code.parameter_count.filter(|_| translate::takes_calls(code));
                code.native.call_length.set(parameters.map_or(0, |count| 1 + count as u32));
                code.native.entry.set(Some(executable.entry()));
                state.versions.push(executable);
            }
        }
    }
    state.job = None;
}

fn guard_failed(code: &Bytecode, index: u32) {
    let state = &mut *state_of(code);
    let failures = &mut state.failures[index as usize];
    *failures = failures.saturating_add(1);
    if *failures < FAILURES_ALLOWED || code.native.entry.take().is_none() {
        return;
    }
    for (index, &failures) in state.failures.iter().enumerate() {
        if failures >= FAILURES_ALLOWED / 4 || state.versions.len() >= MAX_VERSIONS {
            state.plan.distrust(code, index, state.versions.len() >= MAX_VERSIONS);
        }
    }
    code.native.countdown.set(0);
}
