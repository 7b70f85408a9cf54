//! The prompt for a person at a terminal.
//!
//! The line editor blocks, so it has a thread of its own, while the interpreter's thread serves events. Only text
//! passes between them.

mod capture;
mod complete;
mod editor;
mod terminal;

use std::rc::Rc;

use pinion_runtime::shell::{self, Session};
use pinion_system::channel::Standard;
use pinion_system::event::{self, Kinds, Mask};
use pinion_value::text;

use editor::{Editor, Message};
use terminal::Interrupter;

pub fn converse(session: &Rc<Session>) {
    let Some((editor, interrupter)) = can_edit(session).then(start).flatten() else {
        return session.read_standard_input();
    };
    while can_edit(session) {
        editor.ask(prompt_text(session), !session.interp().var_exists("::tcl_prompt2") && !session.is_continuing());
        let message = wait_for_input(session, &editor);
        interrupter.reset();
        match message {
            Message::Line(line) => {
                if let Some(command) = session.gather(&text::from_utf8(line.as_bytes()).into()) {
                    let outcome = session.run(&command);
                    if interrupter.reset() {
                        // The terminal has echoed the key, and is still on that line.
                        shell::complain(&"".into());
                    }
                    session.show(&outcome);
                }
            }
            Message::Abandoned => session.discard_pending(),
            // As in tclsh, the end of the input also closes Tk's windows.
            _ => return shell::set_main_loop(None),
        }
    }
    session.read_standard_input();
}

fn start() -> Option<(Editor, &'static Interrupter)> {
    let interrupter = Interrupter::install();
    Some((Editor::start(interrupter)?, interrupter))
}

/// Whether the standard channels are a capable terminal, and no script has taken over the input.
fn can_edit(session: &Session) -> bool {
    let input = Standard::Input.get().filter(|input| input.handle(Mask::READ) == Some(0));
    let handler = session.interp().invoke(&["::tcl::chan::event", "stdin", "readable"].map(Into::into));
    session.is_interactive()
        && !session.interp().is_deleted()
        && terminal::is_capable()
        && input.is_some_and(|input| input.is_blocking())
        && !handler.is_ok_and(|script| !script.is_empty())
}

fn prompt_text(session: &Session) -> String {
    String::from_utf8_lossy(&capture::standard_output(|| session.prompt())).into_owned()
}

/// Serves events and completions until the editor has finished a line.
fn wait_for_input(session: &Session, editor: &Editor) -> Message {
    let _resizes = terminal::ResizesBlocked::new();
    loop {
        let message = editor.message().or_else(|| (!event::do_one_event(Kinds::ALL)).then(|| editor.wait()));
        match message {
            Some(Message::Complete(line, reply)) => _ = reply.send(complete::complete(session.interp(), &line)),
            Some(message) => return message,
            None => {}
        }
    }
}
