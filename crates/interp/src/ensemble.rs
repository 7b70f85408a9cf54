//! Ensembles: commands that choose a subcommand by one of their arguments.
//!
//! The table of subcommands is built on the first call, and again after the settings or the exports behind it change.
//! Each entry has a call site of its own, so a call costs one hash lookup and one epoch check.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use pinion_value::{Dict, List, Table, Value};

use crate::command::CommandSite;
use crate::interp::fresh_stamp;
use crate::{Action, Builtin, Code, Command, Exception, Handler, Interp, Namespace, TclResult, message, with_joined};

/// The options of `namespace ensemble`. An empty value is an option that is not set.
#[derive(Clone)]
pub struct Settings {
    /// A dict of command prefixes.
    pub map: Value,
    pub parameters: Value,
    pub allows_prefixes: bool,
    pub subcommands: Value,
    pub unknown: Value,
}

impl Default for Settings {
    fn default() -> Self {
        let unset = Value::empty;
        Self { map: unset(), parameters: unset(), allows_prefixes: true, subcommands: unset(), unknown: unset() }
    }
}

pub struct Ensemble {
    pub namespace: Rc<Namespace>,
    /// Its key among the ensembles of its namespace.
    serial: u64,
    command: RefCell<Weak<Command>>,
    settings: RefCell<Settings>,
    unwritten_map: RefCell<Option<BuiltinMap>>,
    choices: RefCell<Option<Rc<Choices>>>,
}

/// The map of a built-in ensemble, which is not made a dict before it is needed, so that interpreters start quickly.
struct BuiltinMap {
    members: &'static [Builtin],
    additions: Vec<(&'static str, &'static str)>,
}

struct Choices {
    /// In the order of their names.
    sorted: Vec<Subcommand>,
    positions: Table<usize>,
    parameter_count: usize,
    allows_prefixes: bool,
    /// The namespace's count of changes, if the subcommands are its exports.
    exports_as_of: Option<u64>,
}

struct Subcommand {
    name: Value,
    /// Never empty.
    prefix: List,
    site: CommandSite,
}

impl Choices {
    #[inline]
    fn find(&self, word: &Value) -> Option<&Subcommand> {
        match self.positions.get(word) {
            Some(&position) => Some(&self.sorted[position]),
            None if self.allows_prefixes => self.complete(word.bytes()),
            None => None,
        }
    }

    fn complete(&self, start: &[u8]) -> Option<&Subcommand> {
        let first = self.sorted.partition_point(|entry| entry.name.bytes() < start);
        let mut matches = self.sorted[first..].iter().take_while(|entry| entry.name.bytes().starts_with(start));
        matches.next().filter(|_| matches.next().is_none())
    }
}

impl Ensemble {
    pub fn settings(&self) -> Settings {
        if let Some(BuiltinMap { members, additions }) = self.unwritten_map.take() {
            let own = members.iter().map(|member| (member.name.into(), self.namespace.qualify(&member.name.into())));
            let added = additions.into_iter().map(|(name, target)| (name.into(), target.into()));
            self.settings.borrow_mut().map = own.chain(added).collect::<Dict>().into();
        }
        self.settings.borrow().clone()
    }

    /// One of the settings as a heap object that the ensemble holds, for C to borrow.
    pub fn boxed_setting(&self, field: fn(&mut Settings) -> &mut Value) -> Value {
        self.settings();
        let mut settings = self.settings.borrow_mut();
        field(&mut settings).box_in_place();
        field(&mut settings).clone()
    }

    /// Parts of the settings that are not well-formed count as absent.
    pub fn configure(&self, interp: &Interp, settings: Settings) {
        self.unwritten_map.take();
        self.settings.replace(settings);
        self.outdate(interp);
    }

    fn outdate(&self, interp: &Interp) {
        self.choices.take();
        if let Some(command) = self.command() {
            interp.stop_inlining(&command);
        }
    }

    fn command(&self) -> Option<Rc<Command>> {
        self.command.borrow().upgrade().filter(|command| !command.is_deleted())
    }

    /// The full name and the command prefix of the subcommand that `word` means as the first argument, if that will
    /// stay so until the ensemble is configured.
    pub fn target(&self, word: &Value) -> Option<(Value, List)> {
        let choices = self.choices();
        let found = choices.find(word).filter(|_| choices.parameter_count == 0 && choices.exports_as_of.is_none())?;
        Some((found.name.clone(), found.prefix.clone()))
    }

    #[inline]
    fn choices(&self) -> Rc<Choices> {
        if let Some(choices) = &*self.choices.borrow()
            && choices.exports_as_of.is_none_or(|changes| changes == self.namespace.command_changes())
        {
            return Rc::clone(choices);
        }
        self.gather_choices()
    }

