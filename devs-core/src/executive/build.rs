//! Puts an executive together.

use std::string::String;
use std::time::Duration;
use std::vec::Vec;
use std::{marker::PhantomData, vec};

use super::plan::When;
use super::state::{ConnectionRun, FlowRun, ModesRun, Outbox, PortRun, ProcessorRun, TaskRun, Transition};
use super::{
    Activity, Code, Connection, Dispatch, Executive, Flow, ModesId, Path, Port, PortId, Processor, ProcessorId, Task,
    TaskId, Times, Timing,
};
use crate::Time;
use crate::random::Random;

/// Each method that adds a part panics if the run has begun, or if the part names something that is not there.
impl<M, T: Time> Executive<M, T> {
    /// An executive with no parts, which draws its times from `seed`.
    #[must_use]
    pub fn new(seed: u64) -> Self {
        let (tasks, processors, connections, modes, flows, agenda, asked) = Default::default();
        let (times, outbox, now, time) = (Times::Random, Outbox::new(), Duration::ZERO, PhantomData);
        let (started, wake) = (None, None);
        Self {
            seed,
            times,
            tasks,
            processors,
            connections,
            modes,
            flows,
            agenda,
            outbox,
            asked,
            started,
            now,
            wake,
            time,
        }
    }

    /// Chooses which time of its range each execution and each latency takes from now on.
    pub fn set_times(&mut self, times: Times) {
        self.times = times;
    }

    /// Adds a processor.
    #[track_caller]
    pub fn add_processor(&mut self, name: impl Into<String>, plan: Processor) -> ProcessorId {
        self.check(&[], &When::default());
        self.processors.push(ProcessorRun { name: name.into(), plan, running: None, busy: Duration::ZERO });
        ProcessorId(self.processors.len() - 1)
    }

    /// Adds a set of modes, which go by their positions. It begins in `initial`.
    #[track_caller]
    pub fn add_modes(&mut self, name: impl Into<String>, modes: &[&str], initial: usize) -> ModesId {
        let (set, modes) = (ModesId(self.modes.len()), modes.iter().map(|&mode| mode.into()).collect());
        self.modes.push(ModesRun { name: name.into(), modes, current: initial, transitions: Vec::new() });
        self.check(&[], &When(vec![(set, vec![initial])]));
        set
    }

    /// Makes a message that arrives at `trigger` switch a set of modes at once. Jobs that have been dispatched go on.
    #[track_caller]
    pub fn add_transition(&mut self, set: ModesId, from: usize, trigger: PortId, to: usize) {
        self.check(&[trigger], &When(vec![(set, vec![from, to])]));
        self.modes[set.0].transitions.push(Transition { from, trigger, to });
    }

    /// Adds a task.
    #[track_caller]
    pub fn add_task(&mut self, name: impl Into<String>, code: Code, plan: Task) -> TaskId {
        let (variants, ports, paths, immediate, carried, counts) = Default::default();
        let task = TaskId(self.tasks.len());
        self.tasks.push(TaskRun {
            name: name.into(),
            code,
            variants,
            variant: None,
            ports,
            paths,
            immediate,
            random: Random::new(Random::derive_seed(self.seed, 0), task.0 as u64),
            job: None,
            tick: None,
            earliest: Duration::ZERO,
            timeout: None,
            awaited: vec![Vec::new()],
            is_halted: false,
            release: None,
            deadline: None,
            carried,
            shown: Activity::Idle,
            counts,
        });
        self.add_variant(task, plan);
        task
    }

    /// Gives a task another timing, for modes in which it would not be active so far. A script needs a dispatch.
    #[track_caller]
    pub fn add_variant(&mut self, task: TaskId, plan: Task) {
        self.check(&[], &plan.when);
        assert!(plan.processor.is_none_or(|it| it.0 < self.processors.len()), "there is no such processor");
        let task = &mut self.tasks[task.0];
        assert!(task.code != Code::Script || plan.dispatch != Dispatch::Free, "a script cannot be free");
        task.variants.push(plan);
    }

    /// Adds a port to a task.
    #[track_caller]
    pub fn add_port(&mut self, task: TaskId, name: impl Into<String>, plan: Port) -> PortId {
        self.check(&[], &When::default());
        let (ports, (queue, latest, connections)) = (&mut self.tasks[task.0].ports, Default::default());
        ports.push(PortRun { name: name.into(), plan, queue, latest, connections });
        PortId(task, ports.len() - 1)
    }

    /// Adds a connection.
    #[track_caller]
    pub fn add_connection(&mut self, plan: Connection) {
        self.check(&[plan.from, plan.to], &plan.when);
        let (index, PortId(TaskId(sender), port), PortId(TaskId(receiver), _)) =
            (self.connections.len(), plan.from, plan.to);
        self.tasks[sender].ports[port].connections.push(index);
        if plan.timing == Timing::Immediate && sender != receiver {
            self.tasks[receiver].immediate.push(index);
        }
        let random = Random::new(Random::derive_seed(self.seed, 1), index as u64);
        self.connections.push(ConnectionRun { plan, random, arrival: Duration::ZERO, release: None });
    }

    /// Adds a path, which has one or two ports of one task.
    #[track_caller]
    pub fn add_path(&mut self, plan: Path) {
        let ports: Vec<_> = plan.from.into_iter().chain(plan.to).collect();
        self.check(&ports, &plan.when);
        assert!(ports.first().is_some_and(|first| first.0 == ports[ports.len() - 1].0), "a path lies in one task");
        self.tasks[ports[0].0.0].paths.push(plan);
    }

    /// Adds a flow, whose connections have been added and follow on from one another.
    #[track_caller]
    pub fn add_flow(&mut self, name: impl Into<String>, plan: Flow) {
        self.check(&plan.ports, &plan.when);
        let is_joined = |ends: &[PortId]| self.connections.iter().any(|it| [it.plan.from, it.plan.to] == ends);
        assert!(!plan.ports.is_empty() && plan.ports.chunks(2).all(is_joined), "a flow runs over connections");
        assert!(plan.ports[1..].chunks_exact(2).all(|ends| ends[0].0 == ends[1].0), "a flow has no gaps");
        self.flows.push(FlowRun {
            name: name.into(),
            plan,
            samples: 0,
            late: 0,
            total: Duration::ZERO,
            extremes: None,
        });
    }

    /// The current mode of the set of modes with this name.
    #[must_use]
    pub fn mode(&self, set: &str) -> Option<&str> {
        self.modes.iter().find(|known| known.name == set).map(|set| set.modes[set.current].as_str())
    }

    pub(super) fn has_port(&self, PortId(task, port): PortId) -> bool {
        self.tasks.get(task.0).is_some_and(|task| port < task.ports.len())
    }

    #[track_caller]
    fn check(&self, ports: &[PortId], when: &When) {
        assert!(self.started.is_none(), "an executive takes no more parts once its run has begun");
        assert!(ports.iter().all(|&port| self.has_port(port)), "there is no such port");
        for (set, modes) in &when.0 {
            let count = self.modes.get(set.0).map_or(0, |set| set.modes.len());
            assert!(count > 0 && modes.iter().all(|&mode| mode < count), "there is no such mode");
        }
    }
}
