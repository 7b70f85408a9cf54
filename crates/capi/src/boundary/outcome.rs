//! How failure crosses. A function returns a `Result`; its `Err` goes into the interpreter that the C function was
//! given, if any, and C gets a completion code or a null pointer.

use pinion_interp::{Code, Exception};
use pinion_value::Error;

use super::{FromC, IntoC, Pointer};
use crate::interp::Handle;

/// A result for a function that returns -1 on failure.
pub struct OrMinusOne<T>(pub Result<T, Error>);

/// # Safety
/// `interp` must be null or a live `Tcl_Interp`.
#[cold]
unsafe fn report(exception: Exception, interp: Pointer) -> i32 {
    let code = exception.code();
    // SAFETY: the caller's promise.
    if let Some(handle) = unsafe { Option::<&Handle>::from_c(interp) } {
        handle.set_exception(exception);
    }
    code.0
}

into_c! { [] Code => i32: |code| code.0; }

impl<T: IntoC<i32>, E: Into<Exception>> IntoC<i32> for Result<T, E> {
    #[inline(always)]
    unsafe fn into_c(self, interp: Pointer) -> i32 {
        // SAFETY: the caller's promise is passed on.
        unsafe {
            match self {
                Ok(item) => item.into_c(interp),
                Err(error) => report(error.into(), interp),
            }
        }
    }
}

impl<T: IntoC<Pointer>, E: Into<Exception>> IntoC<Pointer> for Result<T, E> {
    #[inline(always)]
    unsafe fn into_c(self, interp: Pointer) -> Pointer {
        // SAFETY: the caller's promise is passed on.
        unsafe { self.map_err(|error| report(error.into(), interp)).ok().into_c(interp) }
    }
}

impl<T: IntoC<i32>> IntoC<i32> for OrMinusOne<T> {
    unsafe fn into_c(self, interp: Pointer) -> i32 {
        // SAFETY: the caller's promise is passed on.
        unsafe { self.0.map_err(|error| report(error.into(), interp)).map_or(-1, |item| item.into_c(interp)) }
    }
}
