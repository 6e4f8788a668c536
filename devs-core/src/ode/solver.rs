//! The field in which a model keeps its values, the solver's settings, and where the solver stands.

use super::fault::Fault;
use super::step::{Step, Tolerance};
use super::track::Track;
use super::values::{Values, count};
use crate::Time;
use crate::model::present::Present;
use crate::model::time::Key;
use alloc::vec::Vec;
use core::fmt;

/// The continuous values of a model, and all that is needed to go on from them. It is cloned and saved with the model.
///
/// The tolerances bound the error of each step, in each value, to `absolute + relative * |value|`. A setting that
/// makes no sense is an error when the model starts.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = "V: Values"))]
pub struct Solver<V> {
    pub(super) method: Method,
    pub(super) tolerance: Tolerance<V>,
    pub(super) max_step: Option<f64>,
    /// The values at the time `now`, which is that of the latest transition.
    #[cfg_attr(feature = "serde", serde(with = "super::values::stored"))]
    pub(super) latest: V,
    pub(super) now: Key,
    /// `None` outside the model's life.
    pub(super) stay: Option<Stay>,
    /// `None` while the values rest, or an event is due at once.
    pub(super) step: Option<Step<V>>,
    pub(super) tracks: Vec<Track>,
    pub(super) pace: Pace,
    /// The range of each value so far, if the model watches any. It sets how finely the curves are drawn.
    #[cfg_attr(feature = "serde", serde(with = "super::values::stored"))]
    pub(super) lowest: V,
    #[cfg_attr(feature = "serde", serde(with = "super::values::stored"))]
    pub(super) highest: V,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Method {
    DormandPrince,
    Radau,
}

/// The times of the model's own transitions. The scheduler's are those of the solver's steps.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Stay {
    pub(super) entered: Key,
    pub(super) last: Key,
    pub(super) due: Key,
}

/// The width of the steps, and the counts that keep a run from hanging.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Pace {
    /// The width to try, in seconds.
    pub(super) width: Option<f64>,
    pub(super) steps: u64,
    /// The attempts that met NaN or were shorter than a tick, since the values last got anywhere.
    pub(super) strain: u32,
    /// The crossings in a row that came with next to no time between.
    pub(super) pile: u32,
    /// Grows with each step that a flickering condition keeps from getting anywhere, and shrinks with each other.
    #[cfg_attr(feature = "serde", serde(default))]
    pub(super) flicker: u32,
}

impl<V: Values> Solver<V> {
    /// Starts from `values`, with the method for ordinary problems: Dormand-Prince 5(4).
    #[must_use]
    pub fn new(values: V) -> Self {
        Self {
            method: Method::DormandPrince,
            tolerance: Tolerance { relative: 1e-6, absolute: values.each(|_| 1e-9) },
            max_step: None,
            now: 0,
            stay: None,
            step: None,
            tracks: Vec::new(),
            pace: Pace::default(),
            lowest: values.clone(),
            highest: values.clone(),
            latest: values,
        }
    }

    /// Starts from `values`, with the method for stiff problems: Radau IIA of order 5.
    ///
    /// A problem is stiff if something in it settles far faster than what you follow. The ordinary method then takes
    /// very many [`steps`](Self::steps).
    #[must_use]
    pub fn stiff(values: V) -> Self {
        Self { method: Method::Radau, ..Self::new(values) }
    }

    /// Sets the relative tolerance, from 1e-14 to 0.1. The default is 1e-6.
    #[must_use]
    pub fn relative_tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance.relative = tolerance;
        self
    }

    /// Sets the absolute tolerance of all values, above 0. The default is 1e-9.
    #[must_use]
    pub fn absolute_tolerance(self, tolerance: f64) -> Self {
        let each = self.latest.each(|_| tolerance);
        self.absolute_tolerances(each)
    }

    /// Sets an absolute tolerance for each value.
    #[must_use]
    pub fn absolute_tolerances(mut self, tolerances: V) -> Self {
        self.tolerance.absolute = tolerances;
        self
    }

    /// Limits a step to `seconds`, so that none leaps over a short pulse that the equations get from the time.
    #[must_use]
    pub fn max_step(mut self, seconds: f64) -> Self {
        self.max_step = (seconds != f64::INFINITY).then_some(seconds);
        self
    }

    /// The values for `watch(...)`, and for a program's measures and summary: those of the run's present time.
    ///
    /// Called in any other way, it gives those of the model's latest transition. A run mostly stops between two
    /// transitions, so use [`at`](Self::at) on a `Simulation` of your own.
    #[must_use]
    pub fn latest(&self) -> V {
        match (&self.step, Present::get()) {
            (Some(step), Some(Present { time, between })) if (step.start..=step.stop).contains(&time) => {
                step.curve.at(between(step.start, time) / step.width)
            }
            _ => self.latest.clone(),
        }
    }

    /// The values at `time`, which is the run's present time.
    ///
    /// # Panics
    /// If `time` is outside the step that the solver is in. It keeps no history.
    #[must_use]
    #[track_caller]
    pub fn at(&self, time: impl Time) -> V {
        let Some(Step { from, to, width, curve, .. }) = &self.step else { return self.latest.clone() };
        let time = time.as_secs_f64();
        assert!((*from..=*to).contains(&time), "the solver has the values from {from} to {to}, but not at {time}");
        curve.at(((time - from) / width).min(1.0))
    }

    /// How many steps the solver has taken in the model's life.
    #[must_use]
    pub fn steps(&self) -> u64 {
        self.pace.steps
    }

    pub(super) fn check_settings(&self) -> Result<(), Fault> {
        let Tolerance { relative, absolute } = &self.tolerance;
        let is_positive = |number: &f64| *number > 0.0 && number.is_finite();
        if !(1e-14..=0.1).contains(relative) {
            Err(Fault::Setting("the relative tolerance must be from 1e-14 to 0.1"))
        } else if !absolute.as_ref().iter().all(is_positive) {
            Err(Fault::Setting("an absolute tolerance must be finite and above 0"))
        } else if !self.max_step.iter().all(is_positive) {
            Err(Fault::Setting("the longest step must be above 0"))
        } else {
            self.check_length("absolute tolerances", absolute)
        }
    }

    #[inline]
    pub(super) fn check_length(&self, what: &'static str, list: &V) -> Result<(), Fault> {
        let (found, expected) = (count(list), count(&self.lowest));
        if found == expected { Ok(()) } else { Err(Fault::Length { what, found, expected }) }
    }
}

impl<V: Values> fmt::Debug for Solver<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("latest", &self.latest).field("steps", &self.steps()).finish_non_exhaustive()
    }
}
