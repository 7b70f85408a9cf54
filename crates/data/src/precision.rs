//! The variable `tcl_precision`, which shows a setting that all the interpreters of a thread share.

use pinion_interp::variable::{VarEvent, VarOps};
use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::number::{self, MAX_PRECISION};

const NAME: &str = "::tcl_precision";

pub(crate) fn install(interp: &Interp) {
    // Only a deleted global namespace could refuse the trace, and then there is no variable to watch.
    _ = interp.trace_var(NAME, VarOps::READ | VarOps::WRITE | VarOps::UNSET, watch);
}

fn watch(interp: &Interp, event: &VarEvent) -> TclResult<()> {
    if event.op == VarOps::READ {
        interp.set_var(NAME, u32::from(number::precision()))?;
    } else if event.op == VarOps::WRITE {
        if interp.is_safe() {
            return Err(Exception::error("can't modify precision from a safe interpreter"));
        }
        let digits = interp.get_var(NAME)?.as_i32().ok().and_then(|digits| u8::try_from(digits).ok());
        let digits = digits.filter(|&digits| digits <= MAX_PRECISION);
        number::set_precision(digits.ok_or_else(|| Exception::error("improper value for precision"))?);
    } else if !interp.is_deleted() && !interp.global_namespace().is_deleted() {
        install(interp);
    }
    Ok(())
}
