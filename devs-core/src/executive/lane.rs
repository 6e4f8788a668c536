//! Shows what a task is doing as the state of a model.

use std::marker::PhantomData;

use crate::{Time, atomic, behavior};

stored! {
    /// What a task is doing.
    #[derive(Copy, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Activity {
        /// It waits for a dispatch.
        Idle,
        /// Its job waits for the processor, or for an immediate connection.
        Ready,
        /// Its job runs.
        Running,
        /// The modes leave it out, or it has halted.
        Inactive,
    }
}

/// One row of a schedule. Its state is the [`Activity`] of a task, so reports and waveforms draw that like any state.
#[atomic(
    states(
        /// As [`Activity::Idle`].
        Idle = INF,
        /// As [`Activity::Ready`].
        Ready = INF,
        /// As [`Activity::Running`].
        Running = INF,
        /// As [`Activity::Inactive`].
        Inactive = INF,
    ),
    in(
        /// What the task has turned to.
        activity: Activity,
    ),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct Lane<T: Time = f64>(PhantomData<T>);

#[behavior(crate = crate)]
impl<T: Time> Lane<T> {
    #[external(_, activity if *activity == Activity::Idle => Idle)]
    #[external(_, activity if *activity == Activity::Ready => Ready)]
    #[external(_, activity if *activity == Activity::Running => Running)]
    #[external(_, activity => Inactive)]
    fn follow(activity: Activity);
}
