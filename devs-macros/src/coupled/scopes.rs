//! The loops, conditions and bindings around a coupling, and which of them an expression depends on.

use super::ast::Scope;
use crate::tokens::{bare, mentions, name};
use proc_macro2::Ident;
use quote::ToTokens;
use std::collections::BTreeSet;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, Lit, Pat, PatIdent};

impl Scope {
    /// The variables that it binds.
    pub(super) fn variables(&self) -> Vec<Ident> {
        struct Finder(Vec<Ident>);
        impl VisitMut for Finder {
            fn visit_pat_ident_mut(&mut self, pattern: &mut PatIdent) {
                // A capital makes it a constant or a variant.
                if !pattern.ident.to_string().starts_with(char::is_uppercase) {
                    self.0.push(pattern.ident.clone());
                }
                visit_mut::visit_pat_ident_mut(self, pattern);
            }
        }
        let mut finder = Finder(Vec::new());
        if let Self::For(pattern, _) | Self::Let(pattern, _) = self {
            finder.visit_pat_mut(&mut pattern.clone());
        }
        finder.0
    }

    pub(super) fn expr(&self) -> &Expr {
        let (Self::For(_, expr) | Self::If(expr) | Self::Let(_, expr)) = self;
        expr
    }

    pub(super) fn is_loop(&self) -> bool {
        matches!(self, Self::For(..))
    }

    /// Whether it is `for variable in start..end`.
    pub(super) fn is_range_loop(&self) -> bool {
        matches!(self, Self::For(pattern, range) if is_variable(pattern) && matches!(bare(range), Expr::Range(_)))
    }
}

/// Whether `pattern` gives one name to the whole value.
pub(super) fn is_variable(pattern: &Pat) -> bool {
    match pattern {
        Pat::Type(typed) => is_variable(&typed.pat),
        pattern => matches!(pattern, Pat::Ident(PatIdent { by_ref: None, subpat: None, .. })),
    }
}

/// The place of the scope that gives `variable` its meaning inside all of `scopes`.
pub(super) fn binder(scopes: &[Scope], variable: &Ident) -> Option<usize> {
    scopes.iter().rposition(|scope| scope.variables().contains(variable))
}

/// The variables of `scopes` that `expr` names, other than as a closure's own argument.
pub(super) fn variables_in(expr: &Expr, scopes: &[Scope]) -> Vec<Ident> {
    let is_shadowed =
        |variable: &Ident| matches!(bare(expr), Expr::Closure(closure) if mentions(&closure.inputs, variable));
    let mut variables: Vec<_> = scopes.iter().flat_map(Scope::variables).collect();
    variables.retain(|variable| mentions(expr, variable) && !is_shadowed(variable));
    variables
}

/// The places of the scopes whose variables `expr`, which stands inside all of `scopes`, names, directly or through
/// `let`. Those of the `let`s are among them.
pub(super) fn needed_by(expr: &Expr, scopes: &[Scope]) -> BTreeSet<usize> {
    let binders =
        |expr, scopes| variables_in(expr, scopes).into_iter().filter_map(move |variable| binder(scopes, &variable));
    let mut places: BTreeSet<_> = binders(expr, scopes).collect();
    for (place, scope) in scopes.iter().enumerate().rev() {
        if matches!(scope, Scope::Let(..)) && places.contains(&place) {
            places.extend(binders(scope.expr(), &scopes[..place]));
        }
    }
    places
}

/// The places of the loops whose variables `expr` needs.
pub(super) fn loops_of(expr: &Expr, scopes: &[Scope]) -> impl Iterator<Item = usize> {
    needed_by(expr, scopes).into_iter().filter(|&place| scopes[place].is_loop())
}

/// `scopes` without the `let`s that neither another scope nor any of `used` needs. A `let` holds for all couplings
/// below it, and one that does not use it must not pay for it.
pub(super) fn without_idle_lets<'a>(scopes: &[Scope], used: impl Iterator<Item = &'a Expr>) -> Vec<Scope> {
    let is_let = |place: usize| matches!(scopes[place], Scope::Let(..));
    let mut needed: BTreeSet<_> = used.flat_map(|expr| needed_by(expr, scopes)).collect();
    for place in (0..scopes.len()).filter(|&place| !is_let(place)) {
        needed.extend(needed_by(scopes[place].expr(), &scopes[..place]).into_iter().chain([place]));
    }
    needed.into_iter().map(|place| scopes[place].clone()).collect()
}

/// Arithmetic on literals and on names in capitals.
pub(super) fn is_constant(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Lit(literal) => matches!(literal.lit, Lit::Int(_)),
        Expr::Path(path) => path.path.get_ident().is_some_and(|ident| !name(ident).contains(char::is_lowercase)),
        Expr::Binary(binary) => is_constant(&binary.left) && is_constant(&binary.right),
        _ => false,
    }
}

/// Whether `expr` is sure not to panic, so that it needs no condition to guard it: sums and products of constants,
/// variables, fields and their lengths, and ranges of those.
pub(super) fn is_safe(expr: &Expr) -> bool {
    match bare(expr) {
        expr if is_constant(expr) => true,
        Expr::Path(_) => true,
        Expr::Field(field) => is_safe(&field.base),
        Expr::MethodCall(call) => {
            call.method == "len"
                && call.args.is_empty()
                && matches!(&*call.receiver, Expr::Field(_))
                && is_safe(&call.receiver)
        }
        Expr::Binary(binary) => {
            matches!(binary.op, BinOp::Add(_) | BinOp::Mul(_)) && is_safe(&binary.left) && is_safe(&binary.right)
        }
        Expr::Range(range) => range.start.iter().chain(&range.end).all(|end| is_safe(end)),
        _ => false,
    }
}

/// Whether `tokens` name none of the variables of `scopes`.
pub(super) fn is_free_of(tokens: impl ToTokens, scopes: &[Scope]) -> bool {
    !scopes.iter().flat_map(Scope::variables).any(|variable| mentions(&tokens, &variable))
}
