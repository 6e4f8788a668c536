//! Parses a classifier, section by section.

use super::ast::{Annex, Classifier, Name};
use super::cursor::Cursor;
use super::lexer::Kind;
use crate::diagnostic::{Result, Span};

/// A category comes before any that it starts with.
pub(super) const CATEGORIES: &[&str] = &[
    "abstract",
    "bus",
    "data",
    "device",
    "feature group",
    "memory",
    "process",
    "processor",
    "subprogram group",
    "subprogram",
    "system",
    "thread group",
    "thread",
    "virtual bus",
    "virtual processor",
];

const SECTIONS: &[&str] = &[
    "prototypes",
    "features",
    "internal features",
    "processor features",
    "inverse of",
    "subcomponents",
    "calls",
    "connections",
    "flows",
    "modes",
    "requires modes",
    "properties",
    "annex",
];

impl Cursor {
    /// All that follows the category.
    pub(super) fn classifier(&mut self, category: &'static str) -> Result<Classifier> {
        let implementation = self.eat("implementation");
        let mut name = self.name("the name of the classifier")?;
        if implementation {
            self.expect(".")?;
            name = Name::join(&[name, self.name("the name of the implementation")?], ".");
        }
        let mut classifier = Classifier {
            category,
            name,
            extends: if self.eat("extends") { Some(self.classifier_reference()?) } else { None },
            inverse_of: None,
            prototypes: Vec::new(),
            features: Vec::new(),
            subcomponents: Vec::new(),
            connections: Vec::new(),
            properties: Vec::new(),
            modal: None,
            annexes: Vec::new(),
        };
        self.skip_prototype_bindings()?;
        while !self.is("end") {
            let Some(section) = self.eat_any(SECTIONS) else {
                return Err(self.expected_keyword(&format!("a section or `end {};`", classifier.name), SECTIONS));
            };
            if !self.eat("none ;") {
                self.section(section, &mut classifier)?;
            }
        }
        self.end_of(&classifier.name)?;
        Ok(classifier)
    }

    fn section(&mut self, section: &str, classifier: &mut Classifier) -> Result<()> {
        match section {
            "inverse of" => {
                classifier.inverse_of = Some(self.classifier_reference()?);
                self.eat(";");
            }
            "properties" => classifier.properties.extend(self.property_section()?),
            "annex" => {
                let (annex, modal) = self.annex()?;
                classifier.modal = classifier.modal.or(modal.filter(|_| annex.name.is("devs")));
                classifier.annexes.push(annex);
            }
            "features" => {
                while self.is_member() {
                    classifier.features.push(self.feature()?);
                }
            }
            "subcomponents" => {
                while self.is_member() {
                    classifier.subcomponents.push(self.subcomponent()?);
                    self.end_of_member(classifier)?;
                }
            }
            "connections" => {
                while self.is_member() {
                    classifier.connections.push(self.connection()?);
                    self.end_of_member(classifier)?;
                }
            }
            _ => {
                while self.is_member() {
                    let start = self.span();
                    if self.is_declaration() {
                        let name = self.name("a name")?;
                        self.advance();
                        classifier.prototypes.extend((section == "prototypes").then_some(name));
                    }
                    self.skip_declaration()?;
                    classifier.modal = classifier.modal.or(section.ends_with("modes").then_some(start));
                }
            }
        }
        Ok(())
    }

    /// Whether the section goes on. A misspelt section is a word with another declaration after it.
    fn is_member(&self) -> bool {
        let is_misspelt_section = self.is_word() && self.is_ahead(2, ":");
        self.is_declaration() || !(self.is_section_end() || is_misspelt_section)
    }

    fn is_section_end(&self) -> bool {
        self.is_at_end() || self.is("end") || SECTIONS.iter().any(|section| self.is(section))
    }

    fn end_of_member(&mut self, classifier: &mut Classifier) -> Result<()> {
        classifier.modal = classifier.modal.or(self.in_modes()?);
        self.expect(";")
    }

    pub(super) fn in_modes(&mut self) -> Result<Option<Span>> {
        let start = self.span();
        if !self.eat("in modes") {
            return Ok(None);
        }
        self.skip_parentheses()?;
        Ok(Some(self.since(start)))
    }

    pub(super) fn skip_parentheses(&mut self) -> Result<()> {
        if self.is("(") { self.skip_tree() } else { Err(self.expected("`(`")) }
    }

    pub(super) fn skip_prototype_bindings(&mut self) -> Result<()> {
        if self.is("(") { self.skip_tree() } else { Ok(()) }
    }

    /// Skips past the `;` of something that has no bearing on a simulation. If that `;` is missing, this must not
    /// swallow what follows.
    pub(super) fn skip_declaration(&mut self) -> Result<()> {
        loop {
            if self.eat_any(&["end to end", "in modes"]).is_some() {
                continue;
            }
            if self.is(";") || self.is_declaration() || self.is_section_end() {
                return self.expect(";");
            }
            self.skip_tree()?;
        }
    }

    /// All that follows the word `annex`, and where it names modes if it does.
    pub(super) fn annex(&mut self) -> Result<(Annex, Option<Span>)> {
        let name = self.name("the name of the annex")?;
        let body = match self.kind() {
            Kind::Annex => Some(self.advance()).map(|all| Span { start: all.start + 3, end: all.end - 3, ..all }),
            _ if self.is("none") => {
                self.advance();
                None
            }
            _ => return Err(self.expected("`{**`")),
        };
        let modal = self.in_modes()?;
        self.expect(";")?;
        Ok((Annex { name, body }, modal))
    }
}
