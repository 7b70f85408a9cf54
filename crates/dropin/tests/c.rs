//! Compiles each program in `tests/c/`, runs it on the drop-in library, and compares its output with `NAME.out`.
//!
//! `PINION_TEST_TCL_INCLUDE=/usr/include/tcl8.6` runs them on the system's Tcl instead, which checks the tests.
//! `PINION_TEST_WRAPPER` is a command to run each program under, such as valgrind.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?}: {}\n{stdout}\n{stderr}", output.status);
    stdout.into_owned()
}

fn empty_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("c").join(name);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// The compiler options that find the headers, the library and the stub library.
static TCL: LazyLock<Vec<String>> = LazyLock::new(|| {
    if let Ok(include) = env::var("PINION_TEST_TCL_INCLUDE") {
        return vec![format!("-I{include}")];
    }
    let folder = empty_folder("pinion");
    for (name, text) in pinion_abi::headers() {
        fs::write(folder.join(name), text).unwrap();
    }
    fs::copy(build_library(), folder.join("libtcl8.6.so")).unwrap();
    let stub = format!("{ROOT}/crates/abi/stub/stub.c");
    output(compiler(&folder).args(["-I.", "-fPIC", "-c", &stub]));
    output(Command::new("ar").current_dir(&folder).args(["rcs", "libtclstub8.6.a", "stub.o"]));
    ["-I", "-L", "-Wl,-rpath,"].map(|option| format!("{option}{}", folder.display())).into()
});

/// Cargo builds no `cdylib` for a package's tests, so this asks it to, in the profile of the running test.
fn build_library() -> PathBuf {
    let folder = env::current_exe().unwrap().ancestors().nth(2).unwrap().to_owned();
    let profile = folder.file_name().unwrap().to_str().unwrap().replace("debug", "dev");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(ROOT).args(["build", "--quiet", "--package", env!("CARGO_PKG_NAME"), "--profile", &profile]);
    if cfg!(feature = "system-allocator") {
        cargo.args(["--features", "system-allocator"]);
    }
    output(&mut cargo);
    folder.join("libtcl8_6.so")
}

fn compiler(folder: &Path) -> Command {
    let mut command = Command::new(env::var("CC").unwrap_or("cc".into()));
    command.current_dir(folder).args(["-g", "-Wall", "-Werror", "-Wno-deprecated-declarations", "-DTCL_THREADS=1"]);
    command
}

/// Builds `SOURCE.c` as a program and each of `extensions` as a loadable library, and returns what the program prints.
fn build_and_run(source: &str, extensions: &[&str]) -> String {
    let folder = empty_folder(&source.replace('/', "-"));
    for extension in extensions {
        let library = format!("lib{}.so", extension.rsplit('/').next().unwrap());
        let options = ["-shared", "-fPIC", "-DUSE_TCL_STUBS", "-o", &library, &format!("{ROOT}/{extension}.c")];
        output(compiler(&folder).args(options).args(&*TCL).arg("-ltclstub8.6"));
    }
    let options = ["-o", "program", &format!("{ROOT}/{source}.c"), "-pthread"];
    output(compiler(&folder).args(options).args(&*TCL).arg("-ltcl8.6"));
    let line = format!("exec {} ./program", env::var("PINION_TEST_WRAPPER").unwrap_or_default());
    let mut shell = Command::new("sh");
    output(shell.args(["-c", &line]).current_dir(&folder).env("HOME", &folder).env("LC_ALL", "C.UTF-8"))
}

fn check(name: &str, extensions: &[&str]) {
    let actual = build_and_run(&format!("tests/c/{name}"), extensions);
    let expected = fs::read_to_string(format!("{ROOT}/tests/c/{name}.out")).unwrap();
    for (index, (actual, expected)) in actual.lines().zip(expected.lines()).enumerate() {
        assert_eq!(actual, expected, "line {} of {name}.out", index + 1);
    }
    assert_eq!(actual, expected);
}

/// Declares a test for each program, with the extensions that it loads.
macro_rules! programs {
    ($($name:ident $($extension:literal)*,)*) => {$(
        #[test]
        fn $name() {
            check(stringify!($name), &[$($extension),*]);
        }
    )*};
}

programs! {
    bignum,
    boolean,
    cancel,
    channels,
    commands,
    containers,
    encodings,
    eval,
    events,
    expr,
    files,
    forked_limit,
    get_int,
    hash,
    interps,
    late,
    list_elements,
    namespaces,
    notifier,
    nre,
    packages "tests/c/loadable" "examples/c/counter",
    parse,
    private,
    regexp,
    results,
    shell,
    short_cuts,
    text,
    threads,
    values,
    variables,
}

#[test]
fn example_host() {
    assert_eq!(build_and_run("examples/c/host", &[]), "total distance 6.5\n");
}
