//! `load`, `unload` and `info loaded`: extensions, which the process opens once and each interpreter initialises.

pub mod library;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};

use pinion_interp::{Builtin, Exception, Interp, TclResult, message};
use pinion_value::Value;
use pinion_value::text::{self, unicode};

use crate::boundary::{FromC, Pointer};
use crate::interp::Handle;
use crate::utility::sync::locked;
use crate::utility::utf::map_case;
use library::Library;

const LOAD_USAGE: &str = "?-global? ?-lazy? ?--? fileName ?packageName? ?interp?";
const UNLOAD_USAGE: &str = "?-switch ...? fileName ?packageName? ?interp?";

const COMMANDS: &[Builtin] = &[
    Builtin::new("load", LOAD_USAGE, load).unchecked().unsafe_command(),
    Builtin::new("unload", UNLOAD_USAGE, unload).unchecked().unsafe_command(),
];

const INFO: &[Builtin] = &[Builtin::new("loaded", "?interp?", loaded)];

pub fn install(interp: &Interp) {
    interp.define_builtins("::", COMMANDS);
    interp.define_builtins("::tcl::info", INFO);
    interp.add_subcommand("info", "loaded", "::tcl::info::loaded");
}

type InitProc = Option<extern "C" fn(Pointer) -> i32>;
type UnloadProc = Option<extern "C" fn(Pointer, i32) -> i32>;

struct Extension {
    /// Empty for one that is linked into the program.
    file: Vec<u8>,
    prefix: Vec<u8>,
    library: Mutex<Option<Library>>,
    /// For a trusted interpreter, and for a safe one.
    init: [InitProc; 2],
    unload: [UnloadProc; 2],
    /// How many interpreters have loaded it and not unloaded it.
    users: AtomicUsize,
}

/// The process's extensions, oldest first.
fn opened() -> MutexGuard<'static, Vec<Arc<Extension>>> {
    static OPENED: Mutex<Vec<Arc<Extension>>> = Mutex::new(Vec::new());
    locked(&OPENED)
}

/// An interpreter's extensions, oldest first.
#[derive(Default)]
struct Loaded(RefCell<Vec<Arc<Extension>>>);

fn has_loaded(interp: &Interp, extension: &Arc<Extension>) -> bool {
    interp.extension::<Loaded>().0.borrow().iter().any(|other| Arc::ptr_eq(other, extension))
}

fn note_loaded(interp: &Interp, extension: Arc<Extension>) {
    extension.users.fetch_add(1, Relaxed);
    interp.extension::<Loaded>().0.borrow_mut().push(extension);
}

/// The `fileName ?packageName? ?interp?` of either command.
struct Request<'a> {
    operation: &'static str,
    file: &'a Value,
    prefix: &'a [u8],
    target: Rc<Interp>,
}

impl<'a> Request<'a> {
    fn new(interp: &Interp, operation: &'static str, words: &'a [Value]) -> TclResult<Self> {
        let target = interp.descendant(words.get(2).unwrap_or(&Value::empty()))?;
        let request = Request { operation, file: &words[0], prefix: words.get(1).map_or(b"", Value::bytes), target };
        if request.file.is_empty() && request.prefix.is_empty() {
            return Err(request.refusal("must specify either file name or package name".into(), "NOLIBRARY"));
        }
        Ok(request)
    }

    fn refusal(&self, message: Value, reason: &str) -> Exception {
        Exception::error(message).with_code(["TCL", "OPERATION", self.operation, reason])
    }

    fn names(&self, extension: &Extension) -> bool {
        unicode::compare_nocase(self.prefix, &extension.prefix).is_eq()
    }

    /// The extension with this file and prefix. Without a file, one that is linked into the program comes first.
    fn find(&self) -> Option<Arc<Extension>> {
        let opened = opened();
        let is_exact = |extension: &&Arc<Extension>| {
            *self.file == *extension.file && (self.prefix.is_empty() || self.names(extension))
        };
        let any_file = || opened.iter().find(|extension| self.file.is_empty() && self.names(extension));
        opened.iter().rfind(is_exact).or_else(any_file).cloned()
    }

