//! Parses a classifier, section by section.

use super::ast::{Annex, Classifier, Name, Prototype};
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
            actuals: self.actuals()?,
            features: Vec::new(),
            subcomponents: Vec::new(),
            connections: Vec::new(),
            properties: Vec::new(),
            internals: Vec::new(),
            calls: Vec::new(),
            flows: Vec::new(),
            modes: Vec::new(),
            transitions: Vec::new(),
            unread: Vec::new(),
            annexes: Vec::new(),
        };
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
            "properties" => classifier.properties.extend(self.property_section()),
            "annex" => classifier.annexes.push(self.annex()?),
            _ => {
                while self.is_member() {
                    self.member(|cursor| cursor.declaration(section, classifier));
                }
            }
        }
        Ok(())
    }

    /// Parses one declaration of a section, and goes on to the next if it is wrong.
    pub(super) fn member(&mut self, parse: impl FnOnce(&mut Self) -> Result<()>) {
        self.recover(parse, |cursor, open| {
            let closes = cursor.is("end") && !cursor.is("end to") && !cursor.is_behind(1, "to");
            let starts = cursor.is_declaration() || SECTIONS.iter().any(|section| cursor.is(section));
            closes || (open == 0 && (starts || cursor.is_behind(1, ";")))
        });
    }

    fn declaration(&mut self, section: &str, classifier: &mut Classifier) -> Result<()> {
        match section {
            "features" => classifier.features.push(self.feature()?),
            "subcomponents" => classifier.subcomponents.push(self.subcomponent()?),
            "connections" => classifier.connections.push(self.connection()?),
            "flows" | "modes" | "requires modes" => {
                let read = self.attempt(|cursor| match section {
                    "flows" => cursor.flow().map(|flow| classifier.flows.push(flow)),
                    _ => cursor.mode_or_transition(section != "modes", classifier),
                });
                if let Err(error) = read {
                    classifier.unread.push(error);
                    self.is_declaration().then(|| self.member_name("a name")).transpose()?;
                    self.skip_declaration()?;
                }
            }
            _ => {
                match (section, self.is_declaration().then(|| self.member_name("a name")).transpose()?) {
                    ("calls", _) if self.eat("{") => {
                        while !self.eat("}") {
                            classifier.calls.extend(self.is_declaration().then(|| self.name("a name")).transpose()?);
                            self.skip_tree()?;
                        }
                    }
                    ("prototypes", Some((name, _))) => classifier.prototypes.push(self.prototype(name)?),
                    (_, name) => classifier.internals.extend(name.map(|(name, _)| name)),
                }
                self.skip_declaration()?;
            }
        }
        Ok(())
    }

    /// What follows the name of a prototype, as far as it names a classifier.
    fn prototype(&mut self, name: Name) -> Result<Prototype> {
        let has_category = self.eat_any(CATEGORIES).is_some();
        Ok(Prototype { name, classifier: if has_category { self.optional_classifier()? } else { None } })
    }

    /// Prototype bindings, if there are any. One to a feature or to a list names no classifier.
    pub(super) fn actuals(&mut self) -> Result<Vec<Prototype>> {
        if !self.eat("(") {
            return Ok(Vec::new());
        }
        let actuals = self.separated(",", |cursor| {
            let name = cursor.name("the name of a prototype")?;
            cursor.expect("=>")?;
            let actual = cursor.nested(|cursor| cursor.prototype(name))?;
            while !cursor.is(",") && !cursor.is(")") {
                cursor.skip_tree()?;
            }
            Ok(actual)
        })?;
        self.expect(")")?;
        Ok(actuals)
    }

    /// Whether the section goes on. A misspelt section is a word with another declaration after it.
    fn is_member(&self) -> bool {
        let is_misspelt_section = self.is_word() && self.is_ahead(2, ":");
        self.is_declaration() || !(self.is_section_end() || is_misspelt_section)
    }

    fn is_section_end(&self) -> bool {
        self.is_at_end() || self.is("end") || SECTIONS.iter().any(|section| self.is(section))
    }

    pub(super) fn skip_parentheses(&mut self) -> Result<()> {
        if self.is("(") { self.skip_tree() } else { Err(self.expected("`(`")) }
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

    /// All that follows the word `annex`.
    pub(super) fn annex(&mut self) -> Result<Annex> {
        let name = self.name("the name of the annex")?;
        let body = match self.kind() {
            Kind::Annex => Some(self.advance()).map(|all| Span { start: all.start + 3, end: all.end - 3, ..all }),
            _ if self.is("none") => {
                self.advance();
                None
            }
            _ => return Err(self.expected("`{**`")),
        };
        let modes = self.in_modes()?;
        self.expect(";")?;
        Ok(Annex { name, body, modes })
    }
}
