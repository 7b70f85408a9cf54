//! `trace`.

use pinion_value::choice::append_alternatives;
use pinion_value::list_text::append_element;
use pinion_value::{List, Value};

use crate::command::{CommandEvent, CommandOps, CommandTrace, CommandWatcher};
use crate::variable::{VarEvent, VarOps, VarTrace, VarWatcher};
use crate::{Builtin, Exception, Interp, TclResult, message};

pub(super) static COMMANDS: &[Builtin] = &[Builtin::new("trace", "option ?arg ...?", trace)];

/// The names of operations and their bits, in the order that `trace info` gives them.
type Operations = &'static [(&'static str, u8)];

const VARIABLE_OPERATIONS: Operations =
    &[("array", VarOps::ARRAY.0), ("read", VarOps::READ.0), ("write", VarOps::WRITE.0), ("unset", VarOps::UNSET.0)];
const LETTERS: Operations =
    &[("r", VarOps::READ.0), ("w", VarOps::WRITE.0), ("u", VarOps::UNSET.0), ("a", VarOps::ARRAY.0)];
const COMMAND_OPERATIONS: Operations = &[("rename", CommandOps::RENAME.0), ("delete", CommandOps::DELETE.0)];
const EXECUTION_OPERATIONS: Operations = &[
    ("enter", CommandOps::ENTER.0),
    ("leave", CommandOps::LEAVE.0),
    ("enterstep", CommandOps::ENTER_STEP.0),
    ("leavestep", CommandOps::LEAVE_STEP.0),
];

fn names_of(operations: Operations, bits: u8) -> impl Iterator<Item = &'static str> {
    operations.iter().filter(move |(_, bit)| bits & bit != 0).map(|(name, _)| *name)
}

/// The script of a trace, to which the details of each event are added as words.
struct Callback {
    script: Value,
    /// The script's words, if it is a well-formed list, which saves parsing it for each event.
    words: Option<List>,
    /// It was made by `trace variable`, and is told the operation as a letter.
    is_old_style: bool,
}

impl Callback {
    fn new(script: &Value, is_old_style: bool) -> Self {
        let words = script.as_list().ok().filter(|words| Value::from(&words[..]).bytes() == script.bytes());
        Self { script: script.clone(), words, is_old_style }
    }

    fn run(&self, interp: &Interp, details: &[Value], operations: Operations, bit: u8) -> TclResult<()> {
        if interp.is_deleted() {
            return Ok(());
        }
        if interp.is_unwinding() {
            if interp.is_over_a_limit() {
                return Ok(());
            }
            // The variables of a deleted coroutine go in the usual way, and their traces may use `catch`.
            interp.set_unwinding(false);
            let outcome = self.run(interp, details, operations, bit);
            interp.set_unwinding(true);
            return outcome;
        }
        let details = details.iter().cloned().chain(names_of(operations, bit).map(Value::from));
        match &self.words {
            Some(words) => interp.eval(&words.iter().cloned().chain(details).collect()),
            None => {
                let mut script = self.script.bytes().to_vec();
                for word in details {
                    script.push(b' ');
                    append_element(&mut script, word.bytes(), false);
                }
                interp.eval_direct(&script.into(), None)
            }
        }
        .map(drop)
    }
}

impl VarWatcher for Callback {
    fn notify(&self, interp: &Interp, event: &VarEvent) -> TclResult<()> {
        if self.script.is_empty() {
            return Ok(());
        }
        let details = [event.name.name.clone(), event.name.index.clone().unwrap_or_default()];
        self.run(interp, &details, if self.is_old_style { LETTERS } else { VARIABLE_OPERATIONS }, event.op.0)
    }
}

