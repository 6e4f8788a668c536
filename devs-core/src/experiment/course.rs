//! A watched value through one run, sampled so that the samples of different runs line up.
//!
//! Sample k is of the instant `start + span * k / INTERVALS`, after all events at that instant. A run with an end time
//! spans just that. One without doubles its span, from a tiny one, and drops every other sample whenever it outgrows
//! it. So one run's span is a power of two times another's, and the longer one's instants are among the shorter's.

use std::string::String;
use std::{format, vec::Vec};

use serde::{Deserialize, Serialize};

const INTERVALS: usize = 200;
/// Its doublings put the instants at round times.
const FIRST_SPAN: f64 = INTERVALS as f64 / (1_u64 << 60) as f64;

/// After the last sample the value stays as it is.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub(crate) struct Course {
    pub(super) path: String,
    start: f64,
    span: f64,
    /// NaN where there was no value. A finished course has from 1 to `INTERVALS + 1`.
    values: Vec<f64>,
}

impl Course {
    fn instant(&self, number: usize) -> f64 {
        self.start + self.span * number as f64 / INTERVALS as f64
    }

    /// The instants that all `courses` share, each with the finite values that they had then.
    pub(super) fn line_up(courses: &[&Self]) -> Vec<(f64, Vec<f64>)> {
        let Some(longest) = courses.iter().max_by(|a, b| a.span.total_cmp(&b.span)) else { return Vec::new() };
        let stride = |course: &Self| ((longest.span / course.span) as usize).max(1);
        let last = courses.iter().map(|course| (course.values.len() - 1).div_ceil(stride(course))).max().unwrap_or(0);
        let values_at = |number: usize| {
            let value =
                |course: &&Self| course.values[number.saturating_mul(stride(course)).min(course.values.len() - 1)];
            courses.iter().map(value).filter(|value| value.is_finite()).collect()
        };
        (0..=last).map(|number| (longest.instant(number), values_at(number))).collect()
    }

    pub(super) fn has_values(&self) -> bool {
        self.values.iter().any(|value| value.is_finite())
    }
}

/// NaN equals NaN here: the question is whether a run gave the same again.
impl PartialEq for Course {
    fn eq(&self, other: &Self) -> bool {
        Stored::from(self.clone()) == Stored::from(other.clone())
    }
}

/// Reads a watched value by its path, as of a time that no step has passed. NaN if there is none.
type Reader<'a> = &'a dyn Fn(&str, f64) -> f64;

/// Makes the courses of one run. They have the same instants, and all before the last `until` have been sampled.
pub(super) struct Sampler {
    courses: Vec<Course>,
    has_end: bool,
    /// The next instant to sample.
    due: f64,
}

impl Sampler {
    pub(super) fn new(paths: &[String], start: f64, end: f64) -> Self {
        let span = if end.is_finite() { end - start } else { FIRST_SPAN };
        let courses = paths.iter().map(|path| Course { path: path.clone(), start, span, values: Vec::new() }).collect();
        Self { courses, has_end: end.is_finite(), due: if paths.is_empty() { f64::INFINITY } else { start } }
    }

    /// No step comes before `until`.
    #[inline]
    pub(super) fn hold(&mut self, until: f64, read: Reader<'_>) {
        if until > self.due {
            self.sample(until, read);
        }
    }

    fn sample(&mut self, until: f64, read: Reader<'_>) {
        for course in &mut self.courses {
            while !self.has_end && course.instant(INTERVALS) < until {
                course.span *= 2.0;
                course.values = course.values.iter().copied().step_by(2).collect();
            }
            while course.values.len() < INTERVALS && course.instant(course.values.len()) < until {
                course.values.push(read(&course.path, course.instant(course.values.len())));
            }
            self.due = course.instant(course.values.len());
        }
    }

    /// Adds the values from the last step to `now`, when the run ended.
    pub(super) fn finish(mut self, now: f64, read: Reader<'_>) -> Vec<Course> {
        self.hold(now, read);
        for course in &mut self.courses {
            let count = if self.has_end { INTERVALS } else { course.values.len() };
            course.values.resize(count + 1, read(&course.path, now));
        }
        self.courses
    }
}

/// The path, and then the start, the span and the values in one text, since JSON has no NaN.
#[derive(PartialEq, Serialize, Deserialize)]
struct Stored(String, String);

impl From<Course> for Stored {
    fn from(Course { path, start, span, values }: Course) -> Self {
        let numbers = [start, span].into_iter().chain(values).map(super::format::exact);
        Self(path, Vec::from_iter(numbers).join(" "))
    }
}

impl TryFrom<Stored> for Course {
    type Error = String;

    fn try_from(Stored(path, text): Stored) -> Result<Self, String> {
        match text.split(' ').map(str::parse).collect::<Result<Vec<f64>, _>>().as_deref() {
            Ok(&[start, span, ref values @ ..]) if (1..=INTERVALS + 1).contains(&values.len()) => {
                Ok(Self { path, start, span, values: values.into() })
            }
            _ => Err(format!("the samples of `{path}` are damaged")),
        }
    }
}
