//! Interpreters. Every call into one goes through [`Interp::enter`].

use std::cell::{Cell, RefCell};
use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, SystemTime};
use std::{fmt, panic};

use pinion_interp::limits::Resource;
use pinion_interp::stack::C_HEADROOM;
use pinion_interp::{Action, Exception, TclResult};
use pinion_syntax::Parser;
use pinion_system::{fs, source};
use pinion_value::meter::Arena;
use pinion_value::{List, text};

use super::command::Closure;
use super::{Arguments, Command, Error, FromValue, Result, Value, boundary};

/// A Tcl interpreter. It belongs to the thread that made it, and dropping it deletes it.
///
/// Its methods work at global level or, when a [command](Interp::register) calls them, in that command's caller.
///
/// ```
/// let tcl = pinion::Interp::new();
/// tcl.set("names", ["Ada", "Grace"])?;
/// assert_eq!(tcl.eval::<String>("join $names { and }")?, "Ada and Grace");
/// # Ok::<(), pinion::Error>(())
/// ```
pub struct Interp {
    inner: Rc<pinion_interp::Interp>,
    host: Rc<Host>,
    /// It is only lent to a command, and deletes nothing.
    is_lent: bool,
}

/// What the API keeps beside an interpreter.
#[derive(Default)]
pub(super) struct Host {
    time_limit: Cell<Option<Duration>>,
    /// The latest error that a running command was given, and the exception behind it.
    escaped: RefCell<Option<(Error, Exception)>>,
}

impl Host {
    /// An error that a command only passes on carries on as the exception that it was, with its frames.
    pub fn exception_for(&self, error: &Error) -> Exception {
        let escaped = self.escaped.take().filter(|(given, _)| given.is(error));
        escaped.map_or_else(|| error.to_exception(), |(_, exception)| exception)
    }
}

/// A script that keeps its compiled form between [runs](Interp::run). Clones share that.
///
/// ```
/// let tcl = pinion::Interp::new();
/// let step: pinion::Script = tcl.compile("incr count")?;
/// tcl.run::<()>(&step)?;
/// assert_eq!(tcl.run::<i64>(&step.clone())?, 2);
/// # Ok::<(), pinion::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Script(Value);

impl Interp {
    /// An interpreter with all of Tcl but `load`, and with the packages that are installed on the machine.
    ///
    /// Its scripts can do what the program can: use files and sockets, start programs, change the environment, and
    /// `exit`. Give those that you do not trust a [sandbox](Interp::sandbox).
    ///
    /// ```
    /// assert_eq!(pinion::Interp::new().eval::<String>("package require Tcl")?, "8.6.13");
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn new() -> Self {
        let interp = Self::bare();
        pinion_runtime::init(&interp.inner).expect("a new interpreter accepts the library");
        interp
    }

    /// A safe interpreter, as `interp create -safe` makes: it has no files, channels, programs or environment, and
    /// reaches only the commands that you register. Set its [time](Interp::set_time_limit) and
    /// [memory](Interp::set_memory_limit) limits as well.
    ///
    /// ```
    /// let error = pinion::Interp::sandbox().eval::<()>("open secrets").unwrap_err();
    /// assert_eq!(error.message(), r#"invalid command name "open""#);
    /// ```
    pub fn sandbox() -> Self {
        let interp = Self::bare();
        interp.inner.make_safe();
        interp
    }

    fn bare() -> Self {
        Self { inner: pinion_runtime::new_interp(), host: Rc::default(), is_lent: false }
    }

    pub(super) fn lend(inner: &pinion_interp::Interp, host: &Rc<Host>) -> Option<Self> {
        Some(Self { inner: inner.downgrade().upgrade()?, host: Rc::clone(host), is_lent: true })
    }

    /// Evaluates a script, and reads its result. A `return` ends the script; a stray `break` is an error.
    ///
    /// ```
    /// let sorted: Vec<i64> = pinion::Interp::new().eval("lsort -integer {10 9 2}")?;
    /// assert_eq!(sorted, [2, 9, 10]);
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn eval<T: FromValue>(&self, script: &str) -> Result<T> {
        self.enter(|interp| interp.eval(&script.into()))
    }

