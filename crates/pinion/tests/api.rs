//! The Rust API, in a program that keeps Rust's default allocator.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::{io, panic, thread};

use pinion::{Error, FromValue, Interp, Rest, Result, Value};

fn failure(tcl: &Interp, script: &str) -> Error {
    tcl.eval::<()>(script).expect_err(script)
}

#[test]
fn integers_must_fit() -> Result<()> {
    let tcl = Interp::new();
    assert_eq!(tcl.expr::<u8>("255")?, 255);
    let message = "expected integer from 0 to 255 but got \"256\"";
    assert_eq!(tcl.expr::<u8>("256").unwrap_err().message(), message);
    assert!(tcl.expr::<u64>("-1").is_err() && tcl.expr::<i64>("2**63").is_err());
    assert_eq!(tcl.expr::<i64>("1.5").unwrap_err().message(), "expected integer but got \"1.5\"");
    tcl.set("ends", (u128::MAX, i128::MIN, u64::MAX, i64::MIN))?;
    assert_eq!(tcl.get::<(u128, i128, u64, i64)>("ends")?, (u128::MAX, i128::MIN, u64::MAX, i64::MIN));
    assert!(tcl.expr::<bool>("[lindex $ends 0] == 2**128 - 1")?);
    Ok(())
}

#[test]
fn text_and_collections_survive_the_trip() -> Result<()> {
    let tcl = Interp::new();
    let text = "nul \0, é, 😀 and {";
    tcl.set("text", text)?;
    assert_eq!(tcl.eval::<Vec<String>>("lrange [string cat [list $text] { }] 0 end")?, [text]);
    assert_eq!(tcl.get::<Value>("text")?, text);
    assert_eq!(tcl.eval::<char>("string range $text 10 11")?, '😀');
    let map = BTreeMap::from([("a b".to_owned(), vec![(1, true)]), (String::new(), vec![])]);
    tcl.set("map", map.clone())?;
    assert_eq!(tcl.eval::<BTreeMap<String, Vec<(i32, bool)>>>("string cat $map { }")?, map);
    assert_eq!(tcl.eval::<HashMap<u8, u8>>("list 1").unwrap_err().message(), "missing value to go with key");
    let message = "expected list of length 2 but got \"1 2 3\"";
    assert_eq!(tcl.eval::<(u8, u8)>("list 1 2 3").unwrap_err().message(), message);
    Ok(())
}

#[test]
fn a_walk_is_not_disturbed_by_scripts() -> Result<()> {
    let tcl = Interp::new();
    let list: Value = tcl.eval("set x [list first-key 1 second-key 2]")?;
    let (text, elements, entries) = (list.text(), list.elements()?, list.entries()?);
    tcl.eval::<()>("dict unset x first-key; lset x 0 changed; append x more")?;
    drop(tcl);
    assert_eq!(text, "first-key 1 second-key 2");
    assert_eq!(elements.collect::<Vec<_>>(), ["first-key", "1", "second-key", "2"]);
    assert_eq!(entries.map(|(key, _)| key).collect::<Vec<_>>(), ["first-key", "second-key"]);
    Ok(())
}

#[test]
fn a_script_moves_between_interpreters_and_outlives_them() -> Result<()> {
    let script = Interp::new().compile("for {set i 0} {$i < 5000} {incr i} {incr n [step]}; set n")?;
    for step in 1..4 {
        let tcl = Interp::new();
        tcl.register("step", move || Ok(step));
        assert_eq!((tcl.run::<i32>(&script)?, tcl.run::<i32>(&script)?), (5000 * step, 10000 * step));
    }
    Ok(())
}

#[test]
fn completions_end_at_the_call() -> Result<()> {
    let tcl = Interp::new();
    assert_eq!(tcl.eval::<i32>("return 1; list 2")?, 1);
    assert_eq!(failure(&tcl, "break").message(), "invoked \"break\" outside of a loop");
    assert!(failure(&tcl, "error plain").code().is_empty());
    assert_eq!(tcl.get::<String>("errorInfo")?, "plain\n    while executing\n\"error plain\"");
    Ok(())
}

#[test]
fn arguments_are_counted_from_the_types() -> Result<()> {
    let tcl = Interp::new();
    tcl.register("ns::f", |first: Option<bool>, rest: Rest<i32>, last: String| Ok((first, rest.0, last)));
    tcl.register("g", || Ok(()));
    assert_eq!(tcl.eval::<String>("list [ns::f z] [ns::f on z] [ns::f no 1 2 z]")?, "{{} {} z} {1 {} z} {0 {1 2} z}");
    let usage = failure(&tcl, "ns::f");
    assert_eq!(usage.message(), "wrong # args: should be \"ns::f ?boolean? ?integer ...? string\"");
    assert_eq!(usage.code(), ["TCL", "WRONGARGS"]);
    assert_eq!(failure(&tcl, "g 1").message(), "wrong # args: should be \"g\"");
    assert_eq!(failure(&tcl, "ns::f 1 x z").message(), "expected integer but got \"x\"");
    Ok(())
}

