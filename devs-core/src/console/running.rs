//! Takes the run towards the goal of `step`, `until` or `loop`, a step or a short wait at a time.

use std::cmp::Ordering;
use std::string::String;
use std::{format, io};

use serde::{Serialize, de::DeserializeOwned};

use super::breakpoints::Breakpoints;
use super::error::CommandError;
use super::line::Admit;
use super::session::{Aim, Session, TICK};
use super::wording::{self, Account};
use crate::realtime::Clock;
use crate::{Detail, Event, Model, Observer, Ports, Time};

/// Follows one step for the console.
struct Watcher<'a> {
    /// If the step is to be told in full.
    account: Option<Account>,
    breakpoints: &'a Breakpoints,
    /// The first breakpoint that the step has met.
    met: Option<String>,
}

impl<T: Time> Observer<T> for Watcher<'_> {
    fn observe(&mut self, event: &Event<'_, T>) {
        self.account.iter_mut().for_each(|account| account.add(event));
        self.met = self.met.take().or_else(|| self.breakpoints.met_by(event));
    }

    fn wants(&self, detail: Detail) -> bool {
        detail == Detail::Values && (self.account.is_some() || self.breakpoints.need_values())
    }
}

impl<M, O, C> Session<'_, '_, M, O, C>
where
    M: Model<Inputs: Serialize + DeserializeOwned>,
    O: Observer<M::Time>,
    C: Clock,
{
    pub(super) fn start(&mut self, goal: Aim<M::Time>) -> Result<(), CommandError> {
        if let Some(error) = self.timeline.failure() {
            return Err(format!("the run has failed: {error}").into());
        }
        if matches!(goal, Aim::Loop) && self.source.is_terminal() {
            writeln!(self.replies, "running; type `stop`, or any other command")?;
        }
        // Time spent at the prompt is not to be made up for.
        self.pacer.restart();
        self.goal = Some(goal);
        Ok(())
    }

    /// Ends the run in progress, if there is one, and says why.
    pub(super) fn halt(&mut self, reason: &str) -> io::Result<()> {
        self.goal.take().map_or(Ok(()), |_| self.tell_position(reason))
    }

    pub(super) fn tell_position(&mut self, prefix: &str) -> io::Result<()> {
        let separator = if prefix.is_empty() { "" } else { ": " };
        let (now, steps, next) = (self.timeline.now(), self.timeline.steps(), self.timeline.next_time());
        writeln!(self.replies, "{prefix}{separator}time {now}, step {steps}, {}", wording::upcoming(next))
    }

    /// A script gives the same result however fast its lines arrive, unless it deals with a loop that is live.
    pub(super) fn admits(&self) -> Admit {
        match self.goal {
            Some(Aim::Loop) if self.host.is_some() || self.pacer.factor() > 0.0 => Admit::Everything,
            Some(Aim::Loop) => Admit::Stop,
            _ => Admit::Nothing,
        }
    }

    /// Moves towards the goal by at most one step or one `TICK` of waiting, so that the session sees commands and
    /// signals in between. If the goal is reached or cannot be, it halts.
    pub(super) fn advance(&mut self) -> io::Result<()> {
        let (horizon, at_horizon) = match self.goal {
            None | Some(Aim::Steps { left: 0, .. }) => return self.halt(""),
            Some(Aim::Until(time)) if time <= self.end => (time, ""),
            Some(_) => (self.end, "end of the run"),
        };
        let (now, next) = (self.timeline.now(), self.timeline.next_time());
        if next == Time::INFINITY && !self.waits_while_passive(horizon) {
            return self.halt("");
        }
        let steps = next <= horizon && next < Time::INFINITY;
        let target = if steps { next } else { horizon };
        if target.partial_cmp(&now).is_none_or(Ordering::is_lt) {
            return self.halt(at_horizon);
        }
        // A passive loop that is flat out must not jump to the end, where the host could bring nothing more.
        let lingers = next == Time::INFINITY && matches!(self.goal, Some(Aim::Loop)) && self.pacer.factor() == 0.0;
        let reached = self.pacer.wait_at_most(now, if lingers { next } else { target }, TICK);
        if reached == target && steps {
            return self.step();
        }
        // While it waits the clock keeps moving, so that input comes in at the time the user sees.
        match self.timeline.move_clock(reached) {
            Err(error) => self.fail(&error),
            Ok(()) if reached == target => self.halt(at_horizon),
            Ok(()) => Ok(()),
        }
    }

    fn waits_while_passive(&self, horizon: M::Time) -> bool {
        match self.goal {
            Some(Aim::Until(_)) => horizon < Time::INFINITY,
            Some(Aim::Loop) => self.host.is_some() || (self.pacer.factor() > 0.0 && !self.source.is_exhausted()),
            _ => false,
        }
    }

    /// Makes the step that is due. A step that is replayed after `back` does not reach `on_output` a second time. An
    /// error of the model goes before a breakpoint of the same step.
    fn step(&mut self) -> io::Result<()> {
        let (number, at) = (self.timeline.steps() + 1, self.timeline.next_time());
        let replayed = self.timeline.replays_to().is_some();
        let mut account = None;
        if let Some(Aim::Steps { left, in_full }) = &mut self.goal {
            *left -= 1;
            account = in_full.then(Account::default);
        }
        let told = account.is_some();
        let mut watcher = Watcher { account, breakpoints: &self.breakpoints, met: None };
        let mut written = Ok(());
        let stepped = self.timeline.step(&mut watcher, |outputs| match &mut self.on_output {
            _ if outputs.is_empty() => {}
            Some(on_output) if !replayed => written = on_output(at, outputs),
            _ if told => {}
            _ => written = wording::outputs(at, outputs, replayed, &mut *self.replies),
        });
        written?;
        let Watcher { account, met, .. } = watcher;
        if let Some(account) = account {
            write!(self.replies, "step {number} at time {at}{}\n{account}", if replayed { " (replayed)" } else { "" })?;
        }
        match (stepped, met) {
            (Err(error), _) => self.fail(&error),
            (Ok(()), Some(breakpoint)) => self.halt(&breakpoint),
            (Ok(()), None) => Ok(()),
        }
    }

    fn fail(&mut self, error: &str) -> io::Result<()> {
        self.goal = None;
        writeln!(self.replies, "error: {error}")
    }
}
