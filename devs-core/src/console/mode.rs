//! Puts the terminal back in its ordinary mode when a session ends while the line editor still waits for a key.

#[cfg(unix)]
pub(super) use unix::{remember, restore};

#[cfg(not(unix))]
pub(super) fn remember(_is_editing: bool) {}

#[cfg(not(unix))]
pub(super) fn restore() {}

#[cfg(unix)]
mod unix {
    use std::sync::{Mutex, PoisonError};
    use std::{fs::File, io::Write, thread, time::Duration};

    use nix::sys::termios::{LocalFlags, SetArg, Termios, tcgetattr, tcsetattr};

    /// The terminal and its ordinary mode, while the editor has it.
    static ORDINARY: Mutex<Option<(File, Termios)>> = Mutex::new(None);

    /// To be called just before the editor takes the terminal, and after it has given it back.
    pub fn remember(is_editing: bool) {
        let terminal = is_editing.then(|| File::options().read(true).write(true).open("/dev/tty").ok()).flatten();
        let ordinary = terminal.and_then(|terminal| tcgetattr(&terminal).ok().map(|mode| (terminal, mode)));
        *ORDINARY.lock().unwrap_or_else(PoisonError::into_inner) = ordinary;
    }

    pub fn restore() {
        let Some((mut terminal, mode)) = ORDINARY.lock().unwrap_or_else(PoisonError::into_inner).take() else { return };
        // An editor that was started a moment ago would change the mode after this has put it back.
        for _ in 0..50 {
            if tcgetattr(&terminal).is_ok_and(|now| now.local_flags.contains(LocalFlags::ICANON)) {
                thread::sleep(Duration::from_millis(10));
            }
        }
        _ = tcsetattr(&terminal, SetArg::TCSANOW, &mode);
        // Ends bracketed paste, and the prompt's line.
        _ = terminal.write_all(b"\x1b[?2004l\n");
    }
}
