//! Checks the statements of an action, and the methods that the AADL-DEVS framework gives to a variable.

use super::expression::{Checker, constant};
use super::position;
use crate::annex::ast::Comparison;
use crate::annex::{ast, refusal};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::model::{Expression, Kind, Node, Statement, TypeId, Value};
use crate::syntax::ast::Name;

const GETTERS: &[&str] = &["getv", "getcVal", "getminVal", "getmaxVal", "isInRange", "equals"];
const SETTERS: &[&str] = &["setv", "setcVal"];

/// The field that `get_field` or `set_field` names.
fn accessed(method: &Name, prefix: &str) -> Option<Name> {
    method.key().starts_with(prefix).then(|| Name { text: method.text[prefix.len()..].to_owned(), span: method.span })
}

fn arguments<'w, const N: usize>(method: &Name, given: &'w [ast::Expression]) -> Result<&'w [ast::Expression; N]> {
    given.try_into().map_err(|_| {
        Diagnostic::at(method.span, format!("`{method}` takes {}", if N == 0 { "no argument" } else { "one argument" }))
    })
}

/// `whole` is the method with its receiver, as written.
fn unknown_method(method: &Name, whole: &str) -> Diagnostic {
    let refused = refusal(method.span, &format!("the method `{whole}`"));
    let is_near = |known: &&&str| strsim::osa_distance(&method.key(), &known.to_lowercase()) == 1;
    match GETTERS.iter().chain(SETTERS).find(is_near) {
        Some(near) => refused.help(format!("did you mean `{near}`?")),
        None => refused,
    }
}

impl Checker<'_, '_> {
    pub fn action(&mut self, written: &[ast::Statement]) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        for statement in written {
            let statement = self.statement(statement);
            statements.extend(self.resolver.recover(statement)?);
        }
        Ok(statements)
    }

    fn statement(&mut self, written: &ast::Statement) -> Result<Statement> {
        match written {
            ast::Statement::If { arms, otherwise } => {
                let arms = arms
                    .iter()
                    .map(|(condition, body)| Ok((self.typed(condition, TypeId::BOOLEAN)?, self.action(body)?)));
                Ok(Statement::If { arms: arms.collect::<Result<_>>()?, otherwise: self.action(otherwise)? })
            }
            ast::Statement::Assign { target, value, compound } => {
                let target = self.expression(target, None)?;
                // Java would truncate here, while a real is rounded everywhere else.
                if *compound && self.kind(target.ty).is_integer() && self.number(value)?.ty == TypeId::REAL {
                    let error = refusal(value.span, "a compound assignment of a real to an integer");
                    return Err(error.help("write it out, as in `n = n + x`, which rounds to the nearest"));
                }
                let value = self.typed(value, target.ty)?;
                assignment(target, value)
            }
            ast::Statement::Call { receiver, method, arguments: given } => {
                let field = accessed(method, "set_");
                if field.is_none() && !SETTERS.iter().any(|setter| method.is(setter)) {
                    self.call(receiver, method, given, method.span)?;
                    return Err(Diagnostic::at(method.span, format!("the result of `{method}` is not used")));
                }
                let mut target = self.expression(receiver, None)?;
                if let Some(field) = field {
                    target = self.field(target, &field, receiver.span.to(method.span))?;
                }
                let [value] = arguments(method, given)?;
                let value = self.typed(value, target.ty)?;
                assignment(target, value)
            }
        }
    }

    pub fn field(&self, owner: Expression, name: &Name, span: Span) -> Result<Expression> {
        let (Kind::Struct(fields), Node::Place(mut place)) = (self.kind(owner.ty), owner.node) else {
            let message = format!("{} is not a struct, so it has no field `{name}`", self.type_name(owner.ty));
            return Err(Diagnostic::at(name.span, message));
        };
        let index = position(name, "field", fields.iter().map(|(name, _)| name.as_str()))?;
        place.fields.push((self.resolver.types.base(owner.ty), index));
        Ok(Expression { node: Node::Place(place), ty: fields[index].1, span })
    }

    /// A method that gives a value.
    pub fn call(
        &mut self,
        receiver: &ast::Expression,
        method: &Name,
        given: &[ast::Expression],
        span: Span,
    ) -> Result<Expression> {
        if accessed(method, "set_").is_some() || SETTERS.iter().any(|setter| method.is(setter)) {
            return Err(Diagnostic::at(method.span, format!("`{method}` gives no value")));
        }
        let field = accessed(method, "get_");
        // The method is judged before its receiver, so that `Math.abs(x)` is refused for what it is.
        if field.is_none() && !GETTERS.iter().any(|getter| method.is(getter)) {
            return Err(unknown_method(method, self.resolver.sources.slice(receiver.span.to(method.span))));
        }
        if method.is("equals") {
            let [other] = arguments(method, given)?;
            return self.comparison(Comparison::Equal, [receiver, other], span);
        }
        let owner = self.expression(receiver, None)?;
        if method.is("isInRange") {
            let [value] = arguments(method, given)?;
            let (value, (low, high)) = (self.number(value)?, self.bounds(owner.ty, method)?);
            let ty = if self.kind(value.ty).is_integer() && matches!(low, Value::Integer(_)) {
                TypeId::INTEGER
            } else {
                TypeId::REAL
            };
            let [low, high] = [low, high].map(|end| match end {
                Value::Integer(end) if ty == TypeId::REAL => Value::Real(end as f64),
                end => end,
            });
            let node = Node::Within(Box::new(self.resolver.convert(value, ty)?), low, high);
            return Ok(Expression { node, ty: TypeId::BOOLEAN, span });
        }
        let [] = arguments(method, given)?;
        if let Some(field) = field {
            return self.field(owner, &field, span);
        }
        if method.is("getminVal") || method.is("getmaxVal") {
            let (low, high) = self.bounds(owner.ty, method)?;
            let ty = if matches!(low, Value::Integer(_)) { TypeId::INTEGER } else { TypeId::REAL };
            return Ok(constant(if method.is("getminVal") { low } else { high }, ty, span));
        }
        Ok(Expression { span, ..owner })
    }

    /// The range of a number, or of the one field of a struct that has a range.
    fn bounds(&self, ty: TypeId, method: &Name) -> Result<(Value, Value)> {
        let candidates = match self.kind(ty) {
            Kind::Struct(fields) => {
                fields.iter().map(|&(_, field)| self.kind(field)).filter(|it| it.is_range()).collect()
            }
            kind => vec![kind],
        };
        match candidates[..] {
            [&Kind::IntegerRange(low, high)] => Ok((Value::Integer(low.into()), Value::Integer(high.into()))),
            [&Kind::RealRange(low, high)] => Ok((Value::Real(low), Value::Real(high))),
            [] | [_] => Err(Diagnostic::at(method.span, format!("{} has no range", self.type_name(ty)))),
            _ => Err(Diagnostic::at(method.span, format!("{} has several ranges", self.type_name(ty)))
                .help(format!("choose a field first, as in `get_<field>().{method}`"))),
        }
    }
}

pub(super) fn assignment(target: Expression, value: Expression) -> Result<Statement> {
    match target.node {
        Node::Place(place) => Ok(Statement::Assign(place, value)),
        _ => Err(Diagnostic::at(target.span, "only a variable or a field of one can be given a value")),
    }
}
