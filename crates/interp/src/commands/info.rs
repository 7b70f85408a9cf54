//! `info`. Other families add the subcommands that tell of their own things.

use std::cell::RefCell;
use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

use pinion_value::{Value, text};

use super::{info_frame, info_names};
use crate::{Builtin, Exception, Interp, Procedure, TclResult, VarName, message};

pub(super) static SUBCOMMANDS: &[Builtin] = &[
    Builtin::new("args", "procname", args),
    Builtin::new("body", "procname", |interp, words| Ok(procedure(interp, &words[1])?.body.bytes().into())),
    Builtin::new("cmdcount", "", |interp, _| Ok(interp.command_count().into())),
    Builtin::new("commands", "?pattern?", info_names::commands),
    Builtin::new("complete", "command", complete),
    Builtin::new("default", "procname arg varname", default),
    Builtin::new("errorstack", "?interp?", error_stack),
    Builtin::new("exists", "varName", |interp, words| Ok(interp.var_exists(&words[1]).into())),
    Builtin::new("frame", "?number?", info_frame::frame),
    Builtin::new("functions", "?pattern?", info_names::functions),
    Builtin::new("globals", "?pattern?", info_names::globals),
    Builtin::new("hostname", "", |_, _| Ok(text::from_utf8(rustix::system::uname().nodename().to_bytes()).into())),
    Builtin::new("level", "?number?", level),
    Builtin::new("library", "", library),
    Builtin::new("locals", "?pattern?", info_names::locals),
    Builtin::new("nameofexecutable", "", |_, _| Ok(executable())),
    Builtin::new("patchlevel", "", |interp, _| interp.get_var(VarName::whole("tcl_patchLevel").global())),
    Builtin::new("procs", "?pattern?", info_names::procs),
    Builtin::new("script", "?filename?", script),
    Builtin::new("sharedlibextension", "", |_, _| Ok(std::env::consts::DLL_SUFFIX.into())),
    Builtin::new("tclversion", "", |interp, _| interp.get_var(VarName::whole("tcl_version").global())),
    Builtin::new("vars", "?pattern?", info_names::vars),
];

fn procedure(interp: &Interp, name: &Value) -> TclResult<Rc<Procedure>> {
    let procedure = interp.find_command(name).and_then(|command| command.procedure());
    procedure.ok_or_else(|| Exception::lookup(message!("\"", name, "\" isn't a procedure"), "PROCEDURE", name))
}

fn args(interp: &Interp, words: &[Value]) -> TclResult {
    Ok(Value::list(procedure(interp, &words[1])?.parameters.iter().map(|parameter| &parameter.name)))
}

fn complete(interp: &Interp, words: &[Value]) -> TclResult {
    let script = words[1].bytes();
    interp.with_stack_to_parse(script, || Ok(pinion_syntax::is_complete(script).into()))
}

fn default(interp: &Interp, words: &[Value]) -> TclResult {
    let (procedure, name) = (procedure(interp, &words[1])?, &words[2]);
    let parameter = procedure.parameters.iter().find(|parameter| parameter.name == *name).ok_or_else(|| {
        let message = message!("procedure \"", &words[1], "\" doesn't have an argument \"", name, "\"");
        Exception::lookup(message, "ARGUMENT", name)
    })?;
    interp.set_var(&words[3], parameter.default.clone().unwrap_or_default())?;
    Ok(parameter.default.is_some().into())
}

fn error_stack(interp: &Interp, words: &[Value]) -> TclResult {
    Ok(interp.descendant(&words.get(1).cloned().unwrap_or_default())?.error_stack())
}

fn level(interp: &Interp, words: &[Value]) -> TclResult {
    let current = interp.frame();
    let Some(word) = words.get(1) else { return Ok(current.level().into()) };
    let number = i64::from(word.as_i32()?);
    let level = if number > 0 { number } else { number + i64::from(current.level()) };
    match current.at_level(level).filter(|_| level > 0) {
        Some(frame) => Ok(frame.words().into()),
        None => Err(Exception::lookup(message!("bad level \"", word, "\""), "STACK_LEVEL", word)),
    }
}

fn library(interp: &Interp, _: &[Value]) -> TclResult {
    let name = Value::from("tcl_library");
    interp
        .get_var(VarName::whole(&name).global())
        .map_err(|_| Exception::lookup("no library has been specified for Tcl", "VARIABLE", &name))
}

#[derive(Default)]
struct ScriptPath(RefCell<Value>);

impl Interp {
    /// Sets what `info script` reports, and returns what it did.
    pub fn replace_script_path(&self, path: Value) -> Value {
        self.extension::<ScriptPath>().0.replace(path)
    }

    pub fn script_path(&self) -> Value {
        self.extension::<ScriptPath>().0.borrow().clone()
    }
}

fn script(interp: &Interp, words: &[Value]) -> TclResult {
    if let Some(path) = words.get(1) {
        interp.replace_script_path(path.clone());
    }
    Ok(interp.script_path())
}

static EXECUTABLE: Mutex<Option<Vec<u8>>> = Mutex::new(None);

/// The path of the running program, as the host has set it or else as the system tells it.
pub fn executable() -> Value {
    let from_system =
        || text::from_utf8(std::env::current_exe().unwrap_or_default().as_os_str().as_bytes()).into_owned();
    EXECUTABLE.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(from_system)[..].into()
}

pub fn set_executable(path: &Value) {
    *EXECUTABLE.lock().unwrap_or_else(PoisonError::into_inner) = Some(path.bytes().to_vec());
}
