//! Child interpreters, aliases and hidden commands.

use std::cell::Cell;
use std::rc::Rc;

use pinion_interp::{Code, Exception, Interp, TclResult, message};
use pinion_value::{List, Value};

use super::Handle;
use crate::boundary::{Held, Out, Pointer};
use crate::utility::memory::allocate_items;

// The parent keeps a child alive, and a child's parent outlives it.
into_c! { [] Rc<Interp> => Pointer: |interp| Handle::of(&interp).pointer(); }

pub fn Tcl_CreateSlave(interp: &Interp, path: &[u8], is_safe: bool) -> TclResult<Rc<Interp>> {
    interp.create_descendant(&path.into(), is_safe)
}

pub fn Tcl_GetSlave(interp: &Interp, path: &[u8]) -> TclResult<Rc<Interp>> {
    interp.descendant(&path.into())
}

pub fn Tcl_GetMaster(interp: Option<&Interp>) -> Option<Rc<Interp>> {
    interp?.parent()
}

pub fn Tcl_GetInterpPath(handle: &Handle, descendant: Option<&Interp>) -> Code {
    descendant.and_then(|descendant| handle.path_to(descendant)).map_or(Code::ERROR, |path| handle.finish(Ok(path)))
}

pub fn Tcl_IsSafe(interp: Option<&Interp>) -> bool {
    interp.is_some_and(Interp::is_safe)
}

pub fn Tcl_MakeSafe(interp: &Interp) {
    interp.make_safe();
}

pub fn Tcl_HideCommand(interp: &Interp, name: &[u8], token: &[u8]) -> TclResult<()> {
    interp.hide_command(&name.into(), &token.into())
}

pub fn Tcl_ExposeCommand(interp: &Interp, token: &[u8], name: &[u8]) -> TclResult<()> {
    interp.expose_command(&token.into(), &name.into())
}

pub fn Tcl_CreateAliasObj(source: &Handle, name: &[u8], target: &Interp, command: &[u8], arguments: &[Value]) -> Code {
    let prefix = [&[command.into()], arguments].concat();
    source.finish(source.create_alias(&name.into(), target, &prefix))
}

pub fn Tcl_CreateAlias(source: &Handle, name: &[u8], target: &Interp, command: &[u8], arguments: Vec<&[u8]>) -> Code {
    Tcl_CreateAliasObj(source, name, target, command, &arguments.into_iter().map(Value::from).collect::<Vec<_>>())
}

/// Stores what an alias leads to, and returns its arguments as objects that last until the next call.
fn describe_alias(
    interp: &Interp,
    name: &[u8],
    target: Out<Pointer>,
    command: Out<*const u8>,
    count: Out<i32>,
) -> TclResult<List> {
    #[derive(Default)]
    struct Latest(Cell<List>);

    let missing = || Exception::lookup(message!("alias \"", name, "\" not found"), "ALIAS", &name.into());
    let (destination, mut prefix) = interp.alias_target(&name.into()).ok_or_else(missing)?;
    prefix.iter_mut().for_each(|word| _ = word.box_in_place());
    target.set(Handle::of(&destination).pointer());
    command.set(Held::of(&prefix[0]).text());
    count.set(prefix.len() as i32 - 1);
    interp.extension::<Latest>().0.set(prefix.clone());
    Ok(prefix)
}

pub fn Tcl_GetAliasObj(
    interp: &Interp,
    name: &[u8],
    target: Out<Pointer>,
    command: Out<*const u8>,
    count: Out<i32>,
    arguments: Out<*const Value>,
) -> TclResult<()> {
    describe_alias(interp, name, target, command, count).map(|prefix| arguments.set(prefix[1..].as_ptr()))
}

pub fn Tcl_GetAlias(
    interp: &Interp,
    name: &[u8],
    target: Out<Pointer>,
    command: Out<*const u8>,
    count: Out<i32>,
    arguments: Out<*mut *const u8>,
) -> TclResult<()> {
    let prefix = describe_alias(interp, name, target, command, count)?;
    if arguments.is_wanted() {
        arguments.set(allocate_items(&prefix[1..].iter().map(|word| Held::of(word).text()).collect::<Vec<_>>()));
    }
    Ok(())
}
