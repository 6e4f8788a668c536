//! Reads commands from a terminal.
//!
//! The line editor runs on a thread of its own, so that the host is served while the user thinks. It runs only at the
//! prompt. During a run the terminal is in its ordinary mode: outputs scroll undisturbed, and a model that panics does
//! not leave it raw.

use std::collections::VecDeque;
use std::io::{self, BufRead, ErrorKind, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use std::{boxed::Box, env, fs::File, string::String, thread, vec::Vec};

use rustyline::{Behavior, CompletionType, Config, Editor, error::ReadlineError, history::MemHistory};

use super::completion::Completion;
use super::line::{CommandLine, Intake};
use super::mode;
use crate::description::Description;

const PROMPT: &str = "devs> ";
/// Looking at the keyboard costs more than a small step does.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

pub(super) struct Terminal {
    prompts: Sender<()>,
    answers: Receiver<rustyline::Result<String>>,
    prompting: bool,
    has_editor: bool,
    /// The rest of a paste of several lines.
    pasted: VecDeque<CommandLine>,
    polled: Instant,
}

impl Terminal {
    pub(super) fn open(model: &'static Description) -> io::Result<Self> {
        let has_editor = can_edit();
        let mut prompt = if has_editor { editor(model)? } else { Box::new(plain_prompt) };
        let (prompts, requests) = mpsc::channel();
        let (sender, answers) = mpsc::channel();
        thread::Builder::new()
            .name("console prompt".into())
            .spawn(move || requests.iter().try_for_each(|()| sender.send(prompt()).ok()))?;
        Ok(Self { prompts, answers, prompting: false, has_editor, pasted: VecDeque::new(), polled: Instant::now() })
    }

    pub(super) fn wait(&mut self, patience: Duration) -> io::Result<Intake> {
        if let Some(line) = self.pasted.pop_front() {
            return Ok(Intake::Line(line));
        }
        if !self.prompting {
            mode::remember(self.has_editor);
            self.prompts.send(()).map_err(io::Error::other)?;
        }
        let answer = self.answers.recv_timeout(patience);
        self.prompting = matches!(answer, Err(RecvTimeoutError::Timeout));
        if !self.prompting {
            mode::remember(false);
        }
        self.polled = Instant::now();
        match answer {
            Ok(Ok(text)) => self.pasted.extend(text.lines().map(|line| CommandLine::typed(line.as_bytes()))),
            Ok(Err(ReadlineError::Interrupted)) | Err(RecvTimeoutError::Timeout) => {}
            Ok(Err(ReadlineError::Eof)) | Err(RecvTimeoutError::Disconnected) => return Ok(Intake::End),
            Ok(Err(ReadlineError::Io(error))) if error.kind() == ErrorKind::InvalidData => {
                return Ok(Intake::Line(CommandLine { text: None, number: None }));
            }
            Ok(Err(error)) => return Err(io::Error::other(error)),
        }
        Ok(Intake::Nothing)
    }

    pub(super) fn poll(&mut self) -> io::Result<Option<CommandLine>> {
        if self.polled.elapsed() < POLL_INTERVAL {
            return Ok(None);
        }
        self.polled = Instant::now();
        if !line_is_typed() {
            return Ok(None);
        }
        let mut bytes = [0; 4096];
        let typed = match io::Read::read(&mut io::stdin(), &mut bytes)? {
            0 => b"quit",
            length => &bytes[..length],
        };
        let mut lines = typed.split(|byte| b"\r\n".contains(byte));
        let first = lines.next().map(CommandLine::typed);
        self.pasted.extend(lines.filter(|line| !line.is_empty()).map(CommandLine::typed));
        Ok(first)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        mode::restore();
    }
}

/// Where the editor cannot have the terminal it prompts on standard output, which may be a file of results.
fn can_edit() -> bool {
    let kind = env::var("TERM").unwrap_or_default().to_ascii_lowercase();
    let has_terminal = !cfg!(unix) || File::options().read(true).write(true).open("/dev/tty").is_ok();
    has_terminal && !matches!(kind.as_str(), "dumb" | "cons25" | "emacs")
}

fn editor(model: &'static Description) -> io::Result<Box<dyn FnMut() -> rustyline::Result<String> + Send>> {
    let config = Config::builder()
        .behavior(Behavior::PreferTerm)
        .completion_type(CompletionType::List)
        .auto_add_history(true)
        .build();
    let mut editor = Editor::with_history(config, MemHistory::new()).map_err(io::Error::other)?;
    editor.set_helper(Some(Completion(model)));
    Ok(Box::new(move || editor.readline(PROMPT)))
}

fn plain_prompt() -> rustyline::Result<String> {
    io::stderr().write_all(PROMPT.as_bytes())?;
    let mut line = Vec::new();
    if io::stdin().lock().read_until(b'\n', &mut line)? == 0 {
        return Err(ReadlineError::Eof);
    }
    String::from_utf8(line).map_err(|_| io::Error::from(ErrorKind::InvalidData).into())
}

#[cfg(unix)]
fn line_is_typed() -> bool {
    use nix::sys::{select, time::TimeVal};
    use std::os::fd::AsFd;

    let stdin = io::stdin();
    let mut readable = select::FdSet::new();
    readable.insert(stdin.as_fd());
    select::select(None, &mut readable, None, None, &mut TimeVal::new(0, 0)) == Ok(1)
}

/// Elsewhere the keyboard cannot be looked at without waiting for it, and Ctrl-C is the way to stop a run.
#[cfg(not(unix))]
fn line_is_typed() -> bool {
    false
}
