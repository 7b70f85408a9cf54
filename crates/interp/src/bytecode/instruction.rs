//! The instruction set. Each instruction is declared here once, with its operands, its equation and its handler;
//! the interpreter's dispatch, the native tier's fallbacks and the disassembly all follow from that.

use pinion_value::arith::{BinaryOp, UnaryOp};

use super::operand::{Field, In, Ins, MaybeOut, Out, Register, Seen, Target, Variable, fixed_fields};
use crate::commands::switch::Mode;
use crate::vm::{self, Flow, Machine, Status, Step};

/// Declares the shapes that instructions' operands come in.
macro_rules! shapes {
    ($($name:ident { $($field:ident: $kind:ty),* })*) => {$(
        #[derive(Debug)]
        pub struct $name { $(pub $field: $kind),* }

        impl Field for $name {
            fn target(&self) -> Option<Target> {
                None$(.or(self.$field.target()))*
            }

            fn retarget(&mut self, labels: &[u32]) {
                $(self.$field.retarget(labels);)*
            }

            fn redirect(&mut self, from: Register, to: Option<Register>) -> bool {
                [$(self.$field.redirect(from, to)),*].contains(&true)
            }
        }
    )*};
}

shapes! {
    Source { from: In }
    Transfer { to: Out, from: In }
    Pair { to: Out, left: In, right: In }
    Many { to: Out, operands: Ins }
    Extension { to: Out, variable: Variable, operands: Ins }
    Exit { from: In, live_temporaries: u32 }
    Numbered { index: u32 }
    Goto { target: Target }
    Unary { op: UnaryOp, seen: Seen, to: Out, from: In }
    Binary { op: BinaryOp, seen: Seen, to: Out, left: In, right: In }
    Function { function: u8, seen: Seen, to: Out, arguments: Ins }
    Truth { sense: bool, is_negated: bool, seen: Seen, from: In, target: Target }
    Compare { op: BinaryOp, sense: bool, seen: Seen, left: In, right: In, target: Target }
    Guard { keeps_spelling: bool, operands: Ins, target: Target }
    Table { from: In, table: u32 }
    Pattern { mode: Mode, no_case: bool, subject: Register, pattern: In, target: Target }
    Access { to: MaybeOut, variable: Variable, index: In }
    Assign { to: MaybeOut, variable: Variable, index: In, from: In }
    Modify { change: Change, to: MaybeOut, variable: Variable, index: In, arguments: Ins }
    Remove { is_quiet: bool, variable: Variable, index: In }
    Alias { local: Register, level: In, other: In }
    Borrow { declares: bool, local: Register, namespace: In, site: u32 }
    Import { local: Register, site: u32 }
    Indexing { is_step: bool, to: Out, container: In, index: In }
    Position { to: Out, list: Register, position: u32 }
    Cursor { cursor: Register, from: In }
    Advance { to: Out, cursor: Register }
    More { cursor: Register, target: Target }
    Collect { list: Register, from: In }
    Invocation { to: MaybeOut, site: u32, words: Ins }
    Exchange { to: MaybeOut, from: In }
    Extract { part: Part, to: Out, completion: Register }
    Handles { completion: Register, code: In, prefix: In, target: Target }
    Resume { to: MaybeOut, completion: Register, during: In }
}

#[derive(Debug)]
pub struct Nothing;

/// A change that is made to a variable's value in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    ListAppend,
    ListSet,
    /// `set x [lreplace $x ...]`
    ListReplace,
    /// `set x [linsert $x ...]`
    ListInsert,
    /// `set x [concat $x ...]`
    Concat,
    /// `set x [dict replace $x ...]`
    DictReplace,
    /// `set x [dict remove $x ...]`
    DictRemove,
    /// `set x [dict merge $x ...]`
    DictMerge,
    DictSet,
    DictUnset,
    DictIncrement,
    DictAppend,
    DictListAppend,
}

/// What `catch` and `try` can ask of a completion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Code,
    Result,
    Options,
}

fixed_fields!(Nothing, UnaryOp, BinaryOp, Mode, Change, Part);

/// Runs one instruction for native code.
pub type Fallback = unsafe extern "C" fn(&Machine, &Instruction) -> Status;

