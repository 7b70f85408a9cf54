//! Makes the shell stand in for `libtcl8.6.so`, so that an extension which is linked to that library gets Pinion's
//! functions, and the loader never opens the system's Tcl.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-link-arg-bins=-Wl,-soname,libtcl8.6.so,--export-dynamic-symbol=Tcl*");
}
