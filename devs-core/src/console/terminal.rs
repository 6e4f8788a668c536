//! Reads commands from a terminal.
//!
//! The line editor runs on a thread of its own, so that the host is served while the user thinks. It runs only at the
//! prompt. During a run the terminal is in its ordinary mode: outputs scroll undisturbed, and a model that panics does
//! not leave it raw.

use std::collections::VecDeque;
use std::string::String;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use std::{io, thread};

use rustyline::{Behavior, CompletionType, Config, Editor, error::ReadlineError, history::MemHistory};

use super::completion::Completion;
use super::source::{Arrival, Line};
use crate::description::Description;

/// Looking at the keyboard costs more than a small step does.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

pub(super) struct Terminal {
    prompts: Sender<()>,
    answers: Receiver<rustyline::Result<String>>,
    prompting: bool,
    /// The rest of a paste of several lines.
    pasted: VecDeque<String>,
    polled: Instant,
}

impl Terminal {
    pub(super) fn open(model: &'static Description) -> io::Result<Self> {
        // The prompt goes to the terminal itself, for standard output may be a file of results.
        let config = Config::builder()
            .behavior(Behavior::PreferTerm)
            .completion_type(CompletionType::List)
            .auto_add_history(true)
            .build();
        let mut editor = Editor::with_history(config, MemHistory::new()).map_err(io::Error::other)?;
        editor.set_helper(Some(Completion(model)));
        let (prompts, requests) = mpsc::channel();
        let (sender, answers) = mpsc::channel();
        thread::Builder::new()
            .name("console prompt".into())
            .spawn(move || requests.iter().try_for_each(|()| sender.send(editor.readline("devs> ")).ok()))?;
        Ok(Self { prompts, answers, prompting: false, pasted: VecDeque::new(), polled: Instant::now() })
    }

    pub(super) fn wait(&mut self, patience: Duration) -> io::Result<Arrival> {
        if let Some(text) = self.pasted.pop_front() {
            return Ok(Arrival::Line(Line { text, number: None }));
        }
        if !self.prompting {
            self.prompts.send(()).map_err(io::Error::other)?;
        }
        let answer = self.answers.recv_timeout(patience);
        self.prompting = matches!(answer, Err(RecvTimeoutError::Timeout));
        self.polled = Instant::now();
        match answer {
            Ok(Ok(text)) => self.pasted.extend(text.lines().map(String::from)),
            Ok(Err(ReadlineError::Interrupted)) | Err(RecvTimeoutError::Timeout) => {}
            Ok(Err(ReadlineError::Eof)) | Err(RecvTimeoutError::Disconnected) => return Ok(Arrival::End),
            Ok(Err(error)) => return Err(io::Error::other(error)),
        }
        Ok(Arrival::Nothing)
    }

    pub(super) fn poll(&mut self) -> io::Result<Option<Line>> {
        if self.polled.elapsed() < POLL_INTERVAL {
            return Ok(None);
        }
        self.polled = Instant::now();
        if !line_is_typed() {
            return Ok(None);
        }
        let mut bytes = [0; 4096];
        let text = match io::Read::read(&mut io::stdin(), &mut bytes)? {
            0 => "quit".into(),
            length => String::from_utf8_lossy(&bytes[..length]).into_owned(),
        };
        let mut lines = text.split(['\r', '\n']).map(String::from);
        let first = lines.next();
        self.pasted.extend(lines.filter(|line| !line.is_empty()));
        Ok(first.map(|text| Line { text, number: None }))
    }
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
