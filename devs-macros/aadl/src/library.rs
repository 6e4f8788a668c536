//! Loads a file and every package that it names with `with`, directly or not.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, Result, list};
use crate::source::Sources;
use crate::syntax::ast::{Name, Package};
use crate::{limits, syntax};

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
    missing_by_name: HashMap<String, usize>,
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
        library.add_file(sources, builtin)?;
        let mut finder = Finder { folders, listings: HashMap::new(), declared: HashMap::new() };
        let mut tried = HashSet::new();
        // A package is visited once, so a cycle of `with` is harmless.
        let mut next = 0;
        while let Some(package) = library.packages.get(next) {
            next += 1;
            for name in package.withs.clone() {
                if library.package(&name.text).is_some() || !tried.insert(name.key()) {
                    continue;
                }
                match finder.find(sources, &name)? {
                    Some(file) => library.add_file(sources, file)?,
                    None if SUPPLIED_BY_TOOLS.iter().any(|known| name.is(known)) => {}
                    None => {
                        library.missing_by_name.insert(name.key(), library.missing.len());
                        library.missing.push(finder.not_found(&name, &library));
                    }
                }
            }
        }
        Ok(library)
    }

    fn add_file(&mut self, sources: &Sources, file: usize) -> Result<()> {
        for package in syntax::parse(sources, file)? {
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

    pub fn why_missing(&self, name: &Name) -> Option<&Diagnostic> {
        self.missing_by_name.get(&name.key()).map(|&index| &self.missing[index])
    }
}

/// Finds the file that declares a package, whatever that file is called.
struct Finder<'a> {
    folders: &'a [PathBuf],
    listings: HashMap<&'a Path, Vec<PathBuf>>,
    declared: HashMap<PathBuf, (usize, Vec<Name>)>,
}

impl Finder<'_> {
    fn find(&mut self, sources: &mut Sources, name: &Name) -> Result<Option<usize>> {
        for folder in self.folders {
            if !self.listings.contains_key(folder.as_path()) {
                self.listings.insert(folder, aadl_files(folder)?);
            }
            let is_named = |path: &PathBuf| {
                letters(&path.file_stem().unwrap_or_default().to_string_lossy()) == letters(&name.text)
            };
            let (named, others): (Vec<_>, Vec<_>) = self.listings[folder.as_path()].iter().cloned().partition(is_named);
            for path in &named {
                if let Some(file) = self.declares(sources, path, name)? {
                    return Ok(Some(file));
                }
            }
            let mut found = Vec::new();
            for path in &others {
                // A broken file that nothing points to must not stop the build.
                found.extend(self.declares(sources, path, name).unwrap_or(None));
            }
            if sources.paths_on_disk().count() > limits::FILES {
                let message = format!("finding `{name}` takes more than the limit of {} files", limits::FILES);
                return Err(Diagnostic::at(name.span, message));
            }
            match found[..] {
                [] => {}
                [file] => return Ok(Some(file)),
                _ => {
                    let paths: Vec<_> = found.iter().map(|&file| sources.path(file).display().to_string()).collect();
                    let error = Diagnostic::at(name.span, format!("`{name}` is declared in each of {}", list(&paths)));
                    return Err(error.help(format!("call the right one `{}.aadl`", name.text.replace("::", "-"))));
                }
            }
        }
        Ok(None)
    }

    fn declares(&mut self, sources: &mut Sources, path: &Path, name: &Name) -> Result<Option<usize>> {
        if !self.declared.contains_key(path) {
            let file = sources.read(path)?;
            self.declared.insert(path.to_owned(), (file, syntax::declared_names(sources, file)?));
        }
        let (file, names) = &self.declared[path];
        Ok(names.iter().any(|declared| declared.is(&name.text)).then_some(*file))
    }

    fn not_found(&self, name: &Name, library: &Library) -> Diagnostic {
        let on_disk = self.declared.values().flat_map(|(_, names)| names);
        let mut known: Vec<_> =
            on_disk.chain(library.packages.iter().map(|known| &known.name)).map(|known| &known.text).collect();
        known.sort();
        known.dedup();
        let message = format!("no file beside this one or on the `search` path declares `{name}`");
        Diagnostic::at(name.span, message).suggest(&name.text, known)
    }
}

/// Lets `A::B` match `a-b.aadl`, `A_B.aadl` and `A.B.aadl`.
fn letters(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect()
}

fn aadl_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let unreadable = |cause| Diagnostic::general(format!("cannot list {}: {cause}", folder.display()));
    let mut paths = Vec::new();
    for entry in folder.read_dir().map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("aadl")) {
            paths.push(path);
        }
        if paths.len() > limits::FILES {
            let message = format!("{} holds more than the limit of {} AADL files", folder.display(), limits::FILES);
            return Err(Diagnostic::general(message));
        }
    }
    paths.sort();
    Ok(paths)
}
