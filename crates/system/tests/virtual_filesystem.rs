//! A file system registered from outside serves every command on files.

use std::rc::Rc;

use pinion_interp::Interp;
use pinion_system::channel::file::OpenMode;
use pinion_system::channel::{Channel, IoResult};
use pinion_system::fs::{self, Failure, Filesystem, Filter, Stat, path};
use pinion_system::posix::Errno;
use pinion_value::text::glob;
use pinion_value::{Error, Value};

/// Shows the native directory `store` at `mount`, and can neither copy nor rename.
struct Mirror {
    mount: String,
    store: String,
    native: Rc<dyn Filesystem>,
}

impl Mirror {
    fn stored(&self, name: &Value) -> Value {
        fs::normalize(name).unwrap().to_string().replacen(&self.mount, &self.store, 1).into()
    }
}

impl Filesystem for Mirror {
    fn describe(&self, _: &Value) -> Value {
        "mirror".into()
    }

    fn claims(&self, name: &Value) -> bool {
        fs::normalize(name).is_ok_and(|name| name.to_string().starts_with(&self.mount))
    }

    fn stat(&self, name: &Value) -> Result<Stat, Errno> {
        self.native.stat(&self.stored(name))
    }

    fn access(&self, name: &Value, mode: i32) -> Result<(), Errno> {
        self.native.access(&self.stored(name), mode)
    }

    fn open(&self, interp: Option<&Interp>, name: &Value, mode: OpenMode, permissions: u32) -> IoResult<Rc<Channel>> {
        self.native.open(interp, &self.stored(name), mode, permissions)
    }

    fn list(
        &self,
        interp: Option<&Interp>,
        directory: &Value,
        pattern: &[u8],
        filter: Filter,
    ) -> Result<Vec<Value>, Error> {
        let stored = self.native.list(interp, &self.stored(directory), pattern, filter)?;
        stored.iter().map(|name| Ok(path::child(directory.bytes(), path::tail(name.bytes())?.bytes()))).collect()
    }

    fn exists(&self, interp: Option<&Interp>, name: &Value, filter: Filter) -> Result<bool, Error> {
        self.native.exists(interp, &self.stored(name), filter)
    }

    fn mounts(&self, directory: &Value, pattern: &[u8]) -> Vec<Value> {
        let (parent, name) = self.mount.rsplit_once('/').unwrap();
        let is_here = fs::normalize(directory).unwrap() == parent && glob::matches(pattern, name.as_bytes(), false);
        Vec::from_iter(is_here.then(|| self.mount[..].into()))
    }

    fn create_directory(&self, name: &Value) -> Result<(), Errno> {
        self.native.create_directory(&self.stored(name))
    }

    fn remove_directory(&self, name: &Value, recursive: bool) -> Result<(), Failure> {
        self.native.remove_directory(&self.stored(name), recursive)
    }
}

#[test]
fn commands_reach_a_mounted_file_system() {
    let top = format!("{}/mirror-{}", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    std::fs::create_dir_all(format!("{top}/store")).unwrap();
    let top = std::fs::canonicalize(top).unwrap().display().to_string();
    let native = fs::owner(&"/".into()).unwrap();
    let mirror: Rc<dyn Filesystem> =
        Rc::new(Mirror { mount: format!("{top}/mount"), store: format!("{top}/store"), native });
    fs::register(mirror.clone());
    let interp = Interp::new();
    pinion_system::install(&interp);
    interp.set_var("top", top).unwrap();
    let check = |script: &str, expected: &str| {
        let result = interp.eval(&script.into()).unwrap_or_else(|error| error.into_value());
        assert_eq!(result, expected, "{script}");
    };

    check("cd $top; file system mount/anything", "mirror");
    check("glob m*", "mount");
    check("file mkdir tree/inner; set f [open tree/inner/.script w]; puts $f {return ran}; close $f", "");
    check("file rename tree mount; glob -nocomplain t* mount/*/* store/*", "mount/tree/inner store/tree");
    check("cd mount/tree; glob *", "inner");
    check("source inner/.script", "ran");
    check("file copy inner ../../back; cd ../..; file size back/.script", "11");
    check("file attributes mount/tree", "");
    fs::unregister(&mirror);
    check("file exists mount/tree", "0");
    check("file delete -force $top; file exists $top", "0");
}
