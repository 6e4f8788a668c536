//! Finds classifiers by name, and follows what they inherit.

use std::collections::HashMap;
use std::ops::Deref;

use super::Resolver;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::model::Origin;
use crate::syntax::ast::{Alias, Classifier, Name, Reference};

/// Identifies a classifier, by where it is declared and by what its prototypes stand for.
pub(super) type Key = (Span, usize);

/// A declaration, with the package in which its names are looked up.
pub(super) struct Scoped<'a, T> {
    pub package: usize,
    pub item: &'a T,
    /// For a classifier, its prototype bindings among [`Resolver::actuals`].
    pub actuals: usize,
}

pub(super) type Declared<'a> = Scoped<'a, Classifier>;

impl<T> Clone for Scoped<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Scoped<'_, T> {}

impl<T> Deref for Scoped<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.item
    }
}

impl<'a, T> Scoped<'a, T> {
    pub fn new(package: usize, item: &'a T) -> Self {
        Scoped { package, item, actuals: 0 }
    }

    /// A part of this declaration.
    pub fn part<U>(self, item: &'a U) -> Scoped<'a, U> {
        Scoped::new(self.package, item)
    }
}

impl Declared<'_> {
    pub fn key(self) -> Key {
        (self.name.span, self.actuals)
    }
}

/// A member as first declared, and then each refinement of it.
pub(super) type Versions<'a, T> = Vec<Scoped<'a, T>>;

/// How much a classifier declares. Its DEVS annex is not parsed yet, so that is judged by its length.
fn declarations(classifier: &Classifier) -> usize {
    const BYTES_EACH: usize = 16;
    let Classifier { features, subcomponents, connections, properties, annexes, .. } = classifier;
    let bodies = annexes.iter().filter(|annex| annex.name.is("devs")).filter_map(|annex| annex.body);
    let in_annex: usize = bodies.map(|body| (body.end - body.start) / BYTES_EACH).sum();
    features.len() + subcomponents.len() + connections.len() + properties.len() + in_annex
}

/// Refuses to add `next` to a chain that holds it already, or that is too long.
pub(super) fn check_chain(chain: &[Declared], next: Declared, used_at: Span, verb: &str) -> Result<()> {
    if let Some(start) = chain.iter().position(|link| link.key() == next.key()) {
        let names: Vec<_> = chain[start..].iter().chain([&next]).map(|link| format!("`{}`", link.name)).collect();
        let message = format!("`{}` {verb} itself: {}", next.name, names.join(&format!(" {verb} ")));
        return Err(Diagnostic::at(used_at, message));
    }
    if chain.len() >= limits::DEPTH {
        let message = format!("what `{}` {verb} goes deeper than the limit of {} levels", chain[0].name, limits::DEPTH);
        return Err(Diagnostic::at(used_at, message));
    }
    Ok(())
}

impl<'a> Resolver<'a> {
    pub(super) fn origin(&self, declared: Declared) -> Origin {
        let package = self.library.packages[declared.package].name.text.clone();
        Origin { package, name: declared.name.text.clone(), category: declared.category }
    }

    /// The package or property set that `name` means inside `scope`.
    pub(super) fn package(&self, scope: usize, name: &Name) -> Result<usize> {
        let renamed = self.library.packages[scope].aliases.iter().find_map(|alias| match alias {
            Alias::Package { name: alias, target } if alias.is(&name.text) => Some(target),
            _ => None,
        });
        let meant = renamed.unwrap_or(name);
        self.library.package(&meant.text).ok_or_else(|| match self.library.why_missing(meant, name.span) {
            Some(why) => why,
            None => {
                let known = self.library.packages.iter().map(|package| &package.name.text);
                let message = format!("there is no package `{meant}` here; one in another file needs `with {meant};`");
                Diagnostic::at(name.span, message).suggest(&meant.text, known)
            }
        })
    }

