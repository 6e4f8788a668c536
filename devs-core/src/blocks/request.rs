//! A job together with how a queue is to treat it.

/// A job with a priority, or with a service time of its own, for the `request` port of a [`Queue`](super::Queue).
///
/// ```
/// # use devs_core::{blocks::*, prelude::*};
/// coupled! {
///     struct Clinic { walk_ins: Source, ambulances: Source, doctors: Queue }
///     walk_ins.job -> doctors.job;
///     ambulances.job.map(|job| Request::new(job).priority(1)) -> doctors.request;
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Request<M, T = f64> {
    pub(super) job: M,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(super) priority: i64,
    pub(super) service: Option<T>,
}

impl<M, T> Request<M, T> {
    /// What a queue makes of a plain job: priority 0, and a service time from the queue's own durations.
    pub const fn new(job: M) -> Self {
        Self { job, priority: 0, service: None }
    }

    /// Goes ahead of waiting jobs of a lower `priority`. It does not interrupt a service.
    #[must_use]
    pub fn priority(self, priority: i64) -> Self {
        Self { priority, ..self }
    }

    /// Takes exactly `duration` to serve.
    #[must_use]
    pub fn service(self, duration: T) -> Self {
        Self { service: Some(duration), ..self }
    }
}
