//! Turns the ordinary ways of stopping a process into a flag that a run looks at between steps.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering::Relaxed, Ordering::SeqCst};
use std::sync::{Mutex, Once, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

const SIGINT: u8 = 2;
/// How long the run has to stop by itself. Some tools send the signal twice in a row, and that must not cost files.
const GRACE: Duration = Duration::from_secs(1);
/// How long a step may go on after SIGTERM or SIGHUP. Nobody may be there to send another.
const PATIENCE: Duration = Duration::from_secs(10);

/// The signal that asks the run to stop, or 0.
static RAISED: AtomicU8 = AtomicU8::new(0);
/// Whether the run has seen it.
static HEEDED: AtomicBool = AtomicBool::new(false);
static LISTENERS: AtomicUsize = AtomicUsize::new(0);

/// While this lives, Ctrl-C, SIGTERM and SIGHUP only ask the program to stop, so that it can finish its files.
///
/// The command line and a console on standard input hold one themselves. A second signal, a second or more after the
/// first, ends the process, and so does a SIGTERM or SIGHUP that nobody has [seen](Self::is_raised) within ten seconds.
/// A signal for which the program has a handler of its own is left alone, as is SIGHUP under `nohup`.
#[derive(Debug)]
#[must_use = "signals are caught only while it lives"]
pub struct Signals(());

impl Signals {
    /// Catches the signals from now on.
    pub fn catch() -> Self {
        static INSTALLED: Once = Once::new();
        if LISTENERS.fetch_add(1, SeqCst) == 0 {
            RAISED.store(0, SeqCst);
            HEEDED.store(false, SeqCst);
        }
        INSTALLED.call_once(install);
        Self(())
    }

    /// Whether the program has been asked to stop.
    #[inline]
    #[must_use]
    pub fn is_raised(&self) -> bool {
        let is_raised = RAISED.load(Relaxed) != 0;
        if is_raised {
            HEEDED.store(true, SeqCst);
        }
        is_raised
    }

    /// Says that the run is over. What is left is to finish the files, however long that takes.
    #[cfg(feature = "cli")]
    pub(crate) fn stand_down(&self) {
        HEEDED.store(true, SeqCst);
    }

    /// Forgets a Ctrl-C, which at a prompt stops only the command. Any other signal stays raised.
    pub(super) fn forget_ctrl_c(&self) {
        if RAISED.compare_exchange(SIGINT, 0, SeqCst, SeqCst).is_ok() {
            HEEDED.store(false, SeqCst);
        }
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        LISTENERS.fetch_sub(1, SeqCst);
    }
}

/// What a shell reports for a process that the raised signal ended, or else Ctrl-C.
#[cfg(feature = "cli")]
pub(crate) fn exit_status() -> u8 {
    128 + Some(RAISED.load(SeqCst)).filter(|&signal| signal != 0).unwrap_or(SIGINT)
}

/// Runs on an ordinary thread. A handler cannot be removed safely, so this also stands in for the default action.
fn receive(signal: u8) {
    static FIRST: Mutex<Option<Instant>> = Mutex::new(None);
    let mut first = FIRST.lock().unwrap_or_else(PoisonError::into_inner);
    if RAISED.load(SeqCst) != 0 && first.is_some_and(|first| first.elapsed() < GRACE) {
        // An echo. It counts only where it asks for more than Ctrl-C did.
        if signal == SIGINT || RAISED.load(SeqCst) != SIGINT {
            return;
        }
    } else if LISTENERS.load(SeqCst) == 0 {
        process::exit(128 + i32::from(signal));
    } else if RAISED.load(SeqCst) != 0 {
        give_up(signal, "interrupted again");
    } else {
        *first = Some(Instant::now());
    }
    RAISED.store(signal, SeqCst);
    if signal != SIGINT {
        _ = thread::Builder::new().spawn(move || {
            thread::sleep(PATIENCE);
            if RAISED.load(SeqCst) == signal && !HEEDED.load(SeqCst) {
                give_up(signal, "told to stop, and the step does not end");
            }
        });
    }
}

fn give_up(signal: u8, reason: &str) -> ! {
    super::mode::restore();
    _ = writeln!(io::stderr(), "error: {reason}; files may be unfinished");
    process::exit(128 + i32::from(signal))
}

/// If anything here fails, the signals keep their default action.
#[cfg(unix)]
fn install() {
    use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, sigaction};
    use std::io::{PipeWriter, Read};
    use std::sync::OnceLock;

    static PIPE: OnceLock<PipeWriter> = OnceLock::new();
    extern "C" fn forward(signal: core::ffi::c_int) {
        _ = PIPE.get().map(|mut pipe| pipe.write(&[signal as u8]));
    }

    let Ok((mut reader, writer)) = io::pipe() else { return };
    let listen = move || {
        let mut signal = [0];
        while reader.read_exact(&mut signal).is_ok() {
            receive(signal[0]);
        }
    };
    if PIPE.set(writer).is_err() || thread::Builder::new().name("signals".into()).spawn(listen).is_err() {
        return;
    }
    let ours = SigAction::new(SigHandler::Handler(forward), SaFlags::SA_RESTART, SigSet::empty());
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP] {
        // SAFETY: the action is either the one that was there, or `forward`, which only reads an atomic and calls
        // `write`. The crates that wrap this call cannot leave an ignored signal ignored.
        #[expect(unsafe_code)]
        let set = |action: &SigAction| unsafe { sigaction(signal, action) };
        let Ok(before) = set(&ours) else { continue };
        // A script's background jobs start with SIGINT ignored, and `kill -INT` should still stop them.
        let is_free =
            matches!((before.handler(), signal), (SigHandler::SigDfl, _) | (SigHandler::SigIgn, Signal::SIGINT));
        if !is_free {
            _ = set(&before);
        }
    }
}

#[cfg(not(unix))]
fn install() {
    _ = ctrlc::try_set_handler(|| receive(SIGINT));
}
