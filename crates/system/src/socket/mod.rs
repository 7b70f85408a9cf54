//! TCP clients and servers, and the `socket` command.

mod address;
mod server;
mod stream;

use std::net::SocketAddr;
use std::os::fd::OwnedFd;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use pinion_interp::{Builtin, Exception, Interp, TclResult};
use pinion_value::{Error, Value};
use rustix::net::{self, SocketFlags, SocketType};

pub use server::{Acceptor, listen};
pub use stream::{Target, connect, from_descriptor};

use crate::channel::{self, Channel, abbreviates, bad_option};
use crate::posix::Errno;

pub(crate) static COMMANDS: &[Builtin] = &[Builtin::new("socket", "?arg ...?", socket).unsafe_command()];

/// A name that no other socket of the process has had.
fn new_name() -> String {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    format!("sock{:012x}", NEXT.fetch_add(1, Ordering::Relaxed))
}

fn new_socket(address: &SocketAddr, flags: SocketFlags) -> rustix::io::Result<OwnedFd> {
    net::socket_with(address::family(address), SocketType::STREAM, flags | SocketFlags::CLOEXEC, None)
}

fn local_address(socket: impl std::os::fd::AsFd) -> rustix::io::Result<SocketAddr> {
    net::getsockname(socket)?.try_into()
}

pub(crate) fn is_internet(socket: &OwnedFd) -> bool {
    local_address(socket).is_ok()
}

/// The options of a socket, none of which can be set.
#[derive(Clone, Copy)]
enum Query {
    Error,
    Connecting,
    PeerName,
    SockName,
}

impl Query {
    fn parse(name: &Value) -> Result<Query, Error> {
        let queries = [
            ("-error", Query::Error),
            ("-connecting", Query::Connecting),
            ("-peername", Query::PeerName),
            ("-sockname", Query::SockName),
        ];
        let found = queries.into_iter().find(|(full, _)| abbreviates(name, full));
        found.map(|(_, query)| query).ok_or_else(|| bad_option(name, &["connecting", "peername", "sockname"]))
    }
}

fn no_peer(errno: Errno) -> Error {
    errno.error("can't get peername")
}

fn socket(interp: &Interp, words: &[Value]) -> TclResult {
    const OPTIONS: [&str; 4] = ["-async", "-myaddr", "-myport", "-server"];
    let (mut is_async, mut local_host, mut local_port, mut script) = (false, None, 0, None);
    let mut rest = &words[1..];
    while let [option, after @ ..] = rest
        && option.bytes().starts_with(b"-")
    {
        let name = OPTIONS[option.as_exact_choice(&OPTIONS, "option")?];
        rest = after;
        is_async |= name == "-async";
        if is_async && (script.is_some() || name == "-server") {
            return Err(Error::new("cannot set -async option for server sockets").into());
        }
        let mut argument =
            || rest.split_off_first().ok_or_else(|| Error::new(format!("no argument given for {name} option")));
        match name {
            "-myaddr" => local_host = Some(argument()?),
            "-myport" => local_port = address::parse_port(argument()?)?,
            "-server" => script = Some(argument()?),
            _ => {}
        }
    }
    let channel = match (script, rest) {
        (Some(_), _) if local_port != 0 => {
            return Err(Error::new("option -myport is not valid for servers").into());
        }
        (Some(script), [port]) => {
            listen(Some(interp), local_host, address::parse_port(port)?, acceptor(interp, script.clone()))?
        }
        (None, [host, port]) => {
            let remote = Target { host: Some(host), port: address::parse_port(port)? };
            connect(Some(interp), remote, Target { host: local_host, port: local_port }, is_async)?
        }
        _ => {
            let usages = ["?-myaddr addr? ?-myport myport? ?-async? host port", "-server command ?-myaddr addr? port"];
            return Err(Exception::usages(&words[..1], usages));
        }
    };
    Ok(channel::register(interp, &channel))
}

fn acceptor(interp: &Interp, script: Value) -> Acceptor {
    let interp = interp.downgrade();
    Box::new(move |channel: &Rc<Channel>, host: Value, port: u16| {
        // There is no one to tell if closing the connection fails.
        let Some(interp) = interp.upgrade().filter(|interp| !interp.is_deleted()) else {
            return drop(channel.close(None));
        };
        let name = channel::register(&interp, channel);
        let mut command = script.bytes().to_vec();
        command.extend_from_slice(format!(" {name} {host} {port}").as_bytes());
        if !crate::event::run_callback(&interp, &command.into(), "") {
            let _ = channel::unregister(&interp, channel);
        }
    })
}