    #[cold]
    fn gather_choices(&self) -> Rc<Choices> {
        let settings = self.settings();
        let listed = settings.subcommands.as_list().unwrap_or_default();
        let map = settings.map.as_dict().unwrap_or_default();
        let follows_exports = listed.is_empty() && map.is_empty();
        let entry = |name: &Value, target: Value| {
            let mapped = map.get(name).and_then(|prefix| prefix.as_list().ok()).filter(|prefix| !prefix.is_empty());
            let prefix = mapped.unwrap_or_else(|| vec![target].into());
            Subcommand { name: name.clone(), site: CommandSite::new(&prefix[0]), prefix }
        };
        let mut sorted: Vec<Subcommand> = if follows_exports {
            let commands = self.namespace.commands();
            let exported = commands.unordered().filter(|(name, _)| self.namespace.is_exporting(name));
            exported.map(|(name, _)| entry(name, self.namespace.qualify(name))).collect()
        } else if listed.is_empty() {
            map.keys().map(|name| entry(name, name.clone())).collect()
        } else {
            listed.iter().map(|name| entry(name, name.clone())).collect()
        };
        sorted.sort_by(|left, right| left.name.bytes().cmp(right.name.bytes()));
        sorted.dedup_by(|left, right| left.name == right.name);
        let mut positions = Table::new();
        for (position, subcommand) in sorted.iter().enumerate() {
            positions.insert(&subcommand.name, position);
        }
        let choices = Rc::new(Choices {
            sorted,
            positions,
            parameter_count: settings.parameters.list_len().unwrap_or(0),
            allows_prefixes: settings.allows_prefixes,
            exports_as_of: follows_exports.then(|| self.namespace.command_changes()),
        });
        self.choices.replace(Some(Rc::clone(&choices)));
        choices
    }

    #[inline]
    fn dispatch(&self, interp: &Interp, words: &[Value], may_ask_handler: bool) -> TclResult {
        let choices = self.choices();
        let position = 1 + choices.parameter_count;
        let Some(word) = words.get(position) else { return Err(self.usage_error(words)) };
        let Some(Subcommand { name, prefix, site }) = choices.find(word) else {
            return self.unknown_subcommand(interp, words, &choices, may_ask_handler);
        };
        let command = site.resolve(interp, &self.namespace, &prefix[0]);
        let is_chained = position > 1 && command.is_some_and(|command| command.ensemble().is_some());
        let result = match command.and_then(|command| interp.untraced_builtin(command)) {
            // A built-in command does not mind by which name it is called, so the words can stay where they are.
            Some(builtin) if position == 1 && prefix.len() == 1 => {
                interp.command_count.update(|count| count + 1);
                builtin.call(interp, &words[1..])
            }
            _ => with_joined(rewritten(prefix, words, position), |call| {
                interp.call_in_tail(command, &self.namespace, call)
            }),
        };
        result.map_err(|exception| restate(exception, prefix, &words[..position], name, is_chained))
    }

    #[cold]
    fn usage_error(&self, words: &[Value]) -> Exception {
        let parameters = self.settings().parameters;
        let separator = if parameters.is_empty() { "" } else { " " };
        Exception::usage(&words[..1], message!(parameters, separator, "subcommand ?arg ...?"))
    }

    #[cold]
    fn unknown_subcommand(&self, interp: &Interp, words: &[Value], choices: &Choices, may_ask: bool) -> TclResult {
        let handler = self.settings().unknown.as_list().unwrap_or_default();
        if handler.is_empty() || !may_ask {
            return Err(self.refusal(choices, &words[1 + choices.parameter_count]));
        }
        let prefix = self.ask(interp, handler, words)?;
        let position = 1 + self.settings().parameters.list_len().unwrap_or(0);
        if prefix.is_empty() || position >= words.len() {
            return self.dispatch(interp, words, false);
        }
        let result =
            with_joined(rewritten(&prefix, words, position), |call| interp.invoke_in_tail(&self.namespace, call));
        result.map_err(|exception| restate(exception, &prefix, &words[..position], &words[position], false))
    }

    /// The prefix with which the unknown handler answers.
    fn ask(&self, interp: &Interp, mut call: List, words: &[Value]) -> TclResult<List> {
        call.push(self.command().map(|command| command.full_name()).unwrap_or_default());
        call.extend_from_slice(&words[1..]);
        let call = Value::from(call);
        let exception = match interp.eval(&call) {
            Ok(_) if self.command().is_none() => Exception::error("unknown subcommand handler deleted its ensemble")
                .with_code(["TCL", "ENSEMBLE", "UNKNOWN_DELETED"]),
            Ok(answer) => {
                let info = "\n    while parsing result of ensemble unknown subcommand handler";
                return answer.as_list().map_err(|error| Exception::from(error).add_info(info));
            }
            Err(exception) => exception,
        };
        let code: Value = match exception.code() {
            Code::ERROR => {
                return Err(exception.add_info("\n    (ensemble unknown subcommand handler)"));
            }
            Code::RETURN => "return".into(),
            Code::BREAK => "break".into(),
            Code::CONTINUE => "continue".into(),
            Code(other) => other.into(),
        };
        Err(Exception::error(message!("unknown subcommand handler returned bad code: ", code))
            .with_code(["TCL", "ENSEMBLE", "UNKNOWN_RESULT"])
            .add_info(message!("\n    result of ensemble unknown subcommand handler: ", call)))
    }

