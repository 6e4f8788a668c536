//! The block that makes jobs in batches, at a rate that varies, and with a stream for their attributes.

use alloc::{sync::Arc, vec::Vec};
use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;

use super::absence::Absence;
use super::bounds::bounds;
use super::durations::{checked, exponential};
use super::weights::Weights;
use super::{Durations, Job, Timetable};
use crate::random::{Random, Reseed};
use crate::{Behavior, Context, Next, Time, atomic};

/// How often one transition looks for an arrival. A rate may be zero for ever, so the search must give way to the run.
const TRIES: usize = 256;

/// A [`Source`](super::Source) with batches, a rate that varies, and random attributes.
///
/// Each job goes out on both ports. Couple `job`, whose message is a [`Job`] or any type that implements
/// `From<Job<T>>`; or couple `drawn`, and draw the job's attributes from the stream that comes with it.
///
/// ```
/// # use devs_core::{blocks::*, prelude::*};
/// #[derive(Clone)]
/// struct Car { came: f64, litres: f64 }
///
/// coupled! {
///     struct Road { cars: Arrivals, pumps: Queue<Car> }
///     cars.drawn.map(|(job, mut random)| Car { came: job.created, litres: 50.0 * random.uniform() }) -> pumps.job;
/// }
/// ```
#[atomic(
    states(
        /// No more jobs come by themselves.
        Stopped = INF,
        /// Between arrivals.
        Running = _,
        /// None come by themselves until it is opened.
        Closed = INF,
        /// Sending the jobs that it was told to make.
        Sending = 0,
    ),
    in(
        /// Stops it for good. Jobs that are due in that step are still sent.
        stop,
        /// With `false` it has no arrivals after this step, until `true` comes. If it has missed one by then, a new gap
        /// begins. The last message of a step counts.
        open: bool,
        /// Sends so many more jobs at once, even while it is closed. For no others, make the gaps infinite.
        make: u64,
    ),
    out(
        /// Each new job.
        job: M,
        /// The same job, with a random stream of its own.
        drawn: (M, Random),
    ),
    watch(sent),
    show = |arrivals, _, f| write!(f, "{} sent", arrivals.sent),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct Arrivals<M = Job, T: Time = f64> {
    timing: Timing<T>,
    sizes: Option<(Vec<u64>, Weights)>,
    /// Times, sizes and attributes draw apart, so that a change to one leaves the others as they were.
    for_times: Random,
    for_sizes: Random,
    for_attributes: u64,
    first: Option<T>,
    until: Option<T>,
    limit: Option<u64>,
    sent: u64,
    /// When the deadline is, and how many jobs come then: none if the search for an arrival goes on from there.
    /// While it is closed this may pass. It is `None` if there is no further arrival.
    next: Option<(T, u64)>,
    #[cfg_attr(feature = "serde", serde(default = "yes"))]
    is_open: bool,
    /// How many jobs `make` has asked for, which the next step sends.
    #[cfg_attr(feature = "serde", serde(default))]
    asked: u64,
    absence: Absence<T>,
    #[cfg_attr(feature = "serde", serde(skip))]
    message: PhantomData<fn() -> M>,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
enum Timing<T: Time> {
    Gaps(Durations<T>),
    Timetable(Timetable<f64, T>),
    #[cfg_attr(feature = "serde", serde(skip_deserializing, serialize_with = "refuse_to_save"))]
    Function(Rate<T>),
}

impl<M, T: Time> Arrivals<M, T> {
    /// Arrivals after each of `gaps`. Sizes and attributes are drawn from `random`.
    pub fn new(gaps: Durations<T>, random: Random) -> Self {
        Self::with(Timing::Gaps(gaps), random)
    }

    /// Poisson arrivals, so many a second on average as `rates` says. A rate may be zero.
    pub fn timetable(rates: Timetable<f64, T>, random: Random) -> Self {
        Self::with(Timing::Timetable(rates), random)
    }

    /// Poisson arrivals, so many a second on average as `rate` gives for each time: from zero to `greatest`.
    ///
    /// A model that holds a function can be cloned, but saving it is an error. For one that can be saved, make
    /// arrivals at the greatest rate, and keep each with the probability `rate / greatest` in a `filter` on `drawn`.
    pub fn function(rate: impl Fn(T) -> f64 + Send + Sync + 'static, greatest: f64, random: Random) -> Self {
        Self::with(Timing::Function(Rate { at: Arc::new(rate), greatest }), random)
    }

    /// Makes each arrival a batch of jobs: one of these sizes, each in proportion to its weight. A
    /// [`limit`](Self::limit) may cut the last one short.
    #[must_use]
    pub fn batches(self, sizes: impl IntoIterator<Item = (u64, f64)>) -> Self {
        let (sizes, weights) = sizes.into_iter().unzip();
        Self { sizes: Some((sizes, Weights::new(weights))), ..self }
    }

    bounds!();

    fn with(timing: Timing<T>, mut random: Random) -> Self {
        Self {
            timing,
            sizes: None,
            for_times: random.split(),
            for_sizes: random.split(),
            for_attributes: random.uniform().to_bits(),
            first: None,
            until: None,
            limit: None,
            sent: 0,
            next: None,
            is_open: true,
            asked: 0,
            absence: Absence::default(),
            message: PhantomData,
        }
    }

    fn start(&mut self, now: T) -> Result<(), &'static str> {
        self.until.map(checked).transpose().or(Err("the time at which arrivals stop is negative or not a number"))?;
        let away = self.absence.end(now, false)?;
        match &mut self.timing {
            Timing::Gaps(_) if let Some(away) = away => {
                self.next = self.next.map(|(time, count)| (away.postpone(time), count));
                return Ok(());
            }
            Timing::Timetable(rates) if rates.values().all(is_rate) => rates.start(now)?,
            Timing::Timetable(_) => return Err("a rate is negative or not a finite number"),
            Timing::Function(rate) if !is_rate(rate.greatest) => {
                return Err("the greatest rate is negative or not finite");
            }
            Timing::Gaps(_) | Timing::Function(_) => {}
        }
        self.look_ahead(now)
    }

    fn look_ahead(&mut self, now: T) -> Result<(), &'static str> {
        self.next = None;
        if self.left() == 0 {
            return Ok(());
        }
        let (time, is_arrival) = match self.first.take() {
            Some(delay) => (now + checked(delay)?, true),
            None => self.timing.next(now, &mut self.for_times)?,
        };
        let size = match &self.sizes {
            Some((sizes, weights)) if is_arrival => {
                let choice = weights.pick(&mut self.for_sizes);
                sizes[choice.ok_or("the weights of batches must be finite, not negative, and not all zero")?]
            }
            _ => u64::from(is_arrival),
        };
        self.next = Some((time, size));
        Ok(())
    }

    fn plan(&mut self, outcome: Result<(), &'static str>) -> Next<Self> {
        self.next = self.next.filter(|&(time, _)| self.may_send_at(time));
        match (outcome, self.next) {
            (Err(reason), _) => Next::fail(reason),
            (Ok(()), _) if self.asked > 0 => Next::enter(ArrivalsState::Sending),
            (Ok(()), Some(_)) if !self.is_open => Next::enter(ArrivalsState::Closed),
            (Ok(()), Some((time, _))) => Next::until(ArrivalsState::Running, time),
            (Ok(()), None) => Next::enter(ArrivalsState::Stopped),
        }
    }

    /// How many more jobs its limit allows.
    fn left(&self) -> u64 {
        self.limit.unwrap_or(u64::MAX).saturating_sub(self.sent)
    }

    fn may_send_at(&self, time: T) -> bool {
        self.left() > 0 && time != T::INFINITY && self.until.is_none_or(|until| time <= until)
    }

    /// The size of the arrival at `now`, if `next` is due.
    fn arrival(&self, now: T) -> Option<u64> {
        self.next.filter(|&(time, _)| self.is_open && time <= now).map(|(_, size)| size)
    }

    /// How many jobs the output at `now` sends.
    fn due(&self, now: T) -> u64 {
        self.arrival(now).unwrap_or(0).saturating_add(self.asked).min(self.left())
    }
}

