//! Channels over files, devices and anonymous pipes, and the access modes of `open`.

use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::path::Path;
use std::rc::Rc;

use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::{Error, Value};
use rustix::fs::{self, FileType, Mode, OFlags, SeekFrom};
use rustix::pipe::{PipeFlags, pipe_with};

use super::descriptor::Descriptor;
use super::terminal;
use crate::channel::{Channel, Driver, IoResult, Layer, Mask, Origin, Translation, bad_option};
use crate::posix::Errno;
use crate::socket;

/// How to open a file.
#[derive(Clone, Copy, Debug)]
pub struct OpenMode {
    /// The flags of the system call `open`.
    pub flags: i32,
    pub seeks_to_end: bool,
    pub is_binary: bool,
}

impl OpenMode {
    pub const READ: OpenMode = OpenMode::from_flags(libc::O_RDONLY);

    pub const fn from_flags(flags: i32) -> OpenMode {
        OpenMode { flags, seeks_to_end: false, is_binary: false }
    }

    /// Reads a mode such as `r+`, or a list such as `WRONLY CREAT`.
    pub fn parse(word: &Value) -> TclResult<OpenMode> {
        match word.bytes() {
            [first @ b'a'..=b'z', rest @ ..] => OpenMode::from_letters(*first, rest)
                .ok_or_else(|| Error::new(format!("illegal access mode \"{word}\"")).into()),
            _ => {
                let context = format!("\n    while processing open access modes \"{word}\"");
                let names = word.as_list().map_err(|error| Exception::from(error).add_info(context))?;
                Ok(OpenMode::from_names(&names)?)
            }
        }
    }

    fn from_letters(first: u8, rest: &[u8]) -> Option<OpenMode> {
        let (is_both, is_binary) = match rest {
            b"" => (false, false),
            b"+" => (true, false),
            b"b" => (false, true),
            b"b+" | b"+b" => (true, true),
            _ => return None,
        };
        let flags = match (first, is_both) {
            (b'r', false) => libc::O_RDONLY,
            (b'r', true) => libc::O_RDWR,
            (b'w', false) => libc::O_WRONLY | libc::O_CREAT | libc::O_TRUNC,
            (b'w', true) => libc::O_RDWR | libc::O_CREAT | libc::O_TRUNC,
            (b'a', false) => libc::O_WRONLY | libc::O_CREAT | libc::O_APPEND,
            (b'a', true) => libc::O_RDWR | libc::O_CREAT,
            _ => return None,
        };
        Some(OpenMode { flags, seeks_to_end: first == b'a', is_binary })
    }

    fn from_names(names: &[Value]) -> Result<OpenMode, Error> {
        let mut mode = OpenMode::from_flags(0);
        let mut access = None;
        for name in names {
            match name.bytes() {
                b"RDONLY" => access = Some(libc::O_RDONLY),
                b"WRONLY" => access = Some(libc::O_WRONLY),
                b"RDWR" => access = Some(libc::O_RDWR),
                b"APPEND" => mode.flags |= libc::O_APPEND,
                b"BINARY" => mode.is_binary = true,
                b"CREAT" => mode.flags |= libc::O_CREAT,
                b"EXCL" => mode.flags |= libc::O_EXCL,
                b"NOCTTY" => mode.flags |= libc::O_NOCTTY,
                b"NONBLOCK" => mode.flags |= libc::O_NONBLOCK,
                b"TRUNC" => mode.flags |= libc::O_TRUNC,
                _ => {
                    return Err(Error::new(format!(
                        "invalid access mode \"{name}\": must be RDONLY, WRONLY, RDWR, APPEND, BINARY, \
                         CREAT, EXCL, NOCTTY, NONBLOCK, or TRUNC"
                    )));
                }
            }
        }
        mode.flags |= access.ok_or_else(|| Error::new("access mode must include either RDONLY, WRONLY, or RDWR"))?;
        mode.seeks_to_end = mode.flags & libc::O_APPEND != 0;
        Ok(mode)
    }

    /// Does to a newly opened channel what the flags cannot. It is closed if that fails.
    pub fn apply(self, channel: &Channel, name: &Value) -> TclResult<()> {
        if self.seeks_to_end
            && let Err(error) = channel.seek(0, Origin::End)
        {
            let _ = channel.close(None);
            return Err(error.during(format_args!("could not seek to end of file while opening \"{name}\"")));
        }
        if self.is_binary {
            channel.set_binary(channel.mode());
        }
        Ok(())
    }

    pub fn directions(self) -> Mask {
        match self.flags & libc::O_ACCMODE {
            libc::O_RDONLY => Mask::READ,
            libc::O_WRONLY => Mask::WRITE,
            _ => Mask::READ_WRITE,
        }
    }
}

struct File {
    descriptor: Descriptor,
    mode: Mask,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Regular,
    Terminal,
    Other,
}

