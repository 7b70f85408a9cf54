//! Procedures, which are also the bodies of lambdas and methods.

use std::cell::{Cell, RefCell};
use std::mem::MaybeUninit;
use std::ptr;
use std::rc::{Rc, Weak};

use pinion_value::{Value, interrupt};

use crate::bytecode::Bytecode;
use crate::location::Origin;
use crate::namespace::is_qualified;
use crate::variable::{Slot, split_element};
use crate::{Code, Command, Exception, Frame, FrameContext, Interp, Namespace, TclResult, compile, message, vm};

/// A procedure's name is cut to this many bytes in `errorInfo`.
pub const SHOWN_NAME_LENGTH: usize = 60;

pub struct Parameter {
    pub name: Value,
    pub default: Option<Value>,
}

pub struct Procedure {
    pub parameters: Vec<Parameter>,
    pub body: Value,
    pub origin: Origin,
    /// The last parameter is `args`.
    pub(crate) is_variadic: bool,
    /// Compiled on the first call, and again whenever it is outdated.
    pub(crate) code: Cell<Option<Rc<Bytecode>>>,
    command: RefCell<Weak<Command>>,
}

impl Parameter {
    fn parse(specifier: &Value) -> TclResult<Self> {
        let malformed =
            |message| Exception::error(message).with_code(["TCL", "OPERATION", "PROC", "FORMALARGUMENTFORMAT"]);
        let (name, default) = match &specifier.as_list()?[..] {
            [_, _, _, ..] => {
                return Err(malformed(message!("too many fields in argument specifier \"", specifier, "\"")));
            }
            [name, rest @ ..] if !name.is_empty() => (name.clone(), rest.first().cloned()),
            _ => return Err(malformed("argument with no name".into())),
        };
        interrupt::poll_if_long(name.bytes())?;
        if split_element(name.bytes()).is_some_and(|(array, _)| !is_qualified(&array.into())) {
            return Err(malformed(message!("formal parameter \"", name, "\" is an array element")));
        }
        if is_qualified(&name) {
            return Err(malformed(message!("formal parameter \"", name, "\" is not a simple name")));
        }
        Ok(Self { name, default })
    }
}

impl Procedure {
    /// `origin` is usually [`Interp::origin_of_argument`].
    pub fn new(parameters: &Value, body: &Value, origin: Origin) -> TclResult<Self> {
        let parameters: Vec<_> = parameters.as_list()?.iter().map(Parameter::parse).collect::<TclResult<_>>()?;
        let is_variadic = parameters.last().is_some_and(|last| last.name == "args");
        Ok(Self {
            parameters,
            body: body.clone(),
            origin,
            is_variadic,
            code: Cell::new(None),
            command: RefCell::default(),
        })
    }

    pub(crate) fn belong_to(&self, command: &Weak<Command>) {
        self.command.replace(command.clone());
    }

    /// The command that `proc` made, while it exists.
    pub fn command(&self) -> Option<Rc<Command>> {
        self.command.borrow().upgrade()
    }

    /// Runs the body in a new frame in `namespace`. The arguments follow the first `skip` words.
    pub fn call(
        &self,
        interp: &Interp,
        namespace: &Namespace,
        words: &[Value],
        skip: usize,
        context: Option<&dyn FrameContext>,
    ) -> TclResult {
        interp.finish_tailcalls(self.call_in_tail(interp, namespace, words, skip, context))
    }

    /// The same, as the last act of a command: see [`Interp::call_in_tail`].
    #[inline(never)]
    pub fn call_in_tail(
        &self,
        interp: &Interp,
        namespace: &Namespace,
        words: &[Value],
        skip: usize,
        context: Option<&dyn FrameContext>,
    ) -> TclResult {
        let result = self.enter(interp, namespace, words, skip, context);
        if interp.attention.reasons() != 0 {
            // The caller's poll could not tell the profiler what has just run.
            interp.offer_sample(Some((self, context)));
        }
        result
    }

    #[inline(always)]
    pub(crate) fn enter(
        &self,
        interp: &Interp,
        namespace: &Namespace,
        words: &[Value],
        skip: usize,
        context: Option<&dyn FrameContext>,
    ) -> TclResult {
        let code = self.code_for(interp, namespace)?;
        match code.native.entry.get() {
            Some(entry) if code.native.call_length.get() as usize + skip == words.len() + 1 => {
                // SAFETY: just checked. The code is kept until the call is over.
                unsafe { vm::framed::call(entry, self, namespace, words, context) }
            }
            _ => self.run_in_new_frame(interp, &code, namespace, words, skip, context),
        }
    }

