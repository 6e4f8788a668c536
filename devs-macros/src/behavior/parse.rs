//! Reads the rule attributes: `STATES [, port] [if guard] [=> target]`.

use proc_macro2::TokenTree;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, Ident, Meta, Result, Token};

use super::signature::is_unit_result;
use super::table::{Call, Kind, Rule, Target};

/// Reads one attribute as `states [, port] [if guard] [=> target]`. It checks only the form: the names are declared in
/// another macro's input. Afterwards a rule has a port exactly if it takes input or is an output rule.
pub(super) fn rule(kind: Kind, attribute: &Attribute, method: Call) -> Result<Rule> {
    let span = attribute.path().span();
    // A start rule needs no target: if its method does not choose, the model enters its first state.
    let unnamed = match kind {
        Kind::Start if method.returns.as_ref().is_none_or(is_unit_result) => Target::First,
        _ if kind.is_transition() => Target::Chosen,
        _ => Target::None,
    };
    if matches!((kind, &attribute.meta), (Kind::Start | Kind::End, Meta::Path(_))) {
        return Ok(Rule {
            kind,
            span,
            states: Vec::new(),
            guard: None,
            guard_checks: Vec::new(),
            port: None,
            target: unnamed,
            method,
        });
    }
    if !matches!(&attribute.meta, Meta::List(list) if !list.tokens.is_empty()) {
        return Err(Error::new(span, format!("say when this rule applies, as in `{}`", kind.example())));
    }
    attribute.parse_args_with(|input: ParseStream| {
        let states = states(input, kind)?;
        let mut port = None;
        if kind.takes_input() {
            if input.parse::<Option<Token![,]>>()?.is_none() {
                return Err(expected(input, kind, "a comma and an input port after the state"));
            }
            port = Some(self::port(input, kind, "an input port")?);
        }
        let guard = guard(input)?;
        let target = if kind == Kind::Output {
            if !arrow(input)? {
                return Err(expected(input, kind, "`=>` and an output port"));
            }
            port = Some(self::port(input, kind, "an output port")?);
            Target::None
        } else if !kind.is_transition() && input.peek(Token![=>]) {
            return Err(input.error(format!("no state follows `#[{kind}]`: remove `=>` and what is after it")));
        } else if arrow(input)? {
            let state = name(input, kind, "the next state")?;
            if state == "resume" { Target::Resume(state) } else { Target::State(state) }
        } else {
            unnamed
        };
        end(input, kind, &target)?;
        Ok(Rule { kind, span, states, guard, guard_checks: Vec::new(), port, target, method })
    })
}

fn states(input: ParseStream, kind: Kind) -> Result<Vec<Ident>> {
    let mut states: Vec<Ident> = Vec::new();
    if kind == Kind::Start && (input.peek(Ident) || input.peek(Token![_])) {
        return Err(input.error("before its start a model is in no state; to name the one to enter, write `=> State`"));
    }
    let names_none = kind == Kind::Start || (kind == Kind::End && input.peek(Token![if]));
    if names_none || input.parse::<Option<Token![_]>>()?.is_some() {
        return Ok(states);
    }
    loop {
        let state = name(input, kind, "a state")?;
        if states.iter().any(|earlier| earlier.unraw() == state.unraw()) {
            return Err(Error::new(state.span(), format!("this rule names the state `{state}` twice")));
        }
        states.push(state);
        if input.parse::<Option<Token![|]>>()?.is_none() {
            return Ok(states);
        }
    }
}

fn port(input: ParseStream, kind: Kind, what: &str) -> Result<Ident> {
    let several =
        || input.error(format!("a rule names one port; for several, put one `#[{kind}]` for each on the same method"));
    if input.peek(Token![_]) {
        return Err(several());
    }
    let port = name(input, kind, what)?;
    if input.peek(Token![|]) { Err(several()) } else { Ok(port) }
}

fn name(input: ParseStream, kind: Kind, what: &str) -> Result<Ident> {
    if !input.peek(Ident) {
        return Err(expected(input, kind, what));
    }
    let name: Ident = input.parse()?;
    if input.parse::<Option<Token![::]>>()?.is_some() {
        let short = input.parse::<Ident>()?;
        let message = format!("a rule uses the bare name: write `{short}`");
        return Err(Error::new_spanned(quote::quote!(#name #short), message));
    }
    Ok(name)
}

fn guard(input: ParseStream) -> Result<Option<Expr>> {
    let Some(keyword) = input.parse::<Option<Token![if]>>()? else { return Ok(None) };
    if input.is_empty() || input.peek(Token![=>]) {
        return Err(Error::new(keyword.span, "expected a condition after `if`"));
    }
    if input.peek(Token![let]) {
        return Err(input.error("a guard is a `bool`; to test a pattern, write `if matches!(value, pattern)`"));
    }
    input.parse().map(Some)
}

fn arrow(input: ParseStream) -> Result<bool> {
    if input.peek(Token![->]) {
        return Err(Error::new_spanned(input.parse::<Token![->]>()?, "a rule uses `=>`; `->` is for couplings"));
    }
    Ok(input.parse::<Option<Token![=>]>>()?.is_some())
}

fn end(input: ParseStream, kind: Kind, target: &Target) -> Result<()> {
    let comma = input.parse::<Option<Token![,]>>()?;
    if input.is_empty() {
        Ok(())
    } else if input.peek(Token![if]) {
        Err(input.error("the guard goes before `=>`"))
    } else if comma.is_some() && kind == Kind::Internal && matches!(target, Target::Chosen) {
        Err(input.error("an internal rule has no port; separate several states with `|`"))
    } else {
        let token: TokenTree = input.parse()?;
        let message = format!("unexpected `{token}`; a rule reads like `{}`", kind.example());
        Err(Error::new(token.span(), message))
    }
}

fn expected(input: ParseStream, kind: Kind, what: &str) -> Error {
    Error::new(input.span(), format!("expected {what}, as in `{}`", kind.example()))
}
