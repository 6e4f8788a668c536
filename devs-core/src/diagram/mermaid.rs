//! Writes a drawing as a Mermaid flowchart. It sets no colours, so that it suits the theme of the page around it.

use alloc::format;
use core::fmt::{self, Display, Formatter, Write};

use super::drawing::{Drawing, Edge, Element, Node, Stroke, expression};

pub(super) struct Mermaid<'a>(pub &'a Drawing);

impl Display for Mermaid<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("flowchart LR\n")?;
        for (id, depth, entry) in self.0.nested() {
            let indent = 2 * depth + 2;
            write!(f, "{:indent$}", "")?;
            match entry {
                Element::Open(_, title) => {
                    write!(f, "subgraph {id}[\"{}\"]\n{:indent$}  direction LR", MermaidText(title), "")?
                }
                Element::Node(node) => {
                    write!(f, "{id}")?;
                    write_node(f, node)?;
                }
                Element::Close => f.write_str("end")?,
            }
            f.write_char('\n')?;
        }
        self.0.edges.iter().try_for_each(|edge| write_edge(f, edge))
    }
}

fn write_node(f: &mut Formatter<'_>, node: &Node) -> fmt::Result {
    match node {
        Node::Component { name, kind, folded, .. } => {
            let (open, close) = if *folded { ("[[", "]]") } else { ("[", "]") };
            write!(f, r#"{open}"<b>{}</b><br>{}"{close}"#, MermaidText(name), MermaidText(kind))
        }
        Node::Port { name, message: "()" } => write!(f, r#"(["{}"])"#, MermaidText(name)),
        Node::Port { name, message } => {
            write!(f, r#"(["{}: {}"])"#, MermaidText(name), MermaidText(&expression(message)))
        }
        Node::Change { name } => write!(f, r#"{{{{"{}"}}}}"#, MermaidText(name)),
        Node::State { name, details, .. } => {
            write!(f, r#"("<b>{}</b>"#, MermaidText(name))?;
            details.iter().try_for_each(|detail| write!(f, "<br>{}", MermaidText(detail)))?;
            f.write_str(r#"")"#)
        }
        Node::Initial => f.write_str(r#"((" "))"#),
        Node::Remark(text) => write!(f, r#"(["<i>{}</i>"])"#, MermaidText(text)),
    }
}

/// A flowchart's nodes have no ports, so the edge names them.
fn write_edge(f: &mut Formatter<'_>, Edge { from, to, line, label }: &Edge) -> fmt::Result {
    let arrow = match line {
        Stroke::Solid => "-->",
        Stroke::Dashed => "-.->",
        Stroke::Bold => "==>",
    };
    let ports = match (from.port, to.port) {
        (Some((_, from)), Some((_, to))) => Some(format!("{from} → {to}")),
        (Some((_, port)), None) | (None, Some((_, port))) => Some(port.into()),
        (None, None) => None,
    };
    write!(f, "  {} {arrow}", from.node)?;
    let mut lines = ports.iter().chain(label);
    if let Some(first) = lines.next() {
        write!(f, "|\"{}", MermaidText(first))?;
        lines.try_for_each(|text| write!(f, "<br>{}", MermaidText(text)))?;
        f.write_str("\"|")?;
    }
    writeln!(f, " {}", to.node)
}

/// Mermaid reads HTML, Markdown, mathematics, icons and directives in a label, so all but the plainest punctuation
/// becomes an entity code.
struct MermaidText<'a>(&'a str);

impl Display for MermaidText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut before = "";
        for (position, character) in self.0.char_indices() {
            let after = &self.0[position + character.len_utf8()..];
            let plain = match character {
                // Inside a word it is not emphasis.
                '_' => before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric),
                // `direction LR` is a statement wherever it stands in a line, even between quotes.
                ' ' => !before.ends_with("direction"),
                other => other.is_alphanumeric() || ".,?!()[]=+/→×…".contains(other),
            };
            if plain { f.write_char(character) } else { write!(f, "#{};", u32::from(character)) }?;
            before = &self.0[..position + character.len_utf8()];
        }
        Ok(())
    }
}
