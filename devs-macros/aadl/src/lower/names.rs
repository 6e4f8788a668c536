//! Gives AADL's names their Rust spelling, and keeps them apart where that spelling is the same.

use std::collections::{BTreeMap, HashMap, HashSet};

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::Options;
use crate::model::{Body, Component, Kind, Model, Origin, TypeId};

const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn", "else", "enum",
    "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod", "move",
    "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];
/// Keywords that have no raw form.
const PATH_KEYWORDS: &[&str] = &["Self", "crate", "self", "super"];
/// Generated types land in the user's module, where they must not hide these.
const STANDARD: &[&str] = &[
    "Box", "Clone", "Copy", "Default", "Drop", "Eq", "Err", "From", "Into", "Iterator", "None", "Ok", "Option", "Ord",
    "Result", "Self", "Send", "Sized", "Some", "String", "Sync", "Vec",
];
/// What the macros add beside a model.
const MODEL_SUFFIXES: &[&str] = &["", "State", "Inputs", "Outputs"];

/// The names taken in one Rust scope.
#[derive(Default)]
pub(super) struct Scope {
    taken: HashSet<String>,
    next_numbers: HashMap<String, usize>,
}

impl Scope {
    /// The first candidate that is free with each of the suffixes, or else the last with a number after it.
    fn claim(&mut self, candidates: &[String], suffixes: &[&str]) -> Ident {
        let taken = &self.taken;
        let is_free = |name: &String| suffixes.iter().all(|suffix| !taken.contains(&format!("{name}{suffix}")));
        let name = candidates.iter().find(|name| is_free(name)).cloned().unwrap_or_else(|| {
            let last = &candidates[candidates.len() - 1];
            let number = self.next_numbers.entry(last.clone()).or_insert(1);
            loop {
                *number += 1;
                let numbered = format!("{last}{number}");
                if is_free(&numbered) {
                    return numbered;
                }
            }
        });
        self.taken.extend(suffixes.iter().map(|suffix| format!("{name}{suffix}")));
        if KEYWORDS.contains(&name.as_str()) {
            Ident::new_raw(&name, Span::call_site())
        } else {
            Ident::new(&name, Span::call_site())
        }
    }

    pub fn snake(&mut self, name: &str) -> Ident {
        self.claim(&[legal(ascii(name).to_snake_case(), "field_")], &[""])
    }

    pub fn camel(&mut self, name: &str) -> Ident {
        self.claim(&[camel(name)], &[""])
    }

    /// `Type`, or if that is taken `TypeImplementation`, `PackageType` or `PackageTypeImplementation`. One of several
    /// implementations of a type never takes the name of the type.
    fn classifier(&mut self, origin: &Origin, has_sibling: bool, suffixes: &[&str]) -> Ident {
        let (package, full) = (&origin.package, origin.name.as_str());
        let short = if has_sibling { full } else { type_name(origin) };
        let spellings = [short.to_owned(), full.to_owned(), format!("{package}.{short}"), format!("{package}.{full}")];
        self.claim(&spellings.map(|spelling| camel(&spelling)), suffixes)
    }
}

fn type_name(origin: &Origin) -> &str {
    origin.name.split('.').next().unwrap_or_default()
}

/// Enumerators and element names are strings, and may hold anything.
fn ascii(name: &str) -> String {
    name.replace(|character: char| !character.is_ascii_alphanumeric(), "_")
}

fn legal(name: String, prefix: &str) -> String {
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        format!("{prefix}{name}")
    } else if PATH_KEYWORDS.contains(&name.as_str()) {
        name + "_"
    } else {
        name
    }
}

fn camel(name: &str) -> String {
    legal(ascii(name).to_upper_camel_case(), "Value")
}

pub(super) fn fields<'n>(names: impl IntoIterator<Item = &'n String>) -> Vec<Ident> {
    let mut scope = Scope::default();
    names.into_iter().map(|name| scope.snake(name)).collect()
}

pub(super) fn variants<'n>(names: impl IntoIterator<Item = &'n String>) -> Vec<Ident> {
    let mut scope = Scope::default();
    names.into_iter().map(|name| scope.camel(name)).collect()
}

fn ports(component: &Component) -> Vec<Ident> {
    fields(component.ports.iter().map(|port| &port.name))
}

