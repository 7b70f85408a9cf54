//! Instructions that make a local slot a link.

use std::rc::Rc;

use super::{Flow, Machine, Step};
use crate::bytecode::instruction::{Alias, Borrow, Import};
use crate::bytecode::operand::Register;
use crate::commands::variables::{declare_variable, link_from_namespace, link_global, upvar_frame};
use crate::variable::{Scope, Slot, Var, VarSite};
use crate::{TclResult, Value, VarName, message};

#[inline(never)]
pub(crate) fn upvar(machine: &Machine, &Alias { local, level, other }: &Alias) -> Step {
    let (interp, level, other) = (machine.interp, machine.optional(level)?, machine.value(other)?);
    let frame = level.map_or_else(|| interp.calling_frame(), |level| upvar_frame(interp, &level))?;
    // A name that has a slot is neither qualified nor an element's, so it needs no parsing.
    let target = match frame.locals().and_then(|locals| locals.position(&other)) {
        Some(position) => frame.slots()[position].promote_local().resolved(),
        None => interp.link_target(frame, &VarName::from(&other))?,
    };
    if machine.register(local).is_unset() {
        link(machine, local, target);
    } else {
        interp.link_var(&machine.code().locals.names()[local.position()], Scope::Frame, target)?;
    }
    Ok(Flow::NEXT)
}

/// Objects written in Tcl start each method with a row of these, all for one namespace.
#[inline(never)]
pub(crate) fn link_into(machine: &Machine, operands: &Borrow) -> Step {
    let &Borrow { declares, local, namespace, site } = operands;
    let (path, site) = (machine.value(namespace)?, &machine.code().var_sites[site as usize]);
    let id = machine.interp.recent_paths.id_of_latest(&path);
    if !id.is_some_and(|id| site.link(machine.register(local), id, declares)) {
        link_into_afresh(machine, operands, &path, site)?;
    }
    Ok(Flow::NEXT)
}

/// The compiler has checked that the site's name is simple.
#[inline(never)]
fn link_into_afresh(machine: &Machine, operands: &Borrow, path: &Value, site: &VarSite) -> TclResult<()> {
    let (interp, &Borrow { declares, local, .. }) = (machine.interp, operands);
    let is_plain = machine.register(local).is_unset() && !path.is_empty() && !path.bytes().ends_with(b":");
    let find = || interp.find_namespace_from(interp.namespace(), path.bytes());
    match is_plain.then(|| interp.recent_paths.find_as_latest(path, find)).flatten().filter(|found| !found.is_deleted())
    {
        Some(namespace) => {
            let target = namespace.variables.var(&site.name);
            if declares {
                target.declare();
            }
            site.keep_target(namespace.id.get(), &target);
            link(machine, local, target);
            Ok(())
        }
        None if declares => declare_variable(interp, &message!(path, b"::", &site.name), None),
        None => {
            let local_name = &machine.code().locals.names()[local.position()];
            link_from_namespace(interp, &*interp.existing_namespace(path)?, &site.name, local_name)
        }
    }
}

/// The slot is unset.
#[inline(always)]
fn link(machine: &Machine, local: Register, target: Rc<Var>) {
    machine.register(local).0.set(Slot::linked_to(target).into_word());
}

#[inline(never)]
pub(crate) fn global(machine: &Machine, &Import { local, site }: &Import) -> Step {
    let (site, id) = (&machine.code().var_sites[site as usize], machine.interp.global_namespace().id.get());
    if !site.link(machine.register(local), id, false) {
        link_afresh(machine, local, site, id, || link_global(machine.interp, &site.name))?;
    }
    Ok(Flow::NEXT)
}

#[inline(never)]
pub(crate) fn declare(machine: &Machine, &Import { local, site }: &Import) -> Step {
    let (site, id) = (&machine.code().var_sites[site as usize], machine.frame().namespace().id.get());
    if !site.link(machine.register(local), id, true) {
        link_afresh(machine, local, site, id, || declare_variable(machine.interp, &site.name, None))?;
    }
    Ok(Flow::NEXT)
}

#[inline(never)]
fn link_afresh(
    machine: &Machine,
    local: Register,
    site: &VarSite,
    id: u64,
    command: impl Fn() -> TclResult<()>,
) -> TclResult<()> {
    command()?;
    machine.register(local).shared_var().inspect(|target| site.keep_target(id, target));
    Ok(())
}
