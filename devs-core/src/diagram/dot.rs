//! Writes a drawing in Graphviz's DOT language. All text goes in HTML-like labels, so there is one way to escape it.

use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter, Write};

use super::drawing::{Drawing, Edge, Element, Enclosure, Node, Stroke, expression};
use crate::description::Port;

const PREAMBLE: &str = r##"digraph {
  graph [rankdir=LR, fontname="Helvetica", fontsize=13, labeljust=l, nodesep=0.3, ranksep=0.45, pad=0.15];
  node [fontname="Helvetica", fontsize=12, color="#6b7487", fillcolor=white, height=0.3];
  edge [fontname="Helvetica", fontsize=10, color="#6b7487", arrowsize=0.7];
"##;

const SMALL: &str = r##"<font point-size="10" color="#535c6e">"##;

pub(super) struct Dot<'a>(pub &'a Drawing);

impl Display for Dot<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(PREAMBLE)?;
        let entries: Vec<_> = self.0.nested().collect();
        let figures = entries.split_inclusive(|entry| matches!(entry, (_, 0, Element::Close)));
        // Graphviz stacks separate figures from the bottom up.
        for &(id, depth, entry) in figures.rev().flatten() {
            write!(f, "{:1$}", "", 2 * depth + 2)?;
            match entry {
                Element::Open(group, title) => {
                    let shade = if depth % 2 == 0 { "#f4f6fa" } else { "#e9edf5" };
                    let (fill, pen) = match group {
                        Enclosure::Coupled => (shade, 1),
                        Enclosure::Folded => (shade, 3),
                        Enclosure::Machine => ("white", 1),
                    };
                    write!(f, "subgraph cluster_{id} {{ graph [label=<<b>{}</b>>, ", DotText(title))?;
                    writeln!(f, r##"style="rounded,filled", color="#a9b1c2", fillcolor="{fill}", penwidth={pen}];"##)?;
                }
                Element::Node(node) => {
                    write!(f, "{id} [")?;
                    write_node(f, node)?;
                    f.write_str("];\n")?;
                }
                Element::Close => f.write_str("}\n")?,
            }
        }
        self.0.edges.iter().try_for_each(|edge| write_edge(f, edge))?;
        f.write_str("}\n")
    }
}

fn write_node(f: &mut Formatter<'_>, node: &Node) -> fmt::Result {
    match node {
        Node::Component { name, kind, inputs, outputs, folded } => {
            let border = if *folded { 3 } else { 1 };
            write!(f, r#"shape=plain, label=<<table style="rounded" bgcolor="white" border="{border}" "#)?;
            f.write_str(r#"cellborder="0" cellspacing="0" cellpadding="4">"#)?;
            write!(f, r#"<tr><td colspan="2"><b>{}</b><br/>{SMALL}{}</font></td></tr>"#, DotText(name), DotText(kind))?;
            for row in 0..inputs.len().max(outputs.len()) {
                f.write_str("<tr>")?;
                write_port(f, inputs, row, "in", "left")?;
                write_port(f, outputs, row, "out", "right")?;
                f.write_str("</tr>")?;
            }
            f.write_str("</table>>")
        }
        Node::Port { name, message } => {
            write!(f, r##"shape=cds, style=filled, fillcolor="#fff3e0", height=0.45, label=<{}"##, DotText(name))?;
            if *message != "()" {
                write!(f, "{SMALL}: {}</font>", DotText(&expression(message)))?;
            }
            f.write_char('>')
        }
        Node::Change { name } => write!(f, "shape=hexagon, style=filled, label=<{}>", DotText(name)),
        Node::State { name, details, passive } => {
            let fill = if *passive { "#eceef3" } else { "#e1e9ff" };
            write!(f, r#"shape=box, style="rounded,filled", fillcolor="{fill}", label=<<b>{}</b>"#, DotText(name))?;
            details.iter().try_for_each(|detail| write!(f, "<br/>{SMALL}{}</font>", DotText(detail)))?;
            f.write_char('>')
        }
        Node::Initial => f.write_str(r##"shape=point, height=0.12, fillcolor="#6b7487""##),
        Node::Remark(text) => write!(f, "shape=box, style=\"rounded,dotted\", label=<<i>{}</i>>", DotText(text)),
    }
}

fn write_port(f: &mut Formatter<'_>, ports: &[Port], row: usize, side: &str, align: &str) -> fmt::Result {
    match ports.get(row) {
        Some(port) => write!(f, r#"<td port="{side}{row}" align="{align}">{SMALL}{}</font></td>"#, DotText(port.name)),
        None => f.write_str("<td></td>"),
    }
}

fn write_edge(f: &mut Formatter<'_>, Edge { from, to, line, label }: &Edge) -> fmt::Result {
    // Graphviz draws a node's loops over each other's labels, so those of internal transitions go underneath.
    let side = if from == to && *line == Stroke::Dashed { ":s" } else { "" };
    write!(f, "  {}{side}", from.node)?;
    from.port.map_or(Ok(()), |(row, _)| write!(f, ":out{row}:e"))?;
    write!(f, " -> {}{side}", to.node)?;
    to.port.map_or(Ok(()), |(row, _)| write!(f, ":in{row}:w"))?;
    f.write_str(match line {
        Stroke::Solid => " [style=solid",
        Stroke::Dashed => " [style=dashed",
        Stroke::Bold => " [style=bold",
    })?;
    if let Some((first, others)) = label.split_first() {
        write!(f, ", label=<{}", DotText(first))?;
        others.iter().try_for_each(|text| write!(f, "<br/>{}", DotText(text)))?;
        f.write_char('>')?;
    }
    f.write_str("];\n")
}

struct DotText<'a>(&'a str);

impl Display for DotText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            // Graphviz expands `\N` and its like even here.
            '\\' => f.write_str(r"\\"),
            // XML cannot hold these at all.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            other => f.write_char(other),
        })
    }
}
