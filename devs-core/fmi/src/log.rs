//! What an FMU writes to its log, and the callback that takes it.

use serde::{Deserialize, Serialize};
use std::ffi::{CStr, c_char, c_int, c_void};
use std::fmt;
use std::sync::{Mutex, PoisonError};

const MOST_LINES: usize = 1000;
const LONGEST_LINE: usize = 4095;

/// A line of an FMU's log: the message of its port `log`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Log {
    /// How grave it is.
    pub severity: Severity,
    /// One of the FMU's own categories, or empty.
    pub category: String,
    /// What it says.
    pub text: String,
}

/// How grave a [`Log`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Severity {
    /// The FMU's status is OK.
    Info,
    /// Something is not quite right, and the FMU goes on.
    Warning,
    /// Its status is Discard, Error or Fatal.
    Error,
}

impl Log {
    pub(crate) fn warning(text: String) -> Self {
        Self { severity: Severity::Warning, category: String::new(), text }
    }
}

impl fmt::Display for Log {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.severity, self.text)
    }
}

pub(crate) type Receiver = unsafe extern "C" fn(*mut c_void, c_int, *const c_char, *const c_char);

/// An instance's environment. The FMU may write to it from any thread.
#[repr(C)]
pub(crate) struct Logbook {
    /// `logger.c` finds it here.
    pub(crate) receiver: Receiver,
    pages: Mutex<Pages>,
}

#[derive(Default)]
struct Pages {
    lines: std::collections::VecDeque<Log>,
    dropped: u64,
}

impl Logbook {
    pub(crate) fn new() -> Self {
        Self { receiver: receive, pages: Mutex::default() }
    }

    /// Keeps the latest lines, since those say why a call failed.
    pub(crate) fn write(&self, line: Log) {
        let mut pages = self.pages.lock().unwrap_or_else(PoisonError::into_inner);
        if pages.lines.len() == MOST_LINES {
            pages.lines.pop_front();
            pages.dropped += 1;
        }
        pages.lines.push_back(line);
    }

    pub(crate) fn take(&self) -> Vec<Log> {
        let Pages { lines, dropped } = std::mem::take(&mut *self.pages.lock().unwrap_or_else(PoisonError::into_inner));
        let note = (dropped > 0).then(|| Log::warning(format!("{dropped} earlier lines of this step were dropped")));
        note.into_iter().chain(lines).collect()
    }
}

/// # Safety
/// `logbook` is null or a live `Logbook`, and each text is null or ends in a zero.
unsafe extern "C" fn receive(logbook: *mut c_void, status: c_int, category: *const c_char, message: *const c_char) {
    let text = |text: *const c_char| {
        // SAFETY: As the caller promises.
        let bytes = if text.is_null() { &[] } else { unsafe { CStr::from_ptr(text) }.to_bytes() };
        String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST_LINE)]).trim_end().to_owned()
    };
    let severity = match status {
        0 => Severity::Info,
        1 => Severity::Warning,
        _ => Severity::Error,
    };
    // SAFETY: As the caller promises.
    if let Some(logbook) = unsafe { logbook.cast::<Logbook>().as_ref() } {
        logbook.write(Log { severity, category: text(category), text: text(message) });
    }
}
