//! Checks the variables, messages and test inputs of an annex against the component's ports.

use super::action::assignment;
use super::expression::{Checker, constant};
use super::{Resolver, position};
use crate::annex::ast;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::model::{Behavior, Expression, External, Kind, Node, Output, Port, Test, TypeId, Value, Variable};
use crate::syntax::ast::{Name, Reference};

impl Resolver<'_> {
    pub(super) fn behavior(
        &mut self,
        package: usize,
        annex: &ast::Annex,
        ports: &[Port],
    ) -> Result<(Behavior, Vec<Test>)> {
        self.check_distinct("variable", annex.variables.iter().map(|variable| &variable.name))?;
        let mut checker = Checker::new(self, package);
        // Each use of a variable that has an error would be another.
        Diagnostic::all(annex.variables.iter().filter_map(|variable| checker.declare(variable).err()).collect())?;
        let mut states = checker.states(annex, ports)?;
        // What read the ends of a range before an action was seen to move them took them for constants.
        if !checker.moved.is_empty() && checker.resolver.errors.is_empty() {
            states = checker.states(annex, ports)?;
        }
        let mut tests = Vec::new();
        for test in &annex.tests {
            let test = checker.test(test, ports);
            tests.extend(checker.resolver.recover(test)?.flatten());
        }
        Ok((Behavior { variables: checker.variables, states }, tests))
    }
}

fn port(ports: &[Port], name: &Name) -> Result<usize> {
    position(name, "port", ports.iter().map(|port| port.name.as_str()))
}

impl Checker<'_, '_> {
    pub fn warn(&mut self, span: Span, message: String) {
        self.resolver.warn(span, message);
    }

    pub fn data_type(&mut self, reference: &Reference) -> Result<TypeId> {
        // The grammar lets a variable name its type bare, as in `count: Integer`.
        let base_type = self.resolver.library.package("Base_Types").filter(|_| reference.package.is_none());
        let declared = self.resolver.classifier(self.package, reference).or_else(|error| {
            base_type.and_then(|package| self.resolver.declared_in(package, &reference.name.text)).ok_or(error)
        })?;
        self.resolver.data_type(declared, reference.span())
    }

    fn declare(&mut self, variable: &ast::Variable) -> Result<()> {
        let ty = self.data_type(&variable.classifier)?;
        let initial = self.literal(&variable.value, ty, "an initial value")?;
        self.variables.push(Variable { name: variable.name.text.clone(), ty, initial });
        Ok(())
    }

    /// A value out of its declared range is kept: models test their handling of bad readings that way.
    pub fn literal(&mut self, written: &ast::Expression, ty: TypeId, what: &str) -> Result<Value> {
        let Node::Constant(value) = self.typed(written, ty)?.node else {
            return Err(Diagnostic::at(written.span, format!("{what} is made of literals and property constants")));
        };
        if let Some(complaint) = self.resolver.out_of_range(&value, ty) {
            self.warn(written.span, complaint);
        }
        Ok(value)
    }

    /// The message of a port that needs no value: an event, or data with no representation.
    fn empty_message(&self, port: &Port, name: &Name) -> Result<Value> {
        match self.kind(port.message) {
            Kind::Event => Ok(Value::Event),
            Kind::Struct(fields) if fields.is_empty() => Ok(Value::Compound(Vec::new())),
            _ => Err(Diagnostic::at(
                name.span,
                format!("`{name}` carries {}, so it needs a value", self.type_name(port.message)),
            )),
        }
    }

    /// The grammar demands a value even for an event, so one that is given is checked and then dropped.
    fn unless_event<'w>(
        &mut self,
        port: &Port,
        value: Option<&'w ast::Expression>,
    ) -> Result<Option<&'w ast::Expression>> {
        let Some(written) = value.filter(|_| port.message == TypeId::EVENT) else { return Ok(value) };
        self.expression(written, None)?;
        self.warn(written.span, format!("`{}` carries no value, so this is not used", port.name));
        Ok(None)
    }

    fn test(&mut self, test: &ast::Test, ports: &[Port]) -> Result<Option<Test>> {
        let index = port(ports, &test.port)?;
        if !ports[index].direction.input {
            self.warn(test.port.span, format!("`{}` is an `out` port, so this test input is left out", test.port));
            return Ok(None);
        }
        let value = match self.unless_event(&ports[index], test.value.as_ref())? {
            Some(value) => self.literal(value, ports[index].message, "a test input")?,
            None => self.empty_message(&ports[index], &test.port)?,
        };
        Ok(Some(Test { port: index, value }))
    }

    pub fn external(&mut self, written: &ast::External, to: usize, ports: &[Port]) -> Result<External> {
        let (name, index) = (&written.port, port(ports, &written.port)?);
        if !ports[index].direction.input {
            return Err(Diagnostic::at(name.span, format!("`{name}` is an `out` port, so nothing arrives on it")));
        }
        let mut action = Vec::new();
        if let Some(variable) = self.unless_event(&ports[index], written.variable.as_ref())? {
            let target = self.expression(variable, None)?;
            let message = Expression { node: Node::Message, ty: ports[index].message, span: target.span };
            let message = self.resolver.convert(message, target.ty).map_err(|_| {
                let (carried, kept) = (self.type_name(ports[index].message), self.type_name(target.ty));
                Diagnostic::at(target.span, format!("`{name}` carries {carried}, but this holds {kept}"))
            })?;
            action.push(assignment(target, message)?);
        }
        let keeps_message = !action.is_empty();
        action.extend(self.action(&written.transition.action)?);
        Ok(External { port: index, keeps_message, action, to })
    }

    pub fn output(&mut self, written: &ast::Output, ports: &[Port]) -> Result<Output> {
        let (name, index) = (&written.port, port(ports, &written.port)?);
        if !ports[index].direction.output {
            return Err(Diagnostic::at(name.span, format!("`{name}` is an `in` port, so nothing can be sent on it")));
        }
        let guard = written.guard.as_ref().map(|guard| self.typed(guard, TypeId::BOOLEAN)).transpose()?;
        let value = match self.unless_event(&ports[index], written.value.as_ref())? {
            Some(value) => self.typed(value, ports[index].message)?,
            None => constant(self.empty_message(&ports[index], name)?, ports[index].message, name.span),
        };
        Ok(Output { guard, port: index, value, action: self.action(&written.action)? })
    }
}
