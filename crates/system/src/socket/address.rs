//! Turning names into addresses and back.

use std::ffi::{CStr, CString, c_char};
use std::net::SocketAddr;
use std::ptr;

use pinion_interp::Interp;
use pinion_value::{Error, Value};
use rustix::net::{AddressFamily, SocketAddrAny};

use crate::encoding;
use crate::posix::Errno;

pub(super) const CONTEXT: &str = "couldn't open socket";

/// What an address is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Bind,
    Connect,
}

fn setting(interp: Option<&Interp>, name: &str) -> Option<Value> {
    interp?.get_var(&Value::from(format!("::tcl::unsupported::{name}"))).ok()
}

fn c_string(text: &[u8]) -> CString {
    let bytes = encoding::to_system(text);
    CString::new(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).unwrap_or_default()
}

pub(super) fn family(address: &SocketAddr) -> AddressFamily {
    if address.is_ipv4() { AddressFamily::INET } else { AddressFamily::INET6 }
}

/// Reads a port's number, or the name of a TCP service.
pub(super) fn parse_port(word: &Value) -> Result<i32, Error> {
    let port = word.as_i32().or_else(|not_a_number| {
        // No service's name begins with a sign or a blank, but the resolver would take those as numbers.
        let is_name = word.bytes().first().is_some_and(u8::is_ascii_alphanumeric);
        let service = is_name.then(|| query(None, &c_string(word.bytes()), libc::AF_INET, libc::AI_PASSIVE).ok());
        service.flatten().and_then(|addresses| Some(addresses.first()?.port().into())).ok_or(not_a_number)
    })?;
    if port > u16::MAX.into() {
        return Err(Error::new(format!("{CONTEXT}: port number too high")));
    }
    Ok(port)
}

/// The addresses of a host, or with none those of the wildcard or the loopback interface.
pub(super) fn resolve(
    interp: Option<&Interp>,
    host: Option<&Value>,
    port: i32,
    purpose: Purpose,
) -> Result<Vec<SocketAddr>, Error> {
    let family = match setting(interp, "socketAF") {
        Some(family) if family == "inet" => libc::AF_INET,
        Some(family) if family == "inet6" => libc::AF_INET6,
        _ => libc::AF_UNSPEC,
    };
    let flags = if purpose == Purpose::Bind { libc::AI_PASSIVE } else { 0 };
    let host = host.map(|host| c_string(host.bytes()));
    let mut addresses = query(host.as_deref(), &c_string(port.to_string().as_bytes()), family, flags)?;
    if purpose == Purpose::Bind {
        addresses.sort_by_key(SocketAddr::is_ipv6);
    }
    Ok(addresses)
}

fn query(host: Option<&CStr>, service: &CStr, family: i32, flags: i32) -> Result<Vec<SocketAddr>, Error> {
    // SAFETY: all zeros is a valid `addrinfo`.
    let blank = unsafe { std::mem::zeroed() };
    let hints = libc::addrinfo { ai_flags: flags, ai_family: family, ai_socktype: libc::SOCK_STREAM, ..blank };
    let mut list = ptr::null_mut();
    // SAFETY: the strings and the hints outlive the call.
    match unsafe { libc::getaddrinfo(host.map_or(ptr::null(), CStr::as_ptr), service.as_ptr(), &hints, &mut list) } {
        0 => {}
        libc::EAI_SYSTEM => return Err(Errno::last().error(CONTEXT)),
        failure => {
            // SAFETY: the message is a static string.
            let message = unsafe { CStr::from_ptr(libc::gai_strerror(failure)) };
            return Err(Error::new(format!("{CONTEXT}: {}", message.to_string_lossy())));
        }
    }
    // SAFETY: the list is well formed, each address has the length given beside it, and nothing of it
    // is used after it is freed.
    unsafe {
        let entries = std::iter::successors(list.as_ref(), |entry| entry.ai_next.as_ref());
        let addresses =
            entries.filter_map(|entry| SocketAddrAny::read(entry.ai_addr.cast(), entry.ai_addrlen).try_into().ok());
        let addresses = addresses.collect();
        libc::freeaddrinfo(list);
        Ok(addresses)
    }
}

fn host_name(address: SocketAddr, flags: i32) -> Option<Value> {
    let address = SocketAddrAny::from(address);
    let mut name = [0u8; libc::NI_MAXHOST as usize];
    let (buffer, size) = (name.as_mut_ptr().cast::<c_char>(), name.len() as libc::socklen_t);
    // SAFETY: the address and the buffer have the lengths given.
    let status = unsafe {
        libc::getnameinfo(address.as_ptr().cast(), address.addr_len(), buffer, size, ptr::null_mut(), 0, flags)
    };
    let name = CStr::from_bytes_until_nul(&name).ok().filter(|_| status == 0)?;
    Some(encoding::from_system(name.to_bytes()).into())
}

pub(super) fn numeric_host(address: SocketAddr) -> Value {
    host_name(address, libc::NI_NUMERICHOST).unwrap_or_else(|| address.ip().to_string().into())
}

/// The numeric address, the host's name and the port.
pub(super) fn describe(interp: Option<&Interp>, address: SocketAddr) -> [Value; 3] {
    let numeric = numeric_host(address);
    let has_name = !address.ip().to_canonical().is_unspecified() && setting(interp, "noReverseDNS").is_none();
    let name = has_name.then(|| host_name(address, 0)).flatten();
    [numeric.clone(), name.unwrap_or(numeric), i64::from(address.port()).into()]
}
