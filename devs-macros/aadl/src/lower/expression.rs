//! Writes expressions and statements. What can fail leaves its function with `Err(&'static str)`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Lowering;
use super::data::primitive;
use crate::annex::ast::{Arithmetic, Comparison, Logic};
use crate::model::{Expression, Kind, Node, Place, Statement, TypeId, Value};

/// Where the code stands.
pub(super) struct Body<'l, 'a> {
    pub lowering: &'l Lowering<'a>,
    pub variables: &'l [Ident],
    /// A coupling cannot fail, so there a number that does not fit becomes the nearest that does.
    pub saturates: bool,
}

impl Body<'_, '_> {
    pub fn statements(&self, statements: &[Statement]) -> TokenStream {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn statement(&self, statement: &Statement) -> TokenStream {
        match statement {
            Statement::Assign(place, value) => {
                let (place, value) = (self.place(place), self.expression(value));
                quote!(#place = #value;)
            }
            Statement::If { arms, otherwise } => {
                let conditions = arms.iter().map(|(condition, _)| self.expression(condition));
                let bodies = arms.iter().map(|(_, body)| self.statements(body));
                let otherwise = (!otherwise.is_empty()).then(|| self.statements(otherwise)).into_iter();
                quote!(#(if #conditions { #bodies })else* #(else { #otherwise })*)
            }
        }
    }

    fn place(&self, place: &Place) -> TokenStream {
        let variable = &self.variables[place.variable];
        let fields = place.fields.iter().map(|&(owner, field)| &self.lowering.names.parts[owner.0][field]);
        quote!(self.#variable #(.#fields)*)
    }

    pub fn expression(&self, expression: &Expression) -> TokenStream {
        match &expression.node {
            Node::Constant(value) => self.lowering.value(value, expression.ty),
            Node::Place(place) => {
                let place = self.place(place);
                if self.lowering.types.is_copy(expression.ty) { place } else { quote!(#place.clone()) }
            }
            Node::Message => quote!(message),
            Node::Field(owner, field) => {
                let field = &self.lowering.names.parts[self.lowering.types.base(owner.ty).0][*field];
                let owner = self.operand(owner);
                quote!(#owner.#field)
            }
            Node::Compound(parts) => self.lowering.compound(expression.ty, parts, |part, _| self.expression(part)),
            Node::Convert(inner) => self.conversion(inner, expression.ty),
            Node::Not(inner) => {
                let inner = self.operand(inner);
                quote!(!#inner)
            }
            Node::Logic(logic, operands) => self.infix(
                operands,
                match logic {
                    Logic::And => quote!(&&),
                    Logic::Or => quote!(||),
                    Logic::Xor => quote!(^),
                },
            ),
            Node::Compare(comparison, operands) => self.infix(
                operands,
                match comparison {
                    Comparison::Equal => quote!(==),
                    Comparison::Unequal => quote!(!=),
                    Comparison::Less => quote!(<),
                    Comparison::AtMost => quote!(<=),
                    Comparison::Greater => quote!(>),
                    Comparison::AtLeast => quote!(>=),
                },
            ),
            Node::Arithmetic(operator, operands) if self.lowering.types.kind(expression.ty).is_integer() => {
                self.integer_arithmetic(*operator, operands, expression)
            }
            Node::Arithmetic(operator, operands) => self.real_arithmetic(*operator, operands),
            Node::Within(inner, low, high) => {
                let [low, high] = [low, high].map(|end| self.lowering.value(end, inner.ty));
                let inner = self.operand(inner);
                quote!((#low..=#high).contains(&#inner))
            }
        }
    }

    /// An expression beside an operator, which only borrows it.
    fn operand(&self, expression: &Expression) -> TokenStream {
        let is_simple = match &expression.node {
            Node::Place(place) => return self.place(place),
            Node::Constant(Value::Text(text)) => return quote!(*#text),
            Node::Constant(value) => !matches!(value, Value::Compound(_)),
            Node::Message | Node::Not(_) | Node::Within(..) => true,
            Node::Convert(inner) => {
                let [from, to] = [inner.ty, expression.ty].map(|ty| self.lowering.types.kind(ty));
                from.is_range() && primitive(from) == primitive(to)
            }
            _ => false,
        };
        let tokens = self.expression(expression);
        if is_simple { tokens } else { quote!((#tokens)) }
    }

    fn infix(&self, [left, right]: &[Expression; 2], operator: TokenStream) -> TokenStream {
        let (left, right) = (self.operand(left), self.operand(right));
        quote!(#left #operator #right)
    }

    /// The cause that the run's error gives.
    fn failure(&self, what: &str, expression: &Expression) -> String {
        const SHOWN: usize = 60;
        let words: Vec<_> = self.lowering.sources.slice(expression.span).split_whitespace().collect();
        let text = words.join(" ");
        let text = if text.chars().count() > SHOWN { text.chars().take(SHOWN).chain(['…']).collect() } else { text };
        format!("{} {what}, at {}", super::code(&text), self.lowering.sources.site(expression.span))
    }

    fn integer_arithmetic(&self, operator: Arithmetic, operands: &[Expression; 2], whole: &Expression) -> TokenStream {
        let [left, right] = operands.each_ref().map(|operand| self.expression(operand));
        let (overflow, by_zero) = (self.failure("overflows", whole), self.failure("divides by zero", whole));
        let method = match operator {
            Arithmetic::Add => quote!(checked_add),
            Arithmetic::Subtract => quote!(checked_sub),
            Arithmetic::Multiply => quote!(checked_mul),
            Arithmetic::Power => {
                let right = self.operand(&operands[1]);
                return quote!(i64::checked_pow(#left, #right as u32).ok_or(#overflow)?);
            }
            Arithmetic::Divide | Arithmetic::Remainder | Arithmetic::Modulo => {
                let result = match operator {
                    Arithmetic::Divide => quote!(left.checked_div(right).ok_or(#overflow)?),
                    Arithmetic::Remainder => quote!(left.wrapping_rem(right)),
                    _ => floored(quote!(left.wrapping_rem(right)), quote!(0)),
                };
                return quote!({
                    let (left, right): (i64, i64) = (#left, #right);
                    if right == 0 {
                        return ::core::result::Result::Err(#by_zero);
                    }
                    #result
                });
            }
        };
        quote!(i64::#method(#left, #right).ok_or(#overflow)?)
    }

    fn real_arithmetic(&self, operator: Arithmetic, operands: &[Expression; 2]) -> TokenStream {
        let both = || operands.iter().map(|operand| self.expression(operand));
        self.infix(
            operands,
            match operator {
                Arithmetic::Add => quote!(+),
                Arithmetic::Subtract => quote!(-),
                Arithmetic::Multiply => quote!(*),
                Arithmetic::Divide => quote!(/),
                Arithmetic::Remainder => quote!(%),
                Arithmetic::Power => {
                    let both = both();
                    return quote!(f64::powf(#(#both),*));
                }
                Arithmetic::Modulo => {
                    let (both, result) = (both(), floored(quote!(left % right), quote!(0.0)));
                    return quote!({ let (left, right): (f64, f64) = (#(#both),*); #result });
                }
            },
        )
    }

    fn conversion(&self, inner: &Expression, to: TypeId) -> TokenStream {
        let types = self.lowering.types;
        let (source, target) = (types.kind(inner.ty), types.kind(to));
        let (from, into) = (primitive(source), primitive(target));
        let operand = self.operand(inner);
        let plain = if source.is_range() { quote!(#operand.get()) } else { operand };
        let does_not_fit = self.failure(&format!("does not fit in {}", types.name(to)), inner);
        let number = match target.capacity() {
            _ if *target == Kind::Event => return quote!({ _ = #plain; }),
            _ if matches!(target, Kind::Struct(_)) => {
                let empty = self.lowering.value(&Value::Compound(Vec::new()), to);
                return quote!({ _ = #plain; #empty });
            }
            _ if *target == Kind::Text => return quote!(::std::string::String::from(#plain.name())),
            _ if from == into => plain,
            Some((low, high)) if source.is_integer() && target.is_narrower_than(source) => {
                let [low, high] = [low, high].map(Literal::i128_unsuffixed);
                match self.saturates {
                    true => quote!(i128::from(#plain).clamp(#low, #high) as #into),
                    false => {
                        quote!(<#into as ::core::convert::TryFrom<#from>>::try_from(#plain).map_err(|_| #does_not_fit)?)
                    }
                }
            }
            Some(_) if !source.is_integer() && self.saturates => quote!(#from::round(#plain) as #into),
            Some((low, high)) if !source.is_integer() => {
                let [low, beyond] = [low, high + 1].map(|end| Literal::f64_unsuffixed(end as f64));
                quote!({
                    let whole = #from::round(#plain);
                    if !(#low..#beyond).contains(&whole) {
                        return ::core::result::Result::Err(#does_not_fit);
                    }
                    whole as #into
                })
            }
            _ => quote!(#plain as #into),
        };
        self.lowering.wrap(number, to)
    }
}

/// Turns a remainder with the sign of the dividend into one with the sign of the divisor, `right`.
fn floored(remainder: TokenStream, zero: TokenStream) -> TokenStream {
    quote! {
        let rest = #remainder;
        if rest != #zero && (rest < #zero) != (right < #zero) { rest + right } else { rest }
    }
}