impl<T: Time> Timing<T> {
    /// The time of the next arrival, or with `false` one up to which there is none. Poisson arrivals have no memory,
    /// so the search may start afresh at any time.
    fn next(&mut self, mut time: T, random: &mut Random) -> Result<(T, bool), &'static str> {
        let gap = |rate: f64, random: &mut Random| {
            if rate > 0.0 { T::from_secs_f64(exponential(random) / rate) } else { T::INFINITY }
        };
        for _ in 0..TRIES {
            match self {
                Self::Gaps(gaps) => return Ok((time + gaps.draw()?, true)),
                Self::Timetable(rates) => {
                    rates.advance(time)?;
                    let (arrival, change) = (time + gap(rates.value(), random), rates.next_change());
                    if arrival < change || change == T::INFINITY || rates.values().all(|rate| rate == 0.0) {
                        return Ok((arrival, true));
                    }
                    time = change;
                }
                // Lewis and Shedler's thinning.
                Self::Function(Rate { at, greatest }) => {
                    time = time + gap(*greatest, random);
                    let rate = if time < T::INFINITY { at(time) } else { return Ok((time, false)) };
                    if !(0.0..=*greatest).contains(&rate) {
                        return Err("the function gave a rate that is not from zero to the greatest rate");
                    }
                    if random.chance(rate / *greatest) {
                        return Ok((time, true));
                    }
                }
            }
        }
        Ok((time, false))
    }
}

