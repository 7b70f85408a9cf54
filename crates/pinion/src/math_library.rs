//! Stands in for C's mathematical library, whose loading would be a twentieth of a short script's time.
//!
//! These are all the functions that the shell takes from it, so the linker leaves it out. Each loads the real one when
//! it is first called, and so rounds just as tclsh does on the same machine.

use std::ffi::{CStr, c_void};
use std::mem::transmute;
use std::ptr::NonNull;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::{Acquire, Release};

#[cold]
fn find(name: &str, known: &AtomicPtr<c_void>) -> Option<NonNull<c_void>> {
    let address = pinion_capi::math_function(CStr::from_bytes_with_nul(name.as_bytes()).ok()?)?;
    known.store(address.as_ptr(), Release);
    Some(address)
}

macro_rules! stand_ins {
    ($($name:ident($($argument:ident),+))+) => {$(
        // SAFETY: it does what C's function of this name does.
        #[unsafe(no_mangle)]
        extern "C" fn $name($($argument: f64),+) -> f64 {
            type Function = extern "C" fn($($argument: f64),+) -> f64;
            static KNOWN: AtomicPtr<c_void> = AtomicPtr::new(std::ptr::null_mut());
            match NonNull::new(KNOWN.load(Acquire)).or_else(|| find(concat!(stringify!($name), "\0"), &KNOWN)) {
                // SAFETY: the address is that of C's function, which has this type.
                Some(address) => unsafe { transmute::<NonNull<c_void>, Function>(address)($($argument),+) },
                // A process that has run out of descriptors can load nothing.
                None => libm::$name($($argument),+),
            }
        }
    )+};
}

stand_ins! {
    acos(x) asin(x) atan(x) atan2(y, x) cos(x) cosh(x) exp(x) hypot(x, y)
    log(x) log10(x) pow(x, y) sin(x) sinh(x) tan(x) tanh(x)
}
