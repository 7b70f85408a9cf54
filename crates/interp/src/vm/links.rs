//! Instructions that make a local slot a link.

use std::rc::Rc;

use super::{Flow, Machine, Step};
use crate::bytecode::instruction::{Alias, Borrow, Import};
use crate::bytecode::operand::Register;
use crate::commands::variables::{declare_variable, link_from_namespace, link_global, upvar_frame};
use crate::variable::{Scope, Slot, Var, VarSite};
use crate::{TclResult, VarName, message};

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

/// The compiler has checked that `name` is simple.
#[inline(never)]
pub(crate) fn link_into(machine: &Machine, &Borrow { declares, local, namespace, name }: &Borrow) -> Step {
    let (interp, path, name) = (machine.interp, machine.value(namespace)?, machine.value(name)?);
    let is_plain = machine.register(local).is_unset() && !path.is_empty() && !path.bytes().ends_with(b":");
    let namespace = interp.find_namespace_from(interp.namespace(), path.bytes());
    match namespace.filter(|namespace| is_plain && !namespace.is_deleted()) {
        Some(namespace) => {
            let target = namespace.variables.var(&name);
            if declares {
                target.declare();
            }
            link(machine, local, target);
        }
        None if declares => declare_variable(interp, &message!(path, b"::", name), None)?,
        None => link_from_namespace(
            interp,
            &*interp.existing_namespace(&path)?,
            &name,
            &machine.code().locals.names()[local.position()],
        )?,
    }
    Ok(Flow::NEXT)
}

#[inline(always)]
fn link(machine: &Machine, local: Register, target: Rc<Var>) {
    machine.register(local).replace(Slot::linked_to(target));
}

#[inline(never)]
pub(crate) fn global(machine: &Machine, &Import { local, site }: &Import) -> Step {
    let (site, id) = (&machine.code().var_sites[site as usize], machine.interp.global_namespace().id.get());
    match site.target(id).filter(|_| machine.register(local).is_unset()) {
        Some(target) => link(machine, local, target),
        None => link_afresh(machine, local, site, id, || link_global(machine.interp, &site.name))?,
    }
    Ok(Flow::NEXT)
}

#[inline(never)]
pub(crate) fn declare(machine: &Machine, &Import { local, site }: &Import) -> Step {
    let (site, id) = (&machine.code().var_sites[site as usize], machine.frame().namespace().id.get());
    match site.target(id).filter(|_| machine.register(local).is_unset()) {
        Some(target) => {
            target.declare();
            link(machine, local, target);
        }
        None => link_afresh(machine, local, site, id, || declare_variable(machine.interp, &site.name, None))?,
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
    // If the namespace's variable is itself a link it can be moved, with nothing to tell the site.
    if let Some(target) = machine.register(local).shared_var().filter(|target| !target.has(Var::ALIASED)) {
        site.keep_target(id, target);
    }
    Ok(())
}
