//! Checks the statements of an action.

use super::expression::{Checker, constant};
use crate::annex::ast::{Arithmetic, Comparison};
use crate::annex::{ast, refusal};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::model::{Expression, Kind, Node, Place, Root, Statement, Step, TypeId, Value};
use crate::syntax::ast::Name;

/// What the statements around a statement have declared.
#[derive(Default)]
pub(super) struct Scope {
    /// Whether `e` and `sigma` have a meaning.
    pub has_clock: bool,
    /// True in a Behavior Annex.
    pub ignores_case: bool,
    locals: Vec<(String, usize, TypeId)>,
    /// The labels that `break` may leave, innermost last, and whether each is of a loop.
    exits: Vec<(usize, bool)>,
    /// Numbers given to locals and labels so far.
    numbers: usize,
}

impl Scope {
    /// In Java a local keeps its letter case, so `N` does not hide the variable `n`.
    pub fn local(&self, name: &Name) -> Option<(Root, TypeId)> {
        self.locals
            .iter()
            .rfind(|(known, ..)| *known == name.text || (self.ignores_case && name.is(known)))
            .map(|&(_, number, ty)| (Root::Local(number), ty))
    }

    fn number(&mut self) -> usize {
        self.numbers += 1;
        self.numbers
    }
}

impl Checker<'_, '_> {
    /// A whole action of a DEVS annex.
    pub fn action(&mut self, written: &[ast::Statement]) -> Result<Vec<Statement>> {
        self.scope.has_clock = true;
        let statements = self.block(written);
        self.scope.has_clock = false;
        statements
    }

    pub fn block(&mut self, written: &[ast::Statement]) -> Result<Vec<Statement>> {
        let (mut statements, outer) = (Vec::new(), self.scope.locals.len());
        for statement in written {
            let checked = self.statement(statement);
            match self.resolver.recover(checked)? {
                Some(checked) => statements.extend(checked),
                // Each use of a variable that has an error would be another.
                None if matches!(statement, ast::Statement::Declare { .. }) => break,
                None => {}
            }
        }
        self.scope.locals.truncate(outer);
        Ok(statements)
    }

    fn statement(&mut self, written: &ast::Statement) -> Result<Vec<Statement>> {
        Ok(vec![match written {
            ast::Statement::If { arms, otherwise } => {
                let arms = arms
                    .iter()
                    .map(|(condition, body)| Ok((self.typed(condition, TypeId::BOOLEAN)?, self.block(body)?)));
                Statement::If { arms: arms.collect::<Result<_>>()?, otherwise: self.block(otherwise)? }
            }
            ast::Statement::Assign { target, value, compound } => {
                let target = self.expression(target, None)?;
                // Java would truncate here, while a real is rounded everywhere else.
                if *compound && self.kind(target.ty).is_integer() && self.number(value)?.ty == TypeId::REAL {
                    let error = refusal(value.span, "a compound assignment of a real to an integer");
                    return Err(error.help("write it out: `n = n + x` rounds to the nearest, and `(int)` towards zero"));
                }
                let (span, value) = (target.span, self.typed(value, target.ty)?);
                let assignment = assignment(target, value)?;
                let after = self.after_assignment(&assignment, span)?;
                return Ok(std::iter::once(assignment).chain(after).collect());
            }
            ast::Statement::Send { to, arguments } => return self.send(to, arguments),
            ast::Statement::Receive { port, target } => return self.receive(port, target.as_ref()),
            ast::Statement::Compute([least, most]) => {
                Statement::Compute([self.typed(least, TypeId::REAL)?, self.typed(most, TypeId::REAL)?])
            }
            ast::Statement::Call { receiver, method, arguments } => return self.command(receiver, method, arguments),
            ast::Statement::Declare { ty, name, value } => {
                let value = match (self.local_type(ty)?, value) {
                    (Some(ty), Some(value)) => self.typed(value, ty)?,
                    (Some(ty), None) => constant(self.resolver.types.zero(ty), ty, name.span),
                    (None, Some(value)) => self.expression(value, None)?,
                    (None, None) => return Err(Diagnostic::at(name.span, "`var` needs a value")),
                };
                self.declare_local(Some(name), value).0
            }
            ast::Statement::Block(body) => Statement::Block(self.block(body)?),
            ast::Statement::Loop { condition, tests_first, body, update } => {
                let (condition, update) = (self.typed(condition, TypeId::BOOLEAN)?, self.block(update)?);
                let (label, body) = self.with_exit(true, |checker| checker.block(body))?;
                Statement::Loop { label, condition, tests_first: *tests_first, body, update }
            }
            ast::Statement::Each { ty, name, array, body } => self.each(ty, name, array, body)?,
            ast::Statement::Switch { subject, cases } => self.switch(subject, cases)?,
            &ast::Statement::Break(span) => match self.scope.exits.last() {
                Some(&(label, _)) => Statement::Break(label),
                None => return Err(Diagnostic::at(span, "this `break` is in no loop and no `switch`")),
            },
            &ast::Statement::Continue(span) => match self.scope.exits.iter().rfind(|(_, is_loop)| *is_loop) {
                Some(&(label, _)) => Statement::Continue(label),
                None => return Err(Diagnostic::at(span, "this `continue` is in no loop")),
            },
        }])
    }

