//! Explains, in DEVS words, why an output rule, a deadline or a guard may not change its model.
//!
//! The borrow checker refuses every change made through `&self`, but its advice is to take `&mut self`. These
//! checks get in first for the common cases.

use crate::spans::check_module;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Error, Expr, ExprIndex, ExprMethodCall, Ident, Path};

/// Methods that take `&mut self` on every collection of the standard library that has them, as do all `*_mut`.
const ON_COLLECTIONS: &str = "append clear dedup drain entry extend fill get_or_insert get_or_insert_default \
    get_or_insert_with insert pop pop_back pop_first pop_front pop_last push push_back push_front push_str remove \
    retain reverse send sort sort_by sort_by_key sort_unstable split_off swap swap_remove take_if truncate";
/// The same, on the kit's statistics.
const ON_STATISTICS: &str = "merge record reset set";

/// Code that may only read the model.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reader {
    Output,
    Deadline,
    Guard,
}

impl Reader {
    fn complaint(self) -> &'static str {
        match self {
            Self::Output => {
                "an output rule cannot change the model: change it in the rule that enters this state, or in the \
                 internal rule that follows"
            }
            Self::Deadline => {
                "a deadline cannot change the model: draw or compute the delay in the transition that enters this \
                 state, and keep it in a field or return `Next::hold(state, delay)`"
            }
            Self::Guard => "a guard cannot change the model: only look here, and make the change in the rule's method",
        }
    }

    /// The trait with which the compiler makes the same complaint.
    fn check(self) -> &'static str {
        match self {
            Self::Output => "OutputReads",
            Self::Deadline => "DeadlineReads",
            Self::Guard => "GuardReads",
        }
    }
}

/// Statements to put before `code`. An error among them keeps the borrow checker from adding its own.
///
/// An assignment to a field is refused, and so is a call of one of `changers`, the model's methods that take
/// `&mut self`. What a method does to a field depends on its type, about which the compiler is asked: a `Cell` has a
/// `take` too, which changes nothing that the borrow checker minds.
pub(crate) fn checks(code: impl ToTokens, reader: Reader, changers: &[Ident], krate: &Path) -> Vec<TokenStream> {
    let Ok(mut code) = syn::parse2(code.into_token_stream()) else { return Vec::new() };
    let mut search = Search::default();
    search.visit_expr_mut(&mut code);
    if search.has_attributes {
        // A statement under `#[cfg]` may name a field that does not exist.
        return Vec::new();
    }
    let own_call = search.calls.iter().find(|call| is_self(&call.receiver) && changers.contains(&call.method));
    if let Some(change) = search.changes.first().cloned().or(own_call.map(ToTokens::to_token_stream)) {
        let error = Error::new_spanned(change, reader.complaint()).into_compile_error();
        return vec![quote!(let _ = #error;)];
    }
    search.calls.iter().flat_map(|call| questions(call, reader, krate)).collect()
}

fn questions(call: &ExprMethodCall, reader: Reader, krate: &Path) -> Vec<TokenStream> {
    let (field, span, called) = (&call.receiver, call.method.span(), call.method.to_string());
    let is_among = |names: &str| names.split_whitespace().any(|name| name == called);
    let check = check_module(krate, span);
    let mut questions = Vec::new();
    if reader != Reader::Guard
        && matches!(&**field, Expr::Field(field) if is_self(&field.base))
        && !is_among("clone eq ne fmt hash serialize")
    {
        questions.push(quote_spanned!(span=> #check::NoDraw::check(#check::Field(&#field).kind());));
    }
    // With other numbers of arguments these are `Read::take` and `str::replace`.
    let is_option_change = matches!((&*called, call.args.len()), ("take", 0) | ("replace", 1));
    let family = if is_option_change || is_among(ON_COLLECTIONS) || called.ends_with("_mut") {
        Some("collection")
    } else {
        is_among(ON_STATISTICS).then_some("statistic")
    };
    if let Some(family) = family.filter(|_| needs_no_locals(field)) {
        let (reads, family) = (Ident::new(reader.check(), span), Ident::new(family, span));
        questions.push(quote_spanned!(span=> if false { #check::#reads::check(#check::Field(&#field).#family()); }));
    }
    questions
}

/// Whether `place` is a part of the model that can be named before the code, where its variables do not exist.
fn needs_no_locals(place: &Expr) -> bool {
    match place {
        Expr::Field(field) => is_self(&field.base) || needs_no_locals(&field.base),
        Expr::Index(ExprIndex { expr, index, .. }) => {
            needs_no_locals(expr) && (matches!(**index, Expr::Lit(_)) || needs_no_locals(index))
        }
        _ => false,
    }
}

#[derive(Default)]
struct Search {
    changes: Vec<TokenStream>,
    calls: Vec<ExprMethodCall>,
    has_attributes: bool,
}

impl VisitMut for Search {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        let changed = match &*expression {
            Expr::Assign(assignment) => Some(&assignment.left),
            Expr::Binary(binary) if assigns(binary.op) => Some(&binary.left),
            Expr::Reference(reference) if reference.mutability.is_some() => Some(&reference.expr),
            _ => None,
        };
        if changed.is_some_and(|place| is_in_model(place)) {
            self.changes.push(expression.to_token_stream());
        }
        if let Expr::MethodCall(call) = &*expression {
            self.calls.push(call.clone());
        }
        visit_mut::visit_expr_mut(self, expression);
    }

    fn visit_attribute_mut(&mut self, _: &mut syn::Attribute) {
        self.has_attributes = true;
    }

    // An item inside the body has a `self` of its own.
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}

fn is_in_model(place: &Expr) -> bool {
    match place {
        Expr::Field(field) => is_self(&field.base) || is_in_model(&field.base),
        Expr::Index(index) => is_in_model(&index.expr),
        _ => false,
    }
}

fn is_self(expression: &Expr) -> bool {
    matches!(expression, Expr::Path(path) if path.path.is_ident("self"))
}

fn assigns(operator: BinOp) -> bool {
    matches!(
        operator,
        BinOp::AddAssign(_)
            | BinOp::SubAssign(_)
            | BinOp::MulAssign(_)
            | BinOp::DivAssign(_)
            | BinOp::RemAssign(_)
            | BinOp::BitXorAssign(_)
            | BinOp::BitAndAssign(_)
            | BinOp::BitOrAssign(_)
            | BinOp::ShlAssign(_)
            | BinOp::ShrAssign(_)
    )
}
