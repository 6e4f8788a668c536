//! Finds the first time within a step at which each condition is met.
//!
//! A level is sampled at five even points, and the quartic through them is checked at a sixth. For a condition that is
//! linear in the values, that quartic is the level itself. If it stays clear of zero by more than its misfit, there is
//! no crossing. If it fits badly, each half is searched the same way. Otherwise the level is monotonic between the
//! quartic's turning points, and is followed from one to the next. So a dip across zero and back is found, however
//! short it is against the step.

use super::Equations;
use super::fault::Fault;
use super::step::{Step, between, later, seconds};
use super::system::System;
use super::track::{Gauge, Side, Track};
use crate::model::time::{Key, NEVER};

/// Where a stretch is sampled, after its start. The last is on no grid, so that no period hides from all of them.
const FRACTIONS: [f64; 5] = [0.25, 0.5, 0.75, 1.0, 0.381_966_011_250_105];
const MOST_HALVINGS: u32 = 20;
/// After this many stretches the search gives up the rest of the step, which is then taken again.
const MOST_STRETCHES: u32 = 2000;

/// What the search says of the step.
pub(super) struct Finding {
    /// No condition is met before this.
    pub(super) stop: Key,
    /// A level near zero changes too much within the step for a longer one to be safe.
    pub(super) is_rough: bool,
    /// The index of such a level that also repeats itself exactly, as the rounding errors of a true zero do.
    pub(super) flickering: Option<usize>,
}

/// Sets `due` in each track that is met at the finding's `stop`; others may be due later. `Fault::Undefined` means
/// that a shorter step may do.
#[inline]
pub(super) fn search<M: Equations>(
    system: &System<'_, M>,
    step: &Step<M::Values>,
    tracks: &mut [Track],
) -> Result<Finding, Fault> {
    let mut finding = Finding { stop: step.end, is_rough: false, flickering: None };
    for (sample, fraction) in FRACTIONS.into_iter().enumerate() {
        let (mut listed, mut is_same) = (0, true);
        system.list(step.from + fraction * step.width, &step.curve.at(fraction), |reading| {
            match tracks.get_mut(listed) {
                Some(track) if track.key == reading.key => track.samples[sample] = track.rule.level(reading.test),
                _ => is_same = false,
            }
            listed += 1;
        });
        if !is_same || listed != tracks.len() {
            return Err(Fault::ListChanged);
        }
    }
    for (index, track) in tracks.iter_mut().enumerate().filter(|(_, track)| !track.is_timer()) {
        track.due = NEVER;
        let fit = Fit::new(track.level, track.samples)?;
        if fit.is_clear_of(track.gauge) {
            continue;
        }
        if fit.misfit > 0.01 * fit.range {
            finding.is_rough = true;
            if (1..FRACTIONS.len()).any(|i| track.samples[..i].contains(&track.samples[i])) {
                finding.flickering = Some(index);
            }
        }
        let (gauge, at) = (track.gauge, Point { time: step.start, level: track.level });
        let mut walk = Walk { system, step, index, track, gauge, at, limit: finding.stop, stretches: 0 };
        match walk.search(Stretch { from: 0.0, to: 1.0, halvings: 0 }, &fit)? {
            Progress::Onward => {}
            Progress::GaveUp => finding.stop = finding.stop.min(walk.at.time),
            Progress::Met(time) => {
                (track.gauge_when_due, track.due) = (walk.gauge, time);
                finding.stop = finding.stop.min(time);
            }
        }
    }
    Ok(finding)
}

/// The quartic through the samples of a stretch.
struct Fit {
    first: f64,
    middle: f64,
    /// Of x to x⁴, where x goes from 0 to 1.
    terms: [f64; 4],
    misfit: f64,
    range: f64,
}

