//! The prompt, driven through a pseudo-terminal.
//!
//! The terminal echoes what is typed, so each test waits for text that only running a command can produce.

mod support;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::FromRawFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::{ptr, thread};

use rustix::termios::{self, LocalModes};
use support::{PATIENCE, Scratch};

const CONTROL_C: &str = "\x03";
const CONTROL_D: &str = "\x04";
/// The editor asks for bracketed paste once it has taken the terminal over.
const EDITING: &str = "\x1b[?2004h";

struct Terminal {
    shell: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: String,
}

impl Terminal {
    fn open(scratch: &Scratch) -> Self {
        Self::running(&mut scratch.shell())
    }

    fn running(command: &mut Command) -> Self {
        let (mut master, mut slave) = (0, 0);
        let size = libc::winsize { ws_row: 24, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the pointers are valid or null, and on success the two descriptors are new and ours.
        let (keyboard, device) = unsafe {
            assert_eq!(libc::openpty(&mut master, &mut slave, ptr::null_mut(), ptr::null(), &size), 0);
            (File::from_raw_fd(master), File::from_raw_fd(slave))
        };
        command
            .env("TERM", "xterm")
            .stdin(device.try_clone().unwrap())
            .stdout(device.try_clone().unwrap())
            .stderr(device);
        // SAFETY: both calls are safe between fork and exec. They make this the shell's controlling terminal.
        unsafe {
            command.pre_exec(|| match libc::setsid() < 0 || libc::ioctl(0, libc::TIOCSCTTY, 0) < 0 {
                true => Err(io::Error::last_os_error()),
                false => Ok(()),
            });
        }

        let (sender, screen) = mpsc::channel();
        let mut output = keyboard.try_clone().unwrap();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = output.read(&mut buffer) {
                _ = sender.send(buffer[..length].to_vec());
            }
        });
        Self { shell: command.spawn().unwrap(), keyboard, screen, unread: String::new() }
    }

    fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// Waits for the next prompt, and types at it.
    fn enter(&mut self, keys: &str) {
        self.expect(EDITING);
        self.press(keys);
    }

    fn expect(&mut self, text: &str) {
        while !self.unread.contains(text) {
            let Ok(bytes) = self.screen.recv_timeout(PATIENCE) else { panic!("no {text:?} in {:?}", self.unread) };
            self.unread += &String::from_utf8_lossy(&bytes);
        }
        self.unread.drain(..self.unread.find(text).unwrap() + text.len());
    }

    fn check(&mut self, keys: &str, output: &str) {
        self.enter(keys);
        self.expect(output);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.shell.kill();
        _ = self.shell.wait();
    }
}

#[test]
fn edits_and_continues_lines() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch);
    terminal.check("6*7\x01expr \r", "42\r\n");
    terminal.check("llength {a\rb\rc}\r", "3\r\n");
    terminal.check("string toupper é\r", "É\r\n");
    terminal.check("set a 5\rincr a 70\r", "75\r\n");
    terminal.check("set b\r", "can't read \"b\": no such variable");
    terminal.enter(CONTROL_D);
    assert_eq!(support::finish(&mut terminal.shell), Some(0));
}

#[test]
fn completes_words() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.folder().join("folder")).unwrap();
    fs::write(scratch.folder().join("folder/odd [name]"), "12345").unwrap();
    let mut terminal = Terminal::open(&scratch);
    terminal.check("stri\t toup\t abc\r", "ABC\r\n");
    terminal.check("list [binary enc\t he\t z]\r", "7a\r\n");
    terminal.check("package vc\t 1 2\r", "-1\r\n");
    terminal.check("list <$tcl_pat\t> $tcl_platform(eng\t\r", "<8.6.13> Tcl");
    terminal.check("list <[file size fol\to\t]>\r", "<5>");
    terminal.check("tcl::matho\t+ 20 3\r", "23\r\n");
    terminal.check("lre\t\t", "lreverse");
}

#[test]
fn keeps_and_searches_history() {
    let scratch = Scratch::new();
    let mut first = Terminal::open(&scratch);
    first.check("expr 111*3\r", "333\r\n");
    first.check("string reverse cba\r", "abc\r\n");
    let mut second = Terminal::open(&scratch);
    second.check("\x1b[A\r", "abc\r\n");
    second.check("\x12111\r", "333\r\n");
}

#[test]
fn control_c_stops_the_command_and_keeps_the_interpreter() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch);
    terminal.enter("set kept 41; interp create child\r");
    for endless in ["while 1 {catch {while 1 {}}}", "after 1000000", "vwait never", "child eval {while 1 {}}"] {
        terminal.check(&format!("puts [string toupper go]; {endless}\r"), "GO\r\n");
        terminal.press(CONTROL_C);
        terminal.expect("interrupted\r\n");
    }
    // The timer must not stick before the editor has the terminal, or the key would be a signal.
    terminal.enter("after 0 {while {![file exists go]} {after 5}; puts [string toupper stuck]; while 1 {}}\r");
    terminal.expect(EDITING);
    fs::write(scratch.folder().join("go"), "").unwrap();
    terminal.expect("STUCK");
    terminal.press(CONTROL_C);
    terminal.expect("\x1b[?2004l");
    terminal.enter(&format!("set kept {{{CONTROL_C}"));
    terminal.check("incr kept\r", "42\r\n");
}

#[test]
fn serves_events_while_it_waits() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch);
    terminal.check("after 10 {puts [expr 6*7]}\r", "42\r");
    terminal.press("after 200 {exit 3}\r");
    assert_eq!(support::finish(&mut terminal.shell), Some(3));
    assert!(
        termios::tcgetattr(&terminal.keyboard).unwrap().local_modes.contains(LocalModes::ECHO | LocalModes::ICANON)
    );
}

#[test]
fn shows_the_users_prompts() {
    let scratch = Scratch::new();
    let prompts = "set tcl_prompt1 {puts -nonewline \"[incr n]> \"}; set tcl_prompt2 {puts -nonewline more:}";
    fs::write(scratch.folder().join(".tclshrc"), prompts).unwrap();
    let mut terminal = Terminal::open(&scratch);
    terminal.expect("1> ");
    terminal.press("llength {a\r");
    terminal.expect("more:");
    terminal.press("b c}\r");
    terminal.expect("3\r\n");
    terminal.expect("2> ");
}

#[test]
fn points_at_errors_in_colour_unless_told_not_to() {
    let scratch = Scratch::new();
    fs::write(scratch.folder().join("a.tcl"), "putz a").unwrap();
    Terminal::running(scratch.shell().arg("a.tcl")).expect("\x1b[1;31m^^^^\x1b[0m");
    Terminal::running(scratch.shell().arg("a.tcl").env("NO_COLOR", "1")).expect("1 | putz a\r\n  | ^^^^\r\n");
    Terminal::running(scratch.shell().args(["--errors=plain", "a.tcl"])).expect("while executing");
    Terminal::open(&scratch).check("putz a\r", "did you mean \"puts\"?");
}
