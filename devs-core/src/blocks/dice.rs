//! The block that gives a passing job random attributes.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::Job;
use super::relay::relay;
use crate::random::{Random, Reseed};
use crate::{Time, atomic};

/// Gives each job a random stream of its own, from which the next coupling may draw what it likes.
///
/// ```
/// # use devs_core::{blocks::*, prelude::*};
/// coupled! {
///     struct Inspection { dice: Dice, graded: Sink<(Job, bool)> }
///     dice.drawn.map(|(job, mut random)| (job, random.chance(0.98))) -> graded.job;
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
        /// A job.
        job: M,
    ),
    out(
        /// Each job with its stream.
        drawn: (M, Random),
    ),
    show = |dice, _, f| write!(f, "{} to send on", dice.outbox.len()),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Dice<M = Job, T: Time = f64> {
    random: Random,
    outbox: Vec<(M, Random)>,
    #[cfg_attr(feature = "serde", serde(skip))]
    time: PhantomData<T>,
}

impl<M, T: Time> Dice<M, T> {
    /// Dice whose streams all come from `random`.
    pub fn new(random: Random) -> Self {
        Self { random, outbox: Vec::new(), time: PhantomData }
    }

    fn receive(&mut self, input: &mut DiceInputs<M>, _: T) -> Result<(), &'static str> {
        self.outbox.extend(input.job.drain().map(|job| (job, self.random.split())));
        Ok(())
    }
}

relay!(Dice, DiceState, drawn);

impl<M, T: Time> Reseed for Dice<M, T> {
    fn reseed(&mut self, seed: u64) {
        self.__each_stream(&mut |stream| stream.reseed(seed));
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        self.random.__each_stream(visit);
    }
}
