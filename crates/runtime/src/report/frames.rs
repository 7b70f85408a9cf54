//! From the steps of a trail to frames: one for each command that no other step encloses in the same call.

use std::collections::HashMap;
use std::ops::Range;

use pinion_interp::exception::trail::{FrameMark, Step};
use pinion_interp::location::{Location, Origin};
use pinion_interp::{Interp, Value};
use pinion_value::search;
use pinion_value::text;

/// The most bytes that are kept of a command, and of a source line on each side of the marked place.
const SHOWN_LENGTH: usize = 150;

/// A command that an error came out of. Lines and columns count from one, in the file if there is one.
#[derive(Clone)]
pub struct Frame {
    pub file: Option<String>,
    pub line: usize,
    pub column: usize,
    pub command: String,
    pub procedure: Option<String>,
    pub(super) excerpt: Excerpt,
    /// What commands added to `errorInfo` on the way here.
    pub(super) notes: Vec<String>,
}

/// A source line, split around its marked place.
#[derive(Clone)]
pub(super) struct Excerpt {
    pub line: usize,
    pub column: usize,
    pub before: String,
    pub marked: String,
    pub after: String,
}

/// A command in the outermost text that is known to hold it.
#[derive(Clone)]
pub(super) struct Scene {
    file: Option<Value>,
    pub text: Value,
    pub command: Range<usize>,
    /// The definition of the procedure whose variables the command sees, as far as it is known.
    pub definition: Option<Value>,
}

fn clipped(whole: &[u8]) -> String {
    let start = text::truncate(whole, SHOWN_LENGTH);
    text::to_utf8(start).into_owned() + if start.len() < whole.len() { "..." } else { "" }
}

fn clipped_at_start(whole: &[u8]) -> String {
    let start = text::truncate(whole, whole.len().saturating_sub(SHOWN_LENGTH)).len();
    format!("{}{}", if start > 0 { "..." } else { "" }, text::to_utf8(&whole[start..]))
}

impl Scene {
    fn of(location: &Location) -> Self {
        let start = location.position();
        let end = location.origin.position(&location.script, location.command.end as usize, false);
        let command = start.offset..end.offset.clamp(start.offset, start.text.bytes().len());
        Self { file: start.file, text: start.text, command, definition: None }
    }

    pub fn source(&self) -> &[u8] {
        &self.text.bytes()[self.command.clone()]
    }

    fn encloses(&self, inner: &Self) -> bool {
        let (own, other) = (&self.command, &inner.command);
        own.start < other.start && other.end <= own.end && self.text == inner.text
    }

    /// The line on which `place` starts.
    pub fn excerpt(&self, place: Range<usize>) -> Excerpt {
        let (earlier, rest) = self.text.bytes().split_at(place.start);
        let before = &earlier[search::memrchr(b'\n', earlier).map_or(0, |end| end + 1)..];
        let rest = &rest[..search::memchr(b'\n', rest).unwrap_or(rest.len())];
        let marked = rest[..place.len().min(rest.len())].trim_ascii_end();
        Excerpt {
            line: 1 + memchr::memchr_iter(b'\n', earlier).count(),
            column: 1 + if before.is_ascii() { before.len() } else { text::code_points(before).count() },
            before: clipped_at_start(before),
            marked: clipped(marked),
            after: if marked.len() > SHOWN_LENGTH { String::new() } else { clipped(&rest[marked.len()..]) },
        }
    }

    fn frame(&self) -> Frame {
        let excerpt = self.excerpt(self.command.clone());
        Frame {
            file: self.file.as_ref().map(Value::to_string),
            line: excerpt.line,
            column: excerpt.column,
            command: clipped(self.source().trim_ascii_end()),
            procedure: None,
            excerpt,
            notes: Vec::new(),
        }
    }
}

/// The command that defines the body at `location`, or else that body.
fn definition_of(location: &Location, own_origin: &Origin) -> Value {
    match own_origin {
        Origin::Within(definer) => definer.command.of(definer.script.bytes()).into(),
        _ => location.script.clone(),
    }
}

/// The name of the procedure, lambda or method that a step leaves.
fn callee_left_by(step: &Step) -> Option<String> {
    match step {
        Step::Script { before: "procedure \"" | "", name, .. } => Some(clipped(name.bytes())),
        Step::Script { before: "lambda term \"", .. } => Some("apply".to_owned()),
        _ => None,
    }
}

/// The frames, innermost first, and the scene of the first.
pub(super) fn of(interp: &Interp, steps: &[Step]) -> (Vec<Frame>, Option<Scene>) {
    let locations = interp.retrace(steps);
    let mut locations = locations.iter();
    // Deep recursion repeats a few commands.
    let mut known = HashMap::new();
    let (mut frames, mut notes) = (Vec::<Frame>::new(), Vec::new());
    let (mut first, mut previous) = (None::<Scene>, None::<Scene>);
    for step in steps {
        match step {
            Step::Command { script, span, origin, frame: mark } => {
                let Some(location) = locations.next() else { break };
                let (scene, frame) = known.entry((script.word(), *span)).or_insert_with(|| {
                    let scene = Scene::of(location);
                    (scene.clone(), scene.frame())
                });
                if !previous.replace(scene.clone()).is_some_and(|inner| scene.encloses(&inner)) {
                    frames.push(frame.clone());
                }
                if frames.len() == 1 && !matches!(mark, FrameMark::Global) {
                    first.get_or_insert_with(|| scene.clone()).definition = Some(definition_of(location, origin));
                }
                first.get_or_insert_with(|| scene.clone());
                let Some(frame) = frames.last_mut() else { break };
                frame.notes.append(&mut notes);
                if let (Origin::Within(_), FrameMark::Call(words)) = (origin, mark) {
                    frame.procedure = words.first().map(|name| clipped(name.bytes()));
                }
            }
            Step::Script { .. } if previous.is_some() => {
                if let Some((callee, frame)) = callee_left_by(step).zip(frames.last_mut()) {
                    (frame.procedure, previous) = (Some(callee), None);
                }
            }
            // A command that supplies `errorInfo` leaves no step, so only its script's line is known.
            Step::Script { .. } | Step::Text(_) => {
                let mut note = Vec::new();
                step.print(false, &mut note);
                notes.extend(Some(clipped(note.trim_ascii())).filter(|note| !note.is_empty()));
            }
        }
    }
    frames.last_mut().into_iter().for_each(|frame| frame.notes.append(&mut notes));
    (frames, first)
}
