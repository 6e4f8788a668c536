//! Loading a compiled program and calling it: all the crate's `unsafe`. The other side is `runtime/entry.c`.
//!
//! What is promised here holds for the platform. The application is C too, and can do whatever this process can.
#![expect(unsafe_code, reason = "a nesC program is native code")]

use std::collections::BTreeMap;
use std::ffi::{CStr, c_char};
use std::path::{Path, PathBuf};
use std::slice;
use std::sync::{Mutex, PoisonError};

use super::Error;
use super::exchange::Exchange;

type Open = unsafe extern "C" fn(size: *mut usize) -> *const u8;
type Run = unsafe extern "C" fn(exchange: *mut Exchange, memory: *mut u8) -> *const c_char;

/// The system loads a file once however often it is asked, so there must be one lock and one first image for each.
static LOADED: Mutex<BTreeMap<PathBuf, &Library>> = Mutex::new(BTreeMap::new());

/// A program's code. It is never unloaded, since it has signal handlers.
pub(super) struct Library {
    run: Run,
    at_power_on: Box<[u8]>,
    /// Holding this is the right to the program's global variables.
    exchange: Mutex<Exchange>,
}

/// One mote's copy of a program's variables, which is always as long as `at_power_on`.
#[derive(Clone)]
pub(super) struct Instance {
    library: &'static Library,
    memory: Box<[u8]>,
}

impl Library {
    /// `path` is in the cache.
    pub fn load(path: &Path) -> Result<Instance, Error> {
        let path = path.canonicalize().map_err(Error::at(path))?;
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        let library = match loaded.get(&path) {
            Some(&library) => library,
            None => Self::open(&path).map_err(|error| Error(format!("cannot load the compiled program: {error}")))?,
        };
        loaded.insert(path, library);
        Ok(Instance { library, memory: library.at_power_on.clone() })
    }

    fn open(path: &Path) -> Result<&'static Self, libloading::Error> {
        // SAFETY: The file was linked with this crate's entry.c, which has these two functions. It stays loaded, and
        // `wsn_open` gives a range of its variables that nothing is changing, since no handler has run.
        let (run, at_power_on) = unsafe {
            let code = Box::leak(Box::new(libloading::Library::new(path)?));
            let mut size = 0;
            let variables = code.get::<Open>(b"wsn_open")?(&raw mut size);
            (*code.get::<Run>(b"wsn_run")?, slice::from_raw_parts(variables, size).into())
        };
        Ok(Box::leak(Box::new(Self { run, at_power_on, exchange: Mutex::default() })))
    }
}

impl Instance {
    /// Runs one handler, on what `tell` writes. `obey` gets what the program asked for and, if it failed, why.
    pub fn run(&mut self, tell: impl FnOnce(&mut Exchange), obey: impl FnOnce(&Exchange, Option<&CStr>)) {
        let mut exchange = self.library.exchange.lock().unwrap_or_else(PoisonError::into_inner);
        tell(&mut exchange);
        // SAFETY: We hold the lock, `Exchange` has the layout of its C twin, and `memory` has the size that `wsn_open`
        // gave. A failure jumps over C frames only, and its reason is a string literal.
        let failure = unsafe {
            let reason = (self.library.run)(&raw mut *exchange, self.memory.as_mut_ptr());
            (!reason.is_null()).then(|| CStr::from_ptr(reason))
        };
        obey(&exchange, failure);
    }

    pub fn memory_size(&self) -> usize {
        self.memory.len()
    }
}
