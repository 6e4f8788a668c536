//! The block that makes jobs, periodically or at random.

use core::marker::PhantomData;

use super::bounds::bounds;
use super::durations::checked;
use super::{Durations, Job};
use crate::random::{Random, Reseed};
use crate::{Context, Next, Time, atomic, behavior};

/// Sends one job after another: periodically if the gaps are constant, and at random if they are drawn.
///
/// The message is a [`Job`], or any type that implements `From<Job<T>>`.
///
/// ```
/// use devs_core::blocks::{Durations, Source};
///
/// // Jobs at 0, 5 and 10.
/// let door: Source = Source::new(Durations::constant(5.0)).first_after(0.0).until(10.0);
/// ```
#[atomic(
    states(
        /// About to draw the first gap.
        Starting = 0,
        /// Between jobs.
        Running = _,
        /// It sends no more.
        Stopped = INF,
    ),
    in(
        /// Stops it for good. A job that is due at that instant is still sent.
        stop,
    ),
    out(
        /// Each new job.
        job: M,
    ),
    watch(sent),
    show = |source, _, f| write!(f, "{} sent", source.sent),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct Source<M = Job, T: Time = f64> {
    gaps: Durations<T>,
    first: Option<T>,
    until: Option<T>,
    limit: Option<u64>,
    sent: u64,
    #[cfg_attr(feature = "serde", serde(skip))]
    message: PhantomData<fn() -> M>,
}

impl<M, T: Time> Source<M, T> {
    /// A source that waits for a gap before each job, and never stops.
    pub fn new(gaps: Durations<T>) -> Self {
        Self { gaps, first: None, until: None, limit: None, sent: 0, message: PhantomData }
    }

    bounds!();

    #[inline(always)]
    fn is_spent(&self) -> bool {
        self.limit.is_some_and(|limit| self.sent >= limit)
    }

    /// The gap before the first job, if there is such a job.
    #[cold]
    fn first_gap(&mut self) -> Result<Option<T>, &'static str> {
        self.until
            .map(checked)
            .transpose()
            .or(Err("the time at which the source stops is negative or not a number"))?;
        (!self.is_spent()).then(|| self.first.take().map_or_else(|| self.gaps.draw(), checked)).transpose()
    }

    #[inline(always)]
    fn wait(&self, gap: T, now: T) -> Next<Self> {
        match self.until {
            Some(until) if now + gap > until => Next::enter(SourceState::Stopped),
            _ => Next::hold(SourceState::Running, gap),
        }
    }
}

#[behavior(crate = crate)]
impl<M: From<Job<T>>, T: Time> Source<M, T> {
    // A `Next` that any call returns has to pass through memory on every path, so each is made inline.
    #[internal(Starting)]
    #[inline(always)]
    fn start(&mut self, cx: Context<Self>) -> Next<Self> {
        match self.first_gap() {
            Ok(Some(gap)) => self.wait(gap, cx.now()),
            Ok(None) => Next::enter(SourceState::Stopped),
            Err(reason) => Next::fail(reason),
        }
    }

    #[output(Running => job)]
    fn make(&self, cx: Context<Self>) -> M {
        Job::new(self.sent, cx.now()).into()
    }

    #[internal(Running)]
    #[inline(always)]
    fn count(&mut self, cx: Context<Self>) -> Next<Self> {
        self.sent += 1;
        if self.is_spent() {
            return Next::enter(SourceState::Stopped);
        }
        match self.gaps.draw() {
            Ok(gap) => self.wait(gap, cx.now()),
            Err(reason) => Next::fail(reason),
        }
    }

    #[external(_, stop => Stopped)]
    fn stop(&mut self) {
        // The state is forgotten if the source starts again, and the limit is not.
        self.limit = Some(self.sent);
    }
}

impl<M, T: Time> Reseed for Source<M, T> {
    fn reseed(&mut self, seed: u64) {
        self.__each_stream(&mut |stream| stream.reseed(seed));
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        self.gaps.__each_stream(visit);
    }
}
