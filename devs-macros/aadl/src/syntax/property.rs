//! Parses property associations and their values.

use super::ast::{Name, Property, Segment, Value, ValueKind};
use super::cursor::Cursor;
use super::lexer::Kind;
use crate::diagnostic::{Diagnostic, Result};

/// Words that can follow a number without being its unit.
const NOT_UNITS: &[&str] = &["applies to", "in modes", "in binding", "delta", "and", "or", "end", "annex"];

impl Cursor {
    pub(super) fn property_section(&mut self) -> Vec<Property> {
        let mut properties = Vec::new();
        if !self.eat("none ;") {
            while self.is_word() && !self.is("end") && !self.is("annex") && self.is_association() {
                self.member(|cursor| cursor.property().map(|property| properties.push(property)));
            }
        }
        properties
    }

    fn is_association(&self) -> bool {
        ["::", "=>", "+=>", "=", ":"].iter().any(|symbol| self.is_ahead(1, symbol))
    }

    /// `{ .. }` after a member, if it is there.
    pub(super) fn property_block(&mut self) -> Result<Vec<Property>> {
        let mut properties = Vec::new();
        if self.eat("{") {
            while !self.eat("}") {
                properties.push(self.property()?);
            }
        }
        Ok(properties)
    }

    fn property(&mut self) -> Result<Property> {
        let name = self.qualified_name("the name of a property")?;
        let appends = self.eat_any(&["=>", "+=>"]).ok_or_else(|| self.expected("`=>`"))? == "+=>";
        self.eat("constant");
        let value = self.value()?;
        let (mut modes, mut alternatives) = (self.in_modes()?, Vec::new());
        while self.eat(",") {
            alternatives.push((self.value()?, self.in_modes()?));
        }
        if modes.is_none()
            && let Some((second, _)) = alternatives.first()
        {
            let error = Diagnostic::at(second.span, "a property has one value, or one for each mode");
            return Err(error.help("a list is written in brackets: `(a, b)`"));
        }
        let applies_to = if self.eat("applies to") { self.separated(",", Self::path)? } else { Vec::new() };
        let (start, mut in_binding) = (self.span(), None);
        if self.eat("in binding") {
            self.skip_parentheses()?;
            in_binding = Some(self.since(start));
        }
        modes = modes.or(self.in_modes()?);
        self.expect(";")?;
        Ok(Property { name, appends, value, modes, alternatives, applies_to, in_binding })
    }

    /// `a.b[2].c`, which may lead into an annex: `a annex EMV2 {** b **}` or `{EMV2}**b`.
    pub(super) fn path(&mut self) -> Result<Vec<Segment>> {
        let mut segments = Vec::new();
        loop {
            if self.is("{") {
                self.skip_tree()?;
                self.expect("* *")?;
            }
            let name = self.name("a name")?;
            let mut indexes = Vec::new();
            while self.eat("[") {
                indexes.push(self.value()?);
                self.expect("]")?;
            }
            segments.push(Segment { name, indexes });
            if self.is("annex") && self.ahead(2).kind == Kind::Annex && !self.is_ahead(1, "devs") {
                (0..3).for_each(|_| _ = self.advance());
            }
            let enters_annex = self.is("{") && self.is_ahead(2, "}");
            if !self.eat(".") && !enters_annex {
                return Ok(segments);
            }
        }
    }

    pub(super) fn value(&mut self) -> Result<Value> {
        let start = self.span();
        let first = self.term()?;
        let kind = if self.eat("..") {
            let last = self.term()?;
            if self.eat("delta") {
                self.term()?;
            }
            ValueKind::Range(Box::new([first, last]))
        } else if self.is("and") || self.is("or") {
            while self.eat_any(&["and", "or"]).is_some() {
                self.term()?;
            }
            ValueKind::Other
        } else {
            return Ok(first);
        };
        Ok(Value { kind, span: self.since(start) })
    }

    fn term(&mut self) -> Result<Value> {
        let start = self.span();
        let kind = self.nested(Self::term_kind)?;
        Ok(Value { kind, span: self.since(start) })
    }

    fn term_kind(&mut self) -> Result<ValueKind> {
        let opening = ["true", "false", "not", "+", "-", "(", "[", "classifier (", "reference (", "compute ("];
        Ok(match self.eat_any(&opening) {
            Some("true") => ValueKind::Boolean(true),
            Some("false") => ValueKind::Boolean(false),
            Some("not") => self.term().map(|_| ValueKind::Other)?,
            Some("+") => self.term()?.kind,
            Some("-") => ValueKind::Negated(Box::new(self.term()?)),
            Some("(") => {
                let items = if self.is(")") { Vec::new() } else { self.separated(",", Self::value)? };
                self.expect(")")?;
                ValueKind::List(items)
            }
            Some("[") => self.record()?,
            Some("classifier (") => {
                let reference = self.classifier_reference()?;
                self.expect(")")?;
                ValueKind::Classifier(reference)
            }
            Some(opening) => {
                let path = self.path()?;
                self.expect(")")?;
                if opening == "reference (" { ValueKind::Path(path) } else { ValueKind::Other }
            }
            None => match self.kind().clone() {
                Kind::Integer(value) => ValueKind::Integer(value, self.unit()?),
                Kind::Real(value) => ValueKind::Real(value, self.unit()?),
                Kind::Text(text) => {
                    self.advance();
                    ValueKind::Text(text)
                }
                _ => ValueKind::Named(self.qualified_name("a value")?),
            },
        })
    }

    /// Steps over a number, and takes its unit if it has one.
    fn unit(&mut self) -> Result<Option<Name>> {
        self.advance();
        let is_unit = self.is_word() && !self.is_association() && !NOT_UNITS.iter().any(|phrase| self.is(phrase));
        is_unit.then(|| self.name("a unit")).transpose()
    }

    fn record(&mut self) -> Result<ValueKind> {
        let mut fields = Vec::new();
        while !self.eat("]") {
            let name = self.name("the name of a field")?;
            self.expect("=>")?;
            fields.push((name, self.value()?));
            self.expect(";")?;
        }
        Ok(ValueKind::Record(fields))
    }
}
