//! The checks that need only the table. Those that need the model's declaration are in `codegen::assertions`.

use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Error, Ident, Result};

use super::block::Method;
use super::signature::is_result;
use super::table::{Kind, Rule, Target};

/// Checks that a rule says in exactly one way what comes next.
pub(super) fn target(rule: &Rule) -> Result<()> {
    match (&rule.target, &rule.method.returns) {
        (Target::Resume(word), _) if rule.kind == Kind::Start => {
            let message = "a start rule cannot resume: the model has no state or deadline yet; name the state to enter";
            Err(Error::new(word.span(), message))
        }
        (Target::Resume(word), _) if rule.kind != Kind::External => {
            let message = "only an external rule can resume: here the deadline has passed; name the state to enter";
            Err(Error::new(word.span(), message))
        }
        (Target::State(target) | Target::Resume(target), Some(returns)) if !is_result(returns) => {
            let message = format!(
                "this rule already goes on with `=> {target}`, so its method returns nothing, or `Result<(), &'static \
                 str>` if it can fail; to choose at run time, remove `=> {target}` and return `Next<Self>`"
            );
            Err(Error::new_spanned(returns, message))
        }
        (Target::Chosen, None) => {
            let or_resume = if rule.kind == Kind::External { " or `=> resume`" } else { "" };
            let message = format!(
                "this rule does not say what comes next: end it with `=> State`{or_resume}, or return `Next<Self>` \
                 from `{}`",
                rule.method.name
            );
            Err(Error::new(rule.span, message))
        }
        _ => Ok(()),
    }
}

/// Checks that no rule above takes every case that this one would.
pub(super) fn not_shadowed(rule: &Rule, above: &[Rule]) -> Result<()> {
    if !rule.kind.is_transition() {
        return Ok(());
    }
    let same = |left: &Ident, right: &Ident| left.unraw() == right.unraw();
    let rivals = above.iter().filter(|earlier| {
        earlier.kind == rule.kind
            && earlier.guard.is_none()
            && earlier.port.iter().zip(&rule.port).all(|(left, right)| same(left, right))
            && earlier.conditions().to_string() == rule.conditions().to_string()
    });
    for earlier in rivals {
        let covered = |state: &&Ident| earlier.states.is_empty() || earlier.states.iter().any(|it| same(it, state));
        let (span, place) = match rule.states.iter().find(covered) {
            Some(state) => (state.span(), format!("in state `{state}`")),
            None if earlier.states.is_empty() => (rule.span, "in every state".to_owned()),
            None => continue,
        };
        let event = rule.port.as_ref().map_or("the deadline".to_owned(), |port| format!("input on `{port}`"));
        let (name, earlier_name) = (&rule.method.name, &earlier.method.name);
        let advice = if rule.guard.is_some() || (earlier.states.is_empty() && !rule.states.is_empty()) {
            format!("move `{name}` above `{earlier_name}`")
        } else {
            format!("give `{earlier_name}` a guard (`if ...`), or remove one of the two")
        };
        let case = if rule.kind == Kind::Start { "the start".to_owned() } else { format!("{event} {place}") };
        let message = format!("the rule `{earlier_name}` already handles {case}, and the first match wins: {advice}");
        return Err(Error::new(span, message));
    }
    Ok(())
}

/// A rule that takes the bag has its turn once, after the rules above it. A message rule below it could enter a state in
/// which the next message should have gone to a rule whose turn is over.
pub(super) fn keeps_turns(rule: &Rule, above: &[Rule]) -> Result<()> {
    let port = |rule: &Rule| rule.port.as_ref().map(Ident::unraw);
    let takes_its_bag = |other: &&Rule| other.kind == Kind::External && other.takes_bag() && port(other) == port(rule);
    match above.iter().find(takes_its_bag) {
        Some(earlier) if rule.kind == Kind::External && !rule.takes_bag() => {
            let (name, earlier) = (&rule.method.name, &earlier.method.name);
            let message = format!(
                "under `in_turn`, a rule that takes the bag comes after those that take one message of its port: move \
                 `{name}` above `{earlier}`, or let `{earlier}` take one message"
            );
            Err(Error::new(rule.span, message))
        }
        _ => Ok(()),
    }
}

/// Finds a misspelled rule attribute, and takes it off so that the compiler does not report it again.
pub(super) fn spelling(method: &mut Method) -> Result<()> {
    for (at, attribute) in method.attributes.iter().enumerate() {
        let Some(name) = attribute.path().get_ident() else { continue };
        let distance = |kind: &Kind| strsim::osa_distance(&name.to_string(), kind.name());
        // Short names are near to other attributes, as `end` is to `deny`.
        let is_near = |kind: &Kind| distance(kind) <= (kind.name().len() / 2 - 1).min(2);
        if let Some(kind) = Kind::ALL.into_iter().filter(is_near).min_by_key(distance) {
            let error = Error::new(name.span(), format!("`{name}` is no kind of rule; did you mean `{kind}`?"));
            method.attributes.remove(at);
            return Err(error);
        }
    }
    Ok(())
}

/// A method without a body is not written back, so the compiler cannot check it.
pub(super) fn bodiless(method: &Method, all: &[Method]) -> Result<()> {
    let name = &method.signature.ident;
    if method.body.is_some() {
        return Ok(());
    }
    if method.rules.is_empty() {
        let message = format!("`{name}` needs a body, or a rule such as `{}`", Kind::Internal.example());
        return Err(Error::new(name.span(), message));
    }
    let conditional = |method: &Method| method.attributes.iter().any(|attribute| attribute.path().is_ident("cfg"));
    let before = all.iter().take_while(|other| !std::ptr::eq(*other, method));
    let mut rivals = before.chain(all.iter().filter(|other| other.body.is_some()));
    if !conditional(method) && rivals.any(|other| other.signature.ident == *name && !conditional(other)) {
        let message = format!("another method is also called `{name}`; diagrams show a rule by its name");
        return Err(Error::new_spanned(name.to_token_stream(), message));
    }
    Ok(())
}
