//! `Tcl_ParseArgsObjv`: command-line options, described by a C table.

use std::fmt::Write;

use pinion_value::{Error, Value};

use super::string::Tcl_GetString;
use crate::boundary::{ClientData, FromC, Held, IntoC, Out, Pointer, TCL_ERROR, TCL_OK, c_text};
use crate::utility::memory::allocate_items;

const CONSTANT: i32 = 15;
const INT: i32 = 16;
const STRING: i32 = 17;
const REST: i32 = 18;
const FLOAT: i32 = 19;
const FUNCTION: i32 = 20;
const GENERAL_FUNCTION: i32 = 21;
const HELP: i32 = 22;
const END: i32 = 23;

/// `Tcl_ArgvInfo`. Its kind says what `source` and `destination` are.
#[repr(C)]
pub struct Entry {
    kind: i32,
    key: *const u8,
    source: Pointer,
    destination: Pointer,
    help: *const u8,
    data: ClientData,
}

/// `None` when a callback has left its own message.
type Failure = Option<Error>;

fn failure(message: String) -> Failure {
    Some(Error::new(message))
}

fn shown(text: *const u8) -> String {
    // SAFETY: every string of an entry is null or terminated.
    String::from_utf8_lossy(unsafe { c_text(text) }).into_owned()
}

impl Entry {
    fn destination<T>(&self) -> Out<T> {
        // SAFETY: callers choose `T` by the entry's kind.
        unsafe { Out::from_c(self.destination) }
    }

    /// Acts on the option that `word` names, and returns how many of the `rest` that used.
    fn apply(&self, interp: Pointer, word: &Value, rest: &[Value]) -> Result<usize, Failure> {
        let argument =
            || rest.first().ok_or_else(|| failure(format!("\"{word}\" option requires an additional argument")));
        let expected = |what: &str, kind: &str| {
            let message = format!("expected {what} argument for \"{}\" but got \"{}\"", shown(self.key), rest[0]);
            Error::new(message).with_code(["TCL", "VALUE", kind])
        };
        match self.kind {
            CONSTANT => {
                self.destination().set(self.source.addr() as i32);
                return Ok(0);
            }
            INT => self.destination().set(argument()?.as_i32().map_err(|_| expected("integer", "INTEGER"))?),
            FLOAT => self.destination().set(argument()?.as_double().map_err(|_| expected("floating-point", "NUMBER"))?),
            STRING => self.destination().set(argument()?.obj().map_or(std::ptr::null(), Tcl_GetString)),
            FUNCTION => {
                // SAFETY: this kind's source is such a function.
                let handle = unsafe { <extern "C" fn(ClientData, Held, Pointer) -> i32>::from_c(self.source) };
                let is_used = handle(self.data, rest.first().map_or(Held::NULL, Held::of), self.destination) != 0;
                return Ok(rest.len().min(is_used.into()));
            }
            GENERAL_FUNCTION => {
                // SAFETY: this kind's source is such a function.
                let handle = unsafe {
                    <extern "C" fn(ClientData, Pointer, i32, *const Value, Pointer) -> i32>::from_c(self.source)
                };
                let used = handle(self.data, interp, rest.len() as i32, rest.as_ptr(), self.destination);
                return usize::try_from(used).map(|used| used.min(rest.len())).map_err(|_| None);
            }
            kind => return Err(failure(format!("bad argument type {kind} in Tcl_ArgvInfo"))),
        }
        Ok(1)
    }
}

fn usage(table: &[Entry]) -> String {
    let width = table.iter().map(|entry| shown(entry.key).len()).fold(4, usize::max);
    let mut usage = "Command-specific options:".to_owned();
    for entry in table {
        if entry.key.is_null() {
            _ = write!(usage, "\n{}", shown(entry.help));
            continue;
        }
        _ = write!(usage, "\n {:1$}", shown(entry.key) + ":", width + 2);
        usage += &shown(entry.help);
        let default = match entry.kind {
            INT => entry.destination::<i32>().get().to_string(),
            FLOAT => super::printf::format("%g".as_bytes(), &[entry.destination::<f64>().get().into()]).to_string(),
            STRING if !entry.destination::<*const u8>().get().is_null() => {
                format!("\"{}\"", shown(entry.destination().get()))
            }
            _ => continue,
        };
        _ = write!(usage, "\n\t\tDefault value: {default}");
    }
    usage
}

fn find<'a>(table: &'a [Entry], word: &Value) -> Result<Option<&'a Entry>, Failure> {
    let (word, mut found) = (word.to_string(), None);
    for entry in table.iter().filter(|entry| word.len() > 1 && shown(entry.key).starts_with(&word)) {
        if shown(entry.key) == word {
            return Ok(Some(entry));
        } else if found.replace(entry).is_some() {
            return Err(failure(format!("ambiguous option \"{word}\"")));
        }
    }
    Ok(found)
}

/// Returns the words that are not options, starting with the command's name.
fn parse(interp: Pointer, table: &[Entry], words: &[Value], allows_others: bool) -> Result<Vec<Held>, Failure> {
    let (name, mut rest) = words.split_at(words.len().min(1));
    let mut others: Vec<_> = name.iter().map(Held::of).collect();
    while let Some((word, after)) = rest.split_first() {
        rest = after;
        match find(table, word)? {
            None if allows_others => others.push(Held::of(word)),
            None => return Err(failure(format!("unrecognized argument \"{word}\""))),
            Some(Entry { kind: HELP, .. }) => return Err(failure(usage(table))),
            Some(entry @ Entry { kind: REST, .. }) => {
                entry.destination().set(others.len() as i32);
                break;
            }
            Some(entry) => rest = &rest[entry.apply(interp, word, rest)?..],
        }
    }
    others.extend(rest.iter().map(Held::of));
    Ok(others)
}

pub unsafe fn Tcl_ParseArgsObjv(
    interp: Pointer,
    table: *const Entry,
    count: Out<i32>,
    words: Pointer,
    others: Out<*mut Held>,
) -> i32 {
    // SAFETY: the table has an end marker, there are `count` words, and the interpreter is live.
    unsafe {
        let table = std::slice::from_raw_parts(table, (0..).take_while(|&at| (*table.add(at)).kind != END).count());
        match parse(interp, table, FromC::from_c((words, count.get())), others.is_wanted()) {
            Ok(found) if others.is_wanted() => {
                count.set(found.len() as i32);
                others.set(allocate_items(&[&found[..], &[Held::NULL]].concat()));
                TCL_OK
            }
            Ok(_) => TCL_OK,
            Err(Some(error)) => Err::<(), _>(error).into_c(interp),
            Err(None) => TCL_ERROR,
        }
    }
}
