//! Explains, in DEVS words, why an output rule may not change its model.
//!
//! The borrow checker refuses every change made through `&self`, but its advice is to take `&mut self`. These
//! checks get in first for the common cases.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Error, Expr, Path};

use super::block::Method;
use crate::spans::check_module;

/// Refuses an assignment to a field. Only the compiler knows whether a field is a random stream, so for each method
/// called on a field, the body gets a statement that asks it.
pub(super) fn check(method: &mut Method, krate: &Path) {
    let Some(Ok(mut body)) = method.body.as_ref().map(|body| syn::parse2::<syn::Block>(body.to_token_stream())) else {
        return;
    };
    let mut search = Search::default();
    search.visit_block_mut(&mut body);
    if search.has_attributes {
        // A statement under `#[cfg]` may name a field that does not exist.
        return;
    }
    if let Some(change) = search.changes.first() {
        let message = "an output rule cannot change the model: make this change in the internal rule that follows";
        let error = Error::new_spanned(change, message).into_compile_error();
        // In the body, the error keeps the borrow checker from adding its advice.
        method.prepend(&[quote!(let _ = #error;)]);
        return;
    }
    let questions = search.calls.iter().map(|(field, called)| {
        let check = check_module(krate, called.span());
        quote_spanned!(called.span()=> #check::NoDraw::check(#check::Field(&#field).kind());)
    });
    method.prepend(&questions.collect::<Vec<_>>());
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
