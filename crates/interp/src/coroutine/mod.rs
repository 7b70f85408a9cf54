//! Coroutines, each on a native stack of its own.
//!
//! A coroutine's frames, registers and activations all live on its stack, so a switch swaps only the few words of
//! [`Position`]. Deleting a suspended coroutine resumes it with an error that nothing can catch, so it unwinds by
//! returning and its frames go in the usual way.

mod commands;
mod trim;

use std::cell::{Cell, RefCell};
use std::ptr;
use std::rc::{Rc, Weak};

pub(crate) use commands::install;
use corosensei::CoroutineResult;
use pinion_value::meter::Charge;
use pinion_value::{List, Value};

use crate::activation::Activation;
use crate::stack_pool::PooledStack;
use crate::{Action, Command, Exception, Frame, Handler, Interp, Namespace, TclResult, message};

/// What a memory limit counts for a coroutine's stack, and for each level of commands on it.
const CHARGE_PER_STACK: usize = 8 << 10;
const CHARGE_PER_LEVEL: usize = 1 << 10;

/// Each side of a switch hands the other a completion.
type Fiber = corosensei::Coroutine<TclResult, TclResult, TclResult, PooledStack>;
type Yielder = corosensei::Yielder<TclResult, TclResult>;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Running,
    /// Suspended in `yield`, which takes one value.
    InYield,
    /// Suspended in `yieldto`, which takes any number.
    InYieldTo,
}

/// Where evaluation stands in one coroutine, or outside all of them.
#[derive(Clone, Copy)]
struct Position {
    frame: *const Frame,
    activation: *const Activation,
    uplevel: (*const Frame, u32),
    lowest_address: usize,
    coroutine: *const Coroutine,
    may_yield: bool,
}

impl Position {
    /// Moves the interpreter here, and returns where it was.
    #[inline(always)]
    fn swap(self, interp: &Interp) -> Position {
        Position {
            frame: interp.frame.replace(self.frame),
            activation: interp.activation.replace(self.activation),
            uplevel: interp.uplevel.replace(self.uplevel),
            lowest_address: interp.stack.lowest_address.replace(self.lowest_address),
            coroutine: interp.coroutine.replace(self.coroutine),
            may_yield: interp.may_yield.replace(self.may_yield),
        }
    }
}

pub(crate) struct Coroutine {
    /// Borrowed while it runs, and empty once it has ended.
    fiber: RefCell<Option<Fiber>>,
    yielder: Cell<*const Yielder>,
    state: Cell<State>,
    position: Cell<Position>,
    /// How many commands are running inside it.
    depth: Cell<u32>,
    /// Stands below its scripts, and links them to those of whoever resumed it.
    anchor: Activation,
    /// The interpreter's count when it was suspended.
    inline_changes: Cell<u64>,
    /// Commands to run when it is next resumed, the last one first.
    injected: RefCell<Vec<List>>,
    command: RefCell<Weak<Command>>,
    is_deleted: Cell<bool>,
    spare_pages: trim::SparePages,
    charge: Option<Charge>,
    this: Weak<Coroutine>,
}

impl Coroutine {
    /// Makes the command `name` in `home`, and runs `words` in it until they first yield.
    fn start(interp: &Interp, home: &Namespace, name: &Value, words: List) -> TclResult {
        let stack = interp.stack.coroutine_stacks.take()?;
        let coroutine = Rc::new_cyclic(|this: &Weak<Coroutine>| Coroutine {
            fiber: RefCell::new(None),
            yielder: Cell::new(ptr::null()),
            state: Cell::new(State::Running),
            position: Cell::new(Position {
                frame: interp.global_frame(),
                activation: this.as_ptr().wrapping_byte_add(std::mem::offset_of!(Coroutine, anchor)).cast(),
                uplevel: (ptr::null(), 0),
                lowest_address: stack.lowest_address(),
                coroutine: this.as_ptr(),
                may_yield: true,
            }),
            depth: Cell::new(0),
            anchor: Activation::new(interp, ptr::null(), ptr::null()),
            inline_changes: Cell::new(interp.inline_changes.get()),
            injected: RefCell::default(),
            command: RefCell::default(),
            is_deleted: Cell::new(false),
            spare_pages: trim::SparePages::of(&stack),
            charge: Charge::new(),
            this: this.clone(),
        });
        let (owner, namespace) = (ptr::from_ref(interp), interp.namespace().shared());
        coroutine.fiber.replace(Some(Fiber::with_stack(stack, move |yielder, _| {
            // SAFETY: only its interpreter resumes a coroutine, and ends it before going itself.
            let interp = unsafe { &*owner };
            interp.running_coroutine().inspect(|this| this.yielder.set(yielder));
            interp.logging_words(&words, interp.invoke_from(&namespace, &words))
        })));
        let command = interp.define_in(home, name, Action::Handler(coroutine.clone()));
        coroutine.command.replace(Rc::downgrade(&command));
        drop(command);
        coroutine.resume(interp, Ok(Value::empty()))
    }

