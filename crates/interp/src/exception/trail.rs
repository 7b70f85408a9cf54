//! The way that an error has come, from which `errorInfo` and the error stack are printed on demand.

use std::ffi::CStr;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use pinion_syntax::Span;
use pinion_value::obj::{Obj, ObjType};
use pinion_value::{List, Value, text};

use super::{Exception, TclResult};
use crate::Interp;
use crate::location::{Origin, count_lines};

/// A command longer than this is cut short in `errorInfo`.
const SHOWN_COMMAND_LENGTH: usize = 150;

#[derive(Clone, Default)]
pub struct Trail {
    /// What `errorInfo` starts with, once it has been started.
    opening: Option<Value>,
    steps: Vec<Step>,
    /// An error stack that a script supplied.
    pub(super) given_stack: Option<Value>,
    /// The failing command supplied `errorInfo` itself, and must not be added to it.
    pub(super) is_logged: bool,
    pub(super) place: Place,
}

/// The line of the latest command, left uncounted until it is wanted.
#[derive(Clone, Default)]
pub enum Place {
    /// No command has been logged, and no script has given a line.
    #[default]
    Unknown,
    Line(i64),
    /// The last line of this part of a script.
    After(Value, Span),
}

#[derive(Clone)]
pub enum Step {
    /// The error came out of this command.
    Command {
        script: Value,
        span: Span,
        origin: Origin,
        frame: FrameMark,
    },
    /// The error left a script, which is described as `(BEFORE NAME AFTER line N)`.
    Script {
        before: &'static str,
        name: Value,
        name_limit: usize,
        after: &'static str,
        place: Place,
    },
    Text(Value),
}

/// What the error stack says of the frame in which a command ran.
#[derive(Clone)]
pub enum FrameMark {
    Global,
    Call(List),
    Up(u32),
}

impl Place {
    fn line(&self) -> i64 {
        match self {
            Self::Unknown => 1,
            Self::Line(line) => *line,
            Self::After(script, span) => 1 + count_lines(span.of(script.bytes())) as i64,
        }
    }
}

fn append_limited(info: &mut Vec<u8>, whole: &[u8], limit: usize) {
    info.extend_from_slice(text::truncate(whole, limit));
    if whole.len() > limit {
        info.extend_from_slice(b"...");
    }
}

impl Step {
    /// Adds what `errorInfo` says of this step.
    pub fn print(&self, is_first: bool, info: &mut Vec<u8>) {
        match self {
            Self::Command { script, span, .. } => {
                let heading = if is_first { "\n    while executing\n\"" } else { "\n    invoked from within\n\"" };
                info.extend_from_slice(heading.as_bytes());
                append_limited(info, span.of(script.bytes()), SHOWN_COMMAND_LENGTH);
                info.push(b'"');
            }
            Self::Script { before, name, name_limit, after, place } => {
                info.extend_from_slice(b"\n    (");
                info.extend_from_slice(before.as_bytes());
                append_limited(info, name.bytes(), *name_limit);
                info.extend_from_slice(format!("{after} line {})", place.line()).as_bytes());
            }
            Self::Text(text) => text.append_to(info),
        }
    }
}

impl Trail {
    pub(super) fn is_empty(&self) -> bool {
        self.opening.is_none()
    }

    pub(super) fn restart(&mut self, opening: Value) {
        self.opening = Some(opening);
        self.steps = vec![Step::Text(Value::empty())];
    }

    fn print_info(&self) -> Vec<u8> {
        let mut info = self.opening.as_ref().map_or_else(Vec::new, |opening| opening.bytes().to_vec());
        for (position, step) in self.steps.iter().enumerate() {
            step.print(position == 0, &mut info);
        }
        info
    }

    fn print_stack(&self) -> Value {
        let mut stack = self.given_stack.as_ref().and_then(|given| given.as_list().ok()).unwrap_or_default();
        for step in &self.steps {
            let Step::Command { script, span, frame, .. } = step else { continue };
            if stack.is_empty() && self.given_stack.is_none() {
                stack.extend(["INNER".into(), span.of(script.bytes()).into()]);
            }
            match frame {
                FrameMark::Global => {}
                FrameMark::Call(words) => stack.extend(["CALL".into(), words.clone().into()]),
                FrameMark::Up(levels) => stack.extend(["UP".into(), (*levels).into()]),
            }
        }
        stack.into()
    }
}

const fn unprinted_type(name: &'static CStr, print: unsafe extern "C" fn(&Obj)) -> ObjType {
    unsafe extern "C" fn free(obj: &Obj) {
        // SAFETY: the object has one of the types below, and gives up its count.
        drop(ManuallyDrop::into_inner(unsafe { trail_of(obj) }));
    }
    extern "C" fn duplicate(original: &Obj, copy: &Obj) {
        if copy.existing_text().is_none() {
            copy.install_text(original.text());
        }
    }
    ObjType { free_rep: Some(free), duplicate_rep: Some(duplicate), update_text: Some(print), ..ObjType::named(name) }
}

static UNPRINTED_INFO: ObjType = unprinted_type(c"errorInfo", print_info);
static UNPRINTED_STACK: ObjType = unprinted_type(c"errorStack", print_stack);

unsafe fn trail_of(obj: &Obj) -> ManuallyDrop<Rc<Trail>> {
    // SAFETY: the caller knows that `unprinted` made the object.
    ManuallyDrop::new(unsafe { Rc::from_raw(obj.rep.get()[0] as *const Trail) })
}

