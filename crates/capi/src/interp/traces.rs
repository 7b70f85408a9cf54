//! Traces on the renaming and deletion of a command, and on every call that an interpreter makes.

use std::cell::RefCell;
use std::ptr;
use std::rc::Rc;

use pinion_interp::command::{CommandEvent, CommandOps, CommandTrace, CommandWatcher};
use pinion_interp::{Interp, TclResult};
use pinion_value::Value;

use super::command_info::info_of;
use super::commands::{DeleteProc, StringProc, token, with_objects, with_strings};
use super::namespaces::Tcl_FindCommand;
use super::variables::next_data;
use super::{Handle, LEAVE_ERROR_MESSAGE, TRACE_DESTROYED};
use crate::boundary::{ClientData, Ignored, Pointer, TCL_ERROR, TCL_OK, with_terminator};

const TRACE_RENAME: i32 = 0x2000;
const TRACE_DELETE: i32 = 0x4000;

type NameProc = extern "C" fn(ClientData, Pointer, *const u8, *const u8, i32);

struct NameTrace {
    procedure: NameProc,
    data: ClientData,
}

impl CommandWatcher for NameTrace {
    fn notify(&self, interp: &Interp, event: &CommandEvent) -> TclResult<()> {
        let (old, new, flags) = match event {
            CommandEvent::Rename { old_name, new_name } => {
                (old_name, Some(with_terminator(new_name.bytes())), TRACE_RENAME)
            }
            CommandEvent::Delete { name } => (name, None, TRACE_DELETE | TRACE_DESTROYED),
            CommandEvent::Call { .. } => return Ok(()),
        };
        let (handle, old, new) =
            (Handle::of(interp), with_terminator(old.bytes()), new.as_ref().map_or(ptr::null(), |new| new.as_ptr()));
        handle.call_aside(|| (self.procedure)(self.data, handle.pointer(), old.as_ptr(), new, flags));
        Ok(())
    }
}

fn operations(flags: i32) -> CommandOps {
    let bit = |flag: i32, operation: CommandOps| if flags & flag != 0 { operation.0 } else { 0 };
    CommandOps(bit(TRACE_RENAME, CommandOps::RENAME) | bit(TRACE_DELETE, CommandOps::DELETE))
}

fn data_of(trace: &CommandTrace, procedure: NameProc) -> Option<ClientData> {
    trace.watcher::<NameTrace>().filter(|own| ptr::fn_addr_eq(own.procedure, procedure)).map(|own| own.data)
}

pub fn Tcl_TraceCommand(handle: &Handle, name: &[u8], flags: i32, procedure: NameProc, data: ClientData) -> i32 {
    let Some(command) = Tcl_FindCommand(handle, name, None, LEAVE_ERROR_MESSAGE) else {
        return TCL_ERROR;
    };
    handle.trace_command(&command, operations(flags), NameTrace { procedure, data });
    TCL_OK
}

pub fn Tcl_UntraceCommand(interp: &Interp, name: &[u8], flags: i32, procedure: NameProc, data: ClientData) {
    if let Some(command) = interp.find_command(&name.into()) {
        interp.untrace_command(&command, |trace| {
            trace.ops == operations(flags) && data_of(trace, procedure) == Some(data)
        });
    }
}

pub fn Tcl_CommandTraceInfo(
    interp: &Interp,
    name: &[u8],
    _flags: Ignored,
    procedure: NameProc,
    previous: ClientData,
) -> Option<ClientData> {
    let traces = interp.find_command(&name.into())?.traces();
    next_data(traces.iter().rev().filter_map(|trace| data_of(trace, procedure)), previous)
}

type ObjectTraceProc = extern "C" fn(ClientData, Pointer, i32, *const u8, Pointer, i32, Pointer) -> i32;
type StringTraceProc = extern "C" fn(ClientData, Pointer, i32, *mut u8, Option<StringProc>, ClientData, i32, Pointer);

enum CallProc {
    Objects(ObjectTraceProc),
    Strings(StringTraceProc),
}

struct CallTrace {
    /// Deeper calls are not reported, unless this is zero.
    max_depth: i32,
    procedure: CallProc,
    data: ClientData,
    delete: DeleteProc,
}

impl CommandWatcher for CallTrace {
    fn notify(&self, interp: &Interp, event: &CommandEvent) -> TclResult<()> {
        let (handle, depth) = (Handle::of(interp), interp.depth() as i32);
        let &CommandEvent::Call { command, words, .. } = event else { return Ok(()) };
        if self.max_depth > 0 && depth > self.max_depth {
            return Ok(());
        }
        let source = interp.activation().map(|activation| activation.command());
        let mut text = source.map_or_else(
            || with_terminator(Value::from(words).bytes()),
            |(script, span)| with_terminator(span.of(script.bytes())),
        );
        let (text, pointer) = (text.as_mut_ptr(), handle.pointer());
        let outcome = handle.call(|| match self.procedure {
            CallProc::Objects(report) => with_objects(words, |count, words| {
                report(self.data, pointer, depth, text, token(command), count, words)
            }),
            CallProc::Strings(report) => {
                let info = info_of(command);
                with_strings(words, |count, words| {
                    report(self.data, pointer, depth, text, info.string_proc, info.string_data, count, words)
                });
                TCL_OK
            }
        });
        outcome.map(drop)
    }
}

/// A `Tcl_Trace` is the address of one of these.
#[derive(Default)]
struct CallTraces(RefCell<Vec<Rc<CommandTrace>>>);

fn observe(interp: &Interp, trace: CallTrace) -> *const CommandTrace {
    let trace = interp.observe_commands(CommandOps::ENTER_STEP, trace);
    let address = Rc::as_ptr(&trace);
    let traces = interp.existing_extension::<CallTraces>().unwrap_or_else(|| {
        interp
            .on_delete(|interp| interp.extension::<CallTraces>().0.take().iter().for_each(|trace| end(interp, trace)));
        interp.extension()
    });
    traces.0.borrow_mut().push(trace);
    address
}

fn end(interp: &Interp, trace: &Rc<CommandTrace>) {
    interp.stop_observing(trace);
    if let Some(&CallTrace { delete: Some(delete), data, .. }) = trace.watcher() {
        delete(data);
    }
}

pub fn Tcl_CreateObjTrace(
    interp: &Interp,
    max_depth: i32,
    _flags: Ignored,
    report: ObjectTraceProc,
    data: ClientData,
    delete: DeleteProc,
) -> *const CommandTrace {
    observe(interp, CallTrace { max_depth, procedure: CallProc::Objects(report), data, delete })
}

pub fn Tcl_CreateTrace(
    interp: &Interp,
    max_depth: i32,
    report: StringTraceProc,
    data: ClientData,
) -> *const CommandTrace {
    observe(interp, CallTrace { max_depth, procedure: CallProc::Strings(report), data, delete: None })
}

pub fn Tcl_DeleteTrace(interp: &Interp, address: *const CommandTrace) {
    let traces = interp.extension::<CallTraces>();
    let removed = traces.0.borrow_mut().extract_if(.., |trace| Rc::as_ptr(trace) == address).next();
    removed.inspect(|trace| end(interp, trace));
}
