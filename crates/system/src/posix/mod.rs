//! Error numbers and signals, as Tcl names and describes them.

mod names;

use std::borrow::Cow;
use std::{fmt, io};

use pinion_value::{Error, Value};

/// An error number of the operating system. `Display` gives Tcl's message for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Errno(pub i32);

macro_rules! constants {
    ($($name:ident)*) => { $(pub const $name: Errno = Errno(libc::$name);)* };
}

impl Errno {
    constants!(EACCES EAGAIN EBADF EBUSY EEXIST EINTR EINVAL EIO EISDIR ELOOP ENOENT ENOMEM ENOSYS);
    constants!(ENOTDIR ENOTEMPTY ENOTSUP EPERM EPIPE EROFS ESPIPE EXDEV);

    /// The calling thread's `errno`.
    pub fn last() -> Errno {
        io::Error::last_os_error().into()
    }

    /// The symbolic name, such as `ENOENT`.
    pub fn name(self) -> &'static str {
        find(names::ERRORS, self.0).map_or("unknown error", |(name, _)| name)
    }

    pub fn message(self) -> Cow<'static, str> {
        if let Some((_, message)) = find(names::ERRORS, self.0) {
            return message.into();
        }
        let text = io::Error::from_raw_os_error(self.0).to_string();
        text.split(" (os error").next().unwrap_or_default().to_owned().into()
    }

    /// The words of `errorCode`: `POSIX`, the name and the message.
    pub fn code(self) -> [Value; 3] {
        ["POSIX".into(), self.name().into(), Value::from(&*self.message())]
    }

    /// The error "CONTEXT: message", with the POSIX `errorCode`.
    pub fn error(self, context: impl fmt::Display) -> Error {
        Error::new(format!("{context}: {self}")).with_code(self.code())
    }
}

impl fmt::Display for Errno {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message())
    }
}

impl From<io::Error> for Errno {
    fn from(error: io::Error) -> Errno {
        Errno(error.raw_os_error().unwrap_or(match error.kind() {
            io::ErrorKind::InvalidInput => libc::EINVAL,
            io::ErrorKind::OutOfMemory => libc::ENOMEM,
            _ => libc::EIO,
        }))
    }
}

impl From<rustix::io::Errno> for Errno {
    fn from(error: rustix::io::Errno) -> Errno {
        Errno(error.raw_os_error())
    }
}

/// The symbolic name of a signal, such as `SIGINT`.
pub fn signal_name(signal: i32) -> &'static str {
    find(names::SIGNALS, signal).map_or("unknown signal", |(name, _)| name)
}

pub fn signal_message(signal: i32) -> &'static str {
    find(names::SIGNALS, signal).map_or("unknown signal", |(_, message)| message)
}

fn find(table: &[(i32, &'static str, &'static str)], number: i32) -> Option<(&'static str, &'static str)> {
    table.iter().find(|entry| entry.0 == number).map(|entry| (entry.1, entry.2))
}
