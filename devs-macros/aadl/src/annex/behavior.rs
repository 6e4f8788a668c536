//! Parses the Behavior Annex (SAE AS5506/2), and names what lies outside the part that is run.

use super::ast::{Arithmetic, Comparison, Expression, Form, LocalType, Operator, Statement};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::source::Sources;
use crate::syntax::ast::{Name, Reference};
use crate::syntax::cursor::Cursor;
use crate::syntax::lexer::{self, Dialect};

const SECTIONS: &[&str] = &["variables", "states", "transitions"];
const BEHAVIOR: Dialect = Dialect::Behavior;

#[derive(Default)]
pub(crate) struct Annex {
    pub variables: Vec<Variable>,
    pub states: Vec<State>,
    pub transitions: Vec<Transition>,
}

pub(crate) struct Variable {
    pub name: Name,
    pub dimensions: Vec<Expression>,
    pub classifier: Reference,
    pub value: Option<Expression>,
}

pub(crate) struct State {
    pub name: Name,
    pub initial: bool,
    pub complete: bool,
    pub is_final: bool,
}

pub(crate) struct Transition {
    pub priority: i128,
    pub from: Vec<Name>,
    pub condition: Condition,
    pub to: Name,
    pub action: Vec<Statement>,
}

pub(crate) enum Condition {
    /// Any of these sets of ports. There is none for a bare `on dispatch`.
    Dispatch(Vec<Vec<Name>>),
    /// With its time in seconds, unless that is the period.
    Timeout(Option<Expression>),
    Guard(Expression),
    Otherwise,
}

/// Parses the text at `body`, which lies between `{**` and `**}`.
pub(crate) fn parse(sources: &Sources, body: Span) -> Result<Annex> {
    let mut cursor = Cursor::new(lexer::tokens_at(sources.slice(body), BEHAVIOR, body), "annex");
    let (mut annex, mut section) = (Annex::default(), None);
    while !cursor.is_at_end() {
        section = cursor.eat_any(SECTIONS).or(section);
        let starts_section = |cursor: &Cursor| SECTIONS.iter().any(|word| cursor.is(word));
        if cursor.is_at_end() || starts_section(&cursor) {
            continue;
        }
        let declaration = |cursor: &mut Cursor| {
            match section {
                Some("variables") => annex.variables.extend(cursor.behavior_variables()?),
                Some("states") => annex.states.extend(cursor.behavior_states()?),
                Some(_) => annex.transitions.push(cursor.behavior_transition()?),
                None => return Err(cursor.expected_keyword("`variables`, `states` or `transitions`", SECTIONS)),
            }
            cursor.expect(";")
        };
        cursor.recover(declaration, |cursor, open| starts_section(cursor) || (open == 0 && cursor.is_behind(1, ";")));
        let rules: usize = annex.transitions.iter().map(|transition| transition.from.len()).sum();
        if annex.variables.len() + annex.states.len() + rules > limits::MEMBERS {
            let message = format!("this annex has more than the limit of {} declarations", limits::MEMBERS);
            return Err(Diagnostic::at(cursor.span(), message));
        }
    }
    cursor.finish().map(|()| annex)
}

fn unsupported(span: Span, what: &str) -> Diagnostic {
    Diagnostic::at(span, format!("{what} is not supported in a Behavior Annex"))
}

impl Expression {
    /// `a.b[1].c` as one name, if that is all there is to it. So the ports of groups and arrays are called.
    pub fn dotted(&self) -> Option<Name> {
        let text = match &self.form {
            Form::Named(reference) => reference.to_string(),
            Form::Field(owner, name) => format!("{}.{name}", owner.dotted()?),
            Form::Index(parts) => match parts[1].form {
                Form::Integer(index) => format!("{}[{index}]", parts[0].dotted()?),
                _ => return None,
            },
            _ => return None,
        };
        Some(Name { text, span: self.span })
    }
}

impl Cursor {
    fn behavior_variables(&mut self) -> Result<Vec<Variable>> {
        let names = self.separated(",", |cursor| {
            let (name, mut dimensions) = (cursor.name("the name of a variable")?, Vec::new());
            while cursor.eat("[") {
                dimensions.push(cursor.expression(BEHAVIOR)?);
                cursor.check_depth(dimensions.len())?;
                cursor.expect("]")?;
            }
            Ok((name, dimensions))
        })?;
        self.expect(":")?;
        let classifier = self.classifier_reference()?;
        let value = self.eat(":=").then(|| self.expression(BEHAVIOR)).transpose()?;
        if self.is("{") {
            return Err(unsupported(self.span(), "a property of a variable").help("give an initial value with `:=`"));
        }
        let variable =
            |(name, dimensions)| Variable { name, dimensions, classifier: classifier.clone(), value: value.clone() };
        Ok(names.into_iter().map(variable).collect())
    }

