//! An interpreter's packages: which are provided, and how others can be.

mod command;
mod version;

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::ptr;

use pinion_interp::{Exception, Interp, TclResult, Value, message};
use pinion_value::Table;

pub(crate) use command::install;
pub use version::{Requirement, Version};

use crate::PATCH_LEVEL;

#[derive(Clone)]
pub struct Provided {
    pub version: Version,
    /// What a C extension attached, which is usually its stub table.
    pub client_data: *const c_void,
}

#[derive(Default)]
struct Package {
    provided: Option<Provided>,
    /// The scripts of `package ifneeded`, oldest first.
    available: Vec<(Version, Value)>,
    /// The version whose script is running.
    loading: Option<Version>,
}

struct Database {
    packages: RefCell<Table<Package>>,
    unknown_handler: RefCell<Value>,
    prefers_latest: Cell<bool>,
}

impl Default for Database {
    fn default() -> Self {
        let mut packages = Table::new();
        for (name, version) in
            [("Tcl", PATCH_LEVEL), ("tcl::tommath", PATCH_LEVEL), ("TclOO", pinion_oo::VERSION), ("zlib", "2.0.1")]
        {
            let provided =
                Version::parse(&version.into()).ok().map(|version| Provided { version, client_data: ptr::null() });
            packages.insert(&name.into(), Package { provided, ..Package::default() });
        }
        // TclOO is also listed by `package versions`, with a script that has nothing to do.
        if let Some(Package { provided: Some(provided), available, .. }) = packages.get_mut("TclOO") {
            available.push((provided.version.clone(), Value::empty()));
        }
        Self {
            packages: RefCell::new(packages),
            unknown_handler: RefCell::default(),
            prefers_latest: Cell::new(pinion_system::env::get(b"TCL_PKG_PREFER_LATEST").is_some()),
        }
    }
}

impl Database {
    fn edit<T>(&self, name: &Value, change: impl FnOnce(&mut Package) -> T) -> T {
        change(self.packages.borrow_mut().get_or_insert_with(name, Package::default))
    }

    fn look<T>(&self, name: &Value, look: impl FnOnce(&Package) -> Option<T>) -> Option<T> {
        self.packages.borrow().get(name).and_then(look)
    }

    fn provided(&self, name: &Value) -> Option<Provided> {
        self.look(name, |package| package.provided.clone())
    }

    fn best_available(&self, name: &Value, requirements: &[Requirement]) -> Option<(Version, Value)> {
        let is_preferred = |version: &Version| self.prefers_latest.get() || version.is_stable();
        self.look(name, |package| {
            let suitable = package.available.iter().filter(|(version, _)| version.satisfies(requirements));
            suitable
                .max_by(|(left, _), (right, _)| is_preferred(left).cmp(&is_preferred(right)).then(left.compare(right)))
                .cloned()
        })
    }
}

fn failure(message: Value, kind: &str) -> Exception {
    Exception::error(message).with_code(["TCL", "PACKAGE", kind])
}

/// The requirements as messages list them, each after a space.
fn describe(requirements: &[Requirement]) -> String {
    requirements.iter().map(|requirement| format!(" {}", requirement.describe())).collect()
}

pub(crate) fn set_unknown_handler(interp: &Interp, handler: Value) {
    interp.extension::<Database>().unknown_handler.replace(handler);
}

/// Declares a package present. Providing the same version again only replaces its client data, unless that is null.
pub fn provide(interp: &Interp, name: &Value, version: Version, client_data: *const c_void) -> TclResult<()> {
    interp.extension::<Database>().edit(name, |package| {
        let provided = package.provided.get_or_insert_with(|| Provided { version: version.clone(), client_data });
        if provided.version.compare(&version).is_ne() {
            let (old, new) = (provided.version.text(), version.text());
            let message = message!("conflicting versions provided for package \"", name, "\": ", old, ", then ", new);
            return Err(failure(message, "VERSIONCONFLICT"));
        }
        if !client_data.is_null() {
            provided.client_data = client_data;
        }
        Ok(())
    })
}

