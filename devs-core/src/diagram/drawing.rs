//! What a diagram holds, before it is written in any language. Its text is not escaped yet.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::description::Port;

/// Expressions longer than so many characters are cut.
const LONGEST_EXPRESSION: usize = 48;

/// Stands for a plain coupling where it shares an edge with others.
const UNLABELLED: &str = "unchanged";

#[derive(Default)]
pub(super) struct Drawing {
    pub entries: Vec<Element>,
    pub edges: Vec<Edge>,
}

/// Nodes belong to the innermost group that is open.
pub(super) enum Element {
    Open(Enclosure, String),
    Node(Node),
    Close,
}

#[derive(Clone, Copy)]
pub(super) enum Enclosure {
    Coupled,
    /// One coupled model that stands for all the members of an array.
    Folded,
    Machine,
}

pub(super) enum Node {
    Component {
        name: &'static str,
        kind: String,
        inputs: &'static [Port],
        outputs: &'static [Port],
        folded: bool,
    },
    /// A port of a coupled model whose inside is shown.
    Port {
        name: &'static str,
        message: &'static str,
    },
    Change {
        name: &'static str,
    },
    State {
        name: &'static str,
        details: Vec<String>,
        passive: bool,
    },
    Initial,
    /// Text that is not a state, though edges may meet it.
    Remark(&'static str),
}

/// An entry's position. Names never serve as identifiers, so none can clash with a keyword or with another.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Id(usize);

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "n{}", self.0)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Anchor {
    pub node: Id,
    /// On a component: the position and the name of the port.
    pub port: Option<(usize, &'static str)>,
}

impl From<Id> for Anchor {
    fn from(node: Id) -> Self {
        Self { node, port: None }
    }
}

pub(super) struct Edge {
    pub from: Anchor,
    pub to: Anchor,
    pub line: Stroke,
    /// A line for each coupling or rule that it stands for, if that has anything to say.
    pub label: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stroke {
    Solid,
    Dashed,
    Bold,
}

impl Drawing {
    pub fn open(&mut self, group: Enclosure, title: String) {
        self.entries.push(Element::Open(group, title));
    }

    pub fn close(&mut self) {
        self.entries.push(Element::Close);
    }

    pub fn node(&mut self, node: Node) -> Id {
        self.entries.push(Element::Node(node));
        Id(self.entries.len() - 1)
    }

    /// Edges that would differ only in their labels are one edge, since loops on one node are drawn over each other.
    pub fn edge(&mut self, from: Anchor, to: Anchor, line: Stroke, label: Option<String>) {
        match self.edges.iter_mut().find(|edge| (edge.from, edge.to, edge.line) == (from, to, line)) {
            Some(edge) if edge.label.is_empty() && label.is_none() => {}
            Some(edge) => {
                if edge.label.is_empty() {
                    edge.label.push(UNLABELLED.into());
                }
                edge.label.push(label.unwrap_or_else(|| UNLABELLED.into()));
            }
            None => self.edges.push(Edge { from, to, line, label: label.into_iter().collect() }),
        }
    }

    /// Each entry, with its identifier and the number of groups around it.
    pub fn nested(&self) -> impl Iterator<Item = (Id, usize, &Element)> {
        let mut depth = 0;
        self.entries.iter().enumerate().map(move |(position, entry)| {
            depth -= usize::from(matches!(entry, Element::Close));
            let around = depth;
            depth += usize::from(matches!(entry, Element::Open(..)));
            (Id(position), around, entry)
        })
    }
}

/// Source text on one line, short enough for a label.
pub(super) fn expression(source: &str) -> String {
    let mut text = source.split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some((cut, _)) = text.char_indices().nth(LONGEST_EXPRESSION) {
        text.replace_range(cut.., "…");
    }
    text
}
