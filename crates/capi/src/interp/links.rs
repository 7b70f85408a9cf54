//! `Tcl_LinkVar`: a Tcl variable that stands for a C one, by way of a trace.

use std::cell::Cell;
use std::rc::Rc;

use pinion_interp::variable::{VarEvent, VarOps, VarTrace, VarWatcher};
use pinion_interp::{Exception, Interp, TclResult, VarName, message};
use pinion_value::Value;

use super::GLOBAL_ONLY;
use super::variables::text_name;
use crate::boundary::{Pointer, c_text};
use crate::utility::memory::{allocate_text, free};

const READ_ONLY: i32 = 0x80;

#[derive(Clone, Copy)]
enum Kind {
    Integer { name: &'static str, size: usize, is_signed: bool },
    Double,
    Float,
    Boolean,
    String,
}

impl Kind {
    fn from_code(code: i32) -> Option<Kind> {
        let integer = |name, size, is_signed| Kind::Integer { name, size, is_signed };
        Some(match code {
            1 => integer("integer", 4, true),
            2 => Kind::Double,
            3 => Kind::Boolean,
            4 => Kind::String,
            5 => integer("integer", 8, true),
            6 => integer("char", 1, true),
            7 => integer("unsigned char", 1, false),
            8 => integer("short", 2, true),
            9 => integer("unsigned short", 2, false),
            10 => integer("unsigned int", 4, false),
            11 => integer("long", 8, true),
            12 => integer("unsigned long", 8, false),
            13 => Kind::Float,
            // Tcl reads and writes this one as if it were signed.
            14 => integer("unsigned wide int", 8, true),
            _ => return None,
        })
    }

    fn size(self) -> usize {
        match self {
            Kind::Integer { size, .. } => size,
            Kind::Float | Kind::Boolean => 4,
            Kind::Double | Kind::String => 8,
        }
    }

    fn decode(self, bits: u64) -> Value {
        match self {
            Kind::Integer { size, is_signed: true, .. } => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)).into(),
            Kind::Integer { .. } => (bits as i64).into(),
            Kind::Double => f64::from_bits(bits).into(),
            Kind::Float => f64::from(f32::from_bits(bits as u32)).into(),
            Kind::Boolean => (bits != 0).into(),
            Kind::String if bits == 0 => "NULL".into(),
            // SAFETY: a linked string is null or terminated.
            Kind::String => unsafe { c_text(bits as *const u8) }.into(),
        }
    }

    /// The C form of `value`, or else the name of what it should have been.
    fn encode(self, value: &Value) -> Result<u64, &'static str> {
        match self {
            Kind::Integer { name, size, is_signed } => {
                let is_wide = size == 8 || (size == 4 && !is_signed);
                let int = if is_wide { value.as_int() } else { value.as_i32().map(i64::from) };
                let int = int.ok().or_else(|| unfinished_integer(value.bytes())).ok_or(name)?;
                let stored = self.decode(int as u64 & (u64::MAX >> (64 - 8 * size)));
                let fits = (is_signed || int >= 0) && stored.known_int() == Some(int);
                if fits { Ok(int as u64) } else { Err(name) }
            }
            Kind::Double => real(value).map(f64::to_bits).ok_or("real"),
            Kind::Float => real(value)
                .filter(|real| real.abs() <= f32::MAX.into())
                .map(|real| (real as f32).to_bits().into())
                .ok_or("float"),
            Kind::Boolean => value.as_bool().map(u64::from).map_err(|_| "boolean"),
            Kind::String => Ok(allocate_text(value.bytes()) as u64),
        }
    }
}

/// What an entry widget holds while a number is being typed.
fn unfinished_integer(text: &[u8]) -> Option<i64> {
    match text {
        b"+" => Some(1),
        b"" | b"-" | [b'0', b'x' | b'X' | b'b' | b'B' | b'o' | b'O'] => Some(0),
        _ => None,
    }
}

fn real(value: &Value) -> Option<f64> {
    value.as_double().ok().or_else(|| match value.bytes() {
        b"." => Some(0.0),
        [mantissa @ .., b'e' | b'E'] | [mantissa @ .., b'e' | b'E', b'+' | b'-'] => {
            Value::from(mantissa).as_double().ok()
        }
        text => unfinished_integer(text).map(|int| int as f64),
    })
}

