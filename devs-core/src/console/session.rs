//! The session's loop, and what each command does.

use std::boxed::Box;
use std::io::Write;
use std::string::{String, ToString};
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;
use std::{format, path::Path};

use serde::{Serialize, de::DeserializeOwned};

use super::breakpoints::Breakpoints;
use super::command::{self, Command};
use super::error::CommandError;
use super::line::{CommandLine, Intake};
use super::source::CommandSource;
use super::timeline::{Timeline, viewing};
use super::wording::{counted, pace, printable};
use super::{Console, Error, Host, OnOutput, Signals, inspect, names, show};
use crate::file::Files;
use crate::realtime::{Clock, Pacer};
use crate::typed::wording::quoted;
use crate::{Model, Observer, Simulation, Time};

/// The longest that the session waits for anything before it turns to the host, the keyboard and Ctrl-C.
pub(super) const TICK: Duration = Duration::from_millis(10);

#[derive(Clone, Copy)]
pub(super) enum Aim<T> {
    Steps { left: u64, in_full: bool },
    Until(T),
    Loop,
}

impl<T> Aim<T> {
    pub(super) fn steps(count: u64) -> Self {
        Self::Steps { left: count, in_full: count <= 10 }
    }
}

pub(super) struct Session<'a, 's, M: Model, O, C> {
    pub(super) timeline: Timeline<'s, M, O>,
    pub(super) pacer: Pacer<C>,
    pub(super) end: M::Time,
    pub(super) source: CommandSource,
    pub(super) replies: Box<dyn Write + 'a>,
    pub(super) on_output: Option<OnOutput<'a, M>>,
    pub(super) host: Option<Host<'a, M, O>>,
    pub(super) breakpoints: Breakpoints,
    /// What the run is heading for, while there is a run.
    pub(super) goal: Option<Aim<M::Time>>,
    files: Files,
    host_fault: Option<String>,
    first_refused_line: Option<u64>,
    refusals: u64,
    over: bool,
}

/// Takes turns until the session is over. An interrupt halts the run, and ends the session too unless it is a Ctrl-C at
/// a terminal.
pub(super) fn hold<M, O, C>(
    console: Console<'_, M, O, C>,
    simulation: &mut Simulation<M, O>,
) -> Result<(), Error<M::Time>>
where
    M: Model<Inputs: Serialize + DeserializeOwned>,
    O: Observer<M::Time>,
    C: Clock,
{
    let Console { pacer, end, script, replies, interrupt, files, recorder, on_output, host } = console;
    let signals = (interrupt.is_none() && script.is_none()).then(Signals::catch);
    let is_raised = || signals.as_ref().is_some_and(Signals::is_raised);
    let mut session = Session {
        timeline: Timeline::new(simulation, recorder, host.is_some()),
        source: CommandSource::open(script, M::DESCRIPTION)?,
        pacer,
        end,
        replies,
        on_output,
        host,
        breakpoints: Breakpoints::default(),
        goal: None,
        files,
        host_fault: None,
        first_refused_line: None,
        refusals: 0,
        over: false,
    };
    if session.source.is_terminal() {
        session.tell_position(&format!("{} (`help` lists the commands)", M::DESCRIPTION.name))?;
    }
    // A signal is looked at before the last turn's error, which it may have caused.
    let mut turned = Ok(());
    loop {
        if is_raised() || interrupt.is_some_and(|flag| flag.load(SeqCst) && flag.swap(false, SeqCst)) {
            let is_terminal = session.source.is_terminal();
            signals.iter().filter(|_| is_terminal).for_each(Signals::forget_ctrl_c);
            // After a hang-up there is no terminal to read or to tell.
            let told = session.halt("interrupted");
            if is_raised() || !is_terminal {
                return Err(Error::Interrupted);
            }
            told?;
        }
        turned?;
        if session.over {
            return session.finish();
        }
        turned = session.turn();
    }
}

