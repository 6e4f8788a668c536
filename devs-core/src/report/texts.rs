//! Keeps each distinct piece of text once, cut to a length that a table can show.

use std::fmt::{self, Write};
use std::string::String;
use std::vec::Vec;

use hashbrown::HashMap;

/// A position in the list of texts.
pub(super) type TextId = usize;

pub(super) const EMPTY: TextId = 0;

/// In bytes.
const LONGEST: usize = 400;

#[derive(Clone)]
pub(super) struct Texts {
    positions: HashMap<String, TextId>,
    scratch: Scratch,
}

impl Texts {
    pub fn new() -> Self {
        Self { positions: HashMap::from([(String::new(), EMPTY)]), scratch: Scratch::default() }
    }

    pub fn add(&mut self, content: impl fmt::Display) -> TextId {
        self.scratch.text.clear();
        self.scratch.cut = false;
        // The error is how a huge message is stopped early. What came before it is kept, whatever the cause.
        if write!(self.scratch, "{content}").is_err() || self.scratch.cut {
            self.scratch.text.push('…');
        }
        let next = self.positions.len();
        *self.positions.entry_ref(self.scratch.text.as_str()).or_insert(next)
    }

    pub fn in_order(&self) -> Vec<&str> {
        let mut texts = std::vec![""; self.positions.len()];
        for (text, &position) in &self.positions {
            texts[position] = text;
        }
        texts
    }
}

#[derive(Clone, Default)]
struct Scratch {
    text: String,
    cut: bool,
}

impl Write for Scratch {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        if !self.cut {
            let fits = piece.floor_char_boundary(LONGEST - self.text.len());
            self.text.push_str(&piece[..fits]);
            self.cut = fits < piece.len();
        }
        if self.cut { Err(fmt::Error) } else { Ok(()) }
    }
}
