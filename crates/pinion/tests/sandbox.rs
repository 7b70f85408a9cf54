//! Sandboxes in a program that keeps Rust's default allocator, whose heap all threads share. So this is one test.

use std::time::Duration;

use pinion::{Interp, Result, Value};

const MEMORY: [&str; 3] = ["TCL", "LIMIT", "MEMORY"];
const TIME: [&str; 3] = ["TCL", "LIMIT", "TIME"];

#[test]
fn a_sandbox_holds() -> Result<()> {
    reaches_nothing()?;
    is_bounded_in_time()?;
    is_bounded_in_memory()
}

fn reaches_nothing() -> Result<()> {
    let tcl = Interp::sandbox();
    for script in ["exit", "exec true", "file exists .", "puts a", "set env(PATH)", "pinion::profile start a"] {
        assert!(tcl.eval::<()>(script).is_err(), "{script}");
        assert!(tcl.eval::<()>(&format!("[interp create] eval {{{script}}}")).is_err(), "{script}");
    }
    assert!(tcl.eval::<()>("interp invokehidden {} pwd").is_err());
    assert_eq!(tcl.eval::<String>("clock format [expr {max(0, -1)}] -gmt 1 -format %Y")?, "1970");
    Ok(())
}

fn is_bounded_in_time() -> Result<()> {
    let tcl = Interp::sandbox();
    tcl.register("ignore", |tcl: &Interp, script: String| Ok(tcl.eval::<()>(&script).is_ok()));
    tcl.eval::<()>("proc spin args {while 1 {}}; proc p {} {}; trace add command p delete spin")?;
    for script in [
        "while 1 {catch spin}",
        "while 1 {ignore spin}",
        "after 100000000",
        "after 100000000 {set x 1}; vwait x",
        "[interp create] eval {while 1 {}}",
        "interp limit [interp create c] time -seconds {}; c eval {while 1 {}}",
    ] {
        tcl.set_time_limit(Some(Duration::from_millis(30)));
        assert_eq!(tcl.eval::<()>(script).unwrap_err().code(), TIME, "{script}");
        tcl.set_time_limit(Some(Duration::MAX));
        assert_eq!(tcl.expr::<i32>("1 + 1")?, 2);
    }
    // Handlers and traces are bound too, whoever sets them off.
    tcl.eval::<()>("after 0 spin; set v 1; trace add variable v unset spin")?;
    tcl.set_time_limit(Some(Duration::from_millis(30)));
    Interp::new().eval::<()>("update")?;
    tcl.register("p", || Ok(()));
    Ok(())
}

fn limited() -> Interp {
    let tcl = Interp::sandbox();
    tcl.set_memory_limit(Some(4 << 20));
    tcl
}

fn is_bounded_in_memory() -> Result<()> {
    // Unchecked, each loop would end having taken some tens of megabytes.
    for (count, greed) in [
        (300_000, "lappend x [string repeat y 100]"),
        (3_000_000, "dict set x $i 1"),
        (1_000_000, "set x($i) 1"),
        (100_000, "lappend x [binary format x1000]"),
        (100_000, "lappend x [expr {$i << 8000}]"),
    ] {
        let body = format!("catch {{for {{set i 0}} {{$i < {count}}} {{incr i}} {{{greed}}}}}");
        let tcl = limited();
        assert_eq!(tcl.call::<()>("apply", [("", body)]).unwrap_err().code(), MEMORY, "{greed}");
        assert_eq!(tcl.expr::<i32>("1 + 1")?, 2, "{greed}");
    }
    let children = "for {set i 0} {$i < 40} {incr i} {
        interp limit [interp create c$i] memory -value 100000000
        c$i eval {set x [string repeat y 1000000]; list}
    }";
    assert_eq!(limited().eval::<()>(children).unwrap_err().code(), MEMORY);

    let vast = "set x word; for {set i 0} {$i < 25} {incr i} {set x [list $x $x]}; set x";
    assert_eq!(limited().eval::<String>(vast).map(|text| text.len()).unwrap_err().code(), MEMORY);
    assert_eq!(limited().eval::<()>(&format!("error [{vast}]")).unwrap_err().code(), MEMORY);

    // Neither what the host keeps nor what it frees is held against the sandbox.
    let (tcl, mut kept) = (limited(), Vec::new());
    for _ in 0..100 {
        tcl.eval::<Value>("binary format x200000")?;
    }
    for _ in 0..100 {
        kept.push(tcl.eval::<String>("string repeat x 200000")?);
    }
    Ok(())
}
