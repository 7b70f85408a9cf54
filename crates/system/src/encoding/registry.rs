//! The process's encodings by name, the system encoding, and the search path for `.enc` files.

use std::ffi::{CStr, CString};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pinion_value::{Error, Value};

use super::{Encoding, builtin, file};

struct Registry {
    loaded: Vec<Encoding>,
    system: Option<Encoding>,
    /// A list of directories, as text.
    search_path: Vec<u8>,
}

fn registry() -> MutexGuard<'static, Registry> {
    static REGISTRY: Mutex<Registry> =
        Mutex::new(Registry { loaded: Vec::new(), system: None, search_path: Vec::new() });
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Finds an encoding among those in use, then on the search path, then among those built in.
pub fn find(name: &[u8]) -> Result<Encoding, Error> {
    if let Some(loaded) = registry().loaded.iter().find(|loaded| loaded.name().as_bytes() == name) {
        return Ok(loaded.clone());
    }
    let name = &*String::from_utf8_lossy(name);
    let failure =
        |problem: &str| Error::new(format!("{problem} \"{name}\"")).with_code(["TCL", "LOOKUP", "ENCODING", name]);
    let encoding = if let Some(encoding) = builtin::fundamental(name) {
        encoding
    } else if let Some(text) = file::read(name) {
        file::parse(name, &text).ok_or_else(|| failure("invalid encoding file"))?
    } else {
        builtin::load(name).ok_or_else(|| failure("unknown encoding"))?
    };
    register(encoding.clone());
    Ok(encoding)
}

/// Makes an encoding known by its name, in place of any other.
pub fn register(encoding: Encoding) {
    let mut registry = registry();
    let replaced = registry.loaded.iter().position(|loaded| loaded.name() == encoding.name());
    let replaced = replaced.map(|index| registry.loaded.remove(index));
    registry.loaded.push(encoding);
    // Dropping a codec may call C code that comes back here.
    drop((registry, replaced));
}

/// Forgets the name of an encoding. Its holders can still use it.
pub fn unregister(encoding: &Encoding) {
    registry().loaded.retain(|loaded| loaded != encoding);
}

/// The names of all encodings that are in use or could be loaded.
pub fn names() -> Vec<String> {
    let mut names: Vec<String> = builtin::names().map(String::from).chain(file::names()).collect();
    names.extend(registry().loaded.iter().map(|loaded| loaded.name().to_owned()));
    names.sort_unstable();
    names.dedup();
    names
}

/// The encoding of file names and the environment, and the default for channels.
pub fn system() -> Encoding {
    if let Some(system) = &registry().system {
        return system.clone();
    }
    // The search path needs a system encoding, so there is a provisional one while it is consulted.
    set_system(Encoding::utf8());
    let name = name_from_environment();
    let encoding = find(name.as_bytes()).unwrap_or_else(|_| Encoding::latin1());
    set_system(encoding.clone());
    encoding
}

pub fn set_system(encoding: Encoding) {
    let _previous = registry().system.replace(encoding);
}

/// The list of directories that hold the user's `.enc` files.
pub fn search_path() -> Value {
    Value::from(&registry().search_path[..])
}

/// Fails if `directories` is not a list.
pub fn set_search_path(directories: &Value) -> Result<(), Error> {
    directories.as_list()?;
    registry().search_path = directories.bytes().to_vec();
    Ok(())
}

/// The name of the encoding that the locale asks for.
pub fn name_from_environment() -> String {
    let settings = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(|name| std::env::var(name).ok());
    let locale = { settings }.find(|locale| !locale.is_empty()).unwrap_or_default();
    let unmodified = locale.split('@').next().unwrap_or_default();
    let codeset = match unmodified.split_once('.') {
        Some((_, codeset)) => codeset.to_owned(),
        None => installed_codeset(&locale).unwrap_or(locale),
    };
    let codeset = codeset.to_ascii_lowercase();
    let name = match &*codeset {
        "utf-8" | "utf8" => return "utf-8".into(),
        "" | "c" | "posix" | "ansi_x3.4-1968" => return "iso8859-1".into(),
        "eucjp" | "ujis" | "ja" | "ja_jp" | "japan" | "japanese" => "euc-jp".into(),
        "sjis" | "mscode" | "shift_jis" => "shiftjis".into(),
        "jis" | "iso-2022-jp" => "iso2022-jp".into(),
        "euckr" | "ko" | "ko_kr" | "korean" => "euc-kr".into(),
        "euccn" | "gb2312" => "euc-cn".into(),
        "gbk" | "zh" => "cp936".into(),
        "ru" | "ru_ru" | "ru_su" => "iso8859-5".into(),
        "zh_tw" => "big5".into(),
        other => other.replace("iso-8859", "iso8859").replace("ansi-", "cp").replace("ibm", "cp"),
    };
    if find(name.as_bytes()).is_ok() { name } else { "iso8859-1".into() }
}

/// Asks the C library for the character set of a locale, without making that the process's locale.
#[cold]
fn installed_codeset(locale: &str) -> Option<String> {
    let name = CString::new(locale).ok().filter(|name| !name.is_empty())?;
    // SAFETY: the name is terminated, and the locale is freed only after its text has been copied.
    unsafe {
        let handle = libc::newlocale(libc::LC_CTYPE_MASK, name.as_ptr(), std::ptr::null_mut());
        if handle.is_null() {
            return None;
        }
        let codeset = CStr::from_ptr(libc::nl_langinfo_l(libc::CODESET, handle)).to_string_lossy().into_owned();
        libc::freelocale(handle);
        Some(codeset)
    }
}