/// Like [`require`], but loads nothing.
pub fn present(interp: &Interp, name: &Value, requirements: &[Requirement]) -> TclResult<Provided> {
    if interp.extension::<Database>().provided(name).is_some() {
        return require(interp, name, requirements);
    }
    let version = requirements.first().and_then(Requirement::single_version);
    let version = version.map_or_else(Value::empty, |version| message!(" ", version.text()));
    Err(Exception::error(message!("package ", name, version, " is not present")).with_code([
        "TCL".into(),
        "LOOKUP".into(),
        "PACKAGE".into(),
        name.clone(),
    ]))
}

/// Loads a version that meets one of the requirements, unless some version is there already.
pub fn require(interp: &Interp, name: &Value, requirements: &[Requirement]) -> TclResult<Provided> {
    let database = interp.extension::<Database>();
    load_available(interp, &database, name, requirements)?;
    if database.provided(name).is_none() {
        search(interp, &database, name, requirements)?;
        load_available(interp, &database, name, requirements)?;
    }
    let Some(provided) = database.provided(name) else {
        return Err(failure(message!("can't find package ", name, describe(requirements)), "UNFOUND"));
    };
    if !provided.version.satisfies(requirements) {
        let (have, need) = (provided.version.text(), describe(requirements));
        let message = message!("version conflict for package \"", name, "\": have ", have, ", need", need);
        return Err(failure(message, "VERSIONCONFLICT"));
    }
    Ok(provided)
}

/// Runs a script that may only succeed or fail. `context` starts the message for any other completion.
fn run(interp: &Interp, script: &Value, context: &Value) -> TclResult<()> {
    match interp.eval_global(script) {
        Ok(_) => Ok(()),
        Err(error) if error.is_error() => Err(error),
        Err(other) => Err(failure(message!(context, "bad return code: ", other.code().0), "BADRESULT")),
    }
}

fn search(interp: &Interp, database: &Database, name: &Value, requirements: &[Requirement]) -> TclResult<()> {
    let handler = database.unknown_handler.borrow().clone();
    if handler.is_empty() {
        return Ok(());
    }
    let mut arguments = vec![name.clone()];
    arguments.extend(requirements.iter().map(|requirement| requirement.text().clone()));
    if requirements.is_empty() {
        arguments.push("0-".into());
    }
    run(interp, &message!(handler, " ", arguments), &Value::empty())
        .map_err(|error| error.add_info("\n    (\"package unknown\" script)"))
}

fn load_available(interp: &Interp, database: &Database, name: &Value, requirements: &[Requirement]) -> TclResult<()> {
    if database.provided(name).is_some() {
        return Ok(());
    }
    if let Some(loading) = database.look(name, |package| package.loading.clone()) {
        let attempt = message!("attempt to provide ", name, " ", loading.text());
        let message = message!("circular package dependency: ", attempt, " requires ", name, describe(requirements));
        return Err(failure(message, "CIRCULARITY"));
    }
    let Some((version, script)) = database.best_available(name, requirements) else {
        return Ok(());
    };
    let context = message!("attempt to provide package ", name, " ", version.text(), " failed: ");

    database.edit(name, |package| package.loading = Some(version.clone()));
    let outcome = run(interp, &script, &context).and_then(|()| match database.provided(name) {
        None => Err(failure(message!(&context, "no version of package ", name, " provided"), "UNPROVIDED")),
        Some(other) if other.version.compare(&version).is_ne() => {
            let message = message!(&context, "package ", name, " ", other.version.text(), " provided instead");
            Err(failure(message, "WRONGPROVIDE"))
        }
        Some(_) => Ok(()),
    });
    database.edit(name, |package| {
        package.loading = None;
        // A package that failed half way must not pass for loaded.
        package.provided.take_if(|_| outcome.is_err());
    });
    outcome.map_err(|error| {
        error.add_info(message!("\n    (\"package ifneeded ", name, " ", version.text(), "\" script)"))
    })
}
