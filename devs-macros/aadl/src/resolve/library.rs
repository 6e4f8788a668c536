//! What an action can use of Java's own library: its types, casts, `Math` and printing.

use super::expression::{Checker, constant};
use super::method::arguments;
use super::position;
use crate::annex::ast::{self, Arithmetic, Form};
use crate::annex::refusal;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::model::{Expression, Kind, Node, TypeId, Value};
use crate::syntax::ast::Name;

const OF_ONE: &[&str] = &[
    "abs",
    "acos",
    "asin",
    "atan",
    "cbrt",
    "ceil",
    "cos",
    "cosh",
    "exp",
    "expm1",
    "floor",
    "log",
    "log10",
    "log1p",
    "rint",
    "round",
    "signum",
    "sin",
    "sinh",
    "sqrt",
    "tan",
    "tanh",
    "toDegrees",
    "toRadians",
];
const OF_TWO: &[&str] = &["atan2", "copySign", "floorDiv", "floorMod", "hypot", "max", "min", "pow"];

pub(super) fn math_constant(name: &Name, span: Span) -> Result<Expression> {
    let index = position(name, "constant of `Math` called", ["PI", "E"].into_iter())?;
    Ok(constant(Value::Real([std::f64::consts::PI, std::f64::consts::E][index]), TypeId::REAL, span))
}

fn function(name: &'static str, arguments: Vec<Expression>, span: Span) -> Expression {
    Expression { ty: arguments[0].ty, node: Node::Function(name, arguments), span }
}

impl Checker<'_, '_> {
    /// Whether this is the name of a class of Java's, and of no variable.
    pub fn is_class(&self, written: &ast::Expression, class: &str) -> bool {
        matches!(&written.form, Form::Named(it) if it.name.text == class && self.variable(&it.name).is_none())
    }

    /// `None` for `var`. An `int` is as wide as the annex's `Integer`.
    pub fn local_type(&mut self, written: &ast::LocalType) -> Result<Option<TypeId>> {
        let name = &written.name.name;
        let mut plain = |kind| self.resolver.types.plain(&format!("`{name}`"), kind);
        let mut ty = match if written.name.package.is_none() { name.text.as_str() } else { "" } {
            "var" => return Ok(None),
            "int" | "long" | "Integer" | "Long" | "intEnt" => TypeId::INTEGER,
            "double" | "Double" | "doubleEnt" => TypeId::REAL,
            "boolean" | "Boolean" | "booleanEnt" => TypeId::BOOLEAN,
            "String" | "stringEnt" => TypeId::TEXT,
            "short" => plain(Kind::Integer { bits: 16, signed: true }),
            "byte" => plain(Kind::Integer { bits: 8, signed: true }),
            "float" => plain(Kind::Real { bits: 32 }),
            "char" => plain(Kind::Character),
            // The framework makes a class of each data type, which Java names without its package.
            _ => self.data_type(&written.name).or_else(|error| {
                let mut all = self.resolver.types.all.iter();
                let is_named = |ty: &crate::model::Type| ty.origin.as_ref().is_some_and(|it| name.is(&it.name));
                all.position(is_named).filter(|_| written.name.package.is_none()).map(TypeId).ok_or(error)
            })?,
        };
        for _ in 0..written.dimensions {
            ty = self.resolver.types.plain("an array", Kind::Array(ty, None));
        }
        Ok(Some(ty))
    }

    /// A cast to an integer drops the fraction, as in Java.
    pub fn cast(&mut self, to: &Name, inner: &ast::Expression, span: Span) -> Result<Expression> {
        let written = ast::LocalType { name: crate::syntax::ast::Reference::bare(to.clone()), dimensions: 0 };
        let ty = self.local_type(&written)?.unwrap_or(TypeId::REAL);
        let mut value = self.expression(inner, Some(ty))?;
        if self.kind(ty).is_integer() && self.kind(value.ty).is_number() && !self.kind(value.ty).is_integer() {
            value = function("trunc", vec![self.resolver.convert(value, TypeId::REAL)?], span);
        }
        self.resolver.convert(Expression { span, ..value }, ty)
    }

    pub fn math(&mut self, method: &Name, given: &[ast::Expression], span: Span) -> Result<Expression> {
        let named = |names: &[&'static str]| names.iter().copied().find(|name| method.is(name));
        if let Some(name) = named(OF_ONE) {
            let [only] = arguments(method, given)?;
            let only = self.number(only)?;
            let is_whole = name == "abs" && self.kind(only.ty).is_integer();
            let only = self.resolver.convert(only, if is_whole { TypeId::INTEGER } else { TypeId::REAL })?;
            let result = function(name, vec![only], span);
            return if name == "round" { self.resolver.convert(result, TypeId::INTEGER) } else { Ok(result) };
        }
        let Some(name) = named(OF_TWO) else {
            let error = refusal(method.span, &format!("the method `Math.{method}`"));
            return Err(match method.is("random") {
                true => error.help("a run must repeat: draw from the seed in a Rust model, and send the number"),
                false => error.suggest(&method.text, OF_ONE.iter().chain(OF_TWO)),
            });
        };
        let [left, right] = arguments(method, given)?;
        let both = [self.number(left)?, self.number(right)?];
        let both = *self.balance(both, !matches!(name, "max" | "min" | "floorDiv" | "floorMod"))?;
        match name {
            "floorDiv" | "floorMod" if both[0].ty == TypeId::REAL => {
                Err(Diagnostic::at(span, format!("`Math.{name}` takes integers")))
            }
            "floorMod" => self.arithmetic(Arithmetic::Modulo, both, span),
            _ => Ok(function(name, both.into(), span)),
        }
    }

    /// What a call prints, if it is `System.out.println(..)` or the like, or `variable.print()`.
    pub fn printed(
        &mut self,
        receiver: &ast::Expression,
        method: &Name,
        given: &[ast::Expression],
    ) -> Result<Option<Vec<Expression>>> {
        let is_stream = matches!(&receiver.form, Form::Field(class, it) if self.is_class(class, "System") && (it.is("out") || it.is("err")));
        let value = match (is_stream, method.key().as_str()) {
            (true, "println") if given.is_empty() => return Ok(Some(Vec::new())),
            (true, "print" | "println") => &arguments::<1>(method, given)?[0],
            (false, "print") => arguments::<0>(method, given).map(|_| receiver)?,
            _ => return Ok(None),
        };
        Ok(Some(vec![self.expression(value, None)?]))
    }
}
