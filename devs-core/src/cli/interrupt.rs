//! Turns Ctrl-C into a flag that the run looks at between steps.

use std::{
    process,
    sync::atomic::{AtomicBool, Ordering},
    time::{Duration, Instant},
};

use super::failure::{INTERRUPTED, tell};

/// How long the run has to stop by itself. Some tools send the signal twice in a row, and that must not cost files.
const GRACE: Duration = Duration::from_secs(1);

static FLAG: AtomicBool = AtomicBool::new(false);

/// Catches Ctrl-C from now on. Another Ctrl-C ends a process that is stuck inside a step.
pub(super) fn catch() -> &'static AtomicBool {
    let mut raised = Instant::now();
    // If the program has a handler of its own already, that one stays.
    let _ = ctrlc::set_handler(move || {
        if !FLAG.swap(true, Ordering::Relaxed) {
            raised = Instant::now();
        } else if raised.elapsed() >= GRACE {
            tell("error: interrupted again; files may be unfinished");
            process::exit(INTERRUPTED.into());
        }
    });
    &FLAG
}
