//! Typed statements and expressions.

use super::{Kind, PortVariables, TypeId, Types, Value};
use crate::annex::ast::{Arithmetic, Comparison, Logic};
use crate::diagnostic::Span;

/// Local variables and the statements that `break` can leave go by numbers that are unique in their annex.
pub(crate) enum Statement {
    Assign(Place, Expression),
    If {
        arms: Vec<(Expression, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    Declare(usize, Expression),
    Block(Vec<Statement>),
    Loop {
        label: usize,
        condition: Expression,
        tests_first: bool,
        body: Vec<Statement>,
        update: Vec<Statement>,
    },
    /// Runs the first of `bodies` that has a true condition, or else the one that has none; and all that follow.
    Switch {
        label: usize,
        conditions: Vec<Vec<Expression>>,
        bodies: Vec<Vec<Statement>>,
    },
    Break(usize),
    Continue(usize),
    Print(Expression),
    /// On a port, in the Behavior Annex.
    Send(usize, Expression),
    /// Moves a port on to its next item.
    Dequeue(PortVariables),
    /// Takes a time between these, in seconds.
    Compute([Expression; 2]),
}

/// A variable, or a part of one.
#[derive(Clone)]
pub(crate) struct Place {
    pub root: Root,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Root {
    Variable(usize),
    Local(usize),
}

#[derive(Clone)]
pub(crate) enum Step {
    /// A struct, and the field taken from it.
    Field(TypeId, usize),
    /// An index, and the whole of `array[index]`.
    Element(Expression, Span),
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
    /// The seconds since the last transition.
    Elapsed,
    /// The seconds that are left of the state.
    Sigma,
    /// A field of a struct that is no variable.
    Field(Box<Expression>, usize),
    Compound(Vec<Expression>),
    /// To the type of this expression: between numbers, between an enumerator and its name, or to no value.
    Convert(Box<Expression>),
    Not(Box<Expression>),
    Logic(Logic, Box<[Expression; 2]>),
    Compare(Comparison, Box<[Expression; 2]>),
    /// Both operands have the type of the result.
    Arithmetic(Arithmetic, Box<[Expression; 2]>),
    /// Whether the first lies between the other two, which have its type.
    Within(Box<[Expression; 3]>),
    /// A condition, and the values for true and false.
    Choice(Box<[Expression; 3]>),
    /// A method of Java's `Math`, or `trunc`. The arguments have the type of the result.
    Function(&'static str, Vec<Expression>),
    /// Of an array or a string.
    Length(Box<Expression>),
    /// Values written one after the other, as a string.
    Join(Vec<Expression>),
}

impl Place {
    pub fn of(root: Root) -> Self {
        Place { root, steps: Vec::new() }
    }

    pub fn indexes(&self) -> impl Iterator<Item = &Expression> {
        self.steps.iter().filter_map(|step| if let Step::Element(index, _) = step { Some(index) } else { None })
    }
}

impl Expression {
    /// Whether `test` holds of this or of any expression in it.
    pub fn any(&self, test: &dyn Fn(&Expression) -> bool) -> bool {
        let any = |parts: &[Expression]| parts.iter().any(|part| part.any(test));
        test(self)
            || match &self.node {
                Node::Constant(_) | Node::Message | Node::Elapsed | Node::Sigma => false,
                Node::Place(place) => place.indexes().any(|index| index.any(test)),
                Node::Compound(parts) | Node::Function(_, parts) | Node::Join(parts) => any(parts),
                Node::Field(inner, _) | Node::Convert(inner) | Node::Not(inner) | Node::Length(inner) => {
                    inner.any(test)
                }
                Node::Logic(_, both) | Node::Compare(_, both) | Node::Arithmetic(_, both) => any(&both[..]),
                Node::Within(parts) | Node::Choice(parts) => any(&parts[..]),
            }
    }

    /// Whether it can overflow, divide by zero, miss an array, or meet a type that cannot store it.
    pub fn can_fail(&self, types: &Types) -> bool {
        self.any(&|it| match (&it.node, types.kind(it.ty)) {
            (Node::Place(place), _) => place.indexes().next().is_some(),
            (Node::Convert(_), Kind::Enumeration(_)) => true,
            (Node::Convert(inner), kind) => kind.is_narrower_than(types.kind(inner.ty)),
            (Node::Arithmetic(..) | Node::Function("abs" | "floorDiv", _), kind) => kind.is_integer(),
            _ => false,
        })
    }
}

impl Statement {
    /// Whether `test` holds of any of these, or of any statement in them.
    pub fn any(statements: &[Statement], test: &dyn Fn(&Statement) -> bool) -> bool {
        let any = |statements: &Vec<Statement>| Self::any(statements, test);
        statements.iter().any(|statement| {
            test(statement)
                || match statement {
                    Statement::If { arms, otherwise } => arms.iter().any(|(_, body)| any(body)) || any(otherwise),
                    Statement::Block(body) => any(body),
                    Statement::Loop { body, update, .. } => any(body) || any(update),
                    Statement::Switch { bodies, .. } => bodies.iter().any(any),
                    _ => false,
                }
        })
    }

    /// Its own expressions, without those of the statements in it.
    fn expressions(&self) -> Vec<&Expression> {
        match self {
            Statement::Assign(place, value) => place.indexes().chain([value]).collect(),
            Statement::If { arms, .. } => arms.iter().map(|(condition, _)| condition).collect(),
            Statement::Declare(_, only) | Statement::Loop { condition: only, .. } | Statement::Print(only) => {
                vec![only]
            }
            Statement::Switch { conditions, .. } => conditions.iter().flatten().collect(),
            Statement::Send(_, value) => vec![value],
            Statement::Compute(times) => times.iter().collect(),
            Statement::Dequeue(_) | Statement::Block(_) | Statement::Break(_) | Statement::Continue(_) => Vec::new(),
        }
    }

    pub fn any_can_fail(statements: &[Statement], types: &Types) -> bool {
        Self::any(statements, &|statement| match statement {
            Statement::Loop { .. } => true,
            Statement::Assign(place, _) if place.indexes().next().is_some() => true,
            _ => statement.expressions().iter().any(|it| it.can_fail(types)),
        })
    }

    pub fn any_reads_clock(statements: &[Statement]) -> bool {
        let reads = |it: &&Expression| it.any(&|it| matches!(it.node, Node::Elapsed | Node::Sigma));
        Self::any(statements, &|statement| statement.expressions().iter().any(reads))
    }
}
