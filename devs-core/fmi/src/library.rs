//! Loads an FMU's binary, and finds its functions.

use crate::description::Version;
use crate::value::Kind;
use std::error::Error;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// A function of the FMU, whose signature the caller knows by its name.
#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) name: String,
    address: Option<unsafe extern "C" fn()>,
}

impl Function {
    /// # Safety
    /// `F` is the `extern "C"` function pointer that the standard gives for this name.
    pub(crate) unsafe fn typed<F: Copy>(&self) -> Result<F, String> {
        const { assert!(size_of::<F>() == size_of::<unsafe extern "C" fn()>()) };
        let address = self.address.ok_or_else(|| format!("its binary has no function {}", self.name))?;
        // SAFETY: Both are function pointers.
        Ok(unsafe { std::mem::transmute_copy(&address) })
    }
}

pub(crate) struct Library {
    /// Never unloaded: FMUs leave threads and exit handlers behind, which would then crash.
    handle: ManuallyDrop<libloading::Library>,
    version: Version,
    /// Those of every step are looked up once. The accessors are in the order of `Kind::ALL`.
    pub(crate) do_step: Function,
    pub(crate) getters: Vec<Function>,
    pub(crate) setters: Vec<Function>,
    pub(crate) instances: AtomicUsize,
    /// After a fatal error the standard forbids any call, for any instance.
    pub(crate) is_corrupt: AtomicBool,
}

impl Library {
    pub(crate) fn load(path: &Path, version: Version) -> Result<Self, String> {
        let handle = ManuallyDrop::new(open(path).map_err(|error| {
            let reason = error.source().map_or_else(|| error.to_string(), <_>::to_string);
            let needs_python = reason.contains("symbol: _Py") || reason.contains("symbol: Py");
            let hint = if needs_python { "; it expects Python, so set LD_PRELOAD to your libpython" } else { "" };
            format!("cannot load its binary: {reason}{hint}")
        })?);
        let accessor = |verb: &str, kind: Kind| {
            let name = match (version, kind) {
                (Version::Two, Kind::Float64) => "Real",
                (Version::Two, Kind::Int32) => "Integer",
                _ => kind.name(),
            };
            find(&handle, version, &format!("{verb}{name}"))
        };
        let [getters, setters] =
            ["Get", "Set"].map(|verb| Kind::ALL.iter().map(|&kind| accessor(verb, kind)).collect());
        let do_step = find(&handle, version, "DoStep");
        Ok(Self { handle, version, do_step, getters, setters, instances: 0.into(), is_corrupt: false.into() })
    }

    /// `name` is without the prefix `fmi2` or `fmi3`.
    pub(crate) fn function(&self, name: &str) -> Function {
        find(&self.handle, self.version, name)
    }
}

fn find(handle: &libloading::Library, version: Version, name: &str) -> Function {
    let name = format!("fmi{}{name}", version as u8);
    // SAFETY: The address is only kept, and the library is never unloaded.
    let address = unsafe { handle.get::<unsafe extern "C" fn()>(name.as_bytes()) }.ok().map(|symbol| *symbol);
    Function { name, address }
}

/// Binds all symbols at once, so that one that is missing is an error now, and not a crash later.
#[cfg(unix)]
fn open(path: &Path) -> Result<libloading::Library, libloading::Error> {
    use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
    // SAFETY: An FMU is native code that the user has chosen to run.
    unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }.map(Into::into)
}

/// Finds the libraries that lie beside it.
#[cfg(windows)]
fn open(path: &Path) -> Result<libloading::Library, libloading::Error> {
    use libloading::os::windows::{LOAD_WITH_ALTERED_SEARCH_PATH, Library};
    // SAFETY: An FMU is native code that the user has chosen to run.
    unsafe { Library::load_with_flags(path, LOAD_WITH_ALTERED_SEARCH_PATH) }.map(Into::into)
}
