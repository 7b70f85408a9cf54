//! Reading, writing and tracing variables.

use std::ptr;
use std::rc::Rc;

use pinion_interp::variable::{Scope, VarEvent, VarOps, VarTrace, VarWatcher};
use pinion_interp::{Code, Exception, IfUnset, Interp, TclResult, VarName, message};
use pinion_value::Value;

use super::namespaces::{NamespaceHandle, start_of};
use super::{GLOBAL_ONLY, Handle, INTERP_DESTROYED, NAMESPACE_ONLY, TRACE_DESTROYED};
use crate::boundary::{ClientData, FromC, Held, Ignored, Object, Pointer, Target, c_text, with_terminator};
use crate::utility::memory::Disposal;

const APPEND_VALUE: i32 = 4;
const LIST_ELEMENT: i32 = 8;
const RESULT_DYNAMIC: i32 = 0x8000;
const RESULT_OBJECT: i32 = 0x10000;
const TRACE_READS: i32 = 0x10;
const TRACE_FLAGS: [(i32, VarOps); 4] =
    [(TRACE_READS, VarOps::READ), (0x20, VarOps::WRITE), (0x40, VarOps::UNSET), (0x800, VarOps::ARRAY)];

fn scope(flags: i32) -> Scope {
    match flags & (GLOBAL_ONLY | NAMESPACE_ONLY) {
        0 => Scope::Frame,
        NAMESPACE_ONLY => Scope::Namespace,
        _ => Scope::Global,
    }
}

#[inline]
fn object_name(name: &Value, index: Option<&Value>, flags: i32) -> VarName {
    index.map_or_else(|| name.into(), |index| VarName::element(name, index)).in_scope(scope(flags))
}

#[inline]
pub fn text_name(name: &[u8], index: Option<&[u8]>, flags: i32) -> VarName {
    object_name(&name.into(), index.map(Value::from).as_ref(), flags)
}

impl Handle {
    /// The value that an access has just given, as an object that the variable holds.
    #[inline]
    fn lend_variable(&self, name: &VarName, flags: i32, outcome: TclResult) -> Held {
        match self.report_if_asked(flags, outcome) {
            None => Held::NULL,
            Some(value) if value.is_shared() => Held::of(&value),
            Some(value) => self.boxed_var(name).map_or_else(|| self.lend_until_next(value), |boxed| Held::of(&boxed)),
        }
    }

    fn read(&self, name: &VarName, flags: i32) -> Held {
        self.lend_variable(name, flags, self.read_boxed(name))
    }

    fn write(&self, name: &VarName, value: Value, flags: i32) -> Held {
        let if_unset = if flags & TRACE_READS != 0 { IfUnset::Empty } else { IfUnset::EmptyUnread };
        let outcome =
            name.check_can_be_set().and_then(|()| match (flags & APPEND_VALUE != 0, flags & LIST_ELEMENT != 0) {
                (false, false) => Interp::write(self, name, value),
                (false, true) => self.set_var(name, Value::list([value])),
                (true, false) => self.update_var(name, if_unset, |old| old.append_value(&value)),
                (true, true) => {
                    self.update_var(name, if_unset, |old| old.list_mut().map(|list| list.push(value.clone())))
                }
            });
        self.lend_variable(name, flags, outcome)
    }
}

pub fn Tcl_ObjGetVar2(handle: &Handle, name: Object, index: Option<Object>, flags: i32) -> Held {
    handle.read(&object_name(&name, index.as_deref(), flags), flags)
}

pub fn Tcl_GetVar2Ex(handle: &Handle, name: &[u8], index: Option<&[u8]>, flags: i32) -> Held {
    handle.read(&text_name(name, index, flags), flags)
}

pub fn Tcl_GetVar2(handle: &Handle, name: &[u8], index: Option<&[u8]>, flags: i32) -> *const u8 {
    Tcl_GetVar2Ex(handle, name, index, flags).text()
}

pub fn Tcl_GetVar(handle: &Handle, name: &[u8], flags: i32) -> *const u8 {
    Tcl_GetVar2(handle, name, None, flags)
}