struct Link {
    name: VarName,
    address: Pointer,
    kind: Kind,
    is_read_only: bool,
    /// The C variable when it was last in step, so that a script's own spelling of that value can stay.
    known_bits: Cell<u64>,
    is_updating: Cell<bool>,
}

impl Link {
    fn load(&self) -> u64 {
        // SAFETY: the C variable has this size, and lives until it is unlinked.
        unsafe {
            match self.kind.size() {
                1 => self.address.cast::<u8>().read().into(),
                2 => self.address.cast::<u16>().read_unaligned().into(),
                4 => self.address.cast::<u32>().read_unaligned().into(),
                _ => self.address.cast::<u64>().read_unaligned(),
            }
        }
    }

    fn store(&self, bits: u64) {
        // SAFETY: as in `load`. A linked string is null or from `Tcl_Alloc`.
        unsafe {
            if matches!(self.kind, Kind::String) {
                free(self.load() as *mut u8);
            }
            self.address.cast::<u8>().copy_from(bits.to_le_bytes().as_ptr(), self.kind.size());
        }
        self.known_bits.set(self.load());
    }

    fn publish(&self, interp: &Interp) -> TclResult<()> {
        self.known_bits.set(self.load());
        interp.write(&self.name, self.kind.decode(self.known_bits.get())).map(drop)
    }

    fn attach(self: Rc<Self>, interp: &Interp) -> TclResult<()> {
        self.publish(interp)?;
        interp.trace_var(self.name.clone(), VarOps::READ | VarOps::WRITE | VarOps::UNSET, Watcher(self)).map(drop)
    }

    fn accept(&self, interp: &Interp) -> Result<(), Value> {
        if self.is_read_only {
            return Err("linked variable is read-only".into());
        }
        let value = interp.read(&self.name).map_err(|_| "internal error: linked variable couldn't be read")?;
        self.kind
            .encode(&value)
            .map(|bits| self.store(bits))
            .map_err(|kind| message!("variable must have ", kind, " value"))
    }
}

struct Watcher(Rc<Link>);

impl VarWatcher for Watcher {
    fn notify(&self, interp: &Interp, event: &VarEvent) -> TclResult<()> {
        let link = &self.0;
        match event.op {
            VarOps::UNSET if event.is_last && !interp.is_deleted() => Rc::clone(link).attach(interp),
            _ if link.is_updating.get() => Ok(()),
            VarOps::READ if matches!(link.kind, Kind::String) || link.load() != link.known_bits.get() => {
                link.publish(interp)
            }
            VarOps::WRITE => {
                link.accept(interp).or_else(|complaint| link.publish(interp).and(Err(Exception::error(complaint))))
            }
            _ => Ok(()),
        }
    }
}

fn find(interp: &Interp, name: &VarName) -> Option<Rc<Link>> {
    interp
        .find_var(name)?
        .traces()
        .iter()
        .find_map(|trace| trace.watcher::<Watcher>().map(|watcher| Rc::clone(&watcher.0)))
}

pub fn Tcl_LinkVar(interp: &Interp, text: &[u8], address: Pointer, code: i32) -> TclResult<()> {
    let name = text_name(text, None, GLOBAL_ONLY);
    if find(interp, &name).is_some() {
        return Err(Exception::error(message!("variable '", text, "' is already linked")));
    }
    let kind = Kind::from_code(code & !READ_ONLY).ok_or_else(|| Exception::error("bad linked variable type"))?;
    let is_read_only = code & READ_ONLY != 0;
    Rc::new(Link { name, address, kind, is_read_only, known_bits: Cell::new(0), is_updating: Cell::new(false) })
        .attach(interp)
}

pub fn Tcl_UnlinkVar(interp: &Interp, name: &[u8]) {
    interp.untrace_var(text_name(name, None, GLOBAL_ONLY), |trace: &Rc<VarTrace>| trace.watcher::<Watcher>().is_some());
}

pub fn Tcl_UpdateLinkedVar(interp: &Interp, name: &[u8]) {
    if let Some(link) = find(interp, &text_name(name, None, GLOBAL_ONLY)) {
        let was_updating = link.is_updating.replace(true);
        _ = link.publish(interp);
        link.is_updating.set(was_updating);
    }
}
