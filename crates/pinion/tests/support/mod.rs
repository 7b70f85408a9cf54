//! What the tests of the `pinion` binary share: scratch folders, and runs that are bounded in time.

#![allow(dead_code, reason = "each test program uses a part of this")]

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{self, Child, Command};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{env, thread};

/// Only a hung program should ever meet this, even on a busy machine.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// A new, empty folder that is removed on drop.
pub struct Scratch {
    root: PathBuf,
}

/// What a finished program left behind.
pub struct Outcome {
    /// `None` if a signal ended the program, or it ran out of time.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Scratch {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("pinion-test-{}-{}", process::id(), NEXT.fetch_add(1, Ordering::Relaxed));
        let scratch = Scratch { root: env::temp_dir().join(name) };
        fs::create_dir_all(scratch.folder()).expect("cannot make a scratch folder");
        scratch
    }

    /// The working and home folder of the programs run here. Their standard streams are kept outside it.
    pub fn folder(&self) -> PathBuf {
        self.root.join("work")
    }

    /// The shell under test, in this folder. `PINION_TEST_SHELL` names another, to check the expectations themselves.
    pub fn shell(&self) -> Command {
        let mut command = Command::new(env::var_os("PINION_TEST_SHELL").unwrap_or(env!("CARGO_BIN_EXE_pinion").into()));
        command.current_dir(self.folder()).env("HOME", self.folder()).env("LC_ALL", "C.UTF-8").env("TZ", "UTC");
        for name in ["TCLLIBPATH", "TCL_LIBRARY", "XDG_STATE_HOME", "NO_COLOR"] {
            command.env_remove(name);
        }
        command
    }

    /// Runs a command to its end, with `input` as its standard input.
    pub fn run(&self, command: &mut Command, input: &str) -> Outcome {
        let [stdin, stdout, stderr] = ["stdin", "stdout", "stderr"].map(|name| self.root.join(name));
        fs::write(&stdin, input).unwrap();
        command.stdin(File::open(stdin).unwrap());
        command.stdout(File::create(&stdout).unwrap()).stderr(File::create(&stderr).unwrap());
        let status = finish(&mut command.spawn().expect("cannot start the shell"));
        let read = |path| String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
        Outcome { status, stdout: read(stdout), stderr: read(stderr) }
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // A script may leave behind files that it made read-only; that is no failure of the test.
        let _ = fs::remove_dir_all(&self.root);
    }
}

/// Waits for a child and gives its exit status. One that outlasts `PATIENCE` is killed.
pub fn finish(child: &mut Child) -> Option<i32> {
    let deadline = Instant::now() + PATIENCE;
    while child.try_wait().unwrap().is_none() {
        if Instant::now() > deadline {
            child.kill().unwrap();
        }
        thread::sleep(Duration::from_millis(5));
    }
    child.wait().unwrap().code()
}
