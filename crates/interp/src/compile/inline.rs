//! Which commands are inlined, and the record of having done so.
//!
//! An inline form looks at its words before it emits anything, and declines whatever it is not sure of, every wrong
//! usage included. The ordinary command is then called, so each error message has one source.

use std::rc::Rc;

use pinion_syntax::{Command as Syntax, Word};
use pinion_value::Value;

use super::Compiler;
use crate::bytecode::instruction::Invocation;
use crate::bytecode::operand::{In, MaybeOut};
use crate::bytecode::region::Usage;
use crate::bytecode::{Inlined, Instruction};
use crate::ensemble::Ensemble;
use crate::{Builtin, Command, Interp, message};

/// How to compile a command, given the words after its name.
#[derive(Clone, Copy)]
enum Form {
    /// It gives an operand.
    Value(fn(&mut Compiler, &[Word]) -> Option<In>),
    /// The same, and it changes no variable.
    Pure(fn(&mut Compiler, &[Word]) -> Option<In>),
    /// It delivers its result itself.
    Control(fn(&mut Compiler, &[Word], Usage) -> Option<()>),
    Ensemble,
}

fn form_of(name: &[u8]) -> Option<Form> {
    use super::{branches, data, exceptions, loops, substituted, templates, variables};
    Some(match name {
        b"append" => Form::Value(variables::append),
        b"break" => Form::Value(loops::break_loop),
        b"catch" => Form::Control(exceptions::catch),
        b"continue" => Form::Value(loops::continue_loop),
        b"expr" => Form::Pure(substituted::expr),
        b"for" => Form::Control(loops::for_loop),
        b"foreach" => Form::Control(loops::foreach),
        b"global" => Form::Value(variables::global),
        b"if" => Form::Control(branches::conditional),
        b"incr" => Form::Value(variables::incr),
        b"lappend" => Form::Value(variables::lappend),
        b"lassign" => Form::Control(variables::lassign),
        b"lindex" => Form::Pure(data::lindex),
        b"concat" | b"linsert" | b"lrange" | b"lreplace" => Form::Pure(|_, _| None),
        b"list" => Form::Pure(data::list),
        b"llength" => Form::Pure(data::llength),
        b"lmap" => Form::Control(loops::lmap),
        b"lset" => Form::Value(variables::lset),
        b"return" => Form::Value(exceptions::return_value),
        b"set" => Form::Control(variables::set),
        b"subst" => Form::Value(templates::subst),
        b"switch" => Form::Control(branches::switch),
        b"tailcall" => Form::Value(exceptions::tailcall),
        b"try" => Form::Control(exceptions::try_script),
        b"unset" => Form::Value(variables::unset),
        b"upvar" => Form::Value(variables::upvar),
        b"variable" => Form::Value(variables::variable),
        b"while" => Form::Control(loops::while_loop),
        b"yield" => Form::Value(exceptions::yield_value),
        b"array" | b"binary" | b"chan" | b"clock" | b"dict" | b"encoding" | b"file" | b"info" | b"namespace"
        | b"string" => Form::Ensemble,
        _ => return None,
    })
}

fn form_of_subcommand(ensemble: &[u8], name: &str) -> Option<Form> {
    use super::{data, dict_scope, loops, variables};
    Some(match (ensemble, name) {
        (b"dict", "append") => Form::Value(variables::dict_append),
        (b"dict", "exists") => Form::Pure(data::dict_exists),
        (b"dict", "for") => Form::Control(loops::dict_for),
        (b"dict", "get") => Form::Pure(data::dict_get),
        (b"dict", "incr") => Form::Value(variables::dict_incr),
        (b"dict", "lappend") => Form::Value(variables::dict_lappend),
        (b"dict", "map") => Form::Control(loops::dict_map),
        (b"dict", "set") => Form::Value(variables::dict_set),
        (b"dict", "unset") => Form::Value(variables::dict_unset),
        (b"dict", "update") => Form::Control(dict_scope::update),
        (b"dict", "with") => Form::Control(dict_scope::with),
        (b"info", "exists") => Form::Pure(variables::exists),
        (b"namespace", "upvar") => Form::Value(variables::namespace_upvar),
        (b"string", "equal") => Form::Pure(data::string_equal),
        (b"string", "index") => Form::Pure(data::string_index),
        (b"string", "length") => Form::Pure(data::string_length),
        _ => return None,
    })
}

/// Whether a command of this name, in a namespace, would hide one that is inlined.
pub(crate) fn is_inlined_name(name: &[u8]) -> bool {
    form_of(name).is_some()
}

/// Whether a command of this name has scripts or expressions among its arguments, and is inlined.
pub(crate) fn takes_scripts(name: &[u8]) -> bool {
    matches!(form_of(name), Some(Form::Control(_))) && !matches!(name, b"set" | b"lassign") || name == b"expr"
}

impl Command {
    /// The command that this ensemble hands `word` to, with no other change to the arguments.
    pub(crate) fn plain_subcommand(&self, interp: &Interp, word: &Value) -> Option<Rc<Self>> {
        let (_, prefix) = self.handler::<Ensemble>().filter(|_| !interp.is_watching(self))?.target(word)?;
        let [name] = &prefix[..] else { return None };
        interp.find_command_from(interp.global_namespace(), name).filter(|_| name.bytes().starts_with(b"::"))
    }
}

