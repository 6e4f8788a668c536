//! Takes the next step ahead of the run, as long as the tolerances allow, and finds where in it the model must stop.
//!
//! A step depends on the model alone, never on where the run is to end. So a result does not depend on how the run is
//! cut.

use super::crossing::Finding;
use super::fault::Fault;
use super::implicit::Before;
use super::solver::{Method, Pace, Solver};
use super::step::{Curve, Setback, Start, Step, Trial, between, later, seconds};
use super::system::System;
use super::track::Track;
use super::values::{Space, Values, count, first_unsound};
use super::{Equations, crossing, explicit, implicit};
use crate::Time;
use crate::model::time::{Key, NEVER};

/// The most by which one step is wider than the one before, and one attempt narrower.
const GROWTH: f64 = 6.0;
const SHRINKAGE: f64 = 0.1;
const MOST_STRAIN: u32 = 20_000;
/// How many sound steps make up for one that a flickering condition spoils.
const FLICKER_WEIGHT: u32 = 8;
const MOST_FLICKER: u32 = 200 * FLICKER_WEIGHT;
/// How many steps lie between two tests for a derivative that jumps.
const SLIDING_TEST: u64 = 4096;
/// A line between two watched points is within this share of the value's range from the curve.
const STRAIGHTNESS: f64 = 0.002;
const MOST_PARTS: f64 = 32.0;

/// Plans one step from the solver's latest values. It works on copies, since the solver is a part of the model.
pub(super) struct Planner<'a, M: Equations> {
    pub(super) system: System<'a, M>,
    pub(super) solver: &'a Solver<M::Values>,
    pub(super) tracks: &'a mut [Track],
    pub(super) pace: &'a mut Pace,
}

