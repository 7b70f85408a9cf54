//! The commands that leave a script to be run when a channel is ready: `fileevent` and `fcopy`.

use std::rc::Rc;

use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::{Error, Value};

use crate::channel::registry::script_key;
use crate::channel::{Mask, lookup, lookup_for};
use crate::event;

pub const COPY_USAGE: &str = "input output ?-size size? ?-command callback?";

pub fn event(interp: &Interp, words: &[Value]) -> TclResult {
    let direction = words[2].as_option(&[("readable", Mask::READ), ("writable", Mask::WRITE)], "event name")?;
    let channel = lookup(interp, &words[1])?;
    if !channel.mode().contains(direction) {
        return Err(Error::new(if direction == Mask::READ {
            "channel is not readable"
        } else {
            "channel is not writable"
        })
        .into());
    }
    let key = script_key(interp, direction);
    match words.get(3) {
        None => return Ok(channel.handler_script(key).unwrap_or_default()),
        Some(script) if script.is_empty() => channel.remove_handler(key),
        Some(script) => {
            let (interp, this, action) = (interp.downgrade(), Rc::downgrade(&channel), script.clone());
            channel.set_script_handler(key, direction, script.clone(), move |_| {
                // A script that fails would otherwise fail again and again.
                if let Some(interp) = interp.upgrade()
                    && !event::run_callback(&interp, &action, "")
                    && let Some(channel) = this.upgrade()
                {
                    channel.remove_handler(key);
                }
            });
        }
    }
    Ok(Value::empty())
}

pub fn copy(interp: &Interp, words: &[Value]) -> TclResult {
    let (options, []) = words[3..].as_chunks() else {
        return Err(Exception::usage(&words[..1], COPY_USAGE));
    };
    let source = lookup_for(interp, &words[1], Mask::READ)?;
    let target = lookup_for(interp, &words[2], Mask::WRITE)?;
    let (mut limit, mut callback) = (u64::MAX, None);
    for [option, value] in options {
        match option.as_choice(&["-size", "-command"], "option")? {
            0 => limit = u64::try_from(value.as_int()?).unwrap_or(u64::MAX),
            _ => callback = Some(value.clone()),
        }
    }
    let Some(callback) = callback else {
        return source.copy_to(&target, limit).map(Value::from);
    };
    let interp = interp.downgrade();
    let completion = move |total: u64, failure: Option<Exception>| {
        let Some(interp) = interp.upgrade() else { return };
        match callback.as_list() {
            Ok(mut command) => {
                command.push(total.into());
                command.extend(failure.map(|failure| failure.value().clone()));
                event::run_callback(&interp, &command.into(), "");
            }
            Err(error) => event::report_in_background(&interp, error.into()),
        }
    };
    source.copy_in_background(&target, limit, Box::new(completion)).map(Value::from)
}
