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
use crate::location::{Location, Origin};
use crate::{Frame, Interp};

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
        unsafe { self.parent.get().as_ref() }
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
            (Some(code), _) => (code.source.clone(), code.command_at(self.instruction.get())),
            (None, Some(script)) => (script.text.clone(), script.command.get()),
            (None, None) => Default::default(),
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

    /// The running command, in a form that outlives it.
    pub fn location(&self) -> Location {
        /// Text is seldom nested deeper than this, though evaluation may be.
        const MAX_NESTING: usize = 16;
        fn locate(activation: &Activation, nesting: usize) -> Location {
            let (script, command) = activation.command();
            let origin = match (activation.own_origin(), activation.parent()) {
                (Origin::Unknown, Some(parent))
                    if nesting < MAX_NESTING && !activation.is_procedure_body() =>
                {
                    Origin::Within(Rc::new(locate(parent, nesting + 1)))
                }
                (origin, _) => origin,
            };
            Location { script, command, origin }
        }
        locate(self, 0)
    }
}

impl Interp {
    /// The innermost running script. The reference must not outlive the command that asks for it.
    pub fn activation(&self) -> Option<&Activation> {
        // SAFETY: an activation is in the chain only while it lives.
        unsafe { self.activation.get().as_ref() }
    }

    /// The running scripts, innermost first.
    pub fn activations(&self) -> impl Iterator<Item = &Activation> {
        std::iter::successors(self.activation(), |activation| activation.parent())
    }

    /// The origin of a script that the running command was given.
    pub fn origin_of_argument(&self) -> Origin {
        self.activation()
            .map_or(Origin::Unknown, |activation| Origin::Within(Rc::new(activation.location())))
    }
}
