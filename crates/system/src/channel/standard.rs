//! The thread's standard channels, which are opened on first use.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::os::fd::{FromRawFd, OwnedFd};
use std::ptr;
use std::rc::Rc;
use std::sync::Once;

use super::{Buffering, Channel, Mask, file};

/// Its number is that of its descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    Input = 0,
    Output = 1,
    Error = 2,
}

enum Slot {
    Unopened,
    /// The process has no such descriptor, or its host wants no such channel.
    Absent,
    /// Closed. The next new channel takes the place.
    Vacant,
    Filled(Rc<Channel>),
}

thread_local! {
    static SLOTS: ManuallyDrop<RefCell<[Slot; 3]>> = const { ManuallyDrop::new(RefCell::new([const { Slot::Unopened }; 3])) };
}

impl Standard {
    pub const ALL: [Standard; 3] = [Standard::Input, Standard::Output, Standard::Error];

    pub fn name(self) -> &'static str {
        ["stdin", "stdout", "stderr"][self as usize]
    }

    #[inline]
    pub(super) fn named(name: &[u8]) -> Option<Standard> {
        match name {
            b"stdin" => Some(Standard::Input),
            b"stdout" => Some(Standard::Output),
            b"stderr" => Some(Standard::Error),
            _ => None,
        }
    }

    fn with_slot<T>(self, action: impl FnOnce(&mut Slot) -> T) -> T {
        SLOTS.with(|slots| action(&mut slots.borrow_mut()[self as usize]))
    }

    /// The channel, unless it or its descriptor is closed.
    pub fn get(self) -> Option<Rc<Channel>> {
        let known = self.with_slot(|slot| match slot {
            Slot::Unopened => None,
            Slot::Absent | Slot::Vacant => Some(None),
            Slot::Filled(channel) => Some(Some(channel.clone())),
        });
        known.unwrap_or_else(|| {
            let channel = self.open();
            self.with_slot(|slot| *slot = channel.clone().map_or(Slot::Absent, Slot::Filled));
            channel
        })
    }

    /// Puts a channel in the place. The caller should [hold](Channel::hold) it.
    pub fn set(self, channel: Option<Rc<Channel>>) {
        self.fill(channel.map_or(Slot::Absent, Slot::Filled));
    }

    fn fill(self, new: Slot) {
        super::registry::forget_lookups();
        self.with_slot(|slot| std::mem::replace(slot, new));
    }

    fn open(self) -> Option<Rc<Channel>> {
        // SAFETY: this only asks whether the descriptor is open.
        if unsafe { libc::fcntl(self as i32, libc::F_GETFD) } < 0 {
            return None;
        }
        // SAFETY: the descriptor is open, and by Tcl's convention it is the standard channel's to close.
        let descriptor = unsafe { OwnedFd::from_raw_fd(self as i32) };
        let mode = if self == Standard::Input { Mask::READ } else { Mask::WRITE };
        let channel = file::from_descriptor(descriptor, mode);
        channel.set_buffering(if self == Standard::Error { Buffering::None } else { Buffering::Line });
        channel.hold();
        Some(channel)
    }

    /// The place that a channel fills.
    pub fn of(channel: &Channel) -> Option<Standard> {
        let holds_it = |slot: &mut Slot| matches!(slot, Slot::Filled(other) if ptr::eq(&**other, channel));
        Standard::ALL.into_iter().find(|standard| standard.with_slot(holds_it))
    }

    pub(super) fn vacancy() -> Option<Standard> {
        Standard::ALL.into_iter().find(|standard| standard.with_slot(|slot| matches!(slot, Slot::Vacant)))
    }

    pub(super) fn vacate(channel: &Channel) {
        while let Some(standard) = Standard::of(channel) {
            standard.fill(Slot::Vacant);
        }
    }

    pub(super) fn forget_all() {
        SLOTS.with(|slots| slots.replace([const { Slot::Unopened }; 3]));
    }
}

/// Makes a write to a closed pipe an error rather than the end of the process, unless the host handles it.
pub(super) fn ignore_broken_pipes() {
    static IGNORE: Once = Once::new();
    // SAFETY: a zeroed `sigaction` is valid, and ignoring a signal installs no code.
    IGNORE.call_once(|| unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        if libc::sigaction(libc::SIGPIPE, ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_DFL {
            libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        }
    });
}
