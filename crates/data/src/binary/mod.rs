//! The `binary` command.

mod decode;
mod encode;
mod fields;
mod format;
mod scan;

use pinion_interp::ensemble::Settings;
use pinion_interp::{Builtin, Exception, Interp, TclResult};
use pinion_value::{Error, Value};

const WRAPPED_USAGE: &str = "?-maxlen len? ?-wrapchar char? data";
const DECODE_USAGE: &str = "?options? data";

static SUBCOMMANDS: &[Builtin] = &[
    Builtin::new("format", "formatString ?arg ...?", |_, words| Ok(format::format(&words[1], &words[2..])?)),
    Builtin::new("scan", "value formatString ?varName ...?", scan::scan),
];

static ENCODERS: &[Builtin] = &[
    Builtin::new("hex", "data", |_, words| Ok(encode::hex(&words[1].as_byte_array())?)),
    Builtin::new("uuencode", WRAPPED_USAGE, |_, words| encode_wrapped(words, encode::uuencode)).unchecked(),
    Builtin::new("base64", WRAPPED_USAGE, |_, words| encode_wrapped(words, encode::base64)).unchecked(),
];

static DECODERS: &[Builtin] = &[
    Builtin::new("hex", DECODE_USAGE, |_, words| decode(words, decode::hex)),
    Builtin::new("uuencode", DECODE_USAGE, |_, words| decode(words, decode::uuencode)),
    Builtin::new("base64", DECODE_USAGE, |_, words| decode(words, decode::base64)),
];

pub(crate) fn install(interp: &Interp) {
    interp.define_ensemble("binary", "::tcl::binary", SUBCOMMANDS);
    for (name, path, encodings) in
        [("encode", "::tcl::binary::encode", ENCODERS), ("decode", "::tcl::binary::decode", DECODERS)]
    {
        interp.define_ensemble_with(path, path, encodings, Settings { allows_prefixes: false, ..Settings::default() });
        interp.add_subcommand("binary", name, path);
    }
}

fn encode_wrapped(words: &[Value], encoder: fn(&[Value], &[u8]) -> Result<Value, Error>) -> TclResult {
    match words {
        [_, options @ .., data] if options.len() % 2 == 0 => Ok(encoder(options, &data.as_byte_array())?),
        _ => Err(Exception::usage(&words[..1], WRAPPED_USAGE)),
    }
}

fn decode(words: &[Value], decoder: fn(&[u8], bool) -> Result<Vec<u8>, Error>) -> TclResult {
    let strict = words.len() == 3;
    if strict {
        words[1].as_exact_choice(&["-strict"], "option")?;
    }
    Ok(Value::byte_array(decoder(words[words.len() - 1].bytes(), strict)?))
}
