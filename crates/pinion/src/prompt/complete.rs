//! Completing the word before the cursor: a command, a subcommand, a variable or a file.
//!
//! The interpreter is only asked questions. None of the text that was typed is evaluated.

use pinion_interp::{Interp, Value};
use pinion_value::text;

/// Built-in commands that are not ensembles, but list their subcommands when given a wrong one.
const SELF_DESCRIBING: &[&str] = &["::after", "::history", "::interp", "::package", "::trace", "::zlib"];
/// Commands, some with a subcommand, whose next word is a variable's name.
const TAKING_VARIABLES: &[&str] =
    &["append", "global", "incr", "info exists", "lappend", "lset", "parray", "set", "unset", "vwait"];

#[derive(Default)]
pub struct Completion {
    /// Where the text that a candidate replaces begins.
    pub start: usize,
    pub candidates: Vec<String>,
}

pub fn complete(interp: &Interp, line: &str) -> Completion {
    let (earlier, word) = current_command(line);
    let oracle = Oracle(interp);
    let (partial, mut candidates) = if let Some((_, name)) = word.rsplit_once('$') {
        (name, oracle.variables(name))
    } else if earlier.is_empty() {
        (word, oracle.commands(word))
    } else if TAKING_VARIABLES.contains(&&*earlier.join(" ")) || matches!(earlier[..], ["array", _]) {
        (word, oracle.variables(word))
    } else {
        (word, oracle.subcommands(&earlier).unwrap_or_else(|| oracle.files(word)))
    };
    candidates.retain(|candidate| candidate.starts_with(partial) && !candidate.contains(char::is_control));
    candidates.sort();
    candidates.dedup();
    Completion { start: line.len() - partial.len(), candidates }
}

/// The finished words of the innermost open command, and its unfinished one. Braces are taken to hold scripts.
fn current_command(line: &str) -> (Vec<&str>, &str) {
    let mut outer = Vec::new();
    let (mut words, mut start) = (Vec::new(), 0);
    let mut characters = line.char_indices();
    while let Some((position, character)) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            '[' | '{' => outer.push((std::mem::take(&mut words), std::mem::replace(&mut start, position + 1))),
            ']' | '}' => (words, start) = outer.pop().unwrap_or((words, start)),
            ';' | '\n' => (words, start) = (Vec::new(), position + 1),
            ' ' | '\t' | '"' => {
                words.extend(Some(&line[start..position]).filter(|word| !word.is_empty()));
                start = position + 1;
            }
            _ => {}
        }
    }
    (words, &line[start..])
}

fn escaped(text: &str, special: &str) -> String {
    text.chars()
        .flat_map(|character| special.contains(character).then_some('\\').into_iter().chain([character]))
        .collect()
}

fn pattern_for(prefix: &str) -> String {
    escaped(prefix, "\\*?[]{}") + "*"
}

struct Oracle<'a>(&'a Interp);

impl Oracle<'_> {
    fn call(&self, words: &[&str]) -> Result<Value, String> {
        let words: Vec<Value> = words.iter().map(|word| text::from_utf8(word.as_bytes()).into()).collect();
        self.0.at_global_level(|| self.0.invoke(&words)).map_err(|error| error.value().to_string())
    }

    /// The list that a command returns, which is empty if it fails.
    fn list(&self, words: &[&str]) -> Vec<String> {
        let items = self.call(words).ok().and_then(|result| result.as_list().ok()).unwrap_or_default();
        items.iter().map(Value::to_string).collect()
    }

    fn holds(&self, words: &[&str]) -> bool {
        self.call(words).is_ok_and(|answer| answer == "1")
    }

    /// Adds the namespaces that `prefix` may be the start of, and spells all names as absolutely as `prefix`.
    fn with_namespaces(&self, prefix: &str, mut names: Vec<String>) -> Vec<String> {
        let parent = prefix.rsplit_once("::").map_or("", |(parent, _)| parent);
        names.extend(self.list(&["namespace", "children", &format!("::{parent}")]).into_iter().map(|name| name + "::"));
        let root = if prefix.starts_with("::") { "::" } else { "" };
        names.iter().map(|name| format!("{root}{}", name.trim_start_matches("::"))).collect()
    }

    fn commands(&self, prefix: &str) -> Vec<String> {
        let mut names = self.list(&["info", "commands", &pattern_for(prefix)]);
        let loadable = self.list(&["array", "names", "auto_index"]).into_iter();
        names.extend(loadable.filter(|name| name.contains("::") == prefix.contains("::")));
        self.with_namespaces(prefix, names)
    }

    fn variables(&self, prefix: &str) -> Vec<String> {
        match prefix.split_once('(') {
            Some((array, _)) => {
                self.list(&["array", "names", array]).iter().map(|key| format!("{array}({key})")).collect()
            }
            None => self.with_namespaces(prefix, self.list(&["info", "vars", &pattern_for(prefix)])),
        }
    }

    /// `None` if the words do not end in a command that has subcommands.
    fn subcommands(&self, words: &[&str]) -> Option<Vec<String>> {
        let mut command = self.call(&["namespace", "origin", words[0]]).ok()?.to_string();
        for word in &words[1..] {
            let map = self.list(&["namespace", "ensemble", "configure", &command, "-map"]);
            command.clone_from(&map.as_chunks().0.iter().find(|[name, _]| name == word)?[1]);
        }
        if self.holds(&["namespace", "ensemble", "exists", &command]) {
            Some(self.ensemble_subcommands(&command))
        } else if self.holds(&["info", "object", "isa", "object", &command]) {
            Some(self.list(&["info", "object", "methods", &command, "-all"]))
        } else if SELF_DESCRIBING.contains(&&*command) {
            let complaint = self.call(&[&command, "?"]).err()?;
            let choices =
                complaint.split_once("must be ")?.1.split(", ").map(|choice| choice.trim_start_matches("or "));
            Some(choices.filter(|choice| !choice.contains(' ')).map(String::from).collect())
        } else {
            None
        }
    }

    fn ensemble_subcommands(&self, command: &str) -> Vec<String> {
        let setting = |option| self.list(&["namespace", "ensemble", "configure", command, option]);
        let mut names = setting("-subcommands");
        if names.is_empty() {
            names.extend(setting("-map").into_iter().step_by(2));
        }
        if let ([], [namespace]) = (&names[..], &setting("-namespace")[..]) {
            for pattern in self.list(&["namespace", "eval", namespace, "::namespace export"]) {
                let commands = self.list(&["info", "commands", &format!("{namespace}::{pattern}")]);
                names.extend(commands.iter().filter_map(|name| name.rsplit("::").next()).map(String::from));
            }
        }
        names
    }

    /// Names are escaped, so that each stays one word and nothing in it is substituted.
    fn files(&self, prefix: &str) -> Vec<String> {
        let plain = prefix.replace('\\', "");
        let (folder, name) = plain.split_at(plain.rfind('/').map_or(0, |slash| slash + 1));
        let searched = if folder.is_empty() { "./" } else { folder };
        let found = self.list(&["glob", "-nocomplain", "-tails", "-directory", searched, "--", &pattern_for(name)]);
        let spell = |name: &String| {
            let slash = if self.holds(&["file", "isdirectory", &format!("{searched}{name}")]) { "/" } else { "" };
            escaped(&format!("{folder}{name}{slash}"), " \\$[]{}\";")
        };
        found.iter().map(spell).collect()
    }
}
