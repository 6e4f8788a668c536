//! Reads commands from a pipe or a file, on a thread of its own so that a silent pipe does not hold up the run.

use std::boxed::Box;
use std::collections::VecDeque;
use std::io::{self, BufReader, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender, TryRecvError};
use std::time::Duration;
use std::{format, thread, vec::Vec};

use super::command::first_word;
use super::line::{Admit, CommandLine, Intake};
use crate::typed::encoding::Encoding;

const LINE_LIMIT: usize = 1 << 20;
/// How many lines ahead a `stop` is looked for.
const LOOK_AHEAD: usize = 256;

pub(super) struct Script {
    lines: Receiver<io::Result<CommandLine>>,
    ahead: VecDeque<io::Result<CommandLine>>,
    ended: bool,
    /// Whether `ahead` has been searched in vain since it last changed. A run asks before every step.
    searched: bool,
}

impl Script {
    pub(super) fn open(reader: Box<dyn Read + Send>) -> io::Result<Self> {
        let (sender, lines) = mpsc::sync_channel(LOOK_AHEAD);
        thread::Builder::new().name("console script".into()).spawn(move || {
            if let Err(error) = read_lines(reader, &sender) {
                // Nobody is left to tell if the session is over.
                let _ = sender.send(Err(error));
            }
        })?;
        Ok(Self { lines, ahead: VecDeque::new(), ended: false, searched: false })
    }

    pub(super) fn wait(&mut self, patience: Duration) -> io::Result<Intake> {
        self.searched = false;
        match self.ahead.pop_front().map_or_else(|| self.lines.recv_timeout(patience), Ok) {
            Ok(line) => line.map(Intake::Line),
            Err(RecvTimeoutError::Timeout) => Ok(Intake::Nothing),
            Err(RecvTimeoutError::Disconnected) => Ok(Intake::End),
        }
    }

    pub(super) fn poll(&mut self, admit: Admit) -> io::Result<Option<CommandLine>> {
        if admit == Admit::Nothing {
            return Ok(None);
        }
        while !self.ended && self.ahead.len() < LOOK_AHEAD {
            match self.lines.try_recv() {
                Ok(line) => {
                    self.ahead.push_back(line);
                    self.searched = false;
                }
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => self.ended = true,
            }
        }
        self.searched = admit == Admit::Stop && (self.searched || !self.stop_is_ahead());
        if self.searched { Ok(None) } else { self.ahead.pop_front().transpose() }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.ended && self.ahead.is_empty()
    }

    /// A `stop` behind another command that moves the run belongs to that command.
    fn stop_is_ahead(&self) -> bool {
        let moves =
            |word: &&str| ["stop", "step", "until", "loop", "back"].iter().any(|name| name.eq_ignore_ascii_case(word));
        let mut words = self.ahead.iter().flatten().filter_map(|line| Some(first_word(line.text.as_ref()?).0));
        words.find(moves).is_some_and(|word| word.eq_ignore_ascii_case("stop"))
    }
}

/// Sends each line as soon as it is whole. The text is UTF-8, or UTF-16 if it has that byte-order mark.
fn read_lines(reader: impl Read, sender: &SyncSender<io::Result<CommandLine>>) -> io::Result<()> {
    let mut bytes = BufReader::new(reader).bytes();
    let (mut line, mut encoding, mut number) = (Vec::new(), None, 1);
    loop {
        let byte = bytes.next().transpose()?;
        line.extend(byte);
        if encoding.is_none()
            && let Some((marked, length)) = Encoding::of_mark(&line).filter(|_| number == 1)
        {
            encoding = Some(marked);
            line.drain(..length);
        }
        let refusal =
            |fault| io::Error::new(io::ErrorKind::InvalidData, format!("line {number} of the script {fault}"));
        let encoding = encoding.unwrap_or(Encoding::Utf8);
        if line.len() > LINE_LIMIT {
            return Err(refusal("is longer than 1 MiB"));
        } else if byte.is_some() && !encoding.ends_with_line_feed(&line) {
            continue;
        }
        let text = encoding.decode(&line).map_err(|_| refusal("is not UTF-8; save the script as UTF-8"))?;
        for text in text.lines().flat_map(|line| line.split('\r')) {
            if sender.send(Ok(CommandLine { text: Some(text.into()), number: Some(number) })).is_err() {
                return Ok(());
            }
            number += 1;
        }
        line.clear();
        if byte.is_none() {
            return Ok(());
        }
    }
}
