//! The commands `file`, `glob`, `cd` and `pwd`.

mod change;
mod glob;
mod inspect;
mod temporary;

use pinion_interp::{Builtin, Interp, TclResult};
use pinion_value::Value;

use super::{Kind, path};
use crate::channel;

const TRANSFER_USAGE: &str = "?-option value ...? source ?source ...? target";

/// Declares a command that safe interpreters must not have.
const fn guarded(name: &'static str, usage: &'static str, function: fn(&Interp, &[Value]) -> TclResult) -> Builtin {
    Builtin::new(name, usage, function).unsafe_command()
}

pub const COMMANDS: &[Builtin] = &[
    guarded("cd", "?dirName?", change_directory),
    guarded("glob", "?switches? ?pattern ...?", glob::glob),
    guarded("pwd", "", |_, _| Ok(super::working_directory()?)),
];

pub const FILE_SUBCOMMANDS: &[Builtin] = &[
    guarded("atime", "name ?time?", inspect::access_time),
    guarded("attributes", "name ?-option value ...?", inspect::attributes),
    Builtin::new("channels", "?pattern?", |interp, words| Ok(channel::names(interp, words.get(1)))),
    guarded("copy", TRANSFER_USAGE, change::copy).unchecked(),
    guarded("delete", "?-force? ?--? ?name ...?", change::delete),
    guarded("dirname", "name", |_, words| Ok(path::dirname(words[1].bytes())?)),
    guarded("executable", "name", |_, words| inspect::may(&words[1], libc::X_OK)),
    guarded("exists", "name", |_, words| inspect::may(&words[1], libc::F_OK)),
    guarded("extension", "name", |_, words| Ok(path::split_extension(words[1].bytes()).1.into())),
    guarded("isdirectory", "name", |_, words| inspect::is(&words[1], Kind::Directory)),
    guarded("isfile", "name", |_, words| inspect::is(&words[1], Kind::File)),
    Builtin::new("join", "name ?name ...?", join),
    guarded("link", "?-linktype? linkname ?target?", change::link),
    guarded("lstat", "name varName", inspect::link_stat),
    guarded("mkdir", "?name ...?", change::make_directories),
    guarded("mtime", "name ?time?", inspect::modification_time),
    guarded("nativename", "name", |_, words| Ok(path::translate(words[1].bytes())?.into())),
    guarded("normalize", "name", |_, words| Ok(super::normalize(&words[1])?)),
    guarded("owned", "name", inspect::is_owned),
    Builtin::new("pathtype", "name", path_type),
    guarded("readable", "name", |_, words| inspect::may(&words[1], libc::R_OK)),
    guarded("readlink", "name", |_, words| inspect::read_link(&words[1])),
    guarded("rename", TRANSFER_USAGE, change::rename).unchecked(),
    guarded("rootname", "name", |_, words| Ok(path::split_extension(words[1].bytes()).0.into())),
    Builtin::new("separator", "?name?", inspect::separator),
    guarded("size", "name", |_, words| Ok(super::stat(&words[1])?.size.into())),
    Builtin::new("split", "name", |_, words| Ok(path::split(words[1].bytes()).into())),
    guarded("stat", "name varName", inspect::stat),
    Builtin::new("system", "name", inspect::system),
    guarded("tail", "name", |_, words| Ok(path::tail(words[1].bytes())?)),
    guarded("tempfile", "?nameVar? ?template?", temporary::open),
    guarded("type", "name", |_, words| Ok(super::link_stat(&words[1])?.kind().name().into())),
    guarded("volumes", "", |_, _| Ok(super::volumes().into())),
    guarded("writable", "name", |_, words| inspect::may(&words[1], libc::W_OK)),
];

fn join(_: &Interp, words: &[Value]) -> TclResult {
    pinion_value::check_size(words.iter().map(|word| word.bytes().len() + 1).sum())?;
    Ok(path::join(words[1..].iter().map(Value::bytes)))
}

fn path_type(_: &Interp, words: &[Value]) -> TclResult {
    Ok(if path::is_absolute(words[1].bytes()) { "absolute" } else { "relative" }.into())
}

fn change_directory(_: &Interp, words: &[Value]) -> TclResult {
    let name = words.get(1).cloned().unwrap_or_else(|| "~".into());
    path::translate(name.bytes())?;
    super::change_directory(&name)
        .map_err(|errno| errno.error(format_args!("couldn't change working directory to \"{name}\"")))?;
    Ok(Value::empty())
}