    /// The statement that declares a local, and the local. With no name, only generated code can use it.
    pub fn declare_local(&mut self, name: Option<&Name>, value: Expression) -> (Statement, Expression) {
        let (number, ty, span) = (self.scope.number(), value.ty, value.span);
        self.scope.locals.extend(name.map(|name| (name.text.clone(), number, ty)));
        (Statement::Declare(number, value), Expression { node: Node::Place(Place::of(Root::Local(number))), ty, span })
    }

    fn with_exit<T>(&mut self, is_loop: bool, check: impl FnOnce(&mut Self) -> Result<T>) -> Result<(usize, T)> {
        let (label, outer) = (self.scope.number(), self.scope.locals.len());
        self.scope.exits.push((label, is_loop));
        let checked = check(self);
        self.scope.exits.pop();
        self.scope.locals.truncate(outer);
        Ok((label, checked?))
    }

    /// Counts through a copy of the array.
    fn each(
        &mut self,
        ty: &ast::LocalType,
        name: &Name,
        array: &ast::Expression,
        body: &[ast::Statement],
    ) -> Result<Statement> {
        let (span, array) = (array.span, self.expression(array, None)?);
        let &Kind::Array(element, _) = self.kind(array.ty) else {
            return Err(Diagnostic::at(span, format!("expected an array, found {}", self.type_name(array.ty))));
        };
        let integer = |value| constant(Value::Integer(value), TypeId::INTEGER, span);
        let ((copy, array), (start, index)) = (self.declare_local(None, array), self.declare_local(None, integer(0)));
        let length = Expression { node: Node::Length(Box::new(array.clone())), ty: TypeId::INTEGER, span };
        let more = Node::Compare(Comparison::Less, Box::new([index.clone(), length]));
        let update = assignment(index.clone(), self.arithmetic(Arithmetic::Add, [index.clone(), integer(1)], span)?)?;
        let mut item = Expression { ty: element, ..array };
        if let Node::Place(place) = &mut item.node {
            place.steps.push(Step::Element(index, span));
        }
        let ty = self.local_type(ty)?.unwrap_or(element);
        let item = self.resolver.convert(item, ty)?;
        let (label, body) = self.with_exit(true, |checker| {
            let first = checker.declare_local(Some(name), item).0;
            Ok(std::iter::once(first).chain(checker.block(body)?).collect())
        })?;
        let condition = Expression { node: more, ty: TypeId::BOOLEAN, span };
        let turns = Statement::Loop { label, condition, tests_first: true, body, update: vec![update] };
        Ok(Statement::Block(vec![copy, start, turns]))
    }

    fn switch(&mut self, subject: &ast::Expression, cases: &[ast::Case]) -> Result<Statement> {
        let subject = self.expression(subject, None)?;
        let ((keep, subject), mut seen) = (self.declare_local(None, subject), Vec::new());
        let mut matches = |label: &ast::Expression| {
            let (operands, span) = (self.comparable(subject.clone(), label)?, label.span);
            match &operands[1].node {
                Node::Constant(value) if !seen.contains(value) => seen.push(value.clone()),
                Node::Constant(_) => return Err(Diagnostic::at(span, "this `case` comes twice")),
                _ => return Err(Diagnostic::at(span, "a `case` takes a constant")),
            }
            Ok(Expression { node: Node::Compare(Comparison::Equal, operands), ty: TypeId::BOOLEAN, span })
        };
        let conditions =
            cases.iter().map(|case| case.labels.iter().map(&mut matches).collect()).collect::<Result<_>>()?;
        let (label, bodies) =
            self.with_exit(false, |checker| cases.iter().map(|case| checker.block(&case.body)).collect())?;
        Ok(Statement::Block(vec![keep, Statement::Switch { label, conditions, bodies }]))
    }
}

pub(super) fn assignment(target: Expression, value: Expression) -> Result<Statement> {
    let refuse = |span: Span| Diagnostic::at(span, "only a variable or a part of one can be given a value");
    match target.node {
        Node::Place(place) => Ok(Statement::Assign(place, value)),
        Node::Sigma => Err(refuse(target.span).help("the next state sets `sigma`: make its deadline a variable")),
        _ => Err(refuse(target.span)),
    }
}
