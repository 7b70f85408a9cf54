//! Ensembles: commands that choose a subcommand by their first argument.

use pinion_value::{List, Value, choice};

use crate::{Action, Builtin, Exception, Handler, Interp, TclResult, message};

struct Ensemble {
    path: &'static str,
    subcommands: &'static [Builtin],
}

impl Handler for Ensemble {
    fn call(&self, interp: &Interp, words: &[Value]) -> TclResult {
        let Some(word) = words.get(1) else {
            return Err(Exception::usage(words, "subcommand ?arg ...?"));
        };
        let names = self.subcommands.iter().map(|subcommand| subcommand.name);
        let Ok(position) = choice::choose(word.bytes(), names.clone(), "subcommand", false) else {
            let mut alternatives = Vec::new();
            choice::append_alternatives(&mut alternatives, &names.collect::<Vec<_>>());
            let message =
                message!("unknown or ambiguous subcommand \"", word, "\": must be ", alternatives);
            return Err(Exception::error(message).with_code([
                "TCL".into(),
                "LOOKUP".into(),
                "SUBCOMMAND".into(),
                word.clone(),
            ]));
        };
        let name = self.subcommands[position].name;
        let mut call = List::from(&words[1..]);
        call[0] = message!(self.path, "::", name);
        let result = interp.invoke_in_tail(interp.namespace(), &call);
        result.map_err(|exception| exception.rewrite_usage(1, &[words[0].clone(), name.into()]))
    }
}

impl Interp {
    /// Makes the built-in `subcommands` in the namespace at `path`, and the ensemble `name` over them.
    pub fn define_ensemble(&self, name: &str, path: &'static str, subcommands: &'static [Builtin]) {
        self.define_builtins(path, subcommands);
        self.define(name, Action::handler(Ensemble { path, subcommands }));
    }
}
