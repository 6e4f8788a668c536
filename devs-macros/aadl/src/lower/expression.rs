//! Writes expressions. What can fail leaves its function with `Err(&'static str)`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Lowering;
use super::data::primitive;
use crate::annex::ast::{Arithmetic, Comparison, Logic};
use crate::diagnostic::Span;
use crate::model::{Expression, Kind, Node, TypeId, Value};

/// Where the code stands.
#[derive(Clone, Copy)]
pub(super) struct Body<'l, 'a> {
    pub lowering: &'l Lowering<'a>,
    /// The fields of the model. The last holds the lines of one that prints, or the orders of a script.
    pub variables: &'l [Ident],
    /// Whether the deadline has come. `sigma` is then what it was on the last transition, as in DEVS-Suite.
    pub is_due: bool,
    /// A coupling cannot fail, so there a number that does not fit becomes the nearest that does.
    pub saturates: bool,
}

impl Body<'_, '_> {
    pub fn expression(&self, expression: &Expression) -> TokenStream {
        match &expression.node {
            Node::Constant(value) => self.lowering.value(value, expression.ty),
            Node::Place(place) => {
                let place = self.place(place);
                if self.lowering.types.is_copy(expression.ty) { place } else { quote!(#place.clone()) }
            }
            Node::Message => quote!(message),
            Node::Elapsed | Node::Sigma => {
                let is_past = self.is_due || matches!(expression.node, Node::Elapsed);
                let (krate, time) =
                    (&self.lowering.options.krate, if is_past { quote!(elapsed) } else { quote!(remaining) });
                quote!(#krate::Time::as_secs_f64(cx.#time()))
            }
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
            Node::Within(parts) => {
                let [inner, low, high] = parts.each_ref().map(|part| self.operand(part));
                quote!((#low..=#high).contains(&#inner))
            }
            Node::Choice(parts) => {
                let [condition, then, otherwise] = parts.each_ref().map(|part| self.expression(part));
                let ty = self.lowering.ty(expression.ty);
                quote!(::core::convert::identity::<#ty>(if #condition { #then } else { #otherwise }))
            }
            Node::Function(name, arguments) => self.function(name, arguments, expression),
            Node::Length(inner) => match (self.operand(inner), self.lowering.types.kind(inner.ty)) {
                (text, Kind::Text) => quote!(str::encode_utf16(&#text).count() as i64),
                (array, _) => quote!(#array.len() as i64),
            },
            Node::Join(parts) => {
                let (forms, parts): (String, Vec<_>) = parts.iter().map(|part| self.shown(part)).unzip();
                quote!(::std::format!(#forms, #(#parts),*))
            }
        }
    }

    /// A format, and the argument for it.
    fn shown(&self, part: &Expression) -> (&'static str, TokenStream) {
        let (kind, operand) = (self.lowering.types.kind(part.ty), self.operand(part));
        let is_plain = kind.is_integer() || matches!(kind, Kind::Text | Kind::Character | Kind::Enumeration(_));
        (if is_plain && !kind.is_range() { "{}" } else { "{:?}" }, quote!(&#operand))
    }

    fn function(&self, name: &str, arguments: &[Expression], whole: &Expression) -> TokenStream {
        let number = primitive(self.lowering.types.kind(whole.ty));
        let arguments: Vec<_> = arguments.iter().map(|argument| self.expression(argument)).collect();
        let names = [quote!(a), quote!(b)].into_iter().take(arguments.len());
        let overflow = self.failure("overflows", whole.span);
        // These differ from Rust's functions of the same name.
        let result = match (name, whole.ty == TypeId::INTEGER) {
            ("abs", true) => quote!(a.checked_abs().ok_or(#overflow)?),
            ("floorDiv", _) => {
                let fault = self.failure("divides by zero or overflows", whole.span);
                quote!(a.checked_div(b).ok_or(#fault)? - i64::from(a % b != 0 && (a < 0) != (b < 0)))
            }
            ("round", _) => quote!(if a - a.floor() < 0.5 { a.floor() } else { a.ceil() }),
            ("signum", _) => quote!(if a == 0.0 { a } else { a.signum() }),
            ("min" | "max", false) => {
                let method = format_ident!("{name}");
                quote!(if a.is_nan() || b.is_nan() { f64::NAN } else { a.#method(b) })
            }
            _ => {
                let renamed = [
                    ("copySign", "copysign"),
                    ("expm1", "exp_m1"),
                    ("log", "ln"),
                    ("log1p", "ln_1p"),
                    ("pow", "powf"),
                    ("rint", "round_ties_even"),
                    ("toDegrees", "to_degrees"),
                    ("toRadians", "to_radians"),
                ];
                let method = renamed.iter().find(|(java, _)| *java == name).map_or(name, |(_, rust)| rust);
                let method = format_ident!("{method}");
                return quote!(#number::#method(#(#arguments),*));
            }
        };
        let length = arguments.len();
        quote!({ let [#(#names),*]: [#number; #length] = [#(#arguments),*]; #result })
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
    pub fn failure(&self, what: &str, span: Span) -> String {
        const SHOWN: usize = 60;
        let words: Vec<_> = self.lowering.sources.slice(span).split_whitespace().collect();
        let text = words.join(" ");
        let text = if text.chars().count() > SHOWN { text.chars().take(SHOWN).chain(['…']).collect() } else { text };
        format!("{} {what}, at {}", super::code(&text), self.lowering.sources.site(span))
    }

    fn integer_arithmetic(&self, operator: Arithmetic, operands: &[Expression; 2], whole: &Expression) -> TokenStream {
        let [left, right] = operands.each_ref().map(|operand| self.expression(operand));
        let (overflow, by_zero) = (self.failure("overflows", whole.span), self.failure("divides by zero", whole.span));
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

    /// The checker has allowed this conversion. Where a value may not fit, the code saturates if this body does, and
    /// otherwise returns an error from the function that it stands in.
    fn conversion(&self, inner: &Expression, to: TypeId) -> TokenStream {
        let types = self.lowering.types;
        let (source, target) = (types.kind(inner.ty), types.kind(to));
        let (from, into) = (primitive(source), primitive(target));
        let operand = self.operand(inner);
        let plain = if source.is_range() { quote!(#operand.get()) } else { operand };
        let does_not_fit = self.failure(&format!("does not fit in {}", types.name(to)), inner.span);
        let number = match target.capacity() {
            _ if *target == Kind::Event => return quote!({ _ = #plain; }),
            _ if matches!(target, Kind::Struct(_)) => {
                let empty = self.lowering.value(&Value::Compound(Vec::new()), to);
                return quote!({ _ = #plain; #empty });
            }
            _ if matches!(target, Kind::Enumeration(_)) => {
                let (ty, variants) = (self.lowering.ty(to), &self.lowering.names.parts[types.base(to).0]);
                let all = quote!([#(<#ty>::#variants),*]);
                return quote!({
                    let name: &str = &#plain;
                    *#all.iter().find(|it| it.name().eq_ignore_ascii_case(name)).ok_or(#does_not_fit)?
                });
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