impl CommandWatcher for Callback {
    fn notify(&self, interp: &Interp, event: &CommandEvent) -> TclResult<()> {
        if interp.is_unwinding() {
            return Ok(());
        }
        let run = |details: &[Value], operations| self.run(interp, details, operations, event.op().0);
        match *event {
            CommandEvent::Rename { old_name, new_name } => run(&[old_name.into(), new_name.into()], COMMAND_OPERATIONS),
            CommandEvent::Delete { name } => run(&[name.into(), Value::empty()], COMMAND_OPERATIONS),
            CommandEvent::Call { words, outcome: None, .. } => run(&[words.into()], EXECUTION_OPERATIONS),
            CommandEvent::Call { words, outcome: Some((code, result)), .. } => {
                run(&[words.into(), code.0.into(), result.into()], EXECUTION_OPERATIONS)
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Execution,
    Command,
    Variable,
}

impl Kind {
    fn operations(self) -> Operations {
        match self {
            Self::Execution => EXECUTION_OPERATIONS,
            Self::Command => COMMAND_OPERATIONS,
            Self::Variable => VARIABLE_OPERATIONS,
        }
    }

    fn parse_operations(self, list: &Value) -> TclResult<u8> {
        let mut operations = self.operations().to_vec();
        if self != Self::Execution {
            operations.sort_unstable();
        }
        let names: Vec<&str> = operations.iter().map(|(name, _)| *name).collect();
        let mut bits = 0;
        for word in &list.as_list()? {
            bits |= operations[word.as_exact_choice(&names, "operation")?].1;
        }
        if bits == 0 {
            let mut message = b"bad operation list \"\": must be one or more of ".to_vec();
            append_alternatives(&mut message, &names);
            return Err(Exception::error(message).with_code(["TCL", "OPERATION", "TRACE", "NOOPS"]));
        }
        Ok(bits)
    }

    fn add(self, interp: &Interp, name: &Value, bits: u8, callback: Callback) -> TclResult {
        if self == Self::Variable {
            interp.trace_var(name, VarOps(bits), callback)?;
        } else {
            interp.trace_command(&*interp.existing_command(name)?, CommandOps(bits), callback);
        }
        Ok(Value::empty())
    }

    fn remove(self, interp: &Interp, name: &Value, bits: u8, script: &Value) -> TclResult {
        let wanted = Some((bits, script));
        if self == Self::Variable {
            interp.untrace_var(name, |trace| describe_var_trace(trace) == wanted);
        } else {
            interp.untrace_command(&*interp.existing_command(name)?, |trace| describe_command_trace(trace) == wanted);
        }
        Ok(Value::empty())
    }

    /// Lists the traces that scripts have made, newest first, with their operations as `show` gives them.
    fn info(self, interp: &Interp, name: &Value, show: impl Fn(u8) -> Value) -> TclResult {
        let is_of_kind = |(bits, _): &(u8, &Value)| names_of(self.operations(), *bits).next().is_some();
        let entry = |(bits, script): (u8, &Value)| Value::list([show(bits), script.bytes().into()]);
        Ok(if self == Self::Variable {
            let traces = interp.find_var(name).map(|var| var.traces()).unwrap_or_default();
            traces.iter().rev().filter_map(|trace| describe_var_trace(trace)).map(entry).collect()
        } else {
            let traces = interp.existing_command(name)?.traces();
            traces
                .iter()
                .rev()
                .filter_map(|trace| describe_command_trace(trace))
                .filter(is_of_kind)
                .map(entry)
                .collect()
        })
    }
}

fn describe_var_trace(trace: &VarTrace) -> Option<(u8, &Value)> {
    trace.watcher::<Callback>().map(|callback| (trace.ops.0, &callback.script))
}

fn describe_command_trace(trace: &CommandTrace) -> Option<(u8, &Value)> {
    trace.watcher::<Callback>().map(|callback| (trace.ops.0, &callback.script))
}

fn parse_letters(word: &Value) -> TclResult<u8> {
    let bit_of = |letter: &u8| LETTERS.iter().find(|(name, _)| name.as_bytes() == [*letter]).map(|(_, bit)| bit);
    let bits = word.bytes().iter().try_fold(0, |bits, letter| Some(bits | bit_of(letter)?));
    bits.filter(|&bits| bits != 0).ok_or_else(|| {
        Exception::error(message!("bad operations \"", word, "\": should be one or more of rwua")).with_code([
            "TCL",
            "OPERATION",
            "TRACE",
            "BADOPS",
        ])
    })
}

fn trace(interp: &Interp, words: &[Value]) -> TclResult {
    const OPTIONS: [&str; 6] = ["add", "info", "remove", "variable", "vdelete", "vinfo"];
    const KINDS: [&str; 3] = ["execution", "command", "variable"];
    let option = OPTIONS[words[1].as_choice(&OPTIONS, "option")?];
    let usage = |rest: Value| Err(Exception::usage(&[words[0].clone(), option.into()], rest));
    let kind_of = |word: &Value| {
        word.as_choice(&KINDS, "option").map(|at| ([Kind::Execution, Kind::Command, Kind::Variable][at], KINDS[at]))
    };
    match (option, &words[2..]) {
        ("add", [kind, name, operations, script]) => {
            let (kind, _) = kind_of(kind)?;
            kind.add(interp, name, kind.parse_operations(operations)?, Callback::new(script, false))
        }
        ("remove", [kind, name, operations, script]) => {
            let (kind, _) = kind_of(kind)?;
            kind.remove(interp, name, kind.parse_operations(operations)?, script)
        }
        ("add" | "remove", [kind, ..]) => usage(message!(kind_of(kind)?.1, " name opList command")),
        ("add" | "remove", []) => usage("type ?arg ...?".into()),
        ("info", [kind, name]) => {
            let (kind, _) = kind_of(kind)?;
            kind.info(interp, name, |bits| Value::list(names_of(kind.operations(), bits)))
        }
        ("info", [kind, ..]) => usage(message!(kind_of(kind)?.1, " name")),
        ("info", []) => usage("type name".into()),
        ("variable", [name, letters, script]) => {
            Kind::Variable.add(interp, name, parse_letters(letters)?, Callback::new(script, true))
        }
        ("vdelete", [name, letters, script]) => Kind::Variable.remove(interp, name, parse_letters(letters)?, script),
        ("vinfo", [name]) => {
            Kind::Variable.info(interp, name, |bits| names_of(LETTERS, bits).collect::<String>().into())
        }
        ("vinfo", _) => usage("name".into()),
        _ => usage("name ops command".into()),
    }
}
