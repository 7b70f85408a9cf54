//! Runs every `tests/scripts/FAMILY/NAME.tcl` under each tier, as the tests `FAMILY::TIER`.
//!
//! A script passes when it exits with status 0 and its standard output is the text of its `# expect:` comments,
//! one line each, in order. `PINION_SCRIPTS=TEXT` runs only the scripts whose `FAMILY/NAME.tcl` contains TEXT.

mod support;

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, fs, thread};

use support::Scratch;

macro_rules! families {
    ($($family:ident)*) => {
        const FAMILIES: &[&str] = &[$(stringify!($family)),*];
        $(mod $family {
            families!(@tiers $family: direct bytecode native);

            #[cfg(feature = "count-objects")]
            #[test]
            fn leaks() {
                super::run_family(stringify!($family), super::look_for_leaks);
            }
        })*
    };
    (@tiers $family:ident: $($tier:ident)*) => {
        $(#[test]
        fn $tier() {
            super::run_family(stringify!($family), |script| super::run_script(script, stringify!($tier)));
        })*
    };
}

families! {
    compiled
    control
    native
    variables
    coroutines
    formats
    interps
    limits
    numbers
    branching
    introspection
    channels
    clock
    encoding
    files
    zlib
    arrays
    dicts
    lists
    strings
    properties
    events
    examples
    oo
    regex
    processes
    sockets
    library
}

#[test]
fn every_folder_is_a_listed_family() {
    for folder in entries(&root()) {
        let name = folder.file_name().unwrap().to_string_lossy();
        assert!(FAMILIES.contains(&&*name), "add {name} to `families!`, or its scripts never run");
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/scripts").canonicalize().unwrap()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn run_family(family: &str, check: impl Fn(&Path) -> Result<(), String> + Sync) {
    let mut scripts = entries(&root().join(family));
    scripts.retain(|path| path.extension().is_some_and(|extension| extension == "tcl"));
    assert!(!scripts.is_empty(), "the family {family} has no scripts");
    if let Ok(filter) = env::var("PINION_SCRIPTS") {
        scripts.retain(|path| path.strip_prefix(root()).unwrap().to_string_lossy().contains(&filter));
    }

    let queue = Mutex::new(scripts.iter());
    let next = || queue.lock().unwrap().next();
    let failures = Mutex::new(Vec::new());
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(script) = next() {
                    if let Err(fault) = check(script) {
                        failures.lock().unwrap().push(format!("{}: {fault}", script.display()));
                    }
                }
            });
        }
    });
    let failures = failures.into_inner().unwrap();
    assert!(failures.is_empty(), "\n{}\n", failures.join("\n"));
}

fn run_script(script: &Path, tier: &str) -> Result<(), String> {
    let source = String::from_utf8_lossy(&fs::read(script).unwrap()).into_owned();
    let expected = expectations(&source);
    if expected.is_empty() {
        return Err("expects nothing".into());
    }
    let scratch = Scratch::new();
    let outcome = scratch.run(scratch.shell().arg(script).env("PINION_TIER", tier), "");

    let mut faults = String::new();
    let mut printed = outcome.stdout.lines().map(str::trim_end);
    for (line, text) in expected {
        match printed.next() {
            Some(actual) if actual == text => {}
            Some(actual) => faults += &format!("\n  line {line}: expected {text:?}\n    but got {actual:?}"),
            None => {
                faults += &format!("\n  line {line}: expected {text:?}, but the output ended");
                break;
            }
        }
    }
    if let Some(extra) = printed.next() {
        faults += &format!("\n  unexpected output, starting with {extra:?}");
    }
    match outcome.status {
        Some(0) => {}
        Some(status) => faults += &format!("\n  exit status {status}"),
        None => faults += "\n  killed by a signal, or out of time",
    }
    if faults.is_empty() { Ok(()) } else { Err(format!("{faults}\n{}", outcome.stderr)) }
}

#[cfg(feature = "count-objects")]
fn look_for_leaks(script: &Path) -> Result<(), String> {
    let scratch = Scratch::new();
    let mut shell = scratch.shell();
    let outcome = scratch.run(shell.arg(root().join("../leaks.tcl")).arg(script).env("PINION_TIER", "native"), "");
    if outcome.status == Some(0) { Ok(()) } else { Err(outcome.stderr) }
}

/// The expected lines of output, each with the number of the line that states it. Trailing blanks do not count.
fn expectations(source: &str) -> Vec<(usize, &str)> {
    let stated = (1..).zip(source.lines()).filter_map(|(number, line)| Some((number, line.split_once("# expect:")?.1)));
    stated.map(|(number, text)| (number, text.strip_prefix(' ').unwrap_or(text).trim_end())).collect()
}
