//! The options of terminals and serial ports.

use std::os::fd::AsRawFd;

use pinion_value::{Error, Value, text};
use rustix::termios::{
    self, ControlModes, InputModes, LocalModes, OptionalActions, OutputModes, SpecialCodeIndex, Termios,
};

use super::descriptor::Descriptor;
use crate::channel::{abbreviates, bad_option};
use crate::posix::Errno;

const SPEEDS: [u32; 31] = [
    0, 50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19_200, 38_400, 57_600, 115_200, 230_400,
    460_800, 500_000, 576_000, 921_600, 1_000_000, 1_152_000, 1_500_000, 2_000_000, 2_500_000, 3_000_000, 3_500_000,
    4_000_000,
];
const SIZES: [ControlModes; 4] = [ControlModes::CS5, ControlModes::CS6, ControlModes::CS7, ControlModes::CS8];
const PARITY: ControlModes = ControlModes::PARENB.union(ControlModes::PARODD).union(ControlModes::CMSPAR);
const PARITIES: [(&str, ControlModes); 5] = [
    ("n", ControlModes::empty()),
    ("e", ControlModes::PARENB),
    ("o", ControlModes::PARENB.union(ControlModes::PARODD)),
    ("s", ControlModes::PARENB.union(ControlModes::CMSPAR)),
    ("m", PARITY),
];
const FLOW_CHARS: [SpecialCodeIndex; 2] = [SpecialCodeIndex::VSTART, SpecialCodeIndex::VSTOP];

fn attributes(port: &Descriptor) -> Result<Termios, Error> {
    port.call(|port| termios::tcgetattr(port)).map_err(|errno| errno.error("couldn't read serial port state"))
}

fn change(port: &Descriptor, edit: impl FnOnce(&mut Termios)) -> Result<(), Error> {
    let mut attributes = attributes(port)?;
    edit(&mut attributes);
    // A port keeps what it can of the settings. Scripts read them back to learn which.
    let _ = port.call(|port| termios::tcsetattr(port, OptionalActions::Drain, &attributes));
    Ok(())
}

/// Makes a request that reads or writes one integer. What a port does not have reads as zero.
fn control(port: &Descriptor, request: libc::Ioctl, mut argument: i32) -> i32 {
    // SAFETY: every request made in this file takes a pointer to an `int`, or ignores its argument.
    let _ = port.call(|port| Ok(unsafe { libc::ioctl(port.as_raw_fd(), request, &raw mut argument) }));
    argument
}

/// Turns off all processing of the bytes that pass.
pub(super) fn make_serial_port(port: &Descriptor) -> Result<(), Error> {
    change(port, |attributes| {
        attributes.input_modes = InputModes::IGNBRK;
        attributes.output_modes = OutputModes::empty();
        attributes.local_modes = LocalModes::empty();
        attributes.control_modes |= ControlModes::CREAD;
        attributes.special_codes[SpecialCodeIndex::VMIN] = 1;
        attributes.special_codes[SpecialCodeIndex::VTIME] = 0;
    })
}

fn mode(attributes: &Termios) -> Value {
    let modes = attributes.control_modes;
    let parity = PARITIES.iter().find(|(_, bits)| modes & PARITY == *bits).map_or("n", |(name, _)| name);
    let size = SIZES.iter().position(|&size| modes & ControlModes::CSIZE == size).map_or(8, |index| index + 5);
    let stop_bits = 1 + u8::from(modes.contains(ControlModes::CSTOPB));
    format!("{},{parity},{size},{stop_bits}", attributes.output_speed()).into()
}

fn flow_chars(attributes: &Termios) -> Value {
    FLOW_CHARS.into_iter().map(|index| Value::byte_array(vec![attributes.special_codes[index]])).collect()
}

pub(super) fn options(port: &Descriptor) -> Result<Vec<Value>, Error> {
    let attributes = attributes(port)?;
    Ok(vec!["-mode".into(), mode(&attributes), "-xchar".into(), flow_chars(&attributes)])
}

pub(super) fn option(port: &Descriptor, name: &Value) -> Result<Value, Error> {
    if abbreviates(name, "-mode") {
        Ok(mode(&attributes(port)?))
    } else if abbreviates(name, "-xchar") {
        Ok(flow_chars(&attributes(port)?))
    } else if abbreviates(name, "-queue") {
        Ok(format!("{} {}", control(port, libc::FIONREAD, 0), control(port, libc::TIOCOUTQ, 0)).into())
    } else if abbreviates(name, "-ttystatus") {
        let status = control(port, libc::TIOCMGET, 0);
        let lines =
            [("CTS", libc::TIOCM_CTS), ("DSR", libc::TIOCM_DSR), ("RING", libc::TIOCM_RNG), ("DCD", libc::TIOCM_CD)];
        Ok(lines.into_iter().flat_map(|(name, bit)| [Value::from(name), Value::from(status & bit != 0)]).collect())
    } else {
        Err(bad_option(name, &["mode", "queue", "ttystatus", "xchar"]))
    }
}

fn bad_value(message: impl Into<Value>) -> Error {
    Error::new(message).with_code(["TCL", "OPERATION", "FCONFIGURE", "VALUE"])
}

