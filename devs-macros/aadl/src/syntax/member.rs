//! Parses features, subcomponents and connections.

use super::ast::{Connection, Direction, Feature, FeatureKind, Name, PortKind, Reference, Subcomponent, Value};
use super::classifier::CATEGORIES;
use super::cursor::Cursor;
use crate::diagnostic::{Diagnostic, Result};

const FEATURES: &[&str] =
    &["event data port", "data port", "event port", "feature group", "feature", "prototype", "parameter"];
const CONNECTIONS: &[&str] = &["port", "feature group", "feature", "parameter"];
const ACCESSES: &[&str] =
    &["data access", "bus access", "virtual bus access", "subprogram group access", "subprogram access", "access"];

impl Cursor {
    /// `name :` and whether `refined to` follows.
    pub(super) fn member_name(&mut self, what: &str) -> Result<(Name, bool)> {
        let name = self.name(what)?;
        self.expect(":")?;
        Ok((name, self.eat("refined to")))
    }

    pub(super) fn optional_classifier(&mut self) -> Result<Option<Reference>> {
        // A name with a colon after it is the next declaration, and the `;` before it is missing.
        if !self.is_word() || self.is("in modes") || self.is("end") || self.is_declaration() {
            return Ok(None);
        }
        let reference = self.classifier_reference()?;
        Ok(Some(Reference { actuals: self.actuals()?, ..reference }))
    }

    fn dimensions(&mut self) -> Result<Vec<Option<Value>>> {
        let mut dimensions = Vec::new();
        while self.eat("[") {
            dimensions.push(if self.is("]") { None } else { Some(self.value()?) });
            self.expect("]")?;
        }
        Ok(dimensions)
    }

    pub(super) fn feature(&mut self) -> Result<Feature> {
        let (name, refined) = self.member_name("the name of a feature")?;
        let direction = Direction { input: self.eat("in"), output: self.eat("out") };
        let kind = if self.eat_any(&["provides", "requires"]).is_some() {
            self.eat_any(ACCESSES).ok_or_else(|| self.expected_keyword("a kind of access", ACCESSES))?;
            FeatureKind::Other
        } else {
            match self.eat_any(FEATURES).ok_or_else(|| self.expected_keyword("a kind of feature", FEATURES))? {
                "data port" => FeatureKind::Port(PortKind::Data),
                "event port" => FeatureKind::Port(PortKind::Event),
                "event data port" => FeatureKind::Port(PortKind::EventData),
                "feature" | "prototype" => FeatureKind::Abstract,
                "feature group" => FeatureKind::Group { inverse: self.eat("inverse of") },
                _ => FeatureKind::Other,
            }
        };
        if matches!(kind, FeatureKind::Port(_)) && !direction.input && !direction.output {
            let error = Diagnostic::at(name.span, format!("port `{name}` has no direction"));
            return Err(error.help("write `in`, `out` or `in out` after the colon"));
        }
        let classifier = if kind == FeatureKind::Port(PortKind::Event) { None } else { self.optional_classifier()? };
        let (dimensions, properties) = (self.dimensions()?, self.property_block()?);
        self.expect(";")?;
        Ok(Feature { name, refined, kind, direction, classifier, dimensions, properties })
    }

    pub(super) fn subcomponent(&mut self) -> Result<Subcomponent> {
        let (name, refined) = self.member_name("the name of a subcomponent")?;
        let category = self.eat_any(CATEGORIES).ok_or_else(|| self.expected_keyword("a category", CATEGORIES))?;
        let classifier = self.optional_classifier()?;
        let dimensions = self.dimensions()?;
        let element_list = self.is("(").then(|| self.span());
        if element_list.is_some() {
            self.skip_tree()?;
        }
        let (properties, modes) = (self.property_block()?, self.in_modes()?);
        self.expect(";")?;
        Ok(Subcomponent { name, refined, category, classifier, dimensions, element_list, modes, properties })
    }

    pub(super) fn connection(&mut self) -> Result<Connection> {
        let start = self.span();
        // Before version 2.1 of the standard a connection needed no name.
        let (name, refined) = match self.is_declaration() {
            true => self.member_name("a name").map(|(name, refined)| (Some(name), refined))?,
            false => (None, false),
        };
        let shares_data = self.is("data access");
        let carries_messages = match self.eat_any(ACCESSES).or_else(|| self.eat_any(CONNECTIONS)) {
            Some(kind) => matches!(kind, "port" | "feature group" | "feature"),
            None => return Err(self.expected_keyword("a kind of connection, such as `port`", CONNECTIONS)),
        };
        let (mut ends, mut both_ways) = (None, false);
        if !refined || (self.is_word() && !self.is("in modes")) {
            let from = self.path()?;
            both_ways = self.eat_any(&["->", "<->"]).ok_or_else(|| self.expected("`->` or `<->`"))? == "<->";
            ends = Some([from, self.path()?]);
        }
        if refined && ends.is_some() {
            return Err(Diagnostic::at(self.since(start), "a refined connection keeps its ends, and names none"));
        }
        let span = self.since(start);
        let (properties, modes) = (self.property_block()?, self.in_modes()?);
        self.expect(";")?;
        Ok(Connection { name, span, ends, carries_messages, shares_data, both_ways, modes, properties })
    }
}
