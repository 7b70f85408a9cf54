//! Listening sockets. One channel listens on every address of its host, all on one port.

use std::net::SocketAddr;
use std::os::fd::{OwnedFd, RawFd};
use std::rc::Rc;

use pinion_interp::{Interp, TclResult};
use pinion_value::{Error, Value};
use rustix::io::Errno as Os;
use rustix::net::{self, SocketFlags, sockopt};

use super::address::{self, CONTEXT, Purpose};
use super::{Query, local_address, new_name, new_socket, no_peer, stream};
use crate::channel::{Channel, Descriptor, Driver, IoResult, Layer, Mask};
use crate::posix::Errno;

/// Is given each new connection, with the client's numeric address and port.
pub type Acceptor = Box<dyn Fn(&Rc<Channel>, Value, u16)>;

struct Server {
    listeners: Vec<Descriptor>,
    acceptor: Acceptor,
}

/// Listens on a host's addresses, or on all. Port 0 asks the system for a free one.
pub fn listen(
    interp: Option<&Interp>,
    host: Option<&Value>,
    port: i32,
    acceptor: Acceptor,
) -> Result<Rc<Channel>, Error> {
    const ATTEMPTS: usize = 10;
    let addresses = address::resolve(interp, host, port, Purpose::Bind)?;
    let mut listeners = listen_on_all(&addresses);
    // The port that the system chose for the first address may be taken on another.
    for _ in 1..ATTEMPTS {
        if port == 0 && listeners.iter().any(|listener| matches!(listener, Err(Os::ADDRINUSE))) {
            listeners = listen_on_all(&addresses);
        }
    }
    if listeners.iter().all(Result::is_err) {
        let failures = listeners.into_iter().filter_map(Result::err);
        let failure = failures.min_by_key(|&failure| failure == Os::AFNOSUPPORT).unwrap_or(Os::ADDRNOTAVAIL);
        return Err(Errno::from(failure).error(CONTEXT));
    }
    let listeners = listeners.into_iter().flatten().map(|listener| Some(listener).into()).collect();
    Ok(Channel::create(&new_name(), Mask::empty(), Server { listeners, acceptor }))
}

fn listen_on_all(addresses: &[SocketAddr]) -> Vec<Result<OwnedFd, Os>> {
    let mut chosen_port = None;
    let listen_on = |mut address: SocketAddr| {
        address.set_port(chosen_port.unwrap_or(address.port()));
        let listener = new_socket(&address, SocketFlags::NONBLOCK)?;
        sockopt::set_socket_reuseaddr(&listener, true)?;
        if address.is_ipv6() {
            sockopt::set_ipv6_v6only(&listener, true)?;
        }
        net::bind(&listener, &address)?;
        net::listen(&listener, libc::SOMAXCONN)?;
        chosen_port = Some(local_address(&listener)?.port());
        Ok(listener)
    };
    addresses.iter().copied().map(listen_on).collect()
}

impl Server {
    fn accept(&self, index: usize) {
        // The client may have given up already, or another process have accepted it.
        if let Ok((socket, Some(client))) =
            self.listeners[index].call(|listener| net::acceptfrom_with(listener, SocketFlags::CLOEXEC))
            && let Ok(client) = SocketAddr::try_from(client)
        {
            let channel = stream::from_descriptor(socket, Mask::READ_WRITE);
            (self.acceptor)(&channel, address::numeric_host(client), client.port());
        }
    }

    fn addresses(&self, interp: Option<&Interp>) -> Value {
        let addresses = self.listeners.iter().flat_map(|listener| listener.call(|socket| local_address(socket)));
        addresses.flat_map(|address| address::describe(interp, address)).collect()
    }
}

impl Driver for Server {
    fn type_name(&self) -> &str {
        "tcp"
    }

    fn input(&self, _: &Rc<Layer>, _: &mut [u8]) -> IoResult<usize> {
        Err(Os::NOTCONN.into())
    }

    fn output(&self, _: &Rc<Layer>, _: &[u8]) -> IoResult<usize> {
        Err(Os::NOTCONN.into())
    }

    fn close(&self, _: &Rc<Layer>, _: Option<&Interp>) -> IoResult<()> {
        self.listeners.iter().map(Descriptor::close).fold(Ok(()), Result::and)
    }

    fn handle(&self, _: &Rc<Layer>, _: Mask) -> Option<RawFd> {
        self.listeners.first()?.number()
    }

    fn option(&self, _: &Rc<Layer>, interp: Option<&Interp>, name: &Value) -> TclResult {
        match Query::parse(name)? {
            Query::Error => Ok(Value::empty()),
            Query::Connecting => Ok(false.into()),
            Query::PeerName => Err(no_peer(Os::NOTCONN.into()).into()),
            Query::SockName => Ok(self.addresses(interp)),
        }
    }

    fn options(&self, _: &Rc<Layer>, interp: Option<&Interp>) -> TclResult<Vec<Value>> {
        Ok(vec!["-sockname".into(), self.addresses(interp)])
    }

    fn change_thread(&self, layer: &Rc<Layer>, is_entering: bool) {
        for (index, listener) in self.listeners.iter().enumerate() {
            if is_entering {
                listener.watch_with(layer, Mask::READ, move |layer, _| {
                    layer.driver_as::<Server>().inspect(|server| server.accept(index));
                });
            } else {
                listener.unwatch();
            }
        }
    }
}