pub fn Tcl_ObjSetVar2(handle: &Handle, name: Object, index: Option<Object>, value: Value, flags: i32) -> Held {
    handle.write(&object_name(&name, index.as_deref(), flags), value, flags)
}

pub fn Tcl_SetVar2Ex(handle: &Handle, name: &[u8], index: Option<&[u8]>, value: Value, flags: i32) -> Held {
    handle.write(&text_name(name, index, flags), value, flags)
}

pub fn Tcl_SetVar2(handle: &Handle, name: &[u8], index: Option<&[u8]>, value: &[u8], flags: i32) -> *const u8 {
    Tcl_SetVar2Ex(handle, name, index, Value::boxed_text(value), flags).text()
}

pub fn Tcl_SetVar(handle: &Handle, name: &[u8], value: &[u8], flags: i32) -> *const u8 {
    Tcl_SetVar2(handle, name, None, value, flags)
}

pub fn Tcl_UnsetVar2(handle: &Handle, name: &[u8], index: Option<&[u8]>, flags: i32) -> Code {
    handle.report_if_asked(flags, handle.unset_var(text_name(name, index, flags))).map_or(Code::ERROR, |()| Code::OK)
}

pub fn Tcl_UnsetVar(handle: &Handle, name: &[u8], flags: i32) -> Code {
    Tcl_UnsetVar2(handle, name, None, flags)
}

pub fn Tcl_UpVar2(
    interp: &Interp,
    level: &[u8],
    name: &[u8],
    index: Option<&[u8]>,
    local: &[u8],
    flags: i32,
) -> TclResult<()> {
    let frame = interp.frame_named(&level.into()).and_then(|frame| frame.map_or_else(|| interp.calling_frame(), Ok));
    let frame = frame.map_err(|error| error.with_code(["TCL", "VALUE", "STACKLEVEL"]))?;
    interp.link_var(&local.into(), scope(flags), interp.link_target(frame, &text_name(name, index, 0))?)
}

pub fn Tcl_UpVar(interp: &Interp, level: &[u8], name: &[u8], local: &[u8], flags: i32) -> TclResult<()> {
    Tcl_UpVar2(interp, level, name, None, local, flags)
}

type TraceProc = extern "C" fn(ClientData, Pointer, *const u8, *const u8, i32) -> *mut u8;

struct Trace {
    procedure: TraceProc,
    data: ClientData,
    /// How the procedure returns an error message.
    result_flags: i32,
}

impl VarWatcher for Trace {
    fn notify(&self, interp: &Interp, event: &VarEvent) -> TclResult<()> {
        let (handle, name) = (Handle::of(interp), event.name);
        let flags = [
            (TRACE_FLAGS.iter().find(|(_, op)| *op == event.op).map_or(0, |(flag, _)| *flag), true),
            (GLOBAL_ONLY, name.scope == Scope::Global),
            (NAMESPACE_ONLY, name.scope == Scope::Namespace),
            (GLOBAL_ONLY | NAMESPACE_ONLY, event.op == VarOps::ARRAY),
            (TRACE_DESTROYED, event.is_last),
            (INTERP_DESTROYED, interp.is_deleted()),
        ];
        let flags = flags.iter().filter(|(_, is_set)| *is_set).fold(0, |all, (flag, _)| all | flag);
        let (array, index) =
            (with_terminator(name.name.bytes()), name.index.as_ref().map(|index| with_terminator(index.bytes())));
        let index = index.as_ref().map_or(ptr::null(), |index| index.as_ptr());
        let complaint =
            handle.call_aside(|| (self.procedure)(self.data, handle.pointer(), array.as_ptr(), index, flags));
        let Some(complaint) = complaint.filter(|complaint| !complaint.is_null()) else {
            return Ok(());
        };
        // SAFETY: the flags of the trace say whether its complaint is an object or a string.
        let message = unsafe {
            if self.result_flags & RESULT_OBJECT != 0 {
                Held::from_c(complaint.cast()).adopt()
            } else {
                Some(c_text(complaint).into())
            }
        };
        if self.result_flags == RESULT_DYNAMIC {
            Disposal::Dynamic.dispose(complaint);
        }
        Err(Exception::error(message.unwrap_or_default()))
    }
}

