//! The subcommands of `file` that ask about a file, or set its times and attributes.

use std::rc::Rc;

use pinion_interp::{Interp, TclResult, VarName};
use pinion_value::choice::choose;
use pinion_value::{Error, Value};

use crate::fs::{self, Filesystem, Kind, Stat, owner};

pub fn may(name: &Value, access: i32) -> TclResult {
    Ok(owner(name).is_ok_and(|filesystem| filesystem.access(name, access).is_ok()).into())
}

fn satisfies(name: &Value, condition: impl FnOnce(Stat) -> bool) -> TclResult {
    Ok(owner(name).is_ok_and(|filesystem| filesystem.stat(name).is_ok_and(condition)).into())
}

pub fn is(name: &Value, kind: Kind) -> TclResult {
    satisfies(name, |stat| stat.kind() == kind)
}

pub fn is_owned(_: &Interp, words: &[Value]) -> TclResult {
    satisfies(&words[1], |stat| stat.user == rustix::process::geteuid().as_raw())
}

pub fn read_link(name: &Value) -> TclResult {
    Ok(owner(name)?.read_link(name).map_err(|errno| errno.error(format_args!("could not read link \"{name}\"")))?)
}

fn time(words: &[Value], what: &str, field: fn(&mut Stat) -> &mut i64) -> TclResult {
    let name = &words[1];
    let mut stat = fs::stat(name)?;
    if let Some(time) = words.get(2) {
        *field(&mut stat) = time.as_int()?;
        let outcome = owner(name)?.set_times(name, stat.accessed, stat.modified);
        outcome.map_err(|errno| errno.error(format_args!("could not set {what} time for file \"{name}\"")))?;
        stat = fs::stat(name)?;
    }
    Ok((*field(&mut stat)).into())
}

pub fn access_time(_: &Interp, words: &[Value]) -> TclResult {
    time(words, "access", |stat| &mut stat.accessed)
}

pub fn modification_time(_: &Interp, words: &[Value]) -> TclResult {
    time(words, "modification", |stat| &mut stat.modified)
}

fn store(interp: &Interp, array: &Value, stat: Stat) -> TclResult {
    let fields: [(&str, Value); 13] = [
        ("dev", stat.device.into()),
        ("ino", stat.inode.into()),
        ("nlink", stat.links.into()),
        ("uid", stat.user.into()),
        ("gid", stat.group.into()),
        ("size", stat.size.into()),
        ("blocks", stat.blocks.into()),
        ("blksize", stat.block_size.into()),
        ("atime", stat.accessed.into()),
        ("mtime", stat.modified.into()),
        ("ctime", stat.changed.into()),
        ("mode", stat.mode.into()),
        ("type", stat.kind().name().into()),
    ];
    for (field, value) in fields {
        let element = VarName::element(array, field);
        element.check_can_be_set()?;
        interp.set_var(element, value)?;
    }
    Ok(Value::empty())
}

pub fn stat(interp: &Interp, words: &[Value]) -> TclResult {
    store(interp, &words[2], fs::stat(&words[1])?)
}

pub fn link_stat(interp: &Interp, words: &[Value]) -> TclResult {
    store(interp, &words[2], fs::link_stat(&words[1])?)
}

/// The file system of a name, without looking at any user that it mentions.
fn recognize(name: &Value) -> Result<Rc<dyn Filesystem>, Error> {
    if name.is_empty() {
        return Err(Error::new("unrecognised path").with_code(["TCL", "LOOKUP", "FILESYSTEM", ""]));
    }
    Ok(fs::virtual_owner(name).unwrap_or_else(fs::registry::native))
}

pub fn separator(_: &Interp, words: &[Value]) -> TclResult {
    words.get(1).map_or(Ok("/".into()), |name| Ok(recognize(name)?.separator(name)))
}

pub fn system(_: &Interp, words: &[Value]) -> TclResult {
    Ok(recognize(&words[1])?.describe(&words[1]))
}

pub fn attributes(interp: &Interp, words: &[Value]) -> TclResult {
    let (name, arguments) = (&words[1], &words[2..]);
    let filesystem = owner(name)?;
    let names = filesystem.attribute_names(name).map_err(|errno| fs::unreadable(name, errno))?;
    let find = |option: &Value| {
        if names.is_empty() {
            let message = format!("bad option \"{option}\", there are no file attributes in this filesystem.");
            return Err(Error::new(message).with_code(["TCL", "OPERATION", "FATTR", "NONE"]));
        }
        choose(option.bytes(), names.iter().map(Value::bytes), "option", false)
    };
    if let [option] = arguments {
        return Ok(filesystem.attribute(Some(interp), name, find(option)?)?);
    }
    for pair in arguments.chunks(2) {
        let index = find(&pair[0])?;
        let value = pair.get(1).ok_or_else(|| {
            Error::new(format!("value for \"{}\" missing", pair[0])).with_code(["TCL", "OPERATION", "FATTR", "NOVALUE"])
        })?;
        filesystem.set_attribute(Some(interp), name, index, value)?;
    }
    let mut listing = Vec::new();
    for (index, option) in names.iter().enumerate().filter(|_| arguments.is_empty()) {
        listing.extend([option.clone(), filesystem.attribute(Some(interp), name, index)?]);
    }
    Ok(listing.into())
}
