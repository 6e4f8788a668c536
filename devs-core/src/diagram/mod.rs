//! Draws a model from its static description, in Graphviz's DOT language or as a Mermaid flowchart.
//!
//! A drawing has the nested structure, with ports and couplings, and the state machine of each type of atomic model.
//! An array or a `Vec` is one box, whatever its size.
//!
//! ```
//! use devs_core::{diagram, prelude::*};
//!
//! #[atomic(states(Off = INF, On = 60.0), in(press))]
//! struct Lamp;
//!
//! #[behavior]
//! impl Lamp {
//!     #[external(_, press => On)]
//!     fn light();
//!     #[internal(On => Off)]
//!     fn time_out();
//! }
//!
//! assert!(diagram::dot(Lamp::DESCRIPTION).starts_with("digraph"));
//! assert!(diagram::mermaid(Lamp::DESCRIPTION).starts_with("flowchart"));
//! ```

mod dot;
mod drawing;
mod machine;
mod mermaid;
mod structure;
mod types;

use alloc::string::{String, ToString};

use crate::description::Description;
use drawing::Drawing;

/// The model's structure and state machines in the DOT language, for `dot -Tsvg`.
#[must_use]
pub fn dot(model: &Description) -> String {
    dot::Dot(&draw(model)).to_string()
}

/// The model's structure and state machines as a Mermaid flowchart, for a `mermaid` block in Markdown.
#[must_use]
pub fn mermaid(model: &Description) -> String {
    mermaid::Mermaid(&draw(model)).to_string()
}

fn draw(model: &Description) -> Drawing {
    let mut drawing = Drawing::default();
    for atomic in structure::draw(model, &mut drawing) {
        machine::draw(atomic, &mut drawing);
    }
    drawing
}
