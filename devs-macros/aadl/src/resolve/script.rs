//! Checks a Behavior Annex. Ports become variables, so that its actions are those of any annex.

use std::cmp::Reverse;

use crate::annex::{ast, behavior};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::model::{
    Condition, Expression, Kind, Node, Place, Port, PortVariables, Root, Script, ScriptState, ScriptTransition,
    Statement, TypeId, Value, Variable,
};
use crate::resolve::action::assignment;
use crate::resolve::expression::{Checker, constant};
use crate::resolve::scope::{Declared, Scoped, latest};
use crate::resolve::{Resolver, position};
use crate::syntax::ast::{Name, PortKind, Property};

/// What the actions of a Behavior Annex can name, besides variables.
pub(super) struct Surroundings {
    ports: Vec<(Port, PortVariables)>,
    /// The component's features and subcomponents that may be called.
    callable: Vec<String>,
    peeks: Vec<(usize, Span)>,
}

impl<'a> Resolver<'a> {
    /// `None` for an annex that does not wait for a dispatch anywhere, and so describes no job.
    pub(super) fn script(
        &mut self,
        lineage: &[Declared<'a>],
        body: Scoped<'a, Span>,
        ports: &[Port],
    ) -> Result<Option<Script>> {
        let annex = behavior::parse(self.sources, *body)?;
        let waits = |it: &behavior::Transition| {
            matches!(it.condition, behavior::Condition::Dispatch(_) | behavior::Condition::Timeout(_))
        };
        if !annex.transitions.iter().any(waits) {
            self.warn(*body, "this Behavior Annex has no `on dispatch`, so it is left out".to_owned());
            return Ok(None);
        }
        self.check_distinct("state", annex.states.iter().map(|state| &state.name))?;
        let modes = || lineage.iter().flat_map(|it| &it.item.modes);
        if let Some(state) = annex.states.iter().find(|state| modes().any(|mode| mode.name.is(&state.name.text))) {
            let message = format!("the state `{}` does not follow or switch the mode of that name", state.name);
            self.warn(state.name.span, message);
        }
        let mut checker = Checker::new(self, body.package);
        let ports: Vec<_> = ports.iter().map(|port| (port.clone(), checker.port_variables(port))).collect();
        checker.declare_data(lineage, *body)?;
        Diagnostic::all(annex.variables.iter().filter_map(|it| checker.declare_behavior_variable(it).err()).collect())?;
        let callable = lineage.iter().flat_map(|it| {
            let members = it.item.subcomponents.iter().map(|member| &member.name);
            members.chain(it.item.features.iter().map(|feature| &feature.name)).map(|name| name.text.clone())
        });
        checker.scope.ignores_case = true;
        checker.surroundings = Some(Surroundings { ports, callable: callable.collect(), peeks: Vec::new() });

        let mut initials = annex.states.iter().enumerate().filter(|(_, state)| state.initial);
        let (Some((initial, _)), None) = (initials.next(), initials.next()) else {
            return Err(Diagnostic::at(
                annex.states.first().map_or(*body, |it| it.name.span),
                "exactly one state must be `initial`",
            ));
        };
        let state = |written: &behavior::State| ScriptState {
            name: written.name.text.clone(),
            span: written.name.span,
            is_complete: written.complete
                || annex
                    .transitions
                    .iter()
                    .any(|it| waits(it) && it.from.iter().any(|from| from.is(&written.name.text))),
            is_final: written.is_final,
            transitions: Vec::new(),
        };
        let mut states: Vec<_> = annex.states.iter().map(state).collect();
        let mut transitions: Vec<_> = annex.transitions.iter().collect();
        transitions.sort_by_key(|it| (matches!(it.condition, behavior::Condition::Otherwise), Reverse(it.priority)));
        for (written, from) in transitions.into_iter().flat_map(|it| it.from.iter().map(move |from| (it, from))) {
            let added = checker.script_transition(written, from, &mut states);
            checker.resolver.recover(added)?;
        }
        let (ports, peeks) = checker.surroundings.map(|it| (it.ports, it.peeks)).unwrap_or_default();
        let ports = ports.into_iter().map(|(_, variables)| variables).collect();
        Ok(Some(Script { variables: checker.variables, ports, states, initial, peeks }))
    }
}

impl<'a> Checker<'_, 'a> {
    fn add_variable(&mut self, name: String, ty: TypeId) -> usize {
        self.variables.push(Variable { name, ty, initial: self.resolver.types.zero(ty) });
        self.variables.len() - 1
    }

