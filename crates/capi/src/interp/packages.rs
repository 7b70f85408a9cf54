//! Packages and their configuration.

use std::ffi::c_void;
use std::ptr;

use pinion_interp::{Code, Interp, TclResult};
use pinion_runtime::package::{self, Provided, Requirement, Version};
use pinion_system::encoding;
use pinion_value::{Error, Value};

use super::Handle;
use crate::boundary::exports::{PUBLIC, TOMMATH};
use crate::boundary::{Out, Pointer, c_text};

/// An extension finds the stub tables as the data of these two packages.
pub(super) fn attach_stub_tables(interp: &Interp) {
    for (name, table) in [("Tcl", ptr::from_ref(&PUBLIC).cast()), ("tcl::tommath", ptr::from_ref(&TOMMATH).cast())] {
        _ = Tcl_PkgProvideEx(interp, name.as_bytes(), pinion_runtime::PATCH_LEVEL.as_bytes(), table);
    }
}

pub fn Tcl_PkgProvideEx(interp: &Interp, name: &[u8], version: &[u8], data: *const c_void) -> TclResult<()> {
    package::provide(interp, &name.into(), Version::parse(&Value::boxed_text(version))?, data)
}

pub fn Tcl_PkgProvide(interp: &Interp, name: &[u8], version: &[u8]) -> TclResult<()> {
    Tcl_PkgProvideEx(interp, name, version, ptr::null())
}

fn requirement(version: Option<&[u8]>, is_exact: bool) -> Result<Option<Requirement>, Error> {
    let parse = |text: Value| {
        if is_exact { Version::parse(&text).map(Requirement::exactly) } else { Requirement::parse(&text) }
    };
    version.map(Value::from).map(parse).transpose()
}

/// Stores the package's data, and returns its version as a string that lasts as long as the interpreter.
fn deliver(interp: &Interp, provided: &Provided, data: Out<*const c_void>) -> *const u8 {
    data.set(provided.client_data);
    Handle::of(interp).lend_for_life(provided.version.text()).text()
}

pub fn Tcl_PkgRequireEx(
    handle: &Handle,
    name: &[u8],
    version: Option<&[u8]>,
    is_exact: bool,
    data: Out<*const c_void>,
) -> TclResult<*const u8> {
    let provided = package::require(handle, &name.into(), requirement(version, is_exact)?.as_slice())?;
    handle.reset();
    Ok(deliver(handle, &provided, data))
}

pub fn Tcl_PkgRequire(handle: &Handle, name: &[u8], version: Option<&[u8]>, is_exact: bool) -> TclResult<*const u8> {
    Tcl_PkgRequireEx(handle, name, version, is_exact, Out::UNWANTED)
}

pub fn Tcl_PkgRequireProc(
    handle: &Handle,
    name: &[u8],
    requirements: &[Value],
    data: Out<*const c_void>,
) -> TclResult<Code> {
    let requirements: Vec<_> = requirements.iter().map(Requirement::parse).collect::<Result<_, _>>()?;
    let provided = package::require(handle, &name.into(), &requirements)?;
    data.set(provided.client_data);
    Ok(handle.finish(Ok(provided.version.text().clone())))
}

pub fn Tcl_PkgPresentEx(
    interp: &Interp,
    name: &[u8],
    version: Option<&[u8]>,
    is_exact: bool,
    data: Out<*const c_void>,
) -> TclResult<*const u8> {
    let provided = package::present(interp, &name.into(), requirement(version, is_exact)?.as_slice())?;
    Ok(deliver(interp, &provided, data))
}

pub fn Tcl_PkgPresent(interp: &Interp, name: &[u8], version: Option<&[u8]>, is_exact: bool) -> TclResult<*const u8> {
    Tcl_PkgPresentEx(interp, name, version, is_exact, Out::UNWANTED)
}

/// Asking for exactly `8.6` accepts any of its patch levels.
pub fn Tcl_PkgInitStubsCheck(interp: &Interp, version: &[u8], is_exact: bool) -> TclResult<*const u8> {
    let is_this_release =
        pinion_runtime::PATCH_LEVEL.rsplit_once('.').is_some_and(|(release, _)| release.as_bytes() == version);
    Tcl_PkgPresent(interp, b"Tcl", Some(version), is_exact && !is_this_release)
}

pub unsafe fn Tcl_RegisterConfig(interp: &Interp, package: &[u8], entries: Pointer, encoding: &[u8]) {
    let encoding = encoding::find(encoding).unwrap_or_else(|_| encoding::system());
    // SAFETY: the entries are pairs of strings, up to one whose key is null or empty.
    let entries = (0..).map(|index| unsafe { (*entries.cast::<[*const u8; 2]>().add(index)).map(|text| c_text(text)) });
    let settings = entries
        .take_while(|[key, _]| !key.is_empty())
        .map(|[key, value]| (key.into(), encoding.decode_all(value).into()));
    pinion_runtime::config::register(interp, &package.into(), settings.collect());
}
