//! What a file declares, as far as a simulation can depend on it.

use std::fmt;

use crate::diagnostic::{Diagnostic, Span};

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

    /// So many of this unit in seconds, if it is one of time.
    pub fn seconds(&self, count: f64) -> Option<f64> {
        // Dividing by a whole power of ten rounds once, where multiplying by 0.001 would round twice.
        let units = [
            ("ps", 1.0, 1e12),
            ("ns", 1.0, 1e9),
            ("us", 1.0, 1e6),
            ("ms", 1.0, 1e3),
            ("sec", 1.0, 1.0),
            ("min", 60.0, 1.0),
            ("hr", 3600.0, 1.0),
        ];
        units.iter().find(|(name, ..)| self.is(name)).map(|(_, times, per)| count * times / per)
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
    /// The prototype bindings after a classifier.
    pub actuals: Vec<Prototype>,
}

/// A prototype with the classifier that constrains it, or with the one that is bound to it.
#[derive(Clone, Debug)]
pub(crate) struct Prototype {
    pub name: Name,
    pub classifier: Option<Reference>,
}

impl Reference {
    pub fn bare(name: Name) -> Self {
        Reference { package: None, name, actuals: Vec::new() }
    }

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
    pub prototypes: Vec<Prototype>,
    /// Its bindings for the prototypes that it inherits.
    pub actuals: Vec<Prototype>,
    pub features: Vec<Feature>,
    pub subcomponents: Vec<Subcomponent>,
    pub connections: Vec<Connection>,
    pub properties: Vec<Property>,
    /// Internal features and processor features.
    pub internals: Vec<Name>,
    /// Its subprogram calls, by their own names.
    pub calls: Vec<Name>,
    pub flows: Vec<Flow>,
    pub modes: Vec<Mode>,
    pub transitions: Vec<Transition>,
    /// Why some flows or modes could not be read. That matters only to a run that follows them.
    pub unread: Vec<Diagnostic>,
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
    pub modes: Option<InModes>,
}

/// `in modes (..)`.
pub(crate) struct InModes {
    pub span: Span,
    /// Each mode, with the subcomponent's own mode that `=>` maps it to.
    pub names: Vec<(Name, Option<Name>)>,
}

pub(crate) struct Mode {
    pub name: Name,
    pub initial: bool,
    /// Whether it stands under `requires modes`.
    pub required: bool,
}

/// A mode transition.
pub(crate) struct Transition {
    pub name: Option<Name>,
    pub from: Name,
    pub triggers: Vec<Vec<Segment>>,
    pub to: Name,
    pub properties: Vec<Property>,
}

/// A flow specification, a flow implementation or an end-to-end flow.
pub(crate) struct Flow {
    pub name: Name,
    pub kind: FlowKind,
    /// What the arrows join. A refinement has none.
    pub elements: Vec<Vec<Segment>>,
    pub properties: Vec<Property>,
    pub modes: Option<InModes>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FlowKind {
    Source,
    Path,
    Sink,
    EndToEnd,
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
    /// `None` for `[]`.
    pub dimensions: Vec<Option<Value>>,
    pub properties: Vec<Property>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FeatureKind {
    Port(PortKind),
    Abstract,
    Group {
        inverse: bool,
    },
    /// An access or a parameter.
    Other,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PortKind {
    Data,
    Event,
    EventData,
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
    pub modes: Option<InModes>,
    pub properties: Vec<Property>,
}

pub(crate) struct Connection {
    pub name: Option<Name>,
    pub span: Span,
    /// `None` for a refinement, which only adds properties.
    pub ends: Option<[Vec<Segment>; 2]>,
    /// False for access and parameter connections.
    pub carries_messages: bool,
    /// Whether it is a data access connection.
    pub shares_data: bool,
    pub both_ways: bool,
    pub modes: Option<InModes>,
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
    /// The modes in which it has `value`.
    pub modes: Option<InModes>,
    /// Its values in other modes.
    pub alternatives: Vec<(Value, Option<InModes>)>,
    pub applies_to: Vec<Vec<Segment>>,
    /// Where it makes the value depend on a binding.
    pub in_binding: Option<Span>,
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
    /// `reference (..)`.
    Path(Vec<Segment>),
    /// `compute (..)` or a Boolean operation.
    Other,
}
