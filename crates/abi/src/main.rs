//! Writes the C headers into the folder named on the command line.

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    let folder = PathBuf::from(env::args_os().nth(1).ok_or_else(|| io::Error::other("usage: pinion-abi FOLDER"))?);
    fs::create_dir_all(&folder)?;
    pinion_abi::headers().into_iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))
}
