//! Conversions of arguments and results that need no interpreter: numbers, pointers, strings and callbacks.

use std::ffi::{CStr, c_void};
use std::{ptr, slice};

use smallvec::SmallVec;

pub type Pointer = *mut c_void;

/// A pointer and a count, joined by braces in the table of functions.
pub type Counted = (Pointer, i32);

/// A type that a C argument of type `Raw` can be received as.
pub trait FromC<Raw> {
    /// # Safety
    /// `raw` must be what the function's manual page asks for, and stay so during the call.
    unsafe fn from_c(raw: Raw) -> Self;
}

/// A type that can be returned to C as `Raw`.
pub trait IntoC<Raw> {
    /// # Safety
    /// `interp`, which receives any error, must be null or a live `Tcl_Interp`.
    unsafe fn into_c(self, interp: Pointer) -> Raw;
}

/// A type that C holds pointers to, so that `&T`, `&mut T` and their options are arguments and results.
pub trait CLayout {}

/// Declares `FromC` conversions, each as `[generics] Raw => Target: |raw| expression;`.
macro_rules! from_c {
    ($([$($generics:tt)*] $raw:ty => $target:ty: |$name:pat_param| $body:expr;)*) => {$(
        impl<$($generics)*> $crate::boundary::FromC<$raw> for $target {
            #[inline(always)]
            #[allow(unused_unsafe, clippy::macro_metavars_in_unsafe)]
            unsafe fn from_c($name: $raw) -> Self {
                // SAFETY: the caller vouches for the argument.
                unsafe { $body }
            }
        }
    )*};
}

/// Declares `IntoC` conversions that cannot fail, each as `[generics] Source => Raw: |source| expression;`.
macro_rules! into_c {
    ($([$($generics:tt)*] $source:ty => $raw:ty: |$name:pat_param| $body:expr;)*) => {$(
        impl<$($generics)*> $crate::boundary::IntoC<$raw> for $source {
            #[inline(always)]
            unsafe fn into_c(self, _: $crate::boundary::Pointer) -> $raw {
                let $name = self;
                $body
            }
        }
    )*};
}

macro_rules! unchanged {
    ($($scalar:ty),*) => {$(
        from_c! { [] $scalar => $scalar: |raw| raw; }
        into_c! { [] $scalar => $scalar: |value| value; }
    )*};
}

unchanged!(u8, u16, i32, u32, i64, u64, f64, Counted);

/// One of an array of C strings.
#[repr(transparent)]
pub struct CText(*const u8);

impl CLayout for CText {}

impl CText {
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: these come only from C, which passes strings.
        unsafe { c_text(self.0) }
    }
}

/// An argument that the function has no use for.
pub struct Ignored;

/// Where C wants a result stored. A null pointer means that it does not want it.
pub struct Out<T>(*mut T);

impl<T> Out<T> {
    pub const UNWANTED: Out<T> = Out(ptr::null_mut());

    #[inline(always)]
    pub fn set(&self, value: T) {
        if self.is_wanted() {
            // SAFETY: C passed a place for a `T`.
            unsafe { self.0.write(value) }
        }
    }

    pub fn is_wanted(&self) -> bool {
        !self.0.is_null()
    }
}

impl<T: Copy> Out<T> {
    /// What C stored here before the call, for a parameter that goes both ways.
    pub fn get(&self) -> T {
        // SAFETY: such a parameter is never null.
        unsafe { self.0.read() }
    }

    /// Fills a buffer that the manual page makes the caller size.
    pub fn fill(&self, items: &[T]) {
        // SAFETY: C passed room for the function's longest result.
        unsafe { self.0.copy_from(items.as_ptr(), items.len()) }
    }
}

