//! Waiting for the processes of a pipeline, or leaving them to be reaped later.

use std::fs::File;
use std::io::Seek;
use std::sync::{Mutex, PoisonError};

use pinion_value::{Error, Value};
use rustix::io::{Errno as Os, retry_on_intr};
use rustix::process::{Pid, WaitOptions, waitpid};

use crate::posix::{Errno, signal_message, signal_name};

const BAD_STATUS: &str = "child process exited abnormally";

static DETACHED: Mutex<Vec<Pid>> = Mutex::new(Vec::new());

/// Takes responsibility for reaping processes that no one will wait for.
pub fn detach(ids: impl IntoIterator<Item = i32>) {
    let ids = ids.into_iter().filter(|&id| id > 0).filter_map(Pid::from_raw);
    DETACHED.lock().unwrap_or_else(PoisonError::into_inner).extend(ids);
}

/// Reaps the detached processes that have ended.
pub fn reap_detached() {
    let is_running = |id: &Pid| matches!(waitpid(Some(*id), WaitOptions::NOHANG), Ok(None));
    DETACHED.lock().unwrap_or_else(PoisonError::into_inner).retain(is_running);
}

/// An error with a new message and the `errorCode` of another.
pub(super) fn with_code_of(other: &Error, message: impl Into<Value>) -> Error {
    match other.code().and_then(|code| code.as_list().ok()) {
        Some(code) => Error::new(message).with_code(&code),
        None => Error::new(message),
    }
}

#[derive(Default)]
pub(super) struct Children {
    pub ids: Vec<i32>,
    /// Where their standard error goes, if it is captured.
    pub errors: Option<File>,
}

impl Children {
    pub fn ids(&self) -> Value {
        Value::list(self.ids.iter().map(|&id| i64::from(id)))
    }

    pub fn abandon(self) {
        detach(self.ids);
        reap_detached();
    }

    /// Waits for all. They have failed if any ended badly or wrote to the captured standard error.
    pub fn wait(self) -> Option<Error> {
        let failures: Vec<_> = self.ids.into_iter().filter_map(wait_for).collect();
        let complaints = match self.errors.map_or(Ok(Vec::new()), read_complaints) {
            Ok(complaints) => complaints,
            Err(error) => return Some(error),
        };
        match failures.last() {
            None => (!complaints.is_empty()).then(|| Error::new(complaints)),
            Some(last) if !complaints.is_empty() => Some(with_code_of(last, complaints)),
            // Any exit status decides the message, even if a later process was killed.
            Some(last) if failures.iter().any(|failure| *failure.message() == BAD_STATUS) => {
                Some(with_code_of(last, BAD_STATUS))
            }
            Some(last) => Some(last.clone()),
        }
    }
}

fn read_complaints(mut file: File) -> Result<Vec<u8>, Error> {
    const CONTEXT: &str = "error reading stderr output file";
    file.rewind().map_err(|error| Errno::from(error).error(CONTEXT))?;
    super::read_text(&file, CONTEXT)
}

fn wait_for(id: i32) -> Option<Error> {
    let status = match retry_on_intr(|| waitpid(Pid::from_raw(id), WaitOptions::empty())) {
        Ok(outcome) => outcome?.1,
        Err(Os::CHILD) => {
            let message = "error waiting for process to exit: child process lost (is SIGCHLD ignored or trapped?)";
            return Some(Error::new(message).with_code(Errno::from(Os::CHILD).code()));
        }
        Err(failure) => {
            return Some(Errno::from(failure).error("error waiting for process to exit"));
        }
    };
    let id = id.to_string();
    if let Some(signal) = status.terminating_signal() {
        let message = signal_message(signal);
        return Some(Error::new(format!("child killed: {message}\n")).with_code([
            "CHILDKILLED",
            &id,
            signal_name(signal),
            message,
        ]));
    }
    let code = status.exit_status().filter(|&code| code != 0)?.to_string();
    Some(Error::new(BAD_STATUS).with_code(["CHILDSTATUS", &id, &code]))
}
