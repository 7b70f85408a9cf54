//! Waiting for descriptors with epoll.
//!
//! A change of interest reaches the kernel only just before the next wait, so that one which is undone
//! in the meantime costs nothing. Descriptors that epoll refuses, such as regular files, are always
//! ready, as they are for `select`.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::mem::{self, ManuallyDrop};
use std::os::fd::{AsRawFd, BorrowedFd, OwnedFd, RawFd};
use std::rc::Rc;
use std::sync::Once;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use rustix::buffer::spare_capacity;
use rustix::event::Timespec;
use rustix::event::epoll::{self, CreateFlags, EventData, EventFlags};
use rustix::io::{self, Errno};

use super::{Event, Kinds, Mask, Position, mailbox, queue, queue_event, timer};

pub type FileHandler = Rc<dyn Fn(Mask)>;

const BELL: u64 = u64::MAX;
const EVENTS_PER_WAIT: usize = 1024;

#[derive(Default)]
struct Watch {
    handler: Option<FileHandler>,
    wanted: Mask,
    /// The interest that the kernel knows.
    registered: Mask,
    /// What happened. It is not empty exactly while an event is queued.
    ready: Mask,
    /// When interest began. Of descriptors that are ready together, the latest is served first.
    since: u64,
    is_changed: bool,
}

struct Poller {
    epoll: Option<OwnedFd>,
    /// Indexed by descriptor.
    watches: Vec<Watch>,
    changed: Vec<RawFd>,
    always_ready: Vec<RawFd>,
    events: Vec<epoll::Event>,
    hears_bell: bool,
    clock: u64,
    forks: u32,
}

/// Closes the thread's descriptors when it ends, and frees the loop's spare room. The loop still works afterwards.
struct Janitor;

impl Drop for Janitor {
    fn drop(&mut self) {
        with_poller(|poller| {
            if poller.watches.iter().all(|watch| watch.handler.is_none()) {
                (poller.watches, poller.changed, poller.always_ready) = Default::default();
            }
            poller.forget_epoll();
            poller.events = Vec::new();
        });
        queue::shrink();
        timer::shrink();
        mailbox::release();
    }
}

thread_local! {
    static POLLER: ManuallyDrop<RefCell<Poller>> = const {
        ManuallyDrop::new(RefCell::new(Poller {
            epoll: None,
            watches: Vec::new(),
            changed: Vec::new(),
            always_ready: Vec::new(),
            events: Vec::new(),
            hears_bell: false,
            clock: 0,
            forks: 0,
        }))
    };
    static JANITOR: Janitor = const { Janitor };
}

pub(super) fn clean_up_at_thread_exit() {
    let _ = JANITOR.try_with(|_| ());
}

/// How many times this process has been the child of a `fork`.
static FORKS: AtomicU32 = AtomicU32::new(0);

fn count_forks() {
    extern "C" fn in_child() {
        FORKS.fetch_add(1, Ordering::Relaxed);
    }
    static INSTALL: Once = Once::new();
    // SAFETY: the handler only changes an atomic counter.
    INSTALL.call_once(|| unsafe {
        libc::pthread_atfork(None, None, Some(in_child));
    });
}

fn with_poller<T>(action: impl FnOnce(&mut Poller) -> T) -> T {
    POLLER.with(|poller| {
        let poller = &mut *poller.borrow_mut();
        let forks = FORKS.load(Ordering::Relaxed);
        if mem::replace(&mut poller.forks, forks) != forks && poller.epoll.is_some() {
            poller.part_from_parent();
        }
        action(poller)
    })
}

/// Moves a private descriptor out of the numbers of the standard channels, which may be vacant.
pub(super) fn above_standard(descriptor: OwnedFd) -> io::Result<OwnedFd> {
    if descriptor.as_raw_fd() > 2 { Ok(descriptor) } else { io::fcntl_dupfd_cloexec(descriptor, 3) }
}

/// Tells the kernel that the interest in a descriptor changes.
fn register(epoll: &OwnedFd, descriptor: RawFd, old: Mask, new: Mask) -> io::Result<()> {
    // SAFETY: the number is not negative and only goes to `epoll_ctl`, which rejects a closed one.
    let source = unsafe { BorrowedFd::borrow_raw(descriptor) };
    let mut flags = EventFlags::empty();
    flags.set(EventFlags::IN, new.contains(Mask::READ));
    flags.set(EventFlags::OUT, new.contains(Mask::WRITE));
    flags.set(EventFlags::PRI, new.contains(Mask::EXCEPTION));
    let data = EventData::new_u64(descriptor as u64);
    if new.is_empty() {
        epoll::delete(epoll, source)
    } else if old.is_empty() {
        epoll::add(epoll, source, data, flags)
    } else {
        // C code may have closed the descriptor and opened another under its number.
        epoll::modify(epoll, source, data, flags).or_else(|_| epoll::add(epoll, source, data, flags))
    }
}

fn readiness(flags: EventFlags) -> Mask {
    let broken = EventFlags::HUP | EventFlags::ERR;
    let mut mask = Mask::empty();
    mask.set(Mask::READ, flags.intersects(EventFlags::IN | broken));
    mask.set(Mask::WRITE, flags.intersects(EventFlags::OUT | broken));
    mask.set(Mask::EXCEPTION, flags.contains(EventFlags::PRI));
    mask
}

impl Poller {
    /// Drops the kernel's set. The next wait builds it anew.
    fn forget_epoll(&mut self) {
        self.epoll = None;
        self.hears_bell = false;
        self.always_ready.clear();
        self.changed.clear();
        for (descriptor, watch) in self.watches.iter_mut().enumerate() {
            watch.registered = Mask::empty();
            watch.is_changed = true;
            self.changed.push(descriptor as RawFd);
        }
    }

