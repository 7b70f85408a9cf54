//! Gives the library the name that programs ask the loader for, and binds its own calls at link time.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!(
        "cargo::rustc-cdylib-link-arg=-Wl,-soname,libtcl8.6.so,-Bsymbolic-functions,-z,nodelete"
    );
}
