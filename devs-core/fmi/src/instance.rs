//! One instance of an FMU, and every call to it. The signatures are those of `fmi2FunctionTypes.h` and
//! `fmi3FunctionTypes.h`.
//!
//! An instance is made, initialised, stepped, terminated and freed, in that order. After an error it is only freed,
//! and after a fatal one not even that. An error here is a text that names the call and quotes the log.

use crate::binding::{Phase, Start};
use crate::description::Version;
use crate::library::{Function, Library};
use crate::log::{Log, Logbook, Receiver, Severity};
use crate::package::Package;
use crate::settings::Settings;
use crate::value::{Data, match_numbers};
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

type Handle = *mut c_void;
type Text = *const c_char;

const WARNING: c_int = 1;
const DISCARD: c_int = 2;
const FATAL: c_int = 4;
const STATUSES: [&str; 6] = ["OK", "Warning", "Discard", "Error", "Fatal", "Pending"];
const CO_SIMULATION: c_int = 1;
const LAST_SUCCESSFUL_TIME: c_int = 2;
const TERMINATED: c_int = 3;
/// How many lines of the log an error quotes.
const QUOTED: usize = 5;

#[repr(C)]
struct Callbacks {
    logger: unsafe extern "C" fn(Handle, Text, c_int, Text, Text, ...),
    allocate: unsafe extern "C" fn(usize, usize) -> Handle,
    free: unsafe extern "C" fn(Handle),
    step_finished: *const c_void,
    environment: Handle,
}

unsafe extern "C" {
    fn devs_fmi_log(logbook: Handle, instance: Text, status: c_int, category: Text, format: Text, ...);
    fn calloc(count: usize, size: usize) -> Handle;
    fn free(memory: Handle);
}

pub(crate) struct Instance {
    handle: Handle,
    package: Arc<Package>,
    version: Version,
    /// The FMU points to these two, so they are where moving this leaves them.
    pub(crate) logbook: Arc<Logbook>,
    callbacks: *mut Callbacks,
    is_initialised: bool,
    has_failed: bool,
}

// SAFETY: The standard lets any thread call an instance, one at a time, and every call takes `&mut self`.
unsafe impl Send for Instance {}

/// Calls a function on the instance, with each further argument's C type, and gives the status.
macro_rules! call {
    ($instance:ident, $function:expr $(, $argument:expr => $type:ty)*) => {{
        let handle = $instance.usable()?;
        // SAFETY: The types are the standard's for this function, the handle is live, and each pointer is to as many
        // elements as the call says.
        unsafe { $function.typed::<unsafe extern "C" fn(Handle $(, $type)*) -> c_int>()?(handle $(, $argument)*) }
    }};
}

/// The same for a function that is given by its name. Any status but OK and Warning is an error.
macro_rules! ask {
    ($instance:ident, $name:expr $(, $argument:expr => $type:ty)*) => {{
        let function = $instance.library()?.function($name);
        let status = call!($instance, function $(, $argument => $type)*);
        $instance.check(&function, status)
    }};
}

/// How a step ended.
pub(crate) enum Stepped {
    Whole,
    /// The FMU has ended its simulation, at this time.
    Ended(f64),
}

fn c_text(text: &str) -> Result<CString, String> {
    CString::new(text).map_err(|_| format!("the text {text:?} has a zero byte, which C cannot take"))
}

