//! The operating system's files.

mod attributes;
mod listing;
mod tree;

use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use pinion_interp::Interp;
use pinion_value::{Error, Value};
use rustix::fs::Access;

use super::{Failure, Filesystem, Filter, LinkKind, Stat, from_native, native_path};
use crate::channel::file::{OpenMode, open_native};
use crate::channel::{Channel, IoResult};
use crate::posix::Errno;

pub(super) struct Native;

fn locate(name: &Value) -> Result<PathBuf, Errno> {
    native_path(name).map_err(|_| Errno::ENOENT)
}

impl Filesystem for Native {
    fn describe(&self, _: &Value) -> Value {
        "native".into()
    }

    fn claims(&self, _: &Value) -> bool {
        true
    }

    fn stat(&self, name: &Value) -> Result<Stat, Errno> {
        Ok(fs::metadata(locate(name)?)?.into())
    }

    fn link_stat(&self, name: &Value) -> Result<Stat, Errno> {
        Ok(fs::symlink_metadata(locate(name)?)?.into())
    }

    fn access(&self, name: &Value, mode: i32) -> Result<(), Errno> {
        Ok(rustix::fs::access(locate(name)?, Access::from_bits_truncate(mode as _))?)
    }

    fn open(&self, _: Option<&Interp>, name: &Value, mode: OpenMode, permissions: u32) -> IoResult<Rc<Channel>> {
        Ok(open_native(&locate(name)?, mode, permissions)?)
    }

    fn read(&self, _: Option<&Interp>, name: &Value) -> Result<Vec<u8>, Errno> {
        Ok(fs::read(locate(name)?)?)
    }

    fn list(&self, _: Option<&Interp>, directory: &Value, pattern: &[u8], filter: Filter) -> Result<Vec<Value>, Error> {
        listing::list(directory, pattern, filter)
    }

    fn exists(&self, _: Option<&Interp>, name: &Value, filter: Filter) -> Result<bool, Error> {
        listing::exists(name, filter)
    }

    fn set_times(&self, name: &Value, accessed: i64, modified: i64) -> Result<(), Errno> {
        tree::set_times(&locate(name)?, accessed, modified)
    }

    fn read_link(&self, name: &Value) -> Result<Value, Errno> {
        Ok(from_native(&fs::read_link(locate(name)?)?))
    }

    fn create_link(&self, name: &Value, target: &Value, kind: LinkKind) -> Result<(), Errno> {
        let (link, target) = (locate(name)?, locate(target)?);
        if kind == LinkKind::Hard {
            return Ok(fs::hard_link(target, link)?);
        }
        fs::metadata(link.parent().unwrap_or(&link).join(&target)).map_err(|_| Errno::ENOENT)?;
        Ok(std::os::unix::fs::symlink(target, link)?)
    }

    fn attribute_names(&self, _: &Value) -> Result<Vec<Value>, Errno> {
        Ok(attributes::NAMES.map(Value::from).into())
    }

    fn attribute(&self, _: Option<&Interp>, name: &Value, index: usize) -> Result<Value, Error> {
        attributes::get(name, index)
    }

    fn set_attribute(&self, _: Option<&Interp>, name: &Value, index: usize, value: &Value) -> Result<(), Error> {
        attributes::set(name, index, value)
    }

    fn create_directory(&self, name: &Value) -> Result<(), Errno> {
        Ok(fs::create_dir(locate(name)?)?)
    }

    fn remove_directory(&self, name: &Value, recursive: bool) -> Result<(), Failure> {
        tree::remove_directory(&locate(name)?, recursive)
    }

    fn delete_file(&self, name: &Value) -> Result<(), Errno> {
        Ok(fs::remove_file(locate(name)?)?)
    }

    fn copy_file(&self, source: &Value, target: &Value) -> Result<(), Errno> {
        tree::copy_file(&locate(source)?, &locate(target)?)
    }

    fn copy_directory(&self, source: &Value, target: &Value) -> Result<(), Failure> {
        tree::copy_directory(&locate(source)?, &locate(target)?)
    }

    fn rename(&self, source: &Value, target: &Value) -> Result<(), Errno> {
        let source = locate(source)?;
        fs::rename(&source, locate(target)?).map_err(|error| match Errno::from(error) {
            _ if source == Path::new("/") => Errno::EINVAL,
            Errno::ENOTEMPTY => Errno::EEXIST,
            other => other,
        })
    }

    fn change_directory(&self, name: &Value) -> Result<(), Errno> {
        Ok(std::env::set_current_dir(locate(name)?)?)
    }
}
