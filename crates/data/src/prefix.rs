//! The `tcl::prefix` ensemble.

use pinion_interp::{Builtin, Exception, Interp, TclResult};
use pinion_value::{List, Value, choice, interrupt, text};

static SUBCOMMANDS: &[Builtin] = &[
    Builtin::new("all", "table string", |_, words| Ok(completions(&words[1], &words[2])?.into())),
    Builtin::new("longest", "table string", longest),
    Builtin::new("match", "?options? table string", choose).taking(2, usize::MAX),
];

pub(crate) fn install(interp: &Interp) {
    let command = "::tcl::prefix";
    interp.define_ensemble(command, command, SUBCOMMANDS);
    if let Some(namespace) = interp.find_namespace(&"::tcl".into()) {
        namespace.exports.borrow_mut().push("prefix".into());
    }
}

fn completions(table: &Value, prefix: &Value) -> TclResult<List> {
    let mut names = List::default();
    for name in table.as_list()?.iter() {
        interrupt::poll()?;
        names.extend(name.bytes().starts_with(prefix.bytes()).then(|| name.clone()));
    }
    Ok(names)
}

fn longest(_: &Interp, words: &[Value]) -> TclResult {
    let names = completions(&words[1], &words[2])?;
    let mut common = names.first().map_or(&b""[..], Value::bytes);
    for name in names.iter() {
        interrupt::poll()?;
        common = text::truncate(common, text::common_prefix(common, name.bytes()));
    }
    Ok(common.into())
}

fn choose(interp: &Interp, words: &[Value]) -> TclResult {
    const OPTIONS: &[&str] = &["-error", "-exact", "-message"];
    let (mut is_exact, mut what, mut error_options) = (false, Value::from("option"), None);
    let mut options = words[1..words.len() - 2].iter();
    while let Some(option) = options.next() {
        let option = OPTIONS[option.as_choice(OPTIONS, "option")?];
        let missing =
            || Exception::error(format!("missing value for {option}")).with_code(["TCL", "OPERATION", "NOARG"]);
        match option {
            "-exact" => is_exact = true,
            "-message" => what = options.next().ok_or_else(missing)?.clone(),
            _ => {
                let pairs = options.next().ok_or_else(missing)?.as_list()?;
                if pairs.len() % 2 != 0 {
                    let message = "error options must have an even number of elements";
                    return Err(Exception::error(message).with_code(["TCL", "VALUE", "DICTIONARY"]));
                }
                error_options = Some(pairs);
            }
        }
    }
    let (table, word) = (words[words.len() - 2].as_list()?, &words[words.len() - 1]);
    let chosen = choice::choose(word.bytes(), Value::texts(&table)?.iter(), &what.to_string(), is_exact);
    // A limit's error is not for `-error` to hide.
    interp.poll_within()?;
    match (chosen, error_options) {
        (Ok(position), _) => Ok(table[position].clone()),
        (Err(error), None) => Err(error.into()),
        (Err(_), Some(pairs)) if pairs.is_empty() => Ok(Value::empty()),
        (Err(error), Some(mut pairs)) => {
            pairs.extend(["-code".into(), "error".into()]);
            interp.complete(&pairs, error.message().clone())
        }
    }
}
