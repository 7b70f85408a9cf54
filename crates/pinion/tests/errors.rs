//! Errors that point, under each tier.

mod support;

use std::fs;

use support::Scratch;

/// What the shell prints on standard error for the script `a.tcl`, which must not depend on the tier.
fn report(script: &str) -> String {
    let scratch = Scratch::new();
    fs::write(scratch.folder().join("a.tcl"), script).unwrap();
    fs::write(scratch.folder().join("b.tcl"), "\nproc helper {} {\n  error deep\n}").unwrap();
    let [direct, others @ ..] = ["direct", "bytecode", "native"].map(|tier| {
        let mut shell = scratch.shell();
        scratch.run(shell.args(["--errors=full", "a.tcl"]).env("PINION_TIER", tier), "").stderr
    });
    assert_eq!(others, [direct.as_str(); 2]);
    direct
}

fn places(script: &str) -> Vec<String> {
    report(script).lines().filter_map(|line| Some(line.split_once("--> ")?.1.to_owned())).collect()
}

/// The place of the innermost frame, and the hints.
fn advice(script: &str) -> String {
    let report = report(script);
    let place = report.lines().find_map(|line| line.split_once("--> a.tcl:"));
    let hints = report.lines().filter_map(|line| line.split_once("= help: "));
    place.into_iter().chain(hints).map(|(_, text)| text).collect::<Vec<_>>().join("; ")
}

#[test]
fn marks_each_frame() {
    let script = "proc greet {name} {\n\tif 1 {puts \"日本 $nmae\"}\n}\nputs [greet you]";
    let expected = r#"error: can't read "nmae": no such variable
 --> a.tcl:2:17 in greet
2 |     if 1 {puts "日本 $nmae"}
  |                      ^^^^^
  = help: did you mean "name"?
 --> a.tcl:4:7
4 | puts [greet you]
  |       ^^^^^^^^^
"#;
    assert_eq!(report(script), expected);
}

#[test]
fn follows_scripts_that_are_handed_on() {
    let control = "proc each body {uplevel 1 $body}\nswitch a {a {\n  each \\\n {\n   expr {1/0}}}}";
    assert_eq!(places(control), ["a.tcl:5:4", "a.tcl:1:17 in each", "a.tcl:3:3"]);
    assert_eq!(places("source b.tcl\nnamespace eval n {\n helper}"), ["b.tcl:3:3 in helper", "a.tcl:3:2"]);
    let method = "oo::class create A {\n method m {} {apply {{} {error x}}}}\n[A new] m";
    assert_eq!(places(method), ["a.tcl:2:26 in apply", "a.tcl:2:15 in class \"::A\" method \"m\"", "a.tcl:3:1"]);
    assert_eq!(places("eval [string cat error { x}]"), ["(script):1:1", "a.tcl:1:1"]);
    assert_eq!(places("after 0 {\n error late}\nupdate"), ["a.tcl:2:2"]);
}

#[test]
fn keeps_what_a_script_put_in_the_trace() {
    let rethrown = "source b.tcl\nproc f {} {catch {helper} m o; return -options $o $m}\nf";
    assert_eq!(places(rethrown)[0], "b.tcl:3:3 in helper");
    let supplied = report("proc f {} {\n error a {my trace}}\nf");
    assert!(supplied.contains("= info: my trace\n") && supplied.contains("(procedure \"f\" line "));
    assert!(report("error a {my trace}").contains("(file \"a.tcl\" line 1)"));
}

#[test]
fn suggests_names() {
    for (script, expected) in [
        ("putz a", "1:1; did you mean \"puts\"?"),
        ("namespace eval n {proc start {} {}}; start", "1:38; did you mean \"n::start\"?"),
        ("namespace eval n {proc start {} {}}; ::n::strat", "1:38; did you mean \"::n::start\"?"),
        ("xyzzy", "1:1"),
        ("if 0 {}\nelse {}", "2:1; \"else\" must be on the same line as the closing brace before it"),
        ("set colour 1; set color", "1:19; did you mean \"colour\"?"),
        ("set size(width) 1; puts $size(widht)", "1:31; did you mean \"width\"?"),
        (
            "set top 1; apply {{} {puts $top}}",
            "1:28 in apply; there is a global \"top\": declare \"global top\", or write \"::top\"",
        ),
        ("apply {{} {\nputs $put}}", "2:6 in apply"),
        ("lsort -integre {}", "1:7; did you mean \"-integer\"?"),
        ("string lenght a", "1:8; did you mean \"length\"?"),
        ("fconfigure stdout -bufering none", "1:19; did you mean \"-buffering\"?"),
    ] {
        assert_eq!(advice(script), expected, "{script}");
    }
}

#[test]
fn shows_where_a_delimiter_opened() {
    let unclosed = report("proc f {} {\n    if 1 {\n        puts a\n}\nf");
    assert!(unclosed.contains("--> a.tcl:1:11\n") && unclosed.ends_with("2 |     if 1 {\n  |          ^\n"));
    assert_eq!(advice("proc f {} {\n  puts [list a\n}\nf"), "2:8 in f; this bracket is never closed");
    assert_eq!(advice("puts \"a\nb"), "1:6; this quote is never closed");
    assert_eq!(advice("set a {b}c"), "1:10; a word must end at its closing brace: is a space missing?");
}

#[test]
fn names_characters_that_pass_for_others() {
    let space = "this is a no-break space (U+00A0), where a plain space may be meant";
    assert_eq!(advice("puts\u{a0}a"), format!("1:5; {space}"));
    assert_eq!(advice("if {1}\u{a0}{}"), format!("1:7; {space}"));
    assert_eq!(advice("expr {1 +\u{a0}2}"), format!("1:10; {space}"));
    assert!(advice("set a “b c”").starts_with("1:7; this is a curly quote (U+201C)"));
    assert!(advice("set a \"b”").contains("curly quote (U+201D)"));
    assert_eq!(advice("error \"can’t\""), "1:1");
}

#[test]
fn stays_short_and_harmless() {
    let endless = report("proc f {} {f}; f");
    assert!(endless.contains("--> a.tcl:1:12 in f") && endless.lines().count() < 20, "{endless}");
    assert!(report(&format!("list {0}; error a {{}} {0}", "é".repeat(5000))).len() < 1500);
    assert!(!report("error {\x1b[2J}").contains('\x1b'));
}
