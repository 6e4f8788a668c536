//! Turns the declarations that the root depends on into a checked [`Model`]. All else is left unread.

mod action;
mod behavior;
mod component;
mod connection;
mod constant;
mod conversion;
mod data;
mod expression;
mod interface;
mod library;
mod method;
mod pattern;
mod prototype;
mod root;
mod scope;
mod script;
#[cfg(feature = "standard")]
mod standard;
mod states;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use self::scope::{Declared, Key};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::library::Library;
use crate::model::{Component, Model, TypeId, Types};
use crate::source::Sources;
use crate::syntax::ast::Name;
use crate::{Options, limits};

struct Resolver<'a> {
    library: &'a Library,
    sources: &'a Sources,
    warnings: &'a mut Vec<Diagnostic>,
    /// Those that have been stepped over, to find more. Once there is one, the model is never lowered.
    errors: Vec<Diagnostic>,
    /// Each set of prototype bindings that is in use. The first is empty.
    actuals: RefCell<Vec<prototype::Actuals<'a>>>,
    bindings: Vec<root::Binding<'a>>,
    /// As in [`Options`].
    standard: bool,
    types: Types,
    components: Vec<Component>,
    /// For each of `components`.
    outlines: Vec<component::Outline<'a>>,
    known_types: HashMap<Key, TypeId>,
    /// Where each data type and all that it inherits from are declared.
    data_lineages: HashMap<TypeId, Vec<Span>>,
    known_components: HashMap<Key, usize>,
    /// The classifiers being resolved, outermost first.
    open: Vec<Declared<'a>>,
    declarations: Cell<usize>,
}

pub(crate) fn resolve(
    library: &Library,
    sources: &Sources,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model> {
    let mut resolver = Resolver {
        library,
        sources,
        warnings,
        errors: Vec::new(),
        actuals: RefCell::new(vec![Vec::new()]),
        bindings: Vec::new(),
        standard: options.standard,
        types: Types::new(),
        components: Vec::new(),
        outlines: Vec::new(),
        known_types: HashMap::new(),
        data_lineages: HashMap::new(),
        known_components: HashMap::new(),
        open: Vec::new(),
        declarations: Cell::new(0),
    };
    let last = resolver.resolve_root(options).err();
    Diagnostic::all(resolver.errors.into_iter().chain(last).collect())?;
    Ok(Model { types: resolver.types, components: resolver.components })
}

impl<'a> Resolver<'a> {
    /// Keeps an error for later, so that the search for others can go on. Past the limits it cannot.
    fn recover<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(error) if self.errors.len() < limits::ERRORS && self.declarations.get() <= limits::DECLARATIONS => {
                self.errors.push(error);
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    fn warn(&mut self, span: Span, message: String) {
        self.warnings.push(Diagnostic::at(span, message));
    }

    /// Resolves something inside a classifier, which must not lead back to that classifier.
    fn inside<T>(
        &mut self,
        outer: Declared<'a>,
        used_at: Span,
        resolve: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        scope::check_chain(&self.open, outer, used_at, "contains")?;
        self.open.push(outer);
        let resolved = resolve(self);
        self.open.pop();
        resolved
    }

    /// Each part of a model has its own limit, but the parts multiply, so the whole has one too.
    fn count_declarations(&self, more: usize, span: Span) -> Result<()> {
        self.declarations.set(self.declarations.get() + more);
        if self.declarations.get() > limits::DECLARATIONS {
            let message = format!("this takes the model past the limit of {} declarations", limits::DECLARATIONS);
            return Err(Diagnostic::at(span, message));
        }
        Ok(())
    }

    /// Refuses a name that comes twice.
    fn check_distinct<'n>(&self, what: &str, names: impl IntoIterator<Item = &'n Name>) -> Result<()> {
        let mut seen = HashMap::new();
        for name in names {
            if let Some(first) = seen.insert(name.key(), name.span) {
                return Err(self.twice(what, name, first));
            }
        }
        Ok(())
    }

    fn twice(&self, what: &str, name: &Name, first: Span) -> Diagnostic {
        let message = format!("{what} `{name}` is declared twice; the first is at {}", self.sources.site(first));
        Diagnostic::at(name.span, message)
    }
}

/// Finds `name` among `known`, or says that there is no such `what`.
fn position<'n>(name: &Name, what: &str, known: impl Iterator<Item = &'n str> + Clone) -> Result<usize> {
    known
        .clone()
        .position(|candidate| name.is(candidate))
        .ok_or_else(|| Diagnostic::at(name.span, format!("there is no {what} `{name}`")).suggest(&name.text, known))
}