pub(super) fn set_option(port: &Descriptor, name: &Value, value: &Value) -> Result<(), Error> {
    if abbreviates(name, "-mode") {
        set_mode(port, &value.to_string())
    } else if abbreviates(name, "-handshake") {
        set_handshake(port, &value.to_string().to_ascii_lowercase())
    } else if abbreviates(name, "-xchar") {
        let chars = value.as_list()?;
        if chars.len() != 2 {
            return Err(bad_value("bad value for -xchar: should be a list of two elements"));
        }
        change(port, |attributes| {
            for (index, char) in FLOW_CHARS.into_iter().zip(chars.iter()) {
                attributes.special_codes[index] = text::units(char.bytes()).next().unwrap_or(0) as u8;
            }
        })
    } else if abbreviates(name, "-timeout") {
        let milliseconds = value.as_i32()?;
        let tenths = if milliseconds == 0 { 0 } else { (milliseconds.saturating_add(50) / 100).clamp(1, 255) };
        change(port, |attributes| {
            attributes.special_codes[SpecialCodeIndex::VMIN] = 0;
            attributes.special_codes[SpecialCodeIndex::VTIME] = tenths as u8;
        })
    } else if abbreviates(name, "-ttycontrol") {
        set_signals(port, &value.as_list()?)
    } else {
        Err(bad_option(name, &["mode", "handshake", "timeout", "ttycontrol", "xchar"]))
    }
}

fn set_mode(port: &Descriptor, mode: &str) -> Result<(), Error> {
    let bad =
        |problem: &str| Error::new(format!("bad value for -mode{problem}")).with_code(["TCL", "VALUE", "SERIALMODE"]);
    let malformed = || bad(": should be baud,parity,data,stop");
    let number = |field: &str| field.trim_start().parse::<i64>().map_err(|_| malformed());
    let [speed, parity, size, stop_bits] = mode.split(',').collect::<Vec<_>>()[..] else {
        return Err(malformed());
    };
    let (speed, size, stop_bits) = (number(speed)?, number(size)?, number(stop_bits)?);
    let parity = PARITIES.iter().find(|(name, _)| *name == parity);
    let (_, parity) = parity.ok_or_else(|| bad(" parity: should be n, o, e, m, or s"))?;
    if !(5..=8).contains(&size) {
        return Err(bad(" data: should be 5, 6, 7, or 8"));
    }
    if !(0..=2).contains(&stop_bits) {
        return Err(bad(" stop: should be 1 or 2"));
    }
    let speed = SPEEDS.into_iter().min_by_key(|&known| speed.abs_diff(known.into())).unwrap_or(0);
    let mut is_accepted = true;
    change(port, |attributes| {
        attributes.control_modes -= PARITY | ControlModes::CSIZE;
        attributes.control_modes |= *parity | SIZES[size as usize - 5];
        attributes.control_modes.set(ControlModes::CSTOPB, stop_bits == 2);
        is_accepted = attributes.set_speed(speed).is_ok();
    })?;
    if is_accepted { Ok(()) } else { Err(Errno::EINVAL.error("couldn't set serial port speed")) }
}

fn set_handshake(port: &Descriptor, handshake: &str) -> Result<(), Error> {
    let (by_chars, by_lines) =
        match ["none", "xonxoff", "rtscts", "dtrdsr"].iter().position(|name| name.starts_with(handshake)) {
            Some(0) => (false, false),
            Some(1) => (true, false),
            Some(2) => (false, true),
            Some(_) => {
                return Err(
                    Error::new("-handshake DTRDSR not supported for this platform").with_code(["TCL", "UNSUPPORTED"])
                );
            }
            None => {
                return Err(bad_value("bad value for -handshake: must be one of xonxoff, rtscts, dtrdsr or none"));
            }
        };
    change(port, |attributes| {
        attributes.input_modes.set(InputModes::IXON | InputModes::IXOFF | InputModes::IXANY, by_chars);
        attributes.control_modes.set(ControlModes::CRTSCTS, by_lines);
    })
}

fn set_signals(port: &Descriptor, pairs: &[Value]) -> Result<(), Error> {
    let (pairs, []) = pairs.as_chunks() else {
        return Err(bad_value("bad value for -ttycontrol: should be a list of signal,value pairs"));
    };
    for [signal, level] in pairs {
        let is_high = level.as_bool()?;
        let word = signal.to_string().to_ascii_uppercase();
        let set_line = if is_high { libc::TIOCMBIS } else { libc::TIOCMBIC };
        match ["DTR", "RTS", "BREAK"].iter().position(|name| name.starts_with(&word)) {
            Some(0) => control(port, set_line, libc::TIOCM_DTR),
            Some(1) => control(port, set_line, libc::TIOCM_RTS),
            Some(_) => control(port, if is_high { libc::TIOCSBRK } else { libc::TIOCCBRK }, 0),
            None => {
                return Err(bad_value(format!("bad signal \"{signal}\" for -ttycontrol: must be DTR, RTS or BREAK")));
            }
        };
    }
    Ok(())
}
