//! The terminal's modes and signals.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, Once, OnceLock};
use std::{env, mem, ptr};

use pinion_system::event::{self, AsyncHandler, ExitScope};
use pinion_value::interrupt::{self, Attention};
use rustix::termios::{self, OptionalActions, Termios};

/// Whether a line can be edited in place.
pub fn is_capable() -> bool {
    let is_dumb = env::var("TERM").is_ok_and(|name| matches!(&*name, "dumb" | "cons25" | "emacs"));
    io::stdin().is_terminal() && io::stdout().is_terminal() && !is_dumb
}

/// Runs `edit`, which changes the terminal's modes. They are put back even if an event handler calls `exit` meanwhile.
pub fn while_editing<T>(edit: impl FnOnce() -> T) -> T {
    const END_BRACKETED_PASTE: &[u8] = b"\x1b[?2004l\n";
    static SAVED: Mutex<Option<Termios>> = Mutex::new(None);
    static RESTORE_AT_EXIT: Once = Once::new();
    let swap = |modes| SAVED.lock().ok().and_then(|mut saved| mem::replace(&mut *saved, modes));

    RESTORE_AT_EXIT.call_once(|| {
        event::add_exit_handler(ExitScope::Process, move || {
            if let Some(modes) = swap(None) {
                _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, &modes);
                _ = io::stdout().write_all(END_BRACKETED_PASTE);
            }
        });
    });
    swap(termios::tcgetattr(io::stdin()).ok());
    let result = edit();
    swap(None);
    result
}

/// Makes Control-C stop the interpreter's thread at its next poll, and at every poll until it is reset.
pub struct Interrupter {
    attention: Arc<Attention>,
    /// Wakes the event loop.
    waker: Arc<AsyncHandler>,
}

static INTERRUPTER: OnceLock<Interrupter> = OnceLock::new();

extern "C" fn on_interrupt(_: libc::c_int) {
    if let Some(interrupter) = INTERRUPTER.get() {
        interrupter.interrupt();
    }
}

impl Interrupter {
    pub fn install() -> &'static Self {
        let interrupter = INTERRUPTER
            .get_or_init(|| Self { attention: interrupt::attention(), waker: AsyncHandler::new(|_, outcome| outcome) });
        // SAFETY: a zeroed `sigaction` is valid, and the handler only sets atomics and writes to a descriptor.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            action.sa_sigaction = on_interrupt as extern "C" fn(libc::c_int) as usize;
            libc::sigaction(libc::SIGINT, &action, ptr::null_mut());
        }
        interrupter
    }

    pub fn interrupt(&self) {
        self.attention.raise(Attention::INTERRUPT);
        self.waker.mark();
    }

    /// Lets scripts run again, and says whether they had been interrupted.
    pub fn reset(&self) -> bool {
        self.attention.take(Attention::INTERRUPT)
    }
}

/// While it lives, a change of the window's size is signalled to another thread: the editor's, which must redraw.
pub struct ResizesBlocked;

impl ResizesBlocked {
    pub fn new() -> Self {
        mask_resizes(libc::SIG_BLOCK);
        Self
    }
}

impl Drop for ResizesBlocked {
    fn drop(&mut self) {
        mask_resizes(libc::SIG_UNBLOCK);
    }
}

fn mask_resizes(how: libc::c_int) {
    // SAFETY: a zeroed set is valid and empty, and only this thread's mask changes.
    unsafe {
        let mut signals: libc::sigset_t = mem::zeroed();
        libc::sigaddset(&mut signals, libc::SIGWINCH);
        libc::pthread_sigmask(how, &signals, ptr::null_mut());
    }
}
