//! The methods that the AADL-DEVS framework gives to a variable.

use super::action::assignment;
use super::expression::{Checker, constant, join};
use super::position;
use crate::annex::ast::Comparison;
use crate::annex::{ast, refusal};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::model::{Expression, Kind, Node, Place, Root, Statement, Step, TypeId, Value, Variable};
use crate::syntax::ast::Name;

const GETTERS: &[&str] = &[
    "getv",
    "getcVal",
    "getminVal",
    "getmaxVal",
    "isInRange",
    "equal",
    "equals",
    "copy",
    "getName",
    "toString",
    "length",
];
const SETTERS: &[&str] = &["setv", "setcVal", "setminVal", "setmaxVal"];

/// A range whose ends an action sets. A Rust type cannot change, so two more variables hold them.
pub(super) struct MovedRange {
    /// The variable, and the fields on the way to the range.
    path: Vec<usize>,
    /// The variable for the lower end. That for the upper one follows it.
    low: usize,
}

/// The field that `get_field` or `set_field` names.
fn accessed(method: &Name, prefix: &str) -> Option<Name> {
    method.key().starts_with(prefix).then(|| Name { text: method.text[prefix.len()..].to_owned(), span: method.span })
}

fn is_setter(method: &Name) -> bool {
    accessed(method, "set_").is_some() || SETTERS.iter().any(|setter| method.is(setter))
}

pub(super) fn arguments<'w, const N: usize>(
    method: &Name,
    given: &'w [ast::Expression],
) -> Result<&'w [ast::Expression; N]> {
    let count = ["no argument", "one argument", "two arguments"][N];
    given.try_into().map_err(|_| Diagnostic::at(method.span, format!("`{method}` takes {count}")))
}

/// `whole` is the method with its receiver, as written.
fn unknown_method(method: &Name, whole: &str) -> Diagnostic {
    refusal(method.span, &format!("the method `{whole}`")).suggest(&method.text, GETTERS.iter().chain(SETTERS))
}

/// The variable and the fields of a place, if it is the same place in every action.
fn fixed_path(expression: &Expression) -> Option<Vec<usize>> {
    let Node::Place(Place { root: Root::Variable(variable), steps }) = &expression.node else { return None };
    let fields = steps.iter().map(|step| if let Step::Field(_, field) = step { Some(*field) } else { None });
    std::iter::once(Some(*variable)).chain(fields).collect()
}

impl Checker<'_, '_> {
    /// A method call that stands as a statement.
    pub fn command(
        &mut self,
        receiver: &ast::Expression,
        method: &Name,
        given: &[ast::Expression],
    ) -> Result<Vec<Statement>> {
        if let Some(printed) = self.printed(receiver, method, given)? {
            return Ok(vec![Statement::Print(join(printed, method.span))]);
        }
        if !is_setter(method) {
            self.call(receiver, method, given, method.span)?;
            return Err(Diagnostic::at(method.span, format!("the result of `{method}` is not used")));
        }
        let (mut target, field) = (self.expression(receiver, None)?, accessed(method, "set_"));
        if let Some(field) = &field {
            target = self.field(target, field, receiver.span.to(method.span))?;
        }
        let targets = if method.is("setminVal") || method.is("setmaxVal") {
            let [low, high] = self.movable_ends(target, method)?;
            vec![if method.is("setminVal") { low } else { high }]
        } else if field.is_some() && given.len() == 3 {
            self.movable_ends(target.clone(), method)?.into_iter().chain([target]).collect()
        } else {
            vec![target]
        };
        if let [target] = &targets[..] {
            let [value] = arguments(method, given)?;
            return Ok(vec![assignment(target.clone(), self.typed(value, target.ty)?)?]);
        }
        // Every argument is read before any part changes.
        let (mut reads, mut writes) = (Vec::new(), Vec::new());
        for (target, value) in targets.into_iter().zip(given) {
            let value = self.typed(value, target.ty)?;
            let (read, value) = self.declare_local(None, value);
            reads.push(read);
            writes.push(assignment(target, value)?);
        }
        Ok(reads.into_iter().chain(writes).collect())
    }

    pub fn field(&self, owner: Expression, name: &Name, span: Span) -> Result<Expression> {
        let Kind::Struct(fields) = self.kind(owner.ty) else {
            if name.is("length") && matches!(self.kind(owner.ty), Kind::Array(..) | Kind::Text) {
                return Ok(Expression { node: Node::Length(Box::new(owner)), ty: TypeId::INTEGER, span });
            }
            let message = format!("{} is not a struct, so it has no field `{name}`", self.type_name(owner.ty));
            return Err(Diagnostic::at(name.span, message));
        };
        let index = position(name, "field", fields.iter().map(|(name, _)| name.as_str()))?;
        Ok(self.nth_field(owner, index, fields[index].1, span))
    }