    /// Evaluates the script in a file, as `source` does. This works in a sandbox too.
    ///
    /// ```
    /// let path = std::env::temp_dir().join(format!("answer-{}.tcl", std::process::id()));
    /// std::fs::write(&path, "expr {6 * 7}")?;
    /// assert_eq!(pinion::Interp::new().eval_file::<i64>(&path)?, 42);
    /// # std::fs::remove_file(path)?;
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn eval_file<T: FromValue>(&self, path: impl AsRef<Path>) -> Result<T> {
        let name = fs::from_native(path.as_ref());
        self.enter(|interp| source::eval_file(interp, &name, None))
    }

    /// Evaluates an expression, as `expr` does.
    ///
    /// ```
    /// assert_eq!(pinion::Interp::new().expr::<u128>("2 ** 100")?, 1 << 100);
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn expr<T: FromValue>(&self, expression: &str) -> Result<T> {
        self.enter(|interp| interp.expr_compiled(&expression.into()))
    }

    /// Calls one command. Nothing in the arguments is substituted, so they need no quoting.
    ///
    /// ```
    /// let length: usize = pinion::Interp::new().call("string", ("length", "[exit]"))?;
    /// assert_eq!(length, 6);
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn call<T: FromValue>(&self, command: &str, arguments: impl Arguments) -> Result<T> {
        let arguments: Value = arguments.into();
        let mut words = List::from_iter([command.into()]);
        words.extend_from_slice(&arguments.0.as_list().map_err(Error::of_value)?);
        self.enter(|interp| interp.eval(&words.into()))
    }

    /// Checks the syntax of a script's commands, and keeps it for [`Interp::run`]. The bodies in it are only words
    /// until they run.
    ///
    /// ```
    /// let error = pinion::Interp::new().compile("puts {hello").unwrap_err();
    /// assert_eq!(error.message(), "missing close-brace");
    /// ```
    pub fn compile(&self, script: &str) -> Result<Script> {
        let script = pinion_value::Value::boxed_text(&text::from_utf8(script.as_bytes()));
        self.enter::<()>(|interp| {
            interp.walk(&script, None, |walker| {
                let fault = Parser::new(script.bytes(), walker.whole()).find_map(|command| command.err());
                fault.map_or(Ok(().into()), |fault| Err(walker.syntax_error(&fault)))
            })
        })?;
        Ok(Script(Value(script)))
    }

    /// Evaluates a kept script. It is compiled on its first run, and not again unless it moves to another interpreter.
    ///
    /// ```
    /// let tcl = pinion::Interp::new();
    /// let square = tcl.compile("expr {$x * $x}")?;
    /// for x in 1..4 {
    ///     tcl.set("x", x)?;
    ///     assert_eq!(tcl.run::<i32>(&square)?, x * x);
    /// }
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn run<T: FromValue>(&self, script: &Script) -> Result<T> {
        self.enter(|interp| interp.eval_compiled(&script.0.0))
    }

    /// Reads a variable or an array's element.
    ///
    /// ```
    /// assert_eq!(pinion::Interp::new().get::<String>("tcl_platform(platform)")?, "unix");
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn get<T: FromValue>(&self, name: &str) -> Result<T> {
        self.enter(|interp| interp.get_var(name))
    }

    /// Sets a variable or an array's element.
    ///
    /// ```
    /// let tcl = pinion::Interp::new();
    /// tcl.set("size(width)", 80)?;
    /// assert_eq!(tcl.eval::<String>("array get size")?, "width 80");
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn set(&self, name: &str, value: impl Into<Value>) -> Result<()> {
        let value = value.into();
        self.enter(|interp| interp.set_var(name, value.0))
    }

    /// Makes a [`Command`], in place of any other of that name. A qualified name makes its namespace too.
    ///
    /// A panic in the command becomes a Tcl error with the code `PINION PANIC message`. Since a command can be
    /// called while it runs, it keeps changing state in a `Cell` or a `RefCell`.
    ///
    /// ```
    /// let tcl = pinion::Interp::new();
    /// tcl.register("repeat", |text: String, count: usize| Ok(text.repeat(count)));
    /// assert_eq!(tcl.eval::<String>("repeat ab 2")?, "abab");
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn register<Signature>(&self, name: &str, command: impl Command<Signature>) {
        let action = Action::handler(Closure::new(command, Rc::clone(&self.host)));
        self.tend(|interp| drop(interp.define(name, action)));
    }

