//! Memory that holds machine code. It is writable first and executable afterwards, never both.

use std::ffi::c_void;
use std::ptr;

use pinion_interp::vm::native::Entry;

use crate::backend;

pub struct Executable {
    start: *mut c_void,
    size: usize,
}

impl Executable {
    /// If the system refuses, the native tier is turned off.
    pub fn new(machine_code: &[u8]) -> Option<Self> {
        let size = machine_code.len();
        let (writable, private) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        // SAFETY: the mapping is new, and large enough for the code.
        let executable = unsafe {
            let start = libc::mmap(ptr::null_mut(), size, writable, private, -1, 0);
            (start != libc::MAP_FAILED).then(|| Self { start, size }).filter(|_| {
                start.cast::<u8>().copy_from_nonoverlapping(machine_code.as_ptr(), size);
                libc::mprotect(start, size, libc::PROT_READ | libc::PROT_EXEC) == 0
            })
        };
        if executable.is_none() {
            backend::disable();
        }
        executable
    }

    pub fn entry(&self) -> Entry {
        // SAFETY: the code was compiled with this signature.
        unsafe { std::mem::transmute(self.start) }
    }
}

impl Drop for Executable {
    fn drop(&mut self) {
        // SAFETY: the bytecode that owned the mapping is no longer running.
        unsafe { libc::munmap(self.start, self.size) };
    }
}
