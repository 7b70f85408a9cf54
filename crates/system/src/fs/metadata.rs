//! What is known about a file, and the conditions that `glob` can put on it.

use std::os::unix::fs::MetadataExt;

/// The fields of a `stat` structure. Times are in seconds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stat {
    pub device: u64,
    /// The device that a special file stands for.
    pub special_device: u64,
    pub inode: u64,
    pub mode: u32,
    pub links: u64,
    pub user: u32,
    pub group: u32,
    pub size: u64,
    pub block_size: u64,
    pub blocks: u64,
    pub accessed: i64,
    pub modified: i64,
    pub changed: i64,
}

impl From<std::fs::Metadata> for Stat {
    fn from(metadata: std::fs::Metadata) -> Stat {
        Stat {
            device: metadata.dev(),
            inode: metadata.ino(),
            mode: metadata.mode(),
            links: metadata.nlink(),
            user: metadata.uid(),
            group: metadata.gid(),
            size: metadata.size(),
            special_device: metadata.rdev(),
            block_size: metadata.blksize(),
            blocks: metadata.blocks(),
            accessed: metadata.atime(),
            modified: metadata.mtime(),
            changed: metadata.ctime(),
        }
    }
}

impl Stat {
    pub fn kind(&self) -> Kind {
        Kind::of_mode(self.mode)
    }

    pub fn is_directory(&self) -> bool {
        self.kind() == Kind::Directory
    }
}

/// The numbers are the bits of `Tcl_GlobTypeData`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Unknown = 0,
    Block = 1,
    Character = 2,
    Directory = 4,
    Pipe = 8,
    File = 16,
    Link = 32,
    Socket = 64,
}

impl Kind {
    pub(crate) fn of_mode(mode: u32) -> Kind {
        match mode & libc::S_IFMT {
            libc::S_IFBLK => Kind::Block,
            libc::S_IFCHR => Kind::Character,
            libc::S_IFDIR => Kind::Directory,
            libc::S_IFIFO => Kind::Pipe,
            libc::S_IFREG => Kind::File,
            libc::S_IFLNK => Kind::Link,
            libc::S_IFSOCK => Kind::Socket,
            _ => Kind::Unknown,
        }
    }

    /// As `file type` gives it.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Unknown => "unknown",
            Kind::Block => "blockSpecial",
            Kind::Character => "characterSpecial",
            Kind::Directory => "directory",
            Kind::Pipe => "fifo",
            Kind::File => "file",
            Kind::Link => "link",
            Kind::Socket => "socket",
        }
    }
}

/// The files that a listing should hold, in the bits of `Tcl_GlobTypeData`. The default admits all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    /// A file must be of one of these [`Kind`]s, if there are any.
    pub kinds: u32,
    /// A file must have all of these properties.
    pub properties: u32,
}

impl Filter {
    pub const READ_ONLY: u32 = 1;
    pub const HIDDEN: u32 = 2;
    pub const READABLE: u32 = 4;
    pub const WRITABLE: u32 = 8;
    pub const EXECUTABLE: u32 = 16;

    pub const DIRECTORIES: Filter = Filter { kinds: Kind::Directory as u32, properties: 0 };

    pub fn admits(self, kind: Kind) -> bool {
        self.kinds == 0 || self.kinds & kind as u32 != 0
    }

    pub(crate) fn demands(self, property: u32) -> bool {
        self.properties & property != 0
    }
}
