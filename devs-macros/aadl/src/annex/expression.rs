//! Parses expressions, by precedence climbing over a table for each language.

use super::ast::{Arithmetic, Comparison, Expression, Form, Logic, Operator};
use super::java;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::syntax::ast::{Name, Reference};
use crate::syntax::cursor::Cursor;
use crate::syntax::lexer::{Dialect, Kind};

/// An operator as written, and how tightly it binds.
type Entry = (&'static str, u8, Operator);

const RELATION: u8 = 4;
const TIGHTEST: u8 = 8;

const SHARED: &[Entry] = &[
    ("||", 1, Operator::Logic(Logic::Or)),
    ("&&", 2, Operator::Logic(Logic::And)),
    ("==", 3, Operator::Compare(Comparison::Equal)),
    ("!=", 3, Operator::Compare(Comparison::Unequal)),
    ("<", RELATION, Operator::Compare(Comparison::Less)),
    ("<=", RELATION, Operator::Compare(Comparison::AtMost)),
    (">", RELATION, Operator::Compare(Comparison::Greater)),
    (">=", RELATION, Operator::Compare(Comparison::AtLeast)),
    ("+", 5, Operator::Arithmetic(Arithmetic::Add)),
    ("-", 5, Operator::Arithmetic(Arithmetic::Subtract)),
    ("*", 6, Operator::Arithmetic(Arithmetic::Multiply)),
    ("/", 6, Operator::Arithmetic(Arithmetic::Divide)),
    ("%", 6, Operator::Arithmetic(Arithmetic::Remainder)),
];

const ANNEX_ONLY: &[Entry] = &[
    ("or", 1, Operator::Logic(Logic::Or)),
    ("xor", 1, Operator::Logic(Logic::Xor)),
    ("and", 2, Operator::Logic(Logic::And)),
    ("=", 3, Operator::Compare(Comparison::Equal)),
    ("<>", 3, Operator::Compare(Comparison::Unequal)),
    ("mod", 6, Operator::Arithmetic(Arithmetic::Modulo)),
    ("^", 7, Operator::Arithmetic(Arithmetic::Power)),
];

/// The standard gives its logical operators one precedence, where readers expect two.
const BEHAVIOR_ONLY: &[Entry] = &[
    ("or", 1, Operator::Logic(Logic::Or)),
    ("xor", 1, Operator::Logic(Logic::Xor)),
    ("and", 1, Operator::Logic(Logic::And)),
    ("=", 3, Operator::Compare(Comparison::Equal)),
    ("<>", 3, Operator::Compare(Comparison::Unequal)),
    ("mod", 6, Operator::Arithmetic(Arithmetic::Modulo)),
    ("rem", 6, Operator::Arithmetic(Arithmetic::Remainder)),
    ("**", 7, Operator::Arithmetic(Arithmetic::Power)),
];

impl Cursor {
    pub(super) fn expression(&mut self, dialect: Dialect) -> Result<Expression> {
        let (start, first) = (self.span(), self.operation(dialect, 0)?);
        if dialect != Dialect::Java || !self.eat("?") {
            return Ok(first);
        }
        let then = self.nested(|cursor| cursor.expression(dialect))?;
        self.expect(":")?;
        let otherwise = self.nested(|cursor| cursor.expression(dialect))?;
        self.node(start, Form::Choice(Box::new([first, then, otherwise])))
    }

    /// Makes the node that began at `start` and has just ended.
    pub(super) fn node(&self, start: Span, form: Form) -> Result<Expression> {
        let tallest = |items: &[Expression]| items.iter().map(|item| item.height).max().unwrap_or(0);
        let height = 1 + match &form {
            Form::Compound(items) => tallest(items),
            Form::Binary(_, operands) | Form::Index(operands) => tallest(&operands[..]),
            Form::Choice(parts) => tallest(&parts[..]),
            Form::Call(receiver, _, arguments) => receiver.height.max(tallest(arguments)),
            Form::Field(inner, _) | Form::Cast(_, inner) | Form::Not(inner) | Form::Negate(inner) => inner.height,
            _ => 0,
        };
        self.check_depth(height)?;
        Ok(Expression { form, span: self.since(start), height })
    }

    /// An expression whose operators all bind at least as tightly as `least`.
    fn operation(&mut self, dialect: Dialect, least: u8) -> Result<Expression> {
        let start = self.span();
        let mut left = self.nested(|cursor| cursor.operand(dialect))?;
        let extra = match dialect {
            Dialect::Annex => ANNEX_ONLY,
            Dialect::Behavior => BEHAVIOR_ONLY,
            _ => &[],
        };
        let mut is_after_or = false;
        while let Some(&(_, power, operator)) =
            SHARED.iter().chain(extra).find(|&&(text, power, _)| power >= least && self.is(text))
        {
            // The Behavior Annex reads `a or b and c` from left to right, which few authors expect.
            if dialect == Dialect::Behavior && is_after_or && self.is("and") {
                return Err(Diagnostic::at(self.span(), "write brackets to say which logical operator goes first"));
            }
            is_after_or |= power == 1 && !self.is("and");
            self.advance();
            let groups_right = operator == Operator::Arithmetic(Arithmetic::Power);
            let right = self.nested(|cursor| cursor.operation(dialect, power + u8::from(!groups_right)))?;
            left = self.node(start, Form::Binary(operator, Box::new([left, right])))?;
        }
        if dialect == Dialect::Java {
            java::refuse_operator(self)?;
        }
        Ok(left)
    }

    fn operand(&mut self, dialect: Dialect) -> Result<Expression> {
        let start = self.span();
        if dialect == Dialect::Java {
            java::refuse_operand(self)?;
        }
        // The annex's `not` takes a whole relation, and its sign belongs to the term: `-a ^ 2` is `(-a) ^ 2`.
        let form = if dialect == Dialect::Annex && self.eat("not") {
            Form::Not(Box::new(self.operation(dialect, 3)?))
        } else if dialect == Dialect::Java && java::is_cast(self) {
            self.advance();
            let ty = self.name("a type")?;
            self.advance();
            Form::Cast(ty, Box::new(self.operation(dialect, TIGHTEST)?))
        } else if dialect == Dialect::Behavior {
            return self.behavior_operand();
        } else if self.eat("!") {
            Form::Not(Box::new(self.operation(dialect, TIGHTEST)?))
        } else if self.eat("-") {
            Form::Negate(Box::new(self.operation(dialect, TIGHTEST)?))
        } else if self.eat("+") {
            return self.operation(dialect, TIGHTEST);
        } else {
            return self.selection(dialect);
        };
        self.node(start, form)
    }

    /// In the Behavior Annex `not` takes only a value, and a sign a whole term: `-a mod 2` is `-(a mod 2)`.
    fn behavior_operand(&mut self) -> Result<Expression> {
        let start = self.span();
        let form = match self.eat_any(&["not", "abs", "-", "+"]) {
            Some("not") => Form::Not(Box::new(self.operation(Dialect::Behavior, TIGHTEST)?)),
            Some("abs") => {
                let [class, method] = ["Math", "abs"].map(|text| Name { text: text.to_owned(), span: start });
                let class = Box::new(self.node(start, Form::Named(Reference::bare(class)))?);
                Form::Call(class, method, vec![self.operation(Dialect::Behavior, TIGHTEST)?])
            }
            // After an operator a sign is the value's own, so that `a / -b * c` goes from the left.
            Some("-") if ["*", "/", "mod", "rem", "**"].iter().any(|it| self.is_behind(2, it)) => {
                Form::Negate(Box::new(self.operation(Dialect::Behavior, TIGHTEST)?))
            }
            Some("-") => Form::Negate(Box::new(self.operation(Dialect::Behavior, 6)?)),
            Some(_) => return self.operation(Dialect::Behavior, TIGHTEST),
            None => return self.behavior_value(),
        };
        self.node(start, form)
    }

    /// A primary, then any fields, indexes and method calls.
    pub(super) fn selection(&mut self, dialect: Dialect) -> Result<Expression> {
        let start = self.span();
        let mut selected = self.primary(dialect)?;
        while let Some(opening) = self.eat_any(&[".", "["]) {
            if opening == "[" {
                let index = self.expression(dialect)?;
                self.expect("]")?;
                selected = self.node(start, Form::Index(Box::new([selected, index])))?;
                continue;
            }
            let name = self.name("the name of a field or a method")?;
            let form = if self.eat("(") {
                let arguments = if self.is(")") { Vec::new() } else { self.list(dialect)? };
                self.expect(")")?;
                Form::Call(Box::new(selected), name, arguments)
            } else {
                Form::Field(Box::new(selected), name)
            };
            selected = self.node(start, form)?;
        }
        Ok(selected)
    }

    fn list(&mut self, dialect: Dialect) -> Result<Vec<Expression>> {
        self.separated(",", |cursor| cursor.expression(dialect))
    }

    fn primary(&mut self, dialect: Dialect) -> Result<Expression> {
        let start = self.span();
        let form = match self.kind().clone() {
            Kind::Integer(value) => Form::Integer(value),
            Kind::Real(value) => Form::Real(value),
            Kind::Text(text) => Form::Text(text),
            Kind::Word(_) if self.is("true") || self.is("false") => Form::Boolean(self.is("true")),
            Kind::Word(_) => {
                let reference = self.qualified_name("a name")?;
                if dialect == Dialect::Java && self.is("(") {
                    return Err(java::refusal(reference.span(), &format!("the function `{reference}`")));
                }
                return self.node(start, Form::Named(reference));
            }
            Kind::Symbol("(") => return self.bracketed(dialect, ")"),
            Kind::Symbol("[") if dialect == Dialect::Annex => return self.bracketed(dialect, "]"),
            _ => return Err(self.expected("a value")),
        };
        self.advance();
        self.node(start, form)
    }

    fn bracketed(&mut self, dialect: Dialect, close: &str) -> Result<Expression> {
        let start = self.advance();
        let mut items = if dialect == Dialect::Annex { self.list(dialect)? } else { vec![self.expression(dialect)?] };
        self.expect(close)?;
        if items.len() == 1 { Ok(items.remove(0)) } else { self.node(start, Form::Compound(items)) }
    }
}