/// A command that is what its name says.
pub(super) struct Known {
    name: Value,
    subcommand: Option<Value>,
    ensemble: Option<Rc<Command>>,
    command: Rc<Command>,
    builtin: &'static Builtin,
    form: Option<Form>,
}

impl Compiler<'_> {
    /// The built-in command that `words` start with, if it is one that may be inlined.
    pub(super) fn recognise(&self, words: &[Word]) -> Option<Known> {
        let spelling = self.plain(&words[0]).filter(|_| !words[0].expand)?;
        let tail = spelling.strip_prefix(b"::").unwrap_or(spelling);
        let (form, name) = (form_of(tail)?, Value::from(spelling));
        let command = self.interp.search_command(self.namespace, &name)?.shared();
        if !matches!(form, Form::Ensemble) {
            let builtin = self
                .interp
                .untraced_builtin(&command)
                .filter(|builtin| builtin.name.as_bytes() == tail && command.namespace().is_global())?;
            return Some(Known { name, subcommand: None, ensemble: None, command, builtin, form: Some(form) });
        }
        let word = words.get(1).filter(|word| !word.expand).and_then(|word| self.plain(word))?;
        let target = command.plain_subcommand(self.interp, &word.into())?;
        let builtin = self.interp.untraced_builtin(&target).filter(|_| target.namespace().name == *tail)?;
        let form = form_of_subcommand(tail, builtin.name);
        Some(Known { name, subcommand: Some(word.into()), ensemble: Some(command), command: target, builtin, form })
    }

    /// Notes that the open statement does not call a command that it names.
    pub(super) fn rely_on(&mut self, known: &Known) {
        known.ensemble.iter().for_each(|ensemble| ensemble.is_inlined.set(true));
        self.rely_on_command(known.name.clone(), known.subcommand.clone(), &known.command);
    }

    pub(super) fn rely_on_command(&mut self, name: Value, subcommand: Option<Value>, command: &Rc<Command>) {
        command.is_inlined.set(true);
        self.code.inlined.push(Inlined {
            name,
            subcommand,
            command: Rc::downgrade(command),
            statement: self.statement,
        });
    }

    /// Whether a command is sure to change no variable, the substitution of its words apart.
    pub(super) fn is_pure(&self, words: &[Word]) -> bool {
        self.recognise(words).is_some_and(|known| match known.form {
            Some(Form::Pure(_)) if known.builtin.name == "expr" => match words {
                [_, only] => self.plain(only).is_some_and(super::expression::is_surely_pure),
                _ => false,
            },
            form => matches!(form, Some(Form::Pure(_))),
        })
    }

    /// Compiles a command. Its result is returned, unless it has been delivered as `usage` asks.
    pub(super) fn inline_or_call(&mut self, command: &Syntax, usage: Option<Usage>) -> Option<In> {
        let words = &command.words[..];
        let Some(known) = self.recognise(words) else { return Some(self.call(words)) };
        let arguments = known.arguments(words);
        let is_expanded = arguments.iter().any(|word| word.expand);
        if is_expanded && known.builtin.name != "list" || !known.builtin.accepts(arguments.len() + 1) {
            return Some(self.call(words));
        }
        let (mark, relied) = (self.depth, self.code.inlined.len());
        self.rely_on(&known);
        match known.form {
            Some(Form::Value(form) | Form::Pure(form)) => {
                if let Some(result) = form(self, arguments) {
                    return Some(result);
                }
            }
            Some(Form::Control(form)) => {
                let result = usage.is_none().then(|| self.temporary());
                if form(self, arguments, usage.or(result.map(Usage::Kept))?).is_some() {
                    return result.map(In::from);
                }
                self.depth = mark;
            }
            Some(Form::Ensemble) | None => {}
        }
        if known.subcommand.is_some() {
            return Some(self.call_builtin(&known, arguments));
        }
        self.code.inlined.truncate(relied);
        Some(self.call(words))
    }

    /// Calls an ensemble's subcommand without going through the ensemble.
    fn call_builtin(&mut self, known: &Known, arguments: &[Word]) -> In {
        let mark = self.depth;
        // Usage errors print the first word as it is, so it can stand for both.
        let name = self.constant(message!(&known.name, b" ", known.builtin.name));
        let mut operands = self.words(arguments);
        operands.insert(0, name);
        self.depth = mark;
        let to = self.temporary();
        self.emit_builtin(known.builtin, &operands, to.into());
        to.into()
    }

    pub(super) fn emit_builtin(&mut self, builtin: &'static Builtin, words: &[In], to: MaybeOut) {
        let (words, site) = (self.operand_list(words), self.code.builtins.len() as u32);
        self.code.builtins.push(builtin);
        self.emit(Instruction::CallBuiltin(Invocation { to, site, words }));
    }
}

impl Known {
    /// The words after the command's name and any subcommand.
    pub(super) fn arguments<'a>(&self, words: &'a [Word]) -> &'a [Word] {
        &words[1 + usize::from(self.subcommand.is_some())..]
    }

    pub(super) fn name(&self) -> &'static str {
        self.builtin.name
    }
}
