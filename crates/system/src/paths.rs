//! Opening the files that scripts name.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::rc::Rc;

use pinion_interp::{Interp, TclResult};
use pinion_value::{Error, Value};

use crate::channel::Channel;
use crate::channel::file::{OpenMode, open_native};
use crate::encoding;

pub fn native_path(name: &Value) -> Result<PathBuf, Error> {
    Ok(OsStr::from_bytes(&encoding::to_system(name.bytes())).into())
}

pub fn open(
    _: Option<&Interp>,
    name: &Value,
    mode: OpenMode,
    permissions: u32,
) -> TclResult<Rc<Channel>> {
    open_native(&native_path(name)?, mode, permissions)
        .map_err(|errno| errno.error(format!("couldn't open \"{name}\"")).into())
}
