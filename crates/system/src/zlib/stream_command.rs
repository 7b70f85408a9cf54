//! The command that stands for a stream.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use pinion_interp::{Action, Command, Exception, Handler, Interp, TclResult};
use pinion_value::{Error, Value};

use super::{Flush, Stream};

const SUBCOMMANDS: [&str; 11] =
    ["add", "checksum", "close", "eof", "finalize", "flush", "fullflush", "get", "header", "put", "reset"];

struct StreamCommand {
    stream: Rc<RefCell<Stream>>,
    command: RefCell<Weak<Command>>,
}

#[derive(Default)]
struct StreamCount(Cell<u64>);

/// Returns the name of the new command.
pub fn create(interp: &Interp, stream: Rc<RefCell<Stream>>) -> Value {
    let count = interp.extension::<StreamCount>();
    count.0.set(count.0.get() + 1);
    let name = Value::from(format!("::tcl::zlib::streamcmd_{}", count.0.get()));
    let command = interp.define(&name, Action::handler(StreamCommand { stream, command: RefCell::default() }));
    if let Some(handler) = command.handler::<StreamCommand>() {
        handler.command.replace(Rc::downgrade(&command));
    }
    name
}

fn failure(message: &str, code: &str) -> Error {
    Error::new(message).with_code(["TCL", "ZIP", code])
}

fn flush_named(name: &str) -> Flush {
    match name {
        "flush" => Flush::Sync,
        "fullflush" => Flush::Full,
        _ => Flush::Finish,
    }
}

/// Does `put`, or the first half of `add`.
fn put(stream: &mut Stream, mut options: &[Value], data: &Value, takes_buffer: bool) -> Result<(), Error> {
    let allowed = &["-buffer", "-dictionary", "-finalize", "-flush", "-fullflush"][usize::from(!takes_buffer)..];
    let (mut flush, mut dictionary) = (Flush::None, None);
    while let Some(option) = options.split_off_first() {
        let option = allowed[option.as_choice(allowed, "option")?];
        let mut value = |what: &str| {
            options
                .split_off_first()
                .ok_or_else(|| failure(&format!("\"{option}\" option must be followed by {what}"), "NOVAL"))
        };
        match option {
            "-buffer" => drop(super::command::size(value("integer decompression buffersize")?, "buffer size", 1)?),
            "-dictionary" => dictionary = Some(value("compression dictionary bytes")?),
            _ if flush == Flush::None => flush = flush_named(&option[1..]),
            _ => {
                return Err(failure(
                    "\"-flush\", \"-fullflush\" and \"-finalize\" options are mutually exclusive",
                    "EXCLUSIVE",
                ));
            }
        }
    }
    if let Some(dictionary) = dictionary {
        stream.set_dictionary(&dictionary.as_byte_array())?;
    }
    stream.put(&data.as_byte_array(), flush)
}

impl Handler for StreamCommand {
    fn call(&self, interp: &Interp, words: &[Value]) -> TclResult {
        let Some(word) = words.get(1) else {
            return Err(Exception::usage(words, "option data ?...?"));
        };
        let subcommand = SUBCOMMANDS[word.as_choice(&SUBCOMMANDS, "option")?];
        let usage = |rest: &str| Err(Exception::usage(&[words[0].clone(), subcommand.into()], rest));
        // A limit's callback may come back here while the stream is at work.
        let mut stream = self.stream.try_borrow_mut().map_err(|_| failure("stream is busy", "BADOP"))?;
        match (subcommand, &words[2..]) {
            ("put", [options @ .., data]) => put(&mut stream, options, data, false)?,
            ("add", [options @ .., data]) => {
                put(&mut stream, options, data, true)?;
                return Ok(Value::byte_array(stream.get(usize::MAX)?));
            }
            ("add" | "put", []) => return usage("?option...? data"),
            ("get", []) => return Ok(Value::byte_array(stream.get(usize::MAX)?)),
            ("get", [count]) => {
                return Ok(Value::byte_array(stream.get(count.as_i32()?.try_into().unwrap_or(usize::MAX))?));
            }
            ("get", _) => return usage("?count?"),
            (_, [_, ..]) => return usage(""),
            ("checksum", _) => return Ok(stream.checksum().into()),
            ("eof", _) => return Ok(stream.is_at_end().into()),
            ("header", _) => {
                let header = stream
                    .header()
                    .ok_or_else(|| failure("only gunzip streams can produce header information", "BADOP"))?;
                return Ok(header.to_dict().into());
            }
            ("reset", _) => stream.reset(),
            ("close", _) => {
                drop(stream);
                self.command.take().upgrade().inspect(|command| interp.delete_command(command));
            }
            (flush, _) => stream.put(&[], flush_named(flush))?,
        }
        Ok(Value::empty())
    }
}
