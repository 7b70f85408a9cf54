//! Connected sockets, and those that are still trying one address after another.

use std::cell::{Cell, RefCell};
use std::net::SocketAddr;
use std::os::fd::{OwnedFd, RawFd};
use std::rc::Rc;

use pinion_interp::{Interp, TclResult};
use pinion_value::{Error, Value};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno as Os;
use rustix::net::{self, Shutdown, SocketFlags, sockopt};

use super::address::{self, CONTEXT, Purpose};
use super::{Query, local_address, new_name, new_socket, no_peer};
use crate::channel::{Channel, Descriptor, Driver, IoResult, Layer, Mask, Translation};
use crate::posix::Errno;

/// One end of a connection. No host and port 0 leave the local end to the system.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub host: Option<&'a Value>,
    pub port: i32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Connecting,
    Connected,
    Failed,
}

struct Route {
    remote: SocketAddr,
    local: Option<SocketAddr>,
}

struct Stream {
    socket: Descriptor,
    phase: Cell<Phase>,
    /// The routes not tried yet, the next one last.
    routes: RefCell<Vec<Route>>,
    /// Why the last attempt failed, until a script asks.
    failure: Cell<Option<Errno>>,
    /// What the channel wants, which takes effect once the attempts are over.
    is_blocking: Cell<bool>,
    interest: Cell<Mask>,
}

/// Connects, or if `is_async` only starts to.
pub fn connect(interp: Option<&Interp>, remote: Target, local: Target, is_async: bool) -> Result<Rc<Channel>, Error> {
    let remotes = address::resolve(interp, remote.host, remote.port, Purpose::Connect)?;
    let locals = match local {
        Target { host: None, port: 0 } => vec![None],
        Target { host, port } => address::resolve(interp, host, port, Purpose::Bind)?.into_iter().map(Some).collect(),
    };
    let routes = remotes.iter().flat_map(|&remote| locals.iter().map(move |&local| Route { remote, local }));
    let routes = routes.filter(|route| route.local.is_none_or(|local| local.is_ipv4() == route.remote.is_ipv4()));
    let stream = Stream::new(None, routes.rev().collect());
    stream.try_next_route();
    while !is_async && stream.advance(None) == Phase::Connecting {}
    if stream.phase.get() == Phase::Failed {
        return Err(stream.failure.get().unwrap_or(Os::HOSTUNREACH.into()).error(CONTEXT));
    }
    Ok(stream.into_channel(Mask::READ_WRITE))
}

/// Makes a channel of a connected socket.
pub fn from_descriptor(socket: OwnedFd, mode: Mask) -> Rc<Channel> {
    Stream::new(Some(socket), Vec::new()).into_channel(mode)
}

impl Stream {
    fn new(socket: Option<OwnedFd>, routes: Vec<Route>) -> Stream {
        Stream {
            phase: Cell::new(if socket.is_some() { Phase::Connected } else { Phase::Connecting }),
            socket: socket.into(),
            routes: RefCell::new(routes),
            failure: Cell::new(None),
            is_blocking: Cell::new(true),
            interest: Cell::default(),
        }
    }

    fn into_channel(self, mode: Mask) -> Rc<Channel> {
        let channel = Channel::create(&new_name(), mode, self);
        channel.set_translation(Mask::WRITE, Translation::CrLf);
        channel
    }

    fn try_next_route(&self) {
        while let Some(route) = { self.routes.borrow_mut().pop() } {
            match self.begin_attempt(&route) {
                Ok(()) => return,
                Err(failure) => self.failure.set(Some(failure)),
            }
        }
        self.end_attempts(Phase::Failed);
    }

    fn begin_attempt(&self, route: &Route) -> Result<(), Errno> {
        let socket = new_socket(&route.remote, SocketFlags::NONBLOCK)?;
        if let Some(local) = &route.local {
            sockopt::set_socket_reuseaddr(&socket, true)?;
            net::bind(&socket, local)?;
        }
        match net::connect(&socket, &route.remote) {
            Ok(()) | Err(Os::INPROGRESS) => self.socket.replace(socket),
            Err(failure) => return Err(failure.into()),
        }
        Ok(())
    }

    fn end_attempts(&self, phase: Phase) {
        self.phase.set(phase);
        self.routes.take();
        // Only a bad descriptor refuses this, and then every transfer fails too.
        let _ = self.socket.set_blocking(self.is_blocking.get());
    }

    /// Waits for the outcome of the current attempt, and acts on it.
    fn advance(&self, timeout: Option<&Timespec>) -> Phase {
        if self.phase.get() == Phase::Connecting {
            let outcome =
                self.socket.call(|socket| match poll(&mut [PollFd::new(&socket, PollFlags::OUT)], timeout)? {
                    0 => Ok(Phase::Connecting),
                    _ => sockopt::socket_error(socket)?.map(|()| Phase::Connected),
                });
            self.failure.set(outcome.err());
            match outcome {
                Ok(Phase::Connecting) => {}
                Ok(phase) => self.end_attempts(phase),
                Err(_) => self.try_next_route(),
            }
        }
        self.phase.get()
    }

