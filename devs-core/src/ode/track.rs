//! What is remembered of each condition: the side of zero that it is on, and whether its event is due.

use super::Equations;
use super::conditions::{Reading, Test};
use super::fault::Fault;
use super::step::seconds;
use super::system::System;
use super::values::Space;
use crate::Time;
use crate::model::time::{Key, NEVER};
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Side {
    Above,
    Below,
    /// At the mark. Leaving it either way is a crossing.
    On,
    /// At the mark, having come from above. That was the crossing, so going on down is none.
    Fell,
    /// The same from below.
    Rose,
}

/// Where a condition's level is.
///
/// A crossing is located on the first tick at or past it, so the level is then a hair beyond zero. If the event turns
/// it back, as a bounce does, it may never get back to zero, and would fall through unseen. So the place where it
/// turned is the `mark`, which stands in for zero until the level is truly clear.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Gauge {
    pub(super) side: Side,
    pub(super) mark: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Up,
    Down,
}

impl Gauge {
    fn new(level: f64) -> Self {
        let mut gauge = Self { side: Side::On, mark: 0.0 };
        gauge.follow(level);
        gauge
    }

    /// Moves to `level`, and says which way that crosses.
    #[inline]
    pub(super) fn follow(&mut self, level: f64) -> Option<Direction> {
        let before = self.side;
        self.side = match before {
            _ if level > self.mark => Side::Above,
            _ if level < self.mark => Side::Below,
            Side::Above => Side::Fell,
            Side::Below => Side::Rose,
            at_mark => at_mark,
        };
        if (self.side == Side::Above && level > 0.0) || (self.side == Side::Below && level < 0.0) {
            self.mark = 0.0;
        }
        match (before, self.side) {
            (Side::Below | Side::On | Side::Fell, Side::Above) | (Side::Below, Side::Rose) => Some(Direction::Up),
            (Side::Above | Side::On | Side::Rose, Side::Below) | (Side::Above, Side::Fell) => Some(Direction::Down),
            _ => None,
        }
    }

    /// Whether the level has not been clear of zero since it was turned back there.
    fn is_touching(self) -> bool {
        self.side == Side::On || self.mark != 0.0
    }
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Rule {
    Crosses { rising: bool, falling: bool },
    Moves { from: f64 },
    Every { origin: Key, period: Key, count: u64 },
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Track {
    pub(super) key: u64,
    pub(super) rule: Rule,
    pub(super) gauge: Gauge,
    /// At the start of the step.
    pub(super) level: f64,
    /// When the condition will be met, as far as is known, and its gauge just before.
    pub(super) due: Key,
    pub(super) gauge_when_due: Gauge,
    /// It has been met, and the model has not yet been told.
    pub(super) is_pending: bool,
    /// If it crossed at this instant: a time in seconds over which its level was seen to be heading on across.
    pub(super) probe: Option<f64>,
    /// Working space for the search of a step.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) samples: [f64; 5],
}

impl Track {
    fn new<M: Equations>(reading: &Reading<M>, now: Key) -> Self {
        let rule = match reading.test {
            Test::Crosses { rising, falling, .. } => Rule::Crosses { rising, falling },
            Test::Moves { value, .. } => Rule::Moves { from: value },
            Test::Every(_) => Rule::Every { origin: now, period: 0, count: 0 },
        };
        let level = rule.level(reading.test);
        let (key, gauge) = (reading.key, Gauge::new(level));
        Self {
            key,
            rule,
            gauge,
            level,
            due: NEVER,
            gauge_when_due: gauge,
            is_pending: false,
            probe: None,
            samples: [0.0; 5],
        }
    }

    pub(super) fn is_timer(&self) -> bool {
        matches!(self.rule, Rule::Every { .. })
    }

    pub(super) fn is_crossing(&self) -> bool {
        matches!(self.rule, Rule::Crosses { .. })
    }

    /// Whether crossing this way meets the condition.
    #[inline]
    pub(super) fn heeds(&self, direction: Option<Direction>) -> bool {
        match (self.rule, direction) {
            (Rule::Crosses { rising, .. }, Some(Direction::Up)) => rising,
            (Rule::Crosses { falling, .. }, Some(Direction::Down)) => falling,
            (Rule::Moves { .. }, Some(Direction::Up)) => true,
            _ => false,
        }
    }

    fn keep_time<T: Time>(&mut self, listed: T, now: Key) {
        let Rule::Every { origin, period, count } = &mut self.rule else { return };
        let is_due = self.due <= now;
        self.is_pending |= is_due;
        if *period != listed.bits() {
            (*origin, *period, *count) = (now, listed.bits(), 0);
        } else if !is_due {
            return;
        }
        *count += 1;
        // Whole nanoseconds add up exactly, and floats multiply better than they add.
        let due = if T::NAME == f64::NAME {
            T::from_secs_f64(*count as f64 * listed.as_secs_f64()).after(*origin)
        } else {
            listed.after(now)
        };
        self.due = due.unwrap_or(NEVER).max(now + 1);
    }

    /// Moves to `test`, and says whether that meets the condition.
    #[inline]
    fn follow<T: Copy>(&mut self, test: Test<T>) -> bool {
        self.level = self.rule.level(test);
        let direction = self.gauge.follow(self.level);
        let is_met = self.heeds(direction);
        if is_met && let (Rule::Moves { from }, Test::Moves { value, quantum }) = (&mut self.rule, test) {
            // Unless the value has jumped, it stays on its grid, and the hair by which it is beyond does not add up.
            *from = if self.level < 1e-3 * quantum { *from + quantum.copysign(value - *from) } else { value };
            self.level = self.rule.level(test);
            self.gauge = Gauge::new(self.level);
        }
        self.is_pending |= is_met;
        is_met
    }

    /// Which way a level that has just crossed went: 1 or -1.
    fn heading(&self) -> f64 {
        if matches!(self.gauge.side, Side::Above | Side::Rose) { 1.0 } else { -1.0 }
    }
}

impl Rule {
    /// The number whose crossing of zero meets the condition.
    #[inline]
    pub(super) fn level<T>(self, test: Test<T>) -> f64 {
        match (self, test) {
            (Self::Moves { from }, Test::Moves { value, quantum }) => (value - from).abs() - quantum,
            (_, Test::Crosses { value, .. }) => value,
            _ => 0.0,
        }
    }
}

/// A condition that was met by its level.
pub(super) struct Met<E> {
    pub(super) event: E,
    pub(super) was_touching: bool,
}

/// The equations at one instant.
pub(super) struct Instant<'a, M: Equations> {
    pub(super) system: System<'a, M>,
    pub(super) now: Key,
    pub(super) values: &'a M::Values,
}

impl<M: Equations> Instant<'_, M> {
    /// Makes `tracks` those of the conditions that are listed now, in their order, and marks those that are met.
    ///
    /// `step_width` is that of the step along which the values got here, if they did not jump.
    #[inline]
    pub(super) fn update(
        &self,
        tracks: &mut Vec<Track>,
        step_width: Option<f64>,
    ) -> Result<Option<Met<M::Event>>, Fault> {
        let (mut listed, mut outcome) = (0, Ok(None));
        self.system.list(seconds::<M::Time>(self.now), self.values, |reading| {
            let index = listed;
            listed += 1;
            match tracks[index..].iter().position(|track| track.key == reading.key) {
                Some(offset) => tracks[index..=index + offset].rotate_right(1),
                None => tracks.insert(index, Track::new(&reading, self.now)),
            }
            if let Err(fault) = reading.check() {
                outcome = Err(fault);
            } else if let Test::Every(period) = reading.test {
                tracks[index].keep_time(period, self.now);
            } else if let Some(met) = self.follow(index, &mut tracks[index], &reading, step_width)
                && let Ok(first) = &mut outcome
            {
                first.get_or_insert(met);
            }
        });
        tracks.truncate(listed);
        outcome
    }