    pub(super) fn declared_in(&self, package: usize, name: &str) -> Option<Declared<'a>> {
        let position = self.library.classifier(package, name)?;
        Some(Scoped::new(package, &self.library.packages[package].classifiers[position]))
    }

    pub(super) fn classifier(&self, scope: usize, reference: &Reference) -> Result<Declared<'a>> {
        let name = &reference.name;
        let package = reference.package.as_ref().map_or(Ok(scope), |package| self.package(scope, package))?;
        if let Some(found) = self.declared_in(package, &name.text) {
            return Ok(found);
        }
        if let Some(found) = self.renamed(package, name)? {
            return Ok(found);
        }
        let home = &self.library.packages[package];
        let error = Diagnostic::at(name.span, format!("there is no classifier `{name}` in `{}`", home.name));
        let elsewhere = (0..self.library.packages.len()).find_map(|other| self.declared_in(other, &name.text));
        Err(match elsewhere.map(|found| self.origin(found)) {
            Some(origin) => error.help(format!("did you mean `{}::{}`?", origin.package, origin.name)),
            None => error.suggest(&name.text, home.classifiers.iter().map(|classifier| &classifier.name.text)),
        })
    }

    fn renamed(&self, scope: usize, name: &Name) -> Result<Option<Declared<'a>>> {
        let (type_name, implementation) = name.text.split_at(name.text.find('.').unwrap_or(name.text.len()));
        let mut missing = None;
        for alias in &self.library.packages[scope].aliases {
            let found = match alias {
                Alias::Classifier { name: alias, target } if alias.is(type_name) => {
                    let package = target.package.as_ref().map_or(Ok(scope), |package| self.package(scope, package))?;
                    self.declared_in(package, &format!("{}{implementation}", target.name))
                }
                Alias::All(package) => match self.package(scope, package) {
                    Ok(package) => self.declared_in(package, &name.text),
                    Err(error) => {
                        missing.get_or_insert(error);
                        None
                    }
                },
                _ => None,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        missing.map_or(Ok(None), Err)
    }

    /// A classifier and all that it inherits from, so that a later one overrides an earlier one: the types from the
    /// most general on, then likewise the implementations.
    pub(super) fn lineage(&self, declared: Declared<'a>) -> Result<Vec<Declared<'a>>> {
        let mut lineage = match declared.implements() {
            Some(name) => {
                let name = Name { text: name.to_owned(), span: declared.name.span };
                self.ancestors(self.classifier(declared.package, &Reference::bare(name))?)?
            }
            None => Vec::new(),
        };
        lineage.extend(self.ancestors(declared)?);
        self.count_declarations(lineage.iter().map(|it| declarations(it.item)).sum(), declared.name.span)?;
        Ok(lineage)
    }

    fn ancestors(&self, declared: Declared<'a>) -> Result<Vec<Declared<'a>>> {
        let (mut chain, mut child) = (vec![declared], declared);
        while let Some(reference) = &child.item.extends {
            let parent = self.classifier(child.package, reference)?;
            if parent.implements().is_some() != child.implements().is_some() {
                let message = "a type extends a type, and an implementation extends an implementation";
                return Err(Diagnostic::at(reference.span(), message));
            }
            check_chain(&chain, parent, reference.span(), "extends")?;
            chain.push(parent);
            child = parent;
        }
        chain.reverse();
        Ok(chain)
    }

    /// The members of one kind that a lineage declares, in order. `describe` gives a member's name, if it has one, and
    /// whether it is a refinement.
    pub(super) fn members<T>(
        &self,
        lineage: &[Declared<'a>],
        what: &str,
        list: fn(&'a Classifier) -> &'a [T],
        describe: fn(&'a T) -> (Option<&'a Name>, bool),
    ) -> Result<Vec<Versions<'a, T>>> {
        let mut members: Vec<Versions<T>> = Vec::new();
        let mut by_name: HashMap<String, (usize, Span)> = HashMap::new();
        for (ancestor, member) in lineage.iter().flat_map(|it| list(it.item).iter().map(move |member| (it, member))) {
            let (name, refined) = describe(member);
            if let Some(name) = name {
                match (by_name.get(&name.key()), refined) {
                    (Some(&(position, _)), true) => {
                        members[position].push(ancestor.part(member));
                        continue;
                    }
                    (Some(&(_, first)), false) => return Err(self.twice(what, name, first)),
                    (None, true) => {
                        let inherited = members.iter().filter_map(|versions| describe(versions[0].item).0);
                        let error =
                            Diagnostic::at(name.span, format!("there is no inherited {what} `{name}` to refine"));
                        return Err(error.suggest(&name.text, inherited.map(|name| &name.text)));
                    }
                    (None, false) => by_name.insert(name.key(), (members.len(), name.span)),
                };
            }
            if members.len() == limits::MEMBERS {
                let message = format!("`{}` has more than the limit of {} {what}s", ancestor.name, limits::MEMBERS);
                return Err(Diagnostic::at(ancestor.name.span, message));
            }
            members.push(vec![ancestor.part(member)]);
        }
        Ok(members)
    }
}

/// The part of a member that its latest version to give one gives.
pub(super) fn latest<'a, T, U>(
    versions: &[Scoped<'a, T>],
    part: impl Fn(&'a T) -> Option<&'a U>,
) -> Option<Scoped<'a, U>> {
    versions.iter().rev().find_map(|version| part(version.item).map(|item| version.part(item)))
}
