//! The mistakes in `coupled!` that show in its tokens. Those that depend on a component's type are in `assertions`.

use super::ast::{Coupled, Coupling, Endpoint, Field, Role, Scope};
use super::describe::endpoint_text;
use super::reads::is_list;
use crate::generics::depends_on;
use crate::names::{distinct, suggestion};
use crate::ports::{self, Port};
use crate::tokens::{bare_type, mentions, name, text};
use proc_macro2::Ident;
use std::collections::{BTreeMap, BTreeSet};
use syn::{Error, Result, Type};

pub(super) fn check(coupled: &Coupled) -> Result<()> {
    coupled.interface.check(&coupled.item.ident)?;
    ports::check(&coupled.changes, "change port")?;
    if let Some(port) = coupled.changes.iter().find(|port| has(&coupled.interface.outputs, &port.name)) {
        let message = format!("`self.{}` would be both an output and a change port; rename one", port.name);
        return Err(Error::new(port.name.span(), message));
    }
    distinct(coupled.fields.iter().map(|field| &field.name), "field")?;
    components(coupled).try_for_each(|field| is_bounded(coupled, field))?;
    let fields = coupled.fields.iter().map(|field| (name(&field.name), field)).collect();
    let mut seen = BTreeSet::new();
    for coupling in &coupled.couplings {
        let Coupling { from, to, .. } = coupling;
        for (end, is_source) in [(from, true), (to, false)] {
            if end.component == "self" { own_port(coupled, end, is_source) } else { component(coupled, &fields, end) }?;
        }
        if let Some(picker) = from.pickers().next() {
            let message = "a message can pick its destination but not its source; to couple every member, use `for`";
            return Err(Error::new_spanned(picker, message));
        }
        if from.component == "self" && to.component == "self" && !has(&coupled.changes, &to.port) {
            let message = format!(
                "the input `{}` cannot go straight to the output `{}`: only an atomic model makes output, so pass \
                 the message through a component",
                from.port, to.port
            );
            return Err(whole(coupling, message));
        }
        if !seen.insert(identity(coupling)) {
            return Err(whole(coupling, "this coupling is declared twice, so each message would arrive twice".into()));
        }
    }
    Ok(())
}

fn components(coupled: &Coupled) -> impl Iterator<Item = &Field> {
    coupled.fields.iter().filter(|field| field.role != Role::Param)
}

fn has(ports: &[Port], port: &Ident) -> bool {
    ports.iter().any(|known| name(&known.name) == name(port))
}

pub(super) fn whole(Coupling { from, to, .. }: &Coupling, message: String) -> Error {
    let (first, last) = (&from.component, &to.port);
    Error::new_spanned(hygienic!(#first #last), message)
}

fn identity(coupling: &Coupling) -> Vec<String> {
    let scopes = coupling.scopes.iter().map(|scope| match scope {
        Scope::For(pattern, over) => text(hygienic!(for #pattern in #over)),
        Scope::If(condition) => text(condition),
        Scope::Let(pattern, value) => text(hygienic!(let #pattern = #value)),
    });
    scopes.chain([&coupling.from, &coupling.to].map(endpoint_text)).collect()
}

/// A type parameter with no bound at all is no model, and the compiler would say so at each of its uses.
fn is_bounded(coupled: &Coupled, field: &Field) -> Result<()> {
    let generics = &coupled.item.generics;
    let Type::Path(path) = bare_type(&field.ty) else { return Ok(()) };
    let Some(parameter) = generics.type_params().find(|parameter| path.path.is_ident(&parameter.ident)) else {
        return Ok(());
    };
    if !parameter.bounds.is_empty() || mentions(&generics.where_clause, &parameter.ident) {
        return Ok(());
    }
    let time = coupled.interface.time.as_ref().map_or("f64".into(), text);
    let message = format!(
        "`{0}` is not known to be a model: declare it as `{0}: Model<Time = {time}>`, or, if `{1}` is data, mark \
         the field `#[param]`",
        parameter.ident, field.name
    );
    Err(Error::new_spanned(&field.ty, message))
}

fn own_port(coupled: &Coupled, Endpoint { indexes, port, .. }: &Endpoint, is_source: bool) -> Result<()> {
    if let Some(index) = indexes.first() {
        return Err(Error::new_spanned(index, "`self` is one model, so it takes no index"));
    }
    let (model, interface) = (&coupled.item.ident, &coupled.interface);
    let sources: Vec<_> = interface.inputs.iter().map(|port| &port.name).collect();
    let destinations: Vec<_> = interface.outputs.iter().chain(&coupled.changes).map(|port| &port.name).collect();
    let (right, wrong) = if is_source { (sources, destinations) } else { (destinations, sources) };
    let among = |ports: &[&Ident]| ports.iter().any(|known| name(known) == name(port));
    let message = match (among(&right), among(&wrong), is_source) {
        (true, _, _) => return Ok(()),
        (_, true, true) => format!("messages go to `self.{port}`, not from it, so it belongs on the right of `->`"),
        (_, true, false) => {
            format!("`{port}` is an input of `{model}`: messages come from it, so it belongs on the left of `->`")
        }
        (_, _, true) => format!("`{model}` has no input `{port}`; {}", suggestion(port, right, "inputs")),
        (_, _, false) => format!("`{model}` has no output `{port}`; {}", suggestion(port, right, "outputs")),
    };
    Err(Error::new(port.span(), message))
}

fn component(coupled: &Coupled, fields: &BTreeMap<String, &Field>, end: &Endpoint) -> Result<()> {
    let Endpoint { component, port, indexes, .. } = end;
    let message = match fields.get(&name(component)) {
        Some(field) if field.role == Role::Param => {
            format!("`{component}` is data, not a component; to couple it, remove its `#[param]`")
        }
        Some(field) if indexes.is_empty() && is_generic_group(coupled, field) => format!(
            "`{component}` holds several models, so say which: `{component}[0].{port}`, or `{component}[i].{port}` \
             in a `for` loop"
        ),
        Some(_) => return Ok(()),
        None if coupled.left_out.contains(component) => {
            format!("`{component}` is left out by its `#[cfg]`; put the same attribute on this coupling")
        }
        None => {
            let advice = suggestion(component, components(coupled).map(|field| &field.name), "components");
            format!("`{}` has no component `{component}`; {advice}", coupled.item.ident)
        }
    };
    Err(Error::new(component.span(), message))
}

/// The compiler cannot be asked for the shape of a generic component, but it usually shows in the type.
fn is_generic_group(coupled: &Coupled, field: &Field) -> bool {
    depends_on(&field.ty, &coupled.item.generics) && is_list(&field.ty)
}