    fn port_variables(&mut self, Port { name, direction, kind, message }: &Port) -> PortVariables {
        let mut variables = PortVariables::default();
        let has_value = *message != TypeId::EVENT;
        variables.value = has_value.then(|| self.add_variable(name.clone(), *message));
        if direction.input {
            variables.count = Some(self.add_variable(format!("{name}'count"), TypeId::INTEGER));
            self.add_variable(format!("{name}'fresh"), TypeId::BOOLEAN);
        }
        if direction.input && has_value && *kind != PortKind::Data {
            let list = self.resolver.types.plain("an array", Kind::Array(*message, None));
            variables.rest = Some(self.add_variable(format!("{name} rest"), list));
        }
        variables.written =
            (direction.output && has_value).then(|| self.add_variable(format!("{name} written"), TypeId::BOOLEAN));
        variables
    }

    /// The data subcomponents that the annex mentions.
    fn declare_data(&mut self, lineage: &[Declared<'a>], body: Span) -> Result<()> {
        let text = self.resolver.sources.slice(body).to_ascii_lowercase();
        for versions in self.resolver.subcomponents(lineage)? {
            let name = &versions[0].item.name;
            let reference = latest(&versions, |it| it.classifier.as_ref());
            let reference = reference.filter(|_| versions[0].category == "data" && text.contains(&name.key()));
            let Some(data) = reference.map(|it| self.resolver.member_classifier(lineage, it)).transpose()?.flatten()
            else {
                continue;
            };
            let mut ty = self.resolver.data_type(data, name.span)?;
            let dimensions = self.resolver.dimensions(&versions)?;
            if !dimensions.is_empty() {
                ty = self.resolver.array(ty, &dimensions, name.span)?;
            }
            let own = versions.iter().flat_map(|it| it.item.properties.iter().map(|property| it.part(property)));
            let applied = lineage.iter().flat_map(|it| it.item.properties.iter().map(|property| it.part(property)));
            let applied =
                applied.filter(|it| it.applies_to.iter().any(|path| path.len() == 1 && path[0].name.is(&name.text)));
            let initial = self.initial_value(data, own.chain(applied).collect(), ty)?;
            self.declare_named(name, ty, initial)?;
        }
        Ok(())
    }

    fn declare_behavior_variable(&mut self, variable: &behavior::Variable) -> Result<()> {
        let mut ty = self.data_type(&variable.classifier)?;
        let data = self.resolver.classifier(self.package, &variable.classifier).ok();
        let mut initial = match (&variable.value, data) {
            (Some(value), _) => self.literal(value, ty, "an initial value")?,
            (None, Some(data)) => self.initial_value(data, Vec::new(), ty)?,
            (None, None) => self.resolver.types.zero(ty),
        };
        let mut size = self.resolver.types.all[ty.0].size as i128;
        for written in variable.dimensions.iter().rev() {
            let Value::Integer(length @ 1..) = self.literal(written, TypeId::INTEGER, "a size")? else {
                return Err(Diagnostic::at(written.span, "the size of an array is at least 1"));
            };
            size *= length;
            if size > limits::INSTANCES as i128 {
                return Err(Diagnostic::at(
                    written.span,
                    format!("this holds more than the limit of {} values", limits::INSTANCES),
                ));
            }
            ty = self.resolver.types.plain(&format!("an array of {length}"), Kind::Array(ty, Some(length as usize)));
            initial = Value::Compound(vec![initial; length as usize]);
        }
        self.declare_named(&variable.name, ty, initial)
    }

    fn declare_named(&mut self, name: &Name, ty: TypeId, initial: Value) -> Result<()> {
        if self.variable(name).is_some() {
            return Err(Diagnostic::at(name.span, format!("`{name}` is a port, a subcomponent or a variable already")));
        }
        self.variables.push(Variable { name: name.text.clone(), ty, initial });
        Ok(())
    }

    /// What the last `Data_Model::Initial_Value` says, among those of a data classifier and then `later`.
    fn initial_value(&self, data: Declared<'a>, later: Vec<Scoped<'a, Property>>, ty: TypeId) -> Result<Value> {
        let lineage = self.resolver.lineage(data)?;
        let own = lineage.iter().flat_map(|it| it.item.properties.iter().map(|property| it.part(property)));
        let all = own.filter(|it| it.applies_to.is_empty()).chain(later);
        let Some(property) = all.rev().find(|it| it.is("Data_Model", "Initial_Value")) else {
            return Ok(self.resolver.types.zero(ty));
        };
        let items = self.resolver.items(self.resolver.property_value(property)?)?;
        let texts = items.into_iter().map(|item| self.resolver.text(item)).collect::<Result<Vec<_>>>()?;
        let mut texts = texts.iter().map(|it| it.text.as_str());
        self.read_value(ty, &mut texts).filter(|_| texts.next().is_none()).ok_or_else(|| {
            let error = Diagnostic::at(property.value.span, format!("this is no value of {}", self.type_name(ty)));
            error.help("give one string for each number, Boolean, enumerator or string in it")
        })
    }

    fn read_value(&self, ty: TypeId, texts: &mut dyn Iterator<Item = &str>) -> Option<Value> {
        Some(match self.kind(ty) {
            Kind::Struct(fields) => {
                Value::Compound(fields.iter().map(|&(_, it)| self.read_value(it, texts)).collect::<Option<_>>()?)
            }
            &Kind::Array(element, length) => {
                Value::Compound((0..length?).map(|_| self.read_value(element, texts)).collect::<Option<_>>()?)
            }
            Kind::Text => Value::Text(texts.next()?.to_owned()),
            Kind::Character => Value::Character(texts.next()?.parse().ok()?),
            Kind::Boolean => Value::Boolean(texts.next()?.trim().to_ascii_lowercase().parse().ok()?),
            Kind::Enumeration(names) => {
                let text = texts.next()?.trim();
                Value::Enumerator(names.iter().position(|name| name.eq_ignore_ascii_case(text))?)
            }
            _ => {
                let text = texts.next()?.trim();
                let real = || text.parse().ok().filter(|real: &f64| real.is_finite()).map(Value::Real);
                self.resolver.converted_value(
                    &text.parse().ok().map(Value::Integer).or_else(real)?,
                    TypeId::REAL,
                    ty,
                )?
            }
        })
    }

    fn script_transition(
        &mut self,
        written: &behavior::Transition,
        from: &Name,
        states: &mut [ScriptState],
    ) -> Result<()> {
        let find = |name| position(name, "state", states.iter().map(|state| state.name.as_str()));
        let (state, to) = (find(from)?, find(&written.to)?);
        let condition = match &written.condition {
            behavior::Condition::Dispatch(sets) => {
                let set =
                    |names: &Vec<Name>| names.iter().map(|name| self.port(name, true).map(|(port, ..)| port)).collect();
                Condition::Dispatch(sets.iter().map(set).collect::<Result<_>>()?)
            }
            behavior::Condition::Timeout(time) => {
                Condition::Timeout(time.as_ref().map(|it| self.typed(it, TypeId::REAL)).transpose()?)
            }
            _ if states[state].is_complete => {
                return Err(Diagnostic::at(
                    from.span,
                    format!("`{from}` waits for a dispatch, so this needs `on dispatch`"),
                ));
            }
            behavior::Condition::Guard(guard) => Condition::Guard(self.typed(guard, TypeId::BOOLEAN)?),
            behavior::Condition::Otherwise => {
                Condition::Guard(constant(Value::Boolean(true), TypeId::BOOLEAN, from.span))
            }
        };
        let is_hidden = states[state].transitions.iter().any(|earlier| match (&earlier.condition, &condition) {
            (Condition::Timeout(_), Condition::Timeout(_)) => true,
            (Condition::Dispatch(earlier), Condition::Dispatch(sets)) => earlier.is_empty() || earlier == sets,
            (Condition::Guard(earlier), _) => matches!(earlier.node, Node::Constant(Value::Boolean(true))),
            _ => false,
        });
        let action = self.block(&written.action)?;
        if is_hidden {
            self.warn(from.span, "an earlier transition is always taken in place of this one".to_owned());
        } else {
            states[state].transitions.push(ScriptTransition { condition, action, to });
        }
        Ok(())
    }

    fn port(&self, name: &Name, is_input: bool) -> Result<(usize, TypeId, PortVariables)> {
        let ports = self.surroundings.as_ref().map_or(&[][..], |it| &it.ports);
        let index = position(name, "port", ports.iter().map(|(port, _)| port.name.as_str()))?;
        let (Port { direction, message, .. }, variables) = &ports[index];
        if (is_input && !direction.input) || (!is_input && !direction.output) {
            let kind = if is_input { "out" } else { "in" };
            return Err(Diagnostic::at(name.span, format!("`{name}` is an `{kind}` port")));
        }
        Ok((index, *message, *variables))
    }

    fn place(&self, variable: usize, span: Span) -> Expression {
        Expression { node: Node::Place(Place::of(Root::Variable(variable))), ty: self.variables[variable].ty, span }
    }

    /// The value of `port?`, or of a port that carries only events: whether one has come.
    pub fn port_value(&mut self, name: &Name) -> Option<Expression> {
        let bare = Name { text: name.text.trim_end_matches('?').to_owned(), span: name.span };
        let (index, _, variables) = self.port(&bare, true).ok()?;
        self.surroundings.as_mut()?.peeks.extend(name.text.ends_with('?').then_some((index, name.span)));
        Some(self.place(variables.value.or(variables.count.map(|count| count + 1))?, name.span))
    }

    /// What follows an assignment: one to an `out` port is sent when the job completes.
    pub fn after_assignment(&self, statement: &Statement, span: Span) -> Result<Option<Statement>> {
        let Statement::Assign(Place { root: Root::Variable(variable), .. }, _) = *statement else { return Ok(None) };
        let mut ports = self.surroundings.iter().flat_map(|it| &it.ports);
        let Some((port, variables)) = ports.find(|(_, it)| it.value == Some(variable)) else { return Ok(None) };
        let written =
            variables.written.ok_or_else(|| Diagnostic::at(span, format!("`{}` is an `in` port", port.name)))?;
        assignment(self.place(written, span), constant(Value::Boolean(true), TypeId::BOOLEAN, span)).map(Some)
    }

    pub fn send(&mut self, to: &Name, arguments: &[ast::Expression]) -> Result<Vec<Statement>> {
        let around = self.surroundings.as_ref();
        let is_port = around.is_some_and(|it| it.ports.iter().any(|(port, _)| to.is(&port.name)));
        let first = to.text.split('.').next().unwrap_or_default();
        let is_callable = to.text.contains("::")
            || around.is_some_and(|it| it.callable.iter().any(|name| name.eq_ignore_ascii_case(first)))
            || self.resolver.classifier(self.package, &crate::syntax::ast::Reference::bare(to.clone())).is_ok();
        if is_callable && !is_port {
            self.warn(
                to.span,
                format!("`{to}` is no port, and calls are not run: this takes no time and changes nothing"),
            );
            return Ok(Vec::new());
        }
        let (port, ty, variables) = self.port(to, false)?;
        let value = variables.value.map(|variable| self.place(variable, to.span));
        let mut statements = match (arguments, &value) {
            ([], _) => Vec::new(),
            ([argument], Some(target)) => vec![assignment(target.clone(), self.typed(argument, ty)?)?],
            ([argument], None) => {
                self.expression(argument, None)?;
                self.warn(argument.span, format!("`{to}` carries no value, so this is not used"));
                Vec::new()
            }
            _ => return Err(Diagnostic::at(to.span, "a port sends one value at a time")),
        };
        let sent = constant(Value::Boolean(false), TypeId::BOOLEAN, to.span);
        statements.extend(variables.written.map(|it| assignment(self.place(it, to.span), sent)).transpose()?);
        statements.push(Statement::Send(port, value.unwrap_or(constant(Value::Event, TypeId::EVENT, to.span))));
        Ok(statements)
    }

    pub fn receive(&mut self, port: &Name, target: Option<&ast::Expression>) -> Result<Vec<Statement>> {
        let (variables, mut statements) = (self.port(port, true)?.2, Vec::new());
        if let Some((target, value)) = target.zip(self.port_value(port)) {
            let target = self.expression(target, None)?;
            let (span, value) = (target.span, self.resolver.convert(value, target.ty)?);
            statements.push(assignment(target, value)?);
            statements.extend(self.after_assignment(&statements[0], span)?);
        }
        statements.push(Statement::Dequeue(variables));
        Ok(statements)
    }
}