    /// After a `fork`, stops sharing the epoll set and the bell with the parent.
    fn part_from_parent(&mut self) {
        self.forget_epoll();
        if let Some(mailbox) = mailbox::existing()
            && let (Some(old), Some(new)) = (&mailbox.bell, mailbox::new_bell())
        {
            // SAFETY: both descriptors are open, and the old number stays an eventfd that its owner closes.
            unsafe { libc::dup3(new.as_raw_fd(), old.as_raw_fd(), libc::O_CLOEXEC) };
        }
    }

    fn bring_kernel_up_to_date(&mut self) -> io::Result<()> {
        let epoll = match &mut self.epoll {
            Some(epoll) => epoll,
            vacant => {
                count_forks();
                clean_up_at_thread_exit();
                self.events.reserve(EVENTS_PER_WAIT);
                vacant.insert(above_standard(epoll::create(CreateFlags::CLOEXEC)?)?)
            }
        };
        if !self.hears_bell
            && let Some(mailbox) = mailbox::existing()
            && let Some(bell) = &mailbox.bell
        {
            epoll::add(&*epoll, bell, EventData::new_u64(BELL), EventFlags::IN)?;
            self.hears_bell = true;
        }
        for descriptor in self.changed.drain(..) {
            let watch = &mut self.watches[descriptor as usize];
            watch.is_changed = false;
            self.always_ready.retain(|&other| other != descriptor);
            if watch.wanted == watch.registered {
                continue;
            }
            let result = register(epoll, descriptor, watch.registered, watch.wanted);
            watch.registered = if result.is_ok() { watch.wanted } else { Mask::empty() };
            if result == Err(Errno::PERM) && watch.wanted.intersects(Mask::READ_WRITE) {
                self.always_ready.push(descriptor);
            }
        }
        Ok(())
    }

    /// Sleeps, and returns the descriptors that have become ready.
    fn wait(&mut self, timeout: Option<Duration>) -> io::Result<Vec<RawFd>> {
        const LONGEST: Duration = Duration::from_secs(24 * 60 * 60);
        self.bring_kernel_up_to_date()?;
        let timeout = if self.always_ready.is_empty() { timeout } else { Some(Duration::ZERO) };
        let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout.min(LONGEST)).ok());
        self.events.clear();
        let epoll = self.epoll.as_ref().ok_or(Errno::BADF)?;
        match epoll::wait(epoll, spare_capacity(&mut self.events), timeout.as_ref()) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(error),
        }
        let reported = self.events.iter().map(|&event| ({ event.data }.u64(), readiness(event.flags)));
        let assumed = self.always_ready.iter().map(|&descriptor| (descriptor as u64, Mask::READ_WRITE));
        let mut ready = Vec::new();
        let mut has_ghost = false;
        for (number, mask) in reported.chain(assumed) {
            let Some(watch) = self.watches.get_mut(number as usize) else {
                silence_bell();
                continue;
            };
            has_ghost |= watch.wanted.is_empty();
            if watch.wanted.intersects(mask) {
                if watch.ready.is_empty() {
                    ready.push(number as RawFd);
                }
                watch.ready = watch.wanted & mask;
            }
        }
        // A descriptor that was closed while watched stays in the set as long as a duplicate is open.
        if has_ghost {
            self.forget_epoll();
        }
        ready.sort_unstable_by_key(|&descriptor| Reverse(self.watches[descriptor as usize].since));
        Ok(ready)
    }
}

fn silence_bell() {
    if let Some(mailbox) = mailbox::existing()
        && let Some(bell) = &mailbox.bell
    {
        let _ = io::read(bell, &mut [0u8; 8]);
    }
}

pub(super) fn watch(descriptor: RawFd, mask: Mask, handler: FileHandler) {
    let Ok(index) = usize::try_from(descriptor) else { return };
    let _replaced = with_poller(|poller| {
        if index >= poller.watches.len() {
            poller.watches.resize_with(index + 1, Watch::default);
        }
        let watch = &mut poller.watches[index];
        if mem::replace(&mut watch.wanted, mask).is_empty() {
            poller.clock += 1;
            watch.since = poller.clock;
        }
        if !mem::replace(&mut watch.is_changed, true) {
            poller.changed.push(descriptor);
        }
        watch.handler.replace(handler)
    });
}

pub(super) fn unwatch(descriptor: RawFd) {
    let _removed = with_poller(|poller| {
        let watch = mem::take(poller.watches.get_mut(usize::try_from(descriptor).ok()?)?);
        poller.always_ready.retain(|&other| other != descriptor);
        if let Some(epoll) = &poller.epoll
            && !watch.registered.is_empty()
        {
            let _ = register(epoll, descriptor, watch.registered, Mask::empty());
        }
        watch.handler
    });
}

/// Sleeps until a descriptor is ready, the thread is alerted or the time is up, and queues the file
/// events. Returns false if the thread cannot wait.
pub(super) fn wait(timeout: Option<Duration>) -> bool {
    let Ok(ready) = with_poller(|poller| poller.wait(timeout)) else { return false };
    for descriptor in ready {
        queue_event(Box::new(FileEvent(descriptor)), Position::Tail);
    }
    true
}

struct FileEvent(RawFd);

impl Event for FileEvent {
    fn service(&mut self, kinds: Kinds) -> bool {
        if !kinds.contains(Kinds::FILE) {
            return false;
        }
        let (handler, mask) = with_poller(|poller| {
            let watch = &mut poller.watches[self.0 as usize];
            (watch.handler.clone(), mem::take(&mut watch.ready) & watch.wanted)
        });
        if let Some(handler) = handler.filter(|_| !mask.is_empty()) {
            handler(mask);
        }
        true
    }
}
