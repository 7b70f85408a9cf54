//! The variables that describe the interpreter and its machine.

use std::cell::Cell;

use pinion_interp::variable::{VarEvent, VarOps};
use pinion_interp::{Interp, TclResult, Value, VarName};
use pinion_system::encoding::from_system;

use crate::PATCH_LEVEL;

/// Debian's value, with its odd spacing.
const PACKAGE_PATH: &str = "/usr/local/lib/tcltk /usr/local/share/tcltk \t\t  /usr/lib/tcltk/x86_64-linux-gnu \
    /usr/lib/tcltk /usr/share/tcltk \t\t  /usr/lib/tcltk/tcl8.6 /usr/lib";

pub(crate) fn install(interp: &Interp) {
    set_variables(interp).expect("nothing guards the variables of a new interpreter");
}

fn set_variables(interp: &Interp) -> TclResult<()> {
    interp.set_var("tcl_pkgPath", PACKAGE_PATH.as_bytes())?;
    interp.set_var("tcl_patchLevel", PATCH_LEVEL)?;
    interp.set_var("tcl_version", "8.6")?;

    let system = rustix::system::uname();
    let text = |name: &std::ffi::CStr| Value::from(from_system(name.to_bytes()));
    let entries: [(&str, Value); _] = [
        ("engine", "Tcl".into()),
        ("byteOrder", if cfg!(target_endian = "little") { "littleEndian" } else { "bigEndian" }.into()),
        ("wordSize", size_of::<std::ffi::c_long>().into()),
        ("pointerSize", size_of::<usize>().into()),
        ("platform", "unix".into()),
        ("os", text(system.sysname())),
        ("osVersion", text(system.release())),
        ("machine", text(system.machine())),
        ("user", Value::empty()),
        ("pathSeparator", ":".into()),
        ("threaded", 1.into()),
    ];
    let array = Value::from("tcl_platform");
    for (name, value) in entries {
        interp.set_var(VarName::element(&array, name), value)?;
    }
    find_user_on_first_read(interp, VarName::element(array, "user"))
}

/// Asking for an account's name loads the system's name services, which would be a large part of start-up.
fn find_user_on_first_read(interp: &Interp, element: VarName) -> TclResult<()> {
    let is_settled = Cell::new(false);
    interp.trace_var(element, VarOps::READ | VarOps::WRITE, move |interp: &Interp, event: &VarEvent| {
        if !is_settled.replace(true) && event.op == VarOps::READ {
            interp.set_var(event.name, user_name())?;
        }
        Ok(())
    })?;
    Ok(())
}

fn user_name() -> Value {
    let account = pinion_system::fs::accounts::user_numbered(rustix::process::getuid().as_raw());
    account.map(|account| account.name).unwrap_or_default().into()
}
