//! The `interp` command, and the command that stands for each child. Most subcommands serve both.

use std::ptr;
use std::rc::Weak;

use pinion_value::{Value, choice};

use super::{limit_command, operation_error};
use crate::commands::joined;
use crate::{Builtin, Exception, Handler, Interp, TclResult, message};

pub(super) static COMMANDS: &[Builtin] = &[Builtin::new("interp", CHOICE_USAGE, interp_command)];

const CHOICE_USAGE: &str = "cmd ?arg ...?";

/// One call of a subcommand.
pub(super) struct Call<'a> {
    pub caller: &'a Interp,
    /// The interpreter that it is about, which is the caller if it takes no path.
    pub target: &'a Interp,
    pub words: &'a [Value],
    /// The words after the subcommand and the path.
    pub arguments: &'a [Value],
    subcommand: &'static Subcommand,
    is_of_child: bool,
}

/// Whether a subcommand of `interp` starts with the path of an interpreter.
#[derive(Clone, Copy, PartialEq)]
enum Path {
    None,
    Optional,
    Required,
}

struct Subcommand {
    name: &'static str,
    path: Path,
    /// The arguments after the path.
    usage: &'static str,
    least: usize,
    most: usize,
    function: fn(&Call) -> TclResult,
    /// Whether a child's own command has it too.
    is_for_child: bool,
}

const ANY: usize = usize::MAX;

const fn own(
    name: &'static str,
    path: Path,
    usage: &'static str,
    (least, most): (usize, usize),
    function: fn(&Call) -> TclResult,
) -> Subcommand {
    Subcommand { name, path, usage, least, most, function, is_for_child: false }
}

const fn shared(
    name: &'static str,
    path: Path,
    usage: &'static str,
    counts: (usize, usize),
    function: fn(&Call) -> TclResult,
) -> Subcommand {
    Subcommand { is_for_child: true, ..own(name, path, usage, counts, function) }
}

static SUBCOMMANDS: &[Subcommand] = &[
    own("alias", Path::None, "slavePath slaveCmd ?masterPath masterCmd? ?arg ...?", (2, ANY), alias_between),
    shared("aliases", Path::Optional, "", (0, 0), |call| Ok(call.target.alias_tokens())),
    shared("bgerror", Path::Required, "?cmdPrefix?", (0, 1), background_handler),
    own("cancel", Path::None, "?-unwind? ?--? ?path? ?result?", (0, ANY), cancel),
    own("children", Path::Optional, "", (0, 0), children),
    own("create", Path::None, "?-safe? ?--? ?path?", (0, ANY), create),
    shared("debug", Path::Required, "?-frame ?bool??", (0, 2), debug),
    own("delete", Path::None, "?path ...?", (0, ANY), delete),
    shared("eval", Path::Required, "arg ?arg ...?", (1, ANY), eval),
    own("exists", Path::None, "?path?", (0, 1), exists),
    shared("expose", Path::Required, "hiddenCmdName ?cmdName?", (1, 2), expose),
    shared("hide", Path::Required, "cmdName ?hiddenCmdName?", (1, 2), hide),
    shared("hidden", Path::Optional, "", (0, 0), |call| Ok(call.target.hidden_tokens())),
    shared("issafe", Path::Optional, "", (0, 0), |call| Ok(call.target.is_safe().into())),
    shared("invokehidden", Path::Required, "?-namespace ns? ?-global? ?--? cmd ?arg ..?", (1, ANY), invoke_hidden),
    shared("limit", Path::Required, "limitType ?-option value ...?", (1, ANY), limit_command::limit),
    shared("marktrusted", Path::Required, "", (0, 0), mark_trusted),
    shared("recursionlimit", Path::Required, "?newlimit?", (0, 1), recursion_limit),
    own("slaves", Path::Optional, "", (0, 0), children),
    own("share", Path::None, "srcPath channelId destPath", (3, 3), |call| share(call, false)),
    own("target", Path::None, "path alias", (2, 2), alias_target),
    own("transfer", Path::None, "srcPath channelId destPath", (3, 3), |call| share(call, true)),
];

static ALIAS_OF_CHILD: Subcommand =
    own("alias", Path::None, "aliasName ?targetName? ?arg ...?", (1, ANY), alias_to_caller);

fn choose(
    word: &Value,
    subcommands: impl Iterator<Item = &'static Subcommand> + Clone,
) -> TclResult<&'static Subcommand> {
    let position =
        choice::choose(word.bytes(), subcommands.clone().map(|subcommand| subcommand.name), "option", false)?;
    Ok(subcommands.into_iter().nth(position).expect("the position of a choice is among them"))
}