    fn behavior_states(&mut self) -> Result<Vec<State>> {
        let names = self.separated(",", |cursor| cursor.name("the name of a state"))?;
        self.expect(":")?;
        let kinds: Vec<_> = std::iter::from_fn(|| self.eat_any(&["initial", "complete", "final"])).collect();
        self.expect("state")?;
        let [initial, complete, is_final] = ["initial", "complete", "final"].map(|kind| kinds.contains(&kind));
        Ok(names.into_iter().map(|name| State { name, initial, complete, is_final }).collect())
    }

    fn behavior_transition(&mut self) -> Result<Transition> {
        let mut priority = 0;
        if self.is_declaration() || self.is_ahead(1, "[") {
            self.advance();
            if self.eat("[") {
                let lexer::Kind::Integer(written) = *self.kind() else { return Err(self.expected("a priority")) };
                priority = written;
                self.advance();
                self.expect("]")?;
            }
            self.expect(":")?;
        }
        let from = self.separated(",", |cursor| cursor.name("the name of a state"))?;
        self.expect("- [")?;
        let condition = self.behavior_condition()?;
        self.expect("] ->")?;
        let to = self.name("the name of a state")?;
        let action = if self.is("{") { self.behavior_block()? } else { Vec::new() };
        Ok(Transition { priority, from, condition, to, action })
    }

    fn behavior_condition(&mut self) -> Result<Condition> {
        let start = self.span();
        let condition = if self.eat("on dispatch timeout") {
            Condition::Timeout((!self.is("]")).then(|| self.behavior_time()).transpose()?)
        } else if self.is("on dispatch stop ]") {
            return Err(unsupported(self.ahead(2).span, "`on dispatch stop`"));
        } else if self.eat("on dispatch") {
            let all = |cursor: &mut Self| {
                let is_bracketed = cursor.eat("(");
                let ports = cursor.separated("and", Self::port_name)?;
                if is_bracketed { cursor.expect(")").map(|()| ports) } else { Ok(ports) }
            };
            Condition::Dispatch(if self.is("]") || self.is("frozen") { Vec::new() } else { self.separated("or", all)? })
        } else if self.is("on") && !self.is_ahead(1, "]") {
            return Err(unsupported(start.to(self.ahead(1).span), "this kind of condition"));
        } else if self.is("timeout") {
            return Err(unsupported(start, "a `timeout` of an action"));
        } else if self.eat("otherwise") {
            Condition::Otherwise
        } else if self.is("]") {
            Condition::Guard(self.node(start, Form::Boolean(true))?)
        } else {
            Condition::Guard(self.expression(BEHAVIOR)?)
        };
        if self.is("frozen") { Err(unsupported(self.span(), "`frozen`")) } else { Ok(condition) }
    }

    /// A value with its unit, as a number of seconds. A property constant has a unit of its own.
    fn behavior_time(&mut self) -> Result<Expression> {
        let (start, value) = (self.span(), self.expression(BEHAVIOR)?);
        if !self.is_word() && matches!(&value.form, Form::Named(reference) if reference.package.is_some()) {
            return Ok(value);
        }
        let unit = self.name("a unit of time, such as `ms`")?;
        let seconds =
            unit.seconds(1.0).ok_or_else(|| Diagnostic::at(unit.span, format!("`{unit}` is no unit of time")))?;
        let operands = Box::new([value, self.node(unit.span, Form::Real(seconds))?]);
        self.node(start, Form::Binary(Operator::Arithmetic(Arithmetic::Multiply), operands))
    }

    fn behavior_block(&mut self) -> Result<Vec<Statement>> {
        self.expect("{")?;
        let statements = self.behavior_actions()?;
        self.expect("}")?;
        if self.is("timeout") { Err(unsupported(self.span(), "a `timeout` of an action")) } else { Ok(statements) }
    }

