//! Works out from a method's signature how its rule calls it, and refuses a signature that no rule can call.

use quote::ToTokens;
use syn::{
    Error, FnArg, GenericArgument, GenericParam, PathArguments, PathSegment, ReceiverKind, Result, ReturnType, Safety,
    Signature, Type,
};

use super::block::Method;
use super::table::{Argument, Call, Kind, Role};
use crate::tokens::bare_type;

/// Checks that `method` can be a rule of this kind. Afterwards it has at most one context, and at most one message or
/// bag, and that only if the kind takes input.
pub(super) fn call(kind: Kind, method: &Method, model: &Type) -> Result<Call> {
    let signature = &method.signature;
    check_qualifiers(signature)?;
    let mut arguments: Vec<Argument> = Vec::new();
    for input in &signature.inputs {
        let typed = match input {
            FnArg::Receiver(receiver) => {
                check_receiver(kind, receiver)?;
                continue;
            }
            FnArg::Typed(typed) => typed,
        };
        let role = role(&typed.ty, model);
        let is_context = role == Role::Context;
        if kind == Kind::Deadlocked {
            return Err(Error::new_spanned(typed, "a `deadlocked` rule takes only `&self`"));
        }
        if !is_context && !kind.takes_input() {
            let message = match kind {
                Kind::Output => "an output rule returns what it sends; its only argument can be `cx: Context<Self>`",
                Kind::Start => "a start rule gets no message; its only argument can be `cx: Context<Self>`",
                Kind::End => "an end rule gets no message; its only argument can be `cx: Context<Self>`",
                _ => "an internal rule gets no message; its only argument can be `cx: Context<Self>`",
            };
            return Err(Error::new_spanned(typed, message));
        }
        if arguments.iter().any(|earlier| (earlier.role == Role::Context) == is_context) {
            let message = if is_context {
                "this rule already takes the context"
            } else {
                "a rule takes one message or one bag, and may take `cx: Context<Self>`; this argument is one too many"
            };
            return Err(Error::new_spanned(typed, message));
        }
        arguments.push(Argument { role, pattern: (*typed.pat).clone(), ty: (*typed.ty).clone() });
    }
    let returns = match &signature.output {
        ReturnType::Type(_, ty) if !is_unit(ty) => Some(&**ty),
        _ => None,
    };
    if let (Some(returns), None) = (returns, &method.body) {
        return Err(Error::new_spanned(returns, "a rule that returns something needs a body"));
    }
    match (kind, returns) {
        (Kind::End, Some(returns)) => {
            let message = "an end rule returns nothing: the model has left the run, so it can neither go on nor fail";
            return Err(Error::new_spanned(returns, message));
        }
        (Kind::Deadlocked, None) => {
            let message = "a `deadlocked` rule returns a few words on what waits, as a `&str` or a `String`";
            return Err(Error::new_spanned(&signature.ident, message));
        }
        _ => {}
    }
    Ok(Call {
        name: signature.ident.clone(),
        conditions: method.attributes.iter().filter(|attribute| attribute.path().is_ident("cfg")).cloned().collect(),
        has_body: method.body.is_some(),
        has_receiver: signature.receiver().is_some(),
        arguments,
        returns: returns.cloned(),
    })
}

fn check_qualifiers(signature: &Signature) -> Result<()> {
    if let Some(keyword) = &signature.asyncness {
        let message = "a rule cannot be `async`: it takes no simulated time; to wait, enter a state with a deadline";
        return Err(Error::new_spanned(keyword, message));
    }
    if let Safety::Unsafe(keyword) = &signature.safety {
        return Err(Error::new_spanned(keyword, "a rule cannot be `unsafe`: the scheduler calls it from safe code"));
    }
    match signature.generics.params.iter().find(|parameter| !matches!(parameter, GenericParam::Lifetime(_))) {
        Some(parameter) => Err(Error::new_spanned(parameter, "a rule cannot be generic; make the model generic")),
        None => Ok(()),
    }
}

fn check_receiver(kind: Kind, receiver: &syn::Receiver) -> Result<()> {
    let mutable = match &receiver.kind {
        ReceiverKind::Reference(_, _, mutability) => Some(mutability.is_some()),
        ReceiverKind::Typed(_, ty) => match bare_type(ty) {
            Type::Reference(reference) => Some(reference.mutability.is_some()),
            _ => None,
        },
        _ => None,
    };
    let message = match (kind, mutable) {
        (Kind::Output, Some(true)) => {
            "an output rule cannot change the model: take `&self`, and make the change in the internal rule that \
             follows, or draw the value in the rule that enters the state"
        }
        (Kind::Output, None) => "an output rule borrows the model: take `&self`",
        (Kind::Deadlocked, Some(true) | None) => "a `deadlocked` rule only reads the model: take `&self`",
        (_, None) => "a rule borrows the model: take `&mut self`",
        (_, Some(_)) => return Ok(()),
    };
    Err(Error::new_spanned(receiver, message))
}

/// A message may itself be a reference, or a type of the user's called `Context`, so the name alone does not decide.
fn role(ty: &Type, model: &Type) -> Role {
    match bare_type(ty) {
        Type::Reference(reference) => match last_segment(&reference.elem) {
            Some(segment) if segment.ident == "Bag" && !segment.arguments.is_none() => Role::Bag,
            _ if reference.mutability.is_some() && reference.lifetime.is_none() => Role::Bag,
            _ if is_context(&reference.elem, model) => Role::Context,
            _ => Role::Message,
        },
        ty if is_context(ty, model) => Role::Context,
        _ => Role::Message,
    }
}

fn is_context(ty: &Type, model: &Type) -> bool {
    let Some(PathSegment { arguments: PathArguments::AngleBracketed(generics), .. }) =
        last_segment(ty).filter(|segment| segment.ident == "Context")
    else {
        return false;
    };
    let text = |ty: &Type| bare_type(ty).to_token_stream().to_string();
    matches!(generics.args.last(), Some(GenericArgument::Type(of)) if text(of) == "Self" || text(of) == text(model))
}

pub(super) fn is_result(ty: &Type) -> bool {
    last_segment(ty).is_some_and(|segment| segment.ident == "Result")
}

/// Whether it is a `Result` whose `Ok` holds nothing.
pub(super) fn is_unit_result(ty: &Type) -> bool {
    let value = last_segment(ty).and_then(|segment| match &segment.arguments {
        PathArguments::AngleBracketed(generics) => generics.args.first(),
        _ => None,
    });
    is_result(ty) && value.is_none_or(|value| matches!(value, GenericArgument::Type(value) if is_unit(value)))
}

fn is_unit(ty: &Type) -> bool {
    matches!(bare_type(ty), Type::Tuple(unit) if unit.elems.is_empty())
}

fn last_segment(ty: &Type) -> Option<&PathSegment> {
    match bare_type(ty) {
        Type::Path(path) => path.path.segments.last(),
        _ => None,
    }
}