    /// The prefix in title case. If none was given, it is the letters that start the file's name, after any `lib`.
    fn symbol_prefix(&self) -> TclResult<Vec<u8>> {
        let name = self.file.bytes().rsplit(|&byte| byte == b'/').next().unwrap_or_default();
        let name = name.strip_prefix(b"lib").unwrap_or(name);
        let letters = text::units(name).take_while(|&unit| unicode::is_alpha(unit) || unit == u16::from(b'_')).count();
        let prefix = if self.prefix.is_empty() { &name[..text::offset(name, letters)] } else { self.prefix };
        if prefix.is_empty() {
            return Err(self.refusal(message!("couldn't figure out package name for ", self.file), "WHATPACKAGE"));
        }
        Ok(map_case(prefix, unicode::to_title, unicode::to_lower))
    }

    fn open(&self, interp: &Interp, flags: i32) -> TclResult<Arc<Extension>> {
        if self.file.is_empty() {
            return Err(self.refusal(message!("package \"", self.prefix, "\" isn't loaded statically"), "NOTSTATIC"));
        }
        if let Some(other) = opened().iter().find(|other| *self.file == *other.file) {
            let message =
                message!("file \"", self.file, "\" is already loaded for package \"", &other.prefix[..], "\"");
            return Err(self.refusal(message, "SPLITPERSONALITY"));
        }
        let (prefix, library) = (self.symbol_prefix()?, Library::open(Some(interp), self.file, flags)?);
        let symbol = |suffix: &str| library.symbol(&[&prefix, suffix.as_bytes()].concat());
        if let Err(error) = symbol("_Init") {
            library.close();
            return Err(error);
        }
        let address = |suffix| symbol(suffix).unwrap_or_default();
        // SAFETY: the manual of `load` gives the functions with these names their types.
        let (init, unload) = unsafe {
            (
                ["_Init", "_SafeInit"].map(|suffix| InitProc::from_c(address(suffix))),
                ["_Unload", "_SafeUnload"].map(|suffix| UnloadProc::from_c(address(suffix))),
            )
        };
        let extension = Arc::new(Extension {
            file: self.file.bytes().to_vec(),
            prefix,
            library: Some(library).into(),
            init,
            unload,
            users: 0.into(),
        });
        opened().push(Arc::clone(&extension));
        Ok(extension)
    }
}

fn load(interp: &Interp, words: &[Value]) -> TclResult {
    let (mut rest, mut flags) = (&words[1..], 0);
    while let [option, after @ ..] = rest
        && !after.is_empty()
        && option.bytes().starts_with(b"-")
    {
        rest = after;
        match option.as_option(&[("-global", library::GLOBAL), ("-lazy", library::LAZY), ("--", 0)], "option")? {
            0 => break,
            flag => flags |= flag,
        }
    }
    if !(1..=3).contains(&rest.len()) {
        return Err(Exception::usage(&words[..1], LOAD_USAGE));
    }
    let request = Request::new(interp, "LOAD", rest)?;
    let extension = request.find().map_or_else(|| request.open(interp, flags), Ok)?;
    if has_loaded(&request.target, &extension) {
        return Ok(Value::empty());
    }
    let (handle, prefix) = (Handle::of(&request.target), &extension.prefix[..]);
    let init = extension.init[usize::from(handle.is_safe())].ok_or_else(|| match handle.is_safe() {
        true => request
            .refusal(message!("can't use package in a safe interpreter: no ", prefix, "_SafeInit procedure"), "UNSAFE"),
        false => request
            .refusal(message!("can't attach package to interpreter: no ", prefix, "_Init procedure"), "ENTRYPOINT"),
    })?;
    let result = handle.call(|| init(handle.pointer()))?;
    note_loaded(handle, extension);
    Ok(if std::ptr::eq(interp, &*request.target) { result } else { Value::empty() })
}