fn operations(flags: i32) -> VarOps {
    TRACE_FLAGS.iter().filter(|(flag, _)| flags & flag != 0).fold(VarOps::default(), |all, (_, op)| all | *op)
}

/// The client data of a trace that calls `procedure`.
fn data_of(trace: &VarTrace, procedure: TraceProc) -> Option<ClientData> {
    trace.watcher::<Trace>().filter(|own| ptr::fn_addr_eq(own.procedure, procedure)).map(|own| own.data)
}

pub fn Tcl_TraceVar2(
    interp: &Interp,
    name: &[u8],
    index: Option<&[u8]>,
    flags: i32,
    procedure: TraceProc,
    data: ClientData,
) -> TclResult<()> {
    let trace = Trace { procedure, data, result_flags: flags & (RESULT_DYNAMIC | RESULT_OBJECT) };
    interp.trace_var(text_name(name, index, flags), operations(flags), trace).map(drop)
}

pub fn Tcl_TraceVar(interp: &Interp, name: &[u8], flags: i32, procedure: TraceProc, data: ClientData) -> TclResult<()> {
    Tcl_TraceVar2(interp, name, None, flags, procedure, data)
}

pub fn Tcl_UntraceVar2(
    interp: &Interp,
    name: &[u8],
    index: Option<&[u8]>,
    flags: i32,
    procedure: TraceProc,
    data: ClientData,
) {
    let is_wanted = |trace: &Rc<VarTrace>| trace.ops == operations(flags) && data_of(trace, procedure) == Some(data);
    interp.untrace_var(text_name(name, index, flags), is_wanted);
}

pub fn Tcl_UntraceVar(interp: &Interp, name: &[u8], flags: i32, procedure: TraceProc, data: ClientData) {
    Tcl_UntraceVar2(interp, name, None, flags, procedure, data);
}

/// The item after `previous`, or the first if that is null: how C walks through its traces.
pub fn next_data(mut all: impl Iterator<Item = ClientData>, previous: ClientData) -> Option<ClientData> {
    if !previous.is_null() {
        all.find(|&data| data == previous)?;
    }
    all.next()
}

pub fn Tcl_VarTraceInfo2(
    interp: &Interp,
    name: &[u8],
    index: Option<&[u8]>,
    flags: i32,
    procedure: TraceProc,
    previous: ClientData,
) -> Option<ClientData> {
    let traces = interp.find_var(text_name(name, index, flags))?.traces();
    next_data(traces.iter().rev().filter_map(|trace| data_of(trace, procedure)), previous)
}

pub fn Tcl_VarTraceInfo(
    interp: &Interp,
    name: &[u8],
    flags: i32,
    procedure: TraceProc,
    previous: ClientData,
) -> Option<ClientData> {
    Tcl_VarTraceInfo2(interp, name, None, flags, procedure, previous)
}

/// A `Tcl_Var` is the variable's full name, which is all that C can ask of it. The interpreter keeps each one.
pub fn Tcl_FindNamespaceVar(handle: &Handle, name: &[u8], context: Option<&NamespaceHandle>, flags: i32) -> Held {
    let start = start_of(handle, context, flags);
    let found = handle.in_namespace(&start, &[], None, || handle.qualified_var_name(&name.into()));
    let is_near =
        |found: &Value| flags & NAMESPACE_ONLY == 0 || name.starts_with(b"::") || *found == start.qualify(&name.into());
    let unknown = || Exception::lookup(message!("unknown variable \"", name, "\""), "VARIABLE", &name.into());
    let found = found.filter(is_near).ok_or_else(unknown);
    handle.report_if_asked(flags, found).map_or(Held::NULL, |found| handle.lend_for_life(&found))
}

pub fn Tcl_GetVariableFullName(_interp: Ignored, variable: Option<Object>, target: Target) {
    variable.inspect(|name| target.unshared("Tcl_GetVariableFullName").append_text(name.bytes()));
}