unsafe extern "C" fn print_info(obj: &Obj) {
    // SAFETY: the object has the type that names this function.
    obj.install_text(&unsafe { trail_of(obj) }.print_info());
}

unsafe extern "C" fn print_stack(obj: &Obj) {
    // SAFETY: the object has the type that names this function.
    obj.install_text(unsafe { trail_of(obj) }.print_stack().bytes());
}

fn unprinted(kind: &'static ObjType, trail: Rc<Trail>) -> Value {
    // SAFETY: both types' representation is a counted trail.
    unsafe { Value::with_rep(kind, [Rc::into_raw(trail) as usize, 0]) }
}

/// The whole way that an error has come, through every script that caught it and raised it again.
pub struct History {
    /// What `errorInfo` starts with.
    pub opening: Value,
    pub steps: Vec<Step>,
}

/// The history behind a value of `errorInfo` or the error stack, until the value is read as something else.
pub fn history_behind(value: &Value) -> Option<History> {
    let behind = |value: &Value| {
        let obj = value.obj_of(&UNPRINTED_INFO).or_else(|| value.obj_of(&UNPRINTED_STACK))?;
        // SAFETY: the type is checked.
        Some(Rc::clone(&*unsafe { trail_of(obj) }))
    };
    let trails: Vec<_> = std::iter::successors(behind(value), |trail| behind(trail.opening.as_ref()?)).collect();
    let steps = trails.iter().rev().flat_map(|trail| trail.steps.iter().cloned()).collect();
    Some(History { opening: trails.last()?.opening.clone()?, steps })
}

impl Exception {
    fn add_step(&mut self, step: Step) {
        let details = &mut *self.0;
        details.trail.opening.get_or_insert_with(|| details.value.clone());
        details.trail.steps.push(step);
    }

    /// Adds text, which usually starts with a newline, to the `errorInfo` of an error. Other codes ignore it.
    #[must_use]
    pub fn add_info(mut self, text: impl Into<Value>) -> Self {
        if self.is_error() {
            self.add_step(Step::Text(text.into()));
        }
        self
    }

    /// Adds `(BEFORE NAME AFTER line N)` to the `errorInfo` of an error, with the name cut at `name_limit` bytes.
    #[must_use]
    pub fn in_script(mut self, before: &'static str, name: &Value, name_limit: usize, after: &'static str) -> Self {
        if self.is_error() {
            self.add_step(Step::Script {
                before,
                name: name.clone(),
                name_limit,
                after,
                place: self.0.trail.place.clone(),
            });
        }
        self
    }

    /// Adds `("COMMAND" body line N)` to the `errorInfo` of an error.
    #[must_use]
    pub fn in_body(self, command: &'static str) -> Self {
        if self.is_error() { self.in_script("\"", &command.into(), usize::MAX, "\" body") } else { self }
    }

    /// The line, within its script, of the latest command that the exception came out of.
    pub fn line(&self) -> i64 {
        self.0.trail.place.line()
    }

    pub fn set_line(&mut self, line: i64) {
        self.0.trail.place = Place::Line(line);
    }

    /// Says whether the command that is failing has already put itself in `errorInfo`.
    pub fn set_logged(&mut self, is_logged: bool) {
        self.0.trail.is_logged = is_logged;
    }

    /// Whether anything has been added to `errorInfo`.
    pub fn has_info(&self) -> bool {
        !self.0.trail.is_empty()
    }

    pub fn error_info(&self) -> Value {
        if self.has_info() { self.0.trail.print_info().into() } else { self.value().clone() }
    }

    /// `errorInfo` and the error stack, as values that are printed only if they are read.
    pub(super) fn unprinted_info_and_stack(&self) -> (Value, Value) {
        let trail = Rc::new(self.0.trail.clone());
        let info = if self.has_info() { unprinted(&UNPRINTED_INFO, Rc::clone(&trail)) } else { self.value().clone() };
        (info, unprinted(&UNPRINTED_STACK, trail))
    }
}

impl Interp {
    /// Records that an error came out of a command that was called as `words`, with no script around it.
    #[inline]
    pub(crate) fn logging_words(&self, words: &[Value], result: TclResult) -> TclResult {
        result.map_err(|mut exception| {
            if exception.is_error() {
                let text = Value::from(words);
                self.log_command(&mut exception, &text, 0, Span::new(0, text.bytes().len()));
            }
            exception
        })
    }

    /// Records that `exception` came out of the command at `span` of `script`, whose lines count from `first_line_at`.
    #[cold]
    pub fn log_command(&self, exception: &mut Exception, script: &Value, first_line_at: u32, span: Span) {
        let is_error = exception.is_error();
        let trail = &mut exception.0.trail;
        if std::mem::take(&mut trail.is_logged) || !is_error {
            // In tclsh the line is the interpreter's, and still that of the error before. A script that catches an error
            // and raises it again with its `errorInfo` relies on this.
            if matches!(trail.place, Place::Unknown) {
                trail.place = self.error_place.borrow().clone();
            }
            return;
        }
        trail.place = Place::After(script.clone(), Span { start: first_line_at, end: span.start });
        let frame = match (self.frame(), self.uplevel.get()) {
            (frame, (target, levels)) if std::ptr::eq(frame, target) && levels > 0 => FrameMark::Up(levels),
            (frame, _) if frame.level() == 0 => FrameMark::Global,
            (frame, _) => FrameMark::Call(frame.words().into()),
        };
        let origin = self.activation().map_or(Origin::Unknown, |activation| activation.own_origin());
        exception.add_step(Step::Command { script: script.clone(), span, origin, frame });
        self.report_progress(exception);
    }
}
