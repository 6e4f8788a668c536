//! Decides which values may stand for which, and converts constants on the spot.

use super::Resolver;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::model::{Expression, Kind, Node, Port, TypeId, Value};
use crate::syntax::ast::PortKind;

impl Resolver<'_> {
    /// Any number stands for any other, and an enumerator for its name. Other types must match.
    pub(super) fn convert(&self, expression: Expression, to: TypeId) -> Result<Expression> {
        let (from, span) = (expression.ty, expression.span);
        let (source, target) = (self.types.kind(from), self.types.kind(to));
        let is_same = match (source, target) {
            (&Kind::Array(element, _), &Kind::Array(any, None)) => self.types.same(element, any),
            _ => self.types.same(from, to),
        };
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
            Node::Constant(value) if is_same && !source.is_number() => Node::Constant(value),
            Node::Constant(value) => match self.converted_value(&value, from, to) {
                Some(value) => Node::Constant(value),
                None => return Err(Diagnostic::at(span, format!("this value does not fit in {expected}"))),
            },
            node if is_same => node,
            _ => Node::Convert(Box::new(expression)),
        };
        Ok(Expression { node, ty: to, span })
    }

    /// What a message must go through to suit the port at the other end, or `None` if there is no value to deliver.
    pub(super) fn transfer(&mut self, from: &Port, to: &Port, span: Span) -> Result<Option<Expression>> {
        let message = Expression { node: Node::Message, ty: from.message, span };
        let (sent, taken) = (self.types.name(from.message), self.types.name(to.message));
        let mismatch = format!("`{}` carries {sent}, but `{}` carries {taken}", from.name, to.name);
        let Some(conversion) = self.carried(message, to.message) else {
            // AADL lets a port leave its classifier open, and a data type its contents.
            let is_open = from.kind != PortKind::Event && from.message == TypeId::EVENT;
            if !is_open && !self.is_akin(from.message, to.message) {
                return Err(Diagnostic::at(span, mismatch));
            }
            // There a message counts even with no value, and only the leaves at the two ends matter to its type.
            if self.standard {
                return Ok(Some(Expression { node: Node::Message, ty: from.message, span }));
            }
            self.warn(span, format!("{mismatch}, so there is no value to deliver"));
            return Ok(None);
        };
        let (source, target) = (self.types.kind(from.message), self.types.kind(to.message));
        let is_rounding =
            !source.is_integer() && matches!(target, Kind::IntegerRange(..) | Kind::Integer { bits: 64, signed: true });
        if target.is_narrower_than(source) && !is_rounding {
            self.warn(span, format!("{mismatch}, so a value that does not fit becomes the nearest that does"));
        } else if matches!(target, Kind::Struct(kept) if kept.len() < source.parts()) {
            self.warn(
                span,
                format!(
                    "{mismatch}, so it gets only the elements that {taken} declares",
                    taken = self.types.name(to.message)
                ),
            );
        }
        Ok(Some(conversion))
    }

    /// A message as a value of the type `to`: as an event, as a looser type, or as the type that its own implements
    /// or extends.
    pub(super) fn carried(&self, message: Expression, to: TypeId) -> Option<Expression> {
        let (from, span) = (message.ty, message.span);
        if let Ok(converted) = self.convert(message.clone(), to) {
            return Some(converted);
        }
        let is_akin = from == TypeId::EVENT || self.is_akin(from, to);
        let node = match (self.types.kind(from), self.types.kind(to)) {
            (_, Kind::Event) => Node::Convert(Box::new(message)),
            (_, Kind::Struct(kept)) if is_akin && kept.is_empty() => Node::Convert(Box::new(message)),
            (Kind::Struct(fields), Kind::Struct(kept)) if is_akin => {
                let part = |(name, ty): &(String, TypeId)| {
                    let index = fields.iter().position(|(field, _)| field.eq_ignore_ascii_case(name))?;
                    let node = Node::Field(Box::new(message.clone()), index);
                    self.carried(Expression { node, ty: fields[index].1, span }, *ty)
                };
                Node::Compound(kept.iter().map(part).collect::<Option<_>>()?)
            }
            _ => return None,
        };
        Some(Expression { node, ty: to, span })
    }

    /// Whether one of two data types implements or extends the other.
    fn is_akin(&self, left: TypeId, right: TypeId) -> bool {
        let inherits = |heir: TypeId, from: TypeId| {
            let (heir, from) = (self.data_lineages.get(&heir), self.data_lineages.get(&from));
            heir.zip(from.and_then(|lineage| lineage.last())).is_some_and(|(heir, from)| heir.contains(from))
        };
        inherits(left, right) || inherits(right, left)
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
