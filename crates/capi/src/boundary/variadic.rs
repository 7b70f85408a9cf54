//! Variable argument lists, by the System V convention for x86-64. Stable Rust cannot define a variadic function.

use super::{CLayout, Pointer, c_text};

/// Six integer registers are saved first, then eight vector registers of 16 bytes.
const INTEGER_AREA: u32 = 48;
const WHOLE_AREA: u32 = INTEGER_AREA + 8 * 16;

/// C's `va_list`. Reading it is safe as far as the C caller passed what the function's manual page asks for.
#[repr(C)]
pub struct VaList {
    integer_offset: u32,
    float_offset: u32,
    stack: *const u64,
    registers: *const u8,
}

impl CLayout for VaList {}

impl VaList {
    /// The next integer argument. The upper half of an `int` is arbitrary.
    pub fn integer(&mut self) -> i64 {
        let offset = self.integer_offset;
        self.integer_offset = (offset + 8).min(INTEGER_AREA);
        self.next((offset < INTEGER_AREA).then_some(offset)) as i64
    }

    pub fn double(&mut self) -> f64 {
        let offset = self.float_offset;
        self.float_offset = (offset + 16).min(WHOLE_AREA);
        f64::from_bits(self.next((offset < WHOLE_AREA).then_some(offset)))
    }

    pub fn pointer(&mut self) -> Pointer {
        self.integer() as Pointer
    }

    /// The pointers up to the null one that ends them.
    pub fn pointers(&mut self) -> impl Iterator<Item = Pointer> {
        std::iter::repeat_with(|| self.pointer()).take_while(|pointer| !pointer.is_null())
    }

    /// The strings up to the null pointer that ends them.
    pub fn strings(&mut self) -> impl Iterator<Item = &[u8]> {
        // SAFETY: the functions that call this take only strings.
        self.pointers().map(|start| unsafe { c_text(start.cast()) })
    }

    fn next(&mut self, register_offset: Option<u32>) -> u64 {
        // SAFETY: the caller passed another argument, in a saved register or else on the stack.
        unsafe {
            if let Some(offset) = register_offset {
                return self.registers.add(offset as usize).cast::<u64>().read();
            }
            self.stack = self.stack.add(1);
            self.stack.sub(1).read()
        }
    }
}

/// Exports `$name`, which gathers all of its arguments in a `VaList` and calls `$body` with it.
#[cfg(target_arch = "x86_64")]
macro_rules! variadic_entry {
    ($name:ident, $body:ident) => {
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name() {
            // The frame holds the list at 0 and the saved registers at 32, and leaves the stack aligned to 16.
            std::arch::naked_asm!(
                ".cfi_startproc",
                "sub rsp, 216",
                ".cfi_adjust_cfa_offset 216",
                "mov [rsp + 32], rdi",
                "mov [rsp + 40], rsi",
                "mov [rsp + 48], rdx",
                "mov [rsp + 56], rcx",
                "mov [rsp + 64], r8",
                "mov [rsp + 72], r9",
                ".irp n, 0, 1, 2, 3, 4, 5, 6, 7",
                "movaps [rsp + 80 + 16 * \\n], xmm\\n",
                ".endr",
                "mov dword ptr [rsp], 0",
                "mov dword ptr [rsp + 4], 48",
                "lea rax, [rsp + 224]",
                "mov [rsp + 8], rax",
                "lea rax, [rsp + 32]",
                "mov [rsp + 16], rax",
                "mov rdi, rsp",
                "call {body}",
                "add rsp, 216",
                ".cfi_adjust_cfa_offset -216",
                "ret",
                ".cfi_endproc",
                body = sym $body,
            )
        }
    };
}