    fn nth_field(&self, owner: Expression, index: usize, ty: TypeId, span: Span) -> Expression {
        let node = match owner.node {
            Node::Place(mut place) => {
                place.steps.push(Step::Field(self.resolver.types.base(owner.ty), index));
                Node::Place(place)
            }
            _ => Node::Field(Box::new(owner), index),
        };
        Expression { node, ty, span }
    }

    /// A method that gives a value.
    pub fn call(
        &mut self,
        receiver: &ast::Expression,
        method: &Name,
        given: &[ast::Expression],
        span: Span,
    ) -> Result<Expression> {
        if self.is_class(receiver, "Math") {
            return self.math(method, given, span);
        }
        if is_setter(method) {
            return Err(Diagnostic::at(method.span, format!("`{method}` gives no value")));
        }
        let field = accessed(method, "get_").or_else(|| method.is("length").then(|| method.clone()));
        // The method is judged before its receiver, so that `Thread.sleep(1)` is refused for what it is.
        if field.is_none() && !GETTERS.iter().any(|getter| method.is(getter)) {
            return Err(unknown_method(method, self.resolver.sources.slice(receiver.span.to(method.span))));
        }
        if method.is("equals") || method.is("equal") {
            let [other] = arguments(method, given)?;
            return self.comparison(Comparison::Equal, [receiver, other], span);
        }
        let owner = self.expression(receiver, None)?;
        if method.is("isInRange") {
            let [value] = arguments(method, given)?;
            let (value, [low, high]) = (self.number(value)?, self.ends(owner, method)?.1);
            let [value, low] = *self.balance([value, low], false)?;
            let high = self.resolver.convert(high, low.ty)?;
            return Ok(Expression { node: Node::Within(Box::new([value, low, high])), ty: TypeId::BOOLEAN, span });
        }
        let [] = arguments(method, given)?;
        if let Some(field) = field {
            return self.field(owner, &field, span);
        }
        Ok(match method.key().as_str() {
            "getminval" | "getmaxval" => {
                let [low, high] = self.ends(owner, method)?.1;
                Expression { span, ..if method.is("getminVal") { low } else { high } }
            }
            "getname" | "tostring" => join(vec![owner], span),
            // As a place, a copy could be set, and the original would change.
            "copy" => {
                let (always, ty) = (constant(Value::Boolean(true), TypeId::BOOLEAN, span), owner.ty);
                let other = constant(self.resolver.types.zero(ty), ty, span);
                Expression { node: Node::Choice(Box::new([always, owner, other])), ty, span }
            }
            _ => Expression { span, ..owner },
        })
    }

    /// A number that has a range, or the one field of a struct that has; and the ends of that range.
    fn ends(&self, owner: Expression, method: &Name) -> Result<(Expression, [Expression; 2])> {
        let (span, name) = (owner.span, self.type_name(owner.ty));
        let range = match self.kind(owner.ty) {
            Kind::Struct(fields) => {
                let mut ranges = fields.iter().enumerate().filter(|(_, (_, ty))| self.kind(*ty).is_range());
                match (ranges.next(), ranges.next()) {
                    (Some((index, &(_, ty))), None) => self.nth_field(owner, index, ty, span),
                    (None, _) => owner,
                    _ => {
                        return Err(Diagnostic::at(method.span, format!("{name} has several ranges"))
                            .help(format!("choose a field first, as in `get_<field>().{method}`")));
                    }
                }
            }
            _ => owner,
        };
        let (ty, declared) = match *self.kind(range.ty) {
            Kind::IntegerRange(low, high) => (TypeId::INTEGER, [low, high].map(|end| Value::Integer(end.into()))),
            Kind::RealRange(low, high) => (TypeId::REAL, [low, high].map(Value::Real)),
            _ => return Err(Diagnostic::at(method.span, format!("{name} has no range"))),
        };
        let path = fixed_path(&range);
        let nodes = match self.moved.iter().find(|moved| Some(&moved.path) == path.as_ref()) {
            Some(moved) => [moved.low, moved.low + 1].map(|end| Node::Place(Place::of(Root::Variable(end)))),
            None => declared.map(Node::Constant),
        };
        Ok((range, nodes.map(|node| Expression { node, ty, span })))
    }

    /// The ends of a range as variables, which are added if this is the first action to set one.
    fn movable_ends(&mut self, owner: Expression, method: &Name) -> Result<[Expression; 2]> {
        let (range, ends) = self.ends(owner, method)?;
        let path = fixed_path(&range).ok_or_else(|| {
            refusal(method.span, "moving the range of a local variable, a copy or an element of an array")
        })?;
        if matches!(ends[0].node, Node::Constant(_)) {
            let name = self.variables[path[0]].name.clone();
            self.moved.push(MovedRange { path, low: self.variables.len() });
            for (end, which) in ends.into_iter().zip(["minVal", "maxVal"]) {
                let Node::Constant(initial) = end.node else { continue };
                self.variables.push(Variable { name: format!("{name} {which}"), ty: end.ty, initial });
            }
        }
        self.ends(range, method).map(|(_, ends)| ends)
    }
}
