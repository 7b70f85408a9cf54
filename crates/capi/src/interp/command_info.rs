//! `Tcl_CmdInfo`: any command as C procedures, and C procedures in place of any command.

use std::ptr;
use std::rc::Rc;
use std::sync::OnceLock;

use pinion_interp::{Action, Builtin, Command, Interp, TclResult};
use pinion_value::Value;

use super::Handle;
use super::commands::{CCommand, Info, ObjectProc, StringProc, interp_of, token, with_strings};
use super::namespaces::NamespaceHandle;
use crate::boundary::{ClientData, FromC, Object, Out, Pointer};

/// Runs `work` for a C caller of one of the procedures below.
fn serve(interp: Pointer, count: i32, words: Pointer, work: impl FnOnce(&Handle, &[Value]) -> TclResult) -> i32 {
    // SAFETY: a command procedure is called with an interpreter and that many objects.
    let (handle, words) = unsafe { (<&Handle>::from_c(interp), <&[Value]>::from_c((words, count))) };
    let _kept: Vec<_> = words.iter().map(Object::new).collect();
    handle.finish(handle.nested(|| handle.finish_tailcalls(work(handle, words)))).0
}

/// The data is the built-in itself, so it stays callable after its command is replaced, as Expect needs.
extern "C" fn call_builtin(builtin: ClientData, interp: Pointer, count: i32, words: Pointer) -> i32 {
    serve(interp, count, words, |handle, words| {
        // SAFETY: `builtin_info` pairs this procedure with a static built-in.
        unsafe { &*builtin.cast::<Builtin>() }.call(handle, words)
    })
}

/// The built-ins that have a procedure of their own, in the order that C first asked about them.
static NUMBERED_BUILTINS: [OnceLock<&Builtin>; NUMBERED_PROCS.len()] = [const { OnceLock::new() }; _];

extern "C" fn call_numbered<const NUMBER: usize>(_: ClientData, interp: Pointer, count: i32, words: Pointer) -> i32 {
    let builtin = NUMBERED_BUILTINS[NUMBER].get().expect("a number is given out before its procedure");
    call_builtin(ptr::from_ref(*builtin).cast_mut().cast(), interp, count, words)
}

macro_rules! numbered_procs {
    ($($number:literal)*) => { [$(call_numbered::<$number>),*] };
}

const NUMBERED_PROCS: [ObjectProc; 32] =
    numbered_procs!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);

/// Tcl's built-ins have no client data, and some programs keep only the procedure: Tk does, to restore `update`.
fn builtin_info(builtin: &'static Builtin) -> Info {
    let number = NUMBERED_BUILTINS.iter().position(|place| ptr::eq(*place.get_or_init(|| builtin), builtin));
    match number {
        Some(number) => Info { object_proc: Some(NUMBERED_PROCS[number]), ..Info::EMPTY },
        None => Info {
            object_proc: Some(call_builtin),
            object_data: ptr::from_ref(builtin).cast_mut().cast(),
            ..Info::EMPTY
        },
    }
}

/// Does what a command did before any `Tcl_SetCommandInfo`.
extern "C" fn call_original(command: ClientData, interp: Pointer, count: i32, words: Pointer) -> i32 {
    // SAFETY: `info_of` pairs this procedure with a command, which C does not call after its deletion.
    let command = unsafe { <&Command>::from_c(command) }.shared();
    let displaced = command.handler::<CCommand>().map(|own| own.displaced.clone().unwrap_or(Action::Handler(own)));
    serve(interp, count, words, |handle, words| match displaced.unwrap_or_else(|| command.action()) {
        Action::Builtin(builtin) => builtin.call(handle, words),
        Action::Procedure(procedure) => procedure.call(handle, &command.namespace(), words, 1, None),
        Action::Handler(handler) => handler.call(handle, words),
        Action::Import(target) => Interp::call(handle, &target, words),
    })
}

