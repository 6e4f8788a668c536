//! What the executive and the [script](super::Code::Script) of a task say to each other. Ports go by their numbers.

use std::ops::RangeInclusive;
use std::time::Duration;
use std::vec::Vec;

use super::TaskId;

stored! {
    /// Asks a script what a job does.
    #[non_exhaustive]
    pub struct Activation<M> {
        /// The task.
        pub task: TaskId,
        /// Why it is asked.
        pub reason: Reason,
        /// The ports that have something new.
        pub inputs: Vec<Frozen<M>>,
    }

    /// Why a script is activated.
    #[derive(Copy, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Reason {
        /// The run begins. This is no job, and takes no time.
        Start,
        /// A period begins, or a background task does.
        Clock,
        /// Events have come.
        Event,
        /// None has come in time.
        Timeout,
    }

    /// What a job has taken from one port.
    #[non_exhaustive]
    pub struct Frozen<M> {
        /// The port.
        pub port: usize,
        /// The messages, oldest first. One from a task with no code has no value.
        pub messages: Vec<Option<M>>,
    }

    /// One thing that a job does. It does them in order.
    #[non_exhaustive]
    pub enum Order<M> {
        /// Works for a time in this range. A job with no such order begins with the task's own execution time.
        Compute(RangeInclusive<Duration>),
        /// Sends on a port.
        Send(usize, Option<M>),
        /// From now on, is dispatched by the first of these sets of ports in which each has an event. The empty set
        /// stands for any one port that triggers.
        Await(Vec<Vec<usize>>),
        /// Is dispatched this long after the job completes, unless it is dispatched sooner.
        Timeout(Duration),
        /// Is never dispatched again.
        Halt,
    }
}
