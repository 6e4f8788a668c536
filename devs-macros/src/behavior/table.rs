//! A rule table, as parsed.

use std::fmt;

use proc_macro2::{Span, TokenStream};
use syn::{Attribute, Expr, Ident, Pat, Type};

/// One line of the table: an attribute, and what its method takes and returns.
pub(super) struct Rule {
    pub kind: Kind,
    /// The attribute's name.
    pub span: Span,
    /// Empty for the wildcard, and in a start rule.
    pub states: Vec<Ident>,
    pub guard: Option<Expr>,
    /// Statements with which the compiler checks that the guard only reads.
    pub guard_checks: Vec<TokenStream>,
    pub port: Option<Ident>,
    pub target: Target,
    pub method: Call,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    External,
    Internal,
    Output,
    Confluent,
    Start,
    End,
    Deadlocked,
}

pub(super) enum Target {
    State(Ident),
    Resume(Ident),
    /// The method returns `Next`.
    Chosen,
    /// A start rule that names no state.
    First,
    /// The rule is no transition.
    None,
}

/// How to call a rule's method.
#[derive(Clone)]
pub(super) struct Call {
    pub name: Ident,
    /// The method's `#[cfg]` attributes, which everything generated for the rule repeats.
    pub conditions: Vec<Attribute>,
    pub has_body: bool,
    pub has_receiver: bool,
    pub arguments: Vec<Argument>,
    pub returns: Option<Type>,
}

#[derive(Clone)]
pub(super) struct Argument {
    pub role: Role,
    pub pattern: Pat,
    pub ty: Type,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Context,
    Message,
    Bag,
}

impl Kind {
    pub const ALL: [Self; 7] =
        [Self::External, Self::Internal, Self::Output, Self::Confluent, Self::Start, Self::End, Self::Deadlocked];

    pub fn name(self) -> &'static str {
        match self {
            Self::External => "external",
            Self::Internal => "internal",
            Self::Output => "output",
            Self::Confluent => "confluent",
            Self::Start => "start",
            Self::End => "end",
            Self::Deadlocked => "deadlocked",
        }
    }

    pub fn of(attribute: &Attribute) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| attribute.path().is_ident(kind.name()))
    }

    pub fn takes_input(self) -> bool {
        matches!(self, Self::External | Self::Confluent)
    }

    /// Whether it leads to a state. Only the first such rule that matches fires; of other kinds, all that match do.
    pub fn is_transition(self) -> bool {
        !matches!(self, Self::Output | Self::End | Self::Deadlocked)
    }

    pub fn waits_for_deadline(self) -> bool {
        matches!(self, Self::Internal | Self::Output | Self::Confluent)
    }

    /// A whole rule of this kind, for error messages.
    pub fn example(self) -> &'static str {
        match self {
            Self::External => "#[external(Idle, job => Busy)]",
            Self::Internal => "#[internal(Busy => Idle)]",
            Self::Output => "#[output(Busy => done)]",
            Self::Confluent => "#[confluent(Busy, job => Busy)]",
            Self::Start => "#[start(if self.is_loaded => Busy)]",
            Self::End => "#[end(Busy)]",
            Self::Deadlocked => "#[deadlocked(Waiting)]",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl Rule {
    pub fn takes_bag(&self) -> bool {
        self.method.arguments.iter().any(|argument| argument.role == Role::Bag)
    }

    pub fn conditions(&self) -> TokenStream {
        let conditions = &self.method.conditions;
        quote::quote!(#(#conditions)*)
    }
}
