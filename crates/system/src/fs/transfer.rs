//! Creates, copies, moves and deletes files and trees, within one file system or between two.

use std::rc::Rc;

use pinion_interp::Interp;
use pinion_value::{Error, Value};

use super::{Failure, Filesystem, Filter, Stat, glob, owner, path};
use crate::channel::file::OpenMode;
use crate::channel::{Channel, IoResult, Mask};
use crate::posix::Errno;

const BLOCK: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Copy,
    Rename,
}

impl Action {
    pub(super) fn verb(self) -> &'static str {
        if self == Action::Copy { "copying" } else { "renaming" }
    }
}

/// Creates a directory, and those that lead to it.
pub(crate) fn create_directories(name: &Value) -> Result<(), Error> {
    let failure = |name: &Value, errno: Errno| errno.error(format_args!("can't create directory \"{name}\""));
    owner(name)?;
    if name.is_empty() {
        return Err(failure(name, Errno::ENOENT));
    }
    let mut reached = Value::empty();
    for part in path::split(name.bytes()) {
        reached = path::join([reached.bytes(), part.bytes()]);
        let filesystem = owner(&reached)?;
        let outcome = match filesystem.stat(&reached) {
            Ok(stat) if stat.is_directory() => Ok(()),
            Ok(_) => Err(Errno::EEXIST),
            // Another process may create it first.
            Err(Errno::ENOENT) => filesystem
                .create_directory(&reached)
                .or_else(|errno| if errno == Errno::EEXIST { Ok(()) } else { Err(errno) }),
            Err(errno) => Err(errno),
        };
        outcome.map_err(|errno| failure(&reached, errno))?;
    }
    Ok(())
}

/// Removes a directory, having left it if it holds the working directory.
pub fn remove_directory(filesystem: &dyn Filesystem, name: &Value, recursive: bool) -> Result<(), Failure> {
    if recursive
        && let (Ok(doomed), Ok(current)) = (super::normalize(name), super::working_directory())
        && path::child(current.bytes(), b"").bytes().starts_with(path::child(doomed.bytes(), b"").bytes())
        && let Ok(parent) = path::dirname(doomed.bytes())
    {
        super::change_directory(&parent)?;
        return filesystem.remove_directory(&doomed, true);
    }
    filesystem.remove_directory(name, recursive)
}

/// A file that does not exist counts as deleted.
pub fn delete(name: &Value, force: bool) -> Result<(), Error> {
    let filesystem = owner(name)?;
    let outcome = match filesystem.link_stat(name) {
        Ok(stat) if stat.is_directory() => remove_directory(&*filesystem, name, force),
        found => found.and_then(|_| filesystem.delete_file(name)).map_err(Failure::from),
    };
    match outcome {
        Ok(()) | Err(Failure { errno: Errno::ENOENT, culprit: None }) => Ok(()),
        Err(Failure { errno: Errno::EEXIST, .. }) if !force => {
            Err(Error::new(format!("error deleting \"{name}\": directory not empty")).with_code(Errno::EEXIST.code()))
        }
        Err(Failure { errno, culprit }) => {
            Err(errno.error(format_args!("error deleting \"{}\"", culprit.as_ref().unwrap_or(name))))
        }
    }
}

