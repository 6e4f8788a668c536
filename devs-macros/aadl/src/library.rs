//! Loads a file and every package that it names with `with`, directly or not.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::finder::Finder;
use crate::source::Sources;
use crate::syntax;
use crate::syntax::ast::{Name, Package};

/// Standard property sets and libraries that tools supply. Nothing in them bears on a simulation, so nobody needs to
/// hear that they were not found.
const SUPPLIED_BY_TOOLS: &[&str] = &[
    "ARINC653",
    "Behavior_Properties",
    "Code_Generation_Properties",
    "Communication_Properties",
    "Deployment_Properties",
    "EMV2",
    "ErrorLibrary",
    "Memory_Properties",
    "Modeling_Properties",
    "Programming_Properties",
    "SEI",
    "Thread_Properties",
    "Timing_Properties",
];

#[derive(Default)]
pub(crate) struct Library {
    pub packages: Vec<Package>,
    /// The file that the user named.
    pub main: usize,
    /// The file of the built-in packages.
    pub builtin: usize,
    /// Packages that were not found. That is an error only once something in one is needed.
    pub missing: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// The place in `missing`, and the `with` that asked.
    missing_by_name: HashMap<String, (usize, Span)>,
    by_name: HashMap<String, usize>,
    /// Classifiers by package and name.
    classifiers: HashMap<(usize, String), usize>,
}

impl Library {
    /// Looks for packages in `folders`, in order.
    pub fn load(sources: &mut Sources, main: usize, folders: &[PathBuf]) -> Result<Library> {
        let builtin = sources.add(Path::new("built-in.aadl"), include_bytes!("builtin.aadl"))?;
        let mut library = Library { main, builtin, ..Library::default() };
        library.add_file(sources, main)?;
        if library.packages.is_empty() {
            let message = "expected `package` or `property set`, found the end of the file";
            return Err(Diagnostic::at(Span { file: main, start: 0, end: 0 }, message));
        }
        library.add_file(sources, builtin)?;
        let (mut finder, mut tried, mut errors) = (Finder::new(folders), HashSet::new(), Vec::new());
        // A package is visited once, so a cycle of `with` is harmless.
        let mut next = 0;
        while let Some(package) = library.packages.get(next) {
            next += 1;
            for name in package.withs.clone() {
                if library.package(&name.text).is_some() || !tried.insert(name.key()) {
                    continue;
                }
                let why_missing = match finder.find(sources, &name)? {
                    Some(file) => {
                        errors.extend(library.add_file(sources, file).err());
                        continue;
                    }
                    // The user did not point at what lies further off, so a fault there waits until it matters.
                    None => match finder.find_in_project(sources, &name) {
                        Ok(Some(file)) => library.add_file(sources, file).err(),
                        Ok(None) => Some(finder.not_found(&name, &library.packages)),
                        Err(error) => Some(error),
                    },
                };
                if let Some(why) = why_missing.filter(|_| !SUPPLIED_BY_TOOLS.iter().any(|known| name.is(known))) {
                    library.missing_by_name.insert(name.key(), (library.missing.len(), name.span));
                    library.missing.push(why);
                }
            }
        }
        Diagnostic::all(errors).map(|()| library)
    }

    fn add_file(&mut self, sources: &Sources, file: usize) -> Result<()> {
        for package in syntax::parse(sources, file, &mut self.warnings)? {
            if let Some(first) = self.package(&package.name.text) {
                if file == self.builtin || self.packages[first].name.span.file == self.builtin {
                    continue;
                }
                let first = sources.site(self.packages[first].name.span);
                let message = format!("`{}` is declared twice; the first is at {first}", package.name);
                return Err(Diagnostic::at(package.name.span, message));
            }
            let index = self.packages.len();
            for (position, classifier) in package.classifiers.iter().enumerate() {
                if let Some(first) = self.classifiers.insert((index, classifier.name.key()), position) {
                    let first = sources.site(package.classifiers[first].name.span);
                    let message = format!("`{}` is declared twice; the first is at {first}", classifier.name);
                    return Err(Diagnostic::at(classifier.name.span, message));
                }
            }
            self.by_name.insert(package.name.key(), index);
            self.packages.push(package);
        }
        Ok(())
    }

    pub fn package(&self, name: &str) -> Option<usize> {
        self.by_name.get(&name.to_ascii_lowercase()).copied()
    }

    /// The position of a classifier in a package.
    pub fn classifier(&self, package: usize, name: &str) -> Option<usize> {
        self.classifiers.get(&(package, name.to_ascii_lowercase())).copied()
    }

    /// Why the package `name` is not there, for a use of it at `used_at`.
    pub fn why_missing(&self, name: &Name, used_at: Span) -> Option<Diagnostic> {
        let &(index, asked_at) = self.missing_by_name.get(&name.key())?;
        let why = self.missing[index].clone();
        Some(if why.span == Some(asked_at) { Diagnostic { span: Some(used_at), ..why } } else { why })
    }
}
