//! The `package` command.

use std::ptr;

use pinion_interp::{Builtin, Exception, Interp, TclResult, Value};
use pinion_value::choice::choose;

use super::{Database, Provided, Requirement, Version};

static COMMANDS: &[Builtin] = &[Builtin::new("package", "option ?arg ...?", package)];

const REQUEST_USAGE: &str = "?-exact? package ?requirement ...?";

/// Each is called with the option as its first word.
static OPTIONS: &[Builtin] = &[
    Builtin::new("forget", "?package ...?", forget),
    Builtin::new("ifneeded", "package version ?script?", if_needed),
    Builtin::new("names", "", names),
    Builtin::new("prefer", "?latest|stable?", prefer),
    Builtin::new("present", REQUEST_USAGE, |interp, words| request(interp, words, super::present)),
    Builtin::new("provide", "package ?version?", provide),
    Builtin::new("require", REQUEST_USAGE, |interp, words| request(interp, words, super::require)),
    Builtin::new("unknown", "?command?", unknown),
    Builtin::new("vcompare", "version1 version2", compare),
    Builtin::new("versions", "package", versions),
    Builtin::new("vsatisfies", "version ?requirement ...?", satisfies).taking(2, usize::MAX),
];

pub(crate) fn install(interp: &Interp) {
    interp.define_builtins("::", COMMANDS);
}

fn package(interp: &Interp, words: &[Value]) -> TclResult {
    let option = &OPTIONS[choose(words[1].bytes(), OPTIONS.iter().map(|option| option.name), "option", false)?];
    let is_inexact = option.usage == REQUEST_USAGE && words.get(2).is_some_and(is_exact_flag) && words.len() != 5;
    if is_inexact || !option.accepts(words.len() - 1) {
        return Err(Exception::usage(&[words[0].clone(), option.name.into()], option.usage));
    }
    (option.function)(interp, &words[1..])
}

fn is_exact_flag(word: &Value) -> bool {
    word == "-exact"
}

fn parse_requirements(words: &[Value]) -> TclResult<Vec<Requirement>> {
    Ok(words.iter().map(Requirement::parse).collect::<Result<_, _>>()?)
}

fn request(
    interp: &Interp,
    words: &[Value],
    find: fn(&Interp, &Value, &[Requirement]) -> TclResult<Provided>,
) -> TclResult {
    let provided = if is_exact_flag(&words[1]) {
        find(interp, &words[2], &[Requirement::exactly(Version::parse(&words[3])?)])
    } else {
        find(interp, &words[1], &parse_requirements(&words[2..])?)
    };
    Ok(provided?.version.text().clone())
}

fn forget(interp: &Interp, words: &[Value]) -> TclResult {
    let database = interp.extension::<Database>();
    for name in &words[1..] {
        database.packages.borrow_mut().remove(name);
    }
    Ok(Value::empty())
}

fn if_needed(interp: &Interp, words: &[Value]) -> TclResult {
    let (database, version) = (interp.extension::<Database>(), Version::parse(&words[2])?);
    let is_wanted = |(known, _): &(Version, Value)| known.compare(&version).is_eq();
    let Some(script) = words.get(3) else {
        let entry =
            database.look(&words[1], |package| package.available.iter().find(|entry| is_wanted(entry)).cloned());
        return Ok(entry.map(|(_, script)| script).unwrap_or_default());
    };
    database.edit(&words[1], |package| match package.available.iter().position(is_wanted) {
        Some(position) => package.available[position].1 = script.clone(),
        None => package.available.push((version.clone(), script.clone())),
    });
    Ok(Value::empty())
}

fn names(interp: &Interp, _: &[Value]) -> TclResult {
    let database = interp.extension::<Database>();
    let packages = database.packages.borrow();
    let known = packages.ordered().filter(|(_, package)| package.provided.is_some() || !package.available.is_empty());
    Ok(known.map(|(name, _)| name.clone()).collect())
}

fn prefer(interp: &Interp, words: &[Value]) -> TclResult {
    let database = interp.extension::<Database>();
    if let Some(word) = words.get(1)
        && word.as_option(&[("latest", true), ("stable", false)], "preference")?
    {
        database.prefers_latest.set(true);
    }
    Ok(if database.prefers_latest.get() { "latest" } else { "stable" }.into())
}

fn provide(interp: &Interp, words: &[Value]) -> TclResult {
    let Some(version) = words.get(2) else {
        let provided = interp.extension::<Database>().provided(&words[1]);
        return Ok(provided.map(|provided| provided.version.text().clone()).unwrap_or_default());
    };
    super::provide(interp, &words[1], Version::parse(version)?, ptr::null()).map(Value::from)
}

fn unknown(interp: &Interp, words: &[Value]) -> TclResult {
    let Some(handler) = words.get(1) else {
        return Ok(interp.extension::<Database>().unknown_handler.borrow().clone());
    };
    super::set_unknown_handler(interp, handler.clone());
    Ok(Value::empty())
}

fn compare(_: &Interp, words: &[Value]) -> TclResult {
    Ok((Version::parse(&words[1])?.compare(&Version::parse(&words[2])?) as i64).into())
}

fn versions(interp: &Interp, words: &[Value]) -> TclResult {
    let versions = interp
        .extension::<Database>()
        .look(&words[1], |package| Some(package.available.iter().map(|(version, _)| version.text().clone()).collect()));
    Ok(versions.unwrap_or_default())
}

fn satisfies(_: &Interp, words: &[Value]) -> TclResult {
    Ok(Version::parse(&words[1])?.satisfies(&parse_requirements(&words[2..])?).into())
}