#[test]
fn errors_cross_commands_whole() -> Result<()> {
    let tcl = Interp::new();
    tcl.register("relay", |tcl: &Interp, script: String| tcl.eval::<Value>(&script));
    tcl.register("missing", || -> Result<()> { Err(io::Error::from_raw_os_error(2))? });
    let error = failure(&tcl, "proc f {} {throw {A B} oops}\nproc g {} {relay {\n f}}\ng");
    let places: Vec<_> = error.frames().iter().map(|frame| (frame.line, frame.column)).collect();
    assert_eq!(places, [(1, 12), (3, 2), (4, 1)]);
    assert_eq!((error.message(), error.code()), ("oops", &["A".to_owned(), "B".to_owned()][..]));
    assert_eq!(tcl.eval::<String>("try missing trap {POSIX ENOENT} m {set m}")?, "no such file or directory");
    assert_eq!(tcl.eval::<i32>("apply {x {relay {incr x}; set x}} 1")?, 2);
    assert_eq!(failure(&tcl, "coroutine c relay yield").message(), "cannot yield: C stack busy");
    assert_eq!(failure(&tcl, "proc r {} {relay r}; r").code(), ["TCL", "LIMIT", "STACK"]);
    let sent: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert_eq!(thread::spawn(move || sent.to_string()).join().unwrap(), "oops");
    Ok(())
}

#[test]
fn a_panic_is_an_error_on_any_stack() -> Result<()> {
    let tcl = Interp::new();
    tcl.register("boom", |count: i32| -> Result<()> {
        // This walks the stack, as the report of a panic does under RUST_BACKTRACE.
        drop(std::backtrace::Backtrace::force_capture());
        panic!("{count} times")
    });
    tcl.eval::<()>("interp recursionlimit {} 100000; proc deep n {if {$n} {deep [incr n -1]} {boom 3}}")?;
    for script in ["boom 3", "coroutine c apply {{} {yield; boom 3}}; c", "deep 10000", "coroutine c deep 10000"] {
        let error = failure(&tcl, script);
        assert_eq!(error.message(), "command \"boom\" panicked: 3 times");
        assert_eq!(error.code(), ["PINION", "PANIC", "3 times"]);
        assert_eq!(tcl.eval::<(i32, String)>("list [info level] [info coroutine]")?, (0, String::new()));
    }
    Ok(())
}

#[derive(Debug)]
struct Bomb;

impl Drop for Bomb {
    fn drop(&mut self) {
        panic!("dropped")
    }
}

impl FromValue for Bomb {
    fn from_value(_: &Value) -> Result<Self> {
        panic!("read")
    }
}

#[test]
fn panics_beside_a_command_do_no_harm() -> Result<()> {
    let (tcl, bomb) = (Interp::new(), Bomb);
    tcl.register("holder", move || Ok(format!("{bomb:?}")));
    tcl.register("thrower", || -> Result<()> { panic::panic_any(Bomb) });
    tcl.register("reader", |tcl: &Interp| tcl.eval::<Bomb>("list").map(drop));
    assert_eq!(tcl.eval::<i32>("apply {{} {rename holder {}; info level}}")?, 1);
    assert_eq!(failure(&tcl, "thrower").code(), ["PINION", "PANIC", "no message"]);
    assert_eq!(failure(&tcl, "apply {{} reader}").code(), ["PINION", "PANIC", "read"]);
    assert!(panic::catch_unwind(panic::AssertUnwindSafe(|| tcl.eval::<Bomb>("list"))).is_err());
    assert_eq!(tcl.eval::<i32>("info level")?, 0);
    Ok(())
}

#[test]
fn a_command_lives_while_it_runs_and_goes_with_its_interpreter() -> Result<()> {
    let (tcl, calls) = (Interp::new(), Rc::new(Cell::new(0)));
    let (first, second) = (Rc::clone(&calls), Rc::clone(&calls));
    tcl.register("once", move |tcl: &Interp| {
        tcl.register("once", || Ok(-1));
        Ok(first.replace(7))
    });
    tcl.register("kept", move || Ok(second.get()));
    assert_eq!(tcl.eval::<Vec<i32>>("coroutine c apply {{} {yield}}; list [once] [once] [kept]")?, [0, -1, 7]);
    assert_eq!(Rc::strong_count(&calls), 2);
    drop(tcl);
    assert_eq!(Rc::strong_count(&calls), 1);
    Ok(())
}

#[test]
fn an_interpreter_may_be_dropped_by_its_own_event_handler() -> Result<()> {
    let (owner, doomed) = (Rc::new(Cell::new(None)), Interp::new());
    let shared = Rc::clone(&owner);
    doomed.register("vanish", move || Ok(shared.take().is_some()));
    doomed.eval::<()>("after 0 {apply {{} {vanish; list too late}}}")?;
    owner.set(Some(doomed));
    Interp::new().eval::<()>("after 1 {set done 1}; vwait done")?;
    assert_eq!(Rc::strong_count(&owner), 1);
    Ok(())
}

#[test]
fn an_interpreter_may_end_with_a_small_thread() {
    thread_local!(static TCL: Interp = Interp::new());
    let script = "
        after 100000 {}; chan event [lindex [chan pipe] 0] readable list; catch {error x}; regexp a+ aa
        oo::class create A {destructor {catch {error y}}}; A new; coroutine c apply {{} {yield}}
        interp limit [interp create] time -seconds [expr {[clock seconds] + 9999}]; clock format 0
        proc deep n {if {$n} {deep [incr n -1]} {info level}}; deep 400";
    let work = || TCL.with(|tcl| tcl.eval::<i32>(script));
    let thread = thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap();
    assert_eq!(thread.join().unwrap().unwrap(), 401);
}