fn unload(interp: &Interp, words: &[Value]) -> TclResult {
    let (mut rest, mut complains, mut keeps_library) = (&words[1..], true, false);
    while let [option, after @ ..] = rest
        && option.bytes().starts_with(b"-")
    {
        rest = after;
        match option.as_choice(&["-nocomplain", "-keeplibrary", "--"], "option")? {
            0 => complains = false,
            1 => keeps_library = true,
            _ => break,
        }
    }
    if !(1..=3).contains(&rest.len()) {
        return Err(Exception::usage(&words[..1], UNLOAD_USAGE));
    }
    match Request::new(interp, "UNLOAD", rest).and_then(|request| detach(&request, keeps_library)) {
        Err(error) if complains => Err(error),
        _ => Ok(Value::empty()),
    }
}

fn detach(request: &Request, keeps_library: bool) -> TclResult<()> {
    const FROM_INTERPRETER: i32 = 1;
    const FROM_PROCESS: i32 = 2;

    if request.file.is_empty() {
        let message = message!("package \"", request.prefix, "\" is loaded statically and cannot be unloaded");
        return Err(request.refusal(message, "STATIC"));
    }
    let refusal = |problem: &str, reason| request.refusal(message!("file \"", request.file, "\" ", problem), reason);
    let extension = request.find().ok_or_else(|| refusal("has never been loaded", "NEVERLOADED"))?;
    if !has_loaded(&request.target, &extension) {
        return Err(refusal("has never been loaded in this interpreter", "NEVERLOADED"));
    }
    let handle = Handle::of(&request.target);
    let unload = extension.unload[usize::from(handle.is_safe())].ok_or_else(|| {
        refusal(
            &format!("cannot be unloaded under a {} interpreter", if handle.is_safe() { "safe" } else { "trusted" }),
            "CANNOT",
        )
    })?;
    let is_last = !keeps_library && extension.users.load(Relaxed) == 1;
    handle.call(|| unload(handle.pointer(), if is_last { FROM_PROCESS } else { FROM_INTERPRETER }))?;
    handle.extension::<Loaded>().0.borrow_mut().retain(|other| !Arc::ptr_eq(other, &extension));
    if extension.users.fetch_sub(1, Relaxed) == 1 && is_last {
        opened().retain(|other| !Arc::ptr_eq(other, &extension));
        locked(&extension.library).take().into_iter().for_each(Library::close);
    }
    Ok(())
}

fn loaded(interp: &Interp, words: &[Value]) -> TclResult {
    let extensions = match words.get(1) {
        Some(path) => interp.descendant(path)?.extension::<Loaded>().0.borrow().clone(),
        None => opened().clone(),
    };
    Ok(extensions.iter().rev().map(|extension| Value::list([&extension.file[..], &extension.prefix])).collect())
}

/// An interpreter, if there is one, has already been initialised by the caller.
pub fn Tcl_StaticPackage(interp: Option<&Interp>, prefix: &[u8], init: InitProc, safe_init: InitProc) {
    let (init, addresses) =
        ([init, safe_init], |procedures: [InitProc; 2]| procedures.map(|init| init.map(|init| init as usize)));
    let known =
        opened().iter().find(|known| known.prefix == prefix && addresses(known.init) == addresses(init)).cloned();
    let extension = known.unwrap_or_else(|| {
        let new = Arc::new(Extension {
            file: Vec::new(),
            prefix: prefix.to_vec(),
            library: None.into(),
            init,
            unload: [None; 2],
            users: 0.into(),
        });
        opened().push(Arc::clone(&new));
        new
    });
    if let Some(interp) = interp.filter(|interp| !has_loaded(interp, &extension)) {
        note_loaded(interp, extension);
    }
}
