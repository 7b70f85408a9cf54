//! `Tcl_Main`, and what a program tells Tcl about itself.

use std::ffi::{CString, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Mutex;
use std::{env, ptr};

use pinion_interp::commands::{executable, set_executable};
use pinion_interp::{Interp, TclResult};
use pinion_runtime::shell::{self, Application, StartupScript};
use pinion_system::encoding::from_system;
use pinion_value::Value;

use crate::boundary::{FromC, Held, Out, Pointer};
use crate::interp::Handle;
use crate::interp::lifetime::Tcl_CreateInterp;
use crate::utility::sync::locked;

/// Where the shell would have found `program`.
fn locate(program: &Path) -> Option<PathBuf> {
    let is_runnable =
        |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0);
    let path = if program.as_os_str().as_bytes().contains(&b'/') {
        program.to_owned()
    } else {
        env::split_paths(&env::var_os("PATH").unwrap_or(":/bin:/usr/bin".into()))
            .map(|folder| folder.join(program))
            .find(is_runnable)?
    };
    std::path::absolute(path).ok()
}

pub fn Tcl_FindExecutable(program: Option<&[u8]>) {
    crate::prepare_process();
    if let Some(program) = program {
        let path = locate(Path::new(OsStr::from_bytes(program))).unwrap_or_default();
        set_executable(&from_system(path.as_os_str().as_bytes()).into());
    }
}

pub fn Tcl_GetNameOfExecutable() -> *const std::ffi::c_char {
    static LATEST: Mutex<Option<CString>> = Mutex::new(None);
    let name = CString::new(executable().bytes()).ok().filter(|name| !name.is_empty());
    let mut latest = locked(&LATEST);
    if *latest != name {
        *latest = name;
    }
    latest.as_ref().map_or(ptr::null(), |name| name.as_ptr())
}

type InitProc = extern "C" fn(Pointer) -> i32;

struct Host(InitProc);

impl Application for Host {
    fn init(&mut self, interp: &Interp) -> TclResult<()> {
        let handle = Handle::of(interp);
        handle.call(|| (self.0)(handle.pointer())).map(drop)
    }
}

pub fn Tcl_MainEx(arguments: Vec<&[u8]>, init: InitProc, interp: &Interp) {
    Tcl_FindExecutable(arguments.first().copied());
    let arguments: Vec<Value> = arguments.iter().map(|argument| from_system(argument).into()).collect();
    let interp = interp.downgrade().upgrade().expect("the interpreter is not being destroyed");
    shell::main(&interp, &arguments, &mut Host(init))
}

pub fn Tcl_Main(arguments: Vec<&[u8]>, init: InitProc) {
    // SAFETY: the interpreter is new.
    Tcl_MainEx(arguments, init, unsafe { FromC::from_c(Tcl_CreateInterp()) });
}

pub fn Tcl_SetMainLoop(main_loop: Option<extern "C" fn()>) {
    shell::set_main_loop(main_loop.map(|run| Rc::new(move || run()) as _));
}

pub fn Tcl_SetStartupScript(path: Option<Value>, encoding: Option<&[u8]>) {
    shell::set_startup_script(path.map(|path| StartupScript { path, encoding: encoding.map(Value::boxed_text) }));
}

pub fn Tcl_GetStartupScript(encoding: Out<*const u8>) -> Option<Held> {
    let mut script = shell::startup_script();
    encoding.set(
        script.as_mut().and_then(|script| script.encoding.as_mut()).map_or(ptr::null(), |name| Held::by(name).text()),
    );
    let path = script.as_mut().map(|script| Held::by(&mut script.path));
    // This keeps the boxed values.
    shell::set_startup_script(script);
    path
}

pub fn Tcl_SourceRCFile(interp: &Interp) {
    shell::source_rc_file(interp);
}
