//! Finds the file that declares a package, whatever that file is called.

use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, Result, list};
use crate::source::Sources;
use crate::syntax::ast::{Name, Package};
use crate::{limits, syntax};

pub(crate) struct Finder<'a> {
    /// The file's own folder, and then the `search` path.
    folders: &'a [PathBuf],
    listings: HashMap<&'a Path, Vec<PathBuf>>,
    /// The files further off, in groups of which the nearest comes first.
    project: Option<Result<Vec<Vec<PathBuf>>>>,
    declared: HashMap<PathBuf, (usize, Vec<Name>)>,
}

impl<'a> Finder<'a> {
    pub fn new(folders: &'a [PathBuf]) -> Self {
        Finder { folders, listings: HashMap::new(), project: None, declared: HashMap::new() }
    }

    /// Looks in the folders themselves.
    pub fn find(&mut self, sources: &mut Sources, name: &Name) -> Result<Option<usize>> {
        for folder in self.folders {
            if !self.listings.contains_key(folder.as_path()) {
                self.listings.insert(folder, aadl_files(folder)?);
            }
            if let Some(file) = self.among(sources, self.listings[folder.as_path()].clone(), name)? {
                return Ok(Some(file));
            }
        }
        Ok(None)
    }

    /// Looks in their subfolders, and in the rest of the OSATE project that the file is part of.
    pub fn find_in_project(&mut self, sources: &mut Sources, name: &Name) -> Result<Option<usize>> {
        let groups = self.project.get_or_insert_with(|| project_files(self.folders)).clone();
        let cut_short = |why: Diagnostic| Diagnostic::at(name.span, format!("`{name}` was not found: {}", why.message));
        for group in groups.map_err(cut_short)? {
            if let Some(file) = self.among(sources, group, name)? {
                return Ok(Some(file));
            }
        }
        Ok(None)
    }

    fn among(&mut self, sources: &mut Sources, paths: Vec<PathBuf>, name: &Name) -> Result<Option<usize>> {
        let is_named =
            |path: &PathBuf| letters(&path.file_stem().unwrap_or_default().to_string_lossy()) == letters(&name.text);
        let (named, others): (Vec<_>, Vec<_>) = paths.into_iter().partition(is_named);
        let mut found = Vec::new();
        for path in &named {
            if found.is_empty() || path.parent() != Some(sources.path(found[0]).parent().unwrap_or(path)) {
                found.extend(self.declares(sources, path, name)?);
            }
        }
        for path in if found.is_empty() { &others[..] } else { &[] } {
            // A broken file that nothing points to must not stop the build.
            found.extend(self.declares(sources, path, name).unwrap_or(None));
            if self.declared.len() > limits::FILES {
                let message = format!("finding `{name}` takes more than the limit of {} files", limits::FILES);
                return Err(Diagnostic::at(name.span, message));
            }
        }
        if found.len() > 1 {
            let paths: Vec<_> = found.iter().map(|&file| sources.path(file).display().to_string()).collect();
            let error = Diagnostic::at(name.span, format!("`{name}` is declared in each of {}", list(&paths)));
            let file = name.text.replace("::", "-");
            return Err(error.help(format!("call the right one `{file}.aadl`, or name its folder in `search`")));
        }
        Ok(found.pop())
    }

    fn declares(&mut self, sources: &mut Sources, path: &Path, name: &Name) -> Result<Option<usize>> {
        if !self.declared.contains_key(path) {
            let file = sources.read(path)?;
            self.declared.insert(path.to_owned(), (file, syntax::declared_names(sources, file)));
        }
        let (file, names) = &self.declared[path];
        Ok(names.iter().any(|declared| declared.is(&name.text)).then_some(*file))
    }

    pub fn not_found(&self, name: &Name, loaded: &[Package]) -> Diagnostic {
        let on_disk = self.declared.values().flat_map(|(_, names)| names);
        let mut known: Vec<_> =
            on_disk.chain(loaded.iter().map(|known| &known.name)).map(|known| &known.text).collect();
        known.sort();
        known.dedup();
        let message = format!("no file in this project or on the `search` path declares `{name}`");
        Diagnostic::at(name.span, message).suggest(&name.text, known)
    }
}

/// The files under the first folder, then under each folder above it as far as one with OSATE's `.project` file,
/// then under each of the other folders. No file comes twice.
fn project_files(folders: &[PathBuf]) -> Result<Vec<Vec<PathBuf>>> {
    let mut tops: Vec<_> = folders.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
    if let Some(own) = tops.first().cloned() {
        // A `.project` above a crate is that of an editor, and no AADL project.
        let is_top = |folder: &Path| [".project", "Cargo.toml"].iter().any(|mark| folder.join(mark).is_file());
        let top = own.ancestors().enumerate().find(|(_, folder)| is_top(folder));
        let levels = top.filter(|(_, folder)| folder.join(".project").is_file()).map_or(0, |(levels, _)| levels);
        tops.splice(1..1, own.ancestors().skip(1).take(levels).map(Path::to_owned));
    }
    let (mut groups, mut entries) = (Vec::new(), 0);
    for (position, top) in tops.iter().enumerate() {
        let (mut files, mut pending) = (Vec::new(), VecDeque::from([top.clone()]));
        while let Some(folder) = pending.pop_front() {
            // Cargo marks its build folder with this file.
            if tops[..position].contains(&folder) || folder.join("CACHEDIR.TAG").exists() {
                continue;
            }
            for entry in folder.read_dir().into_iter().flatten().flatten() {
                entries += 1;
                if entries > limits::ENTRIES {
                    let (top, limit) = (top.display(), limits::ENTRIES);
                    return Err(Diagnostic::general(format!("{top} holds more than the limit of {limit} entries")));
                }
                // A link to a folder is not followed, so there is no cycle.
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    pending.extend((!entry.file_name().to_string_lossy().starts_with('.')).then(|| entry.path()));
                } else if is_aadl(&entry.path()) {
                    files.push(entry.path());
                }
            }
        }
        files.sort();
        groups.push(files);
    }
    Ok(groups)
}

fn is_aadl(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("aadl"))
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
        if is_aadl(&path) {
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
