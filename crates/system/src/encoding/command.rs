//! The `encoding` command.

use pinion_interp::{Builtin, Interp, TclResult};
use pinion_value::{Error, Value, check_size};

use super::{Encoding, registry};

pub(crate) const SUBCOMMANDS: &[Builtin] = &[
    Builtin::new("convertfrom", "?encoding? data", convert_from),
    Builtin::new("convertto", "?encoding? data", convert_to),
    Builtin::new("dirs", "?dirList?", directories).unsafe_command(),
    Builtin::new("names", "", |_, _| Ok(Value::list(registry::names()))),
    Builtin::new("system", "?encoding?", system),
];

fn arguments(words: &[Value]) -> Result<(Encoding, &Value), Error> {
    Ok(match words {
        [_, name, data] => (registry::find(name.bytes())?, data),
        _ => (registry::system(), &words[1]),
    })
}

fn convert_from(_: &Interp, words: &[Value]) -> TclResult {
    let (encoding, data) = arguments(words)?;
    let bytes = data.as_byte_array();
    let text = encoding.decode_all(&bytes);
    check_size(text.len())?;
    Ok(text.into())
}

fn convert_to(_: &Interp, words: &[Value]) -> TclResult {
    let (encoding, text) = arguments(words)?;
    let bytes = encoding.encode_all(text.bytes());
    check_size(bytes.len())?;
    Ok(Value::byte_array(bytes.into_owned()))
}

fn directories(_: &Interp, words: &[Value]) -> TclResult {
    if let Some(list) = words.get(1) {
        registry::set_search_path(list).map_err(|_| {
            Error::new(format!("expected directory list but got \"{list}\"")).with_code([
                "TCL",
                "OPERATION",
                "ENCODING",
                "BADPATH",
            ])
        })?;
    }
    Ok(registry::search_path())
}

fn system(_: &Interp, words: &[Value]) -> TclResult {
    let Some(name) = words.get(1) else { return Ok(registry::system().name().into()) };
    registry::set_system(if name.is_empty() { Encoding::latin1() } else { registry::find(name.bytes())? });
    Ok(Value::empty())
}
