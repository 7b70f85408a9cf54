//! The chain of running scripts, for `info frame`, the profiler and the repair of outdated code.
//!
//! Each activation lives on the native stack of the function that runs its script, and is linked into the chain for
//! exactly that long.

use std::cell::Cell;
use std::ptr;
use std::rc::Rc;

use pinion_syntax::Span;
use pinion_value::Value;

use crate::bytecode::{Bytecode, Instruction};
use crate::location::{Location, MAX_ANCESTRY, MAX_SEARCHED, Origin};
use crate::{Frame, Interp, TclResult};

#[repr(C)]
pub struct Activation {
    pub(crate) parent: Cell<*const Activation>,
    pub(crate) frame: *const Frame,
    /// Null unless the script is compiled.
    pub(crate) code: *const Bytecode,
    /// The instruction that is running, kept current whenever anything else can run.
    pub(crate) instruction: Cell<*const Instruction>,
    /// Null for compiled code that is not a file.
    pub(crate) script: *const Script,
}

/// What an activation knows of a script that is a file or is not compiled.
pub(crate) struct Script {
    pub text: Value,
    pub file: Option<Value>,
    pub command: Cell<Span>,
}

/// Stands for the command of a script that is a list, which is not printed just to measure it.
const WHOLE_LIST: Span = Span { start: u32::MAX, end: u32::MAX };

impl Activation {
    #[inline(always)]
    pub(crate) fn new(interp: &Interp, code: *const Bytecode, script: *const Script) -> Self {
        let (parent, instruction) = (Cell::new(interp.activation.get()), Cell::new(ptr::null()));
        Self { parent, frame: interp.frame.get(), code, instruction, script }
    }

    #[inline(always)]
    pub(crate) fn run<T>(&self, interp: &Interp, work: impl FnOnce() -> T) -> T {
        interp.activation.set(self);
        let result = work();
        interp.activation.set(self.parent.get());
        result
    }

    pub fn parent(&self) -> Option<&Self> {
        // SAFETY: an outer activation outlives the ones inside it.
        unsafe { Self::first_script(self.parent.get()) }
    }

    /// Steps over the anchors of coroutines, which have no script.
    ///
    /// # Safety
    /// `link` is null or in the chain.
    #[inline]
    unsafe fn first_script<'a>(mut link: *const Self) -> Option<&'a Self> {
        loop {
            // SAFETY: the caller's promise holds for the rest of the chain too.
            let activation = unsafe { link.as_ref() }?;
            if !activation.code.is_null() || !activation.script.is_null() {
                return Some(activation);
            }
            link = activation.parent.get();
        }
    }

    /// The frame in which the script runs.
    pub fn frame(&self) -> &Frame {
        // SAFETY: a frame outlives the scripts that run in it.
        unsafe { &*self.frame }
    }

    pub(crate) fn code(&self) -> Option<&Bytecode> {
        // SAFETY: whoever runs the code keeps it alive.
        unsafe { self.code.as_ref() }
    }

    fn script(&self) -> Option<&Script> {
        // SAFETY: the script's record is beside the activation.
        unsafe { self.script.as_ref() }
    }

    /// The script's text, and the innermost command that is running in it.
    pub fn command(&self) -> (Value, Span) {
        match (self.code(), self.script()) {
            (Some(code), _) if !self.instruction.get().is_null() => {
                (code.source.clone(), code.command_at(self.instruction.get()))
            }
            (_, Some(script)) if self.is_list() => (script.text.clone(), Span::new(0, script.text.bytes().len())),
            (_, Some(script)) => (script.text.clone(), script.command.get()),
            (_, None) => Default::default(),
        }
    }

    /// Whether the script is the body of its frame's procedure.
    pub fn is_procedure_body(&self) -> bool {
        self.code().is_some_and(|code| code.is_procedure_body)
    }

    /// The origin of a file or a procedure's body. Any other script came from the parent's command.
    pub fn own_origin(&self) -> Origin {
        if let Some(file) = self.script().and_then(|script| script.file.clone()) {
            return Origin::File(file);
        }
        let procedure = self.frame().procedure().filter(|_| self.is_procedure_body());
        procedure.map_or(Origin::Unknown, |procedure| procedure.origin.clone())
    }

    fn is_list(&self) -> bool {
        self.script().is_some_and(|script| script.command.get() == WHOLE_LIST)
    }

    /// The running command, in a form that outlives it.
    pub fn location(&self, interp: &Interp) -> Location {
        let mut outer = None;
        if !self.is_procedure_body() && matches!(self.own_origin(), Origin::Unknown) && !self.is_list() {
            // Only a command that is longer than this script can spell it out.
            let length = self.command().0.bytes().len();
            let parent_interp = interp.parent();
            let ancestors = std::iter::successors(self.parent(), |ancestor| ancestor.parent())
                .chain(parent_interp.iter().flat_map(|parent| parent.activations()))
                .take(MAX_SEARCHED);
            let holders: Vec<_> = ancestors.filter(|it| !it.is_list() && it.command().1.len() > length).collect();
            outer = holders.iter().rev().fold(None, |outer, holder| Some(Rc::new(holder.location_within(outer))));
        }
        self.location_within(outer)
    }

    fn location_within(&self, outer: Option<Rc<Location>>) -> Location {
        let ((script, command), is_in_body) = (self.command(), self.is_procedure_body());
        let origin = match self.own_origin() {
            Origin::Unknown if !is_in_body => outer.clone().map_or(Origin::Unknown, Origin::Within),
            origin if origin.ancestry() > MAX_ANCESTRY => Origin::Unknown,
            origin => origin,
        };
        let ancestry = origin.ancestry().max(outer.as_ref().map_or(0, |outer| outer.ancestry + 1));
        Location { script, command, origin, is_in_body, outer, ancestry }
    }
}

impl Interp {
    /// The innermost running script. The reference must not outlive the command that asks for it.
    pub fn activation(&self) -> Option<&Activation> {
        // SAFETY: an activation is in the chain only while it lives.
        unsafe { Activation::first_script(self.activation.get()) }
    }

    /// Runs the command that the pure list `script` holds, as a script of its own.
    #[inline]
    pub(crate) fn eval_list(&self, script: &Value, words: &[Value]) -> TclResult {
        let script = Script { text: script.clone(), file: None, command: Cell::new(WHOLE_LIST) };
        Activation::new(self, ptr::null(), &script).run(self, || self.invoke(words))
    }

    /// Runs `work`, which is another way of running the same script, with the innermost activation out of the chain.
    pub(crate) fn in_place_of_activation<T>(&self, work: impl FnOnce() -> T) -> T {
        let replaced = self.activation.get();
        self.activation.set(self.activation().map_or(ptr::null(), |activation| activation.parent.get()));
        let result = work();
        self.activation.set(replaced);
        result
    }

    /// The running scripts, innermost first.
    pub fn activations(&self) -> impl Iterator<Item = &Activation> {
        std::iter::successors(self.activation(), |activation| activation.parent())
    }

    /// The origin of a script that the running command was given.
    pub fn origin_of_argument(&self) -> Origin {
        let receiver = self.activation().filter(|activation| !activation.is_list());
        receiver.map_or(Origin::Unknown, |activation| Origin::Within(Rc::new(activation.location(self))))
    }
}