impl Instance {
    pub(crate) fn new(package: &Arc<Package>, name: &str, is_verbose: bool) -> Result<Self, String> {
        let (library, version) = (package.library()?, package.description.version);
        let logbook = Arc::new(Logbook::new());
        let (receiver, environment) = (logbook.receiver, Arc::as_ptr(&logbook).cast_mut().cast());
        let callbacks = Callbacks { logger: devs_fmi_log, allocate: calloc, free, step_finished: null(), environment };
        let (package, callbacks) = (package.clone(), Box::into_raw(Box::new(callbacks)));
        let others = library.instances.fetch_add(1, SeqCst);
        let mut instance =
            Self { handle: null_mut(), package, version, logbook, callbacks, is_initialised: false, has_failed: false };
        let package = &instance.package;
        if others > 0 && package.description.is_once_per_process {
            return Err("it can have only one instance in a process, and has one".into());
        }
        instance.usable()?;
        let texts = [c_text(name)?, c_text(&package.description.token)?, c_text(&package.resources())?];
        let [name, token, resources] = texts.each_ref().map(|text| text.as_ptr());
        let function =
            library.function(if version == Version::Two { "Instantiate" } else { "InstantiateCoSimulation" });
        type Two = unsafe extern "C" fn(Text, c_int, Text, Text, *const Callbacks, c_int, c_int) -> Handle;
        #[rustfmt::skip]
        type Three = unsafe extern "C" fn(
            Text, Text, Text, bool, bool, bool, bool, *const u32, usize, Handle, Receiver, *const c_void,
        ) -> Handle;
        // It is not visible, and gets no event mode, early return or intermediate update.
        // SAFETY: The types are the standard's, and the callbacks and the logbook outlive the handle.
        instance.handle = unsafe {
            match version {
                Version::Two => {
                    function.typed::<Two>()?(name, CO_SIMULATION, token, resources, callbacks, 0, is_verbose.into())
                }
                Version::Three => function.typed::<Three>()?(
                    name,
                    token,
                    resources,
                    false,
                    is_verbose,
                    false,
                    false,
                    null(),
                    0,
                    environment,
                    receiver,
                    null(),
                ),
            }
        };
        if instance.handle.is_null() {
            Err(instance.explain(format!("{} failed", function.name)))
        } else {
            Ok(instance)
        }
    }

    pub(crate) fn initialise(&mut self, time: f64, settings: &Settings, starts: &[Start]) -> Result<(), String> {
        let set_all = |instance: &mut Self, phase| {
            let mut starts = starts.iter().filter(|start| start.phase == phase);
            starts.try_for_each(|start| instance.set(start.reference, &start.data))
        };
        if starts.iter().any(|start| start.phase == Phase::Configuration) {
            ask!(self, "EnterConfigurationMode")?;
            set_all(self, Phase::Configuration)?;
            ask!(self, "ExitConfigurationMode")?;
        }
        // A run can always go on, so it has no stop time.
        let tolerance = settings.tolerance.or(self.package.description.tolerance);
        let (is_given, tolerance) = (tolerance.is_some(), tolerance.unwrap_or(0.0));
        if self.version == Version::Two {
            ask!(
                self, "SetupExperiment", is_given.into() => c_int, tolerance => f64, time => f64,
                0 => c_int, 0.0 => f64
            )?;
            set_all(self, Phase::Instantiated)?;
            ask!(self, "EnterInitializationMode")?;
        } else {
            set_all(self, Phase::Instantiated)?;
            ask!(
                self, "EnterInitializationMode", is_given => bool, tolerance => f64, time => f64,
                false => bool, 0.0 => f64
            )?;
        }
        set_all(self, Phase::Initialization)?;
        ask!(self, "ExitInitializationMode")?;
        self.is_initialised = true;
        Ok(())
    }

    /// This instance is never set back to before `from`, and tells the FMU so.
    pub(crate) fn step(&mut self, from: f64, width: f64) -> Result<Stepped, String> {
        let package = self.package.clone();
        let function = &package.library()?.do_step;
        let (mut has_ended, mut reached) = (false, from + width);
        let status = if self.version == Version::Two {
            let status = call!(self, function, from => f64, width => f64, 1 => c_int);
            if status == DISCARD {
                // An FMU that cannot answer has not asked to end.
                let (question, mut answer) = (self.library()?.function("GetBooleanStatus"), 0);
                has_ended =
                    call!(self, question, TERMINATED => c_int, &mut answer => *mut c_int) <= WARNING && answer != 0;
            }
            if has_ended {
                ask!(self, "GetRealStatus", LAST_SUCCESSFUL_TIME => c_int, &mut reached => *mut f64)?;
            }
            status
        } else {
            let (mut has_event, mut is_early) = (false, false);
            call!(
                self, function, from => f64, width => f64, true => bool, &mut has_event => *mut bool,
                &mut has_ended => *mut bool, &mut is_early => *mut bool, &mut reached => *mut f64
            )
        };
        if !(has_ended && status == DISCARD) {
            self.check(function, status)?;
        }
        Ok(if has_ended { Stepped::Ended(reached) } else { Stepped::Whole })
    }