macro_rules! instructions {
    ($($(#[$equation:meta])+ $name:ident($shape:ident) => $handler:expr,)*) => {
        #[derive(Debug)]
        #[repr(u8)]
        pub enum Instruction { $($(#[$equation])+ $name($shape),)* }

        impl Instruction {
            pub(super) fn target(&self) -> Option<Target> {
                match self { $(Self::$name(operands) => operands.target(),)* }
            }

            pub(crate) fn fields(&mut self) -> &mut dyn Field {
                match self { $(Self::$name(operands) => operands,)* }
            }

            /// The interpreter's loop. Each arm moves on by itself, so that a handler's known flow costs no test.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub(crate) fn run_from(machine: &Machine, start: u32) -> Step {
                let first = machine.code().instructions.as_ptr();
                let mut current = first.wrapping_add(start as usize);
                loop {
                    machine.activation.instruction.set(current);
                    // SAFETY: jumps stay within the code, and the last instruction does not fall through.
                    current = match unsafe { &*current } {$(
                        Self::$name(operands) => match apart(|| $handler(machine, operands))? {
                            Flow::NEXT => current.wrapping_add(1),
                            flow => match flow.target() {
                                Some(target) => first.wrapping_add(target.0 as usize),
                                None => return Ok(flow),
                            },
                        },
                    )*};
                }
            }

            /// A function that runs this instruction, and no other kind.
            pub fn fallback(&self) -> Fallback {
                match self {$(Self::$name(_) => {
                    unsafe extern "C" fn run(machine: &Machine, instruction: &Instruction) -> Status {
                        // SAFETY: the caller passes the instruction that gave this function.
                        let Instruction::$name(operands) = instruction else { unsafe { std::hint::unreachable_unchecked() } };
                        machine.activation.instruction.set(instruction);
                        machine.status_of($handler(machine, operands))
                    }
                    run
                })*}
            }
        }
    };
}

/// Unoptimised, the handlers would share one enormous stack frame.
#[cfg_attr(not(debug_assertions), inline(always))]
fn apart(handler: impl FnOnce() -> Step) -> Step {
    handler()
}

instructions! {
    /// `to = from`
    Move(Transfer) => vm::control::transfer,
    /// Reads `from` and forgets it.
    Discard(Source) => vm::control::discard,
    /// Does nothing, so that a statement has an instruction of its own.
    Pass(Nothing) => vm::control::pass,
    /// `goto target`
    Jump(Goto) => vm::control::jump,
    /// The top of a loop: polls, counts the pass, and may carry on in native code.
    Loop(Nothing) => vm::control::loop_head,
    /// `return from`
    Return(Exit) => vm::control::exit,
    /// `return` the result of evaluating the whole source directly
    Walk(Nothing) => vm::control::walk,
    /// `raise failures[index]`
    Raise(Numbered) => vm::control::raise,
    /// `if (is_negated ? !from : from) == sense goto target`
    If(Truth) => vm::arithmetic::branch,
    /// `if (left < right) == sense goto target`
    IfLess(Compare) => vm::arithmetic::compare::<{ BinaryOp::Lt as u8 }>,
    /// `if (left > right) == sense goto target`
    IfGreater(Compare) => vm::arithmetic::compare::<{ BinaryOp::Gt as u8 }>,
    /// `if (left <= right) == sense goto target`
    IfAtMost(Compare) => vm::arithmetic::compare::<{ BinaryOp::Le as u8 }>,
    /// `if (left >= right) == sense goto target`
    IfAtLeast(Compare) => vm::arithmetic::compare::<{ BinaryOp::Ge as u8 }>,
    /// `if (left == right) == sense goto target`
    IfEqual(Compare) => vm::arithmetic::compare::<{ BinaryOp::Eq as u8 }>,
    /// `if (left eq right) == sense goto target`
    IfSameText(Compare) => vm::arithmetic::compare_text,
    /// `if any operand is not simply a number goto target`. The operands are temporaries, and are not consumed.
    IfNotNumbers(Guard) => vm::arithmetic::require_numbers,
    /// `goto tables[table][from]`, if there is such an entry.
    Switch(Table) => vm::control::switch,
    /// `if subject matches pattern goto target`
    IfMatches(Pattern) => vm::control::match_pattern,

    /// `to = left + right`
    Add(Binary) => vm::arithmetic::binary::<{ BinaryOp::Add as u8 }>,
    /// `to = left - right`
    Subtract(Binary) => vm::arithmetic::binary::<{ BinaryOp::Sub as u8 }>,
    /// `to = left * right`
    Multiply(Binary) => vm::arithmetic::binary::<{ BinaryOp::Mul as u8 }>,
    /// `to = left / right`
    Divide(Binary) => vm::arithmetic::binary::<{ BinaryOp::Div as u8 }>,
    /// `to = left % right`
    Remainder(Binary) => vm::arithmetic::binary::<{ BinaryOp::Rem as u8 }>,
    /// `to = left << right`
    ShiftLeft(Binary) => vm::arithmetic::binary::<{ BinaryOp::Shl as u8 }>,
    /// `to = left >> right`
    ShiftRight(Binary) => vm::arithmetic::binary::<{ BinaryOp::Shr as u8 }>,
    /// `to = left & right`
    BitAnd(Binary) => vm::arithmetic::binary::<{ BinaryOp::BitAnd as u8 }>,
    /// `to = left | right`
    BitOr(Binary) => vm::arithmetic::binary::<{ BinaryOp::BitOr as u8 }>,
    /// `to = left ^ right`
    BitXor(Binary) => vm::arithmetic::binary::<{ BinaryOp::BitXor as u8 }>,
    /// `to = left op right`
    Binary(Binary) => vm::arithmetic::any_binary,
    /// `to = left op right`, where only the low 64 bits of an integer result will matter.
    Wrapping(Binary) => vm::arithmetic::wrapping,
    /// `to = op from`
    Unary(Unary) => vm::arithmetic::unary,
    /// `to = from`, in canonical form if it is a number.
    Normalize(Transfer) => vm::arithmetic::normalize,
    /// `to = FUNCTIONS[function](arguments)`
    Function(Function) => vm::arithmetic::function,
    /// `to = expr from`
    Evaluate(Transfer) => vm::arithmetic::evaluate,

    /// `to = variable`
    Load(Access) => vm::variables::load,
    /// `to = variable(index)`
    LoadElement(Access) => vm::variables::load_element,
    /// `to = variable = from`
    Store(Assign) => vm::variables::store,
    /// `to = variable(index) = from`
    StoreElement(Assign) => vm::variables::store_element,
    /// `to = incr variable(index) from`. In this and those below, `index` is optional.
    Increment(Assign) => vm::variables::increment,
    /// `to = append variable(index) from`
    Append(Assign) => vm::variables::append,
    /// `to = lappend variable(index) from`
    Push(Assign) => vm::variables::push,
    /// `to = change(variable(index), arguments)`
    Modify(Modify) => vm::variables::modify,
    /// `to = info exists variable(index)`
    Exists(Access) => vm::variables::exists,
    /// `unset variable(index)`
    Unset(Remove) => vm::variables::unset,
    /// `upvar level other local`, where `level` is optional.
    Upvar(Alias) => vm::links::upvar,
    /// `variable ${namespace}::sites[site]` if it `declares`, or else `namespace upvar namespace sites[site] local`
    LinkInto(Borrow) => vm::links::link_into,
    /// `global sites[site]`
    Global(Import) => vm::links::global,
    /// `variable sites[site]`
    Declare(Import) => vm::links::declare,

    /// `to = operands` joined end to end
    Concatenate(Many) => vm::data::concatenate,
    /// The same, where the first operand was read from `variable`, which is about to be set to the result.
    Extend(Extension) => vm::data::extend,
    /// `to = list operands`
    MakeList(Many) => vm::data::make_list,
    /// `to = llength from`
    ListLength(Transfer) => vm::data::list_length,
    /// `to = lindex container index`. A step is one of several indices, and so is not itself a list of them.
    ListIndex(Indexing) => vm::data::list_index,
    /// `to = lindex list position`, keeping `list`
    Element(Position) => vm::data::element,
    /// `to = "left+right"`, or their sum if that is the same as an index.
    IndexSum(Pair) => vm::data::index_offset::<b'+'>,
    /// `to = "left-right"`, or their difference if that is the same as an index.
    IndexDifference(Pair) => vm::data::index_offset::<b'-'>,
    /// `to = string length from`
    StringLength(Transfer) => vm::data::string_length,
    /// `to = string index container index`
    StringIndex(Indexing) => vm::data::string_index,
    /// `to = dict get container index`
    DictGet(Indexing) => vm::data::dict_get,
    /// `to = dict exists container index`
    DictExists(Indexing) => vm::data::dict_exists,
    /// `cursor = the start of the list from`. A cursor is two temporaries: a list of its own and a position.
    OpenList(Cursor) => vm::data::open_list,
    /// `cursor = the start of the keys and values of the dict from`
    OpenDict(Cursor) => vm::data::open_dict,
    /// `to = the next element at cursor`, which is empty past the end.
    Take(Advance) => vm::data::take,
    /// `if cursor has more elements goto target`. In a dict, this moves the cursor to the next key.
    IfMore(More) => vm::data::has_more,
    /// `list += from`, in a temporary.
    Collect(Collect) => vm::data::collect,
    /// `list += {*}from`, in a temporary.
    Expand(Collect) => vm::data::expand,

    /// `to = words`, with the command found by `call_sites[site]`.
    Call(Invocation) => vm::calls::call,
    /// `to = words`, where the command is `builtins[site]`.
    CallBuiltin(Invocation) => vm::calls::call_builtin,
    /// `to = {*}words[0]`
    CallList(Invocation) => vm::calls::call_list,
    /// `to = yield from`
    Yield(Exchange) => vm::calls::yield_value,

    /// Raises any error that an operation on values has deferred, so that the `catch` around it can take it.
    RaiseDeferred(Nothing) => vm::completion::raise_deferred,
    /// Forgets the options of earlier results.
    ResetOptions(Nothing) => vm::completion::reset_options,
    /// `to = part of completion`
    Extract(Extract) => vm::completion::extract,
    /// `if completion has not this code, and an error code that starts with prefix, goto target`
    IfNotHandled(Handles) => vm::completion::test,
    /// `to = completion`, raised again if it is an exception, as one that came `during` another if that is given.
    Resume(Resume) => vm::completion::resume,
}
