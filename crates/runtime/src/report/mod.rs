//! Errors that point: the place of each frame, and hints at the cause.
//!
//! All of it is worked out from an error's trail once a report is wanted, and is then plain text that holds no value.

mod frames;
mod hints;
mod layout;
mod spelling;

use pinion_interp::exception::trail::{History, history_behind};
use pinion_interp::stack::{self, C_HEADROOM};
use pinion_interp::{Builtin, Interp, TclResult, Value};
use pinion_value::Dict;

pub use frames::Frame;
use frames::{Excerpt, Scene};
pub use layout::Style;
pub(crate) use layout::printable;

pub(crate) const BACKTRACE: Builtin = Builtin::new("backtrace", "?options?", backtrace);

#[derive(Clone, Default)]
pub struct Report {
    pub message: String,
    /// Innermost first.
    pub frames: Vec<Frame>,
    hints: Vec<Hint>,
    /// The start of `errorInfo`, if a script supplied that as text.
    supplied_info: Option<String>,
}

#[derive(Clone)]
struct Hint {
    text: String,
    excerpt: Option<Excerpt>,
}

impl Report {
    /// A report with no frames.
    pub fn bare(message: String) -> Self {
        Self { message, ..Self::default() }
    }

    /// The report of the error that `catch` would give as this message and these options.
    pub fn new(interp: &Interp, message: &Value, options: &Dict) -> Self {
        let mut report = Self::bare(message.to_string());
        let history = history_in(options);
        let opening = history.as_ref().map(|it| &it.opening).or_else(|| options.get("-errorinfo"));
        report.supplied_info = opening.filter(|it| *it != message).map(Value::to_string);
        let Some(history) = history else { return report };
        with_room(|| {
            let (frames, scene) = frames::of(interp, &history.steps);
            report.frames = frames;
            if let Some(info) = options.get("-errorinfo").filter(|_| scene.is_none()) {
                // With no frame to show, whatever `errorInfo` says is the best guide.
                report.supplied_info = Some(info.to_string());
            }
            if let Some(scene) = scene.filter(|_| report.supplied_info.is_none()) {
                let code = options.get("-errorcode").and_then(|code| code.as_list().ok());
                let is_builtin = code.is_some_and(|code| code.first().is_some_and(|it| it == "TCL"));
                let (culprit, hints) = hints::find(interp, &report.message, is_builtin, &scene);
                report.frames[0].excerpt = scene.excerpt(culprit.unwrap_or(scene.command.clone()));
                report.hints = hints;
            }
        });
        report
    }
}

fn history_in(options: &Dict) -> Option<History> {
    ["-errorinfo", "-errorstack"].into_iter().find_map(|key| history_behind(options.get(key)?))
}

/// Finding a position parses the commands around it. With no room for that, there are no frames.
fn with_room<T: Default>(work: impl FnOnce() -> T) -> T {
    stack::with_stack(4 * C_HEADROOM, work).unwrap_or_default()
}

fn backtrace(interp: &Interp, words: &[Value]) -> TclResult {
    let history = match words.get(1) {
        Some(options) => history_in(&*options.as_dict()?),
        None => {
            history_behind(&interp.error_stack()).or_else(|| history_behind(&interp.find_var("::errorInfo")?.value()?))
        }
    };
    let steps = history.map(|history| history.steps).unwrap_or_default();
    let describe = |frame: Frame| {
        let entries = [
            // A safe interpreter must not learn of any folder.
            ("file", frame.file.filter(|_| !interp.is_safe()).map(Value::from)),
            ("line", Some(frame.line.into())),
            ("column", Some(frame.column.into())),
            ("cmd", Some(frame.command.into())),
            ("proc", frame.procedure.map(Value::from)),
        ];
        let present = entries.into_iter().filter_map(|(key, value)| Some((key.into(), value?)));
        Value::from(present.collect::<Dict>())
    };
    Ok(with_room(|| frames::of(interp, &steps).0).into_iter().map(describe).collect())
}
