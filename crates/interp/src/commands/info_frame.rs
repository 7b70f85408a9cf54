//! `info frame`.

use std::ptr;

use pinion_value::{List, Value};

use crate::activation::Activation;
use crate::frame::bad_level;
use crate::{Frame, Interp, TclResult};

pub(super) fn frame(interp: &Interp, words: &[Value]) -> TclResult {
    let depth = || interp.activations().count() as i64;
    let Some(word) = words.get(1) else { return Ok(depth().into()) };
    let number = i64::from(word.as_i32()?);
    let steps_up = usize::try_from(if number > 0 { depth() - number } else { -number });
    let activation = steps_up.ok().and_then(|steps| interp.activations().nth(steps)).ok_or_else(|| bad_level(word))?;
    interp.with_stack(crate::stack::C_HEADROOM * 4, || Ok(describe(interp, activation).into()))
}

fn describe(interp: &Interp, activation: &Activation) -> List {
    let location = activation.location(interp);
    let position = location.position();
    let mut entries = List::new();
    let mut put = |key: &str, value: Value| entries.extend([key.into(), value]);
    let kind = match (&position.file, position.is_in_body) {
        (Some(_), _) => "source",
        (None, true) => "proc",
        (None, false) => "eval",
    };
    put("type", kind.into());
    put("line", position.line.into());
    if let Some(file) = position.file {
        put("file", file);
    }
    put("cmd", location.command.of(location.script.bytes()).into());
    let frame = newest_frame(activation).unwrap_or(interp.global_frame());
    if let Some(command) = frame.procedure().and_then(|procedure| procedure.command()).filter(|it| !it.is_deleted()) {
        put("proc", command.full_name());
    } else if let Some(context) = frame.any_context() {
        context.identify(interp).into_iter().for_each(|(key, value)| put(key, value));
    }
    let current = interp.frame();
    if current.at_level(frame.level().into()).is_some_and(|visible| ptr::eq(visible, frame)) {
        put("level", (current.level() - frame.level()).into());
    }
    entries
}

/// The frame that had been pushed last when the script started. After `uplevel`, the script's own is an older one.
fn newest_frame(activation: &Activation) -> Option<&Frame> {
    fn outward(start: Option<&Activation>) -> impl Iterator<Item = &Activation> {
        std::iter::successors(start, |activation| activation.parent())
    }
    let opens_frame = |candidate: &&Activation| {
        let is_shared = || outward(candidate.parent()).any(|outer| ptr::eq(outer.frame(), candidate.frame()));
        candidate.is_procedure_body() || candidate.frame().level() > 0 && !is_shared()
    };
    outward(Some(activation)).find(opens_frame).map(Activation::frame)
}
