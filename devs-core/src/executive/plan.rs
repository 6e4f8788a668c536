//! What an executive is told of its tasks, processors, ports and connections.

use std::fmt;
use std::ops::RangeInclusive;
use std::time::Duration;
use std::vec::Vec;

/// The longest time that an executive counts, which is that of `Nanos`. Sums of a few cannot overflow.
pub(super) const LONGEST: Duration = Duration::from_secs(290 * 365 * 86_400);

/// A task, numbered from 0 in the order of adding.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TaskId(pub usize);

/// In words, since a report would plot `TaskId(3)` as a quantity.
impl fmt::Debug for TaskId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "task {}", self.0)
    }
}

stored! {
    /// A processor, numbered from 0 in the order of adding.
    #[derive(Copy, PartialEq, Eq, Hash)]
    pub struct ProcessorId(pub usize);

    /// A set of modes, of which one is current. Sets are numbered from 0 in the order of adding.
    #[derive(Copy, PartialEq, Eq, Hash)]
    pub struct ModesId(pub usize);

    /// A port of a task. Those of one task are numbered from 0 in the order of adding.
    #[derive(Copy, PartialEq, Eq, Hash)]
    pub struct PortId(pub TaskId, pub usize);

    /// When a task gets a job. It has one at a time: a dispatch that falls due during a job waits for its end.
    #[derive(Copy, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Dispatch {
        /// Once in each period.
        Periodic(Duration),
        /// For each event, but at least this long after the last dispatch.
        Sporadic(Duration),
        /// For each event.
        Aperiodic,
        /// For each event, and when this long has passed since the last dispatch.
        Timed(Duration),
        /// For each event, and once in each period.
        Hybrid(Duration),
        /// Once, and after every other job of its processor.
        Background,
        /// Never: it is no thread. Its input is passed on as it arrives.
        Free,
    }

    /// What computes the output of a task.
    #[derive(Copy, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Code {
        /// Nothing. The task sends messages with no value along its [`Path`]s.
        None,
        /// Any model. A job gives it the frozen input on `deliver`, and a step later the task on `dispatch`. What it
        /// puts on `send` during a job leaves when the job completes, and otherwise at once.
        Model,
        /// A model that gets each [`Activation`](super::Activation), and at that same time puts its
        /// [`Order`](super::Order)s on `answer`.
        Script,
    }

    /// Which of its ready jobs a processor runs. Among equals it is the one that has been ready longest.
    #[derive(Copy, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Policy {
        /// That with the greatest [priority](Task::priority).
        FixedPriority,
        /// That with the shortest period. A task with no period goes by its deadline.
        RateMonotonic,
        /// That with the shortest deadline, counted from dispatch.
        DeadlineMonotonic,
        /// That whose deadline comes first.
        EarliestDeadlineFirst,
    }

    /// Which time of its range an execution or a latency takes.
    #[derive(Copy, Default, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Times {
        /// Any, each as likely as the others. Each task and connection draws from a stream of its own.
        #[default]
        Random,
        /// The lower end.
        Shortest,
        /// The upper end.
        Longest,
    }

    /// What a full queue does with one more event.
    #[derive(Copy, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Overflow {
        /// Makes room for it.
        DropOldest,
        /// Drops it.
        DropNewest,
        /// Ends the run with an error.
        Error,
    }

    /// How a connection is tied to the jobs at its ends.
    #[derive(Copy, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Timing {
        /// Not at all: the receiver sees what has arrived when it is dispatched.
        Sampled,
        /// A receiver that is dispatched together with the sender waits for the sender's output.
        Immediate,
        /// The output leaves at the sender's deadline, or on completion if that is later.
        Delayed,
    }

    /// How a task is timed.
    #[must_use]
    pub struct Task {
        pub(super) dispatch: Dispatch,
        pub(super) offset: Duration,
        pub(super) deadline: Option<Duration>,
        pub(super) execution: Span,
        pub(super) priority: Option<i64>,
        pub(super) processor: Option<ProcessorId>,
        pub(super) when: When,
    }

    /// How a processor is shared.
    #[must_use]
    pub struct Processor {
        pub(super) policy: Policy,
        pub(super) preempts: bool,
    }

    /// How a port keeps what arrives. Any port can send.
    #[must_use]
    pub struct Port {
        /// `None` for a sampled port.
        pub(super) queue: Option<(usize, Overflow)>,
        pub(super) takes_all: bool,
        pub(super) triggers: bool,
        pub(super) urgency: i64,
    }

    /// A connection from a port of one task to a port of another. Its messages keep their order.
    #[must_use]
    pub struct Connection {
        pub(super) from: PortId,
        pub(super) to: PortId,
        pub(super) timing: Timing,
        pub(super) latency: Span,
        pub(super) when: When,
    }

    /// A way through a task that has no code: its flow source, flow path or flow sink.
    #[must_use]
    pub struct Path {
        pub(super) from: Option<PortId>,
        pub(super) to: Option<PortId>,
        pub(super) latency: Span,
        pub(super) when: When,
    }

    /// An end-to-end flow, whose latency is measured.
    #[must_use]
    pub struct Flow {
        /// The two ends of each connection in turn.
        pub(super) ports: Vec<PortId>,
        pub(super) bound: Option<Duration>,
        pub(super) when: When,
    }

    /// A range of times.
    #[derive(Copy, Default)]
    pub(super) struct Span {
        pub least: Duration,
        pub most: Duration,
    }

    /// Sets of modes, each of which must be in one of the modes given.
    #[derive(Default)]
    pub(super) struct When(pub Vec<(ModesId, Vec<usize>)>);
}

impl Span {
    pub fn checked(range: RangeInclusive<Duration>) -> Option<Span> {
        let (least, most) = range.into_inner();
        (least <= most && most <= LONGEST).then_some(Span { least, most })
    }