    /// Sets or lifts the time that each later call into the interpreter may take. A script cannot catch the error,
    /// whose code is `TCL LIMIT TIME`. A registered command is not interrupted.
    ///
    /// ```
    /// let tcl = pinion::Interp::sandbox();
    /// tcl.set_time_limit(Some(std::time::Duration::from_millis(20)));
    /// let error = tcl.eval::<()>("while 1 {catch {while 1 {}}}").unwrap_err();
    /// assert_eq!(error.code(), ["TCL", "LIMIT", "TIME"]);
    /// ```
    pub fn set_time_limit(&self, limit: Option<Duration>) {
        self.host.time_limit.set(limit);
        self.start_clock(limit);
    }

    /// Sets or lifts the bytes that the interpreter may gain from when its memory was first limited. A script cannot
    /// catch the error, whose code is `TCL LIMIT MEMORY`. An interpreter that still holds too much refuses calls
    /// until the limit is raised.
    ///
    /// The count is exact if the program uses Pinion's [`Allocator`](crate::Allocator). With Rust's default one, it
    /// includes what other threads gain while a script runs. With any other, it covers only text and lists.
    ///
    /// ```
    /// let tcl = pinion::Interp::sandbox();
    /// tcl.set_memory_limit(Some(10 << 20));
    /// let error = tcl.eval::<()>("string repeat x 100000000").unwrap_err();
    /// assert_eq!(error.code(), ["TCL", "LIMIT", "MEMORY"]);
    /// ```
    pub fn set_memory_limit(&self, bytes: Option<usize>) {
        self.inner.set_limit(Resource::Memory, bytes.map(|bytes| bytes as u64));
    }

    /// The deadline stands between calls, so that an event handler cannot outlast it in another's event loop.
    fn start_clock(&self, limit: Option<Duration>) {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let deadline = limit.and_then(|limit| now.saturating_add(limit).as_micros().try_into().ok());
        self.inner.set_limit(Resource::Time, deadline);
    }

    /// Starts the time limit afresh, unless this call comes from within another.
    fn renew_time_limit(&self) {
        if let Some(limit) = self.host.time_limit.get().filter(|_| !self.inner.is_running()) {
            self.start_clock(Some(limit));
        }
    }

    /// Does `work`, which no limit may refuse, but which may run traces that the limits must bind.
    fn tend(&self, work: impl FnOnce(&pinion_interp::Interp)) {
        boundary::without_unwinding(|| {
            self.renew_time_limit();
            let mut work = Some(work);
            let mut perform = || work.take().map(|work| work(&self.inner));
            _ = self.inner.enter(|| Ok(perform()));
            perform();
        });
    }

    /// Runs `work` and reads its result, both under the limits: a small value can have a vast text.
    fn enter<T: FromValue>(&self, work: impl FnOnce(&pinion_interp::Interp) -> TclResult) -> Result<T> {
        let interp = &*self.inner;
        let is_outermost = !interp.is_running();
        let run = || {
            let result = interp.finish_at_top_level(work(interp));
            let result = result.inspect_err(|exception| interp.record_error(exception));
            if is_outermost && interp.has_limit() {
                // What the host is about to be given is not the interpreter's to pay for.
                Arena::select(None);
            }
            Ok(match result {
                Ok(value) => boundary::catch(|| Value::holding(value).to()),
                Err(exception) => Ok(Err(self.error_for(exception))),
            })
        };
        let outcome = boundary::without_unwinding(|| {
            self.renew_time_limit();
            let outcome = interp.enter(|| interp.with_stack(C_HEADROOM, run));
            outcome.unwrap_or_else(|refusal| Ok(Err(self.error_for(refusal))))
        });
        outcome.unwrap_or_else(|payload| panic::resume_unwind(payload))
    }

    fn error_for(&self, mut exception: Exception) -> Error {
        if self.inner.is_over_a_limit()
            && let Err(limit) = self.inner.poll()
        {
            // The commands that serve events do not say which limit stopped them.
            exception = exception.with_value(limit.value()).with_error_code(limit.error_code());
        }
        let error = Error::of_exception(&self.inner, &exception);
        self.host.escaped.replace(self.inner.is_running().then(|| (error.clone(), exception)));
        error
    }
}

impl Default for Interp {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for Interp {
    fn drop(&mut self) {
        if !self.is_lent {
            self.tend(pinion_interp::Interp::delete);
        }
    }
}

impl fmt::Debug for Interp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Interp").field("is_sandbox", &self.inner.is_safe()).finish_non_exhaustive()
    }
}
