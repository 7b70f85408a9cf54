//! Runs the script in a file.

use pinion_interp::{Builtin, Exception, Interp, TclResult};
use pinion_value::Value;

use crate::{encoding, fs};

pub(crate) const COMMAND: Builtin = Builtin::new("source", "?-encoding name? fileName", source).unsafe_command();

/// The text of a script, given the name of its encoding if that is known.
fn read_script(interp: &Interp, name: &Value, encoding: Option<&Value>) -> TclResult {
    let contents = fs::owner(name)?
        .read(Some(interp), name)
        .map_err(|errno| errno.error(format_args!("couldn't read file \"{name}\"")))?;
    pinion_value::check_size(contents.len())?;
    let encoding = encoding.map(|encoding| encoding::find(encoding.bytes())).transpose()?;
    Ok(encoding::decode_script(&contents, encoding.as_ref()).into())
}

/// Does what `source` does.
pub fn eval_file(interp: &Interp, name: &Value, encoding: Option<&Value>) -> TclResult {
    let script = read_script(interp, name, encoding)?;
    let outer = interp.replace_script_path(name.clone());
    let result = if interp.depth() == 0 {
        interp.eval_direct(&script, Some(name))
    } else {
        interp.eval_file_text(&script, name)
    };
    interp.replace_script_path(outer);
    result.or_else(|exception| match exception.is_error() {
        true => Err(exception.in_script("file \"", name, 150, "\"")),
        false => interp.leave_level(exception),
    })
}

fn source(interp: &Interp, words: &[Value]) -> TclResult {
    match words {
        [_, name] => eval_file(interp, name, None),
        [_, option, encoding, name] => {
            option.as_exact_choice(&["-encoding"], "option")?;
            eval_file(interp, name, Some(encoding))
        }
        _ => Err(Exception::usage(&words[..1], COMMAND.usage)),
    }
}
