//! A model as the standard executes it: its leaves side by side, each with its timing. Times are in nanoseconds.

use std::collections::BTreeMap;

use super::{Expression, Statement, TypeId, Variable};
use crate::diagnostic::Span;

/// Sets of modes, each with those that it must be in.
pub(crate) type When = Vec<(usize, Vec<usize>)>;
/// A task, and a port of it.
pub(crate) type TaskPort = (usize, usize);
pub(crate) type Times = [u64; 2];

/// Choices that the run-time library has an enum for go by the name of the variant.
#[derive(Default)]
pub(crate) struct System {
    /// The first stands for the world outside the root, and has the root's ports.
    pub tasks: Vec<Task>,
    pub processors: Vec<Processor>,
    pub modes: Vec<Modes>,
    pub links: Vec<Link>,
    pub flows: Vec<Flow>,
    /// For each type that code receives, the other types that it is sent as and how they become it.
    pub conversions: BTreeMap<usize, BTreeMap<usize, Expression>>,
}

pub(crate) struct Task {
    pub name: String,
    /// The component, if it has behaviour.
    pub code: Option<usize>,
    pub ports: Vec<TaskPortPlan>,
    pub variants: Vec<(When, Timing)>,
    pub paths: Vec<Path>,
}

pub(crate) struct TaskPortPlan {
    pub name: String,
    pub message: TypeId,
    /// `None` for a sampled port.
    pub queue: Option<PortQueue>,
}

pub(crate) struct PortQueue {
    pub size: usize,
    pub overflow: &'static str,
    pub takes_all: bool,
    pub triggers: bool,
    pub urgency: i64,
}

#[derive(Default)]
pub(crate) struct Timing {
    /// `None` for what is not dispatched.
    pub dispatch: Option<&'static str>,
    pub period: Option<u64>,
    pub offset: Option<u64>,
    pub deadline: Option<u64>,
    pub execution: Option<Times>,
    pub priority: Option<i64>,
    pub processor: Option<usize>,
}

pub(crate) struct Path {
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub latency: Option<Times>,
    pub when: When,
}

pub(crate) struct Processor {
    pub name: String,
    pub policy: &'static str,
    pub preempts: bool,
}

pub(crate) struct Modes {
    pub name: String,
    pub modes: Vec<String>,
    pub initial: usize,
    pub transitions: Vec<(usize, TaskPort, usize)>,
}

/// A connection from leaf to leaf, through all the levels between.
pub(crate) struct Link {
    pub from: TaskPort,
    pub to: TaskPort,
    pub timing: Option<&'static str>,
    pub latency: Option<Times>,
    pub when: When,
}

pub(crate) struct Flow {
    pub name: String,
    pub links: Vec<(TaskPort, TaskPort)>,
    pub bound: Option<u64>,
    pub when: When,
}

/// A Behavior Annex.
pub(crate) struct Script {
    pub variables: Vec<Variable>,
    pub ports: Vec<PortVariables>,
    pub states: Vec<ScriptState>,
    pub initial: usize,
    /// Where it takes from a port inside an expression, which cannot move the queue on.
    pub peeks: Vec<(usize, Span)>,
}

/// The variables that stand for a port.
#[derive(Clone, Copy, Default)]
pub(crate) struct PortVariables {
    /// `None` for a port that carries only events.
    pub value: Option<usize>,
    /// `'count`. `'fresh` follows it.
    pub count: Option<usize>,
    /// The values that a job has still to take, the next one last.
    pub rest: Option<usize>,
    /// Whether the value is to be sent when the job completes.
    pub written: Option<usize>,
}

pub(crate) struct ScriptState {
    pub name: String,
    pub span: Span,
    /// Whether a job ends here.
    pub is_complete: bool,
    pub is_final: bool,
    /// In the order in which they are tried.
    pub transitions: Vec<ScriptTransition>,
}

pub(crate) struct ScriptTransition {
    pub condition: Condition,
    pub action: Vec<Statement>,
    pub to: usize,
}

pub(crate) enum Condition {
    /// Any of these sets of ports. There is none for a bare `on dispatch`.
    Dispatch(Vec<Vec<usize>>),
    /// With its time in seconds, unless that is the period.
    Timeout(Option<Expression>),
    Guard(Expression),
}

impl Script {
    /// Whether an event on a port can dispatch it in some state.
    pub fn awaits(&self, port: usize) -> bool {
        self.states.iter().flat_map(|state| &state.transitions).any(|transition| match &transition.condition {
            Condition::Dispatch(sets) => sets.is_empty() || sets.iter().any(|set| set.contains(&port)),
            _ => false,
        })
    }
}
