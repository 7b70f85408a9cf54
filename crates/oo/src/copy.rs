//! `oo::copy`, and the `<cloned>` method that finishes a copy.

use std::rc::Rc;

use pinion_interp::{Action, Builtin, Exception, Interp, TclResult, VarName, message};
use pinion_value::Value;

use crate::call::Call;
use crate::lifecycle::Naming;
use crate::method::{Method, Words, duplicate_procedure};
use crate::object::{Object, Side, oo_error};

pub(crate) static COMMANDS: &[Builtin] = &[Builtin::new("copy", "sourceName ?targetName? ?targetNamespace?", copy)];

fn copy(interp: &Interp, words: &[Value]) -> TclResult {
    let source = Object::named(interp, &words[1])?;
    let given = |position: usize| words.get(position).filter(|name| !name.is_empty());
    let naming = Naming { command: given(2), namespace: given(3) };
    if let Some(name) = naming.namespace.filter(|name| interp.find_namespace(name).is_some()) {
        return Err(Exception::error(message!(name, " refers to an existing namespace")));
    }
    if source.is_root_class() {
        return Err(oo_error("may not clone the class of classes", "CLONING_CLASS"));
    }
    let target = source.class().instantiate(interp, naming)?;
    let finished = copy_definitions(&source, &target).and_then(|()| {
        let result = target.call_privately(interp, &[target.name(), "<cloned>".into(), source.name()]);
        result.map_err(|exception| exception.add_info("\n    (while performing post-copy callback)"))
    });
    finished.map(|_| target.name()).inspect_err(|_| target.delete(interp))
}

fn copy_definitions(source: &Object, target: &Rc<Object>) -> TclResult<()> {
    if source.own.get().is_some() {
        copy_side(source, target, Side::Object)?;
    }
    if source.is_class.get() && target.is_class.get() {
        let (from, to) = (source.as_class(), target.as_class());
        for (from, to) in [(&from.constructor, &to.constructor), (&from.destructor, &to.destructor)] {
            to.replace(from.borrow().as_deref().map(|method| copy_method(method, target)).transpose()?);
        }
        target.set_superclasses(from.superclasses.borrow().clone());
        copy_side(source, target, Side::Class)?;
    }
    Ok(())
}

fn copy_side(source: &Object, target: &Rc<Object>, side: Side) -> TclResult<()> {
    let (from, to) = (source.definitions(side), target.definitions(side));
    for (name, method) in from.methods.borrow().ordered() {
        to.methods.borrow_mut().insert(name, copy_method(method, target)?);
    }
    to.filters.replace(from.filters.borrow().clone());
    to.variables.replace(from.variables.borrow().clone());
    target.set_mixins(side, from.mixins.borrow().clone());
    Ok(())
}

fn copy_method(method: &Method, target: &Rc<Object>) -> TclResult<Rc<Method>> {
    Ok(target.make_method(method.side, method.name(), method.body.duplicate()?, method.is_exported.get()))
}

/// Copies the procedures and variables of the original's namespace.
pub(crate) fn cloned(interp: &Interp, call: &Call, words: Words) -> TclResult {
    let [original] = words.arguments() else { return Err(words.usage("originObject")) };
    let (source, target) = (&Object::named(interp, original)?.namespace, &call.object.namespace);
    let commands: Vec<_> = source.commands().ordered().map(|(_, command)| command.clone()).collect();
    for command in commands {
        if let Some(procedure) = command.procedure() {
            interp.define_in(target, &command.name(), Action::Procedure(Rc::new(duplicate_procedure(&procedure)?)));
        }
    }
    for name in source.variables.defined_names() {
        let (from, to) = (VarName::whole(source.qualify(&name)), VarName::whole(target.qualify(&name)));
        let Some(array) = interp.find_array(&from)? else {
            interp.set_var(&to, interp.get_var(&from)?)?;
            continue;
        };
        interp.make_array(&to, "set")?;
        for index in array.elements.defined_names() {
            let value = interp.get_var(VarName::element(&from.name, &index))?;
            interp.set_var(VarName::element(&to.name, index), value)?;
        }
    }
    Ok(Value::empty())
}
