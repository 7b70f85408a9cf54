//! The subcommands of `file` that create, copy, move and delete.

use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::{Error, Value};

use crate::fs::transfer::{self, Action};
use crate::fs::{LinkKind, owner, path};
use crate::posix::Errno;

/// Whether `-force` is given, and the words after the options.
fn options(words: &[Value]) -> Result<(bool, &[Value]), Error> {
    let (mut force, mut rest) = (false, &words[1..]);
    while let Some((option, after)) = rest.split_first().filter(|(word, _)| word.bytes().starts_with(b"-")) {
        rest = after;
        if option.as_exact_choice(&["-force", "--"], "option")? == 1 {
            break;
        }
        force = true;
    }
    Ok((force, rest))
}

pub fn copy(interp: &Interp, words: &[Value]) -> TclResult {
    transfer_all(interp, words, Action::Copy)
}

pub fn rename(interp: &Interp, words: &[Value]) -> TclResult {
    transfer_all(interp, words, Action::Rename)
}

fn transfer_all(interp: &Interp, words: &[Value], action: Action) -> TclResult {
    let (force, names) = options(words)?;
    let Some((target, sources @ [first, ..])) = names.split_last() else {
        return Err(Exception::usage(&words[..1], super::TRANSFER_USAGE));
    };
    if owner(target)?.stat(target).is_ok_and(|stat| stat.is_directory()) {
        for source in sources {
            let inside = path::join([target.bytes(), path::tail(source.bytes())?.bytes()]);
            transfer::transfer(Some(interp), action, source, &inside, force)?;
        }
    } else if sources.len() == 1 {
        transfer::transfer(Some(interp), action, first, target, force)?;
    } else {
        let message = format!("error {}: target \"{target}\" is not a directory", action.verb());
        return Err(Error::new(message).with_code(Errno::ENOTDIR.code()).into());
    }
    Ok(Value::empty())
}

pub fn delete(_: &Interp, words: &[Value]) -> TclResult {
    let (force, names) = options(words)?;
    names.iter().try_for_each(|name| transfer::delete(name, force))?;
    Ok(Value::empty())
}

pub fn make_directories(_: &Interp, words: &[Value]) -> TclResult {
    words[1..].iter().try_for_each(transfer::create_directories)?;
    Ok(Value::empty())
}

pub fn link(_: &Interp, words: &[Value]) -> TclResult {
    const KINDS: [(&str, LinkKind); 2] = [("-symbolic", LinkKind::Symbolic), ("-hard", LinkKind::Hard)];
    let (kind, name, target) = match words {
        [_, kind, name, target] => (kind.as_option(&KINDS, "option")?, name, target),
        [_, name, target] => (LinkKind::Symbolic, name, target),
        _ => return super::inspect::read_link(&words[1]),
    };
    let filesystem = owner(name)?;
    let Err(errno) = filesystem.create_link(name, target, kind) else { return Ok(target.clone()) };
    let attempt = format!("could not create new link \"{name}\"");
    let reason = match errno {
        Errno::EEXIST => "that path already exists".into(),
        Errno::ENOENT if filesystem.access(&path::dirname(name.bytes())?, libc::F_OK).is_err() => errno.to_string(),
        Errno::ENOENT => format!("target \"{target}\" doesn't exist"),
        _ => return Err(errno.error(format_args!("{attempt} pointing to \"{target}\"")).into()),
    };
    Err(Error::new(format!("{attempt}: {reason}")).with_code(errno.code()).into())
}
