//! The `pinion` program's arguments, standard streams and exit status, away from a terminal.

mod support;

use std::process::Command;
use std::{env, fs};

use support::Scratch;

/// Runs the shell in a folder with these files. Returns its exit status, standard output and standard error.
fn run(files: &[(&str, &[u8])], arguments: &[&str], input: &str) -> (i32, String, String) {
    let scratch = Scratch::new();
    for (name, content) in files {
        fs::write(scratch.folder().join(name), content).unwrap();
    }
    let outcome = scratch.run(scratch.shell().args(arguments), input);
    (outcome.status.expect("the shell was killed"), outcome.stdout, outcome.stderr)
}

fn success(output: &str) -> (i32, String, String) {
    (0, output.into(), String::new())
}

#[test]
fn a_script_gets_its_arguments() {
    let script = b"puts [list $argv0 $argc $argv $tcl_interactive [info script]]";
    assert_eq!(run(&[("s", script)], &["s", "a b", "--help"], ""), success("s 2 {{a b} --help} 0 s\n"));
}

#[test]
fn a_script_may_name_its_encoding_and_ends_at_control_z() {
    let script = b"puts [scan \xa4 %c]\x1a puts more";
    assert_eq!(run(&[("s", script)], &["-encoding", "iso8859-15", "s"], ""), success("8364\n"));
}

#[test]
fn an_error_in_a_script_prints_its_trace() {
    let trace = "oops\n    while executing\n\"error oops\"\n    (file \"s\" line 2)\n";
    assert_eq!(run(&[("s", b"puts one\nerror oops\nputs two")], &["s"], ""), (1, "one\n".into(), trace.into()));
    let complaint = "couldn't read file \"absent\": no such file or directory\n";
    assert_eq!(run(&[], &["absent"], ""), (1, String::new(), complaint.into()));
}

#[test]
fn the_shell_leaves_through_the_exit_command() {
    let script = b"rename exit leave; proc exit status {puts -nonewline $status; leave 7}";
    assert_eq!(run(&[("s", script)], &["s"], ""), (7, "0".into(), String::new()));
}

#[test]
fn commands_on_standard_input_outlive_errors() {
    let input = "puts $argv\nerror oops\nputs {a\nb}\nbreak\nputs \\\njoined\nputs {unfinished";
    let complaints = "oops\ninvoked \"break\" outside of a loop\n";
    assert_eq!(run(&[], &["-x", "y"], input), (0, "-x y\na\nb\njoined\n".into(), complaints.into()));
}

#[test]
fn the_rc_file_runs_only_without_a_script() {
    let files: &[(&str, &[u8])] = &[(".tclshrc", b"puts rc"), ("s", b"puts script")];
    assert_eq!(run(files, &[], "puts input"), success("rc\ninput\n"));
    assert_eq!(run(files, &["s"], ""), success("script\n"));
}

#[test]
fn tcl_interactive_brings_prompts_results_and_short_cuts() {
    let input = "set tcl_prompt2 {puts -nonewline >}\nset tcl_interactive 1\nllen {a\nb}\n^b^b\\ c\n";
    assert_eq!(run(&[], &[], input), (0, "1\n% >2\n% 3\n% ".into(), "llen {a\nb c}\n".into()));
    let complaint = "can't set \"tcl_interactive\": variable must have boolean value\n";
    assert_eq!(run(&[], &[], "set tcl_interactive maybe"), (0, String::new(), complaint.into()));
}

#[test]
fn help_and_version() {
    assert!(run(&[], &["--help"], "").1.starts_with("Usage: pinion "));
    let version = format!("pinion {} (Tcl 8.6.13)\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(run(&[], &["--version"], ""), success(&version));
}

#[test]
fn an_extension_finds_the_functions_of_tcl_and_of_mathematics_without_naming_their_libraries() {
    let source = "void *Tcl_NewDoubleObj(double), *Tcl_SetVar2Ex(void *, char *, char *, void *, int);
        double tgamma(double);
        int Gamma_Init(void *interp) { return !Tcl_SetVar2Ex(interp, \"x\", 0, Tcl_NewDoubleObj(tgamma(5)), 0); }";
    let scratch = Scratch::new();
    let mut compiler = Command::new(env::var("CC").unwrap_or("cc".into()));
    compiler.current_dir(scratch.folder()).args(["-shared", "-fPIC", "-fno-builtin", "-xc", "-", "-o", "gamma.so"]);
    assert_eq!(scratch.run(&mut compiler, source).status, Some(0));
    assert_eq!(scratch.run(&mut scratch.shell(), "load ./gamma.so; puts $x").stdout, "24.0\n");
}

#[test]
fn mathematics_works_when_no_descriptor_is_left() {
    let script = "while {![catch {open /dev/null}]} {}; set x 8; puts [format %.6f [expr {log($x) / log(2)}]]";
    let scratch = Scratch::new();
    let mut capped = Command::new("sh");
    capped.args(["-c", "ulimit -n 20; exec \"$0\"", env!("CARGO_BIN_EXE_pinion")]);
    assert_eq!(scratch.run(&mut capped, script).stdout, "3.000000\n");
}
