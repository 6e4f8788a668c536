//! Decides which values may stand for which, and converts constants on the spot.

use super::Resolver;
use crate::diagnostic::{Diagnostic, Result};
use crate::model::{Expression, Kind, Node, TypeId, Value};

impl Resolver<'_> {
    /// Any number stands for any other, and an enumerator for its name. Other types must match.
    pub(super) fn convert(&self, expression: Expression, to: TypeId) -> Result<Expression> {
        let (from, span) = (expression.ty, expression.span);
        let (source, target) = (self.types.kind(from), self.types.kind(to));
        let is_same = self.types.same(from, to);
        let is_loose = (source.is_number() && target.is_number())
            || matches!((source, target), (Kind::Enumeration(_), Kind::Text));
        let (found, expected) = (self.types.name(from), self.types.name(to));
        if !is_same && !is_loose {
            let error = Diagnostic::at(span, format!("expected {expected}, found {found}"));
            return Err(match (source, target) {
                (_, Kind::Enumeration(names)) => {
                    error.help(format!("its values are {}", crate::diagnostic::list(names)))
                }
                (Kind::Struct(fields), _) if !fields.is_empty() => {
                    error.help(format!("take one of its fields, as in `.{0}` or `.get_{0}()`", fields[0].0))
                }
                _ => error,
            });
        }
        let node = match expression.node {
            Node::Constant(value) => match self.converted_value(&value, from, to) {
                Some(value) => Node::Constant(value),
                None => return Err(Diagnostic::at(span, format!("this value does not fit in {expected}"))),
            },
            node if is_same => node,
            _ => Node::Convert(Box::new(expression)),
        };
        Ok(Expression { node, ty: to, span })
    }

    /// `None` if the new type cannot store it.
    pub(super) fn converted_value(&self, value: &Value, from: TypeId, to: TypeId) -> Option<Value> {
        let (source, target) = (self.types.kind(from), self.types.kind(to));
        let whole =
            |value: i128| target.capacity().filter(|it| (it.0..=it.1).contains(&value)).map(|_| Value::Integer(value));
        match (value, source, target) {
            (&Value::Integer(value), ..) if target.is_integer() => whole(value),
            (&Value::Real(value), ..) if target.is_integer() => whole(value.round() as i128),
            (&Value::Integer(value), ..) if target.is_number() => Some(Value::Real(value as f64)),
            (&Value::Real(value), _, Kind::Real { bits: 32 }) if value.is_finite() && value.abs() > f32::MAX.into() => {
                None
            }
            (Value::Real(_), ..) if target.is_number() => Some(value.clone()),
            (&Value::Enumerator(index), Kind::Enumeration(names), Kind::Text) => {
                Some(Value::Text(names[index].clone()))
            }
            (Value::Text(text), _, Kind::Enumeration(names)) => {
                names.iter().position(|it| it == text).map(Value::Enumerator)
            }
            _ => self.types.same(from, to).then(|| value.clone()),
        }
    }

    /// The first number in a value that lies outside its declared range, in words.
    pub(super) fn out_of_range(&self, value: &Value, ty: TypeId) -> Option<String> {
        let name = self.types.name(ty);
        match (value, self.types.kind(ty)) {
            (&Value::Integer(value), &Kind::IntegerRange(low, high))
                if !(low.into()..=high.into()).contains(&value) =>
            {
                Some(format!("{value} is outside {low} .. {high}, the range of {name}"))
            }
            (&Value::Real(value), &Kind::RealRange(low, high)) if !(low..=high).contains(&value) => {
                Some(format!("{value:?} is outside {low:?} .. {high:?}, the range of {name}"))
            }
            (Value::Compound(values), Kind::Struct(fields)) => {
                values.iter().zip(fields).find_map(|(value, &(_, field))| self.out_of_range(value, field))
            }
            (Value::Compound(values), &Kind::Array(element, _)) => {
                values.iter().find_map(|value| self.out_of_range(value, element))
            }
            _ => None,
        }
    }
}
