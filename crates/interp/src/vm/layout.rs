//! Where native code finds the fields that it reads and writes.

use std::mem::offset_of;

use super::Machine;
use crate::bytecode::Bytecode;
use crate::command::CommandSite;
use crate::variable::Var;
use crate::{Frame, Interp, Namespace, Procedure};

macro_rules! offsets {
    ($($name:ident = $container:ty, $($field:ident).+;)*) => {
        $(pub const $name: i32 = offset_of!($container, $($field).+) as i32;)*
    };
}

offsets! {
    CODE_CALL_LENGTH = Bytecode, native.call_length;
    CODE_ENTRY = Bytecode, native.entry;
    CODE_STAMP = Bytecode, stamp;
    FRAME_CALLER = Frame, caller;
    FRAME_CONTEXT = Frame, context;
    FRAME_EXTRA = Frame, extra;
    FRAME_KEY = Frame, key;
    FRAME_LEVEL = Frame, level;
    FRAME_LOCALS = Frame, locals;
    FRAME_NAMESPACE = Frame, namespace;
    FRAME_PROCEDURE = Frame, procedure;
    FRAME_SLOTS = Frame, slots;
    FRAME_WORDS = Frame, words;
    FRAME_WORD_COUNT = Frame, word_count;
    INTERP_ACTIVATION = Interp, activation;
    INTERP_COMMAND_COUNT = Interp, command_count;
    INTERP_DEPTH = Interp, depth;
    INTERP_DEPTH_LIMIT = Interp, depth_limit;
    INTERP_FRAME = Interp, frame;
    INTERP_IS_OBSERVED = Interp, is_observed;
    MACHINE_CODE = Machine, activation.code;
    MACHINE_CONSTANTS = Machine, constants;
    MACHINE_FRAME = Machine, activation.frame;
    MACHINE_INSTRUCTION = Machine, activation.instruction;
    MACHINE_INTERP = Machine, interp;
    MACHINE_OUTCOME = Machine, outcome;
    MACHINE_PARENT = Machine, activation.parent;
    MACHINE_REGISTERS = Machine, registers;
    MACHINE_SCRIPT = Machine, activation.script;
    NAMESPACE_COMMAND_STAMP = Namespace, command_stamp;
    NAMESPACE_FRAMES = Namespace, frames;
    NAMESPACE_ID = Namespace, id;
    NAMESPACE_INLINE_STAMP = Namespace, inline_stamp;
    NAMESPACE_STATE = Namespace, state;
    PROCEDURE_CODE = Procedure, code;
    SITE_EPOCH = CommandSite, epoch;
    SITE_HOME = CommandSite, home;
    SITE_PROCEDURE = CommandSite, procedure;
    SITE_STAMP = CommandSite, stamp;
    VAR_ARRAY = Var, array;
    VAR_FLAGS = Var, flags;
    VAR_PLAIN = Var, plain;
}

/// An `Rc` is the address of its strong count. The weak count follows, and then the contents.
pub const RC_CONTENTS: i32 = 2 * size_of::<usize>() as i32;

// Native code takes a variable's address for that of its plain word, and a machine's for that of its activation.
const _: () = assert!(VAR_PLAIN == 0 && offset_of!(Machine, activation) == 0);
// It fills in every field of these, so a new one must be added there too.
const _: () = assert!(size_of::<Frame>() == 80 && size_of::<Machine>() == 72);
