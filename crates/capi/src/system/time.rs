//! `Tcl_Time`, the time of day, which a host may replace, and sleeping.

use std::sync::Mutex;
use std::time::{Duration, SystemTime};

use pinion_interp::time;

use crate::boundary::{CLayout, ClientData, Out};
use crate::utility::sync::locked;

/// `Tcl_Time`.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Time {
    seconds: i64,
    microseconds: i64,
}

impl CLayout for Time {}

impl From<Time> for Duration {
    fn from(time: Time) -> Duration {
        Duration::from_micros(time.seconds.saturating_mul(1_000_000).saturating_add(time.microseconds).max(0) as u64)
    }
}

impl From<Duration> for Time {
    fn from(duration: Duration) -> Time {
        Time { seconds: duration.as_secs() as i64, microseconds: duration.subsec_micros().into() }
    }
}

type TimeProc = extern "C" fn(*mut Time, ClientData);

extern "C" fn real_time(time: *mut Time, _: ClientData) {
    // SAFETY: a time procedure is given a place for the time.
    unsafe { time.write(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().into()) }
}

extern "C" fn unscaled(_: *mut Time, _: ClientData) {}

/// The procedures that tell the time and scale a delay, and the address of their data.
static CLOCK: Mutex<(TimeProc, TimeProc, usize)> = Mutex::new((real_time, unscaled, 0));

fn clock() -> (TimeProc, TimeProc, ClientData) {
    let (tell, scale, data) = *locked(&CLOCK);
    (tell, scale, std::ptr::with_exposed_provenance_mut(data))
}

fn now() -> Time {
    let ((tell, _, data), mut time) = (clock(), Time::default());
    tell(&raw mut time, data);
    time
}

pub fn Tcl_GetTime(time: Out<Time>) {
    time.set(now());
}

pub fn Tcl_SetTimeProc(tell: TimeProc, scale: TimeProc, data: ClientData) {
    *locked(&CLOCK) = (tell, scale, data.expose_provenance());
    time::replace_clock(|| SystemTime::UNIX_EPOCH + Duration::from(now()));
}

pub fn Tcl_QueryTimeProc(tell: Out<TimeProc>, scale: Out<TimeProc>, data: Out<ClientData>) {
    let clock = clock();
    tell.set(clock.0);
    scale.set(clock.1);
    data.set(clock.2);
}

pub fn Tcl_Sleep(milliseconds: i32) {
    let ((_, scale, data), mut delay) = (clock(), Time::from(Duration::from_millis(milliseconds.max(0) as u64)));
    scale(&raw mut delay, data);
    std::thread::sleep(delay.into());
}
