//! Tcl 8.6 in Rust: a safe library and a drop-in tclsh.