/// The items that land in the user's module.
pub(super) struct Names {
    /// The Rust type of each component, which for a bound one is the user's.
    pub components: Vec<TokenStream>,
    /// The ports of each component.
    pub ports: Vec<Vec<Ident>>,
    pub types: HashMap<TypeId, Ident>,
    /// The fields or variants of each type.
    pub parts: Vec<Vec<Ident>>,
    /// For each real range, the type that holds its bounds.
    pub bounds: HashMap<TypeId, Ident>,
    /// Where the standard executes the model: the enum of its messages, its variant for each type, and the schedule.
    pub message: Ident,
    pub variants: BTreeMap<TypeId, Ident>,
    pub schedule: Ident,
    /// For each set of modes, the model that shows which is current.
    pub modes: Vec<Ident>,
}

impl Names {
    /// The root chooses first, then what it holds, then the data.
    pub fn new(model: &Model, options: &Options) -> Names {
        let mut scope = Scope::default();
        scope.taken.extend(STANDARD.iter().map(|&name| name.to_owned()));
        for (_, bound) in &options.bindings {
            let name = bound.clone().into_iter().next().map(|first| first.to_string()).unwrap_or_default();
            scope.taken.extend(MODEL_SUFFIXES.iter().map(|suffix| format!("{name}{suffix}")));
        }
        let family = |origin: &Origin| (origin.package.clone(), type_name(origin).to_ascii_lowercase());
        let mut family_sizes = HashMap::new();
        let data = model.types.all.iter().filter_map(|ty| ty.origin.as_ref());
        let is_written = |it: &Component| !options.standard || !matches!(it.body, Body::Idle | Body::Coupled { .. });
        for origin in model.components.iter().filter(|it| is_written(it)).map(|it| &it.origin).chain(data) {
            *family_sizes.entry(family(origin)).or_insert(0) += 1;
        }
        let has_sibling = |origin: &Origin| family_sizes[&family(origin)] > 1;
        let mut components = vec![TokenStream::new(); model.components.len()];
        let root = components.len() - 1;
        for index in std::iter::once(root).chain(0..root).filter(|&index| is_written(&model.components[index])) {
            components[index] = match model.components[index].body {
                Body::Bound(binding) => options.bindings[binding].1.clone(),
                _ => {
                    let origin = &model.components[index].origin;
                    let name = scope.classifier(origin, index != root && has_sibling(origin), MODEL_SUFFIXES);
                    quote!(#name)
                }
            };
        }
        let (mut types, mut bounds, mut parts) = (HashMap::new(), HashMap::new(), Vec::new());
        for (index, ty) in model.types.all.iter().enumerate() {
            if let Some(origin) = &ty.origin {
                let name = scope.classifier(origin, has_sibling(origin), &[""]);
                if matches!(ty.kind, Kind::RealRange(..)) {
                    bounds.insert(TypeId(index), scope.claim(&[format!("{name}Bounds")], &[""]));
                }
                types.insert(TypeId(index), name);
            }
            parts.push(match &ty.kind {
                Kind::Enumeration(names) => variants(names),
                Kind::Struct(parts) => fields(parts.iter().map(|(name, _)| name)),
                _ => Vec::new(),
            });
        }
        let [message, schedule] =
            ["Message", "Schedule"].map(|it| scope.claim(&[format!("{}{it}", components[root])], MODEL_SUFFIXES));
        let sets = if let Body::System(system) = &model.components[root].body { &system.modes[..] } else { &[] };
        let modes = sets.iter().map(|_| scope.claim(&[format!("{}Modes", components[root])], MODEL_SUFFIXES)).collect();
        let senders = model.components.iter().filter(|it| options.standard && is_written(it));
        let (mut variants, mut scope) = (BTreeMap::new(), Scope::default());
        for ty in senders.flat_map(|it| &it.ports).map(|port| port.message) {
            variants
                .entry(ty)
                .or_insert_with(|| scope.camel(if ty == TypeId::EVENT { "Event" } else { model.types.name(ty) }));
        }
        let ports = model.components.iter().map(ports).collect();
        Names { components, ports, types, parts, bounds, message, variants, schedule, modes }
    }
}
