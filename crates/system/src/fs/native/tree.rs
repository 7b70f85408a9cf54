//! Copies and removes native files and directory trees.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, FileType, Mode, Timespec, Timestamps};

use crate::fs::{Failure, Kind, Stat, from_native};
use crate::posix::Errno;

fn blame<E: Into<Errno>>(culprit: &Path) -> impl FnOnce(E) -> Failure {
    move |error| Failure { errno: error.into(), culprit: Some(from_native(culprit)) }
}

/// Everything below `top`, each directory before its contents, and whether it is a directory. The
/// list is complete before anything is changed, so a tree can be copied into itself.
fn descendants(top: &Path) -> Result<Vec<(PathBuf, bool)>, Failure> {
    let (mut found, mut unread) = (Vec::new(), vec![top.to_owned()]);
    while let Some(directory) = unread.pop() {
        for entry in fs::read_dir(&directory).map_err(blame(&directory))? {
            let entry = entry.map_err(blame(&directory))?;
            let is_directory = entry.file_type().is_ok_and(|kind| kind.is_dir());
            unread.extend(is_directory.then(|| entry.path()));
            found.push((entry.path(), is_directory));
        }
    }
    Ok(found)
}

pub fn set_times(file: &Path, accessed: i64, modified: i64) -> Result<(), Errno> {
    let time = |seconds| Timespec { tv_sec: seconds, tv_nsec: 0 };
    let times = Timestamps { last_access: time(accessed), last_modification: time(modified) };
    Ok(rustix::fs::utimensat(CWD, file, &times, AtFlags::empty())?)
}

fn copy_attributes(source: &Stat, target: &Path) -> Result<(), Errno> {
    let set_mode = |mode| fs::set_permissions(target, Permissions::from_mode(mode));
    set_mode(source.mode & 0o7777).or_else(|_| set_mode(source.mode & 0o3777))?;
    set_times(target, source.accessed, source.modified)
}

/// Copies anything but a directory. A link is copied as a link.
pub fn copy_file(source: &Path, target: &Path) -> Result<(), Errno> {
    let stat = Stat::from(fs::symlink_metadata(source)?);
    let contents = match stat.kind() {
        Kind::Directory => return Err(Errno::EISDIR),
        Kind::File => Some(File::open(source)?),
        _ => None,
    };
    match fs::remove_file(target) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
        _ => {}
    }
    if let Some(mut contents) = contents {
        let mut copy = File::options().write(true).create_new(true).mode(stat.mode & 0o777).open(target)?;
        io::copy(&mut contents, &mut copy).inspect_err(|_| drop(fs::remove_file(target)))?;
    } else if stat.kind() == Kind::Link {
        return Ok(std::os::unix::fs::symlink(fs::read_link(source)?, target)?);
    } else {
        let device = rustix::fs::lstat(source)?.st_rdev;
        rustix::fs::mknodat(CWD, target, FileType::from_raw_mode(stat.mode), Mode::from_raw_mode(stat.mode), device)?;
    }
    copy_attributes(&stat, target)
}

pub fn copy_directory(source: &Path, target: &Path) -> Result<(), Failure> {
    let contents = descendants(source)?;
    let mut directories = Vec::new();
    for (original, is_directory) in [(source.to_owned(), true)].into_iter().chain(contents) {
        let mut copy = target.to_owned();
        copy.extend(original.strip_prefix(source).into_iter().flatten());
        if is_directory {
            let stat = Stat::from(fs::metadata(&original).map_err(blame(&original))?);
            fs::create_dir(&copy).map_err(blame(&copy))?;
            directories.push((stat, copy));
        } else {
            copy_file(&original, &copy).map_err(blame(&copy))?;
        }
    }
    // Last, since the permissions may forbid writing, and writing changes the times.
    directories.iter().rev().try_for_each(|(stat, copy)| copy_attributes(stat, copy).map_err(blame(copy)))
}

/// Fails with `EEXIST` if the directory is not empty and `recursive` is false.
pub fn remove_directory(top: &Path, recursive: bool) -> Result<(), Failure> {
    match fs::remove_dir(top).map_err(Errno::from) {
        Err(Errno::ENOTEMPTY | Errno::EEXIST) if recursive => {}
        Err(Errno::ENOTEMPTY) => return Err(Errno::EEXIST.into()),
        outcome => return Ok(outcome?),
    }
    let permissions = fs::metadata(top).map_err(Errno::from)?.permissions();
    let _ = fs::set_permissions(top, Permissions::from_mode(permissions.mode() | 0o700));
    let outcome = descendants(top).and_then(|contents| {
        contents.iter().rev().try_for_each(|(file, is_directory)| {
            if *is_directory { fs::remove_dir(file) } else { fs::remove_file(file) }.map_err(blame(file))
        })?;
        fs::remove_dir(top).map_err(blame(top))
    });
    outcome.inspect_err(|_| drop(fs::set_permissions(top, permissions)))
}
