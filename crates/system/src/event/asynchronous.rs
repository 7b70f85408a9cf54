//! Handlers that any thread or signal handler can mark, and that their own thread runs at its next safe point.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use pinion_interp::{Interp, TclResult};
use pinion_value::Value;
use pinion_value::interrupt::{self, Attention};

use super::Mailbox;

/// Is given the running interpreter, if any, and the outcome of its last command, which it may replace.
type Action = Rc<dyn Fn(Option<&Interp>, TclResult) -> TclResult>;

pub struct AsyncHandler {
    is_marked: AtomicBool,
    mailbox: Arc<Mailbox>,
    attention: Arc<Attention>,
}

type Handlers = Vec<(Arc<AsyncHandler>, Action)>;

thread_local! {
    static HANDLERS: ManuallyDrop<RefCell<Handlers>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
    static IS_RUNNING: Cell<bool> = const { Cell::new(false) };
}

impl AsyncHandler {
    /// Makes a handler in the calling thread. Of those that are marked, the oldest runs first.
    pub fn new(action: impl Fn(Option<&Interp>, TclResult) -> TclResult + 'static) -> Arc<AsyncHandler> {
        let handler = Arc::new(AsyncHandler {
            is_marked: AtomicBool::new(false),
            mailbox: Mailbox::current(),
            attention: interrupt::attention(),
        });
        HANDLERS.with(|handlers| handlers.borrow_mut().push((handler.clone(), Rc::new(action))));
        handler
    }

    /// Asks for a run. A signal handler may call this.
    pub fn mark(&self) {
        self.is_marked.store(true, Ordering::SeqCst);
        self.attention.raise(Attention::ASYNC);
        self.mailbox.alert();
    }

    /// Only the handler's own thread can delete it.
    pub fn delete(&self) {
        HANDLERS.with(|handlers| handlers.borrow_mut().retain(|(other, _)| !std::ptr::eq(&**other, self)));
    }
}

/// Whether a handler of this thread waits to run.
pub fn async_ready() -> bool {
    let is_marked = |(handler, _): &(Arc<AsyncHandler>, Action)| handler.is_marked.load(Ordering::SeqCst);
    HANDLERS.with(|handlers| handlers.borrow().iter().any(is_marked)) && !IS_RUNNING.get()
}

fn next_marked() -> Option<Action> {
    HANDLERS.with(|handlers| {
        let handlers = handlers.borrow();
        handlers.first()?.0.attention.take(Attention::ASYNC);
        let (_, action) = handlers.iter().find(|(handler, _)| handler.is_marked.swap(false, Ordering::SeqCst))?;
        Some(action.clone())
    })
}

/// Runs the marked handlers, passing `outcome` from one to the next.
pub fn run_async_handlers(interp: Option<&Interp>, mut outcome: TclResult) -> TclResult {
    if !IS_RUNNING.replace(true) {
        while let Some(action) = next_marked() {
            outcome = action(interp, outcome);
        }
        IS_RUNNING.set(false);
    }
    outcome
}

/// Runs the marked handlers outside any interpreter. Returns whether there were any.
pub(super) fn run_if_ready() -> bool {
    let is_ready = async_ready();
    if is_ready {
        let _ = run_async_handlers(None, Ok(Value::empty()));
    }
    is_ready
}

pub(super) fn attend(interp: &Interp) -> TclResult<()> {
    if !interrupt::attention().take(Attention::ASYNC) {
        return Ok(());
    }
    run_async_handlers(Some(interp), Ok(Value::empty())).map(drop)
}

#[cfg(test)]
mod tests {
    use pinion_interp::Exception;

    use super::*;
    use crate::event::{Kinds, do_one_event};

    #[test]
    fn a_mark_from_another_thread_wakes_the_loop() {
        let runs = Rc::new(Cell::new(0));
        let counter = runs.clone();
        let handler = AsyncHandler::new(move |_, outcome| {
            counter.set(counter.get() + 1);
            outcome
        });
        std::thread::spawn(move || handler.mark());
        assert!(do_one_event(Kinds::ALL));
        assert_eq!(runs.get(), 1);
        assert!(!async_ready());
    }

    #[test]
    fn a_handler_can_interrupt_a_script() {
        let interp = Interp::new();
        crate::install(&interp);
        let handler = AsyncHandler::new(|_, _| Err(Exception::error("interrupted")));
        std::thread::spawn(move || handler.mark());
        let script = Value::from("for {set i 0} {$i < 1000} {incr i} {after 10}");
        assert_eq!(*interp.eval(&script).unwrap_err().value(), "interrupted");
    }
}