    fn refusal(&self, choices: &Choices, word: &Value) -> Exception {
        let message = match choices.sorted.split_last() {
            Some((last, others)) => {
                let mut names: Vec<u8> = others.iter().flat_map(|it| [it.name.bytes(), b", "].concat()).collect();
                names.extend_from_slice(if others.is_empty() { b"" } else { b"or " });
                let verdict = if choices.allows_prefixes { "unknown or ambiguous" } else { "unknown" };
                message!(verdict, " subcommand \"", word, "\": must be ", names, &last.name)
            }
            None => {
                let namespace = &self.namespace.full_name;
                message!("unknown subcommand \"", word, "\": namespace ", namespace, " does not export any commands")
            }
        };
        Exception::lookup(message, "SUBCOMMAND", word)
    }
}

/// The call of `prefix` with the arguments before and after the subcommand at `position`.
#[inline(always)]
fn rewritten<'a>(prefix: &'a [Value], words: &'a [Value], position: usize) -> [&'a [Value]; 3] {
    [prefix, &words[1..position], &words[position + 1..]]
}

#[cold]
fn restate(
    exception: Exception,
    prefix: &[Value],
    leading: &[Value],
    subcommand: &Value,
    is_chained: bool,
) -> Exception {
    if !exception.is_error() {
        return exception;
    }
    // An inner ensemble may have spelt out a parameter that it took as its subcommand.
    let inserted = prefix.len() + leading.len() - 1;
    let parameters =
        exception.usage_words().get(prefix.len()..inserted).filter(|_| is_chained).unwrap_or(&leading[1..]);
    let typed = [&leading[..1], parameters, std::slice::from_ref(subcommand)].concat();
    exception.rewrite_usage(inserted, &typed)
}

impl Handler for Ensemble {
    fn call(&self, interp: &Interp, words: &[Value]) -> TclResult {
        self.dispatch(interp, words, true)
    }

    fn deleted(&self, _: &Interp) {
        self.namespace.ensembles.borrow_mut().remove(&self.serial);
    }
}

impl Command {
    /// The ensemble of this command, or of the one that it imports.
    pub fn ensemble(&self) -> Option<Rc<Ensemble>> {
        self.origin().handler()
    }
}

impl Interp {
    /// Makes an ensemble that lasts no longer than `namespace`, from which a relative `name` starts.
    pub fn create_ensemble(&self, name: &Value, namespace: &Namespace, settings: Settings) -> Rc<Command> {
        self.list_ensemble(self.place_for_command(namespace, name), namespace, settings, None)
    }

    fn list_ensemble(
        &self,
        (home, tail): (Rc<Namespace>, Value),
        namespace: &Namespace,
        settings: Settings,
        map: Option<BuiltinMap>,
    ) -> Rc<Command> {
        let ensemble = Rc::new(Ensemble {
            namespace: namespace.shared(),
            serial: fresh_stamp(),
            command: RefCell::default(),
            settings: RefCell::new(settings),
            unwritten_map: RefCell::new(map),
            choices: RefCell::default(),
        });
        let command = self.define_in(&home, &tail, Action::Handler(ensemble.clone()));
        ensemble.command.replace(Rc::downgrade(&command));
        namespace.ensembles.borrow_mut().insert(ensemble.serial, Rc::downgrade(&command));
        command
    }

    /// Makes the built-in `subcommands` in the namespace at `path`, and the ensemble `name` over them.
    pub fn define_ensemble(&self, name: &str, path: &'static str, subcommands: &'static [Builtin]) {
        self.define_ensemble_with(name, path, subcommands, Settings::default());
    }

    /// The same, with other settings than the usual ones.
    pub fn define_ensemble_with(
        &self,
        name: &str,
        path: &'static str,
        subcommands: &'static [Builtin],
        settings: Settings,
    ) {
        let namespace = self.promise(path, subcommands);
        // Some have a `set` or an `append`, and to assume so is quicker than to look.
        self.note_shadow(&namespace);
        let map = BuiltinMap { members: subcommands, additions: Vec::new() };
        self.list_ensemble(
            self.place_for_command(self.global_namespace(), &name.into()),
            &namespace,
            settings,
            Some(map),
        );
    }

    /// Maps `name` to the fully qualified `target` in the ensemble with the global name `ensemble`.
    pub fn add_subcommand(&self, ensemble: &str, name: &'static str, target: &'static str) {
        let command = self.find_command_from(self.global_namespace(), &ensemble.into());
        let Some(ensemble) = command.and_then(|command| command.ensemble()) else { return };
        if let Some(map) = &mut *ensemble.unwritten_map.borrow_mut() {
            map.additions.push((name, target));
        } else if let Ok(map) = ensemble.settings.borrow_mut().map.dict_mut() {
            map.insert(name.into(), target.into());
        }
        ensemble.outdate(self);
    }
}
