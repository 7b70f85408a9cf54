//! Creating and deleting interpreters, and the data that C attaches to them.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::atomic::{AtomicPtr, Ordering};

use pinion_interp::{Code, Interp};
use pinion_value::{Table, Value};

use super::Handle;
use crate::boundary::{ClientData, Out, Pointer, c_text};

pub fn Tcl_CreateInterp() -> Pointer {
    crate::prepare_process();
    let interp = pinion_runtime::new_interp();
    let handle = Handle::of(&interp);
    handle.owner.set(Some(Rc::clone(&interp)));
    handle.pointer()
}

pub fn Tcl_DeleteInterp(handle: &Handle) {
    if !handle.is_deleted() {
        let _alive = handle.downgrade().upgrade();
        handle.mark_deleted();
        handle.leave_parent();
        handle.retire();
    }
}

pub fn Tcl_InterpDeleted(interp: &Interp) -> bool {
    interp.is_deleted()
}

pub fn Tcl_InterpActive(interp: &Interp) -> bool {
    interp.is_running()
}

static SCRIPT_BEFORE_INIT: AtomicPtr<u8> = AtomicPtr::new(std::ptr::null_mut());

pub fn TclSetPreInitScript(script: *mut u8) -> *mut u8 {
    SCRIPT_BEFORE_INIT.swap(script, Ordering::AcqRel)
}

pub fn Tcl_Init(handle: &Handle) -> Code {
    // SAFETY: the script is null or a static C string.
    let script = Value::from(unsafe { c_text(SCRIPT_BEFORE_INIT.load(Ordering::Acquire)) });
    handle.evaluate(0, || {
        if !script.is_empty() {
            handle.eval(&script)?;
        }
        pinion_runtime::init(handle).map(Value::from)
    })
}

pub fn Tcl_GetVersion(major: Out<i32>, minor: Out<i32>, patch: Out<i32>, release: Out<i32>) {
    const FINAL_RELEASE: i32 = 2;
    let numbers = pinion_runtime::PATCH_LEVEL.split('.').filter_map(|field| field.parse().ok()).chain([FINAL_RELEASE]);
    [major, minor, patch, release].iter().zip(numbers).for_each(|(place, number)| place.set(number));
}

type DeleteProc = Option<extern "C" fn(ClientData, Pointer)>;

#[derive(Clone, Copy)]
struct Attachment {
    delete: DeleteProc,
    data: ClientData,
}

/// Named data, and the callbacks of `Tcl_CallWhenDeleted` under made-up names. They end in the table's order, as in Tcl.
#[derive(Default)]
struct Attachments {
    table: RefCell<Table<Attachment>>,
    unnamed: Cell<u32>,
}

fn attachments(interp: &Interp) -> Rc<Attachments> {
    interp.existing_extension().unwrap_or_else(|| {
        interp.on_delete(|interp| {
            let attachments = attachments(interp);
            while let Some(name) = { attachments.table.borrow().ordered().next().map(|(name, _)| name.clone()) } {
                Tcl_DeleteAssocData(Handle::of(interp), name.bytes());
            }
        });
        interp.extension()
    })
}

pub fn Tcl_SetAssocData(interp: &Interp, name: &[u8], delete: DeleteProc, data: ClientData) {
    attachments(interp).table.borrow_mut().insert(&name.into(), Attachment { delete, data });
}

pub fn Tcl_GetAssocData(interp: &Interp, name: &[u8], delete: Out<DeleteProc>) -> Option<ClientData> {
    let attachment = *attachments(interp).table.borrow().get(name)?;
    delete.set(attachment.delete);
    Some(attachment.data)
}

pub fn Tcl_DeleteAssocData(handle: &Handle, name: &[u8]) {
    let removed = attachments(handle).table.borrow_mut().remove(name);
    if let Some(Attachment { delete: Some(delete), data }) = removed {
        handle.call_aside(|| delete(data, handle.pointer()));
    }
}

pub fn Tcl_CallWhenDeleted(interp: &Interp, delete: DeleteProc, data: ClientData) {
    let unnamed = &attachments(interp).unnamed;
    Tcl_SetAssocData(
        interp,
        format!("Assoc Data Key #{}", unnamed.replace(unnamed.get() + 1)).as_bytes(),
        delete,
        data,
    );
}

pub fn Tcl_DontCallWhenDeleted(interp: &Interp, delete: DeleteProc, data: ClientData) {
    let identity = |attachment: &Attachment| (attachment.delete.map(|delete| delete as usize), attachment.data);
    let (unwanted, mut is_found) = (identity(&Attachment { delete, data }), false);
    attachments(interp)
        .table
        .borrow_mut()
        .retain(|_, attachment| identity(attachment) != unwanted || std::mem::replace(&mut is_found, true));
}