impl<M: Equations> Planner<'_, M> {
    /// A step that ends at `limit` or before, or `None` if the values rest.
    ///
    /// The solver's step, if it has one, has just ended, and nothing has changed since.
    #[inline]
    pub(super) fn plan(&mut self, limit: Key) -> Result<Option<Step<M::Values>>, Fault> {
        let Solver { now, latest: values, step: before, .. } = self.solver;
        let (now, from) = (*now, seconds::<M::Time>(*now));
        let slope = match before {
            Some(before) => before.curve.last_slope.clone(),
            None => self.first_slope(from)?,
        };
        let rests = slope.as_ref().iter().all(|&slope| slope == 0.0) && !self.system.reads_time(from, values);
        if rests || now == NEVER - 1 {
            return Ok(None);
        }
        let before = before.as_ref().map(|step| Before { curve: &step.curve, width: step.width });
        let mut wanted = self.pace.width.unwrap_or_else(|| self.first_width(&slope));
        wanted = wanted.min(self.solver.max_step.unwrap_or(f64::MAX / GROWTH));
        let (mut latest_end, mut growth) = (limit, GROWTH);
        loop {
            let end = later::<M::Time>(now, wanted).clamp(now + 1, latest_end);
            let width = between::<M::Time>(now, end);
            let start = Start { seconds: from, values, slope: &slope, width };
            let trial = if end == now + 1 {
                Ok(self.cross_tick(&start, wanted)?)
            } else {
                self.attempt(&start, before.as_ref())
            };
            let setback = match trial {
                Ok(Trial { curve, error }) if error <= 1.0 => {
                    let next_width = width * self.factor(error).min(growth);
                    let mut step =
                        Step { start: now, stop: end, end, from, to: from, width, next_width, parts: 1, curve };
                    match crossing::search(&self.system, &step, self.tracks) {
                        Ok(finding) => {
                            // A step that a timer cut short says little about the next.
                            if end == limit {
                                step.next_width = next_width.max(wanted);
                            }
                            self.pace.width = Some(wanted);
                            self.heed(&finding, &mut step)?;
                            self.count(&step)?;
                            return Ok(Some(step));
                        }
                        Err(Fault::Undefined) if end > now + 1 => Err(Setback::Undefined),
                        Err(fault) => return Err(fault),
                    }
                }
                other => other.map(|trial| trial.error),
            };
            wanted = width * self.retreat(setback)?;
            (latest_end, growth) = (end - 1, 1.0);
        }
    }

    fn first_slope(&self, seconds: f64) -> Result<M::Values, Fault> {
        let slope = self.system.slope(seconds, &self.solver.latest);
        self.solver.check_length("derivatives", &slope)?;
        first_unsound(&slope).map(|index| Fault::Derivative { index, value: slope[index] }).map_or(Ok(slope), Err)
    }

    /// A width in which no value changes by much. Too short a guess costs only a few steps.
    fn first_width(&self, slope: &M::Values) -> f64 {
        let Solver { tolerance, latest, .. } = self.solver;
        let size = tolerance.measure(latest, latest, |i| latest[i]).max(1.0);
        (0.01 * size / tolerance.measure(latest, latest, |i| slope[i])).min(1e-6)
    }

    #[inline]
    fn attempt(
        &self,
        start: &Start<'_, M::Values>,
        before: Option<&Before<'_, M::Values>>,
    ) -> Result<Trial<M::Values>, Setback> {
        let trial = match self.solver.method {
            Method::DormandPrince => explicit::attempt(&self.system, start, &self.solver.tolerance),
            Method::Radau => implicit::attempt(&self.system, start, &self.solver.tolerance, before)?,
        };
        let unsound = first_unsound(&trial.curve.last).or(first_unsound(&trial.curve.last_slope));
        if trial.error.is_nan() || unsound.is_some() { Err(Setback::Undefined) } else { Ok(trial) }
    }

    /// By how much to scale a step that made this error. The estimates grow as the fifth and the fourth power of the
    /// width, and 3/16 is the nearest to a fifth that a few square roots give.
    #[inline]
    fn factor(&self, error: f64) -> f64 {
        let fourth_root = error.clamp(1e-12, 1e12).sqrt().sqrt();
        let root = match self.solver.method {
            Method::DormandPrince => fourth_root / fourth_root.sqrt().sqrt(),
            Method::Radau => fourth_root,
        };
        (0.85 / root).clamp(SHRINKAGE, GROWTH)
    }

    /// By how much to scale an attempt that failed, with this error or for this reason.
    fn retreat(&mut self, outcome: Result<f64, Setback>) -> Result<f64, Fault> {
        match outcome {
            Ok(error) => Ok(self.factor(error)),
            Err(Setback::Diverged) => Ok(0.4),
            Err(Setback::Undefined) => self.strain(Fault::Undefined).map(|()| 0.25),
        }
    }

    fn strain(&mut self, fault: Fault) -> Result<(), Fault> {
        self.pace.strain += 1;
        if self.pace.strain > MOST_STRAIN { Err(fault) } else { Ok(()) }
    }

    /// Gets through one tick in as many steps as that takes, as a stiff value needs that settles faster than the clock
    /// can tell. Nothing sees the inside of a tick, so the curve is a line.
    #[cold]
    fn cross_tick(&mut self, tick: &Start<'_, M::Values>, mut wanted: f64) -> Result<Trial<M::Values>, Fault> {
        let (mut last, mut last_slope, mut left) = (tick.values.clone(), tick.slope.clone(), tick.width);
        let mut met_undefined = false;
        let fault = |met_undefined| if met_undefined { Fault::Undefined } else { Fault::StepVanishes };
        while left > 0.0 {
            let width = wanted.min(left);
            self.strain(fault(met_undefined))?;
            if width == 0.0 {
                return Err(fault(met_undefined));
            }
            let start = Start { seconds: tick.seconds + (tick.width - left), values: &last, slope: &last_slope, width };
            wanted = match self.attempt(&start, None) {
                Ok(Trial { curve, error }) if error <= 1.0 => {
                    (last, last_slope, left) = (curve.last, curve.last_slope, left - width);
                    width * self.factor(error)
                }
                failed => {
                    // Overflow is a value that grows without bound, and no gap in the equations.
                    let is_moderate = last_slope.as_ref().iter().all(|slope| slope.abs() < 1e100);
                    met_undefined |= is_moderate && matches!(failed, Err(Setback::Undefined));
                    width * failed.map_or(0.25, |trial| self.factor(trial.error))
                }
            };
        }
        let (first, zero) = (tick.values.clone(), last.each(|_| 0.0));
        let linear = last.each(|i| last[i] - first[i]);
        let (quadratic, cubic, quartic) = (zero.clone(), zero.clone(), zero);
        Ok(Trial { curve: Curve { first, linear, quadratic, cubic, quartic, last, last_slope }, error: 0.0 })
    }

    /// Stops the step where the search says, and fits the next to the conditions.
    #[inline]
    fn heed(&mut self, finding: &Finding, step: &mut Step<M::Values>) -> Result<(), Fault> {
        (step.stop, step.to) = (finding.stop, seconds::<M::Time>(finding.stop));
        if finding.is_rough {
            step.next_width = step.next_width.min(step.width);
            self.pace.width = Some(step.width.min(16.0 * between::<M::Time>(step.start, step.stop)));
        }
        // Values that stand quite still make no rounding errors: there, a square wave is what it seems.
        let Curve { first, last, .. } = &step.curve;
        let is_stuck = || {
            first.as_ref() != last.as_ref() && !self.solver.tolerance.tells_apart(first, &step.at::<M::Time>(step.stop))
        };
        let Some(index) = finding.flickering.filter(|_| is_stuck()) else {
            self.pace.flicker = self.pace.flicker.saturating_sub(1);
            return Ok(());
        };
        self.pace.flicker += FLICKER_WEIGHT;
        match self.system.read(index, step.from, first) {
            Some(reading) if self.pace.flicker > MOST_FLICKER => Err(Fault::condition(
                reading.event,
                "flickers about zero, as rounding errors do; list it only in states in which it can be clear of zero",
            )),
            _ => Ok(()),
        }
    }

    #[inline]
    fn count(&mut self, step: &Step<M::Values>) -> Result<(), Fault> {
        self.pace.steps += 1;
        if self.pace.strain > 0
            && step.end > step.start + 1
            && self.solver.tolerance.tells_apart(&step.curve.first, &step.curve.last)
        {
            self.pace.strain = 0;
        }
        if self.pace.steps.is_multiple_of(SLIDING_TEST) { self.check_sliding(step) } else { Ok(()) }
    }

    /// A derivative that jumps and pushes its value back from both sides, as dry friction does, holds the steps to
    /// the size of the tolerance for ever. Unlike a steep one, it is no larger further away.
    #[cold]
    fn check_sliding(&self, step: &Step<M::Values>) -> Result<(), Fault> {
        let values = &step.curve.first;
        let slides = |&index: &usize| {
            let near = 1000.0 * self.solver.tolerance.of(index, values[index]);
            let slope = |offset: f64| {
                let moved = values.each(|i| if i == index { values[i] + offset } else { values[i] });
                self.system.slope(step.from, &moved)[index]
            };
            let (below, above) = (slope(-near), slope(near));
            let (jump, wide) = (below - above, slope(-2.0 * near) - slope(2.0 * near));
            below > 0.0 && above < 0.0 && (wide - jump).abs() < 0.01 * jump && step.width * jump < 10.0 * near
        };
        (0..count(values)).find(slides).map_or(Ok(()), |index| Err(Fault::Sliding { index }))
    }
}

impl<V: Values> Solver<V> {
    /// Cuts the step into parts that are nearly straight. A chord strays by an eighth of the second derivative.
    #[inline]
    pub(super) fn divide_for_drawing<T: Time>(&mut self) {
        let Some(step) = &mut self.step else { return };
        let (x, curve) = (step.fraction::<T>(step.stop), &step.curve);
        let mut squared: f64 = 1.0;
        for i in 0..count(&curve.first) {
            for value in [0.0, 0.5 * x, x].map(|x| curve.first[i] + curve.change(i, x)) {
                (self.lowest[i], self.highest[i]) = (self.lowest[i].min(value), self.highest[i].max(value));
            }
            let bend =
                |x: f64| (2.0 * curve.quadratic[i] + x * (6.0 * curve.cubic[i] + x * 12.0 * curve.quartic[i])).abs();
            let allowed = STRAIGHTNESS * (self.highest[i] - self.lowest[i]) + self.tolerance.of(i, curve.first[i]);
            squared = squared.max(bend(0.0).max(bend(x)) * x * x / (8.0 * allowed));
        }
        step.parts = squared.sqrt().min(MOST_PARTS).ceil() as u32;
    }
}
