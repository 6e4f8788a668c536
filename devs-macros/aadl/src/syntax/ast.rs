//! What a file declares, as far as a simulation can depend on it.

use std::fmt;

use crate::diagnostic::Span;

/// A name as written. AADL ignores letter case.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    pub fn is(&self, other: &str) -> bool {
        self.text.eq_ignore_ascii_case(other)
    }

    /// The form under which maps hold it.
    pub fn key(&self) -> String {
        self.text.to_ascii_lowercase()
    }

    /// Joins one or more names.
    pub fn join(parts: &[Name], separator: &str) -> Name {
        let text = parts.iter().map(|part| part.text.as_str()).collect::<Vec<_>>().join(separator);
        Name { text, span: parts[0].span.to(parts[parts.len() - 1].span) }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// A use of a classifier, a property or a constant.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub package: Option<Name>,
    pub name: Name,
}

impl Reference {
    pub fn span(&self) -> Span {
        self.package.as_ref().unwrap_or(&self.name).span.to(self.name.span)
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.package {
            Some(package) => write!(formatter, "{package}::{}", self.name),
            None => self.name.fmt(formatter),
        }
    }
}

/// A package or a property set: `with` does not tell them apart.
pub(crate) struct Package {
    pub name: Name,
    pub withs: Vec<Name>,
    pub aliases: Vec<Alias>,
    pub classifiers: Vec<Classifier>,
    pub constants: Vec<(Name, Value)>,
}

/// A `renames` declaration.
pub(crate) enum Alias {
    Package { name: Name, target: Name },
    Classifier { name: Name, target: Reference },
    All(Name),
}

/// A component type, a component implementation or a feature group type.
pub(crate) struct Classifier {
    /// In lower case, as in `thread group`.
    pub category: &'static str,
    /// `type` or `type.implementation`.
    pub name: Name,
    pub extends: Option<Reference>,
    pub inverse_of: Option<Reference>,
    pub prototypes: Vec<Name>,
    pub features: Vec<Feature>,
    pub subcomponents: Vec<Subcomponent>,
    pub connections: Vec<Connection>,
    pub properties: Vec<Property>,
    /// Where it first declares or uses a mode.
    pub modal: Option<Span>,
    pub annexes: Vec<Annex>,
}

impl Classifier {
    /// For an implementation, the name of its type.
    pub fn implements(&self) -> Option<&str> {
        self.name.text.split_once('.').map(|(name, _)| name)
    }
}

pub(crate) struct Annex {
    pub name: Name,
    /// The text between the brackets; `None` for `annex name none`.
    pub body: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Direction {
    pub input: bool,
    pub output: bool,
}

pub(crate) struct Feature {
    pub name: Name,
    pub refined: bool,
    pub kind: FeatureKind,
    pub direction: Direction,
    pub classifier: Option<Reference>,
    pub array: Option<Span>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FeatureKind {
    /// A data port or an event data port.
    DataPort,
    EventPort,
    Group {
        inverse: bool,
    },
    /// An abstract feature, an access or a parameter.
    Other,
}

pub(crate) struct Subcomponent {
    pub name: Name,
    pub refined: bool,
    pub category: &'static str,
    pub classifier: Option<Reference>,
    /// `None` for `[]`.
    pub dimensions: Vec<Option<Value>>,
    /// Where it lists an implementation for each element.
    pub element_list: Option<Span>,
    pub properties: Vec<Property>,
}

pub(crate) struct Connection {
    pub name: Option<Name>,
    pub span: Span,
    /// `None` for a refinement, which only adds properties.
    pub ends: Option<[Vec<Segment>; 2]>,
    /// False for access and parameter connections.
    pub carries_messages: bool,
    pub both_ways: bool,
    pub properties: Vec<Property>,
}

/// One name of a dotted path, with any indexes.
pub(crate) struct Segment {
    pub name: Name,
    pub indexes: Vec<Value>,
}

pub(crate) struct Property {
    pub name: Reference,
    pub appends: bool,
    pub value: Value,
    pub applies_to: Vec<Vec<Segment>>,
    /// Where it makes the value depend on a mode or a binding.
    pub conditional: Option<Span>,
}

pub(crate) struct Value {
    pub kind: ValueKind,
    pub span: Span,
}

pub(crate) enum ValueKind {
    Boolean(bool),
    Integer(i128, Option<Name>),
    Real(f64, Option<Name>),
    Text(String),
    /// A constant or an enumeration literal.
    Named(Reference),
    Negated(Box<Value>),
    Range(Box<[Value; 2]>),
    List(Vec<Value>),
    Record(Vec<(Name, Value)>),
    Classifier(Reference),
    /// `reference (..)`, `compute (..)` or a Boolean operation.
    Other,
}
