//! Errors, as plain data that any thread may hold.

use std::sync::Arc;
use std::{fmt, io};

use pinion_interp::Exception;
use pinion_runtime::report::{self, Report};
use pinion_system::posix::Errno;

/// The result of anything that can fail with a Tcl error.
///
/// ```
/// fn answer(tcl: &pinion::Interp) -> pinion::Result<i64> {
///     tcl.expr("6 * 7")
/// }
/// assert_eq!(answer(&pinion::Interp::new()).unwrap(), 42);
/// ```
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A Tcl error: a message, a code, and the commands that it came out of.
///
/// It is `Send` and `Sync`. `{}` prints the message; `{:#}` and `{:?}` add the source of each frame, and any hints.
///
/// ```
/// let error = pinion::Interp::new().eval::<()>("putz hello").unwrap_err();
/// assert_eq!(error.to_string(), r#"invalid command name "putz""#);
/// assert!(format!("{error:#}").ends_with(r#"did you mean "puts"?"#));
/// ```
#[derive(Clone)]
pub struct Error(Arc<Details>);

#[derive(Clone, Default)]
struct Details {
    /// Its frames are also in `frames`, in their public form.
    report: Report,
    frames: Vec<Frame>,
    code: Vec<String>,
    info: Option<String>,
}

/// A command that an [`Error`] came out of.
///
/// ```
/// let tcl = pinion::Interp::new();
/// let error = tcl.eval::<()>("proc half x {\n  expr {$x / 0}\n}\nhalf 1").unwrap_err();
/// let frame = &error.frames()[0];
/// assert_eq!((frame.line, frame.column), (2, 3));
/// assert_eq!(frame.command, "expr {$x / 0}");
/// assert_eq!(frame.procedure.as_deref(), Some("half"));
/// assert_eq!(frame.file, None);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The file in which the command is written, if it is known to be in one.
    pub file: Option<String>,
    /// The line, from one, in that file or else in the script.
    pub line: usize,
    /// The character, from one, in that line.
    pub column: usize,
    /// The command's text, cut short if it is long.
    pub command: String,
    /// The procedure, lambda or method whose body holds the command.
    pub procedure: Option<String>,
}

impl Error {
    /// An error with this message, for a [command](crate::Interp::register) to return.
    ///
    /// ```
    /// let error = "x".parse::<u8>().map_err(pinion::Error::new).unwrap_err();
    /// assert_eq!(error.message(), "invalid digit found in string");
    /// ```
    pub fn new(message: impl fmt::Display) -> Self {
        Self(Arc::new(Details { report: Report::bare(message.to_string()), ..Details::default() }))
    }

    /// Sets the words of `errorCode`, by which `try` traps an error.
    ///
    /// ```
    /// let error = pinion::Error::new("no such user").with_code(["APP", "USER"]);
    /// assert_eq!(error.code(), ["APP", "USER"]);
    /// ```
    #[must_use]
    pub fn with_code(mut self, words: impl IntoIterator<Item: Into<String>>) -> Self {
        Arc::make_mut(&mut self.0).code = words.into_iter().map(Into::into).collect();
        self
    }

    /// The message, as `catch` gives it.
    ///
    /// ```
    /// let error = pinion::Interp::new().expr::<i64>("1 / 0").unwrap_err();
    /// assert_eq!(error.message(), "divide by zero");
    /// ```
    pub fn message(&self) -> &str {
        &self.0.report.message
    }

    /// The words of `errorCode`. There are none where Tcl says `NONE`.
    ///
    /// ```
    /// let error = pinion::Interp::new().expr::<i64>("1 / 0").unwrap_err();
    /// assert_eq!(error.code()[..2], ["ARITH", "DIVZERO"]);
    /// ```
    pub fn code(&self) -> &[String] {
        &self.0.code
    }

    /// The text of `errorInfo`.
    ///
    /// ```
    /// let error = pinion::Interp::new().eval::<()>("error oops").unwrap_err();
    /// assert_eq!(error.info(), "oops\n    while executing\n\"error oops\"");
    /// ```
    pub fn info(&self) -> &str {
        self.0.info.as_deref().unwrap_or(self.message())
    }

    /// The commands that the error came out of, innermost first.
    ///
    /// ```
    /// let error = pinion::Interp::new().eval::<()>("proc f {} {error oops}; f").unwrap_err();
    /// let commands: Vec<_> = error.frames().iter().map(|frame| &frame.command).collect();
    /// assert_eq!(commands, ["error oops", "f"]);
    /// ```
    pub fn frames(&self) -> &[Frame] {
        &self.0.frames
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn of_value(error: pinion_value::Error) -> Self {
        Self::new(error.message()).with_code(error.code().map(words_of).unwrap_or_default())
    }

    pub(super) fn of_exception(interp: &pinion_interp::Interp, exception: &Exception) -> Self {
        let report = Report::new(interp, exception.value(), &exception.options());
        let frames =
            report.frames.iter().cloned().map(|report::Frame { file, line, column, command, procedure, .. }| Frame {
                file,
                line,
                column,
                command,
                procedure,
            });
        let frames = frames.collect();
        let (code, info) = (words_of(&exception.error_code()), exception.error_info().to_string());
        Self(Arc::new(Details { report, frames, code, info: Some(info) }))
    }

    pub(super) fn to_exception(&self) -> Exception {
        let mut exception = Exception::error(self.message());
        if let Some(trace) = self.info().strip_prefix(self.message()).filter(|it| !it.is_empty()) {
            exception = exception.add_info(trace);
        }
        match self.code() {
            [] => exception,
            words => exception.with_code(words.iter().map(String::as_str)),
        }
    }
}

fn words_of(code: &pinion_value::Value) -> Vec<String> {
    match &code.as_list().unwrap_or_default()[..] {
        [only] if only == "NONE" => Vec::new(),
        words => words.iter().map(ToString::to_string).collect(),
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if formatter.alternate() { fmt::Debug::fmt(self, formatter) } else { formatter.pad(self.message()) }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.report.to_unlabelled_text())
    }
}

impl std::error::Error for Error {}

/// An error from the system gets the message and the `POSIX` code that Tcl's own commands give it.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.raw_os_error().map(Errno) {
            Some(errno) => Self::new(errno.message()).with_code(errno.code().map(|word| word.to_string())),
            None => Self::new(error),
        }
    }
}
