//! The `pkgconfig` commands, through which Tcl and its extensions tell how they were built.

use pinion_interp::{Action, Builtin, Exception, Interp, TclResult, Value, message};
use pinion_value::Dict;

use crate::library::DEFAULT_FOLDER;

static COMMANDS: &[Builtin] = &[Builtin::new("pkgconfig", "", |_, words| query(&core_settings(), words)).unchecked()];

/// The version is that of the zlib whose interface the compressor follows.
const ZLIB_COMMANDS: &[Builtin] = &[Builtin::new("pkgconfig", "subcommand ?arg?", |_, words| {
    query(&Dict::from_pairs(&["zlibVersion".into(), "1.3.0".into()]), words)
})
.unchecked()];

pub(crate) fn install(interp: &Interp) {
    interp.define_builtins("::tcl", COMMANDS);
    interp.define_builtins("::zlib", ZLIB_COMMANDS);
}

/// Makes the command `::PACKAGE::pkgconfig`.
pub fn register(interp: &Interp, package: &Value, settings: Dict) {
    let handler = move |_: &Interp, words: &[Value]| query(&settings, words);
    interp.define(message!("::", package, "::pkgconfig"), Action::handler(handler));
}

/// Those of Debian's build, since scripts use them to find what is installed beside Tcl.
fn core_settings() -> Dict {
    let flags = [
        ("debug", 0),
        ("threaded", 1),
        ("profiled", 0),
        ("64bit", 0),
        ("optimized", 1),
        ("mem_debug", 0),
        ("compile_debug", 0),
        ("compile_stats", 0),
    ];
    let folders = [
        ("libdir", "/usr/lib/x86_64-linux-gnu"),
        ("bindir", "/usr/bin"),
        ("scriptdir", DEFAULT_FOLDER),
        ("includedir", "/usr/include/tcl8.6"),
        ("docdir", "/usr/share/man"),
    ];
    let folders = ["runtime", "install"]
        .into_iter()
        .flat_map(|time| folders.map(|(name, folder)| (message!(name, ",", time), folder.into())));
    flags.into_iter().map(|(name, flag)| (name.into(), flag.into())).chain(folders).collect()
}

fn query(settings: &Dict, words: &[Value]) -> TclResult {
    if !matches!(words.len(), 2 | 3) {
        return Err(Exception::usage(&words[..1], "subcommand ?arg?"));
    }
    let is_get = words[1].as_option(&[("get", true), ("list", false)], "subcommand")?;
    match (is_get, words.get(2)) {
        (true, Some(key)) => settings.get(key).cloned().ok_or_else(|| {
            Exception::error("key not known").with_code(["TCL".into(), "LOOKUP".into(), "CONFIG".into(), key.clone()])
        }),
        (true, None) => Err(Exception::usage(&[words[0].clone(), "get".into()], "key")),
        (false, Some(_)) => Err(Exception::usage(&[words[0].clone(), "list".into()], "")),
        (false, None) => Ok(settings.keys().cloned().collect()),
    }
}
