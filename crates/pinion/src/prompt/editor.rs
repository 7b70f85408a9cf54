//! The line editor's thread.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;
use std::{env, fs, thread};

use pinion_system::event::Mailbox;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Helper};

use super::complete::Completion;
use super::terminal::{self, Interrupter};

const HISTORY_LENGTH: usize = 10_000;
/// The interpreter may be busy in an event handler, and typing must go on.
const COMPLETION_PATIENCE: Duration = Duration::from_secs(2);
/// Enough to parse the most deeply nested command.
const STACK_SIZE: usize = 8 << 20;

/// From the editor to the interpreter.
pub enum Message {
    Line(String),
    /// Control-C.
    Abandoned,
    Ended,
    /// Asks how the text before the cursor may go on.
    Complete(String, Sender<Completion>),
}

struct Question {
    prompt: String,
    wants_whole_command: bool,
}

/// The interpreter's end of the conversation.
pub struct Editor {
    questions: Sender<Question>,
    messages: Receiver<Message>,
}

/// The editor's end.
#[derive(Clone)]
struct Link {
    messages: Sender<Message>,
    mailbox: Arc<Mailbox>,
    wants_whole_command: bool,
}

impl Editor {
    pub fn start(interrupter: &'static Interrupter) -> Option<Self> {
        let (questions, question_receiver) = mpsc::channel();
        let (message_sender, messages) = mpsc::channel();
        let link = Link { messages: message_sender, mailbox: Mailbox::current(), wants_whole_command: true };
        let thread = thread::Builder::new().name("line editor".into()).stack_size(STACK_SIZE);
        thread
            .spawn(move || {
                _ = edit_lines(&question_receiver, &link, interrupter);
                link.send(Message::Ended);
            })
            .ok()?;
        Some(Self { questions, messages })
    }

    /// Starts on a line. If a whole command is wanted, the line grows until its braces and quotes are closed.
    pub fn ask(&self, prompt: String, wants_whole_command: bool) {
        _ = self.questions.send(Question { prompt, wants_whole_command });
    }

    pub fn message(&self) -> Option<Message> {
        self.messages.try_recv().ok()
    }

    pub fn wait(&self) -> Message {
        self.messages.recv().unwrap_or(Message::Ended)
    }
}

fn history_file() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("pinion");
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

fn edit_lines(questions: &Receiver<Question>, link: &Link, interrupter: &Interrupter) -> rustyline::Result<()> {
    let config = Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_LENGTH)?.build();
    let mut editor = rustyline::Editor::<Link, FileHistory>::with_config(config)?;
    // The prompt works without a history file.
    let history = history_file();
    history.iter().for_each(|file| _ = editor.load_history(file));

    for Question { prompt, wants_whole_command } in questions {
        editor.set_helper(Some(Link { wants_whole_command, ..link.clone() }));
        link.send(match terminal::while_editing(|| editor.readline(&prompt)) {
            Ok(line) => {
                if !line.trim().is_empty() && editor.add_history_entry(&line)? {
                    history.iter().for_each(|file| _ = editor.append_history(file));
                }
                Message::Line(line)
            }
            Err(ReadlineError::Interrupted) => {
                // The key sent no signal, but an event handler may be stuck.
                interrupter.interrupt();
                Message::Abandoned
            }
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => Message::Abandoned,
            Err(error) => return Err(error),
        });
    }
    Ok(())
}

impl Link {
    fn send(&self, message: Message) {
        _ = self.messages.send(message);
        self.mailbox.nudge();
    }
}

impl Completer for Link {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let (reply, answer) = mpsc::channel();
        self.send(Message::Complete(line[..cursor].to_owned(), reply));
        let completion = answer.recv_timeout(COMPLETION_PATIENCE).unwrap_or_default();
        Ok((completion.start, completion.candidates))
    }
}

impl Validator for Link {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let is_done =
            !self.wants_whole_command || pinion_syntax::is_complete(format!("{}\n", context.input()).as_bytes());
        Ok(if is_done { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

impl Hinter for Link {
    type Hint = String;
}

impl Highlighter for Link {}

impl Helper for Link {}