impl Handle {
    fn call_with_strings(&self, command: &Command, strings: &[&[u8]]) -> i32 {
        let words: Vec<Value> = strings.iter().map(|&word| word.into()).collect();
        let code = self.finish(Interp::call(self, command, &words));
        self.publish_text();
        code.0
    }
}

extern "C" fn call_with_strings(command: ClientData, interp: Pointer, count: i32, words: Pointer) -> i32 {
    // SAFETY: `info_of` pairs this procedure with a command, and it is called with that many strings.
    unsafe { <&Handle>::from_c(interp).call_with_strings(FromC::from_c(command), &Vec::from_c((words, count))) }
}

extern "C" fn call_string_proc(command: ClientData, interp: Pointer, count: i32, words: Pointer) -> i32 {
    // SAFETY: `info_of` pairs this procedure with a command, and it is called with that many objects.
    let (command, words) = unsafe { (<&Command>::from_c(command), <&[Value]>::from_c((words, count))) };
    let info = command.handler::<CCommand>().map_or(Info::EMPTY, |own| own.info.get());
    with_strings(words, |count, words| {
        let code = info.string_proc.map_or(1, |run| run(info.string_data, interp, count, words));
        // SAFETY: the procedure is called with an interpreter. Its result may be one of the strings, which end here.
        unsafe { <&Handle>::from_c(interp) }.with_result(|_| code)
    })
}

pub fn info_of(command: &Command) -> Info {
    let mut info = match (command.handler::<CCommand>(), command.action()) {
        (Some(own), _) => own.info.get(),
        (_, Action::Builtin(builtin)) => builtin_info(builtin),
        _ => Info { object_proc: Some(call_original), object_data: token(command), ..Info::EMPTY },
    };
    info.takes_objects = info.object_proc.is_some().into();
    if info.object_proc.is_none() {
        (info.object_proc, info.object_data) = (Some(call_string_proc as ObjectProc), token(command));
    } else if info.string_proc.is_none() {
        (info.string_proc, info.string_data) = (Some(call_with_strings as StringProc), token(command));
    }
    info
}

pub fn Tcl_GetCommandInfoFromToken(command: Option<&Command>, result: Out<Info>) -> bool {
    command
        .inspect(|command| {
            let namespace = interp_of(&command.namespace())
                .map_or(ptr::null(), |interp| NamespaceHandle::of(&interp, &command.namespace()));
            result.set(Info { namespace, ..info_of(command) });
        })
        .is_some()
}

pub fn Tcl_GetCommandInfo(interp: &Interp, name: &[u8], result: Out<Info>) -> bool {
    let describe = |command: Rc<Command>| {
        result.set(Info { namespace: NamespaceHandle::of(interp, &command.namespace()), ..info_of(&command) });
    };
    interp.find_command(&name.into()).map(describe).is_some()
}

pub fn Tcl_SetCommandInfoFromToken(command: Option<&Command>, info: &Info) -> bool {
    let Some((command, interp)) = command.and_then(|command| Some((command, interp_of(&command.namespace())?))) else {
        return false;
    };
    let address = |procedure: Option<ObjectProc>| procedure.map_or(0, |procedure| procedure as usize);
    let mut info = *info;
    if address(info.object_proc) == address(Some(call_string_proc)) {
        info.object_proc = None;
    }
    match command.handler::<CCommand>() {
        Some(own) if address(own.info.replace(info).object_proc) != address(info.object_proc) => own.nre_proc.set(None),
        Some(_) => {}
        None => {
            let own = CCommand::new(Handle::of(&interp), info, Some(command.action()));
            own.belong_to(command);
            interp.replace_action(command, Action::Handler(own));
        }
    }
    true
}

pub fn Tcl_SetCommandInfo(interp: &Interp, name: &[u8], info: &Info) -> bool {
    Tcl_SetCommandInfoFromToken(interp.find_command(&name.into()).as_deref(), info)
}
