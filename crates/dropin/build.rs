//! Gives the library the name that programs ask the loader for, and binds its own calls at link time.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libtcl8.6.so,-Bsymbolic-functions,-z,nodelete");
    // Hiding this function makes Rust end thread-local values only when their thread ends, and not in `exit`, whose
    // handlers and C++ destructors may still use Tcl.
    println!("cargo::rustc-cdylib-link-arg=-Wl,--wrap=__cxa_thread_atexit_impl");
}