    #[inline(never)]
    fn run_in_new_frame(
        &self,
        interp: &Interp,
        code: &Bytecode,
        namespace: &Namespace,
        words: &[Value],
        skip: usize,
        context: Option<&dyn FrameContext>,
    ) -> TclResult {
        let mut space = MaybeUninit::uninit();
        let registers = vm::Registers::new(&mut space, code.temporary_count + code.locals.names().len());
        // SAFETY: the registers were counted just above.
        let slots = unsafe { registers.get_unchecked(code.temporary_count..) };
        let arguments = &words[skip..];
        if arguments.len() == self.parameters.len() && !self.is_variadic {
            for (position, argument) in arguments.iter().enumerate() {
                // SAFETY: each parameter has a slot.
                unsafe { slots.get_unchecked(position) }.0.set(argument.clone().into_word());
            }
        } else if !self.bind_unevenly(slots, arguments) {
            return Err(self.usage_error(&words[..skip]));
        }
        let context_pointer = context.map(ptr::from_ref);
        let frame = Frame {
            slots: slots.as_ptr(),
            locals: &code.locals,
            procedure: self,
            context: context_pointer.as_ref().map_or(ptr::null(), ptr::from_ref),
            ..Frame::new(interp, namespace, words)
        };
        // SAFETY: the frame is popped below, before anything that it points to goes.
        unsafe { interp.push_frame(&frame) };
        if let Some(context) = context {
            context.bind(interp, &frame);
        }
        let result = vm::run(interp, code, slots.as_ptr(), ptr::null());
        interp.pop_frame(&frame);
        if result.is_ok() && frame.extra.get().is_none() { result } else { finish_unusually(interp, &frame, result) }
    }

    #[inline(always)]
    fn code_for(&self, interp: &Interp, namespace: &Namespace) -> TclResult<Rc<Bytecode>> {
        // SAFETY: the borrow ends before anything can replace the code.
        match unsafe { &*self.code.as_ptr() } {
            Some(code) if code.stamp.get() == namespace.inline_stamp.get() => Ok(Rc::clone(code)),
            _ => self.compile(interp, namespace),
        }
    }

    /// The compiled body, if there is one and a call with this many arguments just binds them in order.
    pub fn code_for_arguments(&self, count: usize) -> Option<Rc<Bytecode>> {
        let code = self.code.take();
        self.code.set(code.clone());
        code.filter(|code| code.parameter_count == Some(count))
    }

    #[cold]
    fn compile(&self, interp: &Interp, namespace: &Namespace) -> TclResult<Rc<Bytecode>> {
        let code = compile::procedure(interp, namespace, self)?;
        self.code.set(Some(Rc::clone(&code)));
        Ok(code)
    }

    /// Binds defaults and `args`, and says whether the arguments fit.
    #[inline(never)]
    fn bind_unevenly(&self, slots: &[Slot], arguments: &[Value]) -> bool {
        let fixed = &self.parameters[..self.parameters.len() - usize::from(self.is_variadic)];
        let (given, surplus) = arguments.split_at(arguments.len().min(fixed.len()));
        if !surplus.is_empty() && !self.is_variadic
            || fixed[given.len()..].iter().any(|omitted| omitted.default.is_none())
        {
            return false;
        }
        let defaults = fixed[given.len()..].iter().flat_map(|omitted| &omitted.default);
        slots.iter().zip(given.iter().chain(defaults)).for_each(|(slot, value)| slot.overwrite(value.clone()));
        if self.is_variadic {
            slots[fixed.len()].overwrite(surplus.into());
        }
        true
    }

    #[cold]
    fn usage_error(&self, called_as: &[Value]) -> Exception {
        let mut expected = called_as.to_vec();
        let mut rest = "";
        for (position, Parameter { name, default }) in self.parameters.iter().enumerate() {
            match default {
                Some(_) => expected.push(message!("?", name, "?")),
                None if self.is_variadic && position + 1 == self.parameters.len() => rest = "?arg ...?",
                None => expected.push(name.clone()),
            }
        }
        if let Some(name) = expected.first_mut() {
            *name = Value::list([&*name]);
        }
        Exception::usage(&expected, rest)
    }
}

/// Completes a call, whose frame has been popped, that did more than give a result.
#[inline(never)]
pub(crate) fn finish_unusually(interp: &Interp, frame: &Frame, result: TclResult) -> TclResult {
    let result = result.or_else(|exception| {
        let error = match exception.code() {
            Code::RETURN => return interp.leave_level(exception),
            Code::BREAK | Code::CONTINUE => exception.unexpected().with_code(["TCL", "RESULT", "UNEXPECTED"]),
            Code::ERROR => exception,
            _ => return Err(exception),
        };
        Err(match frame.any_context() {
            Some(context) => context.describe(error),
            None => error.in_script("procedure \"", &frame.words()[0], SHOWN_NAME_LENGTH, "\""),
        })
    });
    match frame.extra.get().and_then(|extra| extra.tailcall.take()) {
        Some(pending) if result.is_ok() => Err(Exception::tailcall(pending)),
        _ => result,
    }
}
