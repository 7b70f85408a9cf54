//! The main program of a Tcl shell, which `pinion` and `Tcl_Main` share.

mod errors;
mod session;

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::rc::Rc;

use pinion_interp::{Interp, TclResult, Value, message};
use pinion_system::channel::Standard;
use pinion_system::event;
use pinion_system::source::eval_file;

pub use errors::point_at_errors;
pub use session::{Session, record};

#[derive(Clone)]
pub struct StartupScript {
    pub path: Value,
    /// Its encoding, if that is not the system's.
    pub encoding: Option<Value>,
}

/// An event loop that runs until the application ends, as Tk's does.
pub type MainLoop = Rc<dyn Fn()>;

thread_local! {
    static STARTUP_SCRIPT: RefCell<Option<StartupScript>> = const { RefCell::new(None) };
    static MAIN_LOOP: RefCell<Option<MainLoop>> = const { RefCell::new(None) };
}

pub fn set_startup_script(script: Option<StartupScript>) {
    STARTUP_SCRIPT.set(script);
}

pub fn startup_script() -> Option<StartupScript> {
    STARTUP_SCRIPT.with_borrow(Clone::clone)
}

/// Sets the loop that runs after the start-up script, or while the shell waits for commands.
pub fn set_main_loop(main_loop: Option<MainLoop>) {
    MAIN_LOOP.set(main_loop);
}

/// What differs between shells. The defaults are those of tclsh.
pub trait Application {
    /// Adds the application's commands, once `argv` and its kin are set.
    fn init(&mut self, interp: &Interp) -> TclResult<()>;

    /// Takes commands from the user, when there is no start-up script.
    fn converse(&mut self, session: &Rc<Session>) {
        session.read_standard_input();
    }
}

/// Runs a shell to the end of the process. `arguments` starts with the program's name.
pub fn main(interp: &Rc<Interp>, arguments: &[Value], application: &mut dyn Application) -> ! {
    if let Err(error) = set_arguments(interp, arguments).and_then(|()| application.init(interp)) {
        interp.record_error(&error);
        complain(&message!("application-specific initialization failed: ", error.value()));
    }

    let mut status = 0;
    if interp.is_deleted() {
        // There is nothing left to run a script in.
    } else if let Some(script) = startup_script() {
        if let Err(error) = source(interp, &script) {
            errors::show_fatal(interp, &error);
            status = 1;
        }
    } else {
        source_rc_file(interp);
        application.converse(&Session::new(interp));
    }

    if status == 0
        && let Some(main_loop) = MAIN_LOOP.take()
    {
        main_loop();
    }
    // A script may have put its own clean-up in `exit`.
    _ = interp.at_global_level(|| interp.invoke(&["exit".into(), status.into()]));
    event::exit(status)
}

fn set_arguments(interp: &Interp, arguments: &[Value]) -> TclResult<()> {
    let program = arguments.first().cloned().unwrap_or_default();
    let mut rest = arguments.get(1..).unwrap_or_default();
    if startup_script().is_none() {
        let (encoding, after_encoding) = match rest {
            [option, name, after @ ..] if option == "-encoding" => (Some(name.clone()), after),
            _ => (None, rest),
        };
        if let [path, after @ ..] = after_encoding
            && !path.bytes().starts_with(b"-")
        {
            set_startup_script(Some(StartupScript { path: path.clone(), encoding }));
            rest = after;
        }
    }
    let script = startup_script();
    interp.set_var("tcl_interactive", script.is_none() && io::stdin().is_terminal())?;
    interp.set_var("argv0", script.map_or(program, |script| script.path))?;
    interp.set_var("argc", rest.len())?;
    interp.set_var("argv", rest)?;
    Ok(())
}

fn source(interp: &Interp, script: &StartupScript) -> TclResult {
    let result = interp.enter(|| eval_file(interp, &script.path, script.encoding.as_ref()));
    interp.finish_at_top_level(result).inspect_err(|error| interp.record_error(error))
}

/// Runs the file that `tcl_rcFileName` names, if it can be read.
pub fn source_rc_file(interp: &Interp) {
    let Ok(path) = interp.get_var("::tcl_rcFileName") else { return };
    if pinion_system::fs::stat(&path).is_ok()
        && let Err(error) = interp.at_global_level(|| source(interp, &StartupScript { path, encoding: None }))
    {
        complain(error.value());
    }
}

/// Writes a line to standard error, if that is still open.
pub fn complain(line: &Value) {
    if let Some(channel) = Standard::Error.get() {
        _ = channel.write_value(line, true);
    }
}
