//! The attributes of native files: group, owner and permissions.

use std::fs::Permissions;
use std::os::unix::fs::{PermissionsExt, chown};

use pinion_value::{Error, Value};

use crate::fs::accounts::{self, Account};
use crate::fs::{Stat, native_path, unreadable};
use crate::posix::Errno;

pub const NAMES: [&str; 3] = ["-group", "-owner", "-permissions"];
const GROUP: usize = 0;
const OWNER: usize = 1;

fn stat(name: &Value) -> Result<Stat, Error> {
    let metadata = std::fs::metadata(native_path(name)?);
    Ok(metadata.map_err(|error| unreadable(name, error.into()))?.into())
}

pub fn get(name: &Value, index: usize) -> Result<Value, Error> {
    let stat = stat(name)?;
    let describe = |id: u32, find: fn(u32) -> Option<Account>| {
        find(id).map_or(i64::from(id).into(), |account| account.name.into())
    };
    Ok(match index {
        GROUP => describe(stat.group, accounts::group_numbered),
        OWNER => describe(stat.user, accounts::user_numbered),
        _ => format!("{:05o}", stat.mode & 0o7777).into(),
    })
}

pub fn set(name: &Value, index: usize, value: &Value) -> Result<(), Error> {
    let file = native_path(name)?;
    let context = format!("could not set {} for file \"{name}\"", &NAMES[index][1..]);
    let identify = |find: fn(&[u8]) -> Option<Account>, kind: &str, code: [&str; 2]| {
        let id = value.as_int().ok().map(|id| id as u32).or_else(|| Some(find(value.bytes())?.id));
        id.map(Some).ok_or_else(|| {
            Error::new(format!("{context}: {kind} \"{value}\" does not exist")).with_code([
                "TCL",
                "OPERATION",
                code[0],
                code[1],
            ])
        })
    };
    let outcome = match index {
        GROUP => chown(file, None, identify(accounts::group_named, "group", ["SETGRP", "NO_GROUP"])?),
        OWNER => chown(file, identify(accounts::user_named, "user", ["SETOWN", "NO_USER"])?, None),
        _ => std::fs::set_permissions(file, Permissions::from_mode(new_mode(name, value)?)),
    };
    outcome.map_err(|error| Errno::from(error).error(context))
}

fn new_mode(name: &Value, value: &Value) -> Result<u32, Error> {
    if let Ok(number) = value.as_int() {
        return Ok(number as u32 & 0o7777);
    }
    let old = stat(name)?.mode & 0o7777;
    let changed = || value.bytes().split(|&byte| byte == b',').try_fold(old, apply_change);
    listed_mode(value.bytes()).or_else(changed).ok_or_else(|| {
        Error::new(format!("unknown permission string format \"{value}\"")).with_code(["TCL", "VALUE", "PERMISSION"])
    })
}

/// Reads nine letters as `ls` writes them, such as `rwxr-xr-t`.
fn listed_mode(text: &[u8]) -> Option<u32> {
    let letters: &[u8; 9] = text.try_into().ok()?;
    letters.iter().zip(0..).try_fold(0, |mode, (&letter, place)| {
        let (bit, special) = (0o400 >> place, 0o4000 >> (place / 3));
        let bits = match (letter, place) {
            (b'-', _) => 0,
            (b'r', 0 | 3 | 6) | (b'w', 1 | 4 | 7) | (b'x', 2 | 5 | 8) => bit,
            (b's', 2 | 5) | (b't', 8) => bit | special,
            (b'S', 2 | 5) | (b'T', 8) => special,
            _ => return None,
        };
        Some(mode | bits)
    })
}

/// Applies one change as `chmod` writes it, such as `go-rw`.
fn apply_change(mode: u32, change: &[u8]) -> Option<u32> {
    let union = |letters: &[u8], meanings: &[(u8, u32)]| {
        letters.iter().try_fold(0, |bits, letter| Some(bits | meanings.iter().find(|meaning| meaning.0 == *letter)?.1))
    };
    let (people, rest) = change.split_at(change.iter().position(|byte| b"+-=".contains(byte)).unwrap_or(change.len()));
    let people = if people.is_empty() { b"a" } else { people };
    let affected = union(people, &[(b'u', 0o4700), (b'g', 0o2070), (b'o', 0o1007), (b'a', 0o7777)])?;
    let Some((operator, rights)) = rest.split_first() else { return Some(mode) };
    let bits =
        affected & union(rights, &[(b'r', 0o444), (b'w', 0o222), (b'x', 0o111), (b's', 0o6000), (b't', 0o1000)])?;
    Some(match operator {
        b'+' => mode | bits,
        b'-' => mode & !bits,
        _ => (mode & !affected) | bits,
    })
}
