//! Maps simulated time onto a clock, and counts the deadlines that were missed.

use core::{fmt, time::Duration};

use super::Clock;
use crate::Time;

/// Holds a simulation back to the pace of a [`Clock`].
///
/// The first wait ties the simulation's time to the clock's, and every deadline is computed from that one pair. So
/// lateness never adds up: after a slow step the run hurries until it is on time again.
#[derive(Clone, Debug)]
pub struct Pacer<C> {
    clock: C,
    factor: f64,
    tolerance: Duration,
    schedule: Option<Schedule>,
    missed: u64,
    worst_lateness: Duration,
}

/// The tie between the two times. Simulated times are in seconds.
#[derive(Clone, Copy, Debug)]
struct Schedule {
    origin: f64,
    wall_origin: Duration,
    /// Where the simulation stood at the last wait, and how far that wait let it go.
    stood: f64,
    allowed: f64,
}

impl<C: Clock> Pacer<C> {
    /// Makes each simulated second take `factor` seconds on `clock`: 1 is real time, 2 is half speed, 0 is flat out.
    ///
    /// # Errors
    /// If `factor` is negative, infinite or not a number.
    pub fn new(clock: C, factor: f64) -> Result<Self, InvalidFactor> {
        let mut pacer = Self::flat_out(clock);
        pacer.set_factor(factor)?;
        Ok(pacer)
    }

    pub(crate) fn flat_out(clock: C) -> Self {
        let tolerance = Duration::from_millis(10);
        Self { clock, factor: 0.0, tolerance, schedule: None, missed: 0, worst_lateness: Duration::ZERO }
    }

    /// Sets how late a deadline may be met without counting as missed. The default is 10 ms.
    #[must_use]
    pub fn tolerance(self, tolerance: Duration) -> Self {
        Self { tolerance, ..self }
    }

    /// The seconds on the clock that one simulated second takes.
    pub fn factor(&self) -> f64 {
        self.factor
    }

    /// Changes the pace from the simulation's current time on.
    ///
    /// # Errors
    /// If `factor` is negative, infinite or not a number. The pace then stays as it was.
    pub fn set_factor(&mut self, factor: f64) -> Result<(), InvalidFactor> {
        if !(factor >= 0.0 && factor.is_finite()) {
            return Err(InvalidFactor(factor));
        }
        self.factor = factor.abs(); // Minus zero would print its sign.
        self.restart();
        Ok(())
    }

    /// Forgets the tie between the two times. Call it after a break, or the run will hurry to make up for it.
    pub fn restart(&mut self) {
        self.schedule = None;
    }

    /// How many simulated instants were reached later than the tolerance allows.
    pub fn missed(&self) -> u64 {
        self.missed
    }

    /// The most by which an instant was late, within the tolerance or not.
    pub fn worst_lateness(&self) -> Duration {
        self.worst_lateness
    }

    /// The clock.
    pub fn clock(&self) -> &C {
        &self.clock
    }

    /// Sleeps once, for a simulation that stands at `now` and has its next step at `next`, which may be infinite.
    ///
    /// Returns `next` if that step is due. If the sleep ended early it returns the simulated time that the clock has
    /// reached, from `now` up: the time to give to any input that caused the wake-up.
    pub fn wait<T: Time>(&mut self, now: T, next: T) -> T {
        self.wait_at_most(now, next, Duration::MAX)
    }

    /// [`wait`](Self::wait) for a caller that has other things to look at after `patience`.
    pub(crate) fn wait_at_most<T: Time>(&mut self, now: T, next: T, patience: Duration) -> T {
        let flat_out = self.factor == 0.0;
        if flat_out && next < T::INFINITY {
            return next;
        }
        let mut wall = self.clock.now();
        let mut schedule = self.schedule_at(now.as_secs_f64(), wall);
        let due = (next < T::INFINITY).then(|| schedule.due(next.as_secs_f64(), self.factor)).flatten();
        if !patience.is_zero() && due.is_none_or(|due| wall < due) {
            let limit = wall.checked_add(patience).filter(|_| patience < Duration::MAX);
            self.clock.sleep_until(due.into_iter().chain(limit).min());
            wall = self.clock.now();
        }
        let reached = match due {
            Some(due) if wall >= due => {
                // The steps of a zero-time cascade share one deadline.
                if next.as_secs_f64() > schedule.allowed {
                    self.record(wall - due);
                }
                next
            }
            _ if flat_out => now,
            // Rounding must neither take the time back nor make a step due before its deadline.
            _ => Some(T::from_secs_f64(schedule.position(wall, self.factor)))
                .filter(|&position| now < position && position < next)
                .unwrap_or(now),
        };
        schedule.stood = now.as_secs_f64();
        schedule.allowed = schedule.allowed.max(reached.as_secs_f64());
        self.schedule = Some(schedule);
        reached
    }

    /// Sleeps until woken, with the simulation's time standing still.
    #[cfg(feature = "std")]
    pub(super) fn rest(&mut self) {
        let before = self.clock.now();
        self.clock.sleep_until(None);
        let slept = self.clock.now().saturating_sub(before);
        if let Some(schedule) = &mut self.schedule {
            schedule.wall_origin = schedule.wall_origin.saturating_add(slept);
        }
    }

    /// A simulation that is not where the last wait left it was restored or run unpaced, and starts afresh.
    fn schedule_at(&self, now: f64, wall: Duration) -> Schedule {
        let fresh = Schedule { origin: now, wall_origin: wall, stood: now, allowed: now };
        self.schedule.filter(|schedule| (schedule.stood..=schedule.allowed).contains(&now)).unwrap_or(fresh)
    }

    fn record(&mut self, lateness: Duration) {
        self.missed += u64::from(lateness > self.tolerance);
        self.worst_lateness = self.worst_lateness.max(lateness);
    }
}

impl Schedule {
    /// When `time` is due on the clock; `None` if that is further off than a clock can count.
    fn due(&self, time: f64, factor: f64) -> Option<Duration> {
        let offset = Duration::try_from_secs_f64((time - self.origin).max(0.0) * factor).ok()?;
        self.wall_origin.checked_add(offset)
    }

    fn position(&self, wall: Duration, factor: f64) -> f64 {
        self.origin + wall.saturating_sub(self.wall_origin).as_secs_f64() / factor
    }
}

/// A pace that is negative, infinite or not a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InvalidFactor(f64);

impl fmt::Display for InvalidFactor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} is not a pace: give 1 for real time, 2 for half speed, 0 for flat out", self.0)
    }
}

impl core::error::Error for InvalidFactor {}
