//! Timers and idle calls.
//!
//! Both run in rounds: what a callback schedules waits for the next round, so neither starves other events.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::mem::{self, ManuallyDrop};
use std::time::{Duration, Instant};

use super::{Event, Kinds, Position, limit_sleep, queue_event};

/// Never zero, and never used twice in a thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimerId(pub u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IdleId(u64);

type Callback = Box<dyn FnOnce()>;

struct Schedule {
    timers: BTreeMap<(Instant, u64), Callback>,
    deadlines: BTreeMap<u64, Instant>,
    idle_calls: BTreeMap<u64, Callback>,
    last_id: u64,
    is_round_queued: bool,
}

thread_local! {
    static SCHEDULE: ManuallyDrop<RefCell<Schedule>> = const {
        ManuallyDrop::new(RefCell::new(Schedule {
            timers: BTreeMap::new(),
            deadlines: BTreeMap::new(),
            idle_calls: BTreeMap::new(),
            last_id: 0,
            is_round_queued: false,
        }))
    };
}

fn with_schedule<T>(action: impl FnOnce(&mut Schedule) -> T) -> T {
    SCHEDULE.with(|schedule| action(&mut schedule.borrow_mut()))
}

/// A map that has been emptied still has a node.
pub(super) fn shrink() {
    with_schedule(|schedule| {
        if schedule.timers.is_empty() && schedule.idle_calls.is_empty() {
            (schedule.timers, schedule.deadlines, schedule.idle_calls) = Default::default();
        }
    });
}

/// The time after a delay, which may be longer than the clock can count.
pub(super) fn deadline_after(delay: Duration) -> Instant {
    const MILLENNIUM: Duration = Duration::from_secs(1000 * 366 * 24 * 60 * 60);
    Instant::now() + delay.min(MILLENNIUM)
}

pub fn start_timer(delay: Duration, callback: impl FnOnce() + 'static) -> TimerId {
    let deadline = deadline_after(delay);
    let id = with_schedule(|schedule| {
        schedule.last_id += 1;
        schedule.timers.insert((deadline, schedule.last_id), Box::new(callback));
        schedule.deadlines.insert(schedule.last_id, deadline);
        schedule.last_id
    });
    limit_sleep(delay);
    TimerId(id)
}

/// Does nothing if the timer has fired.
pub fn cancel_timer(TimerId(id): TimerId) {
    with_schedule(|schedule| schedule.timers.remove(&(schedule.deadlines.remove(&id)?, id)));
}

/// Calls back once, when no event is ready.
pub fn when_idle(callback: impl FnOnce() + 'static) -> IdleId {
    limit_sleep(Duration::ZERO);
    with_schedule(|schedule| {
        schedule.last_id += 1;
        schedule.idle_calls.insert(schedule.last_id, Box::new(callback));
        IdleId(schedule.last_id)
    })
}

pub fn cancel_idle(IdleId(id): IdleId) {
    with_schedule(|schedule| schedule.idle_calls.remove(&id));
}

/// Runs one round of idle calls. Returns whether there were any.
pub fn run_idle_calls() -> bool {
    let last_id = with_schedule(|schedule| schedule.last_id);
    let mut has_run = false;
    while let Some(callback) = with_schedule(|schedule| {
        schedule.idle_calls.first_entry().filter(|first| *first.key() <= last_id).map(|first| first.remove())
    }) {
        callback();
        has_run = true;
    }
    has_run
}

/// How long the thread may sleep before a timer or idle call of these kinds is due.
pub(super) fn time_until_due(kinds: Kinds) -> Option<Duration> {
    with_schedule(|schedule| {
        if kinds.contains(Kinds::IDLE) && !schedule.idle_calls.is_empty() {
            return Some(Duration::ZERO);
        }
        let ((deadline, _), _) = schedule.timers.first_key_value().filter(|_| kinds.contains(Kinds::TIMER))?;
        Some(deadline.saturating_duration_since(Instant::now()))
    })
}

/// Queues a round of timers if one is due.
pub(super) fn queue_due(kinds: Kinds) {
    if time_until_due(kinds & Kinds::TIMER) == Some(Duration::ZERO)
        && !with_schedule(|schedule| mem::replace(&mut schedule.is_round_queued, true))
    {
        queue_event(Box::new(Round), Position::Tail);
    }
}

struct Round;

impl Event for Round {
    fn service(&mut self, kinds: Kinds) -> bool {
        if !kinds.contains(Kinds::TIMER) {
            return false;
        }
        let last = with_schedule(|schedule| {
            schedule.is_round_queued = false;
            (Instant::now(), schedule.last_id)
        });
        while let Some(callback) = with_schedule(|schedule| {
            let first = schedule.timers.first_entry().filter(|first| *first.key() <= last)?;
            schedule.deadlines.remove(&first.key().1);
            Some(first.remove())
        }) {
            callback();
        }
        true
    }
}