    /// Carries a connection forward, to its end if `may_wait`.
    #[inline]
    fn settle(&self, layer: &Rc<Layer>, may_wait: bool) -> Phase {
        if self.phase.get() == Phase::Connecting {
            let timeout = (!may_wait).then(Timespec::default);
            while self.advance(timeout.as_ref()) == Phase::Connecting && may_wait {}
            self.watch(layer, self.interest.get());
        }
        self.phase.get()
    }

    fn require_connection(&self, layer: &Rc<Layer>) -> IoResult<()> {
        match self.settle(layer, self.is_blocking.get()) {
            Phase::Connected => Ok(()),
            Phase::Connecting => Err(Os::AGAIN.into()),
            Phase::Failed => Err(Os::NOTCONN.into()),
        }
    }

    fn answer(&self, interp: Option<&Interp>, query: Query) -> Result<Value, Error> {
        let is_connecting = self.phase.get() == Phase::Connecting;
        let address = match query {
            Query::Connecting => return Ok(is_connecting.into()),
            _ if is_connecting => return Ok(Value::empty()),
            Query::Error => {
                let failure =
                    self.failure.take().or_else(|| self.socket.call(|socket| sockopt::socket_error(socket)?).err());
                return Ok(failure.map_or_else(Value::empty, |failure| failure.to_string().into()));
            }
            Query::PeerName => {
                self.socket.call(|socket| net::getpeername(socket)?.ok_or(Os::NOTCONN)?.try_into()).map_err(no_peer)?
            }
            Query::SockName => {
                self.socket.call(|socket| local_address(socket)).map_err(|errno| errno.error("can't get sockname"))?
            }
        };
        Ok(Value::list(address::describe(interp, address)))
    }
}

impl Driver for Stream {
    fn type_name(&self) -> &str {
        "tcp"
    }

    fn input(&self, layer: &Rc<Layer>, buffer: &mut [u8]) -> IoResult<usize> {
        self.require_connection(layer)?;
        match self.socket.read(buffer) {
            Err(error) if error.errno() == Os::CONNRESET.into() => Ok(0),
            other => other,
        }
    }

    fn output(&self, layer: &Rc<Layer>, bytes: &[u8]) -> IoResult<usize> {
        self.require_connection(layer)?;
        self.socket.write(bytes)
    }

    fn close(&self, _: &Rc<Layer>, _: Option<&Interp>) -> IoResult<()> {
        self.socket.close()
    }

    fn close_side(&self, _: &Rc<Layer>, _: Option<&Interp>, side: Mask) -> IoResult<()> {
        let side = if side == Mask::READ { Shutdown::Read } else { Shutdown::Write };
        Ok(self.socket.call(|socket| net::shutdown(socket, side))?)
    }

    fn is_direct(&self) -> bool {
        true
    }

    fn set_blocking(&self, _: &Rc<Layer>, is_blocking: bool) -> IoResult<()> {
        self.is_blocking.set(is_blocking);
        if self.phase.get() == Phase::Connecting { Ok(()) } else { self.socket.set_blocking(is_blocking) }
    }

    fn watch(&self, layer: &Rc<Layer>, mask: Mask) {
        self.interest.set(mask);
        if self.phase.get() != Phase::Connecting {
            return self.socket.watch(layer, mask);
        }
        self.socket.watch_with(layer, Mask::WRITE, |layer, _| {
            layer.driver_as::<Stream>().inspect(|stream| _ = stream.settle(layer, false));
        });
    }

    fn handle(&self, _: &Rc<Layer>, _: Mask) -> Option<RawFd> {
        self.socket.number()
    }

    fn option(&self, layer: &Rc<Layer>, interp: Option<&Interp>, name: &Value) -> TclResult {
        self.settle(layer, false);
        Ok(self.answer(interp, Query::parse(name)?)?)
    }

    fn options(&self, layer: &Rc<Layer>, interp: Option<&Interp>) -> TclResult<Vec<Value>> {
        self.settle(layer, false);
        let answers = [("-peername", Query::PeerName), ("-sockname", Query::SockName)].into_iter();
        Ok(answers
            .filter_map(|(name, query)| Some([name.into(), self.answer(interp, query).ok()?]))
            .flatten()
            .collect())
    }

    fn change_thread(&self, layer: &Rc<Layer>, is_entering: bool) {
        if !is_entering {
            self.socket.unwatch();
        } else if self.phase.get() == Phase::Connecting {
            self.watch(layer, self.interest.get());
        }
    }
}
