//! Finding bytes, with the instructions that every processor of the architecture has.
//!
//! Choosing wider ones means asking the processor for its features, which in a virtual machine takes longer than a
//! short script does; and most searches end within a few bytes, where the choice only costs a call.

#[cfg(not(target_arch = "x86_64"))]
pub use memchr::{memchr, memchr2, memchr3, memrchr};
#[cfg(target_arch = "x86_64")]
pub use sse2::{memchr, memchr2, memchr3, memrchr};

#[cfg(target_arch = "x86_64")]
mod sse2 {
    use memchr::arch::x86_64::sse2::memchr::{One, Three, Two};

    pub fn memchr(byte: u8, text: &[u8]) -> Option<usize> {
        One::new(byte)?.find(text)
    }

    pub fn memrchr(byte: u8, text: &[u8]) -> Option<usize> {
        One::new(byte)?.rfind(text)
    }

    pub fn memchr2(first: u8, second: u8, text: &[u8]) -> Option<usize> {
        Two::new(first, second)?.find(text)
    }

    pub fn memchr3(first: u8, second: u8, third: u8, text: &[u8]) -> Option<usize> {
        Three::new(first, second, third)?.find(text)
    }
}
