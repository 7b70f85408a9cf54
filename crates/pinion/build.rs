//! Tells the linker how to lay out the shell.

use std::path::Path;
use std::{env, fs};

fn link_with(argument: &str) {
    println!("cargo::rustc-link-arg-bins={argument}");
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=function-order");
    // The shell stands in for `libtcl8.6.so`, so that an extension which is linked to that library gets Pinion's
    // functions, and the loader never opens the system's Tcl.
    link_with("-Wl,-soname,libtcl8.6.so,--export-dynamic-symbol=Tcl*");
    println!("cargo::rustc-check-cfg=cfg(starts_lean)");
    if has_usual_linker() {
        shorten_startup();
    }
}

/// Others, such as mold, may not take a linker script.
fn has_usual_linker() -> bool {
    let setting = |name| env::var(name).unwrap_or_default();
    setting("TARGET") == "x86_64-unknown-linux-gnu"
        && setting("RUSTC_LINKER").is_empty()
        && !["link-", "linker"].iter().any(|option| setting("CARGO_ENCODED_RUSTFLAGS").contains(option))
}

/// A short script spends most of its time on page faults, and these measures each save many.
fn shorten_startup() {
    // At a fixed address, the tables of pointers need no relocation.
    link_with("-no-pie");
    // The unwinder would be one more shared library to load.
    link_with("-Wl,--push-state,--whole-archive,-lgcc_eh,--pop-state");
    // See `main_thread.rs`.
    link_with("-Wl,--wrap=__cxa_thread_atexit_impl");

    let mut script = HEAP_SECTIONS.to_owned();
    println!("cargo::rustc-cfg=starts_lean");
    if env::var("PROFILE").is_ok_and(|profile| profile == "release") {
        script += &(function_order() + &constant_order());
    }
    let path = Path::new(&env::var_os("OUT_DIR").expect("cargo sets this")).join("startup.ld");
    fs::write(&path, script).expect("cannot write the linker script");
    link_with(&format!("-T{}", path.display()));
}

/// Takes mimalloc's constructors from the loader, for `heap_start.rs` to call if the heap comes to be needed, and keeps
/// its data apart from the rest. Its destructor only prints statistics. Before `.data`, GNU ld would make it read-only.
const HEAP_SECTIONS: &str = "SECTIONS {
    /DISCARD/ : { *mimalloc*:*(.fini_array*) }
    .data.heap : ALIGN(8) {
        HEAP_CONSTRUCTORS_START = .; KEEP(*mimalloc*:*(.init_array*)) HEAP_CONSTRUCTORS_END = .;
        *mimalloc*:*(.data .data.[!r]*)
    }
} INSERT AFTER .data;
SECTIONS { .bss.heap : { *(.bss.*early*REGION*) *mimalloc*:*(.bss .bss.*) } } INSERT AFTER .bss;
";

const STARTUP_FUNCTIONS: &str = include_str!("function-order/startup.txt");

/// A function's sections also say how often the optimiser expects it to run.
fn sections_of(kind: &str, function: &str) -> String {
    format!("*({kind}.{function}* {kind}.hot.{function}* {kind}.unlikely.{function}*)\n")
}

/// Puts the functions that run together side by side.
fn function_order() -> String {
    // A name's hash changes with the compiler and the features. Without it the name still matches, though so do the
    // other instances of a generic function, so those patterns come second.
    let startup = STARTUP_FUNCTIONS.lines();
    let exact = startup.clone().chain(include_str!("function-order/hot.txt").lines());
    let loose = startup.filter_map(|name| name.rfind("17h").map(|hash| &name[..hash]));
    let sections: String = exact.chain(loose).map(|name| sections_of(".text", name)).collect();
    format!("SECTIONS {{ .text.startup : {{\n*crt*.o(.text)\n{sections}}} }} INSERT BEFORE .text;\n")
}

/// A fault maps all the pages around it. So the tables that a start reads go beside those that the loader has read, and
/// other named data goes after the short literals, which have no names to be ordered by.
fn constant_order() -> String {
    let tables: String = (STARTUP_FUNCTIONS.lines())
        .map(|name| sections_of(".rodata", name) + &format!("*(.rodata..Lswitch.table.{name}*)\n"))
        .collect();
    format!(
        "SECTIONS {{
    .rodata.startup : {{\n*(.rodata.cst* .rodata.*pinion_syntax*TABLE* .rodata.*DIGIT_TABLE*)\n{tables}}}
    .rodata.literals : {{ *(.rodata..Lanon*) }}
}} INSERT AFTER .rela.plt;\n"
    )
}
