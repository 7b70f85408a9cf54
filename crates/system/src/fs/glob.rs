//! Finds the files that match a pattern, one component and one brace alternative at a time.

use pinion_interp::Interp;
use pinion_value::{Error, Value, interrupt};

use super::{Filter, Kind, path, registry};

/// The entries of a directory that match one component, including the file systems mounted there.
/// An empty `directory` is the working directory.
pub fn list(interp: Option<&Interp>, directory: &Value, pattern: &[u8], filter: Filter) -> Result<Vec<Value>, Error> {
    let place = if directory.is_empty() { &".".into() } else { directory };
    let mut found = match registry::virtual_owner(place).filter(|_| directory.is_empty()) {
        Some(filesystem) => {
            let names = filesystem.list(interp, &super::working_directory()?, pattern, filter)?;
            names.iter().map(|name| last_component(name).into()).collect()
        }
        None => registry::owner(place)?.list(interp, directory, pattern, filter)?,
    };
    for mount in registry::virtual_filesystems().iter().flat_map(|filesystem| filesystem.mounts(place, pattern)) {
        found.retain(|name| last_component(name) != last_component(&mount));
        if filter.admits(Kind::Directory) {
            found.push(path::child(directory.bytes(), last_component(&mount)));
        }
    }
    Ok(found)
}

pub(super) fn last_component(name: &Value) -> &[u8] {
    path::components(name.bytes()).1.next_back().unwrap_or_default()
}

/// The length of the separator that begins the pattern. A backslash before one changes nothing.
fn separator_length(pattern: &[u8]) -> Option<usize> {
    [&b"/"[..], b"\\/"].into_iter().find(|separator| pattern.starts_with(separator)).map(<[u8]>::len)
}

/// The bytes that no backslash protects, and separators, each with its position.
fn unescaped(pattern: &[u8]) -> impl Iterator<Item = (usize, u8)> {
    let mut bytes = pattern.iter().copied().enumerate();
    std::iter::from_fn(move || {
        loop {
            match bytes.next()? {
                (position, b'\\') if bytes.next()?.1 == b'/' => return Some((position, b'/')),
                (_, b'\\') => {}
                plain => return Some(plain),
            }
        }
    })
}

fn unbalanced(side: &str) -> Error {
    Error::new(format!("unmatched {side}-brace in file name")).with_code(["TCL", "OPERATION", "GLOB", "BALANCE"])
}

/// The patterns that result from choosing each alternative of the braces that open at `open`.
fn expand_braces(pattern: &[u8], open: usize) -> Result<Vec<Vec<u8>>, Error> {
    let (before, braced) = pattern.split_at(open);
    let (mut alternatives, mut start, mut depth) = (Vec::new(), 1, 0);
    for (position, byte) in unescaped(braced) {
        if depth == 1 && matches!(byte, b',' | b'}') {
            alternatives.push(&braced[start..position]);
            start = position + 1;
        }
        depth += isize::from(byte == b'{') - isize::from(byte == b'}');
        if depth == 0 {
            return Ok(alternatives.into_iter().map(|chosen| [before, chosen, &braced[start..]].concat()).collect());
        }
    }
    Err(unbalanced("open"))
}

/// A directory that has been reached, and the pattern that remains.
struct Step {
    directory: Value,
    pattern: Vec<u8>,
    /// The directory was given a leading `./` to protect a `~`, which the results must not show.
    is_guarded: bool,
}

/// Where a pattern starts when no directory is given.
fn starting_point(pattern: &[u8]) -> Result<(Value, &[u8]), Error> {
    if !pattern.starts_with(b"~") {
        let (root, _) = path::components(pattern);
        return Ok((root.into(), &pattern[root.len()..]));
    }
    let end = unescaped(pattern).find(|&(_, byte)| byte == b'/').map_or(pattern.len(), |(position, _)| position);
    let (user, rest) = (&pattern[1..end], &pattern[end..]);
    let home = path::home(user).map_err(|error| match user {
        [] => error.with_code(["TCL", "FILENAME", "NO_HOME"]),
        _ => error.with_code([&b"TCL"[..], b"LOOKUP", b"USER", user]),
    })?;
    Ok((home.into(), &rest[separator_length(rest).unwrap_or(0)..]))
}

/// Appends the matching names, which begin with `directory` if one is given.
pub fn search(
    interp: Option<&Interp>,
    directory: Option<&Value>,
    pattern: &[u8],
    filter: Filter,
    found: &mut Vec<Value>,
) -> Result<(), Error> {
    let (directory, pattern) =
        directory.map_or_else(|| starting_point(pattern), |given| Ok((given.clone(), pattern)))?;
    let mut steps = vec![Step { directory, pattern: pattern.into(), is_guarded: false }];
    while let Some(Step { directory, pattern, is_guarded }) = steps.pop() {
        interrupt::poll()?;
        let mut start = 0;
        while let Some(length) = separator_length(&pattern[start..]) {
            start += length;
        }
        let stop = unescaped(&pattern[start..]).find(|(_, byte)| b"/{}".contains(byte));
        let (component, rest) = pattern[start..].split_at(stop.map_or(pattern.len() - start, |(position, _)| position));
        let is_literal = !component.iter().any(|byte| b"*?[]\\".contains(byte));
        let names = match stop {
            Some((_, b'}')) => return Err(unbalanced("close")),
            Some((position, b'{')) => {
                let choices = expand_braces(&pattern, start + position)?.into_iter().rev();
                steps.extend(choices.map(|pattern| Step { directory: directory.clone(), pattern, is_guarded }));
                continue;
            }
            Some(_) if is_literal => {
                steps.push(Step {
                    directory: path::child(directory.bytes(), component),
                    pattern: rest.into(),
                    is_guarded,
                });
                continue;
            }
            Some(_) => {
                for name in list(interp, &directory, component, Filter::DIRECTORIES)?.into_iter().rev() {
                    let needs_guard = directory.is_empty() && name.bytes().starts_with(b"~");
                    let directory = if needs_guard { path::child(b".", name.bytes()) } else { name };
                    steps.push(Step { directory, pattern: rest.into(), is_guarded: is_guarded || needs_guard });
                }
                continue;
            }
            None if is_literal => {
                let name = match (directory.is_empty(), &pattern[..]) {
                    (true, []) => ".".into(),
                    (true, _) if component.is_empty() => "/".into(),
                    (false, []) => directory,
                    _ => path::child(directory.bytes(), component),
                };
                Vec::from_iter(registry::owner(&name)?.exists(interp, &name, filter)?.then_some(name))
            }
            None => list(interp, &directory, component, filter)?,
        };
        found.extend(names.into_iter().map(|name| if is_guarded { name.bytes()[2..].into() } else { name }));
    }
    Ok(())
}