impl Fit {
    #[inline]
    fn new(first: f64, samples: [f64; 5]) -> Result<Self, Fault> {
        let [a, b, c, d, check] = samples.map(|sample| sample - first);
        let terms = [
            16.0 * a - 12.0 * b + 16.0 / 3.0 * c - d,
            -208.0 / 3.0 * a + 76.0 * b - 112.0 / 3.0 * c + 22.0 / 3.0 * d,
            96.0 * a - 128.0 * b + 224.0 / 3.0 * c - 16.0 * d,
            -128.0 / 3.0 * a + 64.0 * b - 128.0 / 3.0 * c + 32.0 / 3.0 * d,
        ];
        let misfit = (FRACTIONS[4] * evaluate(&terms, FRACTIONS[4]) - check).abs();
        let range = a.abs().max(b.abs()).max(c.abs()).max(d.abs());
        if misfit.is_finite() {
            Ok(Self { first, middle: samples[1], terms, misfit, range })
        } else {
            Err(Fault::Undefined)
        }
    }

    /// Whether the level stays as `gauge` has it. A polynomial lies between its Bernstein coefficients.
    #[inline]
    fn is_clear_of(&self, gauge: Gauge) -> bool {
        let [a, b, c, d] = self.terms;
        let bounds = [0.0, a / 4.0, a / 2.0 + b / 6.0, 0.75 * a + b / 2.0 + c / 4.0, a + b + c + d];
        let (height, margin) = (self.first - gauge.mark, 16.0 * self.misfit);
        match gauge.side {
            Side::Above => bounds.iter().all(|bound| height + bound > margin),
            Side::Below => bounds.iter().all(|bound| height + bound < -margin),
            Side::On | Side::Fell | Side::Rose => height == 0.0 && self.range == 0.0 && margin == 0.0,
        }
    }

    /// Three points in order, among which are all where the quartic turns.
    fn turns(&self) -> [f64; 3] {
        let [a, b, c, d] = self.terms;
        // Each derivative is monotonic between the roots of the next.
        let middle = root(&[6.0 * c, 24.0 * d], 0.0, 1.0);
        let bend = [2.0 * b, 6.0 * c, 12.0 * d];
        let (left, right) = (root(&bend, 0.0, middle), root(&bend, middle, 1.0));
        let slope = [a, 2.0 * b, 3.0 * c, 4.0 * d];
        [root(&slope, 0.0, left), root(&slope, left, right), root(&slope, right, 1.0)]
    }
}

#[inline]
fn evaluate(terms: &[f64], x: f64) -> f64 {
    terms.iter().rev().fold(0.0, |sum, term| sum * x + term)
}

/// The root of a polynomial that has at most one from `low` to `high`, or else `high`.
#[inline]
fn root(terms: &[f64], mut low: f64, mut high: f64) -> f64 {
    let starts_below = evaluate(terms, low) < 0.0;
    if starts_below != (evaluate(terms, high) < 0.0) {
        for _ in 0..32 {
            let middle = low.midpoint(high);
            *(if (evaluate(terms, middle) < 0.0) == starts_below { &mut low } else { &mut high }) = middle;
        }
    }
    high
}

/// A part of the step, in fractions of it.
#[derive(Clone, Copy)]
struct Stretch {
    from: f64,
    to: f64,
    halvings: u32,
}

impl Stretch {
    fn at(self, fraction: f64) -> f64 {
        self.from + fraction * (self.to - self.from)
    }
}

#[derive(Clone, Copy)]
struct Point {
    time: Key,
    level: f64,
}

enum Progress {
    Onward,
    Met(Key),
    GaveUp,
}

/// Follows one level through the step. The condition is not met up to `at`, and `gauge` is as of there.
struct Walk<'a, M: Equations> {
    system: &'a System<'a, M>,
    step: &'a Step<M::Values>,
    index: usize,
    track: &'a Track,
    gauge: Gauge,
    at: Point,
    /// Another condition is met here, so what comes later does not matter.
    limit: Key,
    stretches: u32,
}

