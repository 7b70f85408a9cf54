//! `time` and `timerate`.

use std::cell::Cell;
use std::time::{Duration, Instant};

use pinion_value::Value;

use crate::{Builtin, Code, Exception, Interp, TclResult, message};

const RATE_USAGE: &str = "?-direct? ?-calibrate? ?-overhead double? command ?time ?max-count??";

pub(super) static COMMANDS: &[Builtin] = &[Builtin::new("time", "command ?count?", time)];

pub(super) static UNSUPPORTED: &[Builtin] = &[Builtin::new("timerate", RATE_USAGE, time_rate).unchecked()];

fn time(interp: &Interp, words: &[Value]) -> TclResult {
    let count = words.get(2).map_or(Ok(1), Value::as_i32)?;
    let start = Instant::now();
    for _ in 0..count {
        interp.poll()?;
        interp.without_yield(|| interp.eval(&words[1]))?;
    }
    let microseconds = start.elapsed().as_micros() as i64;
    let each = match count {
        ..=0 => 0.into(),
        1 => microseconds.into(),
        _ => Value::from(microseconds as f64 / f64::from(count)),
    };
    Ok(Value::list([each, "microseconds".into(), "per".into(), "iteration".into()]))
}

/// The microseconds that `timerate` takes off each pass, as `-calibrate` last found them.
#[derive(Default)]
struct Overhead(Cell<f64>);

fn time_rate(interp: &Interp, words: &[Value]) -> TclResult {
    let calibrated = interp.extension::<Overhead>();
    let (mut is_direct, mut calibrates, mut overhead, mut rest) = (false, false, None, &words[1..]);
    while let [option, after @ ..] = rest
        && !after.is_empty()
    {
        match option.bytes() {
            b"-direct" => is_direct = true,
            b"-calibrate" => calibrates = true,
            b"-overhead" if after.len() > 1 => {
                overhead = Some(after[0].as_double()?);
                rest = &rest[1..];
            }
            b"--" => {
                rest = after;
                break;
            }
            _ => break,
        }
        rest = &rest[1..];
    }
    let ([script] | [script, _] | [script, _, _]) = rest else {
        return Err(Exception::usage(&words[..1], RATE_USAGE));
    };
    let milliseconds = rest.get(1).map_or(Ok(1000), Value::as_int)?;
    let max_count = rest.get(2).map_or(Ok(i64::MAX), Value::as_int)?;
    if calibrates && rest.len() > 1 && milliseconds == 0 {
        calibrated.0.set(0.0);
        return Ok(0.into());
    }
    let limit = Duration::from_millis(milliseconds.max(0) as u64);
    let (count, elapsed) = repeat(interp, script, is_direct, limit, max_count)?;
    let elapsed = elapsed.as_secs_f64() * 1e6;
    if calibrates {
        calibrated.0.set(elapsed / count.max(1) as f64);
        return Ok(message!(calibrated.0.get(), " \u{b5}s/#-overhead ", describe_rate(count, elapsed)));
    }
    let net = elapsed - overhead.unwrap_or(calibrated.0.get()) * count as f64;
    Ok(describe_rate(count, net.max(0.0)).into())
}

/// Runs `script` until a limit is reached or it breaks, reading the clock in proportion to the time that is left.
fn repeat(
    interp: &Interp,
    script: &Value,
    is_direct: bool,
    limit: Duration,
    max_count: i64,
) -> TclResult<(i64, Duration)> {
    let start = Instant::now();
    let (mut count, mut next_check) = (0, 1);
    while count < max_count {
        count += 1;
        interp.poll()?;
        let run = || if is_direct { interp.eval_direct(script, None) } else { interp.eval(script) };
        match interp.without_yield(run) {
            Err(exception) if exception.code() == Code::BREAK => break,
            Err(exception) if exception.code() != Code::CONTINUE => return Err(exception),
            _ => {}
        }
        if count == next_check {
            let elapsed = start.elapsed();
            let Some(left) = limit.checked_sub(elapsed) else { break };
            let passes_left = left.div_duration_f64(elapsed) * count as f64;
            next_check += ((passes_left / 4.0) as i64).clamp(1, count);
        }
    }
    Ok((count, start.elapsed()))
}

fn describe_rate(count: i64, microseconds: f64) -> String {
    if count == 0 {
        return "0 \u{b5}s/# 0 # 0 #/sec 0 net-ms".to_owned();
    }
    let each = microseconds / count as f64;
    let rate = count as f64 * 1e6 / microseconds.max(1.0);
    // Larger figures get fewer decimals.
    let decimals = |figure: f64, most: usize| most.saturating_sub(figure.max(1.0).log10() as usize);
    let each = if microseconds == 0.0 { "0".to_owned() } else { format!("{each:.*}", decimals(each, 6)) };
    let rate_decimals = decimals(rate, 5).min(3);
    format!("{each} \u{b5}s/# {count} # {rate:.rate_decimals$} #/sec {:.3} net-ms", microseconds / 1000.0)
}
