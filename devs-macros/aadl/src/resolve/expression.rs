//! Gives types to the expressions of an annex and of its actions.

use super::action::Scope;
use super::constant::Number;
use super::method::MovedRange;
use super::script::Surroundings;
use super::{Resolver, position};
use crate::annex::ast::{self, Arithmetic, Comparison, Form, Operator};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::model::{Expression, Kind, Node, Place, Root, Step, TypeId, Value, Variable};
use crate::syntax::ast::{Name, Reference, ValueKind};

/// The names that one annex can use.
pub(super) struct Checker<'r, 'a> {
    pub resolver: &'r mut Resolver<'a>,
    pub package: usize,
    pub variables: Vec<Variable>,
    /// The ranges whose ends an action sets.
    pub moved: Vec<MovedRange>,
    pub scope: Scope,
    /// `None` outside a Behavior Annex.
    pub surroundings: Option<Surroundings>,
}

impl<'r, 'a> Checker<'r, 'a> {
    pub fn new(resolver: &'r mut Resolver<'a>, package: usize) -> Self {
        Checker {
            resolver,
            package,
            variables: Vec::new(),
            moved: Vec::new(),
            scope: Scope::default(),
            surroundings: None,
        }
    }
}

pub(super) fn constant(value: Value, ty: TypeId, span: Span) -> Expression {
    Expression { node: Node::Constant(value), ty, span }
}

impl Checker<'_, '_> {
    pub fn kind(&self, ty: TypeId) -> &Kind {
        self.resolver.types.kind(ty)
    }

    pub fn type_name(&self, ty: TypeId) -> &str {
        self.resolver.types.name(ty)
    }

    /// An expression that must have, or convert to, the given type.
    pub fn typed(&mut self, written: &ast::Expression, ty: TypeId) -> Result<Expression> {
        let found = self.expression(written, Some(ty))?;
        // `(x)` is how a struct of one field is written, and the parser has dropped the brackets.
        if let Some(&[only]) = self.parts(ty, 1).as_deref()
            && written.height <= 2
            && self.resolver.convert(found.clone(), ty).is_err()
        {
            return Ok(compound(vec![self.typed(written, only)?], ty, written.span));
        }
        // To the framework's Java an enumerator is a string.
        if matches!((self.kind(found.ty), self.kind(ty)), (Kind::Text, Kind::Enumeration(_))) {
            return Ok(Expression { span: found.span, node: Node::Convert(Box::new(found)), ty });
        }
        self.resolver.convert(found, ty)
    }

    /// `wanted` only settles what the text leaves open, such as the enumeration that a string belongs to.
    pub fn expression(&mut self, written: &ast::Expression, wanted: Option<TypeId>) -> Result<Expression> {
        let span = written.span;
        if let Some(port) = self.grouped_port(written) {
            return Ok(port);
        }
        match &written.form {
            &Form::Boolean(value) => Ok(constant(Value::Boolean(value), TypeId::BOOLEAN, span)),
            &Form::Integer(value) => Ok(constant(Value::Integer(value), TypeId::INTEGER, span)),
            &Form::Real(value) => Ok(constant(Value::Real(value), TypeId::REAL, span)),
            Form::Text(text) => self.text(&Name { text: text.clone(), span }, wanted),
            Form::Named(reference) => self.named(reference, wanted),
            Form::Compound(items) => self.compound(items, wanted, span),
            Form::Field(owner, name) if self.is_class(owner, "Math") => super::library::math_constant(name, span),
            Form::Field(owner, name) => {
                let owner = self.expression(owner, None)?;
                self.field(owner, name, span)
            }
            Form::Index(parts) => self.element(&parts[0], &parts[1], span),
            Form::Choice(parts) => self.choice(parts, wanted, span),
            Form::Cast(ty, inner) => self.cast(ty, inner, span),
            Form::Call(receiver, method, arguments) => self.call(receiver, method, arguments, span),
            Form::Not(inner) => Ok(Expression {
                node: Node::Not(Box::new(self.typed(inner, TypeId::BOOLEAN)?)),
                ty: TypeId::BOOLEAN,
                span,
            }),
            Form::Negate(inner) => {
                let inner = self.number(inner)?;
                match inner.node {
                    Node::Constant(Value::Integer(value)) => {
                        Ok(constant(Value::Integer(-value), TypeId::INTEGER, span))
                    }
                    Node::Constant(Value::Real(value)) => Ok(constant(Value::Real(-value), TypeId::REAL, span)),
                    _ => self.arithmetic(
                        Arithmetic::Multiply,
                        [constant(Value::Integer(-1), TypeId::INTEGER, span), inner],
                        span,
                    ),
                }
            }
            Form::Binary(Operator::Logic(logic), operands) => {
                let operands = [self.typed(&operands[0], TypeId::BOOLEAN)?, self.typed(&operands[1], TypeId::BOOLEAN)?];
                Ok(Expression { node: Node::Logic(*logic, Box::new(operands)), ty: TypeId::BOOLEAN, span })
            }
            Form::Binary(Operator::Compare(comparison), operands) => {
                self.comparison(*comparison, operands.each_ref(), span)
            }
            Form::Binary(Operator::Arithmetic(operator), operands) => {
                let [left, right] = [self.expression(&operands[0], None)?, self.expression(&operands[1], None)?];
                let is_text = |it: &Expression| matches!(self.kind(it.ty), Kind::Text | Kind::Enumeration(_));
                if *operator == Arithmetic::Add && (is_text(&left) || is_text(&right)) {
                    return Ok(join(vec![left, right], span));
                }
                self.arithmetic(*operator, [self.as_number(left)?, self.as_number(right)?], span)
            }
        }
    }

