//! A job together with how a station is to treat it.

use super::slab::Handle;

/// A job with terms of its own, for the `visit` port of a [`Station`](super::Station).
///
/// ```
/// # use devs_core::{blocks::*, prelude::*};
/// coupled! {
///     struct Clinic { walk_ins: Source, ambulances: Source, doctors: Station }
///     walk_ins.job.map(|job| Visit::new(job).patience(45.0)) -> doctors.visit;
///     ambulances.job.map(|job| Visit::new(job).class(1).priority(1)) -> doctors.visit;
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Visit<M = crate::blocks::Job, T = f64> {
    /// The job.
    pub job: M,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(super) class: usize,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(super) priority: i64,
    pub(super) id: Option<u64>,
    pub(super) service: Option<T>,
    pub(super) patience: Option<T>,
    pub(super) balks_at: Option<usize>,
    pub(super) receipt: Option<Receipt>,
}

impl<M, T> Visit<M, T> {
    /// What a station makes of a plain job: class 0, priority 0, and the station's own times.
    #[inline]
    pub const fn new(job: M) -> Self {
        Self { job, class: 0, priority: 0, id: None, service: None, patience: None, balks_at: None, receipt: None }
    }

    /// Counts in the statistics of `class`, a number below 65,536.
    #[must_use]
    pub fn class(self, class: usize) -> Self {
        Self { class, ..self }
    }

    /// Goes ahead of jobs of a lower `priority`.
    #[must_use]
    pub fn priority(self, priority: i64) -> Self {
        Self { priority, ..self }
    }

    /// Can be [withdrawn](crate::blocks::Withdraw) by this `id`.
    #[must_use]
    pub fn id(self, id: u64) -> Self {
        Self { id: Some(id), ..self }
    }

    /// Takes exactly `duration` to serve.
    #[must_use]
    pub fn service(self, duration: T) -> Self {
        Self { service: Some(duration), ..self }
    }

    /// Reneges if its service has not begun after `duration`.
    #[must_use]
    pub fn patience(self, duration: T) -> Self {
        Self { patience: Some(duration), ..self }
    }

    /// Balks if it would have to wait and `length` jobs or more already do.
    #[must_use]
    pub fn balks_at(self, length: usize) -> Self {
        Self { balks_at: Some(length), ..self }
    }

    /// Puts the number of the station that offers this visit on its receipt, so that a coupling can send that back.
    #[must_use]
    pub fn sent_by(self, sender: usize) -> Self {
        Self { receipt: self.receipt.map(|receipt| Receipt { sender, ..receipt }), ..self }
    }

    /// What frees the server of the station that offers this visit. A job that goes on to something other than a
    /// station sends it back itself.
    pub fn receipt(&self) -> Option<Receipt> {
        self.receipt
    }

    /// The same visit for what `change` makes of the job.
    pub fn map<N>(self, change: impl FnOnce(M) -> N) -> Visit<N, T> {
        let Self { job, class, priority, id, service, patience, balks_at, receipt } = self;
        Visit { job: change(job), class, priority, id, service, patience, balks_at, receipt }
    }
}

/// Tells a [blocking](super::Station::blocking) station that a job which it offered has been let in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Receipt {
    /// What [`Visit::sent_by`] was given, or 0.
    pub sender: usize,
    pub(super) guest: Handle,
}
