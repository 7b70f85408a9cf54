//! Files and directories, in the operating system and in virtual file systems.
//!
//! Names are values, as scripts wrote them. [`owner`] finds the [`Filesystem`] that a name belongs to,
//! and [`transfer`] builds on that what may involve two.

pub mod accounts;
pub(crate) mod commands;
pub mod glob;
mod location;
mod metadata;
mod native;
pub mod path;
mod registry;
pub mod transfer;

use std::rc::Rc;

use pinion_interp::{Interp, TclResult};
use pinion_value::{Error, Value};

pub use location::{change_directory, from_native, native_path, normalize, working_directory};
pub use metadata::{Filter, Kind, Stat};
pub use registry::{owner, register, unregister, virtual_owner, volumes};

use crate::channel::file::OpenMode;
use crate::channel::{Channel, IoError, IoResult, Mask};
use crate::posix::Errno;

const ENCODED_NUL: [u8; 2] = [0xC0, 0x80];

/// The failure of an operation on a tree.
pub struct Failure {
    pub errno: Errno,
    /// The file at fault, if it is known.
    pub culprit: Option<Value>,
}

impl From<Errno> for Failure {
    fn from(errno: Errno) -> Failure {
        Failure { errno, culprit: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkKind {
    Symbolic,
    Hard,
}

/// A file system, in the shape of `Tcl_Filesystem`. Its methods are given only names that it claims.
/// The defaults are what Tcl does when a function is absent.
pub trait Filesystem {
    /// What `file system` says: the file system's name, and perhaps a kind.
    fn describe(&self, name: &Value) -> Value;

    fn claims(&self, name: &Value) -> bool;

    fn separator(&self, _name: &Value) -> Value {
        "/".into()
    }

    /// Prefixes, such as `ftp://`, that make a name absolute.
    fn volumes(&self) -> Vec<Value> {
        Vec::new()
    }

    fn stat(&self, name: &Value) -> Result<Stat, Errno>;

    /// Describes a link itself.
    fn link_stat(&self, name: &Value) -> Result<Stat, Errno> {
        self.stat(name)
    }

    /// `mode` is that of the system call `access`.
    fn access(&self, name: &Value, mode: i32) -> Result<(), Errno>;

    /// The caller sees to `seeks_to_end` and `is_binary`.
    fn open(&self, interp: Option<&Interp>, name: &Value, mode: OpenMode, permissions: u32) -> IoResult<Rc<Channel>>;

    /// All the bytes of a file.
    fn read(&self, interp: Option<&Interp>, name: &Value) -> Result<Vec<u8>, Errno> {
        let channel = self.open(interp, name, OpenMode::READ, 0).map_err(|error| error.errno())?;
        channel.set_binary(Mask::READ);
        let contents = channel.read_bytes(usize::MAX).map_err(|error| error.errno());
        channel.close(interp).map_err(|_| Errno::EIO).and(contents)
    }

    /// The entries that match the pattern, each as [`path::child`] of `directory`.
    fn list(
        &self,
        interp: Option<&Interp>,
        directory: &Value,
        pattern: &[u8],
        filter: Filter,
    ) -> Result<Vec<Value>, Error>;

    /// Whether a listing would hold this file.
    fn exists(&self, interp: Option<&Interp>, name: &Value, filter: Filter) -> Result<bool, Error>;

    /// The matching places in `directory`, which may belong to anyone, where this file system is mounted.
    fn mounts(&self, _directory: &Value, _pattern: &[u8]) -> Vec<Value> {
        Vec::new()
    }

    fn set_times(&self, _name: &Value, _accessed: i64, _modified: i64) -> Result<(), Errno> {
        Err(Errno::ENOENT)
    }

    fn read_link(&self, _name: &Value) -> Result<Value, Errno> {
        Err(Errno::ENOENT)
    }

    fn create_link(&self, _name: &Value, _target: &Value, _kind: LinkKind) -> Result<(), Errno> {
        Err(Errno::ENOENT)
    }

    /// With their dashes. The other methods take a position in this list.
    fn attribute_names(&self, _name: &Value) -> Result<Vec<Value>, Errno> {
        Ok(Vec::new())
    }

    fn attribute(&self, _interp: Option<&Interp>, name: &Value, _index: usize) -> Result<Value, Error> {
        Err(unreadable(name, Errno::ENOENT))
    }

    fn set_attribute(
        &self,
        _interp: Option<&Interp>,
        name: &Value,
        _index: usize,
        _value: &Value,
    ) -> Result<(), Error> {
        Err(unreadable(name, Errno::ENOENT))
    }

    fn create_directory(&self, _name: &Value) -> Result<(), Errno> {
        Err(Errno::ENOENT)
    }

    /// Fails with `EEXIST` if the directory is not empty and `recursive` is false.
    fn remove_directory(&self, _name: &Value, _recursive: bool) -> Result<(), Failure> {
        Err(Errno::ENOENT.into())
    }

    fn delete_file(&self, _name: &Value) -> Result<(), Errno> {
        Err(Errno::ENOENT)
    }

    /// After `EXDEV` from this or the next two, the work is done through channels.
    fn copy_file(&self, _source: &Value, _target: &Value) -> Result<(), Errno> {
        Err(Errno::EXDEV)
    }

    fn copy_directory(&self, _source: &Value, _target: &Value) -> Result<(), Failure> {
        Err(Errno::EXDEV.into())
    }

    fn rename(&self, _source: &Value, _target: &Value) -> Result<(), Errno> {
        Err(Errno::EXDEV)
    }

    /// Checks that a directory can be the working directory. The caller remembers it.
    fn change_directory(&self, name: &Value) -> Result<(), Errno> {
        if self.stat(name)?.is_directory() { self.access(name, libc::R_OK) } else { Err(Errno::ENOTDIR) }
    }
}

fn unreadable(name: &Value, errno: Errno) -> Error {
    errno.error(format_args!("could not read \"{name}\""))
}

/// Describes a file, following links.
pub fn stat(name: &Value) -> Result<Stat, Error> {
    owner(name)?.stat(name).map_err(|errno| unreadable(name, errno))
}

/// Describes a file, or a link itself.
pub fn link_stat(name: &Value) -> Result<Stat, Error> {
    owner(name)?.link_stat(name).map_err(|errno| unreadable(name, errno))
}

/// Opens a file in whichever file system holds it.
pub fn open(interp: Option<&Interp>, name: &Value, mode: OpenMode, permissions: u32) -> TclResult<Rc<Channel>> {
    let failure = |error: IoError| error.during(format_args!("couldn't open \"{name}\""));
    if name.bytes().windows(2).any(|pair| pair == ENCODED_NUL) {
        let message = format!("couldn't open \"{name}\": filename is invalid on this platform");
        return Err(Error::new(message).into());
    }
    owner(name)?.open(interp, name, mode, permissions).map_err(failure)
}