    /// In a Behavior Annex, `group.port` or `ports[1]`.
    fn grouped_port(&mut self, written: &ast::Expression) -> Option<Expression> {
        let is_path = self.surroundings.is_some() && !matches!(written.form, Form::Named(_));
        let name = is_path.then(|| written.dotted()).flatten()?;
        self.variable(&name).or_else(|| self.port_value(&name))
    }

    fn element(&mut self, array: &ast::Expression, index: &ast::Expression, span: Span) -> Result<Expression> {
        let (array, index) = (self.expression(array, None)?, self.number(index)?);
        let (&Kind::Array(ty, length), Node::Place(mut place)) = (self.kind(array.ty), array.node) else {
            let message =
                format!("only a variable that is an array has elements, and this is {}", self.type_name(array.ty));
            return Err(Diagnostic::at(array.span, message));
        };
        if !self.kind(index.ty).is_integer() {
            return Err(Diagnostic::at(index.span, "an index is an integer"));
        }
        if let (&Node::Constant(Value::Integer(index)), Some(length)) = (&index.node, length)
            && !(0..length as i128).contains(&index)
        {
            return Err(Diagnostic::at(span, format!("the indexes of this array run from 0 to {}", length - 1)));
        }
        place.steps.push(Step::Element(self.resolver.convert(index, TypeId::INTEGER)?, span));
        Ok(Expression { node: Node::Place(place), ty, span })
    }

    fn choice(&mut self, written: &[ast::Expression; 3], wanted: Option<TypeId>, span: Span) -> Result<Expression> {
        let condition = self.typed(&written[0], TypeId::BOOLEAN)?;
        let then = self.expression(&written[1], wanted)?;
        let [then, otherwise] = if self.kind(then.ty).is_number() {
            let otherwise = self.number(&written[2])?;
            *self.balance([then, otherwise], false)?
        } else {
            let otherwise = self.typed(&written[2], then.ty)?;
            [then, otherwise]
        };
        Ok(Expression { ty: then.ty, node: Node::Choice(Box::new([condition, then, otherwise])), span })
    }

    fn text(&self, text: &Name, wanted: Option<TypeId>) -> Result<Expression> {
        let ty = wanted.unwrap_or(TypeId::TEXT);
        let mut characters = text.text.chars();
        Ok(match (self.kind(ty), characters.next(), characters.next()) {
            (Kind::Enumeration(names), ..) => {
                let index = position(text, "enumerator", names.iter().map(String::as_str))?;
                constant(Value::Enumerator(index), ty, text.span)
            }
            (Kind::Character, Some(only), None) => constant(Value::Character(only), ty, text.span),
            _ => constant(Value::Text(text.text.clone()), TypeId::TEXT, text.span),
        })
    }

    pub fn variable(&self, name: &Name) -> Option<Expression> {
        let declared = || {
            let index = self.variables.iter().position(|variable| name.is(&variable.name))?;
            Some((Root::Variable(index), self.variables[index].ty))
        };
        let (root, ty) = self.scope.local(name).or_else(declared)?;
        Some(Expression { node: Node::Place(Place::of(root)), ty, span: name.span })
    }

