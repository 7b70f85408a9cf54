//! A quick slice of each target in `tests/fuzz`.

mod support;

use std::path::Path;

use support::Scratch;

macro_rules! slices {
    ($($target:ident: $count:literal)*) => {$(
        #[test]
        fn $target() {
            run(stringify!($target), $count);
        }
    )*};
}

slices! {
    programs: 20
    scripts: 500
    expressions: 500
    lists: 500
    strings: 500
    regex: 500
    format: 500
    scan: 500
    binary: 500
    clock: 500
}

fn run(target: &str, count: usize) {
    let driver = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fuzz/run.tcl");
    let scratch = Scratch::new();
    let outcome = scratch.run(scratch.shell().arg(driver).args([target, "-count", &count.to_string()]), "");
    assert_eq!(outcome.status, Some(0), "\n{}{}", outcome.stdout, outcome.stderr);

    // Cases that all fail in the same way would agree too.
    let distinct = outcome.stdout.split(", ").find_map(|part| part.strip_suffix(" distinct outcomes"));
    assert!(distinct.unwrap().parse::<usize>().unwrap() > count / 10, "{}", outcome.stdout);
}