from_c! {
    [Raw] Raw => Ignored: |_| Ignored;
    [] i32 => bool: |raw| raw != 0;
    [T] Pointer => *mut T: |raw| raw.cast();
    [T] Pointer => *const T: |raw| raw.cast();
    [T] Pointer => Out<T>: |raw| Out(raw.cast());
    [T: CLayout] Pointer => &T: |raw| &*raw.cast();
    [T: CLayout] Pointer => &mut T: |raw| &mut *raw.cast();
    [T: CLayout] Pointer => Option<&T>: |raw| raw.cast::<T>().as_ref();
    [T: CLayout] Pointer => Option<&mut T>: |raw| raw.cast::<T>().as_mut();
    [T: CLayout] Pointer => Box<T>: |raw| Box::from_raw(raw.cast());
    [] Pointer => &[u8]: |raw| c_text(raw.cast());
    [] Pointer => Option<&[u8]>: |raw| (!raw.is_null()).then(|| c_text(raw.cast()));
    [] Pointer => &[u16]: |raw| Self::from_c((raw, -1));
    [] Counted => &[u8]: |(start, count)| if count < 0 { c_text(start.cast()) } else { items(start, count) };
    [] Counted => *const [u8]: |raw| <&[u8]>::from_c(raw);
    [] Counted => &mut [u8]: |(start, count)| {
        if count > 0 { slice::from_raw_parts_mut(start.cast(), count as usize) } else { &mut [] }
    };
    [] Counted => &[u16]: |(start, count)| {
        let is_counted = count >= 0 || start.is_null();
        items(start, if is_counted { count } else { (0..i32::MAX).take_while(|&at| *start.cast::<u16>().offset(at as isize) != 0).count() as i32 })
    };
    [T: CLayout] Counted => &[T]: |(start, count)| items(start, count);
    [] Counted => Vec<&[u8]>: |(start, count)| items(start, count).iter().map(|&text| c_text(text)).collect();
}

into_c! {
    [] () => (): |()| ();
    [] () => i32: |()| super::TCL_OK;
    [] bool => i32: |truth| truth.into();
    [] usize => i32: |count| c_length(count);
    [T] *mut T => Pointer: |pointer| pointer.cast();
    [T] *const T => Pointer: |pointer| pointer.cast_mut().cast();
    [T: CLayout] &T => Pointer: |item| ptr::from_ref(item).cast_mut().cast();
    [T: CLayout] Box<T> => Pointer: |item| Box::into_raw(item).cast();
    [] &'static CStr => Pointer: |text| text.as_ptr().cast_mut().cast();
}

impl<T: IntoC<Pointer>> IntoC<Pointer> for Option<T> {
    #[inline(always)]
    unsafe fn into_c(self, interp: Pointer) -> Pointer {
        // SAFETY: the caller's promise is passed on.
        self.map_or(ptr::null_mut(), |item| unsafe { item.into_c(interp) })
    }
}

/// Callbacks are received as safe functions: whoever registers one promises that it suits its client data.
macro_rules! callbacks {
    ($(($($parameter:ident),*))*) => {$(
        from_c! {
            [R, $($parameter),*] Pointer => Option<extern "C" fn($($parameter),*) -> R>: |raw| std::mem::transmute::<Pointer, Self>(raw);
            [R, $($parameter),*] Pointer => extern "C" fn($($parameter),*) -> R: |raw| {
                Option::from_c(raw).expect("a required callback is null")
            };
        }
        into_c! { [R, $($parameter),*] extern "C" fn($($parameter),*) -> R => Pointer: |function| function as Pointer; }
    )*};
}

callbacks!(()(A)(A, B)(A, B, C)(A, B, C, D)(A, B, C, D, E)(A, B, C, D, E, F, G)(A, B, C, D, E, F, G, H));

/// The bytes of a C string, before its terminator. A null pointer is an empty string.
///
/// # Safety
/// `start` must be null or a terminated string that outlives the result.
#[inline]
pub unsafe fn c_text<'a>(start: *const u8) -> &'a [u8] {
    // SAFETY: the caller vouches for `start`.
    if start.is_null() { c"" } else { unsafe { CStr::from_ptr(start.cast()) } }.to_bytes()
}

/// # Safety
/// `start` must be null or hold `count` items that outlive the result.
#[inline(always)]
pub(super) unsafe fn items<'a, T>(start: Pointer, count: i32) -> &'a [T] {
    if start.is_null() {
        &[]
    } else {
        // SAFETY: the caller vouches for `start`.
        unsafe { slice::from_raw_parts(start.cast(), count.max(0) as usize) }
    }
}

/// A length as C's `int`, which no Tcl value may outgrow.
#[inline]
pub fn c_length(length: usize) -> i32 {
    length
        .try_into()
        .unwrap_or_else(|_| crate::utility::panic::fail("max size for a Tcl value (2147483647 bytes) exceeded"))
}

/// A terminated copy of `text`, to lend to a callback.
pub fn with_terminator(text: &[u8]) -> SmallVec<[u8; 64]> {
    let mut copy = SmallVec::from_slice(text);
    copy.push(0);
    copy
}
