//! Commands that arrive line by line: gathering them, running them, and prompting for more.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use std::thread;
use std::time::Duration;

use pinion_interp::variable::{VarEvent, VarOps};
use pinion_interp::{Exception, Interp, TclResult, Value, VarName};
use pinion_system::channel::{Channel, Standard};
use pinion_system::event::{Key, Mask};

use super::{MAIN_LOOP, complain, errors};

pub struct Session {
    interp: Rc<Interp>,
    /// The lines of a command that is not yet complete.
    pending: RefCell<Vec<u8>>,
    /// Follows the variable `tcl_interactive`.
    is_interactive: Cell<bool>,
    has_prompted: Cell<bool>,
    /// The channel whose lines the event loop delivers.
    watched: RefCell<Weak<Channel>>,
}

enum Input {
    Line(Value),
    NotYet,
    Ended,
}

/// Adds a command to the history list.
pub fn record(interp: &Interp, command: &Value) {
    _ = interp.at_global_level(|| interp.invoke(&["::history".into(), "add".into(), command.clone()]));
}

impl Session {
    pub(super) fn new(interp: &Rc<Interp>) -> Rc<Self> {
        let name = VarName::from("::tcl_interactive");
        let session = Rc::new(Self {
            interp: interp.clone(),
            pending: RefCell::default(),
            is_interactive: Cell::new(interp.get_var(&name).is_ok_and(|value| value.as_bool().unwrap_or(false))),
            has_prompted: Cell::new(false),
            watched: RefCell::default(),
        });
        let follower = Rc::downgrade(&session);
        _ = interp.trace_var(name, VarOps::WRITE, move |interp: &Interp, event: &VarEvent| {
            let Some(session) = follower.upgrade() else { return Ok(()) };
            let Ok(is_interactive) = interp.get_var(event.name)?.as_bool() else {
                interp.set_var(event.name, session.is_interactive.get())?;
                return Err(Exception::error("variable must have boolean value"));
            };
            session.is_interactive.set(is_interactive);
            Ok(())
        });
        session
    }

    pub fn interp(&self) -> &Rc<Interp> {
        &self.interp
    }

    pub fn is_interactive(&self) -> bool {
        self.is_interactive.get()
    }

    /// Whether the lines so far end in the middle of a command.
    pub fn is_continuing(&self) -> bool {
        !self.pending.borrow().is_empty()
    }

    pub fn discard_pending(&self) {
        self.pending.take();
    }

    /// Takes one more line, and returns the command if that completes it.
    pub fn gather(&self, line: &Value) -> Option<Value> {
        let mut pending = self.pending.borrow_mut();
        line.append_to(&mut pending);
        pending.push(b'\n');
        self.has_prompted.set(false);
        let is_complete = self.interp.with_stack_to_parse(&pending, || Ok(pinion_syntax::is_complete(&pending)));
        is_complete.unwrap_or(true).then(|| {
            pending.pop();
            std::mem::take(&mut *pending).into()
        })
    }

    /// Records a command and runs it at global level.
    pub fn run(&self, command: &Value) -> TclResult {
        let interp = &self.interp;
        record(interp, command);
        let outcome = interp.enter(|| interp.eval_global(command));
        interp.finish_at_top_level(outcome).map_err(|mut error| {
            if !error.has_info() {
                let length = command.bytes().trim_ascii_end().len();
                interp.log_command(&mut error, command, 0, (0..length).into());
            }
            interp.record_error(&error);
            error
        })
    }

    /// Prints an error's message, or a result if the shell is interactive.
    pub fn show(&self, outcome: &TclResult) {
        match outcome {
            Err(error) => errors::show_reply(&self.interp, error),
            Ok(result) if self.is_interactive() && !result.is_empty() => print(result, true),
            Ok(_) => {}
        }
    }

    /// The script that `tcl_prompt1` or `tcl_prompt2` holds for the next line.
    fn prompt_script(&self) -> Option<Value> {
        self.interp.get_var(if self.is_continuing() { "::tcl_prompt2" } else { "::tcl_prompt1" }).ok()
    }

    /// Writes the prompt for the next line to standard output.
    pub fn prompt(&self) {
        let outcome =
            self.prompt_script().map(|script| self.interp.finish_at_top_level(self.interp.eval_global(&script)));
        let is_written = outcome.is_some_and(|outcome| {
            let failure = outcome.err().map(|error| error.add_info("\n    (script that generates prompt)"));
            failure.inspect(|error| self.interp.record_error(error)).inspect(|error| complain(error.value())).is_none()
        });
        if !is_written && !self.is_continuing() {
            print(&"% ".into(), false);
        }
        if let Some(output) = Standard::Output.get() {
            _ = output.flush();
        }
    }

    /// Runs the commands on standard input until it ends. While a main loop is set, that delivers them.
    pub fn read_standard_input(self: &Rc<Self>) {
        while !self.interp.is_deleted() && Standard::Input.get().is_some() {
            self.prompt_once();
            if let Some(main_loop) = MAIN_LOOP.take() {
                self.watch_input();
                main_loop();
                self.unwatch_input();
                continue;
            }
            match self.read_line() {
                Input::Line(line) => self.take_line(&line),
                // A script has made the channel non-blocking. Serving events here would run handlers unasked.
                Input::NotYet => thread::sleep(Duration::from_millis(5)),
                Input::Ended => return,
            }
        }
    }

    fn prompt_once(&self) {
        if self.is_interactive() && !self.has_prompted.replace(true) {
            self.prompt();
        }
    }

    fn read_line(&self) -> Input {
        let Some(channel) = Standard::Input.get().filter(|_| !self.interp.is_deleted()) else {
            return Input::Ended;
        };
        match channel.read_line() {
            Ok(Some(line)) => Input::Line(line.text),
            Ok(None) if channel.is_blocked() => Input::NotYet,
            _ => Input::Ended,
        }
    }

    fn take_line(&self, line: &Value) {
        if let Some(command) = self.gather(line) {
            self.show(&self.run(&command));
        }
    }

    fn key(&self) -> Key {
        Key(std::ptr::from_ref(self).addr(), 0)
    }

    fn watch_input(self: &Rc<Self>) {
        let Some(channel) = Standard::Input.get() else { return };
        let session = self.clone();
        channel.set_handler(self.key(), Mask::READ, move |_| session.serve_input());
        self.watched.replace(Rc::downgrade(&channel));
    }

    fn unwatch_input(&self) {
        if let Some(channel) = self.watched.take().upgrade() {
            channel.remove_handler(self.key());
        }
    }

    fn serve_input(self: &Rc<Self>) {
        match self.read_line() {
            Input::Line(line) => {
                // The command may enter the event loop, where the next one must not start.
                self.unwatch_input();
                self.take_line(&line);
                if Standard::Input.get().is_some() {
                    self.watch_input();
                    self.prompt_once();
                }
            }
            Input::NotYet => {}
            Input::Ended if self.is_interactive() => pinion_system::event::exit(0),
            Input::Ended => self.unwatch_input(),
        }
    }
}

fn print(text: &Value, ends_line: bool) {
    if let Some(output) = Standard::Output.get() {
        _ = output.write_value(text, ends_line);
    }
}
