//! `file tempfile`.

use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::os::unix::fs::OpenOptionsExt;

use pinion_interp::{Interp, TclResult};
use pinion_value::Value;

use crate::channel::{self, Mask};
use crate::fs::{self, path};
use crate::posix::Errno;

fn default_directory() -> Value {
    let native = fs::registry::native();
    let is_usable = |name: &Value| {
        native.stat(name).is_ok_and(|stat| stat.is_directory()) && native.access(name, libc::W_OK).is_ok()
    };
    crate::env::get(b"TMPDIR").map(Value::from).filter(is_usable).unwrap_or_else(|| "/tmp".into())
}

fn random_letters() -> [u8; 6] {
    const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    let random = RandomState::new().hash_one(()).to_le_bytes();
    std::array::from_fn(|index| LETTERS[usize::from(random[index]) % LETTERS.len()])
}

pub fn open(interp: &Interp, words: &[Value]) -> TclResult {
    let template = words.get(2).map_or(&b""[..], Value::bytes);
    let directory = template.contains(&b'/').then(|| path::dirname(template)).transpose()?;
    let directory =
        directory.filter(|directory| fs::virtual_owner(directory).is_none()).unwrap_or_else(default_directory);
    let tail = if template.is_empty() || template.ends_with(b"/") { "tcl".into() } else { path::tail(template)? };
    let (base, extension) = path::split_extension(tail.bytes());
    let mut options = File::options();
    options.read(true).write(true).create_new(true).mode(0o600);
    let (file, location) = loop {
        let name = [base, b"_", &random_letters(), extension].concat();
        let location = fs::native_path(&path::child(directory.bytes(), &name))?;
        match options.open(&location).map_err(Errno::from) {
            Err(Errno::EEXIST) => interp.poll()?,
            opened => {
                break (opened.map_err(|errno| errno.error("can't create temporary file"))?, location);
            }
        }
    };
    match words.get(1) {
        Some(variable) => _ = interp.set_var(variable, fs::from_native(&location))?,
        None => _ = std::fs::remove_file(location),
    }
    Ok(channel::register(interp, &channel::file::from_descriptor(file.into(), Mask::READ_WRITE)))
}
