//! Lets a guard read the arguments of its rule's method.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::ParseStream;
use syn::visit_mut::{self, VisitMut};
use syn::{Error, Expr, Ident, Pat, PatIdent, Result, parse_quote};

use super::table::{Argument, Kind, Role, Rule};
use crate::tokens::{bare, mentions, text};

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

/// Refuses a guard that reads the message by its port's name, or `cx`, where the method has no such argument.
pub(super) fn check_arguments(rule: &Rule) -> Result<()> {
    let Some(mut guard) = rule.guard.clone() else { return Ok(()) };
    let mut variables = Variables::default();
    variables.note(&guard);
    variables.visit_expr_mut(&mut guard);
    rule.method.arguments.iter().for_each(|argument| variables.visit_pat_mut(&mut argument.pattern.clone()));
    let method = &rule.method.name;
    let taken = |is_context| rule.method.arguments.iter().find(|it| (it.role == Role::Context) == is_context);
    for name in variables.read.iter().filter(|name| !variables.bound.contains(name)) {
        let (what, taken, argument) = if rule.kind.takes_input() && rule.port.as_ref() == Some(name) {
            ("message", taken(false), format!("`{name}`, of the port's type,"))
        } else if name == "cx" && rule.kind != Kind::Deadlocked {
            ("context", taken(true), "`cx: Context<Self>`".to_owned())
        } else {
            continue;
        };
        let advice = match taken {
            Some(taken) => format!("`{method}` takes it as `{}`, so use one name in both", text(&taken.pattern)),
            None => format!("add the argument {argument} to `{method}`"),
        };
        return Err(Error::new(
            name.span(),
            format!("a guard can read the {what} only if the method takes it: {advice}"),
        ));
    }
    Ok(())
}

/// The names in a guard that can only be variables, and those that patterns bind. A name that is called or passed on
/// may be a function's, and one in upper case a constant's.
#[derive(Default)]
struct Variables {
    read: Vec<Ident>,
    bound: Vec<Ident>,
}

impl Variables {
    fn note(&mut self, operand: &Expr) {
        if let Expr::Path(path) = bare(operand) {
            let name = path.path.get_ident().filter(|name| name.to_string().starts_with(char::is_lowercase));
            self.read.extend(name.cloned());
        }
    }
}

impl VisitMut for Variables {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        match &*expression {
            Expr::Field(field) => self.note(&field.base),
            Expr::MethodCall(call) => self.note(&call.receiver),
            Expr::Index(index) => self.note(&index.expr),
            Expr::Unary(unary) => self.note(&unary.expr),
            Expr::Binary(binary) => [&binary.left, &binary.right].into_iter().for_each(|side| self.note(side)),
            Expr::Macro(call) if call.mac.path.is_ident("matches") => {
                let tested = |input: ParseStream| Ok((input.parse::<Expr>()?, input.parse::<TokenStream>()?));
                if let Ok((mut tested, _)) = call.mac.parse_body_with(tested) {
                    self.note(&tested);
                    self.visit_expr_mut(&mut tested);
                }
            }
            _ => {}
        }
        visit_mut::visit_expr_mut(self, expression);
    }

    fn visit_pat_ident_mut(&mut self, pattern: &mut PatIdent) {
        self.bound.push(pattern.ident.clone());
        visit_mut::visit_pat_ident_mut(self, pattern);
    }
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