impl<M: Equations> Walk<'_, M> {
    fn level(&self, seconds: f64, fraction: f64) -> Result<f64, Fault> {
        let reading = self.system.read(self.index, seconds, &self.step.curve.at(fraction));
        let reading = reading.filter(|reading| reading.key == self.track.key).ok_or(Fault::ListChanged)?;
        Some(self.track.rule.level(reading.test)).filter(|level| level.is_finite()).ok_or(Fault::Undefined)
    }

    /// Bit for bit what the model will find if it stops at `time`.
    fn point(&self, time: Key) -> Result<Point, Fault> {
        Ok(Point { time, level: self.level(seconds::<M::Time>(time), self.step.fraction::<M::Time>(time))? })
    }

    fn time(&self, fraction: f64) -> Key {
        let Step { start, end, width, .. } = *self.step;
        if fraction == 1.0 { end } else { later::<M::Time>(start, fraction * width).min(end) }
    }

    /// Moves through `stretch`, to which `fit` belongs, from its start up to the first crossing in it. A fit that is
    /// poor is halved, the earlier half first. A good one is monotonic between its turns, so going from one to the next
    /// misses no crossing.
    fn search(&mut self, stretch: Stretch, fit: &Fit) -> Result<Progress, Fault> {
        self.stretches += 1;
        if self.stretches > MOST_STRETCHES && self.at.time > self.step.start {
            return Ok(Progress::GaveUp);
        }
        let end = self.time(stretch.to);
        if fit.is_clear_of(self.gauge) {
            return self.go_to(end);
        }
        if fit.misfit > 1e-5 * fit.range && stretch.halvings < MOST_HALVINGS && end > self.at.time + 1 {
            let (middle, halvings) = (stretch.at(0.5), stretch.halvings + 1);
            let left = Stretch { to: middle, halvings, ..stretch };
            return match self.search(left, &self.fit(left, fit.first)?)? {
                Progress::Onward if self.at.time < self.limit => {
                    let right = Stretch { from: middle, halvings, ..stretch };
                    self.search(right, &self.fit(right, fit.middle)?)
                }
                progress => Ok(progress),
            };
        }
        for turn in fit.turns() {
            if let met @ Progress::Met(_) = self.go_to(self.time(stretch.at(turn)))? {
                return Ok(met);
            }
        }
        self.go_to(end)
    }

    fn fit(&self, stretch: Stretch, first: f64) -> Result<Fit, Fault> {
        let mut samples = FRACTIONS.map(|fraction| stretch.at(fraction));
        for sample in &mut samples {
            *sample = self.level(self.step.from + *sample * self.step.width, *sample)?;
        }
        Fit::new(first, samples)
    }

    /// Moves on to `time`, unless the condition is met on the way. The level is monotonic up to there.
    fn go_to(&mut self, time: Key) -> Result<Progress, Fault> {
        if time <= self.at.time {
            return Ok(Progress::Onward);
        }
        let goal = self.point(time)?;
        loop {
            // A level that was turned back may lift off and come down again in less than the fit can see.
            let needs_locating = self.track.heeds({ self.gauge }.follow(goal.level));
            let next = if needs_locating { self.first_crossed(goal)? } else { goal };
            let mut gauge = self.gauge;
            if self.track.heeds(gauge.follow(next.level)) {
                return Ok(Progress::Met(next.time));
            }
            (self.gauge, self.at) = (gauge, next);
            if next.time == goal.time {
                return Ok(Progress::Onward);
            }
        }
    }

    /// The first tick at which the gauge has crossed either way, given that it has at `high`.
    ///
    /// This is regula falsi in its Illinois form. Every fourth guess halves the keys, which bounds the work.
    fn first_crossed(&self, mut high: Point) -> Result<Point, Fault> {
        let (mut low, mark) = (self.at.time, self.gauge.mark);
        let (mut low_height, mut high_height) = (self.at.level - mark, high.level - mark);
        let (mut moved_high, mut round) = (None, 0_u32);
        while high.time - low > 1 {
            round += 1;
            let share = low_height / (low_height - high_height);
            let guess = if round % 4 == 0 || !(0.0..=1.0).contains(&share) {
                low.midpoint(high.time)
            } else {
                later::<M::Time>(low, share * between::<M::Time>(low, high.time))
            };
            let point = self.point(guess.clamp(low + 1, high.time - 1))?;
            let has_crossed = { self.gauge }.follow(point.level).is_some();
            let damping = if moved_high.replace(has_crossed) == Some(has_crossed) { 0.5 } else { 1.0 };
            if has_crossed {
                (high, high_height, low_height) = (point, point.level - mark, low_height * damping);
            } else {
                (low, low_height, high_height) = (point.time, point.level - mark, high_height * damping);
            }
        }
        Ok(high)
    }
}
