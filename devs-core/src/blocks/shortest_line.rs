//! The block that sends each job where the fewest are.

use alloc::{vec, vec::Vec};

use super::absence::Absence;
use super::relay::relay;
use super::{Job, Routed};
use crate::{Time, atomic};

/// Routes each job to the open line with the fewest jobs, waiting or served; of equal lines, to the first.
///
/// It counts the jobs that it sends, so those of one step spread out. It must be told of each job that leaves a line,
/// whether served or not, and those of a step count before its arrivals.
///
/// ```
/// # use devs_core::{blocks::*, prelude::*};
/// coupled! {
///     struct Shop { door: Source, choice: ShortestLine, tills: Vec<Queue> }
///     door.job -> choice.job;
///     choice.routed -> tills[|routed| routed.route].job.map(|routed| routed.job);
///     for i in 0..self.tills.len() { tills[i].done.map(|_| i) -> choice.left; }
/// }
/// ```
#[atomic(
    states(
        /// Nothing to send.
        Idle = INF,
        /// Sending jobs on.
        Sending = 0,
    ),
    in(
        /// A job to route.
        job: M,
        /// The number of a line that a job has left.
        left: usize,
        /// The number of a line that a job has joined by another way.
        joined: usize,
        /// The number of a line, and whether it takes new jobs, from those of this step on. All start open.
        open: (usize, bool),
    ),
    out(
        /// Each job with its route.
        routed: Routed<M>,
    ),
    show = super::summaries::shortest_line,
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct ShortestLine<M = Job, T: Time = f64> {
    lengths: Vec<usize>,
    #[cfg_attr(feature = "serde", serde(default))]
    is_open: Vec<bool>,
    outbox: Vec<Routed<M>>,
    absence: Absence<T>,
}

impl<M, T: Time> ShortestLine<M, T> {
    /// A router to so many `lines`, all empty.
    pub fn new(lines: usize) -> Self {
        Self { lengths: vec![0; lines], is_open: vec![true; lines], outbox: Vec::new(), absence: Absence::default() }
    }

    /// How many jobs each line has, by its count.
    pub fn lengths(&self) -> &[usize] {
        &self.lengths
    }

    fn pending(&self) -> usize {
        self.lengths.iter().sum()
    }

    fn receive(&mut self, input: &mut ShortestLineInputs<M>, _: T) -> Result<(), &'static str> {
        const NO_SUCH_LINE: &str = "a message names a line that the router does not have";
        for line in input.joined.drain() {
            *self.lengths.get_mut(line).ok_or(NO_SUCH_LINE)? += 1;
        }
        for line in input.left.drain() {
            let length = self.lengths.get_mut(line).ok_or(NO_SUCH_LINE)?;
            *length = length.checked_sub(1).ok_or("more jobs have left a line than have joined it")?;
        }
        // A snapshot may lack them.
        self.is_open.resize(self.lengths.len(), true);
        for (line, is_open) in input.open.drain() {
            *self.is_open.get_mut(line).ok_or(NO_SUCH_LINE)? = is_open;
        }
        for job in input.job.drain() {
            let open = self.lengths.iter_mut().enumerate().filter(|&(line, _)| self.is_open[line]);
            let shortest = open.min_by_key(|(_, length)| **length);
            let (route, length) = shortest.ok_or("a job has come, and no line is open; a `Gate` can hold it back")?;
            *length += 1;
            self.outbox.push(Routed { route, job });
        }
        Ok(())
    }
}

relay!(ShortestLine, ShortestLineState, routed, absence);
