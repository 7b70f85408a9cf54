//! Where native code finds the fields that it reads and writes.

use std::mem::offset_of;

use super::Machine;
use crate::bytecode::Bytecode;
use crate::command::CommandSite;
use crate::variable::Var;
use crate::{Frame, Interp, Namespace};

macro_rules! offsets {
    ($($name:ident = $container:ty, $($field:ident).+;)*) => {
        $(pub const $name: i32 = offset_of!($container, $($field).+) as i32;)*
    };
}

offsets! {
    CODE_STAMP = Bytecode, stamp;
    FRAME_KEY = Frame, key;
    FRAME_NAMESPACE = Frame, namespace;
    INTERP_DEPTH = Interp, depth;
    INTERP_DEPTH_LIMIT = Interp, depth_limit;
    MACHINE_FRAME = Machine, activation.frame;
    MACHINE_OUTCOME = Machine, outcome;
    MACHINE_REGISTERS = Machine, registers;
    NAMESPACE_COMMAND_STAMP = Namespace, command_stamp;
    NAMESPACE_INLINE_STAMP = Namespace, inline_stamp;
    SITE_EPOCH = CommandSite, epoch;
    SITE_HOME = CommandSite, home;
    SITE_PROCEDURE = CommandSite, procedure;
    SITE_STAMP = CommandSite, stamp;
    VAR_FLAGS = Var, flags;
    VAR_PLAIN = Var, plain;
}

// Native code takes a variable's address for that of its plain word.
const _: () = assert!(VAR_PLAIN == 0);
