//! The state machine of an atomic component. States, variables, fields and ports go by their positions.

use super::{TypeId, Types, Value};
use crate::annex::ast::{Arithmetic, Comparison, Logic};
use crate::diagnostic::Span;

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
    /// Whether the action opens with the assignment of [`Node::Message`].
    pub keeps_message: bool,
    pub action: Vec<Statement>,
    pub to: usize,
}

pub(crate) enum Statement {
    Assign(Place, Expression),
    If { arms: Vec<(Expression, Vec<Statement>)>, otherwise: Vec<Statement> },
}

/// A variable, or a field somewhere inside one.
#[derive(Clone)]
pub(crate) struct Place {
    pub variable: usize,
    /// Each struct on the way, and the field taken from it.
    pub fields: Vec<(TypeId, usize)>,
}

#[derive(Clone)]
pub(crate) struct Expression {
    pub node: Node,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Clone)]
pub(crate) enum Node {
    Constant(Value),
    Place(Place),
    /// The message that has arrived.
    Message,
    /// A field of a struct that is no variable.
    Field(Box<Expression>, usize),
    Compound(Vec<Expression>),
    /// To the type of this expression: between numbers, from an enumerator to its name, or to no value.
    Convert(Box<Expression>),
    Not(Box<Expression>),
    Logic(Logic, Box<[Expression; 2]>),
    Compare(Comparison, Box<[Expression; 2]>),
    /// Both operands have the type of the result.
    Arithmetic(Arithmetic, Box<[Expression; 2]>),
    /// Whether the operand is between two values of its own type.
    Within(Box<Expression>, Value, Value),
}

impl Expression {
    /// Whether it can overflow, divide by zero, or meet a type that cannot store it.
    pub fn can_fail(&self, types: &Types) -> bool {
        let any = |parts: &[Expression]| parts.iter().any(|part| part.can_fail(types));
        match &self.node {
            Node::Constant(_) | Node::Place(_) | Node::Message => false,
            Node::Compound(parts) => any(parts),
            Node::Convert(inner) => types.kind(self.ty).is_narrower_than(types.kind(inner.ty)) || inner.can_fail(types),
            Node::Field(inner, _) | Node::Not(inner) | Node::Within(inner, ..) => inner.can_fail(types),
            Node::Logic(_, operands) | Node::Compare(_, operands) => any(&operands[..]),
            Node::Arithmetic(_, operands) => types.kind(self.ty).is_integer() || any(&operands[..]),
        }
    }
}

impl Statement {
    pub fn any_can_fail(statements: &[Statement], types: &Types) -> bool {
        statements.iter().any(|statement| match statement {
            Statement::Assign(_, value) => value.can_fail(types),
            Statement::If { arms, otherwise } => {
                arms.iter().any(|(condition, body)| condition.can_fail(types) || Self::any_can_fail(body, types))
                    || Self::any_can_fail(otherwise, types)
            }
        })
    }
}
