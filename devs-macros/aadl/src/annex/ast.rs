//! What a DEVS annex declares. Guards and actions share one kind of expression.

use crate::diagnostic::Span;
use crate::syntax::ast::{Name, Reference};

#[derive(Default)]
pub(crate) struct Annex {
    pub variables: Vec<Variable>,
    pub states: Vec<State>,
    pub internals: Vec<Transition>,
    pub externals: Vec<External>,
    pub outputs: Vec<Output>,
    pub tests: Vec<Test>,
}

pub(crate) struct Variable {
    pub name: Name,
    pub classifier: Reference,
    pub value: Expression,
}

pub(crate) struct State {
    pub name: Name,
    pub initial: bool,
    pub deadline: Expression,
}

pub(crate) struct Transition {
    pub from: Name,
    pub to: Name,
    pub action: Vec<Statement>,
}

pub(crate) struct External {
    pub transition: Transition,
    /// Dotted, for a port of a feature group.
    pub port: Name,
    pub variable: Option<Expression>,
}

pub(crate) struct Output {
    pub state: Name,
    pub guard: Option<Expression>,
    pub port: Name,
    pub value: Option<Expression>,
    pub action: Vec<Statement>,
}

pub(crate) struct Test {
    pub port: Name,
    pub value: Option<Expression>,
}

#[derive(Clone)]
pub(crate) struct Expression {
    pub form: Form,
    pub span: Span,
    /// Levels from here to the deepest leaf, which bounds the recursion of all that walks the tree.
    pub height: usize,
}

#[derive(Clone)]
pub(crate) enum Form {
    Boolean(bool),
    Integer(i128),
    Real(f64),
    Text(String),
    /// A variable, an enumerator, `INFINITY` or a property constant.
    Named(Reference),
    /// `(a, b)`.
    Compound(Vec<Expression>),
    Field(Box<Expression>, Name),
    Call(Box<Expression>, Name, Vec<Expression>),
    /// An array and an index.
    Index(Box<[Expression; 2]>),
    /// `a ? b : c`.
    Choice(Box<[Expression; 3]>),
    Cast(Name, Box<Expression>),
    Not(Box<Expression>),
    Negate(Box<Expression>),
    Binary(Operator, Box<[Expression; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Logic(Logic),
    Compare(Comparison),
    Arithmetic(Arithmetic),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Logic {
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Java's `%`, with the sign of the dividend.
    Remainder,
    /// The annex's `mod`, with the sign of the divisor.
    Modulo,
    Power,
}

pub(crate) enum Statement {
    /// `compound` is true for `+=` and its like, where `value` already holds the operation.
    Assign {
        target: Expression,
        value: Expression,
        compound: bool,
    },
    /// A method call, such as `x.setv(1)`.
    Call {
        receiver: Expression,
        method: Name,
        arguments: Vec<Expression>,
    },
    /// `if`, each `else if`, and `else`.
    If {
        arms: Vec<(Expression, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    /// A local variable, which lasts to the end of the statements that it is among.
    Declare {
        ty: LocalType,
        name: Name,
        value: Option<Expression>,
    },
    Block(Vec<Statement>),
    /// `while`, `do` or `for`. `update` runs after each turn.
    Loop {
        condition: Expression,
        tests_first: bool,
        body: Vec<Statement>,
        update: Vec<Statement>,
    },
    /// `for (type name : array)`.
    Each {
        ty: LocalType,
        name: Name,
        array: Expression,
        body: Vec<Statement>,
    },
    Switch {
        subject: Expression,
        cases: Vec<Case>,
    },
    Break(Span),
    Continue(Span),
    /// `port!(value)` or `subprogram!(arguments)`, in the Behavior Annex.
    Send {
        to: Name,
        arguments: Vec<Expression>,
    },
    /// `port?(target)`.
    Receive {
        port: Name,
        target: Option<Expression>,
    },
    /// `computation (least .. most)`, in seconds.
    Compute([Expression; 2]),
}

#[derive(Clone)]
pub(crate) struct LocalType {
    pub name: Reference,
    /// How many `[]` follow.
    pub dimensions: usize,
}

pub(crate) struct Case {
    /// None for `default`.
    pub labels: Vec<Expression>,
    pub body: Vec<Statement>,
}
