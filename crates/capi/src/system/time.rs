//! The time of day, which a host may replace, and sleeping.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use pinion_interp::time;

use crate::boundary::{ClientData, Out};
use crate::utility::sync::Time;

type TimeProc = extern "C" fn(*mut Time, ClientData);

extern "C" fn real_time(time: *mut Time, _: ClientData) {
    // SAFETY: a time procedure is given a place for the time.
    unsafe { time.write(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().into()) }
}

extern "C" fn unscaled(_: *mut Time, _: ClientData) {}

/// The procedures that tell the time and scale a delay, and the address of their data.
static CLOCK: Mutex<(TimeProc, TimeProc, usize)> = Mutex::new((real_time, unscaled, 0));

fn clock() -> (TimeProc, TimeProc, ClientData) {
    let (tell, scale, data) = *CLOCK.lock().unwrap_or_else(PoisonError::into_inner);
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
    *CLOCK.lock().unwrap_or_else(PoisonError::into_inner) = (tell, scale, data.expose_provenance());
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
