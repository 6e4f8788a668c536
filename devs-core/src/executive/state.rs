//! What an executive keeps beside each part of its plan.

use std::collections::VecDeque;
use std::string::String;
use std::time::Duration;
use std::vec::Vec;

use super::plan::Span;
use super::{
    Activation, Activity, Code, Connection, Flow, Frozen, ModesId, Path, Port, PortId, Processor, Reason, Task, TaskId,
    Times,
};
use crate::random::Random;

stored! {
    pub(super) struct TaskRun<M> {
        pub name: String,
        pub code: Code,
        /// Never empty. The first whose modes hold is in force.
        pub variants: Vec<Task>,
        /// `None` while the task is not active.
        pub variant: Option<usize>,
        pub ports: Vec<PortRun<M>>,
        pub paths: Vec<Path>,
        /// The immediate connections that lead to it.
        pub immediate: Vec<usize>,
        pub random: Random,
        pub job: Option<JobRun<M>>,
        /// The next dispatch by the clock. It lies in the past while the task is behind.
        pub tick: Option<Duration>,
        /// No event dispatches it sooner.
        pub earliest: Duration,
        /// The dispatch that a script has asked for.
        pub timeout: Option<Duration>,
        /// As in [`Order::Await`](super::Order::Await).
        pub awaited: Vec<Vec<usize>>,
        pub is_halted: bool,
        /// Of the latest job, which may be over.
        pub release: Option<Duration>,
        pub deadline: Option<Duration>,
        /// The samples of flows that it has taken in, and not yet passed on.
        pub carried: Vec<Stamp>,
        pub shown: Activity,
        pub counts: Counts,
    }

    #[derive(Default)]
    pub(super) struct Counts {
        pub dispatches: u64,
        pub worst_response: Option<Duration>,
        pub missed: u64,
        pub dropped: u64,
    }

    pub(super) struct JobRun<M> {
        pub reason: Reason,
        /// A lower one is more urgent.
        pub rank: u128,
        pub execution: Span,
        /// Once it has started, `None` also if it takes no time.
        pub processor: Option<usize>,
        /// `None` while it waits for an immediate connection.
        pub ready_since: Option<Duration>,
        pub has_run: bool,
        /// Steps of the simulation for which it stays open, so that its model can answer.
        pub patience: u8,
        pub inputs: Vec<Frozen<M>>,
        pub work: VecDeque<Work<M>>,
        pub timeout: Option<Duration>,
    }

    pub(super) enum Work<M> {
        /// The time that is left.
        Compute(Duration),
        Send(usize, Option<M>),
    }

    pub(super) struct PortRun<M> {
        pub name: String,
        pub plan: Port,
        /// What no job has taken yet, with the time of its arrival. A sampled port has at most one.
        pub queue: VecDeque<(Duration, Message<M>)>,
        /// The last value that a job took from a sampled port.
        pub latest: Option<M>,
        /// The connections that start here.
        pub connections: Vec<usize>,
    }

    pub(super) struct Message<M> {
        pub value: Option<M>,
        pub stamps: Vec<Stamp>,
    }

    /// One sample of a flow on its way.
    #[derive(Copy)]
    pub(super) struct Stamp {
        pub flow: usize,
        /// The position, among the flow's ports, of the next that it must pass.
        pub next: usize,
        pub origin: Duration,
    }

    pub(super) enum Due<M> {
        Arrival(PortId, Message<M>),
        /// The end of a flow.
        Sample(Stamp),
    }

    pub(super) struct ConnectionRun {
        pub plan: Connection,
        pub random: Random,
        /// When the latest message arrives, and the release of the job that sent it.
        pub arrival: Duration,
        pub release: Option<Duration>,
    }

    pub(super) struct ProcessorRun {
        pub name: String,
        pub plan: Processor,
        /// The task whose job has it.
        pub running: Option<usize>,
        pub busy: Duration,
    }

    pub(super) struct ModesRun {
        pub name: String,
        pub modes: Vec<String>,
        pub current: usize,
        pub transitions: Vec<Transition>,
    }

    pub(super) struct Transition {
        pub from: usize,
        pub trigger: PortId,
        pub to: usize,
    }

    pub(super) struct FlowRun {
        pub name: String,
        pub plan: Flow,
        pub samples: u64,
        pub late: u64,
        pub total: Duration,
        pub extremes: Option<Span>,
    }

    /// What the next output sends, port by port.
    pub(super) struct Outbox<M> {
        pub deliver: Vec<(PortId, Option<M>)>,
        pub dispatch: Vec<TaskId>,
        pub activate: Vec<Activation<M>>,
        pub activity: Vec<(TaskId, Activity)>,
        pub switched: Vec<(ModesId, usize)>,
        /// What the output after that sends on `dispatch`.
        pub dispatch_later: Vec<TaskId>,
    }
}

impl<M> Outbox<M> {
    pub fn new() -> Self {
        let (deliver, dispatch, activate, activity, switched, dispatch_later) = Default::default();
        Outbox { deliver, dispatch, activate, activity, switched, dispatch_later }
    }

    pub fn is_empty(&self) -> bool {
        let for_code = self.deliver.len() + self.dispatch.len() + self.activate.len() + self.dispatch_later.len();
        for_code + self.activity.len() + self.switched.len() == 0
    }
}

impl Span {
    pub fn draw(self, times: Times, random: &mut Random) -> Duration {
        match times {
            Times::Random if self.least < self.most => self.least + (self.most - self.least).mul_f64(random.uniform()),
            Times::Longest => self.most,
            _ => self.least,
        }
    }
}

impl super::plan::When {
    pub fn holds(&self, sets: &[ModesRun]) -> bool {
        self.0.iter().all(|(set, modes)| modes.contains(&sets[set.0].current))
    }
}

impl<M> TaskRun<M> {
    /// The timing that is in force, if the task is active.
    pub fn plan(&self) -> Option<&Task> {
        self.variant.filter(|_| !self.is_halted).map(|variant| &self.variants[variant])
    }
}
