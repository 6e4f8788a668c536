//! Lets a guard read the arguments of its rule's method.

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Ident, Pat, PatIdent, parse_quote};

use super::table::{Argument, Rule};
use crate::tokens::mentions;

/// The argument's pattern, cut down to the names that the guard reads; `None` if it reads none.
pub(super) fn pattern(rule: &Rule, argument: &Argument) -> Option<Pat> {
    let (pattern, read) = narrow(rule, argument);
    (!read.is_empty()).then_some(pattern)
}

/// Statements for the method's body, so that an argument that only the guard reads is not reported as unused.
pub(super) fn mark_used(rule: &Rule) -> Vec<TokenStream> {
    let read = rule.method.arguments.iter().flat_map(|argument| narrow(rule, argument).1);
    read.map(|name| quote!(let _ = &#name;)).collect()
}

fn narrow(rule: &Rule, argument: &Argument) -> (Pat, Vec<Ident>) {
    let mut narrowing = Narrowing { guard: &rule.guard, read: Vec::new() };
    let mut pattern = argument.pattern.clone();
    narrowing.visit_pat_mut(&mut pattern);
    (pattern, narrowing.read)
}

struct Narrowing<'a> {
    guard: &'a Option<Expr>,
    read: Vec<Ident>,
}

impl VisitMut for Narrowing<'_> {
    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        match pattern {
            Pat::Ident(PatIdent { ident, by_ref, mutability, .. }) if mentions(self.guard, ident) => {
                self.read.push(ident.clone());
                (*by_ref, *mutability) = (None, None);
            }
            Pat::Ident(PatIdent { subpat: None, .. }) => *pattern = parse_quote!(_),
            _ => {}
        }
        visit_mut::visit_pat_mut(self, pattern);
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        self.visit_pat_mut(&mut field.pat);
        if matches!(*field.pat, Pat::Wild(_)) {
            field.colon_token.get_or_insert_default();
        }
    }
}