    /// Brings `track` up to `reading`, and gives the event if its condition is newly met. A crossing that the values
    /// are heading through leaves a probe, with which the next reading tells a bounce from going on.
    #[inline]
    fn follow(
        &self,
        index: usize,
        track: &mut Track,
        reading: &Reading<M>,
        step_width: Option<f64>,
    ) -> Option<Met<M::Event>> {
        if core::mem::replace(&mut track.due, NEVER) == self.now {
            track.gauge = track.gauge_when_due;
        }
        let level = track.rule.level(reading.test);
        if let Some(probe) = track.probe.take()
            && (track.level.min(0.0)..=track.level.max(0.0)).contains(&level)
        {
            // It has just crossed, and was left there or put back on zero, which is no crossing.
            let heading = track.heading();
            track.level = level;
            if level == 0.0 {
                track.gauge = Gauge { side: if heading > 0.0 { Side::Rose } else { Side::Fell }, mark: 0.0 };
            }
            if !track.is_pending && self.drift(index, track, probe) * heading <= 0.0 {
                track.gauge = Gauge { side: Side::On, mark: level };
            } else {
                track.probe = Some(probe);
            }
            return None;
        }
        let was_touching = track.gauge.is_touching();
        if !track.follow(reading.test) {
            return None;
        }
        if let (Some(width), Rule::Crosses { .. }) = (step_width, track.rule) {
            // The shortest time over which the level moves by more than rounding.
            let probes = [1e-3, 1.0, 1e3, 1e6].map(|factor| factor * width);
            let probe = probes.into_iter().find(|&probe| self.drift(index, track, probe) != 0.0);
            track.probe = probe.filter(|&probe| self.drift(index, track, probe) * track.heading() > 0.0);
        }
        Some(Met { event: reading.event, was_touching })
    }

    /// How far the level would move if the values kept their present slopes for `probe` seconds.
    fn drift(&self, index: usize, track: &Track, probe: f64) -> f64 {
        let now = seconds::<M::Time>(self.now);
        let slope = self.system.slope(now, self.values);
        let ahead = self.values.each(|i| self.values[i] + probe * slope.as_ref().get(i).unwrap_or(&f64::NAN));
        let reading = self.system.read(index, now + probe, &ahead);
        reading.map_or(f64::NAN, |reading| track.rule.level(reading.test) - track.level)
    }
}