impl<M, O, C> Session<'_, '_, M, O, C>
where
    M: Model<Inputs: Serialize + DeserializeOwned>,
    O: Observer<M::Time>,
    C: Clock,
{
    /// Obeys a command if there is one, and takes the run a little further if there is one.
    fn turn(&mut self) -> std::io::Result<()> {
        self.serve_host()?;
        if self.goal.is_none() {
            self.replies.flush()?;
            return match self.source.wait(TICK)? {
                Intake::Line(line) => self.take(&line),
                Intake::Nothing => Ok(()),
                Intake::End => {
                    self.over = true;
                    Ok(())
                }
            };
        }
        match self.source.poll(self.admits())? {
            Some(line) => self.take(&line),
            None => self.advance().and_then(|()| self.tell_deadlock()),
        }
    }

    /// When a run has halted. A host may yet bring the input that frees the jobs.
    fn tell_deadlock(&mut self) -> std::io::Result<()> {
        let may_tell = self.goal.is_none() && self.host.is_none() && self.timeline.failure().is_none();
        may_tell
            .then(|| self.timeline.deadlock())
            .flatten()
            .map_or(Ok(()), |error| writeln!(self.replies, "error: {error}"))
    }

    fn serve_host(&mut self) -> std::io::Result<()> {
        let Some(host) = &mut self.host else { return Ok(()) };
        let Err(error) = host(self.timeline.present) else { return Ok(()) };
        // A host that fails at every call is reported once.
        let fault = error.to_string();
        if self.host_fault.as_ref() != Some(&fault) || self.goal.is_some() {
            writeln!(self.replies, "error: {fault}")?;
        }
        self.host_fault = Some(fault);
        self.halt("stopped")
    }

    fn take(&mut self, line: &CommandLine) -> std::io::Result<()> {
        let text = line.text.as_deref().ok_or("the line is not UTF-8 and was dropped; is the terminal set to UTF-8?");
        let outcome = text.map_err(String::from).and_then(command::parse).map_err(CommandError::Refused);
        match outcome.and_then(|command| command.map_or(Ok(()), |command| self.obey(command))) {
            Ok(()) => Ok(()),
            Err(CommandError::Io(error)) => Err(error),
            Err(CommandError::Refused(reason)) => {
                self.first_refused_line = self.first_refused_line.or(line.number);
                self.refusals += 1;
                let place = line.number.map(|number| format!("line {number}: ")).unwrap_or_default();
                writeln!(self.replies, "error: {place}{}", printable(&reason))
            }
        }
    }

    fn obey(&mut self, command: Command<'_>) -> Result<(), CommandError> {
        let replies = &mut *self.replies;
        match command {
            Command::Step(count) => self.start(Aim::steps(count))?,
            Command::Until(text) => match M::Time::parse(text) {
                None => return Err(format!("{} is not a time in seconds", quoted(text)).into()),
                Some(time) if time < self.timeline.now() => {
                    return Err(format!("the time is {} already; `back` goes back", self.timeline.now()).into());
                }
                Some(time) => self.start(Aim::Until(time))?,
            },
            Command::Loop => self.start(Aim::Loop)?,
            Command::Stop if self.goal.is_none() => writeln!(replies, "not running")?,
            Command::Stop => self.halt("stopped")?,
            Command::Back(count) => {
                self.halt("stopped")?;
                self.timeline.back(count)?;
                self.tell_position("back")?;
            }
            Command::Time(factor) => {
                factor.map_or(Ok(()), |factor| self.pacer.set_factor(factor)).map_err(CommandError::refused)?;
                writeln!(replies, "time {}", pace(self.pacer.factor()))?;
            }
            Command::Info => inspect::info(&self.timeline, &self.pacer, self.goal.is_some(), replies)?,
            Command::Dump(limit) => viewing!(self.timeline, |simulation| inspect::dump(simulation, limit, replies))?,
            Command::Show(path) => {
                viewing!(self.timeline, |simulation| show::show(simulation, names::plain(path), replies))?;
            }
            Command::Values(path) => {
                viewing!(self.timeline, |simulation| show::values(simulation, names::plain(path), replies))?;
            }
            Command::Inject { port, value } => {
                if let Some(step) = self.timeline.inject(port, value)? {
                    let steps = self.timeline.steps();
                    writeln!(
                        replies,
                        "the run takes a new course after step {steps}; \
                         the outputs already given up to step {step} are of the old one"
                    )?;
                }
                writeln!(replies, "{} gets input in the next step, at time {}", printable(port), self.timeline.now())?;
            }
            Command::Break { path, condition } => {
                let breakpoint = self.breakpoints.add(M::DESCRIPTION, names::plain(path), condition)?;
                let path = breakpoint.models.path();
                let absent = path.contains('[') && !viewing!(self.timeline, |simulation| show::holds(simulation, path));
                writeln!(replies, "{breakpoint}{}", if absent { " (no such member yet)" } else { "" })?;
            }
            Command::Breakpoints => self.breakpoints.list(replies)?,
            Command::Delete(number) => {
                writeln!(replies, "deleted {}", counted(self.breakpoints.delete(number)? as u64, "breakpoint"))?;
            }
            Command::Save(file) => {
                let label = format!("`save {file}`");
                self.files.check_unclaimed(&label, Path::new(file)).map_err(CommandError::refused)?;
                self.timeline.save(Path::new(file)).map_err(|error| format!("cannot save: {error}"))?;
                writeln!(replies, "saved step {} in {}", self.timeline.steps(), printable(file))?;
            }
            Command::Help(only) => command::help(only, replies)?,
            Command::Quit => {
                self.halt("stopped")?;
                self.over = true;
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<(), Error<M::Time>> {
        let present = &mut *self.timeline.present;
        if self.timeline.past.is_some() {
            writeln!(
                self.replies,
                "the run ends at its furthest point: time {}, step {}",
                present.now(),
                present.steps()
            )?;
        }
        self.replies.flush()?;
        present.check().map_err(Error::Run)?;
        if self.host.is_none() {
            present.check_deadlock().map_err(Error::Run)?;
        }
        self.first_refused_line.map_or(Ok(()), |line| Err(Error::Script { line, count: self.refusals }))
    }
}
