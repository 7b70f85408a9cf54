//! `interp limit`.

use std::any::Any;
use std::ptr;
use std::rc::{Rc, Weak};

use pinion_value::Value;

use super::command::Call;
use super::operation_error;
use crate::limits::{LimitHandler, Resource};
use crate::{Exception, Interp, TclResult};

const MICROSECONDS_PER_SECOND: u64 = 1_000_000;
const MICROSECONDS_PER_MILLISECOND: u64 = 1000;

#[derive(Clone, Copy)]
enum Setting {
    Command,
    Granularity,
    Milliseconds,
    Seconds,
    Value,
}

const COUNT_SETTINGS: &[(&str, Setting)] =
    &[("-command", Setting::Command), ("-granularity", Setting::Granularity), ("-value", Setting::Value)];

const TIME_SETTINGS: &[(&str, Setting)] = &[
    ("-command", Setting::Command),
    ("-granularity", Setting::Granularity),
    ("-milliseconds", Setting::Milliseconds),
    ("-seconds", Setting::Seconds),
];

/// The script that one interpreter wants run when another exceeds a limit.
struct Callback {
    owner: Weak<Interp>,
    script: Value,
}

impl LimitHandler for Callback {
    fn exceeded(&self, _: &Interp) {
        if let Some(owner) = self.owner.upgrade().filter(|owner| !owner.is_deleted())
            && let Err(exception) = owner.enter(|| owner.eval_global(&self.script))
            && let Ok(services) = owner.services()
        {
            (services.report_in_background)(&owner, exception);
        }
    }
}

/// The script of `handler`, if it is one that `owner` set.
fn script_of(handler: &Rc<dyn LimitHandler>, owner: &Interp) -> Option<Value> {
    let callback = (&**handler as &dyn Any).downcast_ref::<Callback>()?;
    ptr::eq(callback.owner.as_ptr(), owner).then(|| callback.script.clone())
}

pub(super) fn limit(call: &Call) -> TclResult {
    let (kind, options) = (&call.arguments[0], &call.arguments[1..]);
    // The complaint about a bad type is tclsh's, which has no limit on memory.
    let resource = match kind.as_option(&[("commands", Resource::Commands), ("time", Resource::Time)], "limit type") {
        Err(_) if kind.as_choice(&["memory"], "limit type").is_ok() => Resource::Memory,
        chosen => chosen?,
    };
    if ptr::eq(call.caller, call.target) {
        return Err(operation_error("limits on current interpreter inaccessible", "SELF"));
    }
    let settings = if resource == Resource::Time { TIME_SETTINGS } else { COUNT_SETTINGS };
    match (options, options.as_chunks()) {
        ([], _) => {
            Ok(settings.iter().flat_map(|&(name, setting)| [name.into(), read(call, resource, setting)]).collect())
        }
        ([option], _) => Ok(read(call, resource, option.as_option(settings, "option")?)),
        (_, (pairs, [])) => configure(call, resource, settings, pairs).map(Value::from),
        _ => Err(Exception::usage(&call.words[..call.words.len() - options.len()], "?-option value ...?")),
    }
}

fn read(call: &Call, resource: Resource, setting: Setting) -> Value {
    let limit = call.target.limit(resource);
    let part = |part: fn(u64) -> u64| limit.bound().map(|bound| part(bound).into());
    match setting {
        Setting::Command => limit.handlers.borrow().iter().find_map(|handler| script_of(handler, call.caller)),
        Setting::Granularity => Some(limit.granularity.get().into()),
        Setting::Milliseconds => part(|bound| bound % MICROSECONDS_PER_SECOND / MICROSECONDS_PER_MILLISECOND),
        Setting::Seconds => part(|bound| bound / MICROSECONDS_PER_SECOND),
        Setting::Value => part(|bound| bound),
    }
    .unwrap_or_default()
}

/// Changes nothing unless every setting is good.
fn configure(call: &Call, resource: Resource, settings: &[(&str, Setting)], pairs: &[[Value; 2]]) -> TclResult<()> {
    let limit = call.target.limit(resource);
    let (mut script, mut granularity, mut milliseconds, mut seconds, mut bound) = (None, None, None, None, None);
    for [option, value] in pairs {
        let amount = |name| (!value.is_empty()).then(|| at_least(0, value.as_i32()?.into(), name)).transpose();
        match option.as_option(settings, "option")? {
            Setting::Command => script = Some(value),
            Setting::Granularity => granularity = Some(at_least(1, value.as_i32()?.into(), "granularity")?),
            Setting::Milliseconds => milliseconds = Some(amount("milliseconds")?),
            Setting::Seconds => seconds = Some(amount("seconds")?),
            Setting::Value if resource == Resource::Memory && !value.is_empty() => {
                bound = Some(Some(at_least(0, value.as_int()?, "memory limit value")?));
            }
            Setting::Value => bound = Some(amount("command limit value")?),
        }
    }
    if seconds.is_some() || milliseconds.is_some() {
        bound = Some(deadline(limit.bound().unwrap_or(0), seconds, milliseconds)?);
    }
    if let Some(script) = script {
        let mut handlers = limit.handlers.borrow_mut();
        handlers.retain(|handler| script_of(handler, call.caller).is_none());
        if !script.is_empty() {
            handlers.push(Rc::new(Callback { owner: call.caller.downgrade(), script: script.clone() }));
        }
    }
    if let Some(granularity) = granularity {
        limit.granularity.set(granularity as u32);
    }
    if let Some(bound) = bound {
        call.target.set_limit(resource, bound);
    }
    Ok(())
}

/// The time limit after a change of its parts, each of which may be left out, reset or set.
fn deadline(current: u64, seconds: Option<Option<u64>>, milliseconds: Option<Option<u64>>) -> TclResult<Option<u64>> {
    let misuse = |message| Err(operation_error(message, "BADUSAGE"));
    match (seconds, milliseconds) {
        (Some(None), Some(Some(_))) => misuse("may only set -milliseconds if -seconds is not also being reset"),
        (Some(None), _) => Ok(None),
        (_, Some(None)) => misuse("may only reset -milliseconds if -seconds is also being reset"),
        _ => {
            let whole = seconds.flatten().unwrap_or(current / MICROSECONDS_PER_SECOND) * MICROSECONDS_PER_SECOND;
            let fraction = milliseconds.flatten().map(|milliseconds| milliseconds * MICROSECONDS_PER_MILLISECOND);
            Ok(Some(whole + fraction.unwrap_or(current % MICROSECONDS_PER_SECOND)))
        }
    }
}

fn at_least(least: u64, amount: i64, name: &str) -> TclResult<u64> {
    (u64::try_from(amount).ok().filter(|&amount| amount >= least))
        .ok_or_else(|| operation_error(format!("{name} must be at least {least}"), "BADVALUE"))
}
