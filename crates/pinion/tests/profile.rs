//! The profiler. The scripts spend processor time by the count of their passes, and no test depends on how much.

mod support;

use std::fs;

use support::{Outcome, Scratch};

/// `busy` lasts for many samples however fast the tier is.
const BUSY: &str = "proc busy {} {
    set end [expr {[clock milliseconds] + 20}]
    for {set i 0} {$i < 200000 || [clock milliseconds] < $end} {incr i} {string length [string repeat $i 9]}
}\n";

fn run(scratch: &Scratch, options: &[&str], script: &str, tier: &str) -> Outcome {
    fs::write(scratch.folder().join("a.tcl"), [BUSY, script].concat()).unwrap();
    scratch.run(scratch.shell().args(options).arg("a.tcl").env("PINION_TIER", tier), "")
}

fn stacks(scratch: &Scratch) -> Vec<String> {
    let folded = fs::read_to_string(scratch.folder().join("out")).unwrap();
    let lines = folded.lines().map(|line| line.rsplit_once(' ').unwrap());
    lines.map(|(stack, time)| time.parse::<u64>().map(|_| stack.to_owned()).unwrap()).collect()
}

#[test]
fn names_every_kind_of_caller_in_each_tier() {
    let script = "
        namespace eval app {proc main {} {[A new] work}}
        oo::class create A {method work {} {coroutine c apply {{} {yield; kid eval outer}}; c}}
        interp create kid; kid eval [list proc outer {} [info body busy]]
        app::main; puts $argc; cd /; exit 3";
    for tier in ["bytecode", "native"] {
        let scratch = Scratch::new();
        let outcome = run(&scratch, &["--profile=out"], script, tier);
        assert_eq!((outcome.status, &*outcome.stdout), (Some(3), "0\n"));
        let stack = "(top level);::app::main;::A work;(lambda);::outer".to_owned();
        assert!(stacks(&scratch).contains(&stack), "{tier}: {:?}", stacks(&scratch));
        assert!(outcome.stderr.lines().any(|row| row.ends_with("%  ::app::main")), "{}", outcome.stderr);
    }
}

#[test]
fn sees_a_procedure_that_never_polls() {
    let script = "proc leaf x {expr {$x * $x}}; set x [expr {7 ** 20000}]
        set end [expr {[clock milliseconds] + 50}]
        for {set i 0} {$i < 300 || [clock milliseconds] < $end} {incr i} {leaf $x}";
    for tier in ["direct", "bytecode", "native"] {
        let scratch = Scratch::new();
        run(&scratch, &["--profile=out"], script, tier);
        assert!(stacks(&scratch).contains(&"(top level);::leaf".to_owned()), "{tier}");
    }
}

#[test]
fn draws_names_as_text_even_after_an_error() {
    let scratch = Scratch::new();
    let script = "set name \"<b>&\\\"\\x01\"; rename busy $name; $name; error oops";
    let outcome = run(&scratch, &["--errors=plain", "--profile=out.svg"], script, "bytecode");
    assert!(outcome.status == Some(1) && outcome.stderr.starts_with("oops\n"));
    let picture = fs::read_to_string(scratch.folder().join("out.svg")).unwrap();
    assert!(picture.starts_with("<svg ") && picture.ends_with("</svg>\n"));
    assert!(picture.contains("<title>::&lt;b&gt;&amp;&quot;\u{fffd}: ") && !picture.contains("<b>"));
}

#[test]
fn a_script_can_profile_a_part_of_itself() {
    let scratch = Scratch::new();
    let script = "proc outside {} busy; proc inside {} busy
        outside; pinion::profile start out; catch {pinion::profile start b} m; puts $m
        inside; pinion::profile stop; outside; catch {pinion::profile stop} m; puts $m";
    let outcome = run(&scratch, &[], script, "bytecode");
    assert_eq!(outcome.stdout, "the profiler is already running\nthe profiler is not running\n");
    assert!(stacks(&scratch).contains(&"(top level);::inside;::busy".to_owned()));
    assert!(!outcome.stderr.contains("outside"));
}

#[test]
fn bad_options_stop_the_shell_before_the_script() {
    for (option, complaint) in [
        ("--profile=no/out", "couldn't write profile \"no/out\": no such file or directory"),
        ("--profile", "write --profile=FILE"),
        ("--errors=loud", "write --errors=full or --errors=plain"),
    ] {
        let outcome = run(&Scratch::new(), &[option], "puts ran", "bytecode");
        let expected = (Some(2), String::new(), format!("pinion: {complaint}\n"));
        assert_eq!((outcome.status, outcome.stdout, outcome.stderr), expected);
    }
}
