//! Looks up users and groups through the C library, so that every source of accounts is consulted.

use std::ffi::{CStr, CString, c_char, c_int};
use std::mem::MaybeUninit;

use crate::encoding::{from_system, to_system};

/// A user or a group.
pub struct Account {
    pub id: u32,
    pub name: Vec<u8>,
    /// Empty for a group.
    pub home: Vec<u8>,
}

/// The shape that `getpwnam_r` and its relatives share.
type Lookup<Key, Record> = unsafe extern "C" fn(Key, *mut Record, *mut c_char, usize, *mut *mut Record) -> c_int;

/// `fields` picks the record's number, name and home.
fn find<Key: Copy, Record>(
    lookup: Lookup<Key, Record>,
    key: Key,
    fields: fn(&Record) -> (u32, *const c_char, *const c_char),
) -> Option<Account> {
    let mut strings = vec![0; 1024];
    loop {
        let (mut record, mut found) = (MaybeUninit::uninit(), std::ptr::null_mut());
        // SAFETY: the key is a number or a living C string, and the length is that of `strings`.
        if unsafe { lookup(key, record.as_mut_ptr(), strings.as_mut_ptr(), strings.len(), &mut found) } == libc::ERANGE
        {
            strings.resize(2 * strings.len(), 0);
            continue;
        }
        // SAFETY: `found` is null or points to `record`, whose text lies in `strings`.
        return unsafe {
            let text = |pointer| from_system(CStr::from_ptr(pointer).to_bytes()).into_owned();
            found.as_ref().map(fields).map(|(id, name, home)| Account { id, name: text(name), home: text(home) })
        };
    }
}

fn user_fields(user: &libc::passwd) -> (u32, *const c_char, *const c_char) {
    (user.pw_uid, user.pw_name, user.pw_dir)
}

fn group_fields(group: &libc::group) -> (u32, *const c_char, *const c_char) {
    (group.gr_gid, group.gr_name, c"".as_ptr())
}

pub(crate) fn user_named(name: &[u8]) -> Option<Account> {
    find(libc::getpwnam_r, CString::new(to_system(name)).ok()?.as_ptr(), user_fields)
}

pub fn user_numbered(id: u32) -> Option<Account> {
    find(libc::getpwuid_r, id, user_fields)
}

pub(crate) fn group_named(name: &[u8]) -> Option<Account> {
    find(libc::getgrnam_r, CString::new(to_system(name)).ok()?.as_ptr(), group_fields)
}

pub(crate) fn group_numbered(id: u32) -> Option<Account> {
    find(libc::getgrgid_r, id, group_fields)
}