    fn named(&mut self, reference: &Reference, wanted: Option<TypeId>) -> Result<Expression> {
        if reference.package.is_some() {
            return self.property_constant(reference, wanted);
        }
        let (name, span) = (&reference.name, reference.name.span);
        let enumerators: &[String] = match wanted.map(|ty| self.kind(ty)) {
            Some(Kind::Enumeration(names)) => names,
            _ => &[],
        };
        // A Boolean `valid` does not hide the enumerator `Valid` where only the enumerator would fit.
        let fits = |variable: Expression| wanted.is_some_and(|ty| self.resolver.types.same(variable.ty, ty));
        if enumerators.iter().any(|it| name.is(it)) && !self.variable(name).is_some_and(fits) {
            return self.text(name, wanted);
        }
        if let Some(variable) = self.variable(name) {
            return Ok(variable);
        }
        let enumerators = enumerators.to_vec();
        if let Some(value) = self.port_value(name) {
            return Ok(value);
        }
        if self.scope.has_clock && (name.is("e") || name.is("sigma")) {
            return Ok(Expression {
                node: if name.is("e") { Node::Elapsed } else { Node::Sigma },
                ty: TypeId::REAL,
                span,
            });
        }
        if name.is("INFINITY") {
            return Ok(constant(Value::Real(f64::INFINITY), TypeId::REAL, span));
        }
        let what = if enumerators.is_empty() { "variable" } else { "variable or enumerator" };
        let known = enumerators.iter().chain(self.variables.iter().map(|it| &it.name)).map(String::as_str);
        let known = known.filter(|name| !name.contains(' '));
        let infinity = (strsim::osa_distance(&name.key(), "infinity") <= 2).then_some("INFINITY");
        Err(Diagnostic::at(span, format!("there is no {what} `{name}`")).suggest(&name.text, known.chain(infinity)))
    }

    fn property_constant(&mut self, reference: &Reference, wanted: Option<TypeId>) -> Result<Expression> {
        let span = reference.span();
        let value = self.resolver.follow(self.resolver.constant(self.package, reference)?)?;
        match &value.kind {
            &ValueKind::Boolean(value) => return Ok(constant(Value::Boolean(value), TypeId::BOOLEAN, span)),
            ValueKind::Text(text) => return self.text(&Name { text: text.clone(), span }, wanted),
            _ => {}
        }
        let unusable = |_| Diagnostic::at(span, format!("`{reference}` is not a number, a Boolean or a string"));
        let (number, unit) = self.resolver.number(value).map_err(unusable)?;
        if let Some(seconds) = unit.and_then(|unit| unit.seconds(number.real())) {
            return Ok(constant(Value::Real(seconds), TypeId::REAL, span));
        }
        if let Some(unit) = unit {
            let message = format!("`{reference}` is taken as the bare number, without its unit `{unit}`");
            self.resolver.warnings.push(Diagnostic::at(span, message));
        }
        Ok(match number {
            Number::Integer(value) => constant(Value::Integer(value), TypeId::INTEGER, span),
            Number::Real(value) => constant(Value::Real(value), TypeId::REAL, span),
        })
    }

    /// The types of the parts of a struct or an array, if it has `count` of them.
    fn parts(&self, ty: TypeId, count: usize) -> Option<Vec<TypeId>> {
        match *self.kind(ty) {
            Kind::Struct(ref fields) if fields.len() == count => Some(fields.iter().map(|&(_, field)| field).collect()),
            Kind::Array(element, length) if length.is_none_or(|length| length == count) => Some(vec![element; count]),
            _ => None,
        }
    }

    fn compound(&mut self, items: &[ast::Expression], wanted: Option<TypeId>, span: Span) -> Result<Expression> {
        let ty = wanted.ok_or_else(|| Diagnostic::at(span, "a compound value cannot be used here"))?;
        if let Some(&[only]) = self.parts(ty, 1).as_deref()
            && !matches!(self.kind(ty), Kind::Array(_, None))
        {
            return self.compound(items, Some(only), span).map(|inner| compound(vec![inner], ty, span));
        }
        let parts = self.parts(ty, items.len()).ok_or_else(|| {
            let error = Diagnostic::at(span, format!("expected {}, found {} values", self.type_name(ty), items.len()));
            match self.kind(ty) {
                Kind::Struct(fields) if !fields.is_empty() => {
                    let names: Vec<_> = fields.iter().map(|(name, _)| name).collect();
                    error.help(format!("its elements are {}", crate::diagnostic::list(&names)))
                }
                Kind::Array(_, Some(length)) => error.help(format!("it has {length} elements")),
                _ => error,
            }
        })?;
        let parts = items.iter().zip(parts).map(|(item, part)| self.typed(item, part)).collect::<Result<_>>()?;
        Ok(compound(parts, ty, span))
    }

