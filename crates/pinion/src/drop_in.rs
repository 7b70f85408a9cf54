//! `pinion --run`: starts another program with Pinion in place of the system's Tcl library.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{self, Command};
use std::{env, io};

const LIBRARY: &str = "libtcl8.6.so";
const SEARCH_PATH: &str = "LD_LIBRARY_PATH";

/// The library is where `make install` puts it, or beside this program where `make` leaves it.
fn library_folder() -> io::Result<PathBuf> {
    let program = env::current_exe()?;
    let installed = program.ancestors().nth(2).map(|prefix| prefix.join("lib/pinion"));
    let mut folders = installed.into_iter().chain(program.parent().map(PathBuf::from));
    folders.find(|folder| folder.join(LIBRARY).exists()).ok_or_else(|| {
        io::Error::other(format!("{LIBRARY} is not installed with {}: see \"make install\"", program.display()))
    })
}

fn search_path() -> io::Result<OsString> {
    let earlier = env::var_os(SEARCH_PATH).filter(|path| !path.is_empty());
    let folders = [library_folder()?].into_iter().chain(earlier.iter().flat_map(env::split_paths));
    env::join_paths(folders).map_err(io::Error::other)
}

/// Becomes the program that the first argument names. On failure, the status is the one that a shell would give.
pub fn run(mut arguments: impl Iterator<Item = OsString>) -> ! {
    let (status, complaint) = match (arguments.next(), search_path()) {
        (None, _) => (2, "usage: pinion --run PROGRAM [ARG...]".to_owned()),
        (_, Err(error)) => (1, format!("pinion: {error}")),
        (Some(program), Ok(path)) => {
            let error = Command::new(&program).args(arguments).env(SEARCH_PATH, path).exec();
            let status = if error.kind() == io::ErrorKind::NotFound { 127 } else { 126 };
            (status, format!("pinion: cannot run {}: {error}", program.display()))
        }
    };
    eprintln!("{complaint}");
    process::exit(status)
}
