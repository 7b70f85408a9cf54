//! Commands written in C. A `Tcl_Command` is the address of a [`Command`].

use std::cell::{Cell, OnceCell, RefCell};
use std::mem::MaybeUninit;
use std::ptr::{self, NonNull};
use std::rc::{Rc, Weak};

use pinion_interp::namespace::split_qualified;
use pinion_interp::{Action, Code, Command, Exception, Handler, Interp, Namespace, TclResult};
use pinion_value::{Digits, Value};
use smallvec::SmallVec;

use super::namespaces::NamespaceHandle;
use super::{Handle, nre};
use crate::boundary::{CLayout, ClientData, Held, Ignored, Object, Pointer, Target};
use crate::utility::address_map::AddressMap;
use crate::utility::dstring::DString;
use crate::values::number::boxed_int;

pub type ObjectProc = extern "C" fn(ClientData, Pointer, i32, Pointer) -> i32;
/// The same shape, with strings for words.
pub type StringProc = ObjectProc;
pub type DeleteProc = Option<extern "C" fn(ClientData)>;

impl CLayout for Command {}

into_c! { [] Rc<Command> => Pointer: |command| token(&command); }

pub fn token(command: &Command) -> Pointer {
    ptr::from_ref(command).cast_mut().cast()
}

/// `Tcl_CmdInfo`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Info {
    pub takes_objects: i32,
    pub object_proc: Option<ObjectProc>,
    pub object_data: ClientData,
    pub string_proc: Option<StringProc>,
    pub string_data: ClientData,
    pub delete_proc: DeleteProc,
    pub delete_data: ClientData,
    pub namespace: *const NamespaceHandle,
}

impl CLayout for Info {}

impl Info {
    pub(super) const EMPTY: Info = Info {
        takes_objects: 1,
        object_proc: None,
        object_data: ptr::null_mut(),
        string_proc: None,
        string_data: ptr::null_mut(),
        delete_proc: None,
        delete_data: ptr::null_mut(),
        namespace: ptr::null(),
    };
}

/// A command whose work is done in C. It has an object procedure, or else a string procedure.
pub struct CCommand {
    handle: NonNull<Handle>,
    pub(super) info: Cell<Info>,
    pub(super) nre_proc: Cell<Option<ObjectProc>>,
    command: OnceCell<Weak<Command>>,
    /// What the command did before `Tcl_SetCommandInfo` took it over.
    pub(super) displaced: Option<Action>,
}

/// Lends C the words as an array of objects.
#[inline(always)]
pub fn with_objects<T>(words: &[Value], work: impl FnOnce(i32, Pointer) -> T) -> T {
    const FEW: usize = 8;
    let (mut few, mut many) = ([const { MaybeUninit::uninit() }; FEW], None);
    let objects = few.get_mut(..words.len()).unwrap_or_else(|| many.insert(Box::new_uninit_slice(words.len())));
    for (place, word) in objects.iter_mut().zip(words) {
        place.write(word.small_int().map_or_else(|| word.clone(), boxed_int)).box_in_place();
    }
    let outcome = work(words.len() as i32, objects.as_mut_ptr().cast());
    // SAFETY: each place was filled above.
    objects.iter_mut().for_each(|object| drop(unsafe { object.assume_init_read() }));
    outcome
}

/// Lends C the words as an array of strings that ends in a null pointer.
#[inline(never)]
pub fn with_strings<T>(words: &[Value], work: impl FnOnce(i32, Pointer) -> T) -> T {
    // Old commands write into their arguments for a while, so they get copies.
    DString::with(|copies| {
        let (mut strings, mut start) = (SmallVec::<[*mut u8; 16]>::new(), ptr::null_mut::<u8>());
        for word in words {
            // Until the copies have stopped moving, each string is only an offset.
            strings.push(ptr::without_provenance_mut(copies.bytes().len()));
            copies.append(word.text(&mut Digits::new()));
            start = copies.append(b"\0");
        }
        strings.iter_mut().for_each(|string| *string = start.wrapping_add(string.addr()));
        strings.push(ptr::null_mut());
        work(words.len() as i32, strings.as_mut_ptr().cast())
    })
}

impl Handler for CCommand {
    #[inline]
    fn call(&self, _: &Interp, words: &[Value]) -> TclResult {
        // SAFETY: a command runs only in the interpreter that has the handle.
        let handle = unsafe { self.handle.as_ref() };
        // The token stays valid until the call ends, even if the command is deleted.
        let _token = self.command.get().and_then(Weak::upgrade);
        let Info { object_proc, object_data, string_proc, string_data, .. } = self.info.get();
        match (self.nre_proc.get().or(object_proc), string_proc) {
            (Some(run), _) => with_objects(
                words,
                #[inline(always)]
                move |count, words| nre::run(handle, move || run(object_data, handle.pointer(), count, words)),
            ),
            (_, Some(run)) => with_strings(words, move |count, words| {
                nre::run(handle, move || run(string_data, handle.pointer(), count, words))
            }),
            _ => Err(Exception::unknown_command(&words[0])),
        }
    }

    fn takes_objects(&self) -> bool {
        true
    }

    fn deleted(&self, interp: &Interp) {
        let Info { delete_proc, delete_data, .. } = self.info.get();
        if let Some(delete) = delete_proc {
            Handle::of(interp).call_aside(|| delete(delete_data));
        }
        if let Some(Action::Handler(handler)) = &self.displaced {
            handler.deleted(interp);
        }
    }
}