fn interp_command(caller: &Interp, words: &[Value]) -> TclResult {
    let subcommand = choose(&words[1], SUBCOMMANDS.iter())?;
    let call = Call { caller, target: caller, words, arguments: &words[2..], subcommand, is_of_child: false };
    match (subcommand.path, call.arguments) {
        (Path::None, _) | (Path::Optional, []) => call.checked()?.run(),
        (Path::Required, []) => Err(call.usage_error()),
        (_, [path, arguments @ ..]) => {
            let call = Call { arguments, ..call }.checked()?;
            Call { target: &*caller.descendant(path)?, ..call }.run()
        }
    }
}

pub(super) struct ChildCommand(pub Weak<Interp>);

impl Handler for ChildCommand {
    fn call(&self, caller: &Interp, words: &[Value]) -> TclResult {
        let word = words.get(1).ok_or_else(|| Exception::usage(words, CHOICE_USAGE))?;
        let shared = SUBCOMMANDS.iter().filter(|subcommand| subcommand.is_for_child);
        let subcommand = choose(word, std::iter::once(&ALIAS_OF_CHILD).chain(shared))?;
        let child = self.0.upgrade().ok_or_else(|| Exception::unknown_command(&words[0]))?;
        Call { caller, target: &child, words, arguments: &words[2..], subcommand, is_of_child: true }.checked()?.run()
    }

    fn deleted(&self, parent: &Interp) {
        self.0.upgrade().inspect(|child| parent.disown(child));
    }
}

impl Call<'_> {
    fn checked(self) -> TclResult<Self> {
        let counts = self.subcommand.least..=self.subcommand.most;
        if counts.contains(&self.arguments.len()) { Ok(self) } else { Err(self.usage_error()) }
    }

    fn run(&self) -> TclResult {
        (self.subcommand.function)(self)
    }

    fn usage_error(&self) -> Exception {
        let path = match self.subcommand.path {
            Path::Required if !self.is_of_child => "path",
            Path::Optional if !self.is_of_child => "?path?",
            _ => "",
        };
        let usage = format!("{path} {}", self.subcommand.usage);
        Exception::usage(&[self.words[0].clone(), self.subcommand.name.into()], usage.trim())
    }

    fn require_trust(&self, refusal: &str) -> TclResult<()> {
        if self.caller.is_safe() { Err(operation_error(refusal, "UNSAFE")) } else { Ok(()) }
    }
}

fn is_option(word: &Value) -> bool {
    word.bytes().starts_with(b"-")
}

fn alias_between(call: &Call) -> TclResult {
    let source = call.caller.descendant(&call.arguments[0])?;
    match &call.arguments[1..] {
        [name, path, prefix @ ..] if !prefix.is_empty() => {
            source.create_alias(name, &*call.caller.descendant(path)?, prefix)
        }
        rest => describe_or_delete_alias(call, &source, rest),
    }
}

fn alias_to_caller(call: &Call) -> TclResult {
    match call.arguments {
        [name, command, ..] if !command.is_empty() => call.target.create_alias(name, call.caller, &call.arguments[1..]),
        rest => describe_or_delete_alias(call, call.target, rest),
    }
}

fn describe_or_delete_alias(call: &Call, source: &Interp, arguments: &[Value]) -> TclResult {
    match arguments {
        [token] => Ok(source.alias_target(token).map(|(_, prefix)| prefix.into()).unwrap_or_default()),
        [token, nothing] if nothing.is_empty() => source.delete_alias(token).map(Value::from),
        _ => Err(call.usage_error()),
    }
}

fn alias_target(call: &Call) -> TclResult {
    let (path, token) = (&call.arguments[0], &call.arguments[1]);
    let failure = |start, end| message!(start, "alias \"", token, "\" in path \"", path, "\" ", end);
    let (target, _) = (call.caller.descendant(path)?.alias_target(token))
        .ok_or_else(|| Exception::lookup(failure("", "not found"), "ALIAS", token))?;
    (call.caller.path_to(&target))
        .ok_or_else(|| operation_error(failure("target interpreter for ", "is not my descendant"), "TARGETSHROUDED"))
}

fn background_handler(call: &Call) -> TclResult {
    if let [prefix] = call.arguments {
        if !prefix.list_len().is_ok_and(|length| length > 0) {
            return Err(operation_error("cmdPrefix must be list of length >= 1", "BGERRORFORMAT"));
        }
        call.target.family.background_handler.replace(Some(prefix.clone()));
    }
    Ok(call.target.background_handler())
}

fn cancel(call: &Call) -> TclResult {
    let (mut rest, mut unwinds) = (call.arguments, false);
    while let [option, after @ ..] = rest
        && is_option(option)
    {
        rest = after;
        if option.as_choice(&["-unwind", "--"], "option")? == 1 {
            break;
        }
        unwinds = true;
    }
    if rest.len() > 2 {
        return Err(call.usage_error());
    }
    let target = call.caller.descendant(&rest.first().cloned().unwrap_or_default())?;
    target.canceller().cancel(rest.get(1).map(Value::bytes), unwinds);
    Ok(Value::empty())
}