    /// Runs until the next yield or the end. `input` becomes the completion of the command that yielded.
    #[inline(never)]
    fn resume(&self, interp: &Interp, input: TclResult) -> TclResult {
        let mut slot = self.fiber.borrow_mut();
        let Some(fiber) = &mut *slot else { return Ok(Value::empty()) };
        let (outer_depth, earlier_commands) = (interp.depth.get(), interp.command_count.get());
        self.state.set(State::Running);
        self.anchor.parent.set(interp.activation.get());
        interp.depth.set(outer_depth + self.depth.get());
        let outside = self.position.get().swap(interp);
        let outcome = fiber.resume(input);
        self.position.set(outside.swap(interp));
        self.depth.set(interp.depth.replace(outer_depth) - outer_depth);
        let output = match outcome {
            CoroutineResult::Yield(output) => output,
            CoroutineResult::Return(output) => {
                *slot = None;
                drop(slot);
                self.finish(interp);
                return output;
            }
        };
        drop(slot);
        self.inline_changes.set(interp.inline_changes.get());
        if self.is_deleted.get() {
            self.unwind(interp);
        } else if interp.command_count.get() > earlier_commands + 1 {
            // It did more than yield again, so it may have touched more of its stack.
            trim::in_due_course(interp, self);
        }
        if let Some(charge) = &self.charge {
            charge.set(CHARGE_PER_STACK + self.depth.get() as usize * CHARGE_PER_LEVEL);
        }
        output
    }

    /// Hands `output` to whoever resumed this coroutine, and waits.
    #[inline(always)]
    fn suspend(&self, interp: &Interp, state: State, output: TclResult) -> TclResult {
        self.state.set(state);
        self.spare_pages.note_top();
        // SAFETY: the yielder is on this coroutine's stack, and we are running in this coroutine.
        let input = unsafe { &*self.yielder.get() }.suspend(output)?;
        if self.inline_changes.get() != interp.inline_changes.get() {
            interp.repair_running_code();
        }
        if self.injected.borrow().is_empty() { Ok(input) } else { self.run_injected(interp) }
    }

    #[cold]
    fn run_injected(&self, interp: &Interp) -> TclResult {
        let mut result = Ok(Value::empty());
        while let Some(words) = { self.injected.borrow_mut().pop() } {
            result = interp.eval(&words.into());
        }
        result
    }

    #[cold]
    fn finish(&self, interp: &Interp) {
        self.state.set(State::Running);
        if let Some(command) = self.command.take().upgrade() {
            interp.delete_command(&command);
        }
    }

    #[cold]
    fn unwind(&self, interp: &Interp) {
        self.injected.take();
        self.position.set(Position { may_yield: false, ..self.position.get() });
        let was_unwinding = interp.set_unwinding(true);
        _ = self.resume(interp, Err(Exception::error("coroutine was deleted")));
        interp.set_unwinding(was_unwinding);
    }
}

impl Handler for Coroutine {
    fn call(&self, interp: &Interp, words: &[Value]) -> TclResult {
        let input = match (self.state.get(), &words[1..]) {
            (State::InYield, []) => Value::empty(),
            (State::InYield, [value]) => value.clone(),
            (State::InYield, _) => return Err(Exception::usage(&words[..1], "?arg?")),
            (State::InYieldTo, values) => values.into(),
            (State::Running, _) => {
                let message = message!("coroutine \"", &words[0], "\" is already running");
                return Err(Exception::error(message).with_code(["TCL", "COROUTINE", "BUSY"]));
            }
        };
        self.resume(interp, Ok(input))
    }

    fn deleted(&self, interp: &Interp) {
        self.is_deleted.set(true);
        if self.state.get() != State::Running {
            self.unwind(interp);
        }
    }
}

impl Drop for Coroutine {
    fn drop(&mut self) {
        if let Some(fiber) = self.fiber.get_mut().take() {
            // Its command was given another meaning without being deleted. What is on the stack may be pointed to.
            std::mem::forget(fiber);
        }
    }
}

impl Interp {
    #[inline]
    fn running_coroutine(&self) -> Option<&Coroutine> {
        // SAFETY: whoever resumed the coroutine keeps it alive until it switches back.
        unsafe { self.coroutine.get().as_ref() }
    }

    /// Runs `work`, in which the running coroutine may not yield: it calls back from an operation that cannot be left.
    #[inline]
    pub fn without_yield<T>(&self, work: impl FnOnce() -> T) -> T {
        let may_yield = self.may_yield.replace(false);
        let result = work();
        self.may_yield.set(may_yield);
        result
    }

    /// Deletes the coroutines that `namespace` holds, whose suspended frames could otherwise keep it alive for ever.
    pub(crate) fn delete_coroutines_in(&self, namespace: &Namespace) {
        if self.stack.coroutine_stacks.in_use() == 0 {
            return;
        }
        let is_coroutine = |command: &&Rc<Command>| command.handler::<Coroutine>().is_some();
        let coroutines: Vec<_> =
            namespace.commands().ordered().map(|(_, command)| command).filter(is_coroutine).cloned().collect();
        coroutines.iter().for_each(|command| self.delete_command(command));
    }
}