impl CCommand {
    pub(super) fn new(handle: &Handle, info: Info, displaced: Option<Action>) -> Rc<CCommand> {
        Rc::new(CCommand {
            handle: handle.into(),
            info: info.into(),
            nre_proc: Cell::new(None),
            command: OnceCell::new(),
            displaced,
        })
    }

    pub(super) fn belong_to(&self, command: &Command) {
        self.command.get_or_init(|| Rc::downgrade(&command.shared()));
    }
}

/// An unqualified name is global, and a qualified one is relative to the current namespace.
fn create(handle: &Handle, name: &[u8], info: Info, nre_proc: Option<ObjectProc>) -> Option<Rc<Command>> {
    if handle.is_deleted() {
        return None;
    }
    let (path, tail) = split_qualified(name);
    let start = if tail.len() == name.len() { handle.global_namespace() } else { handle.namespace() };
    let (namespace, tail) = (handle.ensure_namespace_from(start, path), Value::from(tail));
    let old = namespace.commands().get(&tail).cloned();
    // A string command that is given an object procedure with the same data stays the same command.
    if let Some(own) = old.as_ref().and_then(|old| old.handler::<CCommand>())
        && let before = own.info.get()
        && (before.object_proc.is_none() && info.object_proc.is_some() && nre_proc.is_none())
        && (before.string_data, before.delete_proc.map(|delete| delete as usize))
            == (info.object_data, info.delete_proc.map(|delete| delete as usize))
    {
        own.info.set(Info { object_proc: info.object_proc, object_data: info.object_data, ..before });
        return old;
    }
    drop(old);
    let own = CCommand::new(handle, info, None);
    own.nre_proc.set(nre_proc);
    let command = handle.define_in(&namespace, &tail, Action::Handler(own.clone()));
    own.belong_to(&command);
    Some(command)
}

pub fn Tcl_NRCreateCommand(
    handle: &Handle,
    name: &[u8],
    object_proc: Option<ObjectProc>,
    nre_proc: Option<ObjectProc>,
    data: ClientData,
    delete_proc: DeleteProc,
) -> Option<Rc<Command>> {
    create(
        handle,
        name,
        Info { object_proc, object_data: data, delete_proc, delete_data: data, ..Info::EMPTY },
        nre_proc,
    )
}

pub fn Tcl_CreateObjCommand(
    handle: &Handle,
    name: &[u8],
    run: Option<ObjectProc>,
    data: ClientData,
    delete_proc: DeleteProc,
) -> Option<Rc<Command>> {
    Tcl_NRCreateCommand(handle, name, run, None, data, delete_proc)
}

pub fn Tcl_CreateCommand(
    handle: &Handle,
    name: &[u8],
    string_proc: Option<StringProc>,
    data: ClientData,
    delete_proc: DeleteProc,
) -> Option<Rc<Command>> {
    create(handle, name, Info { string_proc, string_data: data, delete_proc, delete_data: data, ..Info::EMPTY }, None)
}

pub fn Tcl_DeleteCommand(interp: &Interp, name: &[u8]) -> i32 {
    interp.find_command(&name.into()).map_or(-1, |command| Tcl_DeleteCommandFromToken(interp, &command))
}

pub fn Tcl_DeleteCommandFromToken(interp: &Interp, command: &Command) -> i32 {
    interp.delete_command(command);
    0
}

thread_local! {
    /// The interpreters that C has seen, by their global namespace: a token alone must lead to its interpreter.
    static INTERPS: RefCell<AddressMap<usize, Weak<Interp>>> = RefCell::default();
}

pub(super) fn remember_interp(interp: &Interp) {
    let key = Rc::as_ptr(interp.global_namespace()).addr();
    INTERPS.with_borrow_mut(|interps| interps.insert(key, interp.downgrade()));
    interp.on_delete(move |_| _ = INTERPS.try_with(|interps| interps.borrow_mut().remove(&key)));
}

pub(super) fn interp_of(namespace: &Namespace) -> Option<Rc<Interp>> {
    let root = std::iter::successors(Some(namespace.shared()), |namespace| namespace.parent()).last()?;
    INTERPS.with_borrow(|interps| interps.get(&Rc::as_ptr(&root).addr())?.upgrade())
}

pub fn Tcl_GetCommandName(_interp: Ignored, command: Option<&Command>) -> *const u8 {
    command.map_or(c"".as_ptr().cast(), |command| Held::of(&command.boxed_name()).text())
}

pub fn Tcl_GetCommandFullName(_interp: Ignored, command: Option<&Command>, target: Target) {
    command.inspect(|command| target.unshared("Tcl_GetCommandFullName").append_text(command.full_name().bytes()));
}

pub fn Tcl_GetCommandFromObj(interp: &Interp, name: Object) -> Option<Rc<Command>> {
    interp.find_command(&name)
}

pub fn TclGetOriginalCommand(command: &Command) -> Option<Rc<Command>> {
    matches!(command.action(), Action::Import(_)).then(|| command.origin())
}

/// Tcl's `Proc` structure has no counterpart, so the result can only be compared with null.
pub fn TclFindProc(interp: &Interp, name: &[u8]) -> Option<Pointer> {
    interp.find_command(&name.into())?.procedure().map(|procedure| Rc::as_ptr(&procedure).cast_mut().cast())
}

pub fn TclRenameCommand(interp: &Interp, old: &[u8], new: &[u8]) -> TclResult<()> {
    interp.rename_command(&old.into(), &new.into())
}

pub fn Tcl_ProcObjCmd(_data: Ignored, handle: &Handle, words: &[Value]) -> Code {
    handle.finish(pinion_interp::commands::PROC.call(handle, words))
}
