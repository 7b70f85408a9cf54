//! `Tcl_StatBuf`, which is the system's `stat` structure.

use pinion_system::fs::Stat;

use crate::boundary::CLayout;
use crate::utility::memory::allocate_items;

pub type StatBuffer = libc::stat;

impl CLayout for StatBuffer {}

pub fn empty() -> StatBuffer {
    // SAFETY: the structure holds only numbers.
    unsafe { std::mem::zeroed() }
}

pub fn to_c(stat: Stat) -> StatBuffer {
    let mut buffer = empty();
    (buffer.st_dev, buffer.st_ino, buffer.st_mode, buffer.st_nlink) =
        (stat.device, stat.inode, stat.mode, stat.links as _);
    (buffer.st_uid, buffer.st_gid, buffer.st_size) = (stat.user, stat.group, stat.size as _);
    (buffer.st_rdev, buffer.st_blksize, buffer.st_blocks) =
        (stat.special_device, stat.block_size as _, stat.blocks as _);
    (buffer.st_atime, buffer.st_mtime, buffer.st_ctime) = (stat.accessed, stat.modified, stat.changed);
    buffer
}

pub fn from_c(buffer: &StatBuffer) -> Stat {
    Stat {
        device: buffer.st_dev,
        special_device: buffer.st_rdev,
        inode: buffer.st_ino,
        mode: buffer.st_mode,
        links: buffer.st_nlink as _,
        user: buffer.st_uid,
        group: buffer.st_gid,
        size: buffer.st_size as _,
        block_size: buffer.st_blksize as _,
        blocks: buffer.st_blocks as _,
        accessed: buffer.st_atime,
        modified: buffer.st_mtime,
        changed: buffer.st_ctime,
    }
}

pub fn Tcl_AllocStatBuf() -> *mut StatBuffer {
    allocate_items(&[empty()])
}

pub fn Tcl_GetFSDeviceFromStat(buffer: &StatBuffer) -> u32 {
    buffer.st_dev as u32
}

pub fn Tcl_GetFSInodeFromStat(buffer: &StatBuffer) -> u32 {
    buffer.st_ino as u32
}

pub fn Tcl_GetModeFromStat(buffer: &StatBuffer) -> u32 {
    buffer.st_mode
}

pub fn Tcl_GetLinkCountFromStat(buffer: &StatBuffer) -> i32 {
    buffer.st_nlink as i32
}

pub fn Tcl_GetUserIdFromStat(buffer: &StatBuffer) -> i32 {
    buffer.st_uid as i32
}

pub fn Tcl_GetGroupIdFromStat(buffer: &StatBuffer) -> i32 {
    buffer.st_gid as i32
}

pub fn Tcl_GetDeviceTypeFromStat(buffer: &StatBuffer) -> i32 {
    buffer.st_rdev as i32
}

pub fn Tcl_GetAccessTimeFromStat(buffer: &StatBuffer) -> i64 {
    buffer.st_atime
}

pub fn Tcl_GetModificationTimeFromStat(buffer: &StatBuffer) -> i64 {
    buffer.st_mtime
}

pub fn Tcl_GetChangeTimeFromStat(buffer: &StatBuffer) -> i64 {
    buffer.st_ctime
}

pub fn Tcl_GetSizeFromStat(buffer: &StatBuffer) -> u64 {
    buffer.st_size as u64
}

pub fn Tcl_GetBlocksFromStat(buffer: &StatBuffer) -> u64 {
    buffer.st_blocks as u64
}

pub fn Tcl_GetBlockSizeFromStat(buffer: &StatBuffer) -> u32 {
    buffer.st_blksize as u32
}
