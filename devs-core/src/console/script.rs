//! Reads commands from a pipe or a file, on a thread of its own so that a silent pipe does not hold up the run.

use std::boxed::Box;
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};
use std::string::String;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender, TryRecvError};
use std::time::Duration;
use std::{format, thread, vec::Vec};

use super::command::first_word;
use super::source::{Admit, Arrival, Line};

const LINE_LIMIT: usize = 1 << 20;
/// How many lines ahead a `stop` is looked for.
const LOOK_AHEAD: usize = 256;

pub(super) struct Script {
    lines: Receiver<io::Result<Line>>,
    ahead: VecDeque<io::Result<Line>>,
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

    pub(super) fn wait(&mut self, patience: Duration) -> io::Result<Arrival> {
        self.searched = false;
        match self.ahead.pop_front().map_or_else(|| self.lines.recv_timeout(patience), Ok) {
            Ok(line) => line.map(Arrival::Line),
            Err(RecvTimeoutError::Timeout) => Ok(Arrival::Nothing),
            Err(RecvTimeoutError::Disconnected) => Ok(Arrival::End),
        }
    }

    pub(super) fn poll(&mut self, admit: Admit) -> io::Result<Option<Line>> {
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
        let mut words = self.ahead.iter().flatten().map(|line| first_word(&line.text).0);
        words.find(moves).is_some_and(|word| word.eq_ignore_ascii_case("stop"))
    }
}

/// Sends each line as soon as it is whole. The text is UTF-8, or UTF-16 if it has that byte-order mark.
fn read_lines(reader: impl Read, sender: &SyncSender<io::Result<Line>>) -> io::Result<()> {
    let mut reader = BufReader::new(reader);
    let mut decoder = encoding_rs::UTF_8.new_decoder();
    let mut text = String::new();
    let mut number = 1;
    loop {
        let bytes = match reader.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            bytes => bytes?,
        };
        let last = bytes.is_empty();
        text.reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
        let (result, used) = decoder.decode_to_string_without_replacement(bytes, &mut text, last);
        reader.consume(used);
        let malformed = matches!(result, encoding_rs::DecoderResult::Malformed(..));
        let whole = if last && !malformed { text.len() } else { text.rfind('\n').map_or(0, |end| end + 1) };
        let lines: Vec<String> =
            text.drain(..whole).as_str().lines().flat_map(|line| line.split('\r')).map(String::from).collect();
        for text in lines {
            if sender.send(Ok(Line { text, number: Some(number) })).is_err() {
                return Ok(());
            }
            number += 1;
        }
        let refusal =
            |fault| io::Error::new(io::ErrorKind::InvalidData, format!("line {number} of the script {fault}"));
        if malformed {
            return Err(refusal("is not UTF-8; save the script as UTF-8"));
        } else if text.len() > LINE_LIMIT {
            return Err(refusal("is longer than 1 MiB"));
        } else if last {
            return Ok(());
        }
    }
}
