//! Explains, in DEVS words, why an output rule or a deadline may not change its model.
//!
//! The borrow checker refuses every change made through `&self`, but its advice is to take `&mut self`. These
//! checks get in first for the common cases.

use crate::spans::check_module;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Error, Expr, Path};

/// Statements to put before `code`. An error among them keeps the borrow checker from adding its own.
///
/// An assignment to a field is refused with `complaint`. Only the compiler knows whether a field is a random stream,
/// so it is asked about each field on which a method is called.
pub(crate) fn checks(code: impl ToTokens, complaint: &str, krate: &Path) -> Vec<TokenStream> {
    let Ok(mut code) = syn::parse2(code.into_token_stream()) else { return Vec::new() };
    let mut search = Search::default();
    search.visit_expr_mut(&mut code);
    if search.has_attributes {
        // A statement under `#[cfg]` may name a field that does not exist.
        return Vec::new();
    }
    if let Some(change) = search.changes.first() {
        let error = Error::new_spanned(change, complaint).into_compile_error();
        return vec![quote!(let _ = #error;)];
    }
    let questions = search.calls.iter().map(|(field, called)| {
        let check = check_module(krate, called.span());
        quote_spanned!(called.span()=> #check::NoDraw::check(#check::Field(&#field).kind());)
    });
    questions.collect()
}

#[derive(Default)]
struct Search {
    changes: Vec<TokenStream>,
    calls: Vec<(Expr, syn::Ident)>,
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
        if let Expr::MethodCall(call) = &*expression
            && matches!(&*call.receiver, Expr::Field(field) if is_self(&field.base))
            && !["clone", "eq", "ne", "fmt", "hash", "serialize"].iter().any(|harmless| call.method == harmless)
        {
            self.calls.push(((*call.receiver).clone(), call.method.clone()));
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
