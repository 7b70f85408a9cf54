//! From syntax trees to bytecode.

use std::cell::Cell;
use std::rc::Rc;

use pinion_value::Value;

use crate::bytecode::Bytecode;
use crate::frame::Locals;
use crate::{Interp, Namespace, Procedure, TclResult};

pub(crate) fn is_inlined_name(_name: &Value) -> bool {
    false
}

pub(crate) fn procedure(
    interp: &Interp,
    namespace: &Namespace,
    procedure: &Procedure,
) -> TclResult<Rc<Bytecode>> {
    let mut locals = Locals::default();
    procedure.parameters.iter().for_each(|parameter| _ = locals.add(&parameter.name));
    let (source, stamp) = (procedure.body.clone(), Cell::new(namespace.inline_stamp.get()));
    _ = (interp.must_be_direct(), &interp.code_cache, interp.frame().key());
    Ok(Rc::new(Bytecode {
        source,
        register_count: locals.names().len(),
        locals,
        stamp,
        is_procedure_body: true,
    }))
}