fn children(call: &Call) -> TclResult {
    Ok(call.target.family.children.borrow().ordered().map(|(name, _)| name.clone()).collect())
}

fn create(call: &Call) -> TclResult {
    let (mut path, mut is_safe, mut takes_options) = (None, call.caller.is_safe(), true);
    for word in call.arguments {
        if takes_options && is_option(word) {
            takes_options = word.as_choice(&["-safe", "--"], "option")? == 0;
            is_safe |= takes_options;
        } else if path.replace(word.clone()).is_some() {
            return Err(call.usage_error());
        }
    }
    let is_free = |name: &Value| call.caller.find_command(name).is_none();
    let path = path.or_else(|| (0_u64..).map(|number| message!("interp", number)).find(is_free)).unwrap_or_default();
    call.caller.create_descendant(&path, is_safe)?;
    Ok(path)
}

fn debug(call: &Call) -> TclResult {
    let setting = &call.target.family.is_debugging_frames;
    let [option, value @ ..] = call.arguments else {
        return Ok(Value::list(["-frame".into(), Value::from(setting.get())]));
    };
    option.as_choice(&["-frame"], "debug option")?;
    if let [value] = value {
        setting.set(value.as_bool()? || setting.get());
    }
    Ok(setting.get().into())
}

fn delete(call: &Call) -> TclResult {
    for path in call.arguments {
        let target = call.caller.descendant(path)?;
        if ptr::eq(&*target, call.caller) {
            return Err(operation_error("cannot delete the current interpreter", "DELETESELF"));
        }
        target.leave_parent();
    }
    Ok(Value::empty())
}

fn eval(call: &Call) -> TclResult {
    let (target, script) = (call.target, joined(call.arguments)?);
    call.caller.call_into(target, || match target.eval(&script) {
        Err(exception) if target.depth() == 0 => target.leave_level(exception),
        result => result,
    })
}

fn exists(call: &Call) -> TclResult {
    Ok(call.arguments.iter().all(|path| call.caller.descendant(path).is_ok()).into())
}

fn expose(call: &Call) -> TclResult {
    call.require_trust("permission denied: safe interpreter cannot expose commands")?;
    call.target.expose_command(&call.arguments[0], &call.arguments[call.arguments.len() - 1]).map(Value::from)
}

fn hide(call: &Call) -> TclResult {
    call.require_trust("permission denied: safe interpreter cannot hide commands")?;
    call.target.hide_command(&call.arguments[0], &call.arguments[call.arguments.len() - 1]).map(Value::from)
}

fn invoke_hidden(call: &Call) -> TclResult {
    let (mut words, mut namespace) = (call.arguments, None);
    while let [option, after @ ..] = words
        && is_option(option)
    {
        words = after;
        match option.as_choice(&["-global", "-namespace", "--"], "option")? {
            0 => namespace = Some(&b"::"[..]),
            1 => namespace = words.split_off_first().map(Value::bytes),
            _ => break,
        }
    }
    if words.is_empty() {
        return Err(call.usage_error());
    }
    call.require_trust("not allowed to invoke hidden commands from safe interpreter")?;
    let target = call.target;
    match namespace {
        None if ptr::eq(target, call.caller) => target.invoke_hidden(words),
        None => call.caller.call_into(target, || target.invoke_hidden(words)),
        Some(path) => call.caller.call_into(target, || {
            target.check_new_path(path)?;
            let namespace = target.ensure_namespace_from(target.global_namespace(), path);
            target.in_namespace(&namespace, &[], None, || target.invoke_hidden(words))
        }),
    }
}

fn mark_trusted(call: &Call) -> TclResult {
    call.require_trust("permission denied: safe interpreter cannot mark trusted")?;
    call.target.family.is_safe.set(false);
    Ok(Value::empty())
}

fn recursion_limit(call: &Call) -> TclResult {
    let [word] = call.arguments else { return Ok(call.target.recursion_limit().into()) };
    call.require_trust("permission denied: safe interpreters cannot change recursion limit")?;
    let limit = u32::try_from(word.as_i32()?).ok().filter(|&limit| limit > 0);
    let limit = limit.ok_or_else(|| operation_error("recursion limit must be > 0", "BADLIMIT"))?;
    call.target.set_recursion_limit(limit);
    if ptr::eq(call.target, call.caller) && call.caller.depth() > limit {
        return Err(Exception::error("falling back due to new recursion limit").with_code(["TCL", "RECURSION"]));
    }
    Ok(word.clone())
}

fn share(call: &Call, gives_up: bool) -> TclResult {
    let [source, destination] = [0, 2].map(|index| call.caller.descendant(&call.arguments[index]));
    (call.caller.services()?.share_channel)(&*source?, &call.arguments[1], &*destination?, gives_up).map(Value::from)
}
