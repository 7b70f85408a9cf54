//! Threads, and the data that each has for a key. A `Tcl_ThreadId` is a `pthread_t`.

use std::cell::RefCell;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ptr;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::boundary::{CLayout, ClientData, Out, Pointer, TCL_ERROR, TCL_OK};
use crate::system::notifier::{leave_residence, take_residence};
use crate::utility::memory::{allocate, free};

const JOINABLE: i32 = 1;

unsafe extern "C-unwind" {
    fn pthread_exit(status: Pointer) -> !;
    fn _Unwind_Backtrace(visit: extern "C" fn(Pointer, Pointer) -> i32, data: Pointer) -> i32;
}

fn code(status: i32) -> i32 {
    if status == 0 { TCL_OK } else { TCL_ERROR }
}

pub fn own_thread() -> usize {
    // SAFETY: the call has no preconditions.
    unsafe { libc::pthread_self() as usize }
}

pub fn Tcl_GetCurrentThread() -> Pointer {
    take_residence();
    own_thread() as Pointer
}

struct Start(extern "C" fn(ClientData), ClientData);

extern "C" fn run_thread(start: Pointer) -> Pointer {
    // SAFETY: `Tcl_CreateThread` gives this box away.
    let Start(start, data) = *unsafe { Box::from_raw(start.cast()) };
    take_residence();
    start(data);
    leave_residence();
    ptr::null_mut()
}

pub fn Tcl_CreateThread(
    id: Out<libc::pthread_t>,
    start: extern "C" fn(ClientData),
    data: ClientData,
    stack_size: i32,
    flags: i32,
) -> i32 {
    let (mut attributes, mut thread) = (MaybeUninit::uninit(), 0);
    // SAFETY: the attributes are initialised before use and destroyed after it.
    let status = unsafe {
        libc::pthread_attr_init(attributes.as_mut_ptr());
        if stack_size > 0 {
            libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), stack_size as usize);
        }
        if flags & JOINABLE == 0 {
            libc::pthread_attr_setdetachstate(attributes.as_mut_ptr(), libc::PTHREAD_CREATE_DETACHED);
        }
        let status = libc::pthread_create(
            &raw mut thread,
            attributes.as_ptr(),
            run_thread,
            Box::into_raw(Box::new(Start(start, data))).cast(),
        );
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        status
    };
    id.set(thread);
    code(status)
}

pub unsafe fn Tcl_JoinThread(id: Pointer, result: Out<i32>) -> i32 {
    let mut returned = ptr::null_mut();
    // SAFETY: the thread is joinable, and has not been joined.
    let status = unsafe { libc::pthread_join(id as libc::pthread_t, &raw mut returned) };
    result.set(returned.addr() as i32);
    code(status)
}

pub unsafe fn Tcl_ExitThread(status: i32) {
    super::exit::Tcl_FinalizeThread();
    extern "C" fn stop(_frame: Pointer, _data: Pointer) -> i32 {
        1
    }
    // SAFETY: the walk ends at its first frame, and the caller means the thread to end here.
    unsafe {
        // The shell has its own copy of the unwinder, which must have run once before the C library's can hand over to it.
        _Unwind_Backtrace(stop, ptr::null_mut());
        pthread_exit(status as isize as Pointer)
    }
}

/// `Tcl_ThreadDataKey`: zero until its first use, and then one more than its index in each thread's blocks.
#[repr(transparent)]
pub struct Key(AtomicUsize);

impl CLayout for Key {}

thread_local! {
    // Without a destructor, since C code still uses its data while a thread's other state is torn down.
    static BLOCKS: ManuallyDrop<RefCell<Vec<*mut u8>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

pub fn Tcl_GetThreadData(key: &Key, size: i32) -> *mut u8 {
    static KEY_COUNT: AtomicUsize = AtomicUsize::new(0);
    if key.0.load(Ordering::Relaxed) == 0 {
        _ = key.0.compare_exchange(
            0,
            KEY_COUNT.fetch_add(1, Ordering::Relaxed) + 1,
            Ordering::Relaxed,
            Ordering::Relaxed,
        );
    }
    let index = key.0.load(Ordering::Relaxed) - 1;
    BLOCKS.with(|blocks| {
        let mut blocks = blocks.borrow_mut();
        if blocks.len() <= index {
            blocks.resize(index + 1, ptr::null_mut());
        }
        if blocks[index].is_null() {
            blocks[index] = allocate(size as usize);
            // SAFETY: the block is new, and has this size.
            unsafe { blocks[index].write_bytes(0, size as usize) };
        }
        blocks[index]
    })
}

pub(super) fn free_thread_data() {
    for block in BLOCKS.with(|blocks| blocks.take()) {
        // SAFETY: each block is null or from `allocate`.
        unsafe { free(block) }
    }
}