    #[track_caller]
    fn new(range: RangeInclusive<Duration>) -> Span {
        Span::checked(range).expect("a range of times must run upwards, and end within 290 years")
    }
}

impl Dispatch {
    pub(super) fn period(self) -> Option<Duration> {
        match self {
            Self::Periodic(period) | Self::Sporadic(period) | Self::Timed(period) | Self::Hybrid(period) => {
                Some(period)
            }
            Self::Aperiodic | Self::Background | Self::Free => None,
        }
    }
}

impl Task {
    /// A task that takes no time, needs no processor, and has its period for a deadline.
    ///
    /// # Panics
    /// If the period is zero. Here and in the other parts of a plan, also for a time over 290 years or a range that
    /// is empty.
    #[track_caller]
    pub fn new(dispatch: Dispatch) -> Self {
        let deadline = dispatch.period().map(|period| Span::new(period..=period).most);
        assert!(deadline != Some(Duration::ZERO), "a period must be more than zero");
        let (offset, execution, when) = Default::default();
        Task { dispatch, offset, deadline, execution, priority: None, processor: None, when }
    }

    /// Makes it wait this long before its first dispatch, and again each time that a mode makes it active.
    #[track_caller]
    pub fn offset(self, offset: Duration) -> Self {
        Task { offset: Span::new(offset..=offset).most, ..self }
    }

    /// Sets the time from a dispatch by which the job should be complete. A late job is counted, and goes on.
    #[track_caller]
    pub fn deadline(self, deadline: Duration) -> Self {
        Task { deadline: Some(Span::new(deadline..=deadline).most), ..self }
    }

    /// Sets the execution time of a job. One that takes no time does not wait for its processor.
    #[track_caller]
    pub fn takes(self, execution: RangeInclusive<Duration>) -> Self {
        Task { execution: Span::new(execution), ..self }
    }

    /// Sets its priority. A greater one is more urgent, and any is more urgent than none.
    pub fn priority(self, priority: i64) -> Self {
        Task { priority: Some(priority), ..self }
    }

    /// Binds it to a processor.
    pub fn on(self, processor: ProcessorId) -> Self {
        Task { processor: Some(processor), ..self }
    }
}

impl Processor {
    /// A processor on which a more urgent job preempts the one that runs.
    pub fn new(policy: Policy) -> Self {
        Processor { policy, preempts: true }
    }

    /// Lets a job that has begun run to its end.
    pub fn without_preemption(self) -> Self {
        Processor { preempts: false, ..self }
    }
}

impl Port {
    /// A data port, which keeps the latest value.
    pub fn sampled() -> Self {
        Port { queue: None, takes_all: false, triggers: false, urgency: 0 }
    }

    /// An event port. Its events dispatch a task that waits for events, and a job takes one of them.
    ///
    /// # Panics
    /// If `size` is zero.
    #[track_caller]
    pub fn queued(size: usize, overflow: Overflow) -> Self {
        assert!(size > 0, "a queue must hold at least one event");
        Port { queue: Some((size, overflow)), triggers: true, ..Port::sampled() }
    }

    /// Makes a job take every event in the queue.
    pub fn taking_all(self) -> Self {
        Port { takes_all: true, ..self }
    }

    /// Makes its events wait for a dispatch that has another cause.
    pub fn without_trigger(self) -> Self {
        Port { triggers: false, ..self }
    }

    /// Makes its events go before those of the task's ports with less urgency, which is otherwise 0.
    pub fn urgency(self, urgency: i64) -> Self {
        Port { urgency, ..self }
    }
}

impl Connection {
    /// A sampled connection that takes no time.
    pub fn new(from: PortId, to: PortId) -> Self {
        Connection { from, to, timing: Timing::Sampled, latency: Span::default(), when: When::default() }
    }

    /// Sets its timing.
    pub fn timing(self, timing: Timing) -> Self {
        Connection { timing, ..self }
    }

    /// Sets the time that a message is under way.
    #[track_caller]
    pub fn latency(self, latency: RangeInclusive<Duration>) -> Self {
        Connection { latency: Span::new(latency), ..self }
    }
}

impl Path {
    /// Makes a job that took new input from `from` send on `to`. With no `from` every job sends, and with no `to`
    /// flows end here.
    pub fn new(from: Option<PortId>, to: Option<PortId>) -> Self {
        Path { from, to, latency: Span::default(), when: When::default() }
    }

    /// Sets a time that passes after the job, and needs no processor.
    #[track_caller]
    pub fn latency(self, latency: RangeInclusive<Duration>) -> Self {
        Path { latency: Span::new(latency), ..self }
    }
}

impl Flow {
    /// A flow over these connections, each given by its two ends. It lasts from the dispatch of the job that sends on
    /// the first to the completion of the job that takes what came over the last.
    pub fn new(connections: impl IntoIterator<Item = (PortId, PortId)>) -> Self {
        Flow {
            ports: connections.into_iter().flat_map(<[PortId; 2]>::from).collect(),
            bound: None,
            when: When::default(),
        }
    }

    /// Sets the latency above which a sample counts as late.
    pub fn bound(self, bound: Duration) -> Self {
        Flow { bound: Some(bound), ..self }
    }
}

macro_rules! modal {
    ($($part:ident),*) => {$(
        impl $part {
            /// Makes it active only while `set` is in one of `modes`. Each call adds a condition.
            pub fn in_modes(mut self, set: ModesId, modes: impl IntoIterator<Item = usize>) -> Self {
                self.when.0.push((set, modes.into_iter().collect()));
                self
            }
        }
    )*};
}

modal!(Task, Connection, Path, Flow);
