//! Namespaces. C reads the fields of a `Tcl_Namespace`, so each one that it has seen gets a [`NamespaceHandle`].

use std::cell::{Cell, RefCell, UnsafeCell};
use std::mem::{MaybeUninit, offset_of};
use std::ptr;
use std::rc::Rc;

use pinion_interp::namespace::split_qualified;
use pinion_interp::{Command, Exception, Frame, Interp, Namespace, TclResult, message};
use pinion_value::{Error, Value};

use super::commands::{DeleteProc, token};
use super::{GLOBAL_ONLY, Handle, NAMESPACE_ONLY};
use crate::boundary::{CLayout, ClientData, Held, Ignored, Pointer, Target, c_text};
use crate::utility::address_map::AddressMap;
use crate::utility::hash::{Entry, HashTable, Tcl_InitHashTable};
use crate::values::list::change_list;

#[repr(C)]
pub struct NamespaceHandle {
    name: *const u8,
    full_name: *const u8,
    data: Cell<ClientData>,
    delete: Cell<DeleteProc>,
    parent: *const NamespaceHandle,
    private_head: [u8; 120],
    /// Expect and TclX look commands up in this part of Tcl's private structure. It answers from the namespace.
    commands: UnsafeCell<MaybeUninit<HashTable>>,
    private_tail: [u8; 200],
    found: UnsafeCell<MaybeUninit<Entry>>,
    pub namespace: Rc<Namespace>,
    names: [Value; 2],
    kept_parent: Option<Rc<NamespaceHandle>>,
}

const _: () = assert!(offset_of!(NamespaceHandle, commands) == 160);

impl CLayout for NamespaceHandle {}

from_c! { [] Pointer => &Namespace: |raw| &<&NamespaceHandle>::from_c(raw).namespace; }

#[derive(Default)]
struct Handles {
    by_namespace: RefCell<AddressMap<*const Namespace, Rc<NamespaceHandle>>>,
    /// The handles of dead namespaces are dropped whenever there have come to be this many.
    sweep_at: Cell<usize>,
}

unsafe extern "C" fn find_command(table: *mut HashTable, name: Pointer) -> *mut Entry {
    // SAFETY: this procedure is only ever in the table of a handle, and its keys are strings.
    unsafe {
        let handle = &*table.byte_sub(offset_of!(NamespaceHandle, commands)).cast::<NamespaceHandle>();
        let Some(command) = handle.namespace.commands().get(c_text(name.cast())).map(|command| token(command)) else {
            return ptr::null_mut();
        };
        let entry = handle.found.get().cast::<Entry>();
        (*entry).value = command;
        entry
    }
}

impl NamespaceHandle {
    pub fn of(interp: &Interp, namespace: &Namespace) -> *const NamespaceHandle {
        Rc::as_ptr(&Self::shared(&interp.extension(), namespace))
    }

    fn shared(handles: &Handles, namespace: &Namespace) -> Rc<NamespaceHandle> {
        let known = |namespace: &Namespace| handles.by_namespace.borrow().get(&ptr::from_ref(namespace)).cloned();
        known(namespace).unwrap_or_else(|| {
            let lineage = std::iter::successors(namespace.parent(), |namespace| namespace.parent());
            let unknown: Vec<_> = lineage.take_while(|ancestor| known(ancestor).is_none()).collect();
            for ancestor in unknown.iter().rev() {
                Self::add(handles, ancestor, ancestor.parent().as_deref().and_then(known));
            }
            Self::add(handles, namespace, namespace.parent().as_deref().and_then(known))
        })
    }

    fn add(handles: &Handles, namespace: &Namespace, parent: Option<Rc<NamespaceHandle>>) -> Rc<NamespaceHandle> {
        let names = [&namespace.name, &namespace.full_name].map(|name| Value::boxed_text(name.bytes()));
        let handle = Rc::new(NamespaceHandle {
            name: Held::of(&names[0]).text(),
            full_name: Held::of(&names[1]).text(),
            data: Cell::default(),
            delete: Cell::default(),
            parent: parent.as_ref().map_or(ptr::null(), Rc::as_ptr),
            private_head: [0; _],
            commands: MaybeUninit::uninit().into(),
            private_tail: [0; _],
            found: MaybeUninit::zeroed().into(),
            namespace: namespace.shared(),
            names,
            kept_parent: parent,
        });
        let commands = handle.commands.get().cast::<HashTable>();
        // SAFETY: the storage is a table's, and has come to rest inside the `Rc`.
        unsafe {
            Tcl_InitHashTable(commands, 0);
            (*commands).find = find_command;
        }
        let mut all = handles.by_namespace.borrow_mut();
        if all.len() >= handles.sweep_at.get() {
            all.retain(|_, handle| Rc::strong_count(&handle.namespace) > 1);
            handles.sweep_at.set(2 * all.len() + 16);
        }
        all.insert(namespace, Rc::clone(&handle));
        handle
    }
}

/// The namespace from which a name is looked up: the given one or the current one, unless the flags say otherwise.
pub fn start_of(interp: &Interp, context: Option<&NamespaceHandle>, flags: i32) -> Rc<Namespace> {
    match context {
        _ if flags & GLOBAL_ONLY != 0 => interp.global_namespace().shared(),
        Some(context) => context.namespace.shared(),
        None => interp.namespace().shared(),
    }
}

