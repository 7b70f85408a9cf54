//! Ensembles.

use std::rc::Rc;

use pinion_interp::ensemble::{Ensemble, Settings};
use pinion_interp::{Command, Exception, Interp, TclResult};
use pinion_value::Value;

use super::Handle;
use super::commands::interp_of;
use super::namespaces::{NamespaceHandle, start_of};
use crate::boundary::{Held, Ignored, Object, Out};

const ALLOWS_PREFIXES: i32 = 2;

fn ensemble_of(command: &Command) -> TclResult<Rc<Ensemble>> {
    command
        .handler()
        .ok_or_else(|| Exception::error("command is not an ensemble").with_code(["TCL", "ENSEMBLE", "NOT_ENSEMBLE"]))
}

pub fn Tcl_CreateEnsemble(interp: &Interp, name: &[u8], context: Option<&NamespaceHandle>, flags: i32) -> Rc<Command> {
    let settings = Settings { allows_prefixes: flags & ALLOWS_PREFIXES != 0, ..Settings::default() };
    interp.create_ensemble(&name.into(), &start_of(interp, context, 0), settings)
}

pub fn Tcl_IsEnsemble(command: &Command) -> bool {
    command.ensemble().is_some()
}

pub fn Tcl_FindEnsemble(handle: &Handle, name: Object, flags: i32) -> Option<Rc<Command>> {
    handle.report_if_asked(flags, handle.find_ensemble(&name))?;
    handle.find_command(&name).map(|command| command.origin())
}

fn change(command: &Command, change: impl FnOnce(&mut Settings)) -> TclResult<()> {
    let ensemble = ensemble_of(command)?;
    let mut settings = ensemble.settings();
    change(&mut settings);
    // The caller may have given no interpreter.
    if let Some(interp) = interp_of(&command.namespace()) {
        ensemble.configure(&interp, settings);
    }
    Ok(())
}

/// An empty list is a setting that is absent.
fn set_list(command: &Command, list: Option<Value>, field: fn(&mut Settings) -> &mut Value) -> TclResult<()> {
    let length = list.as_ref().map_or(Ok(0), Value::list_len)?;
    change(command, |settings| *field(settings) = list.filter(|_| length > 0).unwrap_or_default())
}

fn get(command: &Command, result: Out<Held>, field: fn(&mut Settings) -> &mut Value) -> TclResult<()> {
    let setting = ensemble_of(command)?.boxed_setting(field);
    result.set(if setting.is_empty() { Held::NULL } else { Held::of(&setting) });
    Ok(())
}

pub fn Tcl_SetEnsembleMappingDict(_interp: Ignored, command: &Command, map: Option<Value>) -> TclResult<()> {
    let map = map.unwrap_or_default();
    for target in map.as_dict()?.values() {
        if !target.as_list()?.first().is_some_and(|name| name.bytes().starts_with(b"::")) {
            let refusal = Exception::error("ensemble target is not a fully-qualified command");
            return Err(refusal.with_code(["TCL", "ENSEMBLE", "UNQUALIFIED_TARGET"]));
        }
    }
    change(command, |settings| settings.map = map)
}

pub fn Tcl_GetEnsembleMappingDict(_interp: Ignored, command: &Command, result: Out<Held>) -> TclResult<()> {
    get(command, result, |settings| &mut settings.map)
}

pub fn Tcl_SetEnsembleFlags(_interp: Ignored, command: &Command, flags: i32) -> TclResult<()> {
    change(command, |settings| settings.allows_prefixes = flags & ALLOWS_PREFIXES != 0)
}

pub fn Tcl_GetEnsembleFlags(_interp: Ignored, command: &Command, result: Out<i32>) -> TclResult<()> {
    ensemble_of(command)
        .map(|ensemble| result.set(if ensemble.settings().allows_prefixes { ALLOWS_PREFIXES } else { 0 }))
}

pub fn Tcl_GetEnsembleNamespace(
    _interp: Ignored,
    command: &Command,
    result: Out<*const NamespaceHandle>,
) -> TclResult<()> {
    let namespace = &ensemble_of(command)?.namespace;
    result.set(interp_of(namespace).map_or(std::ptr::null(), |interp| NamespaceHandle::of(&interp, namespace)));
    Ok(())
}

pub fn Tcl_SetEnsembleSubcommandList(_interp: Ignored, command: &Command, list: Option<Value>) -> TclResult<()> {
    set_list(command, list, |settings| &mut settings.subcommands)
}

pub fn Tcl_GetEnsembleSubcommandList(_interp: Ignored, command: &Command, result: Out<Held>) -> TclResult<()> {
    get(command, result, |settings| &mut settings.subcommands)
}

pub fn Tcl_SetEnsembleParameterList(_interp: Ignored, command: &Command, list: Option<Value>) -> TclResult<()> {
    set_list(command, list, |settings| &mut settings.parameters)
}

pub fn Tcl_GetEnsembleParameterList(_interp: Ignored, command: &Command, result: Out<Held>) -> TclResult<()> {
    get(command, result, |settings| &mut settings.parameters)
}

pub fn Tcl_SetEnsembleUnknownHandler(_interp: Ignored, command: &Command, list: Option<Value>) -> TclResult<()> {
    set_list(command, list, |settings| &mut settings.unknown)
}

pub fn Tcl_GetEnsembleUnknownHandler(_interp: Ignored, command: &Command, result: Out<Held>) -> TclResult<()> {
    get(command, result, |settings| &mut settings.unknown)
}
