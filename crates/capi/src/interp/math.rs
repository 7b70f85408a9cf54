//! Math functions in the old style of `Tcl_CreateMathFunc`, which take and give `Tcl_Value`s.

use pinion_interp::{Action, Exception, Handler, Interp, TclResult, message};
use pinion_value::text::glob;
use pinion_value::{Number, Value, arith};

use super::Handle;
use super::eval::truncated;
use crate::boundary::{ClientData, Out, Pointer};
use crate::utility::memory::allocate_items;

const INT: i32 = 0;
const DOUBLE: i32 = 1;
const EITHER: i32 = 2;

/// `Tcl_Value`.
#[repr(C)]
#[derive(Default)]
pub struct Operand {
    kind: i32,
    int: i64,
    double: f64,
    wide: i64,
}

type MathProc = extern "C" fn(ClientData, Pointer, *mut Operand, *mut Operand) -> i32;

struct Function {
    kinds: Vec<i32>,
    procedure: MathProc,
    data: ClientData,
}

impl Operand {
    fn new(value: &Value, wanted: i32) -> TclResult<Operand> {
        let double =
            value.as_double().map_err(|_| Exception::error("argument to math function didn't have numeric value"))?;
        let kind = match (wanted, value.as_number()) {
            (EITHER, Some(Number::Int(_))) => INT,
            (EITHER, _) => DOUBLE,
            _ => wanted,
        };
        let int = if kind == DOUBLE { 0 } else { truncated(value.clone())? };
        Ok(Operand { kind, int, double, wide: int })
    }
}

impl Handler for Function {
    fn call(&self, interp: &Interp, words: &[Value]) -> TclResult {
        if words.len() != self.kinds.len() + 1 {
            let amount = if words.len() <= self.kinds.len() { "not enough" } else { "too many" };
            let name = pinion_interp::namespace::split_qualified(words[0].bytes()).1;
            return Err(Exception::error(message!(amount, " arguments for math function \"", name, "\""))
                .with_code(["TCL", "WRONGARGS"]));
        }
        let operands = words[1..].iter().zip(&self.kinds).map(|(word, &kind)| Operand::new(word, kind));
        let (mut operands, mut result) = (operands.collect::<TclResult<Vec<_>>>()?, Operand::default());
        let handle = Handle::of(interp);
        handle.call(|| (self.procedure)(self.data, handle.pointer(), operands.as_mut_ptr(), &raw mut result))?;
        Ok(match result.kind {
            INT => result.int.into(),
            DOUBLE => arith::normalize(&result.double.into())?,
            _ => result.wide.into(),
        })
    }
}

pub unsafe fn Tcl_CreateMathFunc(
    interp: &Interp,
    name: &[u8],
    count: i32,
    kinds: *const i32,
    procedure: MathProc,
    data: ClientData,
) {
    // SAFETY: there is a type for each argument.
    let kinds = (0..count as isize).map(|index| unsafe { *kinds.offset(index) }).collect();
    interp.define(message!("::tcl::mathfunc::", name), Action::handler(Function { kinds, procedure, data }));
}

pub fn Tcl_GetMathFuncInfo(
    interp: &Interp,
    name: &[u8],
    count: Out<i32>,
    kinds: Out<*const i32>,
    procedure: Out<Option<MathProc>>,
    data: Out<ClientData>,
) -> TclResult<()> {
    let command = interp.find_command(&message!("tcl::mathfunc::", name));
    let function = command.as_ref().and_then(|command| command.handler::<Function>());
    count.set(function.as_ref().map_or(-1, |function| function.kinds.len() as i32));
    kinds.set(function.as_ref().map_or(std::ptr::null(), |function| allocate_items(&function.kinds)));
    procedure.set(function.as_ref().map(|function| function.procedure));
    data.set(function.map_or(std::ptr::null_mut(), |function| function.data));
    let unknown = || Exception::lookup(message!("unknown math function \"", name, "\""), "MATHFUNC", &name.into());
    command.map(drop).ok_or_else(unknown)
}

pub fn Tcl_ListMathFuncs(interp: &Interp, pattern: Option<&[u8]>) -> Value {
    let Some(namespace) = interp.find_namespace(&"::tcl::mathfunc".into()) else {
        return Value::empty();
    };
    let is_listed = |name: &&Value| pattern.is_none_or(|pattern| glob::matches(pattern, name.bytes(), false));
    Value::list(namespace.commands().ordered().map(|(name, _)| name).filter(is_listed))
}
