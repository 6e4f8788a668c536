//! Turns Ctrl-C into a flag for as long as a session lasts.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

static PRESSED: AtomicBool = AtomicBool::new(false);
static LISTENING: AtomicBool = AtomicBool::new(false);

pub(super) enum Interrupt<'a> {
    Never,
    Given(&'a AtomicBool),
    Signal,
}

impl Interrupt<'_> {
    pub(super) fn signal() -> Self {
        PRESSED.store(false, SeqCst);
        LISTENING.store(true, SeqCst);
        // This fails if the program or an earlier session has installed a handler, and that one is then to stay.
        let _ = ctrlc::try_set_handler(|| {
            // A handler cannot be removed, so it does what Ctrl-C would when no session listens, or a step is stuck.
            if !LISTENING.load(SeqCst) || PRESSED.swap(true, SeqCst) {
                std::process::exit(130);
            }
        });
        Self::Signal
    }

    /// Whether Ctrl-C was pressed since the last call.
    pub(super) fn take(&self) -> bool {
        let flag = match self {
            Self::Never => return false,
            Self::Given(flag) => flag,
            Self::Signal => &PRESSED,
        };
        flag.load(SeqCst) && flag.swap(false, SeqCst)
    }
}

impl Drop for Interrupt<'_> {
    fn drop(&mut self) {
        if matches!(self, Self::Signal) {
            LISTENING.store(false, SeqCst);
        }
    }
}
