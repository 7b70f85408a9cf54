//! The commands on channels, under their own names and as `chan`.

mod events;
mod lifetime;
mod transfer;

use pinion_interp::{Builtin, Interp, TclResult};
use pinion_value::{List, Value};

use super::drivers::{reflected, transform};

const BLOCKED: Builtin = Builtin::new("blocked", "channelId", transfer::blocked);
const CLOSE: Builtin = Builtin::new("close", "channelId ?direction?", lifetime::close);
const COPY: Builtin = Builtin::new("copy", events::COPY_USAGE, events::copy);
const EOF: Builtin = Builtin::new("eof", "channelId", transfer::eof);
const EVENT: Builtin = Builtin::new("event", "channelId event ?script?", events::event);
const FLUSH: Builtin = Builtin::new("flush", "channelId", transfer::flush);
const GETS: Builtin = Builtin::new("gets", "channelId ?varName?", transfer::gets);
const PUTS: Builtin = Builtin::new("puts", transfer::PUTS_USAGE, transfer::puts);
const READ: Builtin = Builtin::new("read", "channelId ?numChars?", transfer::read).unchecked();
const SEEK: Builtin = Builtin::new("seek", "channelId offset ?origin?", transfer::seek);
const TELL: Builtin = Builtin::new("tell", "channelId", transfer::tell);

const fn renamed(mut builtin: Builtin, name: &'static str) -> Builtin {
    builtin.name = name;
    builtin
}

static COMMANDS: &[Builtin] = &[
    CLOSE,
    EOF,
    renamed(BLOCKED, "fblocked"),
    Builtin::new("fconfigure", lifetime::CONFIGURE_USAGE, lifetime::configure).unsafe_command(),
    renamed(COPY, "fcopy"),
    renamed(EVENT, "fileevent"),
    FLUSH,
    GETS,
    Builtin::new("open", "fileName ?access? ?permissions?", lifetime::open).unsafe_command(),
    PUTS,
    READ,
    SEEK,
    TELL,
];

static SUBCOMMANDS: &[Builtin] = &[
    BLOCKED,
    CLOSE,
    Builtin::new("configure", lifetime::CONFIGURE_USAGE, configure),
    COPY,
    Builtin::new("create", "mode cmdprefix", reflected::create),
    EOF,
    EVENT,
    FLUSH,
    GETS,
    Builtin::new("names", "?pattern?", lifetime::names),
    Builtin::new("pending", "mode channelId", transfer::pending),
    Builtin::new("pipe", " ", lifetime::pipe).taking(0, 0),
    Builtin::new("pop", "channel", transform::pop),
    Builtin::new("postevent", "channel eventspec", reflected::post_event),
    Builtin::new("push", "channel cmdprefix", transform::push),
    PUTS,
    READ,
    SEEK,
    TELL,
    Builtin::new("truncate", "channelId ?length?", transfer::truncate),
];

pub(crate) fn install(interp: &Interp) {
    interp.define_builtins("::", COMMANDS);
    interp.define_ensemble("chan", "::tcl::chan", SUBCOMMANDS);
}

/// Whatever hides or replaces `fconfigure`, as a safe interpreter does, also governs `chan configure`.
fn configure(interp: &Interp, words: &[Value]) -> TclResult {
    let mut call = List::from(words);
    call[0] = "::fconfigure".into();
    interp.invoke_in_tail(interp.namespace(), &call).map_err(|exception| exception.rewrite_usage(1, &words[..1]))
}