/// Opens a file of the operating system. The caller goes on to [`OpenMode::apply`].
pub(crate) fn open_native(path: &Path, mode: OpenMode, permissions: u32) -> Result<Rc<Channel>, Errno> {
    let flags = OFlags::from_bits_retain(mode.flags as u32) | OFlags::CLOEXEC;
    let descriptor = fs::open(path, flags, Mode::from_bits_retain(permissions))?;
    let channel = from_descriptor(descriptor, mode.directions());
    if let Some(file) = channel.top().driver_as::<File>()
        && file.kind == Kind::Terminal
        && path != Path::new("/dev/tty")
    {
        // A port that cannot be set up may still be usable as it is.
        let _ = terminal::make_serial_port(&file.descriptor);
        channel.set_translation(Mask::WRITE, Translation::CrLf);
    }
    Ok(channel)
}

/// Makes a channel with the driver that suits the descriptor.
pub fn from_descriptor(descriptor: OwnedFd, mode: Mask) -> Rc<Channel> {
    let kind = match fs::fstat(&descriptor).map(|status| FileType::from_raw_mode(status.st_mode)) {
        Ok(FileType::RegularFile) => Kind::Regular,
        Ok(FileType::CharacterDevice) if rustix::termios::isatty(&descriptor) => Kind::Terminal,
        Ok(FileType::Socket) if socket::is_internet(&descriptor) => {
            return socket::from_descriptor(descriptor, mode);
        }
        _ => Kind::Other,
    };
    let prefix = if kind == Kind::Terminal { "serial" } else { "file" };
    let name = [prefix, pinion_value::Digits::new().format(descriptor.as_raw_fd())].concat();
    Channel::create(&name, mode, File { descriptor: Some(descriptor).into(), mode, kind })
}

/// Makes the reading and the writing end of a pipe.
pub fn pipe() -> Result<[Rc<Channel>; 2], Error> {
    let (reader, writer) =
        pipe_with(PipeFlags::CLOEXEC).map_err(|errno| Errno::from(errno).error("pipe creation failed"))?;
    Ok([from_descriptor(reader, Mask::READ), from_descriptor(writer, Mask::WRITE)])
}

impl Driver for File {
    fn type_name(&self) -> &str {
        if self.kind == Kind::Terminal { "tty" } else { "file" }
    }

    fn input(&self, _: &Rc<Layer>, buffer: &mut [u8]) -> IoResult<usize> {
        self.descriptor.read(buffer)
    }

    fn output(&self, _: &Rc<Layer>, bytes: &[u8]) -> IoResult<usize> {
        self.descriptor.write(bytes)
    }

    fn close(&self, _: &Rc<Layer>, _: Option<&Interp>) -> IoResult<()> {
        self.descriptor.close()
    }

    fn is_direct(&self) -> bool {
        true
    }

    fn is_regular_file(&self) -> bool {
        self.kind == Kind::Regular
    }

    fn remaining_size(&self) -> Option<usize> {
        let measure = self.descriptor.call(|file| Ok((fs::fstat(file)?.st_size, fs::tell(file)?)));
        let (size, position) = measure.ok()?;
        usize::try_from(size.checked_sub_unsigned(position)?).ok()
    }

    fn can_seek(&self, _: &Rc<Layer>) -> bool {
        self.kind != Kind::Terminal
    }

    fn seek(&self, _: &Rc<Layer>, offset: i64, origin: Origin) -> IoResult<i64> {
        let target = match origin {
            Origin::Start => SeekFrom::Start(offset as u64),
            Origin::Current => SeekFrom::Current(offset),
            Origin::End => SeekFrom::End(offset),
        };
        Ok(self.descriptor.call(|descriptor| fs::seek(descriptor, target))? as i64)
    }

    fn truncate(&self, _: &Rc<Layer>, length: u64) -> IoResult<()> {
        Ok(self.descriptor.call(|descriptor| fs::ftruncate(descriptor, length))?)
    }

    fn set_blocking(&self, _: &Rc<Layer>, is_blocking: bool) -> IoResult<()> {
        self.descriptor.set_blocking(is_blocking)
    }

    fn watch(&self, layer: &Rc<Layer>, mask: Mask) {
        self.descriptor.watch(layer, mask & (self.mode | Mask::EXCEPTION));
    }

    fn handle(&self, _: &Rc<Layer>, direction: Mask) -> Option<RawFd> {
        self.descriptor.number().filter(|_| self.mode.intersects(direction))
    }

    fn option(&self, _: &Rc<Layer>, _: Option<&Interp>, name: &Value) -> TclResult {
        match self.kind {
            Kind::Terminal => Ok(terminal::option(&self.descriptor, name)?),
            _ => Err(bad_option(name, &[]).into()),
        }
    }

    fn options(&self, _: &Rc<Layer>, _: Option<&Interp>) -> TclResult<Vec<Value>> {
        Ok(if self.kind == Kind::Terminal { terminal::options(&self.descriptor)? } else { Vec::new() })
    }

    fn set_option(&self, _: &Rc<Layer>, _: Option<&Interp>, name: &Value, value: &Value) -> TclResult<()> {
        match self.kind {
            Kind::Terminal => Ok(terminal::set_option(&self.descriptor, name, value)?),
            _ => Err(bad_option(name, &[]).into()),
        }
    }

    fn change_thread(&self, _: &Rc<Layer>, is_entering: bool) {
        if !is_entering {
            self.descriptor.unwatch();
        }
    }
}
