//! Links between variables, as `upvar`, `global` and `variable` make them.

use std::rc::Rc;

use pinion_value::Value;

use super::{Create, Problem, Scope, Slot, Var, VarName, split_element};
use crate::{Exception, Frame, Interp, Namespace, TclResult, message};

#[cold]
fn link_error(message: Value, kind: &str) -> Exception {
    Exception::error(message).with_code(["TCL", "UPVAR", kind])
}

impl Interp {
    /// The variable that `name` means in `frame`, made if need be, to be the target of a link.
    #[inline]
    pub fn link_target(&self, frame: &Frame, name: &VarName) -> TclResult<Rc<Var>> {
        match self.home(frame, &name.name, name.scope) {
            Some(home) if name.index.is_none() => Ok(home.var(&name.name)),
            _ => Ok(self.find(frame, name, "access", Create::Everything)?.var),
        }
    }

    /// The same for a variable of `namespace` alone. `verb` is for errors.
    pub fn namespace_var(&self, namespace: &Namespace, name: &Value, verb: &str) -> TclResult<Rc<Var>> {
        let name = VarName::from(name).in_scope(Scope::Namespace);
        Ok(self.find(&Frame::new(self, namespace, &[]), &name, verb, Create::Everything)?.var)
    }

    /// Makes `name`, in the current frame, a link to `target`.
    pub fn link_var(&self, name: &Value, scope: Scope, target: Rc<Var>) -> TclResult<()> {
        let bad_name = |reason: &str, kind| link_error(message!("bad variable name \"", name, "\": ", reason), kind);
        let frame = self.frame();
        let scope = if scope == Scope::Frame && !frame.is_procedure() { Scope::Namespace } else { scope };
        let home = self.home(frame, name, scope);
        if target.has(Var::LOCAL) && !home.as_ref().is_some_and(|home| home.is_local()) {
            return Err(bad_name("can't create namespace variable that refers to procedure variable", "INVERTED"));
        }
        if split_element(name.bytes()).is_some() {
            return Err(bad_name("can't create a scalar variable that looks like an array element", "LOCAL_ELEMENT"));
        }
        let home = home.ok_or_else(|| VarName::whole(name).lookup_error("create", Problem::NoNamespace))?;
        if !home.is_local() {
            target.mark(Var::ALIASED, true);
        }
        let link = Slot::linked_to(Rc::clone(&target));
        home.with_promoted_slot(name, |slot| {
            let own = slot.var().filter(|_| !slot.is_link());
            if own.is_some_and(|own| std::ptr::eq(own, &*target)) {
                return Err(link_error("can't upvar from variable to itself".into(), "SELF"));
            }
            if own.is_some_and(|own| own.has(Var::TRACED)) {
                return Err(link_error(message!("variable \"", name, "\" has traces: can't use for upvar"), "TRACED"));
            }
            match own {
                Some(own) if own.has(Var::FORWARDED) => own.forward_to(target),
                _ if !slot.is_link() && slot.is_defined() => {
                    return Err(link_error(message!("variable \"", name, "\" already exists"), "EXISTS"));
                }
                Some(own) if own.links.get() > 0 => own.forward_to(target),
                _ => {
                    own.inspect(|own| own.mark(Var::DEAD, true));
                    slot.replace(link);
                }
            }
            Ok(())
        })
    }
}