/// Copies or moves one file or tree to exactly the name `target`.
pub fn transfer(
    interp: Option<&Interp>,
    action: Action,
    source: &Value,
    target: &Value,
    force: bool,
) -> Result<(), Error> {
    let (from, to) = (owner(source)?, owner(target)?);
    let attempt = format!("error {} \"{source}\"", action.verb());
    let is_same = |one: &Value, other| super::normalize(one).ok() == super::normalize(other).ok();
    let failure = |Failure { errno, culprit }| match culprit {
        Some(culprit) if is_same(&culprit, source) => errno.error(&attempt),
        Some(culprit) if !is_same(&culprit, target) => {
            errno.error(format_args!("{attempt} to \"{target}\": \"{culprit}\""))
        }
        _ => errno.error(format_args!("{attempt} to \"{target}\"")),
    };
    let original = from.link_stat(source).map_err(|errno| errno.error(&attempt))?;
    let is_local = Rc::ptr_eq(&from, &to);
    match to.link_stat(target) {
        Err(Errno::ENOENT) => {}
        Err(errno) => return Err(failure(errno.into())),
        Ok(_) if !force => return Err(failure(Errno::EEXIST.into())),
        Ok(old) if is_local && old.inode != 0 && (old.device, old.inode) == (original.device, original.inode) => {
            return Ok(());
        }
        Ok(old) if old.is_directory() != original.is_directory() => {
            let kind = |stat: Stat| if stat.is_directory() { "directory" } else { "file" };
            return Err(Error::new(format!(
                "can't overwrite {} \"{target}\" with {} \"{source}\"",
                kind(old),
                kind(original)
            )));
        }
        Ok(_) => {}
    }
    if action == Action::Rename && is_local {
        match from.rename(source, target) {
            Err(Errno::EXDEV) => {}
            Err(Errno::EINVAL) => {
                let reason = "trying to rename a volume or move a directory into itself";
                return Err(Error::new(format!("{attempt} to \"{target}\": {reason}")));
            }
            outcome => return outcome.map_err(|errno| failure(errno.into())),
        }
    }
    let copied = match (is_local, original.is_directory()) {
        (true, true) => from.copy_directory(source, target),
        (true, false) => from.copy_file(source, target).map_err(Failure::from),
        (false, _) => Err(Errno::EXDEV.into()),
    };
    match copied {
        Err(Failure { errno: Errno::EXDEV, .. }) => copy_through_channels(interp, &*from, source, &*to, target),
        copied => copied,
    }
    .map_err(failure)?;
    if action == Action::Copy {
        return Ok(());
    }
    if original.is_directory() {
        remove_directory(&*from, source, true)
    } else {
        from.delete_file(source).map_err(Failure::from)
    }
    .map_err(|Failure { errno, culprit }| {
        errno.error(format_args!("can't unlink \"{}\"", culprit.as_ref().unwrap_or(source)))
    })
}

fn copy_through_channels(
    interp: Option<&Interp>,
    from: &dyn Filesystem,
    source: &Value,
    to: &dyn Filesystem,
    target: &Value,
) -> Result<(), Failure> {
    let mut pending = vec![(source.clone(), target.clone())];
    while let Some((source, target)) = pending.pop() {
        let blame = |errno| Failure { errno, culprit: Some(target.clone()) };
        let stat = from.stat(&source).map_err(|errno| Failure { errno, culprit: Some(source.clone()) })?;
        if !stat.is_directory() {
            copy_contents(interp, from, &source, to, &target).map_err(|error| blame(error.errno()))?;
            // Not every file system keeps times.
            let _ = to.set_times(&target, stat.accessed, stat.modified);
            continue;
        }
        let listed = [b"*" as &[u8], b".*"].map(|pattern| from.list(interp, &source, pattern, Filter::default()));
        let mut entries = listed.into_iter().collect::<Result<Vec<_>, _>>().map_err(|_| blame(Errno::EACCES))?.concat();
        entries.retain(|entry| !matches!(glob::last_component(entry), b"." | b".."));
        entries.sort_unstable_by(|left, right| left.bytes().cmp(right.bytes()));
        entries.dedup();
        if !to.stat(&target).is_ok_and(|stat| stat.is_directory()) {
            to.create_directory(&target).map_err(blame)?;
        }
        pending.extend(
            entries.iter().map(|entry| (entry.clone(), path::child(target.bytes(), glob::last_component(entry)))),
        );
    }
    Ok(())
}

fn copy_contents(
    interp: Option<&Interp>,
    from: &dyn Filesystem,
    source: &Value,
    to: &dyn Filesystem,
    target: &Value,
) -> IoResult<()> {
    let pump = |input: &Channel, output: &Channel| -> IoResult<()> {
        input.set_binary(Mask::READ);
        output.set_binary(Mask::WRITE);
        loop {
            match input.read_bytes(BLOCK)? {
                block if block.is_empty() => return Ok(()),
                block => output.write_bytes(&block)?,
            }
        }
    };
    let input = from.open(interp, source, OpenMode::READ, 0)?;
    let creating = OpenMode::from_flags(libc::O_WRONLY | libc::O_CREAT | libc::O_TRUNC);
    let outcome = to
        .open(interp, target, creating, 0o666)
        .and_then(|output| pump(&input, &output).and(output.close(interp).map_err(Into::into)));
    outcome.and(input.close(interp).map_err(Into::into))
}