    pub fn number(&mut self, written: &ast::Expression) -> Result<Expression> {
        let found = self.expression(written, None)?;
        self.as_number(found)
    }

    fn as_number(&self, found: Expression) -> Result<Expression> {
        if self.kind(found.ty).is_number() {
            return Ok(found);
        }
        let refusal = self.resolver.convert(found.clone(), TypeId::REAL).err();
        let message = format!("expected a number, found {}", self.type_name(found.ty));
        Err(Diagnostic { help: refusal.and_then(|it| it.help), ..Diagnostic::at(found.span, message) })
    }

    /// Brings two numbers to one type: integer if both are, and otherwise real.
    pub fn balance(&self, [left, right]: [Expression; 2], force_real: bool) -> Result<Box<[Expression; 2]>> {
        let whole = !force_real && self.kind(left.ty).is_integer() && self.kind(right.ty).is_integer();
        let ty = if whole { TypeId::INTEGER } else { TypeId::REAL };
        Ok(Box::new([self.resolver.convert(left, ty)?, self.resolver.convert(right, ty)?]))
    }

    pub fn arithmetic(&self, operator: Arithmetic, operands: [Expression; 2], span: Span) -> Result<Expression> {
        let is_count =
            matches!(operands[1].node, Node::Constant(Value::Integer(power)) if u32::try_from(power).is_ok());
        let operands = self.balance(operands, operator == Arithmetic::Power && !is_count)?;
        let divides = matches!(operator, Arithmetic::Divide | Arithmetic::Remainder | Arithmetic::Modulo);
        if divides && matches!(operands[1].node, Node::Constant(Value::Integer(0))) {
            return Err(Diagnostic::at(span, "this divides by zero"));
        }
        Ok(Expression { ty: operands[0].ty, node: Node::Arithmetic(operator, operands), span })
    }

    pub fn comparison(
        &mut self,
        comparison: Comparison,
        written: [&ast::Expression; 2],
        span: Span,
    ) -> Result<Expression> {
        let operands = if matches!(comparison, Comparison::Equal | Comparison::Unequal) {
            // A string or an enumerator takes its type from the other side, so that side goes first.
            let is_open = match &written[0].form {
                Form::Named(reference) => reference.package.is_some() || self.variable(&reference.name).is_none(),
                form => matches!(form, Form::Text(_) | Form::Compound(_)),
            };
            let is_name =
                |it: &ast::Expression| matches!(&it.form, Form::Named(it) if self.variable(&it.name).is_some());
            let swap = is_open
                && (is_name(written[1])
                    || matches!(written[1].form, Form::Field(..) | Form::Call(..) | Form::Index(_)));
            let first = self.expression(written[usize::from(swap)], None)?;
            self.comparable(first, written[usize::from(!swap)])?
        } else {
            let operands = [self.number(written[0])?, self.number(written[1])?];
            self.balance(operands, false)?
        };
        Ok(Expression { node: Node::Compare(comparison, operands), ty: TypeId::BOOLEAN, span })
    }

    /// Two values of one type, to test for equality.
    pub fn comparable(&mut self, first: Expression, other: &ast::Expression) -> Result<Box<[Expression; 2]>> {
        if self.kind(first.ty).is_number() {
            let other = self.number(other)?;
            return self.balance([first, other], false);
        }
        let other = self.typed(other, first.ty)?;
        Ok(Box::new(match other.node {
            // A string that names no enumerator is unequal to each, and no fault.
            Node::Convert(text) if matches!(self.kind(text.ty), Kind::Text) => {
                [self.resolver.convert(first, TypeId::TEXT)?, *text]
            }
            _ => [first, other],
        }))
    }
}

/// The values as one string.
pub(super) fn join(parts: Vec<Expression>, span: Span) -> Expression {
    let flat = parts.into_iter().flat_map(|part| if let Node::Join(inner) = part.node { inner } else { vec![part] });
    Expression { node: Node::Join(flat.collect()), ty: TypeId::TEXT, span }
}

/// A struct or an array, which is a constant if all its parts are.
fn compound(parts: Vec<Expression>, ty: TypeId, span: Span) -> Expression {
    let value = |part: &Expression| if let Node::Constant(value) = &part.node { Some(value.clone()) } else { None };
    match parts.iter().map(value).collect() {
        Some(values) => constant(Value::Compound(values), ty, span),
        None => Expression { node: Node::Compound(parts), ty, span },
    }
}