impl<M: From<Job<T>>, T: Time> Behavior for Arrivals<M, T> {
    #[inline]
    fn output(&self, cx: Context<Self>, out: &mut Self::Outputs) {
        for id in self.sent..self.sent + self.due(cx.now()) {
            out.job.send(Job::new(id, cx.now()).into());
            out.drawn.send((Job::new(id, cx.now()).into(), Random::new(self.for_attributes, id)));
        }
    }

    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        self.sent += self.due(cx.now());
        self.asked = 0;
        let outcome = self.arrival(cx.now()).map_or(Ok(()), |_| self.look_ahead(cx.now()));
        self.plan(outcome)
    }

    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        if self.may_send_at(cx.now()) {
            self.asked = input.make.drain().fold(self.asked, u64::saturating_add).min(self.left());
        }
        if !input.stop.is_empty() {
            (self.limit, self.next) = (Some(self.sent + self.asked), None);
        }
        self.is_open = input.open.last().copied().unwrap_or(self.is_open);
        // An arrival that is still ahead stays, since a timetable has moved on to it and cannot go back.
        let has_missed_one = self.is_open && self.next.is_some_and(|(time, _)| time < cx.now());
        let outcome = if has_missed_one { self.look_ahead(cx.now()) } else { Ok(()) };
        self.plan(outcome)
    }

    fn start_life(&mut self, cx: Context<Self>) -> Next<Self> {
        let outcome = self.start(cx.now());
        self.plan(outcome)
    }

    fn end_life(&mut self, cx: Context<Self>) {
        self.absence.begin(cx.now());
    }
}

impl<M, T: Time> Reseed for Arrivals<M, T> {
    fn reseed(&mut self, seed: u64) {
        self.__each_stream(&mut |stream| stream.reseed(seed));
        self.for_attributes = Random::derive_seed(self.for_attributes, seed);
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        if let Timing::Gaps(gaps) = &mut self.timing {
            gaps.__each_stream(visit);
        }
        self.for_times.__each_stream(visit);
        self.for_sizes.__each_stream(visit);
    }
}

fn is_rate(rate: f64) -> bool {
    (0.0..f64::INFINITY).contains(&rate)
}

#[derive(Clone)]
struct Rate<T> {
    at: Arc<dyn Fn(T) -> f64 + Send + Sync>,
    greatest: f64,
}

impl<T> Debug for Rate<T> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "..={}", self.greatest)
    }
}

#[cfg(feature = "serde")]
fn yes() -> bool {
    true
}

#[cfg(feature = "serde")]
fn refuse_to_save<T, S: serde::Serializer>(_: &Rate<T>, _: S) -> Result<S::Ok, S::Error> {
    Err(serde::ser::Error::custom("`Arrivals::function` holds a function, which cannot be saved"))
}