    /// The actions of a set, between which stands `&`, may run in any order, so they run as written.
    fn behavior_actions(&mut self) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        while !["}", "else", "elsif", "end", "until"].iter().any(|close| self.is(close)) {
            statements.push(self.nested(Self::behavior_action)?);
            if self.eat_any(&[";", "&"]).is_none() {
                break;
            }
        }
        Ok(statements)
    }

    fn behavior_action(&mut self) -> Result<Statement> {
        let start = self.span();
        if self.is("{") {
            return self.behavior_block().map(Statement::Block);
        }
        Ok(match self.eat_any(&["if (", "while (", "for (", "forall (", "computation (", "do"]) {
            Some("if (") => {
                let mut arms = vec![(self.behavior_test()?, self.behavior_actions()?)];
                while self.eat("elsif (") {
                    self.check_branches("if", arms.len())?;
                    arms.push((self.behavior_test()?, self.behavior_actions()?));
                }
                let otherwise = if self.eat("else") { self.behavior_actions()? } else { Vec::new() };
                self.expect("end if")?;
                Statement::If { arms, otherwise }
            }
            Some("while (") => {
                let (condition, body) = (self.behavior_test()?, self.behavior_block()?);
                Statement::Loop { condition, tests_first: true, body, update: Vec::new() }
            }
            Some("do") => {
                let body = self.behavior_actions()?;
                self.expect("until (")?;
                let done = self.behavior_test()?;
                let condition = Expression { span: done.span, ..self.node(start, Form::Not(Box::new(done)))? };
                Statement::Loop { condition, tests_first: false, body, update: Vec::new() }
            }
            Some("computation (") => {
                let least = self.behavior_time()?;
                let most = if self.eat("..") { self.behavior_time()? } else { least.clone() };
                self.expect(")")?;
                if self.is("in binding") {
                    return Err(unsupported(self.span(), "`in binding`"));
                }
                Statement::Compute([least, most])
            }
            Some(_) => self.behavior_for()?,
            None if self.is("*") => return Err(unsupported(start, "locking shared data")),
            None => self.behavior_basic_action()?,
        })
    }

    /// A condition and the bracket after it.
    fn behavior_test(&mut self) -> Result<Expression> {
        let condition = self.expression(BEHAVIOR)?;
        self.expect(")").map(|()| condition)
    }

    /// From the name of the element on. The element has the type of what it runs over.
    fn behavior_for(&mut self) -> Result<Statement> {
        let name = self.name("the name of the element")?;
        if self.eat(":") {
            self.classifier_reference()?;
        }
        self.expect("in")?;
        let called = |text: &str| Name { text: text.to_owned(), span: name.span };
        let ty = |text| LocalType { name: Reference::bare(called(text)), dimensions: 0 };
        let (start, first) = (self.span(), self.expression(BEHAVIOR)?);
        if !self.eat("..") {
            self.expect(")")?;
            return Ok(Statement::Each { ty: ty("var"), name, array: first, body: self.behavior_block()? });
        }
        let (last, end) = (self.expression(BEHAVIOR)?, called("the end"));
        let node = |form| self.node(start, form);
        let [counter, limit] = [&name, &end].map(|name| node(Form::Named(Reference::bare(name.clone()))));
        let (counter, add) = (counter?, Operator::Arithmetic(Arithmetic::Add));
        let condition = node(Form::Binary(Operator::Compare(Comparison::AtMost), Box::new([counter.clone(), limit?])))?;
        let value = node(Form::Binary(add, Box::new([counter.clone(), node(Form::Integer(1))?])))?;
        self.expect(")")?;
        let update = vec![Statement::Assign { target: counter, value, compound: false }];
        Ok(Statement::Block(vec![
            Statement::Declare { ty: ty("long"), name: end, value: Some(last) },
            Statement::Declare { ty: ty("long"), name: name.clone(), value: Some(first) },
            Statement::Loop { condition, tests_first: true, body: self.behavior_block()?, update },
        ]))
    }

    fn behavior_basic_action(&mut self) -> Result<Statement> {
        let subject = self.selection(BEHAVIOR)?;
        let name = || subject.dotted().ok_or_else(|| Diagnostic::at(subject.span, "expected the name of a port"));
        Ok(match self.eat_any(&[":=", "! <", "! >", "!", "?", "> >"]) {
            Some(":=") if self.is("any") => return Err(unsupported(self.span(), "`any`")),
            Some(":=") => {
                let value = self.expression(BEHAVIOR)?;
                match value.dotted().and_then(|it| Some(Name { text: it.text.strip_suffix('?')?.to_owned(), ..it })) {
                    Some(port) => Statement::Receive { port, target: Some(subject) },
                    None => Statement::Assign { target: subject, value, compound: false },
                }
            }
            Some("!") => {
                let mut arguments = Vec::new();
                if self.eat("(") {
                    arguments =
                        if self.is(")") { arguments } else { self.separated(",", |it| it.expression(BEHAVIOR))? };
                    self.expect(")")?;
                }
                Statement::Send { to: name()?, arguments }
            }
            Some("?") => {
                Statement::Receive { port: name()?, target: self.eat("(").then(|| self.behavior_test()).transpose()? }
            }
            Some("> >") => return Err(unsupported(subject.span, "freezing a port with `>>`")),
            Some(_) => return Err(unsupported(subject.span, "locking shared data")),
            None => return Err(self.expected("`:=`, `!` or `?`")),
        })
    }

    /// An operand that is no operation. `p'count`, `p'fresh` and `p?` become names.
    pub(super) fn behavior_value(&mut self) -> Result<Expression> {
        let (start, is_property) = (self.span(), self.eat("#"));
        let value = self.selection(BEHAVIOR)?;
        let text = match (value.dotted(), self.eat_any(&["'", "?", "#"])) {
            (Some(name), None) if is_property && !name.text.contains("::") => {
                return Err(unsupported(self.since(start), "reading a property of the component"));
            }
            (_, None) => return Ok(value),
            (Some(port), Some("'")) => format!("{port}'{}", self.name("`count` or `fresh`")?),
            (Some(port), Some("?")) => format!("{port}?"),
            (_, Some("#")) if self.qualified_name("a property")?.name.is("Enumerators") && self.eat(".") => {
                let enumerator = self.name("an enumerator")?;
                return self.node(start, Form::Text(enumerator.text));
            }
            _ => return Err(unsupported(self.since(start), "reading a property or an attribute of this")),
        };
        self.node(start, Form::Named(Reference::bare(Name { text, span: self.since(start) })))
    }
}
