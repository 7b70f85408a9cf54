//! Lists the entries of native directories that match a pattern.

use std::ffi::CStr;
use std::os::fd::BorrowedFd;

use pinion_value::text::glob;
use pinion_value::{Error, Value};
use rustix::fs::{Access, AtFlags, CWD, Dir, Mode, OFlags};
use rustix::path::Arg;

use crate::encoding;
use crate::fs::{Filter, Kind, native_path, path};
use crate::posix::Errno;

/// Whether the file exists and passes the filter, hiddenness aside. `listed` is the kind that its
/// directory gave, which usually saves asking.
fn passes(directory: BorrowedFd, file: &CStr, listed: Kind, filter: Filter) -> bool {
    let mode = |flags| rustix::fs::statat(directory, file, flags).map(|stat| stat.st_mode);
    let may = |property, access| {
        !filter.demands(property) || rustix::fs::accessat(directory, file, access, AtFlags::empty()).is_ok()
    };
    let kind = match listed {
        Kind::Unknown => mode(AtFlags::SYMLINK_NOFOLLOW).map(Kind::of_mode),
        known => Ok(known),
    };
    let is_wanted = |kind| {
        filter.admits(kind)
            || (kind == Kind::Link && mode(AtFlags::empty()).is_ok_and(|mode| filter.admits(Kind::of_mode(mode))))
    };
    kind.is_ok_and(is_wanted)
        && (!filter.demands(Filter::READ_ONLY) || mode(AtFlags::empty()).is_ok_and(|mode| mode & 0o222 == 0))
        && may(Filter::READABLE, Access::READ_OK)
        && may(Filter::WRITABLE, Access::WRITE_OK)
        && may(Filter::EXECUTABLE, Access::EXEC_OK)
}

pub fn exists(name: &Value, filter: Filter) -> Result<bool, Error> {
    let is_hidden = || path::components(name.bytes()).1.next_back().is_some_and(|tail| tail[0] == b'.');
    let found = native_path(name)?.into_with_c_str(|file| Ok(passes(CWD, file, Kind::Unknown, filter)));
    Ok(found == Ok(true) && (!filter.demands(Filter::HIDDEN) || is_hidden()))
}

pub fn list(directory: &Value, pattern: &[u8], filter: Filter) -> Result<Vec<Value>, Error> {
    let location = if directory.is_empty() { ".".into() } else { native_path(directory)? };
    let unreadable = |error| {
        Errno::from(error).error(format_args!("couldn't read directory \"{}\"", path::child(directory.bytes(), b"")))
    };
    let handle = match rustix::fs::open(&location, OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty()) {
        Err(_) if !location.is_dir() => return Ok(Vec::new()),
        opened => opened.map_err(unreadable)?,
    };
    let wants_hidden = filter.demands(Filter::HIDDEN) || pattern.starts_with(b".") || pattern.starts_with(b"\\.");
    // Of a directory that may be read but not searched, tclsh can tell the names but not the kinds.
    if filter.kinds != 0 && rustix::fs::accessat(&handle, c".", Access::EXEC_OK, AtFlags::empty()).is_err() {
        return Ok(Vec::new());
    }
    let (system, mut entries, mut found) = (encoding::system(), Dir::new(handle).map_err(unreadable)?, Vec::new());
    while let Some(Ok(entry)) = entries.read() {
        let name = system.decode_all(entry.file_name().to_bytes());
        if name.starts_with(b".") == wants_hidden
            && glob::matches(pattern, &name, false)
            && passes(
                entries.fd().map_err(unreadable)?,
                entry.file_name(),
                Kind::of_mode(entry.file_type().as_raw_mode()),
                filter,
            )
        {
            found.push(path::child(directory.bytes(), &name));
        }
    }
    Ok(found)
}
