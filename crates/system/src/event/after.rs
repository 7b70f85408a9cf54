//! The `after` command.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use pinion_interp::commands::joined;
use pinion_interp::{Exception, Interp, TclResult, message};
use pinion_value::Value;

use super::timer::deadline_after;
use super::{IdleId, TimerId, asynchronous, cancel_idle, cancel_timer, run_callback, start_timer, when_idle};

#[derive(Clone, Copy)]
enum Trigger {
    Timer(TimerId),
    Idle(IdleId),
}

/// An interpreter's scripts that have not run yet, by number.
#[derive(Default)]
struct Pending(RefCell<BTreeMap<u64, (Value, Trigger)>>);

impl Trigger {
    fn cancel(self) {
        match self {
            Trigger::Timer(id) => cancel_timer(id),
            Trigger::Idle(id) => cancel_idle(id),
        }
    }
}

impl Pending {
    fn of(interp: &Interp) -> Rc<Pending> {
        interp.existing_extension().unwrap_or_else(|| {
            interp.on_delete(|interp| {
                Pending::of(interp).0.take().into_values().for_each(|(_, trigger)| trigger.cancel())
            });
            interp.extension()
        })
    }

    fn find(&self, id: &Value) -> Option<u64> {
        let number = str::from_utf8(id.bytes().strip_prefix(b"after#")?).ok()?.parse().ok()?;
        self.0.borrow().contains_key(&number).then_some(number)
    }
}

fn id_of(number: u64) -> Value {
    format!("after#{number}").into()
}

pub(super) fn after(interp: &Interp, words: &[Value]) -> TclResult {
    let (first, rest) = (&words[1], &words[2..]);
    let usage = |name: &str, usage: &str| Err(Exception::usage(&[words[0].clone(), name.into()], usage));
    if let Ok(milliseconds) = first.as_int() {
        let delay = Duration::from_millis(milliseconds.max(0) as u64);
        return if rest.is_empty() { sleep(interp, delay) } else { schedule(interp, Some(delay), rest) };
    }
    match (first.as_choice(&["cancel", "idle", "info"], "argument"), rest) {
        (Ok(0), []) => usage("cancel", "id|command"),
        (Ok(0), _) => cancel(interp, rest),
        (Ok(1), []) => usage("idle", "script ?script ...?"),
        (Ok(1), _) => schedule(interp, None, rest),
        (Ok(_), []) => Ok(Pending::of(interp).0.borrow().keys().rev().copied().map(id_of).collect()),
        (Ok(_), [id]) => describe(interp, id),
        (Ok(_), _) => usage("info", "?id?"),
        (Err(error), _) => {
            let message = message!("bad argument \"", first, "\": must be cancel, idle, info, or an integer");
            Err(Exception::from(error).with_value(message))
        }
    }
}

fn sleep(interp: &Interp, delay: Duration) -> TclResult {
    // Nothing wakes a sleeper for a cancellation or a signal, so it looks up this often.
    const LONGEST_NAP: Duration = Duration::from_millis(50);
    let end = deadline_after(delay);
    while let Some(remaining) = end.checked_duration_since(Instant::now()) {
        std::thread::sleep(remaining.min(LONGEST_NAP).min(interp.time_left().unwrap_or(remaining)));
        asynchronous::attend(interp)?;
        interp.poll_within()?;
    }
    Ok(Value::empty())
}

/// With no delay, the script waits until the loop is idle.
fn schedule(interp: &Interp, delay: Option<Duration>, pieces: &[Value]) -> TclResult {
    thread_local!(static NEXT_NUMBER: Cell<u64> = const { Cell::new(0) });
    let script = joined(pieces)?;
    let number = NEXT_NUMBER.replace(NEXT_NUMBER.get() + 1);
    let owner = interp.downgrade();
    let run = move || {
        if let Some(interp) = owner.upgrade()
            && let Some((script, _)) = { Pending::of(&interp).0.borrow_mut().remove(&number) }
        {
            run_callback(&interp, &script, "\n    (\"after\" script)");
        }
    };
    let trigger = match delay {
        Some(delay) => Trigger::Timer(start_timer(delay, run)),
        None => Trigger::Idle(when_idle(run)),
    };
    Pending::of(interp).0.borrow_mut().insert(number, (script, trigger));
    Ok(id_of(number))
}

fn cancel(interp: &Interp, pieces: &[Value]) -> TclResult {
    let (pending, wanted) = (Pending::of(interp), joined(pieces)?);
    // An id that has expired is not worth a search through every script.
    let number = if wanted.bytes().starts_with(b"after#") {
        pending.find(&wanted)
    } else {
        pending.0.borrow().iter().rfind(|(_, (script, _))| *script == wanted).map(|(number, _)| *number)
    };
    if let Some((_, trigger)) = number.and_then(|number| pending.0.borrow_mut().remove(&number)) {
        trigger.cancel();
    }
    Ok(Value::empty())
}

fn describe(interp: &Interp, id: &Value) -> TclResult {
    let pending = Pending::of(interp);
    let Some(number) = pending.find(id) else {
        let code = ["TCL".into(), "LOOKUP".into(), "EVENT".into(), id.clone()];
        return Err(Exception::error(message!("event \"", id, "\" doesn't exist")).with_code(code));
    };
    let (script, trigger) = pending.0.borrow()[&number].clone();
    Ok(Value::list([script, if matches!(trigger, Trigger::Idle(_)) { "idle" } else { "timer" }.into()]))
}
