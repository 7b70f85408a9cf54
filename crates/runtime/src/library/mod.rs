//! The script library, which is compiled in. Nothing of it is parsed before it is used.
//!
//! [`init`] defines the few procedures of auto-loading. They load the rest through the command `::tcl::Library`.
//! The folder that `tcl_library` names need not exist: it only anchors the search for installed packages.

mod scripts;

use std::rc::Rc;

use pinion_interp::location::Origin;
use pinion_interp::{Action, Builtin, Exception, Interp, Procedure, TclResult, Value, VarName, message};
use pinion_system::{env, fs};
use pinion_value::List;

use crate::package;
use scripts::{PROCEDURES, SCRIPTS, Trigger};

pub const DEFAULT_FOLDER: &str = "/usr/share/tcltk/tcl8.6";

static COMMANDS: &[Builtin] = &[Builtin::new("Library", "operation ?arg ...?", library)];

static OPERATIONS: &[Builtin] = &[
    Builtin::new("index", "", index),
    Builtin::new("init", "", |interp, _| init(interp).map(Value::from)),
    Builtin::new("invoke", "command ?arg ...?", invoke),
    Builtin::new("packages", "", packages),
    Builtin::new("source", "name", source),
];

pub(crate) fn install(interp: &Interp) {
    interp.define_builtins("::tcl", COMMANDS);
}

/// Sets up auto-loading and the search for packages, as `Tcl_Init` does.
pub fn init(interp: &Interp) -> TclResult<()> {
    for procedure in PROCEDURES {
        let [parameters, body] = [procedure.parameters, procedure.body].map(|text| Value::from(text.as_bytes()));
        let definition = Procedure::new(&parameters, &body, Origin::default())?;
        interp.define(procedure.name, Action::Procedure(Rc::new(definition)));
    }
    package::set_unknown_handler(interp, "::tcl::tm::UnknownHandler ::tclPkgUnknown".into());
    // A safe interpreter must not learn of any folder.
    if interp.is_safe() { adopt_math_functions(interp) } else { set_search_path(interp) }
}

/// tclsh's library defines these two, in place of a safe interpreter's aliases for its parent's.
fn adopt_math_functions(interp: &Interp) -> TclResult<()> {
    for name in ["::tcl::mathfunc::min", "::tcl::mathfunc::max"].map(Value::from) {
        let original = interp.parent().and_then(|parent| parent.find_command(&name));
        if let Some(action @ Action::Builtin(_)) = original.map(|command| command.action()) {
            interp.define(name, action);
        }
    }
    Ok(())
}

/// A global variable, unless it is unset.
fn global(interp: &Interp, name: &str) -> Option<Value> {
    let name = VarName::from(name).global();
    interp.var_exists(&name).then(|| interp.get_var(name).ok())?
}

fn from_environment(name: &str) -> Option<Value> {
    env::get(name.as_bytes()).map(Value::from)
}

fn set_search_path(interp: &Interp) -> TclResult<()> {
    let holds_library = |folder: &Value| fs::stat(&message!(folder, "/init.tcl")).is_ok();
    let library = global(interp, "tcl_library")
        .or_else(|| from_environment("TCL_LIBRARY").filter(holds_library))
        .unwrap_or_else(|| DEFAULT_FOLDER.into());
    let parent = library.bytes().iter().rposition(|&byte| byte == b'/').map(|end| &library.bytes()[..end.max(1)]);
    let standard = [library.clone(), parent.unwrap_or(b".").into(), "/usr/lib".into()];
    let installed = global(interp, "tcl_pkgPath").unwrap_or_default().as_list()?;

    let given = global(interp, "auto_path").or_else(|| from_environment("TCLLIBPATH"));
    let mut path = given.and_then(|given| given.as_list().ok()).unwrap_or_default();
    for folder in standard.iter().chain(&installed) {
        if !path.contains(folder) {
            path.push(folder.clone());
        }
    }
    interp.set_var("::tcl_library", library)?;
    interp.set_var("::auto_path", path)?;
    Ok(())
}

fn library(interp: &Interp, words: &[Value]) -> TclResult {
    let names = OPERATIONS.iter().map(|operation| operation.name);
    let position = pinion_value::choice::choose(words[1].bytes(), names, "operation", true)?;
    OPERATIONS[position].call(interp, &words[1..])
}

/// The library's entries for `auto_index`.
fn index(_: &Interp, _: &[Value]) -> TclResult {
    let mut entries = List::new();
    for script in SCRIPTS {
        if let Trigger::Commands(commands) = script.trigger {
            let loader = message!("::tcl::Library source ", script.name);
            entries.extend(commands.iter().flat_map(|&command| [command.into(), loader.clone()]));
        }
    }
    Ok(entries.into())
}

/// `unknown` ends with a tail call of this, and so leaves no trace in `info level` or `errorInfo`.
fn invoke(interp: &Interp, words: &[Value]) -> TclResult {
    interp.invoke(&words[1..]).map_err(|mut exception| {
        exception.set_logged(exception.is_error());
        exception
    })
}

/// The names and versions of the library's packages.
fn packages(_: &Interp, _: &[Value]) -> TclResult {
    let packages = SCRIPTS.iter().filter_map(|script| match script.trigger {
        Trigger::Package(version) => Some([script.name, version]),
        _ => None,
    });
    Ok(Value::list(packages.flatten()))
}

fn source(interp: &Interp, words: &[Value]) -> TclResult {
    let name = &words[1];
    let Some(script) = SCRIPTS.iter().find(|script| name == script.name) else {
        return Err(Exception::error(message!("no built-in script is named \"", name, "\"")));
    };
    let result = interp.at_global_level(|| interp.eval_direct(&script.text.into(), None));
    result.map(|_| Value::empty()).map_err(|error| error.in_script("built-in script \"", name, usize::MAX, "\""))
}
