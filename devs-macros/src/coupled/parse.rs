//! Parses the input of `coupled!`.

use super::ast::{Coupled, Coupling, Delay, Endpoint, Field, Role, Scope, Transfer};
use super::conditions::Conditions;
use super::scopes::without_idle_lets;
use crate::interface::{Interface, parse_list, unknown_key};
use crate::names::nearest;
use proc_macro2::{Span, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::visit_mut::{self, VisitMut};
use syn::{
    Attribute, Error, Expr, Ident, ItemStruct, Pat, Result, Token, Type, Visibility, braced, bracketed, parenthesized,
    parse_quote, token,
};

const EXAMPLE: &str = "`source.port -> destination.port;`";
const ONE_DELAY: &str = "a coupling has one delay; add the two up";
const METHODS: [&str; 7] = ["map", "filter", "filter_map", "flat_map", "after", "after_with", "capacity"];

/// The struct with which the input starts.
pub(super) fn item(input: ParseStream<'_>) -> Result<ItemStruct> {
    let ahead = input.fork();
    let _ = (Attribute::parse_outer(&ahead)?, ahead.parse::<Visibility>()?);
    if !ahead.peek(Token![struct]) {
        let message = "`coupled!` starts with a struct of components, as in `struct Shop { door: Door }`";
        return Err(Error::new(ahead.span(), message));
    }
    input.parse()
}

impl Coupled {
    /// A model with the fields of `item`, which loses our attributes.
    pub(super) fn new(item: &mut ItemStruct, conditions: &mut Conditions) -> Result<Self> {
        let roles: Vec<_> = item.fields.iter_mut().map(take_role).collect();
        let (model, (_, arguments, _)) = (&item.ident, item.generics.split_for_impl());
        let mut own_type = OwnType(syn::parse2(hygienic!(#model #arguments))?);
        let (mut fields, mut left_out, mut lookahead) = (Vec::new(), Vec::new(), None);
        for (field, role) in item.fields.iter().zip(roles) {
            let unnamed = || Error::new_spanned(&field.ty, "a component needs a name: `struct Shop { door: Door }`");
            let (name, (role, declared), mut ty) = (field.ident.clone().ok_or_else(unnamed)?, role?, field.ty.clone());
            own_type.visit_type_mut(&mut ty);
            if conditions.hold(&field.attrs) {
                fields.push(Field { visibility: field.vis.clone(), name, ty, role });
                lookahead = lookahead.or(declared);
            } else {
                left_out.push(name);
            }
        }
        let (interface, changes, couplings) = (Interface::default(), Vec::new(), Vec::new());
        Ok(Self {
            item: item.clone(),
            fields,
            left_out,
            interface,
            changes,
            select: None,
            lookahead,
            couplings,
            is_one_of: false,
        })
    }

    /// Reads the keys and couplings after the struct.
    pub(super) fn parse_body(&mut self, input: ParseStream<'_>, conditions: &mut Conditions) -> Result<()> {
        let mut scopes = Vec::new();
        while !input.is_empty() {
            let is_statement =
                input.peek(Token![for]) || input.peek(Token![if]) || input.peek(Token![let]) || input.peek(Token![#]);
            if !is_statement && (input.peek2(token::Paren) || input.peek2(Token![=])) {
                self.parse_key(input)?;
            } else {
                self.couplings.extend(statement(input, &mut scopes, conditions)?);
            }
        }
        Ok(())
    }

    fn parse_key(&mut self, input: ParseStream<'_>) -> Result<()> {
        let key = Ident::parse_any(input)?;
        if key == "change" {
            self.changes.extend(parse_list(&key, input)?);
        } else if key == "select" {
            if self.select.replace(argument(input)?).is_some() {
                return Err(Error::new(key.span(), "a coupled model has one `select` function"));
            }
        } else if !self.interface.parse_key(&key, input)? && !self.interface.figures.parse_key(&key, input)? {
            return Err(unknown_key(&key, "`coupled!`", &["change", "select", "watch", "show"]));
        }
        semicolon(input, key.span(), &format!("`{key}`"))
    }
}

/// `Self` in a field's type would mean something else in the structs that are generated beside the model.
struct OwnType(Type);

impl VisitMut for OwnType {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match ty {
            Type::Path(path) if path.qself.is_none() && path.path.is_ident("Self") => *ty = self.0.clone(),
            _ => visit_mut::visit_type_mut(self, ty),
        }
    }
}

/// Gives the lookahead of a `#[partitioned]` list too.
fn take_role(field: &mut syn::Field) -> Result<(Role, Option<Expr>)> {
    let word = |attribute: &Attribute| attribute.path().get_ident().map(Ident::to_string).unwrap_or_default();
    let meant = |attribute: &Attribute| nearest(&word(attribute), ["param", "parallel"]);
    let is_ours = |attribute: &mut Attribute| meant(attribute).is_some() || word(attribute) == "partitioned";
    let ours: Vec<_> = field.attrs.extract_if(.., is_ours).collect();
    match &ours[..] {
        [] => Ok((Role::Component, None)),
        [only] => match &only.meta {
            syn::Meta::Path(path) if path.is_ident("param") => Ok((Role::Param, None)),
            syn::Meta::Path(path) if path.is_ident("parallel") => Ok((Role::Parallel, None)),
            meta if meta.path().is_ident("partitioned") => {
                Ok((Role::Partitioned, Some(super::partitioned::lookahead(only)?)))
            }
            _ => Err(Error::new_spanned(only, format!("did you mean `#[{}]`?", meant(only).unwrap_or_default()))),
        },
        [_, second, ..] if ours.iter().any(|attribute| word(attribute) == "partitioned") => {
            Err(Error::new_spanned(second, "a `#[partitioned]` list is neither `#[parallel]` nor a `#[param]`"))
        }
        [_, second, ..] => {
            Err(Error::new_spanned(second, "a field is either a `#[param]` or a `#[parallel]` component"))
        }
    }
}

/// A `let` is added to `scopes`, for the statements after it.
fn statement(input: ParseStream<'_>, scopes: &mut Vec<Scope>, conditions: &mut Conditions) -> Result<Vec<Coupling>> {
    let attributes = Attribute::parse_outer(input)?;
    if let Some(other) = attributes.iter().find(|it| !it.path().is_ident("cfg") && !it.path().is_ident("doc")) {
        return Err(Error::new_spanned(other, "the only attribute that a coupling takes is `#[cfg(...)]`"));
    }
    let inside = |scope: Scope| [&scopes[..], &[scope]].concat();
    let couplings = if input.peek(Token![let]) {
        let binding = binding(input)?;
        scopes.extend(conditions.hold(&attributes).then_some(binding));
        Vec::new()
    } else if input.parse::<Option<Token![for]>>()?.is_some() {
        let (pattern, _) = (Pat::parse_single(input)?, input.parse::<Token![in]>()?);
        let scope = Scope::For(Box::new(pattern), Expr::parse_without_eager_brace(input)?);
        block(input, &mut inside(scope), conditions)?
    } else if input.parse::<Option<Token![if]>>()?.is_some() {
        if input.peek(Token![let]) {
            return Err(
                input.error("this condition is a `bool`; to use what an `Option` holds, loop over it with `for`")
            );
        }
        let condition = Expr::parse_without_eager_brace(input)?;
        let mut couplings = block(input, &mut inside(Scope::If(condition.clone())), conditions)?;
        if input.parse::<Option<Token![else]>>()?.is_some() {
            let mut otherwise = inside(Scope::If(parse_quote!(!(#condition))));
            let parse = if input.peek(Token![if]) { statement } else { block };
            couplings.extend(parse(input, &mut otherwise, conditions)?);
        }
        couplings
    } else {
        vec![coupling(input, scopes)?]
    };
    Ok(if conditions.hold(&attributes) { couplings } else { Vec::new() })
}

/// `let pattern = value;`, with or without a type.
fn binding(input: ParseStream<'_>) -> Result<Scope> {
    let keyword: Token![let] = input.parse()?;
    let mut pattern = Pat::parse_single(input)?;
    if let Some(colon_token) = input.parse()? {
        pattern =
            Pat::Type(syn::PatType { attrs: Vec::new(), pat: Box::new(pattern), colon_token, ty: input.parse()? });
    }
    if input.parse::<Option<Token![=]>>()?.is_none() {
        return Err(Error::new(keyword.span, "a `let` among couplings gives its value at once: `let next = i + 1;`"));
    }
    let value = input.parse()?;
    if input.peek(Token![else]) {
        return Err(input
            .error("a `let` among couplings has no `else`; to use what an `Option` holds, loop over it with `for`"));
    }
    semicolon(input, keyword.span, "this `let`")?;
    Ok(Scope::Let(Box::new(pattern), value))
}

fn block(input: ParseStream<'_>, scopes: &mut Vec<Scope>, conditions: &mut Conditions) -> Result<Vec<Coupling>> {
    let content;
    braced!(content in input);
    let mut couplings = Vec::new();
    while !content.is_empty() {
        couplings.extend(statement(&content, scopes, conditions)?);
    }
    Ok(couplings)
}

fn coupling(input: ParseStream<'_>, scopes: &[Scope]) -> Result<Coupling> {
    let from: Endpoint = input.parse()?;
    if input.peek(Token![=>]) {
        return Err(Error::new_spanned(input.parse::<Token![=>]>()?, "a coupling uses `->`; `=>` is for rules"));
    }
    if input.parse::<Option<Token![->]>>()?.is_none() {
        return Err(Error::new(from.port.span(), format!("expected `->` after this source, as in {EXAMPLE}")));
    }
    let to: Endpoint = input.parse()?;
    if input.peek(Token![->]) || input.peek(Token![,]) {
        let message = "a coupling has one source and one destination, and ends with `;`";
        return Err(Error::new(input.parse::<TokenTree>()?.span(), message));
    }
    semicolon(input, to.port.span(), "this coupling")?;
    if let (Some(_), Some(second)) = (&from.delay, &to.delay) {
        return Err(Error::new(second.method.span(), ONE_DELAY));
    }
    let mut coupling = Coupling { scopes: Vec::new(), from, to };
    let used = coupling.functions().chain(&coupling.from.indexes).chain(&coupling.to.indexes);
    coupling.scopes = without_idle_lets(scopes, used);
    Ok(coupling)
}

/// The error is on the line that lacks the semicolon, not on the next.
fn semicolon(input: ParseStream<'_>, line: Span, what: &str) -> Result<()> {
    input.parse::<Token![;]>().map(drop).map_err(|_| Error::new(line, format!("expected `;` at the end of {what}")))
}

/// `(expr)`, with or without a comma at the end.
fn argument(input: ParseStream<'_>) -> Result<Expr> {
    let content;
    parenthesized!(content in input);
    let argument = content.parse()?;
    content.parse::<Option<Token![,]>>()?;
    Ok(argument)
}

impl Parse for Endpoint {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        if !input.peek(Token![self]) && !input.peek(Ident) {
            return Err(Error::new(input.span(), format!("expected a component or `self`, as in {EXAMPLE}")));
        }
        let component = Ident::parse_any(input)?;
        let mut indexes = Vec::new();
        while input.peek(token::Bracket) {
            let content;
            bracketed!(content in input);
            indexes.push(content.parse()?);
        }
        if input.parse::<Option<Token![.]>>()?.is_none() || !input.peek(Ident) {
            return Err(Error::new(component.span(), format!("expected a port of `{component}`, as in {EXAMPLE}")));
        }
        let port: Ident = input.parse()?;
        let mut end =
            Self { component: component.clone(), indexes, port: port.clone(), transfers: Vec::new(), delay: None };
        while input.peek(Token![.]) && input.peek2(Ident) && input.peek3(token::Paren) {
            let (_, method): (Token![.], Ident) = (input.parse()?, input.parse()?);
            end.add(method, input)?;
        }
        if input.peek(Token![.]) || input.peek(token::Bracket) {
            let message = if component == "self" {
                "`self.port` is a port of this model; a component is named without `self.`, as in `door.open`"
            } else {
                "a coupling names a component and one of its own ports; to reach further in, give the component a port"
            };
            return Err(Error::new_spanned(hygienic!(#component #port), message));
        }
        Ok(end)
    }
}

impl Endpoint {
    /// Adds `method`, whose argument comes next in `input`, to the chain.
    fn add(&mut self, method: Ident, input: ParseStream<'_>) -> Result<()> {
        let (word, span) = (method.to_string(), method.span());
        let complaint = match (&*word, &mut self.delay) {
            _ if !METHODS.contains(&&*word) => {
                let all = "use `map`, `filter`, `filter_map` or `flat_map`, or `after` for a delay";
                let advice = nearest(&word, METHODS).map_or(all.into(), |meant| format!("did you mean `{meant}`?"));
                format!("`{method}` is not a transfer function; {advice}")
            }
            ("capacity", Some(Delay { capacity: capacity @ None, .. })) => {
                *capacity = Some(argument(input)?);
                return Ok(());
            }
            ("capacity", _) => "`capacity` comes once, after a delay: `.after(1.0).capacity(32)`".into(),
            ("after" | "after_with", Some(_)) => ONE_DELAY.into(),
            ("after" | "after_with", None) => {
                let (length, is_function) = (argument(input)?, word == "after_with");
                match (crate::tokens::bare(&length), is_function) {
                    (Expr::Closure(_), false) => {
                        "`after` takes a length of time; for one that depends on the message, write `after_with`".into()
                    }
                    (Expr::Lit(_), true) => {
                        "`after_with` takes a function of the message; for a length of time, write `after`".into()
                    }
                    (Expr::Unary(negated), _)
                        if matches!((negated.op, &*negated.expr), (syn::UnOp::Neg(_), Expr::Lit(_))) =>
                    {
                        "this delay is negative; a message cannot arrive before it is sent".into()
                    }
                    _ => {
                        self.delay = Some(Delay { method, length, is_function, capacity: None });
                        return Ok(());
                    }
                }
            }
            (_, Some(delay)) => {
                format!(
                    "a delay ends its chain, since the functions run when the message is sent: put `{method}` before `{}`",
                    delay.method
                )
            }
            (_, None) => {
                self.transfers.push(Transfer { method, function: argument(input)? });
                return Ok(());
            }
        };
        Err(Error::new(span, complaint))
    }
}