    /// Fills `data`, which has the variable's kind and length.
    pub(crate) fn get(&mut self, reference: u32, data: &mut Data) -> Result<(), String> {
        let package = self.package.clone();
        let (function, length) = (&package.library()?.getters[data.kind() as usize], data.len());
        match_numbers!(data, list => self.exchange(function, reference, list.as_mut_ptr().cast(), length)?,
            Data::Boolean(list) if self.version == Version::Two => {
                let mut flag: c_int = 0;
                self.exchange(function, reference, (&raw mut flag).cast(), 1)?;
                list.fill(flag != 0);
            }
            Data::Boolean(list) => {
                let mut flags = vec![0_u8; length];
                self.exchange(function, reference, flags.as_mut_ptr().cast(), length)?;
                *list = flags.into_iter().map(|flag| flag != 0).collect();
            }
            Data::String(list) => {
                let mut texts: Vec<Text> = vec![null(); length];
                self.exchange(function, reference, texts.as_mut_ptr().cast(), length)?;
                // SAFETY: The FMU's texts last until the next call.
                let read = |text: Text| if text.is_null() { c"" } else { unsafe { CStr::from_ptr(text) } };
                *list = texts.into_iter().map(|text| read(text).to_string_lossy().into_owned()).collect();
            }
            Data::Binary(list) => {
                let (mut sizes, mut places) = (vec![0; length], vec![null(); length]);
                let status = call!(
                    self, function, &reference => *const u32, 1 => usize, sizes.as_mut_ptr() => *mut usize,
                    places.as_mut_ptr() => *mut *const u8, length => usize
                );
                self.check(function, status)?;
                // SAFETY: The FMU's bytes last until the next call.
                let read = |(place, size): (*const u8, usize)| unsafe {
                    if place.is_null() { Vec::new() } else { std::slice::from_raw_parts(place, size).to_vec() }
                };
                *list = places.into_iter().zip(sizes).map(read).collect();
            }
        );
        Ok(())
    }

    /// `data` has the variable's kind and length.
    pub(crate) fn set(&mut self, reference: u32, data: &Data) -> Result<(), String> {
        let package = self.package.clone();
        let (function, length) = (&package.library()?.setters[data.kind() as usize], data.len());
        match_numbers!(data, list => self.exchange(function, reference, list.as_ptr().cast_mut().cast(), length),
            Data::Boolean(list) if self.version == Version::Two => {
                let mut flag = c_int::from(list[0]);
                self.exchange(function, reference, (&raw mut flag).cast(), 1)
            }
            Data::Boolean(list) => self.exchange(function, reference, list.as_ptr().cast_mut().cast(), length),
            Data::String(list) => {
                let owned = list.iter().map(|text| c_text(text)).collect::<Result<Vec<_>, _>>()?;
                let mut texts: Vec<_> = owned.iter().map(|text| text.as_ptr()).collect();
                self.exchange(function, reference, texts.as_mut_ptr().cast(), length)
            }
            Data::Binary(list) => {
                let (sizes, places): (Vec<_>, Vec<_>) = list.iter().map(|bytes| (bytes.len(), bytes.as_ptr())).unzip();
                let status = call!(
                    self, function, &reference => *const u32, 1 => usize, sizes.as_ptr() => *const usize,
                    places.as_ptr() => *const *const u8, length => usize
                );
                self.check(function, status)
            }
        )
    }

