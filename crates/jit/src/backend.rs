//! Cranelift, and the thread that runs it.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::thread::JoinHandle;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use pinion_interp::background;
use pinion_interp::stack::with_stack;

const COMPILER_STACK: usize = 2 << 20;

/// Set in the child of a `fork`, which has no compiler thread, and once executable memory has been refused.
static IS_DISABLED: AtomicBool = AtomicBool::new(false);

/// There is none on a machine that the translator does not know.
pub static TARGET: LazyLock<Option<OwnedTargetIsa>> = LazyLock::new(|| {
    // SAFETY: the handler only stores to an atomic.
    unsafe { libc::pthread_atfork(None, None, Some(disable)) };
    let mut flags = settings::builder();
    let verifies = if cfg!(debug_assertions) { "true" } else { "false" };
    for (name, value) in [
        // The translator leaves little to optimise, and code that comes sooner gains more than code that is better.
        ("opt_level", "none"),
        ("enable_verifier", verifies),
        ("unwind_info", "false"),
    ] {
        flags.set(name, value).ok()?;
    }
    cranelift_native::builder().ok().filter(|_| cfg!(target_arch = "x86_64"))?.finish(settings::Flags::new(flags)).ok()
});

pub fn is_available() -> bool {
    !IS_DISABLED.load(Relaxed) && TARGET.is_some()
}

pub extern "C" fn disable() {
    IS_DISABLED.store(true, Relaxed);
}

/// The machine code, which refers to nothing by relocation and so can be put anywhere.
fn compile(context: &mut Context, function: Function) -> Option<Vec<u8>> {
    context.clear();
    context.func = function;
    let compiled = context.compile(&**TARGET.as_ref()?, &mut ControlPlane::default());
    debug_assert!(compiled.is_ok(), "{:?}", compiled.as_ref().err().map(|error| &error.inner));
    compiled.ok().filter(|compiled| compiled.buffer.relocs().is_empty()).map(|compiled| compiled.code_buffer().to_vec())
}

type Request = (Function, Sender<Vec<u8>>);

fn serve(context: &mut Context, (function, reply): Request) {
    // The code may have been freed meanwhile.
    _ = compile(context, function).map(|machine_code| reply.send(machine_code));
}

struct CompilerThread {
    requests: Sender<Request>,
    handle: JoinHandle<()>,
}

impl CompilerThread {
    fn start() -> Option<Self> {
        let (requests, queue) = mpsc::channel::<Request>();
        let serve_all = move || {
            let mut context = Context::new();
            queue.into_iter().for_each(|request| serve(&mut context, request));
        };
        Some(Self { requests, handle: background::spawn("pinion-compiler", COMPILER_STACK, serve_all).ok()? })
    }
}

/// One function on its way to machine code.
pub struct Job(Receiver<Vec<u8>>);

pub enum Progress {
    Pending,
    Done(Vec<u8>),
    Failed,
}

impl Job {
    pub fn in_background(function: Function) -> Self {
        static THREAD: LazyLock<Option<CompilerThread>> = LazyLock::new(CompilerThread::start);
        let (reply, receiver) = mpsc::channel();
        // Without the thread, every request fails and the bytecode carries on.
        if let Some(thread) = &*THREAD {
            background::keep_apart(&thread.handle);
            _ = thread.requests.send((function, reply));
        }
        Self(receiver)
    }

    pub fn at_once(function: Function) -> Self {
        let (reply, receiver) = mpsc::channel();
        _ = with_stack(COMPILER_STACK, || serve(&mut Context::new(), (function, reply)));
        Self(receiver)
    }

    pub fn progress(&self) -> Progress {
        match self.0.try_recv() {
            Ok(machine_code) => Progress::Done(machine_code),
            Err(TryRecvError::Empty) => Progress::Pending,
            Err(TryRecvError::Disconnected) => Progress::Failed,
        }
    }
}
