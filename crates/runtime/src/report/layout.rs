//! Sets a report out as text.

use std::collections::HashSet;

use unicode_width::UnicodeWidthStr;

use super::{Excerpt, Frame, Report};

const RED: &str = "\x1b[1;31m";
const BLUE: &str = "\x1b[1;34m";
const BOLD: &str = "\x1b[1m";
/// Past this many frames, one that has already been shown is only counted.
const FRAMES_IN_FULL: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    Coloured,
}

/// Text for one line, with nothing in it that a terminal would act on.
pub fn printable(text: &str) -> String {
    text.replace('\t', "    ").replace(char::is_control, "\u{fffd}")
}

struct Page {
    lines: Vec<String>,
    style: Style,
    /// The width of the line numbers.
    margin: usize,
}

impl Page {
    fn paint(&self, colour: &str, text: &str) -> String {
        match self.style {
            Style::Plain => text.to_owned(),
            Style::Coloured => format!("{colour}{text}\x1b[0m"),
        }
    }

    /// Adds a line that has `number` in the margin, and then `sign`.
    fn add(&mut self, number: &str, sign: &str, text: &str) {
        let margin = self.paint(BLUE, &format!("{number:>0$}{sign}", self.margin));
        self.lines.push(format!("{margin} {text}").trim_end_matches(' ').to_owned());
    }

    fn message(&mut self, label: &str, message: &str) {
        let message = message.split('\n').map(printable).collect::<Vec<_>>().join("\n");
        self.lines.push(match label {
            "" => message,
            _ => self.paint(RED, label) + &self.paint(BOLD, &message),
        });
    }

    fn remark(&mut self, kind: &str, text: &str) {
        for (position, line) in text.split('\n').enumerate() {
            let (sign, label) = if position == 0 { (" =", kind) } else { ("  ", "     ") };
            self.add("", sign, &format!("{} {}", self.paint(BOLD, label), printable(line)));
        }
    }

    fn excerpt(&mut self, excerpt: &Excerpt) {
        let [before, marked, after] = [&excerpt.before, &excerpt.marked, &excerpt.after].map(|part| printable(part));
        self.add(&excerpt.line.to_string(), " |", &format!("{before}{marked}{after}"));
        let mark = self.paint(RED, &"^".repeat(marked.width().max(1)));
        self.add("", " |", &(" ".repeat(before.width()) + &mark));
    }

    fn frame(&mut self, frame: &Frame) {
        let Excerpt { line, column, .. } = frame.excerpt;
        let file = frame.file.as_deref().unwrap_or("(script)");
        let owner = frame.procedure.as_ref().map(|name| format!(" in {name}")).unwrap_or_default();
        self.add("", "-->", &printable(&format!("{file}:{line}:{column}{owner}")));
        self.excerpt(&frame.excerpt);
        frame.notes.iter().for_each(|note| self.remark("note:", note));
    }

    fn repeats(&mut self, count: usize) {
        if count > 0 {
            self.add("", "...", &format!("frames above, repeated: {count}"));
        }
    }
}

impl Report {
    /// The whole report, without a final newline.
    pub(crate) fn to_text(&self, style: Style) -> String {
        self.set_out("error: ", &self.frames, style)
    }

    /// The same, for a caller that has its own way of saying that this is an error.
    pub fn to_unlabelled_text(&self) -> String {
        self.set_out("", &self.frames, Style::Plain)
    }

    /// The report for someone who has just typed the outermost command, and need not be shown it.
    pub(crate) fn to_reply(&self, style: Style) -> String {
        self.set_out("", &self.frames[..self.frames.len().saturating_sub(1)], style)
    }

    fn set_out(&self, label: &str, frames: &[Frame], style: Style) -> String {
        let hinted = self.hints.iter().flat_map(|hint| &hint.excerpt);
        let excerpts = frames.iter().map(|frame| &frame.excerpt).chain(hinted);
        let margin = excerpts.map(|excerpt| excerpt.line.to_string().len()).max().unwrap_or(0);
        let mut page = Page { lines: Vec::new(), style, margin };
        page.message(label, &self.message);
        self.supplied_info.iter().for_each(|info| page.remark("info:", info));
        frames.iter().take(1).for_each(|frame| page.frame(frame));
        for hint in &self.hints {
            page.remark("help:", &hint.text);
            hint.excerpt.iter().for_each(|excerpt| page.excerpt(excerpt));
        }
        let (mut shown, mut repeats) = (HashSet::new(), 0);
        for (position, frame) in frames.iter().enumerate().skip(1) {
            let is_new = shown.insert((&frame.file, frame.line, frame.column, &frame.command));
            if is_new || position < FRAMES_IN_FULL {
                page.repeats(std::mem::take(&mut repeats));
                page.frame(frame);
            } else {
                repeats += 1;
            }
        }
        page.repeats(repeats);
        page.lines.join("\n")
    }
}
