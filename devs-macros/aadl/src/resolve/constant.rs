//! Reads property values, following the constants that they name.

use super::Resolver;
use super::scope::Scoped;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::syntax::ast::{Name, Property, Reference, Value, ValueKind};

#[derive(Clone, Copy)]
pub(super) enum Number {
    Integer(i128),
    Real(f64),
}

impl Number {
    pub fn real(self) -> f64 {
        match self {
            Number::Integer(value) => value as f64,
            Number::Real(value) => value,
        }
    }
}

impl Property {
    /// Whether this is the property `name`, written bare or with the name of its property set.
    pub(super) fn is(&self, set: &str, name: &str) -> bool {
        self.name.name.is(name) && self.name.package.as_ref().is_none_or(|package| package.is(set))
    }
}

impl<'a> Resolver<'a> {
    /// The value of a property that the simulation depends on.
    pub(super) fn property_value(&self, property: Scoped<'a, Property>) -> Result<Scoped<'a, Value>> {
        match property.modes.as_ref().map(|modes| modes.span).or(property.in_binding) {
            Some(span) => {
                let message = format!("`{}` cannot depend on modes or bindings", property.name);
                Err(Diagnostic::at(span, message))
            }
            None => Ok(property.part(&property.item.value)),
        }
    }

    pub(super) fn constant(&self, scope: usize, reference: &Reference) -> Result<Scoped<'a, Value>> {
        let sets = match &reference.package {
            Some(set) => vec![self.package(scope, set)?],
            None => std::iter::once(scope).chain(self.library.package("AADL_Project")).collect(),
        };
        let constants = |package: usize| self.library.packages[package].constants.iter().map(move |it| (package, it));
        let found = sets.iter().flat_map(|&set| constants(set)).find(|(_, (name, _))| name.is(&reference.name.text));
        found.map(|(package, (_, item))| Scoped::new(package, item)).ok_or_else(|| {
            Diagnostic::at(reference.name.span, format!("there is no property constant `{reference}`"))
                .suggest(&reference.name.text, constants(sets[0]).map(|(_, (name, _))| &name.text))
        })
    }

    /// The value itself, or that of the constant that it names; and whether an odd number of signs lay on the way.
    fn follow_signed(&self, start: Scoped<'a, Value>) -> Result<(Scoped<'a, Value>, bool)> {
        let (mut value, mut negative) = (start, false);
        for _ in 0..=limits::DEPTH {
            match &value.item.kind {
                ValueKind::Named(reference) => value = self.constant(value.package, reference)?,
                ValueKind::Negated(inner) => (value, negative) = (value.part(&**inner), !negative),
                _ => return Ok((value, negative)),
            }
        }
        let message =
            format!("this constant refers to itself, or through more than the limit of {} others", limits::DEPTH);
        Err(Diagnostic::at(start.span, message))
    }

    /// The value itself, or that of the constant that it names.
    pub(super) fn follow(&self, value: Scoped<'a, Value>) -> Result<Scoped<'a, Value>> {
        self.follow_signed(value).map(|(followed, negative)| if negative { value } else { followed })
    }

    pub(super) fn number(&self, written: Scoped<'a, Value>) -> Result<(Number, Option<&'a Name>)> {
        let (value, negative) = self.follow_signed(written)?;
        match &value.item.kind {
            ValueKind::Integer(size, unit) => {
                Ok((Number::Integer(if negative { -size } else { *size }), unit.as_ref()))
            }
            ValueKind::Real(size, unit) => Ok((Number::Real(if negative { -size } else { *size }), unit.as_ref())),
            _ => Err(Diagnostic::at(written.span, "expected a number")),
        }
    }

    /// A whole number from 1 to `most`.
    pub(super) fn count(&self, value: Scoped<'a, Value>, what: &str, most: usize) -> Result<usize> {
        match self.number(value)? {
            (Number::Integer(count), None) if (1..=most as i128).contains(&count) => Ok(count as usize),
            _ => Err(Diagnostic::at(value.span, format!("{what} must be a whole number from 1 to {most}"))),
        }
    }

    /// The items of a list. Anything else counts as a list of one.
    pub(super) fn items(&self, value: Scoped<'a, Value>) -> Result<Vec<Scoped<'a, Value>>> {
        // A bare word here is more often an enumeration literal than a constant.
        let is_word = matches!(&value.kind, ValueKind::Named(reference) if reference.package.is_none());
        let value = if is_word { value } else { self.follow(value)? };
        Ok(match &value.item.kind {
            ValueKind::List(items) => items.iter().map(|item| value.part(item)).collect(),
            _ => vec![value],
        })
    }

    /// A string, with its place.
    pub(super) fn text(&self, written: Scoped<'a, Value>) -> Result<Name> {
        let is_word = matches!(&written.kind, ValueKind::Named(reference) if reference.package.is_none());
        let value = if is_word { self.follow(written).unwrap_or(written) } else { self.follow(written)? };
        match &value.kind {
            ValueKind::Text(text) => Ok(Name { text: text.clone(), span: written.span }),
            _ => Err(Diagnostic::at(written.span, "expected a string in quotes")),
        }
    }

    /// One of the given enumeration literals.
    pub(super) fn literal(
        &self,
        written: Scoped<'a, Value>,
        what: &str,
        choices: &[&'static str],
    ) -> Result<&'static str> {
        let mut value = written;
        for _ in 0..limits::DEPTH {
            let ValueKind::Named(reference) = &value.item.kind else { break };
            if reference.package.is_none() {
                return super::position(&reference.name, what, choices.iter().copied()).map(|found| choices[found]);
            }
            value = self.constant(value.package, reference)?;
        }
        Err(Diagnostic::at(written.span, format!("expected the name of a {what}")).suggest("", choices))
    }
}