pub fn Tcl_GetGlobalNamespace(interp: &Interp) -> *const NamespaceHandle {
    NamespaceHandle::of(interp, interp.global_namespace())
}

pub fn Tcl_GetCurrentNamespace(interp: &Interp) -> *const NamespaceHandle {
    NamespaceHandle::of(interp, interp.namespace())
}

pub fn Tcl_CreateNamespace(
    interp: &Interp,
    name: &[u8],
    data: ClientData,
    delete: DeleteProc,
) -> TclResult<*const NamespaceHandle> {
    let handle = NamespaceHandle::shared(&interp.extension(), &*interp.create_namespace(&name.into())?);
    handle.data.set(data);
    handle.delete.set(delete);
    let kept = Rc::clone(&handle);
    handle.namespace.on_delete(move |interp| {
        kept.delete.take().inspect(|delete| _ = Handle::of(interp).call_aside(|| delete(kept.data.get())));
    });
    Ok(Rc::as_ptr(&handle))
}

pub fn Tcl_DeleteNamespace(namespace: &Namespace) {
    super::commands::interp_of(namespace).inspect(|interp| interp.delete_namespace(namespace));
}

pub fn Tcl_FindNamespace(
    handle: &Handle,
    name: &[u8],
    context: Option<&NamespaceHandle>,
    flags: i32,
) -> Option<*const NamespaceHandle> {
    let falls_back =
        || (flags & NAMESPACE_ONLY == 0).then(|| handle.find_namespace_from(handle.global_namespace(), name))?;
    let found = handle.find_namespace_from(&start_of(handle, context, flags), name).or_else(falls_back);
    let found =
        found.ok_or_else(|| Exception::lookup(message!("unknown namespace \"", name, "\""), "NAMESPACE", &name.into()));
    handle.report_if_asked(flags, found).map(|namespace| NamespaceHandle::of(handle, &namespace))
}

pub fn Tcl_FindCommand(
    handle: &Handle,
    name: &[u8],
    context: Option<&NamespaceHandle>,
    flags: i32,
) -> Option<Rc<Command>> {
    let (start, (path, tail)) = (start_of(handle, context, flags), split_qualified(name));
    let found = match flags & NAMESPACE_ONLY {
        0 => handle.find_command_from(&start, &name.into()),
        _ => handle.find_namespace_from(&start, path).and_then(|namespace| namespace.commands().get(tail).cloned()),
    };
    let found =
        found.ok_or_else(|| Exception::lookup(message!("unknown command \"", name, "\""), "COMMAND", &name.into()));
    handle.report_if_asked(flags, found)
}

pub fn Tcl_Export(interp: &Interp, context: Option<&NamespaceHandle>, pattern: &[u8], clears: bool) -> TclResult<()> {
    let namespace = start_of(interp, context, 0);
    if clears {
        namespace.clear_exports();
    }
    namespace.export(&pattern.into())
}

pub fn Tcl_AppendExportList(interp: &Interp, context: Option<&NamespaceHandle>, list: Target) -> Result<(), Error> {
    change_list(list, "Tcl_ListObjAppendElement", |list| {
        list.extend_from_slice(&start_of(interp, context, 0).exports.borrow())
    })
}

pub fn Tcl_Import(
    interp: &Interp,
    context: Option<&NamespaceHandle>,
    pattern: &[u8],
    may_overwrite: bool,
) -> TclResult<()> {
    interp.import(&start_of(interp, context, 0), &pattern.into(), may_overwrite)
}

pub fn Tcl_ForgetImport(interp: &Interp, context: Option<&NamespaceHandle>, pattern: &[u8]) -> TclResult<()> {
    interp.forget_import(&start_of(interp, context, 0), &pattern.into())
}

pub fn Tcl_GetNamespaceUnknownHandler(_interp: Ignored, namespace: &Namespace) -> Option<Held> {
    let mut handler = namespace.unknown_handler.borrow_mut();
    if namespace.is_global() {
        handler.get_or_insert_with(|| "::unknown".into());
    }
    handler.as_mut().map(Held::by)
}

pub fn Tcl_SetNamespaceUnknownHandler(
    _interp: Ignored,
    namespace: &Namespace,
    handler: Option<Value>,
) -> Result<(), Error> {
    let length = handler.as_ref().map_or(Ok(0), Value::list_len)?;
    namespace.unknown_handler.replace(handler.filter(|_| length > 0));
    Ok(())
}

/// The frames of `Tcl_PushCallFrame`, which are too large to be sure of fitting the caller's storage.
#[derive(Default)]
struct PushedFrames(RefCell<Vec<Rc<Frame>>>);

/// The frame is always a namespace's: it has no local variables.
pub fn Tcl_PushCallFrame(
    interp: &Interp,
    _storage: Ignored,
    context: Option<&NamespaceHandle>,
    _is_procedure: Ignored,
) {
    let frame = Rc::new(Frame::new(interp, &start_of(interp, context, 0), &[]));
    // SAFETY: the frame stays on the heap until it is popped, and pushing it keeps its namespace alive.
    unsafe { interp.push_frame(&frame) };
    interp.extension::<PushedFrames>().0.borrow_mut().push(frame);
}

pub fn Tcl_PopCallFrame(interp: &Interp) {
    let frame = interp.extension::<PushedFrames>().0.borrow_mut().pop();
    frame.inspect(|frame| interp.pop_frame(frame));
}
