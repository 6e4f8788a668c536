//! The state machine of an atomic component. States, variables, fields and ports go by their positions.

use super::{Expression, Statement, TypeId, Value};

pub(crate) struct Behavior {
    pub variables: Vec<Variable>,
    /// Only those that can be reached, the initial one first.
    pub states: Vec<State>,
}

impl Behavior {
    /// Waits for ever and ignores its input.
    pub fn passive() -> Self {
        let state = State { name: "Passive".to_owned(), timeout: None, externals: Vec::new() };
        Behavior { variables: Vec::new(), states: vec![state] }
    }
}

pub(crate) struct Variable {
    pub name: String,
    pub ty: TypeId,
    pub initial: Value,
}

pub(crate) struct State {
    pub name: String,
    /// `None` where the deadline is `INFINITY`.
    pub timeout: Option<Timeout>,
    pub externals: Vec<External>,
}

/// A deadline, and what happens when it passes.
pub(crate) struct Timeout {
    pub deadline: Expression,
    pub outputs: Vec<Output>,
    pub action: Vec<Statement>,
    pub to: usize,
}

pub(crate) struct Output {
    pub guard: Option<Expression>,
    pub port: usize,
    pub value: Expression,
    pub action: Vec<Statement>,
}

pub(crate) struct External {
    pub port: usize,
    /// Whether the action opens with the assignment of the message.
    pub keeps_message: bool,
    pub action: Vec<Statement>,
    pub to: usize,
}

impl Behavior {
    /// Whether any of its actions prints.
    pub fn prints(&self) -> bool {
        let timeouts = self.states.iter().flat_map(|state| &state.timeout);
        let on_time = timeouts.flat_map(|it| it.outputs.iter().map(|output| &output.action).chain([&it.action]));
        let on_input = self.states.iter().flat_map(|state| &state.externals).map(|external| &external.action);
        on_time.chain(on_input).any(|action| Statement::any(action, &|it| matches!(it, Statement::Print(_))))
    }
}
