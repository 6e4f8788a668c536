//! Hands out an experiment's runs and takes their outcomes, whether from threads or from ranks.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::Path;
use std::{format, vec::Vec};

use super::design::{Design, Measure, Outcome, Ticket};
use super::error::Setback;
use super::journal::Journal;
use super::series::{Goal, Series};

/// Told how many runs have finished and how many there will be.
pub(super) type Hook<'a> = dyn Fn(u64, u64) -> ControlFlow<()> + Sync + 'a;

pub(super) struct Ledger<'a> {
    design: &'a Design,
    goal: &'a Goal,
    hook: &'a Hook<'a>,
    journal: Option<Journal>,
    /// One for each point.
    series: Vec<Series>,
    /// A run from the journal to do again before any other.
    repeat: Option<Ticket>,
    /// The point and the replication to consider next. Points take turns, so that all advance together.
    cursor: (usize, u64),
    finished: u64,
    total: u64,
    /// Once set, no more runs are handed out.
    fault: Option<Setback>,
}

impl<'a> Ledger<'a> {
    /// A fault in the journal comes out of [`Self::close`], so that the other ranks are still answered.
    pub(super) fn open(design: &'a Design, goal: &'a Goal, journal: Option<&Path>, hook: &'a Hook<'a>) -> Self {
        let series = (0..design.points()).map(|_| Series::default()).collect();
        let total = design.points() as u64 * goal.replications;
        let mut ledger = Self {
            design,
            goal,
            hook,
            journal: None,
            series,
            repeat: None,
            cursor: (0, 0),
            finished: 0,
            total,
            fault: None,
        };
        match journal.map(|path| Journal::open(path, design, |ticket, findings| ledger.add(ticket, Ok(findings)))) {
            Some(Ok(journal)) => (ledger.repeat, ledger.journal) = (journal.run_to_repeat(), Some(journal)),
            Some(Err(fault)) => ledger.fail(fault),
            None => {}
        }
        ledger.report();
        ledger
    }

    /// Takes the outcome of a worker's last ticket, if it had one, and gives it the next. After `None` there is no more.
    pub(super) fn exchange(&mut self, finished: Option<(Ticket, Outcome)>) -> Option<Ticket> {
        if let Some((ticket, outcome)) = finished {
            let written = self.journal.as_mut().map_or(Ok(()), |journal| journal.record(ticket, &outcome));
            self.add(ticket, outcome);
            // The hook goes first: a repeated run that Ctrl-C cut short says nothing about the journal.
            self.report();
            written.unwrap_or_else(|fault| self.fail(fault));
        }
        if self.fault.is_some() { None } else { self.repeat.take().or_else(|| self.next_ticket()) }
    }

    pub(super) fn fail(&mut self, fault: Setback) {
        self.fault.get_or_insert(fault);
    }

    pub(super) fn close(self) -> Result<Vec<Series>, Setback> {
        let closed = self.journal.map_or(Ok(()), Journal::close);
        self.fault.map_or(closed, Err).map(|()| self.series)
    }

    fn next_ticket(&mut self) -> Option<Ticket> {
        while self.finished < self.total && self.cursor.1 < self.goal.replications {
            let (point, replication) = self.cursor;
            self.cursor = if point + 1 < self.series.len() { (point + 1, replication) } else { (0, replication + 1) };
            if self.series[point].needs(replication, self.goal) {
                return Some(self.design.ticket(point, replication));
            }
        }
        None
    }

    fn add(&mut self, ticket: Ticket, outcome: Outcome) {
        if let Ok(findings) = &outcome {
            self.check_names(&findings.measures);
        }
        let series = &mut self.series[ticket.point];
        let before = series.progress(self.goal);
        series.add(ticket.replication, outcome, self.goal);
        let after = series.progress(self.goal);
        self.finished = self.finished + after.0 - before.0;
        self.total = self.total + after.1 - before.1;
    }

    fn check_names(&mut self, measures: &[Measure]) {
        let names = || measures.iter().map(|measure| measure.0.as_str());
        let wanted = &self.goal.precision_of;
        let given: BTreeSet<&str> = names().filter(|&name| wanted.contains_key(name)).collect();
        if let Some(missing) = wanted.keys().find(|&name| !given.contains(name.as_str())) {
            let names = names().collect::<Vec<_>>().join(", ");
            self.fail(Setback::Setting(format!("a precision is asked of `{missing}`, but the measures are: {names}")));
        }
    }

    fn report(&mut self) {
        if (self.hook)(self.finished, self.total).is_break() {
            self.fail(Setback::Stopped);
        }
    }
}
