//! Suggests the name that a misspelt one may stand for.

use pinion_interp::namespace::split_qualified;
use pinion_interp::{Interp, Namespace, Value, VarName};

/// Longer words are not names that someone typed.
const MAX_LENGTH: usize = 200;

/// How many insertions, deletions, replacements and swaps of neighbours turn one word into the other, case aside.
fn distance(left: &[u8], right: &[u8]) -> usize {
    let same = |row: usize, column: usize| left[row - 1].eq_ignore_ascii_case(&right[column - 1]);
    let mut rows = [(); 3].map(|()| (0..=right.len()).collect::<Vec<_>>());
    for row in 1..=left.len() {
        rows.rotate_left(1);
        let [older, old, new] = &mut rows;
        new[0] = row;
        for column in 1..=right.len() {
            let replaced = old[column - 1] + usize::from(!same(row, column));
            new[column] = replaced.min(old[column] + 1).min(new[column - 1] + 1);
            if row > 1 && column > 1 && same(row, column - 1) && same(row - 1, column) {
                new[column] = new[column].min(older[column - 2] + 1);
            }
        }
    }
    rows[2][right.len()]
}

/// Each candidate is the text to compare with `word` and the name to suggest for it. Of equals, the shortest name wins.
fn suggest(word: &[u8], candidates: impl IntoIterator<Item = (Value, Value)>) -> Option<String> {
    let allowed = (split_qualified(word).1.len() / 3).min(3);
    let near = candidates.into_iter().filter_map(|(compared, name)| {
        let compared = compared.bytes();
        let may_be_near = word.len() < MAX_LENGTH && compared.len().abs_diff(word.len()) <= allowed;
        let distance = may_be_near.then(|| distance(word, compared)).filter(|&it| it <= allowed)?;
        (name != *word).then(|| (distance, name.bytes().len(), name.to_string()))
    });
    near.min().map(|(_, _, name)| format!("did you mean \"{name}\"?"))
}

fn as_written(names: impl IntoIterator<Item = Value>) -> impl Iterator<Item = (Value, Value)> {
    names.into_iter().map(|name| (name.clone(), name))
}

/// The names that `list` finds in every namespace, to be compared with `word` in full if that is qualified.
fn everywhere(interp: &Interp, word: &str, list: fn(&Namespace) -> Vec<Value>) -> Vec<(Value, Value)> {
    let (mut namespaces, mut found) = (vec![interp.global_namespace().clone()], Vec::new());
    while let Some(namespace) = namespaces.pop() {
        // These hold the subcommands of built-in ensembles.
        let is_wanted = |name: &Value| word.contains("::") || name != "::tcl" && name != "::oo";
        let children = namespace.children();
        let children = children.unordered().map(|(_, child)| child);
        namespaces.extend(children.filter(|child| is_wanted(&child.full_name)).cloned());
        found.extend(list(&namespace).into_iter().map(|tail| {
            let path = if namespace.is_global() { &b""[..] } else { namespace.full_name.bytes() };
            let full = [path, b"::", tail.bytes()].concat();
            let name = Value::from(&full[if word.starts_with("::") { 0 } else { 2 }..]);
            (if word.contains("::") { name.clone() } else { tail }, name)
        }));
    }
    found
}

pub(super) fn of_command(interp: &Interp, name: &str) -> Option<String> {
    if matches!(name, "else" | "elseif" | "on" | "trap" | "finally") {
        return Some(format!("\"{name}\" must be on the same line as the closing brace before it"));
    }
    let commands =
        everywhere(interp, name, |namespace| namespace.commands().unordered().map(|(name, _)| name.clone()).collect());
    suggest(Value::from(name).bytes(), commands)
}

/// A procedure's frame is gone by now, so its variables are guessed from its `definition`.
pub(super) fn of_variable(interp: &Interp, name: &str, definition: Option<&Value>) -> Option<String> {
    let word = Value::from(name);
    let Some(definition) = definition.filter(|_| !name.contains("::")) else {
        return suggest(word.bytes(), everywhere(interp, name, |it| it.variables.defined_names()));
    };
    if interp.find_var(VarName::whole(&word).global()).is_some_and(|var| var.is_defined()) {
        return Some(format!("there is a global \"{name}\": declare \"global {name}\", or write \"::{name}\""));
    }
    suggest(word.bytes(), as_written(possible_variables(definition.bytes())))
}

/// The words of a script that could name variables: all but commands, options and those of comments.
fn possible_variables(script: &[u8]) -> impl Iterator<Item = Value> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-:".contains(byte) || !byte.is_ascii();
    let commands = script.split(|byte| b"\n;[".contains(byte));
    let commands = commands.filter(|command| !command.trim_ascii_start().starts_with(b"#"));
    let arguments = commands.flat_map(move |command| {
        let skipped = if command.starts_with(b"proc ") { 2 } else { 1 };
        command.split(move |byte| !is_in_word(byte)).filter(|word| !word.is_empty()).skip(skipped)
    });
    arguments.filter(|word| !word.starts_with(b"-")).map(Value::from)
}

pub(super) fn of_element(interp: &Interp, array: &str, index: &str) -> Option<String> {
    let array = interp.find_var(VarName::whole(array).global())?.array()?;
    suggest(Value::from(index).bytes(), as_written(array.elements.defined_names()))
}

/// `choices` is worded as in Tcl's messages: "a, b, or c".
pub(super) fn of_choice(word: &str, choices: &str) -> Option<String> {
    let choices = choices.strip_prefix("one of ").unwrap_or(choices).split([',', ' ']);
    let choices = choices.filter(|choice| !matches!(*choice, "" | "or"));
    suggest(Value::from(word).bytes(), as_written(choices.map(Value::from)))
}
