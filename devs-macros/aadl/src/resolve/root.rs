//! Finds the classifiers that the macro's arguments name: the root, and those bound to Rust models.

use std::collections::HashSet;

use super::Resolver;
use super::scope::{Declared, Scoped};
use crate::Options;
use crate::diagnostic::{Diagnostic, Result, list};
use crate::model::Body;

pub(super) struct Binding<'a> {
    classifier: Declared<'a>,
    used: bool,
}

impl<'a> Resolver<'a> {
    pub(super) fn resolve_root(&mut self, options: &Options) -> Result<()> {
        for (name, _) in &options.bindings {
            let classifier = self.named(name, "to bind")?;
            if self.bindings.iter().any(|earlier| earlier.classifier.key() == classifier.key()) {
                return Err(Diagnostic::general(format!("`{name}` is bound twice")));
            }
            self.bindings.push(Binding { classifier, used: false });
        }
        let root = match &options.root {
            Some(name) => self.named_root(name)?,
            None => self.only_candidate()?,
        };
        let index = self.component(root, root.name.span)?;
        if !self.errors.is_empty() {
            return Ok(());
        }
        if matches!(self.components[index].body, Body::Bound(_)) {
            return Err(Diagnostic::general(format!("`{}` is the root, so it cannot be bound", root.name)));
        }
        match self.bindings.iter().find(|binding| !binding.used) {
            Some(Binding { classifier, .. }) => {
                let message = format!("`{}` is bound, but `{}` has no such component", classifier.name, root.name);
                Err(Diagnostic::at(classifier.name.span, message))
            }
            #[cfg(feature = "standard")]
            None if self.standard => self.add_system(root, index),
            None => Ok(()),
        }
    }

    /// The position of the binding for a classifier, or else for its type. What extends a bound classifier may have
    /// more ports, so it is not bound.
    pub(super) fn binding(&mut self, lineage: &[Declared]) -> Option<usize> {
        let own_type = lineage.iter().rfind(|ancestor| ancestor.implements().is_none());
        let bound =
            |it: &Declared| self.bindings.iter().position(|binding| binding.classifier.name.span == it.name.span);
        let position = lineage.last().and_then(bound).or(own_type.and_then(bound))?;
        self.bindings[position].used = true;
        Some(position)
    }

    pub(super) fn implementations(&self, of: Declared<'a>) -> impl Iterator<Item = Declared<'a>> + use<'a> {
        let siblings = self.library.packages[of.package].classifiers.iter();
        siblings.filter(move |it| it.implements().is_some_and(|name| of.name.is(name))).map(move |it| of.part(it))
    }

    fn all_components(&self) -> impl Iterator<Item = Declared<'a>> + use<'a> {
        let (builtin, packages) = (self.library.builtin, self.library.packages.iter().enumerate());
        let all = packages.flat_map(|(package, it)| it.classifiers.iter().map(move |item| Scoped::new(package, item)));
        all.filter(move |it| it.category != "feature group" && it.name.span.file != builtin)
    }

    fn full_name(&self, declared: Declared) -> String {
        format!("{}::{}", self.library.packages[declared.package].name, declared.name)
    }

    /// A name with no package is looked for in the user's file first.
    fn named(&self, name: &str, purpose: &str) -> Result<Declared<'a>> {
        let spelling = |it: Declared| if name.contains("::") { self.full_name(it) } else { it.name.text.clone() };
        let mut found: Vec<_> = self.all_components().filter(|&it| spelling(it).eq_ignore_ascii_case(name)).collect();
        if found.iter().any(|it| it.name.span.file == self.library.main) {
            found.retain(|it| it.name.span.file == self.library.main);
        }
        match found[..] {
            [only] => Ok(only),
            [] => {
                let path = self.sources.path(self.library.main).display();
                let known = self.all_components().filter(|it| it.category != "data").map(spelling);
                Err(Diagnostic::general(format!("there is no component `{name}` {purpose} in {path}"))
                    .suggest(name, known))
            }
            _ => {
                let names: Vec<_> = found.into_iter().map(|it| self.full_name(it)).collect();
                Err(Diagnostic::general(format!("`{name}` could be any of {}", list(&names))))
            }
        }
    }

    /// A type with no annex of its own stands for its one implementation.
    fn named_root(&self, name: &str) -> Result<Declared<'a>> {
        let named = self.named(name, "to be the root")?;
        let implementations: Vec<_> = self.implementations(named).collect();
        match implementations[..] {
            [] => Ok(named),
            _ if self.annex(&self.lineage(named)?, "devs")?.is_some() => Ok(named),
            [only] => Ok(only),
            _ => Err(self.ambiguous(&implementations)),
        }
    }

    /// The one component in the user's file that no other holds, extends or implements.
    fn only_candidate(&self) -> Result<Declared<'a>> {
        let in_file = self.all_components().filter(|it| it.name.span.file == self.library.main);
        let (in_file, mut used): (Vec<_>, _) = (in_file.collect(), HashSet::new());
        for user in &in_file {
            let references = user.subcomponents.iter().filter_map(|it| it.classifier.as_ref()).chain(&user.extends);
            used.extend(references.filter_map(|it| self.classifier(user.package, it).ok()).map(Declared::key));
            used.extend(user.implements().and_then(|name| self.declared_in(user.package, name)).map(Declared::key));
        }
        let has_annex = |it: &Declared| it.annexes.iter().any(|annex| annex.name.is("devs"));
        let is_runnable = |it: &Declared| it.implements().is_some() && !matches!(it.category, "data" | "subprogram");
        let runnable: Vec<_> = in_file.into_iter().filter(|it| has_annex(it) || is_runnable(it)).collect();
        let outermost: Vec<_> = runnable.iter().copied().filter(|it| !used.contains(&it.key())).collect();
        match (&outermost[..], runnable.first()) {
            // Where each is used by another there is a cycle, and resolving one reports it.
            ([only], _) | ([], Some(only)) => Ok(*only),
            ([], None) => {
                let path = self.sources.path(self.library.main).display();
                Err(Diagnostic::general(format!("{path} has no component implementation to simulate")))
            }
            _ => Err(self.ambiguous(&outermost)),
        }
    }

    fn ambiguous(&self, candidates: &[Declared]) -> Diagnostic {
        let names: Vec<_> = candidates.iter().map(|it| &it.name.text).collect();
        let path = self.sources.path(self.library.main).display();
        Diagnostic::general(format!("the root of {path} could be any of {}", list(&names)))
            .help(format!("choose one, as in `root = \"{}\"`", names[0]))
    }
}
