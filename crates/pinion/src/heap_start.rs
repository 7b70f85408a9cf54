//! Puts off the start of the allocator, which a short script never needs.

/// Call this before anything is allocated.
pub fn postpone() {
    pinion_value::memory::start_early(run_constructors);
}

/// Does what the build script's linker script has kept the loader from doing.
#[cfg(starts_lean)]
fn run_constructors() {
    unsafe extern "C" {
        static HEAP_CONSTRUCTORS_START: [extern "C" fn(); 0];
        static HEAP_CONSTRUCTORS_END: [extern "C" fn(); 0];
    }
    let start = (&raw const HEAP_CONSTRUCTORS_START).cast::<extern "C" fn()>();
    let count = ((&raw const HEAP_CONSTRUCTORS_END).addr() - start.addr()) / size_of::<extern "C" fn()>();
    // SAFETY: the linker has put an array of such functions between the two symbols.
    unsafe { std::slice::from_raw_parts(start, count) }.iter().for_each(|constructor| constructor());
}

#[cfg(not(starts_lean))]
fn run_constructors() {}