    /// Calls a getter or a setter. `elements` points to `length` of its C type, and in FMI 2 `length` is 1.
    fn exchange(&mut self, function: &Function, reference: u32, elements: Handle, length: usize) -> Result<(), String> {
        let status = match self.version {
            Version::Two => call!(self, function, &reference => *const u32, 1 => usize, elements => Handle),
            Version::Three => {
                call!(self, function, &reference => *const u32, 1 => usize, elements => Handle, length => usize)
            }
        };
        self.check(function, status)
    }

    pub(crate) fn save(&mut self) -> Result<Vec<u8>, String> {
        let (noun, mut state, mut size) = (self.state_noun(), null_mut(), 0);
        ask!(self, &format!("Get{noun}"), &mut state => *mut Handle)?;
        ask!(self, &format!("Serialized{noun}Size"), state => Handle, &mut size => *mut usize)?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size).map_err(|_| format!("its state of {size} bytes does not fit in memory"))?;
        bytes.resize(size, 0);
        ask!(self, &format!("Serialize{noun}"), state => Handle, bytes.as_mut_ptr() => *mut u8, size => usize)?;
        ask!(self, &format!("Free{noun}"), &mut state => *mut Handle)?;
        Ok(bytes)
    }

    pub(crate) fn restore(&mut self, bytes: &[u8]) -> Result<(), String> {
        let (noun, mut state) = (self.state_noun(), null_mut());
        let name = if self.version == Version::Two { "DeSerializeFMUstate" } else { "DeserializeFMUState" };
        ask!(self, name, bytes.as_ptr() => *const u8, bytes.len() => usize, &mut state => *mut Handle)?;
        ask!(self, &format!("Set{noun}"), state => Handle)?;
        ask!(self, &format!("Free{noun}"), &mut state => *mut Handle)
    }

    fn state_noun(&self) -> &'static str {
        if self.version == Version::Two { "FMUstate" } else { "FMUState" }
    }

    pub(crate) fn terminate(&mut self) -> Result<(), String> {
        if std::mem::take(&mut self.is_initialised) { ask!(self, "Terminate") } else { Ok(()) }
    }

    fn library(&self) -> Result<&Library, String> {
        self.package.library()
    }

    fn usable(&self) -> Result<Handle, String> {
        if self.library()?.is_corrupt.load(SeqCst) {
            Err("one of its instances had a fatal error, so none may be called".into())
        } else if self.has_failed {
            Err("an earlier call to it failed".into())
        } else {
            Ok(self.handle)
        }
    }

    fn check(&mut self, function: &Function, status: c_int) -> Result<(), String> {
        if (0..=WARNING).contains(&status) {
            return Ok(());
        }
        self.has_failed = true;
        self.library()?.is_corrupt.fetch_or(status == FATAL, SeqCst);
        let status = STATUSES.get(status as usize).unwrap_or(&"a status that the standard does not have");
        Err(self.explain(format!("{} returned {status}", function.name)))
    }

    /// Adds the end of the log, or only of its warnings and errors if it has any.
    fn explain(&self, failure: String) -> String {
        let mut lines = self.logbook.take();
        let is_grave = |line: &Log| line.severity > Severity::Info;
        if lines.iter().any(is_grave) {
            lines.retain(is_grave);
        }
        let quoted: Vec<_> = lines[lines.len().saturating_sub(QUOTED)..].iter().map(|line| &*line.text).collect();
        if quoted.is_empty() { failure + ", and logged nothing" } else { format!("{failure}: {}", quoted.join("; ")) }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // Nobody is left to hear of a failure.
        let _ = self.terminate();
        let Ok(library) = self.library() else { return };
        if library.is_corrupt.load(SeqCst) && !self.handle.is_null() {
            // The instance lives on, and may still log.
            return std::mem::forget(self.logbook.clone());
        }
        // SAFETY: The type is the standard's. Nothing uses the handle or the callbacks after this.
        unsafe {
            if let Ok(free) = library.function("FreeInstance").typed::<unsafe extern "C" fn(Handle)>()
                && !self.handle.is_null()
            {
                free(self.handle);
            }
            drop(Box::from_raw(self.callbacks));
        }
        library.instances.fetch_sub(1, SeqCst);
    }
}
